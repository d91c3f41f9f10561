# shellcheck shell=bash
# Programs that check themselves, built as a careful host is: traps, bounds checks, small thread stacks.

strict_client() {
    # shellcheck disable=SC2046
    link shared knotwork-fortran "$FC" -O2 -g -std=f2018 "${warnings[@]}" -Wno-compare-reals \
        -ffpe-trap=invalid,zero,overflow -fcheck=all,no-array-temps -fopenmp $(pkg-config --cflags knotwork-fortran) \
        -I"$clients/support" "$@" $(pkg-config --libs knotwork-fitpack knotwork-splpak)
    for level in portable avx2 avx512; do
        echo "KNOTWORK_SIMD=$level"
        KNOTWORK_SIMD=$level OMP_NUM_THREADS=4 OMP_STACKSIZE=256K OMP_WAIT_POLICY=passive ./client
    done
}

for source in "$clients"/strict/*.f90; do
    check "strict: $(basename "$source")" strict_client "$source"
done
