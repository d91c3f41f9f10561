/* What the clients of spline algebra share. */
#ifndef ALGEBRA_H
#define ALGEBRA_H

#define CLASSIC
#include "expect.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define LIST(...) ((const double[]){__VA_ARGS__})
#define INTEGERS(...) ((const int[]){__VA_ARGS__})
#define OK(call) EXPECT((call) == KW_OK)
#define REFUSED(call, words) EXPECT((call) > 0 && strstr(kw_last_error(), words))
#define LINE -INFINITY, INFINITY

static inline int relatively_near(double actual, double expected, double tolerance) {
    if (fabs(actual - expected) <= tolerance * fabs(expected)) return 1;
    fprintf(stderr, "%.17g is not %.17g\n", actual, expected);
    return 0;
}

static inline int all_near(size_t count, const double *actual, const double *expected, double tolerance) {
    for (size_t i = 0; i < count; i++) {
        if (fabs(actual[i] - expected[i]) <= tolerance) continue;
        fprintf(stderr, "entry %zu: %.17g is not %.17g\n", i, actual[i], expected[i]);
        return 0;
    }
    return 1;
}

static inline double at(const kw_spline *spline, double x) {
    double value;
    OK(kw_spline_evaluate(spline, NULL, 1, &x, &value));
    return value;
}

static inline kw_spline *combination(const double *knots, size_t count, int degree, const double *coefficients) {
    kw_spline *spline;
    OK(kw_bspline_combine(degree, count, knots, coefficients, &spline));
    return spline;
}

/* Frees the matrix, and returns it row by row with its zeros. */
static inline double *dense(kw_matrix *matrix, size_t rows, size_t columns) {
    EXPECT(kw_matrix_row_count(matrix) == rows && kw_matrix_column_count(matrix) == columns);
    size_t count = kw_matrix_entry_count(matrix), *indices = malloc((2 * count + 1) * sizeof *indices);
    double *values = reals((int)count + 1), *all = calloc(rows * columns, sizeof *all);
    OK(kw_matrix_entries(matrix, indices, indices + count, values, kw_matrix_entry_count(matrix)));
    for (size_t i = 0; i < count; i++) all[indices[i] * columns + indices[count + i]] = values[i];
    free(indices);
    kw_matrix_free(matrix);
    return all;
}

/* A table of objects/data, after its heading. */
static inline FILE *table(const char *name) {
    char text[4096];
    snprintf(text, sizeof text, "%s/%s.csv", getenv("ALGEBRA_DATA"), name);
    FILE *file = fopen(text, "r");
    EXPECT(file && fgets(text, sizeof text, file));
    return file;
}

#endif
