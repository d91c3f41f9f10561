/* The callbacks of the benchmarks on meshes, so that Python is not timed. */
#include <knotwork.h>
#include <math.h>

#define TERM(name, value)                                                                                \
    int name(void *context, size_t count, const double *points, double *values, const kw_batch *batch) { \
        (void)context, (void)batch;                                                                      \
        for (size_t i = 0; i < count; i++) {                                                             \
            double x = points[2 * i], y = points[2 * i + 1];                                             \
            values[i] = value;                                                                           \
        }                                                                                                \
        return 0;                                                                                        \
    }

TERM(ramp, 1 + x * y)
TERM(ridge, exp(-x - y * y))
TERM(ridge_source, (1 - 4 * y * y) * exp(-x - y * y))
