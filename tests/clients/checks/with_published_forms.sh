# shellcheck shell=bash
# Error bounds, other forms, free knots, shapes and deconvolution, and the example that goes with them.

with_tables() {
    # shellcheck disable=SC2046
    link shared knotwork "$CC" -std=c99 -O1 -g -pedantic "${warnings[@]}" $(pkg-config --cflags knotwork) "$clients/$1" -lm
    local client=$PWD/client
    cd "$clients/fitting/data" || return
    "$client"
    watched "$client"
}
check "forms: bounds and conversions" with_tables objects/forms.c
check "forms: free knots, functions and shapes" with_tables fitting/approximation.c
check "forms: deconvolution" with_tables fitting/deconvolution.c

# recovers WIDTH NOISE TOLERANCE
recovers() {
    for x in 0 0.5 -1.3 3; do
        "$root/build/examples/deconvolve" "$1" "$2" $x 2>&1 | awk -v x=$x -v tolerance="$3" '
            { print; ok = NR == 1 && NF == 1 && !/nan/ && ($1 - exp(-x * x / 2))^2 < tolerance^2 } END { exit !ok }'
    done
}

deconvolve_example() {
    # The blurred peaks are 0.89 and 0.71 high. Undoing a wider blur magnifies the noise more.
    recovers 0.5 0 1e-4
    recovers 0.5 0.001 0.005
    recovers 1 0.01 0.05
    "$root/build/examples/deconvolve" 1 0.005 0 picture.svg
    [ "$(tail -n 1 picture.svg)" = '</svg>' ]
    for arguments in '' '1 0' '0 0 0' '1 -1 0' '1 0 8' '1 nan 0' '1x 0 0'; do
        # shellcheck disable=SC2086
        if "$root/build/examples/deconvolve" $arguments 2>message; then false; fi
        grep -q '^usage: deconvolve' message
    done
}
check "forms: the example deconvolve" deconvolve_example
