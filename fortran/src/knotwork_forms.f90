!> Values with error bounds, derivative splines, and other forms of a spline.
module knotwork_forms
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: bspline_values, bspline_derivatives, bspline_single, bspline_by_differences
   public :: spline_evaluate_bounded, spline_differentiate, spline_from_powers, spline_pieces, pieces_evaluate

contains

   !> B-splines `first` to `first + degree` at `x`, and bounds on their errors.
   subroutine bspline_values(degree, knots, x, first, values, bounds, side, scaling, status)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), x
      integer(c_int), intent(inout) :: first
      real(dp), intent(inout), contiguous :: values(:)
      real(dp), intent(inout), contiguous, optional :: bounds(:)
      integer(c_int), intent(in), optional :: side, scaling
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: index
      code = KW_OK
      call check_length('kw_bspline_values: values', values, degree + 1_sz, code)
      call check_length('kw_bspline_values: bounds', bounds, degree + 1_sz, code)
      if (code == KW_OK) code = kw_bspline_values(degree, size(knots, kind=sz), knots, x, chosen(side, KW_SIDE_RIGHT), &
                                                chosen(scaling, KW_SCALING_UNIT_SUM), index, values, bounds)
      if (code == KW_OK) first = int(index + 1, c_int)
      if (code > 0 .and. .not. present(status)) first = 1
      call finish(values, code, status)
      if (present(bounds)) call finish(bounds, code, status)
   end subroutine

   !> A derivative at `x` of B-splines `first` to `first + degree`.
   subroutine bspline_derivatives(degree, knots, x, derivative, first, values, side, status)
      integer(c_int), intent(in) :: degree, derivative
      real(dp), intent(in) :: knots(:), x
      integer(c_int), intent(inout) :: first
      real(dp), intent(inout) :: values(:)
      integer(c_int), intent(in), optional :: side
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: index
      code = KW_OK
      call check_length('kw_bspline_derivatives: values', values, degree + 1_sz, code)
      if (code == KW_OK) code = kw_bspline_derivatives(degree, size(knots, kind=sz), knots, x, chosen(side, KW_SIDE_RIGHT), &
                                                     derivative, index, values)
      if (code == KW_OK) first = int(index + 1, c_int)
      if (code > 0 .and. .not. present(status)) first = 1
      call finish(values, code, status)
   end subroutine

   !> The one B-spline that has all these knots.
   subroutine bspline_single(knots, x, value, bound, side, scaling, status)
      real(dp), intent(in) :: knots(:), x
      real(dp), intent(inout) :: value
      real(dp), intent(inout), optional :: bound
      integer(c_int), intent(in), optional :: side, scaling
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = kw_bspline_single(size(knots) - 2, knots, x, chosen(side, KW_SIDE_RIGHT), chosen(scaling, KW_SCALING_UNIT_SUM), &
                               value, bound)
      call finish(value, code, status)
      if (present(bound)) call finish(bound, code, status)
   end subroutine

   subroutine bspline_by_differences(knots, x, value, bound, status)
      real(dp), intent(in) :: knots(:), x
      real(dp), intent(inout) :: value
      real(dp), intent(inout), optional :: bound
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = kw_bspline_by_differences(size(knots) - 2, knots, x, value, bound)
      call finish(value, code, status)
      if (present(bound)) call finish(bound, code, status)
   end subroutine

   !> The components of each point lie together in `values` and `bounds`.
   subroutine spline_evaluate_bounded(spline, x, values, bounds, derivative, side, sum, status)
      type(kw_spline), intent(in) :: spline
      real(dp), intent(in) :: x(:)
      real(dp), intent(inout), contiguous :: values(:)
      real(dp), intent(inout), contiguous, optional :: bounds(:)
      integer(c_int), intent(in), optional :: derivative, side, sum
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_spline_evaluate_bounded: values', values, size(x, kind=sz)*max(spline%component_count(), 1), code)
      call check_length('kw_spline_evaluate_bounded: bounds', bounds, size(values, kind=sz), code)
      if (code == KW_OK) code = kw_spline_evaluate_bounded(spline%handle(), chosen(derivative, 0), chosen(side, KW_SIDE_RIGHT), &
                                                    chosen(sum, KW_SUM_COMBINATIONS), size(x, kind=sz), x, values, bounds)
      call finish(values, code, status)
      if (present(bounds)) call finish(bounds, code, status)
   end subroutine

   !> By default once, along the first axis.
   subroutine spline_differentiate(spline, result, times, axis, status)
      type(kw_spline), intent(in) :: spline
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: times, axis
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_spline_differentiate(spline%handle(), chosen(axis, 1) - 1, chosen(times, 1), made)
      call result%adopt(made, code, status)
   end subroutine

   !> The polynomial `powers(1) + powers(2)*x + ...` as a spline on these knots.
   subroutine spline_from_powers(spline, degree, knots, powers, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), powers(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_spline_from_powers(degree, size(knots, kind=sz), knots, size(powers, kind=sz), powers, made)
      call spline%adopt(made, code, status)
   end subroutine

   !> `terms(:, i)` is the piece from `breaks(i)` to `breaks(i + 1)`, in a `KW_FORM`.
   subroutine spline_pieces(spline, form, breaks, terms, component, status)
      type(kw_spline), intent(in) :: spline
      integer(c_int), intent(in) :: form
      real(dp), allocatable, intent(inout) :: breaks(:), terms(:, :)
      integer(c_int), intent(in), optional :: component
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: new_breaks(:), new_terms(:, :)
      integer(c_int) :: code
      integer(sz) :: count, room, index
      integer :: failure
      index = chosen(component, 1) - 1
      code = kw_spline_pieces(spline%handle(), index, form, piece_capacity=0_sz, count=room)
      if (code == KW_ERROR_CAPACITY) then
         code = KW_OK
         allocate (new_breaks(room + 1), new_terms(spline%degree(1) + 1, room), stat=failure)
         if (failure /= 0) call refuse('kw_spline_pieces: out of memory', code, KW_ERROR_MEMORY)
         if (code == KW_OK) code = kw_spline_pieces(spline%handle(), index, form, new_breaks, new_terms, room, count)
      end if
      if (code == KW_OK) then
         call move_alloc(new_breaks, breaks)
         call move_alloc(new_terms, terms)
      else if (.not. present(status)) then
         breaks = [real(dp) ::]
         terms = reshape(breaks, [0, 0])
      end if
      call report(code, status)
   end subroutine

   subroutine pieces_evaluate(form, breaks, terms, x, values, status)
      integer(c_int), intent(in) :: form
      real(dp), intent(in) :: breaks(:), terms(:, :), x(:)
      real(dp), intent(inout) :: values(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_pieces_evaluate: breaks', breaks, size(terms, 2, sz) + 1, code)
      call check_length('kw_pieces_evaluate: values', values, size(x, kind=sz), code)
      if (code == KW_OK) code = kw_pieces_evaluate(form, size(terms, 1) - 1, size(terms, 2, sz), breaks, terms, &
                                                   size(x, kind=sz), x, values)
      call finish(values, code, status)
   end subroutine
end module
