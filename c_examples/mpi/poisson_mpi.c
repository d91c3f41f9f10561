/* Solves Poisson's equation on the unit cube for u = sin(pi x) sin(pi y) sin(pi z), on as many ranks as it is given. */
#include <knotwork_mpi.h>

#include "arguments.h"

static int rank;

static void usage(void) {
    if (rank == 0)
        fputs("usage: poisson_mpi DEGREE N X Y Z\n"
              "  DEGREE   1 to 20\n"
              "  N        cells along each axis, 1 to 100000\n"
              "  X, Y, Z  a point of the unit cube\n"
              "Rank 0 prints u(X, Y, Z) and the number of iterations.\n",
              stderr);
    MPI_Finalize();
    exit(2);
}

/* A batch is a line along x, so two of the sines seldom change. */
static int source(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    const double pi = acos(-1);
    double y = -1, z = -1, across = 0;
    (void)context, (void)batch;
    for (const double *x = points; x < points + 3 * count; x += 3) {
        if (x[1] != y || x[2] != z) y = x[1], z = x[2], across = 3 * pi * pi * sin(pi * y) * sin(pi * z);
        *values++ = across * sin(pi * x[0]);
    }
    return 0;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (argc != 6) usage();
    int degree = whole_in(argv[1], 1, 20);
    size_t cells = whole_in(argv[2], 1, 100000);
    double point[] = {real_in(argv[3], 0, 1), real_in(argv[4], 0, 1), real_in(argv[5], 0, 1)}, value, iterations;

    kw_team *team = NULL;
    kw_space *whole = NULL, *space = NULL;
    kw_problem *problem = NULL;
    kw_solver *solver = NULL;
    kw_field *u = NULL;
    int failed = kw_team_new(MPI_COMM_WORLD, &team) ||
                 kw_space_box(3, degree, (size_t[]){cells, cells, cells}, NULL, NULL, NULL, &whole) ||
                 kw_space_distributed(whole, team, &space) || kw_problem_new(KW_EQUATION_ELLIPTIC, &problem) ||
                 kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, NULL) || kw_solver_new(space, &solver) ||
                 kw_solver_solve(solver, problem, &u) ||
                 kw_team_evaluate(team, u, KW_QUANTITY_VALUE, rank == 0, point, &value) ||
                 kw_solver_report(solver, KW_REPORT_ITERATIONS, &iterations);
    if (rank == 0 && failed) fprintf(stderr, "poisson_mpi: %s\n", kw_last_error());
    if (rank == 0 && !failed) printf("%.17g %.0f\n", value, iterations);
    kw_field_free(u), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(space), kw_space_free(whole), kw_team_free(team);
    MPI_Finalize();
    return failed;
}
