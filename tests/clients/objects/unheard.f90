!> With `status`, a refused call changes nothing. Without it, no stale result is left to be taken for a new one.
module unheard_functions
   use, intrinsic :: iso_fortran_env, only: dp => real64
   implicit none
contains
   subroutine stops(x, values, code)
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: values(:)
      integer, intent(inout) :: code
      values = x
      code = 1
   end subroutine
end module

program unheard
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_c_binding, only: c_size_t
   use knotwork
   use unheard_functions
   implicit none
   real(dp), parameter :: stale = 7, good(*) = [0, 0, 1, 1], bad(*) = [1, 1, 0, 0], x(*) = [0.25_dp, 0.75_dp]
   real(dp) :: a(2) = stale, b(2) = stale, square(2, 2) = stale
   integer :: status

   call on_plain_arrays()
   call on_splines()
   call on_fits()
   call on_elements()

contains

   !> Checks that these results are NaN, and makes them stale again.
   subroutine spoilt(results, what)
      real(dp), intent(inout) :: results(:)
      character(*), intent(in) :: what
      call expect(all(ieee_is_nan(results)), what)
      results = stale
   end subroutine

   subroutine on_plain_arrays()
      type(kw_matrix) :: matrix
      integer :: first
      call kw_bspline_values(1, bad, x(1), first, a, b, status=status)
      call expect(status > 0 .and. all([a, b] == stale), 'a refusal that is heard')
      call kw_bspline_values(1, bad, x(1), first, a, b)
      call spoilt(a, 'values')
      call spoilt(b, 'their bounds')
      call kw_bspline_derivatives(1, bad, x(1), 1, first, a)
      call spoilt(a, 'derivatives')
      call kw_bspline_single(bad, x(1), a(1), a(2))
      call spoilt(a, 'a single B-spline')
      call kw_bspline_by_differences(bad, x(1), a(1))
      call spoilt(a(:1), 'differences')
      call kw_bspline_single([0.0_dp, 1.0_dp, 2.0_dp], x(1), a(1))
      call expect(a(1) == x(1), 'a hat, without its bound')
      call kw_bspline_integrals(1, bad, a)
      call spoilt(a, 'integrals')
      call kw_bspline_moments(1, good, stops, a)
      call spoilt(a, 'moments')
      call kw_bspline_gram(1, bad, square)
      call spoilt(square(:, 2), 'a Gram matrix')
      call kw_bspline_gauss_rule(bad, a, b)
      call spoilt(a, 'nodes')
      call spoilt(b, 'weights')
      call kw_bspline_one_sided(-1, good, x, a)
      call spoilt(a, 'one-sided values')
      call kw_bspline_one_sided_integral(-1, good, x(1), x(2), a(1))
      call spoilt(a(:1), 'their integral')
      call kw_pieces_evaluate(-1, x, reshape(x, [2, 1]), x, a)
      call spoilt(a, 'pieces')
      call kw_band_least_squares([0], reshape(x, [2, 1]), x(:1), a, residual=b(1))
      call spoilt(a, 'a banded solution')
      call spoilt(b(:1), 'its residual')
      a = kw_caputo_weights(-1.0_dp, x, status)
      call expect(status == KW_ERROR_ARGUMENT, 'the status of weights')
      a = kw_symbol_evaluate(-1, 3, x, status)
      call expect(status == KW_ERROR_ARGUMENT, 'the status of a symbol')
      a = kw_bezier_triangle_subdivide(x, spread([x, x(1)], 2, 3), status)
      call expect(status == KW_ERROR_ARGUMENT, 'the status of a triangle')
      call spoilt(a, 'a triangle')

      call kw_bspline_refinement_matrix(1, good, good, matrix)
      call kw_bspline_refinement_matrix(1, good, bad, matrix, status)
      call expect(status > 0 .and. matrix%rows == 2, 'a matrix that is kept')
      call kw_bspline_refinement_matrix(1, good, bad, matrix)
      call expect(matrix%rows == 0 .and. .not. allocated(matrix%value), 'a matrix')
   end subroutine

   subroutine on_splines()
      type(kw_spline) :: line, none, result
      real(dp), allocatable :: breaks(:), terms(:, :)
      call line%create([1], x, good)
      call kw_spline_evaluate_bounded(none, x, a, b)
      call spoilt(a, 'bounded values')
      call spoilt(b, 'their bounds')
      call kw_spline_inner_product(line, none, a(:1))
      call spoilt(a(:1), 'an inner product')
      call kw_spline_integrate_against(line, stops, a(:1))
      call spoilt(a(:1), 'an integral')
      call kw_spline_evaluate_convolution(none, line, x, a)
      call spoilt(a, 'a convolution')
      call kw_spline_multiply(line, none, result, figure=a(1))
      call spoilt(a(:1), 'the figure of a product')
      call kw_spline_pieces(line, KW_FORM_POWER, breaks, terms)
      call kw_spline_pieces(none, KW_FORM_POWER, breaks, terms, status=status)
      call expect(status > 0 .and. size(terms) == 2, 'pieces that are kept')
      call kw_spline_pieces(none, KW_FORM_POWER, breaks, terms)
      call expect(size(breaks) + size(terms) == 0, 'pieces')
      call line%set_outside(999)
      call expect(.not. line%is_defined(), 'a mode')
   end subroutine

   subroutine on_fits()
      type(kw_lsq) :: fit, copy
      type(kw_multi_degree) :: space
      type(kw_deconvolver) :: deconvolver
      type(kw_spline) :: spline
      real(dp), allocatable :: entries(:, :)
      call fit%create([1], good)
      call fit%add(x, x)
      copy = fit
      call fit%add(x, x(:1))
      call expect(.not. fit%is_defined(), 'a refused batch')
      call expect(copy%statistic(KW_STATISTIC_POINTS) == 2, 'an earlier copy')
      copy = fit
      call expect(size(copy%export(status)) == 0, 'a copy of no fit')
      call expect(status == KW_ERROR_ARGUMENT, 'its status')
      call fit%residuals(x, x, a)
      call spoilt(a, 'residuals')
      call fit%singular_values(a)
      call spoilt(a, 'singular values')
      call fit%deviations(x, a)
      call spoilt(a, 'deviations')
      call fit%coefficient_deviations(a)
      call spoilt(a, 'those of the coefficients')
      call fit%integrate(x(:1), x(2:), a(1), a(2))
      call spoilt(a, 'an integral and its deviation')
      square = stale
      call fit%covariance(square)
      call spoilt(square(:, 1), 'a covariance')
      call fit%triangle(square)
      call spoilt(square(:, 1), 'a factor')
      call space%fit(x, x, a, residual=b(1))
      call spoilt(a, 'a multi-degree fit')
      call spoilt(b(:1), 'its residual')
      call kw_curve_fit_function(spline, 1, good, stops, distance=a(1))
      call spoilt(a(:1), 'a distance')
      entries = square
      call deconvolver%matrix(entries)
      call expect(size(entries) == 0, 'the matrix of a deconvolution')
   end subroutine

   subroutine on_elements()
      type(kw_space) :: space
      type(kw_field) :: u, none
      type(kw_solver) :: solver
      type(kw_problem) :: problem
      real(dp), allocatable :: values(:), points(:, :)
      real(dp) :: found(1, 2)
      integer(c_size_t) :: count
      call kw_space_box(space, 1, [1])
      call u%create(space, x)
      found = stale
      call u%evaluate(reshape([0.5_dp, 2.0_dp], [1, 2]), found)
      call spoilt(found(1, :), 'a point outside')
      call none%evaluate(reshape(x, [1, 2]), found)
      call spoilt(found(1, :), 'no field')
      call expect(ieee_is_nan(sum(none%at(x, KW_QUANTITY_GRADIENT))), 'no field at a point')
      call expect(.not. u%contains(x, status), 'too many coordinates')
      call expect(status == KW_ERROR_ARGUMENT, 'their status')
      call solver%create(space)
      call expect(size(solver%report_series(-1, status)) == 0, 'no such series')
      call expect(status == KW_ERROR_ARGUMENT, 'its status')
      count = 7
      values = x
      call solver%unknown_count(problem, count)
      call solver%load(problem, values)
      call expect(count == 0 .and. size(values) == 0, 'no problem')
      values = x
      call kw_space_web_quadrature(space, points, values)
      call expect(size(points) + size(values) == 0, 'no rule')
   end subroutine

   include 'expect.inc'
end program
