/* One case of each kind of fault that wild input has brought to light. */
#include "elements.h"

#define SIZES(...) ((size_t[]){__VA_ARGS__})
#define REALS(...) ((double[]){__VA_ARGS__})

/* Whole cells of this grid have corners on the circle, such as (0.6, 0.8), where the weight is zero. */
static void a_picture_reaches_the_boundary(void) {
    kw_shape *disc;
    kw_space *space;
    kw_problem *problem;
    kw_solver *solver;
    kw_field *field;
    OK(kw_shape_disc(0, 0, 1, 0, &disc));
    OK(kw_space_web(disc, 2, 0.2, NULL, &space));
    OK(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    OK(kw_solver_new(space, &solver));
    OK(kw_solver_solve(solver, problem, &field));
    OK(kw_field_write_vtk(field, "disc.vtu", "u", 1));
}

/* The lowest eigenvalue of -c laplace u on a square is 2 c (pi / side)^2, and its mode has the norm 1. */
static void membrane(const kw_space *space, double side, double diffusion, int method) {
    kw_problem *problem;
    kw_solver *solver;
    kw_modes *lowest, *within;
    kw_field *mode;
    double values[2], expected = 2 * diffusion * PI / side * PI / side;
    OK(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 1, &diffusion));
    OK(kw_solver_new(space, &solver));
    OK(kw_solver_set(solver, KW_SETTING_METHOD, method));
    OK(kw_modes_lowest(solver, problem, 2, &lowest));
    OK(kw_modes_values(lowest, values, 2));
    RELATIVE(values[0], expected, 1e-5);
    OK(kw_modes_field(lowest, 0, &mode));
    NEAR(distance(mode, KW_QUANTITY_VALUE, NULL, NULL), 1, 1e-8);
    OK(kw_modes_within(solver, problem, 0, 3 * expected, &within));
    EXPECT(kw_modes_count(within) == 3);
}

static void eigenvalues_have_any_size(void) {
    kw_space *space;
    kw_shape *square;
    for (int sign = -1; sign <= 1; sign += 2) {
        double diffusion = pow(1e200, sign), side = pow(1e60, sign);
        OK(kw_space_box(2, 3, SIZES(8, 8), NULL, NULL, NULL, &space));
        membrane(space, 1, diffusion, KW_METHOD_DIRECT);
        OK(kw_space_box(2, 3, SIZES(8, 8), NULL, REALS(side, side), NULL, &space));
        membrane(space, side, 1, KW_METHOD_DIRECT);
        OK(kw_shape_rectangle(0, 0, 1, 1, NULL, &square));
        OK(kw_space_web(square, 3, 0.125, NULL, &space));
        membrane(space, 1, diffusion, KW_METHOD_DIRECT);
        membrane(space, 1, diffusion, KW_METHOD_CG);
    }
}

static int identity(void *context, size_t count, const double *at, double *values, const kw_batch *batch) {
    for (; count--; at += 2, values += 6) memcpy(values, REALS(at[0], at[1], 1, 0, 0, 1), 6 * sizeof *values);
    return (void)context, (void)batch, 0;
}

static void only_too_little_room_leaves_a_count(void) {
    kw_patches *patches;
    kw_space *space;
    size_t count = 77;
    int owners[2];
    OK(kw_patches_new(2, &patches));
    OK(kw_patches_add_map(patches, identity, NULL));
    OK(kw_patches_add_grid(patches, 1, SIZES(2, 1), SIZES(1, 1)));
    OK(kw_space_patches(patches, &space));
    REFUSED(kw_space_patch_cells(space, owners, NULL, 2, &count), KW_ERROR_ARGUMENT, "boxes");
    EXPECT(count == 77);
    EXPECT(kw_space_patch_cells(space, NULL, NULL, 0, &count) == KW_ERROR_CAPACITY && count == 2);
}

POINTWISE(fails_on_the_right, for (int j = 0; j < 6; j++) v[j] = x[0] < 0 ? 1 : NAN)

static void a_callback_that_fails_late_leaves_no_values(void) {
    kw_shape *shape;
    double values[12] = {77};
    OK(kw_shape_function(fails_on_the_right, NULL, 0, &shape));
    EXPECT(kw_shape_evaluate(shape, 2, REALS(-1, 0, 1, 0), values) == KW_ERROR_NOT_FINITE && values[0] == 77);
}

/* On so short an axis the B-splines overflow. */
static void a_factor_that_is_not_finite_has_no_singular_values(void) {
    kw_lsq *lsq;
    double values[3];
    size_t rank;
    OK(kw_lsq_new(2, (int[]){0, 1}, SIZES(2, 5), REALS(0, 1, 0, 0, 0, 1e-320, 1e-320), &lsq));
    OK(kw_lsq_add(lsq, 4, REALS(0.1, 6e-321, 0.2, 1e-321, 0.3, 7e-321, 0.4, 9e-321), REALS(1, 2, 3, 4), NULL));
    EXPECT(kw_lsq_singular_values(lsq, values, 3, &rank) == KW_ERROR_SINGULAR);
}

/* The distance from the domain overflows, which left a NaN among the points to be sorted. */
static void a_point_too_far_from_its_period_is_refused(void) {
    kw_fit *fit;
    kw_spline *spline;
    OK(kw_fit_new(1, &fit));
    OK(kw_fit_set_periodic(fit, 0, 1));
    OK(kw_fit_set_domain(fit, 0, -1e308, 0));
    EXPECT(kw_fit_points(fit, 4, REALS(-1, -1e307, 1.7e308, -5e307), REALS(1, 2, 3, 4), NULL, NULL, &spline) == KW_ERROR_OUTSIDE);
    kw_fit_free(fit);
}

/* The identity, but turned half round beyond x = 0.97. The cells along the jump were bisected over and over. */
POINTWISE(torn, double sign = x[0] > 0.97 ? -1 : 1; v[0] = sign * x[0], v[1] = sign * x[1], v[2] = v[5] = sign, v[3] = v[4] = 0)

static void a_map_with_a_jump_is_refused(void) {
    kw_shape *domain;
    kw_web_options *options;
    kw_space *space;
    OK(kw_shape_disc(0.5, 0.5, 0.6, 4, &domain));
    OK(kw_web_options_new(&options));
    OK(kw_web_options_set_map(options, torn, NULL));
    REFUSED(kw_space_web(domain, 3, 0.125, options, &space), KW_ERROR_ARGUMENT, "jumps");
    kw_web_options_free(options), kw_shape_free(domain);
}

/* Every box seemed to meet the loop, since its diagonal overflowed. */
POINTWISE(vast, v[0] = 1e200 * x[0], v[1] = 1e200 * x[1], v[2] = v[5] = 1e200, v[3] = v[4] = 0)

static void a_map_that_overflows_is_refused(void) {
    const double controls[] = {1, 0, 0, 1, -1, 0, 0, -1};
    kw_shape *domain;
    kw_web_options *options;
    kw_space *space;
    OK(kw_shape_bezier(1, 4, controls, NULL, 0.1, 4, 4, &domain));
    OK(kw_web_options_new(&options));
    OK(kw_web_options_set_map(options, vast, NULL));
    REFUSED(kw_space_web(domain, 3, 0.25, options, &space), KW_ERROR_ARGUMENT, "the map or a derivative");
    kw_web_options_free(options), kw_shape_free(domain);
}

static double residual_for(double target) {
    enum { POINTS = 140 };
    double points[2 * POINTS], values[POINTS], residual = NAN;
    kw_fit *fit;
    kw_spline *spline;
    for (int i = 0; i < POINTS; i++)
        points[2 * i] = fmod(0.7548776662 * i, 1), points[2 * i + 1] = fmod(0.5698402910 * i, 1), values[i] = sin(1.0 * i * i);
    OK(kw_fit_new(2, &fit));
    OK(kw_fit_set_target(fit, target));
    OK(kw_fit_points(fit, POINTS, points, values, NULL, NULL, &spline));
    OK(kw_spline_statistic(spline, KW_STATISTIC_RESIDUAL, &residual));
    kw_spline_free(spline), kw_fit_free(fit);
    return residual;
}

/* Up to 1e-20 of the polynomial's residual sum counts as zero. Smoothing a closer fit up to that took dozens of factorisations. */
static void a_target_of_zero_is_not_smoothed(void) { EXPECT(residual_for(0) < 0.5e-20 * residual_for(1e300)); }

int main(void) {
    a_target_of_zero_is_not_smoothed();
    a_map_that_overflows_is_refused();
    a_map_with_a_jump_is_refused();
    a_point_too_far_from_its_period_is_refused();
    a_factor_that_is_not_finite_has_no_singular_values();
    a_callback_that_fails_late_leaves_no_values();
    only_too_little_room_leaves_a_count();
    a_picture_reaches_the_boundary();
    eigenvalues_have_any_size();
    return 0;
}
