/* The callbacks of the benchmarks of the finite elements, so that Python is not timed. */
#include <knotwork.h>
#include <math.h>

#define TERM(name, value) TERM_IN(2, name, value)
#define TERM_IN(dimension, name, value)                                                                  \
    int name(void *context, size_t count, const double *points, double *values, const kw_batch *batch) { \
        (void)context, (void)batch;                                                                      \
        for (size_t i = 0; i < count; i++) {                                                             \
            double x = points[dimension * i], y = points[dimension * i + 1];                             \
            values[i] = value;                                                                           \
        }                                                                                                \
        return 0;                                                                                        \
    }

TERM(ramp, 1 + x * y)
TERM_IN(3, ramp_in_space, 1 + x * y)
TERM(ridge, exp(-x - y * y))
TERM(ridge_source, (1 - 4 * y * y) * exp(-x - y * y))
