/* Solves curl curl u + tau u = (x, y, z) in the unit cube, whose walls conduct perfectly. */
#include <knotwork.h>
#include <string.h>

#include "arguments.h"

static void usage(void) {
    fputs("usage: maxwell DEGREE N TAU\n"
          "  DEGREE  1 to 20\n"
          "  N       cells along each axis, up to 1024, and at least 2 for degree 1\n"
          "  TAU     positive\n"
          "Prints the integral of f . u and the number of iterations to a residual of 1e-6.\n",
          stderr);
    exit(2);
}

static int position(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)context, (void)batch;
    memcpy(values, points, 3 * count * sizeof *values);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 4) usage();
    int degree = whole_in(argv[1], 1, 20);
    size_t cells = whole_in(argv[2], degree == 1 ? 2 : 1, 1024);
    double tau = real_in(argv[3], 1e-300, 1e300), work, iterations;

    kw_space *scalar = NULL, *edges = NULL;
    kw_problem *problem = NULL;
    kw_solver *solver = NULL;
    kw_field *u = NULL;
    int failed = kw_space_box(3, degree, (size_t[]){cells, cells, cells}, NULL, NULL, NULL, &scalar) || kw_space_curl(scalar, &edges) ||
                 kw_problem_new(KW_EQUATION_CURL_CURL, &problem) || kw_problem_set_constant(problem, KW_TERM_REACTION, 1, &tau) ||
                 kw_problem_set_function(problem, KW_TERM_SOURCE, 3, position, NULL) || kw_solver_new(edges, &solver) ||
                 kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-6) || kw_solver_solve(solver, problem, &u) ||
                 kw_field_integrate(u, KW_QUANTITY_VALUE, degree / 2 + 2, position, NULL, &work) ||
                 kw_solver_report(solver, KW_REPORT_ITERATIONS, &iterations);
    if (failed) fprintf(stderr, "maxwell: %s\n", kw_last_error());
    else printf("%.17g %.0f\n", work, iterations);
    kw_field_free(u), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(edges), kw_space_free(scalar);
    return failed;
}
