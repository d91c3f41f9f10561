/* Fits and solutions of every family give an error code, and do not abort, wherever memory runs out. With arguments, only
 * the jobs of those names run. Nothing is freed, since the process ends with its jobs. */
#define _DEFAULT_SOURCE
#include "memory_cap.h"

#include <math.h>

#define INTS(...) ((int[]){__VA_ARGS__})
#define SIZES(...) ((size_t[]){__VA_ARGS__})
#define REALS(...) ((double[]){__VA_ARGS__})
/* Each call meets the cap by itself. */
#define CALL(call) (held = most_held = 0, call)
#define TRY(call)                      \
    do {                               \
        int status = CALL(call);       \
        if (status > 0) return status; \
    } while (0)

/* M points, which also make a grid of SIDE by SIDE; the N knots of a cubic; and room for any result. */
enum { SIDE = 100, M = SIDE * SIDE, N = 5008, ROOM = 1 << 22 };
static double x[M], y[2 * M], noisy[M], ones[M], scattered[2 * M], lines[2 * SIDE], knots[N];
static double a[ROOM], b[ROOM], c[ROOM], work[ROOM], more_work[ROOM], value;
static int integers[ROOM];
static size_t count;
static const double origin[] = {0, 0, 0}, tent[] = {-1e-3, -1e-3, 0, 1e-3, 1e-3}, peak[] = {0, 1e3, 0};

#include "starved_elements.h"
#include "starved_fits.h"

#define JOB(name) {#name, name}
static const struct {
    const char *name;
    int (*run)(void);
} jobs[] = {
    JOB(fitpack_curves), JOB(fitpack_grids), JOB(fitpack_points), JOB(splpak),     JOB(curve_objects), JOB(grid_objects),
    JOB(point_objects),  JOB(least_squares), JOB(other_fits),     JOB(deconvolve), JOB(algebra),       JOB(multi_degree),
    JOB(tensor),         JOB(tensor_direct), JOB(edge_elements),  JOB(weighted),   JOB(plates),        JOB(fractional),
    JOB(basin),          JOB(meshes),        JOB(triangles),      JOB(argyris),    JOB(discontinuous), JOB(transport),
    JOB(fluids),         JOB(porous),        JOB(patches),        JOB(whole_batches),
};

static int is_wanted(const char *name, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0) return 1;
    return argc == 1;
}

int main(int argc, char **argv) {
    for (int i = 0; i < M; i++) {
        x[i] = i / (M - 1.0), ones[i] = 1, scattered[i] = fmod(0.7548776662 * i, 1), scattered[M + i] = fmod(0.5698402910 * i, 1);
        y[i] = y[M + i] = sin(6 * scattered[i]) * scattered[M + i], noisy[i] = sin(9 * x[i]) + 0.1 * sin(1.0 * i * i);
    }
    for (int i = 0; i < 2 * SIDE; i++) lines[i] = (i % SIDE + 0.5) / SIDE;
    for (int i = 0; i < N; i++) knots[i] = fmin(fmax((i - 3.0) / (N - 7), 0), 1);
    prepare_for_caps();

    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        if (is_wanted(jobs[i].name, argc, argv)) starve(jobs[i].name, jobs[i].run);
    if (is_wanted("threads", argc, argv)) starve_threads("threads in a fit", large_grid), starve_threads("threads in a solver", poisson_on_a_box);
    return failures != 0;
}
