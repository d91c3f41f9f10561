/* Every object function, against polynomials. */
#include <knotwork.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(__LINE__))
#define OK(call) EXPECT((call) == KW_OK)
#define NEAR(actual, expected) EXPECT(fabs((actual) - (expected)) < 1e-11)

static void fail(int line) {
    fprintf(stderr, "line %d fails; the last error is '%s'\n", line, kw_last_error());
    exit(1);
}

static const double X[] = {-2, -1.5, -0.25, 0.5, 1.25, 2}, UNIT[] = {0, 0, 1, 1};
static const size_t SIX = 6;

static double cubic(double x) { return x * x * x - 3 * x; }

static double at(const kw_spline *spline, double x, double y) {
    double point[] = {x, y}, value;
    OK(kw_spline_evaluate(spline, NULL, 1, point, &value));
    return value;
}

/* The surface x*y on the unit square. */
static void from_coefficients(void) {
    const double knots[] = {0, 0, 1, 1, 0, 0, 1, 1}, c[] = {0, 0, 0, 1}, point[] = {0.25, 0.5}, ones[] = {1, 1};
    const int degrees[] = {1, 1}, along_x[] = {1, 0};
    const size_t counts[] = {4, 4}, mesh[] = {1, 1};
    double value, gradient[2], hessian[4], back[4], start, end;
    kw_spline *original, *s;
    OK(kw_spline_new(2, degrees, counts, knots, NULL, 1, 4, c, KW_LAYOUT_C, &original));
    OK(kw_spline_clone(original, &s));
    kw_spline_free(original);
    EXPECT(kw_spline_dimension(s) == 2 && kw_spline_component_count(s) == 1 && kw_spline_coefficient_count(s) == 4);
    EXPECT(kw_spline_degree(s, 1) == 1 && kw_spline_knot_count(s, 1) == 4 && !kw_spline_is_periodic(s, 0));
    EXPECT(kw_spline_memory(s) >= sizeof c && kw_spline_outside(s, 0) == KW_OUTSIDE_ERROR);
    OK(kw_spline_domain(s, 1, &start, &end));
    OK(kw_spline_knots(s, 0, back, 4));
    EXPECT(start == 0 && end == 1 && back[1] == 0 && back[2] == 1);
    OK(kw_spline_coefficients(s, KW_LAYOUT_FORTRAN, back, 4));
    EXPECT(back[2] == 0 && back[3] == 1);
    OK(kw_spline_evaluate_derivatives(s, 1, point, &value, gradient, hessian));
    EXPECT(value == 0.125 && gradient[0] == 0.5 && gradient[1] == 0.25 && hessian[0] == 0 && hessian[1] == 1);
    OK(kw_spline_evaluate_grid(s, along_x, mesh, point, KW_LAYOUT_C, &value));
    NEAR(value, 0.5);
    OK(kw_spline_integrate(s, UNIT, ones, &value));
    NEAR(value, 0.25);
    EXPECT(kw_spline_evaluate(s, NULL, 1, X, &start) == KW_ERROR_OUTSIDE && start == 0);
    OK(kw_spline_set_outside(s, KW_ALL_AXES, KW_OUTSIDE_EXTRAPOLATE));
    NEAR(at(s, 2, 3), 6);
    kw_spline_free(s);
    OK(kw_spline_from_fitpack_surface(UNIT, 4, UNIT, 4, c, 1, 1, 1, &s));
    NEAR(at(s, 0.5, 0.75), 0.375);
    kw_spline_free(s);
    OK(kw_spline_from_fitpack_curve(UNIT, 4, point, 1, 1, 0, &s));
    NEAR(at(s, 0.5, 0), 0.375);
    kw_spline_free(s);
}

static void interpolation(const double *y) {
    const double wrong_slope = 0, slope = 9, wave[] = {1, 2, 0, 4, 3, 1};
    const int second = 2;
    double found[3], heights[2];
    int kinds[2];
    size_t count;
    kw_fit *fit;
    kw_interpolator *first, *factors;
    kw_spline *s;
    OK(kw_fit_new(1, &fit));
    OK(kw_fit_set_end_derivatives(fit, 0, KW_END_BOTH, 1, 1, &wrong_slope));
    OK(kw_interpolator_new(fit, &SIX, X, &first));
    OK(kw_interpolator_clone(first, &factors));
    kw_interpolator_free(first);
    OK(kw_interpolator_set_end_values(factors, 0, KW_END_BOTH, 1, &slope));
    OK(kw_interpolator_solve(factors, 6, y, &s));
    kw_interpolator_free(factors);
    OK(kw_spline_roots(s, 0, 0, found, 3, &count));
    EXPECT(count == 3);
    NEAR(found[2], sqrt(3));
    OK(kw_spline_extrema(s, 0, found, heights, kinds, 2, &count));
    EXPECT(count == 2 && kinds[0] == KW_MAXIMUM && kinds[1] == KW_MINIMUM);
    NEAR(found[1], 1);
    NEAR(heights[1], -2);
    kw_spline_free(s);

    OK(kw_fit_set_end_condition(fit, 0, KW_END_BOTH, KW_END_CONDITION_NATURAL));
    OK(kw_fit_interpolate(fit, &SIX, X, y, &s));
    OK(kw_spline_evaluate(s, &second, 1, X, found));
    NEAR(found[0], 0);
    kw_spline_free(s);

    OK(kw_fit_set_end_condition(fit, 0, KW_END_BOTH, KW_END_CONDITION_NOT_A_KNOT));
    OK(kw_fit_set_periodic(fit, 0, 1));
    OK(kw_fit_interpolate(fit, &SIX, X, wave, &s));
    NEAR(at(s, 4.5, 0), 4);
    kw_spline_free(s);
    kw_fit_free(fit);
}

static void approximation(const double *y) {
    const double knot = 0;
    const uint8_t mask[] = {1, 1, 0, 1, 1, 1};
    double pairs[12], values[2], statistic, line[6];
    kw_fit *fit, *two;
    kw_spline *s;
    for (int i = 0; i < 6; i++) pairs[i] = y[i], pairs[6 + i] = line[i] = 2 * X[i];
    pairs[2] = NAN;
    OK(kw_fit_new(1, &fit));
    OK(kw_fit_clone(fit, &two));
    OK(kw_fit_set_component_count(two, 2));
    OK(kw_fit_set_layout(two, KW_LAYOUT_C + KW_LAYOUT_SEPARATE));
    OK(kw_fit_set_domain(two, 0, -3, 3));
    OK(kw_fit_set_knots(two, 0, 1, &knot));
    OK(kw_fit_set_least_squares(two));
    OK(kw_fit_points(two, 6, X, pairs, NULL, mask, &s));
    OK(kw_spline_evaluate(s, NULL, 1, &(double){2.5}, values));
    NEAR(values[0], cubic(2.5));
    NEAR(values[1], 5);
    kw_spline_free(s);
    kw_fit_free(two);

    OK(kw_fit_set_degree(fit, 0, 1));
    OK(kw_fit_set_target(fit, 0.5));
    OK(kw_fit_grid(fit, &SIX, X, y, NULL, NULL, &s));
    OK(kw_spline_statistic(s, KW_STATISTIC_RESIDUAL, &statistic));
    EXPECT(fabs(statistic - 0.5) < 0.5e-4);
    kw_spline_free(s);
    OK(kw_fit_set_max_knots(fit, 0, 0));
    EXPECT(kw_fit_grid(fit, &SIX, X, y, NULL, NULL, &s) == KW_WARNING_TARGET);
    kw_spline_free(s);
    OK(kw_fit_set_max_knots(fit, 0, 4));
    OK(kw_fit_set_cross_validation(fit));
    OK(kw_fit_points(fit, 6, X, line, NULL, NULL, &s));
    NEAR(at(s, 1, 0), 2);
    kw_spline_free(s);
    kw_fit_free(fit);
}

int main(void) {
    double y[6];
    for (int i = 0; i < 6; i++) y[i] = cubic(X[i]);
    from_coefficients();
    interpolation(y);
    approximation(y);
    return 0;
}
