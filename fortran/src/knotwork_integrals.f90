!> Integrals of splines and of B-splines. Limits that are left out are infinite.
module knotwork_integrals
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_functions
   use knotwork_matrices
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: spline_inner_product, spline_integrate_against, spline_integrate_by_parts, bspline_integrals, &
      bspline_moments, bspline_gram, bspline_cross_gram, bspline_gauss_rule, bspline_one_sided, &
      bspline_one_sided_integral

contains

   !> The integral of `a*b`, for each component.
   subroutine spline_inner_product(a, b, integrals, lower, upper, algorithm, status)
      type(kw_spline), intent(in) :: a, b
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(in), optional :: algorithm
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_spline_inner_product: integrals', integrals, max(a%component_count(), b%component_count()) + 0_sz, code)
      if (code == KW_OK) code = kw_spline_inner_product(a%handle(), b%handle(), &
                                                        limit(lower, -1), limit(upper, 1), chosen(algorithm, &
                                                        KW_ALGORITHM_DEFAULT), integrals)
      call finish(integrals, code, status)
   end subroutine

   !> The integral of each component times `f`, with `rule_points` Gauss points on each piece.
   subroutine spline_integrate_against(spline, f, integrals, lower, upper, rule_points, status)
      type(kw_spline), intent(in) :: spline
      procedure(kw_function) :: f
      integer(c_int), intent(in), optional :: rule_points
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_spline_integrate_against: integrals', integrals, spline%component_count() + 0_sz, code)
      if (code == KW_OK) code = kw_spline_integrate_against(spline%handle(), limit(lower, -1), limit(upper, 1), &
            int(chosen(rule_points, 0), sz), c_funloc(call_function), as_context(c_funloc(f)), integrals)
      call finish(integrals, code, status)
   end subroutine

   !> The exact integral of each component times a function whose antiderivatives `f` gives.
   subroutine spline_integrate_by_parts(spline, f, integrals, lower, upper, status)
      type(kw_spline), intent(in) :: spline
      procedure(kw_antiderivatives) :: f
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_spline_integrate_by_parts: integrals', integrals, spline%component_count() + 0_sz, code)
      if (code == KW_OK) code = kw_spline_integrate_by_parts(spline%handle(), limit(lower, -1), limit(upper, 1), &
            c_funloc(call_antiderivatives), as_context(c_funloc(f)), integrals)
      call finish(integrals, code, status)
   end subroutine

   !> The integral of each B-spline.
   subroutine bspline_integrals(degree, knots, integrals, lower, upper, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_bspline_integrals: integrals', integrals, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_integrals(degree, size(knots, kind=sz), knots, limit(lower, -1), limit(upper, 1), &
            integrals)
      call finish(integrals, code, status)
   end subroutine

   !> The integral of each B-spline times `f`, with `rule_points` Gauss points on each piece.
   subroutine bspline_moments(degree, knots, f, integrals, lower, upper, rule_points, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree
      integer(c_int), intent(in), optional :: rule_points
      procedure(kw_function) :: f
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_bspline_moments: integrals', integrals, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_moments(degree, size(knots, kind=sz), knots, limit(lower, -1), limit(upper, 1), &
            int(chosen(rule_points, 0), sz), c_funloc(call_function), as_context(c_funloc(f)), integrals)
      call finish(integrals, code, status)
   end subroutine

   !> `band(1+d, i)` gets the integral of B-splines `i` and `i+d`, as LAPACK's `dpbsv` takes it with 'L'.
   subroutine bspline_gram(degree, knots, band, lower, upper, algorithm, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree
      real(dp), intent(inout), contiguous :: band(:, :)
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(in), optional :: algorithm
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_shape('kw_bspline_gram', 'band', shape(band, sz), [degree + 1_sz, size(knots, kind=sz) - degree - 1], &
                       1_sz, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_bspline_gram(degree, size(knots, kind=sz), knots, limit(lower, -1), limit(upper, 1), &
                                                chosen(algorithm, KW_ALGORITHM_DEFAULT), band)
      call finish(band, code, status)
   end subroutine

   !> The integral of each B-spline (the rows) times each of the others.
   subroutine bspline_cross_gram(degree, knots, other_degree, other_knots, matrix, lower, upper, algorithm, status)
      real(dp), intent(in) :: knots(:), other_knots(:)
      integer(c_int), intent(in) :: degree, other_degree
      type(kw_matrix), intent(inout) :: matrix
      real(dp), intent(in), optional :: lower, upper
      integer(c_int), intent(in), optional :: algorithm
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_bspline_cross_gram(degree, size(knots, kind=sz), knots, other_degree, size(other_knots, kind=sz), other_knots, &
                                   limit(lower, -1), limit(upper, 1), chosen(algorithm, KW_ALGORITHM_DEFAULT), made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> The Gauss rule of `size(nodes)` points whose weight function is the one B-spline on these knots, scaled to integrate to 1.
   subroutine bspline_gauss_rule(knots, nodes, weights, status)
      real(dp), intent(in) :: knots(:)
      real(dp), intent(inout), contiguous :: nodes(:), weights(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_bspline_gauss_rule: weights', weights, size(nodes, kind=sz), code)
      if (code == KW_OK) code = kw_bspline_gauss_rule(size(knots) - 2, knots, size(nodes, kind=sz), nodes, weights)
      call finish(nodes, code, status)
      call finish(weights, code, status)
   end subroutine

   !> The divided difference over the knots, in `s`, of `max(s - x, 0)**degree`.
   subroutine bspline_one_sided(degree, knots, x, values, status)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), x(:)
      real(dp), intent(inout), contiguous :: values(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_bspline_one_sided: values', values, size(x, kind=sz), code)
      if (code == KW_OK) code = kw_bspline_one_sided(degree, size(knots, kind=sz), knots, size(x, kind=sz), x, values)
      call finish(values, code, status)
   end subroutine

   !> Its integral between two finite limits.
   subroutine bspline_one_sided_integral(degree, knots, lower, upper, integral, status)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), lower, upper
      real(dp), intent(inout) :: integral
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = kw_bspline_one_sided_integral(degree, size(knots, kind=sz), knots, lower, upper, integral)
      call finish(integral, code, status)
   end subroutine

   pure real(dp) function limit(given, side)
      real(dp), intent(in), optional :: given
      integer, intent(in) :: side
      limit = side*huge(limit)
      if (present(given)) limit = given
   end function
end module
