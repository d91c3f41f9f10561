!> The options of a fit, kept as the calls that set them. Being plain data, they copy and free themselves.
module knotwork_settings
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   implicit none
   private
   public :: setting, remember, replay

   enum, bind(C)
      enumerator :: of_degree, of_periodic, of_domain, of_knots, of_max_knots, of_end_condition, of_end_derivatives
      enumerator :: of_least_squares, of_target, of_cross_validation, of_layout, of_end_values
   end enum
   public :: of_degree, of_periodic, of_domain, of_knots, of_max_knots, of_end_condition, of_end_derivatives
   public :: of_least_squares, of_target, of_cross_validation, of_layout, of_end_values

   type :: setting
      integer(c_int) :: option = of_least_squares, axis = KW_ALL_AXES, end = KW_END_BOTH, number = 0
      real(dp), allocatable :: reals(:)
   end type

contains

   !> Appends a setting, and drops an earlier one that it overrides.
   subroutine remember(settings, new)
      type(setting), allocatable, intent(inout) :: settings(:)
      type(setting), intent(in) :: new
      type(setting), allocatable :: kept(:)
      logical, allocatable :: stays(:)
      integer :: i
      if (.not. allocated(settings)) allocate (settings(0))
      allocate (stays(size(settings)))
      stays(:) = settings%option /= new%option .or. settings%axis /= new%axis .or. settings%end /= new%end
      allocate (kept(count(stays) + 1))
      do i = 1, size(settings)
         if (stays(i)) kept(count(stays(:i))) = settings(i)
      end do
      kept(size(kept)) = new
      call move_alloc(kept, settings)
   end subroutine

   !> Makes the call on a handle, unless `code` holds an error.
   subroutine replay(this, handle, dimension, code)
      type(setting), intent(in) :: this
      type(c_ptr), intent(in) :: handle
      integer(c_int), intent(in) :: dimension
      integer(c_int), intent(inout) :: code
      integer(c_int) :: axis
      integer(sz) :: length
      call c_axis('kw_fit', this%axis, dimension, axis, code)
      if (code > 0) return
      length = 0
      if (allocated(this%reals)) length = size(this%reals, kind=sz)
      select case (this%option)
      case (of_degree); code = kw_fit_set_degree(handle, axis, this%number)
      case (of_periodic); code = kw_fit_set_periodic(handle, axis, this%number)
      case (of_domain); code = kw_fit_set_domain(handle, axis, this%reals(1), this%reals(2))
      case (of_knots); code = kw_fit_set_knots(handle, axis, length, this%reals)
      case (of_max_knots)
         if (this%number < 0) call refuse('kw_fit%set_max_knots: count is negative', code)
         if (code == KW_OK) code = kw_fit_set_max_knots(handle, axis, int(this%number, sz))
      case (of_end_condition); code = kw_fit_set_end_condition(handle, axis, this%end, this%number)
      case (of_end_derivatives); code = kw_fit_set_end_derivatives(handle, axis, this%end, this%number, length, this%reals)
      case (of_least_squares); code = kw_fit_set_least_squares(handle)
      case (of_target); code = kw_fit_set_target(handle, this%reals(1))
      case (of_cross_validation); code = kw_fit_set_cross_validation(handle)
      case (of_layout); code = kw_fit_set_layout(handle, this%number)
      case (of_end_values); code = kw_interpolator_set_end_values(handle, axis, this%end, length, this%reals)
      end select
   end subroutine
end module
