!> The types `kw_solver` and `kw_stepper`.
module knotwork_solvers
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_handles
   use knotwork_objects
   use knotwork_fields
   use knotwork_matrices
   use knotwork_problems
   implicit none
   private

   type, public, extends(kw_handle) :: kw_solver
   contains
      procedure, non_overridable :: adopt => adopt_solver
      procedure, private, non_overridable :: assign_solver
      generic :: assignment(=) => assign_solver
      procedure, non_overridable :: create, reset, set_monitor, set_guess, solve, last_iterate, report => figure, iterations, &
            residuals
      procedure, non_overridable :: report_series => series, unknown_count, matrix, load, unknowns, field
      procedure, private, non_overridable :: set_real, set_integer
      generic :: set => set_real, set_integer
   end type

   !> It cannot be copied: assignment gives an undefined stepper.
   type, public, extends(kw_handle) :: kw_stepper
   contains
      procedure, non_overridable :: adopt => adopt_stepper, create => create_stepper, advance, time, field => stepper_field
   end type

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_solver(self, made, code, status)
      class(kw_solver), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_solver_free), code, status)
   end subroutine

   impure elemental subroutine assign_solver(self, other)
      class(kw_solver), intent(inout) :: self
      type(kw_solver), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_solver_clone, c_funloc(kw_solver_free))
   end subroutine

   subroutine create(self, space, status)
      class(kw_solver), intent(inout) :: self
      type(kw_space), intent(in) :: space
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_solver_new(space%handle(), made)
      call self%adopt(made, code, status)
   end subroutine

   subroutine set_real(self, setting, value, status)
      class(kw_solver), intent(inout) :: self
      integer(c_int), intent(in) :: setting
      real(dp), intent(in) :: value
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_solver_set(self%handle(), setting, value), status)
   end subroutine

   subroutine set_integer(self, setting, value, status)
      class(kw_solver), intent(inout) :: self
      integer(c_int), intent(in) :: setting, value
      integer(c_int), intent(out), optional :: status
      call self%set_real(setting, real(value, dp), status)
   end subroutine

   subroutine reset(self, setting, status)
      class(kw_solver), intent(inout) :: self
      integer(c_int), intent(in) :: setting
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_solver_reset(self%handle(), setting), status)
   end subroutine

   !> Without a monitor, removes it.
   subroutine set_monitor(self, monitor, status)
      class(kw_solver), intent(inout) :: self
      procedure(kw_monitor), optional :: monitor
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      call c_monitor(monitor, function, context)
      call self%settle(kw_solver_set_monitor(self%handle(), function, context), status)
   end subroutine

   !> An undefined field, or none, removes the guess.
   subroutine set_guess(self, guess, status)
      class(kw_solver), intent(inout) :: self
      type(kw_field), intent(in), optional :: guess
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: start
      start = c_null_ptr
      if (present(guess)) start = guess%handle()
      call self%settle(kw_solver_set_guess(self%handle(), start), status)
   end subroutine

   !> `load`, with a value for each unknown, replaces the problem's own right-hand side.
   subroutine solve(self, problem, solution, load, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      type(kw_field), intent(inout) :: solution
      real(dp), intent(in), optional :: load(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      if (present(load)) then
         code = kw_solver_solve_load(self%handle(), problem%handle(), size(load, kind=sz), load, made)
      else
         code = kw_solver_solve(self%handle(), problem%handle(), made)
      end if
      call solution%adopt(made, code, status)
   end subroutine

   subroutine last_iterate(self, iterate, status)
      class(kw_solver), intent(in) :: self
      type(kw_field), intent(inout) :: iterate
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_solver_last_iterate(self%handle(), made)
      call iterate%adopt(made, code, status)
   end subroutine

   !> A `KW_REPORT` figure of the last solution or step, or NaN if it has none.
   real(dp) function figure(self, which, status)
      class(kw_solver), intent(in) :: self
      integer(c_int), intent(in) :: which
      integer(c_int), intent(out), optional :: status
      figure = nan
      call report(kw_solver_report(self%handle(), which, figure), status)
   end function

   integer function iterations(self)
      class(kw_solver), intent(in) :: self
      iterations = 0
      if (self%is_defined()) iterations = nint(self%report(KW_REPORT_ITERATIONS))
   end function

   !> The relative residual at the start and after each iteration.
   function residuals(self, status)
      class(kw_solver), intent(in) :: self
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: residuals(:)
      integer(sz) :: count
      integer(c_int) :: code
      count = 0
      residuals = spread(nan, 1, self%iterations() + 1)
      code = kw_solver_residuals(self%handle(), residuals, size(residuals, kind=sz), count)
      ! A round of adaptation that fails leaves its history, but not its count of iterations.
      if (code == KW_ERROR_CAPACITY) then
         residuals = spread(nan, 1, count)
         code = kw_solver_residuals(self%handle(), residuals, size(residuals, kind=sz), count)
      end if
      residuals = residuals(:merge(count, 0_sz, code == KW_OK))
      call report(code, status)
   end function

   !> A `KW_REPORT` figure on each level of a continuation, or in each round of an adaptive solution.
   function series(self, which, status)
      class(kw_solver), intent(in) :: self
      integer(c_int), intent(in) :: which
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: series(:)
      integer(sz) :: count
      integer(c_int) :: code
      count = 0
      series = [nan]
      code = kw_solver_report_series(self%handle(), which, series, 1_sz, count)
      if (code == KW_ERROR_CAPACITY) then
         series = spread(nan, 1, count)
         code = kw_solver_report_series(self%handle(), which, series, size(series, kind=sz), count)
      end if
      series = series(:merge(count, 0_sz, code == KW_OK))
      call report(code, status)
   end function

   !> `kind` is a `KW_MATRIX`, by default that of the equation.
   subroutine matrix(self, problem, entries, kind, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      type(kw_matrix), intent(inout) :: entries
      integer(c_int), intent(in), optional :: kind
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_solver_matrix(self%handle(), problem%handle(), chosen(kind, KW_MATRIX_SYSTEM), made)
      call entries%adopt(made, code, status)
   end subroutine

   !> Sets a problem up, and gives the number of coefficients that its conditions leave free.
   subroutine unknown_count(self, problem, count, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      integer(sz), intent(inout) :: count
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = kw_solver_unknown_count(self%handle(), problem%handle(), count)
      if (code > 0 .and. .not. present(status)) count = 0
      call report(code, status)
   end subroutine

   !> The unknowns of `of`, or without it the right-hand side.
   subroutine fetch_vector(self, problem, values, of, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      real(dp), allocatable, intent(inout) :: values(:)
      type(kw_field), intent(in), optional :: of
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: found(:)
      integer(sz) :: count
      integer(c_int) :: code
      integer :: failure
      count = 0
      code = kw_solver_unknown_count(self%handle(), problem%handle(), count)
      allocate (found(count), stat=failure)
      if (failure /= 0) call refuse('kw_solver: out of memory', code, KW_ERROR_MEMORY)
      if (code <= 0 .and. present(of)) code = kw_solver_unknowns(self%handle(), problem%handle(), of%handle(), found, count)
      if (code <= 0 .and. .not. present(of)) code = kw_solver_load(self%handle(), problem%handle(), found, count)
      if (code <= 0) call move_alloc(found, values)
      if (code > 0 .and. .not. present(status)) values = [real(dp) ::]
      call report(code, status)
   end subroutine

   subroutine load(self, problem, values, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      real(dp), allocatable, intent(inout) :: values(:)
      integer(c_int), intent(out), optional :: status
      call fetch_vector(self, problem, values, status=status)
   end subroutine

   subroutine unknowns(self, problem, of, values, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      type(kw_field), intent(in) :: of
      real(dp), allocatable, intent(inout) :: values(:)
      integer(c_int), intent(out), optional :: status
      call fetch_vector(self, problem, values, of, status)
   end subroutine

   !> The field with these unknowns and the problem's boundary data.
   subroutine field(self, problem, values, solution, status)
      class(kw_solver), intent(inout) :: self
      type(kw_problem), intent(in) :: problem
      real(dp), intent(in) :: values(:)
      type(kw_field), intent(inout) :: solution
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_solver_field(self%handle(), problem%handle(), size(values, kind=sz), values, made)
      call solution%adopt(made, code, status)
   end subroutine

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_stepper(self, made, code, status)
      class(kw_stepper), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_stepper_free), code, status)
   end subroutine

   !> By default time starts at 0.
   subroutine create_stepper(self, solver, problem, time, status)
      class(kw_stepper), intent(inout) :: self
      type(kw_solver), intent(in) :: solver
      type(kw_problem), intent(in) :: problem
      real(dp), intent(in), optional :: time
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      real(dp) :: start
      start = 0
      if (present(time)) start = time
      code = kw_stepper_new(solver%handle(), problem%handle(), start, made)
      call self%adopt(made, code, status)
   end subroutine

   subroutine advance(self, solver, step, status)
      class(kw_stepper), intent(inout) :: self
      type(kw_solver), intent(inout) :: solver
      real(dp), intent(in) :: step
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_stepper_advance(self%handle(), solver%handle(), step), status)
   end subroutine

   pure real(dp) function time(self)
      class(kw_stepper), intent(in) :: self
      time = kw_stepper_time(self%handle())
   end function

   subroutine stepper_field(self, solution, status)
      class(kw_stepper), intent(in) :: self
      type(kw_field), intent(inout) :: solution
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_stepper_field(self%handle(), made)
      call solution%adopt(made, code, status)
   end subroutine
end module
