!> The types `kw_space` and `kw_field`. Each family of finite elements has subroutines that make its spaces.
module knotwork_fields
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_handles
   use knotwork_objects
   implicit none
   private

   type, public, extends(kw_handle) :: kw_space
   contains
      procedure, non_overridable :: adopt => adopt_space
      procedure, private, non_overridable :: assign_space
      generic :: assignment(=) => assign_space
      procedure, non_overridable :: dimension => space_dimension, coefficient_count
   end type

   !> `quantity` is a `KW_QUANTITY`, by default the value.
   type, public, extends(kw_handle) :: kw_field
   contains
      procedure, non_overridable :: adopt => adopt_field
      procedure, private, non_overridable :: assign_field
      generic :: assignment(=) => assign_field
      procedure, non_overridable :: create, dimension => field_dimension, width, coefficients
      procedure, non_overridable :: approximate, transfer => transfer_field
      procedure, non_overridable :: evaluate, value, at, contains => is_inside, distance, integrate => integral, write_vtk
   end type

   interface
      pure subroutine kw_compat_field_evaluate(field, quantity, count, points, values, status) bind(C)
         import
         type(c_ptr), value :: field
         integer(c_int), value :: quantity
         integer(c_size_t), value :: count
         real(c_double), intent(in) :: points(*)
         real(c_double), intent(inout) :: values(*)
         integer(c_int), intent(out) :: status
      end subroutine
   end interface

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_space(self, made, code, status)
      class(kw_space), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_space_free), code, status)
   end subroutine

   impure elemental subroutine assign_space(self, other)
      class(kw_space), intent(inout) :: self
      type(kw_space), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_space_clone, c_funloc(kw_space_free))
   end subroutine

   pure integer function space_dimension(self)
      class(kw_space), intent(in) :: self
      space_dimension = int(kw_space_dimension(self%handle()))
   end function

   pure integer(sz) function coefficient_count(self)
      class(kw_space), intent(in) :: self
      coefficient_count = kw_space_coefficient_count(self%handle())
   end function

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_field(self, made, code, status)
      class(kw_field), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_field_free), code, status)
   end subroutine

   impure elemental subroutine assign_field(self, other)
      class(kw_field), intent(inout) :: self
      type(kw_field), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_field_clone, c_funloc(kw_field_free))
   end subroutine

   subroutine create(self, space, coefficients, status)
      class(kw_field), intent(inout) :: self
      type(kw_space), intent(in) :: space
      real(dp), intent(in) :: coefficients(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_field_new(space%handle(), size(coefficients, kind=sz), coefficients, made)
      call self%adopt(made, code, status)
   end subroutine

   !> Makes it the space's own interpolant or projection of a function, whose `width` is 1 by default.
   subroutine approximate(self, space, f, width, status)
      class(kw_field), intent(inout) :: self
      type(kw_space), intent(in) :: space
      procedure(kw_coefficient) :: f
      integer(c_int), intent(in), optional :: width
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context, made
      integer(c_int) :: code
      call c_coefficient(f, function, context)
      code = kw_field_approximate(space%handle(), int(chosen(width, 1), sz), function, context, made)
      call self%adopt(made, code, status)
   end subroutine

   !> Carries it over to another space on its domain.
   subroutine transfer_field(self, space, status)
      class(kw_field), intent(inout) :: self
      type(kw_space), intent(in) :: space
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_field_transfer(self%handle(), space%handle(), made)
      call self%adopt(made, code, status)
   end subroutine

   pure integer function field_dimension(self)
      class(kw_field), intent(in) :: self
      field_dimension = int(kw_field_dimension(self%handle()))
   end function

   !> The number of values at a point.
   pure integer function width(self, quantity)
      class(kw_field), intent(in) :: self
      integer(c_int), intent(in), optional :: quantity
      width = int(kw_field_width(self%handle(), chosen(quantity, KW_QUANTITY_VALUE)))
   end function

   function coefficients(self)
      class(kw_field), intent(in) :: self
      real(dp), allocatable :: coefficients(:)
      allocate (coefficients(kw_field_coefficient_count(self%handle())))
      if (kw_field_coefficients(self%handle(), coefficients, size(coefficients, kind=sz)) /= KW_OK) coefficients = nan
   end function

   !> Sets `values(:, i)` for the point `points(:, i)`.
   pure subroutine evaluate(self, points, values, quantity, status)
      class(kw_field), intent(in) :: self
      real(dp), intent(in) :: points(:, :)
      real(dp), intent(inout) :: values(:, :)
      integer(c_int), intent(in), optional :: quantity
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      integer(sz) :: count
      code = KW_OK
      count = size(points, 2, sz)
      if (self%width(quantity) > 0) then
         call check_shape('kw_field%evaluate', 'points', shape(points, sz), [count], int(self%dimension(), sz), &
                          KW_LAYOUT_FORTRAN, code)
         call check_shape('kw_field%evaluate', 'values', shape(values, sz), [count], int(self%width(quantity), sz), &
                          KW_LAYOUT_FORTRAN, code)
      end if
      if (code == KW_OK) call kw_compat_field_evaluate(self%handle(), chosen(quantity, KW_QUANTITY_VALUE), count, points, &
                                                       values, code)
      call finish(values, code, status)
   end subroutine

   !> A quantity at one point, or NaNs if that is refused.
   pure function at(self, point, quantity) result(values)
      class(kw_field), intent(in) :: self
      real(dp), intent(in) :: point(:)
      integer(c_int), intent(in) :: quantity
      real(dp) :: values(max(1, width(self, quantity)))
      integer(c_int) :: code
      values = nan
      code = KW_OK
      call check_length('kw_field%at: point', point, int(self%dimension(), sz), code)
      if (code == KW_OK) call kw_compat_field_evaluate(self%handle(), quantity, 1_sz, point, values, code)
   end function

   !> The first component at one point, or NaN if that is refused.
   pure real(dp) function value(self, point)
      class(kw_field), intent(in) :: self
      real(dp), intent(in) :: point(:)
      real(dp) :: values(max(1, width(self)))
      values = self%at(point, KW_QUANTITY_VALUE)
      value = values(1)
   end function

   !> It is false after an error.
   logical function is_inside(self, point, status)
      class(kw_field), intent(in) :: self
      real(dp), intent(in) :: point(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: inside(1), code
      inside = 0
      code = KW_OK
      if (self%is_defined()) call check_length('kw_field%contains: point', point, int(self%dimension(), sz), code)
      if (code == KW_OK) code = kw_field_contains(self%handle(), 1_sz, point, inside)
      is_inside = inside(1) == 1
      call report(code, status)
   end function

   !> The L2 norm of a quantity less `f`. It is NaN after an error.
   real(dp) function distance(self, f, quantity, rule_points, status)
      class(kw_field), intent(in) :: self
      procedure(kw_coefficient), optional :: f
      integer(c_int), intent(in), optional :: quantity, rule_points
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      distance = nan
      call c_coefficient(f, function, context)
      call report(kw_field_distance(self%handle(), chosen(quantity, KW_QUANTITY_VALUE), int(chosen(rule_points, 0), sz), &
                                    function, context, distance), status)
   end function

   !> The integral of the scalar product of a quantity with `f`, by default ones. It is NaN after an error.
   real(dp) function integral(self, f, quantity, rule_points, status)
      class(kw_field), intent(in) :: self
      procedure(kw_coefficient), optional :: f
      integer(c_int), intent(in), optional :: quantity, rule_points
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      integral = nan
      call c_coefficient(f, function, context)
      call report(kw_field_integrate(self%handle(), chosen(quantity, KW_QUANTITY_VALUE), int(chosen(rule_points, 0), sz), &
                                     function, context, integral), status)
   end function

   !> By default the field is called u, and cells are cut in two along an edge.
   subroutine write_vtk(self, path, name, parts, status)
      class(kw_field), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in), optional :: name
      integer(c_int), intent(in), optional :: parts
      integer(c_int), intent(out), optional :: status
      character(:), allocatable :: label
      label = 'u'
      if (present(name)) label = trim(name)
      call report(kw_field_write_vtk(self%handle(), trim(path)//c_null_char, label//c_null_char, int(chosen(parts, 2), sz)), &
                  status)
   end subroutine
end module
