# shellcheck shell=bash
# Fits on given knots, with constraints and error bars. The figures come from the papers.

lsq_client() {
    # shellcheck disable=SC2046
    link shared knotwork "$CC" -std=c99 -O1 -g -pedantic "${warnings[@]}" $(pkg-config --cflags knotwork) "$clients/fitting/$1.c" -lm
    for level in portable avx2 avx512; do
        KNOTWORK_SIMD=$level ./client "$clients/fitting/data"
    done
    valgrind --quiet --error-exitcode=1 --leak-check=full ./client "$clients/fitting/data"
}
for name in given_knots elimination tensor_fits splfit; do
    check "least squares: $name.c" lsq_client $name
done

# This file is read before strict.sh, so it cannot use that one's function.
fortran_least_squares() {
    # shellcheck disable=SC2046
    link shared knotwork-fortran "$FC" -O1 -g -std=f2018 "${warnings[@]}" -Wno-compare-reals -Wno-maybe-uninitialized \
        -ffpe-trap=invalid,zero,overflow -fcheck=all,no-array-temps $(pkg-config --cflags knotwork-fortran) \
        -I"$clients/support" "$clients/fitting/least_squares.f90"
    ./client
    valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite ./client
}
check "least squares: fortran" fortran_least_squares

# error_bars_give M BREAKS X VALUE DEVIATION. The figures are from a dense fit with NumPy.
error_bars_give() {
    "$root/build/examples/error_bars" "${@:1:3}" | tail -n 1 | awk -v value="$4" -v deviation="$5" '{
        print; exit !(NF == 2 && !/nan/ && ($1 - value)^2 + ($2 - deviation)^2 < 1e-22) }'
}

error_bars_example() {
    error_bars_give 20 5 0 0.07457004026652 0.01000634745827
    error_bars_give 201 12 0.37 0.374625454609 0.001851934052188
    error_bars_give 9 2 -1 1.060606060606 0.1099075573861
    for arguments in '' '20 5' '6 5 0' '20 1 0' '20.5 5 0' '20 5 1x' '20 5 nan'; do
        # shellcheck disable=SC2086
        if "$root/build/examples/error_bars" $arguments 2>message; then false; fi
        grep -q '^usage: error_bars' message
    done
}
check "least squares: the example error_bars" error_bars_example
