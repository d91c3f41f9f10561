# shellcheck shell=bash
# The object interface from each language, the module bsplines, and the example that goes with them.

watched() { valgrind --quiet --error-exitcode=1 --leak-check=full --errors-for-leak-kinds=definite,indirect "$@"; }

# c_objects SOURCE COMPILER...
c_objects() {
    local source=$clients/objects/$1
    shift
    # shellcheck disable=SC2046
    link shared knotwork "$@" -g -pedantic "${warnings[@]}" $(pkg-config --cflags knotwork) "$source" -lm
    ./client
    watched ./client
}
check "objects: c" c_objects objects.c "$CC" -std=c99
check "objects: c++" c_objects objects.cpp "$CXX" -std=c++20 -Wshadow -Wconversion

# Valgrind does not trap, and leaves the threads to the runs before it.
fortran_objects() {
    # gfortran warns when it copies the unused bounds of any unallocated component.
    strict_client "$1" -Wno-maybe-uninitialized
    # The library can still reach an object that Fortran has lost, so look for those too.
    OMP_NUM_THREADS=1 watched --show-leak-kinds=all ./client 2>&1 | tee blocks | sed '/still reachable/,/== $/d'
    if grep -E 'kw_(fit|interpolator)_|knotwork::(spline|memory)' blocks; then false; fi
}
for source in "$clients"/objects/*.f90; do
    check "objects: $(basename "$source")" fortran_objects "$source"
done

# A C client calls every object function, and the Fortran modules wrap it. The C++ header has three kinds of object.
objects_are_complete() {
    local name
    cat "$clients"/*/*.[ch] "$prefix/include/knotwork_mpi.h" >c
    grep -L '^! Generated' "$root"/fortran/src/*.f90 | xargs cat >fortran
    sed -n 's/^ *public :: //p' "$root/fortran/src/knotwork_c.f90" | while read -r name; do
        grep -qw "$name" c || [[ $name =~ ^kw_(version|simd_level)$ ]] || echo "C: $name"
        [[ ! $name =~ ^kw_(spline|fit|interpolator)_ ]] || grep -qw "$name" "$prefix/include/knotwork.hpp" || echo "C++: $name"
        # The types that are values copy themselves, and a matrix is plain arrays.
        [[ $name =~ _clone$|^kw_matrix_|^kw_multi_degree_(free|highest_degree)$ ]] ||
            grep -qEw "kw_(compat_)?${name#kw_}" fortran || echo "Fortran: $name"
    done | tee missing
    [ ! -s missing ]
}
check "objects: each language has every function" objects_are_complete

# near_the_gaussian TOLERANCE DEGREE N X...
near_the_gaussian() {
    "$root/build/examples/interpolate" "${@:2}" | tail -n 1 | awk -v tolerance="$1" -v point="${*:4}" '{
        print
        axes = split(point, x, " ")
        for (i = 1; i <= axes; i++) sum += i * x[i]^2
        error = ($1 - exp(-sum))^2
        for (i = 1; i <= axes; i++) error += ($(i + 1) + 2 * i * x[i] * exp(-sum))^2
        ok = NF == axes + 1 && !/nan/ && error < tolerance^2
    } END { exit !ok }'
}

interpolate_example() {
    # Each tolerance is about the spacing to the power of the degree, as the error of a gradient is.
    near_the_gaussian 1e-6 3 101 0.3141
    near_the_gaussian 1e-7 5 41 0.31 1 0.77
    # On two points an axis, the spline is a product of chords.
    "$root/build/examples/interpolate" 1 2 0.25 0 0 0 0 0.5 | tail -n 1 | awk '{
        first = 0.75 + exp(-1) / 4; last = (1 + exp(-6)) / 2
        exit !(NF == 7 && ($1 - first * last)^2 + ($2 - (exp(-1) - 1) * last)^2 + ($7 - first * (exp(-6) - 1))^2 < 1e-30)
    }'
    for arguments in '' '3 10' '3 3 0.5' '3.5 10 0.5' '3 10 1.5' '3 10 nan' '3 10x 0.5' '3 4 0 0 0 0 0 0 0'; do
        # shellcheck disable=SC2086
        if "$root/build/examples/interpolate" $arguments 2>message; then false; fi
        grep -q '^usage: interpolate' message
    done
}
check "objects: the example interpolate" interpolate_example
