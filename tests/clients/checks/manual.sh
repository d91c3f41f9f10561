# shellcheck shell=bash
# The whole programs that the manual prints compile without a warning, and succeed.

# manual_program PAGE c|cpp|fortran
manual_program() {
    local source=program.c package=knotwork compiler=("$CC" -std=c99 -pedantic)
    [ "$2" != cpp ] || source=program.cpp compiler=("$CXX" -std=c++17 -pedantic)
    [ "$2" != fortran ] || source=program.f90 package=knotwork-fortran compiler=("$FC" -std=f2018 -fcheck=all)
    awk -v fence="\`\`\`$2" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' "$root/$1" >$source
    # shellcheck disable=SC2046
    link shared $package "${compiler[@]}" "${warnings[@]}" $(pkg-config --cflags $package) $source -lm
    ./client
}

# Every page that is not named here is a guide, and has a program in each language.
for page in "$root"/README.md "$root"/docs/*.md; do
    page=${page#"$root"/}
    case $(basename "$page" .md) in
    architecture | conventions | departures | errors | install | limits | migration | mpi | papers | performance | testing) languages= ;;
    cpp) languages=cpp ;;
    fortran | bsplines) languages=fortran ;;
    *) languages='c fortran' ;;
    esac
    for language in $languages; do
        check "manual: $page, $language" manual_program "$page" "$language"
    done
done

readme_link_line() {
    cp "$root/fortran/examples/smooth_co2.f" .
    # shellcheck disable=SC2046
    "$FC" -L"$prefix/lib" $(sed -n 's/^+gfortran //p' "$root/README.md")
    LD_LIBRARY_PATH=$prefix/lib ./a.out "$root/data/mauna_loa_co2.csv" plot.svg | diff "$clients/reference/smooth_co2.txt" -
}
check "manual: README.md, the link line" readme_link_line
check "manual: every link and name exists" python3 "$clients/manual_references.py" "$root"
