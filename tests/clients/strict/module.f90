! What `use knotwork` adds to the C interface: checked lengths, sections, purity and messages.
program module_checks
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   integer, parameter :: m = 20, k = 3, nest = m + k + 1
   real(dp) :: x(m), y(m), w(m), t(nest), c(nest), fp, table(2, m), areas(m)
   real(dp), allocatable :: wrk(:)
   integer :: n, i, ier, codes(m), iwrk(nest)

   x = [(real(i, dp), i=1, m)]
   y = x**2
   w = 1
   n = 0
   fp = 0
   call curfit(0, x, y, w, x(1), x(m), k, 0.0_dp, n, t, c, fp, ier)
   call expect(ier == -1 .and. n == nest, 'interpolation without a workspace')

   table = -1
   call splev(t(:n), c, k, x, table(1, :), ier)
   call expect(ier == 0 .and. all(abs(table(1, :) - y) < 1e-11_dp), 'a strided output')
   call expect(all(table(2, :) == -1), 'the gaps of a strided output')

   do concurrent(i=1:m)
      call splder(t(:n), c, k, 1, x(i:i), table(2, i:i), codes(i))
      areas(i) = splint(t(:n), c, k, x(1), x(i))
   end do
   call expect(all(codes == 0) .and. all(abs(table(2, :) - 2*x) < 1e-11_dp), 'splder in do concurrent')
   call expect(all(abs(areas - (x**3 - 1)/3) < 1e-10_dp), 'splint in do concurrent')

   table = -1
   call splev(t(:n), c, k, x, table(1, :m - 1), ier)
   call refused('splev: y', 'a short output')
   call expect(all(table == -1), 'a refused call writes nothing')
   call splev(t(:n), c(:n - k - 2), k, x, table(1, :), ier)
   call refused('splev: c', 'too few coefficients')
   call splev(t(:n), c, k, x(m:1:-1), table(1, :), ier)
   call refused('splev: x(2)', 'a refusal by the library itself')
   call curfit(0, x, y, w(2:), x(1), x(m), k, 1.0_dp, n, t, c, fp, ier)
   call refused('curfit: w', 'a short input')
   call curfit(1, x, y, w, x(1), x(m), k, 1.0_dp, n, t, c, fp, ier)
   call refused('curfit: iwrk', 'a restart without the workspace')
   allocate (wrk(kw_curfit_lwrk(m, k, nest)))
   call curfit(0, x, y, w, x(1), x(m), k, 1.0_dp, n, t, c, fp, ier, wrk(2:), iwrk)
   call refused('curfit: wrk', 'a short workspace')
   call expect(n == nest, 'refused fits leave n')
   call expect(ieee_is_nan(splint(t(:n), c(:3), k, x(1), x(2))), 'a refused function is NaN')
   call expect(index(kw_last_error(), 'splint: c') == 1, 'a refused function leaves a message')

contains

   include 'expect.inc'

   subroutine refused(start, what)
      character(*), intent(in) :: start, what
      call expect(ier == 10, what)
      call expect(index(kw_last_error(), start) == 1, 'the message for '//what)
   end subroutine
end program
