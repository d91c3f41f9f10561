/* Second-order problems on weighted splines: errors, maps, boundary data and multigrid. */
#include "web.h"

static const double UNIT_SQUARE[] = {0, 0, 1, 1};

static double bowl(const double *x) { return 0.25 - pow(x[0] - 0.5, 2) - pow(x[1] - 0.5, 2); }

POINTWISE(wave, v[0] = exp(x[0]) * sin(4 * bowl(x)))
POINTWISE(wave_source, {
    double w = bowl(x);
    v[0] = exp(x[0]) * (64 * (0.25 - w) * sin(4 * w) + 16 * (x[0] + 0.5) * cos(4 * w));
})
POINTWISE(harmonic, v[0] = exp(x[0]) * cos(x[1]))

static kw_space *on_the_disc(int degree, int cells, int is_extended) {
    return web(disc(0.5, 0.5, 0.5, 0), degree, 1.0 / cells, options_of(disc(0.5, 0.5, 0.5, 0), UNIT_SQUARE, is_extended));
}

static kw_problem *wave_problem(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, wave_source, NULL, NULL);
    set_number(problem, KW_TERM_REACTION, 1);
    return problem;
}

static void errors_and_dynamic_cycles(int n, int most_cells) {
    const double errors[][3] = {{5.858e-4, 1.970e-5, 1.295e-6}, {0}, {3.691e-5, 3.022e-7, 5.016e-9}};
    const double work[][3] = {{78, 32, 1084}, {71, 40, 330}, {64, 43, 141}};
    kw_problem *problem = wave_problem();
    for (int row = 0, cells = 16; cells <= most_cells; row++, cells *= 2) {
        kw_solver *solver = solver_of(on_the_disc(n, cells, 0));
        double direct = error_of(solver, problem, wave);
        if (row != 1) RELATIVE(direct, errors[row][n - 1], 0.05);
        OK(kw_solver_set(solver, KW_SETTING_CYCLE, KW_CYCLE_DYNAMIC));
        RELATIVE(error_of(solver, problem, wave), direct, 0.02);
        AT_MOST(reported(solver, KW_REPORT_WORK), 2 * work[row][n - 1]);
        EXPECT(reported(solver, KW_REPORT_LEVELS) == 3 + row);
        kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

static void the_limits_of_a_dynamic_cycle(void) {
    kw_problem *problem = wave_problem();
    kw_solver *solver = solver_of(on_the_disc(2, 16, 1));
    kw_field *u = NULL;
    OK(kw_solver_set(solver, KW_SETTING_CYCLE, KW_CYCLE_DYNAMIC));
    OK(kw_solver_set(solver, KW_SETTING_DYNAMIC_TOLERANCE, 1e-12));
    kw_field_free(solved(solver, problem));
    AT_MOST(reported(solver, KW_REPORT_RESIDUAL), 1e-12);
    OK(kw_solver_set(solver, KW_SETTING_WORK_LIMIT, 20));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_NO_CONVERGENCE, "converge");
    OK(kw_solver_last_iterate(solver, &u));
    AT_MOST(distance(u, KW_QUANTITY_VALUE, wave, NULL), 0.01);
    kw_field_free(u), kw_solver_free(solver), kw_problem_free(problem);
}

/* Every cycle and smoother reaches the direct solution, in a number of iterations that does not grow with the grid. */
static void cycles_and_smoothers(int is_extended, int is_small) {
    const int smoothers[] = {KW_SMOOTHER_JACOBI, KW_SMOOTHER_GAUSS_SEIDEL, KW_SMOOTHER_SSOR, KW_SMOOTHER_COLOURED_SSOR, KW_SMOOTHER_ILU, KW_SMOOTHER_RICHARDSON};
    const int cycles[] = {KW_CYCLE_V, KW_CYCLE_W, KW_CYCLE_FULL, KW_CYCLE_DYNAMIC};
    double iterations[6][4];
    kw_problem *problem = wave_problem();
    for (int cells = is_small ? 9 : 24; cells <= (is_small ? 9 : 72); cells *= 3) {
        kw_solver *solver = solver_of(on_the_disc(2, cells, is_extended));
        double direct = error_of(solver, problem, wave);
        /* Richardson's method needs the stable basis. */
        for (int s = 0; s < 5 + is_extended; s++)
            for (int c = 0; c < 4; c++) {
                if (cells > 24 && c != s % 4 && c > 0) continue;
                OK(kw_solver_set(solver, KW_SETTING_SMOOTHER, smoothers[s]));
                OK(kw_solver_set(solver, KW_SETTING_CYCLE, cycles[c]));
                OK(kw_solver_set(solver, KW_SETTING_FILL, c % 2));
                OK(kw_solver_set(solver, KW_SETTING_RELAXATION, s == 1 ? 1.2 : 1));
                OK(c == 3 ? kw_solver_set(solver, KW_SETTING_METHOD, KW_METHOD_FLEXIBLE_CG) : kw_solver_reset(solver, KW_SETTING_METHOD));
                RELATIVE(error_of(solver, problem, wave), direct, 1e-3);
                if (cells <= 24) iterations[s][c] = reported(solver, KW_REPORT_ITERATIONS);
                AT_MOST(reported(solver, KW_REPORT_ITERATIONS), 1.5 * iterations[s][c] + 2);
            }
        kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

static void coarse_matrices(int n) {
    kw_problem *problem = wave_problem();
    kw_solver *fine = solver_of(on_the_disc(n, 16, 0)), *coarse = solver_of(on_the_disc(n, 8, 0));
    kw_matrix *product, *assembled, *prolongation;
    /* With this many points both rules are exact to rounding. */
    OK(kw_solver_set(fine, KW_SETTING_RULE_POINTS, 12));
    OK(kw_solver_set(coarse, KW_SETTING_RULE_POINTS, 12));
    OK(kw_solver_web_matrix(fine, problem, KW_WEB_MATRIX_COARSE, &product));
    OK(kw_solver_web_matrix(fine, problem, KW_WEB_MATRIX_PROLONGATION, &prolongation));
    OK(kw_solver_matrix(coarse, problem, KW_MATRIX_SYSTEM, &assembled));
    size_t size = kw_matrix_row_count(assembled), found = 0;
    double x[200] = {0}, a[200], b[200], column[400], largest = 0, difference = 0;
    EXPECT(kw_matrix_row_count(product) == size);
    for (size_t j = 0; j < size; x[j++] = 0) {
        x[j] = 1;
        OK(kw_matrix_multiply(product, 0, x, a));
        OK(kw_matrix_multiply(assembled, 0, x, b));
        for (size_t i = 0; i < size; i++) largest = fmax(largest, fabs(b[i])), difference = fmax(difference, fabs(a[i] - b[i]));
    }
    AT_MOST(difference, 1e-12 * largest);
    if (n == 2) {
        const double mask[] = {0.25, 0.75, 0.75, 0.25};
        x[size / 2 + 4] = 1;
        OK(kw_matrix_multiply(prolongation, 0, x, column));
        for (size_t i = 0; i < kw_matrix_row_count(prolongation); i++)
            if (column[i] != 0) EXPECT(column[i] == mask[found / 4 % 4] * mask[found % 4]), found++;
        EXPECT(found == 16);
    }
    kw_matrix_free(product), kw_matrix_free(assembled), kw_matrix_free(prolongation);
    kw_solver_free(fine), kw_solver_free(coarse), kw_problem_free(problem);
}

static double hole(const double *x) { return pow(x[0] - 1.06, 2) + pow(x[1] - 1.06, 2) - 0.04; }

POINTWISE(quarter_ring, {
    double r = 1 + x[0], c = cos(PI * x[1] / 2), s = sin(PI * x[1] / 2);
    v[0] = r * c, v[1] = r * s, v[2] = c, v[3] = -r * s * PI / 2, v[4] = s, v[5] = r * c * PI / 2;
})
POINTWISE(around_hole, v[0] = hole(x) * exp(x[0]) * cos(x[1]))
POINTWISE(around_hole_source, v[0] = -4 * exp(x[0]) * ((x[0] - 0.06) * cos(x[1]) - (x[1] - 1.06) * sin(x[1])))
POINTWISE(around_hole_flux, {
    const double *n = kw_batch_normals(batch) + 2 * i, c = cos(x[1]), w = hole(x);
    v[0] = exp(x[0]) * (n[0] * (2 * (x[0] - 1.06) + w) * c + n[1] * (2 * (x[1] - 1.06) * c - w * sin(x[1])));
})
POINTWISE(ring_mode, v[0] = (x[0] * x[0] + x[1] * x[1] - 1) * (4 - x[0] * x[0] - x[1] * x[1]) * x[0] * x[1])
POINTWISE(ring_mode_source, v[0] = (32 * (x[0] * x[0] + x[1] * x[1]) - 60) * x[0] * x[1])

static kw_space *mapped(kw_shape *domain, int degree, int cells) {
    kw_web_options *options = options_of(NULL, NULL, 1);
    OK(kw_web_options_set_map(options, quarter_ring, NULL));
    return web(domain, degree, 1.0 / cells, options);
}

static void on_a_map(int n, int cells) {
    double errors[2];
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, around_hole_source, NULL, NULL);
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 1, around_hole_flux, NULL));
    hold(problem, 4, KW_BOUNDARY_DIRICHLET);
    for (int i = 0; i < 2; i++) {
        kw_shape *outside = disc(1.06, 1.06, 0.2, 4);
        OK(kw_shape_complement(outside));
        kw_solver *solver = solver_of(mapped(outside, n, cells << i));
        kw_field *u = solved(solver, problem);
        double points[] = {1.7, 0.4, 0, 2, 1.26, 1.06, 1.06, 1.06, 0.5, 0.5}, value;
        int inside[5];
        errors[i] = distance(u, KW_QUANTITY_VALUE, around_hole, NULL);
        OK(kw_field_contains(u, 5, points, inside));
        EXPECT(inside[0] && inside[1] && inside[2] && !inside[3] && !inside[4]);
        OK(kw_field_evaluate(u, KW_QUANTITY_VALUE, 1, points, &value));
        NEAR(value, hole(points) * exp(1.7) * cos(0.4), 10 * errors[i]);
        kw_field_free(u), kw_solver_free(solver);
    }
    NEAR(log2(errors[0] / errors[1]), n + 1, 0.3);
    kw_problem_free(problem);
    /* The sides of the box can be held too. */
    problem = posed(KW_EQUATION_ELLIPTIC, ring_mode_source, NULL, NULL);
    for (int i = 0; i < 2; i++) errors[i] = error_on(mapped(constant(1), n, 8 << i), problem, ring_mode);
    AT_MOST(n + 0.7, log2(errors[0] / errors[1]));
    kw_problem_free(problem);
}

/* u = exp(x) cos(y) with a full diffusion matrix, a drift, and Robin's condition on part of the boundary. */
POINTWISE(general_source, v[0] = exp(x[0]) * (2 * cos(x[1]) + 3 * sin(x[1])))
POINTWISE(general_robin, {
    const double *n = kw_batch_normals(batch) + 2 * i, u = exp(x[0]) * cos(x[1]), uy = -exp(x[0]) * sin(x[1]);
    v[0] = 1 + x[1] * x[1], v[1] = n[0] * (2 * u + 0.7 * uy) + n[1] * (0.3 * u + uy) + v[0] * u;
})
POINTWISE(harmonic_jet, {
    double c = exp(x[0]) * cos(x[1]), s = -exp(x[0]) * sin(x[1]), r = x[0] * x[0] + x[1] * x[1];
    /* The solution plus something that vanishes on the unit circle. */
    v[0] = c + r - 1, v[1] = c + 2 * x[0], v[2] = s + 2 * x[1], v[3] = c + 2, v[4] = s, v[5] = 2 - c;
})

static kw_shape *with_data(int which) {
    kw_shape *ellipse;
    switch (which) {
    case 0: return disc(0, 0, 1, 0);
    case 1: return combined(polygon(5, (double[]){-1, -1, 1, -0.9, 1.2, 0.3, 0.2, 1.1, -1.1, 0.8}), KW_SHAPE_DIFFERENCE, disc(0, 0, 0.4, 5));
    case 2:
        OK(kw_shape_ellipse(0, 0, 1.4, 1, 0.4, 0, &ellipse));
        return combined(ellipse, KW_SHAPE_DIFFERENCE, disc(0.2, 0, 0.4, 1));
    case 4: return polygon(8, (double[]){-1, -1, 1, -1, 1, 1, 0.4, 1, 0.4, -0.2, -0.4, -0.2, -0.4, 1, -1, 1});
    case 5: return combined(disc(0, 0, 1.3, 4), KW_SHAPE_DIFFERENCE, rectangle(-0.5, -0.4, 0.4, 0.5));
    case 6: {
        double vertices[24];
        for (int i = 0; i < 12; i++) vertices[2 * i] = cos(i * PI / 6), vertices[2 * i + 1] = sin(i * PI / 6);
        return polygon(12, vertices);
    }
    default:
        ellipse = combined(half_plane(-1, -1, 1, -1, 0), KW_SHAPE_INTERSECTION, half_plane(1, -1, 0, 1, 1));
        return combined(ellipse, KW_SHAPE_INTERSECTION, half_plane(0, 1, -1, -1, 2));
    }
}

static void boundary_data(int which, double width) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, general_source, harmonic, NULL);
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 4, (double[]){2, 0.7, 0.3, 1}));
    OK(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, (double[]){1, -2}));
    set_number(problem, KW_TERM_REACTION, 2);
    for (int is_mixed = 0; is_mixed <= (which > 0); is_mixed++) {
        if (is_mixed) OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_ROBIN, 2, general_robin, NULL));
        double coarse = error_on(web(with_data(which), 3, width, NULL), problem, harmonic);
        double fine = error_on(web(with_data(which), 3, width / 2, NULL), problem, harmonic);
        /* From the fifth domain on, the weights are not smooth at the corners. */
        AT_MOST(which < 4 ? 3.5 : 1.5, log2(coarse / fine));
        AT_MOST(fine, pow(width, which < 4 ? 4 : 3));
    }
    kw_problem_free(problem);
}

POINTWISE(step, v[0] = kw_batch_normals(batch)[2 * i] > 0.5)
POINTWISE(two, v[0] = 2)

static void data_on_other_boundaries(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, harmonic, NULL);
    kw_solver *solver = solver_of(web(bezier_circle(0, 5, 0), 3, 0.1, NULL));
    kw_field *u = NULL;
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "give the term Lift");
    OK(kw_problem_set_function(problem, KW_TERM_LIFT, 6, harmonic_jet, NULL));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_ARGUMENT, "has data too");
    hold(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET);
    AT_MOST(error_of(solver, problem, harmonic), 1e-4);
    OK(kw_problem_set_function(problem, KW_TERM_LIFT, 0, NULL, NULL));
    OK(kw_problem_set_boundary_constant(problem, 0, KW_BOUNDARY_DIRICHLET, 1, (double[]){2}));
    AT_MOST(error_of(solver, problem, two), 1e-13);
    kw_solver_free(solver), kw_problem_free(problem);

    problem = posed(KW_EQUATION_ELLIPTIC, NULL, step, NULL), solver = solver_of(web(rectangle(0, 0, 1, 1), 2, 0.25, NULL));
    REFUSED(kw_solver_solve(solver, problem, &u), KW_ERROR_CORNER, "corner [1.000000, 0.000000]");
    kw_solver_free(solver), kw_problem_free(problem);
}

/* Slivers change nothing, with extension or without, and neither do threads. */
static void slivers_and_threads(void) {
    kw_problem *problem = stated(KW_EQUATION_ELLIPTIC);
    set_number(problem, KW_TERM_SOURCE, 4);
    for (int i = 0; i < 16; i++) {
        double r = 5 + (i % 4 < 2 ? 1 : -1) * pow(1e-4, 1 + i / 4);
        kw_solver *solver = solver_of(web(disc(0, 0, r, 0), 3, 1, options_of(NULL, NULL, i % 2)));
        kw_field *u = solved(solver, problem);
        NEAR(value_at(u, 0.3, 0.4), r * r - 0.25, 1e-8);
        NEAR(value_at(u, 0.6 * r, 0.8 * r), 0, 1e-8);
        NEAR(value_at(u, r, 0), 0, 1e-8);
        kw_field_free(u), kw_solver_free(solver);
    }
    kw_problem_free(problem), problem = wave_problem();
    double errors[2];
    for (int threads = 2; threads > 0; threads--) {
        OK(kw_set_threads(threads));
        kw_solver *solver = solver_of(on_the_disc(2, 100, 1));
        OK(kw_solver_set(solver, KW_SETTING_SMOOTHER, KW_SMOOTHER_COLOURED_SSOR));
        errors[threads - 1] = error_of(solver, problem, wave);
        kw_solver_free(solver);
    }
    EXPECT(errors[0] == errors[1]);
    kw_problem_free(problem);
}

static void fields(void) {
    kw_space *space = on_the_disc(3, 12, 1);
    kw_problem *problem = wave_problem();
    kw_solver *solver;
    OK(kw_solver_new(space, &solver));
    kw_field *u = solved(solver, problem), *copy;
    double coefficients[225], point[] = {0.7, 0.4}, hessian[4], source, value;
    OK(kw_field_coefficients(u, coefficients, COUNT(coefficients)));
    OK(kw_field_new(space, COUNT(coefficients), coefficients, &copy));
    EXPECT(value_at(copy, 0.7, 0.4) == value_at(u, 0.7, 0.4));
    OK(kw_field_evaluate(u, KW_QUANTITY_HESSIAN, 1, point, hessian));
    source = exp(0.7) * (3.2 * sin(0.8) + 19.2 * cos(0.8));
    RELATIVE(value_at(u, 0.7, 0.4) - hessian[0] - hessian[3], source, 2e-3);
    REFUSED(kw_field_evaluate(u, KW_QUANTITY_VALUE, 1, (double[]){0.15, 0.14}, &value), KW_ERROR_OUTSIDE, "outside");
    OK(kw_field_write_vtk(u, "disc.vtu", "u", 2));
    EXPECT(remove("disc.vtu") == 0);
    kw_field_free(u), kw_field_free(copy), kw_solver_free(solver), kw_problem_free(problem), kw_space_free(space);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    fields();
    the_limits_of_a_dynamic_cycle();
    cycles_and_smoothers(1, is_small);
    on_a_map(1, is_small ? 12 : 32);
    if (is_small) return 0;
    cycles_and_smoothers(0, 0);
    for (int n = 1; n <= 3; n++) errors_and_dynamic_cycles(n, 64), coarse_matrices(n);
    for (int n = 2; n <= 3; n++) on_a_map(n, 32);
    for (int which = 0; which < 7; which++) boundary_data(which, 0.06);
    data_on_other_boundaries();
    slivers_and_threads();
    return 0;
}
