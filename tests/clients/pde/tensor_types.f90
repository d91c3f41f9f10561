! The Fortran types of the finite elements, on tensor-product spaces. The solutions are closed forms.
module tensor_cases
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   integer :: last_heard = -1
contains
   subroutine saddle(at, u)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: u(:, :)
      u(1, :) = at%x(1, :)*at%x(2, :)
   end subroutine

   subroutine saddle_flux(at, g)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: g(:, :)
      g(1, :) = at%normal(1, :)*at%x(2, :) + at%normal(2, :)*at%x(1, :)
   end subroutine

   subroutine shear(at, map)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: map(:, :)
      map(1, :) = at%x(1, :) + at%x(2, :)
      map(2, :) = 2*at%x(2, :)
      map(3:, :) = spread([1, 1, 0, 2], 2, size(map, 2))
   end subroutine

   subroutine position(at, f)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: f(:, :)
      f = at%x
      if (size(at%normal, 1) + size(at%state, 1) > 0) at%code = 1
   end subroutine

   subroutine impatient(iteration, residual, code)
      integer, intent(in) :: iteration
      real(dp), intent(in) :: residual
      integer, intent(inout) :: code
      last_heard = iteration
      if (residual < 1e-3_dp) code = 1
   end subroutine
end module

program tensor_types
   use tensor_cases
   implicit none
   call mapped_problem()
   call copies_and_refusals()
   call edge_elements()
   call transfers_and_symbols()
contains
   subroutine mapped_problem()
      type(kw_space) :: box, space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u, again
      type(kw_matrix) :: a
      type(kw_spline) :: spline
      real(dp), allocatable :: b(:), x(:), history(:)
      real(dp) :: slopes(2, 2)
      integer :: i, status
      call kw_space_tensor(box, [2, 3], [(sqrt(i/20.0_dp), i=0, 20)], [(i/17.0_dp, i=0, 17)])
      call kw_space_mapped(space, box, shear)
      call problem%create()
      call problem%set(KW_TERM_DIFFUSION, [1.0_dp, 0.0_dp, 0.0_dp, 1.0_dp])
      call problem%set_boundary(KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, saddle)
      call problem%set_boundary(1, KW_BOUNDARY_NEUMANN, saddle_flux)
      call solver%create(space)
      call solver%set(KW_SETTING_TOLERANCE, 1e-13_dp)
      call solver%set(KW_SETTING_CYCLE, KW_CYCLE_W)
      call solver%solve(problem, u)
      call expect(u%distance(saddle) < 1e-11_dp, 'a quadratic is reproduced')
      call expect(abs(u%integrate() - 7.0_dp/3) < 1e-11_dp, 'its integral')
      call u%evaluate(reshape([0.5_dp, 0.25_dp, 1.0_dp, 1.0_dp], [2, 2]), slopes, KW_QUANTITY_GRADIENT)
      call expect(all(abs(slopes - reshape([0.5_dp, 0.75_dp, 2.0_dp, 2.0_dp], [2, 2])) < 1e-9_dp), 'physical gradients')
      call expect(u%contains([1.0_dp, 0.0_dp]), 'a corner is inside')
      allocate (history, source=solver%residuals())
      call expect(all([size(history) == solver%iterations() + 1, history(size(history)) <= 1e-13_dp]), 'the history')

      call solver%matrix(problem, a)
      call solver%load(problem, b)
      call solver%unknowns(problem, u, x)
      associate (starts => a%row_starts())
         do i = 1, size(b)
            associate (values => a%value(starts(i):starts(i + 1) - 1), columns => a%column(starts(i):starts(i + 1) - 1))
               call expect(abs(sum(values*x(columns)) - b(i)) < 1e-10_dp, 'the compressed rows')
            end associate
         end do
      end associate
      call solver%field(problem, x, again)
      call expect(all(again%coefficients() == u%coefficients()), 'unknowns make the field')
      call again%create(space, 2*u%coefficients())
      call kw_field_spline(again, spline)
      call expect(abs(again%value([1.0_dp, 1.0_dp]) - 8) < 1e-11_dp .and. spline%dimension() == 2, 'a stored field')
      call solver%set_guess(u)
      call solver%set(KW_SETTING_TOLERANCE, 1e-9_dp)
      call solver%solve(problem, again, load=b)
      call expect(solver%iterations() == 0, 'a guess')

      call solver%set_guess()
      call solver%set_monitor(impatient)
      call solver%solve(problem, u, status=status)
      call expect(all([status == KW_ERROR_STOPPED, last_heard == solver%iterations()]), 'a monitor cancels')
      call solver%last_iterate(again)
      call expect(all([again%distance(saddle) < 1e-1_dp, solver%report(KW_REPORT_RESIDUAL) < 1e-3_dp]), 'the last iterate')
      call u%write_vtk('saddle.vtu', status=status)
      call expect(status == KW_OK, 'a file')
   end subroutine

   subroutine copies_and_refusals()
      type(kw_space) :: space
      type(kw_problem) :: problems(2)
      type(kw_solver) :: solver
      type(kw_field) :: fields(2)
      type(kw_field), allocatable :: unseen
      real(dp) :: wrong(2, 1)
      integer :: status
      call kw_space_box(space, 2, [4], lower=[-1.0_dp])
      call problems(1)%create()
      call problems(1)%set(KW_TERM_SOURCE, 2.0_dp)
      problems(2) = problems(1)
      call problems(2)%set_boundary(1, KW_BOUNDARY_DIRICHLET, 2.0_dp)
      call solver%create(space)
      call solver%solve(problems(1), fields(1))
      fields(2) = fields(1)
      call solver%solve(problems(2), fields(1))
      call expect(all(abs([fields(1)%value([0.0_dp]), fields(2)%value([0.0_dp])] - [2, 1]) < 1e-13_dp), 'copies are apart')
      allocate (unseen, source=fields(1))
      call expect(.not. unseen%is_defined(), 'a copy that the library did not see')
      deallocate (unseen)
      call fields(1)%evaluate(reshape([0.0_dp], [1, 1]), wrong, status=status)
      call expect(all([status == KW_ERROR_ARGUMENT, index(kw_last_error(), 'values') > 0]), 'a wrong shape')
      call solver%set(KW_SETTING_LEVELS, 0, status)
      call expect(status == KW_ERROR_ARGUMENT .and. solver%is_defined(), 'an error that is heard')
      call kw_space_box(space, 0, [4])
      call solver%create(space)
      call solver%solve(problems(1), fields(1))
      call expect(.not. fields(1)%is_defined() .and. fields(1)%value([0.0_dp]) /= fields(1)%value([0.0_dp]), 'one that is not')
   end subroutine

   subroutine edge_elements()
      type(kw_space) :: scalar, space
      type(kw_problem) :: problem
      type(kw_solver) :: solver
      type(kw_field) :: u
      call kw_space_box(scalar, 1, [8, 8, 8])
      call kw_space_curl(space, scalar)
      call problem%create(KW_EQUATION_CURL_CURL)
      call problem%set(KW_TERM_REACTION, 1.0_dp)
      call problem%set(KW_TERM_SOURCE, position, width=3)
      call solver%create(space)
      call solver%solve(problem, u)
      call expect(abs(u%integrate(position)/0.200103_dp - 1) < 1e-5_dp, 'the work of the source')
      call expect(size(u%at([0.1_dp, 0.2_dp, 0.3_dp], KW_QUANTITY_CURL)) == 3 .and. space%coefficient_count() == 3*8*81, 'sizes')
   end subroutine

   subroutine transfers_and_symbols()
      type(kw_space) :: fine, coarse
      type(kw_matrix) :: matrix
      real(dp), parameter :: pi = acos(-1.0_dp)
      call kw_space_box(fine, 3, [10])
      call kw_space_coarsened(coarse, fine)
      call kw_space_prolongation(fine, 1, matrix)
      associate (p => matrix%dense())
         call expect(coarse%coefficient_count() == 8 .and. all(abs(16*p(4, 2:4) - [3, 11, 2]) < 1e-12_dp), 'knot insertion')
      end associate
      call kw_symbol_toeplitz(KW_SYMBOL_STIFFNESS, 1, 2, matrix)
      call expect(all(abs(matrix%value - [2, -1, -1, 2]) < 1e-14_dp), 'a Toeplitz matrix')
      call expect(all(abs(kw_symbol_evaluate(KW_SYMBOL_MASS, 1, [0.0_dp, pi]) - [1.0_dp, 1.0_dp/3]) < 1e-14_dp), 'a symbol')
      call expect(all(abs(kw_symbol_elliptic([1], [5], reshape([2.0_dp], [1, 1]), 0.0_dp, reshape([pi], [1, 1])) - 40) &
                      < 1e-12_dp), 'that of an operator')
   end subroutine

   include 'expect.inc'
end program
