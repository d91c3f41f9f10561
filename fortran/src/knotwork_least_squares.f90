!> The type `kw_lsq`: least squares on given knots, with constraints and standard deviations.
module knotwork_least_squares
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_handles
   use knotwork_objects
   use knotwork_splines
   use knotwork_teams
   implicit none
   private

   !> A fit that takes data in batches and keeps none of them. Arrays over a grid or over the coefficients have the first
   !> axis fastest.
   type, public, extends(kw_handle) :: kw_lsq
      private
      integer :: axes = 1
      !> The degree and the number of coefficients of each axis.
      integer(sz) :: degrees(6) = 0, counts(6) = 1
   contains
      procedure, private, non_overridable :: assign_lsq
      generic :: assignment(=) => assign_lsq
      procedure, non_overridable :: create, set_rank_rule, set_rank_threshold, add, add_grid, add_rows
      procedure, non_overridable :: constrain, constrain_line, constrain_integral, constrain_coefficients
      procedure, non_overridable :: export, import, merge => merge_state, reduce
      procedure, non_overridable :: solve, interpolate, statistic, residuals, singular_values, triangle
      procedure, non_overridable :: deviations, coefficient_deviations, covariance, integrate
   end type

contains

   !> Starts a call, and gives the number of coefficients of each axis.
   subroutine begin(self, code, counts)
      class(kw_lsq), intent(in) :: self
      integer(c_int), intent(out) :: code
      integer(sz), allocatable, intent(out), optional :: counts(:)
      code = KW_OK
      if (.not. self%is_defined()) call refuse('kw_lsq: the fit was not created, or a change to it was refused', code)
      if (present(counts)) counts = self%counts(:self%axes)
   end subroutine

   subroutine get_state(handle, state, code)
      type(c_ptr), intent(in) :: handle
      real(dp), allocatable, intent(out) :: state(:)
      integer(c_int), intent(out) :: code
      code = KW_OK
      call reserve(state, kw_lsq_state_length(handle), code)
      if (code == KW_OK) code = kw_lsq_export(handle, state, size(state, kind=sz))
   end subroutine

   impure elemental subroutine assign_lsq(self, other)
      class(kw_lsq), intent(inout) :: self
      type(kw_lsq), intent(in) :: other
      real(dp), allocatable :: state(:)
      integer(c_int) :: code
      code = KW_ERROR_ARGUMENT
      if (c_associated(other%right_side())) call get_state(other%right_side(), state, code)
      if (code == KW_OK) call self%import(state)
      call self%settle(code)
   end subroutine

   subroutine reserve(array, count, code)
      real(dp), allocatable, intent(out) :: array(:)
      integer(sz), intent(in) :: count
      integer(c_int), intent(inout) :: code
      integer :: failure
      allocate (array(count), stat=failure)
      if (failure /= 0) call refuse('kw_lsq: out of memory', code, KW_ERROR_MEMORY)
   end subroutine

   subroutine expect_size(array, actual, needed, code)
      character(*), intent(in) :: array
      integer(sz), intent(in) :: actual, needed
      integer(c_int), intent(inout) :: code
      call check_shape('kw_lsq', array, [actual], [needed], 1_sz, KW_LAYOUT_FORTRAN, code)
   end subroutine

   !> Refuses an array unless it is `points(axis, point)`, or has rank 1 and that size.
   subroutine expect_points(points, axes, count, code)
      real(dp), intent(in) :: points(..)
      integer, intent(in) :: axes
      integer(sz), intent(in) :: count
      integer(c_int), intent(inout) :: code
      call check_shape('kw_lsq', 'points', shape(points, sz), [count], int(axes, sz), KW_LAYOUT_FORTRAN, code)
   end subroutine

   !> The Fortran index of each element of an array of this shape, in C's order.
   pure function c_order(counts) result(indices)
      integer(sz), intent(in) :: counts(:)
      integer(sz), allocatable :: indices(:)
      integer(sz) :: i, j
      integer :: axis
      indices = [1_sz]
      do axis = 1, size(counts)
         indices = [((indices(i) + j*size(indices, kind=sz), j=0, counts(axis) - 1), i=1, size(indices, kind=sz))]
      end do
   end function

   !> The elements of an array, in C's order.
   function for_c(array, counts)
      real(dp), intent(in), contiguous, target :: array(..)
      integer(sz), intent(in) :: counts(:)
      real(dp), allocatable :: for_c(:)
      real(dp), pointer, contiguous :: elements(:)
      elements => flat(c_loc(array), size(array, kind=sz))
      for_c = elements(c_order(counts))
   end function

   !> Collective. Makes the fit, on every rank, that of all their points and constraints.
   subroutine reduce(self, team, status)
      class(kw_lsq), intent(inout) :: self
      type(kw_team), intent(in) :: team
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      ! A fit that is undefined takes part as a null one, so that every rank hears of it.
      code = kw_lsq_reduce(self%handle(), team%handle(), made)
      call self%keep(made, c_funloc(kw_lsq_free), code, status)
   end subroutine

   !> Starts a fit on all the knots of each axis.
   subroutine create(self, degrees, t1, t2, t3, t4, t5, t6, status)
      class(kw_lsq), intent(inout) :: self
      integer(c_int), intent(in) :: degrees(:)
      real(dp), intent(in) :: t1(:)
      real(dp), intent(in), optional :: t2(:), t3(:), t4(:), t5(:), t6(:)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: lengths(:)
      real(dp), allocatable :: joined(:)
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      call join_axes('kw_lsq%create', t1, t2, t3, t4, t5, t6, lengths, joined, code)
      call expect_size('degrees', size(degrees, kind=sz), size(lengths, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_new(size(lengths, kind=sz), degrees, lengths, joined, made)
      call self%keep(made, c_funloc(kw_lsq_free), code, status)
      if (code > 0) return
      self%axes = size(degrees)
      self%degrees(:self%axes) = degrees
      self%counts(:self%axes) = lengths - degrees - 1
   end subroutine

   subroutine set_rank_rule(self, rule, status)
      class(kw_lsq), intent(inout) :: self
      integer(c_int), intent(in) :: rule
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_set_rank_rule(self%handle(), rule)
      call self%settle(code, status)
   end subroutine

   subroutine set_rank_threshold(self, threshold, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in) :: threshold
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_set_rank_threshold(self%handle(), threshold)
      call self%settle(code, status)
   end subroutine

   !> Adds `values(point)` at `points([axis,] point)`.
   subroutine add(self, points, values, weights, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(in) :: values(:)
      real(dp), intent(in), optional, contiguous :: weights(:)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_points(points, size(counts), size(values, kind=sz), code)
      if (present(weights)) call expect_size('weights', size(weights, kind=sz), size(values, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_add(self%handle(), size(values, kind=sz), flat(c_loc(points), size(points, kind=sz)), &
                                           values, weights)
      call self%settle(code, status)
   end subroutine

   !> Adds `values(i, j, ...)` on a grid.
   subroutine add_grid(self, values, x1, x2, x3, x4, x5, x6, weights, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in), contiguous, target :: values(..)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      real(dp), intent(in), optional, contiguous, target :: weights(..)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: lengths(:)
      real(dp), allocatable :: joined(:), reordered(:)
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call join_axes('kw_lsq%add_grid', x1, x2, x3, x4, x5, x6, lengths, joined, code)
      if (size(lengths) /= size(counts)) call refuse('kw_lsq%add_grid: each axis needs its lines', code)
      call check_shape('kw_lsq', 'values', shape(values, sz), lengths, 1_sz, KW_LAYOUT_FORTRAN, code)
      if (present(weights)) then
         call check_shape('kw_lsq', 'weights', shape(weights, sz), lengths, 1_sz, KW_LAYOUT_FORTRAN, code)
         if (code == KW_OK) allocate (reordered, source=for_c(weights, lengths))
      end if
      if (code == KW_OK) code = kw_lsq_add_grid(self%handle(), lengths, joined, for_c(values, lengths), reordered)
      call self%settle(code, status)
   end subroutine

   !> Adds `rows(:, i)`, the factors of a curve's coefficients from `firsts(i)` on, which count from 1.
   subroutine add_rows(self, firsts, rows, values, status)
      class(kw_lsq), intent(inout) :: self
      integer, intent(in) :: firsts(:)
      real(dp), intent(in) :: rows(:, :), values(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      call begin(self, code)
      call expect_size('firsts', size(firsts, kind=sz), size(values, kind=sz), code)
      call check_shape('kw_lsq', 'rows', shape(rows, sz), shape(values, sz), self%degrees(1) + 1, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_lsq_add_rows(self%handle(), size(values, kind=sz), firsts - 1_sz, rows, values)
      call self%settle(code, status)
   end subroutine

   !> Demands that the terms add up to `value`. A term is a factor times a derivative at `points([axis,] term)`;
   !> `derivatives` has the orders in the same sequence.
   subroutine constrain(self, points, value, derivatives, factors, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(in) :: value
      integer(c_int), intent(in), optional, contiguous :: derivatives(:)
      real(dp), intent(in), optional, contiguous :: factors(:)
      integer(c_int), intent(out), optional :: status
      integer(sz) :: terms
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      terms = size(points, kind=sz)/size(counts)
      call expect_points(points, size(counts), terms, code)
      if (present(derivatives)) call expect_size('derivatives', size(derivatives, kind=sz), size(points, kind=sz), code)
      if (present(factors)) call expect_size('factors', size(factors, kind=sz), terms, code)
      if (code == KW_OK) code = kw_lsq_constrain(self%handle(), terms, flat(c_loc(points), size(points, kind=sz)), &
                                                 derivatives, factors, value)
      call self%settle(code, status)
   end subroutine

   !> As `kw_lsq_constrain_line`, with the axis counted from 1.
   subroutine constrain_line(self, axis, at, factors, coefficients, status)
      class(kw_lsq), intent(inout) :: self
      integer(c_int), intent(in) :: axis
      real(dp), intent(in) :: at, factors(:)
      real(dp), intent(in), contiguous, target :: coefficients(..)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      if (axis < 1 .or. axis > size(counts)) call refuse('kw_lsq%constrain_line: there is no such axis', code)
      if (code == KW_OK) counts = [counts(:axis - 1), counts(axis + 1:)]
      call check_shape('kw_lsq', 'coefficients', shape(coefficients, sz), counts, 1_sz, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_lsq_constrain_line(self%handle(), axis - 1, at, size(factors, kind=sz), factors, &
                                                      product(counts), for_c(coefficients, counts))
      call self%settle(code, status)
   end subroutine

   subroutine constrain_integral(self, lower, upper, value, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in) :: lower(:), upper(:), value
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_size('lower', size(lower, kind=sz), size(counts, kind=sz), code)
      call expect_size('upper', size(upper, kind=sz), size(counts, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_constrain_integral(self%handle(), lower, upper, value)
      call self%settle(code, status)
   end subroutine

   subroutine constrain_coefficients(self, factors, value, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in), contiguous, target :: factors(..)
      real(dp), intent(in) :: value
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call check_shape('kw_lsq', 'factors', shape(factors, sz), counts, 1_sz, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_lsq_constrain_coefficients(self%handle(), product(counts), for_c(factors, counts), value)
      call self%settle(code, status)
   end subroutine

   !> The state, which is empty after an error.
   function export(self, status) result(state)
      class(kw_lsq), intent(in) :: self
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: state(:)
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) call get_state(self%handle(), state, code)
      if (code > 0) state = [real(dp) ::]
      call report(code, status)
   end function

   subroutine import(self, state, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in) :: state(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      integer(sz) :: at, knot_count
      integer :: axis
      code = kw_lsq_import(size(state, kind=sz), state, made)
      call self%keep(made, c_funloc(kw_lsq_free), code, status)
      if (code > 0) return
      ! After the format come the number of axes, and each one's degree, number of knots and knots.
      self%axes = nint(state(2))
      at = 3
      do axis = 1, self%axes
         self%degrees(axis) = nint(state(at), sz)
         knot_count = nint(state(at + 1), sz)
         self%counts(axis) = knot_count - self%degrees(axis) - 1
         at = at + 2 + knot_count
      end do
   end subroutine

   subroutine merge_state(self, state, status)
      class(kw_lsq), intent(inout) :: self
      real(dp), intent(in) :: state(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_merge(self%handle(), size(state, kind=sz), state)
      call self%settle(code, status)
   end subroutine

   subroutine solve(self, spline, status)
      class(kw_lsq), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_solve(self%handle(), made)
      call spline%adopt(made, code, status)
   end subroutine

   subroutine interpolate(self, spline, status)
      class(kw_lsq), intent(in) :: self
      type(kw_spline), intent(inout) :: spline
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_interpolate(self%handle(), made)
      call spline%adopt(made, code, status)
   end subroutine

   !> A `KW_STATISTIC` statistic, or NaN.
   real(dp) function statistic(self, which, status)
      class(kw_lsq), intent(in) :: self
      integer(c_int), intent(in) :: which
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      statistic = nan
      call begin(self, code)
      if (code == KW_OK) code = kw_lsq_statistic(self%handle(), which, statistic)
      call report(code, status)
   end function

   !> The fitted spline less `values`.
   subroutine residuals(self, points, values, differences, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(in) :: values(:)
      real(dp), intent(inout) :: differences(:)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_points(points, size(counts), size(values, kind=sz), code)
      call expect_size('differences', size(differences, kind=sz), size(values, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_residuals(self%handle(), size(values, kind=sz), flat(c_loc(points), size(points, kind=sz)), &
                                                 values, differences)
      call finish(differences, code, status)
   end subroutine

   subroutine singular_values(self, values, rank, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(inout) :: values(:)
      integer, intent(inout), optional :: rank
      integer(c_int), intent(out), optional :: status
      integer(sz) :: found
      integer(c_int) :: code
      call begin(self, code)
      found = 0
      if (code == KW_OK) code = kw_lsq_singular_values(self%handle(), values, size(values, kind=sz), found)
      if (present(rank) .and. (code == KW_OK .or. .not. present(status))) rank = int(found)
      call finish(values, code, status)
   end subroutine

   !> `band(:, i)` gets row `i` of a curve's triangular factor, from the diagonal on.
   subroutine triangle(self, band, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(inout) :: band(:, :)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call check_shape('kw_lsq', 'band', shape(band, sz), counts(:1), self%degrees(1) + 1, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_lsq_triangle(self%handle(), band, size(band, kind=sz))
      call finish(band, code, status)
   end subroutine

   !> The standard deviations of the value, or of a derivative, at `points([axis,] point)`.
   subroutine deviations(self, points, results, derivatives, variance, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(in), contiguous, target :: points(..)
      real(dp), intent(inout) :: results(:)
      integer(c_int), intent(in), optional, contiguous :: derivatives(:)
      integer(c_int), intent(in), optional :: variance
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_points(points, size(counts), size(results, kind=sz), code)
      if (present(derivatives)) call expect_size('derivatives', size(derivatives, kind=sz), size(counts, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_deviations(self%handle(), chosen(variance, KW_VARIANCE_FULL), derivatives, &
                                                  size(results, kind=sz), flat(c_loc(points), size(points, kind=sz)), results)
      call finish(results, code, status)
   end subroutine

   subroutine coefficient_deviations(self, results, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(inout) :: results(:)
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: found(:)
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_size('results', size(results, kind=sz), product(counts), code)
      call reserve(found, size(results, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_coefficient_deviations(self%handle(), found, product(counts))
      if (code == KW_OK) results(c_order(counts)) = found
      call finish(results, code, status)
   end subroutine

   subroutine covariance(self, matrix, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(inout) :: matrix(:, :)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call check_shape('kw_lsq', 'matrix', shape(matrix, sz), spread(product(counts), 1, 2), 1_sz, KW_LAYOUT_FORTRAN, code)
      if (code == KW_OK) code = kw_lsq_covariance(self%handle(), matrix, size(matrix, kind=sz))
      if (code == KW_OK .and. size(counts) > 1) matrix(c_order(counts), c_order(counts)) = matrix
      call finish(matrix, code, status)
   end subroutine

   subroutine integrate(self, lower, upper, value, deviation, status)
      class(kw_lsq), intent(in) :: self
      real(dp), intent(in) :: lower(:), upper(:)
      real(dp), intent(inout) :: value, deviation
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      integer(c_int) :: code
      call begin(self, code, counts)
      call expect_size('lower', size(lower, kind=sz), size(counts, kind=sz), code)
      call expect_size('upper', size(upper, kind=sz), size(counts, kind=sz), code)
      if (code == KW_OK) code = kw_lsq_integrate(self%handle(), lower, upper, value, deviation)
      call finish(value, code, status)
      call finish(deviation, code, status)
   end subroutine
end module
