!> Weighted splines and basins, and what their equations need beyond the generic calls.
module knotwork_web
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_fields
   use knotwork_matrices
   use knotwork_objects
   use knotwork_problems
   use knotwork_shapes
   use knotwork_solvers
   implicit none
   private
   public :: space_web, space_basin, space_web_count, space_web_quadrature, solver_web_matrix, problem_add_stiffener
   public :: caputo_times, caputo_weights, stepper_negative_laplacian

contains

   !> `lower` and `upper` go together: the grid starts at the first and reaches the second.
   subroutine space_web(space, domain, degree, width, weight, lower, upper, extension, map, status)
      type(kw_space), intent(inout) :: space
      type(kw_shape), intent(in) :: domain
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: width
      type(kw_shape), intent(in), optional :: weight
      real(dp), intent(in), optional :: lower(2), upper(2)
      logical, intent(in), optional :: extension
      procedure(kw_coefficient), optional :: map
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: options, context, made
      integer(c_int) :: code
      options = c_null_ptr
      code = kw_web_options_new(options)
      if (present(lower) .neqv. present(upper)) call refuse('kw_space_web: lower and upper go together', code)
      if (present(weight)) then
         if (.not. weight%is_defined()) call refuse('kw_space_web: the weight is undefined', code)
         if (code <= 0) code = kw_web_options_set_weight(options, weight%handle())
      end if
      if (code <= 0 .and. present(lower)) code = kw_web_options_set_box(options, lower(1), lower(2), upper(1), upper(2))
      if (code <= 0 .and. present(extension)) code = kw_web_options_set_extension(options, merge(1, 0, extension))
      call c_coefficient(map, function, context)
      if (code <= 0) code = kw_web_options_set_map(options, function, context)
      if (code <= 0) code = kw_space_web(domain%handle(), degree, width, options, made)
      call kw_web_options_free(options)
      call space%adopt(made, code, status)
   end subroutine

   !> `depths(i, j)` is at node `i` along x. Water is where `levels` is positive, or without them, the depth.
   subroutine space_basin(space, depths, lower, upper, levels, status)
      type(kw_space), intent(inout) :: space
      real(dp), intent(in) :: depths(:, :), lower(2), upper(2)
      real(dp), intent(in), optional, contiguous :: levels(:, :)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      if (present(levels)) then
         if (any(shape(levels) /= shape(depths))) call refuse('kw_space_basin: levels and depths differ in shape', code)
      end if
      if (code <= 0) code = kw_space_basin(size(depths, 1, sz), size(depths, 2, sz), lower, upper, depths, levels, made)
      call space%adopt(made, code, status)
   end subroutine

   !> A `KW_WEB` count of cells or functions, or -1 if it is refused.
   integer(sz) function space_web_count(space, which, status) result(count)
      type(kw_space), intent(in) :: space
      integer(c_int), intent(in) :: which
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = kw_space_web_count(space%handle(), which, count)
      if (code > 0) count = -1
      call report(code, status)
   end function

   !> The quadrature rule of the domain, or of the boundary with a `tag`.
   subroutine space_web_quadrature(space, points, weights, tag, rule_points, status)
      type(kw_space), intent(in) :: space
      real(dp), allocatable, intent(inout) :: points(:, :), weights(:)
      integer(c_int), intent(in), optional :: tag, rule_points
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: new_points(:, :), new_weights(:)
      integer(sz) :: room, count
      integer(c_int) :: code
      integer :: failure
      count = 0
      do
         room = count
         allocate (new_points(2, room), new_weights(room), stat=failure)
         code = KW_OK
         if (failure /= 0) call refuse('kw_space_web_quadrature: out of memory', code, KW_ERROR_MEMORY)
         if (code <= 0) code = kw_space_web_quadrature(space%handle(), chosen(tag, KW_ALL_BOUNDARIES), &
                                                 int(chosen(rule_points, 0), sz), new_points, new_weights, room, count)
         if (code /= KW_ERROR_CAPACITY) exit
         deallocate (new_points, new_weights)
      end do
      if (code <= 0) then
         call move_alloc(new_points, points)
         call move_alloc(new_weights, weights)
      else if (.not. present(status)) then
         weights = [real(dp) ::]
         points = reshape(weights, [2, 0])
      end if
      call report(code, status)
   end subroutine

   !> `kind` is a `KW_WEB_MATRIX`.
   subroutine solver_web_matrix(solver, problem, kind, matrix, status)
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      integer(c_int), intent(in) :: kind
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_solver_web_matrix(solver%handle(), problem%handle(), kind, made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> `force`, `gyration` and `offset` matter in buckling only, and are 0 by default.
   subroutine problem_add_stiffener(problem, from, to, rigidity, force, gyration, offset, status)
      type(kw_problem), intent(inout) :: problem
      real(dp), intent(in) :: from(2), to(2), rigidity
      real(dp), intent(in), optional :: force, gyration, offset
      integer(c_int), intent(out), optional :: status
      call problem%settle(kw_problem_add_stiffener(problem%handle(), from(1), from(2), to(1), to(2), rigidity, &
                                                   or_zero(force), or_zero(gyration), or_zero(offset)), status)
   end subroutine

   !> Fills `times` from 0 to `end`, for a fractional derivative. The default `grading` is `2/order`.
   subroutine caputo_times(order, end, times, grading, status)
      real(dp), intent(in) :: order, end
      real(dp), intent(inout) :: times(:)
      real(dp), intent(in), optional :: grading
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      if (size(times) < 2) call refuse('kw_caputo_times: times needs at least 2 entries', code)
      if (code <= 0) code = kw_caputo_times(order, end, size(times, kind=sz) - 1, or_zero(grading), times)
      call finish(times, code, status)
   end subroutine

   !> The weight of the change over each step in Caputo's derivative, or NaN if the arguments are refused.
   function caputo_weights(order, steps, status) result(weights)
      real(dp), intent(in) :: order, steps(:)
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: weights(:)
      integer(c_int) :: code
      allocate (weights(size(steps)))
      code = kw_caputo_weights(order, size(steps, kind=sz), steps, weights)
      if (code > 0) weights = nan
      call report(code, status)
   end function

   !> The second field of `KW_EQUATION_FRACTIONAL_BIHARMONIC`.
   subroutine stepper_negative_laplacian(stepper, field, status)
      type(kw_stepper), intent(in) :: stepper
      type(kw_field), intent(inout) :: field
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_stepper_negative_laplacian(stepper%handle(), made)
      call field%adopt(made, code, status)
   end subroutine
end module
