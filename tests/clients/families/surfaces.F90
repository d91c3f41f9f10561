! Calls every rectangular surface routine, and prints what surfaces.c does.
#include "client.inc"

program surfaces
   use client
   implicit none
   integer, parameter :: mx = 11, my = 9, m = 90, dim = 2, lwrk = 9000
   real :: u(mx), v(my), f(dim*mx*my), x(m), y(m), z(m), w(m)
   real :: tx(mx + 6) = 0, ty(my + 6) = 0, c(400) = 0, fp = 0, wrk(lwrk)
   integer :: nx = 0, ny = 0, iwrk(lwrk)

   call make_data()
   call fit_scattered('surfit-smooth', 0, 0.4375, 1.0)
   call fit_scattered('surfit-restart', 1, 0.3125, 1.0)
   call fit_scattered('surfit-given', -1, 0.0, 1.0)
   call fit_scattered('surfit-deficient', -1, 0.0, 2.0)
   call fit_grid('regrid-smooth', 0, MAXIT(20) 1.0)
   call fit_grid('regrid-restart', 1, MAXIT(20) 0.25)
   call fit_grid('regrid-given', -1, MAXIT(20) 0.0)
   call fit_grid('regrid-interpolate', 0, MAXIT(20) 0.0)
#ifdef LIBRARY_fitpack_scipy
   call fit_grid('regrid-one-trial', 0, 1, 1.0)
#endif
   call fit_parametric('parsur-smooth', 0, [0, 0], 2.0)
   call fit_parametric('parsur-restart', 1, [0, 0], 1.0)
   call fit_parametric('parsur-given', -1, [1, 1], 0.0)
   call fit_parametric('parsur-periodic', 0, [1, 0], 8.0)
   call evaluate()

contains

   real function hill(x, y, i)
      real, intent(in) :: x, y
      integer, intent(in) :: i
      hill = sixty_fourths(sin(5d0*x)*cos(3d0*y + x)) + noise(i)
   end function

   subroutine make_data()
      integer :: i, j
      u = [(real(8*i + mod(3*i*i, 7))/64, i=0, mx - 1)]
      v = [(real(8*j + mod(j*j, 5))/64, j=0, my - 1)]
      f = [((hill(u(i + 1), v(j + 1), my*i + j), j=0, my - 1), i=0, mx - 1), &
           ((hill(v(j + 1), u(i + 1), my*i + j + 4), j=0, my - 1), i=0, mx - 1)]
      x = [(real(mod(37*i, 61))/64, i=0, m - 1)]
      y = [(real(mod(23*i + 7, 59))/64, i=0, m - 1)]
      z = [(hill(x(i + 1), y(i + 1), i), i=0, m - 1)]
      w = [(1 + real(mod(i, 3))/4, i=0, m - 1)]
   end subroutine

   subroutine give_knots(in_x, in_y, ky)
      real, intent(in) :: in_x(:), in_y
      integer, intent(in) :: ky
      nx = 8 + size(in_x)
      tx(5:nx - 4) = in_x
      ny = 2*ky + 3
      ty(ky + 2) = in_y
   end subroutine

   subroutine fit_scattered(name, iopt, s, xe)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt
      real, intent(in) :: s, xe
      real, parameter :: eps = 0.5**30
      if (iopt < 0) call give_knots([xe/2], 0.5, 2)
#ifdef MODERN
      call surfit(iopt, x, y, z, w, 0.0, xe, 0.0, 1.0, 3, 2, s, eps, nx, tx(:11), ny, ty(:11), c, fp, ier, wrk)
#else
      CALL(surfit)(iopt, m, x, y, z, w, 0.0, xe, 0.0, 1.0, 3, 2, s, 11, 11, 11, eps, nx, tx, ny, ty, c, fp, &
                   wrk, 6000, wrk(6001:), 3000, iwrk, lwrk IER)
#endif
      call show_surface(name, tx(:nx), ty(:ny), c(:(nx - 4)*(ny - 3)), fp)
   end subroutine

   subroutine fit_grid(name, iopt, MAXIT(maxit) s)
      character(*), intent(in) :: name
      integer, intent(in) :: MAXIT(maxit) iopt
      real, intent(in) :: s
      if (iopt < 0) call give_knots([0.75], 0.5, 2)
#ifdef MODERN
      call regrid(iopt, u, v, f, 0.0, 1.375, 0.0, 1.125, 3, 2, s, nx, tx(:mx + 4), ny, ty(:my + 3), c, fp, ier, wrk, iwrk)
#else
      CALL(regrid)(iopt, mx, u, my, v, f, 0.0, 1.375, 0.0, 1.125, 3, 2, s, mx + 4, my + 3, MAXIT(maxit) nx, tx, &
                   ny, ty, c, fp, wrk, lwrk, iwrk, lwrk IER)
#endif
      call show_surface(name, tx(:nx), ty(:ny), c(:(nx - 4)*(ny - 3)), fp)
   end subroutine

   subroutine fit_parametric(name, iopt, ipar, s)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt, ipar(2)
      real, intent(in) :: s
      if (iopt < 0) call give_knots([0.5, 0.875], 0.5, 3)
#ifdef MODERN
      call parsur(iopt, ipar, dim, u, v, f, s, nx, tx, ny, ty, c, fp, ier, wrk, iwrk)
#else
      CALL(parsur)(iopt, ipar, dim, mx, u, my, v, f, s, mx + 6, my + 6, nx, tx, ny, ty, c, fp, wrk, lwrk, iwrk, lwrk IER)
#endif
      call show_surface(name, tx(:nx), ty(:ny), c(:(nx - 4)*(ny - 4)*dim), fp)
   end subroutine

#ifdef MODERN
#define GIVEN tx(:nx), ty(:ny), c, 3, 3
#define LENGTH(count)
#define WORK
#else
#define GIVEN tx, nx, ty, ny, c, 3, 3
#define LENGTH(count) , count
#define WORK , wrk, lwrk, iwrk, lwrk
#endif

   subroutine on_a_grid(across, up)
      real, intent(in) :: across(:), up(:)
      CALL(bispev)(GIVEN, across LENGTH(size(across)), up LENGTH(size(up)), z WORK IER)
   end subroutine

   subroutine evaluate()
#if !defined(MODERN) && !defined(CLASSIC)
      real, external :: dblint
#endif
      integer :: i
      nx = 10
      ny = 9
      tx(:nx) = [0.0, 0.0, 0.0, 0.0, 0.25, 0.625, 1.0, 1.0, 1.0, 1.0]
      ty(:ny) = [-1.0, -1.0, -1.0, -1.0, 0.5, 2.0, 2.0, 2.0, 2.0]
      c(:60) = [(8*noise(i) + real(mod(i, 7))/4, i=0, 59)]
      x(:4) = [-0.5, 0.25, 0.75, 1.0]
      y(:4) = [-1.0, 0.125, 3.0, 1.5]

      call on_a_grid(x(:4), y(:3))
      call show_result('bispev', 'z', z(:12))
      call on_a_grid(x(:3), y(:4))
      call show_result('bispev-refused', 'z', z(:12))
      call on_a_grid(x(3:3), y(2:2))
      call show_result('bispev-point', 'z', z(:1))
      CALL(parder)(GIVEN, 1, 2, x(:4) LENGTH(4), y(:3) LENGTH(3), z WORK IER)
      call show_result('parder', 'z', z(:12))
      CALL(surev)(dim, tx(:nx) LENGTH(nx), ty(:ny) LENGTH(ny), c, x(:4) LENGTH(4), y(:3) LENGTH(3), z LENGTH(m) WORK IER)
      call show_result('surev', 'f', z(:24))
#ifdef MODERN
      call bispeu(GIVEN, x(:4), y, z, ier)
#else
      CALL(bispeu)(GIVEN, x, y, z, 4, wrk, lwrk IER)
#endif
      call show_result('bispeu', 'z', z(:4))
      CALL(pardeu)(GIVEN, 2, 1, x(:4), y, z LENGTH(4) WORK IER)
      call show_result('pardeu', 'z', z(:4))
      CALL(pardtc)(GIVEN, 1, 1, z IER)
      call show_result('pardtc', 'c', z(:20))
#ifdef MODERN
      call show('dblint', 'value', [dblint(GIVEN, 0.125, 1.5, 1.0, -0.5)])
#else
      call show('dblint', 'value', [FUNCTION(dblint)(GIVEN, 0.125, 1.5, 1.0, -0.5, wrk)])
#endif
      CALL(profil)(0, GIVEN, 0.375 LENGTH(m), z IER)
      call show_result('profil-x', 'c', z(:ny - 4))
      CALL(profil)(1, GIVEN, 2.0 LENGTH(m), z IER)
      call show_result('profil-y', 'c', z(:nx - 4))
   end subroutine
end program
