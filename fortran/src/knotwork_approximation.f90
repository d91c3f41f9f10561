!> Fits of one variable with free knots, to a function, and with a shape. `knots` include the ends.
module knotwork_approximation
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_functions
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: curve_fit_free_knots, curve_fit_function, curve_fit_shape

   !> Keeps a derivative between two limits, from one point to another. A limit left out is no limit.
   type, public :: kw_curve_condition
      integer(c_int) :: derivative
      real(dp) :: from, to
      real(dp) :: lower = -huge(1.0_dp), upper = huge(1.0_dp)
   end type

contains

   !> By default the target is 0, and no knot is added to those given.
   subroutine curve_fit_free_knots(spline, scheme, degree, knots, x, y, weights, target, max_knots, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: scheme, degree
      real(dp), intent(in) :: knots(:), x(:), y(:)
      real(dp), intent(in), contiguous, optional :: weights(:)
      real(dp), intent(in), optional :: target
      integer(c_int), intent(in), optional :: max_knots
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      real(dp) :: goal
      type(c_ptr) :: made
      code = KW_OK
      goal = 0
      if (present(target)) goal = target
      call check_length('kw_curve_fit_free_knots: y', y, size(x, kind=sz), code)
      call check_length('kw_curve_fit_free_knots: weights', weights, size(x, kind=sz), code)
      if (code == KW_OK) code = kw_curve_fit_free_knots(scheme, degree, size(knots, kind=sz), knots, size(x, kind=sz), x, y, &
            weights, &
                                                 goal, int(max(chosen(max_knots, size(knots)), 0), sz), made)
      call spline%adopt(made, code, status)
   end subroutine

   subroutine curve_fit_function(spline, degree, knots, f, rule_points, distance, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: knots(:)
      procedure(kw_function) :: f
      integer(c_int), intent(in), optional :: rule_points
      real(dp), intent(inout), optional :: distance
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      real(dp) :: found
      type(c_ptr) :: made
      code = kw_curve_fit_function(degree, size(knots, kind=sz), knots, int(chosen(rule_points, 0), sz), c_funloc(call_function), &
                             as_context(c_funloc(f)), made, found)
      call hand_back(found, distance, code, present(status))
      call spline%adopt(made, code, status)
   end subroutine

   !> `misfit` is the `KW_NORM` of the weighted residuals.
   subroutine curve_fit_shape(spline, norm, degree, knots, x, y, conditions, weights, misfit, status)
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(in) :: norm, degree
      real(dp), intent(in) :: knots(:), x(:), y(:)
      type(kw_curve_condition), intent(in), optional :: conditions(:)
      real(dp), intent(in), contiguous, optional :: weights(:)
      real(dp), intent(inout), optional :: misfit
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      real(dp) :: found
      type(c_ptr) :: made
      code = KW_OK
      call check_length('kw_curve_fit_shape: y', y, size(x, kind=sz), code)
      call check_length('kw_curve_fit_shape: weights', weights, size(x, kind=sz), code)
      if (code == KW_OK .and. present(conditions)) call fit_with(conditions)
      if (code == KW_OK .and. .not. present(conditions)) call fit_with([kw_curve_condition ::])
      call hand_back(found, misfit, code, present(status))
      call spline%adopt(made, code, status)
   contains
      subroutine fit_with(all)
         type(kw_curve_condition), intent(in) :: all(:)
         integer :: i
         code = kw_curve_fit_shape(norm, degree, size(knots, kind=sz), knots, size(x, kind=sz), x, y, weights, size(all, kind=sz), &
                             [(all(i)%derivative, i=1, size(all))], [(all(i)%from, all(i)%to, i=1, size(all))], &
                             [(all(i)%lower, all(i)%upper, i=1, size(all))], made, found)
      end subroutine
   end subroutine
end module
