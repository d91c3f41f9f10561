/* Calls the polar and spherical routines with the least workspace that they accept. polar.F90 prints
 * the same. The originals read unset memory in the grid fitters' mode -1, which ../bounds/ covers. */
#include "client.h"

#ifndef CLASSIC
#define KNOTS integer *, real *, integer *, real *
#define WORK real *, in_int, integer *, in_int, integer *
BARE void sphere_(in_int, in_int, in_real, in_real, in_real, in_real, in_real, in_int, in_int, in_real, KNOTS,
                  real *, real *, real *, in_int, WORK);
BARE void polar_(in_int, in_int, in_real, in_real, in_real, in_real, real (*)(in_real), in_real, in_int, in_int,
                 in_real, KNOTS, real *, real *, real *, real *, real *, in_int, WORK);
BARE real evapol_(in_real, in_int, in_real, in_int, in_real, real (*)(in_real), in_real, in_real);
BARE void spgrid_(in_int, in_int, in_int, in_real, in_int, in_real, in_real, in_real, in_real, in_real, in_int,
                  in_int, KNOTS, real *, real *, WORK);
BARE void pogrid_(in_int, in_int, in_int, in_real, in_int, in_real, in_real, in_real, in_real, in_real, in_int,
                  in_int, KNOTS, real *, real *, WORK);
#endif

enum { M = 150, MU = 9, MV = 12, NUEST = 12, NVEST = 17, A = NUEST - 7, B = NVEST - 7 };
static const real EPS = 1.0f / (1 << 30);

static real boundary(const real *v) { return (real)(1.75 + 0.25 * cos((double)*v)); }

static real globe(double u, double v, int i) {
    return sixty_fourths(cos(2 * u) + sin(u) * sin(v + 0.5) + sin(u) * sin(u) * cos(2 * v)) + noise(i);
}

static void give_knots(struct surface *s, real in_u, real first_v) {
    s->nx = 9, s->tx[4] = in_u, s->ny = 11;
    for (int j = 0; j < 3; j++) s->ty[4 + j] = first_v + 1.5f * j;
}

static void fit_sphere(void) {
    real *teta = reals(M), *phi = reals(M), *r = reals(M), *w = reals(M);
    for (int i = 0; i < M; i++) {
        teta[i] = (real)(37 * i % 193 + 3) / 64, phi[i] = (real)(151 * i % 397) / 64;
        r[i] = globe(teta[i], phi[i], i), w[i] = 1 + (real)(i % 3) / 4;
    }
    integer lwrk1 = SIZE(sphere_lwrk1(M, NUEST, NVEST), 185 + 52 * B + 10 * A + 14 * A * B + 8 * (A - 1) * B * B + 8 * M);
    integer lwrk2 = SIZE(sphere_lwrk2(NUEST, NVEST), 48 + 21 * B + 7 * A * B + 4 * (A - 1) * B * B);
    integer kwrk = SIZE(sphere_kwrk(M, NUEST, NVEST), M + A * B), *iwrk = integers(kwrk);
    real *wrk1 = reals(lwrk1), *wrk2 = reals(lwrk2);
    struct surface s = new_surface(NUEST, NVEST, 3, 3, 1);
    const struct {
        const char *name;
        integer iopt;
        real s;
    } cases[] = {{"sphere-smooth", 0, 40}, {"sphere-restart", 1, 8}, {"sphere-given", -1, 0}};
    for (int i = 0; i < 3; i++) {
        if (cases[i].iopt < 0) give_knots(&s, 1.5, 1.75);
        CALL(sphere, I(cases[i].iopt), I(M), teta, phi, r, w, R(cases[i].s), I(NUEST), I(NVEST), R(EPS), &s.nx, s.tx,
             &s.ny, s.ty, s.c, &s.fp, wrk1, I(lwrk1), wrk2, I(lwrk2), iwrk, I(kwrk));
        show_surface(cases[i].name, &s);
    }
}

static void fit_polar(void) {
    real *x = reals(M), *y = reals(M), *z = reals(M), *w = reals(M), *u = reals(M), *v = reals(M), *wrk1 = NULL;
    for (int i = 0; i < M; i++) {
        double angle = 2.4 * i, radius = (1.7 + 0.25 * cos(angle)) * (i + 0.5) / M;
        x[i] = sixty_fourths(radius * cos(angle)), y[i] = sixty_fourths(radius * sin(angle));
        z[i] = sixty_fourths(cos(radius) + sin((double)x[i] + y[i]) * y[i]) + noise(i), w[i] = 1 + (real)(i % 3) / 4;
    }
    struct surface s = new_surface(NUEST, NVEST, 3, 3, 1);
    const struct {
        const char *name;
        integer iopt[3];
        real s;
    } cases[] = {{"polar-c2", {0, 2, 0}, 8}, {"polar-given", {-1, 0, 1}, 0}, {"polar-smooth", {0, 1, 0}, 16},
                 {"polar-restart", {1, 1, 0}, 3}};
    for (int i = 0; i < 4; i++) {
        const integer *iopt = cases[i].iopt, p = 1 + iopt[1] * (iopt[1] + 3) / 2, n = p + B * (A + 2 - iopt[1] - iopt[2]);
        integer lwrk1 = SIZE(polar_lwrk1(iopt[1], iopt[2], M, NUEST, NVEST),
                             128 + p + 10 * A + 21 * B + A * B + n * (1 + 8 * B + p) + 8 * M);
        integer lwrk2 = SIZE(polar_lwrk2(iopt[1], iopt[2], NUEST, NVEST), (n + 1) * (4 * B + p) + n);
        integer kwrk = SIZE(polar_kwrk(M, NUEST, NVEST), M + A * B);
        if (iopt[0] != 1) wrk1 = reals(lwrk1);
        if (iopt[0] < 0) give_knots(&s, 0.5, -1.5);
        CALL(polar, iopt, I(M), x, y, z, w, boundary, R(cases[i].s), I(NUEST), I(NVEST), R(EPS), &s.nx, s.tx, &s.ny,
             s.ty, u, v, s.c, &s.fp, wrk1, I(lwrk1), reals(lwrk2), I(lwrk2), integers(kwrk), I(kwrk));
        show_surface(cases[i].name, &s);
    }
    show("polar", "u", u + M - 4, 4);
    show("polar", "v", v + M - 4, 4);

    real values[4];
    for (int i = 0; i < 4; i++)
        values[i] = FUNCTION(evapol, s.tx, I(s.nx), s.ty, I(s.ny), s.c, boundary, R(-0.5f * i), R(0.625f * i));
    show("evapol", "z", values, 4);
}

static void fit_grids(void) {
    enum { NU = MU + 8, NV = MV + 7, G = NU * (MV + NV + 3) + 4 * MU + MV + NV };
    real *u = reals(MU), *v = reals(MV), *r = reals(MU * MV);
    for (int i = 0; i < MU; i++) u[i] = (real)(20 * i + 16 + i * i % 5) / 64;
    for (int j = 0; j < MV; j++) v[j] = (real)(33 * j - 192 + j * j % 7) / 64;
    for (int i = 0; i < MU * MV; i++) r[i] = globe(u[i / MV], v[i % MV], i);
    struct surface s = new_surface(NU, NV, 3, 3, 1);
    const struct {
        const char *spgrid, *pogrid;
        integer iopt[3], ider[4];
        real s;
    } cases[] = {{"spgrid-smooth", "pogrid-smooth", {0, 1, 0}, {1, 0, -1, 0}, 12},
                 {"spgrid-restart", "pogrid-restart", {1, 1, 0}, {1, 0, -1, 0}, 2},
                 {"spgrid-flat", "pogrid-flat", {0, 1, 1}, {0, 1, 0, 0}, 16}};

    integer lwrk = SIZE(spgrid_lwrk(MU, MV, NU, NV), 12 + 24 * NV + 8 * MV + G);
    integer kwrk = SIZE(spgrid_kwrk(MU, MV, NU, NV), 5 + MU + MV + NU + NV), *iwrk = integers(kwrk);
    real *wrk = reals(lwrk);
    for (int i = 0; i < 3; i++) {
        CALL(spgrid, cases[i].iopt, cases[i].ider, I(MU), u, I(MV), v, r, R(1), R(0.875), R(cases[i].s), I(NU), I(NV),
             &s.nx, s.tx, &s.ny, s.ty, s.c, &s.fp, wrk, I(lwrk), iwrk, I(kwrk));
        show_surface(cases[i].spgrid, &s);
    }

    lwrk = SIZE(pogrid_lwrk(MU, MV, NU, NV), 8 + 21 * NV + 6 * MV + G), wrk = reals(lwrk);
    kwrk = SIZE(pogrid_kwrk(MU, MV, NU, NV), 4 + MU + MV + NU + NV), iwrk = integers(kwrk);
    for (int i = 0; i < 3; i++) {
        CALL(pogrid, cases[i].iopt, cases[i].ider, I(MU), u, I(MV), v, r, R(1), R(3), R(cases[i].s), I(NU), I(NV),
             &s.nx, s.tx, &s.ny, s.ty, s.c, &s.fp, wrk, I(lwrk), iwrk, I(kwrk));
        show_surface(cases[i].pogrid, &s);
    }
}

int main(void) {
    fit_sphere();
    fit_polar();
    fit_grids();
    free_arrays();
    return 0;
}
