!> Fortran procedures as the terms of an equation and as monitors.
module knotwork_callbacks
   use, intrinsic :: iso_c_binding
   use knotwork_c
   use knotwork_objects
   implicit none
   private
   public :: kw_coefficient, kw_monitor, c_coefficient, c_monitor

   !> The points of a callback. Each array has a column for each point; `normal` and `state` have no rows where they do
   !> not apply.
   type, public :: kw_batch
      !> The physical coordinates, and those before the map of a mapped space.
      real(dp), pointer, contiguous :: x(:, :) => null(), parameters(:, :) => null()
      real(dp), pointer, contiguous :: normal(:, :) => null(), state(:, :) => null()
      real(dp) :: time = 0
      !> Set it to anything else to stop the computation.
      integer(c_int) :: code = 0
      !> For `knotwork_c`, and whatever a later release can tell of the points.
      type(c_ptr) :: handle = c_null_ptr
   end type

   abstract interface
      !> Sets `values(:, i)` for the point `at%x(:, i)`.
      subroutine kw_coefficient(at, values)
         import
         type(kw_batch), intent(inout) :: at
         real(dp), intent(out) :: values(:, :)
      end subroutine
      !> `code` is 0; anything else stops the iteration.
      subroutine kw_monitor(iteration, residual, code)
         import
         integer(c_int), intent(in) :: iteration
         real(dp), intent(in) :: residual
         integer(c_int), intent(inout) :: code
      end subroutine
   end interface

contains

   !> The C callback and context for a procedure, which are null without one. The context is the procedure itself.
   subroutine c_coefficient(procedure, function, context)
      procedure(kw_coefficient), optional :: procedure
      type(c_funptr), intent(out) :: function
      type(c_ptr), intent(out) :: context
      function = c_null_funptr
      context = c_null_ptr
      if (.not. present(procedure)) return
      function = c_funloc(call_coefficient)
      context = transfer(c_funloc(procedure), context)
   end subroutine

   subroutine c_monitor(procedure, function, context)
      procedure(kw_monitor), optional :: procedure
      type(c_funptr), intent(out) :: function
      type(c_ptr), intent(out) :: context
      function = c_null_funptr
      context = c_null_ptr
      if (.not. present(procedure)) return
      function = c_funloc(call_monitor)
      context = transfer(c_funloc(procedure), context)
   end subroutine

   integer(c_int) function call_coefficient(context, count, points, values, batch) bind(C, name='') result(code)
      type(c_ptr), value :: context, points, values, batch
      integer(sz), value :: count
      procedure(kw_coefficient), pointer :: procedure
      real(dp), pointer, contiguous :: results(:, :)
      type(kw_batch) :: at
      call c_f_procpointer(transfer(context, c_null_funptr), procedure)
      call c_f_pointer(values, results, [kw_batch_width(batch), count])
      call view(points, kw_batch_dimension(batch), at%x)
      call view(kw_batch_parameters(batch), kw_batch_dimension(batch), at%parameters)
      call view(kw_batch_normals(batch), kw_batch_dimension(batch), at%normal)
      call view(kw_batch_state(batch), kw_batch_state_width(batch), at%state)
      at%handle = batch
      at%time = kw_batch_time(batch)
      call procedure(at, results)
      code = at%code
   contains
      subroutine view(start, rows, array)
         type(c_ptr), value :: start
         integer(sz), intent(in) :: rows
         real(dp), pointer, contiguous, intent(out) :: array(:, :)
         if (c_associated(start)) then
            call c_f_pointer(start, array, [rows, count])
         else
            call c_f_pointer(points, array, [0_sz, count])
         end if
      end subroutine
   end function

   integer(c_int) function call_monitor(context, iteration, residual) bind(C, name='') result(code)
      type(c_ptr), value :: context
      integer(sz), value :: iteration
      real(dp), value :: residual
      procedure(kw_monitor), pointer :: procedure
      call c_f_procpointer(transfer(context, c_null_funptr), procedure)
      code = 0
      call procedure(int(iteration, c_int), residual, code)
   end function
end module
