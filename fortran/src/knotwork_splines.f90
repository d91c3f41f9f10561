!> The type `kw_spline`.
module knotwork_splines
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_compat
   use knotwork_evaluation
   use knotwork_objects
   implicit none
   private

   !> A spline of 1 to 6 variables. It is a value: any kind of copy is independent, and it frees itself.
   type, public :: kw_spline
      private
      integer(c_int) :: axes = 0
      integer(sz) :: width = 0
      !> All that a copy needs to make an object of its own.
      real(dp), allocatable :: image(:)
      type(ticket), allocatable :: owner
   contains
      procedure, non_overridable :: create, from_fitpack_curve, from_fitpack_surface, adopt, handle, free, is_defined
      procedure, non_overridable :: dimension, component_count, degree, is_periodic, outside, set_outside, domain, knots
      procedure, non_overridable :: coefficient_count, coefficients => get_coefficients, statistic, memory
      procedure, non_overridable :: value, derivative, at, evaluate, evaluate_grid, evaluate_derivatives
      procedure, non_overridable :: integrate, roots, extrema
   end type

contains

   !> Makes the spline from all the knots of each axis and from `coefficients([component,] i, j, ...)`.
   subroutine create(self, degrees, coefficients, t1, t2, t3, t4, t5, t6, periodic, layout, status)
      class(kw_spline), intent(inout) :: self
      integer(c_int), intent(in) :: degrees(:)
      real(dp), intent(in), contiguous, target :: coefficients(..)
      real(dp), intent(in) :: t1(:)
      real(dp), intent(in), optional :: t2(:), t3(:), t4(:), t5(:), t6(:)
      logical, intent(in), optional :: periodic(:)
      integer(c_int), intent(in), optional :: layout
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%create'
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: joined(:)
      integer(c_int) :: code, flags(6), order
      integer(sz) :: width, total
      type(c_ptr) :: made
      code = KW_OK
      flags = 0
      order = chosen(layout, KW_LAYOUT_FORTRAN)
      total = size(coefficients, kind=sz)
      call join_axes(routine, t1, t2, t3, t4, t5, t6, counts, joined, code)
      if (size(degrees) /= size(counts)) call refuse(routine//': degrees needs one entry for each array of knots', code)
      if (present(periodic)) then
         if (size(periodic) /= size(counts)) call refuse(routine//': periodic needs one entry for each array of knots', code)
         if (code == KW_OK) flags(:size(counts)) = merge(1, 0, periodic)
      end if
      if (code == KW_OK) then
         width = count_components(shape(coefficients, sz), counts, order)
         call check_shape(routine, 'coefficients', shape(coefficients, sz), counts - degrees - 1, width, order, code)
      end if
      if (code == KW_OK) code = kw_spline_new(size(counts, kind=sz), degrees, counts, joined, flags, width, &
                                              total, flat(c_loc(coefficients), total), order, made)
      call self%adopt(made, code, status)
   end subroutine

   !> From the result of one of FITPACK's curve fitters. Pass `t(:n)`.
   subroutine from_fitpack_curve(self, t, c, k, idim, periodic, status)
      class(kw_spline), intent(inout) :: self
      real(dp), intent(in) :: t(:), c(:)
      integer(c_int), intent(in) :: k
      integer(c_int), intent(in), optional :: idim
      logical, intent(in), optional :: periodic
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code, flag
      type(c_ptr) :: made
      code = KW_OK
      flag = 0
      if (present(periodic)) flag = merge(1, 0, periodic)
      if (size(c, kind=sz) < chosen(idim, 1)*size(t, kind=sz) - k - 1) &
         call refuse('kw_spline%from_fitpack_curve: c needs idim*size(t)-k-1 elements', code)
      if (code == KW_OK) code = kw_spline_from_fitpack_curve(t, size(t), c, k, chosen(idim, 1), flag, made)
      call self%adopt(made, code, status)
   end subroutine

   !> From the result of one of FITPACK's surface fitters. Pass `tx(:nx)` and `ty(:ny)`.
   subroutine from_fitpack_surface(self, tx, ty, c, kx, ky, idim, status)
      class(kw_spline), intent(inout) :: self
      real(dp), intent(in) :: tx(:), ty(:), c(:)
      integer(c_int), intent(in) :: kx, ky
      integer(c_int), intent(in), optional :: idim
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      type(c_ptr) :: made
      code = KW_OK
      if (size(c, kind=sz) < (size(tx, kind=sz) - kx - 1)*(size(ty, kind=sz) - ky - 1)*real(chosen(idim, 1), dp)) &
         call refuse('kw_spline%from_fitpack_surface: c needs (size(tx)-kx-1)*(size(ty)-ky-1)*idim elements', code)
      if (code == KW_OK) code = kw_spline_from_fitpack_surface(tx, size(tx), ty, size(ty), c, kx, ky, chosen(idim, 1), made)
      call self%adopt(made, code, status)
   end subroutine

   !> Takes over a new handle, given the `code` of the C function that made it. After an error the handle is not
   !> read, and the spline stays as it was if there is a `status` to say so, or else becomes undefined.
   subroutine adopt(self, made, code, status)
      class(kw_spline), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: image(:)
      integer(c_int) :: outcome
      integer :: failure
      outcome = code
      if (code <= 0) call require_spline('kw_spline%adopt', made, outcome)
      if (outcome == KW_OK) then
         allocate (image(kw_compat_spline_image_length(made)), stat=failure)
         if (failure /= 0) call kw_spline_free(made)
         if (failure /= 0) call refuse('kw_spline%adopt: out of memory', outcome, KW_ERROR_MEMORY)
      end if
      if (outcome == KW_OK .or. .not. present(status)) call self%free()
      if (outcome == KW_OK) then
         allocate (self%owner)
         call move_alloc(image, self%image)
         self%axes = int(kw_spline_dimension(made))
         self%width = kw_spline_component_count(made)
         outcome = kw_compat_spline_keep(self%owner%words, made, self%image)
      end if
      call report(merge(code, outcome, outcome == KW_OK), status)
   end subroutine

   !> For C functions that take a `const kw_spline *`. It is good until this variable changes or goes away.
   pure type(c_ptr) function handle(self)
      class(kw_spline), intent(in) :: self
      handle = c_null_ptr
      if (allocated(self%owner)) handle = kw_compat_spline_of(self%owner%words, self%image)
   end function

   !> Gives the memory back early.
   elemental subroutine free(self)
      class(kw_spline), intent(inout) :: self
      if (allocated(self%owner)) deallocate (self%owner, self%image)
      self%axes = 0
      self%width = 0
   end subroutine

   elemental logical function is_defined(self)
      class(kw_spline), intent(in) :: self
      is_defined = allocated(self%owner)
   end function

   elemental integer(c_int) function dimension(self)
      class(kw_spline), intent(in) :: self
      dimension = self%axes
   end function

   elemental integer(c_int) function component_count(self)
      class(kw_spline), intent(in) :: self
      component_count = int(self%width, c_int)
   end function

   !> It is -1 if there is no such axis.
   elemental integer(c_int) function degree(self, axis)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: axis
      degree = kw_spline_degree(handle(self), axis - 1)
   end function

   elemental logical function is_periodic(self, axis)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: axis
      is_periodic = kw_spline_is_periodic(handle(self), axis - 1) == 1
   end function

   !> The `KW_OUTSIDE` mode, or -1 if there is no such axis.
   elemental integer(c_int) function outside(self, axis)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: axis
      outside = kw_spline_outside(handle(self), axis - 1)
   end function

   !> Sets the `KW_OUTSIDE` mode of one axis, or of all.
   subroutine set_outside(self, mode, axis, status)
      class(kw_spline), intent(inout) :: self
      integer(c_int), intent(in) :: mode
      integer(c_int), intent(in), optional :: axis
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code, index
      type(c_ptr) :: own
      own = handle(self)
      call require_spline('kw_spline%set_outside', own, code)
      call c_axis('kw_spline%set_outside', axis, self%axes, index, code)
      if (code == KW_OK) code = kw_spline_set_outside(own, index, mode)
      if (code == KW_OK) code = kw_compat_spline_keep(self%owner%words, own, self%image)
      if (code > 0 .and. .not. present(status)) call self%free()
      call report(code, status)
   end subroutine

   !> The two ends of an axis, or NaN if there is no such axis.
   pure function domain(self, axis) result(ends)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: axis
      real(dp) :: ends(2)
      integer(c_int) :: code
      ends = nan
      call kw_compat_spline_domain(handle(self), axis - 1, ends(1), ends(2), code)
   end function

   !> All the knots of an axis, or none if there is no such axis.
   pure function knots(self, axis)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: axis
      real(dp), allocatable :: knots(:)
      integer(c_int) :: code
      allocate (knots(kw_spline_knot_count(handle(self), axis - 1)))
      call kw_compat_spline_knots(handle(self), axis - 1, knots, size(knots, kind=sz), code)
   end function

   !> The number of B-splines on an axis, or of all the coefficients.
   elemental integer(sz) function coefficient_count(self, axis)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in), optional :: axis
      coefficient_count = kw_spline_coefficient_count(handle(self))
      if (present(axis)) coefficient_count = kw_spline_knot_count(handle(self), axis - 1) - degree(self, axis) - 1
   end function

   subroutine get_coefficients(self, coefficients, layout, status)
      class(kw_spline), intent(in) :: self
      real(dp), intent(inout), contiguous, target :: coefficients(..)
      integer(c_int), intent(in), optional :: layout
      integer(c_int), intent(out), optional :: status
      character(*), parameter :: routine = 'kw_spline%coefficients'
      real(dp), pointer, contiguous :: target(:)
      integer(c_int) :: code, order, axis
      order = chosen(layout, KW_LAYOUT_FORTRAN)
      target => flat(c_loc(coefficients), size(coefficients, kind=sz))
      call require_spline(routine, handle(self), code)
      call check_shape(routine, 'coefficients', shape(coefficients, sz), &
                       [(coefficient_count(self, axis), axis=1, self%axes)], self%width, order, code)
      if (code == KW_OK) code = kw_spline_coefficients(handle(self), order, target, size(target, kind=sz))
      call finish(target, code, status)
   end subroutine

   !> A `KW_STATISTIC` of an approximation, or NaN if it has no such one.
   elemental real(dp) function statistic(self, which)
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in) :: which
      integer(c_int) :: code
      statistic = nan
      call kw_compat_spline_statistic(handle(self), which, statistic, code)
   end function

   !> The bytes that the spline holds.
   elemental integer(sz) function memory(self)
      class(kw_spline), intent(in) :: self
      memory = kw_spline_memory(handle(self))
      if (allocated(self%image)) memory = memory + c_sizeof(nan)*size(self%image, kind=sz)
   end function

   !> The value of a spline of one component, with a coordinate for each axis. It is NaN after an error.
   elemental real(dp) function value(self, x1, x2, x3, x4, x5, x6)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in) :: x1
      real(dp), intent(in), optional :: x2, x3, x4, x5, x6
      real(dp) :: point(6)
      integer :: given
      point(1) = x1
      given = 1
      if (present(x2)) call append(x2, 2, point, given)
      if (present(x3)) call append(x3, 3, point, given)
      if (present(x4)) call append(x4, 4, point, given)
      if (present(x5)) call append(x5, 5, point, given)
      if (present(x6)) call append(x6, 6, point, given)
      if (given == self%axes .and. self%width == 1) then
         value = scalar_at(handle(self), point)
      else
         value = mismatch('kw_spline%value')
      end if
   end function

   !> Adds a coordinate. After a gap, `given` is a count that no spline has.
   pure subroutine append(x, axis, point, given)
      real(dp), intent(in) :: x
      integer, intent(in) :: axis
      real(dp), intent(inout) :: point(6)
      integer, intent(inout) :: given
      point(axis) = x
      given = merge(axis, -1, given == axis - 1)
   end subroutine

   !> A derivative, by default the first, of a spline of one variable and one component.
   elemental real(dp) function derivative(self, x, order)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in) :: x
      integer(c_int), intent(in), optional :: order
      derivative = at(self, [x], [chosen(order, 1)])
   end function

   !> The value or a partial derivative of a spline of one component. It is NaN after an error.
   pure real(dp) function at(self, point, derivatives)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in) :: point(:)
      integer(c_int), intent(in), optional :: derivatives(:)
      if (size(point) /= self%axes .or. self%width /= 1) then
         at = mismatch('kw_spline%at')
      else if (.not. present(derivatives)) then
         at = scalar_at(handle(self), point)
      else if (size(derivatives) == self%axes) then
         at = scalar_at(handle(self), point, derivatives)
      else
         at = mismatch('kw_spline%at')
      end if
   end function

   pure real(dp) function mismatch(routine)
      character(*), intent(in) :: routine
      integer(c_int) :: code
      code = KW_OK
      call refuse(routine//': this needs a defined spline of one component, and one coordinate or order for each axis', code)
      mismatch = nan
   end function

   !> Sets `values([component,] ...)` for `points([axis,] ...)`.
   pure subroutine evaluate(self, points, values, derivatives, status)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in), contiguous :: points(..)
      real(dp), intent(inout), contiguous :: values(..)
      integer(c_int), intent(in), optional :: derivatives(:)
      integer(c_int), intent(out), optional :: status
      call evaluate_points(handle(self), points, values, derivatives, status)
   end subroutine

   !> Sets `values([component,] i, j, ...)` for the lines `x1(i)`, `x2(j)`, ...
   pure subroutine evaluate_grid(self, values, x1, x2, x3, x4, x5, x6, derivatives, layout, status)
      class(kw_spline), intent(in) :: self
      real(dp), intent(inout), contiguous :: values(..)
      real(dp), intent(in) :: x1(:)
      real(dp), intent(in), optional :: x2(:), x3(:), x4(:), x5(:), x6(:)
      integer(c_int), intent(in), optional :: derivatives(:), layout
      integer(c_int), intent(out), optional :: status
      call evaluate_on_grid(handle(self), values, x1, x2, x3, x4, x5, x6, derivatives, chosen(layout, KW_LAYOUT_FORTRAN), status)
   end subroutine

   !> As `evaluate`, with `gradients(axis, [component,] ...)` and `hessians(axis, axis, [component,] ...)`.
   pure subroutine evaluate_derivatives(self, points, values, gradients, hessians, status)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in), contiguous :: points(..)
      real(dp), intent(inout), contiguous :: values(..), gradients(..)
      real(dp), intent(inout), contiguous, optional :: hessians(..)
      integer(c_int), intent(out), optional :: status
      if (present(hessians)) then
         call evaluate_with_derivatives(handle(self), points, values, gradients, hessians, status)
      else
         call evaluate_with_derivatives(handle(self), points, values, gradients, status=status)
      end if
   end subroutine

   !> Integrates each component over the box between two corners.
   pure subroutine integrate(self, lower, upper, integrals, status)
      class(kw_spline), intent(in) :: self
      real(dp), intent(in) :: lower(:), upper(:)
      real(dp), intent(inout), contiguous :: integrals(..)
      integer(c_int), intent(out), optional :: status
      call integrate_box(handle(self), lower, upper, integrals, status)
   end subroutine

   !> The points at which a spline of one variable equals `level`, by default 0. There are none after an error.
   subroutine roots(self, points, level, component, status)
      class(kw_spline), intent(in) :: self
      real(dp), allocatable, intent(out) :: points(:)
      real(dp), intent(in), optional :: level
      integer(c_int), intent(in), optional :: component
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: found(:)
      real(dp) :: height
      integer(sz) :: index, room, count
      integer(c_int) :: code
      height = 0
      if (present(level)) height = level
      call prepare_search('kw_spline%roots', self, component, index, room, code)
      allocate (found(room))
      if (code == KW_OK) code = kw_spline_roots(handle(self), index, height, found, room, count)
      if (code /= KW_OK) count = 0
      points = found(:count)
      call report(code, status)
   end subroutine

   !> The points at which a spline of one variable turns, its values there, and `KW_MINIMUM` or `KW_MAXIMUM`.
   subroutine extrema(self, points, values, kinds, component, status)
      class(kw_spline), intent(in) :: self
      real(dp), allocatable, intent(out) :: points(:)
      real(dp), allocatable, intent(out), optional :: values(:)
      integer(c_int), allocatable, intent(out), optional :: kinds(:)
      integer(c_int), intent(in), optional :: component
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: places(:), heights(:)
      integer(c_int), allocatable :: signs(:)
      integer(sz) :: index, room, count
      integer(c_int) :: code
      call prepare_search('kw_spline%extrema', self, component, index, room, code)
      allocate (places(room), heights(room), signs(room))
      if (code == KW_OK) code = kw_spline_extrema(handle(self), index, places, heights, signs, room, count)
      if (code /= KW_OK) count = 0
      points = places(:count)
      if (present(values)) values = heights(:count)
      if (present(kinds)) kinds = signs(:count)
      call report(code, status)
   end subroutine

   pure subroutine prepare_search(routine, self, component, index, room, code)
      character(*), intent(in) :: routine
      class(kw_spline), intent(in) :: self
      integer(c_int), intent(in), optional :: component
      integer(sz), intent(out) :: index, room
      integer(c_int), intent(out) :: code
      call require_spline(routine, handle(self), code)
      index = chosen(component, 1) - 1_sz
      if (index < 0 .or. index >= self%width) call refuse(routine//': the spline has no such component', code)
      room = (degree(self, 1) + 1)*kw_spline_knot_count(handle(self), 0)
   end subroutine
end module
