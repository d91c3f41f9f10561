!> Fortran procedures as functions of one variable.
module knotwork_functions
   use, intrinsic :: iso_c_binding
   use knotwork_objects
   implicit none
   private
   public :: kw_function, kw_antiderivatives, call_function, call_antiderivatives, as_context

   abstract interface
      !> Sets a value for each point. `code` is 0; anything else stops the computation.
      subroutine kw_function(x, values, code)
         import :: dp, c_int
         real(dp), intent(in) :: x(:)
         real(dp), intent(out) :: values(:)
         integer(c_int), intent(inout) :: code
      end subroutine
      !> The same for a function integrated `times` times.
      subroutine kw_antiderivatives(times, x, values, code)
         import :: dp, c_int
         integer(c_int), intent(in) :: times
         real(dp), intent(in) :: x(:)
         real(dp), intent(out) :: values(:)
         integer(c_int), intent(inout) :: code
      end subroutine
   end interface

contains

   !> The context of the two C functions below is the Fortran procedure itself.
   type(c_ptr) function as_context(procedure)
      type(c_funptr), value :: procedure
      as_context = transfer(procedure, c_null_ptr)
   end function

   integer(c_int) function call_function(context, count, x, values) bind(C, name='') result(code)
      type(c_ptr), value :: context
      integer(sz), value :: count
      real(dp), intent(in) :: x(count)
      real(dp), intent(out) :: values(count)
      procedure(kw_function), pointer :: f
      call c_f_procpointer(transfer(context, c_null_funptr), f)
      code = 0
      call f(x, values, code)
   end function

   integer(c_int) function call_antiderivatives(context, times, count, x, values) bind(C, name='') result(code)
      type(c_ptr), value :: context
      integer(c_int), value :: times
      integer(sz), value :: count
      real(dp), intent(in) :: x(count)
      real(dp), intent(out) :: values(count)
      procedure(kw_antiderivatives), pointer :: f
      call c_f_procpointer(transfer(context, c_null_funptr), f)
      code = 0
      call f(times, x, values, code)
   end function
end module
