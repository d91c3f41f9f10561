/* What goes wrong on the last rank alone comes back on all, and the next call works. */
#include <knotwork_mpi.h>

#include "tensor.h"

static int rank, ranks, is_culprit;

POINTWISE(not_a_number, *v = is_culprit ? NAN : 1)
POINTWISE(stopping, *v = 1; if (is_culprit) return 42)

static int monitor(void *context, size_t iteration, double residual) {
    (void)residual;
    return iteration == *(size_t *)context ? 9 : 0;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank), MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    is_culprit = rank == ranks - 1;
    char culprit[20];
    sprintf(culprit, "rank %d: ", ranks - 1);
    kw_team *team;
    kw_space *whole = cube(3, 2, 24), *other = cube(3, 2, 24 + is_culprit), *line = cube(1, 2, 24), *space = NULL;
    REFUSED(kw_team_new(MPI_COMM_WORLD, is_culprit ? NULL : &team), KW_ERROR_ARGUMENT, culprit);
    OK(kw_team_new(MPI_COMM_WORLD, &team));
    REFUSED(kw_space_distributed(is_culprit ? NULL : whole, team, &space), KW_ERROR_ARGUMENT, culprit);
    REFUSED(kw_space_distributed(other, team, &space), KW_ERROR_ARGUMENT, "differ in their spaces");
    REFUSED(kw_space_distributed(line, team, &space), KW_ERROR_ARGUMENT, "one dimension");
    OK(kw_space_distributed(whole, team, &space));
    kw_solver *solver = solver_with(space, DEFAULTS);
    kw_problem *problem = problem_with(not_a_number, NULL);
    kw_field *field = NULL;
    kw_matrix *matrix;
#define FAILS(code, words) REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_##code, words)

    FAILS(NOT_FINITE, culprit);
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, stopping, NULL));
    FAILS(STOPPED, "42");
    set_number(problem, KW_TERM_SOURCE, 1);
    OK(kw_problem_set_boundary_function(problem, 5, KW_BOUNDARY_DIRICHLET, 1, not_a_number, NULL));
    FAILS(NOT_FINITE, "boundary 5");
    OK(kw_problem_set_boundary_constant(problem, 5, KW_BOUNDARY_DIRICHLET, 0, NULL));
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, not_a_number, NULL));
    FAILS(NOT_FINITE, "Diffusion");
    set_number(problem, KW_TERM_DIFFUSION, 1 + is_culprit);
    FAILS(ARGUMENT, "differ in their problems");
    set_number(problem, KW_TERM_DIFFUSION, 1);
    REFUSED(kw_solver_solve(solver, is_culprit ? NULL : problem, &field), KW_ERROR_ARGUMENT, culprit);
    REFUSED(kw_solver_solve(solver, problem, is_culprit ? NULL : &field), KW_ERROR_ARGUMENT, culprit);
    if (is_culprit) OK(kw_solver_set(solver, KW_SETTING_SMOOTHER, KW_SMOOTHER_GAUSS_SEIDEL));
    FAILS(ARGUMENT, "differ in their settings");
    OK(kw_solver_set(solver, KW_SETTING_SMOOTHER, KW_SMOOTHER_GAUSS_SEIDEL));
    FAILS(ARGUMENT, "on one rank");
    OK(kw_solver_reset(solver, KW_SETTING_SMOOTHER));
    if (is_culprit) REFUSED(kw_solver_matrix(solver, problem, KW_MATRIX_SYSTEM, &matrix), KW_ERROR_ARGUMENT, "on one rank");

    size_t last = 1;
    if (is_culprit) OK(kw_solver_set_monitor(solver, monitor, &last));
    for (int method = KW_METHOD_STATIONARY; method <= KW_METHOD_GMRES; method++) {
        OK(kw_solver_set(solver, KW_SETTING_METHOD, method));
        FAILS(STOPPED, "9");
        OK(kw_solver_last_iterate(solver, &field));
        kw_field_free(field), field = NULL;
    }
    OK(kw_solver_set_monitor(solver, NULL, NULL));
    OK(kw_solver_set(solver, KW_SETTING_MAX_ITERATIONS, 1));
    FAILS(NO_CONVERGENCE, "converge");
    OK(kw_solver_reset(solver, KW_SETTING_MAX_ITERATIONS));
    EXPECT(!field);

    /* The value at the centre of a cube under a unit load, from its Fourier series. */
    double point[] = {0.5, 0.5, is_culprit ? 1.5 : 0.5}, value = 7;
    OK(kw_solver_solve(solver, problem, &field));
    REFUSED(kw_team_evaluate(team, field, KW_QUANTITY_VALUE, 1, point, &value), KW_ERROR_OUTSIDE, culprit);
    REFUSED(kw_team_evaluate(team, field, is_culprit ? -1 : 0, 1, point, &value), KW_ERROR_ARGUMENT, culprit);
    EXPECT(value == 7);
    point[2] = is_culprit ? NAN : 0.5;
    OK(kw_team_evaluate(team, field, KW_QUANTITY_VALUE, 1, point, &value));
    if (is_culprit) EXPECT(isnan(value));
    else NEAR(value, 0.0562128, 1e-6);
    kw_field_free(field), kw_solver_free(solver), kw_space_free(other);

    other = cube(3, 3, 50000);
    OK(kw_space_distributed(other, team, &space));
    solver = solver_with(space, DEFAULTS);
    FAILS(MEMORY, "memory");
    kw_solver_free(solver), kw_problem_free(problem), kw_space_free(whole), kw_space_free(other), kw_space_free(line), kw_team_free(team);
    MPI_Finalize();
    return 0;
}
