! A cubic spline through points of a cubic is that cubic.
program client
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   real(dp), parameter :: x(5) = [0, 1, 2, 3, 4]
   type(kw_fit) :: fit
   type(kw_spline) :: spline

   call fit%points(spline, x**3, x)
   if (.not. abs(spline%value(2.5_dp) - 15.625_dp) < 1e-13_dp) error stop 'a wrong value'
end program
