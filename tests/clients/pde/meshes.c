/* Meshes: faces, hanging nodes, refinement, point location, arcs, and what is refused. */
#include "meshes.h"

/* The faces of each cell close up, those on the boundary are the unit cube's, and points are found in their cells. */
static void check_cube(const kw_mesh *mesh, int has_tags) {
    struct layout m = layout_of(mesh);
    size_t d = m.dimension;
    double *closure = reals(d * m.cell_count), surface[6] = {0};
    for (size_t face = 0; face < m.face_count; face++) {
        const int *pair = m.pairs + 2 * face;
        double inside[3];
        int found;
        for (size_t axis = 0; axis < d; axis++) {
            double area = m.areas[d * face + axis];
            closure[d * (size_t)pair[0] + axis] += area;
            if (pair[1] >= 0) closure[d * (size_t)pair[1] + axis] -= area;
            if (pair[1] < 0 && fabs(area) > 1e-9) {
                surface[2 * axis + (area > 0)] += fabs(area);
                NEAR(m.centres[d * face + axis], area > 0, 1e-14);
                EXPECT(!has_tags || m.tags[face] == (int)(2 * axis) + (area > 0));
            }
            inside[axis] = m.centres[d * face + axis] - 1e-4 * area;
        }
        OK(kw_mesh_locate(mesh, 1, inside, &found));
        EXPECT(found == pair[0]);
    }
    for (size_t i = 0; i < d * m.cell_count; i++) NEAR(closure[i], 0, 1e-13);
    for (size_t side = 0; side < 2 * d; side++) NEAR(surface[side], 1, 1e-13);
    free(closure), free_layout(m);
}

static void every_shape(void) {
    for (size_t d = 1; d <= 3; d++)
        for (int cut = KW_CUT_NONE; cut <= KW_CUT_FALLING; cut++)
            for (int is_shaken = 0; is_shaken < 2; is_shaken++) {
                kw_mesh *mesh = cube(d, 0, 1, 2, cut), *joined;
                size_t count = kw_mesh_cell_count(mesh);
                if (is_shaken) mesh = shaken(mesh, 0.1);
                for (size_t round = 0; round < 2; round++)
                    check_cube(mesh = partly_refined(mesh, 3 + 17 * round), !is_shaken);
                for (int round = 0; round < 2; round++) {
                    int *marks = integers(kw_mesh_cell_count(mesh));
                    for (size_t i = 0; i < kw_mesh_cell_count(mesh); i++) marks[i] = KW_MARK_COARSEN;
                    OK(kw_mesh_adapt(mesh, kw_mesh_cell_count(mesh), marks, &joined));
                    kw_mesh_free(mesh), free(marks);
                    check_cube(mesh = joined, !is_shaken);
                }
                EXPECT(kw_mesh_cell_count(mesh) == count);
                check_cube(mesh = refined(mesh, 1), !is_shaken);
                EXPECT(kw_mesh_cell_count(mesh) == count << d);
                kw_mesh_free(mesh);
            }
}

/* Sides that overlap only in part, and cells of two shapes. */
static void bricks(void) {
    double plane[] = {0, 0, .3, 0, 1, 0, 0, .5, .3, .5, .6, .5, 1, .5, 0, 1, .6, 1, 1, 1}, solid[3 * 32];
    int cells[] = {1, 2, 5, 4, 2, 5, 7, 3, 4, 6, 9, 8, 6, 7, 10, 0, 6, 9, 10, 0}, corners[32], found[2];
    kw_mesh *mesh;
    OK(kw_mesh_new(2, 10, plane, 4, 5, cells, 1, &mesh));
    OK(kw_mesh_locate(mesh, 2, (double[]){0.5, 0.2, 2, 0}, found));
    EXPECT(found[0] == 2 && found[1] == 0);
    OK(kw_mesh_set_base(mesh, 0));
    check_cube(mesh, 0);
    kw_mesh_free(mesh);

    /* One brick is left out, so that part of a side is on the boundary. */
    OK(kw_mesh_new(2, 10, plane, 4, 2, cells + 4, 1, &mesh));
    EXPECT(kw_mesh_face_count(mesh) == 9);
    kw_mesh_free(mesh);

    /* Two planks across two others. */
    const double boxes[4][6] = {{0, .4, 0, 1, 0, .5}, {.4, 1, 0, 1, 0, .5}, {0, 1, 0, .7, .5, 1}, {0, 1, .7, 1, .5, 1}};
    for (int i = 0; i < 32; i++) {
        const double *box = boxes[i / 8];
        solid[3 * i] = box[(i + 1) / 2 % 2], solid[3 * i + 1] = box[2 + i / 2 % 2],
                  solid[3 * i + 2] = box[4 + i / 4 % 2];
        corners[i] = i;
    }
    OK(kw_mesh_new(3, 32, solid, 8, 4, corners, 0, &mesh));
    EXPECT(kw_mesh_face_count(mesh) == 16 + 2 + 4);
    check_cube(mesh, 0);
    kw_mesh_free(mesh);
}

/* The implicit form of each arc vanishes on its rational form. */
static void check_arcs(kw_mesh *mesh, size_t expected) {
    struct layout m = layout_of(mesh);
    double *controls = reals(2 * m.cell_count), *weights = reals(m.cell_count), *omega = reals(3 * m.cell_count);
    OK(kw_mesh_arcs(mesh, controls, weights, omega, kw_mesh_cell_count(mesh)));
    for (size_t cell = 0; cell < m.cell_count; cell++) {
        double corners[6], point[2], jet[6], *w = omega + 3 * cell, q[] = {0, w[0], w[1], 0, w[2], 1};
        for (size_t i = 0; i < 6; i++) corners[i] = m.vertices[2 * m.cells[3 * cell + i / 2] + i % 2];
        expected -= weights[cell] > 0;
        for (double t = 0; t <= 1 && weights[cell] > 0; t += 0.125) {
            double a = (1 - t) * (1 - t), b = 2 * weights[cell] * t * (1 - t), c = t * t;
            int found;
            for (size_t i = 0; i < 2; i++)
                point[i] = (a * corners[i] + b * controls[2 * cell + i] + c * corners[2 + i]) / (a + b + c);
            OK(kw_bezier_triangle_evaluate(2, q, corners, 1, point, jet));
            NEAR(jet[0], 0, 1e-12);
            for (int outwards = 0; outwards < 2 && t > 0 && t < 1; outwards++) {
                double step = outwards ? 1e-6 : -1e-6;
                OK(kw_mesh_locate(
                    mesh, 1,
                    (double[]){point[0] + step * (point[0] - corners[4]), point[1] + step * (point[1] - corners[5])},
                    &found));
                EXPECT(found == (outwards ? -1 : (int)cell));
            }
        }
    }
    EXPECT(expected == 0);
    kw_mesh_free(mesh), free(controls), free(weights), free(omega), free_layout(m);
}

static kw_mesh *square_fan(void) {
    kw_mesh *mesh;
    OK(kw_mesh_polygon(4, (double[]){1, -1, 1, 1, -1, 1, -1, -1}, &mesh));
    return mesh;
}

static void arcs(void) {
    kw_mesh *mesh = ellipse(1, 1, 0);
    double omega[12];
    OK(kw_mesh_arcs(mesh, NULL, NULL, omega, kw_mesh_cell_count(mesh)));
    for (int i = 0; i < 12; i++) NEAR(omega[i], 1, 1e-14);
    kw_mesh_free(mesh);
    for (int level = 0; level < 4; level++) {
        check_arcs(ellipse(1, 0.4, level), 4u << level);
        check_arcs(lens(level), 4u << level);
        /* A hyperbola that bends inwards, and an arc that is straight. */
        mesh = square_fan();
        OK(kw_mesh_set_arcs(mesh, 2, (int[]){1, 0, 2, 3}, (double[]){0.7, 0.05, -1, 0.3}, (double[]){1.2, 2}));
        check_arcs(refined(mesh, level), 1u << level);
    }
}

static void bad_meshes(void) {
    double points[] = {0, 0, 1, 0, 0, 1, 1, 1, 2, 0, .5, .5, .2, .2, -.1, .6, .6, -.1, 3, 3};
    kw_mesh *mesh = NULL;
    kw_space *space = NULL;
#define TRIANGLES(base, ...) \
    kw_mesh_new(2, 10, points, 3, COUNT(((int[]){__VA_ARGS__})) / 3, (int[]){__VA_ARGS__}, base, &mesh)
    REFUSED(TRIANGLES(0, 0, 1, 2, 0, 1, 4), KW_ERROR_MESH, "triangle 1 is degenerate");
    REFUSED(TRIANGLES(1, 1, 2, 3, 2, 2, 4), KW_ERROR_MESH, "triangle 2 is degenerate");
    REFUSED(TRIANGLES(0, 0, 1, 2, 1, 2, 10), KW_ERROR_MESH, "triangle 1 names vertex 10");
    REFUSED(TRIANGLES(1, 0, 1, 2), KW_ERROR_MESH, "triangle 1 names vertex 0");
    REFUSED(TRIANGLES(0, 0, 1, 2, 1, 2, 6), KW_ERROR_MESH, "triangle 1 overlaps triangle 0");
    REFUSED(TRIANGLES(0, 0, 1, 2, 2, 1, 0), KW_ERROR_MESH, "triangle 1 overlaps triangle 0");
    REFUSED(TRIANGLES(0, 0, 1, 2, 7, 8, 9), KW_ERROR_MESH, "triangle 1 overlaps triangle 0");
    REFUSED(TRIANGLES(0, 0, 1, 2, 1, 2, 3, 1, 2, 9), KW_ERROR_MESH, "triangle 2 shares a side with two");
    REFUSED(TRIANGLES(2, 0, 1, 2), KW_ERROR_ARGUMENT, "base");
    REFUSED(kw_mesh_new(2, 10, points, 4, 1, (int[]){0, 1, 6, 2}, 0, &mesh), KW_ERROR_MESH,
            "quadrilateral 0 is degenerate or not convex");
    REFUSED(kw_mesh_new(2, 10, points, 5, 1, (int[]){0, 1, 6, 2, 3}, 0, &mesh), KW_ERROR_ARGUMENT, "5 corners");
    REFUSED(kw_mesh_new(1, 3, (double[]){0, 2, 1}, 2, 2, (int[]){0, 1, 1, 2}, 0, &mesh), KW_ERROR_MESH,
            "interval 1 overlaps");
    REFUSED(kw_mesh_new(1, 2, (double[]){0, NAN}, 2, 1, (int[]){0, 1}, 0, &mesh), KW_ERROR_NOT_FINITE,
            "coordinates[1]");
    REFUSED(kw_mesh_new(2, 10, points, 3, 0, (int[]){0}, 0, &mesh), KW_ERROR_ARGUMENT, "needs a cell");
    REFUSED(kw_mesh_new(2, 10, NULL, 3, 1, (int[]){0, 1, 2}, 0, &mesh), KW_ERROR_ARGUMENT, "null");
    REFUSED(kw_mesh_polygon(4, (double[]){0, 0, 1, 0, .2, .2, 0, 1}, &mesh), KW_ERROR_MESH, "not convex at corner 2");
    REFUSED(kw_mesh_ellipse(0, 0, 1, 0, &mesh), KW_ERROR_ARGUMENT, "radii");
    REFUSED(kw_mesh_box(2, (size_t[]){1u << 30, 1u << 30}, points, points + 6, KW_CUT_NONE, &mesh), KW_ERROR_MEMORY,
            "memory");
    EXPECT(mesh == NULL);

    OK(TRIANGLES(0, 0, 1, 2, 1, 3, 5, 5, 3, 2));
    REFUSED(kw_space_triangles(mesh, 2, &space), KW_ERROR_MESH, "triangle 0 meets triangle 1 in no common edge");
    REFUSED(kw_space_argyris(mesh, KW_ARGYRIS_PLAIN, &space), KW_ERROR_MESH, "not conforming");
    REFUSED(kw_mesh_set_tags(mesh, 2, 1, (int[]){3, 5}, (int[]){1}), KW_ERROR_MESH, "not on the boundary");
    REFUSED(kw_mesh_refine(mesh, 40, &mesh), KW_ERROR_MEMORY, "memory");
    kw_mesh_free(mesh);
    OK(TRIANGLES(0, 0, 1, 2, 1, 4, 3));
    REFUSED(kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space), KW_ERROR_MESH, "pinched");
    kw_mesh_free(mesh);
    EXPECT(space == NULL);
}

static void bad_arcs(void) {
    kw_mesh *mesh = square_fan();
    kw_space *space;
#define ARC(from, to, x, y, weight) kw_mesh_set_arcs(mesh, 1, (int[]){from, to}, (double[]){x, y}, (double[]){weight})
    REFUSED(ARC(1, 2, 0, 1.5, 0), KW_ERROR_CONIC, "triangle 1");
    REFUSED(ARC(1, 2, 0, NAN, 1), KW_ERROR_NOT_FINITE, "controls[1]");
    REFUSED(ARC(1, 4, 0, 1.5, 1), KW_ERROR_MESH, "not on the boundary");
    REFUSED(ARC(1, 2, 3, 1.5, 1), KW_ERROR_MESH_CONDITION, "triangle 1 is not star-shaped");
    REFUSED(ARC(1, 2, 0, 1.5, 0.5), KW_ERROR_MESH_CONDITION, "triangle 1 is too coarse");
    OK(ARC(1, 2, 0, 1.5, 1));
    REFUSED(ARC(0, 1, 1.5, 0, 1), KW_ERROR_MESH_CONDITION, "triangle 0 and triangle 1 lie on different conics");
    REFUSED(ARC(1, 2, 0, 1.5, 1), KW_ERROR_MESH_CONDITION, "triangle 1 has two arcs");
    REFUSED(kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space), KW_ERROR_MESH_CONDITION, "triangle 1 has an arc");
    REFUSED(kw_mesh_adapt(mesh, 4, (int[]){1, 0, 0, 0}, &mesh), KW_ERROR_MESH, "not conforming");
    check_arcs(mesh, 1);
    mesh = cube(2, 0, 1, 1, KW_CUT_RISING);
    REFUSED(ARC(0, 1, 0.25, -0.5, 2), KW_ERROR_MESH_CONDITION,
            "triangle 0 has an interior edge that joins two boundary vertices");
    kw_mesh_free(mesh);
}

int main(void) {
    every_shape();
    bricks();
    arcs();
    bad_meshes();
    bad_arcs();
    return 0;
}
