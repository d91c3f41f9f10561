! Arrays of rank 2 and more go to `use knotwork` as they are, and each extent is checked.
program ranks
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   integer :: ier

   call grids()
   call points()
   call nodes_in_two_dimensions()

contains

   include 'expect.inc'

   subroutine refused(code, start)
      integer, intent(in) :: code
      character(*), intent(in) :: start
      call expect(ier == code, start)
      call expect(index(kw_last_error(), start) == 1, start)
   end subroutine

   subroutine grids()
      integer, parameter :: mx = 7, my = 5
      real(dp) :: x(mx), y(my), z(my, mx), roomy(9, 9), tx(mx + 4), ty(my + 4), c(mx*my), fp
      integer :: nx, ny, i
      x = [(i, i=1, mx)]
      y = [(i, i=1, my)]
      z = spread(x**2, 1, my) + spread(y, 2, mx)
      call regrid(0, x, y, transpose(z), x(1), x(mx), y(1), y(my), 3, 3, 0.0_dp, nx, tx, ny, ty, c, fp, ier)
      call refused(10, 'regrid: z(1,:) has 5 elements, but needs 7')
      call regrid(0, x, y, z, x(1), x(mx), y(1), y(my), 3, 3, 0.0_dp, nx, tx, ny, ty, c, fp, ier)
      roomy = -1
      call parder(tx(:nx), ty(:ny), c, 3, 3, 1, 0, x, y, roomy, ier)
      call expect(ier == 0 .and. all(abs(roomy(:my, :mx) - spread(2*x, 1, my)) < 1e-12_dp), 'a roomy grid')
      call expect(count(roomy == -1) == size(roomy) - size(z), 'the rest of a roomy grid')
      call spgrid([0], [0, 0, 0, 0], x, y, z, 0.0_dp, 0.0_dp, 1.0_dp, nx, tx, ny, ty, c, fp, ier)
      call refused(10, 'spgrid: iopt')
   end subroutine

   subroutine points()
      integer, parameter :: m = 9
      real(dp) :: x(2, m), xx(2, m), curve(3, m), d(2, 4), u(m), w(m), ub, ue, t(m + 6), c(2*(m + 6)), cp(16), fp
      integer :: n, i
      u = [(i, i=1, m)]
      x(1, :) = u
      x(2, :) = u**2
      w = 1
      ub = 1
      ue = m
      call parcur(0, 1, 2, u, transpose(x), w, ub, ue, 3, 0.0_dp, n, t, c, fp, ier)
      call refused(10, 'parcur: x(1,:)')
      call concur(0, 2, u, x, xx, w, 1, x(:, 1), 1, x(:, m), 3, 0.0_dp, n, t, c, cp, fp, ier)
      call expect(ier == -1, 'concur')
      call parcur(0, 1, 2, u, x, w, ub, ue, 3, 0.0_dp, n, t, c, fp, ier)
      call curev(2, t(:n), c, 3, u, curve, ier)
      call expect(ier == 0 .and. all(abs(curve(:2, :) - x) < 1e-12_dp), 'curev')
      call cualde(2, t(:n), c, 4, 2.5_dp, d, ier)
      call expect(ier == 0 .and. all(abs(d(:, 2) - [1, 5]) < 1e-12_dp), 'cualde')
      x(:, m) = x(:, 1)
      call clocur(0, 1, 2, u, x, w, 3, 0.0_dp, n, t, c, fp, ier)
      call expect(ier == -1, 'clocur')
   end subroutine

   subroutine nodes_in_two_dimensions()
      integer, parameter :: m = 100, nodes(2) = [5, 4]
      real(dp), parameter :: low(2) = 0, high(2) = 9, x(2) = [2.5_dp, 4.0_dp]
      real(dp) :: xdata(3, m), coef(5, 4), turned(4, 5), value
      real(dp), allocatable :: roomy(:)
      integer :: i, j
      xdata = reshape([((i, j, i*j, i=0, 9), j=0, 9)], shape(xdata))
      call splccd(xdata, xdata(3, :), low, high, nodes, 0.0_dp, turned, ier)
      call refused(107, 'splccd: coef(:,1)')
      call splccd(xdata(:1, :), xdata(3, :), low, high, nodes, 0.0_dp, coef, ier)
      call refused(107, 'splccd: ')
      call splccd(xdata, xdata(3, :), low, high, nodes, 0.0_dp, coef, ier)
      call expect(ier == 0 .and. abs(splfed(x, coef, low, high, nodes) - 10) < 1e-12_dp, 'coef of rank 2')
      allocate (roomy(100000))
      call splccd(xdata, xdata(3, :), low, high, nodes, 0.0_dp, roomy, ier)
      call expect(ier == 0 .and. all(roomy(:20) == [coef]), 'a roomy coef')

      value = splded(x, [1, 1], coef, low, high, nodes, ier)
      call expect(ier == 0 .and. abs(value - 1) < 1e-12_dp, 'splded with its code')
      value = splded(x, [3, 0], coef, low, high, nodes, ier)
      call refused(104, 'splded: nderiv(1)')
      value = splfed(x(:1), coef, low, high, nodes(:1), ier)
      call refused(107, 'splfed: nodes')
      call expect(ieee_is_nan(value), 'a refused function is NaN')
   end subroutine
end program
