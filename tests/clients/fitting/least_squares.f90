! Every Fortran procedure of the fits on given knots.
program least_squares
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   integer :: i, j, status
   real(dp), parameter :: x(20) = [(-1.05_dp + 0.1_dp*i, i=1, 20)], breaks(5) = [(0.5_dp*i, i=-2, 2)]
   real(dp), allocatable :: t(:)

   call kw_curve_knots(3, breaks, t)
   call classic()
   call streamed()
   call interpolated()
   call surface()
   deallocate (t)

contains

   subroutine classic()
      real(dp) :: c(7), sdc(7), sdy, f(3, 1), sd(3, 1), values(2)
      real(dp), allocatable :: wrk(:), pp(:, :), points(:)
      integer, allocatable :: kinds(:)
      call splfit(x, abs(x), breaks, c, sdy, wrk, status, bc=reshape([0d0, 0d0, 1d0, 0d0], [4, 2], pad=[0d0, 0d0, 1d0, 0d0]), &
                  pp=pp, sdc=sdc)
      call expect(status == 0 .and. abs(sdy - 0.0211095347_dp) < 1d-9 .and. all(pp(1, :) == breaks), 'splfit')
      call splfit(x(:3), x(:3), breaks, c, sdy, wrk, status, w=x(11:13))
      call expect(status == 4, 'too few points')
      call splval(wrk, [0d0], f, sd, status)
      call expect(all(abs(sd(:, 1) - [.010351_dp, .023745_dp, .283658_dp]) < 1d-6), 'deviations')
      call splval(wrk, [0d0], f, sd, status, nielsen=.true.)
      call expect(all(abs(sd(:, 1) - [.014759_dp, .029226_dp, .204001_dp]) < 1d-6), 'Nielsen''s deviations')
      call splext(wrk, points, kinds, status)
      call expect(size(points) == 1 .and. all(abs(points) < 1d-12 .and. kinds == KW_MINIMUM), 'the minimum')
      call splext(wrk, points, kinds, status, level=0.5_dp)
      call splval(wrk, points, values, status)
      call expect(all(abs(values - 0.5_dp) < 1d-14 .and. kinds == [-1, 1]), 'crossings')
   end subroutine

   subroutine streamed()
      type(kw_lsq) :: left, right, copy
      type(kw_spline) :: spline
      real(dp) :: sd(1), residuals(20), singular(7), band(4, 7), area, deviation
      call left%create([3], t)
      right = left
      call left%add(x(:9), abs(x(:9)))
      call right%add(x(10:), abs(x(10:)), weights=[(1d0, i=10, 20)])
      call left%merge(right%export())
      call left%constrain(-1d0, 0d0, derivatives=[2])
      call left%constrain([1d0], 0d0, derivatives=[2], factors=[3d0])
      call copy%import(left%export())
      call expect(abs(copy%statistic(KW_STATISTIC_DEVIATION) - 0.0211095347_dp) < 1d-9, 'a merged fit')
      call copy%deviations([0d0], sd, derivatives=[1])
      call expect(abs(sd(1) - .023745_dp) < 1d-6, 'the deviation of a slope')
      call copy%residuals(x, abs(x), residuals)
      call expect(abs(sqrt(sum(residuals**2)/15) - 0.0211095347_dp) < 1d-9, 'residuals')
      call copy%singular_values(singular, j)
      call copy%triangle(band)
      call expect(j == 7 .and. abs(product(singular)/product(band(1, :)) - 1) < 1d-12, 'the determinant')
      call copy%constrain_integral([-1d0], [1d0], 1.1_dp)
      call copy%integrate([-1d0], [1d0], area, deviation)
      call expect(abs(area - 1.1_dp) + deviation < 1d-14, 'a fixed integral')
      call copy%constrain(1d0, 1d0, derivatives=[2])
      call copy%solve(spline, status)
      call expect(status == KW_ERROR_INCONSISTENT, 'a contradiction')
      call left%add(x, x(2:), status=status)
      call expect(left%statistic(KW_STATISTIC_POINTS) == 20, 'a refused batch')
      call expect(status == KW_ERROR_ARGUMENT, 'sizes that differ')
      call left%set_rank_threshold(2d0)
      call left%solve(spline, status)
      call expect(status == KW_ERROR_ARGUMENT, 'a refusal without status')

      call left%create([1], [0d0, 0d0, 1d0, 1d0])
      call left%set_rank_rule(KW_RANK_MINIMUM_NORM)
      call left%add_rows([1], reshape([1d0, 2d0], [2, 1]), [5d0])
      call left%interpolate(spline, status)
      call expect(status == KW_WARNING_RANK .and. abs(spline%value(1d0) - 2) < 1d-14, 'a row')
   end subroutine

   subroutine interpolated()
      type(kw_spline) :: spline
      real(dp), allocatable :: knots(:), at(:), before(:), after(:)
      real(dp) :: error, amplification
      call kw_curve_interpolation_knots(3, x, knots, exterior=KW_EXTERIOR_END_INTERVAL)
      call expect(kw_curve_check_uniqueness(3, knots, x) == KW_OK, 'uniqueness')
      call kw_curve_interpolate(spline, 3, x, x**3, knots, error, amplification)
      call expect(maxval(abs(spline%value(x) - x**3)) < error .and. amplification < 3, 'interpolation')
      call kw_curve_interpolate(spline, 3, x, x**3)
      call kw_spline_knot_curvatures(spline, at, before, after)
      call expect(size(at) == 18 .and. all(abs(before - 6*at) + abs(after - 6*at) < 1d-11), 'curvatures')
      call kw_spline_inflexions(spline, at)
      call expect(size(at) == 1 .and. all(abs(at) < 1d-12), 'an inflexion')
      call kw_curve_knots(3, [-1d0, 0d0, 1d0], at)
      call kw_curve_fit_least_squares(spline, 3, at, [-0.5d0, 0.5d0], [-0.125d0, 0.125d0], at_start=[-6d0], start_order=2, &
                        at_end=[1d0, 3d0], rotation=KW_ROTATION_ROOT_FREE)
      call expect(abs(spline%value(0.2d0) - 0.008d0) < 1d-14, 'a cubic from two points and its ends')
      call kw_band_least_squares([2, 1, 1], reshape([1d0, 1d0, 1d0], [1, 3]), [5d0, 1d0, 6d0], before(:2), weights=[1d0, 1d0, 2d0])
      call expect(all(abs(before(:2) - 5) < 1d-14), 'a weighted mean')
   end subroutine

   subroutine surface()
      real(dp), parameter :: u(11) = [(i/5d0, i=-5, 5)], v(9) = [(i/4d0, i=-4, 4)]
      type(kw_lsq) :: fit
      real(dp) :: z(11, 9), factors(7, 5), sd(35), matrix(35, 35)
      real(dp), allocatable :: tv(:)
      z = reshape([((exp(-u(i)**2 - 2*v(j)**2) + u(i)*v(j), i=1, 11), j=1, 9)], shape(z))
      call kw_curve_knots(3, breaks(::2), tv)
      call fit%create([3, 3], t, tv)
      call fit%add_grid(z, u, v, weights=0*z + 2)
      call expect(abs(fit%statistic(KW_STATISTIC_RESIDUAL)/5.91410130d-4 - 4) < 4d-8, 'a grid')
      call fit%constrain_line(1, -1d0, [0d0, 1d0], [-3, -2, 0, 2, 3]/3d0)
      call expect(abs(fit%statistic(KW_STATISTIC_RESIDUAL)/9.90849535d-3 - 4) < 4d-8, 'a line constraint')
      factors = 0
      factors(4, 2) = 1
      call fit%constrain_coefficients(factors, 0.5_dp)
      call fit%coefficient_deviations(sd)
      call fit%covariance(matrix)
      call expect(sd(11) < 1d-15 .and. count(sd < 1d-6) == 1, 'a fixed coefficient')
      call expect(all(abs([(matrix(i, i), i=1, 35)] - sd**2) < 1d-13), 'covariance')
   end subroutine

   include 'expect.inc'
end program
