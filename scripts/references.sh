#!/bin/sh
# Rewrites tests/clients/reference/ by running the clients and the demo on the original libraries, and
# records the answers of SciPy for the spline objects.
set -eu
cd "$(dirname "$0")/.."
scripts/need.sh gfortran
scripts/originals.sh

clients=tests/clients
originals=$PWD/build/originals
work=build/references
mkdir -p $work

# take FAMILY LIBRARY ORIGINAL FILE
take() {
    "${CC:-cc}" -std=c99 -DORIGINAL "-DLIBRARY_$2" -I$clients/support "$clients/families/$1.c" \
        $clients/support/original.c -ldl -lm -o $work/client
    {
        echo "# Written by scripts/references.sh from $3 (see scripts/originals.sh)."
        ORIGINAL=$originals/$3 SCIJIT=$originals/libscijit.so SCIPY=$originals/libscipy.so \
            timeout 60 $work/client
    } >$work/output
    # dierckx-sys gives each refusal a number of its own, where netlib's FITPACK says 10.
    awk -v original="$3" 'original == "libnetlib.so" && $2 == "ier" && $3 > 10 { $3 = 10 } 1' \
        $work/output >"$clients/reference/$4"
    # A library needs no file of its own if its original agrees with the family's.
    if [ "$4" != "$1.txt" ] && [ "$(sed 1d "$clients/reference/$4")" = "$(sed 1d "$clients/reference/$1.txt")" ]; then
        rm "$clients/reference/$4"
    fi
}

for source in "$clients"/families/*.c; do
    family=$(basename "$source" .c)
    if [ "$family" = splpak ]; then
        take splpak splpak libsplpak.so splpak.txt
    else
        # libnetlib.so has the curve routines only.
        if [ "$family" = curves ]; then netlib=libnetlib.so; else netlib=libscijit.so; fi
        take "$family" fitpack $netlib "$family.txt"
        take "$family" fitpack_e libscijit.so "$family.fitpack_e.txt"
        take "$family" fitpack_scipy libscipy.so "$family.fitpack_scipy.txt"
    fi
done

gfortran -O2 fortran/examples/smooth_co2.f -L"$originals" -lnetlib -Wl,-rpath,"$originals" -o $work/smooth_co2
$work/smooth_co2 data/mauna_loa_co2.csv $work/co2.svg >$clients/reference/smooth_co2.txt

# The numbers that this example prints all come from regrid. knotwork only draws the picture.
"${MAKE:-make}" c-libs
"${CC:-cc}" -std=c99 -Iinclude c_examples/smooth_terrain.c $clients/support/original_regrid.c $clients/support/original.c \
    -Lbuild/lib -lknotwork -Wl,-rpath,"$PWD/build/lib" -ldl -lm -o $work/smooth_terrain
ORIGINAL=$originals/libscijit.so SCIJIT=$originals/libscijit.so \
    $work/smooth_terrain data/jacksboro.csv $work/terrain.png >$clients/reference/smooth_terrain.txt

scripts/peers.sh --no-gsl
PYTHONPATH=build/peers/python python3 scripts/object_references.py >$work/output
mv $work/output tests/conformance/tests/behaviour/objects/scipy.txt
