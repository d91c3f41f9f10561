! The module bsplines, called as its guide describes, against closed forms.
program guide
   use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
   use bsplines
   use knotwork, only: kw_last_error
   implicit none
   double precision, parameter :: pi = acos(-1d0)
   integer :: p

   do p = 0, 7
      call basis(p, .false.)
      call basis(p, .true.)
      call interpolation(p, .false.)
      call interpolation(p, .true.)
      if (p > 0) call convergence(p, .false.)
      if (p > 0) call convergence(p, .true.)
   end do
   call uniform_rows(2, [1, 6, 1]/8d0)
   call uniform_rows(3, [1, 4, 1]/6d0)
   call knots_and_tables()
   call two_dimensions()
   call refusals()

contains

   include 'expect.inc'

   !> Mildly irregular points from 0 to 1.
   function sites(n) result(x)
      integer, intent(in) :: n
      double precision :: x(0:n)
      integer :: i
      x = [0d0, ((i + 0.2d0*sin(2.3d0*i))/n, i=1, n - 1), 1d0]
   end function

   subroutine basis(p, period)
      integer, intent(in) :: p
      logical, intent(in) :: period
      type(spline1d) :: sp
      double precision :: t(0:10), xp(41), fp(41), fun(p + 1, p + 1), c(0:9 + p), xg(4), wg(4), total
      integer :: dim, nx, nidbas, left, i, k, n
      t = 2*sites(10)
      xp = [(i/20d0, i=0, 40)]
      c = [(cos(1d0*mod(i, 10)), i=0, 9 + p)]
      call set_spline(p=p, ngauss=4, grid=t, sp=sp, period=period)
      call get_dim(sp, dim, nx=nx, nidbas=nidbas)
      call expect(dim == 10 + p .and. nx == 10 .and. nidbas == p, 'dimensions')
      call gridval(sp, xp, fp, 0, c)
      do k = 0, p
         call gridval(sp, xp, fp, k)
         do i = 1, size(xp)
            call def_basfun(xp(i), sp, fun, left=left)
            call expect(t(left) <= xp(i) .and. (xp(i) < t(left + 1) .or. (i == 41 .and. left == 9)), 'left')
            call expect(abs(sum(fun(:, 1)) - 1) < 1d-13, 'the values sum to 1')
            call expect(abs(dot_product(c(left:left + p), fun(:, k + 1)) - fp(i)) < 1d-13*sum(abs(fun(:, k + 1))), 'both routes')
         end do
      end do
      if (p > 0 .and. .not. period) then
         call def_basfun(xp=t(0), sp=sp, fun=fun)
         call expect(all(abs(fun(1:2, 2)*t(1)/p - [-1, 1]) < 1d-13), 'slopes at a clamped end')
      end if
      call expect(abs(fintg(sp, 1 + 0*c) - 2) < 2d-13, 'the integrals sum to the length')
      total = 0
      do i = 1, nx
         call get_gauss(sp, n, i, xg, wg)
         call gridval(sp, xg, fp(:n), 0)
         total = total + dot_product(wg, fp(:n))
      end do
      call expect(abs(fintg(sp=sp, c=c) - total) < 1d-13, 'fintg agrees with Gauss')
      if (period) call expect(fintg(sp, c(:9)) == fintg(sp, c), 'ten independent functions')
      call destroy_sp(sp)
   end subroutine

   subroutine interpolation(p, period)
      integer, intent(in) :: p
      logical, intent(in) :: period
      type(spline1d) :: sp
      double precision, allocatable :: x(:), f(:), fp(:), c(:)
      double precision :: slope
      integer :: n, dim
      do n = merge(1, max(p, 1), period), 12
         x = sites(n)
         f = exp(sin(2*pi*x + 1))
         call set_splcoef(p, x, sp, period=period)
         call get_dim(sp, dim)
         call expect(dim == merge(n + p, n + 1, period), 'the number of coefficients')
         allocate (c(dim), fp(n + 1))
         call get_splcoef(sp, f, c)
         call gridval(sp, x, fp, 0, c)
         call expect(all(abs(fp - f) < 1d-12), 'the data are matched')
         if (period) then
            call expect(all(c(n + 1:) == c(:p)), 'p coefficients repeat')
         else
            call get_splcoef(sp, x**p, c)
            call gridval(sp, 0.9d0*x, fp, 0, c)
            call gridval(sp, 1d0, slope, 1)
            call expect(all(abs(fp - (0.9d0*x)**p) < 1d-12) .and. abs(slope - p) < 1d-10, 'polynomials are reproduced')
         end if
         deallocate (c, fp)
      end do
   end subroutine

   subroutine convergence(p, period)
      integer, intent(in) :: p
      logical, intent(in) :: period
      type(spline1d) :: sp
      double precision :: error(2), xp(500), fp(500), c(80)
      integer :: i, j
      xp = [(i/500d0, i=1, 500)]
      do j = 1, 2
         associate (x => [(i/(32d0*j), i=0, 32*j)])
            call set_splcoef(p, x, sp, period)
            call get_splcoef(sp, sin(2*pi*x + 1), c)
         end associate
         call gridval(sp, xp, fp, 0, c)
         error(j) = maxval(abs(fp - sin(2*pi*xp + 1)))
      end do
      call expect(abs(log(error(1)/error(2))/log(2d0) - (p + 1)) < 0.5d0, 'the order is p+1')
   end subroutine

   subroutine uniform_rows(p, row)
      integer, intent(in) :: p
      double precision, intent(in) :: row(3)
      type(spline1d) :: sp
      double precision :: fun(p + 1, 1)
      integer :: i, left
      call set_splcoef(p, [(1d0*i, i=0, 10)], sp, .true.)
      call def_basfun(4d0, sp, fun, left)
      call expect(left == 4 .and. all(abs(fun(:3, 1) - row) < 1d-15), 'a row of the periodic matrix')
   end subroutine

   subroutine knots_and_tables()
      double precision, parameter :: x(0:6) = [0, 1, 3, 4, 6, 9, 12]
      type(spline1d) :: sp
      call set_splcoef(3, x, sp)
      call expect(all(sp%knots(0:4) == [0, 3, 4, 6, 12]), 'the cubic is not-a-knot')
      call set_splcoef(2, x, sp)
      call expect(all(2*sp%knots(0:5) == [0, 4, 7, 10, 15, 24]), 'midpoints')
      ! The first B-spline is (1 - x/2)**2.
      call expect(all(abs(sp%val0(1, 1, :) - [1d0, -1d0, 0.25d0]) < 1d-15), 'Taylor coefficients')
      call set_splcoef(2, x, sp, .true.)
      call expect(all(2*sp%knots(-1:6) == [-9, -3, 1, 4, 7, 10, 15, 21]), 'periodic midpoints')
   end subroutine

   subroutine two_dimensions()
      type(spline2d) :: sp, copy
      double precision :: x(0:7), y(0:24), f(0:7, 0:24), mesh(8, 25), xp(1500), yp(1500), fp(1500), one
      double precision, allocatable :: c(:, :), half(:, :), ctr(:, :)
      integer :: dim(2), nidbas(2), i
      x = sites(7)
      y = sites(24)
      f = spread(x**3, 2, 25)*spread(2 + sin(2*pi*y), 1, 8)
      call set_splcoef([3, 6], x, y, sp, period=[.false., .true.])
      call get_dim(sp, dim, nidbas=nidbas)
      call expect(all(dim == [8, 30] .and. nidbas == [3, 6]), 'two dimensions')
      allocate (c(dim(1), dim(2)), half(dim(1), 25), ctr(dim(2), dim(1)))
      call get_splcoef(sp, f, c)
      call get_splcoefn(sp%sp1, f, half)
      call get_splcoefn(sp%sp2, transpose(half), ctr)
      call expect(all(abs(c - transpose(ctr)) < 1d-12), 'one axis at a time')
      call gridval(sp, x, y, mesh, [0, 0], c)
      call expect(all(abs(mesh - f) < 1d-12) .and. abs(fintg(sp, c) - 0.5d0) < 1d-7, 'a mesh, and the integral')
      mesh = 0
      call gridval(sp, x(::2), y(:3), mesh, [0, 0])
      call gridval(sp%sp1, x(7:0:-1), mesh(8, ::3), 0, half(:, 1))
      call expect(all(abs(mesh(:4, :3) - f(::2, :2)) < 1d-12) .and. all(abs(mesh(8, :22:3) - f(7:0:-1, 0)) < 1d-12), 'sections')
      copy = sp
      call destroy_sp(sp)
      xp = [(i/1500d0, i=1, 1500)]
      yp = 7*xp - 3
      call gridval(copy, xp, yp, fp, [1, 0])
      call gridval(copy, 1d0, 0d0, one, [0, 1])
      call expect(all(abs(fp - 3*xp**2*(2 + sin(2*pi*yp))) < 1d-6) .and. abs(one - 2*pi) < 1d-5, 'a list of points')
      call set_spline([1, 2], [0, 3], x, 3*y, sp, [.true., .false.])
      call get_dim(sp%sp2, i)
      call expect(i == 26 .and. abs(fintg(sp, 1 + 0*c) - 3) < 1d-13, 'the area')
   end subroutine

   subroutine refusals()
      type(spline1d) :: sp
      double precision :: c(6), fp(6), fun(2, 1)
      integer :: ier, dim
      call set_splcoef(3, sites(2), sp, ier=ier)
      call expect(index(kw_last_error(), 'too few') > 0 .and. ier > 0, 'too few sites')
      call set_splcoef(1, [0d0, 2d0, 1d0], sp, ier=ier)
      call get_dim(sp, dim)
      call expect(ier > 0 .and. dim == 0, 'unsorted sites')
      c = 7
      call get_splcoef(sp, sites(5), c, ier)
      call expect(ier > 0 .and. all(c == 7), 'no factors')
      call set_spline(3, 0, sites(5), sp)
      call def_basfun(0d0, sp, fun)
      call gridval(sp, sites(5), fp, 0)
      call expect(all(ieee_is_nan(fp)) .and. all(ieee_is_nan(fun)) .and. ieee_is_nan(fintg(sp, c)), 'NaN without ier')
   end subroutine
end program
