!> Bounds, forms, free knots, shapes and deconvolution from Fortran, against closed forms.
module sampled
   use, intrinsic :: iso_fortran_env, only: dp => real64
   implicit none
contains
   subroutine exponential(x, values, code)
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: values(:)
      integer, intent(inout) :: code
      values = exp(x)
      if (any(x > 1)) code = 1
   end subroutine
end module

program forms
   use knotwork
   use sampled
   implicit none
   real(dp), parameter :: t(*) = [real(dp) :: -1, -1, -1, -1, -0.5, 0, 0.5, 1, 1, 1, 1]
   real(dp) :: x(41)
   integer :: i, status

   x = [(i/20.0_dp, i=-20, 20)]
   call values_and_pieces()
   call fits()
   call deconvolution()

contains

   subroutine values_and_pieces()
      type(kw_spline) :: cube, slope
      real(dp) :: values(4), bounds(4), y(41), errors(41)
      real(dp), allocatable :: breaks(:), terms(:, :)
      integer :: first
      call kw_bspline_values(3, t, 0.0_dp, first, values, bounds)
      call expect(first == 3 .and. all(abs(values - [1, 4, 1, 0]/6.0_dp) <= bounds), 'kw_bspline_values')
      call kw_bspline_values(3, t, 0.0_dp, first, values(:3), status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'a short array')
      call kw_bspline_derivatives(3, t, 0.0_dp, 1, first, values, side=KW_SIDE_LEFT)
      call expect(first == 2 .and. all(abs(values - [0, -1, 0, 1]) < 1e-15_dp), 'kw_bspline_derivatives')
      call kw_bspline_single(t(4:8), 0.0_dp, values(1), bounds(1), scaling=KW_SCALING_BY_SUPPORT)
      call kw_bspline_by_differences(t(4:8), 0.0_dp, values(2), bounds(2))
      call expect(all(abs(values(:2) - 1/3.0_dp) <= bounds(:2)), 'one B-spline')

      call kw_spline_from_powers(cube, 3, t, [real(dp) :: 0, 0, 0, 1])
      call kw_spline_evaluate_bounded(cube, x, y, errors, derivative=2)
      call expect(all(abs(y - 6*x) <= errors .and. errors < 1e-13_dp), 'kw_spline_evaluate_bounded')
      call kw_spline_differentiate(cube, slope)
      call kw_spline_pieces(slope, KW_FORM_POWER, breaks, terms)
      call expect(all(breaks == t(4:8)) .and. all(abs(terms(:, 1) - [3, -6, 3]) < 1e-14_dp), 'kw_spline_pieces')
      call kw_pieces_evaluate(KW_FORM_POWER, breaks, terms, x, y)
      call expect(all(abs(y - 3*x**2) < 1e-14_dp), 'kw_pieces_evaluate')
   end subroutine

   subroutine fits()
      type(kw_spline) :: spline
      real(dp) :: misfit
      call kw_curve_fit_free_knots(spline, KW_PLACE_DESCENT, 3, [t(:4), 0.0_dp, t(8:)], x, max(x - 0.3_dp, 0.0_dp)**3)
      associate (knots => spline%knots(1))
         call expect(abs(knots(5) - 0.3_dp) < 1e-6_dp, 'kw_curve_fit_free_knots')
      end associate
      call kw_curve_fit_function(spline, 3, t, exponential, distance=misfit)
      call expect(abs(misfit/8.0608345e-5_dp - 1) < 1e-6_dp, 'kw_curve_fit_function')
      call kw_curve_fit_function(spline, 3, 2*t, exponential, status=status)
      call expect(status == KW_ERROR_STOPPED, 'a sampler that stops')
      ! The best convex fit to a concave parabola is the constant halfway up.
      call kw_curve_fit_shape(spline, KW_NORM_MAXIMUM, 3, t, x, -x**2, [kw_curve_condition(2, -1, 1, lower=0)], misfit=misfit)
      call expect(abs(misfit - 0.5_dp) < 1e-10_dp, 'kw_curve_fit_shape')
      call kw_curve_fit_shape(spline, KW_NORM_L1, 3, t, x, x, [kw_curve_condition(0, -1, 1, lower=0), &
                                                         kw_curve_condition(0, 0, 0, upper=-1)], status=status)
      call expect(status == KW_ERROR_INFEASIBLE .and. abs(spline%value(0.0_dp) + 0.5_dp) < 1e-9_dp, 'an infeasible shape')
      call kw_curve_fit_shape(spline, KW_NORM_L1, 3, t, x, x, misfit=misfit)
      call expect(misfit < 1e-12_dp, 'a fit without conditions')
   end subroutine

   !> A box of width 0.2 scales a sine by a constant.
   subroutine deconvolution()
      real(dp), parameter :: tau(*) = [-0.1_dp, 0.1_dp], dr(*) = [5.0_dp]
      type(kw_spline) :: box, signal, again
      type(kw_deconvolver) :: first
      type(kw_deconvolver), allocatable :: copy
      real(dp) :: y(41), blurred(41), knots(40), c(40), fp
      real(dp), allocatable :: entries(:, :), wrk(:)
      integer :: n, ier
      y = sin(3*x)*sin(0.3_dp)/0.3_dp
      call first%set_data(y, status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'a deconvolver that was not created')
      call box%create([0], dr, tau)
      call first%create(box, -1.1_dp, 1.1_dp, x)
      call first%set_data(y)
      call first%set_max_knots(40)
      call first%solve(signal, 1e-9_dp, status=status)
      call expect(status == KW_OK .and. maxval(abs(signal%value(x) - sin(3*x))) < 1e-3_dp, 'solve')
      call kw_spline_evaluate_convolution(box, signal, x, blurred)
      call expect(abs(sum((blurred - y)**2)/1e-9_dp - 1) < 1e-3_dp, 'kw_spline_evaluate_convolution')

      allocate (copy, source=first)
      call first%set_knots([0.0_dp])
      call first%matrix(entries)
      call expect(size(entries, 1) == 5 .and. all(abs(sum(entries, 1) - 1) < 1e-14_dp), 'matrix')
      call copy%solve(again, 1e-9_dp, KW_KNOTS_FIXED)
      call expect(maxval(abs(again%value(x) - signal%value(x))) < 1e-7_dp, 'a copy keeps its knots')

      allocate (wrk(kw_decosp_lwrk(size(x), 3, size(knots))))
      call decosp(0, 0, x, y, 1 + 0*x, tau, dr, 0, -1.1_dp, 1.1_dp, 3, 1e-9_dp, n, knots, c, fp, wrk, ier)
      call expect(ier == 0 .and. n == size(signal%knots(1)), 'decosp')
      call convev(tau, dr, 0, knots(:n), c, 3, x, blurred, ier)
      call expect(ier == 0 .and. abs(sum((blurred - y)**2)/fp - 1) < 1e-6_dp, 'convev')
   end subroutine

   include 'expect.inc'
end program
