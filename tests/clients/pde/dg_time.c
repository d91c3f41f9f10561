/* Diffusion and transport in time, and the limiters. The cases are Rivière's, and the figures come from an independent
 * implementation. */
#include "discontinuous.h"

#define TIME (context ? *(const double *)context : kw_batch_time(batch))
#define BELL exp(-x[0] * x[0])
POINTWISE(wave, v[0] = BELL * sin(TIME))
POINTWISE(wave_source, v[0] = BELL * (cos(TIME) + (2 - 4 * x[0] * x[0]) * sin(TIME)))

static kw_solver *scheme_on(size_t cells, int degree, int scheme) {
    kw_solver *solver = method_on(broken(cube(1, 0, 1, cells, KW_CUT_NONE), degree), KW_DG_SIPG, degree == 4 ? 50 : -1);
    set(solver, KW_SETTING_SCHEME, scheme);
    return solver;
}

static double error_now(const kw_stepper *stepper) {
    double time = kw_stepper_time(stepper);
    kw_field *field = state_of(stepper);
    double error = distance(field, KW_QUANTITY_VALUE, wave, &time);
    kw_field_free(field);
    return error;
}

static double largest_error(kw_solver *solver, const kw_problem *problem, int steps) {
    kw_stepper *stepper = stepper_of(solver, problem);
    double largest = 0;
    for (int step = 0; step < steps; step++)
        advance(stepper, solver, 1, PI / steps), largest = fmax(largest, error_now(stepper));
    kw_stepper_free(stepper);
    return largest;
}

static void implicit_schemes(int is_small) {
    const int schemes[] = {KW_SCHEME_BACKWARD_EULER, KW_SCHEME_CRANK_NICOLSON, KW_SCHEME_GALERKIN};
    const double expected[3][3] = {
        {5.388e-3, 2.705e-3, 1.356e-3}, {2.379e-3, 5.942e-4, 1.485e-4}, {6.458e-4, 1.334e-4, 2.780e-5}};
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, wave_source, wave, NULL);
    for (int s = 0; s < 3; s++) {
        kw_solver *solver = scheme_on(8, 4, schemes[s]);
        for (int i = 0; i < (is_small ? 1 : 3); i++)
            RELATIVE(largest_error(solver, problem, 20 << i), expected[s][i], 0.01);
        EXPECT(reported(solver, KW_REPORT_FACTORISATIONS) == 1);
        kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

static void explicit_schemes(void) {
    const int schemes[] = {KW_SCHEME_FORWARD_EULER, KW_SCHEME_RK4, KW_SCHEME_SSP3};
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, wave_source, wave, NULL);
    OK(kw_problem_set_function(problem, KW_TERM_INITIAL, 1, wave, NULL));
    for (int s = 0; s < 3; s++)
        for (int k = 1; k <= 2; k++) {
            double errors[2];
            for (int i = 0; i < 2; i++) {
                kw_solver *solver = scheme_on(8u << i, k, schemes[s]);
                kw_stepper *stepper;
                int steps = (k == 1 ? 40 : 400) << 2 * i;
                OK(kw_stepper_new(solver, problem, 1, &stepper));
                advance(stepper, solver, steps, 0.02 / steps), errors[i] = error_now(stepper);
                kw_stepper_free(stepper), kw_solver_free(solver);
            }
            NEAR(log2(errors[0] / errors[1]), k + 1, 0.15);
        }
    kw_problem_free(problem);
}

POINTWISE(rough, v[0] = sin(40 * x[0]))

/* Forward Euler is stable up to a step of 2 over the largest eigenvalue, and no further. */
static void stable_step(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL);
    kw_solver *solver = scheme_on(4, 1, KW_SCHEME_FORWARD_EULER);
    kw_modes *modes;
    double values[8];
    OK(kw_modes_lowest(solver, problem, 8, &modes)), OK(kw_modes_values(modes, values, 8));
    OK(kw_problem_set_function(problem, KW_TERM_INITIAL, 1, rough, NULL));
    for (int is_long = 0; is_long < 2; is_long++) {
        kw_stepper *stepper = stepper_of(solver, problem);
        advance(stepper, solver, 400, (is_long ? 2.04 : 1.96) / values[7]);
        kw_field *field = state_of(stepper);
        EXPECT((distance(field, KW_QUANTITY_VALUE, NULL, NULL) > 1) == is_long);
        kw_field_free(field), kw_stepper_free(stepper);
    }
    kw_modes_free(modes), kw_solver_free(solver), kw_problem_free(problem);
}

/* z' = -(1 + t) z + z - z^2 + f with z = 1 + sin(t) / 2, the same everywhere, which shows the order in time alone. */
POINTWISE(growing, v[0] = 1 + kw_batch_time(batch))
POINTWISE(logistic, double z = kw_batch_state(batch)[i]; v[0] = z - z * z, v[1] = 1 - 2 * z)
POINTWISE(forcing, double t = kw_batch_time(batch), z = 1 + sin(t) / 2; v[0] = cos(t) / 2 + t * z + z * z)

static void orders_in_time(void) {
    const double root = sqrt(3) / 6, gamma = 0.5 + root;
    const int orders[] = {1, 1, 2, 4, 3, 3, 4, 3, 2, 1, 5};
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, forcing, NULL, NULL);
    BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0);
    CONSTANT(problem, KW_TERM_INITIAL, 1), CONSTANT(problem, KW_TERM_DIFFUSION, 0.01);
    OK(kw_problem_set_function(problem, KW_TERM_REACTION, 1, growing, NULL));
    OK(kw_problem_set_function(problem, KW_TERM_NONLINEARITY, 2, logistic, NULL));
    for (int s = 0; s < (int)COUNT(orders); s++) {
        kw_solver *solver = scheme_on(1, 1, s < 6 ? s + 1 : KW_SCHEME_GALERKIN);
        double errors[2];
        /* Gauss's method of two stages, Crouzeix's, and the trapezoidal rule. */
        if (s == 6)
            OK(kw_solver_set_tableau(solver, 2, (double[]){.25, .25 - root, .25 + root, .25}, (double[]){.5, .5},
                                     (double[]){.5 - root, gamma}));
        if (s == 7)
            OK(kw_solver_set_tableau(solver, 2, (double[]){gamma, 0, 1 - 2 * gamma, gamma}, (double[]){.5, .5},
                                     (double[]){gamma, 1 - gamma}));
        if (s == 8)
            OK(kw_solver_set_tableau(solver, 2, (double[]){0, 0, .5, .5}, (double[]){.5, .5}, (double[]){0, 1}));
        if (s > 8) set(solver, KW_SETTING_SCHEME_DEGREE, 2 * (s - 9));
        for (int i = 0; i < 2; i++) {
            kw_stepper *stepper = stepper_of(solver, problem);
            int steps = (s == 10 ? 10 : 40) << i;
            advance(stepper, solver, steps, 1.0 / steps);
            kw_field *field = state_of(stepper);
            errors[i] = fabs(integral(field, NULL, NULL) - 1 - sin(1) / 2);
            kw_field_free(field), kw_stepper_free(stepper);
        }
        NEAR(log2(errors[0] / errors[1]), orders[s], 0.15);
        kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

POINTWISE(switched, v[0] = kw_batch_time(batch) < 0.35 ? 1 : 2)
POINTWISE(failing, v[0] = kw_batch_time(batch) > 0.75 ? NAN : 1)

static void reuse_and_failure(void) {
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, failing, NULL, NULL);
    kw_solver *solver = scheme_on(4, 2, KW_SCHEME_BACKWARD_EULER);
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, switched, NULL));
    for (int is_explicit = 0; is_explicit < 2; is_explicit++) {
        kw_stepper *stepper = stepper_of(solver, problem);
        for (int step = 1; step <= 6 && !is_explicit; step++)
            advance(stepper, solver, 1, step < 6 ? 0.1 : 0.2),
                EXPECT(reported(solver, KW_REPORT_FACTORISATIONS) == 1 + (step > 3) + (step > 5));
        int status = KW_OK;
        for (int step = 0; step < 500 && status == KW_OK; step++) {
            double time = kw_stepper_time(stepper), size = error_now(stepper);
            status = kw_stepper_advance(stepper, solver, is_explicit ? 0.005 : 0.1);
            EXPECT(status == KW_OK || (kw_stepper_time(stepper) == time && error_now(stepper) == size));
        }
        EXPECT(status == (is_explicit ? KW_ERROR_UNSTABLE : KW_ERROR_NOT_FINITE));
        if (!is_explicit) advance(stepper, solver, 1, 0.01);
        set(solver, KW_SETTING_SCHEME, KW_SCHEME_RK4), kw_stepper_free(stepper);
    }
    REFUSED(kw_solver_set_tableau(solver, 1, (double[]){1}, (double[]){0.9}, (double[]){1}), KW_ERROR_ARGUMENT,
            "add up to 1");
    kw_problem_free(problem), kw_solver_free(solver);
}

static kw_problem *channel(size_t d, double diffusion) {
    kw_problem *problem = posed(KW_EQUATION_TRANSPORT, NULL, NULL, NULL);
    OK(kw_problem_set_constant(problem, KW_TERM_ADVECTION, d, (double[]){1, 0, 0}));
    CONSTANT(problem, KW_TERM_DIFFUSION, diffusion), BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_INFLOW, 1);
    return problem;
}

/* Overshoot and undershoot at the ends of the cells, in per cent. */
static void excesses(const kw_field *field, int cells, double found[2]) {
    found[0] = found[1] = 0;
    for (int end = 0; end < 2 * cells; end++) {
        double z = value_at(field, (end / 2 + 1e-9 + end % 2 * (1 - 2e-9)) / cells, 0.45);
        found[0] = fmax(found[0], 100 * (z - 1)), found[1] = fmax(found[1], -100 * z);
    }
}

static void fronts(int is_small) {
    const int schemes[] = {KW_SCHEME_FORWARD_EULER, KW_SCHEME_BACKWARD_EULER, KW_SCHEME_CRANK_NICOLSON};
    const double expected[2][3][2] = {{{16.53, 28.36}, {3.62, 1.70}, {5.62, 6.43}}, {{0, 0}, {0, 0.4}, {0, 0.8}}};
    for (size_t d = 1; d <= 2u - (size_t)is_small; d++)
        for (int run = 0; run < 6; run++) {
            kw_solver *solver = method_on(broken(cube(d, 0, 1, 10, KW_CUT_NONE), 1), KW_DG_NIPG, 0);
            kw_problem *problem = channel(d, 1e-3);
            double found[2];
            set(solver, KW_SETTING_SCHEME, schemes[run % 3]), set(solver, KW_SETTING_LIMITER, run / 3);
            kw_stepper *stepper = stepper_of(solver, problem);
            advance(stepper, solver, 50, 0.01);
            kw_field *field = state_of(stepper);
            excesses(field, 10, found);
            for (int i = 0; i < 2; i++) NEAR(found[i], expected[run / 3][run % 3][i], 0.1);
            kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem);
        }
}

/* Constants without diffusion are the upwind finite volumes, which carry a front one cell in a step of that length. */
static void finite_volumes(void) {
    kw_solver *solver = scheme_on(10, 0, KW_SCHEME_FORWARD_EULER);
    kw_problem *problem = channel(1, 0);
    kw_stepper *stepper = stepper_of(solver, problem);
    advance(stepper, solver, 4, 0.1);
    kw_field *field = state_of(stepper);
    for (int cell = 0; cell < 10; cell++) NEAR(value_at(field, 0.05 + 0.1 * cell, 0), cell < 4, 1e-14);
    kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem);
}

/* A backward Euler step changes the mass by what crosses the boundary at its end, and the limiter keeps each cell's. */
static void conserves(int kind) {
    kw_mesh *mesh;
    kw_solver *solver = solver_of(awkward_space(kind, 1, &mesh));
    struct layout m = layout_of(mesh);
    kw_problem *problem = channel(m.dimension, 0.01);
    kw_stepper *stepper = stepper_of(solver, problem);
    double mass = 0, *fluxes = reals(m.face_count);
    for (int step = 0; step < 3; step++) {
        advance(stepper, solver, 1, 0.1);
        kw_field *field = state_of(stepper), *limited;
        OK(kw_solver_face_fluxes(solver, problem, field, fluxes, m.face_count, NULL));
        for (size_t face = 0; face < m.face_count; face++) {
            if (m.tags[face] == 0) NEAR(fluxes[face], m.areas[m.dimension * face], 1e-14);
            if (m.tags[face] >= 0) mass -= 0.1 * fluxes[face];
        }
        NEAR(integral(field, NULL, NULL), mass, 1e-12);
        OK(kw_solver_limit(solver, problem, field, 0, &limited));
        EXPECT(distance(limited, KW_QUANTITY_VALUE, values_of, field) > 1e-3);
        for (size_t cell = 0; cell < m.cell_count && step == 0; cell++)
            NEAR(cell_integral(limited, mesh, cell), cell_integral(field, mesh, cell), 1e-13);
        kw_field_free(field), kw_field_free(limited);
    }
    free(fluxes), free_layout(m), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem),
        kw_mesh_free(mesh);
}

POINTWISE(ramp, v[0] = x[0] + 0.5 * x[1])
POINTWISE(disc, v[0] = hypot(x[0] - 0.5, x[1] - 0.5) < 0.3)

/* The limiter leaves a plane alone away from the boundary, and keeps the middles of the edges within the data's range.
 */
static void on_triangles(void) {
    kw_mesh *mesh = falling(8);
    struct layout m = layout_of(mesh);
    kw_space *space = broken(mesh, 1);
    kw_solver *solver;
    kw_field *field, *limited;
    double excess[2] = {0}, roughness[128];
    OK(kw_solver_new(space, &solver));
    OK(kw_field_approximate(space, 1, ramp, NULL, &field));
    OK(kw_solver_limit(solver, NULL, field, 0, &limited));
    for (int i = 0; i < 20; i++) {
        double x = 0.13 + 0.7 * uniform(), y = 0.13 + 0.7 * uniform();
        NEAR(value_at(limited, x, y), x + 0.5 * y, 1e-13);
    }
    kw_field_free(field), kw_field_free(limited);
    OK(kw_field_approximate(space, 1, disc, NULL, &field));
    OK(kw_solver_limit(solver, NULL, field, 0, &limited));
    for (size_t i = 0; i < 2 * m.face_count; i++) {
        double *at = m.centres + i / 2 * 2, *normal = m.areas + i / 2 * 2,
               step = m.pairs[i] < 0 || i % 2 == 0 ? -1e-10 : 1e-10;
        for (int k = 0; k < 2; k++)
            excess[k] = fmax(
                excess[k],
                fabs(value_at(k ? limited : field, at[0] + step * normal[0], at[1] + step * normal[1]) - 0.5) - 0.5);
    }
    EXPECT(excess[0] > 0.05 && excess[1] < 1e-9);
    EXPECT(distance(limited, KW_QUANTITY_GRADIENT, NULL, NULL) > 1);
    OK(kw_field_roughness(field, roughness, COUNT(roughness), NULL));
    EXPECT(roughness[0] == 0 && roughness[2 * (8 * 4 + 1)] > 0.1);
    kw_field_free(limited), set(solver, KW_SETTING_LIMITER_BOUND, 5);
    OK(kw_solver_limit(solver, NULL, field, 0, &limited));
    AT_MOST(distance(limited, KW_QUANTITY_VALUE, values_of, field), 1e-15);
    kw_field_free(field), kw_field_free(limited), kw_solver_free(solver), kw_space_free(space), free_layout(m);
}

POINTWISE(layers, v[0] = x[0] > 0.3 && x[0] < 0.6 ? 1e-3 : 1)

/* Where the flow leaves a layer of low diffusion, the averaged flux makes the solution swing and the upwind one does
 * not. */
static void upwind_diffusion(void) {
    kw_problem *problem = channel(1, 1);
    double found[2][2];
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, layers, NULL));
    BOUNDARY(problem, 0, KW_BOUNDARY_DIRICHLET, 1), BOUNDARY(problem, 1, KW_BOUNDARY_DIRICHLET, 0);
    for (int run = 0; run < 4; run++) {
        kw_solver *solver =
            method_on(broken(cube(1, 0, 1, 10, KW_CUT_NONE), 1), run < 2 ? KW_DG_NIPG : KW_DG_SIPG, run < 2 ? 1 : -1);
        set(solver, KW_SETTING_UPWIND_DIFFUSION, run % 2);
        kw_field *field = solved(solver, problem);
        excesses(field, 10, found[run % 2]);
        EXPECT(run % 2 == 0 || (found[1][0] < 2 && found[0][0] > 20));
        if (run % 2) NEAR(value_at(field, 0.8, 0), 1 - exp(-0.2), 2e-3);
        kw_field_free(field), kw_solver_free(solver);
    }
    kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    implicit_schemes(is_small);
    if (!is_small) explicit_schemes(), stable_step(), orders_in_time();
    reuse_and_failure();
    fronts(is_small), finite_volumes();
    for (int kind = 0; kind < (is_small ? 3 : SHAPE_COUNT); kind++) conserves(kind);
    on_triangles();
    upwind_diffusion();
    return 0;
}
