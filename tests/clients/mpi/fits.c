/* Points spread over the ranks in any way give the fit of one process that has them all. */
#include <knotwork_mpi.h>

#include "elements.h"

static int rank, ranks;
static kw_team *team;

static kw_lsq *empty_fit(size_t dimension, double middle) {
    const double knots[] = {0, 0, 0, 0, 0.2, middle, 0.7, 1, 1, 1, 1, 0, 0, 0, 0.5, 1, 1, 1};
    kw_lsq *lsq;
    OK(kw_lsq_new(dimension, (int[]){3, 2}, (size_t[]){11, 7}, knots, &lsq));
    return lsq;
}

static void coefficients_of(const kw_lsq *lsq, double *values) {
    kw_spline *spline;
    OK(kw_lsq_solve(lsq, &spline));
    OK(kw_spline_coefficients(spline, KW_LAYOUT_C, values, 28));
    OK(kw_lsq_statistic(lsq, KW_STATISTIC_RESIDUAL, values + 28));
    OK(kw_lsq_deviations(lsq, KW_VARIANCE_FULL, NULL, 1, (double[]){0.3, 0.6}, values + 29));
    kw_spline_free(spline);
}

enum { BY_TURNS, BY_PLACE, ALL_ON_THE_LAST };

/* Returns the bytes that this rank sent. */
static double compare(size_t dimension, int spread, int count) {
    kw_lsq *whole = empty_fit(dimension, 0.4), *own = empty_fit(dimension, 0.4), *total;
    for (int i = 0; i < count; i++) {
        double x[] = {uniform(), 0}, y, weight = 0.5 + i % 3;
        x[1] = uniform(), y = sin(5 * x[0]) + x[1] * x[1] + 0.1 * uniform();
        OK(kw_lsq_add(whole, 1, x, &y, &weight));
        if (rank == (spread == BY_TURNS ? i % ranks : spread == BY_PLACE ? (int)(x[0] * ranks) : ranks - 1)) OK(kw_lsq_add(own, 1, x, &y, &weight));
    }
    /* One constraint that every rank states, and one that only the last does. */
    for (int k = 0; k < 2; k++) {
        OK(kw_lsq_constrain(whole, 1, (double[]){k, k}, NULL, NULL, -k));
        if (k == 0 || rank == ranks - 1) OK(kw_lsq_constrain(own, 1, (double[]){k, k}, NULL, NULL, -k));
    }
    double before[4], after[4], expected[30] = {0}, found[30] = {0}, first[30];
    OK(kw_team_traffic(team, before, 4));
    OK(kw_lsq_reduce(own, team, &total));
    OK(kw_team_traffic(team, after, 4));
    coefficients_of(whole, expected), coefficients_of(total, found);
    for (int i = 0; i < 30; i++) NEAR(found[i], expected[i], 1e-10 * fmax(1, fabs(expected[i])));
    memcpy(first, found, sizeof first);
    MPI_Bcast(first, 30, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    EXPECT(!memcmp(first, found, sizeof first));
    kw_lsq_free(whole), kw_lsq_free(own), kw_lsq_free(total);
    return after[1] - before[1] + after[3] - before[3];
}

int main(int argc, char **argv) {
    REFUSED(kw_team_new(MPI_COMM_WORLD, &team), KW_ERROR_ARGUMENT, "not running");
    MPI_Init(&argc, &argv);
    MPI_Comm communicator;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank), MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    REFUSED(kw_team_new(MPI_COMM_NULL, &team), KW_ERROR_ARGUMENT, "null");
    /* The team has a duplicate, so it outlives this one, and does not meet a message that is under way on it. */
    MPI_Comm_dup(MPI_COMM_WORLD, &communicator);
    kw_team *original;
    OK(kw_team_new(communicator, &original));
    OK(kw_team_clone(original, &team));
    kw_team_free(original);
    MPI_Request request;
    double sent = 7, received = 0;
    MPI_Isend(&sent, 1, MPI_DOUBLE, (rank + ranks - 1) % ranks, 0, communicator, &request);
    compare(1, BY_TURNS, 100);
    MPI_Recv(&received, 1, MPI_DOUBLE, (rank + 1) % ranks, 0, communicator, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE), MPI_Comm_free(&communicator);
    EXPECT(received == 7);

    for (size_t dimension = 1; dimension <= 2; dimension++)
        for (int spread = BY_TURNS; spread <= ALL_ON_THE_LAST; spread++) EXPECT(compare(dimension, spread, 300) == compare(dimension, spread, 6000));

    kw_lsq *own = empty_fit(1, rank == ranks - 1 ? 0.5 : 0.4), *total = NULL;
    REFUSED(kw_lsq_reduce(rank == ranks - 1 ? NULL : own, team, &total), KW_ERROR_ARGUMENT, "lsq is a null");
    if (ranks > 1) REFUSED(kw_lsq_reduce(own, team, &total), KW_ERROR_ARGUMENT, "differ in their knots");
    EXPECT(!total);
    kw_lsq_free(own);
    MPI_Finalize();
    kw_team_free(team);
    return 0;
}
