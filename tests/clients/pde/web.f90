! Weighted splines, basins, plates and modes from Fortran.
module web_terms
   use knotwork
   implicit none
   integer, parameter :: dp = kind(1d0)
   real(dp), parameter :: pi = acos(-1d0), origin(2) = 0
contains
   subroutine paraboloid(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = 1 - sum(at%x**2, 1)
      values(2:3, :) = -2*at%x
      values(4:6:2, :) = -2
      values(5, :) = 0
   end subroutine

   subroutine shear(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = 2*at%x(1, :) + at%x(2, :)
      values(2, :) = 3*at%x(2, :)
      values(3:6, :) = spread([2, 1, 0, 3], 2, size(values, 2))
   end subroutine

   subroutine hump(at, values)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: values(:, :)
      values(1, :) = sin(pi*at%x(1, :))*sin(pi*at%x(2, :))
   end subroutine
end module

program web
   use knotwork
   use web_terms
   implicit none
   call drums()
   call shapes()
   call basins()
   call plates()
   call memory()

contains

   include 'expect.inc'

   subroutine drums()
      type(kw_shape) :: disc, weight
      type(kw_space) :: space
      type(kw_problem) :: membrane
      type(kw_solver) :: solver
      type(kw_modes) :: modes, copy
      type(kw_field) :: mode
      type(kw_matrix) :: extension
      integer :: status
      call disc%disc(origin, 1d0)
      call weight%function(paraboloid)
      call kw_space_web(space, disc, 3, 0.25d0, weight=weight, lower=[-1d0, -1d0], upper=[1d0, 1d0])
      call expect(kw_space_web_count(space, KW_WEB_INTERIOR_CELLS) == 32, 'the cells of a disc')
      call membrane%create()
      call solver%create(space)
      call modes%lowest(solver, membrane, 3)
      copy = modes
      call expect(all(abs(copy%values() - [5.783186d0, 14.681971d0, 14.681971d0]) < 1d-3), 'the eigenvalues of a disc')
      call expect(all(modes%multiplicities(1d-8) == [1, 2, 2]), 'multiplicities')
      call expect(all(modes%bounds() < 1d-8), 'bounds')
      call modes%field(1, mode)
      call expect(abs(mode%value(origin) - 1.08676d0) < 1d-3, 'the fundamental mode')
      call modes%within(solver, membrane, 20d0, 35d0)
      call expect(modes%count() == 3, 'an interval')
      call modes%field(0, mode, status)
      call expect(status == KW_ERROR_ARGUMENT, 'modes count from 1')
      call kw_solver_web_matrix(solver, membrane, KW_WEB_MATRIX_EXTENSION, extension, status)
      call expect(status == KW_OK, 'the extension')
      call kw_space_web(space, disc, 3, 1d0, status=status)
      call expect(status == KW_ERROR_GRID_TOO_COARSE, 'a coarse grid')
      call kw_space_web(space, disc, 3, 1d0, extension=.false., status=status)
      call expect(status == KW_OK, 'no extension')
   end subroutine

   subroutine shapes()
      type(kw_shape) :: shape, other
      type(kw_space) :: space
      real(dp), allocatable :: points(:, :), weights(:)
      real(dp) :: values(6, 1)
      integer :: status
      call shape%ellipse(origin, [2d0, 1d0], angle=0.3d0)
      call other%half_plane(origin, [1d0, 1d0], tag=1)
      call shape%combine(KW_SHAPE_INTERSECTION, other)
      call kw_space_web(space, shape, 2, 0.3d0)
      call kw_space_web_quadrature(space, points, weights)
      call expect(abs(sum(weights) - pi) < 1d-9 .and. size(points, 2) == size(weights), 'half an ellipse')
      call shape%polygon(reshape([0d0, 0d0, 3d0, 0d0, 0d0, 4d0], [2, 3]), tags=[7, 8, 7])
      call kw_space_web(space, shape, 1, 0.5d0)
      call kw_space_web_quadrature(space, points, weights, tag=7)
      call expect(abs(sum(weights) - 7) < 1d-12, 'the legs of a triangle')
      call shape%bezier(2, reshape([-1d0, 0d0, 0d0, 2d0, 1d0, 0d0, 0d0, -1d0], [2, 4]))
      call kw_space_web(space, shape, 1, 0.5d0)
      call kw_space_web_quadrature(space, points, weights, rule_points=6)
      call expect(abs(sum(weights) - 2) < 1d-9, 'two parabolas')
      call shape%constant(1d0)
      call kw_space_web(space, shape, 1, 0.5d0, map=shear)
      call kw_space_web_quadrature(space, points, weights)
      call expect(abs(sum(weights) - 6) < 1d-12, 'a map')
      call shape%disc(origin, 2d0)
      call shape%combine(KW_SHAPE_PRODUCT)
      call shape%complement()
      other = shape
      call other%evaluate(reshape([1d0, 0d0], [2, 1]), values)
      call expect(all(values(1:3, 1) == [-9, 12, 0]), 'the negative of a square')
      call shape%polygon(values, status=status)
      call expect(status == KW_ERROR_ARGUMENT, 'vertices of the wrong shape')
   end subroutine

   subroutine basins()
      type(kw_space) :: space
      type(kw_problem) :: seiche
      type(kw_solver) :: solver
      type(kw_modes) :: modes
      real(dp) :: depths(21, 5)
      integer :: status
      depths = 4
      call kw_space_basin(space, depths, origin, [pi, 0.5d0])
      call seiche%create(KW_EQUATION_BASIN)
      call solver%create(space)
      call modes%lowest(solver, seiche, 2)
      call expect(all(abs(modes%values()/[4, 16] - 1) < 0.01), "Merian's periods")
      call kw_space_basin(space, depths, origin, [pi, 0.5d0], levels=-depths, status=status)
      call expect(status == KW_ERROR_EMPTY_DOMAIN, 'a dry basin')
   end subroutine

   subroutine plates()
      type(kw_shape) :: panel
      type(kw_space) :: space
      type(kw_problem) :: sheet, plate
      type(kw_solver) :: solver
      type(kw_field) :: airy
      type(kw_modes) :: modes
      call panel%rectangle(origin, [2.5d0, 1d0])
      call kw_space_web(space, panel, 3, 0.25d0)
      call solver%create(space)
      call sheet%create(KW_EQUATION_PLANE_STRESS)
      call sheet%set_boundary(0, KW_BOUNDARY_PRESSURE, 1d0)
      call sheet%set_boundary(1, KW_BOUNDARY_TRACTION, [-1d0, 0d0])
      call solver%solve(sheet, airy)
      call plate%create(KW_EQUATION_BUCKLING)
      call plate%set(KW_TERM_STRESS, airy, KW_QUANTITY_STRESS)
      call kw_problem_add_stiffener(plate, [0d0, 0.5d0], [2.5d0, 0.5d0], rigidity=10d0, force=-0.5d0)
      call modes%lowest(solver, plate, 1)
      call expect(any(abs(modes%values()/pi**2 - 5.7972d0) < 1d-3), 'a stiffened panel')
   end subroutine

   subroutine memory()
      real(dp), parameter :: rate = 4*pi**4 + 2*pi**2
      type(kw_shape) :: square
      type(kw_space) :: space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_stepper) :: stepper
      type(kw_field) :: v
      real(dp) :: times(0:16)
      integer :: k
      call square%rectangle(origin, [1d0, 1d0])
      call kw_space_web(space, square, 3, 0.25d0)
      call problem%create(KW_EQUATION_FRACTIONAL_BIHARMONIC)
      call problem%set(KW_TERM_TIME_ORDER, 0.5d0)
      call problem%set(KW_TERM_INITIAL, hump)
      call solver%create(space)
      call stepper%create(solver, problem)
      call kw_caputo_times(0.5d0, 1/rate**2, times)
      do k = 1, 16
         call stepper%advance(solver, times(k) - times(k - 1))
      end do
      call kw_stepper_negative_laplacian(stepper, v)
      call expect(abs(v%value([0.5d0, 0.5d0])/(2*pi**2*exp(1d0)*erfc(1d0)) - 1) < 0.01, 'a decaying mode')
      call expect(abs(sum(kw_caputo_weights(0.5d0, [1d0, 1d0])) - sqrt(1.75d0)/gamma(1.5d0)) < 1d-14, 'the weights')
   end subroutine
end program
