/* Solves -laplace u = j^2 J_m(j r) cos(m theta) on the unit disc, with u = 0 on its rim. As j is a zero of J_m, the
 * solution is the source over j^2. */
#include <knotwork.h>

#include "arguments.h"

static void usage(void) {
    fputs("usage: poisson_disc DEGREE N M S R THETA\n"
          "  DEGREE  1 to 20\n"
          "  N       cells along the radius and round the disc, 1 to 8192\n"
          "  M, S    the solution is J_M(j r) cos(M theta), where j is zero number S of J_M; M is 0 to 100, S 1 to 100\n"
          "  R       0 to 1\n"
          "  THETA   any angle\n"
          "Prints u(R, THETA) and the number of multigrid cycles.\n",
          stderr);
    exit(2);
}

/* Bessel's integral is of a periodic function, so the midpoint rule converges at once. */
static double bessel(int m, double x) {
    const double pi = acos(-1);
    int count = m + (int)x + 24;
    double sum = 0;
    for (int k = 0; k < count; k++) sum += cos(m * pi * (k + 0.5) / count - x * sin(pi * (k + 0.5) / count));
    return sum / count;
}

/* The zeros lie beyond m, and more than 3 apart. */
static double bessel_zero(int m, int s) {
    double low = m;
    while ((bessel(m, low) > 0) == (bessel(m, low + 1) > 0) || --s > 0) low++;
    for (double step = 0.5; step > 1e-16; step /= 2)
        if ((bessel(m, low) > 0) == (bessel(m, low + step) > 0)) low += step;
    return low;
}

struct mode {
    int m;
    double zero;
};

static int source(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    const struct mode *mode = context;
    const double *polar = kw_batch_parameters(batch);
    double radius = -1, radial = 0;
    (void)points;
    for (size_t i = 0; i < count; i++) {
        if (polar[2 * i] != radius) radius = polar[2 * i], radial = bessel(mode->m, mode->zero * radius);
        values[i] = mode->zero * mode->zero * radial * cos(mode->m * polar[2 * i + 1]);
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 7) usage();
    int degree = whole_in(argv[1], 1, 20);
    size_t cells = whole_in(argv[2], 1, 8192);
    struct mode mode = {whole_in(argv[3], 0, 100), 0};
    mode.zero = bessel_zero(mode.m, whole_in(argv[4], 1, 100));
    double point[] = {real_in(argv[5], 0, 1), real_in(argv[6], -1e9, 1e9)}, value, cycles;

    kw_space *parameters = NULL, *disc = NULL;
    kw_problem *problem = NULL;
    kw_solver *solver = NULL;
    kw_field *u = NULL;
    int failed = kw_space_box(2, degree, (size_t[]){cells, cells}, NULL, (double[]){1, 2 * acos(-1)}, (int[]){0, 1}, &parameters) ||
                 kw_space_polar(parameters, &disc) || kw_problem_new(KW_EQUATION_ELLIPTIC, &problem) ||
                 kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, &mode) || kw_solver_new(disc, &solver) ||
                 kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-10) || kw_solver_solve(solver, problem, &u) ||
                 kw_field_evaluate(u, KW_QUANTITY_VALUE, 1, point, &value) || kw_solver_report(solver, KW_REPORT_ITERATIONS, &cycles);
    if (failed) fprintf(stderr, "poisson_disc: %s\n", kw_last_error());
    else printf("%.17g %.0f\n", value, cycles);
    kw_field_free(u), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(disc), kw_space_free(parameters);
    return failed;
}
