! A fit and a solution on a team, with the communicators of either module of MPI.
program teams
#ifdef USE_MPI
   use knotwork
   use mpi
#else
   use knotwork_mpi
   use mpi_f08
#endif
   implicit none
   type(kw_team) :: team, copy
   type(kw_lsq) :: fit
   type(kw_spline) :: spline
   type(kw_space) :: whole, space
   type(kw_problem) :: problem
   type(kw_solver) :: solver
   type(kw_field) :: u
   double precision :: x(10), values(1, 1), wrong(2, 1), traffic(4)
   integer :: rank, i, status

   call MPI_Init(status)
   call MPI_Comm_rank(MPI_COMM_WORLD, rank, status)
   call kw_team_new(copy, MPI_COMM_WORLD)
   team = copy

   x = [(rank + i/11d0, i=1, 10)]
   call fit%create([2], [0d0, 0d0, 0d0, 1d0, 2d0, 2d0, 2d0])
   if (rank < 2) call fit%add(x, x**2)
   call fit%reduce(team)
   call fit%solve(spline)
   call expect(abs(spline%value(1.9d0) - 3.61d0) < 1d-13, 'a parabola from two ranks')
   if (rank == 2) call fit%add(x, x)
   call fit%reduce(team, status)
   call expect(status == KW_ERROR_ARGUMENT, 'points outside on one rank are heard on all')

   call kw_space_box(whole, 2, [20, 31])
   call kw_space_distributed(space, whole, team)
   call problem%create()
   call problem%set(KW_TERM_SOURCE, 2d0)
   call problem%set_boundary(0, KW_BOUNDARY_NEUMANN)
   call problem%set_boundary(1, KW_BOUNDARY_NEUMANN)
   call solver%create(space)
   call solver%solve(problem, u)
   call team%evaluate(u, reshape([0.3d0, 0.1d0], [2, 1]), values)
   call expect(abs(values(1, 1) - 0.09d0) < 1d-10, 'a parabola across the ranks')
   call expect(u%contains([0.3d0, 0.1d0]) .eqv. rank == 0, 'each has its own cells')
   call team%evaluate(u, reshape([0.3d0, 0.1d0], [2, 1]), wrong(:merge(2, 1, rank == 1), :), status=status)
   call expect(status == KW_ERROR_ARGUMENT, 'a wrong shape on one rank is heard on all')
   traffic = team%traffic()
   call expect(all(traffic > 0), 'traffic')
   call MPI_Finalize(status)
contains
   include 'expect.inc'
end program
