! The surface routines raise no trap, on four threads with small stacks, and give what mathematics says.
module surface_checks
   use, intrinsic :: ieee_arithmetic
   use, intrinsic :: iso_c_binding, only: dp => c_double
   use knotwork
   implicit none
   real(dp), parameter :: pi = 4*atan(1.0_dp)

contains

   include 'expect.inc'

   ! Inside [0, 1], on its ends and knots, outside, far outside, and NaN.
   function awkward_points() result(x)
      real(dp) :: x(13)
      x = [-huge(x), -1.0_dp, 0.0_dp, tiny(x), 0.25_dp, 0.3_dp, 0.5_dp, 1.0_dp, 2.0_dp, 1e200_dp, huge(x), &
           ieee_value(x(1), ieee_positive_inf), ieee_value(x(1), ieee_quiet_nan)]
   end function

   elemental real(dp) function clamped(x)
      real(dp), intent(in) :: x
      clamped = x
      if (.not. ieee_is_nan(x)) clamped = max(0.0_dp, min(1.0_dp, x))
   end function

   elemental logical function is_near(actual, expected)
      real(dp), intent(in) :: actual, expected
      is_near = ieee_is_nan(actual) .eqv. ieee_is_nan(expected)
      if (ieee_is_nan(actual) .or. ieee_is_nan(expected)) return
      is_near = abs(actual - expected) < 1e-12_dp
   end function

   ! With products of Greville's abscissae as coefficients a spline is x*y, however its knots repeat.
   subroutine evaluate_saddle(k)
      integer, intent(in) :: k
      real(dp) :: t(3*k + 5), g(2*k + 4), c((2*k + 4)**2), cu(3*k + 5), slope((2*k + 4)**2), x(13), z(13, 13), one(1)
      integer :: i, j, ier
      t = [spread(0.0_dp, 1, k + 1), 0.25_dp, spread(0.5_dp, 1, k + 1), 0.75_dp, spread(1.0_dp, 1, k + 1)]
      g = [(sum(t(i + 1:i + k))/k, i=1, size(g))]
      c = [(g(i)*g, i=1, size(g))]
      x = awkward_points()

      call bispev(t, t, c, k, k, x, x, z, ier)
      do i = 1, size(x)
         call expect(ier == 0 .and. all(is_near(z(:, i), clamped(x(i))*clamped(x))), 'bispev')
      end do
      do i = 1, size(x)
         do j = 1, size(x)
            call bispev(t, t, c, k, k, x(i:i), x(j:j), one, ier)
            call expect(ier == 0 .and. is_near(one(1), z(j, i)), 'bispev at one point')
            call bispeu(t, t, c, k, k, x(i:i), x(j:j), one, ier)
            call expect(ier == 0 .and. is_near(one(1), z(j, i)), 'bispeu at one point')
            call expect(is_near(dblint(t, t, c, k, k, 0.0_dp, x(i), 0.0_dp, x(j)), z(j, i)**2/4), 'dblint')
            if (k == 1) cycle
            call parder(t, t, c, k, k, 1, 0, x(i:i), x(j:j), one, ier)
            call expect(ier == 0 .and. is_near(one(1), clamped(x(j)) + 0*z(j, i)), 'parder at one point')
         end do
         do j = 0, 1
            cu = 0
            call profil(j, t, t, c, k, k, x(i), cu, ier)
            if (ieee_is_nan(x(i))) then
               call expect(ier == 10 .or. all(ieee_is_nan(cu(:size(g)))), 'profil at NaN')
            else if (x(i) == clamped(x(i))) then
               call expect(ier == 0 .and. all(is_near(cu(:size(g)), x(i)*g)), 'profil')
            else
               call expect(ier == 10, 'profil outside')
            end if
         end do
      end do

      call bispeu(t, t, c, k, k, x, x(13:1:-1), z(:, 1), ier)
      call expect(ier == 0 .and. all(is_near(z(:, 1), clamped(x)*clamped(x(13:1:-1)))), 'bispeu')
      if (k == 1) return
      call pardeu(t, t, c, k, k, 0, 1, x, x, z(:, 1), ier)
      call expect(ier == 0 .and. all(is_near(z(:, 1), clamped(x))), 'pardeu')
      call pardtc(t, t, c, k, k, 1, 1, slope, ier)
      call expect(ier == 0 .and. is_near(slope(1), 1.0_dp), 'pardtc')
   end subroutine

   elemental real(dp) function rough(x, y)
      real(dp), intent(in) :: x, y
      rough = cos(2*x) + sin(x)**2*sin(2*y) + 0.1_dp*sin(1e4_dp*(x + 1)*(y + 7))
   end function

   subroutine expect_smooth(ier, fp, s, what)
      integer, intent(in) :: ier
      real(dp), intent(in) :: fp, s
      character(*), intent(in) :: what
      if (ier /= 0) print *, what, ': ier is', ier
      call expect(ier == 0 .and. abs(fp - s) <= 0.001_dp*s, what)
   end subroutine

   pure real(dp) function oval(v) bind(C)
      real(dp), intent(in) :: v
      oval = 6 + cos(v)
   end function

   subroutine fit_points(k, scale)
      integer, intent(in) :: k
      real(dp), intent(in) :: scale
      integer, parameter :: m = 701
      real(dp), parameter :: s = 0.007_dp*m, eps = 1e-14_dp
      real(dp) :: x(m), y(m), z(m), w(m), u(m), v(m), fitted(m), tx(30), ty(33), c(1000), fp
      integer :: nx, ny, i, ier
      x = [(pi*modulo(0.7548776662_dp*i, 1.0_dp), i=1, m)]
      y = [(2*pi*modulo(0.5698402910_dp*i, 1.0_dp), i=1, m)]
      z = scale*rough(x, y)
      w = 1/scale
      call surfit(0, x, y, z, w, 0.0_dp, pi, 0.0_dp, 2*pi, k, k, s, eps, nx, tx, ny, ty, c, fp, ier)
      call expect_smooth(ier, fp, s, 'surfit')
      call bispeu(tx(:nx), ty(:ny), c, k, k, x, y, fitted, ier)
      call expect(abs(sum((w*(z - fitted))**2) - fp) < 1e-9_dp*fp, 'the residual of surfit')
      call surfit(-1, x, 0*y, z, w, 0.0_dp, pi, 0.0_dp, 2*pi, k, k, s, eps, nx, tx, ny, ty, c, fp, ier)
      call expect(ier == -(nx - k - 1), 'surfit on a line')
      call sphere(0, x, y, z, w, s, eps, nx, tx, ny, ty, c, fp, ier)
      call expect_smooth(ier, fp, s, 'sphere')

      y = y - pi
      call polar([0, mod(k, 3), 0], x*cos(y), x*sin(y), z, w, oval, 4*s, eps, nx, tx, ny, ty, u, v, c, fp, ier)
      call expect(ier <= 0 .and. abs(fp - 4*s) <= 0.004_dp*s, 'polar')
      fitted = [(evapol(tx(:nx), ty(:ny), c, oval, x(i)*cos(y(i)), x(i)*sin(y(i))), i=1, m)]
      call expect(abs(sum((w*(z - fitted))**2) - fp) < 1e-8_dp*fp, 'the residual of polar')
   end subroutine

   ! This spline is the distance from the origin, as a fraction of that to the boundary.
   subroutine evaluate_cone()
      real(dp) :: tu(8), tv(8), c(16), x(13), expected
      integer :: i, j
      tu = [0, 0, 0, 0, 1, 1, 1, 1]
      tv = [((2*j - 9)*pi, j=1, 8)]
      c = [(spread(i/3.0_dp, 1, 4), i=0, 3)]
      x = awkward_points()
      x(2) = -9
      do i = 1, size(x)
         do j = 1, size(x)
            if (ieee_is_nan(x(i)) .or. ieee_is_nan(x(j))) then
               expected = x(13)
            else if (max(abs(x(i)), abs(x(j))) > 7) then
               expected = 1
            else if (x(i) == 0 .and. x(j) == 0) then
               expected = 0
            else
               expected = hypot(x(i), x(j))/oval(atan2(x(j), x(i)))
            end if
            call expect(is_near(evapol(tu, tv, c, oval, x(i), x(j)), expected), 'evapol')
         end do
      end do
   end subroutine

   subroutine fit_grids(k, scale)
      integer, intent(in) :: k
      real(dp), intent(in) :: scale
      integer, parameter :: mu = 23, mv = 29
      real(dp) :: u(mu), v(mv), z(mv, mu, 2), fitted(mv, mu, 2), tu(mu + 8), tv(mv + 7), c(2*(mu + 6)*(mv + 5)), s, fp
      integer :: nu, nv, i, ier
      u = [(pi*i/(mu + 1), i=1, mu)]
      v = [(2*pi*i/mv - pi, i=0, mv - 1)]
      do i = 1, mu
         z(:, i, 1) = scale*rough(u(i), v)
         z(:, i, 2) = scale*rough(u(i), -v)
      end do
      s = 0.007_dp*mu*mv*scale**2

      call regrid(0, u, v, z(:, :, 1), 0.0_dp, pi, -pi, pi, k, k, s, nu, tu, nv, tv, c, fp, ier)
      call expect_smooth(ier, fp, s, 'regrid')
      call bispev(tu(:nu), tv(:nv), c, k, k, u, v, fitted(:, :, 1), ier)
      call expect(abs(sum((z(:, :, 1) - fitted(:, :, 1))**2) - fp) < 1e-9_dp*fp, 'the residual of regrid')
      call regrid(0, u, v, 0*z(:, :, 1), 0.0_dp, pi, -pi, pi, k, k, s, nu, tu, nv, tv, c, fp, ier)
      call expect(ier == -2 .and. fp == 0, 'a grid of zeros')
      call parsur(0, [0, 0], 2, u, v, z, 2*s, nu, tu, nv, tv, c, fp, ier)
      call expect_smooth(ier, fp, 2*s, 'parsur')
      call surev(2, tu(:nu), tv(:nv), c, u, v, fitted, ier)
      call expect(abs(sum((z - fitted)**2) - fp) < 1e-9_dp*fp, 'the residual of parsur')
      call spgrid([0, mod(k, 2), 1], [0, 0, -1, 0], u, v, z(:, :, 1), scale, scale, s, nu, tu, nv, tv, c, fp, ier)
      call expect_smooth(ier, fp, s, 'spgrid')
      call pogrid([0, mod(k, 2), 0], [-1, 0], u, v, z(:, :, 1), scale, pi, s, nu, tu, nv, tv, c, fp, ier)
      call expect_smooth(ier, fp, s, 'pogrid')
   end subroutine

   ! The library's own threads inherit the traps of the one that starts them.
   function large_fit(threads) result(c)
      integer, intent(in) :: threads
      integer, parameter :: m = 301
      real(dp), allocatable :: c(:), z(:, :)
      real(dp) :: x(m), tx(m + 4), ty(m + 4), fp
      integer :: nx, ny, i, ier
      x = [(0.01_dp*i, i=1, m)]
      allocate (z, source=rough(spread(x, 1, m), spread(x, 2, m)))
      allocate (c(m*m), source=0.0_dp)
      call expect(kw_set_threads(threads) == 0, 'kw_set_threads')
      call regrid(0, x, x, z, x(1), x(m), x(1), x(m), 3, 3, 0.005_dp*m*m, nx, tx, ny, ty, c, fp, ier)
      call expect_smooth(ier, fp, 0.005_dp*m*m, 'a large grid')
   end function
end module

program strict_surfaces
   use surface_checks
   implicit none
   real(dp), allocatable :: alone(:), shared(:)
   integer :: k, power

   allocate (alone, source=large_fit(1))
   allocate (shared, source=large_fit(2))
   call expect(all(alone == shared), 'two threads give the same bits')

   !$omp parallel do private(power) schedule(static, 1)
   do k = 1, 5
      call evaluate_saddle(k)
      call evaluate_cone()
      do power = -50, 50, 50
         call fit_points(k, 10.0_dp**power)
         call fit_grids(k, 10.0_dp**power)
      end do
   end do
end program
