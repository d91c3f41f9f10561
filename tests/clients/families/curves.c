/* Calls every curve routine with the least workspace that it accepts. curves.F90 prints the same. */
#include "client.h"

#ifndef CLASSIC
BARE void curfit_(in_int, in_int, in_real, in_real, in_real, in_real, in_real, in_int, in_real, in_int,
                  integer *, real *, real *, real *, real *, in_int, integer *, integer *);
BARE void percur_(in_int, in_int, in_real, in_real, in_real, in_int, in_real, in_int, integer *, real *,
                  real *, real *, real *, in_int, integer *, integer *);
BARE void parcur_(in_int, in_int, in_int, in_int, real *, in_int, in_real, in_real, real *, real *, in_int,
                  in_real, in_int, integer *, real *, in_int, real *, real *, real *, in_int, integer *,
                  integer *);
BARE void clocur_(in_int, in_int, in_int, in_int, real *, in_int, in_real, in_real, in_int, in_real, in_int,
                  integer *, real *, in_int, real *, real *, real *, in_int, integer *, integer *);
BARE void concur_(in_int, in_int, in_int, in_real, in_int, in_real, real *, in_real, in_int, in_real, in_int,
                  in_int, in_real, in_int, in_int, in_real, in_int, integer *, real *, in_int, real *, in_int,
                  real *, real *, real *, in_int, integer *, integer *);
BARE void fpcurf_(in_int, in_real, in_real, in_real, in_int, in_real, in_real, in_int, in_real, in_int,
                  in_real, in_int, in_int, in_int, integer *, real *, real *, real *, real *, real *, real *,
                  real *, real *, real *, integer *, integer *);
BARE void fpchec_(in_real, in_int, in_real, in_int, in_int, integer *);
BARE void cocosp_(in_int, in_real, in_real, in_real, in_int, in_real, real *, in_int, in_int, real *, real *,
                  real *, integer *, real *, in_int, integer *, in_int, integer *);
BARE void concon_(in_int, in_int, in_real, in_real, in_real, real *, in_real, in_int, in_int, in_int,
                  integer *, real *, real *, real *, real *, integer *, real *, in_int, integer *, in_int,
                  integer *);
BARE void splev_(in_real, in_int, in_real, NC(in_int) in_int, in_real, real *, in_int E(in_int), integer *);
BARE void splder_(in_real, in_int, in_real, NC(in_int) in_int, in_int, in_real, real *, in_int E(in_int),
                  real *, integer *);
BARE void curev_(in_int, in_real, in_int, in_real, in_int, in_int, in_real, in_int, real *, in_int, integer *);
BARE void spalde_(in_real, in_int, in_real, NC(in_int) in_int, in_real, real *, integer *);
BARE void cualde_(in_int, in_real, in_int, in_real, in_int, in_int, in_real, real *, in_int, integer *);
BARE void insert_(in_int, in_real, in_int, in_real, in_int, in_real, real *, integer *, real *, in_int,
                  integer *);
BARE real splint_(in_real, in_int, in_real, NC(in_int) in_int, in_real, in_real, real *);
BARE void fourco_(in_real, in_int, in_real, in_real, in_int, real *, real *, real *, real *, integer *);
BARE void sproot_(in_real, in_int, in_real, NC(in_int) real *, in_int, integer *, integer *);
#endif

enum { M = 33, K = 3, DIM = 2 };

/* A wave y(x), a concave arch, and a closed loop in the plane, all with noise. */
static real *x, *y, *w, *arch, *loop;

static void make_data(void) {
    x = reals(M), y = reals(M), w = reals(M), arch = reals(M), loop = reals(DIM * M);
    for (int i = 0; i < M; i++) {
        int j = i % (M - 1);
        x[i] = (real)(8 * i + 3 * i * i % 7) / 64;
        y[i] = sixty_fourths(sin(1.5 * x[i])) + noise(i);
        w[i] = 1 + (real)(i % 3) / 4;
        arch[i] = sixty_fourths(sqrt(4.0 * x[i])) + noise(i);
        loop[2 * i] = sixty_fourths(2 * cos(0.1875 * j)) + noise(j);
        loop[2 * i + 1] = sixty_fourths(sin(0.375 * j)) + noise(j + 4);
    }
}

static void show_fit(const char *name, int dim, int k, integer n, const real *t, const real *c, real fp) {
    show_result(name, "t", t, n);
    for (int d = 0; d < dim; d++) show(name, "c", c + d * n, n - k - 1);
    show(name, "fp", &fp, 1);
}

static void fit_functions(void) {
    integer n, nest = SIZE(curfit_nest(M, K), M + K + 1);
    integer lwrk = SIZE(curfit_lwrk(M, K, nest), M * (K + 1) + nest * (7 + 3 * K)), *iwrk = integers(nest);
    real fp, *t = reals(nest), *c = reals(nest), *wrk = reals(lwrk);
    const struct {
        const char *name;
        integer iopt;
        real s;
    } cases[] = {{"curfit-smooth", 0, 0.25}, {"curfit-restart", 1, 0.0625}, {"curfit-given", -1, 0},
                 {"curfit-interpolate", 0, 0}};
    for (int i = 0; i < 4; i++) {
        if (cases[i].iopt < 0) n = 10, t[4] = 1.25, t[5] = 2.5;
        CALL(curfit, I(cases[i].iopt), I(M), x, y, w, R(0), R(4.25), I(K), R(cases[i].s), I(nest), &n, t, c,
             &fp, wrk, I(lwrk), iwrk);
        show_fit(cases[i].name, 1, K, n, t, c, fp);
    }
    CALL(curfit, I(0), I(M), x, y, w, R(1), R(4.25), I(K), R(1), I(nest), &n, t, c, &fp, wrk, I(lwrk), iwrk);
    show_result("curfit-refused", "t", t, n);

    CALL(fpchec, x, I(M), t, I(n), I(K));
    show_integers("fpchec", "ier", &ier, 1);
    t[5] = t[4];
    CALL(fpchec, x, I(M), t, I(n), I(K));
    show_integers("fpchec-repeated", "ier", &ier, 1);

    ier = 0;
    CALL_WITH_IER(fpcurf, I(0), x, y, w, I(M), R(0), R(4.25), I(K), R(0.125), I(nest), R(0.015625), I(20),
                  I(K + 1), I(K + 2), &n, t, c, &fp, reals(nest), reals(nest), reals(nest * (K + 1)),
                  reals(nest * (K + 2)), reals(nest * (K + 2)), reals(M * (K + 1)), iwrk);
    show_fit("fpcurf", 1, K, n, t, c, fp);

    nest = SIZE(percur_nest(M, 4), M + 2 * 4);
    lwrk = SIZE(percur_lwrk(M, 4, nest), M * 5 + nest * (8 + 5 * 4));
    t = reals(nest), c = reals(nest);
    CALL(percur, I(0), I(M), x, y, w, I(4), R(0.125), I(nest), &n, t, c, &fp, reals(lwrk), I(lwrk),
         integers(nest));
    show_fit("percur", 1, 4, n, t, c, fp);
}

static void fit_curves(void) {
    integer n, nest = SIZE(parcur_nest(M, K), M + K + 1);
    integer lwrk = SIZE(parcur_lwrk(DIM, M, K, nest), M * (K + 1) + nest * (6 + DIM + 3 * K));
    real fp, ub = 0, ue = 0, *u = reals(M), *t = reals(nest), *c = reals(DIM * nest);
    CALL(parcur, I(0), I(0), I(DIM), I(M), u, I(DIM * M), loop, w, &ub, &ue, I(K), R(0.5), I(nest), &n, t,
         I(DIM * nest), c, &fp, reals(lwrk), I(lwrk), integers(nest));
    show_fit("parcur", DIM, K, n, t, c, fp);
    show("parcur", "u", u, M);

    nest = SIZE(clocur_nest(M, K), M + 2 * K);
    lwrk = SIZE(clocur_lwrk(DIM, M, K, nest), M * (K + 1) + nest * (7 + DIM + 5 * K));
    t = reals(nest), c = reals(DIM * nest), n = 0;
    CALL(clocur, I(0), I(1), I(DIM), I(M), x, I(DIM * M), loop, w, I(K), R(1), I(nest), &n, t, I(DIM * nest), c,
         &fp, reals(lwrk), I(lwrk), integers(nest));
    show_fit("clocur", DIM, K, n, t, c, fp);

    real *start = reals(2 * DIM), *end = reals(DIM);
    start[0] = 2, start[1] = 0, start[2] = 0, start[3] = 3, end[0] = 2, end[1] = 0;
    nest = SIZE(concur_nest(M, K, 2, 1), M + K + 2);
    lwrk = SIZE(concur_lwrk(DIM, M, K, nest), M * (K + 1) + nest * (6 + DIM + 3 * K));
    t = reals(nest), c = reals(DIM * nest);
    CALL(concur, I(0), I(DIM), I(M), x, I(DIM * M), loop, reals(DIM * M), w, I(2), start, I(2 * DIM), I(1), end,
         I(DIM), I(K), R(1), I(nest), &n, t, I(DIM * nest), c, I(8 * DIM), reals(8 * DIM), &fp, reals(lwrk),
         I(lwrk), integers(nest));
    show_fit("concur", DIM, K, n, t, c, fp);
}

static void fit_concave(void) {
    enum { MAXTR = 200, MAXBIN = 10 };
    integer n = 13, *bind = integers(n), kwrk = SIZE(cocosp_kwrk(MAXTR, MAXBIN), 4 * MAXTR + 2 * (MAXBIN + 1));
    integer lwrk = SIZE(cocosp_lwrk(M, n, MAXBIN), 4 * M + 7 * n + MAXBIN * (MAXBIN + n + 1));
    real sq, *t = reals(n), *c = reals(n), *e = reals(n), *sx = reals(M), *v = reals(M);
    for (int i = 0; i < n; i++) t[i] = i < 4 ? 0 : i < 9 ? x[5 * (i - 3)] : x[M - 1], e[i] = 1;
    CALL(cocosp, I(M), x, arch, w, I(n), t, e, I(MAXTR), I(MAXBIN), c, &sq, sx, bind, reals(lwrk), I(lwrk),
         integers(kwrk), I(kwrk));
    show_fit("cocosp", 1, K, n, t, c, sq);
    show("cocosp", "sx", sx, M);
    show_integers("cocosp", "bind", bind, n - 6);

    integer nest = SIZE(concon_nest(M), M + 4);
    lwrk = SIZE(concon_lwrk(M, nest, MAXBIN), 4 * M + 8 * nest + MAXBIN * (MAXBIN + nest + 1));
    kwrk = SIZE(concon_kwrk(MAXTR, MAXBIN), kwrk);
    t = reals(nest), c = reals(nest), bind = integers(nest);
    for (int i = 0; i < M; i++) v[i] = 1;
    CALL(concon, I(0), I(M), x, arch, w, v, R(0.25), I(nest), I(MAXTR), I(MAXBIN), &n, t, c, &sq, sx, bind,
         reals(lwrk), I(lwrk), integers(kwrk), I(kwrk));
    show_fit("concon", 1, K, n, t, c, sq);
    show_integers("concon", "bind", bind, n - 6);
}

static void evaluate(void) {
    enum { N = 12, NCO = N - K - 1, POINTS = 19 };
    real *t = reals(N), *c = reals(NCO), *curve = reals(DIM * N), *wrk = reals(N);
    real *at = reals(POINTS), *values = reals(POINTS), *points = reals(DIM * POINTS);
    for (int i = 0; i < N; i++) t[i] = i < 4 ? 0 : i < 8 ? x[7 * (i - 3)] : 4;
    for (int i = 0; i < NCO; i++) c[i] = 16 * noise(i) + 0.125f;
    for (int i = 0; i < DIM * N; i++) curve[i] = loop[i];
    /* The first and the last point are outside the domain. */
    for (int i = 0; i < POINTS; i++) at[i] = (real)(i - 1) / 4;

    CALL(splev, t, I(N), c, NC(I(NCO)) I(K), at, values, I(POINTS) E(I(3)));
    show_result("splev", "y", values, POINTS);
    CALL(splder, t, I(N), c, NC(I(NCO)) I(K), I(1), at, values, I(POINTS) E(I(3)), wrk);
    show_result("splder", "y", values, POINTS);
    show("splder", "wrk", wrk, NCO - 1);
#ifdef HAS_E
    for (integer e = 0; e < 3; e++) {
        CALL(splev, t, I(N), c, NC(I(NCO)) I(K), at + 1, values, I(POINTS - 1), I(e));
        show_result("splev-outside", "y", values, POINTS - 1);
    }
#endif
    CALL(curev, I(DIM), t, I(N), curve, I(DIM * N), I(K), at, I(POINTS), points, I(DIM * POINTS));
    show_result("curev", "x", points, DIM * POINTS);

    real *d = reals(K + 1), *vectors = reals(DIM * (K + 1));
    CALL(spalde, t, I(N), c, NC(I(NCO)) I(K + 1), R(1.5), d);
    show_result("spalde", "d", d, K + 1);
    CALL(cualde, I(DIM), t, I(N), curve, I(DIM * N), I(K + 1), R(1.5), vectors, I(DIM * (K + 1)));
    show_result("cualde", "d", vectors, DIM * (K + 1));

    real integral = FUNCTION(splint, t, I(N), c, NC(I(NCO)) I(K), R(0.5), R(3.25), wrk);
    show("splint", "value", &integral, 1);

    real *sines = reals(3), *cosines = reals(3);
    CALL(fourco, t, I(N), c, at + 16, I(3), sines, cosines, wrk, reals(N));
    show_result("fourco", "sin", sines, 3);
    show("fourco", "cos", cosines, 3);

    integer count;
    real *zeros = reals(8);
    CALL(sproot, t, I(N), c, NC(I(NCO)) zeros, I(8), &count);
    show_result("sproot", "zero", zeros, count);

    real *tt = reals(N + 1), *cc = reals(N + 1);
    CALL(insert, I(0), t, I(N), c, I(K), R(1.5), tt, &count, cc, I(N + 1));
    show_result("insert", "t", tt, count);
    show("insert", "c", cc, count - K - 1);
}

int main(void) {
    make_data();
    fit_functions();
    fit_curves();
    fit_concave();
    evaluate();
    free_arrays();
    return 0;
}
