/* Continuous splines on domains bounded by conics. The examples are those of Davydov, Kostin and Saeed, and the figures
 * come from an independent implementation on the same meshes. */
#include "meshes.h"

#define BELL exp((x[0] * x[0] + 6.25 * x[1] * x[1]) / 2)
POINTWISE(bell, v[0] = BELL - exp(0.5))
POINTWISE(bell_slope, v[0] = x[0] * BELL, v[1] = 6.25 * x[1] * BELL)
POINTWISE(bell_source, v[0] = -(7.25 + x[0] * x[0] + 39.0625 * x[1] * x[1]) * BELL)

#define LENS double s = x[1] * x[1], a = s - 4, b = x[0] * x[0] - (s - 6) * (s - 6)
POINTWISE(dome, LENS; v[0] = a * b / 100)
POINTWISE(dome_slope, LENS; v[0] = 2 * x[0] * a / 100, v[1] = (2 * x[1] * b - 4 * a * x[1] * (s - 6)) / 100)
POINTWISE(dome_source, LENS; v[0] = -(2 * a + 2 * b - 16 * s * (s - 6) - a * (12 * s - 24)) / 100)

static kw_space *space_of(kw_mesh *mesh, int degree) {
    kw_space *space;
    OK(kw_space_triangles(mesh, degree, &space));
    kw_mesh_free(mesh);
    return space;
}

static kw_mesh *domain(int is_lens, int level) { return is_lens ? lens(level) : ellipse(1, 0.4, level); }

/* A square with one side that bends inwards. */
static kw_mesh *bitten(int level) {
    kw_mesh *mesh;
    OK(kw_mesh_polygon(4, (double[]){1, -1, 1, 1, -1, 1, -1, -1}, &mesh));
    OK(kw_mesh_set_arcs(mesh, 1, (int[]){0, 1}, (double[]){0.7, 0}, (double[]){1}));
    return refined(mesh, level);
}

static void spaces(void) {
    const int roles[2][3] = {{36, 12, 16}, {64, 16, 16}};
    const size_t dimensions[2][4] = {{125, 289, 517, 809}, {185, 429, 769, 1205}};
    for (int kind = 0; kind < 5; kind++) {
        kw_mesh *mesh = kind == 0   ? ellipse(1, 1, 2)
                        : kind == 1 ? lens(2)
                        : kind == 2 ? lens(0)
                        : kind == 3 ? bitten(1)
                                    : ellipse(2, 1, 0);
        int role[96], counts[3] = {0};
        OK(kw_mesh_triangle_roles(mesh, role, COUNT(role)));
        for (size_t cell = 0; cell < kw_mesh_cell_count(mesh); cell++) counts[role[cell]]++;
        EXPECT(kind > 1 || memcmp(counts, roles[kind], sizeof counts) == 0);
        for (int degree = 2; degree <= 5; degree++) {
            kw_space *space;
            kw_matrix *bezier;
            double jump, trace, first[28];
            OK(kw_space_triangles(mesh, degree, &space));
            size_t count = kw_space_coefficient_count(space), len;
            EXPECT(kind > 1 || count == dimensions[kind][degree - 2]);
            kw_field *field = random_field(space, count), *again;
            measure_jumps(field, mesh, 1, &jump, &trace);
            AT_MOST(jump, 1e-12), AT_MOST(trace, 1e-12);

            /* T gives the Bernstein coefficients, and a spline is its own interpolant. */
            double *parameters = reals(count), *found = reals(count), *all = reals(28 * 96);
            OK(kw_field_coefficients(field, parameters, count));
            OK(kw_space_bezier_matrix(space, &bezier));
            OK(kw_matrix_multiply(bezier, 0, parameters, all));
            OK(kw_field_bezier(field, 0, first, COUNT(first), &len));
            for (size_t i = 0; i < len; i++) NEAR(all[i], first[i], 1e-15);
            OK(kw_field_transfer(field, space, &again));
            OK(kw_field_coefficients(again, found, count));
            for (size_t i = 0; i < count; i++) NEAR(found[i], parameters[i], 1e-10);
            kw_field_free(field), kw_field_free(again), kw_space_free(space), kw_matrix_free(bezier);
            free(parameters), free(found), free(all);
        }
        kw_mesh_free(mesh);
    }
}

static void poisson(int is_lens, int level, int degree, int rule_points, double errors[2]) {
    kw_solver *solver = solver_of(space_of(domain(is_lens, level), degree));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, is_lens ? dome_source : bell_source, NULL, NULL);
    if (rule_points) OK(kw_solver_set(solver, KW_SETTING_RULE_POINTS, rule_points));
    kw_field *field = solved(solver, problem);
    errors[0] = distance(field, KW_QUANTITY_VALUE, is_lens ? dome : bell, NULL);
    errors[1] = hypot(errors[0], distance(field, KW_QUANTITY_GRADIENT, is_lens ? dome_slope : bell_slope, NULL));
    kw_field_free(field), kw_problem_free(problem), kw_solver_free(solver);
}

static void tables(int is_small) {
    const double expected[4][4][2] = {
        {{4.365e-4, 1.768e-2}, {6.868e-5, 5.497e-3}, {8.044e-3, 9.303e-2}, {1.049e-3, 2.499e-2}},
        {{1.618e-5, 9.691e-4}, {1.468e-6, 1.719e-4}, {3.877e-4, 7.207e-3}, {2.605e-5, 9.704e-4}},
        {{6.450e-7, 4.539e-5}, {2.899e-8, 4.061e-6}, {1.601e-5, 3.779e-4}, {5.791e-7, 2.745e-5}},
        {{2.372e-8, 2.068e-6}, {5.917e-10, 1.017e-7}, {3.254e-7, 9.382e-6}, {5.804e-9, 3.333e-7}}};
    double errors[2];
    for (int degree = 2; degree <= (is_small ? 2 : 5); degree++)
        for (int column = 0; column < 4; column += 1 + is_small) {
            poisson(column / 2, 2 + column % 2, degree, 0, errors);
            for (int norm = 0; norm < 2; norm++) RELATIVE(errors[norm], expected[degree - 2][column][norm], 0.02);
        }
    if (is_small) return;
    for (int degree = 8; degree <= 14; degree += 6)
        poisson(0, degree == 8 ? 2 : 1, degree, 0, errors), AT_MOST(errors[0], 1e-11);
    for (int points = 0; points <= 26; points += 26) poisson(1, 0, 6, points, errors), AT_MOST(errors[0], 1e-11);
}

/* The eigenvalues of the unit disc are squared zeros of Bessel functions. */
static void drum(int degree, int level, const double *errors) {
    const double exact[] = {5.783185962946785,  14.681970642123893, 14.681970642123893, 26.374616427163392,
                            26.374616427163392, 30.471262343662087, 40.70646581820032,  40.70646581820032,
                            49.2184563216946,   49.2184563216946,   57.58294090329112,  57.58294090329112,
                            70.84999891909586,  70.84999891909586,  74.88700679069518};
    const int listed[] = {0, 1, 7, 14};
    kw_space *space = space_of(ellipse(1, 1, level), degree);
    EXPECT(errors || kw_space_coefficient_count(space) == 645);
    kw_solver *solver = solver_of(space);
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL);
    kw_modes *modes;
    double values[15];
    OK(kw_modes_lowest(solver, problem, 15, &modes));
    OK(kw_modes_values(modes, values, 15));
    for (int i = 0; i < 15; i++) AT_MOST(exact[i] - values[i], 1e-11), EXPECT(errors || values[i] - exact[i] < 2e-7);
    for (int i = 0; i < 4 && errors; i++)
        NEAR(values[listed[i]] - exact[listed[i]], errors[i], fmax(0.05 * errors[i], 1e-11));
    kw_modes_free(modes), kw_problem_free(problem), kw_solver_free(solver);
}

/* The rule on a pie is exact for no polynomial, but converges geometrically. Dirichlet data make the field 1. */
static void area_of_a_quarter_disc(void) {
    const double errors[] = {1.1e-3, 9.6e-7, 8.3e-10, 7.3e-13};
    kw_solver *solver = solver_of(space_of(ellipse(1, 1, 0), 2));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL);
    OK(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, (double[]){1}));
    kw_field *one = solved(solver, problem);
    for (int i = 0; i < 4; i++) {
        double area;
        OK(kw_field_integrate(one, KW_QUANTITY_VALUE, 4 * (i + 1), NULL, NULL, &area));
        RELATIVE(fabs(area - PI) / 4, errors[i], 0.05);
    }
    kw_field_free(one), kw_problem_free(problem), kw_solver_free(solver);
}

static void interpolant_converges(void) {
    double errors[2];
    for (int i = 0; i < 2; i++) {
        kw_space *space = space_of(domain(0, 3 + i), 3);
        kw_field *field;
        OK(kw_field_approximate(space, 1, bell, NULL, &field));
        errors[i] = distance(field, KW_QUANTITY_VALUE, bell, NULL);
        kw_field_free(field), kw_space_free(space);
    }
    NEAR(log2(errors[0] / errors[1]), 4, 0.3);
}

/* Every term at once, none symmetric, with a cubic that is not zero on the boundary. */
#define CUBIC double u = x[0] * x[0] * x[1] + 2 * x[1] - 1, ux = 2 * x[0] * x[1], uy = x[0] * x[0] + 2
POINTWISE(cubic, CUBIC; v[0] = u, (void)ux, (void)uy)
POINTWISE(diffusion, v[0] = 50 + x[0], v[1] = 1, v[2] = x[1], v[3] = 30)
POINTWISE(advection, v[0] = x[1], v[1] = 2)
POINTWISE(reaction, v[0] = 1 + x[0] * x[0])
POINTWISE(cubic_source, CUBIC; v[0] = -(2 * ux + (50 + x[0]) * 2 * x[1] + (1 + x[1]) * 2 * x[0]) + x[1] * ux + 2 * uy +
                                      (1 + x[0] * x[0]) * u)
POINTWISE(constant_source, CUBIC; v[0] = -(3 * 2 * x[1] + 1.5 * 2 * x[0]) - ux + 2 * uy + 4 * u)
POINTWISE(not_a_number, v[0] = x[0] > 0.5 ? NAN : 1)
POINTWISE(stop, v[0] = 0; return 7)

static void every_term(void) {
    for (int kind = 0; kind < 4; kind++) {
        kw_solver *solver = solver_of(space_of(kind == 0   ? lens(1)
                                               : kind == 1 ? bitten(1)
                                               : kind == 2 ? ellipse(1, 2, 0)
                                                           : cube(2, 0, 1, 3, KW_CUT_RISING),
                                               3));
        kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, cubic_source, cubic, NULL);
        OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 4, diffusion, NULL));
        OK(kw_problem_set_function(problem, KW_TERM_ADVECTION, 2, advection, NULL));
        OK(kw_problem_set_function(problem, KW_TERM_REACTION, 1, reaction, NULL));
        kw_field *field = solved(solver, problem);
        AT_MOST(distance(field, KW_QUANTITY_VALUE, cubic, NULL), 1e-10);
        kw_field_free(field);
        OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 4, (double[]){3, 1, 0.5, 2}));
        OK(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, (double[]){-1, 2}));
        OK(kw_problem_set_constant(problem, KW_TERM_REACTION, 1, (double[]){4}));
        OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, constant_source, NULL));
        if (kind == 3) OK(kw_solver_set(solver, KW_SETTING_METHOD, KW_METHOD_GMRES));
        field = solved(solver, problem);
        AT_MOST(distance(field, KW_QUANTITY_VALUE, cubic, NULL), kind == 3 ? 1e-8 : 1e-10);
        kw_field_free(field), kw_problem_free(problem), kw_solver_free(solver);
    }
}

/* (b1 + 2 b2 + 3 b3)^d has the coefficients 2^j 3^k. On this triangle that is (1 + x/2 + 2y)^d. */
static void polynomials(void) {
    double corners[] = {0, 0, 2, 0, 0, 1}, powers[6][21], result[21], jet[6], point[] = {0.3, 0.9}, base = 2.95;
    for (int d = 0; d < 6; d++)
        for (int row = 0, at = 0; row <= d; row++)
            for (int k = 0; k <= row; k++) powers[d][at++] = pow(2, row - k) * pow(3, k);
    OK(kw_bezier_triangle_multiply(2, powers[2], 3, powers[3], result));
    for (int i = 0; i < 21; i++) RELATIVE(result[i], powers[5][i], 1e-15);
    for (int d = 0; d < 6; d++)
        for (int form = 0; form < 3; form++) {
            double slope = d * pow(base, d - 1), bend = d * (d - 1) * pow(base, d - 2);
            double exact[] = {pow(base, d), slope / 2, 2 * slope, bend / 4, bend, 4 * bend};
            memcpy(result, powers[d], sizeof(double) * (size_t)((d + 1) * (d + 2) / 2));
            if (form == 1) OK(kw_bezier_triangle_raise_degree(d, powers[d], 5 - d, result));
            if (form == 2)
                OK(kw_bezier_triangle_subdivide(d, powers[d], (double[]){.5, .5, 0, 0, .5, .5, .25, 0, .75}, result));
            OK(kw_bezier_triangle_evaluate(form == 1 ? 5 : d, result,
                                           form == 2 ? (double[]){1, 0, 1, .5, 0, .75} : corners, 1, point, jet));
            for (int i = 0; i < 6; i++) NEAR(jet[i], exact[i], 1e-11);
        }
    REFUSED(kw_bezier_triangle_raise_degree(3, powers[3], -1, result), KW_ERROR_ARGUMENT, "by");
    REFUSED(kw_bezier_triangle_raise_degree(3, powers[3], 28, result), KW_ERROR_ARGUMENT, "above 30");
    REFUSED(kw_bezier_triangle_evaluate(31, powers[3], corners, 1, point, jet), KW_ERROR_ARGUMENT, "above 30");
}

static void refusals(void) {
    kw_mesh *mesh = ellipse(1, 1, 1);
    kw_space *space;
    kw_field *field = NULL;
    double value = 7, area;
    REFUSED(kw_space_triangles(mesh, 1, &space), KW_ERROR_ARGUMENT, "degree = 1");
    kw_solver *solver = solver_of(space_of(mesh, 2));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, not_a_number, NULL, NULL);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_FINITE, "Source is NaN");
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, stop, NULL));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_STOPPED, "7");
    OK(kw_problem_set_constant(problem, KW_TERM_SOURCE, 1, (double[]){4}));
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 1, (double[]){0}));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_SINGULAR, "singular");
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 4, (double[]){1, 2, 2, 1}));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_ELLIPTIC, "negative eigenvalue");
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 1, NULL));
    OK(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_DIRICHLET, 1, (double[]){1}));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "differ from a curved neighbour's");
    OK(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_NEUMANN, 1, NULL));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "Neumann");
    EXPECT(field == NULL);
    OK(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_DIRICHLET, 1, NULL));
    field = solved(solver, problem);
    REFUSED(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){0.8, 0.61}, &value), KW_ERROR_OUTSIDE, "outside");
    EXPECT(value == 7);
    NEAR(value_at(field, 0.8, 0.59), 1 - 0.64 - 0.59 * 0.59, 1e-14);
    OK(kw_field_integrate(field, KW_QUANTITY_VALUE, 0, NULL, NULL, &area));
    NEAR(area, PI / 2, 1e-13);
    OK(kw_field_write_vtk(field, "disc.vtu", "u", 3));
    EXPECT(remove("disc.vtu") == 0);
    kw_field_free(field), kw_problem_free(problem), kw_solver_free(solver);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    polynomials();
    spaces();
    area_of_a_quarter_disc();
    tables(is_small);
    drum(3, 2, (double[]){4.051e-6, 1.831e-4, 1.499e-2, 1.122e-1});
    if (!is_small) {
        drum(3, 3, (double[]){7.412e-8, 3.886e-6, 2.873e-4, 2.484e-3});
        drum(5, 2, (double[]){1.2e-11, 3.482e-9, 2.394e-6, 5.873e-5});
        drum(9, 1, NULL);
        interpolant_converges();
    }
    every_term();
    refusals();
    return 0;
}
