!> Curves on knots that the caller fixes. An array of results is empty after an error.
module knotwork_given_knots
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: curve_knots, curve_interpolation_knots, curve_check_uniqueness, curve_interpolate
   public :: spline_knot_curvatures, spline_inflexions, curve_fit_least_squares, band_least_squares

contains

   !> Degrees above this are refused in any case, so they need no more room.
   pure integer function room_for(degree)
      integer(c_int), intent(in) :: degree
      room_for = 2*max(0, min(degree, 128)) + 1
   end function

   subroutine curve_knots(degree, breaks, knots, exterior, status)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: breaks(:)
      real(dp), allocatable, intent(out) :: knots(:)
      integer(c_int), intent(in), optional :: exterior
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      allocate (knots(size(breaks) + room_for(degree) - 1))
      code = kw_curve_knots(degree, size(breaks, kind=sz), breaks, chosen(exterior, KW_EXTERIOR_COINCIDENT), &
                            knots, size(knots, kind=sz))
      if (code /= KW_OK) knots = knots(:0)
      call report(code, status)
   end subroutine

   !> `at_start` and `at_end` count the conditions at each end.
   subroutine curve_interpolation_knots(degree, x, knots, at_start, at_end, exterior, status)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: x(:)
      real(dp), allocatable, intent(out) :: knots(:)
      integer(c_int), intent(in), optional :: at_start, at_end, exterior
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      allocate (knots(size(x) + room_for(degree)))
      code = kw_curve_interpolation_knots(degree, size(x, kind=sz), x, chosen(at_start, 0), chosen(at_end, 0), &
                                          chosen(exterior, KW_EXTERIOR_COINCIDENT), knots, size(knots, kind=sz))
      if (code == KW_OK) knots = knots(:size(x) + degree + 1 + chosen(at_start, 0) + chosen(at_end, 0))
      if (code /= KW_OK) knots = knots(:0)
      call report(code, status)
   end subroutine

   !> `KW_OK` if the least-squares spline of these points is unique.
   integer(c_int) function curve_check_uniqueness(degree, knots, x, weights) result(code)
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), x(:)
      real(dp), intent(in), optional, contiguous :: weights(:)
      code = KW_OK
      if (present(weights)) then
         if (size(weights) /= size(x)) call refuse('kw_curve_check_uniqueness: weights and x differ in size', code)
      end if
      if (code == KW_OK) code = kw_curve_check_uniqueness(degree, size(knots, kind=sz), knots, size(x, kind=sz), x, weights)
   end function

   subroutine curve_interpolate(spline, degree, x, y, knots, backward_error, amplification, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: x(:), y(:)
      real(dp), intent(in), optional, contiguous :: knots(:)
      real(dp), intent(inout), optional :: backward_error, amplification
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: count
      real(dp) :: error, ratio
      type(c_ptr) :: made
      code = KW_OK
      count = 0
      if (present(knots)) count = size(knots, kind=sz)
      if (size(y) /= size(x)) call refuse('kw_curve_interpolate: x and y differ in size', code)
      if (code == KW_OK) code = kw_curve_interpolate(degree, count, knots, size(x, kind=sz), x, y, made, error, ratio)
      call hand_back(error, backward_error, code, present(status))
      call hand_back(ratio, amplification, code, present(status))
      call spline%adopt(made, code, status)
   end subroutine

   !> The second derivative just before and just after each distinct knot.
   subroutine spline_knot_curvatures(spline, breaks, before, after, status)
      type(kw_spline), intent(in) :: spline
      real(dp), allocatable, intent(out) :: breaks(:), before(:), after(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: room, count
      room = kw_spline_knot_count(spline%handle(), 0)
      allocate (breaks(room), before(room), after(room))
      code = kw_spline_knot_curvatures(spline%handle(), breaks, before, after, room, count)
      if (code /= KW_OK) count = 0
      breaks = breaks(:count)
      before = before(:count)
      after = after(:count)
      call report(code, status)
   end subroutine

   subroutine spline_inflexions(spline, points, status)
      type(kw_spline), intent(in) :: spline
      real(dp), allocatable, intent(out) :: points(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: count
      allocate (points(kw_spline_knot_count(spline%handle(), 0)))
      code = kw_spline_inflexions(spline%handle(), points, size(points, kind=sz), count)
      if (code /= KW_OK) count = 0
      points = points(:count)
      call report(code, status)
   end subroutine

   !> `at_start` and `at_end` are the derivatives there from order `start_order` or `end_order` on, by default 0.
   subroutine curve_fit_least_squares(spline, degree, knots, x, y, weights, at_start, start_order, at_end, end_order, rotation, &
                           residual, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:), x(:), y(:)
      real(dp), intent(in), optional, contiguous :: weights(:), at_start(:), at_end(:)
      integer(c_int), intent(in), optional :: start_order, end_order, rotation
      real(dp), intent(inout), optional :: residual
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      real(dp) :: found
      type(c_ptr) :: made
      code = KW_OK
      call check_length('kw_curve_fit_least_squares: y', y, size(x, kind=sz), code)
      call check_length('kw_curve_fit_least_squares: weights', weights, size(x, kind=sz), code)
      if (code == KW_OK) code = kw_curve_fit_least_squares(degree, size(knots, kind=sz), knots, size(x, kind=sz), x, y, weights, &
                                                       [size(given(at_start), kind=sz), size(given(at_end), kind=sz)], &
                                                       [chosen(start_order, 0), chosen(end_order, 0)], &
                                                       [given(at_start), given(at_end)], &
                                                       chosen(rotation, KW_ROTATION_GIVENS), made, found)
      call hand_back(found, residual, code, present(status))
      call spline%adopt(made, code, status)
   contains
      pure function given(values)
         real(dp), intent(in), optional :: values(:)
         real(dp), allocatable :: given(:)
         allocate (given(0))
         if (present(values)) given = values
      end function
   end subroutine

   !> Equation `i` has the entries `rows(:, i)` for the unknowns from `firsts(i)` on, which count from 1.
   subroutine band_least_squares(firsts, rows, values, solution, weights, rotation, residual, status)
      integer(c_int), intent(in) :: firsts(:)
      real(dp), intent(in) :: rows(:, :), values(:)
      real(dp), intent(inout) :: solution(:)
      real(dp), intent(in), optional, contiguous :: weights(:)
      integer(c_int), intent(in), optional :: rotation
      real(dp), intent(inout), optional :: residual
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      real(dp) :: found
      code = KW_OK
      if (size(rows, 2) /= size(firsts)) call refuse('kw_band_least_squares: rows needs a column for each of firsts', code)
      if (any(firsts < 1)) call refuse('kw_band_least_squares: firsts count from 1', code)
      call check_length('kw_band_least_squares: values', values, size(firsts, kind=sz), code)
      call check_length('kw_band_least_squares: weights', weights, size(firsts, kind=sz), code)
      if (code == KW_OK) code = kw_band_least_squares(size(solution, kind=sz), size(rows, 1, sz), size(firsts, kind=sz), &
                                                      int(firsts - 1, sz), rows, values, weights, &
                                                      chosen(rotation, KW_ROTATION_GIVENS), solution, found)
      call hand_back(found, residual, code, present(status))
      call finish(solution, code, status)
   end subroutine
end module
