! Calls the polar and spherical routines, and prints what polar.c does.
#include "client.inc"

#ifdef LIBRARY_fitpack_single
#define KIND c_float
#else
#define KIND c_double
#endif
#ifdef CLASSIC
#define RAD c_funloc(boundary)
#else
#define RAD boundary
#endif

module domain
   use, intrinsic :: iso_c_binding
   implicit none
contains
   pure real(KIND) function boundary(v) bind(C)
      real(KIND), intent(in) :: v
      boundary = real(1.75d0 + 0.25d0*cos(dble(v)), KIND)
   end function
end module

program polar_and_spherical
   use client
   use domain
   implicit none
   integer, parameter :: m = 150, mu = 9, mv = 12, nuest = 12, nvest = 17, lwrk = 12000
   real, parameter :: eps = 0.5**30
   real :: x(m), y(m), z(m), w(m), u(m) = 0, v(m) = 0
   real :: tu(mu + 8) = 0, tv(mv + 7) = 0, c(200) = 0, fp = 0
   real, save :: wrk(2*lwrk)
   integer, save :: nu = 0, nv = 0, iwrk(lwrk)
   integer :: i, j
   double precision :: angle, radius
#if !defined(MODERN) && !defined(CLASSIC)
   real, external :: evapol
#endif

   do i = 0, m - 1
      x(i + 1) = real(mod(37*i, 193) + 3)/64
      y(i + 1) = real(mod(151*i, 397))/64
      z(i + 1) = globe(x(i + 1), y(i + 1), i)
      w(i + 1) = 1 + real(mod(i, 3))/4
   end do
   call fit_sphere('sphere-smooth', 0, 40.0)
   call fit_sphere('sphere-restart', 1, 8.0)
   call give_knots(1.5, 1.75)
   call fit_sphere('sphere-given', -1, 0.0)

   do i = 0, m - 1
      angle = 2.4d0*i
      radius = (1.7d0 + 0.25d0*cos(angle))*(i + 0.5d0)/m
      x(i + 1) = sixty_fourths(radius*cos(angle))
      y(i + 1) = sixty_fourths(radius*sin(angle))
      z(i + 1) = sixty_fourths(cos(radius) + sin(dble(x(i + 1)) + y(i + 1))*y(i + 1)) + noise(i)
   end do
   call fit_polar('polar-c2', [0, 2, 0], 8.0)
   call give_knots(0.5, -1.5)
   call fit_polar('polar-given', [-1, 0, 1], 0.0)
   call fit_polar('polar-smooth', [0, 1, 0], 16.0)
   call fit_polar('polar-restart', [1, 1, 0], 3.0)
   call show('polar', 'u', u(m - 3:))
   call show('polar', 'v', v(m - 3:))
   do i = 0, 3
#ifdef MODERN
      z(i + 1) = evapol(tu(:nu), tv(:nv), c, RAD, -0.5*real(i), 0.625*real(i))
#else
      z(i + 1) = FUNCTION(evapol)(tu, nu, tv, nv, c, RAD, -0.5*real(i), 0.625*real(i))
#endif
   end do
   call show('evapol', 'z', z(:4))

   u(:mu) = [(real(20*i + 16 + mod(i*i, 5))/64, i=0, mu - 1)]
   v(:mv) = [(real(33*j - 192 + mod(j*j, 7))/64, j=0, mv - 1)]
   z(:mu*mv) = [((globe(u(i + 1), v(j + 1), mv*i + j), j=0, mv - 1), i=0, mu - 1)]
   call fit_globe('spgrid-smooth', [0, 1, 0], [1, 0, -1, 0], 12.0)
   call fit_globe('spgrid-restart', [1, 1, 0], [1, 0, -1, 0], 2.0)
   call fit_globe('spgrid-flat', [0, 1, 1], [0, 1, 0, 0], 16.0)
   call fit_disc('pogrid-smooth', [0, 1, 0], [1, 0], 12.0)
   call fit_disc('pogrid-restart', [1, 1, 0], [1, 0], 2.0)
   call fit_disc('pogrid-flat', [0, 1, 1], [0, 1], 16.0)

contains

   real function globe(u, v, i)
      real, intent(in) :: u, v
      integer, intent(in) :: i
      globe = sixty_fourths(cos(2d0*u) + sin(dble(u))*sin(v + 0.5d0) + sin(dble(u))**2*cos(2d0*v)) + noise(i)
   end function

   subroutine give_knots(in_u, first_v)
      real, intent(in) :: in_u, first_v
      nu = 9
      tu(5) = in_u
      nv = 11
      tv(5:7) = first_v + [0.0, 1.5, 3.0]
   end subroutine

   subroutine show_fit(name)
      character(*), intent(in) :: name
      call show_surface(name, tu(:nu), tv(:nv), c(:(nu - 4)*(nv - 4)), fp)
   end subroutine

   subroutine fit_sphere(name, iopt, s)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt
      real, intent(in) :: s
#ifdef MODERN
      call sphere(iopt, x, y, z, w, s, eps, nu, tu(:nuest), nv, tv(:nvest), c, fp, ier, wrk)
#else
      CALL(sphere)(iopt, m, x, y, z, w, s, nuest, nvest, eps, nu, tu, nv, tv, c, fp, wrk, lwrk, wrk(lwrk + 1:), &
                   lwrk, iwrk, lwrk IER)
#endif
      call show_fit(name)
   end subroutine

   subroutine fit_polar(name, iopt, s)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt(3)
      real, intent(in) :: s
#ifdef MODERN
      call polar(iopt, x, y, z, w, RAD, s, eps, nu, tu(:nuest), nv, tv(:nvest), u, v, c, fp, ier, wrk)
#else
      CALL(polar)(iopt, m, x, y, z, w, RAD, s, nuest, nvest, eps, nu, tu, nv, tv, u, v, c, fp, wrk, lwrk, &
                  wrk(lwrk + 1:), lwrk, iwrk, lwrk IER)
#endif
      call show_fit(name)
   end subroutine

   subroutine fit_globe(name, iopt, ider, s)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt(3), ider(4)
      real, intent(in) :: s
#ifdef MODERN
      call spgrid(iopt, ider, u(:mu), v(:mv), z, 1.0, 0.875, s, nu, tu, nv, tv, c, fp, ier, wrk, iwrk)
#else
      CALL(spgrid)(iopt, ider, mu, u, mv, v, z, 1.0, 0.875, s, mu + 8, mv + 7, nu, tu, nv, tv, c, fp, wrk, lwrk, &
                   iwrk, lwrk IER)
#endif
      call show_fit(name)
   end subroutine

   subroutine fit_disc(name, iopt, ider, s)
      character(*), intent(in) :: name
      integer, intent(in) :: iopt(3), ider(2)
      real, intent(in) :: s
#ifdef MODERN
      call pogrid(iopt, ider, u(:mu), v(:mv), z, 1.0, 3.0, s, nu, tu, nv, tv, c, fp, ier, wrk, iwrk)
#else
      CALL(pogrid)(iopt, ider, mu, u, mv, v, z, 1.0, 3.0, s, mu + 8, mv + 7, nu, tu, nv, tv, c, fp, wrk, lwrk, &
                   iwrk, lwrk IER)
#endif
      call show_fit(name)
   end subroutine
end program
