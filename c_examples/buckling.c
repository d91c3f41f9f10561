/* An annular plate, clamped outside and free inside, buckles under a pressure on its rim. This prints the critical
 * pressure as K = pressure * b^2 / D, where b is the outer radius. Poisson's ratio is 0.3. */
#include "arguments.h"

enum { RIM, HOLE };

static void usage(void) {
    fail("usage: buckling RATIO\n"
         "  RATIO  the inner radius over the outer, from 0.03 to 0.98");
}

/* Lame's stress in a ring of outer radius 1 under unit pressure. The context is the inner radius. */
static int stress(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    double a = *(const double *)context, mean = -1 / (1 - a * a);
    (void)batch;
    for (size_t i = 0; i < count; i++) {
        double x = points[2 * i], y = points[2 * i + 1], k = pow(a / (x * x + y * y), 2), *matrix = values + 4 * i;
        matrix[0] = mean * (1 - k * (x * x - y * y));
        matrix[3] = mean * (1 + k * (x * x - y * y));
        matrix[1] = matrix[2] = -2 * mean * k * x * y;
    }
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 2) usage();
    double ratio = real_in(argv[1], 0.03, 0.98), factor;
    /* The cells must resolve both the hole and the ring. */
    double width = fmin(fmin(1.0 / 24, (1 - ratio) / 8), ratio / 3);
    kw_shape *ring, *hole;
    kw_space *space;
    kw_problem *plate;
    kw_solver *solver;
    kw_modes *modes;

    check(kw_shape_disc(0, 0, 1, RIM, &ring));
    check(kw_shape_disc(0, 0, ratio, HOLE, &hole));
    check(kw_shape_combine(ring, KW_SHAPE_DIFFERENCE, hole));
    check(kw_space_web(ring, 4, width, NULL, &space));
    check(kw_problem_new(KW_EQUATION_BUCKLING, &plate));
    check(kw_problem_set_boundary_constant(plate, RIM, KW_BOUNDARY_CLAMPED, 0, NULL));
    check(kw_problem_set_boundary_constant(plate, HOLE, KW_BOUNDARY_FREE, 0, NULL));
    check(kw_problem_set_function(plate, KW_TERM_STRESS, 4, stress, &ratio));
    check(kw_solver_new(space, &solver));
    check(kw_modes_lowest(solver, plate, 1, &modes));
    check(kw_modes_values(modes, &factor, 1));

    printf("The buckling coefficient K, on cells of width %g:\n%.17g\n", width, factor);

    kw_modes_free(modes);
    kw_solver_free(solver);
    kw_problem_free(plate);
    kw_space_free(space);
    kw_shape_free(hole);
    kw_shape_free(ring);
    return 0;
}
