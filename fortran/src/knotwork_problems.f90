!> The type `kw_problem`.
module knotwork_problems
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_fields
   use knotwork_handles
   use knotwork_objects
   implicit none
   private

   !> A term or the data of a condition are a number, an array or a procedure, whose `width` is 1 by default. Without
   !> any, a term has its default and data are zero. Tags are the same numbers as in C.
   type, public, extends(kw_handle) :: kw_problem
   contains
      procedure, non_overridable :: adopt => adopt_problem
      procedure, private, non_overridable :: assign_problem
      generic :: assignment(=) => assign_problem
      procedure, non_overridable :: create
      procedure, private, non_overridable :: set_number, set_array, set_function, hold_number, hold_array, hold_function
      procedure, private, non_overridable :: set_field
      generic :: set => set_number, set_array, set_function, set_field
      generic :: set_boundary => hold_number, hold_array, hold_function
   end type

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_problem(self, made, code, status)
      class(kw_problem), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_problem_free), code, status)
   end subroutine

   impure elemental subroutine assign_problem(self, other)
      class(kw_problem), intent(inout) :: self
      type(kw_problem), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_problem_clone, c_funloc(kw_problem_free))
   end subroutine

   !> By default the equation is `KW_EQUATION_ELLIPTIC`.
   subroutine create(self, equation, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in), optional :: equation
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_problem_new(chosen(equation, KW_EQUATION_ELLIPTIC), made)
      call self%adopt(made, code, status)
   end subroutine

   subroutine set_number(self, term, value, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: term
      real(dp), intent(in) :: value
      integer(c_int), intent(out), optional :: status
      call self%set_array(term, [value], status)
   end subroutine

   subroutine set_array(self, term, values, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: term
      real(dp), intent(in), optional, contiguous :: values(:)
      integer(c_int), intent(out), optional :: status
      integer(sz) :: width
      width = 0
      if (present(values)) width = size(values, kind=sz)
      call self%settle(kw_problem_set_constant(self%handle(), term, width, values), status)
   end subroutine

   subroutine set_function(self, term, f, width, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: term
      procedure(kw_coefficient) :: f
      integer(c_int), intent(in), optional :: width
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      integer(c_int) :: code
      call c_coefficient(f, function, context)
      code = kw_problem_set_function(self%handle(), term, int(chosen(width, 1), sz), function, context)
      call self%settle(code, status)
   end subroutine

   !> `quantity` is a `KW_QUANTITY`, by default the value.
   subroutine set_field(self, term, field, quantity, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: term
      type(kw_field), intent(in) :: field
      integer(c_int), intent(in), optional :: quantity
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_problem_set_field(self%handle(), term, field%handle(), chosen(quantity, KW_QUANTITY_VALUE)), status)
   end subroutine

   subroutine hold_number(self, tag, condition, value, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: tag, condition
      real(dp), intent(in) :: value
      integer(c_int), intent(out), optional :: status
      call self%hold_array(tag, condition, [value], status)
   end subroutine

   subroutine hold_array(self, tag, condition, values, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: tag, condition
      real(dp), intent(in), optional, contiguous :: values(:)
      integer(c_int), intent(out), optional :: status
      integer(sz) :: width
      width = 0
      if (present(values)) width = size(values, kind=sz)
      call self%settle(kw_problem_set_boundary_constant(self%handle(), tag, condition, width, values), status)
   end subroutine

   subroutine hold_function(self, tag, condition, f, width, status)
      class(kw_problem), intent(inout) :: self
      integer(c_int), intent(in) :: tag, condition
      procedure(kw_coefficient) :: f
      integer(c_int), intent(in), optional :: width
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      integer(c_int) :: code
      call c_coefficient(f, function, context)
      code = kw_problem_set_boundary_function(self%handle(), tag, condition, int(chosen(width, 1), sz), function, context)
      call self%settle(code, status)
   end subroutine
end module
