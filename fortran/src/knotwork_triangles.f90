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
   public :: kw_triangle_space, kw_argyris_space, kw_triangle_roles, kw_bezier_matrix, kw_bezier_piece

contains

   !> The continuous splines of a degree that vanish on the boundary, arcs included.
   subroutine kw_triangle_space(space, mesh, degree, status)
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
   subroutine kw_argyris_space(space, mesh, kind, status)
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
   function kw_triangle_roles(mesh, status) result(roles)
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
   subroutine kw_bezier_matrix(space, matrix, status)
      type(kw_space), intent(in) :: space
      type(kw_matrix), intent(inout) :: matrix
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_bezier_matrix(space%handle(), made)
      call matrix%adopt(made, code, status)
   end subroutine

   !> The Bernstein coefficients on one triangle, or none after an error.
   function kw_bezier_piece(field, cell, status) result(coefficients)
      type(kw_field), intent(in) :: field
      integer(c_int), intent(in) :: cell
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: coefficients(:)
      real(dp) :: room(496)
      integer(sz) :: count
      count = 0
      call report(kw_field_bezier(field%handle(), int(cell, sz), room, size(room, kind=sz), count), status)
      coefficients = room(:count)
   end function
end module
