!> Discontinuous Galerkin methods.
module knotwork_discontinuous
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_fields
   use knotwork_meshes
   use knotwork_objects
   use knotwork_problems
   use knotwork_solvers
   implicit none
   private
   public :: space_discontinuous, field_select_components, solver_set_tableau, solver_limit
   public :: solver_face_fluxes, solver_indicators, field_roughness, solver_energy_distance

   !> With one degree and one `KW_POLYNOMIALS`, or one of each for each cell. By default degrees are total.
   interface space_discontinuous
      module procedure of_one_degree, of_many_degrees
   end interface

contains

   subroutine of_one_degree(space, mesh, degree, polynomials, status)
      type(kw_space), intent(inout) :: space
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(in) :: degree
      integer(c_int), intent(in), optional :: polynomials
      integer(c_int), intent(out), optional :: status
      call of_many_degrees(space, mesh, [degree], [chosen(polynomials, KW_POLYNOMIALS_TOTAL)], status)
   end subroutine

   subroutine of_many_degrees(space, mesh, degree, polynomials, status)
      type(kw_space), intent(inout) :: space
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(in) :: degree(:)
      integer(c_int), intent(in), optional :: polynomials(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      if (present(polynomials)) then
         if (size(polynomials) /= size(degree)) call refuse('kw_space_discontinuous: the arrays differ in size', code)
      end if
      if (code == KW_OK) code = kw_space_discontinuous(mesh%handle(), size(degree, kind=sz), degree, polynomials, made)
      call space%adopt(made, code, status)
   end subroutine

   !> Makes `part` the components of a field from `first` to `last`, which count from 1. By default it is one.
   subroutine field_select_components(field, first, part, last, status)
      type(kw_field), intent(in) :: field
      type(kw_field), intent(inout) :: part
      integer(c_int), intent(in) :: first
      integer(c_int), intent(in), optional :: last
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      if (first < 1 .or. chosen(last, first) < first) &
            call refuse('kw_field_select_components: the range is empty, or starts below 1', code)
      if (code == KW_OK) code = kw_field_select_components(field%handle(), first - 1_sz, chosen(last, first) - first + 1_sz, made)
      call part%adopt(made, code, status)
   end subroutine

   !> A Runge-Kutta method, whose stage `i` takes `a(i, j)` of stage `j`.
   subroutine solver_set_tableau(solver, a, b, c, status)
      type(kw_solver), intent(inout) :: solver
      real(dp), intent(in) :: a(:, :), b(:), c(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_solver_set_tableau: c', c, size(b, kind=sz), code)
      if (any(shape(a) /= size(b))) call refuse('kw_solver_set_tableau: a needs a row and a column for each weight', code)
      if (code == KW_OK) code = kw_solver_set_tableau(solver%handle(), size(b, kind=sz), transpose(a), b, c)
      call solver%settle(code, status)
   end subroutine

   !> Limits a field's slopes by the solver's settings. A transport problem says what flows in at `time`, by default 0.
   subroutine solver_limit(solver, field, problem, time, status)
      type(kw_solver), intent(in) :: solver
      type(kw_field), intent(inout) :: field
      type(kw_problem), intent(in), optional :: problem
      real(dp), intent(in), optional :: time
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made, given
      real(dp) :: now
      integer(c_int) :: code
      code = KW_OK
      given = c_null_ptr
      now = 0
      if (present(time)) now = time
      if (present(problem)) then
         given = problem%handle()
         if (.not. c_associated(given)) call refuse('kw_solver_limit: the problem is undefined', code)
      end if
      if (code == KW_OK) code = kw_solver_limit(solver%handle(), given, field%handle(), now, made)
      call field%adopt(made, code, status)
   end subroutine

   !> `fluxes(face, component)` leaves the first cell of each face of the field's `mesh`. After an error there are none.
   function solver_face_fluxes(solver, problem, field, mesh, status) result(fluxes)
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      type(kw_field), intent(in) :: field
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: fluxes(:, :)
      integer(sz) :: count
      integer(c_int) :: code
      allocate (fluxes(mesh%face_count(), mesh%dimension()), source=0.0_dp)
      count = 0
      code = kw_solver_face_fluxes(solver%handle(), problem%handle(), field%handle(), fluxes, size(fluxes, kind=sz), count)
      if (all(count /= [size(fluxes, 1, sz), size(fluxes, kind=sz)])) call refuse('kw_solver_face_fluxes: the mesh is another', &
            code)
      fluxes = fluxes(:, :merge(count/max(size(fluxes, 1), 1), 0_sz, code == KW_OK))
      call report(code, status)
   end function

   !> A `KW_INDICATOR` for each cell, by default the residual one. After an error there are none.
   function solver_indicators(solver, problem, field, kind, status) result(values)
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      type(kw_field), intent(in) :: field
      integer(c_int), intent(in), optional :: kind
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: values(:)
      integer(sz) :: count
      count = 0
      allocate (values(kw_field_coefficient_count(field%handle())), source=0.0_dp)
      call report(kw_solver_indicators(solver%handle(), problem%handle(), field%handle(), chosen(kind, KW_INDICATOR_RESIDUAL), &
                                       values, size(values, 1, sz), count), status)
      values = values(:count)
   end function

   !> How rough a scalar field is on each cell. After an error there are no values.
   function field_roughness(field, status) result(values)
      type(kw_field), intent(in) :: field
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: values(:)
      integer(sz) :: count
      count = 0
      allocate (values(kw_field_coefficient_count(field%handle())), source=0.0_dp)
      call report(kw_field_roughness(field%handle(), values, size(values, kind=sz), count), status)
      values = values(:count)
   end function

   !> The energy norm of a field less `f`, which gives its value and then its gradient. It is NaN after an error.
   real(dp) function solver_energy_distance(solver, problem, field, f, status) result(distance)
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      type(kw_field), intent(in) :: field
      procedure(kw_coefficient), optional :: f
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      distance = nan
      call c_coefficient(f, function, context)
      call report(kw_solver_energy_distance(solver%handle(), problem%handle(), field%handle(), function, context, distance), status)
   end function
end module
