/* Fits in one call: each kind of rotation, and end conditions by elimination, against the figures of Cox's thesis. */
#include "lsq_support.h"

#define COUNTS(start, end) ((const size_t[]){start, end})

static double x[64], y[64], c[64], t[96], residual;
static size_t m, n;
static int rotation;

static void on(int degree, size_t count, const double *breaks) {
    OK(kw_curve_knots(degree, count, breaks, KW_EXTERIOR_COINCIDENT, t, COUNT(t)));
    n = count + 2 * (size_t)degree;
}

static kw_spline *cubic(const size_t *counts, const int *lowest, const double *derivatives, int status) {
    kw_spline *spline = NULL;
    IS(kw_curve_fit_least_squares(3, n, t, m, x, y, NULL, counts, lowest, derivatives, rotation, &spline, &residual), status);
    IS(spline == NULL, status > 0);
    return spline;
}

static void expect_case(kw_spline *spline, const char *key, double sum) {
    size_t count = column("fit_results", key, 3, c);
    EXPECT_COEFFICIENTS(spline, c, count, 1e-9);
    NEAR(residual, sum, 1e-9);
}

static void the_published_fits(void) {
    m = column("tensile", "", 0, x);
    column("tensile", "", 1, y);
    on(3, 4, LIST(-1, -.1, .1, .5));
    expect_case(cubic(NULL, NULL, NULL, KW_OK), "tensile2,c", 0.0803950523);
    on(3, 5, LIST(-1, -.1, 0, .1, .5));
    expect_case(cubic(NULL, NULL, NULL, KW_OK), "tensile3,c", 0.00609673599);
    expect_case(cubic(COUNTS(1, 0), ORDERS(2, 0), LIST(0), KW_OK), "tensile_eq1,c", 0.00638719471);
    expect_case(cubic(COUNTS(2, 1), ORDERS(0, 0), LIST(5.3, 1.5, 15.1), KW_OK), "tensile_eq2,c", 0.00648052896);
    cubic(COUNTS(2, 0), ORDERS(1, 0), LIST(0, 0), KW_ERROR_ARGUMENT);
    cubic(COUNTS(0, 1), ORDERS(0, 4), LIST(0), KW_ERROR_ARGUMENT);
    cubic(COUNTS(1, 1), ORDERS(3, 3), LIST(0, 0), KW_ERROR_ARGUMENT);
    cubic(COUNTS(1, 0), ORDERS(1, 0), LIST(NAN), KW_ERROR_NOT_FINITE);
    t[0] = -2;
    cubic(COUNTS(1, 0), ORDERS(1, 0), LIST(0), KW_ERROR_ARGUMENT);
    x[3] = 7;
    cubic(NULL, NULL, NULL, KW_ERROR_OUTSIDE);

    even(m = 41, 0, 5, x);
    for (int i = 0; i < 41; i++) y[i] = 4 - (x[i] >= 1) + fmax(x[i] - 2, 0) - 4 * pow(fmax(x[i] - 3, 0), 2) + 16 * pow(fmax(x[i] - 4, 0), 3);
    on(3, 12, LIST(0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5));
    EXPECT_COEFFICIENTS(cubic(NULL, NULL, NULL, KW_OK), LIST(4, 4, 4, 4, 3, 3, 3, 3, 10. / 3, 11. / 3, 13. / 3, 7. / 3, -5, 6), 14, 1e-12);

    memcpy(x, LIST(0, .25, .5, .75, 1, 2, 3, 4, 4.5, 5), (m = 10) * sizeof *x);
    on(3, 7, LIST(0, 1.2, 1.3, 1.4, 1.5, 1.6, 5));
    cubic(NULL, NULL, NULL, KW_ERROR_NOT_UNIQUE);
    m = 8;
    cubic(NULL, NULL, NULL, KW_ERROR_TOO_FEW_POINTS);

    /* Interpolation with given slopes, and with natural ends. */
    even(m = 5, 0, PI, x);
    for (int i = 0; i < 5; i++) y[i] = sin(x[i]);
    on(3, 5, x);
    for (int order = 1; order <= 2; order++) {
        kw_spline *spline = cubic(COUNTS(1, 1), ORDERS(order, order), order == 1 ? LIST(1, -1) : LIST(0, 0), KW_OK);
        NEAR(value_of(spline, NULL, LIST(.4)), order == 1 ? 0.3892595961 : 0.3889836587, 1e-9);
        kw_spline_free(spline);
    }
}

/* Weighted points in no order, and every order of derivative: the general method for constraints must agree. */
static void against_the_general_method(int degree) {
    double weights[60], expected[32];
    for (int i = 0; i < 60; i++) x[i] = draw(), y[i] = draw(), weights[i] = i % 9 ? exp(2 * draw()) : 0;
    on(degree, 8, LIST(-1, -.7, -.4, -.1, .1, .4, .6, 1));
    for (int order = 0; order <= degree; order++) {
        double derivatives[8];
        kw_spline *spline = NULL;
        kw_lsq *lsq = on_knots(degree, n, t);
        OK(kw_lsq_add(lsq, 60, x, y, weights));
        for (int k = 0; k <= order; k++) OK(kw_lsq_constrain(lsq, 1, LIST(-1), &k, NULL, derivatives[k] = draw()));
        OK(kw_lsq_constrain(lsq, 1, LIST(1), &order, NULL, derivatives[order + 1] = draw()));
        memcpy(expected, coefficients_of(solved(lsq, KW_OK)), sizeof expected);
        OK(kw_curve_fit_least_squares(degree, n, t, 60, x, y, weights, COUNTS(order + 1, 1), ORDERS(0, order), derivatives, rotation, &spline, &residual));
        EXPECT_COEFFICIENTS(spline, expected, n - degree - 1, 1e-9);
        NEAR(residual / statistic(lsq, KW_STATISTIC_RESIDUAL), 1, 1e-10);
        kw_lsq_free(lsq);
    }
}

/* The normal equations of this matrix round to rank 1. With the large row last, the short formula would lose it all. */
static void laeuchli(int large, double scale) {
    double rows[6][5] = {{0}}, values[6], solution[5] = {0};
    for (int i = 0; i < 5; i++) rows[large][i] = scale, rows[(large + i + 1) % 6][i] = 1e-9 * scale, values[(large + i + 1) % 6] = (i + 1) * 1e-9 * scale;
    values[large] = 15 * scale;
    IS(kw_band_least_squares(5, 5, 6, (const size_t[6]){1}, rows[0], values, NULL, rotation, solution, NULL), KW_ERROR_ARGUMENT);
    IS(kw_band_least_squares(5, 5, 6, (const size_t[6]){0}, rows[0], values, LIST(1, 1, -1, 1, 1, 1), rotation, solution, NULL), KW_ERROR_ARGUMENT);
    IS(solution[0], 0);
    OK(kw_band_least_squares(5, 5, 6, (const size_t[6]){0}, rows[0], values, NULL, rotation, solution, NULL));
    ALL_NEAR(solution, LIST(1, 2, 3, 4, 5), 5, 1e-12);
}

int main(int argc, char **argv) {
    directory = argv[argc - 1];
    for (rotation = KW_ROTATION_GIVENS; rotation <= KW_ROTATION_ROOT_FREE_SHORT; rotation++) {
        the_published_fits();
        for (int degree = 0; degree <= 5; degree++) against_the_general_method(degree);
        laeuchli(0, 1), laeuchli(5, 1), laeuchli(0, 1e200), laeuchli(2, 1e-200);
    }
    cubic(NULL, NULL, NULL, KW_ERROR_ARGUMENT);
    return failures > 0;
}
