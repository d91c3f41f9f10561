/* What the clients that check published figures share. They run in the directory data/. */
#ifndef TABLES_H
#define TABLES_H

#include <knotwork.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define IS(actual, expected) within(actual, expected, 0, #actual, __LINE__)
#define OK(call) IS(call, KW_OK)
#define HOLDS(condition) IS(!!(condition), 1)
#define WITHIN(actual, expected, tolerance) within(actual, expected, tolerance, #actual, __LINE__)
#define RELATIVE(actual, expected, tolerance) WITHIN(actual, expected, (tolerance) * fabs(expected))
#define SAYS(text) HOLDS(strstr(kw_last_error(), text))

enum { ROOM = 256 };

static inline void within(double actual, double expected, double tolerance, const char *what, int line) {
    if (fabs(actual - expected) <= tolerance) return;
    fprintf(stderr, "line %d: %s is %.17g, not %.17g within %g; the last error is '%s'\n", line, what, actual, expected,
            tolerance, kw_last_error());
    exit(1);
}

/* One field, counted from 0, of the rows that start with `prefix`. Returns how many there are. */
static inline size_t column(const char *path, const char *prefix, int field, double values[ROOM]) {
    char line[256];
    size_t count = 0;
    FILE *file = fopen(path, "r");
    HOLDS(file && fgets(line, sizeof line, file));
    while (fgets(line, sizeof line, file)) {
        char *start = line, *stop;
        if (strncmp(line, prefix, strlen(prefix)) != 0) continue;
        for (int i = 0; i < field; i++) start = strchr(start, ',') + 1;
        values[count] = strtod(start, &stop);
        count += stop != start;
    }
    fclose(file);
    HOLDS(count > 0);
    return count;
}

/* All the knots, from the interior ones. Returns their number. */
static inline size_t clamped(int degree, double start, double end, size_t count, const double *interior, double *knots) {
    size_t order = (size_t)degree + 1;
    for (size_t i = 0; i < count + 2 * order; i++) knots[i] = i < order ? start : i < order + count ? interior[i - order] : end;
    return count + 2 * order;
}

static inline kw_spline *curve(int degree, size_t count, const double *knots, const double *coefficients) {
    kw_spline *spline = NULL;
    OK(kw_spline_new(1, &degree, &count, knots, NULL, 1, count - (size_t)degree - 1, coefficients, KW_LAYOUT_C, &spline));
    return spline;
}

static inline double at(const kw_spline *spline, int derivative, double x) {
    double value = NAN;
    OK(kw_spline_evaluate(spline, &derivative, 1, &x, &value));
    return value;
}

static inline size_t coefficients_of(const kw_spline *spline, double values[ROOM]) {
    size_t count = kw_spline_coefficient_count(spline);
    HOLDS(count <= ROOM);
    OK(kw_spline_coefficients(spline, KW_LAYOUT_C, values, count));
    return count;
}

static inline size_t knots_of(const kw_spline *spline, double knots[ROOM]) {
    OK(kw_spline_knots(spline, 0, knots, ROOM));
    return kw_spline_knot_count(spline, 0);
}

static inline double residual_of(const kw_spline *spline) {
    double value = NAN;
    OK(kw_spline_statistic(spline, KW_STATISTIC_RESIDUAL, &value));
    return value;
}

/* The same numbers in [0, 1) on every machine. */
static inline double draw(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

#endif
