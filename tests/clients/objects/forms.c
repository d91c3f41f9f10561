/* Error bounds, derivatives and other forms, against Cox's tables and closed forms. */
#include "../fitting/tables.h"

static const double U = 0x1p-53, CUBIC[] = {0, 0, 0, 0, 1, 2, 3, 3, 3, 3}, SIX[] = {1, 2, -1, 3, .5, 2};

static void tables_of_bsplines(void) {
    const double wide[] = {-10000, -9999, 0, 9999, 10000};
    const int orders[] = {6, 22, 4, 10, 10};
    for (int table = 0; table < 5; table++) {
        const char prefix[] = {(char)('1' + table), ',', 0};
        double fields[5][ROOM], t[23], value, bound;
        size_t rows = 0;
        int r = orders[table];
        for (int i = 0; i < 5; i++) rows = column("bspline_values.csv", prefix, i + 2, fields[i]);
        for (int i = 0; i <= r; i++) t[i] = table < 2 ? i : table == 2 ? wide[i] : table == 3 ? 1 << i : -(1 << (r - i));
        for (size_t i = 0; i < rows; i++) {
            double x = fields[0][i], exact = fields[1][i];
            OK(kw_bspline_single(r - 1, t, x, KW_SIDE_RIGHT, KW_SCALING_BY_SUPPORT, &value, &bound));
            RELATIVE(value, exact, 1.337 * (5 * r - 3) * U);
            WITHIN(value, exact, bound);
            RELATIVE(value, fields[2][i], 1e-10);
            RELATIVE(bound / U * 0x1p-39, fields[3][i], 1e-5);
            OK(kw_bspline_single(r - 1, t, x, KW_SIDE_LEFT, KW_SCALING_UNIT_SUM, &value, &bound));
            WITHIN(value, exact * (t[r] - t[0]), bound);
            OK(kw_bspline_by_differences(r - 1, t, x, &value, &bound));
            WITHIN(value, exact, bound);
            RELATIVE(bound / U * 0x1p-39, fields[4][i], 1e-5);
            if (table == 1 && x == 1) HOLDS(fabs(value - exact) > exact);
        }
    }
}

/* A derivative of B-spline i by its definition, in the widest type there is. */
static long double reference(const double *t, int i, int degree, int derivative, double x) {
    if (degree == 0) return derivative == 0 && t[i] <= x && x < t[i + 1];
    long double sum = 0;
    for (int j = i; j <= i + 1; j++) {
        if (t[j + degree] == t[j] || x < t[j] || x >= t[j + degree]) continue;
        long double factor = derivative ? (j == i ? degree : -degree) : j == i ? (long double)x - t[j] : (long double)t[j + degree] - x;
        sum += factor / ((long double)t[j + degree] - t[j]) * reference(t, j, degree - 1, derivative - (derivative > 0), x);
    }
    return sum;
}

static void bounds_hold_on_random_knots(void) {
    for (int trial = 0; trial < 400; trial++) {
        int k = trial % 9, n = 2 * k + 6, derivative = trial % 2 * (trial % (k + 1));
        double t[ROOM] = {0}, c[ROOM], values[9], bounds[9], value, bound;
        for (int i = 1; i < n; i++) t[i] = t[i - 1] + (i != k + 1 && draw() < 0.2 ? 0 : pow(1e-4, draw()));
        for (int i = 0; i < n; i++) c[i] = trial % 3 ? draw() - 0.5 : pow(1e-9, draw());
        double x = t[k] + draw() * (t[n - k - 1] - t[k]);
        size_t first;
        long double sum = 0, exact = 0;
        OK(kw_bspline_values(k, (size_t)n, t, x, KW_SIDE_RIGHT, KW_SCALING_UNIT_SUM, &first, values, bounds));
        for (int i = 0; i <= k; i++) {
            HOLDS(values[i] >= 0);
            WITHIN((double)(values[i] - reference(t, (int)first + i, k, 0, x)), 0, bounds[i]);
            sum += values[i];
            exact += c[(int)first + i] * reference(t, (int)first + i, k, derivative, x);
        }
        WITHIN((double)(sum - 1), 0, 7.745 * (k + 1) * U);
        kw_spline *spline = curve(k, (size_t)n, t, c);
        for (int way = KW_SUM_COMBINATIONS; way <= KW_SUM_BASIS; way++) {
            OK(kw_spline_evaluate_bounded(spline, derivative, KW_SIDE_RIGHT, way, 1, &x, &value, &bound));
            /* Valgrind has no wider type, and then the reference is no better than the value. */
            if ((long double)x + x * 0x1p-60L != x) WITHIN((double)(value - exact), 0, bound);
            if (derivative == 0) HOLDS(bound <= 7.745 * (k + 1) * U * (trial % 3 ? 0.5 : 1.001 * value));
        }
        kw_spline_free(spline);
    }
}

static void basis_derivatives(void) {
    const double padded[] = {0, 0, 0, 0, .3, .45, .65, 1, 1, 1, 1};
    const double inner[] = {0.715712858570, -1.327244184387, -34.251462822891, 332.239189382, 0};
    const double end[][4] = {{1, 0, 0, 0}, {-3, 3, 0, 0}, {6, -9, 3, 0}, {-6, 10.5, -5.5, 1}, {0}};
    double values[4];
    size_t first;
    for (int d = 0; d <= 4; d++) {
        OK(kw_bspline_derivatives(3, COUNT(padded), padded, .5, KW_SIDE_RIGHT, d, &first, values));
        RELATIVE(values[3 - first], inner[d], 1e-11);
        OK(kw_bspline_derivatives(3, COUNT(CUBIC), CUBIC, 0, KW_SIDE_LEFT, d, &first, values));
        for (int i = 0; i < 4; i++) RELATIVE(values[i], end[d][i], 1.337 * (3 * d + 2) * U);
    }
    OK(kw_bspline_values(3, COUNT(CUBIC), CUBIC, 3, KW_SIDE_RIGHT, KW_SCALING_UNIT_SUM, &first, values, NULL));
    HOLDS(first == 2 && values[0] == 0 && values[2] == 0 && values[3] == 1);
    OK(kw_bspline_values(3, COUNT(CUBIC), CUBIC, 1, KW_SIDE_LEFT, KW_SCALING_BY_SUPPORT, &first, values, NULL));
    IS((double)first, 0);
    WITHIN(values[1], 0.25 / 2, 1e-16);
}

static void integrals(void) {
    const double support[] = {0, .3, .45, .65, 1}, running[] = {0, .25, 1.25, .5, 2.75, 3, 3.5};
    const double even[] = {0, .5, 1, 1.5, 2, 2.5, 3, 3.5}, gram_row[] = {2416, 1191, 120, 1};
    double found[ROOM];
    OK(kw_bspline_integrals(3, 5, support, 0, .5, found));
    WITHIN(found[0], 15919.0 / 112112, 1e-15);
    OK(kw_bspline_gram(3, 8, even, 0, 3.5, KW_ALGORITHM_GAUSS, found));
    for (int i = 0; i < 4; i++) RELATIVE(found[i], .5 / 5040 * gram_row[i], 1e-14);

    kw_spline *spline = curve(3, COUNT(CUBIC), CUBIC, SIX), *integral = NULL, *back = NULL;
    OK(kw_spline_antiderivative(spline, 0, 1, &integral));
    IS((double)coefficients_of(integral, found), 7);
    for (int i = 0; i < 7; i++) WITHIN(found[i], running[i], 1e-14);
    kw_spline_free(integral);
    OK(kw_spline_antiderivative(spline, 0, 3, &integral));
    OK(kw_spline_differentiate(integral, 0, 3, &back));
    for (size_t i = coefficients_of(back, found); i--;) WITHIN(found[i], SIX[i], 1e-13);
    kw_spline_free(back);
    kw_spline_free(integral);
    kw_spline_free(spline);
}

/* A line from 1 to 2, a jump to 5, and a line to 3. */
static void one_sided_limits(void) {
    const double t[] = {0, 0, 1, 1, 2, 2}, c[] = {1, 2, 5, 3}, x[] = {0, 1, 2, NAN};
    const double expected[2][2][3] = {{{1, 5, 3}, {1, -2, -2}}, {{1, 2, 3}, {1, 1, -2}}};
    double values[4], breaks[3], terms[4];
    size_t count = 0;
    kw_spline *spline = curve(1, COUNT(t), t, c), *slope = NULL;
    for (int side = KW_SIDE_RIGHT; side <= KW_SIDE_LEFT; side++)
        for (int d = 0; d < 2; d++) {
            OK(kw_spline_evaluate_bounded(spline, d, side, KW_SUM_BASIS, 4, x, values, NULL));
            HOLDS(memcmp(values, expected[side][d], sizeof expected[0][0]) == 0 && isnan(values[3]));
        }
    OK(kw_spline_pieces(spline, 0, KW_FORM_CHEBYSHEV, breaks, terms, 2, &count));
    HOLDS(count == 2 && terms[0] == 3 && terms[1] == 1 && terms[2] == 8 && terms[3] == -2);
    IS(kw_spline_differentiate(spline, 0, 1, &slope), KW_ERROR_ARGUMENT);
    SAYS("the knot 1.0");
    HOLDS(!slope);
    kw_spline_free(spline);
}

static kw_spline *taylor(int terms) {
    double t[ROOM], powers[15] = {1};
    kw_spline *spline = NULL;
    for (int j = 1; j < terms; j++) powers[j] = powers[j - 1] / j;
    OK(kw_spline_from_powers(terms - 1, clamped(terms - 1, -1, 1, 0, NULL, t), t, (size_t)terms, powers, &spline));
    return spline;
}

static void derivatives_of_the_exponential(void) {
    /* The B-spline column of Cox's Table 5.9.1. */
    const double table[] = {1.27329e-11, 1.47338e-10, 1.45246e-9, 1.25247e-8, 1.08547e-7, 7.58009e-7};
    kw_spline *whole = taylor(14), *derivative = NULL;
    for (int d = 1; d <= 6; d++) {
        double found[ROOM], direct[ROOM];
        kw_spline *shorter = taylor(14 - d);
        OK(kw_spline_differentiate(whole, 0, d, &derivative));
        IS((double)coefficients_of(derivative, found), (double)coefficients_of(shorter, direct));
        for (int i = 0; i < 14 - d; i++) WITHIN(found[i], direct[i], table[d - 1] / 1000);
        kw_spline_free(derivative);
        kw_spline_free(shorter);
    }
    kw_spline_free(whole);
}

static void derivatives_of_a_surface(void) {
    const int degrees[] = {3, 2}, periodic[] = {0, 1};
    const size_t counts[] = {10, 8};
    const double knots[] = {0, 0, 0, 0, 1, 2, 3, 3, 3, 3, -2, -1, 0, 1, 2, 3, 4, 5}, points[] = {0.7, 4.2, -1, 0.5};
    double c[6][5][2], found[4], expected[4];
    for (int i = 0; i < 60; i++) c[i / 10][i / 2 % 5][i % 2] = sin(i / 10 * 7 + i / 2 % 5 % 3 * 3 + i % 2);
    kw_spline *surface = NULL, *derivative = NULL;
    OK(kw_spline_new(2, degrees, counts, knots, periodic, 2, 60, &c[0][0][0], KW_LAYOUT_C, &surface));
    OK(kw_spline_set_outside(surface, 0, KW_OUTSIDE_CLAMP));
    for (int axis = 0; axis < 2; axis++)
        for (int times = 0; times <= degrees[axis]; times++) {
            int orders[2] = {0};
            orders[axis] = times;
            OK(kw_spline_differentiate(surface, axis, times, &derivative));
            OK(kw_spline_evaluate(derivative, NULL, 2, points, found));
            OK(kw_spline_evaluate(surface, orders, 2, points, expected));
            for (int i = 0; i < 4; i++) WITHIN(found[i], expected[i], 1e-13);
            kw_spline_free(derivative);
        }
    kw_spline_free(surface);
}

static void forms_of_the_exponential(void) {
    double table[ROOM], found[ROOM], t[ROOM], breaks[2];
    size_t count;
    kw_spline *spline = taylor(15);
    IS((double)coefficients_of(spline, found), (double)column("exp_coefficients.csv", "taylor15,", 2, table));
    for (int i = 0; i < 15; i++) WITHIN(found[i], table[i], 1e-11);
    for (int i = -10; i <= 10; i++) WITHIN(at(spline, 0, i / 10.0), exp(i / 10.0), 1e-12);
    kw_spline_free(spline);

    column("exp_coefficients.csv", "interp11,", 2, table);
    spline = curve(10, clamped(10, -1, 1, 0, NULL, t), t, table);
    OK(kw_spline_pieces(spline, 0, KW_FORM_CHEBYSHEV, breaks, found, 1, &count));
    column("exp_coefficients.csv", "cheb11,", 2, table);
    for (int i = 0; i < 11; i++) WITHIN(found[i], table[i], 1e-11);
    kw_spline_free(spline);
}

static void pieces_agree_with_the_spline(void) {
    const double far = 1e9, interior[] = {far + 1, far + 1.5, far + 1.5};
    double t[ROOM], c[ROOM], breaks[4], terms[ROOM], value;
    size_t count;
    for (int k = 0; k <= 7; k++) {
        for (int i = 0; i < k + 4; i++) c[i] = draw();
        kw_spline *spline = curve(k, clamped(k, far, far + 3, 3, interior, t), t, c);
        for (int form = KW_FORM_POWER; form <= KW_FORM_CHEBYSHEV; form++) {
            OK(kw_spline_pieces(spline, 0, form, breaks, terms, 3, &count));
            for (double x = far; x <= far + 3; x += 0.125) {
                OK(kw_pieces_evaluate(form, k, count, breaks, terms, 1, &x, &value));
                WITHIN(value, at(spline, 0, x), form == KW_FORM_POWER ? 1e-12 : 1e-14);
            }
        }
        kw_spline_free(spline);
    }
}

static void refusals(void) {
    const double x[] = {1, 4}, disorder[] = {0, 0, 0, 0, 2, 1, 3, 3, 3, 3}, spoilt[] = {0, NAN, 1, 2, 3};
    double out[ROOM] = {7, 7};
    size_t count = 7;
    kw_spline *spline = curve(3, COUNT(CUBIC), CUBIC, SIX), *made = NULL;
    IS(kw_bspline_values(3, 10, CUBIC, 4, 0, 0, &count, out, NULL), KW_ERROR_OUTSIDE);
    IS(kw_bspline_values(3, 10, disorder, 0.5, 0, 0, &count, out, NULL), KW_ERROR_ARGUMENT);
    IS(kw_bspline_values(3, 10, CUBIC, 1, 2, 0, &count, out, NULL), KW_ERROR_ARGUMENT);
    IS(kw_bspline_values(3, 10, CUBIC, 1, 0, 0, &count, NULL, out), KW_ERROR_ARGUMENT);
    IS(kw_bspline_derivatives(3, 7, CUBIC, 1, 0, 1, &count, out), KW_ERROR_ARGUMENT);
    IS(kw_bspline_single(3, spoilt, 1, 0, 0, out, NULL), KW_ERROR_NOT_FINITE);
    IS(kw_bspline_by_differences(3, CUBIC, 0.5, out, NULL), KW_ERROR_ARGUMENT);
    IS(kw_spline_evaluate_bounded(spline, 0, 0, 0, 2, x, out, NULL), KW_ERROR_OUTSIDE);
    SAYS("x[1] = 4.0");
    IS(kw_spline_differentiate(spline, 0, 4, &made), KW_ERROR_ARGUMENT);
    IS(kw_spline_from_powers(3, 10, CUBIC, 5, SIX, &made), KW_ERROR_ARGUMENT);
    IS(kw_spline_from_powers(3, 10, CUBIC, 2, spoilt, &made), KW_ERROR_NOT_FINITE);
    IS(kw_spline_pieces(spline, 1, KW_FORM_POWER, out, out + 4, 3, &count), KW_ERROR_ARGUMENT);
    IS(kw_pieces_evaluate(KW_FORM_POWER, 3, 0, x, SIX, 2, x, out), KW_ERROR_ARGUMENT);
    IS((double)count, 7);
    IS(kw_spline_pieces(spline, 0, KW_FORM_POWER, out, out + 4, 2, &count), KW_ERROR_CAPACITY);
    HOLDS(count == 3 && out[0] == 7 && out[1] == 7 && !made);
    kw_spline_free(spline);
}

int main(void) {
    tables_of_bsplines();
    bounds_hold_on_random_knots();
    basis_derivatives();
    integrals();
    one_sided_limits();
    derivatives_of_the_exponential();
    derivatives_of_a_surface();
    forms_of_the_exponential();
    pieces_agree_with_the_spline();
    refusals();
    return 0;
}
