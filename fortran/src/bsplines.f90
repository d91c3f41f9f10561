!> The interface of Tran, Brunner and Appert, "BSPLINES Reference Guide". docs/bsplines.md describes it.
module bsplines
   use bsplines_basis
   use knotwork_c
   use knotwork_fits
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: spline1d, spline2d, set_spline, get_dim, get_gauss, def_basfun, fintg
   public :: set_splcoef, get_splcoef, get_splcoefn, gridval, destroy_sp

   type :: spline2d
      type(spline1d) :: sp1, sp2
      type(kw_spline), private :: pieces
   end type

   interface set_spline
      module procedure set_spline_1d, set_spline_2d
   end interface
   interface get_dim
      module procedure get_dim_1d, get_dim_2d
   end interface
   interface fintg
      module procedure fintg_1d, fintg_2d
   end interface
   interface set_splcoef
      module procedure set_splcoef_1d, set_splcoef_2d
   end interface
   interface get_splcoef
      module procedure get_splcoef_1d, get_splcoefn, get_splcoef_2d
   end interface
   interface gridval
      module procedure value_1d, values_1d, value_2d, values_2d, mesh_values_2d
   end interface
   interface destroy_sp
      module procedure destroy_1d, destroy_2d
   end interface

contains

   subroutine set_spline_2d(p, ngauss, grid1, grid2, sp, period, ier)
      integer, intent(in) :: p(2), ngauss(2)
      real(dp), intent(in) :: grid1(:), grid2(:)
      type(spline2d), intent(out) :: sp
      logical, intent(in), optional :: period(2)
      integer, intent(out), optional :: ier
      integer :: code
      call set_spline_1d(p(1), ngauss(1), grid1, sp%sp1, repeats(period, 1), code)
      if (code == KW_OK) call set_spline_1d(p(2), ngauss(2), grid2, sp%sp2, repeats(period, 2), code)
      call report(code, ier)
   end subroutine

   subroutine set_splcoef_2d(p, x1, x2, sp, period, ngauss, ier)
      integer, intent(in) :: p(2)
      real(dp), intent(in) :: x1(:), x2(:)
      type(spline2d), intent(out) :: sp
      logical, intent(in), optional :: period(2)
      integer, intent(in), optional :: ngauss(2)
      integer, intent(out), optional :: ier
      integer :: code, points(2)
      points = 0
      if (present(ngauss)) points = ngauss
      call set_splcoef_1d(p(1), x1, sp%sp1, repeats(period, 1), points(1), code)
      if (code == KW_OK) call set_splcoef_1d(p(2), x2, sp%sp2, repeats(period, 2), points(2), code)
      call report(code, ier)
   end subroutine

   pure logical function repeats(period, axis)
      logical, intent(in), optional :: period(2)
      integer, intent(in) :: axis
      repeats = .false.
      if (present(period)) repeats = period(axis)
   end function

   !> The number of B-splines, the number of intervals, and the degree.
   pure subroutine get_dim_1d(sp, dim, nx, nidbas)
      type(spline1d), intent(in) :: sp
      integer, intent(out) :: dim
      integer, intent(out), optional :: nx, nidbas
      dim = sp%dim
      if (present(nx)) nx = sp%nints
      if (present(nidbas)) nidbas = sp%order - 1
   end subroutine

   pure subroutine get_dim_2d(sp, dim, nx, nidbas)
      type(spline2d), intent(in) :: sp
      integer, intent(out) :: dim(2)
      integer, intent(out), optional :: nx(2), nidbas(2)
      dim = [sp%sp1%dim, sp%sp2%dim]
      if (present(nx)) nx = [sp%sp1%nints, sp%sp2%nints]
      if (present(nidbas)) nidbas = [sp%sp1%order, sp%sp2%order] - 1
   end subroutine

   !> The integral over the domain of the spline with the coefficients `c`.
   pure real(dp) function fintg_1d(sp, c)
      type(spline1d), intent(in) :: sp
      real(dp), intent(in) :: c(:)
      integer :: code
      code = KW_OK
      call require_basis('fintg', sp, size(c), code)
      fintg_1d = nan
      if (code == KW_OK) fintg_1d = dot_product(sp%intspl, c(unfolded(sp, size(c))))
   end function

   pure real(dp) function fintg_2d(sp, c)
      type(spline2d), intent(in) :: sp
      real(dp), intent(in) :: c(:, :)
      integer :: j
      fintg_2d = fintg_1d(sp%sp2, [(fintg_1d(sp%sp1, c(:, j)), j=1, size(c, 2))])
   end function

   pure subroutine require_sites(sp, values, coefficients, code)
      type(spline1d), intent(in) :: sp
      integer, intent(in) :: values, coefficients
      integer, intent(inout) :: code
      if (sp%dim == 0 .or. .not. allocated(sp%sites)) call refuse('get_splcoef: set_splcoef has not set the spline up', code)
      if (code /= KW_OK) return
      if (values < size(sp%sites)) call refuse('get_splcoef: f has fewer values than there are sites', code)
      if (coefficients < sp%dim) call refuse('get_splcoef: c is shorter than the dimension', code)
   end subroutine

   !> The coefficients of the spline that takes the values `f` at the sites.
   subroutine get_splcoef_1d(sp, f, c, ier)
      type(spline1d), intent(in) :: sp
      real(dp), intent(in) :: f(:)
      real(dp), intent(inout) :: c(:)
      integer, intent(out), optional :: ier
      type(kw_spline) :: interpolant
      integer :: code
      code = KW_OK
      call require_sites(sp, size(f), size(c), code)
      if (code == KW_OK) call sp%factors%solve(interpolant, f(:size(sp%sites)), code)
      if (code == KW_OK) call interpolant%coefficients(c(:sp%dim), status=code)
      if (code /= KW_OK .and. .not. present(ier)) c = nan
      call report(code, ier)
   end subroutine

   !> The same for each column of `f`.
   subroutine get_splcoefn(sp, f, c, ier)
      type(spline1d), intent(in) :: sp
      real(dp), intent(in) :: f(:, :)
      real(dp), intent(inout) :: c(:, :)
      integer, intent(out), optional :: ier
      integer, parameter :: by_columns = KW_LAYOUT_FORTRAN + KW_LAYOUT_SEPARATE
      type(kw_fit) :: fit
      type(kw_spline) :: interpolant
      integer :: code
      code = KW_OK
      call require_sites(sp, size(f, 1), size(c, 1), code)
      if (size(c, 2) < size(f, 2)) call refuse('get_splcoef: c has fewer columns than f', code)
      if (code == KW_OK) then
         call describe_axis(sp, 1, fit)
         call fit%set_layout(by_columns)
         call fit%interpolate(interpolant, f(:size(sp%sites), :), sp%sites, status=code)
      end if
      if (code == KW_OK) call interpolant%coefficients(c(:sp%dim, :size(f, 2)), by_columns, code)
      if (code /= KW_OK .and. .not. present(ier)) c = nan
      call report(code, ier)
   end subroutine

   !> Factorising again costs little beside solving, and lets `sp1` and `sp2` be set up on their own.
   subroutine get_splcoef_2d(sp, f, c, ier)
      type(spline2d), intent(in) :: sp
      real(dp), intent(in) :: f(:, :)
      real(dp), intent(inout) :: c(:, :)
      integer, intent(out), optional :: ier
      type(kw_fit) :: fit
      type(kw_spline) :: interpolant
      integer :: code
      code = KW_OK
      call require_sites(sp%sp1, size(f, 1), size(c, 1), code)
      call require_sites(sp%sp2, size(f, 2), size(c, 2), code)
      if (code == KW_OK) then
         call describe_axis(sp%sp1, 1, fit)
         call describe_axis(sp%sp2, 2, fit)
         call fit%interpolate(interpolant, f(:size(sp%sp1%sites), :size(sp%sp2%sites)), sp%sp1%sites, sp%sp2%sites, status=code)
      end if
      if (code == KW_OK) call interpolant%coefficients(c(:sp%sp1%dim, :sp%sp2%dim), status=code)
      if (code /= KW_OK .and. .not. present(ier)) c = nan
      call report(code, ier)
   end subroutine

   !> Keeps the spline with the coefficients `c`, if there are any, for this call of `gridval` and later ones.
   subroutine load_1d(sp, c, code)
      type(spline1d), intent(inout) :: sp
      real(dp), intent(in), optional :: c(:)
      integer, intent(out) :: code
      code = KW_OK
      if (.not. present(c)) return
      call sp%pieces%free()
      call require_basis('gridval', sp, size(c), code)
      if (code == KW_OK) call sp%pieces%create([sp%order - 1], c(unfolded(sp, size(c))), sp%knots, status=code)
      if (code == KW_OK) call sp%pieces%set_outside(beyond(sp))
   end subroutine

   subroutine load_2d(sp, c, code)
      type(spline2d), intent(inout) :: sp
      real(dp), intent(in), optional :: c(:, :)
      integer, intent(out) :: code
      code = KW_OK
      if (.not. present(c)) return
      call sp%pieces%free()
      call require_basis('gridval', sp%sp1, size(c, 1), code)
      call require_basis('gridval', sp%sp2, size(c, 2), code)
      if (code == KW_OK) call sp%pieces%create([sp%sp1%order, sp%sp2%order] - 1, &
         c(unfolded(sp%sp1, size(c, 1)), unfolded(sp%sp2, size(c, 2))), sp%sp1%knots, sp%sp2%knots, status=code)
      if (code == KW_OK) call sp%pieces%set_outside(beyond(sp%sp1), 1)
      if (code == KW_OK) call sp%pieces%set_outside(beyond(sp%sp2), 2)
   end subroutine

   pure integer function beyond(sp)
      type(spline1d), intent(in) :: sp
      beyond = merge(KW_OUTSIDE_PERIODIC, KW_OUTSIDE_EXTRAPOLATE, sp%period)
   end function

   subroutine value_1d(sp, xp, fp, jder, c)
      type(spline1d), intent(inout) :: sp
      real(dp), intent(in) :: xp
      real(dp), intent(out) :: fp
      integer, intent(in) :: jder
      real(dp), intent(in), optional :: c(:)
      integer :: code
      call load_1d(sp, c, code)
      fp = nan
      if (code == KW_OK) fp = sp%pieces%derivative(xp, jder)
   end subroutine

   !> Sets `fp(i)` to derivative `jder` at `xp(i)`.
   subroutine values_1d(sp, xp, fp, jder, c)
      type(spline1d), intent(inout) :: sp
      real(dp), intent(in), contiguous :: xp(:)
      real(dp), intent(out), contiguous :: fp(:)
      integer, intent(in) :: jder
      real(dp), intent(in), optional :: c(:)
      integer :: code
      call load_1d(sp, c, code)
      if (code == KW_OK) call sp%pieces%evaluate(xp, fp(:min(size(fp), size(xp))), [jder], code)
      if (code /= KW_OK) fp = nan
   end subroutine

   subroutine value_2d(sp, xp, yp, fp, jder, c)
      type(spline2d), intent(inout) :: sp
      real(dp), intent(in) :: xp, yp
      real(dp), intent(out) :: fp
      integer, intent(in) :: jder(2)
      real(dp), intent(in), optional :: c(:, :)
      integer :: code
      call load_2d(sp, c, code)
      fp = nan
      if (code == KW_OK) fp = sp%pieces%at([xp, yp], jder)
   end subroutine

   !> Sets `fp(i)` to the partial derivative of orders `jder` at `(xp(i), yp(i))`.
   subroutine values_2d(sp, xp, yp, fp, jder, c)
      type(spline2d), intent(inout) :: sp
      real(dp), intent(in) :: xp(:), yp(:)
      real(dp), intent(out), contiguous :: fp(:)
      integer, intent(in) :: jder(2)
      real(dp), intent(in), optional :: c(:, :)
      integer, parameter :: batch = 1024
      real(dp) :: points(2, batch)
      integer :: code, first, last
      call load_2d(sp, c, code)
      if (min(size(yp), size(fp)) < size(xp)) call refuse('gridval: yp or fp is shorter than xp', code)
      do first = 1, size(xp), batch
         if (code /= KW_OK) exit
         last = first + min(batch - 1, size(xp) - first)
         points(1, :last - first + 1) = xp(first:last)
         points(2, :last - first + 1) = yp(first:last)
         call sp%pieces%evaluate(points(:, :last - first + 1), fp(first:last), jder, code)
      end do
      if (code /= KW_OK) fp = nan
   end subroutine

   !> Sets `fp(i, j)` to the partial derivative of orders `jder` at `(xp(i), yp(j))`.
   subroutine mesh_values_2d(sp, xp, yp, fp, jder, c)
      type(spline2d), intent(inout) :: sp
      real(dp), intent(in) :: xp(:), yp(:)
      real(dp), intent(out), contiguous :: fp(:, :)
      integer, intent(in) :: jder(2)
      real(dp), intent(in), optional :: c(:, :)
      integer :: code
      call load_2d(sp, c, code)
      if (any(shape(fp) < [size(xp), size(yp)])) call refuse('gridval: fp is smaller than the mesh', code)
      if (code == KW_OK .and. size(fp, 1) == size(xp)) then
         ! Whole columns need no copy.
         call sp%pieces%evaluate_grid(fp(:, :size(yp)), xp, yp, derivatives=jder, status=code)
      else if (code == KW_OK) then
         call sp%pieces%evaluate_grid(fp(:size(xp), :size(yp)), xp, yp, derivatives=jder, status=code)
      end if
      if (code /= KW_OK) fp = nan
   end subroutine

   subroutine destroy_1d(sp)
      type(spline1d), intent(out) :: sp
      sp%dim = 0
   end subroutine

   subroutine destroy_2d(sp)
      type(spline2d), intent(out) :: sp
      sp%sp1%dim = 0
   end subroutine
end module
