/* splfit, splval and splext, against the examples of Nielsen's guide and of Cox's thesis. */
#include "lsq_support.h"

enum { LWRK = 19 * 16 - 5 };
static double x[256], y[256], expected[64];
static struct {
    double c[18], pp[16][5], sdy, sdc[18], wrk[LWRK];
    int np;
} s, before;

static int fit(int m, const double *w, int nb, const double *breaks, const double *bc) {
    memcpy(&before, &s, sizeof s);
    int ier = kw_splfit(m, x, y, w, nb, breaks, bc, s.c, &s.pp[0][0], &s.np, &s.sdy, s.sdc, s.wrk, LWRK);
    if (ier != 0) IS(memcmp(&before, &s, sizeof s), 0);
    return ier;
}

static void runge(void) {
    double f[4];
    even(6, 0, 3, x);
    for (int i = 0; i < 6; i++) y[i] = 1 / (1 + 2 * x[i] * x[i]);
    OK(fit(6, NULL, 4, LIST(0, 1, 2, 3), NULL));
    ALL_NEAR(s.c, LIST(1, .7893, .2135, .1101, .0558, .0526), 6, 1e-4);
    IS(s.sdy, 0);
    for (int j = 0; j < 5; j++) {
        IS(s.np, column("splfit_pp", "", j, expected));
        for (int i = 0; i < s.np; i++) NEAR(s.pp[i][j], expected[i], 1e-10);
    }
    OK(kw_splval(0, s.wrk, LWRK, LIST(-1, 4, x[2], NAN), 4, f, NULL));
    ALL_NEAR(f, LIST(1.400680903, 0.114922664, y[2]), 3, 1e-9);
    IS(isnan(f[3]) != 0, 1);

    memcpy(x, LIST(3, .5, 2.2, 1.4, 0), 5 * sizeof *x);
    for (int i = 0; i < 5; i++) y[i] = 1 / (1 + 2 * x[i] * x[i]);
    OK(fit(5, NULL, 4, LIST(0, .5, 1.4, 3), LIST(0, 1, 0, 0, 0, 0, 0, 0)));
    ALL_NEAR(s.c, LIST(1, 1, .47446141, .05477035, .09510319, .05263158), 6, 1e-8);
    OK(fit(5, LIST(1, 1, 0, 1, 1), 4, LIST(0, .5, 1.4, 3), LIST(0, 1, 0, 0, 0, 0, 1, 0)));
    ALL_NEAR(s.c, LIST(1, 1, .47333549, .06474282, .05735792, .05263158), 6, 1e-8);

    /* The first coefficient has no part in this condition. */
    OK(fit(5, NULL, 3, LIST(0, 1, 3), LIST(3, 1, 0, 2, 0, 0, 0, 0)));
    NEAR(3 * s.pp[0][1] + s.pp[0][2], 2, 1e-14);
}

static void absolute_value(void) {
    const double *natural = LIST(0, 0, 1, 0, 0, 0, 1, 0), *breaks = LIST(-1, -.5, 0, .5, 1);
    double f[9], sd[9], points[4];
    int kinds[4], count = 0;
    even(20, -.95, .95, x);
    for (int i = 0; i < 20; i++) y[i] = fabs(x[i]);
    OK(fit(20, NULL, 5, breaks, natural));
    NEAR(s.sdy, 0.0211095347, 1e-9);

    kw_lsq *lsq = on_breaks(3, 5, breaks);
    OK(kw_lsq_add(lsq, 20, x, y, NULL));
    for (int end = 0; end < 2; end++) OK(kw_lsq_constrain(lsq, 1, &breaks[4 * end], ORDERS(2), NULL, 0));
    for (int nielsen = 0; nielsen < 2; nielsen++) {
        const double *figures = nielsen ? LIST(.014759, .029226, .204001, .649243) : LIST(.010351, .023745, .283658, 0);
        OK(kw_splval(1 + nielsen, s.wrk, LWRK, LIST(0, -1, 1), 3, f, sd));
        ALL_NEAR(sd, figures, 3, 1e-6);
        ALL_NEAR(LIST(sd[5], sd[8]), LIST(figures[3], figures[3]), 2, nielsen ? 1e-6 : 1e-14);
        for (int i = 0; i < 4; i++) OK(kw_lsq_deviations(lsq, nielsen, ORDERS(i < 3 ? i : 2), 1, LIST(i < 3 ? 0 : -1), &sd[i]));
        ALL_NEAR(sd, figures, 4, 1e-6);
    }
    OK(kw_lsq_covariance(lsq, expected, 49));
    for (int i = 0; i < 7; i++) NEAR(s.sdc[i], sqrt(expected[8 * i]), 1e-14);
    /* The integral of each B-spline is a quarter of its support. */
    const double *areas = LIST(.125, .25, .375, .5, .375, .25, .125);
    double variance = 0;
    for (int i = 0; i < 49; i++) variance += areas[i / 7] * expected[i] * areas[i % 7];
    OK(kw_lsq_integrate(lsq, LIST(-1), LIST(1), f, sd));
    NEAR(sd[0], sqrt(variance), 1e-14);
    kw_lsq_free(lsq);

    OK(fit(20, NULL, 5, LIST(-1, 0, 0, 0, 1), natural));
    NEAR(s.sdy, 0, 1e-14);
    IS(s.np, 3);
    OK(kw_splext(0, s.wrk, LWRK, 0, points, kinds, 4, &count));
    ALL_NEAR(LIST(count, points[0], kinds[0]), LIST(1, 0, KW_MINIMUM), 3, 1e-14);

    for (int i = 0; i < 20; i++) y[i] = pow(x[i] - .2, 3);
    OK(fit(20, NULL, 5, breaks, NULL));
    OK(kw_splext(0, s.wrk, LWRK, 0, points, kinds, 4, &count));
    ALL_NEAR(LIST(count, points[0], kinds[0]), LIST(1, .2, 0), 3, 1e-6);

    for (int i = 0; i < 20; i++) y[i] = 0.7;
    OK(fit(20, NULL, 5, breaks, NULL));
    OK(kw_splext(0, s.wrk, LWRK, 0, points, kinds, 4, &count));
    IS(count, 0);
}

static void photon_peak(void) {
    double t[15], c[15], breaks[9], left[9], right[9], points[36], peak = 0;
    int kinds[36], count = 0, top = 0;
    size_t distinct = 0;
    kw_spline *spline = NULL;
    column("photon_spline", "", 1, t);
    column("photon_spline", "", 2, c);
    OK(kw_spline_from_fitpack_curve(t, 15, c, 3, 1, 0, &spline));
    OK(kw_spline_knot_curvatures(spline, breaks, left, right, 9, &distinct));
    ALL_NEAR(right, LIST(.069, .206, 2.993, -1.592, -12.019, -1.134, 3.040, .076, .014), 9, 1e-3);
    even(200, 1, 200, x);
    OK(kw_spline_evaluate(spline, NULL, 200, x, y));
    kw_spline_free(spline);

    OK(fit(200, NULL, 9, breaks, NULL));
    OK(kw_splext(0, s.wrk, LWRK, 0, points, kinds, 36, &count));
    while (top + 1 < count && points[top] < 80) top++;
    IS(kinds[top], KW_MAXIMUM);
    NEAR(points[top] / 89.770414, 1, 1e-6);
    OK(kw_splval(0, s.wrk, LWRK, &points[top], 1, &peak, NULL));
    NEAR(peak / 2424.1388, 1, 1e-6);
    IS(kw_splext(1, s.wrk, LWRK, peak / 2, points, kinds, 1, &count), 8);
    OK(kw_splext(1, s.wrk, LWRK, peak / 2, points, kinds, count, &count));
    ALL_NEAR(LIST(count, points[0] / 68.300955, points[1] / 110.841193, kinds[0], kinds[1]), LIST(2, 1, 1, 1, -1), 5, 1e-6);
}

static void failures_of_each_kind(void) {
    const double *breaks = LIST(0, 1, 2);
    double f = 5;
    even(8, 0, 2, x);
    IS(fit(8, NULL, 1, breaks, NULL), 1);
    IS(fit(8, NULL, 2, LIST(1, 1), NULL), 1);
    IS(fit(8, NULL, 3, LIST(0, 3, 2), NULL), 2);
    IS(fit(8, NULL, 2, breaks, NULL), 3);
    IS(fit(4, NULL, 3, breaks, NULL), 4);
    IS(fit(8, LIST(1, 0, 0, 1, 0, 0, 1, 1), 3, breaks, NULL), 4);
    IS(fit(8, NULL, 4, LIST(0, 2, 3, 4), NULL), 5);
    IS(fit(8, NULL, 3, breaks, LIST(0, 0, 0, 1, 0, 0, 0, 0)), 6);
    IS(fit(8, NULL, 3, LIST(0, NAN, 2), NULL), 7);
    IS(fit(8, LIST(1, 1, 1, INFINITY, 1, 1, 1, 1), 3, breaks, NULL), 7);
    IS(fit(8, LIST(1, 1, 1, -1, 1, 1, 1, 1), 3, breaks, NULL), 10);
    IS(fit(-1, NULL, 3, breaks, NULL), 10);
    IS(kw_splfit(8, x, y, NULL, 3, breaks, NULL, s.c, NULL, NULL, &s.sdy, NULL, s.wrk, kw_splfit_lwrk(3) - 1), 10);
    IS(kw_splfit(8, x, y, NULL, 3, breaks, NULL, s.c, NULL, NULL, NULL, NULL, s.wrk, LWRK), 10);
    IS(kw_splval(3, s.wrk, LWRK, x, 1, &f, NULL), 10);
    IS(kw_splval(1, s.wrk, LWRK, x, 1, &f, NULL), 10);
    IS(kw_splval(0, s.wrk, 20, x, 1, &f, NULL), 10);
    IS(f, 5);

    /* A huge weight pins a point, and neither hides nor feigns a loss of rank. */
    OK(fit(8, LIST(1, 1, 1, 1e14, 1, 1, 1, 1), 3, breaks, NULL));
    OK(kw_splval(0, s.wrk, LWRK, &x[3], 1, &f, NULL));
    NEAR(f / y[3], 1, 1e-14);
    memcpy(x, LIST(.1, .1, .7, .7, 1.3, 1.3, 1.9, 1.9), 8 * sizeof *x);
    IS(fit(8, LIST(1, 3, 1, 1e14, 7e13, 1, 1, 1), 3, breaks, NULL), 5);
    y[5] = NAN;
    IS(fit(8, NULL, 3, breaks, NULL), 7);
}

int main(int argc, char **argv) {
    directory = argv[argc - 1];
    runge();
    absolute_value();
    photon_peak();
    failures_of_each_kind();
    return failures > 0;
}
