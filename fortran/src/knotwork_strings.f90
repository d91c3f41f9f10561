!> The library's texts as Fortran strings, padded with blanks.
module knotwork_strings
   use, intrinsic :: iso_c_binding
   use knotwork_c
   implicit none
   private
   public :: last_error, version, simd_level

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

   !> What was wrong in this thread's latest call that failed.
   character(len=capacity) function last_error()
      last_error = text(kw_last_error())
   end function

   !> The version of the library that is running, as "major.minor.patch".
   character(len=capacity) function version()
      version = text(kw_version())
   end function

   !> The instruction set in use: "avx512", "avx2", "neon" or "portable".
   character(len=capacity) function simd_level()
      simd_level = text(kw_simd_level())
   end function

   character(len=capacity) function text(string)
      type(c_ptr), intent(in) :: string
      character(kind=c_char), pointer :: letters(:)
      integer :: i
      text = ''
      call c_f_pointer(string, letters, [strlen(string)])
      do i = 1, min(capacity, size(letters))
         text(i:i) = letters(i)
      end do
   end function
end module
