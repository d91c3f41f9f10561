/* Evaluating a field on a mesh or on patches allocates nothing. The count needs glibc, and valgrind takes it over. */
#include "discontinuous.h"

static volatile size_t allocations;

#ifdef __GLIBC__
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocations++, __libc_calloc(count, size); }
void *realloc(void *block, size_t size) { return allocations++, __libc_realloc(block, size); }
#endif

POINTWISE(plane, v[0] = 1 + x[0] - 2 * x[dimension - 1])
POINTWISE(identity, for (size_t a = 0; a < dimension; a++) v[a] = x[a], v[dimension + a * (dimension + 1)] = 1)

static void evaluates(kw_space *space) {
    size_t d = kw_space_dimension(space);
    double points[30], values[10], slopes[30];
    int inside[10];
    kw_field *original, *field;
    for (size_t i = 0; i < COUNT(points); i++) points[i] = uniform();
    OK(kw_field_approximate(space, 1, plane, NULL, &original)), OK(kw_field_clone(original, &field));
    kw_field_free(original), kw_space_free(space);
    size_t before = allocations;
    OK(kw_field_contains(field, 10, points, inside));
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 10, points, values));
    OK(kw_field_evaluate(field, KW_QUANTITY_GRADIENT, 10, points, slopes));
    EXPECT(allocations == before);
    for (size_t i = 0; i < 10; i++) {
        EXPECT(inside[i]), NEAR(values[i], 1 + points[d * i] - 2 * points[d * i + d - 1], 1e-10);
        NEAR(slopes[d * i], d == 1 ? -1 : 1, 1e-9);
    }
    kw_field_free(field);
}

static kw_space *unit_patch(size_t d, int is_spline) {
    kw_patches *patches, *copy;
    kw_spline *map;
    kw_space *space;
    double net[32];
    for (size_t corner = 0; corner < 1u << d; corner++)
        for (size_t a = 0; a <= d; a++) net[corner * (d + 1) + a] = a == d ? 2 : 2.0 * (corner >> a & 1);
    OK(kw_spline_new(d, (int[]){1, 1, 1}, (size_t[]){4, 4, 4}, (double[]){0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1}, NULL,
                     d + 1, (d + 1) << d, net, KW_LAYOUT_FORTRAN, &map));
    OK(kw_patches_new(d, &patches));
    OK(is_spline ? kw_patches_add_spline(patches, map) : kw_patches_add_map(patches, identity, NULL));
    OK(kw_patches_add_grid(patches, 1, (size_t[]){2, 1, 1}, (size_t[]){1, 2, 1}));
    OK(kw_patches_clone(patches, &copy)), kw_patches_free(patches);
    OK(kw_space_patches(copy, &space));
    kw_patches_free(copy), kw_spline_free(map);
    return space;
}

int main(int argc, char **argv) {
    kw_mesh *original = cube(2, -1, 2, 9, KW_CUT_RISING), *mesh;
    kw_space *space;
    OK(kw_mesh_clone(original, &mesh)), kw_mesh_free(original);
    OK(kw_space_triangles(mesh, 2, &space)), evaluates(space);
    OK(kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space)), evaluates(space);
    kw_mesh_free(mesh);
    for (int kind = 0; kind < SHAPE_COUNT; kind++) evaluates(awkward_space(kind, 1, &mesh)), kw_mesh_free(mesh);
    for (size_t d = 2; d <= 3; d++) evaluates(unit_patch(d, 0)), evaluates(unit_patch(d, 1));
#ifdef __GLIBC__
    EXPECT(allocations > 1000 || is_small_run(argc, argv));
#else
    (void)argc, (void)argv;
#endif
    return 0;
}
