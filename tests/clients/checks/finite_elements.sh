# shellcheck shell=bash
# Every program in pde/ checks itself. With the argument `small` it runs only what is quick under valgrind, and with
# KNOTWORK_FULL=1 it adds the largest cases.

element_client() {
    local package=knotwork compiler=("$CC" -std=c99 -pedantic)
    [[ $1 == *.c ]] || package=knotwork-fortran compiler=("$FC" -std=f2018 -Wno-compare-reals -Wno-maybe-uninitialized
        -ffpe-trap=invalid,zero,overflow -fcheck=all,no-array-temps,no-recursion)
    # shellcheck disable=SC2046
    link shared $package "${compiler[@]}" -O2 -g "${warnings[@]}" $(pkg-config --cflags $package) -I"$clients/support" "$1" -lm
    # What the library computes for C does not depend on the C compiler.
    if [[ -n ${KNOTWORK_BRIEF:-} && $1 == *.c ]]; then ./client small; return; fi
    ./client
    # The stack is that of a careful host's threads.
    (ulimit -s 256 && KNOTWORK_SIMD=portable ./client small)
    valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect ./client small
}

for source in "$clients"/pde/*.c "$clients"/pde/*.f90; do
    [ ! -e "$source" ] || check "elements: $(basename "$source")" element_client "$source"
done

# example_gives 'NAME ARGUMENT...' 'VALUE:TOLERANCE...': the example's last line is that many numbers, each so close.
example_gives() {
    # shellcheck disable=SC2086
    ${launcher:-} "$root"/build/examples/$1 | tail -n 1 | awk -v expected="$2" '{
        print
        ok = NF == split(expected, pairs, " ") && !/nan/
        for (i = 1; i <= NF; i++) { split(pairs[i], pair, ":"); ok = ok && ($i - pair[1])^2 <= pair[2]^2 }
    } END { exit !ok }'
}

# example_refuses NAME 'ARGUMENT...'...: each list ends in the usage text and a failure.
example_refuses() {
    local arguments
    for arguments in "${@:2}"; do
        # shellcheck disable=SC2086
        if "$root/build/examples/$1" $arguments 2>message; then false; fi
        grep -q "^usage: $1" message
    done
}

for checks in "$clients"/pde/*.sh; do
    # shellcheck disable=SC1090
    [ ! -e "$checks" ] || . "$checks"
done
