/* The time-fractional biharmonic equation: the tables of Mandaliya's paper, and the weights of the derivative. */
#include "web.h"

/* The solution is (t^3 + t^order) S(x, y). */
static struct {
    int is_disc;
    double order, time;
} example;

/* S, its Laplacian, and the Laplacian of that. */
static void shape_at(const double *x, double s[3]) {
    if (!example.is_disc) {
        s[0] = sin(2 * PI * x[0]) * sin(2 * PI * x[1]), s[1] = -8 * PI * PI * s[0], s[2] = -8 * PI * PI * s[1];
        return;
    }
    double w = 0.25 - pow(x[0] - 0.5, 2) - pow(x[1] - 0.5, 2), q = 1 - 4 * w, a = sin(w), b = cos(w), ww = w * w, www = ww * w;
    double f1 = 3 * ww * a + www * b, f2 = (6 * w - www) * a + 6 * ww * b, f3 = (6 - 9 * ww) * a + (18 * w - www) * b;
    double f4 = (www - 36 * w) * a + (24 - 12 * ww) * b;
    s[0] = www * a, s[1] = q * f2 - 4 * f1, s[2] = q * (q * f4 - 12 * f3) - 4 * (q * f3 - 8 * f2);
}

static double amplitude(double t) { return t * t * t + pow(t, example.order); }

static int source(void *context, size_t count, const double *x, double *g, const kw_batch *batch) {
    double t = kw_batch_time(batch), a = example.order, size = amplitude(t), s[3];
    double derivative = 6 / tgamma(4 - a) * pow(t, 3 - a) + tgamma(1 + a);
    for (size_t i = 0; i < count; i++) {
        shape_at(x + 2 * i, s);
        double u = size * s[0];
        g[i] = derivative * s[0] + size * (s[2] - s[1]) - (u - u * u * u);
    }
    return context != NULL;
}

/* u, or with a context, v. */
static int exact(void *context, size_t count, const double *x, double *values, const kw_batch *batch) {
    double size = amplitude(example.time), s[3];
    for (size_t i = 0; i < count; i++) shape_at(x + 2 * i, s), values[i] = size * (context ? -s[1] : s[0]);
    return batch == NULL;
}

POINTWISE(cubic, {
    double u = kw_batch_state(batch)[i];
    v[0] = u - u * u * u, v[1] = 1 - 3 * u * u;
})

static kw_solver *on_example(int degree, int cells) {
    kw_shape *domain = example.is_disc ? disc(0.5, 0.5, 0.5, 0) : rectangle(0, 0, 1, 1);
    return solver_of(web(domain, degree, 1.0 / cells, options_of(NULL, NULL, 0)));
}

static kw_problem *of_example(void) {
    kw_problem *problem = posed(KW_EQUATION_FRACTIONAL_BIHARMONIC, source, NULL, NULL);
    set_number(problem, KW_TERM_TIME_ORDER, example.order);
    OK(kw_problem_set_function(problem, KW_TERM_NONLINEARITY, 2, cubic, NULL));
    return problem;
}

/* The largest errors of u and v over the largest norms. Of many steps, the quick run looks at every fiftieth. */
static void run(int degree, int cells, size_t steps, double errors[2]) {
    kw_solver *solver = on_example(degree, cells);
    kw_problem *problem = of_example();
    kw_stepper *stepper;
    double *times = reals(steps + 1), worst[2] = {0}, largest[2] = {0};
    OK(kw_caputo_times(example.order, 0.5, steps, 0, times));
    OK(kw_stepper_new(solver, problem, 0, &stepper));
    for (size_t k = 1; k <= steps; k++) {
        OK(kw_stepper_advance(stepper, solver, times[k] - times[k - 1]));
        example.time = times[k];
        for (int i = 0; i < 2 && (steps < 100 || is_full_run() || k % 50 == 0); i++) {
            kw_field *field;
            OK((i ? kw_stepper_negative_laplacian : kw_stepper_field)(stepper, &field));
            worst[i] = fmax(worst[i], distance(field, KW_QUANTITY_VALUE, exact, i ? field : NULL));
            largest[i] = fmax(largest[i], distance(field, KW_QUANTITY_VALUE, NULL, NULL));
            kw_field_free(field);
        }
    }
    NEAR(kw_stepper_time(stepper), 0.5, 1e-14);
    for (int i = 0; i < 2; i++) errors[i] = worst[i] / largest[i];
    free(times), kw_stepper_free(stepper), kw_problem_free(problem), kw_solver_free(solver);
}

static void tables(void) {
    const struct {
        double order;
        int degree, cells;
        size_t steps;
        double printed[2][2];
    } rows[] = {{0.5, 1, 16, 500, {{5.873e-3, 4.353e-3}, {1.536e-2, 2.004e-2}}},
                {0.5, 2, 8, 500, {{1.423e-3, 1.416e-3}, {3.840e-3, 9.264e-3}}},
                {0.5, 2, 16, 500, {{1.690e-4, 1.688e-4}, {4.124e-4, 1.103e-3}}},
                {0.5, 3, 16, 2000, {{5.511e-6, 5.511e-6}, {3.248e-5, 6.036e-5}}},
                {0.4, 1, 32, 32, {{2.343e-3, 1.867e-3}, {4.848e-3, 5.910e-3}}},
                {0.8, 1, 32, 32, {{1.991e-3, 1.521e-3}, {4.498e-3, 5.564e-3}}}};
    for (size_t row = 0; row < COUNT(rows); row++)
        for (example.is_disc = 0; example.is_disc < 2; example.is_disc++) {
            double errors[2];
            example.order = rows[row].order;
            run(rows[row].degree, rows[row].cells, rows[row].steps, errors);
            for (int i = 0; i < 2; i++) RELATIVE(errors[i], rows[row].printed[example.is_disc][i], 0.15);
        }
    double coarse[2], fine[2];
    example.is_disc = 0, example.order = 0.5;
    run(5, 12, 32, coarse), run(5, 12, 64, fine);
    NEAR(log2(coarse[0] / fine[0]), 2, 0.15);
}

/* The formula is exact for t and t^2. */
static void weights(double order, double grading) {
    double times[65], steps[64], found[64];
    OK(kw_caputo_times(order, 0.5, 64, grading, times));
    for (size_t k = 1; k <= 64; k++) {
        steps[k - 1] = times[k] - times[k - 1];
        double t = times[k] - order / 2 * steps[k - 1], linear = 0, quadratic = 0;
        OK(kw_caputo_weights(order, k, steps, found));
        for (size_t j = 0; j < k; j++) linear += found[j] * steps[j], quadratic += found[j] * steps[j] * (times[j] + times[j + 1]);
        EXPECT(fabs(linear * tgamma(2 - order) / pow(t, 1 - order) - 1) < 1e-12);
        /* The first step is linear, and exact for t^2 only by the choice of t. */
        EXPECT(fabs(quadratic * tgamma(3 - order) / (2 * pow(t, 2 - order)) - 1) < 1e-12);
    }
}

POINTWISE(initial, {
    double a = PI * x[0], b = PI * x[1];
    v[0] = sin(a) * sin(b);
    if (width > 1) v[1] = PI * cos(a) * sin(b), v[2] = PI * sin(a) * cos(b);
})

/* With the order 1/2 a mode decays as exp(z^2) erfc(z), where z is its eigenvalue times the root of the time. */
static void initial_values(size_t width) {
    example.is_disc = 0;
    kw_solver *solver = on_example(3, 6);
    kw_problem *problem = stated(KW_EQUATION_FRACTIONAL_BIHARMONIC);
    kw_stepper *stepper = NULL;
    kw_field *u = NULL;
    double times[33], rate = 4 * pow(PI, 4) + 2 * PI * PI;
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "TimeOrder");
    set_number(problem, KW_TERM_TIME_ORDER, 1);
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "between 0 and 1");
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "stepper");
    set_number(problem, KW_TERM_TIME_ORDER, 0.5);
    OK(kw_problem_set_function(problem, KW_TERM_INITIAL, width, initial, NULL));
    OK(kw_stepper_new(solver, problem, 0, &stepper));
    OK(kw_caputo_times(0.5, 1 / (rate * rate), 32, 0, times));
    for (int k = 0; k < 32; k++) OK(kw_stepper_advance(stepper, solver, times[k + 1] - times[k]));
    OK(kw_stepper_field(stepper, &u));
    RELATIVE(value_at(u, 0.5, 0.5), exp(1) * erfc(1), 5e-4);
    kw_field_free(u), kw_stepper_free(stepper), kw_problem_free(problem), kw_solver_free(solver);
}

static void a_stop_leaves_the_stepper(void) {
    example.is_disc = 1, example.order = 0.5;
    kw_solver *solver = on_example(1, 4);
    kw_problem *problem = of_example();
    kw_stepper *stepper;
    double errors[2], unused = 7;
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, solver));
    OK(kw_stepper_new(solver, problem, 0, &stepper));
    REFUSED(kw_stepper_advance(stepper, solver, 0.1), KW_ERROR_STOPPED, "returned 1");
    EXPECT(kw_stepper_time(stepper) == 0);
    REFUSED(kw_caputo_weights(0.5, 1, (double[]){0}, &unused), KW_ERROR_ARGUMENT, "steps[0]");
    REFUSED(kw_caputo_times(0.5, 1, 0, 0, &unused), KW_ERROR_ARGUMENT, "steps = 0");
    EXPECT(unused == 7);
    kw_stepper_free(stepper), kw_problem_free(problem), kw_solver_free(solver);
    run(2, 6, 8, errors);
    AT_MOST(errors[0], 0.03);
}

static void needs_a_convex_domain(kw_shape *domain) {
    kw_solver *solver = solver_of(web(domain, 1, 0.25, NULL));
    kw_problem *problem = of_example();
    kw_stepper *stepper = NULL;
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "convex");
    EXPECT(!stepper);
    kw_problem_free(problem), kw_solver_free(solver);
}

int main(int argc, char **argv) {
    weights(0.4, 5), weights(0.9, 1), weights(0.05, 3);
    initial_values(1), initial_values(3);
    a_stop_leaves_the_stepper();
    needs_a_convex_domain(combined(disc(0, 0, 2, 0), KW_SHAPE_DIFFERENCE, disc(0, 0, 1, 1)));
    needs_a_convex_domain(combined(disc(0, 0, 1, 0), KW_SHAPE_UNION, disc(3, 0, 1, 1)));
    needs_a_convex_domain(polygon(5, (double[]){0, 0, 2, 0, 2, 2, 1, 1.9, 0, 2}));
    if (!is_small_run(argc, argv)) tables();
    return 0;
}
