/* Rectangular surfaces on input that the originals overrun, crash on or get wrong. */
#include "expect.h"

/* Fits on the unit square with unit weights. A restart gets nothing of the old workspace but wrk1[0]. */
static void scatter(int iopt, int m, const double *x, const double *y, const double *z, double s, int nxest, int nyest,
                    int lwrk2, struct surface *fit) {
    static double first;
    /* The original's check lets through one less than it documents, and then writes beyond that. */
    int lwrk1 = kw_surfit_lwrk1(m, fit->kx, fit->ky, nxest, nyest) - 1;
    int kwrk = kw_surfit_kwrk(m, fit->kx, fit->ky, nxest, nyest);
    double *wrk1 = reals(lwrk1);
    if (iopt == 1) wrk1[0] = first;
    CALL(surfit, iopt, m, x, y, z, spaced(m, 1, 0), 0, 1, 0, 1, fit->kx, fit->ky, s, nxest, nyest,
         nxest > nyest ? nxest : nyest, 1e-12, &fit->nx, fit->tx, &fit->ny, fit->ty, fit->c, &fit->fp, wrk1, lwrk1,
         reals(lwrk2), lwrk2, integers(kwrk), kwrk);
    if (iopt >= 0) first = wrk1[0];
}

static void unequal_degrees(void) {
    enum { M = 200, NXEST = 18, NYEST = 8 };
    double *x = scattered(M, 0, 1), *y = scattered(M, 0, 1), *z = scattered(M, -0.05, 0.05);
    for (int i = 0; i < M; i++) z[i] += sin(14 * x[i]) * cos(4 * y[i]);
    struct surface fit = new_surface(NXEST, NYEST, 4, 2, 1);
    fit.ty = reals(NXEST);
    const double targets[] = {20, 2, 0.3};
    for (int i = 0; i < 3; i++) {
        scatter(i > 0, M, x, y, z, targets[i], NXEST, NYEST, kw_surfit_lwrk2(4, 2, NXEST, NYEST), &fit);
        EXPECT(ier == 0 && near(fit.fp / targets[i], 1, 1e-3));
        EXPECT(near(scattered_residual(&fit, M, x, y, z), fit.fp, 1e-10));
    }
}

/* Points on a line determine few coefficients. */
static void deficient(void) {
    enum { M = 40, NEST = 12 };
    double *x = scattered(M, 0, 1), *y = spaced(M, 0.25, 0), *z = reals(M);
    for (int i = 0; i < M; i++) z[i] = sin(9 * x[i]);
    struct surface fit = new_surface(NEST, NEST, 3, 3, 1);
    scatter(0, M, x, y, z, 1, NEST, NEST, 1, &fit);
    EXPECT(ier == 16 * 16 + 16 + 16);
    scatter(1, M, x, y, z, 1, NEST, NEST, kw_surfit_lwrk2(3, 3, NEST, NEST), &fit);
    EXPECT(ier < -2 && near(scattered_residual(&fit, M, x, y, z), 1, 1e-3));

    fit.nx = fit.ny = 9, fit.tx[4] = fit.ty[4] = 0.5;
    scatter(-1, M, x, y, z, 0, NEST, NEST, 1, &fit);
    EXPECT(ier > 10);
    scatter(-1, M, x, y, z, 0, NEST, NEST, ier, &fit);
    EXPECT(ier == -5 && near(scattered_residual(&fit, M, x, y, z), fit.fp, 1e-10));
}

static void grid(int iopt, int mx, const double *x, int my, const double *y, const double *z, double s,
                 struct surface *fit) {
    int kx = fit->kx, ky = fit->ky, nxest = mx + kx + 1, nyest = my + ky + 1;
    int lwrk = kw_regrid_lwrk(mx, my, kx, ky, nxest, nyest), kwrk = kw_regrid_kwrk(mx, my, nxest, nyest);
    CALL(regrid, iopt, mx, x, my, y, z, x[0], x[mx - 1], y[0], y[my - 1], kx, ky, s, nxest, nyest, &fit->nx, fit->tx,
         &fit->ny, fit->ty, fit->c, &fit->fp, reals(lwrk), lwrk, integers(kwrk), kwrk);
}

/* Spikes leave residuals only in intervals that cannot be split. */
static void nothing_to_split(void) {
    enum { MX = 12, MY = 2 };
    double *x = spaced(MX, 0, 1), *y = spaced(MY, 0, 1), *z = reals(MX * MY);
    for (int i = 0; i < MX * MY; i++) z[i] = i / MY % 5 ? 0 : 10;
    struct surface fit = new_surface(MX + 2, MY + 2, 1, 1, 1);
    grid(0, MX, x, MY, y, z, 2, &fit);
    EXPECT(ier == 0 && near(grid_residual(&fit, MX, x, MY, y, z), 2, 1e-3));

    fit.nx = 4, fit.ny = 99;
    grid(-1, MX, x, MY, y, z, 0, &fit);
    EXPECT(ier == 10);
    z[5] = NAN;
    grid(0, MX, x, MY, y, z, 2, &fit);
    EXPECT(ier == 10);
}

/* A tube of three coordinates, with `nuest` as given. */
static void tube(int mu, int mv, int nuest, double s, double size) {
    int ipar[] = {0, 1}, nvest = mv + 6;
    int lwrk = kw_parsur_lwrk(0, 1, 3, mu, mv, nuest, nvest), kwrk = kw_parsur_kwrk(mu, mv, nuest, nvest);
    double *u = spaced(mu, 0, 1), *v = spaced(mv, 0, 1), *f = scattered(3 * mu * mv, 0, size);
    struct surface fit = new_surface(nuest, nvest, 3, 3, 3);
    CALL(parsur, 0, ipar, 3, mu, u, mv, v, f, s, nuest, nvest, &fit.nx, fit.tx, &fit.ny, fit.ty, fit.c, &fit.fp,
         reals(lwrk), lwrk, integers(kwrk), kwrk);
    EXPECT(ier == (s > 0 ? 0 : -1));
    double *on_grid = reals(3 * mu * mv), sum = 0;
    CALL(surev, 3, fit.tx, fit.nx, fit.ty, fit.ny, fit.c, u, mu, v, mv, on_grid, 3 * mu * mv, reals(4 * (mu + mv)),
         4 * (mu + mv), integers(mu + mv), mu + mv);
    for (int i = 0; i < 3 * mu * mv; i++) sum += i % mv == mv - 1 ? 0 : pow(f[i] - on_grid[i], 2);
    EXPECT(ier == 0 && fabs(sum - s) < 1e-3 * s + 1e-20);
}

static void sizes_that_wrap(void) {
    double *x = scattered(16, 0, 1), fp;
    int nx, ny;
    EXPECT(kw_surfit_lwrk1(16, 3, 3, 700, 700) == -1);
    CALL(surfit, 0, 16, x, x, x, x, 0, 1, 0, 1, 3, 3, 1, 700, 700, 700, 1e-12, &nx, reals(700), &ny, reals(700),
         reals(696 * 696), &fp, reals(1000), 1000, reals(1), 1, integers(500000), 500000);
    EXPECT(ier == 10);
}

/* Of any degree, Bezier coefficients i/k in x give s(x, y) = x. */
static void high_degree(int k) {
    int n = 2 * k + 2, lwrk = kw_bispev_lwrk(2, 2, k, k);
    double *t = reals(n), *c = reals((k + 1) * (k + 1)), *z = reals(4), at[] = {NAN, 0.25};
    for (int i = 0; i < n; i++) t[i] = i > k;
    for (int i = 0; i < (k + 1) * (k + 1); i++) c[i] = (double)(i / (k + 1)) / k;
    CALL(bispev, t, n, t, n, c, k, k, at, 2, at, 2, z, reals(lwrk), lwrk, integers(4), 4);
    EXPECT(ier == 0 && isnan(z[0]) && isnan(z[1]) && isnan(z[2]) && near(z[3], 0.25, 1e-14));
    EXPECT(near(kw_dblint(t, n, t, n, c, k, k, 0, 1, 0, 1, reals(n)), 0.5, 1e-14));
    EXPECT(kw_dblint(t, n, t, n, c, k, k, 2, 3, 0, 1, reals(n)) == 0);
}

int main(void) {
    unequal_degrees();
    deficient();
    nothing_to_split();
    tube(6, 2, 10, 0, 0);
    tube(6, 2, 10, 0, 1);
    tube(90, 4, 94, 5, 1);
    sizes_that_wrap();
    high_degree(7);
    high_degree(25);
    free_arrays();
    return 0;
}
