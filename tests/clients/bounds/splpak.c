/* SPLPAK at the edges of its contract, and where the original ends the process or keeps state. */
#include "expect.h"

enum { M = 600 };

static double plane(int ndim, const double *x) { return ndim ? ndim * x[ndim - 1] + plane(ndim - 1, x) : 1; }

/* A natural spline holds a plane, inside its box and beyond, whichever way an axis runs. */
static void holds_a_plane(int ndim, double low, double high) {
    double *x = scattered(ndim * M, 0, 1), *y = reals(M), *xmin = spaced(ndim, low, 0), *xmax = spaced(ndim, high, 0);
    int *nodes = integers(ndim), *orders = integers(ndim), n = 1;
    for (int a = 0; a < ndim; a++) n *= nodes[a] = a ? 4 : 8 - ndim, orders[a] = a == 0;
    for (int i = 0; i < M; i++) y[i] = plane(ndim, x + ndim * i);
    int nwrk = n * (n + 5) / 2 + 1;
    /* A negative first weight means that there are no others. */
    double *coef = reals(n), *no_weights = spaced(1, -1, 0);
    CALL(splcwd, ndim, x, ndim, y, no_weights, M, xmin, xmax, nodes, 0, coef, n, reals(nwrk), nwrk);
    EXPECT(ier == 0);
    double *at = spaced(ndim, 0.3, 0.1);
    EXPECT(near(kw_splfed(ndim, at, coef, xmin, xmax, nodes, &ier), plane(ndim, at), 1e-9) && ier == 0);
    EXPECT(near(kw_splded(ndim, at, orders, coef, xmin, xmax, nodes, &ier), 1, 1e-9) && ier == 0);
    at[0] = -1e12;
    EXPECT(near(kw_splfed(ndim, at, coef, xmin, xmax, nodes, &ier), plane(ndim, at), 1e-9) && ier == 0);
}

static void errors(void) {
    double *x = scattered(M, 0, 1), *coef = spaced(5, 7, 0), *work = reals(31), low = 0, high = 1;
    int five = 5, three = 3;
    EXPECT(kw_splccd(5, x, 5, x, 20, x, x + 5, (int[]){4, 4, 4, 4, 4}, 1, coef, 5, work, 31) == 101);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &high, &three, 1, coef, 5, work, 31) == 102);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &low, &five, 1, coef, 5, work, 31) == 103);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &high, &five, 1, coef, 4, work, 31) == 104);
    EXPECT(kw_splccd(1, x, 1, x, 0, &low, &high, &five, 1, coef, 5, work, 31) == 105);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &high, &five, 1, coef, 5, work, 5) == 106);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &high, &five, 1, coef, 5, work, 30) == 107);
    EXPECT(kw_splccd(1, x, 1, x, 4, &low, &high, &five, 0, coef, 5, work, 31) == 107);
    for (int i = 0; i < 5; i++) EXPECT(coef[i] == 7);
    EXPECT(kw_splccd(1, x, 1, x, M, &low, &high, &five, 1, coef, 5, work, 31) == 0);
    EXPECT(kw_splcwd(1, x, 1, x, spaced(M, 0, 0), M, &low, &high, &five, 1, coef, 5, work, 31) == 107);

    EXPECT(isnan(kw_splfed(0, x, coef, &low, &high, &five, &ier)) && ier == 101);
    EXPECT(isnan(kw_splfed(1, x, coef, &low, &high, &three, &ier)) && ier == 102);
    EXPECT(isnan(kw_splfed(1, x, coef, &low, &low, &five, &ier)) && ier == 103);
    EXPECT(isnan(kw_splded(1, x, &three, coef, &low, &high, &five, &ier)) && ier == 104);
}

int main(void) {
    for (int ndim = 1; ndim <= 4; ndim++) holds_a_plane(ndim, 0, 1);
    holds_a_plane(2, 1, 0);
    errors();
    free_arrays();
    return 0;
}
