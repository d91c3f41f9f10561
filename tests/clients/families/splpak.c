/* Calls SPLPAK in 1 to 3 dimensions and both precisions. splpak.F90 prints the same. */
#include "client.h"

#ifndef CLASSIC
#define DECLARE(T, d)                                                                                           \
    BARE void splcw##d##_(in_int, const T *, in_int, const T *, const T *, in_int, const T *, const T *, in_int, \
                          const T *, T *, in_int, T *, in_int, integer *);                                      \
    BARE void splcc##d##_(in_int, const T *, in_int, const T *, in_int, const T *, const T *, in_int, const T *, \
                          T *, in_int, T *, in_int, integer *);                                                 \
    BARE T splfe##d##_(in_int, const T *, const T *, const T *, const T *, in_int, integer *);                  \
    BARE T splde##d##_(in_int, const T *, in_int, const T *, const T *, const T *, in_int, integer *);
DECLARE(double, d)
DECLARE(float, )
#endif

enum { M = 120, ROWS = 3 };

/* The original's float arithmetic loses digits that knotwork keeps, so its double twin is the reference. */
#ifdef ORIGINAL
typedef double narrow;
#define CALL_NARROW(name, ...) CALL(name##d, __VA_ARGS__)
#define FUNCTION_NARROW(name, ...) FUNCTION(name##d, __VA_ARGS__)
#else
typedef float narrow;
#define CALL_NARROW CALL
#define FUNCTION_NARROW FUNCTION
#endif
#ifdef CLASSIC
#define NARROW(value) (value)
#else
#define NARROW(value) narrowed(&(value), 1)
#endif

static narrow *narrowed(const real *values, int count) {
    narrow *block = (narrow *)allocate(count * sizeof(narrow));
    for (int i = 0; values && i < count; i++) block[i] = (narrow)values[i];
    return block;
}

static void show_narrow(const char *name, const char *what, const narrow *values, int count) {
    real *wide = reals(count);
    for (int i = 0; i < count; i++) wide[i] = values[i];
    show_result(name, what, wide, count);
}

/* Some points lie outside the box, and the far end of the first axis has few. */
static void fit_and_evaluate(int ndim, real xtrap) {
    real *x = reals(ROWS * M), *y = reals(M), *w = reals(M), *low = reals(ndim), *high = reals(ndim), *at = reals(ndim);
    integer *nodes = integers(ndim), *orders = integers(ndim), ncf = 1;
    for (int i = 0; i < M; i++) {
        real *p = x + ROWS * i;
        p[0] = (real)(37 * i % 61 - 4) / 64, p[1] = (real)(23 * i % 71 - 3) / 64, p[2] = (real)(29 * i % 67) / 64;
        y[i] = sixty_fourths(sin(4 * p[0] + p[1]) + p[2]) + noise(i), w[i] = (real)((i + 1) % 5) / 2;
    }
    for (int a = 0; a < ndim; a++) {
        low[a] = 0, high[a] = 1, at[a] = 0.375 + 0.5 * a;
        nodes[a] = a ? 4 : 7 - ndim, orders[a] = (ndim + a) % 3, ncf *= nodes[a];
    }
    integer nwrk = SIZE(splcwd_nwrk(ncf), ncf * (ncf + 5) / 2 + 1 + ncf);
    real *coef = reals(ncf), values[2];
    CALL(splccd, I(ndim), x, I(ROWS), y, I(M), low, high, nodes, R(xtrap), coef, I(ncf), reals(nwrk), I(nwrk));
    show_result("splcc", "coef", coef, ncf);
    CALL(splcwd, I(ndim), x, I(ROWS), y, w, I(M), low, high, nodes, R(xtrap), coef, I(ncf), reals(nwrk), I(nwrk));
    show_result("splcw", "coef", coef, ncf);
    values[0] = FUNCTION(splfed, I(ndim), at, coef, low, high, nodes, &ier);
    values[1] = FUNCTION(splded, I(ndim), at, orders, coef, low, high, nodes, &ier);
    show_result("splfe-splde", "values", values, 2);

    narrow *xs = narrowed(x, ROWS * M), *ys = narrowed(y, M), *lows = narrowed(low, ndim), *highs = narrowed(high, ndim);
    narrow *coefs = narrowed(NULL, ncf), *ats = narrowed(at, ndim), results[2];
    CALL_NARROW(splcc, I(ndim), xs, I(ROWS), ys, I(M), lows, highs, nodes, NARROW(xtrap), coefs, I(ncf),
                narrowed(NULL, nwrk), I(nwrk));
    show_narrow("splcc-single", "coef", coefs, ncf);
    CALL_NARROW(splcw, I(ndim), xs, I(ROWS), ys, narrowed(w, M), I(M), lows, highs, nodes, NARROW(xtrap), coefs,
                I(ncf), narrowed(NULL, nwrk), I(nwrk));
    show_narrow("splcw-single", "coef", coefs, ncf);
    results[0] = FUNCTION_NARROW(splfe, I(ndim), ats, coefs, lows, highs, nodes, &ier);
    results[1] = FUNCTION_NARROW(splde, I(ndim), ats, orders, coefs, lows, highs, nodes, &ier);
    show_narrow("splfe-splde-single", "values", results, 2);
}

int main(void) {
    fit_and_evaluate(1, 0);
    fit_and_evaluate(2, 0.25);
    fit_and_evaluate(3, 1);
    free_arrays();
    return 0;
}
