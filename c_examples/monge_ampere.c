/* Solves det D^2 u = g on the unit square by Böhmer's method, for u = exp((x^2 + y^2)/2). */
#include "arguments.h"

static void usage(void) {
    fail("usage: monge_ampere N X Y\n"
         "  N     the square has N x N cells of two triangles, with N from 1 to 1024\n"
         "  X, Y  a point, from 0 to 1");
}

static double square_of(const double *point) { return point[0] * point[0] + point[1] * point[1]; }

static int exact(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)context, (void)batch;
    for (size_t i = 0; i < count; i++) values[i] = exp(square_of(points + 2 * i) / 2);
    return 0;
}

static int density(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)context, (void)batch;
    for (size_t i = 0; i < count; i++) values[i] = (1 + square_of(points + 2 * i)) * exp(square_of(points + 2 * i));
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 4) usage();
    size_t n = (size_t)whole_in(argv[1], 1, 1024);
    double point[] = {real_in(argv[2], 0, 1), real_in(argv[3], 0, 1)}, steps, error, value;
    kw_mesh *coarse, *mesh;
    kw_space *space;
    kw_problem *problem;
    kw_solver *solver;
    kw_field *u;

    /* Each coarser level gives the next its start, so that the finest needs few steps. */
    int refinements = 0;
    for (; n % 2 == 0 && n > 2; n /= 2) refinements++;
    check(kw_mesh_box(2, (size_t[]){n, n}, (double[]){0, 0}, (double[]){1, 1}, KW_CUT_RISING, &coarse));
    check(kw_mesh_refine(coarse, refinements, &mesh));
    check(kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space));

    check(kw_problem_new(KW_EQUATION_MONGE_AMPERE, &problem));
    check(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, density, NULL));
    check(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, exact, NULL));

    check(kw_solver_new(space, &solver));
    check(kw_solver_set(solver, KW_SETTING_LEVELS, refinements + 1));
    check(kw_solver_solve(solver, problem, &u));
    check(kw_solver_report(solver, KW_REPORT_ITERATIONS, &steps));
    check(kw_field_distance(u, KW_QUANTITY_VALUE, 0, exact, NULL, &error));
    check(kw_field_evaluate(u, KW_QUANTITY_VALUE, 1, point, &value));
    printf("Newton steps on the finest level: %g. The L2 error is %.3e. u(%g, %g):\n", steps, error, point[0],
           point[1]);
    printf("%.17g\n", value);

    kw_field_free(u);
    kw_solver_free(solver);
    kw_problem_free(problem);
    kw_space_free(space);
    kw_mesh_free(mesh);
    kw_mesh_free(coarse);
    return 0;
}
