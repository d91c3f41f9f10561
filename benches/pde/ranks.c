/* `ranks CELLS ROUNDS` solves cubic Poisson on the unit cube. Rank 0 prints the least time, the iterations, and the
 * greatest over the ranks of the peak memory and of the four counts of traffic for one iteration. */
#include <knotwork_mpi.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static kw_team *team;
static double marks[2][4];

static int source(void *context, size_t count, const double *x, double *values, const kw_batch *batch) {
    (void)context, (void)batch;
    for (size_t i = 0; i < count; i++) values[i] = 1 + x[3 * i] * x[3 * i + 1];
    return 0;
}

static int mark(void *context, size_t iteration, double residual) {
    (void)context, (void)residual;
    return iteration == 1 || iteration == 2 ? kw_team_traffic(team, marks[iteration - 1], 4) : 0;
}

static void check(int code) {
    if (code == KW_OK) return;
    fprintf(stderr, "%s\n", kw_last_error());
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static double peak_bytes(void) {
    char line[200];
    double kilobytes = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %lf", &kilobytes);
    if (status) fclose(status);
    return 1024 * kilobytes;
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank), MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    size_t cells = atoi(argv[1]);
    kw_space *whole, *space;
    kw_problem *problem;
    check(kw_team_new(MPI_COMM_WORLD, &team));
    check(kw_space_box(3, 3, (size_t[]){cells, cells, cells}, NULL, NULL, NULL, &whole));
    check(ranks > 1 ? kw_space_distributed(whole, team, &space) : kw_space_clone(whole, &space));
    check(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    check(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, NULL));
    double least = INFINITY, iterations = 0, own[5] = {0}, most[5];
    for (int round = 0; round < atoi(argv[2]); round++) {
        kw_solver *solver;
        kw_field *field;
        MPI_Barrier(MPI_COMM_WORLD);
        double start = MPI_Wtime();
        check(kw_solver_new(space, &solver));
        check(kw_solver_set_monitor(solver, mark, NULL));
        check(kw_solver_solve(solver, problem, &field));
        least = fmin(least, MPI_Wtime() - start);
        if (round == 0) own[0] = peak_bytes();
        check(kw_solver_report(solver, KW_REPORT_ITERATIONS, &iterations));
        kw_field_free(field), kw_solver_free(solver);
    }
    for (int k = 0; k < 4; k++) own[k + 1] = marks[1][k] - marks[0][k];
    MPI_Reduce(own, most, 5, MPI_DOUBLE, MPI_MAX, 0, MPI_COMM_WORLD);
    if (rank == 0) printf("%g %g %g %g %g %g %g\n", least, iterations, most[0], most[1], most[2], most[3], most[4]);
    kw_problem_free(problem), kw_space_free(space), kw_space_free(whole), kw_team_free(team);
    MPI_Finalize();
    return 0;
}
