#!/bin/sh
# Rewrites tests/clients/reference/ by running the clients and the demo on the original libraries.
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
        ORIGINAL=$originals/$3 SCIJIT=$originals/libscijit.so timeout 60 $work/client
    } >$work/output
    # dierckx-sys gives each refusal a number of its own, where netlib's FITPACK says 10.
    awk -v original="$3" 'original == "libnetlib.so" && $2 == "ier" && $3 > 10 { $3 = 10 } 1' \
        $work/output >"$clients/reference/$4"
}

for source in "$clients"/families/*.c; do
    family=$(basename "$source" .c)
    if [ "$family" = splpak ]; then
        take splpak splpak libsplpak.so splpak.txt
    else
        take "$family" fitpack libnetlib.so "$family.txt"
        take "$family" fitpack_e libscijit.so "$family.fitpack_e.txt"
        take "$family" fitpack_scipy libscipy.so "$family.fitpack_scipy.txt"
    fi
done

gfortran -O2 fortran/examples/smooth_co2.f -L"$originals" -lnetlib -Wl,-rpath,"$originals" -o $work/smooth_co2
$work/smooth_co2 data/mauna_loa_co2.csv $work/co2.svg >$clients/reference/smooth_co2.txt
