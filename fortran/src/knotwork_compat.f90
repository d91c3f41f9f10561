!> The entry points in src/capi/objects/fortran/, which are not for programs.
module knotwork_compat
   use, intrinsic :: iso_c_binding
   implicit none

   interface
      pure subroutine kw_compat_spline_evaluate(spline, derivatives, count, points, values, status) bind(C)
         import
         type(c_ptr), value :: spline, points, values
         integer(c_int), intent(in), optional :: derivatives(*)
         integer(c_size_t), value :: count
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_evaluate_grid(spline, derivatives, counts, lines, layout, values, status) bind(C)
         import
         type(c_ptr), value :: spline, values
         integer(c_int), intent(in), optional :: derivatives(*)
         integer(c_size_t), intent(in) :: counts(*)
         real(c_double), intent(in) :: lines(*)
         integer(c_int), value :: layout
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_evaluate_derivatives(spline, count, points, values, gradients, hessians, status) bind(C)
         import
         type(c_ptr), value :: spline, points, values, gradients, hessians
         integer(c_size_t), value :: count
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_integrate(spline, lower, upper, integrals, status) bind(C)
         import
         type(c_ptr), value :: spline, integrals
         real(c_double), intent(in) :: lower(*), upper(*)
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_knots(spline, axis, knots, capacity, status) bind(C)
         import
         type(c_ptr), value :: spline
         integer(c_int), value :: axis
         real(c_double), intent(inout) :: knots(*)
         integer(c_size_t), value :: capacity
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_domain(spline, axis, start, end, status) bind(C)
         import
         type(c_ptr), value :: spline
         integer(c_int), value :: axis
         real(c_double), intent(inout) :: start, end
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_spline_statistic(spline, statistic, value, status) bind(C)
         import
         type(c_ptr), value :: spline
         integer(c_int), value :: statistic
         real(c_double), intent(inout) :: value
         integer(c_int), intent(out) :: status
      end subroutine
      pure subroutine kw_compat_ticket_release(words) bind(C)
         import
         integer(c_intptr_t), intent(inout) :: words(2)
      end subroutine
      pure subroutine kw_compat_set_error(text, length) bind(C)
         import
         character(kind=c_char), intent(in) :: text(*)
         integer(c_size_t), value :: length
      end subroutine
      pure type(c_ptr) function kw_compat_spline_of(words, image) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
         real(c_double), intent(in) :: image(*)
      end function
      pure integer(c_size_t) function kw_compat_spline_image_length(spline) bind(C)
         import
         type(c_ptr), value :: spline
      end function
      integer(c_int) function kw_compat_spline_keep(words, spline, image) bind(C)
         import
         integer(c_intptr_t), intent(inout) :: words(2)
         type(c_ptr), value :: spline
         real(c_double), intent(inout) :: image(*)
      end function
      type(c_ptr) function kw_compat_ticket_object(words) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
      end function
      subroutine kw_compat_interpolator_keep(words, interpolator) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
         type(c_ptr), intent(inout) :: interpolator
      end subroutine
      subroutine kw_compat_multi_degree_keep(words, space) bind(C)
         import
         integer(c_intptr_t), intent(in) :: words(2)
         type(c_ptr), intent(inout) :: space
      end subroutine
      integer(c_int) function kw_compat_basis_complete(knots, count, degree, is_periodic, integrals) bind(C)
         import
         real(c_double), intent(inout) :: knots(*), integrals(*)
         integer(c_size_t), value :: count
         integer(c_int), value :: degree
         logical(c_bool), value :: is_periodic
      end function
      pure subroutine kw_compat_basis_values(knots, count, degree, is_periodic, x, rows, orders, values, interval) bind(C)
         import
         real(c_double), intent(in) :: knots(*)
         integer(c_size_t), value :: count, rows, orders
         integer(c_int), value :: degree
         logical(c_bool), value :: is_periodic
         real(c_double), value :: x
         real(c_double), intent(out) :: values(*)
         integer(c_int), intent(inout) :: interval
      end subroutine
      integer(c_int) function kw_compat_gauss_rule(count, points, weights) bind(C)
         import
         integer(c_size_t), value :: count
         real(c_double), intent(inout) :: points(*), weights(*)
      end function
   end interface
end module
