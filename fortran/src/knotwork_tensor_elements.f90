!> Tensor-product spaces for the finite elements, and the symbols of their matrices. Axes count from 1.
module knotwork_tensor_elements
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_fields
   use knotwork_matrices
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: space_tensor, space_box, space_polar, space_mapped, space_curl, space_coarsened
   public :: space_prolongation, field_spline, symbol_evaluate, symbol_toeplitz, symbol_elliptic

contains

   subroutine c_flags(routine, periodic, dimension, flags, code)
      character(*), intent(in) :: routine
      logical, intent(in), optional :: periodic(:)
      integer, intent(in) :: dimension
      integer(c_int), allocatable, intent(out) :: flags(:)
      integer(c_int), intent(inout) :: code
      if (.not. present(periodic)) return
      if (size(periodic) /= dimension) call refuse(routine//': periodic needs a flag for each axis', code)
      flags = merge(1, 0, periodic)
   end subroutine

   !> `degrees` has one for each axis, whose breaks are `x1`, `x2` and `x3`.
   subroutine space_tensor(space, degrees, x1, x2, x3, periodic, status)
      type(kw_space), intent(inout) :: space
      integer(c_int), intent(in) :: degrees(:)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:)
      logical, intent(in), optional :: periodic(:)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: breaks(:)
      integer(c_int), allocatable :: flags(:)
      integer(c_int) :: code
      type(c_ptr) :: made
      code = KW_OK
      call join_axes('kw_space_tensor', x1, x2, x3, counts=counts, joined=breaks, code=code)
      if (size(degrees) /= size(counts)) call refuse('kw_space_tensor: degrees needs one for each axis', code)
      call c_flags('kw_space_tensor', periodic, size(counts), flags, code)
      if (code == KW_OK) code = kw_space_tensor(size(counts, kind=sz), degrees, counts, breaks, flags, made)
      call space%adopt(made, code, status)
   end subroutine

   !> Cells of equal width, by default in the unit cube.
   subroutine space_box(space, degree, cells, lower, upper, periodic, status)
      type(kw_space), intent(inout) :: space
      integer(c_int), intent(in) :: degree, cells(:)
      real(dp), intent(in), optional, contiguous :: lower(:), upper(:)
      logical, intent(in), optional :: periodic(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int), allocatable :: flags(:)
      integer(c_int) :: code
      type(c_ptr) :: made
      code = KW_OK
      call check_length('kw_space_box: lower', lower, size(cells, kind=sz), code)
      call check_length('kw_space_box: upper', upper, size(cells, kind=sz), code)
      call c_flags('kw_space_box', periodic, size(cells), flags, code)
      if (code == KW_OK) code = kw_space_box(size(cells, kind=sz), degree, int(max(cells, 0), sz), lower, upper, flags, made)
      call space%adopt(made, code, status)
   end subroutine

   subroutine space_polar(space, parameters, status)
      type(kw_space), intent(inout) :: space
      type(kw_space), intent(in) :: parameters
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_space_polar(parameters%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   !> `map` gives the point, and then its derivatives row by row.
   subroutine space_mapped(space, parameters, map, has_axis, status)
      type(kw_space), intent(inout) :: space
      type(kw_space), intent(in) :: parameters
      procedure(kw_coefficient) :: map
      logical, intent(in), optional :: has_axis
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code, flag
      type(c_funptr) :: function
      type(c_ptr) :: made, context
      flag = 0
      if (present(has_axis)) flag = merge(1, 0, has_axis)
      call c_coefficient(map, function, context)
      code = kw_space_mapped(parameters%handle(), function, context, flag, made)
      call space%adopt(made, code, status)
   end subroutine

   subroutine space_curl(space, scalar, status)
      type(kw_space), intent(inout) :: space
      type(kw_space), intent(in) :: scalar
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_space_curl(scalar%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   subroutine space_coarsened(space, fine, status)
      type(kw_space), intent(inout) :: space
      type(kw_space), intent(in) :: fine
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_space_coarsened(fine%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   subroutine space_prolongation(fine, axis, matrix, status)
      type(kw_matrix), intent(inout) :: matrix
      type(kw_space), intent(in) :: fine
      integer(c_int), intent(in) :: axis
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code, index
      type(c_ptr) :: made
      code = KW_OK
      call c_axis('kw_space_prolongation', axis, fine%dimension(), index, code)
      if (code == KW_OK) code = kw_space_prolongation(fine%handle(), index, made)
      call matrix%adopt(made, code, status)
   end subroutine

   subroutine field_spline(field, spline, status)
      type(kw_spline), intent(inout) :: spline
      type(kw_field), intent(in) :: field
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_field_spline(field%handle(), made)
      call spline%adopt(made, code, status)
   end subroutine

   !> A `KW_SYMBOL` at each frequency, or NaNs if that is refused.
   function symbol_evaluate(kind, degree, theta, status) result(values)
      integer(c_int), intent(in) :: kind, degree
      real(dp), intent(in) :: theta(:)
      integer(c_int), intent(out), optional :: status
      real(dp) :: values(size(theta))
      integer(c_int) :: code
      code = kw_symbol_evaluate(kind, degree, size(theta, kind=sz), theta, values)
      if (code > 0) values = nan
      call report(code, status)
   end function

   subroutine symbol_toeplitz(kind, degree, rows, matrix, status)
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(in) :: kind, degree, rows
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = kw_symbol_toeplitz(kind, degree, int(max(rows, 0), sz), made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> The symbol of the elliptic operator at each column of `theta`, or NaNs if that is refused.
   function symbol_elliptic(degrees, cells, diffusion, reaction, theta, status) result(values)
      integer(c_int), intent(in) :: degrees(:), cells(:)
      real(dp), intent(in) :: diffusion(:, :), reaction, theta(:, :)
      integer(c_int), intent(out), optional :: status
      real(dp) :: values(size(theta, 2))
      integer(c_int) :: code
      code = KW_OK
      if (any([size(cells), shape(diffusion), size(theta, 1)] /= size(degrees))) &
         call refuse('kw_symbol_elliptic: the arrays differ in their number of axes', code)
      if (code == KW_OK) code = kw_symbol_elliptic(size(degrees, kind=sz), degrees, int(max(cells, 0), sz), transpose(diffusion), &
                                                   reaction, size(values, kind=sz), theta, values)
      if (code /= KW_OK) values = nan
      call report(code, status)
   end function
end module
