!> The type `kw_modes`.
module knotwork_eigenvalues
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_fields
   use knotwork_handles
   use knotwork_objects
   use knotwork_problems
   use knotwork_solvers
   implicit none
   private

   !> Eigenvalues in ascending order, each as often as its multiplicity, with their modes.
   type, public, extends(kw_handle) :: kw_modes
   contains
      procedure, non_overridable :: adopt => adopt_modes
      procedure, private, non_overridable :: assign_modes
      generic :: assignment(=) => assign_modes
      procedure, non_overridable :: lowest, within, count => mode_count, values, bounds, multiplicities, field
   end type

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_modes(self, made, code, status)
      class(kw_modes), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_modes_free), code, status)
   end subroutine

   impure elemental subroutine assign_modes(self, other)
      class(kw_modes), intent(inout) :: self
      type(kw_modes), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_modes_clone, c_funloc(kw_modes_free))
   end subroutine

   subroutine lowest(self, solver, problem, count, status)
      class(kw_modes), intent(inout) :: self
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      integer(c_int), intent(in) :: count
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_modes_lowest(solver%handle(), problem%handle(), int(max(count, 0), sz), made)
      call self%adopt(made, code, status)
   end subroutine

   subroutine within(self, solver, problem, lower, upper, status)
      class(kw_modes), intent(inout) :: self
      type(kw_solver), intent(inout) :: solver
      type(kw_problem), intent(in) :: problem
      real(dp), intent(in) :: lower, upper
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_modes_within(solver%handle(), problem%handle(), lower, upper, made)
      call self%adopt(made, code, status)
   end subroutine

   pure integer function mode_count(self)
      class(kw_modes), intent(in) :: self
      mode_count = int(kw_modes_count(self%handle()))
   end function

   function values(self)
      class(kw_modes), intent(in) :: self
      real(dp), allocatable :: values(:)
      allocate (values(self%count()))
      if (kw_modes_values(self%handle(), values, size(values, kind=sz)) /= KW_OK) values = nan
   end function

   function bounds(self)
      class(kw_modes), intent(in) :: self
      real(dp), allocatable :: bounds(:)
      allocate (bounds(self%count()))
      if (kw_modes_bounds(self%handle(), bounds, size(bounds, kind=sz)) /= KW_OK) bounds = nan
   end function

   !> The size of each eigenvalue's cluster, or zeros if `tolerance` is refused.
   function multiplicities(self, tolerance, status)
      class(kw_modes), intent(in) :: self
      real(dp), intent(in) :: tolerance
      integer(c_int), intent(out), optional :: status
      integer, allocatable :: multiplicities(:)
      integer(sz), allocatable :: sizes(:)
      integer(c_int) :: code
      allocate (sizes(self%count()))
      code = kw_modes_multiplicities(self%handle(), tolerance, sizes, size(sizes, kind=sz))
      if (code > 0) sizes = 0
      call report(code, status)
      multiplicities = int(sizes)
   end function

   !> `index` counts from 1.
   subroutine field(self, index, mode, status)
      class(kw_modes), intent(in) :: self
      integer(c_int), intent(in) :: index
      type(kw_field), intent(inout) :: mode
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_modes_field(self%handle(), int(index, sz) - 1, made)
      call mode%adopt(made, code, status)
   end subroutine
end module
