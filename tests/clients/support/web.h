/* What the clients of the weighted splines share. A helper frees the shapes, options and spaces that it is given. */
#ifndef WEB_H
#define WEB_H

#include "meshes.h"

static inline kw_shape *disc(double x, double y, double radius, int tag) {
    kw_shape *shape;
    OK(kw_shape_disc(x, y, radius, tag, &shape));
    return shape;
}

static inline kw_shape *half_plane(double x0, double y0, double x1, double y1, int tag) {
    kw_shape *shape;
    OK(kw_shape_half_plane(x0, y0, x1, y1, tag, &shape));
    return shape;
}

static inline kw_shape *rectangle(double x0, double y0, double x1, double y1) {
    kw_shape *shape;
    OK(kw_shape_rectangle(x0, y0, x1, y1, NULL, &shape));
    return shape;
}

static inline kw_shape *polygon(size_t count, const double *vertices) {
    kw_shape *shape;
    OK(kw_shape_polygon(count, vertices, NULL, &shape));
    return shape;
}

static inline kw_shape *constant(double value) {
    kw_shape *shape;
    OK(kw_shape_constant(value, &shape));
    return shape;
}

static inline kw_shape *combined(kw_shape *f, int operation, kw_shape *g) {
    OK(kw_shape_combine(f, operation, g));
    kw_shape_free(g);
    return f;
}

static inline kw_shape *squared(kw_shape *f) {
    OK(kw_shape_combine(f, KW_SHAPE_PRODUCT, f));
    return f;
}

/* An exact circle of four rational quadratics. */
static inline kw_shape *bezier_circle(double width, int power, int tag) {
    const double w = sqrt(0.5), controls[] = {1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1};
    kw_shape *shape;
    OK(kw_shape_bezier(2, 8, controls, (double[]){1, w, 1, w, 1, w, 1, w}, width, power, tag, &shape));
    return shape;
}

/* Verschaeve's polygons. Their edges have the tags 0 to 4, and their holes the tag 5. */
enum { HOLES = 5 };
static const double CONVEX[] = {2, -4, 5, 3, 3, 8, -3.5, 6, -5, -8}, NOTCHED[] = {0.5, 0, 5, 3, 3, 8, -3.5, 6, -5, -8};

static inline kw_shape *pierced(const double *vertices) {
    kw_shape *shape = combined(polygon(5, vertices), KW_SHAPE_DIFFERENCE, disc(-1.7, 0.7, 0.91, HOLES));
    return combined(shape, KW_SHAPE_DIFFERENCE, disc(1.3, 4.05, 1.1, HOLES));
}

/* `weight` and `box` may be null. */
static inline kw_web_options *options_of(kw_shape *weight, const double *box, int is_extended) {
    kw_web_options *options;
    OK(kw_web_options_new(&options));
    OK(kw_web_options_set_weight(options, weight));
    OK(kw_web_options_set_extension(options, is_extended));
    if (box) OK(kw_web_options_set_box(options, box[0], box[1], box[2], box[3]));
    kw_shape_free(weight);
    return options;
}

static inline int try_web(kw_shape *domain, int degree, double width, kw_web_options *options, kw_space **space) {
    int code = kw_space_web(domain, degree, width, options, space);
    kw_shape_free(domain), kw_web_options_free(options);
    return code;
}

static inline kw_space *web(kw_shape *domain, int degree, double width, kw_web_options *options) {
    kw_space *space;
    OK(try_web(domain, degree, width, options, &space));
    return space;
}

static inline double counted(const kw_space *space, int what) {
    size_t count;
    OK(kw_space_web_count(space, what, &count));
    return (double)count;
}

static inline void set_number(kw_problem *problem, int term, double value) { OK(kw_problem_set_constant(problem, term, 1, &value)); }

static inline void hold(kw_problem *problem, int tag, int condition) {
    OK(kw_problem_set_boundary_constant(problem, tag, condition, 0, NULL));
}

static inline kw_problem *stated(int equation) {
    kw_problem *problem;
    OK(kw_problem_new(equation, &problem));
    return problem;
}

static inline void lowest(kw_solver *solver, const kw_problem *problem, size_t count, double *values) {
    kw_modes *modes;
    OK(kw_modes_lowest(solver, problem, count, &modes));
    OK(kw_modes_values(modes, values, count));
    kw_modes_free(modes);
}

/* The field that is its context, as a callback. */
static inline int sample_field(void *field, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)batch;
    return kw_field_evaluate(field, KW_QUANTITY_VALUE, count, points, values);
}

/* The L2 error of a solution. */
static inline double error_of(kw_solver *solver, const kw_problem *problem, kw_coefficient exact) {
    kw_field *u = solved(solver, problem);
    double error = distance(u, KW_QUANTITY_VALUE, exact, NULL);
    kw_field_free(u);
    return error;
}

static inline double error_on(kw_space *space, const kw_problem *problem, kw_coefficient exact) {
    kw_solver *solver = solver_of(space);
    double error = error_of(solver, problem, exact);
    kw_solver_free(solver);
    return error;
}

#endif
