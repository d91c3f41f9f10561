!> What `kw_lsq`, `kw_product` and the types of the finite elements share: an object of the library that its variable frees.
module knotwork_handles
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   implicit none
   private
   public :: c_clone

   !> Assignment copies the object. A copy that Fortran makes by itself, as in `allocate(b, source=a)`, is undefined,
   !> and calls on it are refused.
   type, public, abstract :: kw_handle
      type(ticket), allocatable, private :: owner
   contains
      procedure, non_overridable :: handle, is_defined, keep, right_side, keep_clone, settle
   end type

   abstract interface
      integer(c_int) function c_clone(object, copy) bind(C)
         import
         type(c_ptr), value :: object
         type(c_ptr), intent(inout) :: copy
      end function
   end interface

   interface
      subroutine kw_compat_handle_keep(words, object, free) bind(C)
         import
         integer(c_intptr_t), intent(inout) :: words(2)
         type(c_ptr), value :: object
         type(c_funptr), value :: free
      end subroutine
      pure type(c_ptr) function kw_compat_handle_object(words) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
      end function
      pure type(c_ptr) function kw_compat_handle_original(words) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
      end function
   end interface

contains

   !> The object for the C functions, or null if there is none. The variable still owns it.
   pure type(c_ptr) function handle(self)
      class(kw_handle), intent(in) :: self
      handle = c_null_ptr
      if (allocated(self%owner)) handle = kw_compat_handle_object(self%owner%words)
   end function

   pure logical function is_defined(self)
      class(kw_handle), intent(in) :: self
      is_defined = c_associated(self%handle())
   end function

   !> Takes over a new object, given the `code` of the C function that made it and the one that frees it.
   subroutine keep(self, made, free, code, status)
      class(kw_handle), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      type(c_funptr), value :: free
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%settle(code, status)
      if (code > 0) return
      if (allocated(self%owner)) deallocate (self%owner)
      allocate (self%owner)
      call kw_compat_handle_keep(self%owner%words, made, free)
   end subroutine

   !> As `handle`, for the right side of an assignment, of which flang passes a copy.
   pure type(c_ptr) function right_side(self)
      class(kw_handle), intent(in) :: self
      right_side = c_null_ptr
      if (allocated(self%owner)) right_side = kw_compat_handle_original(self%owner%words)
   end function

   !> The body of an assignment.
   subroutine keep_clone(self, original, clone, free)
      class(kw_handle), intent(inout) :: self
      type(c_ptr), value :: original
      procedure(c_clone) :: clone
      type(c_funptr), value :: free
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_ERROR_ARGUMENT
      if (c_associated(original)) code = clone(original, made)
      call self%keep(made, free, code)
   end subroutine

   !> Reports the outcome of a change. An error that no `status` hears makes the variable undefined, so that whatever
   !> uses it is refused too.
   subroutine settle(self, code, status)
      class(kw_handle), intent(inout) :: self
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      if (code > 0 .and. allocated(self%owner) .and. .not. present(status)) deallocate (self%owner)
      call report(code, status)
   end subroutine
end module
