/* knotwork: fast, safe splines for simulation codes. Licence: MIT OR Apache-2.0.
 *
 * The classic calls (kw_curfit, kw_splev, ...) keep the argument order, workspace arrays and codes of
 * the library they replace. Scalar inputs go by value, and the result is `ier`. Indices in this
 * text and in messages count from 1.
 *
 * No function prints, exits or keeps state outside its arguments, so any number of threads may call
 * at once. Null pointers, bad lengths and non-finite data are refused, and kw_last_error() then
 * names the argument and the rule that it broke.
 */

#ifndef KNOTWORK_H
#define KNOTWORK_H

/* Generated from src/capi/ and compat/table/ by `make bindings`. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KW_VERSION_STRING "0.1.0"

/**
 * The release that these declarations belong to.
 */
#define KW_VERSION_MAJOR 0

#define KW_VERSION_MINOR 1

#define KW_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Says what was wrong in this thread's latest call that failed, a bare legacy call included:
 * which argument, which index (counted from 1 for legacy routines) and which rule.
 *
 * The text is empty before the first failure, and a call that succeeds leaves it alone. It belongs
 * to the library, and changes with the thread's next failure.
 */
const char *kw_last_error(void);

/**
 * The version of the library that is running, as "major.minor.patch".
 */
const char *kw_version(void);

/**
 * The instruction set in use: "avx512", "avx2", "neon" or "portable". The environment variable
 * `KNOTWORK_SIMD`, read once, can name a lower one than the processor's best.
 */
const char *kw_simd_level(void);

/**
 * Fits a spline of degree `k` (1 to 5) on `[xb, xe]` to the points `(x, y)` with weights `w`.
 *
 * `iopt` = 0 chooses knots so that the weighted residual sum `fp` comes within 0.1% of `s`;
 * 1 goes on from the knots, `wrk` and `iwrk` of an earlier call; -1 fits by least squares on
 * the caller's interior knots. `s` = 0 interpolates.
 *
 * Returns 0 (done), -1 (interpolant), -2 (polynomial), 1 (`nest` too small), 2 or 3 (`fp` did
 * not reach `s`) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_curfit(int iopt, int m, const double *x, const double *y, const double *w, double xb, double xe, int k, double s, int nest, int *n, double *t, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_curfit` needs, `m+k+1`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_curfit_nest(int m, int k);

/**
 * The `lwrk` that `kw_curfit` needs, `m*(k+1) + nest*(7+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_curfit_lwrk(int m, int k, int nest);

/**
 * As `kw_curfit`, for a spline whose period is the range of `x`. The last `y` and `w` are not read.
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_percur(int iopt, int m, const double *x, const double *y, const double *w, int k, double s, int nest, int *n, double *t, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_percur` needs, `m+2*k`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_percur_nest(int m, int k);

/**
 * The `lwrk` that `kw_percur` needs, `m*(k+1) + nest*(8+5*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_percur_lwrk(int m, int k, int nest);

/**
 * As `kw_curfit`, for a curve through points of `idim` (1 to 10) coordinates, stored point by point.
 *
 * With `ipar` = 0 the parameter `u` is set to the chord length, scaled to `[0, 1]`; with 1 the
 * caller gives `u`, `ub` and `ue`. The coefficients of successive coordinates start `n` apart.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `w[m]`, `t[nest]`, `c[nc]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_parcur(int iopt, int ipar, int idim, int m, double *u, int mx, const double *x, const double *w, double *ub, double *ue, int k, double s, int nest, int *n, double *t, int nc, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_parcur` needs, `m+k+1`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parcur_nest(int m, int k);

/**
 * The `lwrk` that `kw_parcur` needs, `m*(k+1) + nest*(6+idim+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parcur_lwrk(int idim, int m, int k, int nest);

/**
 * As `kw_parcur`, for a closed curve. The first and last points must be equal.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `w[m]`, `t[nest]`, `c[nc]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_clocur(int iopt, int ipar, int idim, int m, double *u, int mx, const double *x, const double *w, int k, double s, int nest, int *n, double *t, int nc, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_clocur` needs, `m+2*k`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_clocur_nest(int m, int k);

/**
 * The `lwrk` that `kw_clocur` needs, `m*(k+1) + nest*(7+idim+5*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_clocur_lwrk(int idim, int m, int k, int nest);

/**
 * As `kw_parcur`, for odd `k`, with the value and derivatives of order below `ib` given in `db`
 * at the start and those below `ie` in `de` at the end.
 *
 * `cp` receives a polynomial that meets these conditions and `xx` the data less that
 * polynomial; `iopt` = 1 reads both back.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `xx[mx]`, `w[m]`, `db[nb]`, `de[ne]`, `t[nest]`, `c[nc]`, `cp[np]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_concur(int iopt, int idim, int m, const double *u, int mx, const double *x, double *xx, const double *w, int ib, const double *db, int nb, int ie, const double *de, int ne, int k, double s, int nest, int *n, double *t, int nc, double *c, int np, double *cp, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_concur` needs, `m+k+1 + max(ib,1) + max(ie,1) - 2`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concur_nest(int m, int k, int ib, int ie);

/**
 * The `lwrk` that `kw_concur` needs, `m*(k+1) + nest*(6+idim+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concur_lwrk(int idim, int m, int k, int nest);

/**
 * `kw_curfit` as SciPy's classes call it: with the tolerance `tol`, at most `maxit` smoothing
 * trials, the restart state in `fpint` and `nrdata`, and the previous call's result in `ier`.
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `fpint[nest]`, `z[nest]`, `a[nest*(k+1)]`, `b[nest*(k+2)]`, `g[nest*(k+2)]`, `q[m*(k+1)]`, `nrdata[nest]`.
 */
int kw_fpcurf(int iopt, const double *x, const double *y, const double *w, int m, double xb, double xe, int k, double s, int nest, double tol, int maxit, int k1, int k2, int *n, double *t, double *c, double *fp, double *fpint, double *z, double *a, double *b, double *g, double *q, int *nrdata, int ier);

/**
 * Returns 0 if the sorted points `x` determine a least-squares spline of degree `k` on the
 * knots `t`, and 10 if they do not.
 *
 * The arrays have these lengths: `x[m]`, `t[n]`.
 */
int kw_fpchec(const double *x, int m, const double *t, int n, int k);

/**
 * Fits a cubic spline on the knots `t` by least squares, concave at knot `j+3` where `e(j)` is
 * positive and convex where it is negative.
 *
 * `sq` is the residual sum, `sx` holds the spline's values, and `bind` marks the constraints that
 * hold the fit back. Returns 0, 1 (more than `maxbin` of them) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[n]`, `e[n]`, `c[n]`, `sx[m]`, `bind[n]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_cocosp(int m, const double *x, const double *y, const double *w, int n, const double *t, double *e, int maxtr, int maxbin, double *c, double *sq, double *sx, int *bind, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_cocosp` needs, `4*m + 7*n + maxbin*(maxbin+n+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_cocosp_lwrk(int m, int n, int maxbin);

/**
 * The `kwrk` that `kw_cocosp` needs, `4*maxtr + 2*(maxbin+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_cocosp_kwrk(int maxtr, int maxbin);

/**
 * As `kw_cocosp`, with the shape given at each point in `v`, adding knots until `sq` <= `s`.
 *
 * Returns 0; -1, -2 or -3 (a valid fit above `s`: no knot helps, one knot a point, `nest`
 * reached); 1 (`maxbin` too small); 4 or 5 (`v` needs more knots than `nest` or the data
 * allow) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `v[m]`, `t[nest]`, `c[nest]`, `sx[m]`, `bind[nest]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_concon(int iopt, int m, const double *x, const double *y, const double *w, double *v, double s, int nest, int maxtr, int maxbin, int *n, double *t, double *c, double *sq, double *sx, int *bind, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `nest` that `kw_concon` needs, `m+4`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_nest(int m);

/**
 * The `lwrk` that `kw_concon` needs, `4*m + 8*nest + maxbin*(maxbin+nest+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_lwrk(int m, int nest, int maxbin);

/**
 * The `kwrk` that `kw_concon` needs, `4*maxtr + 2*(maxbin+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_kwrk(int maxtr, int maxbin);

/**
 * Evaluates a spline of degree `k` at the non-decreasing points `x`. A point outside the
 * spline's domain counts as the nearer end. Returns 0 or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `x[m]`, `y[m]`.
 */
int kw_splev(const double *t, int n, const double *c, int k, const double *x, double *y, int m);

/**
 * As `kw_splev`, for the derivative of order `nu` (0 to `k`). `wrk` receives the
 * `n-k-1-nu` coefficients of that derivative.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `x[m]`, `y[m]`, `wrk[n]`.
 */
int kw_splder(const double *t, int n, const double *c, int k, int nu, const double *x, double *y, int m, double *wrk);

/**
 * As `kw_splev`, for a curve of `idim` coordinates. `x` receives the points one after another.
 *
 * The arrays have these lengths: `t[n]`, `c[nc]`, `u[m]`, `x[mx]`.
 */
int kw_curev(int idim, const double *t, int n, const double *c, int nc, int k, const double *u, int m, double *x, int mx);

/**
 * Puts the value and all derivatives at `x` of a spline of order `k1` (its degree plus one) in
 * `d`. Returns 0, or 10 if `x` is outside the spline's domain.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `d[k1]`.
 */
int kw_spalde(const double *t, int n, const double *c, int k1, double x, double *d);

/**
 * As `kw_spalde`, for a curve. `d` receives the point, then each derivative vector in turn.
 *
 * The arrays have these lengths: `t[n]`, `c[nc]`, `d[nd]`.
 */
int kw_cualde(int idim, const double *t, int n, const double *c, int nc, int k1, double u, double *d, int nd);

/**
 * Writes the same spline with one more knot, at `x`, to `tt`, `nn` and `cc`, which may be the
 * memory of `t`, `n` and `c`. A non-zero `iopt` keeps a periodic spline periodic. Returns 0 or
 * 10 (refused).
 *
 * The arrays have these lengths: `t[nest]`, `c[nest]`, `tt[nest]`, `cc[nest]`.
 */
int kw_insert(int iopt, const double *t, int n, const double *c, int k, double x, double *tt, int *nn, double *cc, int nest);

/**
 * The integral of a spline from `a` to `b`, counting it as zero outside its domain, or NaN if
 * the call is refused. `wrk` receives the integrals of its `n-k-1` B-splines.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `wrk[n]`.
 */
double kw_splint(const double *t, int n, const double *c, int k, double a, double b, double *wrk);

/**
 * The integrals of a cubic spline times `sin(alfa*x)` (`ress`) and `cos(alfa*x)` (`resc`) over
 * its domain. `wrk1` and `wrk2` receive those of its B-splines for the last `alfa`. Returns 0
 * or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `alfa[m]`, `ress[m]`, `resc[m]`, `wrk1[n]`, `wrk2[n]`.
 */
int kw_fourco(const double *t, int n, const double *c, const double *alfa, int m, double *ress, double *resc, double *wrk1, double *wrk2);

/**
 * Puts the `m` zeros of a cubic spline in `zero`, in ascending order. Returns 0, 1 (more than
 * `mest` zeros) or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `zero[mest]`.
 */
int kw_sproot(const double *t, int n, const double *c, double *zero, int mest, int *m);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KNOTWORK_H */
