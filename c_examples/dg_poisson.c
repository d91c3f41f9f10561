/* Solves Poisson's equation on the unit square by symmetric interior penalties, for p = exp(-x - y^2). */
#include "arguments.h"

static void usage(void) {
    fail("usage: dg_poisson DEGREE N X Y\n"
         "  DEGREE  of the polynomials, from 1 to 20\n"
         "  N       the square has N x N cells of two triangles, with N from 1 to 4096\n"
         "  X, Y    a point, from 0 to 1");
}

static int exact(void *context, size_t count, const double *x, double *p, const kw_batch *batch) {
    (void)context, (void)batch;
    for (size_t i = 0; i < count; i++, x += 2) p[i] = exp(-x[0] - x[1] * x[1]);
    return 0;
}

static int source(void *context, size_t count, const double *x, double *f, const kw_batch *batch) {
    (void)context, (void)batch;
    for (size_t i = 0; i < count; i++, x += 2) f[i] = (1 - 4 * x[1] * x[1]) * exp(-x[0] - x[1] * x[1]);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 5) usage();
    int degree = whole_in(argv[1], 1, 20);
    size_t n = (size_t)whole_in(argv[2], 1, 4096);
    double point[] = {real_in(argv[3], 0, 1), real_in(argv[4], 0, 1)}, error, value;
    kw_mesh *mesh;
    kw_space *space;
    kw_problem *problem;
    kw_solver *solver;
    kw_field *p;

    check(kw_mesh_box(2, (size_t[]){n, n}, (double[]){0, 0}, (double[]){1, 1}, KW_CUT_FALLING, &mesh));
    check(kw_space_discontinuous(mesh, 1, &degree, NULL, &space));

    check(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    check(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, NULL));
    check(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, exact, NULL));

    check(kw_solver_new(space, &solver));
    check(kw_solver_solve(solver, problem, &p));
    check(kw_field_distance(p, KW_QUANTITY_VALUE, 0, exact, NULL, &error));
    check(kw_field_evaluate(p, KW_QUANTITY_VALUE, 1, point, &value));
    printf("%zu unknowns. The L2 error is %.3e. p(%g, %g):\n", kw_space_coefficient_count(space), error, point[0],
           point[1]);
    printf("%.17g\n", value);

    kw_field_free(p);
    kw_solver_free(solver);
    kw_problem_free(problem);
    kw_space_free(space);
    kw_mesh_free(mesh);
    return 0;
}
