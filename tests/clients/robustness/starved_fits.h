/* The jobs without finite elements. Each is just so large that whatever grows with the input is a large block. */

static kw_spline *spline, *other_spline;
static kw_matrix *matrix;

/* FITPACK's codes below 10 come with a result. */
#define TRY_FITPACK(call) TRY((call) >= 10 ? 10 : 0)

static double wide_radius(const double *angle) { return (void)angle, 1.5; }

static int fitpack_curves(void) {
    int n, nest = M + 6;
    TRY_FITPACK(kw_curfit(0, M, x, noisy, ones, 0, 1, 3, 10, nest, &n, a, c, &value, work, ROOM, integers));
    TRY_FITPACK(kw_curfit(0, M, x, noisy, ones, 0, 1, 3, 0, nest, &n, a, c, &value, work, ROOM, integers));
    TRY_FITPACK(kw_sproot(a, n, c, b, M, integers));
    TRY_FITPACK(kw_splev(a, n, c, 3, x, b, M));
    TRY_FITPACK(kw_fourco(a, n, c, x, 2, b, b + 2, work, more_work));
    TRY_FITPACK(kw_percur(0, M, x, noisy, ones, 3, 10, nest, &n, a, c, &value, work, ROOM, integers));
    TRY_FITPACK(kw_parcur(0, 0, 2, M, b, 2 * M, y, ones, more_work, more_work + 1, 3, 0, nest, &n, a, 2 * nest, c, &value, work, ROOM, integers));
    TRY_FITPACK(kw_concur(0, 1, M, x, M, noisy, b, ones, 1, ones, 1, 1, ones, 1, 3, 50, nest, &n, a, nest, c, 8, more_work, &value, work, ROOM, integers));
    memcpy(b, ones, sizeof ones);
    TRY_FITPACK(kw_concon(0, M, x, noisy, ones, b, 10, 12, 100, 12, &n, a, c, &value, more_work, integers, work, ROOM, integers + M, M));
    return 0;
}

static int fitpack_grids(void) {
    int nx, ny, most = SIDE + 8;
    double angles[SIDE];
    for (int i = 0; i < SIDE; i++) angles[i] = 6 * lines[i] - 3.1;
    TRY_FITPACK(kw_regrid(0, SIDE, lines, SIDE, lines, noisy, 0, 1, 0, 1, 3, 3, 5, most, most, &nx, a, &ny, b, c, &value, work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_bispev(a, nx, b, ny, c, 3, 3, x, 4, x, M, more_work, work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_parder(a, nx, b, ny, c, 3, 3, 1, 1, x, M, x, 4, more_work, work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_pardeu(a, nx, b, ny, c, 3, 3, 1, 1, scattered, x, more_work, M, work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_parsur(0, INTS(0, 1), 1, SIDE, lines, SIDE, lines, noisy, 5, most, most, &nx, a, &ny, b, c, &value, work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_spgrid(INTS(0, 1, 1), INTS(-1, 0, -1, 0), SIDE, lines, SIDE, angles, noisy, 0, 0, 5, most, most, &nx, a, &ny, b, c, &value, work, ROOM, integers, ROOM));
    return 0;
}

static int fitpack_points(void) {
    int nx, ny;
    const double *u = scattered, *v = scattered + M;
    TRY_FITPACK(kw_surfit(0, M, u, v, y, ones, 0, 1, 0, 1, 3, 3, 0, 20, 20, 20, 1e-16, &nx, a, &ny, b, c, &value, work, ROOM, more_work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_sphere(0, M, u, v, y, ones, 0, 14, 15, 1e-16, &nx, a, &ny, b, c, &value, work, ROOM, more_work, ROOM, integers, ROOM));
    TRY_FITPACK(kw_polar(INTS(0, 2, 0), M, u, v, y, ones, wide_radius, 0, 14, 15, 1e-16, &nx, a, &ny, b, a + M, b + M, c, &value, work, ROOM, more_work, ROOM, integers, ROOM));
    return 0;
}

static int splpak(void) { return kw_splcwd(2, scattered, 2, y, ones, M, origin, ones, INTS(30, 30), 1, c, 900, work, ROOM); }

static int use_curve(const kw_spline *curve) {
    TRY(kw_spline_evaluate(curve, INTS(1), M, scattered, a));
    TRY(kw_spline_integrate(curve, origin, ones, a));
    TRY(kw_spline_roots(curve, 0, 0, a, ROOM, &count));
    TRY(kw_spline_extrema(curve, 0, a, b, integers, ROOM, &count));
    TRY(kw_spline_inflexions(curve, a, ROOM, &count));
    TRY(kw_spline_knot_curvatures(curve, a, b, c, ROOM, &count));
    TRY(kw_spline_pieces(curve, 0, KW_FORM_CHEBYSHEV, a, b, M, &count));
    TRY(kw_spline_evaluate_bounded(curve, 1, KW_SIDE_LEFT, KW_SUM_BASIS, M, x, a, b));
    TRY(kw_spline_differentiate(curve, 0, 1, &other_spline));
    return CALL(kw_spline_clone(curve, &other_spline));
}

static int curve_objects(void) {
    kw_fit *fit, *copy;
    kw_interpolator *interpolator, *twin;
    TRY(kw_fit_new(1, &fit));
    TRY(kw_fit_interpolate(fit, SIZES(M), x, y, &spline));
    TRY(use_curve(spline));
    TRY(kw_fit_set_target(fit, 10));
    TRY(kw_fit_points(fit, M, scattered, noisy, ones, NULL, &spline));
    TRY(kw_fit_set_periodic(fit, 0, 1));
    TRY(kw_interpolator_new(fit, SIZES(M), x, &interpolator));
    TRY(kw_interpolator_clone(interpolator, &twin));
    TRY(kw_interpolator_solve(twin, M, y, &spline));
    TRY(kw_fit_set_periodic(fit, 0, 0));
    TRY(kw_fit_set_knots(fit, 0, N - 8, knots + 4));
    TRY(kw_fit_clone(fit, &copy));
    TRY(kw_fit_set_cross_validation(copy));
    return CALL(kw_fit_points(copy, M, x, noisy, NULL, NULL, &spline));
}

static int grid_objects(void) {
    kw_fit *fit;
    TRY(kw_fit_new(2, &fit));
    TRY(kw_fit_set_layout(fit, KW_LAYOUT_FORTRAN));
    TRY(kw_fit_interpolate(fit, SIZES(SIDE, SIDE), lines, y, &spline));
    TRY(kw_spline_set_outside(spline, KW_ALL_AXES, KW_OUTSIDE_CLAMP));
    TRY(kw_spline_evaluate_grid(spline, NULL, SIZES(10, M - 10), scattered, KW_LAYOUT_FORTRAN, a));
    TRY(kw_spline_evaluate_derivatives(spline, M, scattered, a, b, c));
    TRY(kw_spline_coefficients(spline, KW_LAYOUT_FORTRAN, a, ROOM));
    TRY(kw_fit_set_target(fit, 5));
    TRY(kw_fit_grid(fit, SIZES(SIDE, SIDE), lines, noisy, NULL, NULL, &spline));
    TRY(kw_fit_set_cross_validation(fit));
    return CALL(kw_fit_grid(fit, SIZES(SIDE, SIDE), lines, noisy, NULL, NULL, &spline));
}

static int point_objects(void) {
    kw_fit *fit;
    TRY(kw_fit_new(2, &fit));
    TRY(kw_fit_set_max_knots(fit, KW_ALL_AXES, 10));
    TRY(kw_fit_set_target(fit, 1e-3));
    TRY(kw_fit_points(fit, M, scattered, y, NULL, NULL, &spline));
    TRY(kw_fit_set_knots(fit, KW_ALL_AXES, 20, lines + 40));
    TRY(kw_fit_set_least_squares(fit));
    return CALL(kw_fit_grid(fit, SIZES(SIDE, SIDE), lines, noisy, ones, NULL, &spline));
}

/* Large enough for the threads. */
static int large_grid(void) {
    kw_fit *fit;
    for (int i = 0; i < 1200; i++) b[i] = i % 600;
    for (int i = 0; i < 600 * 600; i++) a[i] = i % 7;
    TRY(kw_fit_new(2, &fit));
    return CALL(kw_fit_interpolate(fit, SIZES(600, 600), b, a, &spline));
}

static int least_squares(void) {
    kw_lsq *lsq, *copy;
    TRY(kw_lsq_new(1, INTS(3), SIZES(N), knots, &lsq));
    TRY(kw_lsq_add(lsq, M, scattered, y, ones));
    TRY(kw_lsq_constrain_integral(lsq, origin, ones, 1));
    TRY(kw_lsq_constrain_coefficients(lsq, N - 4, y, 1));
    TRY(kw_lsq_set_rank_rule(lsq, KW_RANK_MINIMUM_NORM));
    TRY(kw_lsq_export(lsq, a, ROOM));
    TRY(kw_lsq_import(kw_lsq_state_length(lsq), a, &copy));
    TRY(kw_lsq_merge(copy, kw_lsq_state_length(lsq), a));
    TRY(kw_lsq_solve(copy, &spline));
    TRY(kw_lsq_statistic(copy, KW_STATISTIC_CONDITION, &value));
    TRY(kw_lsq_residuals(copy, M, x, y, a));
    TRY(kw_lsq_deviations(copy, KW_VARIANCE_FULL, NULL, 10, x, a));
    TRY(kw_lsq_integrate(copy, origin, ones, a, b));
    for (int i = 0; i < 40; i++) a[i] = (i % 20 - 3) / 13.0;
    TRY(kw_lsq_new(2, INTS(3, 3), SIZES(20, 20), a, &lsq));
    TRY(kw_lsq_add(lsq, 200, scattered, y, NULL));
    TRY(kw_lsq_solve(lsq, &spline));
    TRY(kw_lsq_add_grid(lsq, SIZES(SIDE, SIDE), lines, y, ones));
    TRY(kw_lsq_singular_values(lsq, a, ROOM, &count));
    return CALL(kw_lsq_covariance(lsq, a, ROOM));
}

/* A sorted stretch comes first, which needs no large block, and then points that must be sorted. */
static int whole_batches(void) {
    kw_lsq *lsq;
    for (int i = 0; i < 3 * M; i++) c[i] = i < M ? x[i] : scattered[i - M], work[i] = sin(c[i]);
    TRY(kw_lsq_new(1, INTS(3), SIZES(N), knots, &lsq));
    TRY(kw_lsq_export(lsq, a, ROOM));
    int status = CALL(kw_lsq_add(lsq, 3 * M, c, work, NULL));
    if (status <= 0) return status;
    if (kw_lsq_export(lsq, b, ROOM) == KW_OK && memcmp(a, b, kw_lsq_state_length(lsq) * sizeof *a) == 0) return status;
    fputs("a refused batch has changed the fit\n", stderr);
    _exit(1);
}

static int sine(void *context, size_t size, const double *points, double *values) {
    for (size_t i = 0; i < size; i++) values[i] = sin(points[i]);
    return (void)context, 0;
}

static int other_fits(void) {
    const double few[] = {0, 0, 0, 0, 0.3, 0.6, 1, 1, 1, 1};
    TRY(kw_splfit(M, x, noisy, ones, N - 6, knots + 3, NULL, c, a, integers, &value, b, work, ROOM) == 10 ? 10 : 0);
    TRY(kw_splval(1, work, ROOM, x, M, a, b));
    TRY(kw_splext(0, work, ROOM, 0, a, integers + 1, 4 * N, integers));
    TRY(kw_curve_interpolate(3, 0, NULL, M, x, y, &spline, a, b));
    TRY(kw_curve_fit_least_squares(3, N, knots, M, x, y, ones, NULL, NULL, NULL, KW_ROTATION_ROOT_FREE, &spline, &value));
    TRY(kw_curve_fit_function(3, N, knots, 4, sine, NULL, &spline, &value));
    for (int scheme = KW_PLACE_TREND; scheme <= KW_PLACE_EQUIDISTRIBUTION; scheme++)
        TRY(kw_curve_fit_free_knots(scheme, 3, 10, few, M, x, noisy, ones, 1, 11, &spline));
    return CALL(kw_curve_fit_shape(KW_NORM_L1, 3, 10, few, M, x, noisy, ones, 1, INTS(1), REALS(0, 0.1), REALS(0, INFINITY), &spline, &value));
}

static int deconvolve(void) {
    kw_deconvolver *deconvolver;
    int n;
    TRY(kw_spline_new(1, INTS(1), SIZES(5), tent, NULL, 1, 3, peak, KW_LAYOUT_C, &other_spline));
    TRY(kw_deconvolver_new(other_spline, 3, 0, 1, M, x, &deconvolver));
    TRY(kw_deconvolver_set_data(deconvolver, noisy, ones));
    TRY(kw_deconvolver_solve(deconvolver, KW_KNOTS_FRESH, 55, &spline));
    TRY(kw_deconvolver_set_knots(deconvolver, N - 8, knots + 4));
    TRY(kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 40, &spline));
    TRY(kw_spline_evaluate_convolution(other_spline, spline, M, x, a));
    TRY_FITPACK(kw_decosp(0, 0, M, x, noisy, ones, tent, 5, peak, 1, 0, 1, 3, 55, 40, &n, a, c, &value, work, ROOM));
    return 0;
}

static int algebra(void) {
    kw_spline *curve, *result;
    kw_product *product;
    TRY(kw_bspline_combine(3, N, knots, y, &curve));
    TRY(kw_bspline_moments(3, N, knots, 0, 1, 4, sine, NULL, a));
    TRY(kw_bspline_gram(3, N, knots, 0, 1, KW_ALGORITHM_RECURRENCE, a));
    TRY(kw_bspline_cross_gram(3, N, knots, 3, N, knots, 0, 1, KW_ALGORITHM_GAUSS, &matrix));
    TRY(kw_bspline_refinement_matrix(3, N, knots, N, knots, &matrix));
    TRY(kw_spline_insert_knots(curve, 0, M - 2, x + 1, &spline));
    TRY(kw_spline_bezier(curve, 0, &result));
    TRY(kw_spline_raise_degree(curve, 0, 2, &result));
    TRY(kw_spline_antiderivative(curve, 0, 2, &result));
    TRY(kw_spline_add(curve, 1, spline, 2, &result));
    for (int algorithm = KW_ALGORITHM_GAUSS; algorithm <= KW_ALGORITHM_BY_PARTS; algorithm++)
        TRY(kw_spline_inner_product(curve, curve, 0, 1, algorithm, a));
    for (int algorithm = KW_ALGORITHM_FACTORED; algorithm <= KW_ALGORITHM_MATRIX; algorithm++)
        TRY(kw_spline_multiply(curve, curve, algorithm, &result, &value));
    TRY(kw_product_new(curve, curve, &product));
    return CALL(kw_product_matrix(product, 0, &matrix));
}

static int multi_degree(void) {
    kw_multi_degree *degrees;
    for (int i = 0; i < N; i++) integers[i] = 2 + i % 2, integers[N + i] = 2;
    TRY(kw_multi_degree_new(N - 7, knots + 3, integers, integers + N, &degrees));
    TRY(kw_multi_degree_fit(degrees, M, x, 1, y, ones, c, &value));
    TRY(kw_multi_degree_spline(degrees, 1, c, &spline));
    TRY(kw_multi_degree_greville_points(degrees, a, ROOM));
    TRY(kw_multi_degree_matrix(degrees, NULL, &matrix));
    return CALL(kw_multi_degree_bernstein_form(degrees, 0, &matrix));
}
