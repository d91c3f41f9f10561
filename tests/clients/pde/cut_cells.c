/* Shapes, the quadrature of cut cells, the extension, and what is refused. */
#include "web.h"

/* The integral of x^a y^b by the rule for the domain, or for the boundary with a tag. */
static double moment(const kw_space *space, int tag, size_t rule_points, int a, int b) {
    size_t count;
    REFUSED(kw_space_web_quadrature(space, tag, rule_points, NULL, NULL, 0, &count), KW_ERROR_CAPACITY, "room");
    double *points = reals(2 * count), *weights = reals(count), sum = 0, lost = 0;
    OK(kw_space_web_quadrature(space, tag, rule_points, points, weights, count, &count));
    for (size_t i = 0; i < count; i++) {
        EXPECT(weights[i] >= 0);
        double term = weights[i] * pow(points[2 * i], a) * pow(points[2 * i + 1], b) - lost, next = sum + term;
        lost = (next - sum) - term, sum = next;
    }
    free(points), free(weights);
    return sum;
}

static double area(const kw_space *space) { return moment(space, KW_ALL_BOUNDARIES, 6, 0, 0); }

static double perimeter(const kw_space *space, int tags) {
    double sum = 0;
    for (int tag = 0; tag < tags; tag++) sum += moment(space, tag, 7, 0, 0);
    return sum;
}

static void measures(kw_shape *domain, double width, int tags, double exact_area, double exact_perimeter) {
    kw_space *space = web(domain, 1, width, options_of(NULL, NULL, 0));
    RELATIVE(area(space), exact_area, 1e-11);
    RELATIVE(perimeter(space, tags), exact_perimeter, 1e-9);
    kw_space_free(space);
}

static void the_unit_disc(void) {
    for (int n = 1; n <= 3; n++) {
        kw_space *space = web(disc(0, 0, 1, 0), n, 0.125, NULL);
        EXPECT(counted(space, KW_WEB_INTERIOR_CELLS) == 164 && counted(space, KW_WEB_CUT_CELLS) == 60);
        EXPECT(counted(space, KW_WEB_RELEVANT_FUNCTIONS) == ((int[]){257, 292, 329})[n - 1]);
        EXPECT(counted(space, KW_WEB_INNER_FUNCTIONS) == ((int[]){193, 224, 257})[n - 1]);
        NEAR(moment(space, KW_ALL_BOUNDARIES, 3, 0, 0), PI, 1e-8);
        NEAR(moment(space, KW_ALL_BOUNDARIES, 4, 0, 0), PI, 4e-11);
        NEAR(area(space), PI, 1e-12);
        NEAR(moment(space, KW_ALL_BOUNDARIES, 6, 4, 2), PI / 64, 1e-12);
        NEAR(moment(space, 0, 6, 2, 0), PI, 1e-11);
        kw_space_free(space);
    }
}

static void polygons_with_holes(void) {
    for (double width = 0.3; width > 0.1; width /= 2)
        for (int i = 0; i < 2; i++) {
            kw_space *space = web(pierced(i ? NOTCHED : CONVEX), 3, width, NULL);
            NEAR(area(space), (i ? 70.25 : 98.5) - PI * (0.91 * 0.91 + 1.1 * 1.1), 1e-11);
            NEAR(moment(space, HOLES, 6, 0, 0), 2 * PI * (0.91 + 1.1), 1e-10);
            kw_space_free(space);
        }
}

/* Circles that touch grid lines and pass through the grid point (3, 4), and edges that run along and across the grid. */
static void grazing(int is_small) {
    const double gaps[] = {0, 1e-13, -1e-13, 1e-8, -1e-15, 1e-15, -4e-13, 4e-13, 1e-11, -1e-11, -1e-8, 1e-4, -1e-4};
    for (size_t i = 0; i < (is_small ? 2 : COUNT(gaps)); i++) {
        double gap = gaps[i], r = 5 + gap, hole = 1.5 + gap;
        measures(disc(0, 0, r, 0), 1, 1, PI * r * r, 2 * PI * r);
        measures(disc(0.5, 0, r, 0), 1, 1, PI * r * r, 2 * PI * r);
        measures(rectangle(-gap, 0, 3 + gap, 2 - gap), 0.5, 4, (3 + 2 * gap) * (2 - gap), 10 + 2 * gap);
        measures(polygon(4, (double[]){0, 0, 4, gap, 4, 3, -gap, 3}), 1, 4, 12 - gap / 2, 14 + gap * gap * 7 / 24);
        measures(polygon(4, (double[]){r, 0, 0, r, -r, 0, 0, -r}), 1, 4, 2 * r * r, 4 * sqrt(2) * r);
        measures(combined(rectangle(0, 0, 5, 5), KW_SHAPE_DIFFERENCE, disc(2.5, 2.5, hole, 4)), 1, 5, 25 - PI * hole * hole, 20 + 2 * PI * hole);
    }
}

POINTWISE(flower, {
    /* r < 1 + cos(3 phi) / 5. Second derivatives play no part in a domain. */
    double r = hypot(x[0], x[1]) + 1e-300, phi = atan2(x[1], x[0]), turn = -0.6 * sin(3 * phi) / r;
    v[0] = 1 + 0.2 * cos(3 * phi) - r, v[1] = -cos(phi) - turn * sin(phi), v[2] = -sin(phi) + turn * cos(phi);
    if (r < 0.1) v[1] = v[2] = 0;
    v[3] = v[4] = v[5] = 0;
})

static void awkward_domains(void) {
    /* A hole that no corner of a cell sees. */
    measures(combined(rectangle(0, 0, 2, 2), KW_SHAPE_DIFFERENCE, disc(0.4, 0.7, 0.01, 4)), 1, 5, 4 - PI * 1e-4, 8 + PI * 0.02);
    /* Arcs that cross at right angles, with their normals along the axes. */
    measures(combined(disc(0.13, 1.21, 1, 0), KW_SHAPE_INTERSECTION, disc(1.13, 0.21, 1, 1)), 0.1, 2, PI / 2 - 1, PI);
    /* Edges that coincide, inside and on the boundary. */
    measures(combined(rectangle(0, 0, 1.05, 1), KW_SHAPE_UNION, rectangle(0.55, 0, 2, 1)), 0.3, 4, 2, 6);
    measures(combined(rectangle(0, 0, 1.05, 1), KW_SHAPE_UNION, rectangle(1.05, 0, 2, 1)), 0.3, 4, 2, 6);
    /* A stadium, whose arcs are tangent to its sides. */
    kw_shape *ends = combined(disc(0, 0.03, 1, 0), KW_SHAPE_UNION, disc(2.1, 0.03, 1, 1));
    measures(combined(ends, KW_SHAPE_UNION, rectangle(0, -0.97, 2.1, 1.03)), 0.17, 4, PI + 4.2, 2 * PI + 4.2);
    measures(combined(disc(0, 0, 1, 0), KW_SHAPE_INTERSECTION, half_plane(0, 0, 1, 2, 1)), 0.15, 2, PI / 2, PI + 2);
    measures(bezier_circle(0, 5, 0), 0.13, 1, PI, 2 * PI);
    measures(bezier_circle(0, 5, 0), 0.25, 1, PI, 2 * PI);

    kw_shape *shape;
    OK(kw_shape_ellipse(0.3, -0.2, 2, 0.1, 0.6, 0, &shape));
    kw_space *space = web(shape, 1, 0.25, options_of(NULL, NULL, 0));
    RELATIVE(area(space), PI * 0.2, 1e-11);
    kw_space_free(space);
    /* Two parabolas, clockwise, with corners where they meet. */
    OK(kw_shape_bezier(2, 4, (double[]){-1, 0, 0, 2, 1, 0, 0, -1}, NULL, 0, 4, 0, &shape));
    space = web(shape, 2, 0.11, NULL);
    RELATIVE(area(space), 2, 1e-11);
    kw_space_free(space);
    OK(kw_shape_function(flower, NULL, 0, &shape));
    space = web(shape, 2, 0.1, options_of(NULL, (double[]){-1.3, -1.3, 1.3, 1.3}, 1));
    RELATIVE(area(space), PI * 1.02, 1e-11);
    kw_space_free(space);
}

static double snapped(double low, double high) { return round(4 * (low + (high - low) * uniform())) / 4; }

static kw_shape *random_shape(void) {
    double x = snapped(-1, 1), y = snapped(-1, 1), a = snapped(0.25, 1.5), b = snapped(0.25, 1.5), kind = uniform();
    kw_shape *shape;
    if (kind < 0.3) return disc(x, y, a, 0);
    if (kind < 0.5) OK(kw_shape_ellipse(x, y, a, b, snapped(0, 1) * PI, 0, &shape));
    else if (kind < 0.7) OK(kw_shape_rectangle(x - a, y - b, x, y + 0.25, (int[4]){0}, &shape));
    else OK(kw_shape_polygon(4, (double[]){x - a, y - b, x, y, x + b, y - a, x, y + a}, (int[4]){0}, &shape));
    return shape;
}

POINTWISE(half_radial_flux, v[0] = (x[0] * kw_batch_normals(batch)[2 * i] + x[1] * kw_batch_normals(batch)[2 * i + 1]) / 2)

/* The area, which by Gauss's theorem the boundary gives too. */
static double checked_area(const kw_shape *domain, double width) {
    kw_web_options *options = options_of(NULL, NULL, 0);
    kw_space *space = NULL;
    int code = kw_space_web(domain, 1, width, options, &space);
    kw_web_options_free(options);
    if (code == KW_ERROR_EMPTY_DOMAIN) return 0;
    OK(code);
    double inside = moment(space, KW_ALL_BOUNDARIES, 7, 0, 0), around = 0, load[1000] = {0};
    kw_solver *solver = solver_of(space);
    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    OK(kw_solver_set(solver, KW_SETTING_RULE_POINTS, 7));
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 1, half_radial_flux, NULL));
    OK(kw_solver_load(solver, problem, load, COUNT(load)));
    for (size_t i = 0; i < COUNT(load); i++) around += load[i];
    NEAR(around, inside, 1e-5);
    kw_solver_free(solver), kw_problem_free(problem);
    return inside;
}

/* Shapes whose corners, tangents and edges often meet the grid and each other. Where two touch, the cusp is as long
 * as the root of the precision, and so much boundary can be lost. */
static void random_pairs(int count) {
    for (int i = 0; i < count; i++) {
        kw_shape *f = random_shape(), *g = random_shape();
        double width = i % 3 ? 0.25 * (i % 3) : 0.3, own = checked_area(f, width), other = checked_area(g, width), areas[3];
        for (int operation = KW_SHAPE_INTERSECTION; operation <= KW_SHAPE_DIFFERENCE; operation++) {
            kw_shape *both;
            OK(kw_shape_clone(f, &both));
            OK(kw_shape_combine(both, operation, g));
            areas[operation - KW_SHAPE_INTERSECTION] = checked_area(both, width);
            kw_shape_free(both);
        }
        NEAR(areas[0] + areas[1], own + other, 1e-10), NEAR(areas[0] + areas[2], own, 1e-10);
        kw_shape_free(f), kw_shape_free(g);
    }
}

/* The derivatives of each kind of function are those of its values. */
static void jets(void) {
    kw_shape *ellipse;
    OK(kw_shape_ellipse(0.1, 0.2, 1, 0.5, 1, 0, &ellipse));
    kw_shape *shapes[] = {combined(ellipse, KW_SHAPE_UNION, rectangle(0, 0, 2, 1)), pierced(NOTCHED), bezier_circle(0.8, 6, 0),
                          combined(squared(half_plane(0, 0, 1, 3, 0)), KW_SHAPE_PRODUCT, disc(0, 0, 2, 0))};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        for (int i = 0; i < 20; i++) {
            double x = 3 * uniform() - 1.5, y = 3 * uniform() - 1.5, d = 1e-6, f[5][6];
            OK(kw_shape_evaluate(shapes[s], 5, (double[]){x, y, x + d, y, x - d, y, x, y + d, x, y - d}, &f[0][0]));
            const int by_x[] = {1, 3, 4}, by_y[] = {2, 4, 5};
            for (int k = 0; k < 3; k++) {
                EXPECT(fabs((f[1][k] - f[2][k]) / (2 * d) - f[0][by_x[k]]) < 1e-6);
                EXPECT(fabs((f[3][k] - f[4][k]) / (2 * d) - f[0][by_y[k]]) < 1e-6);
            }
        }
        kw_shape_free(shapes[s]);
    }
    double f[2][6];
    kw_shape *shape = bezier_circle(0.8, 6, 0);
    OK(kw_shape_evaluate(shape, 2, (double[]){0.36, 0.48, NAN, 0}, &f[0][0]));
    NEAR(f[0][0], 1 - pow(0.5, 6), 1e-14);
    EXPECT(isnan(f[1][0]));
    kw_shape_free(shape);
}

static int degree;
POINTWISE(polynomial, v[0] = pow((x[0] + 0.3) * (x[1] - 0.6), degree) + x[0])

/* With the weight 1, the L2 projection gives back any polynomial of the coordinate degree. */
static void extension_reproduces_polynomials(int highest) {
    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    for (degree = 1; degree <= highest; degree++) {
        kw_space *space = web(disc(0.01, 0.07, 1, 0), degree, 0.2, NULL);
        kw_field *projection;
        OK(kw_field_approximate(space, 1, polynomial, NULL, &projection));
        AT_MOST(distance(projection, KW_QUANTITY_VALUE, polynomial, NULL), 1e-9);
        kw_field_free(projection), kw_space_free(space);
    }

    /* A strip with a cut cell at its left end, and one row of cells: B-spline 0 of each row is tied to the next three. */
    kw_solver *solver = solver_of(web(rectangle(0.5, 0, 6, 1), 2, 1, NULL));
    kw_matrix *extension;
    double outer[24] = {1}, column[21];
    OK(kw_solver_web_matrix(solver, problem, KW_WEB_MATRIX_EXTENSION, &extension));
    EXPECT(kw_matrix_row_count(extension) == COUNT(column) && kw_matrix_column_count(extension) == COUNT(outer));
    OK(kw_matrix_multiply(extension, 0, outer, column));
    EXPECT(memcmp(column, (double[21]){3, -3, 1}, sizeof column) == 0);
    kw_matrix_free(extension), kw_solver_free(solver), kw_problem_free(problem);
}

/* The extreme eigenvalues of the diagonally scaled stiffness matrix, by power iterations. */
static void the_condition_is_moderate(int n) {
    kw_solver *solver = solver_of(web(disc(0, 0, 1, 0), n, 1.0 / 16, NULL));
    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    kw_matrix *matrix;
    OK(kw_solver_matrix(solver, problem, KW_MATRIX_SYSTEM, &matrix));
    size_t size = kw_matrix_row_count(matrix), count = kw_matrix_entry_count(matrix);
    size_t *rows = calloc(count, sizeof *rows), *columns = calloc(count, sizeof *columns);
    double *values = reals(count), *diagonal = reals(size), *x = reals(size), *y = reals(size), extremes[2];
    OK(kw_matrix_entries(matrix, rows, columns, values, kw_matrix_entry_count(matrix)));
    for (size_t i = 0; i < count; i++)
        if (rows[i] == columns[i]) diagonal[rows[i]] = values[i];
    for (int is_inverse = 0; is_inverse < 2; is_inverse++) {
        for (size_t i = 0; i < size; i++) x[i] = uniform() - 0.5;
        for (int step = 0; step < 200; step++) {
            double norm = 0;
            for (size_t i = 0; i < size; i++) x[i] *= pow(diagonal[i], is_inverse - 0.5);
            kw_field *field = NULL;
            if (is_inverse) OK(kw_solver_solve_load(solver, problem, size, x, &field));
            OK(is_inverse ? kw_solver_unknowns(solver, problem, field, y, size) : kw_matrix_multiply(matrix, 0, x, y));
            for (size_t i = 0; i < size; i++) y[i] *= pow(diagonal[i], is_inverse - 0.5), norm += y[i] * y[i];
            for (size_t i = 0; i < size; i++) x[i] = y[i] / sqrt(norm);
            extremes[is_inverse] = sqrt(norm);
            kw_field_free(field);
        }
    }
    AT_MOST(extremes[0] * extremes[1], 2000);
    free(rows), free(columns), free(values), free(diagonal), free(x), free(y);
    kw_matrix_free(matrix), kw_problem_free(problem), kw_solver_free(solver);
}

POINTWISE(flat, memset(v, 0, 6 * sizeof *v), v[0] = fmax(0, 1 - x[0] * x[0] - x[1] * x[1]))
POINTWISE(not_a_number, memset(v, 0, 6 * sizeof *v), v[0] = NAN)

static void refusals(int is_small) {
    kw_space *space = NULL;
    kw_shape *shape = NULL;
    const double box[] = {-2, -2, 2, 2};
    REFUSED(try_web(combined(disc(0, 0, 1, 0), KW_SHAPE_INTERSECTION, disc(3, 0, 1, 0)), 2, 0.1, NULL, &space), KW_ERROR_EMPTY_DOMAIN, "empty");
    REFUSED(try_web(combined(disc(0, 0, 1, 0), KW_SHAPE_DIFFERENCE, disc(0, 0, 2, 0)), 2, 0.1, NULL, &space), KW_ERROR_EMPTY_DOMAIN, "no area");
    REFUSED(try_web(disc(5, 0, 1, 0), 2, 0.1, options_of(NULL, box, 1), &space), KW_ERROR_EMPTY_DOMAIN, "no area");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, 1, NULL, &space), KW_ERROR_GRID_TOO_COARSE, "too coarse");
    kw_shape *pan = combined(disc(0, 0, 1, 0), KW_SHAPE_UNION, rectangle(0, 0.05, 9, 0.15));
    REFUSED(try_web(pan, 2, 0.25, NULL, &space), KW_ERROR_GRID_TOO_COARSE, "no cell near");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, 0.25, options_of(disc(0, 0, 0.9, 0), NULL, 1), &space), KW_ERROR_WEIGHT, "not positive");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, 0.25, options_of(constant(0), NULL, 1), &space), KW_ERROR_WEIGHT, "not positive");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, 0.25, options_of(squared(half_plane(0, 0, 1, 3, 0)), NULL, 1), &space), KW_ERROR_WEIGHT, "changes sign");
    REFUSED(try_web(disc(0, 0, 1, 0), 3, 0.25, options_of(bezier_circle(0, 4, 0), NULL, 1), &space), KW_ERROR_WEIGHT, "power = 4");
    REFUSED(try_web(half_plane(0, 0, 1, 0, 0), 2, 0.25, NULL, &space), KW_ERROR_ARGUMENT, "unbounded");
    REFUSED(try_web(disc(0, 0, 2.1, 0), 2, 0.25, options_of(NULL, box, 1), &space), KW_ERROR_ARGUMENT, "beyond the box");
    REFUSED(try_web(disc(0, 0, 1, 0), 8, 0.25, NULL, &space), KW_ERROR_ARGUMENT, "degree = 8");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, -1, NULL, &space), KW_ERROR_ARGUMENT, "width");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, NAN, NULL, &space), KW_ERROR_NOT_FINITE, "width");
    REFUSED(try_web(disc(0, 0, 1, 0), 2, 1e-9, NULL, &space), KW_ERROR_MEMORY, "memory");
    REFUSED(try_web(NULL, 2, 0.25, NULL, &space), KW_ERROR_ARGUMENT, "domain");
    REFUSED(kw_shape_disc(0, 0, 0, 0, &shape), KW_ERROR_ARGUMENT, "radius");
    REFUSED(kw_shape_disc(0, INFINITY, 1, 0, &shape), KW_ERROR_NOT_FINITE, "centre");
    REFUSED(kw_shape_disc(0, 0, 1, -1, &shape), KW_ERROR_ARGUMENT, "tag");
    REFUSED(kw_shape_half_plane(1, 1, 1, 1, 0, &shape), KW_ERROR_ARGUMENT, "distance");
    REFUSED(kw_shape_rectangle(0, 1, 1, 0, NULL, &shape), KW_ERROR_ARGUMENT, "upper[1]");
    REFUSED(kw_shape_polygon(4, (double[]){0, 0, 1, 1, 1, 0, 0, 1}, NULL, &shape), KW_ERROR_ARGUMENT, "edges 0 and 2");
    REFUSED(kw_shape_polygon(3, (double[]){0, 0, 1, 0, 2, 0}, NULL, &shape), KW_ERROR_ARGUMENT, "meet");
    REFUSED(kw_shape_bezier(3, 4, CONVEX, NULL, 0, 5, 0, &shape), KW_ERROR_ARGUMENT, "count = 4");
    EXPECT(!space && !shape);
    OK(kw_shape_function(not_a_number, NULL, 0, &shape));
    REFUSED(try_web(shape, 2, 0.25, options_of(NULL, box, 1), &space), KW_ERROR_NOT_FINITE, "shape's function");
    if (!is_small) {
        OK(kw_shape_function(flat, NULL, 0, &shape));
        REFUSED(try_web(shape, 2, 0.25, options_of(NULL, box, 1), &space), KW_ERROR_ARGUMENT, "cannot be resolved");
    }

    /* The deepest expression that is taken fits a small stack. */
    shape = disc(0, 0, 1, 0);
    kw_shape *one = constant(1);
    int depth = 0;
    while (kw_shape_combine(shape, depth % 2 ? KW_SHAPE_PRODUCT : KW_SHAPE_INTERSECTION, one) == KW_OK) depth++;
    EXPECT(depth == 47 && strstr(kw_last_error(), "nested"));
    kw_shape_free(one);
    kw_solver *solver = solver_of(web(disc(0, 0, 1, 0), 1, 0.5, options_of(shape, NULL, 1)));

    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    kw_field *u = solved(solver, problem);
    kw_field_free(u), u = NULL;
    hold(problem, 0, KW_BOUNDARY_NEUMANN);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_WEIGHT, "needs order 0");
    kw_solver_free(solver), solver = solver_of(web(disc(0, 0, 1, 0), 2, 0.25, NULL));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_SINGULAR, "");
    hold(problem, 0, KW_BOUNDARY_DIRICHLET);
    kw_solver *joined = solver_of(web(combined(rectangle(0, 0, 1, 1), KW_SHAPE_UNION, rectangle(1, 0, 2, 1)), 2, 0.4, NULL));
    REFUSED(kw_solver_solve(joined, problem, &u), KW_ERROR_WEIGHT, "must overlap");
    kw_solver_free(joined);
    hold(problem, 1, KW_BOUNDARY_DIRICHLET);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "tag 1");
    EXPECT(!u);
    kw_solver_free(solver), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    grazing(is_small);
    jets();
    random_pairs(is_small ? 3 : is_full_run() ? 3000 : 300);
    extension_reproduces_polynomials(is_small ? 2 : 5);
    refusals(is_small);
    if (is_small) return 0;
    the_unit_disc();
    polygons_with_holes();
    awkward_domains();
    for (int n = 1; n <= 4; n++) the_condition_is_moderate(n);
    return 0;
}
