!> The type `kw_team`, and what its ranks do together. These subroutines are all collective but `traffic`.
module knotwork_teams
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_fields
   use knotwork_handles
   use knotwork_objects
   implicit none
   private
   public :: kw_team_new, space_distributed

   type, public, extends(kw_handle) :: kw_team
   contains
      procedure, private, non_overridable :: assign_team
      generic :: assignment(=) => assign_team
      procedure, non_overridable :: traffic, evaluate
   end type

   !> The module `knotwork_mpi` adds the communicators of `mpi_f08`.
   interface kw_team_new
      module procedure team_of_handle
   end interface

contains

   subroutine team_of_handle(team, communicator, status)
      type(kw_team), intent(inout) :: team
      integer, intent(in) :: communicator
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_team_from_fortran(int(communicator, c_int), made)
      call team%keep(made, c_funloc(kw_team_free), code, status)
   end subroutine

   impure elemental subroutine assign_team(self, other)
      class(kw_team), intent(inout) :: self
      type(kw_team), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_team_clone, c_funloc(kw_team_free))
   end subroutine

   !> The messages that this rank has sent, their bytes, the sums in which it took part, and their bytes.
   function traffic(self)
      class(kw_team), intent(in) :: self
      real(dp) :: traffic(4)
      if (kw_team_traffic(self%handle(), traffic, 4_sz) /= KW_OK) traffic = nan
   end function

   subroutine space_distributed(space, whole, team, status)
      type(kw_space), intent(inout) :: space
      type(kw_space), intent(in) :: whole
      type(kw_team), intent(in) :: team
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_distributed(whole%handle(), team%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   !> As a field's `evaluate`, at points in the cells of any rank. Each rank gives points of its own, or none.
   subroutine evaluate(self, field, points, values, quantity, status)
      class(kw_team), intent(in) :: self
      type(kw_field), intent(in) :: field
      real(dp), intent(in) :: points(:, :)
      real(dp), intent(inout) :: values(:, :)
      integer(c_int), intent(in), optional :: quantity
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: checked
      integer(c_int) :: code
      logical :: fits
      ! A rank that stayed away would leave the others waiting, so wrong shapes go in as a missing field.
      fits = all([size(points, 1), shape(values)] == [field%dimension(), field%width(quantity), size(points, 2)])
      checked = merge(field%handle(), c_null_ptr, fits)
      code = kw_team_evaluate(self%handle(), checked, chosen(quantity, KW_QUANTITY_VALUE), size(points, 2, sz), &
                                      points, values)
      if (field%is_defined() .and. .not. fits) then
         code = KW_OK
         call refuse('kw_team%evaluate: the shapes of points and values do not fit the field', code)
      end if
      call finish(values, code, status)
   end subroutine
end module
