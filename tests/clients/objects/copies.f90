! Every way in which Fortran copies a variable or ends its life. Each copy outlives its original.
program copies
   use, intrinsic :: iso_c_binding
   use knotwork
   use omp_lib, only: omp_get_max_threads
   implicit none
   integer, parameter :: dp = c_double
   real(dp), parameter :: x(4) = [0, 1, 2, 3]
   type :: model
      type(kw_spline) :: fixed
      type(kw_spline), allocatable :: many(:)
      type(kw_interpolator) :: factors
   end type

   call assignments()
   call sourced()
   call components()
   call options_and_factors()
   call threads()
   call handles()
   ! gfortran does not finalise these, so they stay out of the search for leaks, which has one thread.
   if (omp_get_max_threads() > 1) call private_copies()

contains

   include 'expect.inc'

   function line(slope) result(s)
      integer, intent(in) :: slope
      type(kw_spline) :: s
      type(kw_fit) :: fit
      call fit%points(s, slope*x, x)
      call s%set_outside(KW_OUTSIDE_CLAMP)
   end function

   !> Asking beyond the end shows that the mode was copied too.
   elemental logical function has(s, slope)
      type(kw_spline), intent(in) :: s
      integer, intent(in) :: slope
      has = abs(s%value(5.0_dp) - 3*slope) < 1e-11_dp
   end function

   subroutine reset(s)
      type(kw_spline), intent(out) :: s(:)
      call expect(.not. any(s%is_defined()), 'intent(out)')
   end subroutine

   pure logical function local_copy_has(s, slope)
      type(kw_spline), intent(in) :: s
      integer, intent(in) :: slope
      type(kw_spline) :: copy
      copy = s
      local_copy_has = has(copy, slope)
   end function

   subroutine assignments()
      type(kw_spline) :: a, b, three(3)
      type(kw_spline), allocatable :: list(:)
      a = line(1)
      b = a
      a = line(2)
      a = a
      call expect(has(a, 2) .and. has(b, 1) .and. local_copy_has(b, 1), 'assignment')
      call expect(b%statistic(KW_STATISTIC_POINTS) == 4, 'statistics are copied')
      call expect(has(line(7), 7), 'a function result as an argument')
      three = a
      three(2) = b
      call three(3)%set_outside(KW_OUTSIDE_ZERO)
      call expect(all(has(three, [2, 1, 0])) .and. has(a, 2), 'arrays')
      list = three
      list = [list, b]
      call reset(three)
      call expect(all(has(list, [2, 1, 0, 1])), 'a growing array')
      list(1:2) = list(3:4)
      call expect(all(has(list, [0, 1, 0, 1])), 'sections')
      block
         type(kw_spline) :: inner
         inner = line(4)
         b = inner
      end block
      call expect(has(b, 4), 'a block')
   end subroutine

   subroutine sourced()
      type(kw_spline), allocatable :: a, b, many(:)
      class(*), allocatable :: anything
      integer :: i
      a = line(3)
      ! The allocator soon gives a copy of a copy the address of the first.
      do i = 1, 4
         allocate (b, source=a)
         deallocate (a)
         allocate (a, source=b)
         deallocate (b)
         call expect(has(a, 3), 'sourced allocation')
      end do
      allocate (many(2), source=a)
      allocate (anything, source=a)
      call move_alloc(a, b)
      call expect(has(b, 3), 'move_alloc')
      deallocate (b)
      call expect(all(has(many, 3)), 'an array from one source')
      select type (anything)
      type is (kw_spline); call expect(has(anything, 3), 'class(*)')
      end select
   end subroutine

   subroutine components()
      type(model), allocatable :: a, b(:)
      type(model) :: c
      allocate (a)
      allocate (a%many(2))
      a%fixed = line(1)
      a%many(2) = line(2)
      c = a
      allocate (b(2), source=a)
      deallocate (a)
      call expect(has(c%fixed, 1) .and. has(c%many(2), 2) .and. has(b(2)%many(2), 2), 'components')
      c = b(1)
      deallocate (b)
      call expect(has(c%many(2), 2) .and. .not. c%many(1)%is_defined(), 'components over components')
   end subroutine

   subroutine options_and_factors()
      type(kw_fit), allocatable :: fit, copy
      type(model), allocatable :: a
      type(model) :: b
      type(kw_spline) :: s
      allocate (fit, a)
      call fit%set_end_derivatives(1, 0.0_dp)
      allocate (copy, source=fit)
      deallocate (fit)
      call a%factors%create(copy, 2*x)
      call a%factors%create(copy, x)
      call a%factors%set_end_values(5.0_dp, KW_END_UPPER, 1)
      b = a
      call a%factors%set_end_values(1.0_dp, KW_END_UPPER, 1)
      deallocate (a, copy)
      call b%factors%solve(s, x)
      call expect(all(abs(s%derivative([0.0_dp, 3.0_dp]) - [0, 5]) < 1e-11_dp), 'options and factors')
   end subroutine

   ! The threads race to be the first to use a copy.
   subroutine threads()
      type(kw_spline) :: original, shared
      type(kw_fit) :: fit
      type(kw_interpolator) :: first, factors
      logical :: right(16)
      integer :: round, i
      original = line(2)
      call first%create(fit, x)
      do round = 1, 20
         shared = original
         factors = first
         !$omp parallel do
         do i = 1, size(right)
            right(i) = has(shared, 2) .and. has(original, 2)
            if (.not. solves(factors, i)) right(i) = .false.
         end do
         call expect(all(right), 'threads')
      end do
   end subroutine

   subroutine private_copies()
      type(kw_spline) :: s
      integer :: slope
      do slope = 1, 20
         s = line(slope)
         !$omp parallel firstprivate(s)
         call expect(has(s, slope), 'firstprivate')
         !$omp end parallel
      end do
   end subroutine

   logical function solves(factors, slope)
      type(kw_interpolator), intent(in) :: factors
      integer, intent(in) :: slope
      type(kw_spline) :: s
      call factors%solve(s, slope*x)
      solves = abs(s%value(1.5_dp) - 1.5_dp*slope) < 1e-11_dp
   end function

   subroutine handles()
      use knotwork_c, only: kw_spline_clone
      type(kw_spline) :: a, b
      type(c_ptr) :: made
      integer :: code
      a = line(6)
      code = kw_spline_clone(a%handle(), made)
      call b%adopt(made, code)
      call a%free()
      call expect(has(b, 6), 'an adopted handle')
   end subroutine
end program
