/* What the clients of the least-squares fits share. They take the directory of the data as their argument. */
#ifndef LSQ_SUPPORT_H
#define LSQ_SUPPORT_H

#include <knotwork.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.141592653589793
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define LIST(...) ((const double[]){__VA_ARGS__})
#define ORDERS(...) ((const int[]){__VA_ARGS__})
#define NEAR(actual, expected, tolerance) near(actual, expected, tolerance, #actual, __LINE__)
#define IS(actual, expected) NEAR((double)(actual), (double)(expected), 0)
#define OK(call) IS(call, KW_OK)
#define ALL_NEAR(actual, expected, count, tolerance) \
    for (size_t at = 0; at < (size_t)(count); at++) NEAR((actual)[at], (expected)[at], tolerance)

static const char *directory;
static int failures;

static inline void near(double actual, double expected, double tolerance, const char *what, int line) {
    if (fabs(actual - expected) <= tolerance) return;
    printf("line %d: %s is %.15g, not %.15g; the last error is '%s'\n", line, what, actual, expected, kw_last_error());
    failures++;
}

/* Reads a column, counted from 0, of the rows that start with `key`, and returns their number. */
static inline size_t column(const char *name, const char *key, int index, double *values) {
    char line[4096];
    size_t count = 0;
    snprintf(line, sizeof line, "%s/%s.csv", directory, name);
    FILE *file = fopen(line, "r");
    if (!file || !fgets(line, sizeof line, file)) exit(2);
    while (fgets(line, sizeof line, file)) {
        const char *field = line;
        if (strncmp(line, key, strlen(key)) != 0) continue;
        for (int i = 0; i < index; i++) field = strchr(field, ',') + 1;
        values[count++] = atof(field);
    }
    fclose(file);
    if (count == 0) exit(2);
    return count;
}

/* The same numbers in [-1, 1) on every machine. */
static inline double draw(void) {
    static uint64_t state = 7;
    state = state * 2862933555777941757u + 3037000493u;
    return ldexp((double)(state >> 11), -52) - 1;
}

static inline void even(size_t count, double first, double last, double *values) {
    for (size_t i = 0; i < count; i++) values[i] = (first * (double)(count - 1 - i) + last * (double)i) / (double)(count - 1);
}

static inline kw_lsq *on_knots(int degree, size_t count, const double *knots) {
    kw_lsq *lsq = NULL;
    OK(kw_lsq_new(1, &degree, &count, knots, &lsq));
    return lsq;
}

static inline kw_lsq *on_breaks(int degree, size_t count, const double *breaks) {
    double knots[256];
    OK(kw_curve_knots(degree, count, breaks, KW_EXTERIOR_COINCIDENT, knots, COUNT(knots)));
    return on_knots(degree, count + 2 * (size_t)degree, knots);
}

static inline double statistic(const kw_lsq *lsq, int which) {
    double value = NAN;
    OK(kw_lsq_statistic(lsq, which, &value));
    return value;
}

static inline double value_of(const kw_spline *spline, const int *derivatives, const double *point) {
    double value = NAN;
    OK(kw_spline_evaluate(spline, derivatives, 1, point, &value));
    return value;
}

/* The coefficients of a spline, which is freed. They last until the next call. */
static inline const double *coefficients_of(kw_spline *spline) {
    static double c[256];
    OK(kw_spline_coefficients(spline, KW_LAYOUT_C, c, COUNT(c)));
    kw_spline_free(spline);
    return c;
}

static inline kw_spline *solved(const kw_lsq *lsq, int status) {
    kw_spline *spline = NULL;
    IS(kw_lsq_solve(lsq, &spline), status);
    if (status > 0) IS(spline == NULL, 1);
    return spline;
}

static inline double fitted(const kw_lsq *lsq, const int *derivatives, const double *point) {
    kw_spline *spline = NULL;
    IS(kw_lsq_solve(lsq, &spline) <= 0, 1);
    double value = value_of(spline, derivatives, point);
    kw_spline_free(spline);
    return value;
}

#define EXPECT_COEFFICIENTS(spline, expected, count, tolerance) \
    do {                                                        \
        const double *found = coefficients_of(spline);          \
        ALL_NEAR(found, expected, count, tolerance);            \
    } while (0)

#endif
