/* Refinement, sums and products, against the values of the operands and the figures of Patrizi and Sestini. */
#include "../support/algebra.h"

static const int methods[] = {KW_ALGORITHM_FACTORED, KW_ALGORITHM_PLAIN, KW_ALGORITHM_COLLOCATION, KW_ALGORITHM_MATRIX};

/* Clamped and uniform on [0, 1]. It has random coefficients, or is its middle B-spline. */
static kw_spline *uniform_spline(int degree, int breaks, int multiplicity, int is_single) {
    int count = degree + 1 + (breaks - 2) * multiplicity, n = 0;
    double *knots = reals(count + degree + 1), *coefficients = scattered(count, -1, 1);
    for (int i = 0; i < breaks; i++)
        for (int j = i % (breaks - 1) ? multiplicity : degree + 1; j > 0; j--) knots[n++] = i / (breaks - 1.0);
    for (int i = 0; is_single && i < count; i++) coefficients[i] = i == count / 2;
    return combination(knots, n, degree, coefficients);
}

static double product_error(const kw_spline *a, const kw_spline *b, const kw_spline *product) {
    double error = 0, size = 0;
    for (int i = 0; i <= 200; i++) {
        double exact = at(a, i / 200.) * at(b, i / 200.);
        error = fmax(error, fabs(at(product, i / 200.) - exact));
        size = fmax(size, fabs(exact));
    }
    return error / size;
}

/* Frees the factors, and returns the number of terms. */
static double check_product(kw_spline *a, kw_spline *b, size_t coefficients) {
    kw_spline *product;
    double terms;
    OK(kw_spline_multiply(a, b, KW_ALGORITHM_DEFAULT, &product, &terms));
    EXPECT(all_near(1, LIST(product_error(a, b, product)), LIST(0), 2e-14));
    EXPECT(!coefficients || kw_spline_coefficient_count(product) == coefficients);
    kw_spline_free(a), kw_spline_free(b), kw_spline_free(product);
    return terms;
}

static void worked_product(void) {
    const double first[] = {1, 2, -1, 3}, second[] = {2, -1, 1};
    const double expected[] = {2, 5. / 3, -1. / 12, -11. / 8, -71. / 72, -4. / 9, 7. / 18, -1, 3};
    kw_spline *a = combination(LIST(0, 0, 0, 1, 2, 2, 2), 7, 2, first), *b = combination(LIST(0, 0, .5, 2, 2), 5, 1, second), *product;
    kw_product *original, *prepared;
    double found[13], pairs[12];
    OK(kw_product_new(a, b, &original));
    OK(kw_product_clone(original, &prepared));
    kw_product_free(original);
    for (size_t i = 0; i <= COUNT(methods); i++) {
        OK(i < COUNT(methods) ? kw_spline_multiply(a, b, methods[i], &product, NULL) : kw_product_apply(prepared, a, b, &product));
        OK(kw_spline_knots(product, 0, found, 13));
        EXPECT(all_near(13, found, LIST(0, 0, 0, 0, .5, .5, .5, 1, 1, 2, 2, 2, 2), 0));
        OK(kw_spline_coefficients(product, KW_LAYOUT_C, found, 9));
        EXPECT(all_near(9, found, expected, 1e-14));
        kw_spline_free(product);
    }
    kw_matrix *matrix;
    OK(kw_product_matrix(prepared, 0, &matrix));
    for (int i = 0; i < 12; i++) pairs[i] = first[i / 3] * second[i % 3];
    OK(kw_matrix_multiply(matrix, 0, pairs, found));
    EXPECT(all_near(9, found, expected, 1e-14));
    kw_matrix_free(matrix);
    REFUSED(kw_product_apply(prepared, b, a, &product), "factor 0");
    REFUSED(kw_product_matrix(prepared, 1, &matrix), "axis");
    kw_product_free(prepared), kw_spline_free(a), kw_spline_free(b);
}

static void paper_families(void) {
    FILE *file = table("product_terms");
    int p, p_breaks, q, q_breaks, multiplicity, coefficients, terms, rows = 0;
    for (; fscanf(file, "%d,%d,%d,%d,%d,%d,%d,%*s", &p, &p_breaks, &q, &q_breaks, &multiplicity, &coefficients, &terms) == 7; rows++)
        EXPECT(check_product(uniform_spline(p, p_breaks, multiplicity, 0), uniform_spline(q, q_breaks, multiplicity, 0), coefficients) == terms);
    EXPECT(rows == 18);
    fclose(file);
    for (int degree = 1; degree <= 50; degree++)
        EXPECT(check_product(uniform_spline(3, 5, 1, 0), uniform_spline(degree, 2, 1, 0), 7 + 4 * degree) <= 3.9131 * (7 + 4 * degree));
    for (int degree = 50; degree >= 3; degree = degree * 2 / 3)
        for (int kind = 0; kind < 4; kind++) {
            multiplicity = kind % 2 ? degree - 2 : 1;
            check_product(uniform_spline(degree, 5, multiplicity, kind / 2), uniform_spline(degree, 5, multiplicity, kind / 2), 0);
        }
    for (int n = 1; n < 10; n++)
        for (q = 3; q <= 30; q *= 10) check_product(uniform_spline(3, 5, 1, 0), uniform_spline(q, (1 << n) + 3, 1, 0), 0);
}

/* Two cubics have a path of their own. Their breaks stand up to four times, some are shared, and the gaps differ by 1e9. */
static void cubics_agree_with_the_general_formula(void) {
    for (int trial = 0; trial < 200; trial++) {
        const double *draws = scattered(60, 0, 1);
        kw_spline *factors[2], *fast, *general;
        double found[200], expected[200], terms[2];
        for (int f = 0; f < 2; f++) {
            double knots[60], place = 0;
            size_t count = 0;
            for (int i = 0; i < 12; i++) {
                double draw = draws[12 * (1 + f) + i];
                place += draws[i] < 0.2 ? 1e-9 : draws[i];
                for (int j = draw < 0.3 && i % 4 != 1 ? 0 : draw < 0.7 ? 1 : (int)(draw * 1e3) % 4 + 1; j > 0; j--) knots[count++] = place;
            }
            for (int j = 0; count < 5; j++) knots[count++] = place + 1 + j;
            factors[f] = combination(knots, count, 3, scattered((int)count - 4, 0.5, 1));
        }
        OK(kw_spline_multiply(factors[0], factors[1], KW_ALGORITHM_DEFAULT, &fast, &terms[0]));
        OK(kw_spline_multiply(factors[0], factors[1], KW_ALGORITHM_MATRIX, &general, &terms[1]));
        OK(kw_spline_coefficients(fast, KW_LAYOUT_C, found, 200));
        OK(kw_spline_coefficients(general, KW_LAYOUT_C, expected, 200));
        EXPECT(terms[0] == terms[1] && kw_spline_coefficient_count(fast) == kw_spline_coefficient_count(general));
        for (size_t i = 0; i < kw_spline_coefficient_count(fast); i++) EXPECT(relatively_near(found[i], expected[i], 4e-15));
        kw_spline_free(factors[0]), kw_spline_free(factors[1]), kw_spline_free(fast), kw_spline_free(general);
        free_arrays();
    }
}

static void weak_methods_say_so(void) {
    kw_spline *a = uniform_spline(3, 5, 1, 0), *b = uniform_spline(50, 2, 1, 0), *product = NULL;
    double condition;
    REFUSED(kw_spline_multiply(b, b, KW_ALGORITHM_PLAIN, &product, NULL), "terms");
    REFUSED(kw_spline_multiply(a, b, KW_ALGORITHM_GAUSS, &product, NULL), "algorithm");
    REFUSED(kw_spline_raise_degree(b, 0, 100, &product), "degree");
    EXPECT(!product);
    int status = kw_spline_multiply(a, b, KW_ALGORITHM_COLLOCATION, &product, &condition);
    EXPECT(status == KW_OK && condition > 1e14);
    kw_spline_free(a), kw_spline_free(b), kw_spline_free(product);
}

/* Frees `changed`. */
static void check_same(const kw_spline *spline, kw_spline *changed, double start, double end) {
    for (int i = 0; i <= 64; i++) {
        double x = start + (end - start) * i / 64;
        EXPECT(all_near(1, LIST(at(changed, x)), LIST(at(spline, x)), 1e-14));
    }
    kw_spline_free(changed);
}

static void refinement(int degree) {
    /* The ends are not clamped, so the domain is [0, 8]. */
    size_t count = 2 * degree + 9, finer_count = 2 * degree + 13;
    double *knots = spaced(count, -degree, 1), *finer = spaced(finer_count, 1 - degree / 2., .5), *c = scattered(degree + 8, -1, 1), found[2][64];
    kw_spline *spline, *changed;
    kw_matrix *matrix;
    OK(kw_spline_new(1, &degree, &count, knots, NULL, 1, degree + 8, c, KW_LAYOUT_C, &spline));
    OK(kw_spline_refine(spline, 0, count, knots, &changed));
    OK(kw_spline_coefficients(changed, KW_LAYOUT_C, found[0], 64));
    EXPECT(all_near(degree + 8, found[0], c, 1e-15));
    check_same(spline, changed, 0, 7.9);
    OK(kw_spline_insert_knots(spline, 0, 3, LIST(5.5, .1, 1e-9), &changed));
    EXPECT(kw_spline_knot_count(changed, 0) == count + 3);
    check_same(spline, changed, 0, 8);
    OK(kw_spline_bezier(spline, 0, &changed));
    EXPECT(kw_spline_coefficient_count(changed) == 8u * (degree + 1));
    check_same(spline, changed, 0, 8);
    OK(kw_spline_raise_degree(spline, 0, 3, &changed));
    EXPECT(kw_spline_degree(changed, 0) == degree + 3);
    check_same(spline, changed, 0, 8);

    OK(kw_spline_refine(spline, 0, finer_count, finer, &changed));
    OK(kw_spline_coefficients(changed, KW_LAYOUT_C, found[0], 64));
    check_same(spline, changed, 1, 6.9);
    OK(kw_bspline_refinement_matrix(degree, count, knots, finer_count, finer, &matrix));
    OK(kw_matrix_multiply(matrix, 0, c, found[1]));
    EXPECT(all_near(degree + 12, found[0], found[1], 1e-14));
    double *entries = dense(matrix, degree + 12, degree + 8);
    for (int row = 0; row < degree + 12; row++) {
        double sum = 0;
        for (int column = 0; column < degree + 8; column++) sum += fabs(entries[row * (degree + 8) + column]);
        EXPECT(near(sum, 1, 1e-14));
    }
    free(entries);
    changed = NULL;
    EXPECT(kw_spline_refine(spline, 0, finer_count, spaced(finer_count, .3 - degree * .45, .45), &changed) == KW_ERROR_ARGUMENT);
    REFUSED(kw_spline_insert_knots(spline, 0, 2, LIST(1.5, 9), &changed), "knots[1]");
    REFUSED(kw_spline_bezier(spline, 1, &changed), "axis");
    EXPECT(!changed);
    kw_spline_free(spline);
}

/* Two components times one, on unrelated knots that overlap on [0.5, 2] by [0, 1]. */
static void surfaces(void) {
    const double first_knots[] = {0, 0, 0, 1, 2, 2, 2, 0, 0, .4, 1, 1}, second_knots[] = {.5, .5, 1.3, 3, 3, -3, -2, -1, 0, .7, 1, 2, 3, 4};
    kw_spline *a, *b, *results[4];
    OK(kw_spline_new(2, INTEGERS(2, 1), (size_t[]){7, 5}, first_knots, NULL, 2, 24, scattered(24, -1, 1), KW_LAYOUT_FORTRAN, &a));
    OK(kw_spline_new(2, INTEGERS(1, 3), (size_t[]){5, 9}, second_knots, NULL, 1, 15, scattered(15, -1, 1), KW_LAYOUT_C, &b));
    OK(kw_spline_multiply(b, a, KW_ALGORITHM_DEFAULT, &results[0], NULL));
    OK(kw_spline_add(a, 2, b, -3, &results[1]));
    OK(kw_spline_raise_degree(a, 1, 2, &results[2]));
    OK(kw_spline_antiderivative(a, 1, 1, &results[3]));
    for (int i = 0; i < 50; i++) {
        double x[] = {.5 + 1.5 * uniform(), uniform()}, f[2], g, found[8];
        OK(kw_spline_evaluate(a, NULL, 1, x, f));
        OK(kw_spline_evaluate(b, NULL, 1, x, &g));
        for (int j = 0; j < 4; j++) OK(kw_spline_evaluate(results[j], INTEGERS(0, j == 3), 1, x, found + 2 * j));
        EXPECT(all_near(8, found, LIST(f[0] * g, f[1] * g, 2 * f[0] - 3 * g, 2 * f[1] - 3 * g, f[0], f[1], f[0], f[1]), 1e-14));
    }
    for (int j = 0; j < 4; j++) kw_spline_free(results[j]);
    kw_spline *curve = uniform_spline(3, 5, 1, 0), *apart = combination(LIST(2, 3), 2, 0, LIST(1));
    REFUSED(kw_spline_add(a, 1, curve, 1, results), "variables");
    REFUSED(kw_spline_add(curve, 1, apart, 1, results), "overlap");
    REFUSED(kw_spline_add(curve, 1, curve, NAN, results), "factors[1]");
    EXPECT(kw_spline_multiply(a, b, KW_ALGORITHM_COLLOCATION, results, NULL) > 0);
    kw_spline_free(a), kw_spline_free(b), kw_spline_free(curve), kw_spline_free(apart);
}

int main(void) {
    worked_product();
    paper_families();
    cubics_agree_with_the_general_formula();
    weak_methods_say_so();
    for (int degree = 0; degree < 30; degree += 1 + degree / 3) refinement(degree);
    kw_spline *spline = uniform_spline(50, 21, 1, 0), *raised;
    OK(kw_spline_raise_degree(spline, 0, 10, &raised));
    check_same(spline, raised, 0, 1);
    kw_spline_free(spline);
    surfaces();
    return 0;
}
