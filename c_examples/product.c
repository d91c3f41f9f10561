/* Multiplies the B-splines of degrees P and Q on the knots 0, 1, 2, ..., and prints the product's value
 * at X and its integral. */
#include "arguments.h"

#include <float.h>

enum { MAX_DEGREE = 127 };

static void usage(void) {
    fail("usage: product P Q X\n"
         "  P, Q  the degrees, from 0, with a sum of at most 127\n"
         "  X     any point");
}

static kw_spline *b_spline(int degree) {
    double knots[MAX_DEGREE + 2], one = 1;
    kw_spline *spline;
    for (int i = 0; i < degree + 2; i++) knots[i] = i;
    check(kw_bspline_combine(degree, (size_t)degree + 2, knots, &one, &spline));
    return spline;
}

int main(int argc, char **argv) {
    if (argc != 4) usage();
    int p = whole_in(argv[1], 0, MAX_DEGREE), q = whole_in(argv[2], 0, MAX_DEGREE - p);
    double x = real_in(argv[3], -DBL_MAX, DBL_MAX), start, end, value, integral;
    kw_spline *a = b_spline(p), *b = b_spline(q), *product;

    check(kw_spline_multiply(a, b, KW_ALGORITHM_DEFAULT, &product, NULL));
    check(kw_spline_domain(product, 0, &start, &end));
    check(kw_spline_evaluate(product, NULL, 1, &x, &value));
    check(kw_spline_integrate(product, &start, &end, &integral));
    printf("The product has degree %d and %zu coefficients on [%g, %g]. Its value at %g, and its integral:\n",
           kw_spline_degree(product, 0), kw_spline_coefficient_count(product), start, end, x);
    printf("%.17g %.17g\n", value, integral);

    kw_spline_free(product);
    kw_spline_free(b);
    kw_spline_free(a);
    return 0;
}
