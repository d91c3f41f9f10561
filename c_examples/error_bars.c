/* Fits a cubic spline to |x| by least squares, and prints its value and standard deviation at one point. */
#include "support.h"

static void usage(void) {
    fail("usage: error_bars M BREAKS X\n"
         "  M       even points of [-1, 1], at least BREAKS + 2\n"
         "  BREAKS  even breakpoints, the ends included: at least 2\n"
         "  X       where to evaluate the fit, which goes on as a parabola beyond the ends");
}

static double real_in(const char *text, double least, double greatest) {
    char *stop;
    double value = strtod(text, &stop);
    if (stop == text || *stop != '\0' || !(least <= value && value <= greatest)) usage();
    return value;
}

static double *even_points(int count) {
    double *points = allocate((size_t)count, sizeof *points);
    for (int i = 0; i < count; i++) points[i] = (2.0 * i - (count - 1)) / (count - 1);
    return points;
}

int main(int argc, char **argv) {
    if (argc != 4) usage();
    double given_breaks = real_in(argv[2], 2, 1e8), given_m = real_in(argv[1], given_breaks + 2, 2e9);
    double at = real_in(argv[3], -1e100, 1e100), sdy, s[3], deviation[3];
    int nb = (int)given_breaks, m = (int)given_m, lwrk = kw_splfit_lwrk(nb);
    if (nb != given_breaks || m != given_m) usage();

    double *x = even_points(m), *y = allocate((size_t)m, sizeof *y), *breaks = even_points(nb);
    double *c = allocate((size_t)nb + 2, sizeof *c), *wrk = allocate((size_t)lwrk, sizeof *wrk);
    for (int i = 0; i < m; i++) y[i] = fabs(x[i]);

    /* No weights and no end conditions. */
    check(kw_splfit(m, x, y, NULL, nb, breaks, NULL, c, NULL, NULL, &sdy, NULL, wrk, lwrk));
    check(kw_splval(1, wrk, lwrk, &at, 1, s, deviation));
    printf("The value of the fit and its standard deviation:\n%.17g %.17g\n", s[0], deviation[0]);

    free(wrk);
    free(c);
    free(breaks);
    free(y);
    free(x);
    return 0;
}
