!> Splines on triangulations.
module knotwork_triangles
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_fields
   use knotwork_matrices
   use knotwork_meshes
   use knotwork_objects
   implicit none
   private
   public :: space_triangles, space_argyris, mesh_triangle_roles, space_bezier_matrix, field_bezier
   public :: bezier_triangle_evaluate, bezier_triangle_raise_degree, bezier_triangle_multiply, bezier_triangle_subdivide

contains

   !> The continuous splines of a degree that vanish on the boundary, arcs included.
   subroutine space_triangles(space, mesh, degree, status)
      type(kw_space), intent(inout) :: space
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(in) :: degree
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_triangles(mesh%handle(), degree, made)
      call space%adopt(made, code, status)
   end subroutine

   !> `kind` is a `KW_ARGYRIS`, by default the modified space.
   subroutine space_argyris(space, mesh, kind, status)
      type(kw_space), intent(inout) :: space
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(in), optional :: kind
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_argyris(mesh%handle(), chosen(kind, KW_ARGYRIS_MODIFIED), made)
      call space%adopt(made, code, status)
   end subroutine

   !> A `KW_TRIANGLE` for each triangle, or none after an error.
   function mesh_triangle_roles(mesh, status) result(roles)
      type(kw_mesh), intent(in) :: mesh
      integer(c_int), intent(out), optional :: status
      integer(c_int), allocatable :: roles(:)
      integer(c_int) :: code
      allocate (roles(mesh%cell_count()), source=0)
      code = kw_mesh_triangle_roles(mesh%handle(), roles, size(roles, kind=sz))
      if (code > 0) roles = roles(:0)
      call report(code, status)
   end function

   !> The matrix from a spline's coefficients to the Bernstein coefficients of one triangle after another.
   subroutine space_bezier_matrix(space, matrix, status)
      type(kw_space), intent(in) :: space
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_bezier_matrix(space%handle(), made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> The Bernstein coefficients on one triangle, or none after an error.
   function field_bezier(field, cell, status) result(coefficients)
      type(kw_field), intent(in) :: field
      integer(c_int), intent(in) :: cell
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: coefficients(:)
      real(dp) :: room(496)
      integer(sz) :: count
      count = 0
      call report(kw_field_bezier(field%handle(), cell, room, size(room, kind=sz), count), status)
      coefficients = room(:count)
   end function

   !> The degree that has this many coefficients, or else -1, which the library refuses.
   pure integer(c_int) function degree_of(coefficients) result(degree)
      real(dp), intent(in) :: coefficients(:)
      degree = nint(sqrt(2*real(size(coefficients), dp))) - 1
      if (count_for(degree) /= size(coefficients)) degree = -1
   end function

   !> Degrees above this are refused in any case, so they need no more room.
   pure integer function count_for(degree)
      integer(c_int), intent(in) :: degree
      count_for = (max(0, min(degree, 128)) + 1)*(max(0, min(degree, 128)) + 2)/2
   end function

   !> The value at a point and the derivatives in x, y, xx, xy and yy. This and the next three give NaNs if refused.
   function bezier_triangle_evaluate(coefficients, corners, point, status) result(jet)
      real(dp), intent(in) :: coefficients(:), corners(2, 3), point(2)
      integer(c_int), intent(out), optional :: status
      real(dp) :: jet(6)
      integer(c_int) :: code
      code = kw_bezier_triangle_evaluate(degree_of(coefficients), coefficients, corners, 1_sz, point, jet)
      if (code > 0) jet = nan
      call report(code, status)
   end function

   function bezier_triangle_raise_degree(coefficients, by, status) result(raised)
      real(dp), intent(in) :: coefficients(:)
      integer(c_int), intent(in) :: by
      integer(c_int), intent(out), optional :: status
      real(dp) :: raised(count_for(degree_of(coefficients) + min(by, 128)))
      integer(c_int) :: code
      code = kw_bezier_triangle_raise_degree(degree_of(coefficients), coefficients, by, raised)
      if (code > 0) raised = nan
      call report(code, status)
   end function

   function bezier_triangle_multiply(first, second, status) result(both)
      real(dp), intent(in) :: first(:), second(:)
      integer(c_int), intent(out), optional :: status
      real(dp) :: both(count_for(degree_of(first) + degree_of(second)))
      integer(c_int) :: code
      code = kw_bezier_triangle_multiply(degree_of(first), first, degree_of(second), second, both)
      if (code > 0) both = nan
      call report(code, status)
   end function

   !> Each column of `corners` has the barycentric coordinates of a corner of the new triangle.
   function bezier_triangle_subdivide(coefficients, corners, status) result(part)
      real(dp), intent(in) :: coefficients(:), corners(3, 3)
      integer(c_int), intent(out), optional :: status
      real(dp) :: part(size(coefficients))
      integer(c_int) :: code
      code = kw_bezier_triangle_subdivide(degree_of(coefficients), coefficients, corners, part)
      if (code > 0) part = nan
      call report(code, status)
   end function
end module
