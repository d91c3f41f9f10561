/* Weighted splines on polygons: many edges, shared edges, and the corners of simply supported plates. */
#include "web.h"

/* The square of the first zero of J0. */
static const double DISC = 5.783185962946783;

/* The first `count` vertices of the regular polygon that has the area of the unit disc. */
static kw_shape *regular(int sides, int count) {
    double *vertices = reals(2 * (size_t)count), step = 2 * PI / sides, radius = sqrt(step / sin(step));
    for (int i = 0; i < count; i++) vertices[2 * i] = radius * cos(i * step), vertices[2 * i + 1] = radius * sin(i * step);
    kw_shape *shape = polygon((size_t)count, vertices);
    free(vertices);
    return shape;
}

/* `free_tag` is the tag of an edge that is not held, or -1. */
static double fundamental(kw_shape *domain, int free_tag) {
    kw_solver *solver = solver_of(web(domain, 3, 0.1, NULL));
    kw_problem *membrane = stated(KW_EQUATION_ELLIPTIC);
    double value;
    if (free_tag >= 0) hold(membrane, free_tag, KW_BOUNDARY_NEUMANN);
    lowest(solver, membrane, 1, &value);
    kw_problem_free(membrane), kw_solver_free(solver);
    return value;
}

/* Under unit pressure. Bending, vibration and buckling must all give the same code. */
static double deflection(kw_shape *domain, double width, int condition, int code, double x, double y) {
    kw_solver *solver = solver_of(web(domain, 3, width, NULL));
    kw_problem *plate = stated(KW_EQUATION_PLATE), *pressed = stated(KW_EQUATION_BUCKLING);
    kw_field *u = NULL;
    kw_modes *modes[2] = {NULL, NULL};
    set_number(plate, KW_TERM_SOURCE, 1);
    hold(plate, KW_ALL_BOUNDARIES, condition), hold(pressed, KW_ALL_BOUNDARIES, condition);
    OK(kw_problem_set_constant(pressed, KW_TERM_STRESS, 4, (double[]){-1, 0, 0, -1}));
    EXPECT(kw_solver_solve(solver, plate, &u) == code && u);
    EXPECT(code == KW_OK || strstr(kw_last_error(), "95 degrees"));
    EXPECT(kw_modes_within(solver, plate, 0, 1, &modes[0]) == code && modes[0]);
    EXPECT(kw_modes_lowest(solver, pressed, 1, &modes[1]) == code && modes[1]);
    double value = value_at(u, x, y);
    kw_modes_free(modes[0]), kw_modes_free(modes[1]), kw_field_free(u);
    kw_problem_free(plate), kw_problem_free(pressed), kw_solver_free(solver);
    return value;
}

/* The eigenvalue is Grinfeld and Strang's ("Laplace eigenvalues on regular polygons: a series in 1/N"). The clamped
 * plate also differs from the disc of its area only in the third order of 1/N. */
static void many_sides(int sides) {
    double expected = DISC * (1 + 4 * 1.2020569 / pow(sides, 3));
    RELATIVE(fundamental(regular(sides, sides), -1), expected, 1e-4);
    RELATIVE(fundamental(regular(sides, sides / 2 + 1), sides / 2), expected, 1e-4);
    RELATIVE(deflection(regular(sides, sides), 0.1, KW_BOUNDARY_CLAMPED, KW_OK, 0, 0), 1.0 / 64, 1e-3);
    /* The first root of J0(k) Y0(2 k) = J0(2 k) Y0(k). */
    RELATIVE(fundamental(combined(disc(0, 0, 2, 0), KW_SHAPE_DIFFERENCE, regular(sides, sides)), -1), pow(3.1230309196, 2), 1e-3);
}

static double supported(kw_shape *domain, double width, int code, double x, double y) {
    return deflection(domain, width, KW_BOUNDARY_SIMPLY_SUPPORTED, code, x, y);
}

static kw_shape *overlap(void) { return combined(rectangle(0, 0, 2, 1), KW_SHAPE_INTERSECTION, rectangle(0, 0, 1, 2)); }

/* The values are from Timoshenko and Woinowsky-Krieger, "Theory of Plates and Shells". */
static void corners_that_do_no_harm(void) {
    RELATIVE(supported(polygon(3, (double[]){-1, 0, 1, 0, 0, sqrt(3)}), 0.1, KW_OK, 0, sqrt(3) / 3), 9.0 / 972, 1e-8);
    RELATIVE(supported(polygon(5, (double[]){0, 0, 0.43, 0, 1, 0, 1, 1, 0, 1}), 0.1, KW_OK, 0.5, 0.5), 0.00406235, 1e-4);
    RELATIVE(supported(overlap(), 0.1, KW_OK, 0.5, 0.5), 0.00406235, 1e-4);
    RELATIVE(supported(bezier_circle(0.8, 5, 0), 0.1, KW_OK, 0, 0), 5.3 / 1.3 / 64, 1e-2);
    supported(combined(disc(0, 0, 1, 0), KW_SHAPE_INTERSECTION, half_plane(0, 0, 2, 1, 1)), 0.1, KW_OK, 0, 0.5);
}

static void obtuse_corners(void) {
    double c = sqrt(0.75);
    supported(regular(12, 12), 0.2, KW_WARNING_OBTUSE_CORNER, 0, 0);
    supported(combined(rectangle(0, 0, 2, 2), KW_SHAPE_DIFFERENCE, rectangle(1, 1, 3, 3)), 0.2, KW_WARNING_OBTUSE_CORNER, 0.5, 0.5);
    supported(combined(disc(0, 0, 1, 0), KW_SHAPE_INTERSECTION, half_plane(0, -0.5, 1, -0.5, 1)), 0.2, KW_WARNING_OBTUSE_CORNER, 0, 0);
    /* Morley's rhombus of 30 degrees comes out too stiff. */
    AT_MOST(supported(polygon(4, (double[]){0, 0, 1, 0, 1 + c, 0.5, c, 0.5}), 0.05, KW_WARNING_OBTUSE_CORNER, (1 + c) / 2, 0.25), 0.408e-3);
}

static void short_rules(void) {
    kw_solver *solver = solver_of(web(disc(0, 0, 1, 0), 3, 0.25, NULL));
    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    kw_field *u = NULL;
    set_number(problem, KW_TERM_SOURCE, 1);
    OK(kw_solver_set(solver, KW_SETTING_RULE_POINTS, 3));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "too short");
    EXPECT(!u);
    OK(kw_solver_set(solver, KW_SETTING_RULE_POINTS, 4));
    u = solved(solver, problem);
    RELATIVE(value_at(u, 0, 0), 0.25, 1e-3);
    kw_field_free(u), kw_problem_free(problem), kw_solver_free(solver);
}

int main(int argc, char **argv) {
    short_rules();
    obtuse_corners();
    if (is_small_run(argc, argv)) return 0;
    corners_that_do_no_harm();
    RELATIVE(fundamental(overlap(), -1), 2 * PI * PI, 1e-7);
    many_sides(48), many_sides(192);
    return 0;
}
