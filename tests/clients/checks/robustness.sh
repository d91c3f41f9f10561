# shellcheck shell=bash
# Bad arguments to every export, memory that runs out, and the examples under valgrind.

robust_client() {
    # shellcheck disable=SC2046
    link shared knotwork "$CC" -std=c99 "${warnings[@]}" $(pkg-config --cflags knotwork) -I. -I"$clients/support" "$clients/robustness/$1" -lm
    ./client
}

bad_arguments() {
    python3 "$clients/robustness/wrap_header.py" "$prefix/include/knotwork.h" >wrapped.h
    # Nothing that the library exports has escaped the script.
    nm -D --defined-only "$prefix/lib/libknotwork.so" | awk '$3 ~ /^kw_/ && $3 !~ /^kw_compat_/ { print $3 }' | sed 's/@.*//' | sort >exports
    sed -n 's/^#define \(kw_[a-z0-9_]*\) .*/\1/p' wrapped.h | sort | diff exports -
    robust_client bad_arguments.c
}
check "robustness: bad arguments" bad_arguments

bare_symbols() {
    local name
    "$CC" -std=c99 "${warnings[@]}" "$clients/robustness/bare_symbols.c" -ldl -o client
    for name in $drop_ins; do
        # shellcheck disable=SC2046
        ./client "$prefix/lib/libknotwork_$name.so" $(basename -s .c "$root/build/shims/$name"/*.c | sed 's/$/_/')
    done
}
check "robustness: bad arguments to bare symbols" bare_symbols

[ -n "${KNOTWORK_BRIEF:-}" ] || check "robustness: memory cap" robust_client memory_cap.c
check "robustness: what the fuzzer found" robust_client finds.c

small_arguments() {
    case $1 in
    buckling) echo 0.5 ;;
    conic_drum) echo 1 3 1 2 ;;
    deconvolve) echo 1 0.05 0 picture.svg ;;
    dg_poisson | stokes) echo 2 2 0.3 0.4 ;;
    drum) echo 1 2 4 2 ;;
    error_bars) echo 30 5 0.2 ;;
    interpolate) echo 3 8 0.3 0.4 ;;
    maxwell) echo 2 2 1 ;;
    monge_ampere) echo 2 0.3 0.8 ;;
    multi_degree) echo 2 3 4 1.5 ;;
    poisson_disc | poisson_disc_fortran) echo 2 8 1 1 0.4 1 ;;
    product) echo 2 3 0.5 ;;
    smooth_co2 | smooth_co2_c) echo "$root/data/mauna_loa_co2.csv" plot.svg ;;
    *) echo "$1 needs arguments in robustness.sh" >&2 ;;
    esac
}

example_under_valgrind() {
    # shellcheck disable=SC2046
    valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect,possible \
        "$root/build/examples/$1" $(small_arguments "$1")
}

for source in "$root"/c_examples/*.c* "$root"/fortran/examples/*.f*; do
    example=$(basename "${source%.*}")
    # demo.sh has that one.
    [ "$example" = smooth_terrain ] || [ -n "${KNOTWORK_BRIEF:-}" ] ||
        check "robustness: valgrind on $example" example_under_valgrind "$example"
done
