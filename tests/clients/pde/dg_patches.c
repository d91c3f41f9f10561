/* Adaptive B-splines on mapped patches, with Randrianarivony's solutions on a quarter of an annulus. The figures come
 * from an independent implementation. */
#include "discontinuous.h"

/* The context, unless null, is the quadrant. In three dimensions the sector is extruded. */
POINTWISE(sector, double r = 0.5 + x[0], angle = PI / 2 * ((context ? *(const int *)context : 1) + x[1]),
          *j = v + dimension;
          v[0] = r * cos(angle), v[1] = r * sin(angle), j[0] = cos(angle), j[1] = -PI / 2 * v[1],
          j[dimension] = sin(angle), j[dimension + 1] = PI / 2 * v[0];
          if (dimension == 3) v[2] = x[2], j[8] = 1)

/* A solution: its value, its gradient and minus its Laplacian. */
typedef void solution(const double *x, double u[4]);
static void smooth(const double *x, double u[4]) {
    u[0] = sin(PI * x[0]), u[1] = PI * cos(PI * x[0]), u[2] = 0, u[3] = PI * PI * u[0];
}
static void peak(const double *x, double u[4]) {
    double a = x[0] + 0.35, b = x[1] - 0.75, s = (a * a + b * b) / 1e-4;
    u[0] = s < 300 ? exp(-s) : 0, u[1] = -2e4 * a * u[0], u[2] = -2e4 * b * u[0], u[3] = 4e4 * (1 - s) * u[0];
}
static void layer(const double *x, double u[4]) {
    double a = x[0] + 0.5, s = a * a / 1e-3;
    u[0] = s < 300 ? exp(-s) : 0, u[1] = -2e3 * a * u[0], u[2] = 0, u[3] = 2e3 * (1 - 2 * s) * u[0];
}
static void quadratic(const double *x, double u[4]) {
    u[0] = x[0] * (x[0] + x[1]), u[1] = 2 * x[0] + x[1], u[2] = x[0], u[3] = -2;
}

#define SOLUTION \
    double u[4]; \
    (*(solution **)context)(x, u)
POINTWISE(exact, SOLUTION; v[0] = u[0])
POINTWISE(exact_slope, SOLUTION; v[0] = u[1], v[1] = u[2])
POINTWISE(source, SOLUTION; v[0] = u[3])

static kw_space *finished(kw_patches *patches) {
    kw_space *space;
    OK(kw_space_patches(patches, &space));
    kw_patches_free(patches);
    return space;
}

static kw_patches *started(size_t d, int resolution) {
    kw_patches *patches;
    OK(kw_patches_new(d, &patches));
    if (resolution) OK(kw_patches_set_resolution(patches, (size_t)resolution));
    return patches;
}

static void tile(kw_patches *patches, int degree, size_t cells) {
    OK(kw_patches_add_grid(patches, degree, (size_t[]){cells, cells, cells}, (size_t[]){2, 2, 2}));
}

static kw_space *quarter(size_t d, size_t cells, int resolution) {
    kw_patches *patches = started(d, resolution);
    OK(kw_patches_add_map(patches, sector, NULL));
    tile(patches, 2, cells);
    return finished(patches);
}

static double total(kw_solver *solver, const kw_problem *problem, const kw_field *field, int kind) {
    double values[576], sum = 0;
    size_t count;
    OK(kw_solver_indicators(solver, problem, field, kind, values, COUNT(values), &count));
    while (count--) sum += values[count] * values[count];
    return sqrt(sum);
}

/* The L2 and gradient errors, and in two dimensions the sum of the paper's indicator. */
static void uniform_errors(kw_space *space, solution *u, double errors[3]) {
    size_t d = kw_space_dimension(space);
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, source, exact, &u);
    kw_solver *solver = solver_of(space);
    if (d == 3)
        set(solver, KW_SETTING_METHOD, KW_METHOD_CG), set(solver, KW_SETTING_TOLERANCE, 1e-8),
            set(solver, KW_SETTING_MAX_ITERATIONS, 5000);
    kw_field *field = solved(solver, problem);
    errors[0] = distance(field, KW_QUANTITY_VALUE, exact, &u),
    errors[1] = distance(field, KW_QUANTITY_GRADIENT, exact_slope, &u);
    errors[2] = d == 2 ? total(solver, problem, field, KW_INDICATOR_INTERIOR) : 0;
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

static void uniform_cells(void) {
    const double expected[2][2] = {{4.960e-5, 4.203e-3}, {6.157e-6, 1.041e-3}}, ratios[] = {50, 28, 14, 7};
    double errors[3], fine[3];
    for (int i = 0; i < 4; i++) {
        uniform_errors(quarter(2, 3u << i, 1), smooth, errors);
        NEAR(errors[2] / errors[1], ratios[i], 0.5 + 0.02 * ratios[i]);
        for (int norm = 0; norm < 2 && i >= 2; norm++) RELATIVE(errors[norm], expected[i - 2][norm], 0.02);
    }
    uniform_errors(quarter(2, 24, 0), peak, errors), NEAR(errors[1], 1.1, 0.05);
    uniform_errors(quarter(2, 24, 0), layer, errors), RELATIVE(errors[1], 1.15, 0.02);
    for (int i = 0; i < 2; i++) {
        kw_patches *patches = started(3, 1);
        OK(kw_patches_add_map(patches, sector, NULL));
        OK(kw_patches_add_grid(patches, 2, (size_t[]){6u << i, 6u << i, 1u << i}, (size_t[]){2, 2, 2}));
        uniform_errors(finished(patches), smooth, i ? fine : errors);
    }
    for (int norm = 0; norm < 2; norm++) NEAR(log2(errors[norm] / fine[norm]), 3 - norm, 0.15);
}

static size_t cell_count(const kw_field *field) {
    kw_space *space;
    size_t count;
    OK(kw_field_patch_space(field, &space));
    EXPECT(kw_space_patch_cells(space, NULL, NULL, 0, &count) == KW_ERROR_CAPACITY);
    kw_space_free(space);
    return count;
}

static void adapts(solution *u, int indicator, double limit) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, source, exact, &u);
    kw_solver *solver = solver_of(quarter(2, 3, 0));
    double cells[100], estimates[100], steps[100], work[2] = {0};
    size_t rounds;
    set(solver, KW_SETTING_INDICATOR, indicator);
    for (int is_cascading = 0; is_cascading < 2 && indicator == KW_INDICATOR_RESIDUAL; is_cascading++) {
        set(solver, KW_SETTING_MAX_CELLS, 40), set(solver, KW_SETTING_CASCADING, is_cascading);
        kw_field_free(solved(solver, problem));
        OK(kw_solver_report_series(solver, KW_REPORT_ITERATIONS, steps, COUNT(steps), &rounds));
        while (rounds--) work[is_cascading] += steps[rounds];
    }
    EXPECT(indicator != KW_INDICATOR_RESIDUAL || work[1] < work[0]);
    set(solver, KW_SETTING_MAX_CELLS, 250);
    kw_field *field = solved(solver, problem);
    OK(kw_solver_report_series(solver, KW_REPORT_CELLS, cells, COUNT(cells), &rounds));
    OK(kw_solver_report_series(solver, KW_REPORT_ESTIMATE, estimates, COUNT(estimates), NULL));
    double error = distance(field, KW_QUANTITY_GRADIENT, exact_slope, &u);
    EXPECT(cells[0] == 9 && cells[rounds - 1] <= 250 && cells[rounds - 1] == (double)cell_count(field));
    AT_MOST(error, limit), NEAR(estimates[rounds - 1] / error, 6, 4);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

/* The loop by hand, which shows the error in every round. */
static void estimate_follows_the_error(solution *u) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, source, exact, &u);
    kw_space *space = quarter(2, 3, 0), *next;
    for (size_t count = 9; count <= 250;) {
        kw_solver *solver;
        double values[250], sum = 0;
        int marks[250] = {0};
        OK(kw_solver_new(space, &solver));
        kw_field *field = solved(solver, problem);
        OK(kw_solver_indicators(solver, problem, field, KW_INDICATOR_RESIDUAL, values, count, NULL));
        for (size_t i = 0; i < count; i++) sum += values[i] * values[i];
        if (count > 40) NEAR(sqrt(sum) / distance(field, KW_QUANTITY_GRADIENT, exact_slope, &u), 6, 4);
        size_t marked = 0;
        for (double left = sum / 2; left > 0; marked++) {
            size_t worst = 0;
            for (size_t i = 0; i < count; i++) worst = values[i] > values[worst] ? i : worst;
            left -= values[worst] * values[worst], values[worst] = 0, marks[worst] = 1;
        }
        OK(kw_space_bisect(space, count, marks, &next));
        kw_field_free(field), kw_solver_free(solver), kw_space_free(space), space = next, count += marked;
    }
    kw_space_free(space), kw_problem_free(problem);
}

/* Two cells with uneven and repeated knots, and different degrees. */
static kw_space *uneven(size_t d, int degree) {
    kw_patches *patches = started(d, 1);
    OK(kw_patches_add_map(patches, sector, NULL));
    OK(kw_patches_add_cell(patches, degree, (size_t[]){4, 5, 2},
                           (double[]){0, 0.1, 0.3, 0.4, 0, 0.35, 0.35, 0.8, 1, 0, 1}));
    OK(kw_patches_add_cell(patches, degree + 1, (size_t[]){2, 3, 3}, (double[]){0.4, 1, 0, 0.5, 1, 0, 0.3, 1}));
    return finished(patches);
}

static void splines_survive(size_t d, int degree) {
    kw_space *space = uneven(d, degree), *fine;
    kw_field *field = random_field(space, (size_t)-1), *again, *moved;
    size_t count = kw_space_coefficient_count(space);
    double *given = reals(count), *found = reals(count);
    OK(kw_field_approximate(space, 1, values_of, field, &again));
    OK(kw_field_coefficients(field, given, count)), OK(kw_field_coefficients(again, found, count));
    for (size_t i = 0; i < count; i++) NEAR(found[i], given[i], 1e-10);
    for (size_t cells = 2; cells <= 4; cells += 2) {
        OK(kw_space_bisect(space, cells, (int[]){1, 1, 1, 0}, &fine));
        OK(kw_field_transfer(field, fine, &moved));
        AT_MOST(distance(moved, KW_QUANTITY_VALUE, values_of, field), 1e-12);
        kw_field_free(moved), kw_space_free(space), space = fine;
    }
    OK(kw_field_write_vtk(field, "patches.vtu", "u", 2));
    EXPECT(remove("patches.vtu") == 0);
    free(given), free(found), kw_field_free(field), kw_field_free(again), kw_space_free(space);
}

/* The affine map whose origin and matrix the context holds. */
POINTWISE(affine, const double *m = context; memcpy(v, m, width * sizeof *v);
          for (size_t n = 0; n < dimension * dimension; n++) v[n / dimension] += m[dimension + n] * x[n % dimension])

/* The quasi-interpolant stays accurate where a functional on one span would not. */
static void highest_degree(void) {
    kw_patches *patches = started(2, 1);
    double map[] = {0, 0, 1, 0, 0, 1};
    solution *u = quadratic;
    kw_field *field;
    OK(kw_patches_add_map(patches, affine, map));
    OK(kw_patches_add_grid(patches, 10, (size_t[]){1, 1}, (size_t[]){4, 13}));
    kw_space *space = finished(patches);
    OK(kw_field_approximate(space, 1, exact, &u, &field));
    AT_MOST(distance(field, KW_QUANTITY_VALUE, exact, &u), 1e-10);
    kw_field_free(field), kw_space_free(space);
}

/* Patches whose axes run every way, and whose cells do not match. */
static void seams(size_t d) {
    double plane[3][6] = {{0, 0, 1, 0, 0, 1}, {2, 1, 0, -1, -1, 0}, {1, 1, -1, 0.5, 0, 1}};
    double solid[3][12] = {{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1},
                           {2, 1, 0, 0, -1, 0, 0, 0, -1, 1, 0, 0},
                           {1, 1, 1, 0, 0, -1, 1, 0, 0, 0, -1, 0}};
    kw_patches *patches = started(d, 1);
    solution *u = quadratic;
    for (size_t patch = 0; patch < 3; patch++) {
        OK(kw_patches_add_map(patches, affine, d == 2 ? plane[patch] : solid[patch]));
        OK(kw_patches_add_grid(patches, 2 + (patch == 1), (size_t[]){1 + patch, 2, 1}, (size_t[]){1, 1 + patch, 2}));
    }
    kw_solver *solver = solver_of(finished(patches));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, source, exact, &u);
    kw_field *field = solved(solver, problem);
    AT_MOST(distance(field, KW_QUANTITY_VALUE, exact, &u), 1e-11),
        AT_MOST(total(solver, problem, field, KW_INDICATOR_RESIDUAL), 1e-9);
    BOUNDARY(problem, 1, KW_BOUNDARY_NEUMANN, 0);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "no boundary with the tag 1");
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

POINTWISE(logarithm, v[0] = log(2 * hypot(x[0], x[1])) / log(3))

/* A whole annulus, from four NURBS patches or four mapped ones. */
static void annulus(int is_rational) {
    static int quadrants[] = {0, 1, 2, 3};
    kw_patches *patches = started(2, 1);
    for (int q = 0; q < 4; q++) {
        double net[3][2][3], c = (int[]){1, 0, -1, 0}[q], s = (int[]){0, 1, 0, -1}[q];
        kw_spline *map;
        for (int n = 0; n < 6; n++) {
            double weight = n / 2 == 1 ? sqrt(0.5) : 1, x = (n < 4) * (0.5 + n % 2) * weight,
                   y = (n > 1) * (0.5 + n % 2) * weight, *p = net[n / 2][n % 2];
            p[0] = c * x - s * y, p[1] = s * x + c * y, p[2] = weight;
        }
        OK(kw_spline_new(2, (int[]){1, 2}, (size_t[]){4, 6}, (double[]){2, 2, 5, 5, 0, 0, 0, 1, 1, 1}, NULL, 3,
                         18, net[0][0], KW_LAYOUT_FORTRAN, &map));
        OK(is_rational ? kw_patches_add_spline(patches, map) : kw_patches_add_map(patches, sector, quadrants + q));
        tile(patches, 3, 2 + (size_t)q % 2), kw_spline_free(map);
    }
    kw_solver *solver = solver_of(finished(patches));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL);
    kw_field *field;
    for (int q = 0; q < 4; q++) BOUNDARY(problem, 4 * q + 1, KW_BOUNDARY_DIRICHLET, 1);
    set(solver, KW_SETTING_TARGET_ESTIMATE, 5e-3), set(solver, KW_SETTING_MAX_CELLS, 26);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_WARNING_CELL_LIMIT, "limit");
    kw_field_free(field), set(solver, KW_SETTING_MAX_CELLS, 200), field = solved(solver, problem);
    AT_MOST(reported(solver, KW_REPORT_ESTIMATE), 5e-3),
        AT_MOST(distance(field, KW_QUANTITY_VALUE, logarithm, NULL), 1e-4);
    NEAR(value_at(field, 0.6, -0.8), log(2) / log(3), 1e-4), NEAR(value_at(field, -1.5, 0), 1, 1e-4);
    REFUSED(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){0.3, 0.39}, &(double){0}), KW_ERROR_OUTSIDE,
            "outside");
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

POINTWISE(tube, double r = 0.5 + x[0], c = cos(2 * PI * x[1]), s = sin(2 * PI * x[1]);
          v[0] = r * c, v[1] = r * s, v[2] = x[2], v[3] = c, v[4] = -2 * PI * r * s, v[6] = s, v[7] = 2 * PI * r * c,
          v[11] = 1)

/* One patch that closes on itself, and refines itself in three dimensions. */
static void closed_tube(void) {
    kw_patches *patches = started(3, 1);
    OK(kw_patches_add_map(patches, tube, NULL)), tile(patches, 2, 1);
    kw_solver *solver = solver_of(finished(patches));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, logarithm, NULL);
    kw_field *first = solved(solver, problem);
    set(solver, KW_SETTING_MAX_CELLS, 24);
    kw_field *last = solved(solver, problem);
    AT_MOST(distance(last, KW_QUANTITY_VALUE, logarithm, NULL),
            0.25 * distance(first, KW_QUANTITY_VALUE, logarithm, NULL));
    BOUNDARY(problem, 2, KW_BOUNDARY_NEUMANN, 0);
    REFUSED(kw_solver_solve(solver, problem, &last), KW_ERROR_ARGUMENT, "no boundary with the tag 2");
    kw_field_free(first), kw_field_free(last), kw_solver_free(solver), kw_problem_free(problem);
}

POINTWISE(folded, v[0] = x[0] * (x[0] - 0.4), v[1] = x[1], v[2] = 2 * x[0] - 0.4, v[5] = 1)
POINTWISE(transposed, v[0] = x[0] + x[1] / 2, v[1] = x[1], v[2] = v[5] = 1, v[4] = 0.5)

static void refusals(void) {
    kw_patches *patches = started(2, 1);
    kw_space *space = NULL;
    REFUSED(kw_patches_add_grid(patches, 2, (size_t[]){1, 1}, (size_t[]){1, 1}), KW_ERROR_ARGUMENT, "no patch");
    OK(kw_patches_add_map(patches, affine, (double[]){0, 0, 1, 0, 0, 1}));
    REFUSED(kw_patches_add_grid(patches, 0, (size_t[]){1, 1}, (size_t[]){1, 1}), KW_ERROR_ARGUMENT, "degree = 0");
    REFUSED(kw_patches_add_cell(patches, 1, (size_t[]){2, 2}, (double[]){0, 1.5, 0, 1}), KW_ERROR_ARGUMENT, "0..1");
    OK(kw_patches_add_cell(patches, 1, (size_t[]){2, 2}, (double[]){0, 0.5, 0, 1}));
    REFUSED(kw_space_patches(patches, &space), KW_ERROR_MESH, "volume 0.5");
    OK(kw_patches_add_cell(patches, 1, (size_t[]){2, 2}, (double[]){0.25, 0.75, 0, 1}));
    REFUSED(kw_space_patches(patches, &space), KW_ERROR_MESH, "cell 1 overlaps cell 0");
    kw_patches_free(patches), patches = started(2, 1);
    double maps[2][6] = {{0, 0, 1, 0, 0, 1}, {1, 0, 1, 0, 0, 0.6}};
    for (int i = 0; i < 2; i++) OK(kw_patches_add_map(patches, affine, maps[i])), tile(patches, 1, 1);
    REFUSED(kw_space_patches(patches, &space), KW_ERROR_MESH, "side 1 of patch 0 touches patch 1");
    kw_patches_free(patches), patches = started(2, 1);
    OK(kw_patches_add_map(patches, folded, NULL)), tile(patches, 1, 2);
    REFUSED(kw_space_patches(patches, &space), KW_ERROR_MESH, "folds over");
    kw_patches_free(patches), patches = started(2, 1);
    OK(kw_patches_add_map(patches, transposed, NULL)), tile(patches, 1, 2);
    REFUSED(kw_space_patches(patches, &space), KW_ERROR_MESH, "derivatives of the map of patch 0");
    EXPECT(space == NULL);
    kw_patches_free(patches);
}

int main(int argc, char **argv) {
    refusals();
    seams(2);
    splines_survive(2, 1);
    if (is_small_run(argc, argv)) return 0;
    seams(3);
    splines_survive(2, 3), splines_survive(2, 5), splines_survive(3, 1), highest_degree();
    annulus(0), annulus(1), closed_tube();
    uniform_cells();
    adapts(peak, KW_INDICATOR_RESIDUAL, 2e-2), adapts(layer, KW_INDICATOR_RESIDUAL, 0.6),
        adapts(peak, KW_INDICATOR_INTERIOR, 2e-2), adapts(layer, KW_INDICATOR_INTERIOR, 0.6);
    estimate_follows_the_error(layer);
    estimate_follows_the_error(peak);
    return 0;
}
