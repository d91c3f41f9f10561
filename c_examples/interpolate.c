/* Interpolates exp(-(x1^2 + 2 x2^2 + 3 x3^2 + ...)) on an even grid over the unit box, with not-a-knot
 * ends, and prints the spline's value and gradient at one point. */
#include "arguments.h"

#include <stdint.h>

enum { MAX_AXES = 6 };

static void usage(void) {
    fail("usage: interpolate DEGREE N X1 [X2 ...]\n"
         "  DEGREE  of the spline, 0 to 127\n"
         "  N       points on each axis, at least 2 and above DEGREE\n"
         "  X1 ...  1 to 6 coordinates of a point, each from 0 to 1");
}

/* The function at each node, the last axis running fastest. */
static double *sample(int dimension, size_t n, const double *line) {
    size_t nodes = 1;
    for (int axis = 0; axis < dimension; axis++) {
        if (nodes > SIZE_MAX / sizeof(double) / n) fail("out of memory");
        nodes *= n;
    }
    double *values = allocate(nodes, sizeof *values);
    for (size_t node = 0; node < nodes; node++) {
        double sum = 0;
        size_t rest = node;
        for (int axis = dimension; axis > 0; axis--, rest /= n) sum += axis * line[rest % n] * line[rest % n];
        values[node] = exp(-sum);
    }
    return values;
}

int main(int argc, char **argv) {
    int dimension = argc - 3;
    if (dimension < 1 || dimension > MAX_AXES) usage();
    int degree = whole_in(argv[1], 0, 127);
    size_t n = (size_t)whole_in(argv[2], degree > 0 ? degree + 1 : 2, INT32_MAX), counts[MAX_AXES];
    double point[MAX_AXES], value, gradient[MAX_AXES];
    for (int axis = 0; axis < dimension; axis++) {
        point[axis] = real_in(argv[3 + axis], 0, 1);
        counts[axis] = n;
    }

    double *lines = allocate(n, dimension * sizeof *lines);
    for (size_t i = 0; i < dimension * n; i++) lines[i] = (double)(i % n) / (double)(n - 1);
    double *values = sample(dimension, n, lines);

    kw_fit *fit;
    kw_spline *spline;
    check(kw_fit_new(dimension, &fit));
    check(kw_fit_set_degree(fit, KW_ALL_AXES, degree));
    check(kw_fit_interpolate(fit, counts, lines, values, &spline));
    check(kw_spline_evaluate_derivatives(spline, 1, point, &value, gradient, NULL));

    printf("The value and the gradient, at degree %d on %zu points an axis:\n%.17g", degree, n, value);
    for (int axis = 0; axis < dimension; axis++) printf(" %.17g", gradient[axis]);
    putchar('\n');

    kw_spline_free(spline);
    kw_fit_free(fit);
    free(values);
    free(lines);
    return 0;
}
