# shellcheck shell=bash
check "elements: meshio reads the VTK files" env PYTHONPATH="$root/build/meshio" \
    python3 "$clients/pde/vtk_files.py" "$prefix/lib/libknotwork.so"

# J_m(j r) cos(m theta) is from SciPy. The cycles are at most 20.
for name in poisson_disc poisson_disc_fortran; do
    check "elements: example $name" example_gives "$name 3 64 3 2 0.4 1" '-0.421054123708:1e-5 10:10'
    check "elements: example $name, degree 10" example_gives "$name 10 45 7 3 0.9 -20" '-0.040642889623:1e-6 10:10'
    check "elements: example $name on the axis" example_gives "$name 2 32 0 1 0 5" '1:1e-5 10:10'
    check "elements: example $name refuses" example_refuses $name '' '0 8 0 1 0 0' '2 8.5 0 1 0 0' '2 8 0 0 0 0' \
        '2 8 0 1 1.5 0' '2 8 0 1 0 nan'
done
check "elements: example maxwell" example_gives 'maxwell 2 8 1' '0.206887:2e-6 3:2'
check "elements: example maxwell refuses" example_refuses maxwell '' '0 8 1' '1 1 1' '2 8 0' '2 8 -1'

has_no_mpi() {
    [[ $(readelf -d "$prefix/lib/libknotwork.so") != *mpi* ]]
    printf '#include <knotwork.h>\nint main(void) { kw_team *t; return kw_team_from_fortran(0, &t) != KW_ERROR_UNSUPPORTED; }\n' >team.c
    # shellcheck disable=SC2046
    link static knotwork "$CC" $(pkg-config --cflags knotwork) team.c
    ./client
}
[ -n "${KNOTWORK_MPI:-}" ] || check "elements: a plain build needs no MPI" has_no_mpi
