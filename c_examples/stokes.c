/* Solves the Stokes equations in the unit square by discontinuous Galerkin, for the eddy
 * u = (sin^2(pi x) sin(2 pi y), -sin(2 pi x) sin^2(pi y)) and the pressure cos(pi x) cos(pi y). */
#include "arguments.h"

static void usage(void) {
    fail("usage: stokes DEGREE N X Y\n"
         "  DEGREE  of the velocity, from 1 to 20; the pressure has one less\n"
         "  N       the square has N x N cells of two triangles, with N from 1 to 1024\n"
         "  X, Y    a point, from 0 to 1");
}

static int force(void *context, size_t count, const double *points, double *f, const kw_batch *batch) {
    const double pi = acos(-1);
    (void)context, (void)batch;
    for (size_t i = 0; i < 2 * count; i += 2) {
        double x = pi * points[i], y = pi * points[i + 1];
        f[i] = 2 * pi * pi * sin(2 * y) * (1 - 2 * cos(2 * x)) - pi * sin(x) * cos(y);
        f[i + 1] = 2 * pi * pi * sin(2 * x) * (2 * cos(2 * y) - 1) - pi * cos(x) * sin(y);
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 5) usage();
    int degree = whole_in(argv[1], 1, 20);
    size_t n = (size_t)whole_in(argv[2], 1, 1024);
    double point[] = {real_in(argv[3], 0, 1), real_in(argv[4], 0, 1)}, values[3];
    kw_mesh *mesh;
    kw_space *space;
    kw_problem *problem;
    kw_solver *solver;
    kw_field *flow;

    check(kw_mesh_box(2, (size_t[]){n, n}, (double[]){0, 0}, (double[]){1, 1}, KW_CUT_FALLING, &mesh));
    check(kw_space_discontinuous(mesh, 1, &degree, NULL, &space));

    /* By default the viscosity is 1 and the walls are at rest. */
    check(kw_problem_new(KW_EQUATION_STOKES, &problem));
    check(kw_problem_set_function(problem, KW_TERM_SOURCE, 2, force, NULL));

    check(kw_solver_new(space, &solver));
    check(kw_solver_solve(solver, problem, &flow));
    check(kw_field_evaluate(flow, KW_QUANTITY_VALUE, 1, point, values));
    printf("%zu unknowns. The two velocities and the pressure at (%g, %g):\n", kw_field_coefficient_count(flow),
           point[0], point[1]);
    printf("%.17g %.17g %.17g\n", values[0], values[1], values[2]);

    kw_field_free(flow);
    kw_solver_free(solver);
    kw_problem_free(problem);
    kw_space_free(space);
    kw_mesh_free(mesh);
    return 0;
}
