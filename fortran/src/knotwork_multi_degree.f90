!> The type `kw_multi_degree`.
module knotwork_multi_degree
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_matrices
   use knotwork_objects
   use knotwork_splines
   implicit none
   private

   !> A space of splines whose degree changes from piece to piece. It is a value, as `kw_spline` is. Functions and
   !> intervals count from 1, and allocatable results are empty after an error.
   type, public :: kw_multi_degree
      private
      integer :: functions = 0
      real(dp), allocatable :: breaks(:)
      integer(c_int), allocatable :: degrees(:), continuities(:)
      type(ticket), allocatable :: owner
   contains
      procedure, non_overridable :: create, get_handle, coefficient_count, interval_count, highest_degree
      procedure, non_overridable :: basis, spline, fit, greville_points, integrals
      procedure, non_overridable :: matrix, bernstein_form, piece, multipliers, split
   end type

   !> The most basis functions that can live at a point.
   integer, parameter :: most = 128

contains

   !> There is a degree for each interval, and a continuity for each inner break.
   subroutine create(self, breaks, degrees, continuities, status)
      class(kw_multi_degree), intent(inout) :: self
      real(dp), intent(in) :: breaks(:)
      integer(c_int), intent(in) :: degrees(:), continuities(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_multi_degree%create: degrees', real(degrees, dp), size(breaks) - 1_sz, code)
      call check_length('kw_multi_degree%create: continuities', real(continuities, dp), size(breaks) - 2_sz, code)
      if (code == KW_OK) code = kw_multi_degree_new(size(degrees, kind=sz), breaks, degrees, continuities, space)
      call report(code, status)
      if (allocated(self%owner) .and. (code == KW_OK .or. .not. present(status))) deallocate (self%owner)
      if (code /= KW_OK) return
      allocate (self%owner)
      self%functions = int(kw_multi_degree_coefficient_count(space))
      self%breaks = breaks
      self%degrees = degrees
      self%continuities = continuities
      call kw_compat_multi_degree_keep(self%owner%words, space)
   end subroutine

   !> For C functions that take a `const kw_multi_degree *`. It is good until this variable changes or goes away.
   subroutine get_handle(self, handle, code)
      class(kw_multi_degree), intent(in) :: self
      type(c_ptr), intent(out) :: handle
      integer(c_int), intent(out) :: code
      code = KW_OK
      handle = c_null_ptr
      if (.not. allocated(self%owner)) call refuse('kw_multi_degree: the space is not defined', code)
      if (code == KW_OK) handle = kw_compat_ticket_object(self%owner%words)
      if (code > 0 .or. c_associated(handle)) return
      code = kw_multi_degree_new(size(self%degrees, kind=sz), self%breaks, self%degrees, self%continuities, handle)
      if (code == KW_OK) call kw_compat_multi_degree_keep(self%owner%words, handle)
   end subroutine

   pure integer(sz) function coefficient_count(self)
      class(kw_multi_degree), intent(in) :: self
      coefficient_count = merge(self%functions, 0, allocated(self%owner))
   end function

   pure integer function interval_count(self)
      class(kw_multi_degree), intent(in) :: self
      interval_count = 0
      if (allocated(self%owner)) interval_count = size(self%degrees)
   end function

   pure integer function highest_degree(self)
      class(kw_multi_degree), intent(in) :: self
      highest_degree = 0
      if (allocated(self%owner)) highest_degree = maxval(self%degrees)
   end function

   !> The bounds of `values` are the indices of the basis functions that live at `x`.
   subroutine basis(self, x, values, derivative, status)
      class(kw_multi_degree), intent(in) :: self
      real(dp), intent(in) :: x
      real(dp), allocatable, intent(out) :: values(:)
      integer(c_int), intent(in), optional :: derivative
      integer(c_int), intent(out), optional :: status
      real(dp) :: found(most)
      integer(sz) :: first, count
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (code == KW_OK) code = kw_multi_degree_basis(space, x, chosen(derivative, 0), first, count, found)
      if (code /= KW_OK) count = 0
      if (code /= KW_OK) first = 0
      allocate (values(first + 1:first + count), source=found(:count))
      call report(code, status)
   end subroutine

   !> `coefficients([component,] function)` as an ordinary spline of the highest degree.
   subroutine spline(self, coefficients, result, status)
      class(kw_multi_degree), intent(in) :: self
      real(dp), intent(in), contiguous, target :: coefficients(..)
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space, made
      integer(sz) :: width, n
      integer(c_int) :: code
      call self%get_handle(space, code)
      n = self%functions
      width = count_components(shape(coefficients, sz), [n], KW_LAYOUT_FORTRAN)
      call check_shape('kw_multi_degree%spline', 'coefficients', shape(coefficients, sz), [n], width, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_multi_degree_spline(space, width, flat(c_loc(coefficients), size(coefficients, kind=sz)), made)
      call result%adopt(made, code, status)
   end subroutine

   !> Fits `values([component,] point)` by least squares, which interpolates as many points as functions.
   subroutine fit(self, x, values, coefficients, weights, residual, status)
      class(kw_multi_degree), intent(in) :: self
      real(dp), intent(in) :: x(:)
      real(dp), intent(in), contiguous, target :: values(..)
      real(dp), intent(inout), contiguous, target :: coefficients(..)
      real(dp), intent(in), contiguous, optional :: weights(:)
      real(dp), intent(inout), optional :: residual
      integer(c_int), intent(out), optional :: status
      real(dp), pointer, contiguous :: found(:)
      real(dp) :: total
      integer(sz) :: width, m, n
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      m = size(x, kind=sz)
      n = self%functions
      width = count_components(shape(values, sz), [m], KW_LAYOUT_FORTRAN)
      call check_shape('kw_multi_degree%fit', 'values', shape(values, sz), [m], width, KW_LAYOUT_FORTRAN, code)
      call check_shape('kw_multi_degree%fit', 'coefficients', shape(coefficients, sz), [n], width, KW_LAYOUT_FORTRAN, code)
      call check_length('kw_multi_degree%fit: weights', weights, m, code)
      found => flat(c_loc(coefficients), size(coefficients, kind=sz))
      if (code == KW_OK) code = kw_multi_degree_fit(space, m, x, width, flat(c_loc(values), size(values, kind=sz)), weights, &
                                                    found, total)
      call hand_back(total, residual, code, present(status))
      call finish(found, code, status)
   end subroutine

   !> The coefficients of the function `x`.
   subroutine greville_points(self, values, status)
      class(kw_multi_degree), intent(in) :: self
      real(dp), allocatable, intent(out) :: values(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      allocate (values(self%functions))
      if (code == KW_OK) code = kw_multi_degree_greville_points(space, values, size(values, kind=sz))
      if (code /= KW_OK) values = [real(dp) ::]
      call report(code, status)
   end subroutine

   !> The integrals of the basis, or of that of the derivatives of order `level`.
   subroutine integrals(self, values, level, status)
      class(kw_multi_degree), intent(in) :: self
      real(dp), allocatable, intent(out) :: values(:)
      integer(c_int), intent(in), optional :: level
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      allocate (values(self%functions - max(chosen(level, 0), 0)))
      if (code == KW_OK) code = kw_multi_degree_integrals(space, chosen(level, 0), values, size(values, kind=sz))
      if (code /= KW_OK) values = [real(dp) ::]
      call report(code, status)
   end subroutine

   !> The basis in terms of that of the space with these degrees that is only continuous where they change.
   subroutine matrix(self, result, degrees, status)
      class(kw_multi_degree), intent(in) :: self
      type(kw_matrix), intent(inout) :: result
      integer(c_int), intent(in), contiguous, optional :: degrees(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space, made
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (present(degrees)) call check_length('kw_multi_degree%matrix: degrees', real(degrees, dp), &
                                              kw_multi_degree_interval_count(space), code)
      if (code == KW_OK) code = kw_multi_degree_matrix(space, degrees, made)
      call result%adopt(made, code, status)
   end subroutine

   !> A row for each function, with the Bernstein coefficients of each interval in turn.
   subroutine bernstein_form(self, result, level, status)
      class(kw_multi_degree), intent(in) :: self
      type(kw_matrix), intent(inout) :: result
      integer(c_int), intent(in), optional :: level
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: space, made
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (code == KW_OK) code = kw_multi_degree_bernstein_form(space, chosen(level, 0), made)
      call result%adopt(made, code, status)
   end subroutine

   !> The Bernstein coefficients of one basis function on one interval.
   subroutine piece(self, function, interval, values, status)
      class(kw_multi_degree), intent(in) :: self
      integer, intent(in) :: function, interval
      real(dp), allocatable, intent(out) :: values(:)
      integer(c_int), intent(out), optional :: status
      real(dp) :: found(most)
      integer(sz) :: count
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (code == KW_OK) code = kw_multi_degree_piece(space, function - 1_sz, interval - 1_sz, found, size(found, kind=sz), count)
      if (code /= KW_OK) count = 0
      values = found(:count)
      call report(code, status)
   end subroutine

   !> The bounds of `values` are the indices of the functions of `level` that they multiply.
   subroutine multipliers(self, function, level, x, values, status)
      class(kw_multi_degree), intent(in) :: self
      integer, intent(in) :: function
      integer(c_int), intent(in) :: level
      real(dp), intent(in) :: x
      real(dp), allocatable, intent(out) :: values(:)
      integer(c_int), intent(out), optional :: status
      real(dp) :: found(most)
      integer(sz) :: first, count
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (code == KW_OK) code = kw_multi_degree_multipliers(space, function - 1_sz, level, x, first, count, found)
      if (code /= KW_OK) count = 0
      if (code /= KW_OK) first = 0
      allocate (values(first + 1:first + count), source=found(:count))
      call report(code, status)
   end subroutine

   !> The Taylor coefficients about `x` of `L` and `R`, where the function is `(t-a)*L + (b-t)*R`.
   subroutine split(self, function, x, left, right, status)
      class(kw_multi_degree), intent(in) :: self
      integer, intent(in) :: function
      real(dp), intent(in) :: x
      real(dp), allocatable, intent(out) :: left(:), right(:)
      integer(c_int), intent(out), optional :: status
      real(dp) :: found_left(most), found_right(most)
      integer(sz) :: count
      type(c_ptr) :: space
      integer(c_int) :: code
      call self%get_handle(space, code)
      if (code == KW_OK) code = kw_multi_degree_split(space, function - 1_sz, x, count, found_left, found_right)
      if (code /= KW_OK) count = 0
      left = found_left(:count)
      right = found_right(:count)
      call report(code, status)
   end subroutine
end module
