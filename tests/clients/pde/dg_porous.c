/* Two-phase flow and miscible displacement. */
#include "discontinuous.h"

static double fraction_at(const kw_field *field, double x, double y) {
    double values[2];
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){x, y}, values));
    return values[1];
}

static double amount(const kw_field *field, kw_coefficient porosity) {
    kw_field *fraction = components(field, 1, 1);
    double result = integral(fraction, porosity, NULL);
    kw_field_free(fraction);
    return result;
}

/* The first fluid enters at x = 0 at a rate, and leaves at x = 1. */
static kw_problem *flood(int equation, double rate) {
    kw_problem *problem;
    OK(kw_problem_new(equation, &problem));
    BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, 0);
    BOUNDARY(problem, 0, KW_BOUNDARY_NEUMANN, rate, 1), BOUNDARY(problem, 1, KW_BOUNDARY_INFLOW, 0, 0);
    return problem;
}

/* The shock has the height 3/4 and the speed 27/22. */
static void buckley_leverett(size_t cells, int is_coupled, int steps) {
    kw_solver *solver = solver_of(broken(cube(1, 0, 1, cells, KW_CUT_NONE), 1));
    kw_problem *problem = flood(KW_EQUATION_TWO_PHASE, 1);
    double front = 1, velocity;
    set(solver, KW_SETTING_COUPLED, is_coupled);
    kw_stepper *stepper = stepper_of(solver, problem);
    advance(stepper, solver, steps, 0.5 / steps);
    kw_field *field = state_of(stepper);
    while (fraction_at(field, front, 0) < 0.375) front -= 1e-4;
    NEAR(front, 0.6136, 0.02), NEAR(fraction_at(field, 0.57, 0), 0.75, 0.02), NEAR(amount(field, NULL), 0.5, 1e-8);
    OK(kw_field_evaluate(field, KW_QUANTITY_VELOCITY, 1, (double[]){0.9}, &velocity));
    NEAR(velocity, 1, 1e-8);
    kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem);
}

/* A manufactured solution, with Brooks and Corey's laws for the exponent 2 and the viscosities 1 and 2. */
static const double ENTRY = 0.5, POROSITY = 0.4;
static void laws(double s, double v[3]) {
    v[0] = pow(s, 4), v[1] = (1 - s) * (1 - s) * (1 - s * s), v[2] = -ENTRY / 2 * pow(fmax(s, 1e-3), -1.5);
}
static double saturation(const double *x, double t, double slope[2]) {
    slope[0] = 0.5 * cos(2 * x[0] + x[1]), slope[1] = slope[0] / 2;
    return 0.45 + 0.25 * sin(2 * x[0] + x[1]) + t;
}
static double pressure(const double *x, double slope[2]) {
    slope[0] = -exp(-x[0]) * cos(x[1]), slope[1] = -exp(-x[0]) * sin(x[1]);
    return -slope[0];
}

/* The total flow and the wetting phase's along an axis. The pressure is the global one, or else the wetting phase's. */
static void flows(const double *x, double t, int is_global, int axis, double flow[2]) {
    double ds[2], dp[2], k[3];
    laws(saturation(x, t, ds), k), pressure(x, dp);
    double wet = k[0], dry = k[1] / 2, share = wet / (wet + dry);
    flow[0] = -(wet + dry) * dp[axis] - (is_global ? 0 : dry * k[2] * ds[axis]);
    flow[1] = share * (flow[0] + dry * k[2] * ds[axis]);
}

static void sources(const double *x, double t, int is_global, double *q) {
    double divergence[2] = {0}, flow[2], h = 1e-5;
    for (int n = 0; n < 4; n++) {
        double step = n % 2 ? h : -h;
        flows((double[]){x[0] + step * (n < 2), x[1] + step * (n >= 2)}, t, is_global, n / 2, flow);
        for (int i = 0; i < 2; i++) divergence[i] += flow[i] / (2 * step);
    }
    q[0] = POROSITY + divergence[1], q[1] = divergence[0] - q[0];
}

static const double END = 0.05;
POINTWISE(wells, sources(x, kw_batch_time(batch), *(const int *)context, v))
POINTWISE(both, double slope[2]; v[0] = pressure(x, slope), v[1] = saturation(x, kw_batch_time(batch), slope))
POINTWISE(initial, double slope[2]; v[0] = saturation(x, 0, slope))
POINTWISE(pressure_slope, pressure(x, v))
POINTWISE(saturation_slope, saturation(x, END, v))
POINTWISE(own_laws, laws(kw_batch_state(batch)[i], v))

static void manufactured(int is_coupled, int k, size_t n, int has_own_laws, double errors[2]) {
    kw_solver *solver = solver_of(broken(falling(n), k));
    kw_problem *problem = system_of(KW_EQUATION_TWO_PHASE, 2, wells, both, &is_coupled);
    int steps = is_coupled ? 2 : 5 * (int)n;
    if (has_own_laws) OK(kw_problem_set_function(problem, KW_TERM_LAWS, 3, own_laws, NULL));
    else CONSTANT(problem, KW_TERM_BROOKS_COREY, 2, ENTRY, 0, 0);
    CONSTANT(problem, KW_TERM_VISCOSITY, 1, 2), CONSTANT(problem, KW_TERM_POROSITY, POROSITY);
    OK(kw_problem_set_function(problem, KW_TERM_INITIAL, 1, initial, NULL));
    set(solver, KW_SETTING_COUPLED, is_coupled), set(solver, KW_SETTING_LIMITER, 0);
    kw_stepper *stepper = stepper_of(solver, problem);
    advance(stepper, solver, steps, END / steps);
    AT_MOST(reported(solver, KW_REPORT_ITERATIONS), 6);
    kw_field *field = state_of(stepper);
    errors[0] = distance_of(field, 0, 1, KW_QUANTITY_GRADIENT, pressure_slope, NULL);
    errors[1] = distance_of(field, 1, 1, KW_QUANTITY_GRADIENT, saturation_slope, NULL);
    kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem);
}

static void orders(int is_small) {
    double coarse[2], fine[2];
    manufactured(1, 1, 2, 0, coarse), manufactured(1, 1, 2, 1, fine);
    for (int i = 0; i < 2; i++) RELATIVE(fine[i], coarse[i], 1e-8);
    for (int run = 0; run < 3 && !is_small; run++) {
        int k = 1 + (run == 2);
        manufactured(run > 0, k, 6, 0, coarse), manufactured(run > 0, k, 12, 0, fine);
        for (int i = 0; i < 2; i++) NEAR(log2(coarse[i] / fine[i]), k, 0.3);
    }
}

/* Rock in SI units, with capillarity and residual saturations, between an injector and a producer. */
POINTWISE(rock, v[0] = x[0] > 50 && x[1] < 50 ? 1e-12 : 1e-11)
POINTWISE(pores, v[0] = 0.2 + x[0] / 1000)
POINTWISE(five_spot, v[0] = x[0] < 25 && x[1] < 25 ? 1e-6 : 0, v[1] = x[0] > 75 && x[1] > 75 ? -1e-6 : 0)

static void closed_reservoir(void) {
    kw_problem *problem = system_of(KW_EQUATION_TWO_PHASE, 2, five_spot, NULL, NULL);
    double centres[2];
    BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, 0);
    OK(kw_problem_set_function(problem, KW_TERM_PERMEABILITY, 1, rock, NULL));
    OK(kw_problem_set_function(problem, KW_TERM_POROSITY, 1, pores, NULL));
    CONSTANT(problem, KW_TERM_VISCOSITY, 1e-3, 5e-3), CONSTANT(problem, KW_TERM_BROOKS_COREY, 2, 5e3, 0.15, 0.1),
        CONSTANT(problem, KW_TERM_INITIAL, 0.25);
    for (int is_coupled = 0; is_coupled < 2; is_coupled++) {
        kw_solver *solver = solver_of(broken(cube(2, 0, 100, 8, KW_CUT_NONE), 1));
        int steps = is_coupled ? 10 : 80;
        set(solver, KW_SETTING_COUPLED, is_coupled);
        kw_stepper *stepper = stepper_of(solver, problem);
        advance(stepper, solver, steps, 2e5 / steps);
        kw_field *field = state_of(stepper);
        RELATIVE(amount(field, pores), 0.25 * 2500 + 625 * 1e-6 * 2e5, 1e-10);
        centres[is_coupled] = fraction_at(field, 18, 18);
        kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver);
    }
    EXPECT(centres[0] > 0.5), NEAR(centres[1], centres[0], 0.03);
    kw_problem_free(problem);
}

/* The velocity of a pressure as the elliptic solver's own flux: on an inner face the average, and the penalty 300 on
 * the jump. */
POINTWISE(darcy, const double *n = kw_batch_normals(batch); double p[2], slope[2][2], at[2][2];
          int is_inner = n && x[0] > 1e-6 && x[0] < 1 - 1e-6 && x[1] > 1e-6 && x[1] < 1 - 1e-6;
          for (int a = 0; a < 2; a++) at[0][a] = x[a], at[1][a] = x[a] + (is_inner ? 1e-12 * n[2 * i + (size_t)a] : 0);
          OK(kw_field_evaluate(context, KW_QUANTITY_VALUE, 2, at[0], p)),
          OK(kw_field_evaluate(context, KW_QUANTITY_GRADIENT, 2, at[0], slope[0]));
          for (int a = 0; a < 2; a++)
              v[a] = -(slope[0][a] + slope[1][a]) / 2 + (is_inner ? 300 * (p[0] - p[1]) * n[2 * i + (size_t)a] : 0);
          if (n && !is_inner) v[0] = n[2 * i] < -0.5 ? 1 + cos(PI * x[1]) / 2 : v[0] + 300 * p[0] * n[2 * i], v[1] = 0)
POINTWISE(inlet, v[0] = 1 + cos(PI * x[1]) / 2; if (width > 1) v[1] = 1)

/* With equal viscosities, miscible flow is an elliptic problem followed by transport. */
static void equal_viscosities(void) {
    kw_problem *mixing = flood(KW_EQUATION_MISCIBLE, 1), *elliptic = posed(KW_EQUATION_ELLIPTIC, NULL, NULL, NULL),
               *transport = posed(KW_EQUATION_TRANSPORT, NULL, NULL, NULL);
    /* The pressure's and the concentration's penalties are sigma / |e| times 1 and times 0.01. */
    kw_solver *solver = method_on(broken(cube(2, 0, 1, 5, KW_CUT_NONE), 2), KW_DG_SIPG, 60);
    OK(kw_problem_set_boundary_function(mixing, 0, KW_BOUNDARY_NEUMANN, 2, inlet, NULL));
    CONSTANT(mixing, KW_TERM_DISPERSION, 0.01, 0, 0), CONSTANT(mixing, KW_TERM_VISCOSITY, 3, 3),
        CONSTANT(mixing, KW_TERM_PERMEABILITY, 3);
    BOUNDARY(elliptic, 2, KW_BOUNDARY_NEUMANN, 0), BOUNDARY(elliptic, 3, KW_BOUNDARY_NEUMANN, 0);
    OK(kw_problem_set_boundary_function(elliptic, 0, KW_BOUNDARY_NEUMANN, 1, inlet, NULL));
    kw_field *p = solved(solver, elliptic);
    kw_stepper *together = stepper_of(solver, mixing);
    OK(kw_problem_set_function(transport, KW_TERM_ADVECTION, 2, darcy, p));
    CONSTANT(transport, KW_TERM_DIFFUSION, 0.01), CONSTANT(transport, KW_TERM_PENALTY, 3);
    BOUNDARY(transport, KW_ALL_BOUNDARIES, KW_BOUNDARY_INFLOW, 0), BOUNDARY(transport, 0, KW_BOUNDARY_INFLOW, 1);
    set(solver, KW_SETTING_LIMITER, 1);
    kw_stepper *apart = stepper_of(solver, transport);
    advance(together, solver, 4, 0.05), advance(apart, solver, 4, 0.05);
    kw_field *mixed = state_of(together), *carried = state_of(apart);
    AT_MOST(distance_of(mixed, 0, 1, KW_QUANTITY_VALUE, values_of, p), 1e-12),
        AT_MOST(distance_of(mixed, 1, 1, KW_QUANTITY_VALUE, values_of, carried), 1e-9);
    EXPECT(integral(carried, NULL, NULL) > 0.19);
    kw_field_free(p), kw_field_free(mixed), kw_field_free(carried), kw_stepper_free(together), kw_stepper_free(apart),
        kw_solver_free(solver);
    kw_problem_free(mixing), kw_problem_free(elliptic), kw_problem_free(transport);
}

/* In a uniform flow u a quadratic concentration gains the trace of D times its Hessian, and a mixture has the
 * quarter-power viscosity. */
#define MOVED double t = context ? *(const double *)context : kw_batch_time(batch), across = 0.8 * x[0] - 0.6 * x[1]
POINTWISE(plume, MOVED; v[width - 1] = across * across + 2 * (0.01 + 0.03 * 5) * t;
          if (width > 1) v[0] = -3 * x[0] - 4 * x[1])
POINTWISE(solvent_wells, v[0] = x[0] < 0.25 ? 2 : x[0] > 0.75 ? -2 : 0, v[1] = x[0] < 0.25 ? 0.5 : 9)

static void mixtures(void) {
    kw_solver *solver = method_on(broken(falling(4), 2), KW_DG_IIPG, -1);
    kw_problem *problem = system_of(KW_EQUATION_MISCIBLE, 2, NULL, plume, NULL);
    double time = 0.3, slope[4];
    set(solver, KW_SETTING_LIMITER, 0), CONSTANT(problem, KW_TERM_DISPERSION, 0.01, 0.2, 0.03);
    OK(kw_problem_set_function(problem, KW_TERM_INITIAL, 1, plume, NULL));
    kw_stepper *stepper = stepper_of(solver, problem);
    advance(stepper, solver, 3, 0.1);
    kw_field *field = state_of(stepper);
    AT_MOST(distance(field, KW_QUANTITY_VALUE, plume, &time), 1e-10);
    kw_field_free(field), kw_stepper_free(stepper), kw_problem_free(problem);

    problem = system_of(KW_EQUATION_MISCIBLE, 2, solvent_wells, NULL, NULL);
    BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, 0), CONSTANT(problem, KW_TERM_VISCOSITY, 1, 16),
        CONSTANT(problem, KW_TERM_INITIAL, 0.5);
    advance(stepper = stepper_of(solver, problem), solver, 2, 0.1);
    field = state_of(stepper);
    OK(kw_field_evaluate(field, KW_QUANTITY_GRADIENT, 1, (double[]){0.4, 0.3}, slope));
    NEAR(slope[0], -0.5 * pow(0.75, -4), 1e-10), NEAR(fraction_at(field, 0.9, 0.3), 0.5, 1e-10);
    kw_field_free(field), kw_stepper_free(stepper), kw_problem_free(problem), kw_solver_free(solver);
}

/* The mesh follows a front: it is refined where the saturation is rough, and the water is kept. */
static void follows_a_front(void) {
    kw_problem *problem = flood(KW_EQUATION_TWO_PHASE, 1);
    kw_mesh *mesh = cube(2, 0, 1, 6, KW_CUT_NONE);
    kw_field *water = NULL;
    for (int round = 0; round < 3; round++) {
        kw_space *space;
        kw_stepper *stepper;
        kw_field *moved;
        kw_mesh *next;
        OK(kw_space_discontinuous(mesh, 1, (int[]){1}, NULL, &space));
        if (water) {
            OK(kw_field_transfer(water, space, &moved));
            OK(kw_problem_set_field(problem, KW_TERM_INITIAL, moved, KW_QUANTITY_VALUE));
            kw_field_free(water), kw_field_free(moved);
        }
        kw_solver *solver = solver_of(space);
        OK(kw_stepper_new(solver, problem, 0.04 * round, &stepper));
        advance(stepper, solver, 10, 0.004);
        water = components(moved = state_of(stepper), 1, 1);
        NEAR(integral(water, NULL, NULL), 0.04 * (round + 1), 1e-12);
        size_t count = kw_mesh_cell_count(mesh);
        double *roughness = reals(count);
        int *marks = integers(count);
        OK(kw_field_roughness(water, roughness, count, NULL));
        for (size_t cell = 0; cell < count; cell++)
            marks[cell] = roughness[cell] > 0.05 ? KW_MARK_REFINE : KW_MARK_COARSEN;
        OK(kw_mesh_adapt(mesh, count, marks, &next));
        EXPECT(marks[count - 1] == KW_MARK_COARSEN && kw_mesh_cell_count(next) > 36);
        kw_mesh_free(mesh), mesh = next;
        free(roughness), free(marks), kw_field_free(moved), kw_stepper_free(stepper), kw_solver_free(solver);
    }
    kw_field_free(water), kw_mesh_free(mesh), kw_problem_free(problem);
}

static void refusals(void) {
    kw_solver *solver = solver_of(broken(cube(1, 0, 1, 8, KW_CUT_NONE), 1));
    kw_problem *problem = flood(KW_EQUATION_TWO_PHASE, 1);
    kw_stepper *stepper = NULL;
    kw_field *field;
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "no steady solver");
    CONSTANT(problem, KW_TERM_BROOKS_COREY, 2, 0, 0.6, 0.4);
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "residual saturations");
    CONSTANT(problem, KW_TERM_BROOKS_COREY, 2, 0, 0, 0), BOUNDARY(problem, 1, KW_BOUNDARY_NEUMANN, 0, 0);
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_INCOMPATIBLE, "must balance");
    EXPECT(stepper == NULL);
    BOUNDARY(problem, 1, KW_BOUNDARY_NEUMANN, -1, 0), set(solver, KW_SETTING_COUPLED, 1),
        set(solver, KW_SETTING_MAX_ITERATIONS, 1);
    REFUSED(kw_stepper_advance(stepper = stepper_of(solver, problem), solver, 0.05), KW_ERROR_NO_CONVERGENCE,
            "converge");
    EXPECT(kw_stepper_time(stepper) == 0 && amount(field = state_of(stepper), NULL) == 0);
    kw_field_free(field), set(solver, KW_SETTING_MAX_ITERATIONS, 50), advance(stepper, solver, 1, 0.01);
    NEAR(amount(field = state_of(stepper), NULL), 0.01, 1e-12);
    kw_field_free(field), kw_stepper_free(stepper), kw_solver_free(solver), kw_problem_free(problem);
}

/* Without the limiter a sharp front piles up water, and data may be no saturations. */
static void impossible_saturations(void) {
    kw_solver *solver = solver_of(broken(cube(1, 0, 1, 40, KW_CUT_NONE), 1));
    kw_problem *problem = flood(KW_EQUATION_TWO_PHASE, 1);
    int status = KW_OK;
    set(solver, KW_SETTING_LIMITER, 0);
    kw_stepper *stepper = stepper_of(solver, problem);
    REFUSED(kw_stepper_advance(stepper, solver, 1e6), KW_ERROR_UNSTABLE, "front can be followed");
    EXPECT(kw_stepper_time(stepper) == 0);
    for (int step = 0; step < 100 && status == KW_OK; step++) status = kw_stepper_advance(stepper, solver, 0.004);
    REFUSED(status, KW_ERROR_UNSTABLE, "the saturation of interval");
    kw_stepper_free(stepper), CONSTANT(problem, KW_TERM_INITIAL, 2);
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "initial saturation of interval 0");
    CONSTANT(problem, KW_TERM_INITIAL, 0), BOUNDARY(problem, 0, KW_BOUNDARY_NEUMANN, 1, 80);
    REFUSED(kw_stepper_new(solver, problem, 0, &stepper), KW_ERROR_ARGUMENT, "on the boundary is 80");
    kw_solver_free(solver), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    orders(is_small);
    equal_viscosities();
    mixtures();
    refusals(), impossible_saturations();
    if (is_small) return 0;
    buckley_leverett(200, 0, 1000), buckley_leverett(200, 1, 100);
    /* In these steps the front crosses about one cell, and then all that it does. */
    buckley_leverett(200, 0, 125), buckley_leverett(200, 0, 1);
    closed_reservoir();
    follows_a_front();
    return 0;
}
