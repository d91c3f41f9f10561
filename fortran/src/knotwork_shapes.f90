!> The type `kw_shape`: the domains and weights of the weighted splines.
module knotwork_shapes
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_handles
   use knotwork_objects
   implicit none
   private

   !> A function of the plane that is positive on a region. A `tag` is 0 by default, and the same number as in C.
   type, public, extends(kw_handle) :: kw_shape
   contains
      procedure, non_overridable :: adopt => adopt_shape
      procedure, private, non_overridable :: assign_shape
      generic :: assignment(=) => assign_shape
      procedure, non_overridable :: constant, half_plane, disc, ellipse, rectangle, polygon, bezier, function => of_function
      procedure, non_overridable :: combine, complement, evaluate
   end type

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_shape(self, made, code, status)
      class(kw_shape), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_shape_free), code, status)
   end subroutine

   impure elemental subroutine assign_shape(self, other)
      class(kw_shape), intent(inout) :: self
      type(kw_shape), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_shape_clone, c_funloc(kw_shape_free))
   end subroutine

   subroutine constant(self, value, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: value
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_shape_constant(value, made)
      call self%adopt(made, code, status)
   end subroutine

   !> What is on the left of the way `from` one point `to` another.
   subroutine half_plane(self, from, to, tag, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: from(2), to(2)
      integer(c_int), intent(in), optional :: tag
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_shape_half_plane(from(1), from(2), to(1), to(2), chosen(tag, 0), made)
      call self%adopt(made, code, status)
   end subroutine

   subroutine disc(self, centre, radius, tag, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: centre(2), radius
      integer(c_int), intent(in), optional :: tag
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_shape_disc(centre(1), centre(2), radius, chosen(tag, 0), made)
      call self%adopt(made, code, status)
   end subroutine

   !> The first of the half axes `radii` is at `angle` radians from the x axis.
   subroutine ellipse(self, centre, radii, angle, tag, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: centre(2), radii(2)
      real(dp), intent(in), optional :: angle
      integer(c_int), intent(in), optional :: tag
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_shape_ellipse(centre(1), centre(2), radii(1), radii(2), or_zero(angle), chosen(tag, 0), made)
      call self%adopt(made, code, status)
   end subroutine

   !> `tags` are those of the left, right, lower and upper side, by default 0 to 3.
   subroutine rectangle(self, lower, upper, tags, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: lower(2), upper(2)
      integer(c_int), intent(in), optional :: tags(4)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_shape_rectangle(lower(1), lower(2), upper(1), upper(2), tags, made)
      call self%adopt(made, code, status)
   end subroutine

   !> The edge that leaves `vertices(:, i)` has the tag `tags(i)`, by default `i - 1`.
   subroutine polygon(self, vertices, tags, status)
      class(kw_shape), intent(inout) :: self
      real(dp), intent(in) :: vertices(:, :)
      integer(c_int), intent(in), optional, contiguous :: tags(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      if (size(vertices, 1) /= 2) call refuse('kw_shape: vertices needs 2 rows', code)
      if (present(tags)) then
         if (size(tags) /= size(vertices, 2)) call refuse('kw_shape: tags needs an entry for each vertex', code)
      end if
      if (code <= 0) code = kw_shape_polygon(size(vertices, 2, sz), vertices, tags, made)
      call self%adopt(made, code, status)
   end subroutine

   !> A closed loop of curves with `degree` of the `controls` each. The default `power` suits splines up to degree 4.
   subroutine bezier(self, degree, controls, weights, width, power, tag, status)
      class(kw_shape), intent(inout) :: self
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: controls(:, :)
      real(dp), intent(in), optional, contiguous :: weights(:)
      real(dp), intent(in), optional :: width
      integer(c_int), intent(in), optional :: power, tag
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      if (size(controls, 1) /= 2) call refuse('kw_shape: controls needs 2 rows', code)
      if (present(weights)) then
         if (size(weights) /= size(controls, 2)) call refuse('kw_shape: weights needs an entry for each control point', code)
      end if
      if (code <= 0) code = kw_shape_bezier(degree, size(controls, 2, sz), controls, weights, or_zero(width), &
                                            chosen(power, 6), chosen(tag, 0), made)
      call self%adopt(made, code, status)
   end subroutine

   !> The procedure gives 6 values at a point: its own, its gradient, and its derivatives by xx, xy and yy.
   subroutine of_function(self, f, tag, status)
      class(kw_shape), intent(inout) :: self
      procedure(kw_coefficient) :: f
      integer(c_int), intent(in), optional :: tag
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context, made
      integer(c_int) :: code
      call c_coefficient(f, function, context)
      code = kw_shape_function(function, context, chosen(tag, 0), made)
      call self%adopt(made, code, status)
   end subroutine

   !> `operation` is a `KW_SHAPE` constant. Without `other`, the shape is combined with itself.
   subroutine combine(self, operation, other, status)
      class(kw_shape), intent(inout) :: self
      integer(c_int), intent(in) :: operation
      type(kw_shape), intent(in), optional :: other
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: second
      second = self%handle()
      if (present(other)) second = other%handle()
      call self%settle(kw_shape_combine(self%handle(), operation, second), status)
   end subroutine

   subroutine complement(self, status)
      class(kw_shape), intent(inout) :: self
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_shape_complement(self%handle()), status)
   end subroutine

   !> Sets the 6 `values(:, i)` for `points(:, i)`.
   subroutine evaluate(self, points, values, status)
      class(kw_shape), intent(in) :: self
      real(dp), intent(in) :: points(:, :)
      real(dp), intent(inout) :: values(:, :)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      if (size(points, 1) /= 2 .or. any(shape(values) /= [6, size(points, 2)])) &
         call refuse('kw_shape: points needs 2 rows, and values 6 rows and as many columns', code)
      if (code <= 0) code = kw_shape_evaluate(self%handle(), size(points, 2, sz), points, values)
      call finish(values, code, status)
   end subroutine
end module
