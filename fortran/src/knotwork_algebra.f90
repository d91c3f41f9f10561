!> Refinement, sums and products of splines. A `result` must not be one of the operands, and an `axis` that is left out
!> is the first.
module knotwork_algebra
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_evaluation, only: require_spline
   use knotwork_handles
   use knotwork_matrices
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: spline_refine, spline_insert_knots, spline_bezier, spline_raise_degree, spline_antiderivative, &
      spline_add, spline_multiply, bspline_combine, bspline_refinement_matrix

   !> What can be worked out once for many products of splines on the same two sets of knots.
   type, public, extends(kw_handle) :: kw_product
   contains
      procedure, private, non_overridable :: assign_product
      generic :: assignment(=) => assign_product
      procedure, non_overridable :: create, apply, matrix => product_matrix
   end type

contains

   !> The same spline on all these knots.
   subroutine spline_refine(spline, knots, result, axis, status)
      type(kw_spline), intent(in) :: spline
      real(dp), intent(in) :: knots(:)
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_spline_refine', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_refine(spline%handle(), index, size(knots, kind=sz), knots, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with these further knots.
   subroutine spline_insert_knots(spline, knots, result, axis, status)
      type(kw_spline), intent(in) :: spline
      real(dp), intent(in) :: knots(:)
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_spline_insert_knots', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_insert_knots(spline%handle(), index, size(knots, kind=sz), knots, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with the Bezier coefficients of each piece.
   subroutine spline_bezier(spline, result, axis, status)
      type(kw_spline), intent(in) :: spline
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_spline_bezier', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_bezier(spline%handle(), index, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with a degree higher by `by`, by default 1.
   subroutine spline_raise_degree(spline, result, by, axis, status)
      type(kw_spline), intent(in) :: spline
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: by, axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_spline_raise_degree', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_raise_degree(spline%handle(), index, chosen(by, 1), made)
      call result%adopt(made, code, status)
   end subroutine

   !> The spline integrated from the start of its domain, by default once.
   subroutine spline_antiderivative(spline, result, times, axis, status)
      type(kw_spline), intent(in) :: spline
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: times, axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_spline_antiderivative', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_antiderivative(spline%handle(), index, chosen(times, 1), made)
      call result%adopt(made, code, status)
   end subroutine

   !> `a_factor*a + b_factor*b`.
   subroutine spline_add(a, a_factor, b, b_factor, result, status)
      real(dp), intent(in) :: a_factor, b_factor
      type(kw_spline), intent(in) :: a, b
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_spline_add(a%handle(), a_factor, b%handle(), b_factor, made)
      call result%adopt(made, code, status)
   end subroutine

   !> `figure` gets the number of terms or, for collocation, the condition number.
   subroutine spline_multiply(a, b, result, algorithm, figure, status)
      type(kw_spline), intent(in) :: a, b
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: algorithm
      real(dp), intent(inout), optional :: figure
      integer(c_int), intent(out), optional :: status
      real(dp) :: found
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_spline_multiply(a%handle(), b%handle(), chosen(algorithm, KW_ALGORITHM_DEFAULT), made, found)
      call hand_back(found, figure, code, present(status))
      call result%adopt(made, code, status)
   end subroutine

   !> A sum of B-splines, which is zero outside their knots.
   subroutine bspline_combine(degree, knots, coefficients, result, status)
      real(dp), intent(in) :: knots(:), coefficients(:)
      integer(c_int), intent(in) :: degree
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_bspline_combine: coefficients', coefficients, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_combine(degree, size(knots, kind=sz), knots, coefficients, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The matrix that takes coefficients on `knots` to those on `finer_knots`.
   subroutine bspline_refinement_matrix(degree, knots, finer_knots, matrix, status)
      real(dp), intent(in) :: knots(:), finer_knots(:)
      integer(c_int), intent(in) :: degree
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_bspline_refinement_matrix(degree, size(knots, kind=sz), knots, size(finer_knots, kind=sz), finer_knots, made)
      call matrix%adopt(made, code, status)
   end subroutine

   subroutine create(self, a, b, status)
      class(kw_product), intent(inout) :: self
      type(kw_spline), intent(in) :: a, b
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_product_new(a%handle(), b%handle(), made)
      call self%keep(made, c_funloc(kw_product_free), code, status)
   end subroutine

   impure elemental subroutine assign_product(self, other)
      class(kw_product), intent(inout) :: self
      type(kw_product), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_product_clone, c_funloc(kw_product_free))
   end subroutine

   !> The product of two splines on the prepared knots.
   subroutine apply(self, a, b, result, status)
      class(kw_product), intent(in) :: self
      type(kw_spline), intent(in) :: a, b
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_product_apply(self%handle(), a%handle(), b%handle(), made)
      call result%adopt(made, code, status)
   end subroutine

   !> Column `(i - 1)*n + j` holds the coefficients of B-spline `i` of the first factor times `j` of the second, which has `n`.
   subroutine product_matrix(self, matrix, axis, status)
      class(kw_product), intent(in) :: self
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_product_matrix(self%handle(), chosen(axis, 1) - 1, made)
      call matrix%adopt(made, code, status)
   end subroutine

   subroutine begin(routine, spline, axis, index, code)
      character(*), intent(in) :: routine
      type(kw_spline), intent(in) :: spline
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out) :: index, code
      call require_spline(routine, spline%handle(), code)
      call c_axis(routine, chosen(axis, 1), spline%dimension(), index, code)
   end subroutine
end module
