# shellcheck shell=bash
# Compares what a family's client prints with what the original does.

# The references are in double precision. This is some twenty roundings to float.
single_tolerance=2e-6

# matches FAMILY INTERFACE COMMAND...
matches() {
    local reference=$clients/reference/$1.$2.txt tolerance=1e-9
    [ -f "$reference" ] || reference=$clients/reference/$1.txt
    case $1.$2 in
    *.fitpack_single) tolerance=$single_tolerance ;;
    *.fitpack_e | *.fitpack_scipy) ;;
    # Only SciPy's forks have these fitters, and their smoothing search steps by 0.04 rounded to
    # float. Its relative error of 2e-8, which netlib's in double lacks, enters at every step.
    surfaces.* | polar.*) tolerance=1e-7 ;;
    esac
    shift 2
    "$@" >output
    awk -v tolerance=$tolerance -v single_tolerance=$single_tolerance \
        -f "$clients/support/compare.awk" "$reference" output
}
