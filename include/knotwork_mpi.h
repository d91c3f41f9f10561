/* knotwork on the ranks of an MPI communicator. The library must have been built with MPI=1. */
#ifndef KNOTWORK_MPI_H
#define KNOTWORK_MPI_H

#include <mpi.h>

#include "knotwork.h"

/* Collective. Duplicates the communicator. The library never initialises or finalises MPI. */
static inline int kw_team_new(MPI_Comm communicator, kw_team **team) {
    int has_begun = 0, has_ended = 0;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    /* The conversion needs a running MPI, whose absence the library reports. */
    return kw_team_from_fortran(has_begun && !has_ended ? (int)MPI_Comm_c2f(communicator) : 0, team);
}

#endif
