/* What the clients of the tensor-product elements share. */
#ifndef TENSOR_H
#define TENSOR_H

#include "elements.h"

/* A list of settings and their values, for `solver_with`. */
#define SETTINGS(...) ((const double[]){__VA_ARGS__, 0})
#define DEFAULTS ((const double[]){0})

static inline kw_space *cube(size_t dimension, int degree, size_t cells) {
    kw_space *space;
    OK(kw_space_box(dimension, degree, (size_t[]){cells, cells, cells}, NULL, NULL, NULL, &space));
    return space;
}

/* The unit disc or cylinder, with as many cells along each axis. */
static inline kw_space *disc(size_t dimension, int degree, size_t cells) {
    kw_space *box, *space;
    OK(kw_space_box(dimension, degree, (size_t[]){cells, cells, cells}, NULL, (double[]){1, 2 * PI, 1}, (int[]){0, 1, 0}, &box));
    OK(kw_space_polar(box, &space));
    kw_space_free(box);
    return space;
}

static inline kw_problem *problem_with(kw_coefficient source, void *context) {
    kw_problem *problem;
    OK(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, context));
    return problem;
}

static inline void set_number(kw_problem *problem, int term, double value) { OK(kw_problem_set_constant(problem, term, 1, &value)); }

/* It frees the space. */
static inline kw_solver *solver_with(kw_space *space, const double *settings) {
    kw_solver *solver;
    OK(kw_solver_new(space, &solver));
    kw_space_free(space);
    for (; *settings; settings += 2) OK(kw_solver_set(solver, (int)settings[0], settings[1]));
    return solver;
}

struct outcome {
    double error, iterations;
};

/* Solves, and frees the space. The error is that against `exact`. */
static inline struct outcome run(kw_space *space, const kw_problem *problem, const double *settings, kw_coefficient exact, void *context) {
    kw_solver *solver = solver_with(space, settings);
    kw_field *field;
    OK(kw_solver_solve(solver, problem, &field));
    struct outcome outcome = {exact ? distance(field, KW_QUANTITY_VALUE, exact, context) : NAN, reported(solver, KW_REPORT_ITERATIONS)};
    kw_field_free(field), kw_solver_free(solver);
    return outcome;
}

/* A product of sines with these multiples of pi, and its negative Laplacian. */
static inline double sines(const double *waves, const double *x, size_t dimension, int is_source) {
    double product = 1, sum = 0;
    for (size_t a = 0; a < dimension; a++) product *= sin(PI * waves[a] * x[a]), sum += pow(PI * waves[a], 2);
    return is_source ? sum * product : product;
}
POINTWISE(sine_solution, *v = sines(context, x, dimension, 0))
POINTWISE(sine_source, *v = sines(context, x, dimension, 1))

/* J_m(j r) cos(m theta), where j is a zero of J_m from Abramowitz and Stegun, table 9.5. */
struct mode {
    int m;
    double zero;
};
#define MODES {{0, 2.404825557695773}, {3, 9.761023129981670}}

static inline double bessel(int m, double x) {
    double term = pow(x / 2, m) / tgamma(m + 1), sum = 0;
    for (int k = 1; k < 40; k++) sum += term, term *= -x * x / (4.0 * k * (k + m));
    return sum;
}

static inline double mode_at(const struct mode *mode, const double *polar) {
    return bessel(mode->m, mode->zero * polar[0]) * cos(mode->m * polar[1]);
}
POINTWISE(mode_solution, *v = mode_at(context, kw_batch_parameters(batch) + dimension * i))
POINTWISE(mode_source, *v = pow(((struct mode *)context)->zero, 2) * mode_at(context, kw_batch_parameters(batch) + dimension * i))

struct dense {
    size_t rows, columns;
    double *at;
};

/* It frees the matrix. */
static inline struct dense dense_of(kw_matrix *matrix) {
    struct dense dense = {kw_matrix_row_count(matrix), kw_matrix_column_count(matrix), NULL};
    size_t count = kw_matrix_entry_count(matrix), *starts = calloc(dense.rows + 1 + count, sizeof *starts), *columns = starts + dense.rows + 1;
    double *values = calloc(count + 1, sizeof *values);
    dense.at = calloc(dense.rows * dense.columns + 1, sizeof *dense.at);
    OK(kw_matrix_compressed_rows(matrix, starts, columns, values, kw_matrix_entry_count(matrix)));
    for (size_t i = 0; i < dense.rows; i++)
        for (size_t k = starts[i]; k < starts[i + 1]; k++) dense.at[i * dense.columns + columns[k]] = values[k];
    free(starts), free(values), kw_matrix_free(matrix);
    return dense;
}

static inline struct dense matrix_of(kw_solver *solver, const kw_problem *problem, int kind) {
    kw_matrix *matrix;
    OK(kw_solver_matrix(solver, problem, kind, &matrix));
    return dense_of(matrix);
}

/* The largest difference over the largest entry. It frees both. */
static inline double disagreement(struct dense a, struct dense b) {
    double difference = 0, largest = 0;
    EXPECT(a.rows == b.rows && a.columns == b.columns);
    for (size_t i = 0; i < a.rows * a.columns; i++) {
        EXPECT(isfinite(a.at[i] - b.at[i]));
        difference = fmax(difference, fabs(a.at[i] - b.at[i])), largest = fmax(largest, fabs(a.at[i]));
    }
    free(a.at), free(b.at);
    return difference / largest;
}

#endif
