!> The type `kw_mesh`.
module knotwork_meshes
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_handles
   use knotwork_objects
   implicit none
   private

   !> Vertices and cells count from 1. Each array has a column for each vertex, cell, side or point.
   type, public, extends(kw_handle) :: kw_mesh
   contains
      procedure, non_overridable :: adopt => adopt_mesh
      procedure, private, non_overridable :: assign_mesh, adopt_ready_made
      generic :: assignment(=) => assign_mesh
      procedure, non_overridable :: create, box, polygon, ellipse, set_tags, set_arcs, refine, adapt
      procedure, non_overridable :: dimension => mesh_dimension, vertex_count, cell_count, face_count
      procedure, non_overridable :: vertices, cells, faces, arcs, locate
   end type

contains

   !> Takes over a new C object, given the `code` of the function that made it.
   subroutine adopt_mesh(self, made, code, status)
      class(kw_mesh), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%keep(made, c_funloc(kw_mesh_free), code, status)
   end subroutine

   subroutine adopt_ready_made(self, made, code, status)
      class(kw_mesh), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int), intent(in) :: code
      integer(c_int), intent(out), optional :: status
      call self%adopt(made, code, status)
      if (code <= 0) call self%settle(kw_mesh_set_base(made, 1), status)
   end subroutine

   impure elemental subroutine assign_mesh(self, other)
      class(kw_mesh), intent(inout) :: self
      type(kw_mesh), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_mesh_clone, c_funloc(kw_mesh_free))
   end subroutine

   pure subroutine check_columns(routine, array, extents, rows, columns, code)
      character(*), intent(in) :: routine, array
      integer(sz), intent(in) :: extents(:), columns
      integer, intent(in) :: rows
      integer(c_int), intent(inout) :: code
      call check_shape('kw_mesh%'//routine, array, extents, [columns], int(rows, sz), KW_LAYOUT_FORTRAN, code)
   end subroutine

   !> With `base` = 0 the numbers count from 0, here and in every later call.
   subroutine create(self, coordinates, cells, base, status)
      class(kw_mesh), intent(inout) :: self
      real(dp), intent(in) :: coordinates(:, :)
      integer(c_int), intent(in) :: cells(:, :)
      integer(c_int), intent(in), optional :: base
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_mesh_new(size(coordinates, 1, sz), size(coordinates, 2, sz), coordinates, size(cells, 1, sz), &
                         size(cells, 2, sz), cells, chosen(base, 1), made)
      call self%adopt(made, code, status)
   end subroutine

   !> `cut` is a `KW_CUT`, by default none.
   subroutine box(self, cells, lower, upper, cut, status)
      class(kw_mesh), intent(inout) :: self
      real(dp), intent(in) :: lower(:), upper(:)
      integer(c_int), intent(in) :: cells(:)
      integer(c_int), intent(in), optional :: cut
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      call check_length('kw_mesh%box: lower', lower, size(cells, kind=sz), code)
      call check_length('kw_mesh%box: upper', upper, size(cells, kind=sz), code)
      if (code == KW_OK) code = kw_mesh_box(size(cells, kind=sz), int(max(cells, 0), sz), lower, upper, &
                                            chosen(cut, KW_CUT_NONE), made)
      call self%adopt_ready_made(made, code, status)
   end subroutine

   subroutine polygon(self, corners, status)
      class(kw_mesh), intent(inout) :: self
      real(dp), intent(in) :: corners(:, :)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = KW_OK
      call check_columns('polygon', 'corners', shape(corners, sz), 2, size(corners, 2, sz), code)
      if (code == KW_OK) code = kw_mesh_polygon(size(corners, 2, sz), corners, made)
      call self%adopt_ready_made(made, code, status)
   end subroutine

   subroutine ellipse(self, centre, radii, status)
      class(kw_mesh), intent(inout) :: self
      real(dp), intent(in) :: centre(2), radii(2)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_mesh_ellipse(centre(1), centre(2), radii(1), radii(2), made)
      call self%adopt_ready_made(made, code, status)
   end subroutine

   subroutine set_tags(self, sides, tags, status)
      class(kw_mesh), intent(inout) :: self
      integer(c_int), intent(in) :: sides(:, :), tags(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_columns('set_tags', 'tags', shape(tags, sz), 1, size(sides, 2, sz), code)
      if (code == KW_OK) code = kw_mesh_set_tags(self%handle(), size(sides, 1, sz), size(sides, 2, sz), sides, tags)
      call self%settle(code, status)
   end subroutine

   subroutine set_arcs(self, edges, controls, weights, status)
      class(kw_mesh), intent(inout) :: self
      integer(c_int), intent(in) :: edges(:, :)
      real(dp), intent(in) :: controls(:, :), weights(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      call check_columns('set_arcs', 'edges', shape(edges, sz), 2, size(weights, kind=sz), code)
      call check_columns('set_arcs', 'controls', shape(controls, sz), 2, size(weights, kind=sz), code)
      if (code == KW_OK) code = kw_mesh_set_arcs(self%handle(), size(weights, kind=sz), edges, controls, weights)
      call self%settle(code, status)
   end subroutine

   !> Halves every edge, by default once.
   subroutine refine(self, levels, status)
      class(kw_mesh), intent(inout) :: self
      integer(c_int), intent(in), optional :: levels
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_mesh_refine(self%handle(), chosen(levels, 1), made)
      call self%adopt(made, code, status)
   end subroutine

   !> Carries out a `KW_MARK` on each cell.
   subroutine adapt(self, marks, status)
      class(kw_mesh), intent(inout) :: self
      integer(c_int), intent(in) :: marks(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_mesh_adapt(self%handle(), size(marks, kind=sz), marks, made)
      call self%adopt(made, code, status)
   end subroutine

   pure integer function mesh_dimension(self)
      class(kw_mesh), intent(in) :: self
      mesh_dimension = int(kw_mesh_dimension(self%handle()))
   end function

   pure integer function vertex_count(self)
      class(kw_mesh), intent(in) :: self
      vertex_count = int(kw_mesh_vertex_count(self%handle()))
   end function

   pure integer function cell_count(self)
      class(kw_mesh), intent(in) :: self
      cell_count = int(kw_mesh_cell_count(self%handle()))
   end function

   pure integer function face_count(self)
      class(kw_mesh), intent(in) :: self
      face_count = int(kw_mesh_face_count(self%handle()))
   end function

   function vertices(self)
      class(kw_mesh), intent(in) :: self
      real(dp), allocatable :: vertices(:, :)
      allocate (vertices(self%dimension(), self%vertex_count()))
      if (kw_mesh_vertices(self%handle(), vertices, size(vertices, 2, sz)) /= KW_OK) vertices = nan
   end function

   function cells(self)
      class(kw_mesh), intent(in) :: self
      integer(c_int), allocatable :: cells(:, :)
      allocate (cells(kw_mesh_width(self%handle()), self%cell_count()))
      if (kw_mesh_cells(self%handle(), cells, size(cells, 2, sz)) /= KW_OK) cells = 0
   end function

   !> Each face's two cells, tag, centre, and normal out of the first cell times its area.
   subroutine faces(self, cells, tags, centres, areas, status)
      class(kw_mesh), intent(in) :: self
      integer(c_int), allocatable, intent(out), optional :: cells(:, :), tags(:)
      real(dp), allocatable, intent(out), optional :: centres(:, :), areas(:, :)
      integer(c_int), intent(out), optional :: status
      integer(c_int), allocatable :: found_cells(:, :), found_tags(:)
      real(dp), allocatable :: found_centres(:, :), found_areas(:, :)
      allocate (found_cells(2, self%face_count()), found_tags(self%face_count()))
      allocate (found_centres(self%dimension(), self%face_count()), found_areas(self%dimension(), self%face_count()))
      call report(kw_mesh_faces(self%handle(), found_cells, found_tags, found_centres, found_areas, size(found_tags, kind=sz)), &
            status)
      if (present(cells)) call move_alloc(found_cells, cells)
      if (present(tags)) call move_alloc(found_tags, tags)
      if (present(centres)) call move_alloc(found_centres, centres)
      if (present(areas)) call move_alloc(found_areas, areas)
   end subroutine

   !> Each triangle's control point and weight, and the Bernstein coefficients 110, 101 and 011 of its conic. A straight
   !> one has zeros.
   subroutine arcs(self, controls, weights, equations, status)
      class(kw_mesh), intent(in) :: self
      real(dp), allocatable, intent(out) :: controls(:, :), weights(:)
      real(dp), allocatable, intent(out), optional :: equations(:, :)
      integer(c_int), intent(out), optional :: status
      real(dp), allocatable :: found(:, :)
      allocate (controls(2, self%cell_count()), weights(self%cell_count()), found(3, self%cell_count()))
      call report(kw_mesh_arcs(self%handle(), controls, weights, found, size(weights, kind=sz)), status)
      if (present(equations)) call move_alloc(found, equations)
   end subroutine

   !> The cell that holds each point, or a number below the first for a point outside.
   function locate(self, points, status) result(found)
      class(kw_mesh), intent(in) :: self
      real(dp), intent(in) :: points(:, :)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: found(size(points, 2)), code
      code = KW_OK
      found = -1
      call check_columns('locate', 'points', shape(points, sz), self%dimension(), size(points, 2, sz), code)
      if (code == KW_OK) code = kw_mesh_locate(self%handle(), size(points, 2, sz), points, found)
      call report(code, status)
   end function
end module
