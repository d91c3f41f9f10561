/* C1 quintics and Böhmer's method. The tests are those of Davydov and Saeed. `recomputed` figures come from an
 * independent implementation on the same meshes, and `printed` ones from the paper. */
#include "meshes.h"

/* A function of s = x^2 + y^2, as its value and two derivatives. */
struct radial {
    void (*profile)(double s, double radius, double f[3]);
    double radius;
};

static void growing(double s, double r, double f[3]) { (void)r, f[0] = exp(s / 2), f[1] = f[0] / 2, f[2] = f[0] / 4; }
static void sphere(double s, double r, double f[3]) {
    f[0] = -sqrt(r * r - s), f[1] = -0.5 / f[0], f[2] = -0.25 / pow(f[0], 3);
}
static void cusp(double s, double r, double f[3]) {
    (void)r, s = fmax(s, 1e-100), f[0] = pow(4 * s, 0.75) / 3, f[1] = 0.75 * f[0] / s, f[2] = -0.25 * f[1] / s;
}
static void decaying(double s, double r, double f[3]) { (void)r, f[0] = f[2] = exp(-s), f[1] = -f[0]; }

#define RADIAL                                                                  \
    const struct radial *u = context;                                           \
    double f[3];                                                                \
    u->profile(x[0] * x[0] + x[1] * x[1], u->radius, f);                        \
    double xx = 2 * f[1] + 4 * x[0] * x[0] * f[2], xy = 4 * x[0] * x[1] * f[2], \
           yy = 2 * f[1] + 4 * x[1] * x[1] * f[2];                              \
    (void)xx, (void)xy, (void)yy
POINTWISE(exact, RADIAL; v[0] = f[0])
POINTWISE(exact_slope, RADIAL; v[0] = 2 * x[0] * f[1], v[1] = 2 * x[1] * f[1])
POINTWISE(exact_bend, RADIAL; v[0] = xx, v[1] = v[2] = xy, v[3] = yy)
POINTWISE(density, RADIAL; v[0] = xx * yy - xy * xy)
POINTWISE(start_source, RADIAL; v[0] = -2 * sqrt(xx * yy - xy * xy))
POINTWISE(cubes_source, RADIAL; v[0] = xx * xx * xx + yy * yy * yy + xx + yy)
POINTWISE(cubes, const double *u = kw_batch_state(batch) + kw_batch_state_width(batch) * i;
          v[0] = pow(u[3], 3) + pow(u[6], 3) + u[3] + u[6];
          v[4] = 3 * u[3] * u[3] + 1, v[7] = 3 * u[6] * u[6] + 1)

static kw_space *space_of(kw_mesh *mesh, int kind) {
    kw_space *space;
    OK(kw_space_argyris(mesh, kind, &space));
    kw_mesh_free(mesh);
    return space;
}

static kw_mesh *square(int level) { return refined(cube(2, 0, 1, 1, KW_CUT_RISING), level); }

static kw_mesh *octagon(int level) {
    kw_mesh *mesh;
    OK(kw_mesh_polygon(
        8, (double[]){.75, -.25, .75, .25, .25, .75, -.25, .75, -.75, .25, -.75, -.25, -.25, -.75, .25, -.75}, &mesh));
    return refined(mesh, level);
}

static void measure(kw_field *field, struct radial *u, double errors[3]) {
    errors[0] = distance(field, KW_QUANTITY_VALUE, exact, u);
    errors[1] = hypot(errors[0], distance(field, KW_QUANTITY_GRADIENT, exact_slope, u));
    errors[2] = hypot(errors[1], distance(field, KW_QUANTITY_HESSIAN, exact_bend, u));
    kw_field_free(field);
}

#define QUINTIC                                                                                 \
    double p = 0.2 + x[0] - 0.5 * x[1], u = pow(p, 5) + x[0] * x[1], ux = 5 * pow(p, 4) + x[1], \
           uy = -2.5 * pow(p, 4) + x[0];                                                        \
    (void)u, (void)ux, (void)uy
POINTWISE(quintic, QUINTIC; v[0] = u)
POINTWISE(quintic_source, QUINTIC; v[0] = u - 25 * pow(p, 3))
POINTWISE(quintic_flux, QUINTIC; v[0] = ux * kw_batch_normals(batch)[2 * i] + uy * kw_batch_normals(batch)[2 * i + 1])

static void spaces(void) {
    const size_t dimensions[4][2] = {{31, 11}, {80, 44}, {232, 164}, {752, 620}};
    for (int i = 0; i < 6; i++)
        for (int kind = KW_ARGYRIS_PLAIN; kind <= KW_ARGYRIS_MODIFIED; kind++) {
            kw_mesh *mesh = i < 4    ? cube(2, 0, 1, 1u << i, KW_CUT_RISING)
                            : i == 4 ? octagon(1)
                                     : shaken(square(2), 0.07),
                    *fine;
            kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, quintic_source, quintic, NULL);
            kw_space *space;
            kw_solver *solver;
            kw_field *field, *moved;
            size_t unknowns;
            double jump, trace;
            OK(kw_problem_set_constant(problem, KW_TERM_REACTION, 1, (double[]){1}));
            if (kind == KW_ARGYRIS_PLAIN)
                OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 1, quintic_flux,
                                                    NULL));
            OK(kw_space_argyris(mesh, kind, &space));
            OK(kw_solver_new(space, &solver));
            OK(kw_solver_unknown_count(solver, problem, &unknowns));
            size_t count = kw_space_coefficient_count(space);
            if (kind == KW_ARGYRIS_PLAIN)
                EXPECT(count == 6 * kw_mesh_vertex_count(mesh) + kw_mesh_face_count(mesh) && unknowns == count);
            else if (i < 4) EXPECT(count == dimensions[i][0] && unknowns == dimensions[i][1]);

            measure_jumps(field = random_field(space, count), mesh, 3, &jump, &trace), kw_field_free(field);
            AT_MOST(jump, 1e-10);
            measure_jumps(field = random_field(space, unknowns), mesh, 3, &jump, &trace), kw_field_free(field);
            EXPECT(kind == KW_ARGYRIS_PLAIN || trace < 1e-10);

            field = solved(solver, problem);
            AT_MOST(distance(field, KW_QUANTITY_VALUE, quintic, NULL), 1e-10);
            OK(kw_mesh_refine(mesh, 1, &fine));
            kw_space_free(space), space = space_of(fine, kind);
            OK(kw_field_transfer(field, space, &moved));
            AT_MOST(distance(moved, KW_QUANTITY_VALUE, quintic, NULL), 1e-10);
            kw_field_free(field), kw_field_free(moved), kw_space_free(space), kw_solver_free(solver),
                kw_problem_free(problem), kw_mesh_free(mesh);
        }
}

static kw_solver *newton_on(kw_mesh *mesh, int levels) {
    kw_solver *solver = solver_of(space_of(mesh, KW_ARGYRIS_MODIFIED));
    OK(kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-11));
    OK(kw_solver_set(solver, KW_SETTING_LEVELS, levels));
    return solver;
}

struct test {
    struct radial u;
    kw_mesh *(*mesh)(int);
    int first, last;
    double tolerance, order, order_tolerance, recomputed[3][3], printed[3][3];
};

static kw_mesh *wide_square(int level) { return refined(cube(2, -1, 1, 1, KW_CUT_RISING), level); }

/* The rows of the tables are those of the levels from `first`. Orders are taken from the last two levels. */
static void run(struct test test) {
    int is_cubes = test.u.profile == decaying;
    kw_problem *problem = posed(is_cubes ? KW_EQUATION_FULLY_NONLINEAR : KW_EQUATION_MONGE_AMPERE,
                                is_cubes ? cubes_source : density, exact, &test.u);
    double errors[6][3], steps[6], projected[6];
    size_t count;
    if (is_cubes) OK(kw_problem_set_function(problem, KW_TERM_OPERATOR, 8, cubes, NULL));
    for (int level = test.first < test.last ? test.first : test.last - 1; level <= test.last; level++) {
        kw_solver *solver = newton_on(test.mesh(level), is_cubes ? level + 1 : 1);
        measure(solved(solver, problem), &test.u, errors[level]);
        OK(kw_solver_report_series(solver, KW_REPORT_ITERATIONS, steps, COUNT(steps), &count));
        OK(kw_solver_report_series(solver, KW_REPORT_PROJECTED_RESIDUAL, projected, COUNT(projected), NULL));
        EXPECT(count == (is_cubes ? (size_t)level + 1 : 1));
        for (size_t i = 0; i < count; i++)
            AT_MOST(steps[i], !is_cubes ? 7 : i == 0 ? 12 : 8), AT_MOST(projected[i], 1e-7);
        AT_MOST(projected[count - 1], reported(solver, KW_REPORT_EQUATION_RESIDUAL));
        for (int norm = 0, row = level - test.first; norm < 3 && row >= 0; norm++) {
            if (test.recomputed[row][norm] > 0)
                RELATIVE(errors[level][norm], test.recomputed[row][norm], test.tolerance);
            if (test.printed[row][norm] > 0) AT_MOST(errors[level][norm], 2.5 * test.printed[row][norm]);
        }
        kw_solver_free(solver);
    }
    for (int norm = 0; norm < 3 && test.order > 0; norm++)
        NEAR(log2(errors[test.last - 1][norm] / errors[test.last][norm]), test.order - norm, test.order_tolerance);
    kw_problem_free(problem);
}

static void tables(int is_small) {
    run((struct test){{sphere, sqrt(2) + 2},
                      square,
                      2,
                      is_small ? 2 : 3,
                      0.05,
                      is_small ? 0 : 6,
                      0.4,
                      {{4.825e-10, 1.906e-8, 8.885e-7}},
                      {{4.33e-10, 1.72e-8, 8.65e-7}}});
    if (is_small) return;
    run((struct test){{growing, 0},
                      square,
                      2,
                      4,
                      0.05,
                      6,
                      0.4,
                      {{2.141e-7, 7.916e-6, 3.415e-4}, {3.190e-9, 2.485e-7, 2.252e-5}, {4.857e-11, 7.775e-9, 1.428e-6}},
                      {{1.92e-7, 7.04e-6, 3.32e-4}, {2.42e-9, 1.65e-7, 1.58e-5}, {4.31e-11, 6.61e-9, 1.20e-6}}});
    run((struct test){{sphere, sqrt(2) + 0.1}, square, 4, 4, 0.05, 0, 0, {{5.761e-8, 7.554e-6, 1.115e-3}}, {{0}}});
    run((struct test){{cusp, 0}, square, 4, 4, 0.25, 2.5, 0.2, {{9.48e-7, 2.13e-4, 8.91e-2}}, {{0}}});
    run((struct test){{growing, 0}, octagon, 3, 3, 0.05, 6, 0.4, {{3.208e-11, 4.583e-9, 7.754e-7}}, {{0}}});
    run((struct test){{decaying, 0},
                      wide_square,
                      3,
                      4,
                      0.05,
                      6,
                      0.4,
                      {{3.041e-7, 1.124e-5, 4.922e-4}, {3.790e-9, 3.040e-7, 2.795e-5}},
                      {{2.21e-7, 5.52e-6, 2.70e-4}, {3.07e-9, 1.63e-7, 1.58e-5}}});
}

/* With no steps allowed, the last iterate is the start. */
static void starts(void) {
    struct radial u = {growing, 0};
    kw_problem *problem = posed(KW_EQUATION_MONGE_AMPERE, density, exact, &u),
               *poisson = posed(KW_EQUATION_ELLIPTIC, start_source, exact, &u);
    kw_solver *solver = newton_on(square(3), 1);
    kw_field *field, *start = solved(solver, poisson);
    double errors[3], printed[] = {5.78e-3, 3.25e-2, 2.66e-1};
    OK(kw_solver_set(solver, KW_SETTING_MAX_ITERATIONS, 0));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NO_CONVERGENCE, "converge");
    OK(kw_solver_last_iterate(solver, &field));
    NEAR(value_at(field, 0.3, 0.6), value_at(start, 0.3, 0.6), 1e-12);
    measure(field, &u, errors);
    for (int norm = 0; norm < 3; norm++) RELATIVE(errors[norm], printed[norm], 0.03);
    kw_field_free(start), kw_solver_free(solver);

    solver = newton_on(square(1), 2), start = solved(solver, problem);
    OK(kw_solver_set(solver, KW_SETTING_LEVELS, 1));
    OK(kw_solver_set_guess(solver, start));
    kw_field_free(solved(solver, problem));
    EXPECT(reported(solver, KW_REPORT_ITERATIONS) == 1);
    OK(kw_solver_set(solver, KW_SETTING_LEVELS, 3));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "refined 2 times");
    kw_field_free(start), kw_solver_free(solver), kw_problem_free(problem), kw_problem_free(poisson);
}

/* G depends on u and its gradient too, and Newton's method converges quadratically only if all derivatives are used. */
POINTWISE(mixed, const double *u = kw_batch_state(batch) + 7 * i;
          v[0] = u[3] + u[4] + u[6] + u[1] * u[2] - pow(u[0], 3);
          v[1] = -3 * u[0] * u[0], v[2] = u[2], v[3] = u[1], v[4] = v[5] = v[7] = 1)
POINTWISE(mixed_source, QUINTIC; v[0] = 15 * pow(p, 3) + 1 + ux * uy - u * u * u)
POINTWISE(waves, const double *u = kw_batch_state(batch) + 7 * i; v[0] = u[3] - 0.3 * u[6], v[4] = 1, v[7] = -0.3)
POINTWISE(undefined, v[0] = NAN)

static void other_operators(void) {
    kw_solver *solver = newton_on(square(1), 1), *plain = solver_of(space_of(square(0), KW_ARGYRIS_PLAIN));
    kw_problem *problem = posed(KW_EQUATION_FULLY_NONLINEAR, mixed_source, quintic, NULL);
    kw_field *field;
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "needs the term Operator");
    OK(kw_problem_set_function(problem, KW_TERM_OPERATOR, 8, mixed, NULL));
    REFUSED(kw_solver_solve(plain, problem, &field), KW_ERROR_ARGUMENT, "modified Argyris");
    field = solved(solver, problem);
    AT_MOST(distance(field, KW_QUANTITY_VALUE, quintic, NULL), 1e-12),
        AT_MOST(reported(solver, KW_REPORT_ITERATIONS), 6);
    kw_field_free(field);
    OK(kw_problem_set_function(problem, KW_TERM_OPERATOR, 8, waves, NULL));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_ELLIPTIC, "triangle 0");
    OK(kw_problem_set_function(problem, KW_TERM_OPERATOR, 8, undefined, NULL));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_FINITE, "Operator is NaN");
    kw_solver_free(solver), kw_solver_free(plain), kw_problem_free(problem);
}

/* det D^2 u = 1 with zero data has no smooth solution, and a hemisphere is too steep at a corner. */
static void without_smooth_solutions(int is_small) {
    struct radial u = {sphere, sqrt(2) * (1 + 1e-15)};
    kw_problem *flat = posed(KW_EQUATION_MONGE_AMPERE, NULL, NULL, NULL),
               *steep = posed(KW_EQUATION_MONGE_AMPERE, density, exact, &u);
    OK(kw_problem_set_constant(flat, KW_TERM_SOURCE, 1, (double[]){1}));
    for (int level = 0; level < (is_small ? 1 : is_full_run() ? 5 : 4); level++) {
        kw_solver *solver = newton_on(square(level), 1);
        kw_field *field = NULL;
        REFUSED(kw_solver_solve(solver, steep, &field), KW_ERROR_NOT_ELLIPTIC, "triangle");
        REFUSED(kw_solver_solve(solver, flat, &field), KW_ERROR_NOT_ELLIPTIC, "triangle");
        EXPECT(field == NULL);
        OK(kw_solver_set(solver, KW_SETTING_NON_ELLIPTIC_SHARE, 0.99));
        int status = kw_solver_solve(solver, flat, &field);
        EXPECT(status == KW_OK ? reported(solver, KW_REPORT_PROJECTED_RESIDUAL) < 1e-11
                               : status == KW_ERROR_NO_CONVERGENCE && level > 1);
        if (level < 2) NEAR(value_at(field, 0.5, 0.5), level == 0 ? -0.18117 : -0.18164, 1e-4);
        kw_field_free(field);
        OK(kw_problem_set_constant(flat, KW_TERM_SOURCE, 1, (double[]){-1}));
        REFUSED(kw_solver_solve(solver, flat, &field), KW_ERROR_NOT_ELLIPTIC, "not positive");
        OK(kw_problem_set_constant(flat, KW_TERM_SOURCE, 1, (double[]){1}));
        kw_solver_free(solver);
    }
    kw_problem_free(flat), kw_problem_free(steep);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    spaces();
    tables(is_small);
    starts();
    other_operators();
    without_smooth_solutions(is_small);
    return 0;
}
