! The curve routines raise no trap, on four threads with small stacks, and give what mathematics says.
program strict_curves
   use, intrinsic :: ieee_arithmetic
   use, intrinsic :: iso_fortran_env, only: dp => real64, int64
   use knotwork
   implicit none
   integer :: k
   logical :: trapping

   !$omp parallel do private(trapping) schedule(static, 1)
   do k = 1, 5
      ! Not every compiler has an option for this.
      call ieee_set_halting_mode(ieee_usual, .true.)
      call ieee_get_halting_mode(ieee_invalid, trapping)
      call expect(trapping, 'traps are on')
      call evaluate_line(k)
      call fit_wave(k, 1.0_dp)
      call fit_wave(k, 1e100_dp)
      call fit_wave(k, 1e-100_dp)
      call fit_circle(k)
      call keep_own_error(k)
   end do
   call cubics()

contains

   include 'expect.inc'

   ! With Greville's abscissae as coefficients a spline is s(x) = x, however its knots repeat.
   subroutine evaluate_line(k)
      integer, intent(in) :: k
      real(dp) :: t(3*k + 5), c(3*k + 5), wrk(3*k + 5), tt(3*k + 6), cc(3*k + 6), d(k + 1), x(301), y(301)
      integer :: n, nn, m, i, ier
      n = size(t)
      t = [spread(0.0_dp, 1, k + 1), 0.25_dp, spread(0.5_dp, 1, k + 1), 0.75_dp, spread(1.0_dp, 1, k + 1)]
      c = 0
      c(:n - k - 1) = [(sum(t(i + 1:i + k))/k, i=1, n - k - 1)]

      ! Every remainder of a vector's width, then long runs in one interval.
      do m = 1, size(x)
         if (m > 40 .and. m < size(x)) cycle
         x(:m) = [(real(i - 1, dp)/max(m - 1, 1), i=1, m)]
         if (mod(m, 3) == 1) x(max(1, m - 5)) = ieee_value(x(1), ieee_quiet_nan)
         call splev(t, c, k, x(:m), y, ier)
         call expect(ier == 0 .and. all(is_near(y(:m), x(:m), x(:m))), 'splev')
         call curev(1, t, c, k, x(:m), y, ier)
         call expect(ier == 0 .and. all(is_near(y(:m), x(:m), x(:m))), 'curev')
         call splder(t, c, k, 1, x(:m), y, ier, wrk)
         call expect(ier == 0 .and. all(is_near(y(:m), 1.0_dp, x(:m))), 'splder')
      end do

      do i = 1, size(x)
         call bare_splev(t, n, c, k, x(i:i), y(i:i), ier)
         call expect(ier == 0 .and. is_near(y(i), x(i), x(i)), 'splev at one point')
         call splder(t, c, k, 1, x(i:i), y(i:i), ier)
         call expect(ier == 0 .and. is_near(y(i), 1.0_dp, x(i)), 'splder at one point')
         call expect(is_near(splint(t, c, k, 0.0_dp, x(i)), x(i)*x(i)/2, x(i)), 'splint')
         call spalde(t, c, k + 1, x(i), d, ier)
         if (ieee_is_nan(x(i))) cycle
         call expect(ier == 0 .and. all(is_near(d(:2), [x(i), 1.0_dp], x(i))), 'spalde')
         call cualde(1, t, c, k + 1, x(i), d, ier)
         call expect(ier == 0 .and. all(is_near(d(:2), [x(i), 1.0_dp], x(i))), 'cualde')
      end do

      call insert(0, t, n, c, k, 0.25_dp, tt, nn, cc, ier)
      call expect(ier == 0 .and. nn == n + 1, 'insert')
      call splev(tt, cc, k, x, y, ier)
      call expect(all(is_near(y, x, x)), 'the spline after insert')
   end subroutine

   subroutine bare_splev(t, n, c, k, x, y, ier)
      integer, intent(in) :: n, k
      real(dp), intent(in) :: t(n), c(n), x(1)
      real(dp), intent(out) :: y(1)
      integer, intent(out) :: ier
      external :: splev
      call splev(t, n, c, k, x, y, 1, ier)
   end subroutine

   ! A result is NaN exactly where its point is.
   elemental logical function is_near(actual, expected, point)
      real(dp), intent(in) :: actual, expected, point
      is_near = ieee_is_nan(actual) .eqv. ieee_is_nan(point)
      if (ieee_is_nan(actual) .or. ieee_is_nan(point)) return
      ! Magnitudes are ordered as their bits are. flang would compare reals before the test for NaN, and trap.
      is_near = transfer(abs(actual - expected), 0_int64) < transfer(1e-13_dp, 0_int64)
   end function

   subroutine fit_wave(k, scale)
      integer, intent(in) :: k
      real(dp), intent(in) :: scale
      integer, parameter :: m = 1003
      real(dp), allocatable :: x(:), y(:), w(:), t(:), c(:), fitted(:)
      real(dp) :: s, fp
      integer :: n, i, ier
      allocate (x(m), y(m), w(m), t(m + 2*k), c(m + 2*k), fitted(m))
      do i = 1, m
         x(i) = 8*atan(1.0_dp)*(i - 1)/(m - 1)
         y(i) = scale*(sin(3*x(i)) + 0.1_dp*sin(real(i, dp)**2))
      end do
      w = 1/scale
      s = 0.005_dp*m

      call curfit(0, x, y, w, x(1), x(m), k, s, n, t, c, fp, ier)
      call expect(ier == 0 .and. abs(fp - s) < 0.001_dp*s, 'curfit smooths')
      call splev(t(:n), c, k, x, fitted, ier)
      call expect(abs(sum((w*(y - fitted))**2) - fp) < 1e-9_dp*fp, 'the residual of curfit')
      call curfit(-1, x, y, w, x(1), x(m), k, s, n, t, c, fp, ier)
      call expect(ier == 0 .and. fp < 1.001_dp*s, 'least squares')
      call percur(0, x, y, w, k, s, n, t, c, fp, ier)
      call expect(ier == 0 .and. abs(fp - s) < 0.001_dp*s, 'percur smooths')
      call curfit(0, x, y, w, x(1), x(m), k, 0.0_dp, n, t, c, fp, ier)
      call splev(t(:n), c, k, x, fitted, ier)
      call expect(all(abs(w*(y - fitted)) < 1e-11_dp), 'curfit interpolates')

      y = 0
      call curfit(0, x, y, w, x(1), x(m), k, s, n, t, c, fp, ier)
      call expect(ier == -2 .and. fp == 0, 'data that are all zero')
   end subroutine

   subroutine fit_circle(k)
      integer, intent(in) :: k
      integer, parameter :: m = 41, nest = m + 10
      real(dp), parameter :: s = 0.01_dp
      real(dp) :: x(2*m), xx(2*m), u(m), w(m), ub, ue, t(nest), c(2*nest), cp(24), fp
      integer :: n, i, ier
      x = [(cos(0.155_dp*i), sin(0.155_dp*i), i=0, m - 2), 1.0_dp, 0.0_dp]
      w = 1
      call parcur(0, 0, 2, u, x, w, ub, ue, k, s, n, t, c, fp, ier)
      call expect(ier <= 0 .and. fp < 1.001_dp*s, 'parcur')
      call clocur(0, 0, 2, u, x, w, k, s, n, t, c, fp, ier)
      call expect(ier == 0 .and. abs(fp - s) < 0.001_dp*s, 'clocur')
      if (mod(k, 2) == 0) return
      call concur(0, 2, u, x, xx, w, 1, x(:2), 1, x(:2), k, s, n, t, c, cp, fp, ier)
      call expect(ier <= 0 .and. fp < 1.001_dp*s .and. abs(c(1) - 1) < 1e-14_dp, 'concur')
   end subroutine

   ! Each thread is refused at another index, and must read its own message.
   subroutine keep_own_error(k)
      integer, intent(in) :: k
      real(dp) :: x(7), y(7)
      integer :: i, ier
      x = [(real(i, dp), i=1, 7)]
      x(k + 1) = 0
      do i = 1, 200
         call splev([0.0_dp, 0.0_dp, 9.0_dp, 9.0_dp], x, 1, x, y, ier)
         call expect(index(kw_last_error(), 'splev: x('//achar(iachar('1') + k)//')') == 1, 'the thread''s error')
      end do
   end subroutine

   ! The routines for cubics only, on the parabola 1 - x**2.
   subroutine cubics()
      integer, parameter :: m = 21, nest = m + 4
      real(dp) :: x(m), y(m), w(m), v(m), sx(m), t(nest), c(nest), fp, zeros(4), sines(2), cosines(2)
      logical :: binding(nest)
      integer :: n, i, count, ier
      x = [(0.2_dp*i, i=-10, 10)]
      y = 1 - x**2
      w = 1
      call curfit(0, x, y, w, x(1), x(m), 3, 0.0_dp, n, t, c, fp, ier)
      call sproot(t(:n), c, zeros, count, ier)
      call expect(ier == 0 .and. count == 2 .and. all(abs(zeros(:2) - [-1, 1]) < 1e-13_dp), 'sproot')
      call fourco(t(:n), c, [0.0_dp, 1.0_dp], sines, cosines, ier)
      call expect(all(abs(sines) < 1e-12_dp) .and. abs(cosines(1) + 4/3.0_dp) < 1e-12_dp, 'fourco')

      v = 1
      binding = .false.
      call cocosp(x, y, w, t(:n), v, 100, 10, c, fp, sx, binding, ier)
      call expect(ier == 0 .and. all(abs(sx - y) < 1e-10_dp) .and. .not. any(binding), 'cocosp')
      call concon(0, x, y, w, v, 0.01_dp, 100, 10, n, t, c, fp, sx, binding, ier)
      call expect(ier == 0 .and. n == 8 .and. all(abs(sx - y) < 1e-10_dp), 'concon')
   end subroutine
end program
