/* The lowest eigenvalues of a drum's round skin, by splines that vanish on the circle exactly. */
#include "arguments.h"

static void usage(void) {
    fail("usage: conic_drum RADIUS DEGREE LEVEL COUNT\n"
         "  RADIUS  of the disc, from 1e-30 to 1e30\n"
         "  DEGREE  of the splines, from 2 to 29\n"
         "  LEVEL   how often the four quarters of the disc are refined, from 0 to 10\n"
         "  COUNT   the number of eigenvalues, from 1");
}

int main(int argc, char **argv) {
    if (argc != 5) usage();
    double radius = real_in(argv[1], 1e-30, 1e30);
    int degree = whole_in(argv[2], 2, 29), level = whole_in(argv[3], 0, 10);
    size_t count = (size_t)whole_in(argv[4], 1, 1000000);
    double *values = allocate(count, sizeof *values);
    kw_mesh *quarters, *mesh;
    kw_space *space;
    kw_problem *problem;
    kw_solver *solver;
    kw_modes *modes;

    check(kw_mesh_ellipse(0, 0, radius, radius, &quarters));
    check(kw_mesh_refine(quarters, level, &mesh));
    check(kw_space_triangles(mesh, degree, &space));
    check(kw_problem_new(KW_EQUATION_ELLIPTIC, &problem));
    check(kw_solver_new(space, &solver));
    check(kw_modes_lowest(solver, problem, count, &modes));
    check(kw_modes_values(modes, values, count));

    printf("%zu triangles and %zu unknowns. The lowest eigenvalues:\n", kw_mesh_cell_count(mesh),
           kw_space_coefficient_count(space));
    for (size_t i = 0; i < count; i++) printf("%.17g%c", values[i], i + 1 < count ? ' ' : '\n');

    kw_modes_free(modes);
    kw_solver_free(solver);
    kw_problem_free(problem);
    kw_space_free(space);
    kw_mesh_free(mesh);
    kw_mesh_free(quarters);
    free(values);
    return 0;
}
