/* Symbols against their tables, and the solvers for Kronecker sums against the expanded matrix. */
#include "tensor.h"

static double symbol(int kind, int degree, double theta) {
    double value;
    OK(kw_symbol_evaluate(kind, degree, 1, &theta, &value));
    return value;
}

static struct dense toeplitz(int kind, int degree, size_t size) {
    kw_matrix *matrix;
    OK(kw_symbol_toeplitz(kind, degree, size, &matrix));
    return dense_of(matrix);
}

static void the_tables_of_the_symbols(void) {
    const double diagonals[2][3][6] = {
        {{2. / 3, 1. / 6}, {11. / 20, 13. / 60, 1. / 120}, {151. / 315, 397. / 1680, 1. / 42, 1. / 5040}},
        {{2, -1}, {1, -1. / 3, -1. / 6}, {2. / 3, -1. / 8, -1. / 5, -1. / 120}}};
    for (int kind = 0; kind < 2; kind++)
        for (int p = 1; p <= 3; p++) {
            struct dense t = toeplitz(KW_SYMBOL_MASS + kind, p, 6);
            for (int i = 0; i < 36; i++) NEAR(t.at[i], diagonals[kind][p - 1][abs(i / 6 - i % 6)], 1e-13);
            free(t.at);
        }
    struct dense t = toeplitz(KW_SYMBOL_ADVECTION, 1, 3);
    for (int i = 0; i < 9; i++) NEAR(t.at[i], abs(i % 3 - i / 3) == 1 ? (i % 3 - i / 3) / 2.0 : 0, 1e-15);
    free(t.at);
    for (int p = 1; p <= 10; p++) {
        double theta = PI * uniform();
        NEAR(symbol(KW_SYMBOL_MASS, p, 0), 1, 1e-13);
        NEAR(symbol(KW_SYMBOL_STIFFNESS, p, theta), (2 - 2 * cos(theta)) * symbol(KW_SYMBOL_MASS, p - 1, theta), 1e-13);
        NEAR(symbol(KW_SYMBOL_ADVECTION, 1, theta), -sin(theta), 1e-15);
        AT_MOST(pow(4 / PI / PI, p + 1), symbol(KW_SYMBOL_MASS, p, PI));
    }
    double untouched = 7;
    REFUSED(kw_symbol_evaluate(KW_SYMBOL_STIFFNESS, 0, 1, &untouched, &untouched), KW_ERROR_ARGUMENT, "degree 0");
    REFUSED(kw_symbol_evaluate(9, 1, 1, &untouched, &untouched), KW_ERROR_ARGUMENT, "kind = 9");
    EXPECT(untouched == 7);
}

/* On a torus each wave is an eigenvector, and the symbol is its eigenvalue. */
static void symbols_are_the_spectra(size_t dimension) {
    const int degrees[] = {3, 2};
    const size_t cells[] = {9, dimension == 2 ? 7 : 1}, counts[] = {10, 8}, size = cells[0] * cells[1];
    const double matrix[] = {2, 0.5, 0.25, 1};
    double breaks[18];
    for (int i = 0; i < 18; i++) breaks[i] = i < 10 ? i / 9.0 : (i - 10) / 7.0;
    kw_space *space;
    OK(kw_space_tensor(dimension, degrees, counts, breaks, (int[]){1, 1}, &space));
    kw_solver *solver = solver_with(space, DEFAULTS);
    kw_problem *problem = problem_with(NULL, NULL);
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, dimension * dimension, matrix));
    set_number(problem, KW_TERM_REACTION, 3);
    struct dense a = matrix_of(solver, problem, KW_MATRIX_SYSTEM), m = matrix_of(solver, problem, KW_MATRIX_MASS);
    EXPECT(a.rows == size);
    for (size_t k = 0; k < size; k++) {
        double theta[] = {2 * PI * (k % 9) / 9, 2 * PI * (k / 9) / 7}, value, sum = 0, mass = 0;
        OK(kw_symbol_elliptic(dimension, degrees, cells, matrix, 3, 1, theta, &value));
        for (size_t j = 0; j < size; j++) {
            double wave = cos(theta[0] * (j % 9) + theta[1] * (j / 9));
            sum += a.at[j] * wave, mass += m.at[j] * wave;
        }
        NEAR(sum, value, 1e-13 * a.at[0]);
        if (dimension == 1) NEAR(9 * mass, symbol(KW_SYMBOL_MASS, 3, theta[0]), 1e-13);
        if (dimension == 1) NEAR((sum - 3 * mass) / 2 / 9, symbol(KW_SYMBOL_STIFFNESS, 3, theta[0]), 1e-13);
    }
    free(a.at), free(m.at), kw_solver_free(solver), kw_problem_free(problem);
}

/* The unknowns after one step from zero with a preconditioner alone. */
static double *one_step(kw_solver *solver, const kw_problem *problem, int preconditioner, const double *load, size_t size) {
    double *x = malloc(size * sizeof *x);
    kw_field *field = NULL;
    OK(kw_solver_set(solver, KW_SETTING_PRECONDITIONER, preconditioner));
    int code = kw_solver_solve_load(solver, problem, size, load, &field);
    EXPECT(code == KW_OK || code == KW_ERROR_NO_CONVERGENCE);
    kw_field_free(field);
    OK(kw_solver_last_iterate(solver, &field));
    OK(kw_solver_unknowns(solver, problem, field, x, size));
    kw_field_free(field);
    return x;
}

static double residual_of(struct dense a, const double *b, const double *x, size_t i) {
    double rest = b[i];
    for (size_t j = 0; j < a.rows; j++) rest -= a.at[i * a.rows + j] * x[j];
    return rest;
}

POINTWISE(two, *v = 2)

enum { SUM, STENCIL, PERIODIC, CURL };

static void against_the_expanded_matrix(int degree, int form) {
    double breaks[] = {0, 0.3, 1, 1.2, 0, 1, 1.5, 0, 0.2, 0.5, 0.6, 1};
    kw_space *space, *scalar;
    kw_problem *problem;
    OK(kw_space_tensor(3, (int[]){degree, degree, 1 + degree % 3}, (size_t[]){4, 3, 5}, breaks, form == PERIODIC ? (int[]){1, 1, 1} : NULL, &scalar));
    OK(form == CURL ? kw_space_curl(scalar, &space) : kw_space_clone(scalar, &space));
    OK(kw_problem_new(form == CURL ? KW_EQUATION_CURL_CURL : KW_EQUATION_ELLIPTIC, &problem));
    set_number(problem, KW_TERM_REACTION, 2);
    if (form == STENCIL) OK(kw_problem_set_function(problem, KW_TERM_REACTION, 1, two, NULL));
    kw_solver *solver = solver_with(space, SETTINGS(KW_SETTING_METHOD, KW_METHOD_STATIONARY, KW_SETTING_MAX_ITERATIONS, 1));
    struct dense a = matrix_of(solver, problem, KW_MATRIX_SYSTEM);
    double *b = malloc(a.rows * sizeof *b), *expected = calloc(a.rows, sizeof *expected);
    for (size_t i = 0; i < a.rows; i++) b[i] = uniform() - 0.5;
    for (size_t step = 0; step < 2 * a.rows; step++) {
        size_t i = step < a.rows ? step : 2 * a.rows - 1 - step;
        expected[i] += residual_of(a, b, expected, i) / a.at[i * a.rows + i];
    }
    double *swept = one_step(solver, problem, KW_PRECONDITIONER_SSOR, b, a.rows);
    AT_MOST(disagreement((struct dense){1, a.rows, expected}, (struct dense){1, a.rows, swept}), 1e-10);
    if (form != CURL) {
        double *x = one_step(solver, problem, KW_PRECONDITIONER_DIAGONALISATION, b, a.rows);
        for (size_t i = 0; i < a.rows; i++) NEAR(residual_of(a, b, x, i), 0, 1e-10);
        free(x);
    }
    free(a.at), free(b), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(scalar);
}

int main(void) {
    the_tables_of_the_symbols();
    symbols_are_the_spectra(1);
    symbols_are_the_spectra(2);
    for (int k = 0; k < 16; k++) against_the_expanded_matrix(1 + k / 4, k % 4);
    return 0;
}
