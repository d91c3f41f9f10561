/* What every solver offers, on a tensor-product space: reuse, exchange with other solvers, monitors and failures. */
#include "tensor.h"

static int calls;
static double amplitude;

POINTWISE(counted, calls += i == 0, *v = 1 + x[0])
POINTWISE(scaled, *v = amplitude)
POINTWISE(not_a_number, *v = x[0] > 0.7 ? NAN : 1)
POINTWISE(stopping, *v = 0; if (x[0] > 0.7) return 42)
POINTWISE(fold, memcpy(v, (double[]){pow(x[0] - 0.3, 2), x[1], 2 * (x[0] - 0.3), 0, 0, 1}, 6 * sizeof *v))

static double middle_of(const kw_field *field) {
    double value;
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){0.5, 0.5}, &value));
    return value;
}

static double solve_for_middle(kw_solver *solver, const kw_problem *problem) {
    kw_field *field;
    OK(kw_solver_solve(solver, problem, &field));
    double value = middle_of(field);
    kw_field_free(field);
    return value;
}

static void a_new_load_needs_no_set_up(void) {
    kw_solver *solver = solver_with(cube(2, 3, 20), DEFAULTS), *copy;
    kw_problem *problem = problem_with(scaled, NULL), *same;
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, counted, NULL));
    OK(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 0, NULL));
    amplitude = 1;
    double first = solve_for_middle(solver, problem);
    amplitude = 3, calls = 0;
    OK(kw_problem_clone(problem, &same));
    OK(kw_problem_set_boundary_constant(same, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, (double[]){2}));
    OK(kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-12));
    RELATIVE(solve_for_middle(solver, same), 3 * first + 2, 1e-9);
    EXPECT(calls == 0);
    OK(kw_solver_clone(solver, &copy));
    RELATIVE(solve_for_middle(copy, problem), 3 * first, 1e-9);
    EXPECT(calls > 0);
    calls = 0;
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, counted, NULL));
    solve_for_middle(solver, problem);
    EXPECT(calls > 0);
    kw_solver_free(solver), kw_solver_free(copy), kw_problem_free(problem), kw_problem_free(same);
}

/* Backward Euler multiplies an eigenfunction by 1 / (1 + step * lambda). */
static void a_time_loop(void) {
    double waves[] = {1, 1}, step = 0.01, lambda = 2 * PI * PI, u[400], load[400];
    kw_solver *solver = solver_with(cube(2, 4, 18), DEFAULTS);
    kw_problem *problem = problem_with(sine_source, waves);
    kw_field *field;
    kw_matrix *mass;
    OK(kw_solver_solve(solver, problem, &field));
    set_number(problem, KW_TERM_DIFFUSION, step), set_number(problem, KW_TERM_REACTION, 1);
    OK(kw_solver_matrix(solver, problem, KW_MATRIX_MASS, &mass));
    for (int k = 0; k < 5; k++) {
        OK(kw_solver_unknowns(solver, problem, field, u, COUNT(u)));
        OK(kw_matrix_multiply(mass, 0, u, load));
        OK(kw_solver_set_guess(solver, field));
        kw_field_free(field);
        OK(kw_solver_solve_load(solver, problem, COUNT(load), load, &field));
    }
    RELATIVE(middle_of(field), pow(1 + step * lambda, -5), 1e-6);
    OK(kw_solver_set_guess(solver, field));
    kw_field_free(field);
    OK(kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-8));
    OK(kw_solver_solve_load(solver, problem, COUNT(load), load, &field));
    EXPECT(reported(solver, KW_REPORT_ITERATIONS) == 0);
    kw_field_free(field), kw_matrix_free(mass), kw_solver_free(solver), kw_problem_free(problem);
}

POINTWISE(paraboloid, *v = 3 - x[0] * x[0] - x[1] * x[1])

/* Elimination stands in for the caller's own solver. The disc has tied unknowns and held ones. */
static void the_system_for_another_solver(void) {
    kw_space *space = disc(2, 2, 6);
    kw_solver *solver;
    kw_problem *problem = problem_with(NULL, NULL);
    kw_field *field, *stored;
    kw_spline *spline;
    double b[37], coefficients[64], value;
    OK(kw_solver_new(space, &solver));
    set_number(problem, KW_TERM_SOURCE, 4);
    OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_DIRICHLET, 1, paraboloid, NULL));
    struct dense a = matrix_of(solver, problem, KW_MATRIX_SYSTEM);
    EXPECT(a.rows == 37);
    REFUSED(kw_solver_load(solver, problem, b, 36), KW_ERROR_CAPACITY, "37");
    OK(kw_solver_load(solver, problem, b, 37));
    for (size_t k = 0; k < 37; k++)
        for (size_t i = 0; i < 37; i++) {
            double share = i == k ? 0 : a.at[i * 37 + k] / a.at[k * 38];
            for (size_t j = 0; j < 37; j++) a.at[i * 37 + j] -= share * a.at[k * 37 + j];
            b[i] -= share * b[k];
        }
    for (size_t k = 0; k < 37; k++) b[k] /= a.at[k * 38];
    OK(kw_solver_field(solver, problem, 37, b, &field));
    EXPECT(kw_field_coefficient_count(field) == 64 && kw_space_dimension(space) == 2 && kw_field_dimension(field) == 2);
    OK(kw_field_coefficients(field, coefficients, 64));
    OK(kw_field_new(space, 64, coefficients, &stored));
    AT_MOST(distance(stored, KW_QUANTITY_VALUE, paraboloid, NULL), 1e-13);
    OK(kw_field_integrate(stored, KW_QUANTITY_VALUE, 0, NULL, NULL, &value));
    RELATIVE(value, 2.5 * PI, 1e-13);
    OK(kw_field_spline(field, &spline));
    OK(kw_spline_evaluate(spline, (int[]){1, 0}, 1, (double[]){0.25, 1}, &value));
    NEAR(value, -0.5, 1e-13);
    free(a.at), kw_spline_free(spline), kw_field_free(field), kw_field_free(stored);
    kw_solver_free(solver), kw_problem_free(problem), kw_space_free(space);
}

static double heard[8];

static int monitor(void *context, size_t iteration, double residual) {
    heard[iteration] = residual;
    return iteration == *(size_t *)context ? -5 : 0;
}

static void a_monitor_cancels(int method) {
    double waves[] = {1, 1}, history[8];
    size_t last = 2, count;
    kw_solver *solver = solver_with(cube(2, 2, 32), SETTINGS(KW_SETTING_METHOD, method));
    kw_problem *problem = problem_with(sine_source, waves);
    kw_field *field = NULL;
    REFUSED(kw_solver_last_iterate(solver, &field), KW_ERROR_ARGUMENT, "no iteration");
    OK(kw_solver_set_monitor(solver, monitor, &last));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_STOPPED, "-5");
    OK(kw_solver_residuals(solver, history, 8, &count));
    EXPECT(!field && count == 3 && history[0] == 1 && !memcmp(history, heard, 3 * sizeof *heard));
    EXPECT(reported(solver, KW_REPORT_RESIDUAL) == history[2] && reported(solver, KW_REPORT_LEVELS) == 2);
    OK(kw_solver_last_iterate(solver, &field));
    NEAR(middle_of(field), 1, 1e-2);
    OK(kw_solver_set_monitor(solver, NULL, NULL));
    NEAR(solve_for_middle(solver, problem), 1, 1e-5);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

static void each_failure_has_its_code(void) {
    kw_space *square = cube(2, 2, 24), *space = NULL;
    kw_solver *solver;
    kw_problem *problem = problem_with(not_a_number, NULL);
    kw_field *field = NULL;
    OK(kw_solver_new(square, &solver));
#define FAILS(code, words) REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_##code, words)
    FAILS(NOT_FINITE, "the term Source is NaN at [0.7");
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, stopping, NULL));
    FAILS(STOPPED, "42");
    OK(kw_problem_set_constant(problem, KW_TERM_SOURCE, 2, (double[]){1, 2}));
    FAILS(ARGUMENT, "width 2");
    set_number(problem, KW_TERM_SOURCE, 1), set_number(problem, KW_TERM_INITIAL, 1);
    FAILS(ARGUMENT, "no use for the term Initial");
    OK(kw_problem_set_constant(problem, KW_TERM_INITIAL, 0, NULL));
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, not_a_number, NULL));
    FAILS(NOT_FINITE, "Diffusion");
    set_number(problem, KW_TERM_DIFFUSION, 0);
    FAILS(SINGULAR, "singular");
    set_number(problem, KW_TERM_DIFFUSION, 1), set_number(problem, KW_TERM_REACTION, -500);
    OK(kw_solver_set(solver, KW_SETTING_METHOD, KW_METHOD_CG));
    FAILS(BREAKDOWN, "positive definite");
    set_number(problem, KW_TERM_REACTION, 0);
    OK(kw_solver_set(solver, KW_SETTING_LEVELS, 5));
    FAILS(ARGUMENT, "multiples of 2^4, but axis 0 has 24");
    OK(kw_solver_reset(solver, KW_SETTING_LEVELS));
    OK(kw_solver_set(solver, KW_SETTING_MAX_ITERATIONS, 1));
    FAILS(NO_CONVERGENCE, "converge");
    OK(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, NULL));
    FAILS(SINGULAR, "singular");
    OK(kw_problem_set_boundary_constant(problem, 4, KW_BOUNDARY_NEUMANN, 0, NULL));
    FAILS(ARGUMENT, "no boundary with the tag 4");
    REFUSED(kw_solver_set(solver, KW_SETTING_LEVELS, 2.5), KW_ERROR_ARGUMENT, "whole number");
    REFUSED(kw_solver_set(solver, KW_SETTING_TOLERANCE, NAN), KW_ERROR_NOT_FINITE, "NaN");
    REFUSED(kw_solver_set(solver, -1, 1), KW_ERROR_ARGUMENT, "setting = -1");
    REFUSED(kw_solver_solve(solver, NULL, &field), KW_ERROR_ARGUMENT, "problem is a null");
    kw_solver_free(solver), kw_problem_free(problem);

    REFUSED(kw_space_tensor(1, (int[]){2}, (size_t[]){3}, (double[]){0, 1, 1}, NULL, &space), KW_ERROR_ARGUMENT, "axis 0: breaks[2]");
    REFUSED(kw_space_box(4, 2, (size_t[]){1, 1, 1, 1}, NULL, NULL, NULL, &space), KW_ERROR_ARGUMENT, "dimension 4");
    REFUSED(kw_space_box(1, 0, (size_t[]){1}, NULL, NULL, NULL, &space), KW_ERROR_ARGUMENT, "degree 0");
    REFUSED(kw_space_box(1, 1, (size_t[]){0}, NULL, NULL, NULL, &space), KW_ERROR_ARGUMENT, "one cell");
    REFUSED(kw_space_box(1, 1, (size_t[]){SIZE_MAX}, NULL, NULL, NULL, &space), KW_ERROR_MEMORY, "memory");
    EXPECT(!space);
    problem = problem_with(scaled, NULL), solver = solver_with(cube(3, 3, 50000), DEFAULTS);
    FAILS(MEMORY, "memory");
    kw_solver_free(solver);
    OK(kw_space_mapped(square, fold, NULL, 0, &space));
    solver = solver_with(space, DEFAULTS);
    FAILS(ARGUMENT, "folds over");
    EXPECT(!field);
    kw_solver_free(solver), kw_problem_free(problem), kw_space_free(square);
}

static void fields_guard_their_output(void) {
    kw_space *space = cube(2, 1, 1);
    kw_field *field;
    double values[3] = {7, 7, 7};
    int inside[3];
    OK(kw_field_new(space, 4, (double[]){0, 1, 2, 3}, &field));
    const double points[] = {NAN, 0, 1, 0.5, 1.1, 0};
    REFUSED(kw_field_evaluate(field, KW_QUANTITY_VALUE, 3, points, values), KW_ERROR_OUTSIDE, "point 2");
    REFUSED(kw_field_evaluate(field, KW_QUANTITY_CURL, 1, points, values), KW_ERROR_ARGUMENT, "no Curl");
    EXPECT(values[0] == 7 && values[1] == 7 && kw_field_width(field, KW_QUANTITY_CURL) == 0);
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 2, points, values));
    OK(kw_field_contains(field, 3, points, inside));
    EXPECT(isnan(values[0]) && values[1] == 2 && values[2] == 7 && !inside[0] && inside[1] && !inside[2]);
    REFUSED(kw_field_write_vtk(field, "no/such/folder.vtu", "u", 1), KW_ERROR_FILE, "no/such");
    REFUSED(kw_field_write_vtk(field, "u.vtu", "a<b", 1), KW_ERROR_ARGUMENT, "XML");
    /* With all its faces held, this space has no unknowns. */
    kw_problem *problem = problem_with(NULL, NULL);
    amplitude = 5;
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, scaled, NULL));
    NEAR(run(space, problem, DEFAULTS, scaled, NULL).error, 0, 1e-14);
    kw_field_free(field), kw_problem_free(problem);
}

POINTWISE(varying, *v = 1 + x[0] * x[1])

static void threads_change_nothing(size_t dimension, size_t cells, int is_round) {
    kw_field *fields[2];
    kw_problem *problem = problem_with(varying, NULL);
    if (dimension == 2) OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, paraboloid, NULL));
    for (int k = 0; k < 2; k++) {
        kw_solver *solver = solver_with((is_round ? disc : cube)(dimension, 3, cells), DEFAULTS);
        OK(kw_set_threads(3 - 2 * k));
        OK(kw_solver_solve(solver, problem, fields + k));
        kw_solver_free(solver);
    }
    size_t count = kw_field_coefficient_count(fields[0]);
    double *both = malloc(2 * count * sizeof *both);
    for (int k = 0; k < 2; k++) OK(kw_field_coefficients(fields[k], both + k * count, count)), kw_field_free(fields[k]);
    EXPECT(!memcmp(both, both + count, count * sizeof *both));
    free(both), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    a_new_load_needs_no_set_up();
    a_time_loop();
    the_system_for_another_solver();
    for (int method = KW_METHOD_STATIONARY; method <= KW_METHOD_GMRES; method++) a_monitor_cancels(method);
    each_failure_has_its_code();
    fields_guard_their_output();
    if (!is_small_run(argc, argv)) threads_change_nothing(2, 330, 0), threads_change_nothing(2, 170, 1), threads_change_nothing(3, 50, 0);
    return 0;
}
