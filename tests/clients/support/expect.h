/* What the self-checking C clients share. They use the classic calls. */
#ifndef EXPECT_H
#define EXPECT_H

#include "client.h"

#define PI 3.141592653589793
#define EXPECT(condition) expect(condition, #condition, __LINE__)

static inline void expect(int holds, const char *condition, int line) {
    if (holds) return;
    fprintf(stderr, "line %d: %s fails; ier is %d, the last error is '%s'\n", line, condition, ier, kw_last_error());
    exit(1);
}

static inline int near(double actual, double expected, double tolerance) {
    return fabs(actual - expected) <= tolerance * fmax(1, fabs(expected));
}

static inline double *spaced(int count, double first, double step) {
    double *values = reals(count);
    for (int i = 0; i < count; i++) values[i] = first + step * i;
    return values;
}

/* The same numbers in [0, 1) on every machine. */
static inline double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

static inline double *scattered(int count, double low, double high) {
    double *values = reals(count);
    for (int i = 0; i < count; i++) values[i] = low + (high - low) * uniform();
    return values;
}

static inline double value_at(const struct surface *s, double x, double y) {
    double z, wrk[12];
    EXPECT(kw_bispeu(s->tx, s->nx, s->ty, s->ny, s->c, s->kx, s->ky, &x, &y, &z, 1, wrk, 12) == 0);
    return z;
}

static inline double scattered_residual(const struct surface *s, int m, const double *x, const double *y, const double *z) {
    double sum = 0;
    for (int i = 0; i < m; i++) sum += pow(z[i] - value_at(s, x[i], y[i]), 2);
    return sum;
}

static inline double grid_residual(const struct surface *s, int mx, const double *x, int my, const double *y,
                                   const double *z) {
    double sum = 0;
    for (int i = 0; i < mx * my; i++) sum += pow(z[i] - value_at(s, x[i / my], y[i % my]), 2);
    return sum;
}

#endif
