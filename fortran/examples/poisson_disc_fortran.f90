!> The source j**2 J_m(j r) cos(m theta). As j is a zero of J_m, the solution is the source over j**2.
module disc_mode
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   integer :: m
   real(dp) :: j

contains

   !> The zeros lie beyond m, and more than 3 apart.
   real(dp) function bessel_zero(s) result(low)
      integer, intent(in) :: s
      integer :: found, halving
      low = m - 1
      found = 0
      do while (found < s)
         low = low + 1
         if (changes_sign(low, low + 1)) found = found + 1
      end do
      do halving = 1, 53
         if (.not. changes_sign(low, low + 0.5_dp**halving)) low = low + 0.5_dp**halving
      end do
   end function

   logical function changes_sign(a, b)
      real(dp), intent(in) :: a, b
      changes_sign = bessel_jn(m, a) > 0 .neqv. bessel_jn(m, b) > 0
   end function

   subroutine source(at, f)
      type(kw_batch), intent(inout) :: at
      real(dp), intent(out) :: f(:, :)
      f(1, :) = j**2*bessel_jn(m, j*at%parameters(1, :))*cos(m*at%parameters(2, :))
   end subroutine
end module

!> Solves Poisson's equation on the unit disc, with u = 0 on its rim.
program poisson_disc
   use, intrinsic :: iso_fortran_env, only: error_unit
   use disc_mode
   implicit none
   type(kw_space) :: parameters, disc
   type(kw_problem) :: problem
   type(kw_solver) :: solver
   type(kw_field) :: u
   integer :: degree, cells, status
   real(dp) :: point(2)

   if (command_argument_count() /= 6) call usage()
   degree = whole_in(1, 1, 20)
   cells = whole_in(2, 1, 8192)
   m = whole_in(3, 0, 100)
   j = bessel_zero(whole_in(4, 1, 100))
   point = [real_in(5, 0.0_dp, 1.0_dp), real_in(6, -1e9_dp, 1e9_dp)]

   call kw_space_box(parameters, degree, [cells, cells], upper=[1.0_dp, 2*acos(-1.0_dp)], periodic=[.false., .true.])
   call kw_space_polar(disc, parameters)
   call problem%create(KW_EQUATION_ELLIPTIC)
   call problem%set(KW_TERM_SOURCE, source)
   call solver%create(disc)
   call solver%set(KW_SETTING_TOLERANCE, 1e-10_dp)
   call solver%solve(problem, u, status=status)
   if (status /= KW_OK) then
      write (error_unit, '(2a)') 'poisson_disc_fortran: ', trim(kw_last_error())
      stop 1, quiet = .true.
   end if
   print '(es24.16e3, 1x, i0)', u%value(point), solver%iterations()

contains

   subroutine usage()
      write (error_unit, '(a)') 'usage: poisson_disc_fortran DEGREE N M S R THETA', &
         '  DEGREE  1 to 20', &
         '  N       cells along the radius and round the disc, 1 to 8192', &
         '  M, S    the solution is J_M(j r) cos(M theta), where j is zero number S of J_M; M is 0 to 100, S 1 to 100', &
         '  R       0 to 1', &
         '  THETA   any angle', &
         'Prints u(R, THETA) and the number of multigrid cycles.'
      stop 2, quiet = .true.
   end subroutine

   real(dp) function real_in(number, least, greatest) result(value)
      integer, intent(in) :: number
      real(dp), intent(in) :: least, greatest
      character(len=64) :: text
      integer :: failure
      call get_command_argument(number, text)
      if (verify(trim(text), '+-.0123456789eEdD') /= 0) call usage()
      read (text, *, iostat=failure) value
      if (failure /= 0) call usage()
      if (value < least .or. value > greatest) call usage()
   end function

   integer function whole_in(number, least, greatest)
      integer, intent(in) :: number, least, greatest
      real(dp) :: value
      value = real_in(number, real(least, dp), real(greatest, dp))
      whole_in = floor(value)
      if (value > whole_in) call usage()
   end function
end program
