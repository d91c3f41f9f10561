!> Fits a cubic spline to a million noisy samples of sin(x) on [0, 6], which are dealt out among the ranks. Rank 0 prints
!> the spline at 1, and its standard deviation there.
program fit_mpi
   use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
   use knotwork_mpi
   use mpi_f08
   implicit none
   integer :: status

   call MPI_Init()
   ! The objects of a block free themselves at its end, while MPI is still there.
   block
      integer, parameter :: samples = 1000000
      type(kw_team) :: team
      type(kw_lsq) :: fit
      type(kw_spline) :: spline
      real(dp), allocatable :: knots(:), x(:)
      real(dp) :: deviation(1)
      integer :: rank, ranks, i

      call MPI_Comm_rank(MPI_COMM_WORLD, rank)
      call MPI_Comm_size(MPI_COMM_WORLD, ranks)
      call kw_team_new(team, MPI_COMM_WORLD)

      allocate (x((samples - rank + ranks - 1)/ranks))
      do i = 1, size(x)
         x(i) = 6*real(rank + (i - 1)*ranks, dp)/(samples - 1)
      end do
      call kw_curve_knots(3, [(0.25_dp*i, i=0, 24)], knots)
      call fit%create([3], knots)
      call fit%add(x, sin(x) + 0.1_dp*sin(1e9_dp*x*x))
      call fit%reduce(team, status)

      if (status == KW_OK) call fit%solve(spline, status)
      if (status == KW_OK) call fit%deviations([1.0_dp], deviation)
      if (rank == 0 .and. status == KW_OK) print '(2es25.16e3)', spline%value(1.0_dp), deviation
      if (rank == 0 .and. status /= KW_OK) write (error_unit, '(2a)') 'fit_mpi: ', trim(kw_last_error())
   end block
   call MPI_Finalize()
   if (status /= KW_OK) stop 1, quiet = .true.
end program
