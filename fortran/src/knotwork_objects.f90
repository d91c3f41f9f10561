!> What the modules of the derived types share. Programs use the module `knotwork` instead.
module knotwork_objects
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   implicit none
   private
   public :: dp, sz, nan, ticket, refuse, report, chosen, c_axis, join_axes, count_components, check_shape, flat
   public :: check_length, or_zero, finish, hand_back

   integer, parameter :: dp = c_double, sz = c_size_t
   real(dp), parameter :: nan = transfer(int(z'7FF8000000000000', c_int64_t), 1.0_dp)

   !> Owns an object of the library, but only at the address for which it was issued: a copy owns nothing.
   !> It must be an allocatable component, which stays in place and which every compiler finalises.
   type :: ticket
      integer(c_intptr_t) :: words(2) = 0
   contains
      final :: release
   end type

contains

   pure subroutine release(self)
      type(ticket), intent(inout) :: self
      call kw_compat_ticket_release(self%words)
   end subroutine

   !> Sets `code` and the thread's last error, unless `code` holds an error already.
   pure subroutine refuse(message, code, kind)
      character(*), intent(in) :: message
      integer(c_int), intent(inout) :: code
      integer(c_int), intent(in), optional :: kind
      if (code > 0) return
      call kw_compat_set_error(message, len(message, sz))
      code = chosen(kind, KW_ERROR_ARGUMENT)
   end subroutine

   pure subroutine report(code, status)
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      if (present(status)) status = code
   end subroutine

   !> A caller who takes no status learns of an error from NaN results.
   pure subroutine finish(results, code, status)
      real(dp), intent(inout) :: results(..)
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call report(code, status)
      if (code <= 0 .or. present(status)) return
      select rank (results)
      rank (0); results = nan
      rank (1); results = nan
      rank (2); results = nan
      rank (3); results = nan
      rank (4); results = nan
      rank (5); results = nan
      rank (6); results = nan
      rank (7); results = nan
      end select
   end subroutine

   !> Gives an optional result what a C function `found`, or NaN after an error that no `status` hears.
   pure subroutine hand_back(found, result, code, is_heard)
      real(dp), intent(in) :: found
      real(dp), intent(inout), optional :: result
      integer(c_int), intent(in) :: code
      logical, intent(in) :: is_heard
      if (.not. present(result)) return
      if (code <= 0) result = found
      if (code > 0 .and. .not. is_heard) result = nan
   end subroutine

   pure integer(c_int) function chosen(given, default)
      integer(c_int), intent(in), optional :: given
      integer(c_int), intent(in) :: default
      chosen = default
      if (present(given)) chosen = given
   end function

   pure real(dp) function or_zero(given)
      real(dp), intent(in), optional :: given
      or_zero = 0
      if (present(given)) or_zero = given
   end function

   !> An axis counted from 0, or every axis if none is given.
   pure subroutine c_axis(routine, axis, dimension, index, code)
      character(*), intent(in) :: routine
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(in) :: dimension
      integer(c_int), intent(out) :: index
      integer(c_int), intent(inout) :: code
      character(len=60) :: text
      index = chosen(axis, KW_ALL_AXES)
      if (index == KW_ALL_AXES) return
      if (index >= 1 .and. index <= dimension) then
         index = index - 1
      else
         write (text, '(a, i0, a, i0)') ': axis = ', index, ' is not in 1..', dimension
         call refuse(routine//trim(text), code)
      end if
   end subroutine

   !> Puts the arrays of up to six axes one after another, as C takes them.
   pure subroutine join_axes(routine, x1, x2, x3, x4, x5, x6, counts, joined, code)
      character(*), intent(in) :: routine
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      integer(sz), allocatable, intent(out) :: counts(:)
      real(dp), allocatable, intent(out) :: joined(:)
      integer(c_int), intent(inout) :: code
      integer(sz) :: lengths(6)
      integer :: failure
      lengths = [length(x1), length(x2), length(x3), length(x4), length(x5), length(x6)]
      counts = pack(lengths, lengths >= 0)
      if (any(lengths(:size(counts)) < 0)) call refuse(routine//': an axis is left out before the last', code)
      allocate (joined(sum(counts)), stat=failure)
      if (failure /= 0) call refuse(routine//': out of memory', code, KW_ERROR_MEMORY)
      if (code > 0) return
      joined(:lengths(1)) = x1
      if (present(x2)) joined(lengths(1) + 1:sum(lengths(:2))) = x2
      if (present(x3)) joined(sum(lengths(:2)) + 1:sum(lengths(:3))) = x3
      if (present(x4)) joined(sum(lengths(:3)) + 1:sum(lengths(:4))) = x4
      if (present(x5)) joined(sum(lengths(:4)) + 1:sum(lengths(:5))) = x5
      if (present(x6)) joined(sum(lengths(:5)) + 1:) = x6
   contains
      pure integer(sz) function length(x)
         real(dp), intent(in), optional :: x(:)
         length = -1
         if (present(x)) length = size(x, kind=sz)
      end function
   end subroutine

   !> Whether the components come first in the Fortran shape of an array in `layout`.
   pure logical function components_lead(layout)
      integer(c_int), intent(in) :: layout
      components_lead = layout < KW_LAYOUT_SEPARATE
   end function

   !> The number of components that an array of these `extents` seems to have on a grid.
   pure integer(sz) function count_components(extents, counts, layout)
      integer(sz), intent(in) :: extents(:), counts(:)
      integer(c_int), intent(in) :: layout
      count_components = 1
      if (size(extents) > size(counts)) count_components = extents(merge(1, size(extents), components_lead(layout)))
   end function

   !> Refuses an array unless it has the shape of a grid with its components, or has rank 1 and that size.
   pure subroutine check_shape(routine, array, extents, counts, components, layout, code)
      character(*), intent(in) :: routine, array
      integer(sz), intent(in) :: extents(:), counts(:), components
      integer(c_int), intent(in) :: layout
      integer(c_int), intent(inout) :: code
      integer(sz) :: needed(size(counts) + 1)
      integer :: rank, first
      character(len=500) :: actual_text, needed_text
      if (code > 0) return
      rank = size(counts) + merge(1, 0, components /= 1 .or. size(extents) > size(counts))
      first = merge(2, 1, components_lead(layout) .and. rank > size(counts))
      needed = components
      needed(first:first + size(counts) - 1) = counts
      if (mod(layout, KW_LAYOUT_SEPARATE) == KW_LAYOUT_C) needed(first:first + size(counts) - 1) = counts(size(counts):1:-1)
      if (size(extents) == rank) then
         if (all(extents == needed(:rank))) return
      else if (size(extents) <= 1) then
         ! In reals, so that a huge grid cannot wrap round to the right size.
         if (abs(product(real(extents, dp)) - product(real(needed(:rank), dp))) < 0.5_dp) return
      end if
      write (actual_text, '(*(i0, :, ", "))') extents
      write (needed_text, '(*(i0, :, ", "))') needed(:rank)
      call refuse(routine//': '//array//' has the shape ('//trim(actual_text)//'), but needs ('//trim(needed_text)//')', code)
   end subroutine

   !> Refuses an array that is present and has another length. `name` is the routine's and the array's.
   pure subroutine check_length(name, array, needed, code)
      character(*), intent(in) :: name
      real(dp), intent(in), optional :: array(:)
      integer(sz), intent(in) :: needed
      integer(c_int), intent(inout) :: code
      character(len=80) :: text
      if (.not. present(array)) return
      if (size(array, kind=sz) == needed) return
      write (text, '(a, i0, a, i0)') ' has ', size(array, kind=sz), ' elements, but needs ', needed
      call refuse(name//trim(text), code)
   end subroutine

   !> A contiguous array of any rank, seen with rank 1.
   function flat(address, count)
      type(c_ptr), intent(in) :: address
      integer(sz), intent(in) :: count
      real(dp), pointer, contiguous :: flat(:)
      call c_f_pointer(address, flat, [count])
   end function
end module
