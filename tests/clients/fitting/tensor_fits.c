/* Least squares in several variables, with constraints and loss of rank. */
#include "lsq_support.h"

static double points[4000][2], values[4000], c[256];

static double hill(double x, double y) { return exp(-x * x - 2 * y * y) + x * y; }

static kw_lsq *bicubic(size_t nx, const double *x, size_t ny, const double *y) {
    double knots[64];
    kw_lsq *lsq = NULL;
    OK(kw_curve_knots(3, nx, x, KW_EXTERIOR_COINCIDENT, knots, 32));
    OK(kw_curve_knots(3, ny, y, KW_EXTERIOR_COINCIDENT, knots + nx + 6, 32));
    OK(kw_lsq_new(2, ORDERS(3, 3), (const size_t[]){nx + 6, ny + 6}, knots, &lsq));
    return lsq;
}

static void put(size_t i, double x, double y) { points[i][0] = x, points[i][1] = y, values[i] = hill(x, y); }

/* With `swap`, the axes change places, and so the unknowns are numbered in another order than the coefficients. */
static void mesh(int swap) {
    const double *x_breaks = LIST(-1, -.5, 0, .5, 1), *y_breaks = LIST(-1, 0, 1), *probe = swap ? LIST(-.4, .3) : LIST(.3, -.4);
    const size_t counts[] = {swap ? 9 : 11, swap ? 11 : 9};
    double lines[20], residual = 0;
    even(counts[0], -1, 1, lines);
    even(counts[1], -1, 1, lines + counts[0]);
    for (size_t i = 0; i < 99; i++) {
        put(i, lines[i / counts[1]], lines[counts[0] + i % counts[1]]);
        values[i] = hill(points[i][swap], points[i][!swap]);
    }
    kw_fit *fit = NULL;
    kw_spline *spline = NULL;
    OK(kw_fit_new(2, &fit));
    OK(kw_fit_set_knots(fit, swap, 3, x_breaks + 1));
    OK(kw_fit_set_knots(fit, !swap, 1, y_breaks + 1));
    OK(kw_fit_grid(fit, counts, lines, values, NULL, NULL, &spline));
    OK(kw_spline_statistic(spline, KW_STATISTIC_RESIDUAL, &residual));
    NEAR(residual / 5.91410130e-4, 1, 1e-8);
    NEAR(value_of(spline, NULL, probe), 0.54572056, 1e-8);
    memcpy(c, coefficients_of(spline), sizeof c);
    kw_fit_free(fit);

    for (int is_grid = 0; is_grid < 2; is_grid++) {
        kw_lsq *lsq = swap ? bicubic(3, y_breaks, 5, x_breaks) : bicubic(5, x_breaks, 3, y_breaks);
        OK(is_grid ? kw_lsq_add_grid(lsq, counts, lines, values, NULL) : kw_lsq_add(lsq, 99, &points[0][0], values, NULL));
        EXPECT_COEFFICIENTS(solved(lsq, KW_OK), c, 35, 1e-12);
        NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL) / 5.91410130e-4, 1, 1e-8);

        /* The coefficients of y are the means of its knots. */
        const double *identity = LIST(-1, -2. / 3, 0, 2. / 3, 1), *edge = swap ? LIST(.7, -1) : LIST(-1, .7);
        const int across[] = {!swap, swap};
        IS(kw_lsq_constrain_line(lsq, swap, -1, 2, LIST(0, 1), 4, identity), KW_ERROR_ARGUMENT);
        OK(kw_lsq_constrain_line(lsq, swap, -1, 2, LIST(0, 1), 5, identity));
        OK(kw_lsq_constrain(lsq, 1, edge, across, NULL, .7));
        NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL) / 9.90849535e-3, 1, 1e-8);
        IS(statistic(lsq, KW_STATISTIC_CONSTRAINT_RANK), 5);
        NEAR(fitted(lsq, across, edge), .7, 1e-13);
        OK(kw_lsq_deviations(lsq, KW_VARIANCE_FULL, across, 1, edge, &residual));
        NEAR(residual, 0, 1e-14);
        OK(kw_lsq_constrain(lsq, 1, edge, across, NULL, .8));
        solved(lsq, KW_ERROR_INCONSISTENT);
        kw_lsq_free(lsq);
    }
}

/* The variances of the fitted values add up to that of a datum times the number of free parameters. */
static void expect_leverages(const kw_lsq *lsq, size_t count) {
    static double deviations[4000], matrix[64 * 64];
    double sum = 0;
    size_t q = (size_t)statistic(lsq, KW_STATISTIC_COEFFICIENTS);
    OK(kw_lsq_deviations(lsq, KW_VARIANCE_FULL, NULL, count, &points[0][0], deviations));
    for (size_t i = 0; i < count; i++) sum += pow(deviations[i] / statistic(lsq, KW_STATISTIC_DEVIATION), 2);
    NEAR(sum, statistic(lsq, KW_STATISTIC_RANK) - statistic(lsq, KW_STATISTIC_CONSTRAINT_RANK), 1e-7);
    OK(kw_lsq_covariance(lsq, matrix, COUNT(matrix)));
    OK(kw_lsq_coefficient_deviations(lsq, deviations, q));
    for (size_t i = 0; i < q; i++) NEAR(sqrt(matrix[i * q + i]), deviations[i], 1e-9 + 1e-7 * deviations[i]);
}

static double norm_of(kw_spline *spline) {
    const double *coefficients = coefficients_of(spline);
    double length = 0;
    for (int i = 0; i < 64; i++) length = hypot(length, coefficients[i]);
    return length;
}

static void rank_loss(void) {
    const double *breaks = LIST(-1, -.6, -.2, .2, .6, 1);
    size_t count = 0;
    for (int i = -8; i <= 8; i++)
        for (int j = -8; j <= 8; j++)
            if (i * i + j * j <= 64) put(count++, i / 10., j / 10.);
    IS(count, 197);
    for (int rule = KW_RANK_MINIMUM_NORM; rule <= KW_RANK_ZERO; rule++) {
        kw_lsq *lsq = bicubic(6, breaks, 6, breaks);
        if (rule == KW_RANK_ZERO) OK(kw_lsq_set_rank_rule(lsq, rule));
        OK(kw_lsq_add(lsq, count, &points[0][0], values, NULL));
        NEAR(coefficients_of(solved(lsq, KW_WARNING_RANK))[0], 0, 1e-12);
        IS(statistic(lsq, KW_STATISTIC_RANK), 60);
        NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL) / 3.47158958e-4, 1, 1e-8);
        NEAR(fitted(lsq, NULL, LIST(.3, -.4)), 0.54369957, 1e-8);
        OK(kw_lsq_constrain(lsq, 1, LIST(0, 0), NULL, NULL, 1.01));
        OK(kw_lsq_constrain(lsq, 1, LIST(1, 1), NULL, NULL, 2));
        IS(statistic(lsq, KW_STATISTIC_RANK), 61);
        NEAR(fitted(lsq, NULL, LIST(0, 0)), 1.01, 1e-13);
        NEAR(fitted(lsq, NULL, LIST(1, 1)), 2, 1e-13);
        expect_leverages(lsq, count);
        OK(kw_lsq_set_rank_rule(lsq, KW_RANK_REFUSE));
        solved(lsq, KW_ERROR_NOT_UNIQUE);
        kw_lsq_free(lsq);
    }

    for (int i = 0; i < 25; i++) put((size_t)i, (i / 5 - 2) * .4, (i % 5 - 2) * .4);
    kw_lsq *lsq = bicubic(6, breaks, 6, breaks);
    OK(kw_lsq_add(lsq, 25, &points[0][0], values, NULL));
    NEAR(norm_of(solved(lsq, KW_WARNING_RANK)), 4.296250153, 1e-8);
    IS(statistic(lsq, KW_STATISTIC_RANK), 25);
    NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL), 0, 1e-20);
    OK(kw_lsq_set_rank_rule(lsq, KW_RANK_ZERO));
    NEAR(log10(norm_of(solved(lsq, KW_WARNING_RANK))), 12.3, 0.3);
    kw_lsq_free(lsq);

    /* Each B-spline has a point of its own, but the points are on a line. */
    OK(kw_lsq_new(2, ORDERS(1, 1), (const size_t[]){4, 4}, LIST(0, 0, 1, 1, 0, 0, 1, 1), &lsq));
    OK(kw_lsq_add(lsq, 4, LIST(.1, .1, .3, .3, .6, .6, .9, .9), LIST(.1, .3, .6, .9), NULL));
    EXPECT_COEFFICIENTS(solved(lsq, KW_WARNING_RANK), LIST(0, .5, .5, 1), 4, 1e-14);
    IS(statistic(lsq, KW_STATISTIC_RANK), 3);
    kw_lsq_free(lsq);
}

/* The rows c[i] - 2 c[i+1] and c[59] have pivots of 1, but a singular value near 2^-60. */
static void hidden_rank_loss(void) {
    double breaks[60];
    even(60, 0, 1, breaks);
    kw_lsq *lsq = on_breaks(1, 60, breaks);
    OK(kw_lsq_set_rank_rule(lsq, KW_RANK_MINIMUM_NORM));
    for (size_t i = 0; i < 59; i++) OK(kw_lsq_add_rows(lsq, 1, &i, LIST(1, -2), LIST(-1)));
    OK(kw_lsq_add_rows(lsq, 1, (const size_t[]){58}, LIST(0, 1), LIST(1)));
    /* All ones, less their part along the null vector 1, 1/2, 1/4, ... */
    for (int i = 0; i < 60; i++) c[i] = 1 - 1.5 * ldexp(1, -i);
    EXPECT_COEFFICIENTS(solved(lsq, KW_WARNING_RANK), c, 60, 1e-12);
    IS(statistic(lsq, KW_STATISTIC_RANK), 59);
    kw_lsq_free(lsq);

    /* The pivots are 1 and 1e-6. */
    lsq = on_breaks(1, 2, breaks);
    OK(kw_lsq_set_rank_rule(lsq, KW_RANK_MINIMUM_NORM));
    OK(kw_lsq_add_rows(lsq, 2, (const size_t[]){0, 0}, LIST(1, 0, 0, 1e-6), LIST(1, 1)));
    IS(statistic(lsq, KW_STATISTIC_RANK), 2);
    OK(kw_lsq_set_rank_threshold(lsq, 1e-5));
    IS(statistic(lsq, KW_STATISTIC_RANK), 1);
    kw_lsq_free(lsq);
}

/* Release 1.0 wrote this state, which every later one must read. It has seven points of weight 2 on 1 + 2x + 3xy, two of
 * them 1/2 off it, and a constraint on the value at the origin. */
static void a_saved_fit_opens(void) {
    const double state[] = {
        7587001, 2, 1, 5, 0, 0, 1, 2, 2, 1, 4, 0, 0, 1, 1, 2, 1e-08, 7, 2, 2, 1.9999999999999996, 0.70710678118654757,
        0.70710678118654746, 0.70710678118654746, 0.70710678118654746, 7.7781745930520225, 2, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 2, 0, 0, 0, 6, 2, 0, 0, 0, 12, 2, 0, 0, 0, 10, 2, 0, 0, 0, 22, 1, 1, 1, 0, 1};
    kw_lsq *lsq;
    OK(kw_lsq_import(COUNT(state), state, &lsq));
    EXPECT_COEFFICIENTS(solved(lsq, KW_OK), LIST(1, 1, 3, 6, 5, 11), 6, 1e-14);
    NEAR(statistic(lsq, KW_STATISTIC_RESIDUAL), 2, 1e-14);
    IS(statistic(lsq, KW_STATISTIC_POINTS), 7);
    IS(statistic(lsq, KW_STATISTIC_CONSTRAINT_RANK), 1);
    kw_lsq_free(lsq);
}

static void many_points(void) {
    kw_lsq *lsq = bicubic(3, LIST(-1, 0, 1), 5, LIST(-1, -.5, 0, .5, 1));
    double integral = 0, deviation = 1;
    for (size_t i = 0; i < 4000; i++) put(i, draw(), draw());
    OK(kw_lsq_add(lsq, 4000, &points[0][0], values, NULL));
    OK(kw_lsq_constrain_integral(lsq, LIST(-1, -1), LIST(1, .7), 1.6));
    expect_leverages(lsq, 4000);
    OK(kw_lsq_integrate(lsq, LIST(-1, -1), LIST(1, .7), &integral, &deviation));
    NEAR(deviation, 0, 1e-15);
    kw_spline *spline = solved(lsq, KW_OK);
    OK(kw_spline_integrate(spline, LIST(-1, -1), LIST(1, .7), &deviation));
    ALL_NEAR(LIST(integral, deviation), LIST(1.6, 1.6), 2, 1e-14);
    kw_spline_free(spline);
    kw_lsq_free(lsq);

    OK(kw_lsq_new(3, ORDERS(1, 2, 0), (const size_t[]){4, 8, 2}, LIST(-1, -1, 1, 1, -1, -1, -1, 0, .5, 1, 1, 1, -1, 1), &lsq));
    for (int i = 0; i < 200; i++) {
        double x = draw(), y = draw();
        OK(kw_lsq_add(lsq, 1, LIST(x, y, draw()), LIST(x * y * y), NULL));
    }
    NEAR(fitted(lsq, NULL, LIST(.3, .6, 0)), .3 * .36, 1e-14);
    kw_lsq_free(lsq);
}

int main(void) {
    mesh(0);
    mesh(1);
    rank_loss();
    hidden_rank_loss();
    a_saved_fit_opens();
    many_points();
    return failures > 0;
}
