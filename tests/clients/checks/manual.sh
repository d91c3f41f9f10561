# shellcheck shell=bash
# The whole programs that the manual prints compile without a warning, and succeed.

# manual_program PAGE c|fortran
manual_program() {
    local source=program.c package=knotwork compiler=("$CC" -std=c99 -pedantic)
    [ "$2" = c ] || source=program.f90 package=knotwork-fortran compiler=("$FC" -std=f2018 -fcheck=all)
    awk -v fence="\`\`\`$2" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' "$root/docs/$1.md" >$source
    # shellcheck disable=SC2046
    link shared $package "${compiler[@]}" "${warnings[@]}" $(pkg-config --cflags $package) $source -lm
    ./client
}

for page in curves surfaces splpak; do
    check "manual: $page, c" manual_program $page c
    check "manual: $page, fortran" manual_program $page fortran
done
check "manual: fortran" manual_program fortran fortran
