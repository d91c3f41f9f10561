! Discontinuous Galerkin methods from Fortran.
module discontinuous_terms
   use knotwork
   implicit none
   integer, parameter :: dp = kind(1d0)
contains
   subroutine saddle(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = at%x(1, :)*at%x(2, :)
      if (size(values, 1) > 1) values(2:, :) = at%x(2:1:-1, :)
   end subroutine

   subroutine profile(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values = 0
      values(1, :) = at%x(2, :)*(1 - at%x(2, :))
   end subroutine

   subroutine clock(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values = 3*at%time**2
   end subroutine

   subroutine linear_laws(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = at%state(1, :)
      values(2, :) = 1 - at%state(1, :)
      values(3, :) = 0
   end subroutine

   subroutine sheared(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values = spread([0, 0, 1, 1, 0, 1], 2, size(values, 2))
      values(1, :) = sum(at%x, 1)
      values(2, :) = at%x(2, :)
   end subroutine

   include 'expect.inc'
end module

program discontinuous
   use discontinuous_terms
   implicit none
   call on_a_mesh
   call in_time
   call on_patches
   call a_later_round_fails
contains
   subroutine on_a_mesh
      type(kw_mesh) :: mesh
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u, part
      real(dp), allocatable :: fluxes(:, :), centres(:, :), areas(:, :)
      integer :: status
      call mesh%box([2, 1], [0._dp, 0._dp], [1._dp, 1._dp])
      call mesh%adapt([KW_MARK_REFINE, KW_MARK_KEEP])
      call mesh%faces(centres=centres, areas=areas)
      call kw_space_discontinuous(space, mesh, [2, 2, 3, 2, 3], [0, 1, 0, 0, 1]*KW_POLYNOMIALS_TENSOR)
      call solver%create(space)
      call problem%create()
      call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, saddle)
      call solver%solve(problem, u)
      call expect(kw_solver_energy_distance(solver, problem, u, saddle) < 1e-9_dp, 'energy')
      call expect(maxval(kw_solver_indicators(solver, problem, u)) < 1e-11_dp, 'indicators')
      call expect(size(kw_field_roughness(u)) == 5, 'roughness')
      allocate (fluxes, source=kw_solver_face_fluxes(solver, problem, u, mesh))
      call expect(size(fluxes, 2) == 1 .and. all(abs(fluxes(:, 1) + sum(centres(2:1:-1, :)*areas, 1)) < 1e-11_dp), 'fluxes')

      call problem%create(KW_EQUATION_NAVIER_STOKES)
      call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, profile, 2)
      call solver%solve(problem, u)
      call kw_field_select_components(u, 1, part, 2)
      call expect(part%distance(profile) < 1e-10_dp, 'velocity')
      call kw_field_select_components(u, 3, part)
      call expect(abs(part%value([.1_dp, .3_dp]) - 0.8_dp) < 1e-9_dp, 'pressure')
      call kw_field_select_components(u, 4, part, status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'a fourth component')

      call problem%create(KW_EQUATION_ELASTICITY)
      call problem%set(KW_TERM_ELASTICITY, [1._dp, 1._dp])
      call problem%set(KW_TERM_SOURCE, [0._dp, -1._dp])
      call solver%set(KW_SETTING_PENALTY, 20)
      call solver%solve(problem, u, status=status)
      call expect(status == KW_WARNING_PENALTY, 'a low penalty')
      call expect(u%width(KW_QUANTITY_STRESS) == 4, 'stress')
   end subroutine

   subroutine in_time
      type(kw_mesh) :: mesh
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_stepper) :: stepper
      type(kw_field) :: u, water
      integer :: step
      call mesh%box([10], [0._dp], [1._dp])
      call kw_space_discontinuous(space, mesh, 1)
      call solver%create(space)
      call problem%create(KW_EQUATION_TWO_PHASE)
      call problem%set(KW_TERM_LAWS, linear_laws, 3)
      call problem%set_boundary(0, KW_BOUNDARY_NEUMANN, [1._dp, 1._dp])
      call problem%set_boundary(1, KW_BOUNDARY_INFLOW, [0._dp, 0._dp])
      call stepper%create(solver, problem)
      do step = 1, 10
         call stepper%advance(solver, 0.02_dp)
      end do
      call stepper%field(u)
      call kw_field_select_components(u, 2, water)
      call kw_solver_limit(solver, water)
      call expect(abs(water%integrate() - 0.2_dp) < 1e-12_dp, 'two phases')

      ! Radau's method of two stages integrates a quadratic source exactly.
      call problem%create()
      call problem%set(KW_TERM_SOURCE, clock)
      call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0._dp)
      call problem%set(KW_TERM_INITIAL, water)
      call kw_solver_set_tableau(solver, reshape([5, 9, -1, 3], [2, 2])/12._dp, [.75_dp, .25_dp], [1/3._dp, 1._dp])
      call stepper%create(solver, problem)
      call stepper%advance(solver, 2._dp)
      call stepper%field(u)
      call expect(abs(u%integrate() - 8.2_dp) < 1e-10_dp, 'a tableau')
   end subroutine

   subroutine on_patches
      type(kw_patches) :: patches, copy
      type(kw_spline) :: map
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u
      integer, allocatable :: owners(:)
      real(dp), allocatable :: boxes(:, :, :)
      real(dp), parameter :: ends(4) = [0, 0, 1, 1]
      call patches%create(2)
      call patches%set_resolution(1)
      call patches%add_map(sheared)
      call patches%add_grid(2, [1, 2], [2, 1])
      call map%create([1, 1], reshape([real(dp) :: 1, 0, 2, 0, 2, 1, 3, 1], [2, 2, 2]), ends, ends)
      call patches%add_spline(map)
      call patches%add_cell(2, [0._dp, .3_dp, 1._dp], [0._dp, 1._dp])
      copy = patches
      call kw_space_patches(space, copy)
      call kw_space_bisect(space, [.false., .false., .true.])
      call problem%create()
      call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, saddle)
      call solver%create(space)
      call solver%set(KW_SETTING_TARGET_ESTIMATE, 1e-6_dp)
      call solver%solve(problem, u)
      call expect(u%distance(saddle) < 1e-8_dp, 'patches')
      call kw_field_patch_space(u, space)
      call kw_space_patch_cells(space, owners, boxes)
      call expect(all(owners == [1, 1, 2, 2]) .and. all(boxes(:, :, 4) == reshape([1, 0, 2, 2], [2, 2])/2._dp), 'cells')
   end subroutine

   ! One cubic span has 16 unknowns, which CG finds within the limit. The refined spaces outgrow it.
   subroutine a_later_round_fails
      integer, parameter :: limit = 20
      type(kw_patches) :: patches
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u
      real(dp), allocatable :: history(:)
      integer :: status
      call patches%create(2)
      call patches%set_resolution(1)
      call patches%add_map(sheared)
      call patches%add_grid(3, [1, 1], [1, 1])
      call kw_space_patches(space, patches)
      call problem%create()
      call problem%set(KW_TERM_SOURCE, 1._dp)
      call solver%create(space)
      call solver%set(KW_SETTING_METHOD, KW_METHOD_CG)
      call solver%set(KW_SETTING_MAX_ITERATIONS, limit)
      call solver%set(KW_SETTING_TARGET_ESTIMATE, 1e-9_dp)
      call solver%solve(problem, u, status=status)
      call expect(status == KW_ERROR_NO_CONVERGENCE, 'too few iterations')
      call expect(size(solver%report_series(KW_REPORT_CELLS)) > 0, 'a round before that')
      allocate (history, source=solver%residuals(status))
      call expect(status == KW_OK .and. size(history) == limit + 1 .and. all(history > 0), 'the history of the failed round')
   end subroutine
end program
