/* Integrals of B-splines and of products, against closed forms and the papers' tables. */
#include "../support/algebra.h"

static const int product_methods[] = {KW_ALGORITHM_GAUSS, KW_ALGORITHM_RECURRENCE, KW_ALGORITHM_BEZIER, KW_ALGORITHM_PRODUCT, KW_ALGORITHM_BY_PARTS};
static const double unit_spaced[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};

static kw_spline *with_unit_integral(const double *knots, int order) {
    return combination(knots, order + 1, order - 1, LIST(order / (knots[order] - knots[0])));
}

/* The papers' tau is this times the integral of two B-splines, each divided by its support's length. */
static double tau_factor(int m, int n) {
    double factor = m + n - 1;
    for (int i = 1; i < n; i++) factor = factor * (m - 1 + i) / i;
    return factor;
}

static void single_integrals(void) {
    const double knots[] = {0, 1, 3, 4, 7}, clamped[] = {0, 0, 0, 0, 1, 3, 4, 4, 4, 4};
    const double cases[][3] = {{0, 2, 41. / 252}, {2, 5, 29. / 36}, {5, 2, -29. / 36}, {2, 2 + 0x1p-40, 2.4541920524041246e-13}, {LINE, 1}};
    double found[7];
    for (size_t i = 0; i < COUNT(cases); i++) {
        OK(kw_bspline_integrals(3, 5, knots, cases[i][0], cases[i][1], found));
        EXPECT(relatively_near(*found * 4 / 7, cases[i][2], 1e-14));
    }
    kw_spline *spline = with_unit_integral(knots, 4), *integrated;
    OK(kw_spline_integrate(spline, &cases[3][0], &cases[3][1], found));
    EXPECT(relatively_near(*found, cases[3][2], 1e-14));
    kw_spline_free(spline);

    spline = combination(clamped, 10, 3, LIST(1, -2, 3, 0, 2, 1));
    OK(kw_spline_antiderivative(spline, 0, 1, &integrated));
    OK(kw_spline_coefficients(integrated, KW_LAYOUT_C, found, 7));
    EXPECT(all_near(7, found, LIST(0, .25, -1.25, 1.75, 1.75, 3.25, 3.5), 1e-14));
    OK(kw_spline_integrate(spline, LIST(.5), LIST(3.5), found));
    EXPECT(relatively_near(*found, 281. / 96, 1e-14));
    kw_spline_free(integrated);
    OK(kw_spline_antiderivative(spline, 0, 3, &integrated));
    OK(kw_spline_evaluate(integrated, INTEGERS(3), 1, LIST(2.3), found));
    EXPECT(near(*found, at(spline, 2.3), 1e-13) && at(integrated, 0) == 0);
    kw_spline_free(integrated);
    kw_spline_free(spline);
}

/* As in Cox's thesis, the B-spline is divided by the length of its support, which is 1. */
static void running_integrals(void) {
    double found[7];
    kw_spline *spline = combination(LIST(0, 0, 0, 0, 1, 2, 3, 3, 3, 3), 10, 3, LIST(1, 2, -1, 3, .5, 2)), *integrated;
    OK(kw_bspline_integrals(3, 5, LIST(0, .3, .45, .65, 1), 0, .5, found));
    EXPECT(near(*found, 15919. / 112112, 1e-15));
    OK(kw_spline_antiderivative(spline, 0, 1, &integrated));
    OK(kw_spline_coefficients(integrated, KW_LAYOUT_C, found, 7));
    EXPECT(all_near(7, found, LIST(0, .25, 1.25, .5, 2.75, 3, 3.5), 1e-15));
    kw_spline_free(integrated);
    kw_spline_free(spline);
}

/* On the knots 1 and 3 the cubic is ((3-x)+^3 - (1-x)+^3) / 2. */
static void one_sided(void) {
    double found[4];
    OK(kw_bspline_one_sided(3, 2, LIST(1, 3), 4, LIST(-1, 1, 2, 4), found));
    EXPECT(all_near(4, found, LIST(28, 4, .5, 0), 1e-14));
    OK(kw_bspline_one_sided_integral(3, 2, LIST(1, 3), 0, 2, found));
    EXPECT(relatively_near(*found, (81. - 1 - 1) / 8, 1e-14));
    OK(kw_bspline_one_sided(3, 2, LIST(1, 1), 1, LIST(-1), found));
    EXPECT(relatively_near(*found, 12, 1e-14));
}

static void unit_spaced_gram(int method) {
    const struct { int m, n; double tau[4]; } cases[] = {
        {2, 1, {.5, .5}}, {2, 2, {1, .25}}, {3, 1, {1. / 6, 2. / 3, 1. / 6}}, {3, 2, {11. / 12, 11. / 12, 1. / 12}},
        {3, 3, {11. / 6, 13. / 18, 1. / 36}}, {4, 4, {151. / 36, 397. / 192, 5. / 24, 1. / 576}}};
    double tolerance = method == KW_ALGORITHM_DIVIDED_DIFFERENCES ? 1e-10 : 1e-14, band[48];
    for (size_t i = 0; i < COUNT(cases); i++) {
        int m = cases[i].m, n = cases[i].n;
        kw_matrix *matrix;
        OK(kw_bspline_cross_gram(m - 1, m + 1, unit_spaced, n - 1, n + 4, unit_spaced, LINE, method, &matrix));
        double *row = dense(matrix, 1, 4), scale = tau_factor(m, n) / (m * n);
        OK(kw_bspline_gram(m - 1, 12, unit_spaced, LINE, method, band));
        for (int shift = 0; shift < 4; shift++) {
            EXPECT(relatively_near(row[shift] * scale, cases[i].tau[shift], tolerance));
            if (m == n && shift < m) EXPECT(relatively_near(band[2 * m + shift] * scale, cases[i].tau[shift], tolerance));
        }
        EXPECT(band[(12 - m) * m - 1] == 0);
        free(row);
    }
}

static void nearly_coincident_knots(void) {
    FILE *file = table("product_integrals");
    int order, r, rows = 0;
    double exact, printed_error, knots[11], found[10];
    for (; fscanf(file, "%d,%d,%lf,%lf", &order, &r, &exact, &printed_error) == 4; rows++) {
        for (int i = 0; i <= order; i++) knots[i] = i == 2 ? 6 + pow(10, -r) : 5 + i;
        double scale = tau_factor(order, order) / (order * order);
        for (int method = KW_ALGORITHM_GAUSS; method <= KW_ALGORITHM_RECURRENCE; method++) {
            OK(kw_bspline_gram(order - 1, order + 1, knots, LINE, method, found));
            EXPECT(relatively_near(*found * scale, exact, 1e-14));
        }
        kw_spline *spline = with_unit_integral(knots, order);
        for (size_t i = 0; i < COUNT(product_methods); i++) {
            OK(kw_spline_inner_product(spline, spline, LINE, product_methods[i], found));
            EXPECT(relatively_near(*found * scale, exact, product_methods[i] == KW_ALGORITHM_BY_PARTS ? fmax(2e-13, 30 * printed_error) : 1e-14));
        }
        kw_spline_free(spline);
    }
    EXPECT(rows == 48);
    fclose(file);
}

static void unrelated_knots(void) {
    kw_spline *a = with_unit_integral(unit_spaced, 4), *b = with_unit_integral(LIST(1, 1, 2.5, 5), 3);
    const double cases[][3] = {{LINE, 299. / 720}, {1.5, 3, 506393. / 1382400}, {3, 1.5, -506393. / 1382400}, {4, 9, 0}};
    for (size_t i = 0; i < COUNT(product_methods); i++)
        for (size_t j = 0; j < COUNT(cases); j++) {
            double found[2];
            OK(kw_spline_inner_product(a, b, cases[j][0], cases[j][1], product_methods[i], &found[0]));
            OK(kw_spline_inner_product(b, a, cases[j][0], cases[j][1], product_methods[i], &found[1]));
            EXPECT(relatively_near(found[0], cases[j][2], 1e-13) && relatively_near(found[1], cases[j][2], 1e-13));
        }
    kw_spline_free(a);
    kw_spline_free(b);
}

/* Shared and repeated knots, jumps, and limits on and between knots. */
static void methods_agree(void) {
    for (int trial = 0; trial < 150; trial++) {
        double knots[2][14], band[2][70], found[2], from = floor(8 * uniform()) / 2, to = from + floor(12 * uniform()) / 2;
        int degrees[2];
        kw_spline *splines[2];
        for (int side = 0; side < 2; side++) {
            double *t = knots[side];
            degrees[side] = (int)(5 * uniform());
            for (int i = 0; i < 14; i++)
                t[i] = i == 0 ? 0 : t[i - 1] + (uniform() < .5 || (i > degrees[side] && t[i - 1] == t[i - 1 - degrees[side]]));
            splines[side] = combination(t, 14, degrees[side], scattered(13, -1, 1));
        }
        OK(kw_spline_inner_product(splines[0], splines[1], from, to, KW_ALGORITHM_DEFAULT, &found[0]));
        for (size_t i = 1; i < COUNT(product_methods); i++) {
            OK(kw_spline_inner_product(splines[0], splines[1], from, to, product_methods[i], &found[1]));
            EXPECT(all_near(1, found, found + 1, product_methods[i] == KW_ALGORITHM_BY_PARTS ? 1e-11 : 1e-14));
        }
        for (int i = 0; i < 2; i++) OK(kw_bspline_gram(degrees[0], 14, knots[0], from, to, product_methods[i], band[i]));
        EXPECT(all_near((13 - degrees[0]) * (degrees[0] + 1), band[0], band[1], 1e-14));
        kw_spline_free(splines[0]);
        kw_spline_free(splines[1]);
    }
}

static int integrated_sine(void *context, int times, size_t count, const double *x, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = sin(x[i] - times * PI / 2);
    return *(int *)context;
}

static int sine(void *context, size_t count, const double *x, double *values) {
    return integrated_sine(context, 0, count, x, values);
}

static void against_functions(void) {
    kw_spline *spline = with_unit_integral(unit_spaced, 4);
    double found[3], weights[3];
    int result = 0;
    OK(kw_bspline_moments(3, 5, unit_spaced, LINE, 10, sine, &result, &found[0]));
    OK(kw_spline_integrate_against(spline, LINE, 10, sine, &result, &found[1]));
    OK(kw_spline_integrate_by_parts(spline, LINE, integrated_sine, &result, &found[2]));
    for (int i = 0; i < 3; i++) EXPECT(relatively_near(found[i], 0.768618094175107, 1e-13));
    result = 7, *found = -1;
    EXPECT(kw_spline_integrate_against(spline, LINE, 10, sine, &result, found) == KW_ERROR_STOPPED);
    EXPECT(kw_spline_integrate_by_parts(spline, LINE, integrated_sine, &result, found) == KW_ERROR_STOPPED);
    REFUSED(kw_bspline_moments(3, 5, unit_spaced, LINE, 10, NULL, NULL, found), "function");
    EXPECT(*found == -1);
    kw_spline_free(spline);

    OK(kw_bspline_gauss_rule(3, LIST(-2, -1, 0, 1, 2), 2, found, weights));
    EXPECT(all_near(2, found, LIST(-1 / sqrt(3), 1 / sqrt(3)), 1e-14) && all_near(2, weights, LIST(.5, .5), 1e-14));
    OK(kw_bspline_gauss_rule(3, LIST(-2, -1, 0, 1, 2), 3, found, weights));
    EXPECT(all_near(3, found, LIST(-sqrt(.9), 0, sqrt(.9)), 1e-14) && all_near(3, weights, LIST(5. / 27, 17. / 27, 5. / 27), 1e-14));
}

static void refusals(void) {
    double found[4] = {7, 7, 7, 7};
    kw_matrix *matrix = NULL;
    REFUSED(kw_bspline_integrals(1, 4, LIST(0, 2, 1, 3), LINE, found), "knots[2]");
    REFUSED(kw_bspline_integrals(1, 4, LIST(0, NAN, 1, 3), LINE, found), "knots[1]");
    REFUSED(kw_bspline_gram(1, 4, LIST(0, 1, 1, 1), LINE, 0, found), "knots[3]");
    REFUSED(kw_bspline_gram(3, 4, unit_spaced, LINE, 0, found), "4 knots");
    REFUSED(kw_bspline_gram(-1, 4, unit_spaced, LINE, 0, found), "degree");
    REFUSED(kw_bspline_gram(1, 4, unit_spaced, LINE, KW_ALGORITHM_BEZIER, found), "algorithm");
    EXPECT(kw_bspline_gram(1, 4, unit_spaced, NAN, 1, 0, found) > 0);
    REFUSED(kw_bspline_cross_gram(1, 4, unit_spaced, 1, 4, NULL, LINE, 0, &matrix), "knots");
    REFUSED(kw_bspline_gauss_rule(3, unit_spaced, 0, found, found), "points");
    REFUSED(kw_spline_inner_product(NULL, NULL, LINE, 0, found), "null");
    EXPECT(!matrix && all_near(4, found, LIST(7, 7, 7, 7), 0));
}

int main(void) {
    single_integrals();
    running_integrals();
    one_sided();
    unit_spaced_gram(KW_ALGORITHM_GAUSS);
    unit_spaced_gram(KW_ALGORITHM_RECURRENCE);
    unit_spaced_gram(KW_ALGORITHM_DIVIDED_DIFFERENCES);
    nearly_coincident_knots();
    unrelated_knots();
    methods_agree();
    against_functions();
    refusals();
    return 0;
}
