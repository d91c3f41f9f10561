/* Multi-degree spaces, against the tables and examples of Beccari and Casciola, and of Ma and Shen. */
#include "../support/algebra.h"

enum { MOST = 128 };

static kw_multi_degree *space_of(size_t intervals, const double *breaks, const int *degrees, const int *continuities) {
    kw_multi_degree *space;
    OK(kw_multi_degree_new(intervals, breaks, degrees, continuities, &space));
    EXPECT(kw_multi_degree_interval_count(space) == intervals);
    return space;
}

static double basis_at(const kw_multi_degree *space, size_t function, double x, int derivative) {
    size_t first, count;
    double values[MOST];
    OK(kw_multi_degree_basis(space, x, derivative, &first, &count, values));
    return function >= first && function < first + count ? values[function - first] : 0;
}

static double bernstein_at(const kw_multi_degree *space, size_t function, const double *breaks, double x) {
    size_t interval = 0, count;
    while (interval + 1 < kw_multi_degree_interval_count(space) && breaks[interval + 1] <= x) interval++;
    double piece[MOST], u = (x - breaks[interval]) / (breaks[interval + 1] - breaks[interval]);
    OK(kw_multi_degree_piece(space, function, interval, piece, MOST, &count));
    while (--count)
        for (size_t i = 0; i < count; i++) piece[i] = (1 - u) * piece[i] + u * piece[i + 1];
    return *piece;
}

static size_t numbers(const char *text, double *values) {
    size_t count = 0;
    for (char *stop; values[count] = strtod(text, &stop), stop != text; text = stop) count++;
    return count;
}

/* The basis sums to 1 and reproduces x, also as an ordinary spline and through a fit. */
static void check_properties(const kw_multi_degree *space, double start, double end) {
    size_t dimension = kw_multi_degree_coefficient_count(space);
    double points[MOST], integrals[MOST], length = 0, scale = fmax(fabs(start), fabs(end));
    kw_spline *line;
    OK(kw_multi_degree_greville_points(space, points, kw_multi_degree_coefficient_count(space)));
    OK(kw_multi_degree_integrals(space, 0, integrals, kw_multi_degree_coefficient_count(space)));
    OK(kw_multi_degree_spline(space, 1, points, &line));
    for (size_t j = 0; j < dimension; j++) length += integrals[j];
    EXPECT(relatively_near(length, end - start, 1e-14));
    for (int i = 0; i <= 16; i++) {
        double x = start + (end - start) * i / 16, sum = 0, moment = 0;
        for (size_t j = 0; j < dimension; j++) sum += basis_at(space, j, x, 0), moment += points[j] * basis_at(space, j, x, 0);
        EXPECT(all_near(3, LIST(sum, moment / scale, at(line, x) / scale), LIST(1, x / scale, x / scale), 1e-14));
    }
    kw_spline_free(line);
}

static void tabulated_values(void) {
    FILE *spaces = table("md_spaces");
    char name[16], other[16], lists[3][512];
    size_t dimension, index, rows = 0;
    while (fscanf(spaces, " %15[^,],%511[^,],%511[^,],%511[^,],%zu", name, lists[0], lists[1], lists[2], &dimension) == 5) {
        double breaks[MOST], read[MOST], x, expected;
        int whole[2][MOST];
        size_t intervals = numbers(lists[0], breaks) - 1;
        for (int list = 0; list < 2; list++)
            for (size_t i = numbers(lists[list + 1], read); i--;) whole[list][i] = (int)read[i];
        kw_multi_degree *space = space_of(intervals, breaks, whole[0], whole[1]);
        EXPECT(kw_multi_degree_coefficient_count(space) == dimension);
        FILE *values = table("md_values");
        while (fscanf(values, " %15[^,],%zu,%lf,%lf", other, &index, &x, &expected) == 4) {
            if (strcmp(name, other)) continue;
            EXPECT(relatively_near(basis_at(space, index - 1, x, 0), expected, 1e-14));
            EXPECT(relatively_near(bernstein_at(space, index - 1, breaks, x), expected, 5e-14));
            rows++;
        }
        fclose(values);
        check_properties(space, breaks[0], breaks[intervals]);
        kw_multi_degree_free(space);
    }
    EXPECT(rows == 52);
    fclose(spaces);
}

/* Frees the space. */
static void check_matrix(const char *name, kw_multi_degree *space, const int *degrees, size_t columns, const double *greville) {
    FILE *file = table("md_matrices");
    char other[32], fraction[64], *stop;
    size_t row, column, rows = kw_multi_degree_coefficient_count(space);
    double expected[MOST] = {0}, points[MOST];
    while (fscanf(file, " %31[^,],%zu,%zu,%63s", other, &row, &column, fraction) == 4) {
        double numerator = strtod(fraction, &stop);
        if (!strcmp(name, other)) expected[(row - 1) * columns + column - 1] = numerator / (*stop ? atof(stop + 1) : 1);
    }
    fclose(file);
    kw_matrix *matrix;
    OK(kw_multi_degree_matrix(space, degrees, &matrix));
    OK(kw_matrix_multiply(matrix, 1, spaced(rows, 1, 0), points));
    EXPECT(all_near(columns, points, spaced(columns, 1, 0), 1e-15));
    double *found = dense(matrix, rows, columns);
    EXPECT(all_near(rows * columns, found, expected, 1e-15));
    free(found);
    OK(kw_multi_degree_greville_points(space, points, kw_multi_degree_coefficient_count(space)));
    EXPECT(!greville || all_near(rows, points, greville, 1e-15));
    kw_multi_degree_free(space);
}

static void tabulated_matrices(void) {
    const double breaks[] = {0, 1, 2, 3, 4};
    double found[4];
    kw_multi_degree *join = space_of(2, breaks + 2, INTEGERS(4, 3), INTEGERS(3));
    OK(kw_multi_degree_integrals(join, 1, found, kw_multi_degree_coefficient_count(join)));
    EXPECT(all_near(4, found, LIST(.25, .625, 33. / 56, 15. / 28), 1e-15));
    OK(kw_multi_degree_integrals(join, 2, found, kw_multi_degree_coefficient_count(join)));
    EXPECT(all_near(3, found, LIST(1. / 3, 8. / 9, 7. / 9), 1e-15));
    check_matrix("bc_ex1_join", join, NULL, 8, NULL);
    check_matrix("bc_ex1_join_d1", space_of(2, breaks + 2, INTEGERS(3, 2), INTEGERS(2)), NULL, 6, NULL);
    check_matrix("bc_ex1_join_d2", space_of(2, breaks + 2, INTEGERS(2, 1), INTEGERS(1)), NULL, 4, NULL);
    check_matrix("bc_ex1", space_of(4, breaks, INTEGERS(2, 2, 4, 3), INTEGERS(1, 2, 3)), NULL, 11, LIST(0, .5, 27. / 16, 23. / 8, 97. / 28, 4));
    check_matrix("bc_ex5_rde", space_of(3, breaks, INTEGERS(4, 2, 3), INTEGERS(2, 1)), INTEGERS(4, 4, 4), 10,
                 LIST(0, .25, .5, 21. / 16, 7. / 3, 8. / 3, 3));
}

static void check_bernstein_row(const kw_multi_degree *space, size_t function, size_t columns, const double *expected) {
    kw_matrix *matrix;
    OK(kw_multi_degree_bernstein_form(space, 0, &matrix));
    double *found = dense(matrix, kw_multi_degree_coefficient_count(space), columns);
    EXPECT(all_near(columns, found + function * columns, expected, 1e-15));
    free(found);
}

static void bernstein_forms_and_relations(void) {
    size_t first, count;
    double left[6], right[6];
    kw_multi_degree *space = space_of(4, LIST(0, 1, 4, 7, 10), INTEGERS(2, 3, 4, 3), INTEGERS(1, 2, 3));
    check_bernstein_row(space, 2, 16, (double[16]){0, 0, 1. / 3, 1. / 3, 1, 7. / 17, 3. / 17, 3. / 17});
    OK(kw_multi_degree_split(space, 2, 2, &count, left, right));
    EXPECT(count == 3 && all_near(3, LIST(*left, *right, basis_at(space, 2, 2, 0)), LIST(1471. / 3213, -529. / 9639, 883. / 1377), 1e-13));
    /* The derivative of (t - 0) L + (7 - t) R. */
    EXPECT(near(basis_at(space, 2, 2, 1), left[0] + 2 * left[1] - right[0] + 5 * right[1], 1e-13));
    kw_multi_degree_free(space);

    space = space_of(7, spaced(8, 0, 1), INTEGERS(3, 3, 3, 4, 4, 4, 4), INTEGERS(2, 2, 0, 3, 3, 3));
    EXPECT(kw_multi_degree_coefficient_count(space) == 13 && kw_multi_degree_highest_degree(space) == 4);
    check_bernstein_row(space, 5, 32, (double[32]){[11] = 1, 1});
    kw_multi_degree_free(space);

    space = space_of(5, LIST(0, 1, 2, 3, 5, 8), INTEGERS(4, 5, 4, 3, 5), INTEGERS(3, 2, 3, 2));
    check_bernstein_row(space, 4, 26, (double[26]){[4] = 5. / 28, 5. / 28, 9. / 28, 4. / 7, 1, 9. / 16, 5. / 16, 5. / 16});
    OK(kw_multi_degree_multipliers(space, 4, 3, .5, &first, &count, left));
    EXPECT(first == 0 && count == 2 && all_near(2, left, LIST(0, 5. / 224), 1e-13));
    OK(kw_multi_degree_multipliers(space, 4, 3, 1.5, &first, &count, left));
    EXPECT(first == 1 && count == 3 && all_near(3, left, LIST(27. / 56, 627. / 896, 39. / 56), 1e-13));
    EXPECT(near(basis_at(space, 4, 1.5, 0), 165. / 256, 1e-13));
    OK(kw_multi_degree_multipliers(space, 4, 3, 2.5, &first, &count, left));
    EXPECT(first == 4 && count == 2 && all_near(2, left, LIST(5. / 128, 0), 1e-13));
    REFUSED(kw_multi_degree_multipliers(space, 4, 2, 2.5, &first, &count, left), "level");
    kw_multi_degree_free(space);
}

static void equal_degrees_give_b_splines(void) {
    kw_multi_degree *space = space_of(3, LIST(0, 1, 2.5, 3), INTEGERS(3, 3, 3), INTEGERS(2, 1));
    for (size_t function = 0; function < 7; function++) {
        double unit[7] = {0}, expected;
        unit[function] = 1;
        kw_spline *spline = combination(LIST(0, 0, 0, 0, 1, 2.5, 2.5, 3, 3, 3, 3), 11, 3, unit);
        for (int i = 0; i < 65; i++) {
            OK(kw_spline_evaluate(spline, INTEGERS(i % 5), 1, LIST(i / 5 / 4.), &expected));
            EXPECT(near(basis_at(space, function, i / 5 / 4., i % 5), expected, 1e-13));
        }
        kw_spline_free(spline);
    }
    kw_multi_degree_free(space);
}

/* It is C1, with the degrees 1, 3 and 2. */
static double member(double x) { return x < 1 ? x : x < 2 ? x + pow(x - 1, 3) : 3 + 4 * (x - 2) - pow(x - 2, 2); }

static void fits(void) {
    kw_multi_degree *space = space_of(3, LIST(0, 1, 2, 3), INTEGERS(1, 3, 2), INTEGERS(1, 1));
    double points[5], values[80], *x = scattered(40, 0, 3), *weights = scattered(40, 1, 2), c[10], residual, found[2], sum = 0;
    kw_spline *spline;
    OK(kw_multi_degree_greville_points(space, points, kw_multi_degree_coefficient_count(space)));
    for (int i = 0; i < 5; i++) values[i] = member(points[i]);
    OK(kw_multi_degree_fit(space, 5, points, 1, values, NULL, c, NULL));
    OK(kw_multi_degree_spline(space, 1, c, &spline));
    for (int i = 0; i < 40; i++) EXPECT(near(at(spline, x[i]), member(x[i]), 1e-14));
    kw_spline_free(spline);

    /* The residual of the second component is orthogonal to the space. */
    double products[5] = {0};
    for (int i = 0; i < 40; i++) values[2 * i] = member(x[i]), values[2 * i + 1] = uniform();
    OK(kw_multi_degree_fit(space, 40, x, 2, values, weights, c, &residual));
    OK(kw_multi_degree_spline(space, 2, c, &spline));
    for (int i = 0; i < 40; i++) {
        OK(kw_spline_evaluate(spline, NULL, 1, x + i, found));
        EXPECT(near(found[0], values[2 * i], 1e-14));
        double weighted = weights[i] * (found[1] - values[2 * i + 1]);
        sum += weighted * weighted;
        for (size_t j = 0; j < 5; j++) products[j] += weighted * weights[i] * basis_at(space, j, x[i], 0);
    }
    EXPECT(relatively_near(residual, sum, 1e-13) && all_near(5, products, (double[5]){0}, 1e-13));
    kw_spline_free(spline);

    *c = 7;
    EXPECT(kw_multi_degree_fit(space, 40, scattered(40, 0, 1), 1, values, NULL, c, NULL) > 0);
    EXPECT(kw_multi_degree_fit(space, 40, scattered(40, 0, 9), 1, values, NULL, c, NULL) > 0);
    EXPECT(kw_multi_degree_basis(space, NAN, 0, &(size_t){0}, &(size_t){0}, c) > 0);
    REFUSED(kw_multi_degree_integrals(space, 4, c, kw_multi_degree_coefficient_count(space)), "level");
    REFUSED(kw_multi_degree_piece(space, 5, 0, c, 1, NULL), "function 5");
    REFUSED(kw_multi_degree_matrix(space, INTEGERS(3, 2, 3), &(kw_matrix *){0}), "degrees[1]");
    EXPECT(*c == 7);
    kw_multi_degree_free(space);
}

/* With no continuity lost, the pieces are those of Bernstein polynomials over both intervals. */
static void high_degree_pieces(void) {
    kw_multi_degree *space = space_of(2, LIST(0, 1, 2), INTEGERS(100, 100), INTEGERS(100));
    double expected = ldexp(1, -100);
    for (size_t i = 0; i <= 100; expected *= (100. - i) / (i + 1), i++)
        if (i % 25 == 0) EXPECT(relatively_near(bernstein_at(space, i, LIST(0, 1, 2), 1), expected, 1e-14));
    kw_multi_degree_free(space);
}

static void refusals(void) {
    kw_multi_degree *space = space_of(1, LIST(0, 1), INTEGERS(5), NULL);
    EXPECT(kw_multi_degree_fit(space, 6, LIST(.9, .9, .7, .99, .95, .8), 1, spaced(6, 0, 1), NULL, reals(6), NULL) == KW_ERROR_NOT_UNIQUE);
    kw_multi_degree_free(space);
    space = NULL;
    REFUSED(kw_multi_degree_new(2, LIST(0, 1, 1), INTEGERS(2, 3), INTEGERS(1), &space), "breaks[2]");
    REFUSED(kw_multi_degree_new(2, LIST(0, 1, 2), INTEGERS(2, -3), INTEGERS(1), &space), "degrees[1]");
    REFUSED(kw_multi_degree_new(2, LIST(0, 1, 2), INTEGERS(2, 300), INTEGERS(1), &space), "degrees[1]");
    REFUSED(kw_multi_degree_new(2, LIST(0, 1, 2), INTEGERS(2, 3), INTEGERS(3), &space), "continuities[0]");
    REFUSED(kw_multi_degree_new(0, LIST(0), NULL, NULL, &space), "intervals");
    EXPECT(!space && kw_multi_degree_coefficient_count(space) == 0);
    kw_multi_degree_free(space_of(1, LIST(0, 1), INTEGERS(0), NULL));
}

int main(void) {
    tabulated_values();
    tabulated_matrices();
    bernstein_forms_and_relations();
    equal_degrees_give_b_splines();
    fits();
    high_degree_pieces();
    refusals();
    return 0;
}
