! SPLPAK raises no trap, on four threads with small stacks, and holds a plane in any dimension.
program strict_splpak
   use, intrinsic :: ieee_arithmetic
   use, intrinsic :: iso_fortran_env, only: sp => real32, dp => real64
   use knotwork
   implicit none
   integer :: ndim

   !$omp parallel do schedule(static, 1)
   do ndim = 1, 4
      call fit_plane(ndim)
   end do

contains

   include 'expect.inc'

   logical function is_near(actual, expected, point, tolerance)
      real(dp), intent(in) :: actual, expected, point, tolerance
      is_near = ieee_is_nan(actual) .eqv. ieee_is_nan(point)
      if (ieee_is_nan(actual) .or. ieee_is_nan(point)) return
      is_near = abs(actual - expected) < tolerance*max(1.0_dp, abs(expected))
   end function

   subroutine fit_plane(ndim)
      integer, intent(in) :: ndim
      integer, parameter :: m = 2000
      real(dp), parameter :: steps(4) = sqrt([2.0_dp, 3.0_dp, 5.0_dp, 7.0_dp])
      real(dp), allocatable :: xdata(:, :), y(:)
      real(dp) :: low(ndim), high(ndim), x(ndim), coef(5**ndim), points(9)
      real(sp) :: lows(ndim), highs(ndim), coefs(5**ndim)
      integer :: nodes(ndim), orders(ndim), i, axis, ierror
      allocate (xdata(ndim, m), y(m))
      do i = 1, m
         xdata(:, i) = modulo(i*steps(:ndim), 1.0_dp)
         y(i) = sum(xdata(:, i))
      end do
      low = 0
      high = 1
      lows = 0
      highs = 1
      nodes = 5

      call splcwd(xdata, 0*y + 1, merge(1.0_dp, 0.0_dp, xdata(1, :) < 0.4_dp), low, high, nodes, 1.0_dp, coef, ierror)
      call expect(ierror == 0 .and. abs(splfed(high, coef, low, high, nodes) - 1) < 1e-9_dp, 'xtrap bridges a hole')
      call splcw(real(xdata, sp), real(y, sp), real(0*y, sp), lows, highs, nodes, 0.0_sp, coefs, ierror)
      call expect(ierror == 107, 'weights that are all zero')
      call splcc(real(xdata, sp), real(y, sp), lows, highs, nodes, 0.0_sp, coefs, ierror)
      call expect(ierror == 0, 'splcc')
      call splccd(xdata, y, low, high, nodes, 0.0_dp, coef, ierror)
      call expect(ierror == 0, 'splccd')

      points = [-1e20_dp, -1.0_dp, 0.0_dp, 0.25_dp, 0.3_dp, 1.0_dp, 2.0_dp, 1e20_dp, ieee_value(x(1), ieee_quiet_nan)]
      do axis = 1, ndim
         orders = 0
         orders(axis) = 1
         do i = 1, size(points)
            x = 0.6_dp
            x(axis) = points(i)
            call expect(is_near(splfed(x, coef, low, high, nodes), sum(x), points(i), 1e-10_dp), 'splfed')
            call expect(is_near(splded(x, orders, coef, low, high, nodes), 1.0_dp, points(i), 1e-10_dp), 'splded')
            call expect(is_near(splded(x, 2*orders, coef, low, high, nodes), 0.0_dp, points(i), 1e-9_dp), 'curvature')
            call expect(is_near(real(splfe(real(x, sp), coefs, lows, highs, nodes), dp), sum(x), points(i), 1e-4_dp), &
                        'splfe')
            call expect(is_near(real(splde(real(x, sp), orders, coefs, lows, highs, nodes), dp), 1.0_dp, points(i), &
                                1e-4_dp), 'splde')
         end do
         ! The cube of this is beyond the range of a double, but the spline is not.
         x(axis) = 1e200_dp
         call expect(is_near(splfed(x, coef, low, high, nodes), x(axis), x(axis), 1e-10_dp), 'splfed far outside')
      end do
   end subroutine
end program
