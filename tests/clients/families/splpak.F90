! Calls SPLPAK in 1 to 3 dimensions and both precisions, and prints what splpak.c does.
#include "client.inc"

#ifdef MODERN
#define FIRST(count)
#define THEN(count)
#define WORK(array)
#else
#define FIRST(count) count,
#define THEN(count) , count
#define WORK(array) , ncf, array, nwrk
#endif

program splpak
   use, intrinsic :: iso_c_binding, only: sp => c_float
   use client
   implicit none
   integer, parameter :: m = 120, rows = 3
   real :: x(rows*m), y(m), w(m)
   integer :: i

   x = [(real([mod(37*i, 61) - 4, mod(23*i, 71) - 3, mod(29*i, 67)])/64, i=0, m - 1)]
   y = [(sixty_fourths(sin(4*x(3*i + 1) + x(3*i + 2)) + x(3*i + 3)) + noise(i), i=0, m - 1)]
   w = [(real(mod(i, 5))/2, i=1, m)]
   call fit_and_evaluate(1, 0.0)
   call fit_and_evaluate(2, 0.25)
   call fit_and_evaluate(3, 1.0)

contains

   subroutine fit_and_evaluate(ndim, xtrap)
      integer, intent(in) :: ndim
      real, intent(in) :: xtrap
      real :: low(ndim), high(ndim), at(ndim), coef(64), values(2)
      real(sp) :: lows(ndim), highs(ndim), coefs(64)
      integer :: nodes(ndim), orders(ndim), ncf, a
#ifndef MODERN
      integer, parameter :: nwrk = 2400
      real :: work(nwrk)
      real(sp) :: works(nwrk)
#endif
#if !defined(MODERN) && !defined(CLASSIC)
      real, external :: splfed, splded
      real(sp), external :: splfe, splde
#endif
      low = 0
      high = 1
      at = [(0.375 + 0.5*a, a=0, ndim - 1)]
      nodes = 4
      nodes(1) = 7 - ndim
      orders = [(mod(ndim + a, 3), a=0, ndim - 1)]
      ncf = product(nodes)
      CALL(splccd)(FIRST(ndim) x, rows, y THEN(m), low, high, nodes, xtrap, coef WORK(work) IER)
      call show_result('splcc', 'coef', coef(:ncf))
      CALL(splcwd)(FIRST(ndim) x, rows, y, w THEN(m), low, high, nodes, xtrap, coef WORK(work) IER)
      call show_result('splcw', 'coef', coef(:ncf))
      values(1) = FUNCTION(splfed)(FIRST(ndim) at, coef, low, high, nodes THEN(ier))
      values(2) = FUNCTION(splded)(FIRST(ndim) at, orders, coef, low, high, nodes THEN(ier))
      call show_result('splfe-splde', 'values', values)

      lows = 0
      highs = 1
      CALL(splcc)(FIRST(ndim) real(x, sp), rows, real(y, sp) THEN(m), lows, highs, nodes, real(xtrap, sp), &
                  coefs WORK(works) IER)
      call show_result('splcc-single', 'coef', real(coefs(:ncf)))
      CALL(splcw)(FIRST(ndim) real(x, sp), rows, real(y, sp), real(w, sp) THEN(m), lows, highs, nodes, &
                  real(xtrap, sp), coefs WORK(works) IER)
      call show_result('splcw-single', 'coef', real(coefs(:ncf)))
      values(1) = FUNCTION(splfe)(FIRST(ndim) real(at, sp), coefs, lows, highs, nodes THEN(ier))
      values(2) = FUNCTION(splde)(FIRST(ndim) real(at, sp), orders, coefs, lows, highs, nodes THEN(ier))
      call show_result('splfe-splde-single', 'values', values)
   end subroutine
end program
