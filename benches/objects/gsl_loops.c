/* GSL's cubic splines at many points, so that the calls are not timed through Python. */
#include <gsl/gsl_spline.h>
#include <gsl/gsl_spline2d.h>

gsl_spline *curve_new(size_t n, const double *x, const double *y) {
    gsl_spline *spline = gsl_spline_alloc(gsl_interp_cspline, n);
    gsl_spline_init(spline, x, y, n);
    return spline;
}

void curve_evaluate(const gsl_spline *spline, size_t count, const double *points, double *values) {
    gsl_interp_accel hint = {0, 0, 0};
    for (size_t i = 0; i < count; i++)
        values[i] = gsl_spline_eval(spline, points[i], &hint);
}

/* GSL's first axis runs fastest, so it gets the two the other way round. */
gsl_spline2d *surface_new(size_t nx, const double *x, size_t ny, const double *y, const double *z) {
    gsl_spline2d *spline = gsl_spline2d_alloc(gsl_interp2d_bicubic, ny, nx);
    gsl_spline2d_init(spline, y, x, z, ny, nx);
    return spline;
}

void surface_evaluate(const gsl_spline2d *spline, size_t count, const double *points, double *values) {
    gsl_interp_accel x_hint = {0, 0, 0}, y_hint = {0, 0, 0};
    for (size_t i = 0; i < count; i++)
        values[i] = gsl_spline2d_eval(spline, points[2 * i + 1], points[2 * i], &y_hint, &x_hint);
}
