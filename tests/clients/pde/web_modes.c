/* Eigenvalues of membranes on weighted splines, and the oscillations of basins. */
#include "web.h"

/* Squared zeros of Bessel functions, and of their derivatives. */
static const double DRUM[] = {5.783185962946783,  14.681970642123895, 14.681970642123895, 26.374616427163392, 26.374616427163392,
                              30.471262343662087, 40.70646581820033,  40.70646581820033,  49.2184563216946,   49.2184563216946};
static const double POND[] = {3.389958, 3.389958, 9.328363, 9.328363, 14.681971, 17.649989, 17.649989, 28.276371, 28.276371, 28.424282};

static kw_solver *drum(int degree, double width, int is_extended) {
    return solver_of(web(disc(0, 0, 1, 0), degree, width, options_of(NULL, NULL, is_extended)));
}

static kw_modes *within(kw_solver *solver, const kw_problem *problem, double low, double high) {
    kw_modes *modes;
    OK(kw_modes_within(solver, problem, low, high, &modes));
    return modes;
}

static void errors_on_the_disc(const kw_problem *membrane) {
    const double first[] = {4.6e-4, 1.7e-8, 1.1e-11, 2e-13}, tenth[] = {0.32, 6.2e-4, 1.7e-6, 5.3e-9};
    for (int n = 1; n <= 4; n++) {
        double values[2][10];
        for (int i = 0; i < 2; i++) {
            kw_solver *solver = drum(n, i ? 1.0 / 32 : 1.0 / 16, 1);
            lowest(solver, membrane, 10, values[i]);
            for (int k = 0; k < 10; k++) EXPECT(values[i][k] > DRUM[k] - 1e-11);
            kw_solver_free(solver);
        }
        AT_MOST(values[0][0] - DRUM[0], 2 * first[n - 1]);
        AT_MOST(values[0][9] - DRUM[9], 2 * tenth[n - 1]);
        AT_MOST(2 * n - 0.3, log2((values[0][9] - DRUM[9]) / (values[1][9] - DRUM[9])));
    }
}

static void orthonormal(const kw_modes *modes, size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j <= i; j++) {
            kw_field *u, *v;
            double product;
            OK(kw_modes_field(modes, i, &u));
            OK(kw_modes_field(modes, j, &v));
            OK(kw_field_integrate(u, KW_QUANTITY_VALUE, 0, sample_field, v, &product));
            NEAR(product, i == j, 1e-9);
            kw_field_free(u), kw_field_free(v);
        }
}

/* Every way to search gives the eigenvalues of the default one. */
static void ways_to_search(const kw_problem *membrane, double width) {
    const int settings[][2] = {{KW_SETTING_ORTHOGONALITY, KW_ORTHOGONALITY_SELECTIVE},
                               {KW_SETTING_ORTHOGONALITY, KW_ORTHOGONALITY_PARTIAL},
                               {KW_SETTING_ORTHOGONALITY, KW_ORTHOGONALITY_NONE},
                               {KW_SETTING_CYCLE, KW_CYCLE_FULL},
                               {KW_SETTING_METHOD, KW_METHOD_CG}};
    kw_solver *solver = drum(2, width, 1);
    double expected[10], values[10], bounds[10];
    lowest(solver, membrane, 10, expected);
    for (size_t s = 0; s < COUNT(settings); s++) {
        OK(kw_solver_set(solver, settings[s][0], settings[s][1]));
        lowest(solver, membrane, 6, values);
        for (int k = 0; k < 6; k++) RELATIVE(values[k], expected[k], 1e-9);
        kw_modes *found = within(solver, membrane, 28, 45), *modes;
        OK(kw_modes_clone(found, &modes));
        kw_modes_free(found);
        EXPECT(kw_modes_count(modes) == 3);
        OK(kw_modes_values(modes, values, 10));
        OK(kw_modes_bounds(modes, bounds, 10));
        for (int k = 0; k < 3; k++) RELATIVE(values[k], expected[5 + k], 1e-9), AT_MOST(bounds[k], 1e-8);
        kw_modes_free(modes);
        OK(kw_solver_reset(solver, settings[s][0]));
    }
    kw_solver_free(solver);
}

static void handles(const kw_problem *membrane) {
    kw_solver *solver = drum(3, 0.25, 0);
    kw_modes *modes = within(solver, membrane, 0, 20), *none = NULL;
    kw_field *u = NULL;
    size_t sizes[3];
    double value = 7;
    OK(kw_modes_multiplicities(modes, 1e-9, sizes, 3));
    EXPECT(kw_modes_count(modes) == 3 && sizes[0] == 1 && sizes[1] == 2 && sizes[2] == 2);
    orthonormal(modes, 3);
    OK(kw_modes_field(modes, 0, &u));
    /* 1 / (sqrt(pi) J1(j01)) */
    RELATIVE(value_at(u, 0, 0), 1.0867616361, 1e-4);
    kw_field_free(u), u = NULL;
    REFUSED(kw_modes_values(modes, &value, 1), KW_ERROR_CAPACITY, "room");
    REFUSED(kw_modes_field(modes, 3, &u), KW_ERROR_ARGUMENT, "index = 3");
    REFUSED(kw_modes_lowest(solver, membrane, 0, &none), KW_ERROR_ARGUMENT, "count = 0");
    REFUSED(kw_modes_lowest(solver, membrane, 1000, &none), KW_ERROR_ARGUMENT, "count = 1000");
    REFUSED(kw_modes_within(solver, membrane, 2, 1, &none), KW_ERROR_ARGUMENT, "lower");
    REFUSED(kw_modes_within(solver, membrane, 0, NAN, &none), KW_ERROR_NOT_FINITE, "upper");
    kw_modes_free(modes), modes = within(solver, membrane, 7, 13);
    EXPECT(kw_modes_count(modes) == 0 && value == 7 && !u && !none);

    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    double values[3];
    hold(problem, 0, KW_BOUNDARY_NEUMANN);
    for (int is_iterative = 0; is_iterative < 2; is_iterative++) {
        OK(kw_solver_set(solver, KW_SETTING_METHOD, is_iterative ? KW_METHOD_CG : KW_METHOD_DIRECT));
        lowest(solver, problem, 3, values);
        NEAR(values[0], 0, 1e-9), RELATIVE(values[1], POND[0], 1e-5), RELATIVE(values[2], POND[1], 1e-5);
    }
    OK(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, (double[]){1, 0}));
    REFUSED(kw_modes_lowest(solver, problem, 1, &none), KW_ERROR_ARGUMENT, "not symmetric");
    kw_modes_free(modes), kw_problem_free(problem), kw_solver_free(solver);
}

static void the_disc_below(const kw_problem *membrane, double limit, double width, size_t count, double last) {
    kw_solver *solver = drum(3, width, 1);
    OK(kw_solver_set(solver, KW_SETTING_KEEP_MODES, 0));
    kw_modes *modes = within(solver, membrane, 0, limit);
    double *values = reals(count);
    EXPECT(kw_modes_count(modes) == count);
    OK(kw_modes_values(modes, values, count));
    RELATIVE(values[count - 1], last, 1e-5);
    free(values), kw_modes_free(modes), kw_solver_free(solver);
}

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

/* The eigenvalues of the square are the sums of two squares. `multiple` occurs `times` times. */
static void the_square_below(const kw_problem *membrane, int limit, double width, size_t count, int multiple, size_t times) {
    kw_solver *solver = solver_of(web(rectangle(0, 0, PI, PI), 4, width, NULL));
    OK(kw_solver_set(solver, KW_SETTING_KEEP_MODES, 0));
    kw_modes *modes = within(solver, membrane, 0, limit);
    int *exact = integers(4 * count);
    size_t found = 0, *sizes = calloc(count, sizeof *sizes);
    double *values = reals(count);
    for (int a = 1; a * a < limit; a++)
        for (int b = 1; a * a + b * b < limit; b++) exact[found++] = a * a + b * b;
    qsort(exact, found, sizeof *exact, ascending);
    EXPECT(found == count && kw_modes_count(modes) == count);
    OK(kw_modes_values(modes, values, count));
    OK(kw_modes_multiplicities(modes, 1e-5, sizes, count));
    for (size_t i = 0; i < count; i++) EXPECT(fabs(values[i] / exact[i] - 1) < 1e-5 && (exact[i] != multiple || sizes[i] == times));
    free(exact), free(sizes), free(values), kw_modes_free(modes), kw_solver_free(solver);
}

static void slices_do_not_depend_on_threads(const kw_problem *membrane) {
    double values[2][150];
    for (int threads = 2; threads > 0; threads--) {
        OK(kw_set_threads(threads));
        kw_solver *solver = drum(3, 1.0 / 16, 1);
        lowest(solver, membrane, 150, values[threads - 1]);
        kw_solver_free(solver);
    }
    EXPECT(memcmp(values[0], values[1], sizeof values[0]) == 0);
    RELATIVE(values[0][41], 184.66880734, 1e-5);
}

/* `count` unit discs side by side, with `cells` to a radius and one more cell around each. A paraboloid is as deep as its
 * level is high; the others have the depth 1. */
static kw_space *ponds(int cells, int count, int is_paraboloid) {
    int side = 2 * cells + 3, nx = count * side;
    double *levels = reals((size_t)nx * side), *depths = reals((size_t)nx * side), h = 1.0 / cells;
    for (int node = 0; node < nx * side; node++) {
        int i = node % nx % side - cells - 1, j = node / nx - cells - 1;
        levels[node] = (cells * cells - i * i - j * j) * h * h, depths[node] = 1;
    }
    kw_space *space;
    OK(kw_space_basin((size_t)nx, (size_t)side, (double[]){-1 - h, -1 - h}, (double[]){-1 + (nx - 2) * h, 1 + h},
                      is_paraboloid ? levels : depths, is_paraboloid ? NULL : levels, &space));
    free(levels), free(depths);
    return space;
}

static void pond_cells(int cells, double interior, double cut, double exterior) {
    kw_space *space = ponds(cells, 1, 0);
    EXPECT(counted(space, KW_WEB_INTERIOR_CELLS) == interior && counted(space, KW_WEB_CUT_CELLS) == cut);
    EXPECT(counted(space, KW_WEB_EXTERIOR_CELLS) == exterior);
    kw_space_free(space);
}

static void pond_errors(const kw_problem *basin, int cells, double expected) {
    kw_solver *solver = solver_of(ponds(cells, 1, 0));
    double values[10], iterated[10], worst = 0;
    lowest(solver, basin, 10, values);
    for (int k = 0; k < 10; k++) worst = fmax(worst, fabs(values[k] / POND[k] - 1));
    AT_MOST(worst, 1.5 * expected);
    if (cells <= 40) {
        OK(kw_solver_set(solver, KW_SETTING_CYCLE, KW_CYCLE_DYNAMIC));
        lowest(solver, basin, 10, iterated);
        for (int k = 0; k < 10; k++) RELATIVE(iterated[k], values[k], 1e-9);
    }
    kw_solver_free(solver);
}

POINTWISE(tilt, v[0] = x[0] - (x[0] > 1.2 ? 2.3 : 0))
POINTWISE(raised_tilt, v[0] = 2 * x[0] + 5)

/* In a paraboloid the eigenvalues are 2, 2, 4, 4, 6, 6, 8, and the first modes are planes: Lamb, Hydrodynamics, 193. */
static void two_bowls(const kw_problem *basin) {
    kw_solver *solver = solver_of(ponds(10, 2, 1));
    kw_problem *forced = stated(KW_EQUATION_BASIN);
    OK(kw_problem_set_function(forced, KW_TERM_SOURCE, 1, raised_tilt, NULL));
    for (int is_iterative = 0; is_iterative < 2; is_iterative++) {
        OK(kw_solver_set(solver, KW_SETTING_METHOD, is_iterative ? KW_METHOD_CG : KW_METHOD_DIRECT));
        double values[8];
        lowest(solver, basin, 8, values);
        for (int k = 0; k < 8; k++) RELATIVE(values[k], k < 4 ? 2 : 4, 0.01);
        AT_MOST(error_of(solver, forced, tilt), 0.01);
    }
    OK(kw_solver_reset(solver, KW_SETTING_METHOD));
    kw_modes *modes = within(solver, basin, 0, 3);
    EXPECT(kw_modes_count(modes) == 4);
    orthonormal(modes, 4);
    kw_modes_free(modes), kw_problem_free(forced), kw_solver_free(solver);
}

static void basin_refusals(const kw_problem *membrane) {
    const double lower[] = {0, 0}, upper[] = {1, 1}, land[] = {-1, -1, 0, -1}, wet[] = {1, 1, 1, 1};
    kw_space *space = NULL;
    kw_modes *modes = NULL;
    REFUSED(kw_space_basin(2, 2, lower, upper, land, NULL, &space), KW_ERROR_EMPTY_DOMAIN, "water");
    REFUSED(kw_space_basin(2, 2, lower, upper, land, wet, &space), KW_ERROR_ARGUMENT, "depths[0]");
    REFUSED(kw_space_basin(2, 2, lower, upper, (double[]){1, NAN, 1, 1}, NULL, &space), KW_ERROR_NOT_FINITE, "depths[1]");
    REFUSED(kw_space_basin(1, 4, lower, upper, wet, NULL, &space), KW_ERROR_ARGUMENT, "nodes");
    REFUSED(kw_space_basin(2, 2, upper, lower, wet, NULL, &space), KW_ERROR_ARGUMENT, "upper");
    EXPECT(!space);
    kw_solver *solver = solver_of(ponds(3, 1, 0));
    REFUSED(kw_modes_lowest(solver, membrane, 1, &modes), KW_ERROR_ARGUMENT, "equation Basin");
    kw_solver_free(solver);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    kw_problem *membrane = stated(KW_EQUATION_ELLIPTIC), *basin = stated(KW_EQUATION_BASIN);
    handles(membrane);
    ways_to_search(membrane, is_small ? 0.25 : 1.0 / 16);
    basin_refusals(membrane);
    if (!is_small) {
        two_bowls(basin);
        errors_on_the_disc(membrane);
        the_disc_below(membrane, 200, 1.0 / 32, 42, 184.66880734);
        the_square_below(membrane, 201, 1.0 / 16, 144, 65, 4);
        slices_do_not_depend_on_threads(membrane);
        pond_cells(40, 4856, 316, 1552), pond_cells(640, 1284160, 5116, 354248);
        pond_errors(basin, 20, 7.4e-3), pond_errors(basin, 40, 1.85e-3), pond_errors(basin, 80, 4.6e-4);
    }
    if (!is_small && is_full_run()) {
        OK(kw_set_threads(2));
        the_disc_below(membrane, 5000, 1.0 / 128, 1214, 4990.52659566);
        the_square_below(membrane, 2002, 1.0 / 64, 1529, 1105, 8);
    }
    kw_problem_free(membrane), kw_problem_free(basin);
    return 0;
}
