! Calls every curve routine, and prints what curves.c does.
#include "client.inc"

program curves
   use client
   implicit none
   integer, parameter :: m = 33, k = 3, dim = 2, nest = m + 8, lwrk = 2000
   real :: x(m), y(m), w(m), arch(m), loop(dim*m)
   real :: t(nest), c(dim*nest), fp = 0, wrk(lwrk)
   integer :: n = 0, iwrk(lwrk)

   call make_data()
   call fit_functions()
   call fit_curves()
   call fit_concave()
   call evaluate()

contains

   subroutine make_data()
      integer :: i, j
      do i = 0, m - 1
         j = mod(i, m - 1)
         x(i + 1) = real(8*i + mod(3*i*i, 7))/64
         y(i + 1) = sixty_fourths(sin(1.5d0*x(i + 1))) + noise(i)
         w(i + 1) = 1 + real(mod(i, 3))/4
         arch(i + 1) = sixty_fourths(sqrt(4d0*x(i + 1))) + noise(i)
         loop(2*i + 1) = sixty_fourths(2*cos(0.1875d0*j)) + noise(j)
         loop(2*i + 2) = sixty_fourths(sin(0.375d0*j)) + noise(j + 4)
      end do
   end subroutine

   subroutine show_fit(name, coordinates, degree)
      character(*), intent(in) :: name
      integer, intent(in) :: coordinates, degree
      integer :: d
      call show_result(name, 't', t(:n))
      do d = 0, coordinates - 1
         call show(name, 'c', c(d*n + 1:d*n + n - degree - 1))
      end do
      call show(name, 'fp', [fp])
   end subroutine

   subroutine fit_wave(iopt, xb, s)
      integer, intent(in) :: iopt
      real, intent(in) :: xb, s
#ifdef MODERN
      call curfit(iopt, x, y, w, xb, 4.25, k, s, n, t, c, fp, ier, wrk=wrk, iwrk=iwrk)
#else
      CALL(curfit)(iopt, m, x, y, w, xb, 4.25, k, s, nest, n, t, c, fp, wrk, lwrk, iwrk IER)
#endif
   end subroutine

   subroutine check_knots(name)
      character(*), intent(in) :: name
#ifdef MODERN
      call fpchec(x, t(:n), k, ier)
#else
      CALL(fpchec)(x, m, t, n, k IER)
#endif
      call show(name, 'ier', [real(ier)])
   end subroutine

   subroutine fit_functions()
      call fit_wave(0, 0.0, 0.25)
      call show_fit('curfit-smooth', 1, k)
      call fit_wave(1, 0.0, 0.0625)
      call show_fit('curfit-restart', 1, k)
      n = 10
      t(5:6) = [1.25, 2.5]
      call fit_wave(-1, 0.0, 0.0)
      call show_fit('curfit-given', 1, k)
      call fit_wave(0, 0.0, 0.0)
      call show_fit('curfit-interpolate', 1, k)
      call fit_wave(0, 1.0, 1.0)
      call show_result('curfit-refused', 't', t(:n))

      call check_knots('fpchec')
      t(6) = t(5)
      call check_knots('fpchec-repeated')

      ier = 0
#ifdef MODERN
      call fpcurf(0, x, y, w, 0.0, 4.25, k, 0.125, 0.015625, 20, k + 1, k + 2, n, t, c, fp, wrk, iwrk, ier)
#else
      CALL(fpcurf)(0, x, y, w, m, 0.0, 4.25, k, 0.125, nest, 0.015625, 20, k + 1, k + 2, n, t, c, fp, &
                   wrk, wrk(301:), wrk(601:), wrk(901:), wrk(1201:), wrk(1501:), iwrk, ier)
#endif
      call show_fit('fpcurf', 1, k)

#ifdef MODERN
      call percur(0, x, y, w, 4, 0.125, n, t, c, fp, ier)
#else
      CALL(percur)(0, m, x, y, w, 4, 0.125, nest, n, t, c, fp, wrk, lwrk, iwrk IER)
#endif
      call show_fit('percur', 1, 4)
   end subroutine

   subroutine fit_curves()
      real, parameter :: start(2*dim) = [2, 0, 0, 3], finish(dim) = [2, 0]
      real :: u(m), ub, ue, xx(dim*m), cp(8*dim)
#ifdef MODERN
      call parcur(0, 0, dim, u, loop, w, ub, ue, k, 0.5, n, t, c, fp, ier)
#else
      CALL(parcur)(0, 0, dim, m, u, dim*m, loop, w, ub, ue, k, 0.5, nest, n, t, dim*nest, c, fp, wrk, lwrk, iwrk IER)
#endif
      call show_fit('parcur', dim, k)
      call show('parcur', 'u', u)

#ifdef MODERN
      call clocur(0, 1, dim, x, loop, w, k, 1.0, n, t, c, fp, ier)
#else
      CALL(clocur)(0, 1, dim, m, x, dim*m, loop, w, k, 1.0, nest, n, t, dim*nest, c, fp, wrk, lwrk, iwrk IER)
#endif
      call show_fit('clocur', dim, k)

#ifdef MODERN
      call concur(0, dim, x, loop, xx, w, 2, start, 1, finish, k, 1.0, n, t, c, cp, fp, ier)
#else
      CALL(concur)(0, dim, m, x, dim*m, loop, xx, w, 2, start, 2*dim, 1, finish, dim, k, 1.0, nest, n, t, &
                   dim*nest, c, 8*dim, cp, fp, wrk, lwrk, iwrk IER)
#endif
      call show_fit('concur', dim, k)
   end subroutine

   subroutine fit_concave()
      integer, parameter :: maxtr = 200, maxbin = 10
      real :: signs(m), sx(m)
      FLAG :: bind(nest)
      n = 13
      t(:n) = [spread(0.0, 1, 4), x(6:26:5), spread(x(m), 1, 4)]
      signs = 1
#ifdef MODERN
      call cocosp(x, arch, w, t(:n), signs, maxtr, maxbin, c, fp, sx, bind, ier)
#else
      CALL(cocosp)(m, x, arch, w, n, t, signs, maxtr, maxbin, c, fp, sx, bind, wrk, lwrk, iwrk, lwrk IER)
#endif
      call show_fit('cocosp', 1, k)
      call show('cocosp', 'sx', sx)
      call show_flags('cocosp', 'bind', bind(:n - 6))

#ifdef MODERN
      call concon(0, x, arch, w, signs, 0.25, maxtr, maxbin, n, t, c, fp, sx, bind, ier)
#else
      CALL(concon)(0, m, x, arch, w, signs, 0.25, nest, maxtr, maxbin, n, t, c, fp, sx, bind, wrk, lwrk, iwrk, lwrk IER)
#endif
      call show_fit('concon', 1, k)
      call show_flags('concon', 'bind', bind(:n - 6))
   end subroutine

   subroutine evaluate()
      integer, parameter :: nt = 12, nco = nt - k - 1, np = 19
      real :: at(np), values(np), points(dim*np), d(k + 1), vectors(dim*(k + 1)), integral
      real :: sines(3), cosines(3), zeros(8), tt(nt + 1), cc(nt + 1)
      integer :: i, count
#if !defined(MODERN) && !defined(CLASSIC)
      real, external :: splint
#endif
      t(:nt) = [spread(0.0, 1, 4), x(8:29:7), spread(4.0, 1, 4)]
      c(:nco) = [(16*noise(i) + 0.125, i=0, nco - 1)]
      at = [(real(i - 1)/4, i=0, np - 1)]

#ifdef MODERN
      call splev(t(:nt), c(:nco), k, at, values, ier)
      call show_result('splev', 'y', values)
      call splder(t(:nt), c(:nco), k, 1, at, values, ier, wrk=wrk)
#else
      CALL(splev)(t, nt, c, NC(nco) k, at, values, np E(3) IER)
      call show_result('splev', 'y', values)
      CALL(splder)(t, nt, c, NC(nco) k, 1, at, values, np E(3), wrk IER)
#endif
      call show_result('splder', 'y', values)
      call show('splder', 'wrk', wrk(:nco - 1))
#ifdef HAS_E
      do i = 0, 2
         call splev(t, nt, c, NC(nco) k, eoshift(at, 1), values, np - 1, i, ier)
         call show_result('splev-outside', 'y', values(:np - 1))
      end do
#endif

#ifdef MODERN
      call curev(dim, t(:nt), loop, k, at, points, ier)
      call show_result('curev', 'x', points)
      call spalde(t(:nt), c(:nco), k + 1, 1.5, d, ier)
      call show_result('spalde', 'd', d)
      call cualde(dim, t(:nt), loop, k + 1, 1.5, vectors, ier)
      call show_result('cualde', 'd', vectors)
      integral = splint(t(:nt), c(:nco), k, 0.5, 3.25)
      call fourco(t(:nt), c(:nco), at(17:), sines, cosines, ier)
#else
      CALL(curev)(dim, t, nt, loop, dim*nt, k, at, np, points, dim*np IER)
      call show_result('curev', 'x', points)
      CALL(spalde)(t, nt, c, NC(nco) k + 1, 1.5, d IER)
      call show_result('spalde', 'd', d)
      CALL(cualde)(dim, t, nt, loop, dim*nt, k + 1, 1.5, vectors, dim*(k + 1) IER)
      call show_result('cualde', 'd', vectors)
      integral = FUNCTION(splint)(t, nt, c, NC(nco) k, 0.5, 3.25, wrk)
      CALL(fourco)(t, nt, c, at(17:), 3, sines, cosines, wrk, wrk(nt + 1:) IER)
#endif
      call show('splint', 'value', [integral])
      call show_result('fourco', 'sin', sines)
      call show('fourco', 'cos', cosines)

#ifdef MODERN
      call sproot(t(:nt), c(:nco), zeros, count, ier)
      call show_result('sproot', 'zero', zeros(:count))
      call insert(0, t(:nt), nt, c(:nco), k, 1.5, tt, count, cc, ier)
#else
      CALL(sproot)(t, nt, c, NC(nco) zeros, 8, count IER)
      call show_result('sproot', 'zero', zeros(:count))
      CALL(insert)(0, t, nt, c, k, 1.5, tt, count, cc, nt + 1 IER)
#endif
      call show_result('insert', 't', tt(:count))
      call show('insert', 'c', cc(:count - k - 1))
   end subroutine
end program
