/* A sound call of each function of the spline objects, the fits and the algebra. */

static kw_spline *curve, *spline;
static kw_matrix *matrix;

static int identity(void *context, size_t count, const double *points, double *values) {
    return (void)context, memcpy(values, points, count * sizeof *values), 0;
}

static int any_antiderivative(void *context, int times, size_t count, const double *points, double *values) {
    return (void)times, identity(context, count, points, values);
}

static void library(void) { kw_last_error(), kw_version(), kw_simd_level(), kw_set_threads(1), kw_get_threads(); }

static void splines(void) {
    kw_spline_new(1, INTS(3), SIZES(N), knots, NULL, 1, N - 4, y, KW_LAYOUT_C, &curve);
    kw_spline_from_fitpack_curve(knots, N, y, 3, 1, 0, &spline);
    kw_spline_from_fitpack_surface(knots, N, knots, N, y, 3, 3, 1, &spline);
    kw_spline_clone(curve, &spline), kw_spline_free(spline);
    kw_spline_dimension(curve), kw_spline_component_count(curve), kw_spline_coefficient_count(curve), kw_spline_memory(curve);
    kw_spline_degree(curve, 0), kw_spline_knot_count(curve, 0), kw_spline_is_periodic(curve, 0), kw_spline_outside(curve, 0);
    kw_spline_set_outside(curve, 0, KW_OUTSIDE_CLAMP);
    kw_spline_domain(curve, 0, out.a, out.b);
    kw_spline_knots(curve, 0, out.a, ROOM);
    kw_spline_coefficients(curve, KW_LAYOUT_C, out.a, ROOM);
    kw_spline_evaluate(curve, NULL, M, x, out.a);
    kw_spline_evaluate_grid(curve, NULL, SIZES(M), x, KW_LAYOUT_C, out.a);
    kw_spline_evaluate_derivatives(curve, M, x, out.a, out.b, NULL);
    kw_spline_evaluate_bounded(curve, 0, KW_SIDE_RIGHT, KW_SUM_BASIS, M, x, out.a, NULL);
    kw_spline_integrate(curve, origin, ones, out.a);
    kw_spline_roots(curve, 0, 0.5, out.a, ROOM, &out_count);
    kw_spline_extrema(curve, 0, out.a, out.b, out.i, ROOM, &out_count);
    kw_spline_knot_curvatures(curve, out.a, out.b, out.c, ROOM, &out_count);
    kw_spline_inflexions(curve, out.a, ROOM, &out_count);
    kw_spline_pieces(curve, 0, KW_FORM_POWER, out.a, out.b, 100, &out_count);
    kw_pieces_evaluate(KW_FORM_POWER, 3, 3, knots + 3, y, M, x, out.a);
    kw_spline_from_powers(3, N, knots, 2, ones, &spline);
}

static void fits(void) {
    kw_fit *fit = NULL, *other = NULL;
    kw_interpolator *interpolator = NULL, *copy = NULL;
    kw_fit_new(1, &fit), kw_fit_clone(fit, &other);
    kw_fit_set_component_count(other, 2), kw_fit_set_layout(other, KW_LAYOUT_FORTRAN), kw_fit_set_degree(other, 0, 2);
    kw_fit_set_periodic(other, 0, 1), kw_fit_set_domain(other, 0, 0, 1), kw_fit_set_knots(other, 0, 2, knots + 4);
    kw_fit_set_max_knots(other, 0, 9), kw_fit_set_end_condition(other, 0, KW_END_BOTH, KW_END_CONDITION_NATURAL);
    kw_fit_set_target(other, 1), kw_fit_set_cross_validation(other), kw_fit_set_least_squares(other), kw_fit_free(other);
    kw_fit_grid(fit, SIZES(M), x, y, NULL, NULL, &spline);
    kw_fit_points(fit, M, x, y, NULL, NULL, &spline);
    kw_spline_statistic(spline, KW_STATISTIC_RESIDUAL, &out.value);
    kw_fit_set_end_derivatives(fit, 0, KW_END_LOWER, 1, 1, ones);
    kw_fit_interpolate(fit, SIZES(M), x, y, &spline);
    kw_interpolator_new(fit, SIZES(M), x, &interpolator), kw_interpolator_clone(interpolator, &copy), kw_interpolator_free(copy);
    kw_interpolator_set_end_values(interpolator, 0, KW_END_LOWER, 1, y);
    kw_interpolator_solve(interpolator, M, y, &spline);
}

static void curves(void) {
    kw_curve_knots(3, M, x, KW_EXTERIOR_COINCIDENT, out.a, ROOM);
    kw_curve_interpolation_knots(3, M, x, 0, 0, KW_EXTERIOR_COINCIDENT, out.a, ROOM);
    kw_curve_check_uniqueness(3, N, knots, M, x, NULL);
    kw_curve_interpolate(3, 0, NULL, M, x, y, &spline, NULL, NULL);
    kw_curve_fit_least_squares(3, N, knots, M, x, y, NULL, NULL, NULL, NULL, KW_ROTATION_GIVENS, &spline, NULL);
    kw_curve_fit_free_knots(KW_PLACE_DESCENT, 3, N, knots, M, x, y, NULL, 1, N + 2, &spline);
    kw_curve_fit_function(3, N, knots, 0, identity, NULL, &spline, NULL);
    kw_curve_fit_shape(KW_NORM_L1, 3, N, knots, M, x, y, NULL, 1, INTS(1), REALS(0, 1), REALS(0, 9), &spline, NULL);
    kw_band_least_squares(2, 1, 3, SIZES(0, 1, 1), ones, y, NULL, KW_ROTATION_GIVENS, out.a, NULL);
}

static void least_squares(void) {
    kw_lsq *lsq = NULL, *other = NULL;
    kw_lsq_new(1, INTS(3), SIZES(N), knots, &lsq);
    kw_lsq_set_rank_rule(lsq, KW_RANK_MINIMUM_NORM), kw_lsq_set_rank_threshold(lsq, 1e-12);
    kw_lsq_add(lsq, 3, x, y, NULL);
    kw_lsq_interpolate(lsq, &spline);
    kw_lsq_add_grid(lsq, SIZES(M), x, y, NULL);
    kw_lsq_add_rows(lsq, 1, SIZES(0), ones, y);
    size_t length = kw_lsq_state_length(lsq);
    kw_lsq_export(lsq, out.h, ROOM), kw_lsq_import(length, out.h, &other), kw_lsq_merge(other, length, out.h);
    kw_lsq_constrain(other, 1, x, NULL, NULL, 1);
    kw_lsq_constrain_line(other, 0, 1, 1, ones, 1, ones);
    kw_lsq_constrain_integral(other, origin, ones, 1);
    kw_lsq_constrain_coefficients(other, N - 4, y, 1);
    kw_lsq_free(other);
    kw_lsq_solve(lsq, &spline);
    kw_lsq_statistic(lsq, KW_STATISTIC_RESIDUAL, &out.value);
    kw_lsq_residuals(lsq, M, x, y, out.a);
    kw_lsq_singular_values(lsq, out.a, ROOM, out.rows);
    kw_lsq_triangle(lsq, out.a, ROOM), kw_lsq_coefficient_deviations(lsq, out.a, ROOM), kw_lsq_covariance(lsq, out.a, ROOM);
    kw_lsq_deviations(lsq, KW_VARIANCE_FULL, NULL, M, x, out.a);
    kw_lsq_integrate(lsq, origin, ones, out.a, out.b);
}

static void b_splines(void) {
    kw_bspline_values(3, N, knots, 0.5, KW_SIDE_RIGHT, KW_SCALING_UNIT_SUM, out.rows, out.a, NULL);
    kw_bspline_derivatives(3, N, knots, 0.5, KW_SIDE_RIGHT, 1, out.rows, out.a);
    kw_bspline_single(3, x, 0.2, KW_SIDE_RIGHT, KW_SCALING_UNIT_SUM, out.a, NULL);
    kw_bspline_by_differences(3, x, 0.2, out.a, NULL);
    kw_bspline_combine(3, N, knots, y, &spline);
    kw_bspline_integrals(3, N, knots, 0, 1, out.a);
    kw_bspline_moments(3, N, knots, 0, 1, 4, identity, NULL, out.a);
    kw_bspline_gram(3, N, knots, 0, 1, KW_ALGORITHM_DEFAULT, out.a);
    kw_bspline_gauss_rule(3, x, 4, out.a, out.b);
    kw_bspline_one_sided(3, 4, x, M, x, out.a);
    kw_bspline_one_sided_integral(3, 4, x, 0, 1, out.a);
    kw_bspline_refinement_matrix(3, N, knots, N, knots, &matrix);
    kw_bspline_cross_gram(3, N, knots, 3, N, knots, 0, 1, KW_ALGORITHM_DEFAULT, &matrix);
    kw_matrix_row_count(matrix), kw_matrix_column_count(matrix), kw_matrix_entry_count(matrix);
    kw_matrix_entries(matrix, out.rows, out.columns, out.a, ROOM);
    kw_matrix_compressed_rows(matrix, out.rows, out.columns, out.a, ROOM);
    kw_matrix_multiply(matrix, 0, y, out.a), kw_matrix_free(matrix);
}

static void algebra(void) {
    kw_product *product = NULL, *copy = NULL;
    kw_spline_inner_product(curve, curve, 0, 1, KW_ALGORITHM_DEFAULT, out.a);
    kw_spline_integrate_against(curve, 0, 1, 4, identity, NULL, out.a);
    kw_spline_integrate_by_parts(curve, 0, 1, any_antiderivative, NULL, out.a);
    kw_spline_refine(curve, 0, N, knots, &spline), kw_spline_insert_knots(curve, 0, M, x, &spline);
    kw_spline_bezier(curve, 0, &spline), kw_spline_raise_degree(curve, 0, 1, &spline);
    kw_spline_differentiate(curve, 0, 1, &spline), kw_spline_antiderivative(curve, 0, 1, &spline);
    kw_spline_add(curve, 1, curve, 2, &spline), kw_spline_multiply(curve, curve, KW_ALGORITHM_DEFAULT, &spline, NULL);
    kw_product_new(curve, curve, &product), kw_product_clone(product, &copy), kw_product_free(copy);
    kw_product_apply(product, curve, curve, &spline), kw_product_matrix(product, 0, &matrix);
}

static void multi_degree(void) {
    kw_multi_degree *space = NULL;
    kw_multi_degree_new(3, knots + 3, INTS(2, 3, 2), INTS(1, 1), &space);
    kw_multi_degree_coefficient_count(space), kw_multi_degree_interval_count(space), kw_multi_degree_highest_degree(space);
    kw_multi_degree_basis(space, 0.5, 0, out.rows, out.columns, out.a);
    kw_multi_degree_spline(space, 1, y, &spline);
    kw_multi_degree_fit(space, M, x, 1, y, NULL, out.a, NULL);
    kw_multi_degree_greville_points(space, out.a, ROOM), kw_multi_degree_integrals(space, 0, out.a, ROOM);
    kw_multi_degree_matrix(space, NULL, &matrix), kw_multi_degree_bernstein_form(space, 0, &matrix);
    kw_multi_degree_piece(space, 2, 1, out.a, ROOM, NULL);
    kw_multi_degree_multipliers(space, 2, 1, 0.5, out.rows, out.columns, out.a);
    kw_multi_degree_split(space, 2, 0.5, out.rows, out.a, out.b);
    kw_multi_degree_free(space);
}

static void deconvolution(void) {
    kw_spline *response = NULL;
    kw_deconvolver *deconvolver = NULL;
    kw_spline_new(1, INTS(0), SIZES(2), REALS(-0.1, 0.1), NULL, 1, 1, ones, KW_LAYOUT_C, &response);
    kw_spline_evaluate_convolution(response, curve, M, x, out.a);
    kw_deconvolver_new(response, 3, 0, 1, M, x, &deconvolver);
    kw_deconvolver_set_data(deconvolver, y, NULL);
    kw_deconvolver_set_knots(deconvolver, 2, knots + 4), kw_deconvolver_set_max_knots(deconvolver, 20);
    kw_deconvolver_solve(deconvolver, KW_KNOTS_FIXED, 0, &spline);
    kw_deconvolver_matrix(deconvolver, out.a, 20, &out_count);
    kw_deconvolver_free(deconvolver);
}
