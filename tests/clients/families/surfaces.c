/* Calls every rectangular surface routine with the least workspace that is documented.
 * surfaces.F90 prints the same. */
#include "client.h"

#ifndef CLASSIC
#define SPLINE in_real, in_int, in_real, in_int, in_real, in_int, in_int
#define FIT integer *, real *, integer *, real *, real *, real *
#define WORK real *, in_int, integer *, in_int, integer *
BARE void surfit_(in_int, in_int, in_real, in_real, in_real, in_real, in_real, in_real, in_real, in_real, in_int,
                  in_int, in_real, in_int, in_int, in_int, in_real, FIT, real *, in_int, WORK);
BARE void regrid_(in_int, in_int, in_real, in_int, in_real, in_real, in_real, in_real, in_real, in_real, in_int,
                  in_int, in_real, in_int, in_int, MAXIT(in_int) FIT, WORK);
BARE void parsur_(in_int, in_int, in_int, in_int, in_real, in_int, in_real, in_real, in_real, in_int, in_int, FIT,
                  WORK);
BARE void bispev_(SPLINE, in_real, in_int, in_real, in_int, real *, WORK);
BARE void parder_(SPLINE, in_int, in_int, in_real, in_int, in_real, in_int, real *, WORK);
BARE void surev_(in_int, in_real, in_int, in_real, in_int, in_real, in_real, in_int, in_real, in_int, real *,
                 in_int, WORK);
BARE void bispeu_(SPLINE, in_real, in_real, real *, in_int, real *, in_int, integer *);
BARE void pardeu_(SPLINE, in_int, in_int, in_real, in_real, real *, in_int, WORK);
BARE void pardtc_(SPLINE, in_int, in_int, real *, integer *);
BARE real dblint_(SPLINE, in_real, in_real, in_real, in_real, real *);
BARE void profil_(in_int, SPLINE, in_real, in_int, real *, integer *);
#endif

enum { MX = 11, MY = 9, M = 90, DIM = 2 };

static real hill(real x, real y, int i) { return sixty_fourths(sin(5.0 * x) * cos(3.0 * y + x)) + noise(i); }

static void fit_scattered(void) {
    enum { KX = 3, KY = 2, NEST = 11, U = NEST - KX - 1, V = NEST - KY - 1, B1 = KY * U + KX + 1, B2 = B1 + U - KX };
    real *x = reals(M), *y = reals(M), *z = reals(M), *w = reals(M);
    for (int i = 0; i < M; i++) {
        x[i] = (real)(37 * i % 61) / 64, y[i] = (real)((23 * i + 7) % 59) / 64;
        z[i] = hill(x[i], y[i], i), w[i] = 1 + (real)(i % 3) / 4;
    }
    integer lwrk1 = SIZE(surfit_lwrk1(M, KX, KY, NEST, NEST),
                         U * V * (2 + B1 + B2) + 2 * (U + V + 4 * (M + NEST) + NEST - KX - KY) + B2 + 1);
    integer lwrk2 = U * V * (B2 + 1) + B2;
    integer kwrk = SIZE(surfit_kwrk(M, KX, KY, NEST, NEST), M + (U - KX) * (V - KY)), *iwrk = integers(kwrk);
    real *wrk1 = reals(lwrk1), *wrk2 = reals(lwrk2);
    struct surface s = new_surface(NEST, NEST, KX, KY, 1);
    /* No point lies beyond x = 1, so a wider rectangle leaves B-splines without data. */
    const struct {
        const char *name;
        integer iopt;
        real s, xe;
    } cases[] = {{"surfit-smooth", 0, 0.4375, 1}, {"surfit-restart", 1, 0.3125, 1}, {"surfit-given", -1, 0, 1},
                 {"surfit-deficient", -1, 0, 2}};
    for (int i = 0; i < 4; i++) {
        if (cases[i].iopt < 0) s.nx = 9, s.tx[4] = cases[i].xe / 2, s.ny = 7, s.ty[3] = 0.5;
        CALL(surfit, I(cases[i].iopt), I(M), x, y, z, w, R(0), R(cases[i].xe), R(0), R(1), I(KX), I(KY),
             R(cases[i].s), I(NEST), I(NEST), I(NEST), R(1.0f / (1 << 30)), &s.nx, s.tx, &s.ny, s.ty, s.c, &s.fp, wrk1,
             I(lwrk1), wrk2, I(lwrk2), iwrk, I(kwrk));
        show_surface(cases[i].name, &s);
    }
}

static void fit_grid(const real *x, const real *y, const real *z) {
    enum { KX = 3, KY = 2, NXEST = MX + KX + 1, NYEST = MY + KY + 1 };
    integer lwrk = SIZE(regrid_lwrk(MX, MY, KX, KY, NXEST, NYEST), 4 + NXEST * (MY + 2 * KX + 5) +
                        NYEST * (2 * KY + 5) + MX * (KX + 1) + MY * (KY + 1) + NXEST);
    integer kwrk = SIZE(regrid_kwrk(MX, MY, NXEST, NYEST), 3 + MX + MY + NXEST + NYEST), *iwrk = integers(kwrk);
    real *wrk = reals(lwrk);
    struct surface s = new_surface(NXEST, NYEST, KX, KY, 1);
    const struct {
        const char *name;
        integer iopt, maxit;
        real s;
    } cases[] = {{"regrid-smooth", 0, 20, 1}, {"regrid-restart", 1, 20, 0.25}, {"regrid-given", -1, 20, 0},
                 {"regrid-interpolate", 0, 20, 0},
#ifdef LIBRARY_fitpack_scipy
                 {"regrid-one-trial", 0, 1, 1},
#endif
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        if (cases[i].iopt < 0) s.nx = 9, s.tx[4] = 0.75, s.ny = 7, s.ty[3] = 0.5;
        CALL(regrid, I(cases[i].iopt), I(MX), x, I(MY), y, z, R(0), R(1.375), R(0), R(1.125), I(KX), I(KY),
             R(cases[i].s), I(NXEST), I(NYEST), MAXIT(I(cases[i].maxit)) &s.nx, s.tx, &s.ny, s.ty, s.c, &s.fp, wrk,
             I(lwrk), iwrk, I(kwrk));
        show_surface(cases[i].name, &s);
    }
}

static void fit_parametric(const real *u, const real *v, const real *f) {
    enum { NUEST = MX + 6, NVEST = MY + 6 };
    const struct {
        const char *name;
        integer iopt, ipar[2];
        real s;
    } cases[] = {{"parsur-smooth", 0, {0, 0}, 2}, {"parsur-restart", 1, {0, 0}, 1}, {"parsur-given", -1, {1, 1}, 0},
                 {"parsur-periodic", 0, {1, 0}, 8}};
    integer kwrk = SIZE(parsur_kwrk(MX, MY, NUEST, NVEST), 3 + MX + MY + NUEST + NVEST), *iwrk = integers(kwrk);
    real *wrk = NULL;
    struct surface s = new_surface(NUEST, NVEST, 3, 3, DIM);
    for (int i = 0; i < 4; i++) {
        const integer *ipar = cases[i].ipar;
        integer lwrk = SIZE(parsur_lwrk(ipar[0], ipar[1], DIM, MX, MY, NUEST, NVEST),
                            4 + NUEST * (MY * DIM + 11 + 4 * ipar[0]) + NVEST * (11 + 4 * ipar[1]) + 4 * (MX + MY) +
                            DIM * NUEST);
        if (cases[i].iopt != 1) wrk = reals(lwrk);
        if (cases[i].iopt < 0) s.nx = 10, s.tx[4] = 0.5, s.tx[5] = 0.875, s.ny = 9, s.ty[4] = 0.5;
        CALL(parsur, I(cases[i].iopt), ipar, I(DIM), I(MX), u, I(MY), v, f, R(cases[i].s), I(NUEST), I(NVEST), &s.nx,
             s.tx, &s.ny, s.ty, s.c, &s.fp, wrk, I(lwrk), iwrk, I(kwrk));
        show_surface(cases[i].name, &s);
    }
}

static real *copy(const real *values, int count) {
    real *block = reals(count);
    for (int i = 0; i < count; i++) block[i] = values[i];
    return block;
}

/* The points lie outside, on the ends, on a knot and between knots. */
static void evaluate(void) {
    enum { NX = 10, NY = 9, N = 6 * 5, P = 4, Q = 3 };
    const real knots_x[] = {0, 0, 0, 0, 0.25, 0.625, 1, 1, 1, 1}, knots_y[] = {-1, -1, -1, -1, 0.5, 2, 2, 2, 2};
    const real points_x[] = {-0.5, 0.25, 0.75, 1}, points_y[] = {-1, 0.125, 3, 1.5};
    real *tx = copy(knots_x, NX), *ty = copy(knots_y, NY), *x = copy(points_x, P), *y = copy(points_y, P);
    real *both = reals(DIM * N), *z = reals(P * Q);
    for (int i = 0; i < DIM * N; i++) both[i] = 8 * noise(i) + (real)(i % 7) / 4;
    real *c = copy(both, N);
#define GIVEN tx, I(NX), ty, I(NY), c, I(3), I(3)

    integer lwrk = SIZE(bispev_lwrk(P, Q, 3, 3), 4 * (P + Q)), kwrk = SIZE(bispev_kwrk(P, Q), P + Q);
    CALL(bispev, GIVEN, x, I(P), y, I(Q), z, reals(lwrk), I(lwrk), integers(kwrk), I(kwrk));
    show_result("bispev", "z", z, P * Q);
    CALL(bispev, GIVEN, x, I(Q), y, I(P), z, reals(lwrk), I(lwrk), integers(kwrk), I(kwrk));
    show_result("bispev-refused", "z", z, P * Q);
    CALL(bispev, GIVEN, x + 2, I(1), y + 1, I(1), z, reals(8), I(8), integers(2), I(2));
    show_result("bispev-point", "z", z, 1);

    lwrk = SIZE(parder_lwrk(NX, NY, 3, 3, 1, 2, P, Q), N + 3 * P + 2 * Q), kwrk = SIZE(parder_kwrk(P, Q), P + Q);
    CALL(parder, GIVEN, I(1), I(2), x, I(P), y, I(Q), z, reals(lwrk), I(lwrk), integers(kwrk), I(kwrk));
    show_result("parder", "z", z, P * Q);

    z = reals(DIM * P * Q), lwrk = SIZE(surev_lwrk(P, Q), 4 * (P + Q)), kwrk = SIZE(surev_kwrk(P, Q), P + Q);
    CALL(surev, I(DIM), tx, I(NX), ty, I(NY), both, x, I(P), y, I(Q), z, I(DIM * P * Q), reals(lwrk), I(lwrk),
         integers(kwrk), I(kwrk));
    show_result("surev", "f", z, DIM * P * Q);

    z = reals(P), lwrk = SIZE(bispeu_lwrk(3, 3), 8);
    CALL(bispeu, GIVEN, x, y, z, I(P), reals(lwrk), I(lwrk));
    show_result("bispeu", "z", z, P);
    lwrk = SIZE(pardeu_lwrk(NX, NY, 3, 3, 2, 1, P), N + 5 * P), kwrk = SIZE(pardeu_kwrk(P), 2 * P);
    CALL(pardeu, GIVEN, I(2), I(1), x, y, z, I(P), reals(lwrk), I(lwrk), integers(kwrk), I(kwrk));
    show_result("pardeu", "z", z, P);
    z = reals(5 * 4);
    CALL(pardtc, GIVEN, I(1), I(1), z);
    show_result("pardtc", "c", z, 5 * 4);

    z = reals(SIZE(dblint_lwrk(NX, NY, 3, 3), 6 + 5));
    real volume = FUNCTION(dblint, GIVEN, R(0.125), R(1.5), R(1), R(-0.5), z);
    show("dblint", "value", &volume, 1);
    z = reals(NY);
    CALL(profil, I(0), GIVEN, R(0.375), I(NY), z);
    show_result("profil-x", "c", z, NY - 4);
    z = reals(NX);
    CALL(profil, I(1), GIVEN, R(2), I(NX), z);
    show_result("profil-y", "c", z, NX - 4);
}

int main(void) {
    real *x = reals(MX), *y = reals(MY), *f = reals(DIM * MX * MY);
    for (int i = 0; i < MX; i++) x[i] = (real)(8 * i + 3 * i * i % 7) / 64;
    for (int j = 0; j < MY; j++) y[j] = (real)(8 * j + j * j % 5) / 64;
    for (int i = 0; i < MX * MY; i++) {
        f[i] = hill(x[i / MY], y[i % MY], i);
        f[MX * MY + i] = hill(y[i % MY], x[i / MY], i + 4);
    }
    fit_scattered();
    fit_grid(x, y, copy(f, MX * MY));
    fit_parametric(x, y, f);
    evaluate();
    free_arrays();
    return 0;
}
