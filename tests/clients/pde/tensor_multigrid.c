/* Grid transfers and cycle counts. The figures are from Tran and Brunner, "Multigrid for Finite Elements using Splines",
 * and Tran and Ratnani's report on the GLT post-smoother. */
#include "tensor.h"

#define CYCLING(levels, before, after, smoother, tolerance)                                                              \
    KW_SETTING_METHOD, KW_METHOD_STATIONARY, KW_SETTING_LEVELS, levels, KW_SETTING_SWEEPS_BEFORE, before, KW_SETTING_SWEEPS_AFTER, \
        after, KW_SETTING_SMOOTHER, smoother, KW_SETTING_TOLERANCE, tolerance
#define TOEPLITZ(steps, preconditioner) KW_SETTING_POST_STEPS, steps, KW_SETTING_POST_PRECONDITIONER, preconditioner

static struct dense prolongation(const kw_space *space) {
    kw_matrix *matrix;
    OK(kw_space_prolongation(space, 0, &matrix));
    return dense_of(matrix);
}

static void the_printed_transfers(void) {
    const double sixteenths[6][8] = {{16}, {8, 8}, {0, 12, 4}, {0, 3, 11, 2}, {0, 0, 8, 8}, {0, 0, 2, 12, 2}};
    kw_space *space = cube(1, 3, 10);
    struct dense p = prolongation(space);
    EXPECT(p.rows == 13 && p.columns == 8 && kw_space_coefficient_count(space) == 13);
    for (int i = 0; i < 48; i++) NEAR(16 * p.at[i], sixteenths[i / 8][i % 8], 1e-12), NEAR(p.at[103 - i], p.at[i], 1e-12);
    free(p.at), kw_space_free(space);
    p = prolongation(space = cube(1, 1, 8));
    for (int i = 0; i < 45; i++) NEAR(p.at[i], fmax(0, 1 - abs(i / 5 - 2 * (i % 5)) / 2.0), 1e-12);
    free(p.at), kw_space_free(space);
    for (int degree = 1; degree <= 6; degree++) {
        OK(kw_space_box(1, degree, (size_t[]){16}, NULL, NULL, (int[]){1}, &space));
        p = prolongation(space);
        for (int column = 0; column < 8; column++) {
            double binomial = 1;
            for (int k = 0; k < 16; binomial *= (degree + 1.0 - k) / (k + 1), k++)
                NEAR(p.at[(2 * column - degree + k + 16) % 16 * 8 + column], ldexp(binomial, -degree), 1e-12);
        }
        free(p.at), kw_space_free(space);
    }
}

/* On uneven breaks, an odd number of them too: rows add up to 1, and P' A P is the matrix of the coarse space. */
static void the_galerkin_product(void) {
    for (int kind = 0; kind < 20; kind++) {
        int degree = 1 + kind / 4, periodic = kind % 2;
        size_t count = 9 + kind / 2 % 2;
        double breaks[10];
        for (size_t i = 0; i < count; i++) breaks[i] = i + 0.7 * uniform();
        kw_space *fine, *coarse;
        OK(kw_space_tensor(1, &degree, &count, breaks, &periodic, &fine));
        OK(kw_space_coarsened(fine, &coarse));
        kw_problem *problem = problem_with(NULL, NULL);
        set_number(problem, KW_TERM_REACTION, 2);
        OK(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, NULL));
        struct dense p = prolongation(fine), product = {p.columns, p.columns, calloc(p.columns * p.columns, sizeof(double))};
        kw_solver *solvers[] = {solver_with(fine, DEFAULTS), solver_with(coarse, DEFAULTS)};
        struct dense a = matrix_of(solvers[0], problem, KW_MATRIX_SYSTEM);
        for (size_t i = 0; i < p.rows; i++) {
            double sum = 0;
            for (size_t k = 0; k < p.columns; k++) sum += p.at[i * p.columns + k];
            NEAR(sum, 1, 1e-12);
            for (size_t j = 0; j < p.rows; j++)
                for (size_t k = 0; k < p.columns * p.columns; k++)
                    product.at[k] += p.at[i * p.columns + k / p.columns] * a.at[i * p.rows + j] * p.at[j * p.columns + k % p.columns];
        }
        AT_MOST(disagreement(product, matrix_of(solvers[1], problem, KW_MATRIX_SYSTEM)), 1e-12);
        free(p.at), free(a.at), kw_solver_free(solvers[0]), kw_solver_free(solvers[1]), kw_problem_free(problem);
    }
}

POINTWISE(field_value, OK(kw_field_evaluate(context, KW_QUANTITY_VALUE, 1, x, v)))

/* The papers find the transfer by collocation, or by projection with the mass matrix. */
static void the_other_ways_to_the_transfer(int degree) {
    double breaks[9], coarse_values[16], fine_values[16], projected[16];
    kw_space *fine, *coarse;
    kw_matrix *p;
    kw_field *fields[3];
    for (int i = 0; i < 9; i++) breaks[i] = i + 0.7 * uniform();
    OK(kw_space_tensor(1, &degree, (size_t[]){9}, breaks, NULL, &fine));
    OK(kw_space_coarsened(fine, &coarse));
    OK(kw_space_prolongation(fine, 0, &p));
    for (int i = 0; i < 16; i++) coarse_values[i] = uniform();
    OK(kw_matrix_multiply(p, 0, coarse_values, fine_values));
    OK(kw_field_new(coarse, 4 + degree, coarse_values, fields));
    OK(kw_field_new(fine, 8 + degree, fine_values, fields + 1));
    AT_MOST(distance(fields[1], KW_QUANTITY_VALUE, field_value, fields[0]), 1e-12);

    kw_problem *projection = problem_with(field_value, fields[0]);
    set_number(projection, KW_TERM_DIFFUSION, 0), set_number(projection, KW_TERM_REACTION, 1);
    OK(kw_problem_set_boundary_constant(projection, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, NULL));
    kw_solver *solver = solver_with(fine, DEFAULTS);
    OK(kw_solver_solve(solver, projection, fields + 2));
    OK(kw_field_coefficients(fields[2], projected, 16));
    for (int i = 0; i < 8 + degree; i++) NEAR(projected[i], fine_values[i], 1e-12);
    for (int k = 0; k < 3; k++) kw_field_free(fields[k]);
    kw_solver_free(solver), kw_problem_free(projection), kw_matrix_free(p), kw_space_free(coarse);
}

static void gauss_seidel_on_the_square(int most_levels) {
    double waves[] = {2, 2};
    kw_problem *problem = problem_with(sine_source, waves);
    for (int levels = 4; levels <= most_levels; levels++)
        for (int p = 1; p <= 3; p++) {
            const double *settings = SETTINGS(CYCLING(levels, 2, 1, KW_SMOOTHER_GAUSS_SEIDEL, 1e-10));
            struct outcome converged = run(cube(2, p, 1 << levels), problem, settings, sine_solution, waves);
            AT_MOST(converged.iterations, ((int[]){12, 10, 28})[p - 1]);
            kw_solver *solver = solver_with(cube(2, p, 1 << levels), settings);
            kw_field *field;
            OK(kw_solver_set(solver, KW_SETTING_MAX_ITERATIONS, 3));
            EXPECT(kw_solver_solve(solver, problem, &field) == KW_ERROR_NO_CONVERGENCE);
            OK(kw_solver_last_iterate(solver, &field));
            RELATIVE(distance(field, KW_QUANTITY_VALUE, sine_solution, waves), converged.error, 0.1);
            kw_field_free(field), kw_solver_free(solver);
        }
    kw_problem_free(problem);
}

static void rings_on_the_disc(int most_levels) {
    struct mode modes[] = MODES;
    for (int k = 0; k < 2; k++) {
        kw_problem *problem = problem_with(mode_source, modes + k);
        for (int levels = 3; levels <= most_levels; levels++)
            for (int p = 1; p <= 3; p++) {
                size_t cells = 2 << levels;
                double rings = run(disc(2, p, cells), problem, SETTINGS(CYCLING(levels, 2, 1, KW_SMOOTHER_RINGS, 1e-8)), NULL, NULL).iterations;
                double points = run(disc(2, p, cells), problem, SETTINGS(CYCLING(levels, 2, 1, KW_SMOOTHER_GAUSS_SEIDEL, 1e-8)), NULL, NULL).iterations;
                AT_MOST(rings, p == 1 ? 45 : 22);
                AT_MOST(points, 1.1 * 79), AT_MOST(rings, points);
            }
        kw_problem_free(problem);
    }
}

/* The rules for plain and for smoothed counts. */
static void matches(double cycles, double printed) { NEAR(cycles, printed, fmax(1, 0.1 * printed)); }
static void keeps_up(double cycles, double printed) { AT_MOST(cycles, 1.5 * printed + 2); }

POINTWISE(two_waves, *v = sin(3 * PI * *x) + sin(400 * PI * *x))
POINTWISE(two_waves_source, *v = pow(3 * PI, 2) * sin(3 * PI * *x) + pow(400 * PI, 2) * sin(400 * PI * *x))

static void post_smoothing_on_a_line(int highest) {
    const double plain[] = {5, 6, 11, 21, 41, 83, 174, 396}, jacobi[] = {3, 3, 4, 6, 9, 16, 34, 59}, ssor[] = {3, 3, 3, 3, 3, 4, 5, 9};
    kw_problem *problem = problem_with(two_waves_source, NULL);
#define LINE(...) run(cube(1, p, 2048), problem, SETTINGS(CYCLING(7, 2, 2, KW_SMOOTHER_GAUSS_SEIDEL, 1e-12), __VA_ARGS__), NULL, NULL).iterations
    for (int p = 3; p <= highest; p++) {
        matches(LINE(KW_SETTING_POST_STEPS, 0), plain[p - 3]);
        keeps_up(LINE(TOEPLITZ(6, KW_POST_TOEPLITZ_JACOBI)), jacobi[p - 3]);
        keeps_up(LINE(TOEPLITZ(8, KW_POST_TOEPLITZ_SSOR)), ssor[p - 3]);
        AT_MOST(LINE(KW_SETTING_POST_PRECONDITIONER, KW_POST_MASS), 6);
        if (p != 3 && p != 6) continue;
        kw_solver *solver = solver_with(cube(1, p, 2048), DEFAULTS);
        kw_field *field;
        double error;
        OK(kw_solver_solve(solver, problem, &field));
        OK(kw_field_distance(field, KW_QUANTITY_VALUE, p + 1, two_waves, NULL, &error));
        RELATIVE(error, p == 3 ? 1.049e-4 : 1.268e-7, 0.02);
        kw_field_free(field), kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

static void post_smoothing_on_the_square(int highest) {
    const double plain[] = {9, 28, 106, 298}, cg[] = {3, 4, 10, 35}, gmres[] = {2, 2, 3, 8}, jacobi[] = {3, 8, 27};
    double waves[] = {3, 40};
    kw_problem *problem = problem_with(sine_source, waves);
#define SQUARE(levels, ...) \
    run(cube(2, p, 2 << levels), problem, SETTINGS(CYCLING(levels, 4, 4, KW_SMOOTHER_GAUSS_SEIDEL, 1e-12), __VA_ARGS__), NULL, NULL).iterations
    for (int p = 3; p <= highest; p++) {
        matches(SQUARE(7, KW_SETTING_POST_STEPS, 0), plain[p - 3]);
        keeps_up(SQUARE(7, TOEPLITZ(8, KW_POST_TOEPLITZ_SSOR)), cg[p - 3]);
        keeps_up(SQUARE(7, TOEPLITZ(30, KW_POST_TOEPLITZ_SSOR), KW_SETTING_POST_METHOD, KW_METHOD_GMRES), gmres[p - 3]);
        if (p <= 5) keeps_up(SQUARE(7, TOEPLITZ(8, KW_POST_TOEPLITZ_JACOBI)), jacobi[p - 3]);
        if (p <= 5) matches(SQUARE(7, KW_SETTING_POST_PRECONDITIONER, KW_POST_MASS), 3);
    }
    waves[1] = 10;
    for (int p = 6; p <= 10; p += 2) AT_MOST(SQUARE(5, KW_SETTING_POST_PRECONDITIONER, KW_POST_MASS), 10);
    kw_problem_free(problem);
}

POINTWISE(step_source, *v = 1 + 3 * x[0] + (x[0] > 0.3))
POINTWISE(smooth_diffusion, *v = 1 + 9 * x[0] * x[0] * x[1] * x[1])
POINTWISE(jumping_diffusion, *v = x[0] > 0.37 && x[1] > 0.5 ? 1000 : 1)

/* The count stays small whatever the degree, the number of cells, their shape and their grading. */
static void the_defaults_need_no_tuning(int is_small) {
    kw_problem *problem = problem_with(step_source, NULL), *varying = problem_with(step_source, NULL);
    for (int p = is_small ? 2 : 1; p <= (is_small ? 2 : 10); p++) {
        double breaks[2 * 41];
        kw_space *graded, *thin;
        for (int i = 0; i < 82; i++) breaks[i] = pow(i % 41 / 40.0, 3);
        OK(kw_space_tensor(2, (int[]){p, p}, (size_t[]){41, 41}, breaks, NULL, &graded));
        OK(kw_space_box(2, p, (size_t[]){53, 23}, NULL, (double[]){1, 0.01}, NULL, &thin));
        kw_space *spaces[] = {cube(2, p, 37), graded, thin, disc(2, p, 33), cube(3, p, 9), disc(3, p, 8)};
        for (size_t k = 0; k < COUNT(spaces); k++) AT_MOST(run(spaces[k], problem, DEFAULTS, NULL, NULL).iterations, 25);
        OK(kw_problem_set_function(varying, KW_TERM_DIFFUSION, 1, smooth_diffusion, NULL));
        AT_MOST(run(cube(2, p, 37), varying, DEFAULTS, NULL, NULL).iterations, 25);
        AT_MOST(run(disc(2, p, 25), varying, DEFAULTS, NULL, NULL).iterations, 25);
        OK(kw_problem_set_function(varying, KW_TERM_DIFFUSION, 1, jumping_diffusion, NULL));
        AT_MOST(run(cube(2, p, 24), varying, DEFAULTS, NULL, NULL).iterations, p <= 3 ? 25 : 100);
    }
    kw_problem_free(problem), kw_problem_free(varying);
}

static double norm_of(kw_space *space, const kw_problem *problem, const double *settings, double *iterations) {
    kw_solver *solver = solver_with(space, settings);
    kw_field *field;
    OK(kw_solver_solve(solver, problem, &field));
    double norm = distance(field, KW_QUANTITY_VALUE, NULL, NULL);
    *iterations = reported(solver, KW_REPORT_ITERATIONS);
    kw_field_free(field), kw_solver_free(solver);
    return norm;
}

static void every_method_finds_the_same(void) {
    const double *methods[] = {
        SETTINGS(KW_SETTING_CYCLE, KW_CYCLE_W),
        SETTINGS(KW_SETTING_METHOD, KW_METHOD_STATIONARY),
        SETTINGS(KW_SETTING_METHOD, KW_METHOD_GMRES, KW_SETTING_RESTART, 3),
        SETTINGS(KW_SETTING_SMOOTHER, KW_SMOOTHER_JACOBI),
        SETTINGS(KW_SETTING_SMOOTHER, KW_SMOOTHER_JACOBI, KW_SETTING_RELAXATION, 0.5),
        SETTINGS(KW_SETTING_SMOOTHER, KW_SMOOTHER_GAUSS_SEIDEL, KW_SETTING_CYCLE, KW_CYCLE_W),
        SETTINGS(KW_SETTING_SMOOTHER, KW_SMOOTHER_RINGS, KW_SETTING_POST_STEPS, 3),
        SETTINGS(KW_SETTING_SWEEPS_BEFORE, 0, KW_SETTING_SWEEPS_AFTER, 6),
        SETTINGS(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_LAPLACE_MULTIGRID),
        SETTINGS(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_JACOBI),
        SETTINGS(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_SSOR),
        SETTINGS(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_NONE),
    };
    kw_problem *problem = problem_with(step_source, NULL);
    double count, counts[2];
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, smooth_diffusion, NULL));
    for (int round = 0; round < 2; round++) {
        kw_space *(*make)(size_t, int, size_t) = round ? disc : cube;
        double direct = norm_of(make(2, 2, 20), problem, SETTINGS(KW_SETTING_METHOD, KW_METHOD_DIRECT), &count);
        for (size_t k = 0; k < COUNT(methods); k++) RELATIVE(norm_of(make(2, 2, 20), problem, methods[k], &count), direct, 1e-8);
    }
    /* CG's bound for a contrast of 10, with a tenth more for the cycle, is 39 steps on any grid. */
    for (int k = 0; k < 2; k++) norm_of(cube(2, 2, 20 << k), problem, methods[8], counts + k), AT_MOST(counts[k], 39);
    kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    the_printed_transfers();
    the_galerkin_product();
    for (int degree = 1; degree <= 5; degree++) the_other_ways_to_the_transfer(degree);
    gauss_seidel_on_the_square(is_small ? 4 : 7);
    rings_on_the_disc(is_small ? 2 : 5);
    post_smoothing_on_a_line(is_small ? 2 : 10);
    if (!is_small) post_smoothing_on_the_square(is_full_run() ? 6 : 5);
    the_defaults_need_no_tuning(is_small);
    every_method_finds_the_same();
    return 0;
}
