/* What the clients of the discontinuous spaces share. */
#ifndef DISCONTINUOUS_H
#define DISCONTINUOUS_H

#include "meshes.h"

/* The unit square in triangles whose diagonals are parallel to x + y = 0. */
static inline kw_mesh *falling(size_t n) { return cube(2, 0, 1, n, KW_CUT_FALLING); }

static inline kw_space *broken(kw_mesh *mesh, int degree) {
    kw_space *space;
    OK(kw_space_discontinuous(mesh, 1, &degree, NULL, &space));
    kw_mesh_free(mesh);
    return space;
}

static inline void set(kw_solver *solver, int setting, double value) { OK(kw_solver_set(solver, setting, value)); }

/* A negative sigma asks for the default penalty. */
static inline kw_solver *method_on(kw_space *space, int method, double sigma) {
    kw_solver *solver = solver_of(space);
    set(solver, KW_SETTING_DG_METHOD, method);
    if (sigma >= 0) set(solver, KW_SETTING_PENALTY, sigma);
    return solver;
}

/* As `solved`, with a penalty that may be too low. */
static inline kw_field *solved_anyway(kw_solver *solver, const kw_problem *problem) {
    kw_field *field;
    int status = kw_solver_solve(solver, problem, &field);
    EXPECT(status == KW_OK || status == KW_WARNING_PENALTY);
    return field;
}

static inline kw_problem *system_of(int equation, size_t width, kw_coefficient source, kw_coefficient data,
                                    void *context) {
    kw_problem *problem;
    OK(kw_problem_new(equation, &problem));
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, width, source, context));
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, width, data, context));
    return problem;
}

#define CONSTANT(problem, term, ...) \
    OK(kw_problem_set_constant(problem, term, COUNT(((double[]){__VA_ARGS__})), (double[]){__VA_ARGS__}))
#define BOUNDARY(problem, tag, condition, ...)                                                     \
    OK(kw_problem_set_boundary_constant(problem, tag, condition, COUNT(((double[]){__VA_ARGS__})), \
                                        (double[]){__VA_ARGS__}))

static inline kw_field *components(const kw_field *field, size_t first, size_t count) {
    kw_field *part;
    OK(kw_field_select_components(field, first, count, &part));
    return part;
}

static inline double distance_of(const kw_field *field, size_t first, size_t count, int quantity, kw_coefficient exact,
                                 void *context) {
    kw_field *part = components(field, first, count);
    double result = distance(part, quantity, exact, context);
    kw_field_free(part);
    return result;
}

static inline double integral(const kw_field *field, kw_coefficient weight, void *context) {
    double result;
    OK(kw_field_integrate(field, KW_QUANTITY_VALUE, 0, weight, context, &result));
    return result;
}

static inline kw_stepper *stepper_of(const kw_solver *solver, const kw_problem *problem) {
    kw_stepper *stepper;
    OK(kw_stepper_new(solver, problem, 0, &stepper));
    return stepper;
}

static inline void advance(kw_stepper *stepper, kw_solver *solver, int steps, double step) {
    while (steps--) OK(kw_stepper_advance(stepper, solver, step));
}

static inline kw_field *state_of(const kw_stepper *stepper) {
    kw_field *field;
    OK(kw_stepper_field(stepper, &field));
    return field;
}

/* A callback that is another field's value. */
static inline int values_of(void *field, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)batch;
    return kw_field_evaluate(field, KW_QUANTITY_VALUE, count, points, values);
}

enum { SHAPE_COUNT = 7 };

/* The unit cube with each shape of cell, distorted, with hanging nodes and with degrees from `least` to one more. Boxes
 * come with total degrees, and with both kinds of polynomials mixed. The sides have the tags of `kw_mesh_box`. */
static inline kw_space *awkward_space(int kind, int least, kw_mesh **mesh) {
    size_t d = kind == 0 ? 1 : kind < 4 ? 2 : 3;
    int cut = kind == 1 || kind == 4 ? KW_CUT_RISING : KW_CUT_NONE;
    *mesh = shaken(cube(d, 0, 1, d == 3 && cut ? 1 : 2, cut), 0.1);
    struct layout m = layout_of(*mesh);
    for (size_t cell = 0; cell < m.cell_count; cell++)
        for (int tag = 0; tag < 2 * (int)d; tag++) {
            int side[4], width = 0;
            for (const int *corner = m.cells + m.width * cell; corner < m.cells + m.width * (cell + 1); corner++)
                if (m.vertices[d * (size_t)*corner + (size_t)tag / 2] == tag % 2) side[width++] = *corner;
            if (width >= (int)d) OK(kw_mesh_set_tags(*mesh, (size_t)width, 1, side, &tag));
        }
    free_layout(m);
    *mesh = partly_refined(*mesh, d == 3 ? 100 : 3);
    size_t count = kw_mesh_cell_count(*mesh);
    int *degrees = integers(count), *polynomials = integers(count);
    kw_space *space;
    for (size_t cell = 0; cell < count; cell++) {
        degrees[cell] = least + (cell % 5 == 1);
        polynomials[cell] = (kind == 3 || kind == 6) && cell % 4 != 2 ? KW_POLYNOMIALS_TENSOR : KW_POLYNOMIALS_TOTAL;
    }
    OK(kw_space_discontinuous(*mesh, count, degrees, polynomials, &space));
    free(degrees), free(polynomials);
    return space;
}

/* What leaves each cell, for one component of the fluxes. */
static inline double *net_outflows(kw_solver *solver, const kw_problem *problem, const kw_field *field,
                                   const kw_mesh *mesh, size_t component) {
    struct layout m = layout_of(mesh);
    double *fluxes = reals(3 * m.face_count), *net = reals(m.cell_count);
    OK(kw_solver_face_fluxes(solver, problem, field, fluxes, 3 * m.face_count, NULL));
    for (size_t face = 0; face < m.face_count; face++) {
        net[m.pairs[2 * face]] += fluxes[component * m.face_count + face];
        if (m.pairs[2 * face + 1] >= 0) net[m.pairs[2 * face + 1]] -= fluxes[component * m.face_count + face];
    }
    free(fluxes), free_layout(m);
    return net;
}

struct one_cell {
    const kw_mesh *mesh;
    int cell;
};

/* 1 in one cell, and 0 elsewhere. */
POINTWISE(in_cell, const struct one_cell *one = context; int found; OK(kw_mesh_locate(one->mesh, 1, x, &found));
          v[0] = found == one->cell)

/* The integral of a scalar field over one cell. */
static inline double cell_integral(const kw_field *field, const kw_mesh *mesh, size_t cell) {
    double result;
    OK(kw_field_integrate(field, KW_QUANTITY_VALUE, 4, in_cell, &(struct one_cell){mesh, (int)cell}, &result));
    return result;
}

#endif
