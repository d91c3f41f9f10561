# shellcheck shell=bash
# What the libraries export, and the ways of linking them.

exports() { nm -D --defined-only "$prefix/lib/$1.so" | awk '{ print $3 }' | sort; }
archive_exports() { nm -g --defined-only "$prefix/lib/$1.a" | awk 'NF == 3 { print $3 }' | sort -u; }

core_exports_the_header() {
    "$CC" -E -P "$prefix/include/knotwork.h" | grep -v '^typedef' | grep -o 'kw_[a-z0-9_]*(' | tr -d '(' | sort >declared
    exports libknotwork | grep -v '^kw_compat_' | diff declared -
    diff <(exports libknotwork) <(archive_exports libknotwork)
}
check "exports: libknotwork has the header's functions and kw_compat_* only" core_exports_the_header

drop_in_exports_its_routines() {
    (cd "$root/build/shims/$1" && printf '%s\n' *.c) | sed 's/\.c$/_/' | sort >routines
    exports "libknotwork_$1" | diff routines -
    archive_exports "libknotwork_$1" | grep -v '^kw_' | diff routines -
}
for library in $drop_ins; do
    check "exports: $library" drop_in_exports_its_routines "$library"
done

needs_only_the_system() {
    readelf -d "$prefix/lib/libknotwork.so" >dynamic
    grep 'SONAME.*\[libknotwork\.so\.[0-9]*\]' dynamic
    if grep NEEDED dynamic | grep -Ev '\[(lib(c|m|dl|pthread|gcc_s)\.|ld-)'; then false; fi
}
check "linking: libknotwork has a soname and needs only system libraries" needs_only_the_system

own_symbols() {
    link "$1" knotwork-fitpack "$CC" -std=c99 "${warnings[@]}" "$clients/linking/own_symbols.c"
    ./client
}
check "linking: a program keeps its own splint and insert, static" own_symbols static
check "linking: a program keeps its own splint and insert, shared" own_symbols shared

loads_one_file() {
    "$CC" -std=c99 "${warnings[@]}" "$clients/linking/load.c" -ldl -o client
    ./client "$prefix/lib/libknotwork_fitpack.so"
}
check "linking: dlopen of one file" loads_one_file

# carries_only_splev PROGRAM
carries_only_splev() {
    "$1"
    nm -C "$1" >symbols
    grep -q knotwork::spline symbols
    if grep -E 'knotwork::(pde|fit)::|faer|gemm|nalgebra' symbols; then false; fi
    # Tables and strings have no symbols to give them away.
    strip "$1"
    [ "$(stat -c %s "$1")" -lt 1000000 ]
}

only_splev() {
    # shellcheck disable=SC2046
    link static "$1" "$CC" -std=c99 "${warnings[@]}" "$2" $(pkg-config --cflags "$1") "$clients/linking/only_splev.c"
    carries_only_splev ./client
}
check "linking: a static splev_ carries no finite elements" only_splev knotwork-fitpack -DBARE
check "linking: a static kw_splev carries no finite elements" only_splev knotwork -DCLASSIC

only_splev_on_a_bare_line() {
    "$CC" -DBARE "$clients/linking/only_splev.c" "$prefix/lib/libknotwork_fitpack.a" -lm -lpthread -ldl -o client
    ./client
    nm -C client >symbols
    grep -q knotwork::spline symbols
    # The compiler merges equal destructors, which keep all their names.
    if grep -v drop_in_place symbols | grep -E 'knotwork::pde::|faer'; then false; fi
}
check "linking: a static splev_ carries none without --gc-sections either" only_splev_on_a_bare_line

# The legacy part of an archive is linked first, and the whole core then takes its place.
one_last_error() {
    "$CC" -std=c99 "${warnings[@]}" -I"$prefix/include" "$clients/linking/both_parts.c" \
        "$prefix/lib/libknotwork_fitpack.a" "$prefix/lib/libknotwork.a" -lm -lpthread -ldl -o client
    ./client
}
check "linking: static legacy and object calls share their last error" one_last_error

with_cmake() {
    # The jobserver of an outer make is not open to this one.
    unset MAKEFLAGS
    cmake -S "$clients/cmake" -B cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build cmake >/dev/null
    for suffix in '' _static; do
        matches curves classic cmake/classic$suffix
        matches curves modern cmake/modern$suffix
        matches splpak splpak cmake/splpak$suffix
        for library in $drop_ins; do
            [ "$library" = splpak ] || matches curves "$library" "cmake/$library$suffix"
        done
    done
    carries_only_splev cmake/only_splev
}
check "linking: CMake" with_cmake

module_from_source() {
    mkdir source
    cd source
    link shared knotwork "$FC" -std=f2018 "$prefix/share/knotwork/knotwork.f90" -I"$clients/support" "$clients/strict/module.f90"
    ./client
}
[ -n "${KNOTWORK_BRIEF:-}" ] || check "linking: the Fortran module from its installed source" module_from_source

documented_program() {
    sed -n '/^program /,/^end program/p' "$root/docs/fortran.md" >smooth.f90
    # shellcheck disable=SC2046
    link shared knotwork-fortran "$FC" "${warnings[@]}" $(pkg-config --cflags knotwork-fortran) smooth.f90
    # The integral of the sine is cos(0.1) - cos(10).
    ./client | awk '{ print; ok = $2 < 0.01 && ($3 - 1.834076)^2 < 1e-8 } END { exit !ok }'
}
check "docs: the program of fortran.md" documented_program

uninstall_leaves_other_files() {
    cp -a "$prefix" copy
    touch copy/lib/libother.so
    $MAKE -C "$root" uninstall PREFIX="$PWD/copy"
    [ "$(find copy ! -type d)" = copy/lib/libother.so ]
}
check "install: uninstall removes knotwork and nothing else" uninstall_leaves_other_files
