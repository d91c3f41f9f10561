!> Checks Fortran arrays against a spline's handle, and evaluates it. The type `kw_spline` is built on this.
module knotwork_evaluation
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_objects
   implicit none
   private
   public :: require_spline, scalar_at, evaluate_points, evaluate_on_grid, evaluate_with_derivatives, integrate_box

contains

   !> Starts a call: `code` is `KW_OK` unless there is no spline.
   pure subroutine require_spline(routine, handle, code)
      character(*), intent(in) :: routine
      type(c_ptr), intent(in) :: handle
      integer(c_int), intent(out) :: code
      code = KW_OK
      if (.not. c_associated(handle)) call refuse(routine//': the spline is not defined', code)
   end subroutine

   !> For a spline of one component, with arrays that are known to be long enough. It is NaN after an error.
   pure real(dp) function scalar_at(handle, point, derivatives)
      type(c_ptr), value :: handle
      real(dp), intent(in), target :: point(*)
      integer(c_int), intent(in), optional :: derivatives(*)
      real(dp), target :: result
      integer(c_int) :: code
      result = nan
      call kw_compat_spline_evaluate(handle, derivatives, 1_sz, c_loc(point), c_loc(result), code)
      scalar_at = result
   end function

   pure subroutine evaluate_points(handle, points, values, derivatives, status)
      type(c_ptr), value :: handle
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(inout), contiguous, target :: values(..)
      integer(c_int), intent(in), optional :: derivatives(:)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%evaluate'
      integer(c_int) :: code, orders(6)
      integer(sz) :: count
      call count_points(routine, handle, points, count, code)
      call check_results(routine, 'values', values, kw_spline_component_count(handle), count, code)
      call copy_orders(routine, handle, derivatives, orders, code)
      if (code == KW_OK .and. count > 0) call kw_compat_spline_evaluate(handle, orders, count, c_loc(points), c_loc(values), code)
      call finish(values, code, status)
   end subroutine

   pure subroutine evaluate_on_grid(handle, values, x1, x2, x3, x4, x5, x6, derivatives, layout, status)
      type(c_ptr), value :: handle
      real(dp), intent(inout), contiguous, target :: values(..)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      integer(c_int), intent(in), optional :: derivatives(:)
      integer(c_int), intent(in) :: layout
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%evaluate_grid'
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: lines(:)
      integer(c_int) :: code, orders(6)
      call require_spline(routine, handle, code)
      call join_axes(routine, x1, x2, x3, x4, x5, x6, counts, lines, code)
      if (size(counts) /= kw_spline_dimension(handle)) call refuse(routine//': each axis needs one array of lines', code)
      call check_shape(routine, 'values', shape(values, sz), counts, kw_spline_component_count(handle), layout, code)
      call copy_orders(routine, handle, derivatives, orders, code)
      if (code == KW_OK .and. size(values, kind=sz) > 0) &
         call kw_compat_spline_evaluate_grid(handle, orders, counts, lines, layout, c_loc(values), code)
      call finish(values, code, status)
   end subroutine

   pure subroutine evaluate_with_derivatives(handle, points, values, gradients, hessians, status)
      type(c_ptr), value :: handle
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(inout), contiguous, target :: values(..), gradients(..)
      real(dp), intent(inout), contiguous, target, optional :: hessians(..)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%evaluate_derivatives'
      integer(c_int) :: code
      integer(sz) :: count, dimension, components
      type(c_ptr) :: second
      dimension = int(kw_spline_dimension(handle))
      components = kw_spline_component_count(handle)
      call count_points(routine, handle, points, count, code)
      call check_results(routine, 'values', values, components, count, code)
      call check_results(routine, 'gradients', gradients, dimension, components*count, code)
      if (present(hessians)) call check_results(routine, 'hessians', hessians, dimension, dimension*components*count, code)
      if (code == KW_OK .and. count > 0) then
         second = c_null_ptr
         if (present(hessians)) second = c_loc(hessians)
         call kw_compat_spline_evaluate_derivatives(handle, count, c_loc(points), c_loc(values), c_loc(gradients), second, code)
      end if
      call finish(values, code, status)
      call finish(gradients, code, status)
      if (present(hessians)) call finish(hessians, code, status)
   end subroutine

   pure subroutine integrate_box(handle, lower, upper, integrals, status)
      type(c_ptr), value :: handle
      real(dp), intent(in) :: lower(:), upper(:)
      real(dp), intent(inout), contiguous, target :: integrals(..)
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%integrate'
      integer(c_int) :: code
      call require_spline(routine, handle, code)
      if (any([size(lower), size(upper)] /= kw_spline_dimension(handle))) &
         call refuse(routine//': lower and upper need one entry for each axis', code)
      call check_results(routine, 'integrals', integrals, kw_spline_component_count(handle), 1_sz, code)
      if (code == KW_OK) call kw_compat_spline_integrate(handle, lower, upper, c_loc(integrals), code)
      call finish(integrals, code, status)
   end subroutine

   !> The coordinates of a point run along the first extent, which a spline of one variable can do without.
   pure subroutine count_points(routine, handle, points, count, code)
      character(*), intent(in) :: routine
      type(c_ptr), intent(in) :: handle
      real(dp), intent(in) :: points(..)
      integer(sz), intent(out) :: count
      integer(c_int), intent(out) :: code
      integer(sz) :: dimension
      call require_spline(routine, handle, code)
      dimension = max(1, int(kw_spline_dimension(handle)))
      count = size(points, kind=sz)/dimension
      if (dimension > 1 .and. leading(points) /= dimension) &
         call refuse(routine//': the first extent of points must be the number of axes', code)
   end subroutine

   !> Refuses an array unless it has `count` runs of `width` results, which lie along its first extent.
   pure subroutine check_results(routine, name, array, width, count, code)
      character(*), intent(in) :: routine, name
      real(dp), intent(in) :: array(..)
      integer(sz), intent(in) :: width, count
      integer(c_int), intent(inout) :: code
      if (size(array, kind=sz) == width*count .and. (width == 1 .or. rank(array) < 2 .or. leading(array) == width)) return
      call check_shape(routine, name, shape(array, sz), [count], width, KW_LAYOUT_FORTRAN, code)
   end subroutine

   pure integer(sz) function leading(array)
      real(dp), intent(in) :: array(..)
      leading = 1
      if (rank(array) > 0) leading = size(array, 1, sz)
   end function

   pure subroutine copy_orders(routine, handle, derivatives, orders, code)
      character(*), intent(in) :: routine
      type(c_ptr), intent(in) :: handle
      integer(c_int), intent(in), optional :: derivatives(:)
      integer(c_int), intent(out) :: orders(6)
      integer(c_int), intent(inout) :: code
      orders = 0
      if (.not. present(derivatives)) return
      if (size(derivatives) /= kw_spline_dimension(handle)) &
         call refuse(routine//': derivatives needs one order for each axis', code)
      if (code == KW_OK) orders(:size(derivatives)) = derivatives
   end subroutine
end module
