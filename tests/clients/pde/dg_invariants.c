/* On every shape of cell, distorted, with hanging nodes and mixed degrees: polynomials are reproduced, each cell
 * balances, and transfer keeps the mass. Then what is refused. */
#include "discontinuous.h"

/* p = s^2 + x0, where s = 1 + a . x, in any dimension. */
static const double A[] = {1, -2, 0.5};
#define QUADRATIC                                                           \
    size_t d = dimension;                                                   \
    double s = 1, p, slope[3], square = 0;                                  \
    for (size_t a = 0; a < d; a++) s += A[a] * x[a], square += A[a] * A[a]; \
    for (size_t a = 0; a < d; a++) slope[a] = 2 * s * A[a] + (a == 0);      \
    p = s * s + x[0], (void)p, (void)slope

/* K = (2 + x0) I + a a' / 4, or the identity if there is a context. */
static double conductivity(const void *is_plain, const double *x, size_t i, size_t j) {
    return is_plain ? i == j : (2 + x[0]) * (i == j) + A[i] * A[j] / 4;
}
static double normal_flux(const void *is_plain, size_t d, const double *x, const double *slope, const double *normal) {
    double sum = 0;
    for (size_t n = 0; n < d * d; n++) sum += normal[n / d] * conductivity(is_plain, x, n / d, n % d) * slope[n % d];
    return sum;
}
#define DIVERGENCE (context ? 2 * square : slope[0] + 2 * (2 + x[0]) * square + square * square / 2)
#define FLUX normal_flux(context, d, x, slope, kw_batch_normals(batch) + d * i)
POINTWISE(tensor, for (size_t n = 0; n < width; n++) v[n] = conductivity(NULL, x, n / dimension, n % dimension))
POINTWISE(quadratic, QUADRATIC; v[0] = p)
POINTWISE(quadratic_slope, QUADRATIC; memcpy(v, slope, d * sizeof *v))
POINTWISE(pure_source, QUADRATIC; v[0] = -DIVERGENCE)
POINTWISE(source, QUADRATIC; v[0] = 3 * p - DIVERGENCE)
POINTWISE(carried_source, QUADRATIC; v[0] = 3 * p + p * p - DIVERGENCE;
          for (size_t a = 0; a < d; a++) v[0] += 5 * slope[a])
POINTWISE(decay, v[0] = -pow(kw_batch_state(batch)[i], 2), v[1] = -2 * kw_batch_state(batch)[i])
POINTWISE(flux, QUADRATIC; v[0] = FLUX)
POINTWISE(exchange, QUADRATIC; v[0] = 1 + x[0], v[1] = FLUX + v[0] * p)
POINTWISE(wavy, v[0] = sin(5 * x[0]) + cos(3 * x[dimension - 1]))
POINTWISE(one, v[0] = 1)

static void reproduces(kw_solver *solver, const kw_problem *problem) {
    kw_field *field = solved(solver, problem);
    AT_MOST(distance(field, KW_QUANTITY_VALUE, quadratic, NULL), 1e-9);
    if (kw_field_width(field, KW_QUANTITY_MIXED_GRADIENT))
        AT_MOST(distance(field, KW_QUANTITY_MIXED_GRADIENT, quadratic_slope, NULL), 1e-9);
    kw_field_free(field);
}

/* With the source 2 and these boundary data the solution is no polynomial. */
static void balances(kw_solver *solver, const kw_problem *given, const kw_space *space, const kw_mesh *mesh,
                     double reaction) {
    kw_problem *problem;
    kw_field *unit;
    OK(kw_problem_clone(given, &problem));
    OK(kw_field_approximate(space, 1, one, NULL, &unit));
    CONSTANT(problem, KW_TERM_SOURCE, 2);
    OK(kw_problem_set_boundary_function(problem, 0, KW_BOUNDARY_DIRICHLET, 1, wavy, NULL));
    kw_field *field = solved(solver, problem);
    double *net = net_outflows(solver, problem, field, mesh, 0);
    for (size_t cell = 0; cell < kw_mesh_cell_count(mesh); cell++)
        NEAR(net[cell], 2 * cell_integral(unit, mesh, cell) - reaction * cell_integral(field, mesh, cell), 1e-10);
    free(net), kw_field_free(field), kw_field_free(unit), kw_problem_free(problem);
}

static void on_shape(int kind) {
    kw_mesh *mesh;
    kw_space *space = awkward_space(kind, 2, &mesh);
    size_t d = kw_space_dimension(space);
    kw_solver *solver;
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, source, quadratic, NULL),
               *plain = posed(KW_EQUATION_ELLIPTIC, pure_source, quadratic, &d);
    OK(kw_solver_new(space, &solver));
    /* On a twisted face the default rule is not exact for a coefficient that varies. */
    set(solver, KW_SETTING_RULE_POINTS, 6);
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, d * d, tensor, NULL));
    CONSTANT(problem, KW_TERM_REACTION, 3);
    OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_NEUMANN, 1, flux, NULL));
    if (d > 1) OK(kw_problem_set_boundary_function(problem, 2, KW_BOUNDARY_ROBIN, 2, exchange, NULL));
    for (int method = KW_DG_NIPG; method >= KW_DG_SIPG; method--) {
        set(solver, KW_SETTING_DG_METHOD, method),
            set(solver, KW_SETTING_FLUX_PENALTY, method == KW_DG_IIPG ? 0.01 : 0);
        reproduces(solver, problem);
        if (d < 3 || method == KW_DG_SIPG) balances(solver, problem, space, mesh, 3);
    }
    set(solver, KW_SETTING_STRONG_DIRICHLET, 1), reproduces(solver, problem),
        set(solver, KW_SETTING_STRONG_DIRICHLET, 0);

    kw_problem *carried = posed(KW_EQUATION_TRANSPORT, carried_source, quadratic, NULL);
    OK(kw_problem_set_function(carried, KW_TERM_DIFFUSION, d * d, tensor, NULL));
    OK(kw_problem_set_constant(carried, KW_TERM_ADVECTION, d, (double[]){5, 5, 5}));
    CONSTANT(carried, KW_TERM_REACTION, 3);
    if (d < 3) balances(solver, carried, space, mesh, 3);
    OK(kw_problem_set_function(carried, KW_TERM_NONLINEARITY, 2, decay, NULL));
    if (d < 3) reproduces(solver, carried);

    OK(kw_problem_set_boundary_function(plain, 1, KW_BOUNDARY_NEUMANN, 1, flux, &d));
    set(solver, KW_SETTING_DG_METHOD, KW_DG_LDG), set(solver, KW_SETTING_DRIFT_X, 0.3),
        set(solver, KW_SETTING_DRIFT_Y, -0.2);
    for (int is_mixed = 0; is_mixed < 2 - (kind == 6); is_mixed++)
        set(solver, KW_SETTING_FLUX_PENALTY, 0.7 * is_mixed), reproduces(solver, plain),
            balances(solver, plain, space, mesh, 0);

    /* With fluxes all round, the solution has the mean zero. */
    OK(kw_problem_set_boundary_function(plain, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 1, flux, &d));
    for (int method = KW_DG_LDG; method >= KW_DG_SIPG; method -= d < 3 ? 1 : 3) {
        set(solver, KW_SETTING_DG_METHOD, method), set(solver, KW_SETTING_FLUX_PENALTY, 0);
        kw_field *field = solved(solver, plain);
        AT_MOST(distance(field, KW_QUANTITY_GRADIENT, quadratic_slope, NULL), 1e-9),
            NEAR(integral(field, NULL, NULL), 0, 1e-12);
        kw_field_free(field);
    }
    kw_problem_free(problem), kw_problem_free(plain), kw_problem_free(carried), kw_solver_free(solver),
        kw_space_free(space), kw_mesh_free(mesh);
}

static void transfers(int kind) {
    kw_mesh *mesh, *other;
    kw_space *space = awkward_space(kind, 1, &mesh), *target;
    kw_field *field = random_field(space, (size_t)-1), *moved;
    size_t count = kw_mesh_cell_count(mesh);
    int *marks = integers(count), degree = 2;
    for (int mark = KW_MARK_COARSEN; mark <= KW_MARK_REFINE; mark += 2) {
        for (size_t cell = 0; cell < count; cell++) marks[cell] = cell + 1 < count ? mark : KW_MARK_REFINE;
        OK(kw_mesh_adapt(mesh, count, marks, &other));
        OK(kw_space_discontinuous(other, 1, &degree,
                                  (int[]){kind == 3 || kind == 6 ? KW_POLYNOMIALS_TENSOR : KW_POLYNOMIALS_TOTAL},
                                  &target));
        OK(kw_field_transfer(field, target, &moved));
        NEAR(integral(moved, NULL, NULL), integral(field, NULL, NULL), 1e-12);
        if (mark == KW_MARK_REFINE) AT_MOST(distance(moved, KW_QUANTITY_VALUE, values_of, field), 1e-11);
        kw_field_free(moved), kw_space_free(target), kw_mesh_free(other);
    }
    OK(kw_field_write_vtk(field, "cells.vtu", "u", 2));
    EXPECT(remove("cells.vtu") == 0);
    free(marks), kw_field_free(field), kw_space_free(space), kw_mesh_free(mesh);
}

/* Triangles beside staggered quadrilaterals, and a hexahedron whose side is met by two tetrahedra's. */
static void mixed_shapes(size_t d) {
    const double plane[] = {0, 0, .3, 0, 1, 0, 0, .5, .3, .5, .6, .5, 1, .5, 0, 1, .6, 1, 1, 1};
    const int polygons[] = {1, 2, 5, 4, 2, 5, 7, 3, 4, 6, 9, 8, 6, 7, 10, 0, 6, 9, 10, 0};
    const int solids[7][8] = {{1, 2, 4, 3, 5, 6, 8, 7}, {5, 6, 8, 12},  {5, 6, 10, 12}, {5, 7, 8, 12},
                              {5, 7, 11, 12},           {5, 9, 10, 12}, {5, 9, 11, 12}};
    double corners[36];
    kw_mesh *mesh;
    kw_space *space;
    kw_solver *solver;
    for (int i = 0; i < 12; i++) corners[3 * i] = i % 2, corners[3 * i + 1] = i / 2 % 2, corners[3 * i + 2] = i / 4;
    OK(d == 2 ? kw_mesh_new(2, 10, plane, 4, 5, polygons, 1, &mesh)
              : kw_mesh_new(3, 12, corners, 8, 7, solids[0], 1, &mesh));
    OK(kw_mesh_set_base(mesh, 0));
    EXPECT(d == 2 || kw_mesh_face_count(mesh) == 5 + 2 + 10 + 6);
    OK(kw_space_discontinuous(mesh, 1, (int[]){2}, NULL, &space)), OK(kw_solver_new(space, &solver));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, pure_source, quadratic, &d);
    reproduces(solver, problem), balances(solver, problem, space, mesh, 0);
    kw_problem_free(problem), kw_solver_free(solver), kw_space_free(space), kw_mesh_free(mesh);
}

POINTWISE(not_a_number, v[0] = x[0] > 0.5 ? NAN : 1)
POINTWISE(stop, v[0] = 0; return 7)

static void refusals(void) {
    kw_mesh *mesh = falling(2), *curved = ellipse(1, 1, 0);
    kw_space *space = NULL;
    kw_field *field = NULL, *other;
    REFUSED(kw_space_discontinuous(mesh, 2, (int[]){1, 2}, NULL, &space), KW_ERROR_ARGUMENT, "2 degrees for 8 cells");
    REFUSED(kw_space_discontinuous(mesh, 1, (int[]){21}, NULL, &space), KW_ERROR_ARGUMENT, "above 20");
    REFUSED(kw_space_discontinuous(mesh, 1, (int[]){-1}, NULL, &space), KW_ERROR_ARGUMENT, "negative");
    REFUSED(kw_space_discontinuous(curved, 1, (int[]){1}, NULL, &space), KW_ERROR_MESH_CONDITION,
            "triangle 0 has an arc");
    kw_solver *solver = solver_of(broken(mesh, 2)), *flat = solver_of(broken(falling(2), 0));
    kw_problem *problem = posed(KW_EQUATION_ELLIPTIC, not_a_number, NULL, NULL);
    REFUSED(kw_solver_set(solver, KW_SETTING_PENALTY, -1), KW_ERROR_ARGUMENT, "value");
    REFUSED(kw_solver_solve(flat, problem, &field), KW_ERROR_ARGUMENT, "degree 0");
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_FINITE, "Source is NaN");
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, stop, NULL));
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_STOPPED, "7");
    CONSTANT(problem, KW_TERM_SOURCE, 1), CONSTANT(problem, KW_TERM_DIFFUSION, 1, 2, 2, 1);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NOT_ELLIPTIC, "negative eigenvalue");
    CONSTANT(problem, KW_TERM_DIFFUSION, 1), BOUNDARY(problem, 9, KW_BOUNDARY_NEUMANN, 0);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_ARGUMENT, "tag 9");
    kw_problem_free(problem), problem = posed(KW_EQUATION_ELLIPTIC, one, NULL, NULL);
    BOUNDARY(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, -0.2);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_INCOMPATIBLE, "must balance");
    BOUNDARY(problem, 0, KW_BOUNDARY_DIRICHLET, 0);
    set(solver, KW_SETTING_METHOD, KW_METHOD_CG), set(solver, KW_SETTING_MAX_ITERATIONS, 2);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_NO_CONVERGENCE, "converge");
    EXPECT(field == NULL && space == NULL);
    OK(kw_solver_last_iterate(solver, &field));
    kw_field_free(field);
    set(solver, KW_SETTING_METHOD, KW_METHOD_DIRECT), set(solver, KW_SETTING_PENALTY, 17);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_WARNING_PENALTY, "below the bound");
    space = broken(falling(3), 2), other = random_field(space, 1);
    REFUSED(kw_solver_face_fluxes(solver, problem, other, NULL, 0, NULL), KW_ERROR_ARGUMENT,
            "not of the solver's space");
    REFUSED(kw_solver_face_fluxes(solver, problem, field, (double[1]){0}, 1, NULL), KW_ERROR_CAPACITY, "16");
    REFUSED(kw_field_select_components(field, 1, 1, &other), KW_ERROR_ARGUMENT, "1 components");
    kw_field_free(field), kw_field_free(other), kw_space_free(space), kw_problem_free(problem), kw_solver_free(solver),
        kw_solver_free(flat), kw_mesh_free(curved);
}

int main(int argc, char **argv) {
    for (int kind = 0; kind < (is_small_run(argc, argv) ? 3 : SHAPE_COUNT); kind++) on_shape(kind), transfers(kind);
    mixed_shapes(2), mixed_shapes(3);
    refusals();
    return 0;
}
