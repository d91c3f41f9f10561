/* The tables of Rivière's "Discontinuous Galerkin Methods for Solving Elliptic and Parabolic Equations". In one
 * dimension the figures are the book's; in two they come from an independent implementation with accurate quadrature.
 */
#include "discontinuous.h"

#define BELL exp(-x[0] * x[0])
POINTWISE(line, v[0] = (1 - x[0]) * BELL)
POINTWISE(line_jet, v[0] = (1 - x[0]) * BELL, v[1] = (2 * x[0] * x[0] - 2 * x[0] - 1) * BELL)
POINTWISE(line_source, v[0] = (((4 * x[0] - 4) * x[0] - 6) * x[0] + 2) * BELL)

static kw_space *intervals(size_t n, int degree) { return broken(cube(1, 0, 1, n, KW_CUT_NONE), degree); }

static double error_by(kw_solver *solver, const kw_problem *problem, kw_coefficient exact) {
    kw_field *field = solved_anyway(solver, problem);
    double error = distance(field, KW_QUANTITY_VALUE, exact, NULL);
    kw_field_free(field), kw_solver_free(solver);
    return error;
}

static void one_dimension(void) {
    /* By degree, then method, for 2, 8 and 32 cells. */
    const double expected[4][4][3] = {
        {{0}, {7.3161e-2, 4.9477e-3, 3.1061e-4}, {8.9892e-2, 3.5659e-3, 1.5613e-4}, {9.2456e-2, 6.5011e-3, 4.1755e-4}},
        {{2.0713e-2, 2.4210e-3, 1.6305e-4},
         {1.5754e-2, 1.3419e-3, 8.3121e-5},
         {1.6963e-2, 2.5109e-4, 3.5624e-6},
         {3.9401e-2, 1.6145e-3, 8.6547e-5}},
        {{1.2627e-3, 3.8391e-6, 1.3892e-8},
         {1.0881e-3, 3.3513e-6, 1.2170e-8},
         {4.4484e-4, 1.1225e-6, 3.7981e-9},
         {4.3616e-3, 1.3096e-5, 4.9047e-8}},
        {{1.1286e-4, 5.9422e-7, 2.3870e-9},
         {1.0604e-4, 5.2009e-7, 2.0550e-9},
         {3.7197e-5, 4.6745e-8, 4.7192e-11},
         {8.3173e-4, 2.2486e-6, 7.5627e-9}}};
    const int methods[] = {KW_DG_NIPG, KW_DG_NIPG, KW_DG_SIPG, KW_DG_IIPG};
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, line_source, line, NULL);
    kw_field *field = NULL;
    for (int k = 1; k <= 4; k++)
        for (int m = 0; m < 4; m++)
            for (int i = 0; i < 3; i++) {
                kw_solver *solver = method_on(intervals(2u << 2 * i, k), methods[m],
                                              m == 0            ? 0
                                              : m == 2 && k < 3 ? 2
                                                                : 1);
                if (k > 1 || m > 0) RELATIVE(error_by(solver, problem, line), expected[k - 1][m][i], 1e-3);
                else
                    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_SINGULAR, "singular"),
                        kw_solver_free(solver);
            }

    /* The book's energy norm weights the jumps by sigma h, and not by sigma / h. */
    kw_solver *solver = method_on(intervals(32, 1), KW_DG_NIPG, 1);
    double energy;
    field = solved(solver, problem);
    OK(kw_solver_energy_distance(solver, problem, field, line_jet, NULL, &energy));
    RELATIVE(energy, 1.3113e-2, 1e-3);
    CONSTANT(problem, KW_TERM_PENALTY, 1.0 / 32);
    OK(kw_solver_energy_distance(solver, problem, field, line_jet, NULL, &energy));
    RELATIVE(energy, 1.2498e-2, 1e-3);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

static void uneven_intervals(void) {
    enum { N = 256 };
    const double expected[2][3] = {{2.9266e-7, 6.4539e-7, 4.5206e-6}, {1.8525e-9, 1.7002e-7, 1.5482e-7}};
    double nodes[3 * N + 1];
    int cells[6 * N];
    for (int i = 0; i <= 3 * N; i++) nodes[i] = (i / 3 + (double[]){0, 1.0 / 7, 9.0 / 14}[i % 3]) / N;
    for (int i = 0; i < 6 * N; i++) cells[i] = (i + 1) / 2;
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, line_source, line, NULL);
    kw_mesh *mesh;
    OK(kw_mesh_new(1, COUNT(nodes), nodes, 2, 3 * N, cells, 0, &mesh));
    RELATIVE(error_by(method_on(broken(mesh, 1), KW_DG_NIPG, 1), problem, line), 1.3694e-6, 5e-3);
    CONSTANT(problem, KW_TERM_PENALTY, 3 * N);
    for (int k = 1; k <= 2; k++)
        for (int method = KW_DG_SIPG; method <= KW_DG_NIPG; method++) {
            OK(kw_mesh_new(1, COUNT(nodes), nodes, 2, 3 * N, cells, 0, &mesh));
            RELATIVE(error_by(method_on(broken(mesh, k), method, -1), problem, line),
                     expected[k - 1][method - KW_DG_SIPG], 5e-3);
        }
    kw_problem_free(problem);
}

/* Whether the solver's matrix is symmetric with positive pivots. */
static int is_definite(kw_solver *solver) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL);
    kw_matrix *matrix;
    size_t n;
    int is_positive = 1;
    OK(kw_solver_unknown_count(solver, problem, &n));
    OK(kw_solver_matrix(solver, problem, KW_MATRIX_SYSTEM, &matrix));
    double *a = reals(n * n), *unit = reals(n);
    for (size_t i = 0; i < n; i++) unit[i] = 1, OK(kw_matrix_multiply(matrix, 0, unit, a + n * i)), unit[i] = 0;
    for (size_t i = 0; i < n * n; i++) NEAR(a[i], a[i % n * n + i / n], 1e-10);
    for (size_t k = 0; k < n && is_positive; k++) {
        is_positive = a[k * n + k] > 0;
        for (size_t i = k + 1; i < n; i++)
            for (size_t j = k + 1; j < n; j++) a[i * n + j] -= a[i * n + k] / a[k * n + k] * a[k * n + j];
    }
    free(a), free(unit), kw_matrix_free(matrix), kw_solver_free(solver), kw_problem_free(problem);
    return is_positive;
}

static void thresholds(int is_small) {
    const double sharp[] = {1.3333, 4.4305, 9.4641, 16.4785};
    for (int k = 1; k <= 4; k++) {
        EXPECT(is_definite(method_on(intervals(16, k), KW_DG_SIPG, 1.001 * sharp[k - 1])));
        EXPECT(!is_definite(method_on(intervals(16, k), KW_DG_SIPG, 0.999 * sharp[k - 1])));
    }
    for (int kind = 0; kind < (is_small ? 3 : SHAPE_COUNT); kind++) {
        kw_mesh *mesh;
        EXPECT(is_definite(solver_of(awkward_space(kind, 1, &mesh))));
        kw_mesh_free(mesh);
    }
}

#define RIDGE exp(-x[0] - x[1] * x[1])
POINTWISE(ridge, v[0] = RIDGE)
POINTWISE(ridge_slope, v[0] = -RIDGE, v[1] = -2 * x[1] * RIDGE)
POINTWISE(ridge_source, v[0] = (1 - 4 * x[1] * x[1]) * RIDGE)

/* t (t - 1) exp(-t^2) and its derivatives. */
static double hump(double t, int order) {
    return exp(-t * t) * (order == 0   ? t * (t - 1)
                          : order == 1 ? ((2 - 2 * t) * t + 2) * t - 1
                                       : (((4 * t - 4) * t - 10) * t + 6) * t + 2);
}
POINTWISE(hill, v[0] = hump(x[0], 0) * hump(x[1], 0))
POINTWISE(hill_slope, v[0] = hump(x[0], 1) * hump(x[1], 0), v[1] = hump(x[0], 0) * hump(x[1], 1))
POINTWISE(hill_source, v[0] = -hump(x[0], 2) * hump(x[1], 0) - hump(x[0], 0) * hump(x[1], 2))

static void two_dimensions(void) {
    const struct {
        int method;
        double sigma, beta, errors[3][2];
    } rows[] = {{KW_DG_NIPG, 1, 1, {{8.485e-3, 8.910e-5}, {7.661e-5, 1.867e-6}, {5.413e-7, 3.318e-9}}},
                {KW_DG_NIPG, 0, 1, {{0}, {8.385e-5, 1.736e-6}, {6.062e-7, 3.903e-9}}},
                {KW_DG_SIPG, -1, 1, {{8.999e-3, 3.998e-5}, {7.314e-5, 1.992e-7}, {5.196e-7, 1.393e-9}}},
                {KW_DG_IIPG, -1, 1, {{8.989e-3, 3.257e-5}, {7.198e-5, 3.034e-7}, {5.165e-7, 1.404e-9}}},
                {KW_DG_NIPG, 1, 3, {{5.101e-3, 6.158e-5}, {9.830e-5, 4.120e-7}, {1.248e-6, 3.623e-9}}},
                {KW_DG_IIPG, -1, 3, {{5.111e-3, 6.208e-5}, {9.884e-5, 3.972e-7}, {1.253e-6, 3.643e-9}}}};
    for (size_t row = 0; row < COUNT(rows); row++)
        for (int k = 1 + (rows[row].sigma == 0); k <= 3; k++) {
            int is_hill = rows[row].beta == 3;
            kw_problem *problem =
                posed(KW_EQUATION_ELLIPTIC, is_hill ? hill_source : ridge_source, is_hill ? NULL : ridge, NULL);
            kw_solver *solver = method_on(broken(falling(32), k), rows[row].method,
                                          rows[row].sigma < 0 ? 3 * k * (k + 1) : rows[row].sigma);
            if (rows[row].sigma < 0) set(solver, KW_SETTING_BOUNDARY_PENALTY, 6 * k * (k + 1));
            set(solver, KW_SETTING_PENALTY_POWER, rows[row].beta);
            kw_field *field = solved(solver, problem);
            RELATIVE(distance(field, KW_QUANTITY_GRADIENT, is_hill ? hill_slope : ridge_slope, NULL),
                     rows[row].errors[k - 1][0], 5e-3);
            RELATIVE(distance(field, KW_QUANTITY_VALUE, is_hill ? hill : ridge, NULL), rows[row].errors[k - 1][1],
                     5e-3);
            kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
        }
}

/* The book's own figures are lower, since it measures the errors with Radon's rule of 7 points. */
static void as_printed(int k, int quantity, double printed) {
    kw_mesh *mesh = falling(32);
    struct layout m = layout_of(mesh);
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, ridge_source, ridge, NULL);
    kw_solver *solver = method_on(broken(mesh, k), KW_DG_SIPG, 3 * k * (k + 1));
    set(solver, KW_SETTING_BOUNDARY_PENALTY, 6 * k * (k + 1));
    kw_field *field = solved(solver, problem);
    double sum = 0;
    for (size_t n = 0; n < 7 * m.cell_count; n++) {
        double root = n % 7 < 3 ? sqrt(15) : -sqrt(15), a = n % 7 == 6 ? 1.0 / 3 : (6 + root) / 21, x[2] = {0}, v[2];
        for (size_t i = 0; i < 6; i++)
            x[i % 2] +=
                (i / 2 == n % 7 % 3 ? 1 - 2 * a : a) * m.vertices[2 * (size_t)m.cells[n / 7 * 3 + i / 2] + i % 2];
        OK(kw_field_evaluate(field, quantity, 1, x, v));
        double error = quantity == KW_QUANTITY_VALUE ? v[0] - RIDGE : hypot(v[0] + RIDGE, v[1] + 2 * x[1] * RIDGE);
        sum += (n % 7 == 6 ? 0.225 : (155 + root) / 1200) * error * error / (double)m.cell_count;
    }
    RELATIVE(sqrt(sum), printed, 5e-3);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem), free_layout(m);
}

static double checkered_value(const double *x) {
    const double a[] = {0.4472135955, -0.7453559925, -0.9441175905, -2.401702643},
                 b[] = {1, 7.0 / 3, 5.0 / 9, -13.0 / 27}, delta = 0.5354409456;
    double theta = fmod(atan2(x[1], x[0]) + 2 * PI, 2 * PI);
    int i = (int)(2 * theta / PI);
    return pow(hypot(x[0], x[1]), delta) * (a[i] * sin(delta * theta) + b[i] * cos(delta * theta));
}
POINTWISE(checkered, v[0] = checkered_value(x))
POINTWISE(checkerboard, v[0] = x[0] * x[1] > 0 ? 5 : 1)

static void singular(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, checkered, NULL);
    double errors[2];
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, checkerboard, NULL));
    for (int i = 0; i < 2; i++)
        errors[i] =
            error_by(method_on(broken(cube(2, -1, 1, 8u << i, KW_CUT_NONE), 3), KW_DG_NIPG, 0), problem, checkered);
    NEAR(log2(errors[0] / errors[1]), 1.1, 0.2);
    kw_problem_free(problem);
}

#define SINES                                                                      \
    double s[3], c[3];                                                             \
    for (int a = 0; a < 3; a++) s[a] = sin(PI * x[a]), c[a] = PI * cos(PI * x[a]); \
    (void)c
POINTWISE(sines, SINES; v[0] = s[0] * s[1] * s[2])
POINTWISE(sines_slope, SINES; v[0] = c[0] * s[1] * s[2], v[1] = s[0] * c[1] * s[2], v[2] = s[0] * s[1] * c[2])
POINTWISE(sines_source, SINES; v[0] = 3 * PI * PI * s[0] * s[1] * s[2])

static void three_dimensions(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, sines_source, NULL, NULL);
    for (int kind = 0; kind < 3; kind++)
        for (int k = 1; k <= 2; k++) {
            double errors[2][2];
            size_t sizes[2] = {k == 1 ? 10 : 6, k == 1 ? 12 : 8};
            for (int i = 0; i < 2; i++) {
                kw_mesh *mesh =
                    cube(3, 0, 1, sizes[i] << (kind == 1 && k == 1), kind == 0 ? KW_CUT_RISING : KW_CUT_NONE);
                kw_space *space;
                OK(kw_space_discontinuous(mesh, 1, &k,
                                          (int[]){kind == 2 ? KW_POLYNOMIALS_TENSOR : KW_POLYNOMIALS_TOTAL}, &space));
                kw_solver *solver = solver_of(space);
                set(solver, KW_SETTING_METHOD, KW_METHOD_CG), set(solver, KW_SETTING_TOLERANCE, 1e-7);
                kw_field *field = solved(solver, problem);
                errors[i][0] = distance(field, KW_QUANTITY_GRADIENT, sines_slope, NULL),
                errors[i][1] = distance(field, KW_QUANTITY_VALUE, sines, NULL);
                kw_field_free(field), kw_solver_free(solver), kw_mesh_free(mesh);
            }
            for (int norm = 0; norm < 2; norm++) {
                double order = log(errors[0][norm] / errors[1][norm]) / log((double)sizes[1] / (double)sizes[0]);
                /* A total degree on hexahedra is still shedding the error that its large penalty adds. */
                AT_MOST(k + norm - 0.3, order), EXPECT(kind == 1 || order < k + norm + 0.3);
            }
        }
    kw_problem_free(problem);
}

static void local_errors(size_t n, int k, int is_mixed, double errors[2]) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, ridge_source, ridge, NULL);
    kw_solver *solver = method_on(broken(falling(n), k), KW_DG_LDG, -1);
    if (is_mixed) set(solver, KW_SETTING_PENALTY_POWER, 0), set(solver, KW_SETTING_FLUX_PENALTY, 1);
    kw_field *field = solved(solver, problem);
    errors[0] = distance(field, KW_QUANTITY_VALUE, ridge, NULL),
    errors[1] = distance(field, KW_QUANTITY_MIXED_GRADIENT, ridge_slope, NULL);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

static void local(void) {
    const double expected[2][2] = {{1.420e-4, 7.367e-3}, {1.351e-6, 1.758e-4}};
    double coarse[2], fine[2];
    for (int is_mixed = 0; is_mixed < 2; is_mixed++)
        for (int k = 1 - is_mixed; k <= 2; k++) {
            local_errors(8, k, is_mixed, coarse), local_errors(16, k, is_mixed, fine);
            AT_MOST(k + 1 - 0.15, log2(coarse[0] / fine[0])),
                AT_MOST(k + 0.5 * is_mixed - 0.15, log2(coarse[1] / fine[1]));
            for (int i = 0; i < 2 && !is_mixed; i++) RELATIVE(fine[i], expected[k - 1][i], 0.01);
        }
}

/* The same bits from any number of threads. */
static void threads(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, ridge_source, ridge, NULL);
    double errors[2];
    OK(kw_problem_set_function(problem, KW_TERM_REACTION, 1, ridge, NULL));
    for (int i = 1; i >= 0; i--)
        OK(kw_set_threads(1 + 2 * i)), errors[i] = error_by(solver_of(broken(falling(24), 2)), problem, ridge);
    EXPECT(errors[0] == errors[1]);
    kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    one_dimension();
    thresholds(is_small);
    if (is_small) return 0;
    uneven_intervals();
    singular();
    local();
    threads();
    two_dimensions();
    three_dimensions();
    as_printed(2, KW_QUANTITY_VALUE, 1.5827e-7), as_printed(3, KW_QUANTITY_GRADIENT, 3.8845e-7),
        as_printed(3, KW_QUANTITY_VALUE, 1.4746e-9);
    return 0;
}
