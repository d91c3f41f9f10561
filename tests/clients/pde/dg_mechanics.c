/* Elasticity, Stokes flow and Navier-Stokes flow. The figures come from an independent implementation. */
#include "discontinuous.h"

#define TRIG                                                                                   \
    double sx = sin(PI * x[0]), cx = cos(PI * x[0]), sy = sin(PI * x[1]), cy = cos(PI * x[1]); \
    (void)sx, (void)cx, (void)sy, (void)cy
#define ARCHES                                                                                   \
    TRIG;                                                                                        \
    double ax = x[0] * (1 - x[0]), ay = x[1] * (1 - x[1]), bx = 1 - 2 * x[0], by = 1 - 2 * x[1]; \
    (void)bx, (void)by
POINTWISE(bulge, ARCHES; v[0] = sx * sy, v[1] = ax * ay)
POINTWISE(bulge_slope, ARCHES; v[0] = PI * cx * sy, v[1] = PI * sx * cy, v[2] = bx * ay, v[3] = ax * by)
POINTWISE(bulge_load, ARCHES;
          v[0] = 4 * PI * PI * sx * sy - 2 * bx * by, v[1] = 2 * ay + 6 * ax - 2 * PI * PI * cx * cy)

static void bulging(void) {
    const double expected[2][2] = {{1.949e-1, 4.726e-3}, {7.783e-3, 5.938e-5}};
    kw_problem *problem = system_of(KW_EQUATION_ELASTICITY, 2, bulge_load, NULL, NULL);
    CONSTANT(problem, KW_TERM_ELASTICITY, 1, 1);
    for (int k = 1; k <= 2; k++) {
        kw_solver *solver = method_on(broken(falling(16), k), KW_DG_SIPG, 18 * k * (k + 1));
        kw_field *field = solved(solver, problem);
        RELATIVE(distance(field, KW_QUANTITY_GRADIENT, bulge_slope, NULL), expected[k - 1][0], 0.01);
        RELATIVE(distance(field, KW_QUANTITY_VALUE, bulge, NULL), expected[k - 1][1], 0.01);
        kw_field_free(field), kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

/* A linear displacement whose strain is `stretch` times that of SLOPES, in a solid with a stiff fibre along FIBRE. */
static const double SLOPES[3][3] = {{0.3, 1, -0.5}, {0.2, -0.4, 0.7}, {1.1, 0.6, 0.9}}, FIBRE[] = {0.6, 0.8, 0.3};
struct solid {
    double stretch, fibre;
};
static double slope(const struct solid *s, size_t a, size_t i) {
    return (s->stretch + 1) * SLOPES[a][i] - SLOPES[i][a];
}
static double stiffness(const struct solid *s, size_t a, size_t i, size_t b, size_t j) {
    return 2 * (a == i && b == j) + 1.5 * ((a == b && i == j) + (a == j && i == b)) +
           s->fibre * FIBRE[a] * FIBRE[i] * FIBRE[b] * FIBRE[j];
}
static double stress(const struct solid *s, size_t d, size_t a, size_t i) {
    double sum = 0;
    for (size_t n = 0; n < d * d; n++) sum += stiffness(s, a, i, n / d, n % d) * slope(s, n / d, n % d);
    return sum;
}
#define D dimension
POINTWISE(law,
          for (size_t n = 0; n < width; n++) v[n] = stiffness(context, n / D / D / D, n / D / D % D, n / D % D, n % D))
POINTWISE(linear, for (size_t n = 0; n < D * D; n++) v[n / D] += 0.1 + slope(context, n / D, n % D) * x[n % D])
POINTWISE(linear_stress, for (size_t n = 0; n < width; n++) v[n] = stress(context, D, n / D, n % D))
POINTWISE(traction, for (size_t n = 0; n < D * D; n++) v[n / D] +=
                    stress(context, D, n / D, n % D) * kw_batch_normals(batch)[D * i + n % D])
POINTWISE(one, v[0] = 1)

static void solids(int kind) {
    kw_mesh *mesh;
    kw_space *space = awkward_space(kind, 1, &mesh);
    size_t d = kw_space_dimension(space);
    kw_field *unit;
    OK(kw_field_approximate(space, 1, one, NULL, &unit));
    kw_solver *solver = solver_of(space);
    for (int run = 0; run < 3; run++) {
        struct solid solid = {run > 0, run == 2 ? 4 : 0};
        kw_problem *problem = system_of(KW_EQUATION_ELASTICITY, d, NULL, linear, &solid);
        if (run < 2) CONSTANT(problem, KW_TERM_ELASTICITY, 2, 1.5);
        else OK(kw_problem_set_function(problem, KW_TERM_ELASTICITY, d * d * d * d, law, &solid));
        OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_TRACTION, d, traction, &solid));
        set(solver, KW_SETTING_DG_METHOD, KW_DG_NIPG - run);
        kw_field *field = solved(solver, problem);
        AT_MOST(distance(field, KW_QUANTITY_VALUE, linear, &solid), 1e-10),
            AT_MOST(distance(field, KW_QUANTITY_STRESS, linear_stress, &solid), 1e-9);
        kw_field_free(field);

        /* Under its own weight each cell is in equilibrium. */
        const double weight[] = {1, -2, 3};
        OK(kw_problem_set_constant(problem, KW_TERM_SOURCE, d, weight));
        field = solved(solver, problem);
        for (size_t a = 0; a < d && run == 2; a++) {
            double *net = net_outflows(solver, problem, field, mesh, a);
            for (size_t cell = 0; cell < kw_mesh_cell_count(mesh); cell++)
                NEAR(net[cell], weight[a] * cell_integral(unit, mesh, cell), 1e-10);
            free(net);
        }
        kw_field_free(field), kw_problem_free(problem);
    }
    kw_field_free(unit), kw_solver_free(solver), kw_mesh_free(mesh);
}

#define EDDY                                                                                         \
    TRIG;                                                                                            \
    double s2x = 2 * sx * cx, s2y = 2 * sy * cy, c2x = 1 - 2 * sx * sx, c2y = 1 - 2 * sy * sy,       \
           u[] = {sx * sx * s2y, -s2x * sy * sy},                                                    \
           g[] = {PI * s2x * s2y, 2 * PI * sx * sx * c2y, -2 * PI * c2x * sy * sy, -PI * s2x * s2y}; \
    (void)u, (void)g
POINTWISE(eddy, EDDY; v[0] = u[0], v[1] = u[1])
POINTWISE(eddy_slope, EDDY; memcpy(v, g, sizeof g))
POINTWISE(eddy_pressure, TRIG; v[0] = cx * cy)
/* A viscosity below 1 stands for Navier-Stokes flow. */
POINTWISE(eddy_force, EDDY; double mu = *(const double *)context, inertia = mu < 1;
          v[0] = -mu * 2 * PI * PI * s2y * (2 * c2x - 1) - PI * sx * cy + inertia * (u[0] * g[0] + u[1] * g[1]);
          v[1] = mu * 2 * PI * PI * s2x * (2 * c2y - 1) - PI * cx * sy + inertia * (u[0] * g[2] + u[1] * g[3]))

/* The errors of the gradient, the velocity and the pressure, and the iterations. */
static void eddy_errors(size_t n, int k, int method, double mu, double errors[4]) {
    kw_problem *problem = system_of(mu < 1 ? KW_EQUATION_NAVIER_STOKES : KW_EQUATION_STOKES, 2, eddy_force, NULL, &mu);
    kw_solver *solver = method_on(broken(falling(n), k), method, method == KW_DG_NIPG ? 1 : 6 * k * (k + 1));
    CONSTANT(problem, KW_TERM_VISCOSITY, mu);
    kw_field *field = solved(solver, problem);
    errors[0] = distance_of(field, 0, 2, KW_QUANTITY_GRADIENT, eddy_slope, NULL),
    errors[1] = distance_of(field, 0, 2, KW_QUANTITY_VALUE, eddy, NULL);
    errors[2] = distance_of(field, 2, 1, KW_QUANTITY_VALUE, eddy_pressure, NULL),
    errors[3] = reported(solver, KW_REPORT_ITERATIONS);
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
}

static void eddies(void) {
    const double expected[2][3] = {{4.168e-2, 3.487e-4, 8.161e-2}, {4.172e-2, 3.488e-4, 8.284e-3}};
    double coarse[4], fine[4];
    for (int i = 0; i < 2; i++) {
        eddy_errors(16, 2, KW_DG_SIPG, i ? 0.1 : 1, fine);
        for (int norm = 0; norm < 3; norm++) RELATIVE(fine[norm], expected[i][norm], 0.01);
        AT_MOST(fine[3], 10);
    }
    for (int k = 1; k <= 2 + is_full_run(); k++)
        for (int method = KW_DG_SIPG; method <= KW_DG_NIPG; method++) {
            size_t n = k == 1 ? 24 : k == 2 ? 10 : 16;
            eddy_errors(n, k, method, 1, coarse), eddy_errors(2 * n, k, method, 1, fine);
            for (int norm = 0; norm < 3; norm++)
                AT_MOST(k + (norm == 1 && (method == KW_DG_SIPG || k % 2)) - 0.15, log2(coarse[norm] / fine[norm]));
        }
}

/* Flow along a channel, with the viscosity 0.3. The pressure has the mean zero, or is zero at an open end. */
POINTWISE(profile, v[0] = x[1] * (1 - x[1]))
POINTWISE(channel, v[0] = x[1] * (1 - x[1]), v[D] = 0.6 * (*(const double *)context - x[0]))
POINTWISE(lid, v[0] = x[1] > 1 - 1e-12)

static void channels(int kind) {
    kw_mesh *mesh;
    kw_solver *solver = solver_of(awkward_space(kind, 2, &mesh));
    size_t d = kw_mesh_dimension(mesh);
    for (int run = 0; run < (kind == 6 ? 1 : 4); run += d < 3 ? 1 : 3) {
        kw_problem *problem =
            system_of(run < 2 ? KW_EQUATION_STOKES : KW_EQUATION_NAVIER_STOKES, d, NULL, profile, NULL);
        double level = run % 2 ? 1 : 0.5;
        CONSTANT(problem, KW_TERM_VISCOSITY, 0.3);
        if (run % 2) OK(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_NEUMANN, d, NULL));
        kw_field *field = solved(solver, problem);
        AT_MOST(distance(field, KW_QUANTITY_VALUE, channel, &level), 1e-9);
        kw_field_free(field);
        OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, d, lid, NULL));
        field = solved(solver, problem);
        double *net = net_outflows(solver, problem, field, mesh, 0);
        for (size_t cell = 0; cell < kw_mesh_cell_count(mesh); cell++) NEAR(net[cell], 0, 1e-10);
        free(net), kw_field_free(field), kw_problem_free(problem);
    }
    kw_solver_free(solver), kw_mesh_free(mesh);
}

static void refusals(void) {
    kw_solver *solver = solver_of(broken(falling(2), 2));
    kw_problem *solid = system_of(KW_EQUATION_ELASTICITY, 2, bulge_load, NULL, NULL),
               *fluid = system_of(KW_EQUATION_NAVIER_STOKES, 2, NULL, lid, NULL);
    kw_field *field = NULL;
    REFUSED(kw_solver_solve(solver, solid, &field), KW_ERROR_ARGUMENT, "the term Elasticity");
    CONSTANT(solid, KW_TERM_ELASTICITY, 1, -1);
    REFUSED(kw_solver_solve(solver, solid, &field), KW_ERROR_NOT_ELLIPTIC, "negative eigenvalue");
    CONSTANT(solid, KW_TERM_ELASTICITY, 1, 1), BOUNDARY(solid, KW_ALL_BOUNDARIES, KW_BOUNDARY_TRACTION, 0, 0);
    REFUSED(kw_solver_solve(solver, solid, &field), KW_ERROR_SINGULAR, "singular");
    CONSTANT(fluid, KW_TERM_VISCOSITY, 0);
    REFUSED(kw_solver_solve(solver, fluid, &field), KW_ERROR_ARGUMENT, "not positive");
    CONSTANT(fluid, KW_TERM_VISCOSITY, 0.01), set(solver, KW_SETTING_MAX_ITERATIONS, 3);
    REFUSED(kw_solver_solve(solver, fluid, &field), KW_ERROR_NO_CONVERGENCE, "converge");
    EXPECT(field == NULL);
    OK(kw_solver_last_iterate(solver, &field));
    BOUNDARY(fluid, 0, KW_BOUNDARY_DIRICHLET, 0.01, 0);
    REFUSED(kw_solver_solve(solver, fluid, &field), KW_ERROR_INCOMPATIBLE, "must balance");
    set(solver, KW_SETTING_DG_METHOD, KW_DG_NIPG), set(solver, KW_SETTING_PENALTY, 0);
    REFUSED(kw_solver_solve(solver, solid, &field), KW_ERROR_ARGUMENT, "positive penalty");
    kw_field_free(field), kw_solver_free(solver), kw_problem_free(solid), kw_problem_free(fluid);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    if (!is_small) bulging(), eddies();
    for (int kind = 1; kind < (is_small ? 2 : SHAPE_COUNT); kind++) solids(kind), channels(kind);
    refusals();
    return 0;
}
