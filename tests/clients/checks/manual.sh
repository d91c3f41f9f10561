# shellcheck shell=bash
# The whole programs that the manual prints compile without a warning, and succeed.

# manual_program PAGE c|cpp|fortran
manual_program() {
    local source=program.c package=knotwork compiler=("$CC" -std=c99 -pedantic)
    [ "$2" != cpp ] || source=program.cpp compiler=("$CXX" -std=c++17 -pedantic)
    [ "$2" != fortran ] || source=program.f90 package=knotwork-fortran compiler=("$FC" -std=f2018 -fcheck=all)
    awk -v fence="\`\`\`$2" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' "$root/docs/$1.md" >$source
    # shellcheck disable=SC2046
    link shared $package "${compiler[@]}" "${warnings[@]}" $(pkg-config --cflags $package) $source -lm
    ./client
}

for page in curves surfaces splpak objects least-squares algebra multi-degree finite-elements; do
    check "manual: $page, c" manual_program $page c
    check "manual: $page, fortran" manual_program $page fortran
done
check "manual: triangles, c" manual_program triangles c
check "manual: triangles, fortran" manual_program triangles fortran
for page in weighted-splines eigenvalues plates; do
    check "manual: $page, c" manual_program $page c
    check "manual: $page, fortran" manual_program $page fortran
done
check "manual: discontinuous-galerkin" manual_program discontinuous-galerkin c
check "manual: porous-media" manual_program porous-media fortran
check "manual: patches" manual_program patches c
check "manual: fortran" manual_program fortran fortran
check "manual: splfit" manual_program splfit fortran
check "manual: cpp" manual_program cpp cpp
check "manual: bsplines" manual_program bsplines fortran
