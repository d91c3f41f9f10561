!> What the Fortran wrappers share. Programs use the module `knotwork` instead.
module knotwork_support
   use, intrinsic :: iso_c_binding
   implicit none
   private
   public :: i8, kw_radius, length, require, reserve, flags_to_c, pad, set_nan

   integer, parameter :: i8 = c_int64_t

   abstract interface
      !> The distance from the origin to the boundary of a polar domain, at the angle `v`.
      pure function kw_radius(v) bind(C)
         import
         real(c_double), intent(in) :: v
         real(c_double) :: kw_radius
      end function
   end interface

   interface
      pure subroutine kw_compat_refuse_length(routine, array, actual, needed) bind(C)
         import
         character(kind=c_char), intent(in) :: routine(*), array(*)
         integer(c_int64_t), value :: actual, needed
      end subroutine
   end interface

   !> Allocates `count` values or, failing that, none, which the length check then refuses.
   interface reserve
      module procedure reserve_double, reserve_float, reserve_integer
   end interface

   !> Avoids ieee_arithmetic, whose use slows the entry to every procedure that can see it.
   interface set_nan
      module procedure set_nan_double, set_nan_float
   end interface

contains

   !> An array's size as a legacy length. One that does not fit is -1, which every routine refuses.
   pure integer(c_int) function length(count)
      integer(i8), intent(in) :: count
      length = int(merge(count, -1_i8, count <= huge(length)), c_int)
   end function

   !> Sets `refusal` to `code`, and the thread's last error, at the first array that is too short.
   pure subroutine require(routine, array, actual, needed, code, refusal)
      character(*), intent(in) :: routine, array
      integer(i8), intent(in) :: actual, needed
      integer(c_int), intent(in) :: code
      integer(c_int), intent(inout) :: refusal
      if (refusal /= 0 .or. actual >= needed) return
      call kw_compat_refuse_length(routine//c_null_char, array//c_null_char, actual, needed)
      refusal = code
   end subroutine

   pure subroutine flags_to_c(flags, integers)
      logical, intent(in) :: flags(:)
      integer(c_int), allocatable, intent(out) :: integers(:)
      call reserve(integers, size(flags, kind=i8))
      integers(:) = merge(1_c_int, 0_c_int, flags(:size(integers, kind=i8)))
   end subroutine

   !> Copies as much of `values` as fits into a new array of `count` values.
   pure subroutine pad(values, count, copy)
      real(c_double), intent(in) :: values(:)
      integer(i8), intent(in) :: count
      real(c_double), allocatable, intent(out) :: copy(:)
      integer(i8) :: common
      call reserve(copy, count)
      common = min(size(values, kind=i8), size(copy, kind=i8))
      copy(:common) = values(:common)
   end subroutine

   pure subroutine reserve_double(array, count)
      real(c_double), allocatable, intent(out) :: array(:)
      integer(i8), intent(in) :: count
      integer :: status
      allocate (array(count), stat=status)
      if (status /= 0) allocate (array(0))
   end subroutine

   pure subroutine reserve_float(array, count)
      real(c_float), allocatable, intent(out) :: array(:)
      integer(i8), intent(in) :: count
      integer :: status
      allocate (array(count), stat=status)
      if (status /= 0) allocate (array(0))
   end subroutine

   pure subroutine reserve_integer(array, count)
      integer(c_int), allocatable, intent(out) :: array(:)
      integer(i8), intent(in) :: count
      integer :: status
      allocate (array(count), stat=status)
      if (status /= 0) allocate (array(0))
   end subroutine

   pure subroutine set_nan_double(value)
      real(c_double), intent(out) :: value
      value = transfer(int(z'7FF8000000000000', c_int64_t), value)
   end subroutine

   pure subroutine set_nan_float(value)
      real(c_float), intent(out) :: value
      value = transfer(int(z'7FC00000', c_int32_t), value)
   end subroutine
end module
