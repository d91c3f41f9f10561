/* What the clients that use meshes share. */
#ifndef MESHES_H
#define MESHES_H

#include "elements.h"

static inline kw_mesh *refined(kw_mesh *coarse, int levels) {
    kw_mesh *fine;
    OK(kw_mesh_refine(coarse, levels, &fine));
    kw_mesh_free(coarse);
    return fine;
}

static inline kw_mesh *cube(size_t dimension, double low, double high, size_t n, int cut) {
    kw_mesh *mesh;
    OK(kw_mesh_box(dimension, (size_t[]){n, n, n}, (double[]){low, low, low}, (double[]){high, high, high}, cut,
                   &mesh));
    return mesh;
}

static inline kw_mesh *ellipse(double a, double b, int levels) {
    kw_mesh *mesh;
    OK(kw_mesh_ellipse(0, 0, a, b, &mesh));
    return refined(mesh, levels);
}

/* |y| < 2 and |x| < 6 - y^2. */
static inline kw_mesh *lens(int levels) {
    kw_mesh *mesh;
    OK(kw_mesh_polygon(6, (double[]){6, 0, 2, 2, -2, 2, -6, 0, -2, -2, 2, -2}, &mesh));
    OK(kw_mesh_set_arcs(mesh, 4, (int[]){0, 1, 2, 3, 3, 4, 5, 0}, (double[]){6, 1, -6, 1, -6, -1, 6, -1},
                        (double[]){1, 1, 1, 1}));
    return refined(mesh, levels);
}

static inline double *reals(size_t count) { return calloc(count + 1, sizeof(double)); }

static inline int *integers(size_t count) { return calloc(count + 1, sizeof(int)); }

/* A mesh's arrays. */
struct layout {
    size_t dimension, width, vertex_count, cell_count, face_count;
    double *vertices, *centres, *areas;
    int *cells, *pairs, *tags;
};

static inline struct layout layout_of(const kw_mesh *mesh) {
    size_t d = kw_mesh_dimension(mesh), width = kw_mesh_width(mesh), vertices = kw_mesh_vertex_count(mesh),
           cells = kw_mesh_cell_count(mesh), faces = kw_mesh_face_count(mesh);
    struct layout m = {d,
                       width,
                       vertices,
                       cells,
                       faces,
                       reals(d * vertices),
                       reals(d * faces),
                       reals(d * faces),
                       integers(width * cells),
                       integers(2 * faces),
                       integers(faces)};
    OK(kw_mesh_vertices(mesh, m.vertices, kw_mesh_vertex_count(mesh)));
    OK(kw_mesh_cells(mesh, m.cells, kw_mesh_cell_count(mesh)));
    OK(kw_mesh_faces(mesh, m.pairs, m.tags, m.centres, m.areas, kw_mesh_face_count(mesh)));
    return m;
}

static inline void free_layout(struct layout m) {
    free(m.vertices), free(m.centres), free(m.areas), free(m.cells), free(m.pairs), free(m.tags);
}

/* The unit cube's mesh with its inner vertices moved at random, and its tags kept. */
static inline kw_mesh *shaken(kw_mesh *regular, double by) {
    struct layout m = layout_of(regular);
    kw_mesh *mesh;
    for (size_t i = 0; i < m.dimension * m.vertex_count; i++)
        if (m.vertices[i] > 0 && m.vertices[i] < 1) m.vertices[i] += by * (2 * uniform() - 1);
    OK(kw_mesh_new(m.dimension, m.vertex_count, m.vertices, m.width, m.cell_count, m.cells, 0, &mesh));
    kw_mesh_free(regular), free_layout(m);
    return mesh;
}

/* Refines every `stride`th cell, which leaves hanging nodes. */
static inline kw_mesh *partly_refined(kw_mesh *coarse, size_t stride) {
    size_t count = kw_mesh_cell_count(coarse);
    int *marks = integers(count);
    kw_mesh *mesh;
    for (size_t i = 0; i < count; i += stride) marks[i] = KW_MARK_REFINE;
    OK(kw_mesh_adapt(coarse, count, marks, &mesh));
    kw_mesh_free(coarse), free(marks);
    return mesh;
}

static inline kw_field *random_field(const kw_space *space, size_t nonzero) {
    size_t count = kw_space_coefficient_count(space);
    double *coefficients = reals(count);
    kw_field *field;
    for (size_t i = 0; i < nonzero && i < count; i++) coefficients[i] = 2 * uniform() - 1;
    OK(kw_field_new(space, count, coefficients, &field));
    free(coefficients);
    return field;
}

static inline kw_solver *solver_of(kw_space *space) {
    kw_solver *solver;
    OK(kw_solver_new(space, &solver));
    kw_space_free(space);
    return solver;
}

/* A scalar problem with this source and these Dirichlet data, of which either may be null. */
static inline kw_problem *posed(int equation, kw_coefficient source, kw_coefficient data, void *context) {
    kw_problem *problem;
    OK(kw_problem_new(equation, &problem));
    OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, source, context));
    OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, data, context));
    return problem;
}

static inline kw_field *solved(kw_solver *solver, const kw_problem *problem) {
    kw_field *field;
    OK(kw_solver_solve(solver, problem, &field));
    return field;
}

static inline double value_at(const kw_field *field, double x, double y) {
    double value;
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){x, y}, &value));
    return value;
}

/* The jet of a spline's polynomial on one triangle, at any point. */
static inline void piece_at(const kw_field *field, const struct layout *m, int cell, const double *point,
                            double jet[6]) {
    double coefficients[496], corners[6];
    size_t count;
    for (int i = 0; i < 6; i++) corners[i] = m->vertices[2 * m->cells[3 * cell + i / 2] + i % 2];
    OK(kw_field_bezier(field, cell, coefficients, COUNT(coefficients), &count));
    OK(kw_bezier_triangle_evaluate((int)sqrt(2.0 * (double)count) - 1, coefficients, corners, 1, point, jet));
}

/* The largest jump of the first `entries` of a spline's jet across an edge, and its largest value on the boundary. */
static inline void measure_jumps(const kw_field *field, const kw_mesh *mesh, int entries, double *jump, double *trace) {
    struct layout m = layout_of(mesh);
    double *controls = reals(2 * m.cell_count), *weights = reals(m.cell_count);
    OK(kw_mesh_arcs(mesh, controls, weights, NULL, kw_mesh_cell_count(mesh)));
    *jump = *trace = 0;
    for (size_t face = 0; face < m.face_count; face++)
        for (double t = 0; t <= 1; t += 0.125) {
            int cell = m.pairs[2 * face], other = m.pairs[2 * face + 1];
            double *centre = m.centres + 2 * face, *normal = m.areas + 2 * face, own[6], theirs[6];
            double point[2] = {centre[0] - (t - 0.5) * normal[1], centre[1] + (t - 0.5) * normal[0]};
            double a = (1 - t) * (1 - t), b = 2 * weights[cell] * t * (1 - t), c = t * t;
            for (int i = 0; i < 2 && other < 0 && weights[cell] > 0; i++)
                point[i] = (a * m.vertices[2 * m.cells[3 * cell] + i] + b * controls[2 * cell + i] +
                            c * m.vertices[2 * m.cells[3 * cell + 1] + i]) /
                           (a + b + c);
            piece_at(field, &m, cell, point, own);
            piece_at(field, &m, other < 0 ? cell : other, point, theirs);
            for (int i = 0; i < entries; i++) *jump = fmax(*jump, fabs(own[i] - theirs[i]));
            if (other < 0) *trace = fmax(*trace, fabs(own[0]));
        }
    free(controls), free(weights), free_layout(m);
}

#endif
