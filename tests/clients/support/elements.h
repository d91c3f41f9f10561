/* What the clients of the finite elements share. */
#ifndef ELEMENTS_H
#define ELEMENTS_H

#include <knotwork.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.141592653589793
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define EXPECT(condition) holds(condition, #condition, NAN, NAN, __LINE__)
#define OK(call) EXPECT((call) == KW_OK)
/* The call fails with this code, and its message has these words. */
#define REFUSED(call, code, words) EXPECT((call) == (code) && strstr(kw_last_error(), words))
#define NEAR(actual, expected, tolerance) is_near(actual, expected, tolerance, 0, #actual, __LINE__)
#define RELATIVE(actual, expected, tolerance) is_near(actual, expected, 0, tolerance, #actual, __LINE__)
#define AT_MOST(actual, limit) is_at_most(actual, limit, #actual, __LINE__)

/* Defines a callback. The body runs for each point `x`, whose number is `i`, and sets its values `v`. */
#define POINTWISE(name, ...)                                                                                    \
    static inline int name(void *context, size_t count, const double *points, double *values, const kw_batch *batch) { \
        size_t dimension = kw_batch_dimension(batch), width = kw_batch_width(batch);                            \
        for (size_t i = 0; i < count; i++) {                                                                    \
            const double *x = points + dimension * i;                                                           \
            double *v = values + width * i;                                                                     \
            (void)x, (void)context;                                                                             \
            __VA_ARGS__;                                                                                        \
        }                                                                                                       \
        return 0;                                                                                               \
    }

static inline void holds(int condition, const char *text, double actual, double expected, int line) {
    if (condition) return;
    fprintf(stderr, "line %d: %s fails (%.10g against %.10g); the last error is '%s'\n", line, text, actual, expected,
            kw_last_error());
    exit(1);
}

static inline void is_near(double actual, double expected, double absolute, double relative, const char *text, int line) {
    holds(fabs(actual - expected) <= absolute + relative * fabs(expected), text, actual, expected, line);
}

static inline void is_at_most(double actual, double limit, const char *text, int line) {
    holds(actual <= limit, text, actual, limit, line);
}

static inline int is_small_run(int argc, char **argv) { return argc > 1 && strcmp(argv[1], "small") == 0; }

static inline int is_full_run(void) { return getenv("KNOTWORK_FULL") != NULL; }

/* The same numbers in [0, 1) on every machine. */
static inline double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

static inline double distance(const kw_field *field, int quantity, kw_coefficient exact, void *context) {
    double result;
    OK(kw_field_distance(field, quantity, 0, exact, context, &result));
    return result;
}

static inline double reported(const kw_solver *solver, int figure) {
    double value;
    OK(kw_solver_report(solver, figure, &value));
    return value;
}

#endif
