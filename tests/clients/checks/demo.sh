# shellcheck shell=bash
# The demo and its C twin print what the demo prints when it is linked to the original.

series=$root/data/mauna_loa_co2.csv

prints_the_reference() {
    "$1" "$2" plot.svg | diff "$clients/reference/smooth_co2.txt" -
    [ "$(tail -n 1 plot.svg)" = '</svg>' ]
}

# refuses PROGRAM SED_SCRIPT MESSAGE
refuses() {
    sed "$2" "$series" >bad.csv
    if "$1" bad.csv plot.svg 2>message; then false; fi
    grep "$3" message
}

demo_reads_or_refuses() {
    prints_the_reference "$1" "$series"
    { printf '\357\273\277'; sed '1d; s/.*/"&"\r/; s/,/", "/' "$series"; echo; } >windows.csv
    prints_the_reference "$1" windows.csv
    refuses "$1" 's/,/;/; s/\./,/g' '^line 2: expected year,ppm'
    refuses "$1" '9s/.*/1958-06,317.0/' '^line 9: expected year,ppm'
    refuses "$1" '9s/,.*/,/' '^line 9: expected year,ppm'
    refuses "$1" '9s/$/,1/' '^line 9: expected year,ppm'
    refuses "$1" '9p' '^line 10: years must increase'
    refuses "$1" '9q' 'needs 24 rows'
}
check "demo: Fortran" demo_reads_or_refuses "$root/build/examples/smooth_co2"
check "demo: C" demo_reads_or_refuses "$root/build/examples/smooth_co2_c"

terrain_reads_or_refuses() {
    local program=$root/build/examples/smooth_terrain series=$root/data/jacksboro.csv
    valgrind --quiet --error-exitcode=1 --leak-check=full "$program" "$series" terrain.png |
        diff "$clients/reference/smooth_terrain.txt" -
    [ "$(tail -c 8 terrain.png | head -c 4)" = IEND ]
    { printf '\357\273\277'; sed 's/$/\r/' "$series"; echo; } >windows.csv
    "$program" windows.csv again.png
    cmp terrain.png again.png
    refuses "$program" 's/,/;/g' '^line 1, field 1: expected heights'
    refuses "$program" '9s/,[0-9]*,/,,/' '^line 9, field 2: expected heights'
    refuses "$program" '9s/$/,1/' '^line 9: 131 heights'
    refuses "$program" '9s|^[0-9]*|#N/A|' '^line 9, field 1: expected heights'
    refuses "$program" '3q' 'needs 4 rows'
}
check "demo: terrain" terrain_reads_or_refuses
