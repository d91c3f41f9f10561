/* Fits that are large enough to be shared give the same bits on two threads as on one. */
#include "expect.h"

#include <dirent.h>
#include <string.h>

enum { SIDE = 160, M = SIDE * SIDE, NEST = 14, N = (NEST - 4) * (NEST - 4) };

static double *axis, *x, *y, *z;

static struct surface interpolate_grid(void) {
    int nest = SIDE + 4, lwrk = kw_regrid_lwrk(SIDE, SIDE, 3, 3, nest, nest), kwrk = kw_regrid_kwrk(SIDE, SIDE, nest, nest);
    struct surface fit = new_surface(nest, nest, 3, 3, 1);
    CALL(regrid, 0, SIDE, axis, SIDE, axis, z, 0, 1, 0, 1, 3, 3, 0, nest, nest, &fit.nx, fit.tx, &fit.ny, fit.ty, fit.c,
         &fit.fp, reals(lwrk), lwrk, integers(kwrk), kwrk);
    EXPECT(ier == -1 && near(value_at(&fit, axis[1], axis[2]), z[SIDE + 2], 1e-12));
    return fit;
}

static struct surface fit_points(void) {
    int m = M / 4, lwrk1 = kw_surfit_lwrk1(m, 3, 3, NEST, NEST), kwrk = kw_surfit_kwrk(m, 3, 3, NEST, NEST);
    struct surface fit = new_surface(NEST, NEST, 3, 3, 1);
    fit.nx = fit.ny = NEST;
    for (int i = 4; i < NEST - 4; i++) fit.tx[i] = fit.ty[i] = (i - 3.0) / (NEST - 7);
    CALL(surfit, -1, m, x, y, z, spaced(m, 1, 0), 0, 1, 0, 1, 3, 3, 0, NEST, NEST, NEST, 1e-12, &fit.nx, fit.tx,
         &fit.ny, fit.ty, fit.c, &fit.fp, reals(lwrk1), lwrk1, reals(1), 1, integers(kwrk), kwrk);
    EXPECT(ier == 0);
    return fit;
}

static int running_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    EXPECT(tasks != NULL);
    for (struct dirent *task; (task = readdir(tasks));) count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

int main(void) {
    axis = spaced(SIDE, 0, 1.0 / SIDE), x = scattered(M, 0, 1), y = scattered(M, 0, 1), z = scattered(M, 0, 1);
    EXPECT(kw_set_threads(1) == 0);
    struct surface grid = interpolate_grid(), points = fit_points();
    EXPECT(running_threads() == 1);

    EXPECT(kw_set_threads(2) == 0 && kw_set_threads(0) == 1 && kw_get_threads() == 2);
    EXPECT(memcmp(grid.c, interpolate_grid().c, M * sizeof(double)) == 0);
    EXPECT(memcmp(points.c, fit_points().c, N * sizeof(double)) == 0);
    EXPECT(running_threads() == 2);
    free_arrays();
    return 0;
}
