!> The types `kw_fit` and `kw_interpolator`, which make splines from data.
module knotwork_fits
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_objects
   use knotwork_settings
   use knotwork_splines
   implicit none
   private

   !> Options, at first cubic, not periodic and least squares. The data give the dimension and the components.
   !> A setter without `axis` sets every one. If it is refused and has no `status`, the fit is refused instead.
   type, public :: kw_fit
      private
      integer(c_int) :: layout = KW_LAYOUT_FORTRAN
      type(setting), allocatable :: settings(:)
   contains
      procedure, non_overridable :: set_degree, set_periodic, set_domain, set_knots, set_max_knots, set_layout
      procedure, non_overridable :: set_end_condition, set_end_derivatives
      procedure, non_overridable :: set_least_squares, set_target, set_cross_validation
      procedure, non_overridable :: interpolate, points => fit_points, grid => fit_grid, new_handle
   end type

   !> The factors for interpolating any number of data sets on one grid.
   type, public :: kw_interpolator
      private
      type(kw_fit) :: fit
      integer(sz) :: width = 0
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: lines(:)
      type(setting), allocatable :: end_values(:)
      type(ticket), allocatable :: owner
   contains
      procedure, non_overridable :: create, solve, set_end_values, get_handle
   end type

contains

   !> Tries a setting out on options with the most axes, and keeps it.
   subroutine set(self, option, status, axis, end, number, reals)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: option
      integer(c_int), intent(out), optional :: status
      integer(c_int), intent(in), optional :: axis, end, number
      real(dp), intent(in), optional :: reals(:)
      type(setting) :: new
      type(c_ptr) :: trial
      integer(c_int) :: code
      new%option = option
      new%axis = chosen(axis, KW_ALL_AXES)
      new%end = chosen(end, KW_END_BOTH)
      new%number = chosen(number, 0)
      if (present(reals)) allocate (new%reals, source=reals)
      trial = c_null_ptr
      code = kw_fit_new(6_sz, trial)
      call replay(new, trial, 6, code)
      call kw_fit_free(trial)
      if (code == KW_OK .or. .not. present(status)) call remember(self%settings, new)
      if (code == KW_OK .and. option == of_layout) self%layout = new%number
      call report(code, status)
   end subroutine

   subroutine set_degree(self, degree, axis, status)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: degree
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_degree, status, axis, number=degree)
   end subroutine

   subroutine set_periodic(self, periodic, axis, status)
      class(kw_fit), intent(inout) :: self
      logical, intent(in) :: periodic
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_periodic, status, axis, number=merge(1, 0, periodic))
   end subroutine

   subroutine set_domain(self, lower, upper, axis, status)
      class(kw_fit), intent(inout) :: self
      real(dp), intent(in) :: lower, upper
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_domain, status, axis, reals=[lower, upper])
   end subroutine

   !> Fixes the interior knots or, without any array, leaves the choice to the fit again.
   subroutine set_knots(self, knots, axis, status)
      class(kw_fit), intent(inout) :: self
      real(dp), intent(in), optional :: knots(:)
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_knots, status, axis, reals=knots)
   end subroutine

   subroutine set_max_knots(self, count, axis, status)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: count
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_max_knots, status, axis, number=count)
   end subroutine

   !> `KW_LAYOUT_FORTRAN + KW_LAYOUT_SEPARATE` puts the components last.
   subroutine set_layout(self, layout, status)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: layout
      integer(c_int), intent(out), optional :: status
      call set(self, of_layout, status, number=layout)
   end subroutine

   subroutine set_end_condition(self, condition, end, axis, status)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: condition
      integer(c_int), intent(in), optional :: end, axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_end_condition, status, axis, end, condition)
   end subroutine

   !> `values` has any rank, and its elements run as for `kw_fit_set_end_derivatives`.
   subroutine set_end_derivatives(self, first_order, values, end, axis, status)
      class(kw_fit), intent(inout) :: self
      integer(c_int), intent(in) :: first_order
      real(dp), intent(in), contiguous, target :: values(..)
      integer(c_int), intent(in), optional :: end, axis
      integer(c_int), intent(out), optional :: status
      call set(self, of_end_derivatives, status, axis, end, first_order, flat(c_loc(values), size(values, kind=sz)))
   end subroutine

   subroutine set_least_squares(self)
      class(kw_fit), intent(inout) :: self
      call set(self, of_least_squares)
   end subroutine

   subroutine set_target(self, target, status)
      class(kw_fit), intent(inout) :: self
      real(dp), intent(in) :: target
      integer(c_int), intent(out), optional :: status
      call set(self, of_target, status, reals=[target])
   end subroutine

   subroutine set_cross_validation(self)
      class(kw_fit), intent(inout) :: self
      call set(self, of_cross_validation)
   end subroutine

   !> Makes a C `kw_fit` with these options, unless `code` holds an error. Pass it to `kw_fit_free` in any case.
   subroutine new_handle(self, dimension, components, handle, code)
      class(kw_fit), intent(in) :: self
      integer(c_int), intent(in) :: dimension
      integer(sz), intent(in) :: components
      type(c_ptr), intent(out) :: handle
      integer(c_int), intent(inout) :: code
      integer :: i
      handle = c_null_ptr
      if (code <= 0) code = kw_fit_new(int(dimension, sz), handle)
      if (code == KW_OK) code = kw_fit_set_component_count(handle, components)
      if (code == KW_OK) code = kw_fit_set_layout(handle, self%layout)
      if (.not. allocated(self%settings)) return
      do i = 1, size(self%settings)
         call replay(self%settings(i), handle, dimension, code)
      end do
   end subroutine

   !> Checks the shape of the values at some nodes, and makes the handle for fitting them.
   subroutine start(self, routine, extents, counts, dimension, handle, code)
      class(kw_fit), intent(in) :: self
      character(*), intent(in) :: routine
      integer(sz), intent(in) :: extents(:), counts(:)
      integer(c_int), intent(in) :: dimension
      type(c_ptr), intent(out) :: handle
      integer(c_int), intent(inout) :: code
      integer(sz) :: components
      components = count_components(extents, counts, self%layout)
      call check_shape(routine, 'values', extents, counts, components, self%layout, code)
      call new_handle(self, dimension, components, handle, code)
   end subroutine

   !> Makes the spline that takes `values([component,] i, j, ...)` on the lines `x1(i)`, `x2(j)`, ...
   subroutine interpolate(self, spline, values, x1, x2, x3, x4, x5, x6, status)
      class(kw_fit), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      real(dp), intent(in), contiguous, target :: values(..)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_fit%interpolate'
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: lines(:)
      integer(c_int) :: code
      type(c_ptr) :: fit, made
      code = KW_OK
      call join_axes(routine, x1, x2, x3, x4, x5, x6, counts, lines, code)
      call start(self, routine, shape(values, sz), counts, size(counts), fit, code)
      if (code == KW_OK) code = kw_fit_interpolate(fit, counts, lines, flat(c_loc(values), size(values, kind=sz)), made)
      call kw_fit_free(fit)
      call spline%adopt(made, code, status)
   end subroutine

   !> Approximates `values([component,] point)` at `points([axis,] point)`, where `mask` is true.
   subroutine fit_points(self, spline, values, points, weights, mask, status)
      class(kw_fit), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      real(dp), intent(in), contiguous, target :: values(..), points(..)
      real(dp), intent(in), contiguous, target, optional :: weights(..)
      logical, intent(in), contiguous, target, optional :: mask(..)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_fit%points'
      real(dp), pointer, contiguous :: factors(:)
      integer(c_int8_t), allocatable :: flags(:)
      integer(c_int) :: code, dimension
      integer(sz) :: count
      type(c_ptr) :: fit, made
      code = KW_OK
      dimension = 1
      if (rank(points) > 1) dimension = size(points, 1)
      if (rank(points) > 2) call refuse(routine//': points must have rank 1 or 2', code)
      count = size(points, kind=sz)/max(1, dimension)
      nullify (factors)
      if (present(weights)) call take_weights(self, routine, weights, [count], factors, code)
      if (present(mask)) call take_mask(self, routine, mask, [count], flags, code)
      call start(self, routine, shape(values, sz), [count], dimension, fit, code)
      if (code == KW_OK) code = kw_fit_points(fit, count, flat(c_loc(points), size(points, kind=sz)), &
                                              flat(c_loc(values), size(values, kind=sz)), factors, flags, made)
      call kw_fit_free(fit)
      call spline%adopt(made, code, status)
   end subroutine

   !> Approximates values that are given as for `interpolate`. `weights` and `mask` have the shape of the grid.
   subroutine fit_grid(self, spline, values, x1, x2, x3, x4, x5, x6, weights, mask, status)
      class(kw_fit), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      real(dp), intent(in), contiguous, target :: values(..)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      real(dp), intent(in), contiguous, target, optional :: weights(..)
      logical, intent(in), contiguous, target, optional :: mask(..)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_fit%grid'
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: lines(:)
      real(dp), pointer, contiguous :: factors(:)
      integer(c_int8_t), allocatable :: flags(:)
      integer(c_int) :: code
      type(c_ptr) :: fit, made
      code = KW_OK
      call join_axes(routine, x1, x2, x3, x4, x5, x6, counts, lines, code)
      nullify (factors)
      if (present(weights)) call take_weights(self, routine, weights, counts, factors, code)
      if (present(mask)) call take_mask(self, routine, mask, counts, flags, code)
      call start(self, routine, shape(values, sz), counts, size(counts), fit, code)
      if (code == KW_OK) code = kw_fit_grid(fit, counts, lines, flat(c_loc(values), size(values, kind=sz)), factors, flags, made)
      call kw_fit_free(fit)
      call spline%adopt(made, code, status)
   end subroutine

   subroutine take_weights(self, routine, weights, counts, factors, code)
      class(kw_fit), intent(in) :: self
      character(*), intent(in) :: routine
      real(dp), intent(in), target :: weights(..)
      integer(sz), intent(in) :: counts(:)
      real(dp), pointer, contiguous, intent(out) :: factors(:)
      integer(c_int), intent(inout) :: code
      call check_shape(routine, 'weights', shape(weights, sz), counts, 1_sz, self%layout, code)
      factors => flat(c_loc(weights), size(weights, kind=sz))
   end subroutine

   subroutine take_mask(self, routine, mask, counts, flags, code)
      class(kw_fit), intent(in) :: self
      character(*), intent(in) :: routine
      logical, intent(in) :: mask(..)
      integer(sz), intent(in) :: counts(:)
      integer(c_int8_t), allocatable, intent(out) :: flags(:)
      integer(c_int), intent(inout) :: code
      call check_shape(routine, 'mask', shape(mask, sz), counts, 1_sz, self%layout, code)
      if (code > 0) return
      allocate (flags(size(mask, kind=sz)))
      ! A default logical has no counterpart in C, so `c_loc` cannot flatten it.
      select rank (mask)
      rank (0); call take([mask])
      rank (1); call take(mask)
      rank (2); call take(mask)
      rank (3); call take(mask)
      rank (4); call take(mask)
      rank (5); call take(mask)
      rank (6); call take(mask)
      rank (7); call take(mask)
      rank default; call refuse(routine//': mask has too many dimensions', code)
      end select
   contains
      subroutine take(elements)
         logical, intent(in) :: elements(size(flags, kind=sz))
         flags(:) = merge(1_c_int8_t, 0_c_int8_t, elements)
      end subroutine
   end subroutine

   !> Factorises for the grid with the lines `x1`, `x2`, ..., and for data with so many `components`, by default 1.
   subroutine create(self, fit, x1, x2, x3, x4, x5, x6, components, status)
      class(kw_interpolator), intent(inout) :: self
      type(kw_fit), intent(in) :: fit
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      integer(c_int), intent(in), optional :: components
      integer(c_int), intent(out), optional :: status
      type(kw_interpolator) :: new
      type(ticket), allocatable :: owner
      type(c_ptr) :: handle
      integer(c_int) :: code
      code = KW_OK
      call join_axes('kw_interpolator%create', x1, x2, x3, x4, x5, x6, new%counts, new%lines, code)
      new%fit = fit
      new%width = max(0, chosen(components, 1))
      allocate (new%owner, new%end_values(0))
      if (code == KW_OK) call get_handle(new, handle, code)
      ! The ticket is moved, since a copy of it would not own the factors.
      call move_alloc(new%owner, owner)
      if (code == KW_OK .or. .not. present(status)) call take(self, new)
      if (code == KW_OK) call move_alloc(owner, self%owner)
      call report(code, status)
   contains
      !> Assignment to a polymorphic dummy argument needs this detour.
      subroutine take(variable, value)
         type(kw_interpolator), intent(inout) :: variable
         type(kw_interpolator), intent(in) :: value
         variable = value
      end subroutine
   end subroutine

   !> For C functions that take a `const kw_interpolator *`. A copy factorises again when it is first used.
   subroutine get_handle(self, handle, code)
      class(kw_interpolator), intent(in) :: self
      type(c_ptr), intent(out) :: handle
      integer(c_int), intent(out) :: code
      type(c_ptr) :: fit
      integer :: i
      code = KW_OK
      handle = c_null_ptr
      if (.not. allocated(self%owner)) call refuse('kw_interpolator: it has not been factorised', code)
      if (code == KW_OK) handle = kw_compat_ticket_object(self%owner%words)
      if (code > 0 .or. c_associated(handle)) return
      call new_handle(self%fit, size(self%counts), self%width, fit, code)
      if (code == KW_OK) code = kw_interpolator_new(fit, self%counts, self%lines, handle)
      call kw_fit_free(fit)
      do i = 1, size(self%end_values)
         call replay(self%end_values(i), handle, size(self%counts), code)
      end do
      if (code == KW_OK) then
         call kw_compat_interpolator_keep(self%owner%words, handle)
      else
         call kw_interpolator_free(handle)
         handle = c_null_ptr
      end if
   end subroutine

   !> Makes the spline that takes one data set, shaped as for `kw_fit%interpolate`.
   subroutine solve(self, spline, values, status)
      class(kw_interpolator), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      real(dp), intent(in), contiguous, target :: values(..)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: handle, made
      integer(c_int) :: code
      integer(sz) :: total
      total = size(values, kind=sz)
      call get_handle(self, handle, code)
      if (code == KW_OK) &
         call check_shape('kw_interpolator%solve', 'values', shape(values, sz), self%counts, self%width, self%fit%layout, code)
      if (code == KW_OK) code = kw_interpolator_solve(handle, total, flat(c_loc(values), total), made)
      call spline%adopt(made, code, status)
   end subroutine

   !> Replaces the values of `set_end_derivatives`. If that is refused without a `status`, so is every later solve.
   subroutine set_end_values(self, values, end, axis, status)
      class(kw_interpolator), intent(inout) :: self
      real(dp), intent(in), contiguous, target :: values(..)
      integer(c_int), intent(in) :: end, axis
      integer(c_int), intent(out), optional :: status
      type(setting) :: new
      type(c_ptr) :: handle
      integer(c_int) :: code
      new%option = of_end_values
      new%axis = axis
      new%end = end
      allocate (new%reals, source=flat(c_loc(values), size(values, kind=sz)))
      call get_handle(self, handle, code)
      if (code == KW_OK) call replay(new, handle, size(self%counts), code)
      if (code == KW_OK) call remember(self%end_values, new)
      if (code > 0 .and. .not. present(status) .and. allocated(self%owner)) deallocate (self%owner)
      call report(code, status)
   end subroutine
end module
