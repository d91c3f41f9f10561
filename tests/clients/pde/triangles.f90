! Meshes, splines on triangles and the fully nonlinear equations from Fortran.
module triangle_terms
   use knotwork
   implicit none
   integer, parameter :: dp = kind(1d0)
contains
   subroutine paraboloid(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = 1 - at%x(1, :)**2/4 - at%x(2, :)**2
   end subroutine

   subroutine bowl(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = exp(sum(at%x**2, 1)/2)
   end subroutine

   subroutine density(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = (1 + sum(at%x**2, 1))*exp(sum(at%x**2, 1))
   end subroutine

   subroutine determinant(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = at%state(4, :)*at%state(7, :) - at%state(5, :)*at%state(6, :)
      values(2:4, :) = 0
      values(5:8:3, :) = at%state(7:4:-3, :)
      values(6:7, :) = -at%state(5:6, :)
   end subroutine

   include 'expect.inc'
end module

program triangles
   use triangle_terms
   implicit none
   call meshes
   call conics
   call nonlinear
contains
   subroutine meshes
      type(kw_mesh) :: mesh, copy
      integer, allocatable :: pairs(:, :), tags(:)
      real(dp), allocatable :: areas(:, :), controls(:, :), weights(:), equations(:, :)
      integer :: status
      real(dp), parameter :: square(2, 4) = reshape([0, 0, 1, 0, 1, 1, 0, 1], [2, 4])
      call mesh%create(square, reshape([1, 2, 3, 1, 3, 3], [3, 2]), status=status)
      call expect(all([status == KW_ERROR_MESH, index(kw_last_error(), 'triangle 2 is degenerate') > 0]), 'a flat triangle')
      call mesh%create(square, reshape([1, 2, 3, 1, 4, 3], [3, 2]))
      call expect(all(mesh%cells() == reshape([1, 2, 3, 1, 3, 4], [3, 2])), 'cells')
      call expect(all(mesh%vertices() == square), 'vertices')
      call expect(all(mesh%locate(reshape([.2_dp, .7_dp, 2._dp, 0._dp], [2, 2])) == [2, 0]), 'location')
      call mesh%set_tags(reshape([3, 2], [2, 1]), [5])
      copy = mesh
      call copy%adapt([KW_MARK_REFINE, KW_MARK_KEEP])
      call copy%faces(pairs, tags, areas=areas)
      call expect(mesh%cell_count() == 2 .and. copy%cell_count() == 5 .and. count(pairs(2, :) == 0) == 6, 'refinement')
      call expect(sum(areas(1, :), tags == 5) == 1 .and. count(tags == 5) == 2, 'tags')
      call mesh%polygon(square)
      call mesh%set_arcs(reshape([1, 2], [2, 1]), reshape([.5_dp, -.25_dp], [2, 1]), [1._dp, 1._dp], status)
      call expect(status == KW_ERROR_ARGUMENT, 'arrays that differ')
      call mesh%set_arcs(reshape([1, 2], [2, 1]), reshape([.5_dp, -.25_dp], [2, 1]), [1._dp])
      call expect(all(kw_mesh_triangle_roles(mesh) == [KW_TRIANGLE_PIE, KW_TRIANGLE_BUFFER, KW_TRIANGLE_ORDINARY, &
                                                  KW_TRIANGLE_BUFFER]), 'roles')
      call mesh%arcs(controls, weights)
      call expect(all(weights == [1, 0, 0, 0]) .and. all(controls(:, 1) == [.5_dp, -.25_dp]), 'arcs')
      call mesh%ellipse([0._dp, 0._dp], [1._dp, 1._dp])
      call mesh%arcs(controls, weights, equations)
      call expect(size(equations) == 12 .and. all(abs(equations - 1) < 1e-14_dp), 'the equation of a circle')
   end subroutine

   subroutine conics
      type(kw_mesh) :: mesh
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u
      type(kw_matrix) :: bezier
      real(dp) :: raised(6)
      integer :: status
      call mesh%ellipse([0._dp, 0._dp], [2._dp, 1._dp])
      call kw_space_triangles(space, mesh, 2)
      call problem%create()
      call problem%set(KW_TERM_SOURCE, 2.5_dp)
      call solver%create(space)
      call solver%solve(problem, u)
      call expect(u%distance(paraboloid) < 1e-13_dp, 'Poisson')
      call expect(all(abs(3*kw_field_bezier(u, 4) - [0, 2, 2, 2, 3, 3, 0, 2, 3, 3]) < 1e-13_dp), 'coefficients')
      raised = kw_bezier_triangle_multiply([0._dp, 1._dp, 0._dp], [0._dp, 0._dp, 1._dp])
      raised = kw_bezier_triangle_subdivide(raised, reshape([2, 0, 0, 1, 1, 0, 1, 0, 1]/2._dp, [3, 3]))
      raised = kw_bezier_triangle_evaluate(raised, reshape([0, 0, 1, 0, 0, 1]/2._dp, [2, 3]), [2._dp, 3._dp])
      call expect(all(abs(raised - [6, 3, 2, 0, 1, 0]) < 1e-13_dp), 'x y on a corner of the triangle')
      raised = kw_bezier_triangle_raise_degree([0._dp, 2._dp], 3)
      call expect(all(raised /= raised), 'no degree has two coefficients')
      raised = kw_bezier_triangle_raise_degree([0._dp, 2._dp, 4._dp], by=1)
      call expect(all(abs(raised - [0, 1, 2, 2, 3, 4]) < 1e-15_dp), 'a raised plane')
      call solver%set(KW_SETTING_RULE_POINTS, 2)
      call solver%solve(problem, u, status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'a rule that is too short')
      call solver%reset(KW_SETTING_RULE_POINTS)
      call kw_space_bezier_matrix(space, bezier)
      call expect(bezier%rows == 40, 'T')
      call u%approximate(space, paraboloid)
      call mesh%refine(2)
      call kw_space_triangles(space, mesh, 3)
      call u%transfer(space)
      call expect(size(u%coefficients()) == 289, 'dimension')
      call expect(u%distance(paraboloid) < 1e-12_dp, 'transfer')
   end subroutine

   subroutine nonlinear
      type(kw_mesh) :: mesh
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u
      integer :: equation
      call mesh%box([2, 2], [0._dp, 0._dp], [1._dp, 1._dp], KW_CUT_RISING)
      call mesh%refine()
      call kw_space_argyris(space, mesh)
      call solver%create(space)
      call solver%set(KW_SETTING_LEVELS, 2)
      do equation = KW_EQUATION_MONGE_AMPERE, KW_EQUATION_FULLY_NONLINEAR
         call problem%create(equation)
         call problem%set(KW_TERM_SOURCE, density)
         call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, bowl)
         if (equation == KW_EQUATION_FULLY_NONLINEAR) call problem%set(KW_TERM_OPERATOR, determinant, 8)
         call solver%solve(problem, u)
         call expect(abs(u%distance(bowl)/2.141e-7_dp - 1) < 0.05_dp, 'Monge-Ampere')
         call expect(size(solver%report_series(KW_REPORT_ITERATIONS)) == 2, 'levels')
         call solver%set_guess(u)
      end do
   end subroutine
end program
