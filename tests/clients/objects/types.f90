! Every procedure of the derived types, against polynomials.
program types
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use, intrinsic :: ieee_arithmetic
   use knotwork
   implicit none
   real(dp), parameter :: x(6) = [-2.0_dp, -1.5_dp, -0.25_dp, 0.5_dp, 1.25_dp, 2.0_dp], y(6) = x**3 - 3*x
   real(dp), parameter :: unit(4) = [0, 0, 1, 1]
   integer :: status

   call from_coefficients()
   call interpolation()
   call approximation()
   call higher_ranks()
   call refusals()
   call one_point_in_every_mode()

contains

   include 'expect.inc'

   elemental logical function near(actual, expected)
      real(dp), intent(in) :: actual, expected
      near = abs(actual - expected) < 1e-11_dp
   end function

   subroutine from_coefficients()
      type(kw_spline) :: s
      real(dp) :: c(2, 2), back(2, 2), value, gradient(2), hessian(2, 2), mesh(2, 3), wide(4, 2)
      c = reshape([0, 2, 0, 3], [2, 2]) ! x*(2 + y)
      call s%create([1, 1], c, unit, unit, status=status)
      call expect(status == KW_OK .and. s%is_defined() .and. s%dimension() == 2 .and. s%component_count() == 1, 'create')
      call expect(s%degree(2) == 1 .and. s%degree(0) == -1 .and. .not. s%is_periodic(1) .and. s%memory() >= 32, 'inquiries')
      call expect(s%coefficient_count() == 4 .and. s%coefficient_count(2) == 2, 'counts')
      call expect(all(s%knots(2) == unit), 'knots')
      call expect(all(s%domain(1) == [0, 1]), 'domain')
      call s%coefficients(back, KW_LAYOUT_C)
      call expect(all(back == transpose(c)), 'coefficients')
      call expect(all(s%value([0.5_dp, 1.0_dp], 0.5_dp) == [1.25_dp, 2.5_dp]), 'value')
      call expect(s%at([0.25_dp, 0.5_dp], [0, 1]) == 0.25_dp, 'at')
      call s%evaluate_derivatives([0.25_dp, 0.5_dp], value, gradient, hessian)
      call expect(value == 0.625_dp .and. all(gradient == [2.5_dp, 0.25_dp]) .and. all(hessian(:, 1) == [0, 1]), 'Hessian')
      call s%evaluate_grid(mesh, unit(2:3), [0.0_dp, 0.5_dp, 1.0_dp], derivatives=[1, 0])
      call expect(all(near(mesh(2, :), [2.0_dp, 2.5_dp, 3.0_dp])), 'grid')
      wide = 1
      wide(3, 2) = 0
      call s%evaluate(wide(1:3:2, :), mesh(1, 1:3:2))
      call expect(all(near(mesh(1, :), [3.0_dp, 2.5_dp, 2.0_dp])), 'sections with strides')
      call s%integrate(unit(1:2), unit(3:4), value)
      call expect(near(value, 1.25_dp), 'integral')
      call s%set_outside(KW_OUTSIDE_CLAMP, axis=2)
      call expect(all(s%outside([1, 2]) == [KW_OUTSIDE_ERROR, KW_OUTSIDE_CLAMP]) .and. s%value(1.0_dp, 9.0_dp) == 3, 'clamp')
      call s%from_fitpack_surface(unit, unit, [0.0_dp, 0.0_dp, 2.0_dp, 3.0_dp], 1, 1)
      call expect(s%value(0.5_dp, 0.5_dp) == 1.25_dp, 'a FITPACK surface')
      call s%from_fitpack_curve(unit, [1.0_dp, 3.0_dp], 1)
      call expect(s%value(0.5_dp) == 2 .and. s%derivative(0.5_dp) == 2, 'a FITPACK curve')
      call s%free()
      call expect(.not. s%is_defined(), 'free')
   end subroutine

   subroutine interpolation()
      type(kw_fit) :: fit, periodic
      type(kw_interpolator) :: factors
      type(kw_spline) :: s
      real(dp), allocatable :: points(:), heights(:)
      integer, allocatable :: kinds(:)
      call fit%set_end_derivatives(1, 0.0_dp)
      call factors%create(fit, x)
      call factors%set_end_values(9.0_dp, KW_END_BOTH, 1)
      call factors%solve(s, y)
      call s%roots(points)
      call expect(all(near(points, [-1, 0, 1]*sqrt(3.0_dp))), 'roots')
      call s%extrema(points, heights, kinds)
      call expect(all(near(points, [-1.0_dp, 1.0_dp]) .and. near(heights, -2*points) .and. kinds == [KW_MAXIMUM, KW_MINIMUM]), &
                  'extrema')
      call fit%set_end_condition(KW_END_CONDITION_NATURAL, KW_END_UPPER)
      call fit%interpolate(s, y, x)
      call expect(near(s%derivative(2.0_dp, 2), 0.0_dp) .and. near(s%derivative(-2.0_dp), 0.0_dp), 'mixed ends')
      call periodic%set_periodic(.true.)
      call periodic%interpolate(s, real([1, 2, 0, 4, 3, 1], dp), x)
      call expect(near(s%value(4.5_dp), 4.0_dp) .and. s%is_periodic(1), 'periodic')
   end subroutine

   subroutine approximation()
      type(kw_fit) :: fit, smooth
      type(kw_spline) :: s
      real(dp) :: pairs(6, 2), values(2), points(2, 36), plane(6, 6), weights(6, 6)
      pairs = reshape([y, x], [6, 2])
      pairs(3, 1) = 100
      call fit%set_layout(KW_LAYOUT_FORTRAN + KW_LAYOUT_SEPARATE)
      call fit%set_domain(-3.0_dp, 3.0_dp)
      call fit%set_knots([0.0_dp])
      call fit%set_least_squares()
      call fit%points(s, pairs, x, mask=pairs(:, 1) < 100)
      call s%evaluate(3.0_dp, values)
      call expect(all(near(values, [18.0_dp, 3.0_dp])), 'least squares with a mask')

      points(1, :) = [spread(x, 2, 6)]
      points(2, :) = [spread(x, 1, 6)]
      plane = reshape(points(1, :) + 2*points(2, :), [6, 6])
      call fit%set_knots()
      call fit%points(s, [plane], points)
      call expect(near(s%value(1.0_dp, 3.0_dp), 7.0_dp) .and. size(s%knots(2)) == 8, 'scattered points')
      weights = 1
      weights(2, 3) = 0
      plane(2, 3) = 100
      plane(4, 1) = -100
      call fit%grid(s, plane, x, x, weights=weights, mask=plane > -100)
      call expect(near(s%value(1.0_dp, 3.0_dp), 7.0_dp), 'a grid with gaps')

      call smooth%set_degree(1)
      call smooth%set_target(0.5_dp)
      call smooth%grid(s, y, x)
      call expect(abs(s%statistic(KW_STATISTIC_RESIDUAL) - 0.5_dp) < 0.5e-4_dp, 'target')
      call smooth%set_max_knots(0)
      call smooth%grid(s, y, x, status=status)
      call expect(status == KW_WARNING_TARGET .and. size(s%knots(1)) == 4, 'a warning')
      call smooth%set_max_knots(4)
      call smooth%set_cross_validation()
      call smooth%points(s, 2*x, x)
      call expect(near(s%value(1.0_dp), 2.0_dp), 'cross-validation')
   end subroutine

   ! Two components on six axes: x1 + 2*x2 + ... + 6*x6, and its negative.
   subroutine higher_ranks()
      type(kw_fit) :: fit
      type(kw_spline) :: s
      real(dp) :: data(2, 2, 2, 2, 2, 2, 3), back(2, 2, 2, 2, 2, 2, 3), point(6), values(2), gradients(6, 2)
      real(dp), parameter :: two(2) = [0, 1], three(3) = [0, 1, 2]
      integer :: i, j, k, l, m, n
      do concurrent(i=0:1, j=0:1, k=0:1, l=0:1, m=0:1, n=0:2)
         data(:, i + 1, j + 1, k + 1, l + 1, m + 1, n + 1) = [1, -1]*(i + 2*j + 3*k + 4*l + 5*m + 6*n)
      end do
      call fit%set_degree(1)
      call fit%set_degree(2, axis=6)
      call fit%interpolate(s, data, two, two, two, two, two, three)
      point = 0.5_dp
      call s%evaluate_derivatives(point, values, gradients)
      call expect(all(near(values, [10.5_dp, -10.5_dp])) .and. all(near(gradients(:, 2), [(-1.0_dp*i, i=1, 6)])), 'six axes')
      call s%evaluate_grid(back, two, two, two, two, two, three)
      call expect(all(near(back, data)), 'a grid of six axes')
      call fit%interpolate(s, data(1, :, :, :, :, :, :), two, two, two, two, two, three)
      call expect(near(s%value(0.5_dp, 0.0_dp, 0.0_dp, 0.0_dp, 1.0_dp, 1.5_dp), 14.5_dp), 'six coordinates')
   end subroutine

   subroutine refusals()
      type(kw_fit) :: fit
      type(kw_interpolator) :: factors
      type(kw_spline) :: s
      real(dp) :: values(6), transposed(4, 6)
      values = 7
      transposed = 0
      call s%evaluate(x, values, status=status)
      call expect(status == KW_ERROR_ARGUMENT .and. ieee_is_nan(s%value(0.0_dp)), 'an undefined spline')
      call factors%solve(s, y, status)
      call expect(status == KW_ERROR_ARGUMENT, 'no factors')
      call fit%interpolate(s, y, x)
      call fit%interpolate(s, transposed, x, x(:4), status=status)
      call expect(index(kw_last_error(), 'shape (4, 6), but needs (6, 4)') > 0 .and. s%dimension() == 1, 'a transposed grid')
      call s%evaluate(x, values(:5), status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'too few values')
      call s%evaluate(x, values, [1, 1], status)
      call expect(status == KW_ERROR_ARGUMENT, 'too many orders')
      call s%evaluate(2*x, values, status=status)
      call expect(status == KW_ERROR_OUTSIDE .and. all(values == 7), 'nothing is written')
      call s%evaluate(2*x, values)
      call expect(all(ieee_is_nan(values)) .and. ieee_is_nan(s%value(0.0_dp, 0.0_dp)), 'NaN without a status')
      call fit%set_degree(1, axis=0, status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'axes count from 1')
      call fit%set_degree(-1)
      call fit%interpolate(s, y, x)
      call expect(index(kw_last_error(), 'degree') > 0 .and. .not. s%is_defined(), 'a refusal that nobody saw')
      call fit%set_degree(3)
      call fit%interpolate(s, y, x)
      call expect(near(s%value(1.0_dp), -2.0_dp), 'and its repair')
   end subroutine

   ! The one-point path runs under the host's traps.
   subroutine one_point_in_every_mode()
      type(kw_fit) :: fit
      type(kw_spline) :: curve, surface
      real(dp) :: points(8), on_curve(8), on_surface(8), slopes(8), nan
      integer :: mode, degree, i
      nan = ieee_value(nan, ieee_quiet_nan)
      points = [0.5_dp, -2.0_dp, 2.0_dp, 4.5_dp, nan, -huge(nan), ieee_value(nan, ieee_positive_inf), tiny(nan)]
      do degree = 0, 5
         call fit%set_degree(degree)
         call fit%interpolate(curve, x, x)
         call fit%interpolate(surface, spread(x, 2, 6), x, x)
         do mode = KW_OUTSIDE_ERROR, KW_OUTSIDE_PERIODIC
            call curve%set_outside(mode)
            call surface%set_outside(mode)
            !$omp parallel do
            do i = 1, size(points)
               on_curve(i) = curve%value(points(i))
               on_surface(i) = surface%value(points(i), 1.0_dp)
            end do
            do concurrent(i=1:size(points))
               slopes(i) = curve%derivative(points(i))
            end do
            call expect(all(near(on_curve(:3), points(:3)) .and. near(on_surface(:3), points(:3))), 'inside and on the ends')
            call expect(all(near(slopes(:3), real(min(degree, 1), dp))), 'slopes')
            call expect(all(ieee_is_nan([on_curve(5), on_surface(5), slopes(5)])), 'at NaN')
            associate (beyond => [on_curve(4), on_surface(4)])
               select case (mode)
               case (KW_OUTSIDE_EXTRAPOLATE); call expect(all(near(beyond, merge(4.5_dp, 2.0_dp, degree > 0))), 'extrapolated')
               case (KW_OUTSIDE_CLAMP); call expect(all(near(beyond, 2.0_dp)), 'clamped')
               case (KW_OUTSIDE_ZERO); call expect(all(beyond == 0), 'zero')
               case (KW_OUTSIDE_PERIODIC); call expect(all(near(beyond, 0.5_dp)), 'repeated')
               case default; call expect(all(ieee_is_nan(beyond)), 'refused')
               end select
            end associate
         end do
      end do
   end subroutine
end program
