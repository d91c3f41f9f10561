!> The basis on one axis, for the module `bsplines`.
module bsplines_basis
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_fits
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: set_spline_1d, set_splcoef_1d, def_basfun, get_gauss, describe_axis, require_basis, unfolded

   type, public :: spline1d
      !> The degree plus one, the number of intervals, and the number of B-splines.
      integer :: order = 0, nints = 0, dim = 0
      logical :: period = .false.
      !> `knots(-p:nints+p)`, and `intspl(0:dim-1)`: the integral of each B-spline over the domain.
      real(dp), allocatable :: knots(:), intspl(:)
      !> `val0(j, i, k+1)` is the Taylor coefficient of order `k` of the `j`-th B-spline of interval `i`, at its start.
      real(dp), allocatable :: val0(:, :, :)
      ! The rest is not for programs.
      real(dp), allocatable :: gauss_points(:), gauss_weights(:), sites(:)
      type(kw_interpolator) :: factors
      type(kw_spline) :: pieces
   end type

contains

   !> Sets up the B-splines of degree `p` on the breaks `grid`, with `ngauss` Gauss points in each interval.
   subroutine set_spline_1d(p, ngauss, grid, sp, period, ier)
      integer, intent(in) :: p, ngauss
      real(dp), intent(in) :: grid(:)
      type(spline1d), intent(out) :: sp
      logical, intent(in), optional :: period
      integer, intent(out), optional :: ier
      integer :: code, n, failure
      code = KW_OK
      n = size(grid) - 1
      if (present(period)) sp%period = period
      if (p < 0 .or. p > 127) call refuse('set_spline: p is not in 0..127', code)
      if (ngauss < 0) call refuse('set_spline: ngauss is negative', code)
      if (n < 1) call refuse('set_spline: grid needs two points', code, KW_ERROR_TOO_FEW_POINTS)
      if (code == KW_OK) then
         allocate (sp%knots(-p:n + p), sp%intspl(0:n + p - 1), sp%val0(p + 1, n, p + 1), sp%gauss_points(ngauss), &
                   sp%gauss_weights(ngauss), source=0.0_dp, stat=failure)
         if (failure /= 0) call refuse('set_spline: out of memory', code, KW_ERROR_MEMORY)
      end if
      if (code == KW_OK) then
         sp%knots(0:n) = grid
         code = kw_compat_basis_complete(sp%knots, size(sp%knots, kind=sz), p, logical(sp%period, c_bool), sp%intspl)
      end if
      if (code == KW_OK) code = kw_compat_gauss_rule(int(ngauss, sz), sp%gauss_points, sp%gauss_weights)
      call report(code, ier)
      if (code /= KW_OK) return
      sp%order = p + 1
      sp%nints = n
      sp%dim = n + p
      call tabulate(sp)
   end subroutine

   subroutine tabulate(sp)
      type(spline1d), intent(inout) :: sp
      real(dp) :: fun(sp%order, sp%order), factorial
      integer :: i, k
      do i = 1, sp%nints
         if (sp%knots(i) <= sp%knots(i - 1)) cycle
         call def_basfun(sp%knots(i - 1), sp, fun)
         factorial = 1
         do k = 1, sp%order
            sp%val0(:, i, k) = fun(:, k)/factorial
            factorial = factorial*k
         end do
      end do
   end subroutine

   !> Chooses the knots for interpolating at the ascending sites `x`, and factorises.
   subroutine set_splcoef_1d(p, x, sp, period, ngauss, ier)
      integer, intent(in) :: p
      real(dp), intent(in) :: x(0:)
      type(spline1d), intent(out) :: sp
      logical, intent(in), optional :: period
      integer, intent(in), optional :: ngauss
      integer, intent(out), optional :: ier
      type(kw_fit) :: fit
      logical :: repeats
      integer :: code, n
      code = KW_OK
      n = size(x) - 1
      repeats = .false.
      if (present(period)) repeats = period
      if (p < 0) call refuse('set_splcoef: p is negative', code)
      if (n < merge(1, max(1, p), repeats)) call refuse('set_splcoef: too few sites for the degree', code, KW_ERROR_TOO_FEW_POINTS)
      ! As a grid, the sites are checked for NaN, which a host's traps would not let us compare.
      if (code == KW_OK) call set_spline_1d(0, 0, x, sp, ier=code)
      if (code == KW_OK) then
         if (any(x(1:) <= x(:n - 1))) call refuse('set_splcoef: the sites must increase', code)
      end if
      if (code == KW_OK) call set_spline_1d(p, chosen(ngauss, 0), breaks_for(p, x, repeats), sp, repeats, code)
      if (code == KW_OK) then
         allocate (sp%sites(merge(n, n + 1, repeats)))
         sp%sites(:) = x(:size(sp%sites) - 1)
         call describe_axis(sp, 1, fit)
         call sp%factors%create(fit, sp%sites, status=code)
      end if
      if (code /= KW_OK) sp%dim = 0
      call report(code, ier)
   end subroutine

   !> Sites at odd degrees and midpoints at even ones, less those nearest to an end.
   pure function breaks_for(p, x, repeats) result(t)
      integer, intent(in) :: p
      real(dp), intent(in) :: x(0:)
      logical, intent(in) :: repeats
      real(dp), allocatable :: t(:)
      integer :: n, half
      n = size(x) - 1
      half = p/2
      if (repeats .and. mod(p, 2) == 1) then
         t = x(0:n)
      else if (repeats) then
         t = [x(0) - (x(n) - x(n - 1))/2, (x(:n - 1) + x(1:))/2]
      else if (mod(p, 2) == 1) then
         t = [x(0), x(half + 1:n - half - 1), x(n)]
      else
         t = [x(0), (x(half:n - half - 1) + x(half + 1:n - half))/2, x(n)]
      end if
   end function

   !> Gives one axis of a fit this basis.
   subroutine describe_axis(sp, axis, fit)
      type(spline1d), intent(in) :: sp
      integer, intent(in) :: axis
      type(kw_fit), intent(inout) :: fit
      call fit%set_degree(sp%order - 1, axis)
      call fit%set_periodic(sp%period, axis)
      call fit%set_domain(sp%knots(0), sp%knots(sp%nints), axis)
      call fit%set_knots(sp%knots(1:sp%nints - 1), axis)
   end subroutine

   !> Refuses a basis that is not set up, or fewer coefficients than it has independent B-splines.
   pure subroutine require_basis(routine, sp, count, code)
      character(*), intent(in) :: routine
      type(spline1d), intent(in) :: sp
      integer, intent(in) :: count
      integer, intent(inout) :: code
      if (sp%dim == 0) call refuse(routine//': the spline has not been set up', code)
      if (count < merge(sp%nints, sp%dim, sp%period)) call refuse(routine//': c is shorter than the dimension', code)
   end subroutine

   !> For each B-spline, its place among `count` coefficients, of which periodic repeats may be left out.
   pure function unfolded(sp, count) result(places)
      type(spline1d), intent(in) :: sp
      integer, intent(in) :: count
      integer :: places(sp%dim), i
      do i = 1, sp%dim
         places(i) = merge(i, mod(i - 1, sp%nints) + 1, i <= count)
      end do
   end function

   !> Sets `fun(j, k+1)` to derivative `k` at `xp` of B-spline `left+j-1`, where `knots(left) <= xp < knots(left+1)`.
   pure subroutine def_basfun(xp, sp, fun, left)
      real(dp), intent(in) :: xp
      type(spline1d), intent(in) :: sp
      real(dp), intent(out) :: fun(:, :)
      integer, intent(out), optional :: left
      integer :: code, interval
      code = KW_OK
      interval = 0
      if (sp%dim > 0 .and. size(fun, 1) >= sp%order) then
         call kw_compat_basis_values(sp%knots, size(sp%knots, kind=sz), sp%order - 1, logical(sp%period, c_bool), xp, &
                                     size(fun, 1, sz), size(fun, 2, sz), fun, interval)
      else
         call refuse('def_basfun: this needs a spline that has been set up, and p+1 rows in fun', code)
         fun = nan
      end if
      if (present(left)) left = interval
   end subroutine

   !> The number `n` of Gauss points in an interval and, for interval `i` in `1..nints`, those points and their weights.
   pure subroutine get_gauss(sp, n, i, x, w)
      type(spline1d), intent(in) :: sp
      integer, intent(out) :: n
      integer, intent(in), optional :: i
      real(dp), intent(out), optional :: x(:), w(:)
      integer :: interval
      n = 0
      if (sp%dim > 0) n = size(sp%gauss_points)
      interval = chosen(i, 0)
      if (present(x)) x = nan
      if (present(w)) w = nan
      if (n == 0 .or. interval < 1 .or. interval > sp%nints) return
      associate (start => sp%knots(interval - 1), length => sp%knots(interval) - sp%knots(interval - 1))
         if (present(x)) then
            if (size(x) >= n) x(:n) = start + length*sp%gauss_points
         end if
         if (present(w)) then
            if (size(w) >= n) w(:n) = length*sp%gauss_weights
         end if
      end associate
   end subroutine
end module
