!> Refinement, sums, products and integrals of splines. A `result` must not be one of the operands.
!> Limits that are left out are infinite, and an `axis` that is left out is the first.
module knotwork_algebra
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_evaluation, only: require_spline
   use knotwork_matrices
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: kw_refine, kw_insert_knots, kw_bezier, kw_raise_degree, kw_antiderivative, kw_add, kw_multiply
   public :: kw_inner_product, kw_integrate_against, kw_integrate_by_parts, kw_integrand, kw_integrated
   public :: kw_combine, kw_integrals, kw_moments, kw_gram, kw_cross_gram, kw_refinement_matrix

   abstract interface
      real(dp) function kw_integrand(x)
         import :: dp
         real(dp), intent(in) :: x
      end function
      !> A function integrated `times` times.
      real(dp) function kw_integrated(times, x)
         import :: dp, c_int
         integer(c_int), intent(in) :: times
         real(dp), intent(in) :: x
      end function
   end interface

   type :: callback
      procedure(kw_integrand), pointer, nopass :: integrand => null()
      procedure(kw_integrated), pointer, nopass :: integrated => null()
   end type

contains

   !> The same spline on all these knots.
   subroutine kw_refine(spline, knots, result, axis, status)
      type(kw_spline), intent(in) :: spline
      real(dp), intent(in) :: knots(:)
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_refine', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_refine(spline%handle(), index, knots, size(knots, kind=sz), made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with these further knots.
   subroutine kw_insert_knots(spline, knots, result, axis, status)
      type(kw_spline), intent(in) :: spline
      real(dp), intent(in) :: knots(:)
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_insert_knots', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_insert_knots(spline%handle(), index, knots, size(knots, kind=sz), made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with the Bezier coefficients of each piece.
   subroutine kw_bezier(spline, result, axis, status)
      type(kw_spline), intent(in) :: spline
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_bezier', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_bezier(spline%handle(), index, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The same spline with a degree higher by `by`.
   subroutine kw_raise_degree(spline, by, result, axis, status)
      type(kw_spline), intent(in) :: spline
      integer(c_int), intent(in) :: by
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_raise_degree', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_raise_degree(spline%handle(), index, by, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The spline integrated `times` times from the start of its domain.
   subroutine kw_antiderivative(spline, times, result, axis, status)
      type(kw_spline), intent(in) :: spline
      integer(c_int), intent(in) :: times
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(c_int) :: index
      call begin('kw_antiderivative', spline, axis, index, code)
      if (code == KW_OK) code = kw_spline_antiderivative(spline%handle(), index, times, made)
      call result%adopt(made, code, status)
   end subroutine

   !> `a_factor*a + b_factor*b`.
   subroutine kw_add(a_factor, a, b_factor, b, result, status)
      real(dp), intent(in) :: a_factor, b_factor
      type(kw_spline), intent(in) :: a, b
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_spline_add(a_factor, a%handle(), b_factor, b%handle(), made)
      call result%adopt(made, code, status)
   end subroutine

   !> `figure` gets the number of terms or, for collocation, the condition number.
   subroutine kw_multiply(a, b, result, method, figure, status)
      type(kw_spline), intent(in) :: a, b
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(in), optional :: method
      real(dp), intent(inout), optional :: figure
      integer(c_int), intent(out), optional :: status
      real(dp) :: found
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_spline_multiply(a%handle(), b%handle(), chosen(method, KW_METHOD_DEFAULT), found, made)
      if (present(figure) .and. code == KW_OK) figure = found
      call result%adopt(made, code, status)
   end subroutine

   !> The integral of `a*b`, for each component.
   subroutine kw_inner_product(a, b, integrals, from, to, method, status)
      type(kw_spline), intent(in) :: a, b
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(in), optional :: method
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_inner_product: integrals', integrals, max(a%components(), b%components()) + 0_sz, code)
      if (code == KW_OK) code = kw_spline_inner_product(a%handle(), b%handle(), &
                                                        limit(from, -1), limit(to, 1), chosen(method, KW_METHOD_DEFAULT), integrals)
      call report(code, status)
   end subroutine

   !> The integral of each component times `f`, with `points` Gauss points on each piece.
   subroutine kw_integrate_against(spline, f, points, integrals, from, to, status)
      type(kw_spline), intent(in) :: spline
      procedure(kw_integrand) :: f
      integer(c_int), intent(in) :: points
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(callback), target :: context
      context%integrand => f
      code = KW_OK
      call check_length('kw_integrate_against: integrals', integrals, spline%components() + 0_sz, code)
      if (code == KW_OK) code = kw_spline_integrate_against(spline%handle(), limit(from, -1), limit(to, 1), points, &
                                                            c_funloc(call_integrand), c_loc(context), integrals)
      call report(code, status)
   end subroutine

   !> The exact integral of each component times a function whose antiderivatives `f` gives.
   subroutine kw_integrate_by_parts(spline, f, integrals, from, to, status)
      type(kw_spline), intent(in) :: spline
      procedure(kw_integrated) :: f
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(callback), target :: context
      context%integrated => f
      code = KW_OK
      call check_length('kw_integrate_by_parts: integrals', integrals, spline%components() + 0_sz, code)
      if (code == KW_OK) code = kw_spline_integrate_by_parts(spline%handle(), limit(from, -1), limit(to, 1), &
                                                             c_funloc(call_integrated), c_loc(context), integrals)
      call report(code, status)
   end subroutine

   !> A sum of B-splines, which is zero outside their knots.
   subroutine kw_combine(knots, degree, coefficients, result, status)
      real(dp), intent(in) :: knots(:), coefficients(:)
      integer(c_int), intent(in) :: degree
      type(kw_spline), intent(inout) :: result
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_combine: coefficients', coefficients, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_combine(knots, size(knots, kind=sz), degree, coefficients, made)
      call result%adopt(made, code, status)
   end subroutine

   !> The integral of each B-spline.
   subroutine kw_integrals(knots, degree, integrals, from, to, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_integrals: integrals', integrals, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_integrals(knots, size(knots, kind=sz), degree, limit(from, -1), limit(to, 1), integrals)
      call report(code, status)
   end subroutine

   !> The integral of each B-spline times `f`, with `points` Gauss points on each piece.
   subroutine kw_moments(knots, degree, f, points, integrals, from, to, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree, points
      procedure(kw_integrand) :: f
      real(dp), intent(inout), contiguous :: integrals(:)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(callback), target :: context
      context%integrand => f
      code = KW_OK
      call check_length('kw_moments: integrals', integrals, size(knots, kind=sz) - degree - 1, code)
      if (code == KW_OK) code = kw_bspline_moments(knots, size(knots, kind=sz), degree, limit(from, -1), limit(to, 1), points, &
                                                   c_funloc(call_integrand), c_loc(context), integrals)
      call report(code, status)
   end subroutine

   !> `band(1+d, i)` gets the integral of B-splines `i` and `i+d`, as LAPACK's `dpbsv` takes it with 'L'.
   subroutine kw_gram(knots, degree, band, from, to, method, status)
      real(dp), intent(in) :: knots(:)
      integer(c_int), intent(in) :: degree
      real(dp), intent(inout), contiguous :: band(:, :)
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(in), optional :: method
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_shape('kw_gram', 'band', shape(band, sz), [degree + 1_sz, size(knots, kind=sz) - degree - 1], &
                       1_sz, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_bspline_gram(knots, size(knots, kind=sz), degree, limit(from, -1), limit(to, 1), &
                                                chosen(method, KW_METHOD_DEFAULT), band)
      call report(code, status)
   end subroutine

   !> The integral of each B-spline (the rows) times each of the others.
   subroutine kw_cross_gram(knots, degree, other_knots, other_degree, matrix, from, to, method, status)
      real(dp), intent(in) :: knots(:), other_knots(:)
      integer(c_int), intent(in) :: degree, other_degree
      type(kw_matrix), intent(inout) :: matrix
      real(dp), intent(in), optional :: from, to
      integer(c_int), intent(in), optional :: method
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_bspline_cross_gram(knots, size(knots, kind=sz), degree, other_knots, size(other_knots, kind=sz), other_degree, &
                                   limit(from, -1), limit(to, 1), chosen(method, KW_METHOD_DEFAULT), made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> The matrix that takes coefficients on `knots` to those on `finer_knots`.
   subroutine kw_refinement_matrix(knots, degree, finer_knots, matrix, status)
      real(dp), intent(in) :: knots(:), finer_knots(:)
      integer(c_int), intent(in) :: degree
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_bspline_refinement_matrix(knots, size(knots, kind=sz), degree, finer_knots, size(finer_knots, kind=sz), made)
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

   pure real(dp) function limit(given, side)
      real(dp), intent(in), optional :: given
      integer, intent(in) :: side
      limit = side*huge(limit)
      if (present(given)) limit = given
   end function

   integer(c_int) function call_integrand(context, count, x, values) bind(C, name='')
      type(c_ptr), value :: context
      integer(sz), value :: count
      real(dp), intent(in) :: x(count)
      real(dp), intent(out) :: values(count)
      type(callback), pointer :: given
      integer(sz) :: i
      call c_f_pointer(context, given)
      do i = 1, count
         values(i) = given%integrand(x(i))
      end do
      call_integrand = 0
   end function

   integer(c_int) function call_integrated(context, times, count, x, values) bind(C, name='')
      type(c_ptr), value :: context
      integer(c_int), value :: times
      integer(sz), value :: count
      real(dp), intent(in) :: x(count)
      real(dp), intent(out) :: values(count)
      type(callback), pointer :: given
      integer(sz) :: i
      call c_f_pointer(context, given)
      do i = 1, count
         values(i) = given%integrated(times, x(i))
      end do
      call_integrated = 0
   end function
end module
