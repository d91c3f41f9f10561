!> The type `kw_patches`, and the spaces of B-splines on them.
module knotwork_patches
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_callbacks
   use knotwork_fields
   use knotwork_handles
   use knotwork_objects
   use knotwork_splines
   implicit none
   private
   public :: space_patches, field_patch_space, space_bisect, space_patch_cells

   !> Cells go to the patch that was added last.
   type, public, extends(kw_handle) :: kw_patches
      integer, private :: axes = 0
   contains
      procedure, private, non_overridable :: assign_patches
      generic :: assignment(=) => assign_patches
      procedure, non_overridable :: create, add_map, add_spline, add_grid, add_cell, set_resolution
   end type

contains

   impure elemental subroutine assign_patches(self, other)
      class(kw_patches), intent(inout) :: self
      type(kw_patches), intent(in) :: other
      call self%keep_clone(other%right_side(), kw_patches_clone, c_funloc(kw_patches_free))
      self%axes = other%axes
   end subroutine

   subroutine create(self, dimension, status)
      class(kw_patches), intent(inout) :: self
      integer(c_int), intent(in) :: dimension
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_patches_new(int(max(dimension, 0), sz), made)
      call self%keep(made, c_funloc(kw_patches_free), code, status)
      if (code == KW_OK) self%axes = dimension
   end subroutine

   !> For each point of parameters the map sets the physical point, and then its derivatives row by row.
   subroutine add_map(self, map, status)
      class(kw_patches), intent(inout) :: self
      procedure(kw_coefficient) :: map
      integer(c_int), intent(out), optional :: status
      type(c_funptr) :: function
      type(c_ptr) :: context
      call c_coefficient(map, function, context)
      call self%settle(kw_patches_add_map(self%handle(), function, context), status)
   end subroutine

   !> For NURBS the spline has one more component: the weights, by which the others have been multiplied.
   subroutine add_spline(self, map, status)
      class(kw_patches), intent(inout) :: self
      type(kw_spline), intent(in) :: map
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_patches_add_spline(self%handle(), map%handle()), status)
   end subroutine

   subroutine add_grid(self, degree, cells, spans, status)
      class(kw_patches), intent(inout) :: self
      integer(c_int), intent(in) :: degree, cells(:), spans(:)
      integer(c_int), intent(out), optional :: status
      integer(c_int) :: code
      code = KW_OK
      if (any([size(cells), size(spans)] /= self%axes)) call refuse('kw_patches%add_grid: each axis needs its counts', code)
      if (code == KW_OK) code = kw_patches_add_grid(self%handle(), degree, int(max(cells, 0), sz), int(max(spans, 0), sz))
      call self%settle(code, status)
   end subroutine

   !> The first and the last knot along each axis are the cell's ends, and are given once.
   subroutine add_cell(self, degree, t1, t2, t3, status)
      class(kw_patches), intent(inout) :: self
      integer(c_int), intent(in) :: degree
      real(dp), intent(in) :: t1(:), t2(:)
      real(dp), intent(in), optional :: t3(:)
      integer(c_int), intent(out), optional :: status
      integer(sz), allocatable :: counts(:)
      real(dp), allocatable :: knots(:)
      integer(c_int) :: code
      code = KW_OK
      call join_axes('kw_patches%add_cell', t1, t2, t3, counts=counts, joined=knots, code=code)
      if (size(counts) /= self%axes) call refuse('kw_patches%add_cell: each axis needs its knots', code)
      if (code == KW_OK) code = kw_patches_add_cell(self%handle(), degree, counts, knots)
      call self%settle(code, status)
   end subroutine

   subroutine set_resolution(self, points, status)
      class(kw_patches), intent(inout) :: self
      integer(c_int), intent(in) :: points
      integer(c_int), intent(out), optional :: status
      call self%settle(kw_patches_set_resolution(self%handle(), int(max(points, 0), sz)), status)
   end subroutine

   subroutine space_patches(space, patches, status)
      type(kw_space), intent(inout) :: space
      type(kw_patches), intent(in) :: patches
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_patches(patches%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   !> The space of a field on patches, which after refinement is not the solver's.
   subroutine field_patch_space(field, space, status)
      type(kw_field), intent(in) :: field
      type(kw_space), intent(inout) :: space
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_field_patch_space(field%handle(), made)
      call space%adopt(made, code, status)
   end subroutine

   !> Cuts each marked cell across its longest side.
   subroutine space_bisect(space, marks, status)
      type(kw_space), intent(inout) :: space
      logical, intent(in) :: marks(:)
      integer(c_int), intent(out), optional :: status
      type(c_ptr) :: made
      integer(c_int) :: code
      code = kw_space_bisect(space%handle(), size(marks, kind=sz), merge(1_c_int, 0_c_int, marks), made)
      call space%adopt(made, code, status)
   end subroutine

   !> Each cell's patch, counted from 1, and the corners `boxes(:, 1, cell)` and `boxes(:, 2, cell)` of its parameters.
   subroutine space_patch_cells(space, patches, boxes, status)
      type(kw_space), intent(in) :: space
      integer(c_int), allocatable, intent(out) :: patches(:)
      real(dp), allocatable, intent(out) :: boxes(:, :, :)
      integer(c_int), intent(out), optional :: status
      integer(sz) :: count
      integer(c_int) :: code
      count = 0
      code = kw_space_patch_cells(space%handle(), cell_capacity=0_sz, count=count)
      allocate (patches(count), boxes(space%dimension(), 2, count))
      if (count > 0) code = kw_space_patch_cells(space%handle(), patches, boxes, size(patches, kind=sz), count)
      patches = patches + 1
      call report(code, status)
   end subroutine
end module
