/* Free knots, the fit of a function and fits with a shape, against Cox's thesis and closed forms. */
#include "tables.h"

static void descent_finds_the_knot(void) {
    double x[41], y[41], t[ROOM], start = .5;
    for (int i = 0; i <= 40; i++) x[i] = i / 40.0, y[i] = pow(fmax(x[i] - .3, 0), 3);
    size_t n = clamped(3, 0, 1, 1, &start, t);
    kw_spline *spline = NULL;
    OK(kw_curve_fit_free_knots(KW_PLACE_TREND, 3, n, t, 41, x, y, NULL, 1, n, &spline));
    RELATIVE(residual_of(spline), 2.52473e-5, 1e-5);
    kw_spline_free(spline);
    OK(kw_curve_fit_free_knots(KW_PLACE_DESCENT, 3, n, t, 41, x, y, NULL, 1e-14, n, &spline));
    IS((double)knots_of(spline, t), 9);
    WITHIN(t[4], .3, 1e-6);
    kw_spline_free(spline);
}

static void more_knots_never_fit_worse(void) {
    enum { M = 200 };
    double x[M], y[M], w[M], t[ROOM], found[ROOM], target = M * 1e-4 / 12 * 1.2;
    for (int i = 0; i < M; i++) x[i] = 2 * draw() - 1, y[i] = 1 / (1 + 50 * x[i] * x[i]) + (draw() - .5) / 100, w[i] = 1;
    y[7] = NAN, w[7] = 0;
    size_t n = clamped(3, -1, 1, 0, NULL, t);
    for (int scheme = KW_PLACE_TREND; scheme <= KW_PLACE_EQUIDISTRIBUTION; scheme++) {
        double previous = INFINITY;
        int status = KW_WARNING_TARGET;
        for (size_t most = n; status == KW_WARNING_TARGET && most < 40; most++) {
            kw_spline *spline = NULL;
            status = kw_curve_fit_free_knots(scheme, 3, n, t, M, x, y, w, target, most, &spline);
            size_t count = knots_of(spline, found);
            double sum = 0;
            for (int i = 0; i < M; i++) sum += w[i] ? pow(y[i] - at(spline, 0, x[i]), 2) : 0;
            RELATIVE(residual_of(spline), sum, 1e-9);
            HOLDS(count <= most && (status == KW_OK) == (sum <= target));
            for (size_t i = 3; i < count - 4; i++) HOLDS(found[i] < found[i + 1]);
            if (scheme != KW_PLACE_EQUIDISTRIBUTION) HOLDS(sum <= previous * (1 + 1e-12));
            previous = sum;
            kw_spline_free(spline);
        }
        OK(status);
    }
}

/* The root of the second derivative of x^4 is in proportion to x, which asks for knots at (i/8)^(1/2). */
static void equidistribution_follows_the_derivative(void) {
    double x[1001], y[1001], t[ROOM], interior[7];
    for (int i = 0; i <= 1000; i++) x[i] = i / 1000.0, y[i] = pow(x[i], 4);
    for (int i = 0; i < 7; i++) interior[i] = (i + 1) / 8.0;
    size_t n = clamped(1, 0, 1, 7, interior, t);
    kw_spline *spline = NULL;
    OK(kw_curve_fit_free_knots(KW_PLACE_EQUIDISTRIBUTION, 1, n, t, 1001, x, y, NULL, 1, n, &spline));
    knots_of(spline, t);
    for (int i = 0; i < 7; i++) WITHIN(t[i + 2], sqrt(interior[i]), 0.06);
    kw_spline_free(spline);
}

static int exponential(void *result, size_t count, const double *x, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = *(int *)result < 0 ? NAN : exp(x[i]);
    return *(int *)result > 0;
}

static void closest_to_the_exponential(void) {
    double t[ROOM], interior[7], distance = 0;
    kw_spline *spline = NULL;
    int result = 0;
    size_t n = 0;
    for (int pieces = 4; pieces <= 8; pieces += 4) {
        for (int i = 1; i < pieces; i++) interior[i - 1] = 2.0 * i / pieces - 1;
        n = clamped(3, -1, 1, (size_t)pieces - 1, interior, t);
        OK(kw_curve_fit_function(3, n, t, 20, exponential, &result, &spline, &distance));
        RELATIVE(distance, pieces == 4 ? 8.0608345e-5 : 5.9633190e-6, 1e-6);
        WITHIN(at(spline, 0, .3), exp(.3), 3 * distance);
        kw_spline_free(spline);
    }
    spline = NULL, distance = 7;
    IS(kw_curve_fit_function(3, n, t, 3, exponential, &result, &spline, &distance), KW_ERROR_ARGUMENT);
    IS(kw_curve_fit_function(3, n, t, 0, NULL, NULL, &spline, &distance), KW_ERROR_ARGUMENT);
    result = 1;
    IS(kw_curve_fit_function(3, n, t, 0, exponential, &result, &spline, &distance), KW_ERROR_STOPPED);
    result = -1;
    IS(kw_curve_fit_function(3, n, t, 0, exponential, &result, &spline, &distance), KW_ERROR_NOT_FINITE);
    HOLDS(!spline && distance == 7);
}

/* The sign of the second derivative is given at each break. */
static void published_shape(const char *name, const char *path, const char *signs, const double *interior) {
    double x[ROOM], y[ROOM], t[ROOM], table[ROOM], c[ROOM], intervals[8][2], limits[8][2], size;
    size_t m = column(path, "", 0, x), breaks = strlen(signs), n = clamped(3, x[0], x[m - 1], breaks - 2, interior, t);
    int derivatives[8];
    column(path, "", 1, y);
    for (size_t j = 0; j < breaks; j++) {
        derivatives[j] = 2, intervals[j][0] = intervals[j][1] = t[j + 3];
        limits[j][0] = signs[j] == '+' ? 0 : -INFINITY, limits[j][1] = signs[j] == '+' ? INFINITY : 0;
    }
    for (int shaped = 0; shaped < 2; shaped++)
        for (int norm = KW_NORM_L1; norm <= KW_NORM_MAXIMUM; norm++) {
            char key[80];
            char *quantity = key + sprintf(key, "%s_%s_%s,", name, shaped ? "shape" : "free", norm == KW_NORM_L1 ? "l1" : "linf");
            kw_spline *spline = NULL;
            OK(kw_curve_fit_shape(norm, 3, n, t, m, x, y, NULL, shaped ? breaks : 0, derivatives, *intervals, *limits, &spline, &size));
            strcpy(quantity, "objective");
            column("fit_results.csv", key, 3, table);
            WITHIN(norm == KW_NORM_L1 ? size / (double)m : size, table[0], 1e-7);
            for (size_t j = 0; shaped && j < breaks; j++) HOLDS(at(spline, 2, t[j + 3]) * (signs[j] == '+' ? 1 : -1) > -1e-9);
            if (norm == KW_NORM_L1) {
                strcpy(quantity, "c,");
                IS((double)coefficients_of(spline, c), (double)column("fit_results.csv", key, 3, table));
                for (size_t j = 0; j < n - 4; j++) WITHIN(c[j], table[j], 1e-5);
                strcpy(quantity, "s2,");
                column("fit_results.csv", key, 3, table);
                for (size_t j = 0; j < breaks; j++) WITHIN(at(spline, 2, t[j + 3]), table[j], 1e-5);
            }
            kw_spline_free(spline);
        }
}

/* The best rising fit to falling data is a constant: their median, or their midrange. */
static void monotone_fits_and_their_refusals(void) {
    double x[21], y[21], t[ROOM], size = 0;
    const double interior[] = {.3, .6}, intervals[] = {0, 1, 0, 0, 1, 1};
    const int derivatives[] = {1, 0, 0};
    double limits[] = {0, INFINITY, 1, 2, -1, .999};
    kw_spline *spline = NULL;
    size_t n = 0;
    for (int i = 0; i <= 20; i++) x[i] = i * 8 % 21 / 20.0, y[i] = 1000 - x[i] * x[i];
    for (int k = 1; k <= 5; k++)
        for (int norm = KW_NORM_L1; norm <= KW_NORM_MAXIMUM; norm++) {
            n = clamped(k, 0, 1, 2, interior, t);
            OK(kw_curve_fit_shape(norm, k, n, t, 21, x, y, NULL, 1, derivatives, intervals, limits, &spline, &size));
            for (int i = 0; i <= 20; i++) WITHIN(at(spline, 0, x[i]), norm == KW_NORM_L1 ? 999.75 : 999.5, 1e-8);
            kw_spline_free(spline);
            spline = NULL, size = 7;
            IS(kw_curve_fit_shape(norm, k, n, t, 21, x, y, NULL, 3, derivatives, intervals, limits, &spline, &size), KW_ERROR_INFEASIBLE);
        }
    limits[1] = -1;
    IS(kw_curve_fit_shape(KW_NORM_L1, 5, n, t, 21, x, y, NULL, 1, derivatives, intervals, limits, &spline, &size), KW_ERROR_INFEASIBLE);
    SAYS("condition 0");
    IS(kw_curve_fit_shape(KW_NORM_L1, 5, n, t, 7, x, y, NULL, 0, NULL, NULL, NULL, &spline, &size), KW_ERROR_TOO_FEW_POINTS);
    IS(kw_curve_fit_free_knots(KW_PLACE_TREND, 5, n, t, 7, x, y, NULL, 0, n, &spline), KW_ERROR_TOO_FEW_POINTS);
    IS(kw_curve_fit_free_knots(KW_PLACE_TREND, 5, n, t, 21, x, y, NULL, 0, n - 1, &spline), KW_ERROR_ARGUMENT);
    IS(kw_curve_fit_shape(0, 5, n, t, 21, x, y, NULL, 0, NULL, NULL, NULL, &spline, &size), KW_ERROR_ARGUMENT);
    for (int i = 0; i <= 20; i++) x[i] /= 2;
    IS(kw_curve_fit_shape(KW_NORM_L1, 5, n, t, 21, x, y, NULL, 0, NULL, NULL, NULL, &spline, &size), KW_ERROR_NOT_UNIQUE);
    y[4] = NAN;
    IS(kw_curve_fit_shape(KW_NORM_L1, 5, n, t, 21, x, y, NULL, 0, NULL, NULL, NULL, &spline, &size), KW_ERROR_NOT_FINITE);
    IS(kw_curve_fit_free_knots(KW_PLACE_DESCENT, 5, n, t, 21, x, y, NULL, 0, n, &spline), KW_ERROR_NOT_FINITE);
    SAYS("y[4]");
    HOLDS(!spline && size == 7);
}

/* The two conditions meet at the inflexion, where together they are an equality. */
static void outliers_do_not_move_an_l1_fit(void) {
    double x[101], y[101], t[ROOM], size;
    const double interior[] = {-.5, 0, .4}, intervals[] = {-1, 0, 0, 1}, limits[] = {-INFINITY, 0, 0, INFINITY};
    const int derivatives[] = {2, 2};
    for (int spike = 0; spike <= 10; spike += 10) {
        kw_spline *spline = NULL;
        for (int i = 0; i <= 100; i++) x[i] = i / 50.0 - 1, y[i] = pow(x[i], 3) + (i % 20 == 10 ? spike : 0);
        OK(kw_curve_fit_shape(KW_NORM_L1, 3, clamped(3, -1, 1, 3, interior, t), t, 101, x, y, NULL, 2, derivatives, intervals, limits,
                        &spline, &size));
        WITHIN(size, 5 * spike, 1e-9);
        WITHIN(at(spline, 0, .6), .216, 1e-9);
        kw_spline_free(spline);
    }
}

int main(void) {
    descent_finds_the_knot();
    more_knots_never_fit_worse();
    equidistribution_follows_the_derivative();
    closest_to_the_exponential();
    published_shape("temperature", "temperature.csv", "+++++", (const double[]){1.6, 2.5, 6});
    published_shape("strut", "strut.csv", "+++---", (const double[]){1.2, 1.5, 2.1, 2.4});
    published_shape("strut6", "strut.csv", "++++----", (const double[]){1.2, 1.35, 1.5, 2.1, 2.25, 2.4});
    monotone_fits_and_their_refusals();
    outliers_do_not_move_an_l1_fit();
    return 0;
}
