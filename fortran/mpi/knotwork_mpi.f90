!> All of knotwork, for programs that use `mpi_f08`: `kw_team_new` also takes its communicators.
module knotwork_mpi
   use, intrinsic :: iso_c_binding, only: c_int
   use knotwork
   implicit none
   private :: c_int, team_of_communicator

   interface kw_team_new
      module procedure team_of_communicator
   end interface

contains

   subroutine team_of_communicator(team, communicator, status)
      use mpi_f08, only: MPI_Comm
      type(kw_team), intent(inout) :: team
      type(MPI_Comm), intent(in) :: communicator
      integer(c_int), intent(out), optional :: status
      call kw_team_new(team, communicator%MPI_VAL, status)
   end subroutine
end module
