/* curl curl u + tau u = f on the unit cube. The counts are those of El Akri, Jbilou, Ouhammadou and Ratnani. */
#include "tensor.h"

POINTWISE(position, memcpy(v, x, 3 * sizeof *v))
POINTWISE(swirl, for (int c = 0; c < 3; c++) v[c] = *(double *)context * sin(PI * x[(c + 1) % 3]) * sin(PI * x[(c + 2) % 3]))
POINTWISE(swirl_curl, for (int c = 0; c < 3; c++) v[c] = PI * sin(PI * x[c]) * (cos(PI * x[(c + 1) % 3]) - cos(PI * x[(c + 2) % 3])))

static kw_space *edges(int degree, size_t cells) {
    kw_space *scalar = cube(3, degree, cells), *space;
    OK(kw_space_curl(scalar, &space));
    kw_space_free(scalar);
    return space;
}

static kw_problem *maxwell(double tau, kw_coefficient source, void *context) {
    kw_problem *problem;
    OK(kw_problem_new(KW_EQUATION_CURL_CURL, &problem));
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 3, source, context));
    set_number(problem, KW_TERM_REACTION, tau);
    return problem;
}

static double iterations(int degree, size_t cells, double tau, int preconditioner) {
    kw_problem *problem = maxwell(tau, position, NULL);
    const double *settings = SETTINGS(KW_SETTING_TOLERANCE, 1e-6, KW_SETTING_MAX_ITERATIONS, 3000, KW_SETTING_PRECONDITIONER, preconditioner);
    double count = run(edges(degree, cells), problem, settings, NULL, NULL).iterations;
    kw_problem_free(problem);
    return count;
}

static void the_printed_counts(int sizes) {
    const double plain[2][4] = {{151, 328, 511, 879}, {520, 975, 1313, 1962}};
    const double auxiliary[5][4] = {{3, 4, 6, 6}, {2, 4, 5, 6}, {2, 3, 4, 6}, {3, 3, 4, 5}, {5, 5, 5, 5}};
    for (int k = 0; k < sizes; k++)
        for (int row = 0; row < 5; row++) {
            if (row < 2) RELATIVE(iterations(row + 1, 8 << k, 1e-4, KW_PRECONDITIONER_NONE), plain[row][k], 0.1);
            AT_MOST(iterations(row < 4 ? row + 1 : 10, 8 << k, 1e-4, KW_PRECONDITIONER_AUXILIARY), auxiliary[row][k] + 2);
        }
    for (int p = 5; p <= 9; p++) AT_MOST(iterations(p, sizes < 4 ? 8 : 32, 1e-4, KW_PRECONDITIONER_AUXILIARY), 5 + 2);
    for (int p = 1; p <= 8; p += p == 1 ? 2 : 5)
        for (double tau = 1e-4; tau < 2e5; tau *= 1e3) AT_MOST(iterations(p, sizes < 4 ? 8 : 64, tau, KW_PRECONDITIONER_AUXILIARY), 7 + 2);
}

static void figures_on_eight_cells(int p) {
    double one = 1, eigenvalue = 2 * PI * PI + 1, work;
    size_t unknowns;
    kw_problem *problem = maxwell(1, position, NULL);
    kw_solver *solver = solver_with(edges(p, 8), DEFAULTS);
    kw_field *field;
    OK(kw_solver_unknown_count(solver, problem, &unknowns));
    EXPECT(unknowns == ((size_t[]){1176, 1728, 2430})[p - 1]);
    OK(kw_solver_solve(solver, problem, &field));
    OK(kw_field_integrate(field, KW_QUANTITY_VALUE, 0, position, NULL, &work));
    RELATIVE(work, ((double[]){0.200103, 0.206887, 0.206946})[p - 1], 1e-5);
    kw_field_free(field);
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 3, swirl, &eigenvalue));
    OK(kw_solver_solve(solver, problem, &field));
    RELATIVE(distance(field, KW_QUANTITY_VALUE, swirl, &one), ((double[]){1.273e-2, 4.447e-4, 2.835e-5})[p - 1], 0.05);
    AT_MOST(distance(field, KW_QUANTITY_CURL, swirl_curl, NULL), 4 * pow(1.0 / 8, p));
    AT_MOST(iterations(p, 8, 1e-4, KW_PRECONDITIONER_ADDITIVE_AUXILIARY), 18);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

/* The curl of each gradient is exactly zero, so the operator multiplies it by tau times the mass. */
static void gradients_have_no_curl(int p, size_t cells) {
    kw_problem *problem = maxwell(3, NULL, NULL);
    kw_solver *solver = solver_with(edges(p, cells), DEFAULTS);
    kw_matrix *m[4];
    for (int k = 0; k < 4; k++) OK(kw_solver_matrix(solver, problem, KW_MATRIX_SYSTEM + k, m + k));
    size_t scalars = kw_matrix_column_count(m[2]), size = kw_matrix_row_count(m[2]), curls = kw_matrix_row_count(m[3]);
    double *unit = calloc(scalars + 3 * size + curls, sizeof *unit), *gradient = unit + scalars, *a = gradient + size, *b = a + size, *curl = b + size;
    for (size_t j = 0; j < scalars; unit[j++] = 0) {
        unit[j] = 1;
        OK(kw_matrix_multiply(m[2], 0, unit, gradient)), OK(kw_matrix_multiply(m[3], 0, gradient, curl));
        for (size_t i = 0; i < curls; i++) EXPECT(curl[i] == 0);
    }
    OK(kw_matrix_multiply(m[0], 0, gradient, a)), OK(kw_matrix_multiply(m[1], 0, gradient, b));
    for (size_t i = 0; i < size; i++) NEAR(a[i], 3 * b[i], 1e-11);
    for (int k = 0; k < 4; k++) kw_matrix_free(m[k]);
    free(unit), kw_solver_free(solver), kw_problem_free(problem);
}

static void refusals(void) {
    kw_space *square = cube(2, 2, 4), *space = NULL;
    REFUSED(kw_space_curl(square, &space), KW_ERROR_ARGUMENT, "three dimensions");
    kw_solver *solver = solver_with(edges(2, 3), DEFAULTS), *scalar = solver_with(square, DEFAULTS);
    kw_problem *problem = maxwell(0, position, NULL);
    kw_field *field = NULL;
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_SINGULAR, "singular");
    set_number(problem, KW_TERM_REACTION, -1);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "positive constant");
    set_number(problem, KW_TERM_REACTION, 1);
    REFUSED(kw_solver_solve(scalar, problem, &field), KW_ERROR_ARGUMENT, "no equation CurlCurl");
    OK(kw_solver_set(solver, KW_SETTING_METHOD, KW_METHOD_CG));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "additive");
    EXPECT(!field && !space);
    kw_solver_free(solver), kw_solver_free(scalar), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    for (int p = 1; p <= (is_small ? 1 : 3); p++) figures_on_eight_cells(p), gradients_have_no_curl(p, is_small ? 3 : 8);
    if (!is_small) the_printed_counts(is_full_run() ? 4 : 3);
    refusals();
    return 0;
}
