# shellcheck shell=bash
# What needs a build with MPI=1. The time limit turns a deadlock into a failure.

# shellcheck disable=SC2086
on_ranks() { timeout 200 $MPIRUN -n "$@"; }

# mpi_client SOURCE shared|static RANKS...
mpi_client() {
    local package=knotwork compiler=("$MPICC" -std=c99 -pedantic) ranks
    [[ $1 == *.c ]] || package=knotwork-fortran compiler=("$MPIFC" -std=f2018 -cpp -fcheck=all,no-array-temps,no-recursion
        -Wno-maybe-uninitialized ${BINDING:+"-D$BINDING"})
    # shellcheck disable=SC2046
    link "$2" $package "${compiler[@]}" -O2 -g "${warnings[@]}" $(pkg-config --cflags $package) -I"$clients/support" "$1" -lm
    for ranks in "${@:3}"; do
        echo "$ranks ranks"
        on_ranks "$ranks" ./client
    done
}
check "mpi: fits" mpi_client "$clients/mpi/fits.c" static 1 2 3 4
check "mpi: solvers" mpi_client "$clients/mpi/solvers.c" shared 1 2 3 4 ${KNOTWORK_FULL:+6 7 9}
check "mpi: failures" mpi_client "$clients/mpi/failures.c" shared 2 3 4
for BINDING in USE_MPI USE_MPI_F08; do
    check "mpi: fortran, $BINDING" mpi_client "$clients/mpi/teams.f90" shared 3
done

# mpi_example_gives RANKS 'NAME ARGUMENT...' 'VALUE:TOLERANCE...'
mpi_example_gives() { launcher="on_ranks $1" example_gives "${@:2}"; }
check "mpi: example poisson_mpi" mpi_example_gives 3 'poisson_mpi 3 20 0.5 0.25 0.9' '0.21850801222441057:2e-6 6:4'
check "mpi: example poisson_mpi, more ranks than cells" mpi_example_gives 4 'poisson_mpi 8 1 0.5 0.5 0.5' '1:1e-5 4:4'
# The deviation is about that of the noise, 0.07, over the root of the 40000 points of an interval.
check "mpi: example fit_mpi" mpi_example_gives 2 fit_mpi '0.8414709848078965:1.5e-3 4e-4:1e-4'

# Open MPI leaks when it starts and ends, so only the reports that pass through this library count.
mpi_example_under_valgrind() {
    on_ranks 2 valgrind --quiet --leak-check=full --num-callers=50 --log-file=valgrind.%p "$root/build/examples/$1" "${@:2}"
    cat valgrind.* >reports
    ! grep -E -B12 'libknotwork|: (kw_|(__)?knotwork[_:])' reports
}
check "mpi: valgrind on poisson_mpi" mpi_example_under_valgrind poisson_mpi 3 6 0.5 0.25 0.9
check "mpi: valgrind on fit_mpi" mpi_example_under_valgrind fit_mpi

# mpi_manual LANGUAGE FILE
mpi_manual() {
    awk -v fence="\`\`\`$1" 'inside && /^```/ { exit } inside; $0 == fence { inside = 1 }' "$root/docs/mpi.md" >"$2"
    mpi_client "$2" shared 2
}
check "mpi: manual, c" mpi_manual c manual.c
check "mpi: manual, fortran" mpi_manual fortran manual.f90
