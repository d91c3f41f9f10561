/* Interpolation, least squares and constraints for curves, against the figures of Cox's thesis. */
#include "lsq_support.h"

static double x[64], y[64], c[64], t[96];

static kw_spline *interpolant(int degree, size_t m, const double *knots) {
    kw_spline *spline = NULL;
    double error = 0, amplification = 0;
    OK(kw_curve_interpolate(degree, m + (size_t)degree + 1, knots, m, x, y, &spline, &error, &amplification));
    IS(error < 1e-10 && amplification >= 1 - 1e-12 && amplification < 2, 1);
    for (size_t i = 0; i < m; i++) NEAR(value_of(spline, NULL, &x[i]), y[i], error);
    return spline;
}

static double area(const kw_spline *spline, double from, double to) {
    double value = NAN;
    OK(kw_spline_integrate(spline, &from, &to, &value));
    return value;
}

static void interpolation(void) {
    size_t m = column("beta_decay", "", 0, x);
    column("beta_decay", "", 1, y);
    for (int i = 0; i < 2; i++) {
        double points[64], values[64];
        kw_spline *spline = interpolant(3 + 2 * i, m, NULL);
        NEAR(area(spline, x[0], x[m - 1]), i ? 41.4613136 : 41.4613018, 1e-7);
        column("beta_decay_values", "", 1 + i, values);
        for (size_t j = column("beta_decay_values", "", 0, points); j-- > 0;) NEAR(value_of(spline, NULL, &points[j]), values[j], 6e-6);
        column("beta_decay", "", 2 + i, c);
        EXPECT_COEFFICIENTS(spline, c, m, 1e-9);
    }

    m = column("order8_roundtrip", "", 0, x);
    column("order8_roundtrip", "", 1, c);
    column("order8_roundtrip", "", 2, y);
    OK(kw_curve_knots(7, 10, LIST(x[0], 8, 10, 13, 15, 16, 17, 18, 20, x[m - 1]), KW_EXTERIOR_COINCIDENT, t, COUNT(t)));
    EXPECT_COEFFICIENTS(interpolant(7, m, t), c, m, 1e-10);

    memcpy(x, LIST(-1, -.8, -.6, -.4, -.2, .1, .3, .5, .7, .9, 1), 11 * sizeof *x);
    for (int i = 0; i < 11; i++) y[i] = fabs(x[i] + pow(x[i], 5));
    OK(kw_curve_knots(5, 7, LIST(-1, 0, 0, 0, 0, 0, 1), KW_EXTERIOR_COINCIDENT, t, COUNT(t)));
    kw_spline *spline = interpolant(5, 11, t);
    NEAR(area(spline, -1, 1), 4.0 / 3, 1e-12);
    EXPECT_COEFFICIENTS(spline, LIST(2, .8, .6, .4, .2, 0, .2, .4, .6, .8, 2), 11, 1e-12);

    even(11, -1, 1, x);
    for (int i = 0; i < 11; i++) y[i] = exp(x[i]);
    spline = interpolant(10, 11, NULL);
    NEAR(area(spline, -1, 1), 2.3504023873, 1e-10);
    IS(column("exp_coefficients", "interp11,", 2, c), 11);
    EXPECT_COEFFICIENTS(spline, c, 11, 1e-10);
    for (int degree = 0; degree < 5; degree++) kw_spline_free(interpolant(degree, 11, NULL));

    spline = NULL;
    IS(kw_curve_interpolate(3, 0, NULL, 3, x, y, &spline, NULL, NULL), KW_ERROR_TOO_FEW_POINTS);
    IS(kw_curve_interpolate(1, 0, NULL, 3, LIST(0, 1, 1), y, &spline, NULL, NULL), KW_ERROR_ARGUMENT);
    IS(kw_curve_interpolate(1, 0, NULL, 3, x, LIST(0, NAN, 1), &spline, NULL, NULL), KW_ERROR_NOT_FINITE);
    IS(kw_curve_interpolate(1, 5, LIST(0, 0, 2, 3, 3), 3, LIST(0, 1, 2), y, &spline, NULL, NULL), KW_ERROR_NOT_UNIQUE);
    IS(spline == NULL, 1);
}

/* The columns are the three choices of exterior knots, and interior knots that are one point too far right. */
static void condition(void) {
    for (int choice = 0; choice < 4; choice++) {
        column("interp_condition", "", 1 + choice, c);
        for (size_t m = 4; m <= 20; m++) {
            double singular[20], expected = c[m - 4], amplification = 0;
            size_t rank = 0;
            kw_spline *spline = NULL;
            even(m, 1, (double)m, x);
            for (size_t i = 0; i < m; i++) y[i] = i % 2 ? 1 : -1;
            OK(kw_curve_interpolation_knots(3, m, x, 0, 0, choice % 3, t, m + 4));
            for (size_t i = 4; choice == 3 && i < m; i++) t[i]++;
            kw_lsq *lsq = on_knots(3, m + 4, t);
            OK(kw_lsq_add(lsq, m, x, y, NULL));
            OK(kw_lsq_singular_values(lsq, singular, m, &rank));
            IS(rank, m);
            NEAR(singular[0] / singular[m - 1] / expected, 1, 1e-4);
            NEAR(statistic(lsq, KW_STATISTIC_CONDITION) / expected, 0.95, 0.0501);
            OK(kw_curve_interpolate(3, m + 4, t, m, x, y, &spline, NULL, &amplification));
            IS(amplification > expected / 30, 1);
            kw_spline_free(spline);
            kw_lsq_free(lsq);
        }
    }
}

/* The normal equations of this matrix round to rank 1. */
static void laeuchli(void) {
    double rows[6][5] = {{1, 1, 1, 1, 1}}, values[6] = {15}, band[25];
    for (int i = 1; i < 6; i++) rows[i][i - 1] = 1e-9, values[i] = i * 1e-9;
    kw_lsq *lsq = on_breaks(4, 2, LIST(0, 1));
    IS(kw_lsq_add_rows(lsq, 1, (const size_t[]){1}, rows[0], values), KW_ERROR_ARGUMENT);
    OK(kw_lsq_add_rows(lsq, 6, (const size_t[6]){0}, &rows[0][0], values));
    EXPECT_COEFFICIENTS(solved(lsq, KW_OK), LIST(1, 2, 3, 4, 5), 5, 1e-12);
    OK(kw_lsq_triangle(lsq, band, 25));
    ALL_NEAR(band, rows[0], 5, 1e-15);
    NEAR(band[5], sqrt(2) * 1e-9, 1e-22);
    kw_lsq_free(lsq);
}

static kw_lsq *tensile(int knots) {
    size_t m = column("tensile", "", 0, x);
    column("tensile", "", 1, y);
    kw_lsq *lsq = knots == 2 ? on_breaks(3, 4, LIST(-1, -.1, .1, .5)) : on_breaks(3, 5, LIST(-1, -.1, 0, .1, .5));
    OK(kw_lsq_add(lsq, m, x, y, NULL));
    return lsq;
}

static void least_squares(void) {
    double breaks[8], before[8], after[8], residuals[64], points[8];
    size_t count = 0;
    for (int knots = 2; knots <= 3; knots++) {
        kw_lsq *lsq = tensile(knots);
        kw_spline *spline = solved(lsq, KW_OK);
        NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL), knots == 2 ? 0.0803950523 : 0.00609673599, 1e-8);
        size_t m = column("tensile", "", knots, c);
        OK(kw_lsq_residuals(lsq, m, x, y, residuals));
        ALL_NEAR(residuals, c, m, 1e-8);
        OK(kw_spline_knot_curvatures(spline, breaks, before, after, 8, &count));
        IS(count, column("fit_results", knots == 2 ? "tensile2,s2" : "tensile3,s2", 3, c));
        ALL_NEAR(before, c, count, 1e-8);
        ALL_NEAR(after, c, count, 1e-8);
        OK(kw_spline_inflexions(spline, points, 8, &count));
        IS(count, 3 - knots);
        if (knots == 2) NEAR(points[0], -1 + 0.9 * c[0] / (c[0] - c[1]), 1e-8);
        count = column("fit_results", knots == 2 ? "tensile2,c" : "tensile3,c", 3, c);
        EXPECT_COEFFICIENTS(spline, c, count, 1e-8);
        kw_lsq_free(lsq);
    }

    even(41, 0, 5, x);
    for (int i = 0; i < 41; i++) y[i] = 4 - (x[i] >= 1) + fmax(x[i] - 2, 0) - 4 * pow(fmax(x[i] - 3, 0), 2) + 16 * pow(fmax(x[i] - 4, 0), 3);
    kw_lsq *lsq = on_breaks(3, 12, LIST(0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5));
    OK(kw_lsq_add(lsq, 41, x, y, NULL));
    kw_spline *spline = solved(lsq, KW_OK);
    IS(kw_spline_knot_curvatures(spline, breaks, before, after, 5, &count), KW_ERROR_CAPACITY);
    OK(kw_spline_knot_curvatures(spline, breaks, before, after, count, &count));
    ALL_NEAR(breaks, LIST(0, 1, 2, 3, 4, 5), 6, 0);
    ALL_NEAR(before, LIST(0, 0, 0, 0, -8, 88), 6, 1e-10);
    ALL_NEAR(after, LIST(0, 0, 0, -8, -8, 88), 6, 1e-10);
    EXPECT_COEFFICIENTS(spline, LIST(4, 4, 4, 4, 3, 3, 3, 3, 10. / 3, 11. / 3, 13. / 3, 7. / 3, -5, 6), 14, 1e-12);
    kw_lsq_free(lsq);

    lsq = on_breaks(3, 6, LIST(0, 1, 2, 3, 4, 5));
    OK(kw_lsq_add(lsq, 41, x, x, NULL));
    OK(kw_spline_inflexions(spline = solved(lsq, KW_OK), points, 8, &count));
    IS(count, 0);
    kw_spline_free(spline);
    kw_lsq_free(lsq);
}

static void uniqueness(void) {
    const double *gappy = LIST(0, .25, .5, .75, 1, 2, 3, 4, 4.5, 5, 1.45);
    size_t rank = 0;
    OK(kw_curve_knots(3, 7, LIST(0, 1.2, 1.3, 1.4, 1.5, 1.6, 5), KW_EXTERIOR_COINCIDENT, t, COUNT(t)));
    IS(kw_curve_check_uniqueness(3, 13, t, 10, gappy, NULL), KW_ERROR_NOT_UNIQUE);
    IS(kw_curve_check_uniqueness(3, 13, t, 8, gappy, NULL), KW_ERROR_TOO_FEW_POINTS);
    IS(kw_curve_check_uniqueness(3, 13, t, 11, gappy, LIST(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0)), KW_ERROR_NOT_UNIQUE);
    OK(kw_curve_check_uniqueness(3, 13, t, 11, gappy, NULL));
    IS(kw_curve_check_uniqueness(1, 4, LIST(0, 0, 1, 1), 2, LIST(.5, .5), NULL), KW_ERROR_NOT_UNIQUE);
    OK(kw_curve_check_uniqueness(1, 6, LIST(0, 0, 1, 1, 2, 2), 4, LIST(0, .5, 1, 2), NULL));

    kw_lsq *lsq = on_knots(3, 13, t);
    solved(lsq, KW_ERROR_TOO_FEW_POINTS);
    OK(kw_lsq_add(lsq, 10, gappy, gappy, NULL));
    solved(lsq, KW_ERROR_NOT_UNIQUE);
    OK(kw_lsq_singular_values(lsq, c, 9, &rank));
    IS(rank, 8);
    /* A constraint too wide for the band supplies the missing rank. */
    OK(kw_lsq_constrain_integral(lsq, LIST(0), LIST(5), 12.5));
    NEAR(fitted(lsq, NULL, LIST(1.4)), 1.4, 1e-11);
    IS(statistic(lsq, KW_STATISTIC_RANK), 9);
    kw_lsq_free(lsq);
}

static void expect_constrained(kw_lsq *lsq, const char *key, double residual, int rank) {
    size_t count = column("fit_results", key, 3, c);
    EXPECT_COEFFICIENTS(solved(lsq, KW_OK), c, count, 1e-9);
    NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL), residual, 1e-9);
    IS(statistic(lsq, KW_STATISTIC_CONSTRAINT_RANK), rank);
}

static void constraints(void) {
    kw_lsq *lsq = tensile(3);
    OK(kw_lsq_constrain(lsq, 1, LIST(-1), ORDERS(2), NULL, 0));
    expect_constrained(lsq, "tensile_eq1,c", 0.00638719471, 1);
    kw_lsq_free(lsq);

    lsq = tensile(3);
    OK(kw_lsq_constrain_coefficients(lsq, 7, LIST(2, 0, 0, 0, 0, 0, 0), 10.6));
    OK(kw_lsq_constrain(lsq, 1, LIST(-1), ORDERS(1), NULL, 1.5));
    OK(kw_lsq_constrain(lsq, 1, LIST(.5), NULL, NULL, 15.1));
    expect_constrained(lsq, "tensile_eq2,c", 0.00648052896, 3);
    kw_lsq_free(lsq);

    lsq = tensile(3);
    for (int repeat = 0; repeat < 2; repeat++) {
        OK(kw_lsq_constrain(lsq, 1, LIST(0), NULL, NULL, 7.63));
        OK(kw_lsq_constrain(lsq, 2, LIST(.2, .2), ORDERS(1, 0), LIST(1, -1), 2.5));
        expect_constrained(lsq, "tensile_eq3,c", 0.0190799252, 2);
    }
    IS(kw_lsq_constrain(lsq, 1, LIST(2), NULL, NULL, 0), KW_ERROR_OUTSIDE);
    IS(kw_lsq_constrain(lsq, 1, LIST(0), NULL, NULL, NAN), KW_ERROR_NOT_FINITE);
    IS(kw_lsq_constrain(lsq, 1, LIST(0), ORDERS(-1), NULL, 0), KW_ERROR_ARGUMENT);
    expect_constrained(lsq, "tensile_eq3,c", 0.0190799252, 2);
    OK(kw_lsq_constrain(lsq, 1, LIST(0), NULL, NULL, 7.630001));
    solved(lsq, KW_ERROR_INCONSISTENT);
    kw_lsq_free(lsq);

    /* Not-a-knot, given slopes, and natural ends. */
    even(5, 0, PI, x);
    for (int i = 0; i < 5; i++) y[i] = sin(x[i]);
    for (int order = 0; order < 3; order++) {
        int ends = order > 0;
        kw_spline *spline = NULL;
        OK(kw_curve_interpolation_knots(3, 5, x, ends, ends, KW_EXTERIOR_MEAN_INTERVAL, t, COUNT(t)));
        lsq = on_knots(3, 9 + 2 * (size_t)ends, t);
        OK(kw_lsq_add(lsq, 5, x, y, NULL));
        for (int end = 0; end < 2 * ends; end++) OK(kw_lsq_constrain(lsq, 1, &x[4 * end], &order, NULL, order == 1 ? 1 - 2 * end : 0));
        OK(kw_lsq_interpolate(lsq, &spline));
        NEAR(value_of(spline, NULL, LIST(.4)), LIST(0.3959055753, 0.3892595961, 0.3889836587)[order], 1e-9);
        IS(statistic(lsq, KW_STATISTIC_DEVIATION), 0);
        OK(kw_lsq_add(lsq, 1, LIST(1), LIST(1), NULL));
        IS(kw_lsq_interpolate(lsq, &spline), KW_ERROR_INCONSISTENT);
        kw_spline_free(spline);
        kw_lsq_free(lsq);
    }
}

/* Batches, shuffling and merging must give what kw_fit_points gives for all the points at once. */
static void streaming(int degree) {
    enum { M = 20000, PART = M / 4 };
    static double points[M], values[M], weights[M], state[2048], later[2048];
    double breaks[12], expected[32], residual = 0;
    even(12, -1, 1, breaks);
    even(PART, -1, 1, points);
    for (int i = 0; i < M; i++) {
        if (i >= PART) points[i] = draw();
        weights[i] = i > 3 * PART && i % 7 == 0 ? 0 : 2 + draw();
        values[i] = weights[i] == 0 ? NAN : sin(3 * points[i]) + draw() / 10;
    }
    kw_fit *fit = NULL;
    kw_spline *spline = NULL;
    OK(kw_fit_new(1, &fit));
    OK(kw_fit_set_degree(fit, 0, degree));
    OK(kw_fit_set_knots(fit, 0, 10, breaks + 1));
    OK(kw_fit_points(fit, M, points, values, weights, NULL, &spline));
    OK(kw_spline_statistic(spline, KW_STATISTIC_RESIDUAL, &residual));
    memcpy(expected, coefficients_of(spline), sizeof expected);
    kw_fit_free(fit);

    kw_lsq *total = on_breaks(degree, 12, breaks), *copy = NULL;
    size_t length = kw_lsq_state_length(total);
    for (int start = 0; start < M; start += PART) {
        kw_lsq *part = on_breaks(degree, 12, breaks);
        for (int i = start; i < start + 50; i++) OK(kw_lsq_add(part, 1, points + i, values + i, weights + i));
        OK(kw_lsq_add(part, PART - 50, points + start + 50, values + start + 50, weights + start + 50));
        OK(kw_lsq_export(part, state, length));
        OK(kw_lsq_merge(total, length, state));
        kw_lsq_free(part);
    }
    OK(kw_lsq_export(total, state, length));
    OK(kw_lsq_import(length, state, &copy));
    EXPECT_COEFFICIENTS(solved(copy, KW_OK), expected, 11 + degree, 1e-11);
    NEAR(statistic(copy, KW_STATISTIC_RESIDUAL) / residual, 1, 1e-12);

    values[M - 2] = INFINITY;
    IS(kw_lsq_add(total, M, points, values, weights), KW_ERROR_NOT_FINITE);
    IS(kw_lsq_add(total, 2, LIST(0, 1.5), values, NULL), KW_ERROR_OUTSIDE);
    IS(kw_lsq_add(total, 2, points, values, LIST(1, -1)), KW_ERROR_ARGUMENT);
    IS(kw_lsq_add(total, 2, NULL, values, NULL), KW_ERROR_ARGUMENT);
    IS(kw_lsq_merge(total, length - 1, state), KW_ERROR_ARGUMENT);
    IS(kw_lsq_export(total, later, length - 1), KW_ERROR_CAPACITY);
    state[5 + degree] += 0.01;
    IS(kw_lsq_merge(total, length, state), KW_ERROR_ARGUMENT);
    OK(kw_lsq_export(copy, state, length));
    OK(kw_lsq_export(total, later, length));
    ALL_NEAR(later, state, length, 0);
    kw_lsq_free(copy);
    kw_lsq_free(total);
}

int main(int argc, char **argv) {
    directory = argv[argc - 1];
    interpolation();
    condition();
    laeuchli();
    least_squares();
    uniqueness();
    constraints();
    for (int degree = 0; degree < 8; degree++) streaming(degree);
    return failures > 0;
}
