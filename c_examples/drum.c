/* The lowest eigenvalues of a circular membrane that is held at its rim, by weighted splines. */
#include "arguments.h"

static void usage(void) {
    fail("usage: drum RADIUS DEGREE CELLS COUNT\n"
         "  RADIUS  of the disc\n"
         "  DEGREE  of the splines, from 1 to 7\n"
         "  CELLS   across the diameter, at least 3\n"
         "  COUNT   how many eigenvalues");
}

int main(int argc, char **argv) {
    if (argc != 5) usage();
    double radius = real_in(argv[1], 1e-20, 1e20);
    int degree = whole_in(argv[2], 1, 7), cells = whole_in(argv[3], 1, 100000), count = whole_in(argv[4], 1, 1000000);
    double *values = allocate((size_t)count, sizeof *values);
    kw_shape *disc;
    kw_web_options *options;
    kw_space *space;
    kw_problem *membrane;
    kw_solver *solver;
    kw_modes *modes;
    size_t unknowns;

    check(kw_shape_disc(0, 0, radius, 0, &disc));
    check(kw_web_options_new(&options));
    check(kw_web_options_set_box(options, -radius, -radius, radius, radius));
    check(kw_space_web(disc, degree, 2 * radius / cells, options, &space));
    check(kw_problem_new(KW_EQUATION_ELLIPTIC, &membrane));
    check(kw_solver_new(space, &solver));
    check(kw_solver_set(solver, KW_SETTING_KEEP_MODES, 0));
    check(kw_modes_lowest(solver, membrane, (size_t)count, &modes));
    check(kw_modes_values(modes, values, (size_t)count));
    check(kw_solver_unknown_count(solver, membrane, &unknowns));

    printf("The lowest eigenvalues, from %zu unknowns:\n", unknowns);
    for (int i = 0; i < count; i++) printf("%.17g%c", values[i], i + 1 < count ? ' ' : '\n');

    kw_modes_free(modes);
    kw_solver_free(solver);
    kw_problem_free(membrane);
    kw_space_free(space);
    kw_web_options_free(options);
    kw_shape_free(disc);
    free(values);
    return 0;
}
