/* Bending, boundary data, in-plane stress and buckling of plates: the cases of Verschaeve's paper. */
#include "web.h"

enum { OUTER, INNER };

static kw_shape *ring(double a, double b) { return combined(disc(0, 0, b, OUTER), KW_SHAPE_DIFFERENCE, disc(0, 0, a, INNER)); }

static kw_problem *plate(double rigidity, double pressure) {
    kw_problem *problem = stated(KW_EQUATION_PLATE);
    set_number(problem, KW_TERM_RIGIDITY, rigidity), set_number(problem, KW_TERM_SOURCE, pressure);
    return problem;
}

static double deflection(kw_space *space, const kw_problem *problem, double x, double y) {
    kw_solver *solver = solver_of(space);
    kw_field *u = solved(solver, problem);
    double value = value_at(u, x, y);
    kw_field_free(u), kw_solver_free(solver);
    return value;
}

POINTWISE(bent_ring, {
    double rr = x[0] * x[0] + x[1] * x[1], l = 0.5 * log(rr);
    v[0] = 0.0618528548 - 0.0507851166 * l - 0.0505242281 * rr * l - 0.0474453460 * rr + 1.74586 * rr * rr / (64 * 1.234);
})

static void the_annulus_bends(int n) {
    kw_problem *problem = plate(1.234, 1.74586);
    hold(problem, OUTER, KW_BOUNDARY_CLAMPED), hold(problem, INNER, KW_BOUNDARY_FREE);
    /* The automatic weight is the paper's, up to a factor. */
    kw_shape *weight = n % 2 ? squared(disc(0, 0, 1.5432, 0)) : NULL;
    kw_solver *solver = solver_of(web(ring(0.5345, 1.5432), n, 0.1, options_of(weight, NULL, 1)));
    kw_field *u = solved(solver, problem);
    double expected = ((double[]){3.6e-4, 3.5e-6, 1.5e-7, 2.7e-8})[n - 2];
    AT_MOST(distance(u, KW_QUANTITY_VALUE, bent_ring, NULL) / distance(u, KW_QUANTITY_VALUE, NULL, NULL), 5 * expected);
    RELATIVE(value_at(u, 0.5345, 0), 0.09095743, fmax(10 * expected, 1e-6));
    kw_field_free(u), kw_solver_free(solver), kw_problem_free(problem);
}

static void a_stiffened_rectangle(double angle, double tolerance) {
    double c = cos(angle), s = sin(angle), corners[8];
    for (int i = 0; i < 4; i++) {
        double x = i == 1 || i == 2 ? 2.5 : -2.5, y = i < 2 ? -0.5 : 0.5;
        corners[2 * i] = c * x - s * y, corners[2 * i + 1] = s * x + c * y;
    }
    kw_problem *problem = plate(1.234, 1.543);
    /* What overhangs the plate is left out. */
    OK(kw_problem_add_stiffener(problem, -3 * c, -3 * s, 2.5 * c, 2.5 * s, 150, 0, 0, 0));
    RELATIVE(deflection(web(polygon(4, corners), 3, 0.05, NULL), problem, 0, 0), 0.01384598, tolerance);
    kw_problem_free(problem);
}

/* The order in L2 that three grids show. */
static double order_of(kw_shape *domain, const kw_problem *problem, double width) {
    kw_field *u[3];
    for (int i = 0; i < 3; i++) {
        kw_space *space;
        OK(kw_space_web(domain, 3, width / (1 << i), NULL, &space));
        kw_solver *solver = solver_of(space);
        u[i] = solved(solver, problem);
        kw_solver_free(solver);
    }
    double order = log2(distance(u[0], KW_QUANTITY_VALUE, sample_field, u[1]) / distance(u[1], KW_QUANTITY_VALUE, sample_field, u[2]));
    kw_field_free(u[0]), kw_field_free(u[1]), kw_field_free(u[2]), kw_shape_free(domain);
    return order;
}

static void orders(void) {
    kw_problem *problem = plate(1, 1.234);
    hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_CLAMPED), hold(problem, HOLES, KW_BOUNDARY_FREE);
    /* With right angles the order is full. The paper's convex polygon has a corner of 143 degrees, where the plate bends
     * like r^2.8: that, a re-entrant corner, and the ends of a slanted stiffener keep the other orders below 4. */
    AT_MOST(3.7, order_of(pierced((double[]){5, -3, 5, 2, 5, 7, -5, 7, -5, -3}), problem, 0.4));
    AT_MOST(3, order_of(pierced(CONVEX), problem, 0.4));
    NEAR(order_of(pierced(NOTCHED), problem, 0.4), 2, 0.6);
    kw_problem_free(problem), problem = plate(1.234, 1.543);
    OK(kw_problem_add_stiffener(problem, -0.34, -1, 1, 0.56, 150, 0, 0, 0));
    NEAR(order_of(rectangle(-1, -1, 1, 1), problem, 0.1), 2, 0.6);
    kw_problem_free(problem);
}

/* With Poisson's ratio 0 a cantilever bends as a beam: under its end load by F L^3 / 3 over the stiffness, which a
 * stiffener on each free edge doubles. */
static void a_cantilever(void) {
    kw_problem *problem = plate(2, 0);
    set_number(problem, KW_TERM_POISSON_RATIO, 0);
    hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_FREE), hold(problem, 0, KW_BOUNDARY_CLAMPED);
    OK(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_FREE, 1, (double[]){1}));
    RELATIVE(deflection(web(rectangle(0, 0, 3, 0.25), 3, 0.25, NULL), problem, 3, 0.1), 4.5, 1e-9);
    for (int i = 0; i < 2; i++) OK(kw_problem_add_stiffener(problem, 0, 0.25 * i, 3, 0.25 * i, 0.25, 0, 0, 0));
    RELATIVE(deflection(web(rectangle(0, 0, 3, 0.25), 3, 0.25, NULL), problem, 3, 0.1), 2.25, 2e-3);
    kw_problem_free(problem);
}

/* With a context, the slopes on the edges that face left are spoilt. */
POINTWISE(harmonic, {
    const double *n = kw_batch_normals(batch);
    v[0] = exp(x[0]) * cos(x[1]);
    if (width > 1) v[1] = n[2 * i] * v[0] - n[2 * i + 1] * exp(x[0]) * sin(x[1]) + (context && n[2 * i] < 0 ? 0.1 : 0);
})

/* The largest mismatch of the values, and of the slopes times `spacing`, on a polygon's edges. */
static double mismatch(kw_solver *solver, const kw_problem *problem, const double *vertices, double spacing, int has_slopes) {
    size_t count;
    kw_field *lift;
    OK(kw_solver_set(solver, KW_SETTING_EDGE_SPACING, spacing));
    OK(kw_solver_unknown_count(solver, problem, &count));
    double *zeros = reals(count), worst = 0;
    OK(kw_solver_field(solver, problem, count, zeros, &lift));
    for (int edge = 0; edge < 5; edge++)
        for (int i = 0; i <= 200; i++) {
            const double *a = vertices + 2 * edge, *b = vertices + 2 * ((edge + 1) % 5);
            double dx = b[0] - a[0], dy = b[1] - a[1], x[] = {a[0] + dx * i / 200, a[1] + dy * i / 200}, gradient[2];
            OK(kw_field_evaluate(lift, KW_QUANTITY_GRADIENT, 1, x, gradient));
            double u = exp(x[0]) * cos(x[1]), slope = ((gradient[0] - u) * dy - (gradient[1] + exp(x[0]) * sin(x[1])) * dx) / hypot(dx, dy);
            worst = fmax(worst, fabs(value_at(lift, x[0], x[1]) - u) + has_slopes * spacing * fabs(slope));
        }
    free(zeros), kw_field_free(lift);
    return worst;
}

static void boundary_data(const double *vertices) {
    kw_solver *solver = solver_of(web(pierced(vertices), 3, 0.6, NULL));
    kw_problem *problem = plate(1, 0);
    kw_field *u = NULL;
    for (int has_slopes = 0; has_slopes < 2; has_slopes++) {
        int condition = has_slopes ? KW_BOUNDARY_CLAMPED : KW_BOUNDARY_SIMPLY_SUPPORTED;
        OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, condition, 1 + (size_t)has_slopes, harmonic, NULL));
        double coarse = mismatch(solver, problem, vertices, 0.3, has_slopes), fine = mismatch(solver, problem, vertices, 0.15, has_slopes);
        AT_MOST(4, log2(coarse / fine));
        AT_MOST(fine, 1e-5);
    }
    OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_SIMPLY_SUPPORTED, 1, harmonic, NULL));
    AT_MOST(mismatch(solver, problem, vertices, 0.15, 0), 1e-5);
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_CLAMPED, 2, harmonic, solver));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_CORNER, "disagree at the corner");
    kw_solver_free(solver), kw_problem_free(problem);
}

/* A harmonic function is biharmonic. */
static void clamped_to_data(void) {
    kw_problem *problem = plate(1, 0);
    double errors[2];
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_CLAMPED, 2, harmonic, NULL));
    for (int i = 0; i < 2; i++) {
        kw_shape *domain = combined(polygon(4, (double[]){-1, -1, 1.2, -1, 1, 1.1, -0.9, 0.8}), KW_SHAPE_DIFFERENCE, disc(0, 0, 0.4, 4));
        errors[i] = error_on(web(domain, 4, i ? 0.03 : 0.06, NULL), problem, harmonic);
    }
    AT_MOST(4, log2(errors[0] / errors[1]));
    AT_MOST(errors[1], 1e-6);
    kw_problem_free(problem);
}

static void press(kw_problem *problem, int tag, double pressure) {
    OK(kw_problem_set_boundary_constant(problem, tag, KW_BOUNDARY_PRESSURE, 1, &pressure));
}

POINTWISE(uniform_pressure, v[0] = v[3] = -1, v[1] = v[2] = 0)
/* Lame's stress in a ring of outer radius 2.28 under unit pressure. The context is the ratio of the radii. */
POINTWISE(lame, {
    double ratio = *(double *)context, rr = x[0] * x[0] + x[1] * x[1], k = pow(2.28 * ratio / rr, 2), scale = -1 / (1 - ratio * ratio);
    v[0] = scale * (1 - k * (x[0] * x[0] - x[1] * x[1])), v[3] = 2 * scale - v[0], v[1] = v[2] = -2 * scale * k * x[0] * x[1];
})
/* Kirsch's stress around a hole of radius 1/2 under tension along x, or its traction on a boundary. */
POINTWISE(kirsch, {
    double k = 0.25 / (x[0] * x[0] + x[1] * x[1]), t = atan2(x[1], x[0]), m = k - 1.5 * k * k;
    double xx = 1 - 1.5 * k * cos(2 * t) - m * cos(4 * t), yy = -0.5 * k * cos(2 * t) + m * cos(4 * t), xy = -0.5 * k * sin(2 * t) - m * sin(4 * t);
    const double *n = kw_batch_normals(batch);
    if (width == 2) v[0] = xx * n[2 * i] + xy * n[2 * i + 1], v[1] = xy * n[2 * i] + yy * n[2 * i + 1];
    else v[0] = xx, v[1] = v[2] = xy, v[3] = yy;
})

static double stress_error(kw_shape *domain, double width, const kw_problem *problem, kw_coefficient exact, void *context) {
    kw_solver *solver = solver_of(web(domain, 5, width, NULL));
    kw_field *airy = solved(solver, problem);
    double error = distance(airy, KW_QUANTITY_STRESS, exact, context);
    kw_field_free(airy), kw_solver_free(solver);
    return error;
}

static kw_shape *strap(void) { return combined(rectangle(-2, -1, 2, 1), KW_SHAPE_DIFFERENCE, disc(0, 0, 0.5, 4)); }

static void stresses(void) {
    kw_problem *problem = stated(KW_EQUATION_PLANE_STRESS);
    press(problem, KW_ALL_BOUNDARIES, 1);
    AT_MOST(stress_error(strap(), 0.1, problem, uniform_pressure, NULL), 1e-8);
    hold(problem, INNER, KW_BOUNDARY_FREE);
    double coarse = stress_error(ring(1.14, 2.28), 0.16, problem, lame, &(double){0.5});
    double fine = stress_error(ring(1.14, 2.28), 0.08, problem, lame, &(double){0.5});
    AT_MOST(3.5, log2(coarse / fine)), AT_MOST(fine, 1e-3);
    kw_problem_free(problem), problem = stated(KW_EQUATION_PLANE_STRESS);
    for (int tag = 0; tag < 4; tag++) OK(kw_problem_set_boundary_function(problem, tag, KW_BOUNDARY_TRACTION, 2, kirsch, NULL));
    coarse = stress_error(strap(), 0.1, problem, kirsch, NULL), fine = stress_error(strap(), 0.05, problem, kirsch, NULL);
    AT_MOST(3.5, log2(coarse / fine)), AT_MOST(fine, 1e-3);
    kw_problem_free(problem);
}

/* A pressure on part of two edges. The stress under it is that pressure, and the mean stress is the moment of the loads. */
static void a_patch_load(void) {
    kw_problem *problem = stated(KW_EQUATION_PLANE_STRESS);
    kw_solver *solver = solver_of(web(polygon(8, (double[]){0, 0, 1, 0, 2, 0, 3, 0, 3, 2, 2, 2, 1, 2, 0, 2}), 3, 0.1, NULL));
    double stress[2][4], total;
    press(problem, 1, 5), press(problem, 5, 5);
    kw_field *airy = solved(solver, problem);
    OK(kw_field_evaluate(airy, KW_QUANTITY_STRESS, 2, (double[]){1.5, 0, 0.5, 2}, &stress[0][0]));
    NEAR(stress[0][3], -5, 1e-6), NEAR(stress[1][3], 0, 1e-6), NEAR(stress[0][1], 0, 1e-6);
    OK(kw_field_integrate(airy, KW_QUANTITY_STRESS, 0, NULL, NULL, &total));
    NEAR(total, -10, 1e-3);
    kw_field_free(airy), kw_solver_free(solver), kw_problem_free(problem);
}

static double load_factor(kw_space *space, const kw_problem *problem, kw_field **mode) {
    kw_solver *solver = solver_of(space);
    kw_modes *modes;
    double factor;
    OK(kw_modes_lowest(solver, problem, 1, &modes));
    OK(kw_modes_values(modes, &factor, 1));
    if (mode) OK(kw_modes_field(modes, 0, mode));
    kw_modes_free(modes), kw_solver_free(solver);
    return factor;
}

static void the_annulus_buckles(void) {
    double ratios[] = {0.2, 0.525, 0.58, 0.62, 0.68}, expected[] = {13.60386, 27.90151, 31.71487, 34.99263, 41.10800};
    kw_problem *problem = stated(KW_EQUATION_BUCKLING);
    hold(problem, OUTER, KW_BOUNDARY_CLAMPED), hold(problem, INNER, KW_BOUNDARY_FREE);
    for (int waves = 0; waves < 5; waves++) {
        kw_field *mode;
        double a = 2.28 * ratios[waves];
        int changes = 0;
        OK(kw_problem_set_function(problem, KW_TERM_STRESS, 4, lame, &ratios[waves]));
        RELATIVE(2.28 * 2.28 * load_factor(web(ring(a, 2.28), 3, 0.1, NULL), problem, &mode), expected[waves], 5e-5);
        for (int i = 0; i < 50; i++) {
            double from = 0.1 + i * PI / 25, to = from + PI / 25;
            changes += value_at(mode, a * cos(from), a * sin(from)) * value_at(mode, a * cos(to), a * sin(to)) < 0;
        }
        EXPECT(changes == 2 * waves);
        kw_field_free(mode);
    }
    kw_problem_free(problem);
}

static kw_problem *compressed(double xx, double yy) {
    kw_problem *problem = stated(KW_EQUATION_BUCKLING);
    OK(kw_problem_set_constant(problem, KW_TERM_STRESS, 4, (double[]){xx, 0, 0, yy}));
    return problem;
}

static double coefficient(double a, const kw_problem *problem, kw_field **mode) {
    return load_factor(web(rectangle(0, 0, a, 1), 3, 0.05, NULL), problem, mode) / (PI * PI);
}

static void rectangles_buckle(void) {
    kw_problem *problem = compressed(-1, 0);
    RELATIVE(coefficient(1, problem, NULL), 4, 1e-5);
    hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_CLAMPED);
    RELATIVE(coefficient(1, problem, NULL), 10.07395, 1e-5);
    /* Tension across makes the form indefinite: the least of (m^2 + 1)^2 / (m^2 - 2) is at two half waves. */
    kw_problem_free(problem), problem = compressed(-1, 2);
    RELATIVE(coefficient(1, problem, NULL), 12.5, 1e-5);
    set_number(problem, KW_TERM_RIGIDITY, 1.234);
    RELATIVE(coefficient(1, problem, NULL), 1.234 * 12.5, 1e-5);
    kw_problem_free(problem);
    for (int i = 0; i < 4; i++) {
        kw_field *mode;
        problem = compressed(-1, 0);
        set_number(problem, KW_TERM_RIGIDITY, 3);
        OK(kw_problem_add_stiffener(problem, 0, 0.5, 2.5, 0.5, 3 * ((double[]){1, 10, 50, 100})[i], -0.5, 0, 0));
        RELATIVE(coefficient(2.5, problem, &mode) / 3, ((double[]){2.73222, 5.79720, 12.18828, 16})[i], 1e-4);
        EXPECT((fabs(value_at(mode, 1.2, 0.5)) < 1e-6 * fabs(value_at(mode, 1.2, 0.25))) == (i == 3));
        kw_field_free(mode), kw_problem_free(problem);
    }
}

/* The geometric form of a stiffener along y = 1/4, on u = x (1 - x) y (1 - y), is a closed form. */
static void a_stiffener_twists(void) {
    kw_solver *solver = solver_of(web(rectangle(0, 0, 1, 1), 2, 0.5, NULL));
    kw_problem *problem = compressed(0, 0);
    kw_matrix *matrix;
    kw_field *u;
    double x[16], y[16], work = 0;
    OK(kw_problem_add_stiffener(problem, 0, 0.25, 1, 0.25, 1, -2, 0.3, 0.1));
    OK(kw_solver_matrix(solver, problem, KW_MATRIX_MASS, &matrix));
    /* An unknown is a B-spline's coefficient times the weight at the centre of a cell, which is the same for all four. */
    for (int i = 0; i < 16; i++) x[i] = 1;
    OK(kw_solver_field(solver, problem, 16, x, &u));
    OK(kw_matrix_multiply(matrix, 0, x, y));
    for (int i = 0; i < 16; i++) work += y[i];
    double height = 16 * value_at(u, 0.5, 0.5), across = 0.1875, slope = 0.5;
    RELATIVE(work, 2 * height * height / 3 * (across * across + 0.09 * slope * slope - 0.2 * across * slope), 1e-12);
    kw_field_free(u), kw_matrix_free(matrix), kw_problem_free(problem), kw_solver_free(solver);
}

/* The stress comes from splines of two degrees more. */
static double factor_under_tractions(kw_shape *domain, double width, const kw_problem *sheet, kw_problem *problem) {
    kw_space *space;
    OK(kw_space_web(domain, 5, width, NULL, &space));
    kw_solver *solver = solver_of(space);
    kw_field *airy = solved(solver, sheet);
    OK(kw_problem_set_field(problem, KW_TERM_STRESS, airy, KW_QUANTITY_STRESS));
    kw_field_free(airy), kw_solver_free(solver);
    return load_factor(web(domain, 3, width, NULL), problem, NULL);
}

static void pierced_plates_buckle(void) {
    kw_problem *sheet = stated(KW_EQUATION_PLANE_STRESS), *problem = stated(KW_EQUATION_BUCKLING);
    press(sheet, 0, 1), press(sheet, 1, 1), hold(problem, HOLES, KW_BOUNDARY_FREE);
    for (int i = 0; i < 2; i++) {
        kw_shape *square = combined(rectangle(-1, -1, 1, 1), KW_SHAPE_DIFFERENCE, disc(0, 0, i ? 0.5 : 0.2, HOLES));
        RELATIVE(4 / (PI * PI) * factor_under_tractions(square, 0.05, sheet, problem), i ? 2.903 : 3.514, 0.005);
    }
    press(sheet, KW_ALL_BOUNDARIES, 1), hold(sheet, HOLES, KW_BOUNDARY_FREE), hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_CLAMPED);
    for (double width = 0.3; width > (is_full_run() ? 0.1 : 0.2); width /= 2) {
        RELATIVE(factor_under_tractions(pierced(CONVEX), width, sheet, problem), 0.578869, 0.001);
        RELATIVE(factor_under_tractions(pierced(NOTCHED), width, sheet, problem), 0.851590, 0.005);
    }
    kw_problem_free(sheet), kw_problem_free(problem);
}

static void pull(kw_problem *problem, int tag, double x, double y) {
    OK(kw_problem_set_boundary_constant(problem, tag, KW_BOUNDARY_TRACTION, 2, (double[]){x, y}));
}

POINTWISE(pure_shear, v[0] = v[3] = 0, v[1] = v[2] = 1)

static void refusals(void) {
    kw_solver *solver = solver_of(web(rectangle(0, 0, 1, 1), 2, 0.25, NULL));
    kw_problem *problem = stated(KW_EQUATION_PLANE_STRESS);
    kw_field *u = NULL;
    kw_modes *modes = NULL;
    pull(problem, 1, 0, 1);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_UNBALANCED, "net force");
    pull(problem, 0, 0, -1);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_UNBALANCED, "moment 1.0");
    pull(problem, 2, -1, 0), pull(problem, 3, 1, 0);
    kw_field *airy = solved(solver, problem);
    AT_MOST(distance(airy, KW_QUANTITY_STRESS, pure_shear, NULL), 1e-11);
    /* In balance, but the shear at two corners is not symmetric. */
    pull(problem, 0, 0, 1), pull(problem, 1, 0, 1), pull(problem, 2, 0, -1), pull(problem, 3, 0, -1);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_CORNER, "corner");
    kw_field_free(airy), kw_problem_free(problem), problem = compressed(1, 0);
    REFUSED(kw_modes_lowest(solver, problem, 1, &modes), KW_ERROR_ARGUMENT, "only 0 positive");
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "modes");
    kw_problem_free(problem), problem = plate(-1, 1);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "rigidity is -1");
    set_number(problem, KW_TERM_RIGIDITY, 1);
    hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_FREE), hold(problem, 0, KW_BOUNDARY_SIMPLY_SUPPORTED);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_SINGULAR, "");
    REFUSED(kw_problem_add_stiffener(problem, 0, 0, 0, 0, 1, 0, 0, 0), KW_ERROR_ARGUMENT, "length");
    REFUSED(kw_problem_add_stiffener(problem, 0, 0, 1, 0, -1, 0, 0, 0), KW_ERROR_ARGUMENT, "negative");
    OK(kw_problem_add_stiffener(problem, 2, 0, 2, 1, 1, 0, 0, 0));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "stiffener 0 lies outside");
    kw_solver_free(solver), solver = solver_of(web(rectangle(0, 0, 1, 1), 1, 0.25, NULL));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "degree of at least 2");
    kw_solver_free(solver), solver = solver_of(web(disc(0, 0, 1, 0), 2, 0.25, options_of(disc(0, 0, 1, 0), NULL, 1)));
    kw_problem_free(problem), problem = plate(1, 1), hold(problem, 0, KW_BOUNDARY_CLAMPED);
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_WEIGHT, "needs order 2");
    EXPECT(!u && !modes);
    kw_solver_free(solver), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    refusals();
    a_cantilever();
    a_stiffener_twists();
    if (is_small_run(argc, argv)) return 0;
    for (int n = 2; n <= 5; n++) the_annulus_bends(n);
    a_stiffened_rectangle(0, 1e-5), a_stiffened_rectangle(PI / 18, 1e-4);
    orders();
    boundary_data(CONVEX), boundary_data(NOTCHED);
    clamped_to_data();
    stresses();
    a_patch_load();
    the_annulus_buckles();
    rectangles_buckle();
    pierced_plates_buckle();
    return 0;
}
