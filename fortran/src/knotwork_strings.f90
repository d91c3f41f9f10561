!> The library's texts as Fortran strings.
module knotwork_strings
   use, intrinsic :: iso_c_binding
   use knotwork_c, only: kw_last_error
   implicit none
   private
   public :: kw_error_message, kw_string

   ! Fixed, because gfortran shares the length of an allocatable result between threads.
   integer, parameter :: capacity = 512

   interface
      pure function strlen(string) bind(C)
         import
         type(c_ptr), value :: string
         integer(c_size_t) :: strlen
      end function
   end interface

contains

   !> What was wrong in this thread's latest call that failed, padded with blanks.
   function kw_error_message() result(message)
      character(len=capacity) :: message
      message = kw_string(kw_last_error())
   end function

   !> The text that a function such as `kw_version` points to, padded with blanks.
   function kw_string(string) result(text)
      type(c_ptr), intent(in) :: string
      character(len=capacity) :: text
      character(kind=c_char), pointer :: letters(:)
      integer :: i
      text = ''
      if (.not. c_associated(string)) return
      call c_f_pointer(string, letters, [strlen(string)])
      do i = 1, min(capacity, size(letters))
         text(i:i) = letters(i)
      end do
   end function
end module
