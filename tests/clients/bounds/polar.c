/* The polar and spherical fitters in every mode, on input that the originals overrun or get wrong. */
#include "expect.h"

enum { M = 160, MU = 7, MV = 8 };

static double field(double u, double v) { return cos(2 * u) + sin(u) * sin(v + 0.5) + 0.1 * uniform(); }

static double unit_radius(const double *v) { return (void)v, 1; }

static void expect_one_value(const struct surface *fit, double u) {
    for (int j = 1; j < 6; j++) EXPECT(near(value_at(fit, u, fit->ty[3] + j), value_at(fit, u, fit->ty[3]), 1e-12));
    EXPECT(near(value_at(fit, 0.4, fit->ty[3]), value_at(fit, 0.4, fit->ty[fit->ny - 4]), 1e-12));
}

/* Least squares on evenly spaced knots, for points whose longitudes end at `east`. */
static void sphere_on_knots(int nt, int np, double east) {
    double *teta = scattered(M, 0, PI), *phi = scattered(M, 0, east), *r = reals(M);
    for (int i = 0; i < M; i++) r[i] = field(teta[i], phi[i]);
    struct surface fit = new_surface(nt, np, 3, 3, 1);
    fit.nx = nt, fit.ny = np;
    for (int i = 1; i < nt - 7; i++) fit.tx[3 + i] = PI * i / (nt - 7);
    for (int j = 1; j < np - 7; j++) fit.ty[3 + j] = 5.0 * j / (np - 7);
    int lwrk1 = kw_sphere_lwrk1(M, nt, np), lwrk2 = kw_sphere_lwrk2(nt, np), kwrk = kw_sphere_kwrk(M, nt, np);
    CALL(sphere, -1, M, teta, phi, r, spaced(M, 1, 0), 0, nt, np, 1e-14, &fit.nx, fit.tx, &fit.ny, fit.ty, fit.c,
         &fit.fp, reals(lwrk1), lwrk1, reals(lwrk2), lwrk2, integers(kwrk), kwrk);
    EXPECT(east < PI ? ier < -2 : ier == 0);
    EXPECT(near(scattered_residual(&fit, M, teta, phi, r), fit.fp, 1e-8));
    expect_one_value(&fit, 0);
    expect_one_value(&fit, PI);
}

/* Smooths, restarts and refits, for points whose angles end at `last`. */
static void polar_in_every_mode(int order, int zero, int nuest, int nvest, double last) {
    double *x = scattered(M, 0, 0.999), *y = scattered(M, -PI, last), *z = reals(M), *u = reals(M), *v = reals(M);
    for (int i = 0; i < M; i++) {
        double radius = x[i], angle = y[i];
        x[i] = radius * cos(angle), y[i] = radius * sin(angle), z[i] = (1 - radius * radius) * field(radius, angle);
    }
    struct surface fit = new_surface(nuest, nvest, 3, 3, 1);
    int lwrk1 = kw_polar_lwrk1(order, zero, M, nuest, nvest), lwrk2 = kw_polar_lwrk2(order, zero, nuest, nvest);
    int kwrk = kw_polar_kwrk(M, nuest, nvest);
    double *wrk1 = reals(lwrk1);
    for (int step = 0; step < (nuest > 8 ? 3 : 1); step++) {
        int iopt[] = {step < 2 ? step : -1, order, zero};
        CALL(polar, iopt, M, x, y, z, spaced(M, 1, 0), unit_radius, step ? 0.05 : 0.1, nuest, nvest, 1e-14, &fit.nx,
             fit.tx, &fit.ny, fit.ty, u, v, fit.c, &fit.fp, wrk1, lwrk1, reals(lwrk2), lwrk2, integers(kwrk), kwrk);
        EXPECT(ier < 10 && near(scattered_residual(&fit, M, u, v, z), fit.fp, 1e-7));
        expect_one_value(&fit, 0);
        EXPECT(!zero || fabs(value_at(&fit, 1, -2)) < 1e-12);
    }
}

struct grid {
    int on_sphere, mu, nuest, nvest, *iopt, *ider;
    double *u, *v, *z;
};

/* Runs the modes in turn on one workspace, and checks what each promises. */
static void grid_in_modes(struct grid g, int count, const int *modes, const double *targets) {
    int lwrk = (g.on_sphere ? kw_spgrid_lwrk : kw_pogrid_lwrk)(g.mu, MV, g.nuest, g.nvest);
    int kwrk = (g.on_sphere ? kw_spgrid_kwrk : kw_pogrid_kwrk)(g.mu, MV, g.nuest, g.nvest), *iwrk = integers(kwrk);
    double *wrk = reals(lwrk), pole = 1.125;
    struct surface fit = new_surface(g.nuest, g.nvest, 3, 3, 1);
    for (int i = 0; i < count; i++) {
        g.iopt[0] = modes[i];
        if (modes[i] < 0) {
            fit.nx = 9, fit.tx[4] = 1.5, fit.ny = 11, wrk = reals(lwrk), iwrk = integers(kwrk);
            for (int j = 1; j < 4; j++) fit.ty[3 + j] = g.v[2 * j];
        }
        if (g.on_sphere)
            CALL(spgrid, g.iopt, g.ider, g.mu, g.u, MV, g.v, g.z, pole, pole, targets[i], g.nuest, g.nvest, &fit.nx,
                 fit.tx, &fit.ny, fit.ty, fit.c, &fit.fp, wrk, lwrk, iwrk, kwrk);
        else
            CALL(pogrid, g.iopt, g.ider, g.mu, g.u, MV, g.v, g.z, pole, PI, targets[i], g.nuest, g.nvest, &fit.nx,
                 fit.tx, &fit.ny, fit.ty, fit.c, &fit.fp, wrk, lwrk, iwrk, kwrk);
        EXPECT(ier < 10);
        EXPECT(ier != 0 || modes[i] < 0 || near(fit.fp / targets[i], 1, 1e-3));
        double missed = !g.on_sphere && g.ider[0] == 0 && ier != -1 ? pole - value_at(&fit, 0, 0) : 0;
        EXPECT(near(grid_residual(&fit, g.mu, g.u, MV, g.v, g.z) + missed * missed, fit.fp, 1e-9));
        EXPECT(g.ider[0] != 1 || near(value_at(&fit, 0, 0), pole, 1e-12));
        expect_one_value(&fit, 0);
        if (g.on_sphere) expect_one_value(&fit, PI);
    }
}

static struct grid new_grid(int on_sphere, int mu, int order, int far, int value) {
    struct grid g = {on_sphere, mu, mu + 8, MV + 7, integers(3), integers(on_sphere ? 4 : 2),
                     spaced(mu, PI / (mu + 1), PI / (mu + 1)), spaced(MV, -3, 0.78), reals(mu * MV)};
    g.iopt[1] = order, g.iopt[2] = far, g.ider[0] = value, g.ider[1] = 0;
    if (on_sphere) g.ider[2] = value, g.ider[3] = 0;
    for (int i = 0; i < mu * MV; i++) g.z[i] = field(g.u[i / MV], g.v[i % MV]);
    return g;
}

static void grids(int on_sphere) {
    const int modes[] = {0, 1, 0, -1};
    const double targets[] = {5, 0.2, 0, 0};
    for (int options = 0; options < 12; options++) {
        grid_in_modes(new_grid(on_sphere, MU, options % 2, options / 2 % 2, options / 4 - 1), 4, modes, targets);
        free_arrays();
    }
    /* No room for a knot in v. */
    struct grid g = new_grid(on_sphere, MU, 1, 0, 0);
    g.nvest = 8;
    grid_in_modes(g, 2, modes, targets);
    /* An interpolant with no knot in u. */
    grid_in_modes(new_grid(on_sphere, on_sphere ? 2 : 3, 0, 0, 1), 1, modes, targets + 2);
    /* Data that are constant around one pole. */
    g = new_grid(on_sphere, MU, 1, 1, -1);
    for (int i = 0; i < (MU - 2) * MV; i++) g.z[i] = 1;
    grid_in_modes(g, 2, modes, targets);
}

int main(void) {
    sphere_on_knots(13, 9, 2 * PI);
    sphere_on_knots(11, 15, 1.5);
    for (int order = 0; order < 3; order++) polar_in_every_mode(order, order % 2, 10, 15, PI);
    polar_in_every_mode(0, 0, 10, 15, -1);
    polar_in_every_mode(0, 1, 8, 8, PI);
    grids(0);
    grids(1);
    free_arrays();
    return 0;
}
