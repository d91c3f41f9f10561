!> The type `kw_deconvolver`, convolution, and the classic calls `decosp` and `convev`.
module knotwork_deconvolution
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_objects
   use knotwork_splines
   use knotwork_support, only: i8, length, require
   implicit none
   private
   public :: spline_evaluate_convolution, decosp, convev

   !> A response and the points at which it measures. It is a value: a copy is independent, and it frees itself.
   type, public :: kw_deconvolver
      private
      !> All that a copy needs to make an object of its own.
      type(kw_spline) :: response
      integer(c_int) :: degree = 3, max_knots = huge(1_c_int)
      real(dp) :: domain(2) = 0
      real(dp), allocatable :: x(:), y(:), weights(:), interior(:)
      !> Unused: the layout is fixed, and this is room for the options of later releases.
      real(dp), allocatable :: options(:)
      type(ticket), allocatable :: owner
   contains
      procedure, non_overridable :: create, set_data, set_knots, set_max_knots, solve, matrix
   end type

   interface
      subroutine kw_compat_deconvolver_keep(ticket, deconvolver) bind(C)
         import
         integer(c_intptr_t), intent(inout) :: ticket(2)
         type(c_ptr), value :: deconvolver
      end subroutine
   end interface

contains

   !> For signals on `lower..upper`, by default cubic.
   subroutine create(self, response, lower, upper, x, degree, status)
      class(kw_deconvolver), intent(inout) :: self
      type(kw_spline), intent(in) :: response
      real(dp), intent(in) :: lower, upper, x(:)
      integer(c_int), intent(in), optional :: degree
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_deconvolver_new(response%handle(), chosen(degree, 3), lower, upper, size(x, kind=sz), x, made)
      if (allocated(self%owner) .and. (code == KW_OK .or. .not. present(status))) deallocate (self%owner)
      if (code == KW_OK) then
         allocate (self%owner)
         call kw_compat_deconvolver_keep(self%owner%words, made)
         self%response = response
         self%degree = chosen(degree, 3)
         self%max_knots = huge(1_c_int)
         self%domain = [lower, upper]
         self%x = x
         self%interior = [real(dp) ::]
         if (allocated(self%y)) deallocate (self%y)
      end if
      call report(code, status)
   end subroutine

   !> The variable's object, which a copy has yet to make.
   subroutine find(self, own, code)
      type(kw_deconvolver), intent(inout) :: self
      type(c_ptr), intent(out) :: own
      integer(c_int), intent(out) :: code
      code = KW_OK
      own = c_null_ptr
      if (.not. allocated(self%owner)) call refuse('kw_deconvolver: it has not been created', code)
      if (code == KW_OK) own = kw_compat_ticket_object(self%owner%words)
      if (code /= KW_OK .or. c_associated(own)) return
      code = kw_deconvolver_new(self%response%handle(), self%degree, self%domain(1), self%domain(2), &
                                size(self%x, kind=sz), self%x, own)
      if (code == KW_OK) code = kw_deconvolver_set_knots(own, size(self%interior, kind=sz), self%interior)
      if (code == KW_OK) code = kw_deconvolver_set_max_knots(own, int(self%max_knots, sz))
      if (code == KW_OK .and. allocated(self%y)) code = kw_deconvolver_set_data(own, self%y, self%weights)
      if (code == KW_OK) call kw_compat_deconvolver_keep(self%owner%words, own)
      if (code /= KW_OK) call kw_deconvolver_free(own)
   end subroutine

   !> If this is refused and has no `status`, the variable becomes undefined, so that `solve` is refused too.
   subroutine settle(self, code, status)
      type(kw_deconvolver), intent(inout) :: self
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      if (code > 0 .and. allocated(self%owner) .and. .not. present(status)) deallocate (self%owner)
      call report(code, status)
   end subroutine

   subroutine set_data(self, y, weights, status)
      class(kw_deconvolver), intent(inout) :: self
      real(dp), intent(in) :: y(:)
      real(dp), intent(in), contiguous, optional :: weights(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: own
      call find(self, own, code)
      if (code == KW_OK) call check_length('kw_deconvolver%set_data: y', y, size(self%x, kind=sz), code)
      call check_length('kw_deconvolver%set_data: weights', weights, size(y, kind=sz), code)
      if (code == KW_OK) code = kw_deconvolver_set_data(own, y, weights)
      if (code == KW_OK) then
         self%y = y
         if (allocated(self%weights)) deallocate (self%weights)
         if (present(weights)) self%weights = weights
      end if
      call settle(self, code, status)
   end subroutine

   subroutine set_knots(self, knots, status)
      class(kw_deconvolver), intent(inout) :: self
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: own
      call find(self, own, code)
      if (code == KW_OK) code = kw_deconvolver_set_knots(own, size(knots, kind=sz), knots)
      if (code == KW_OK) self%interior = knots
      call settle(self, code, status)
   end subroutine

   subroutine set_max_knots(self, count, status)
      class(kw_deconvolver), intent(inout) :: self
      integer(c_int), intent(in) :: count
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: own
      call find(self, own, code)
      if (code == KW_OK) code = kw_deconvolver_set_max_knots(own, int(max(count, 0), sz))
      if (code == KW_OK) self%max_knots = count
      call settle(self, code, status)
   end subroutine

   !> `knot_rule` is a `KW_KNOTS` constant, by default `KW_KNOTS_FRESH`.
   subroutine solve(self, signal, target, knot_rule, status)
      class(kw_deconvolver), intent(inout) :: self
      type(kw_spline), intent(inout) :: signal
      real(dp), intent(in) :: target
      integer(c_int), intent(in), optional :: knot_rule
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: own, made
      call find(self, own, code)
      if (code == KW_OK) code = kw_deconvolver_solve(own, chosen(knot_rule, KW_KNOTS_FRESH), target, made)
      call signal%adopt(made, code, status)
      if (code > 0 .or. .not. signal%is_defined()) return
      associate (all => signal%knots(1))
         self%interior = all(self%degree + 2:size(all) - self%degree - 1)
      end associate
   end subroutine

   !> `entries(j, i)` is the convolution of the response with B-spline `j` of the current knots, at point `i`.
   subroutine matrix(self, entries, status)
      class(kw_deconvolver), intent(inout) :: self
      real(dp), allocatable, intent(inout) :: entries(:, :)
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: new(:, :)
      integer(c_int) :: code
      integer(sz) :: count
      integer :: failure
      type(c_ptr) :: own
      call find(self, own, code)
      if (code == KW_OK) then
         allocate (new(size(self%interior) + self%degree + 1, size(self%x)), stat=failure)
         if (failure /= 0) call refuse('kw_deconvolver%matrix: out of memory', code, KW_ERROR_MEMORY)
         if (code == KW_OK) code = kw_deconvolver_matrix(own, new, size(new, 1, sz), count)
         if (code == KW_OK) call move_alloc(new, entries)
      end if
      if (code > 0 .and. .not. present(status)) entries = reshape([real(dp) ::], [0, 0])
      call report(code, status)
   end subroutine

   !> The components of each point lie together in `values`.
   subroutine spline_evaluate_convolution(response, signal, x, values, status)
      type(kw_spline), intent(in) :: response, signal
      real(dp), intent(in) :: x(:)
      real(dp), intent(inout) :: values(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_spline_evaluate_convolution: values', values, size(x, kind=sz)*max(signal%component_count(), 1), code)
      if (code == KW_OK) code = kw_spline_evaluate_convolution(response%handle(), signal%handle(), size(x, kind=sz), x, values)
      call finish(values, code, status)
   end subroutine

   !> `kw_decosp`, with `m`, `nr`, `nest` and `lwrk` taken from the sizes of `x`, `tau`, `t` and `wrk`.
   subroutine decosp(iopt, iflag, x, y, w, tau, dr, kr, c0, d0, l, s, n, t, c, fp, wrk, ier)
      integer(c_int), intent(in) :: iopt, iflag, kr, l
      real(dp), intent(in) :: x(:), y(:), w(:), tau(:), dr(:), c0, d0, s
      integer(c_int), intent(inout) :: n
      real(dp), intent(inout) :: t(:), c(:), fp, wrk(:)
      integer(c_int), intent(out) :: ier
      ier = 0
      call require('decosp', 'y', size(y, kind=i8), size(x, kind=i8), 10, ier)
      call require('decosp', 'w', size(w, kind=i8), size(x, kind=i8), 10, ier)
      call require('decosp', 'dr', size(dr, kind=i8), size(tau, kind=i8) - kr - 1, 10, ier)
      call require('decosp', 'c', size(c, kind=i8), size(t, kind=i8) - l - 1, 10, ier)
      if (ier == 0) ier = kw_decosp(iopt, iflag, length(size(x, kind=i8)), x, y, w, tau, length(size(tau, kind=i8)), dr, kr, &
                                    c0, d0, l, s, length(size(t, kind=i8)), n, t, c, fp, wrk, length(size(wrk, kind=i8)))
   end subroutine

   !> `kw_convev`. Pass `t(:n)`.
   subroutine convev(tau, dr, kr, t, c, l, x, y, ier)
      real(dp), intent(in) :: tau(:), dr(:), t(:), c(:), x(:)
      integer(c_int), intent(in) :: kr, l
      real(dp), intent(inout) :: y(:)
      integer(c_int), intent(out) :: ier
      ier = 0
      call require('convev', 'dr', size(dr, kind=i8), size(tau, kind=i8) - kr - 1, 10, ier)
      call require('convev', 'c', size(c, kind=i8), size(t, kind=i8) - l - 1, 10, ier)
      call require('convev', 'y', size(y, kind=i8), size(x, kind=i8), 10, ier)
      if (ier == 0) ier = kw_convev(tau, length(size(tau, kind=i8)), dr, kr, t, length(size(t, kind=i8)), c, l, x, y, &
                                    length(size(x, kind=i8)))
   end subroutine
end module
