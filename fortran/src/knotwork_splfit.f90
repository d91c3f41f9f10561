!> Nielsen's cubic fit. The codes are those of `kw_splfit`, `kw_splval` and `kw_splext`.
module knotwork_splfit
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects, only: dp
   use knotwork_support, only: i8, length, require, reserve
   implicit none
   private
   public :: splfit, splval, splext

   integer(c_int), parameter :: bad_input = 10

   !> Values into `f(point)`, or `s`, `s'` and `s''` into `f(3, point)` with their standard deviations.
   interface splval
      module procedure splval_values, splval_deviations
   end interface

contains

   !> `bc(:, 1)` and `bc(:, 2)` are the conditions at the two ends. `wrk` and `pp` are allocated on success.
   subroutine splfit(x, y, breaks, c, sdy, wrk, ier, w, bc, pp, sdc)
      real(dp), intent(in) :: x(:), y(:), breaks(:)
      real(dp), intent(inout) :: c(:), sdy
      real(dp), allocatable, intent(inout) :: wrk(:)
      integer(c_int), intent(out) :: ier
      real(dp), intent(in), optional, contiguous :: w(:)
      real(dp), intent(in), optional :: bc(4, 2)
      real(dp), allocatable, intent(inout), optional :: pp(:, :)
      real(dp), intent(inout), optional, contiguous :: sdc(:)
      real(dp), allocatable :: fit(:), pieces(:)
      integer(c_int) :: nb, np
      ier = 0
      np = 0
      nb = length(size(breaks, kind=i8))
      call require('splfit', 'y', size(y, kind=i8), size(x, kind=i8), bad_input, ier)
      call require('splfit', 'c', size(c, kind=i8), nb + 2_i8, bad_input, ier)
      if (present(w)) call require('splfit', 'w', size(w, kind=i8), size(x, kind=i8), bad_input, ier)
      if (present(sdc)) call require('splfit', 'sdc', size(sdc, kind=i8), nb + 2_i8, bad_input, ier)
      if (present(pp)) then
         call reserve(pieces, 5_i8*nb)
         call require('splfit', 'the memory for pp', size(pieces, kind=i8), 5_i8*nb, bad_input, ier)
      end if
      if (ier /= 0) return
      call reserve(fit, int(kw_splfit_lwrk(nb), i8))
      ier = kw_splfit(length(size(x, kind=i8)), x, y, w, nb, breaks, bc, c, pieces, np, sdy, sdc, fit, size(fit))
      if (ier /= 0) return
      call move_alloc(fit, wrk)
      if (present(pp)) pp = reshape(pieces, [5, np])
   end subroutine

   subroutine splval_values(wrk, x, f, ier)
      real(dp), intent(in) :: wrk(:), x(:)
      real(dp), intent(inout) :: f(:)
      integer(c_int), intent(out) :: ier
      ier = 0
      call require('splval', 'f', size(f, kind=i8), size(x, kind=i8), bad_input, ier)
      if (ier == 0) ier = kw_splval(0, wrk, length(size(wrk, kind=i8)), x, length(size(x, kind=i8)), f)
   end subroutine

   !> With `nielsen` true, the deviations ignore the covariance of the coefficients.
   subroutine splval_deviations(wrk, x, f, sd, ier, nielsen)
      real(dp), intent(in) :: wrk(:), x(:)
      real(dp), intent(inout) :: f(:, :), sd(:, :)
      integer(c_int), intent(out) :: ier
      logical, intent(in), optional :: nielsen
      integer(c_int) :: iopt
      ier = 0
      iopt = 1
      if (present(nielsen)) iopt = merge(2, 1, nielsen)
      call require('splval', 'a column of f or sd', int(min(size(f, 1), size(sd, 1)), i8), 3_i8, bad_input, ier)
      call require('splval', 'a row of f or sd', min(size(f, 2, i8), size(sd, 2, i8)), size(x, kind=i8), bad_input, ier)
      if (ier == 0) ier = kw_splval(iopt, wrk, length(size(wrk, kind=i8)), x, length(size(x, kind=i8)), f(:3, :), sd(:3, :))
   end subroutine

   !> The extrema and level points of the fit or, given a `level`, its crossings. There are none after an error.
   subroutine splext(wrk, x, kinds, ier, level)
      real(dp), intent(in) :: wrk(:)
      real(dp), allocatable, intent(out) :: x(:)
      integer(c_int), allocatable, intent(out) :: kinds(:)
      integer(c_int), intent(out) :: ier
      real(dp), intent(in), optional :: level
      real(dp) :: height
      integer(c_int) :: m
      height = 0
      if (present(level)) height = level
      call reserve(x, size(wrk, kind=i8)/4 + 2)
      call reserve(kinds, size(x, kind=i8))
      ier = kw_splext(merge(1, 0, present(level)), wrk, length(size(wrk, kind=i8)), height, x, kinds, size(kinds), m)
      if (ier /= 0) m = 0
      x = x(:m)
      kinds = kinds(:m)
   end subroutine
end module
