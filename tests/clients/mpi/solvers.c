/* A problem cut among the ranks has the answer of one process, in at most two more iterations. */
#include <knotwork_mpi.h>

#include "tensor.h"

static int rank, ranks;
static kw_team *team;

POINTWISE(source, *v = 1 + 3 * x[0] + sin(4 * x[1]))
POINTWISE(diffusion, *v = 1 + x[0] * x[0] + x[dimension - 1] * x[dimension - 1])
POINTWISE(data, *v = cos(x[0] + 2 * x[1]) + x[dimension - 1])
POINTWISE(cooling, v[0] = 2 + x[0] * x[0], v[1] = x[1])

/* It frees the space, whose parameters lie in the unit cube or cylinder. */
static void compare(kw_space *whole, const kw_problem *problem, const double *settings) {
    size_t dimension = kw_space_dimension(whole);
    kw_space *space;
    OK(kw_space_distributed(whole, team, &space));
    kw_solver *solvers[] = {solver_with(whole, settings), solver_with(space, settings)};
    kw_field *fields[2];
    for (int k = 0; k < 2; k++) OK(kw_solver_solve(solvers[k], problem, fields + k));
    AT_MOST(reported(solvers[1], KW_REPORT_ITERATIONS), reported(solvers[0], KW_REPORT_ITERATIONS) + 2);

    double points[3 * 40], values[2][3 * 40];
    size_t count = rank == 1 ? 0 : 40;
    for (int i = 0; i < 120; i++) points[i] = i < 6 ? i / dimension % 2 : fmod(uniform() + 0.37 * rank, 1);
    for (int quantity = KW_QUANTITY_VALUE; quantity <= KW_QUANTITY_GRADIENT; quantity++) {
        /* The gradient is left out on the corners, which may be a polar axis. */
        size_t skipped = count && quantity ? 3 : 0;
        OK(kw_field_evaluate(fields[0], quantity, count - skipped, points + skipped * dimension, values[0]));
        OK(kw_team_evaluate(team, fields[1], quantity, count - skipped, points + skipped * dimension, values[1]));
        for (size_t i = 0; i < (count - skipped) * kw_field_width(fields[0], quantity); i++) NEAR(values[1][i], values[0][i], quantity ? 1e-8 : 1e-10);
    }
    /* The ranks' cells cover the domain once. */
    double own, sum, expected;
    OK(kw_field_integrate(fields[0], KW_QUANTITY_VALUE, 2, source, NULL, &expected));
    OK(kw_field_integrate(fields[1], KW_QUANTITY_VALUE, 2, source, NULL, &own));
    MPI_Allreduce(&own, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    NEAR(sum, expected, 1e-10);

    OK(kw_solver_set_guess(solvers[1], fields[1]));
    OK(kw_solver_set(solvers[1], KW_SETTING_TOLERANCE, 1e-8));
    kw_field_free(fields[1]);
    OK(kw_solver_solve(solvers[1], problem, fields + 1));
    EXPECT(reported(solvers[1], KW_REPORT_ITERATIONS) == 0);
    for (int k = 0; k < 2; k++) kw_field_free(fields[k]), kw_solver_free(solvers[k]);
}

static kw_space *box(size_t dimension, int degree, const size_t *cells, const int *periodic) {
    kw_space *space;
    OK(kw_space_box(dimension, degree, cells, NULL, NULL, periodic, &space));
    return space;
}

static void each_rank_holds_its_share(void) {
    kw_space *whole = cube(3, 2, 36), *space;
    OK(kw_space_distributed(whole, team, &space));
    kw_solver *solver = solver_with(space, DEFAULTS);
    kw_problem *problem = problem_with(source, NULL);
    kw_field *field;
    OK(kw_solver_solve(solver, problem, &field));
    AT_MOST(kw_field_coefficient_count(field), 1.5 * kw_space_coefficient_count(whole) / ranks);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(whole);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank), MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    OK(kw_team_new(MPI_COMM_WORLD, &team));
    kw_problem *plain = problem_with(source, NULL), *varied = problem_with(source, NULL), *drifting;
    OK(kw_problem_set_function(varied, KW_TERM_DIFFUSION, 1, diffusion, NULL));
    OK(kw_problem_set_boundary_function(varied, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, data, NULL));
    OK(kw_problem_set_boundary_function(varied, 1, KW_BOUNDARY_ROBIN, 2, cooling, NULL));

    for (size_t dimension = 2; dimension <= 3; dimension++) {
        const size_t *cells = dimension == 2 ? (size_t[]){37, 53} : (size_t[]){7, 17, 19};
        for (int degree = 1; degree <= 5; degree += 2) {
            compare(box(dimension, degree, cells, NULL), plain, DEFAULTS);
            compare(box(dimension, degree, cells, (int[]){0, 1, degree != 3}), degree < 5 ? varied : plain, DEFAULTS);
        }
        compare(disc(dimension, 2, dimension == 2 ? 40 : 13), varied, DEFAULTS);
        compare(cube(dimension, 2, 3), varied, SETTINGS(KW_SETTING_METHOD, KW_METHOD_CG));
        compare(cube(dimension, 1, 1), varied, SETTINGS(KW_SETTING_METHOD, KW_METHOD_CG));
        compare(box(dimension, 2, cells, (int[]){1, 1, 1}), plain, SETTINGS(KW_SETTING_ZERO_MEAN, 1));
    }
    OK(kw_problem_set_boundary_function(varied, 3, KW_BOUNDARY_NEUMANN, 1, data, NULL));
    compare(box(3, 2, (size_t[]){5, 30, 12}, NULL), varied, SETTINGS(KW_SETTING_CYCLE, KW_CYCLE_W));
    compare(cube(2, 3, 32), varied, SETTINGS(KW_SETTING_SMOOTHER, KW_SMOOTHER_JACOBI, KW_SETTING_POST_STEPS, 4, KW_SETTING_LEVELS, 4));
    compare(cube(2, 3, 32), varied, SETTINGS(KW_SETTING_METHOD, KW_METHOD_STATIONARY));
    compare(cube(2, 2, 20), varied, SETTINGS(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_JACOBI, KW_SETTING_TOLERANCE, 1e-12));
    OK(kw_problem_clone(varied, &drifting));
    OK(kw_problem_set_constant(drifting, KW_TERM_ADVECTION, 2, (double[]){1, 2}));
    compare(cube(2, 2, 30), drifting, SETTINGS(KW_SETTING_METHOD, KW_METHOD_GMRES));
    each_rank_holds_its_share();

    kw_problem_free(plain), kw_problem_free(varied), kw_problem_free(drifting), kw_team_free(team);
    MPI_Finalize();
    return 0;
}
