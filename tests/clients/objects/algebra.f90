! Spline algebra and multi-degree spaces through the Fortran types, against closed forms and the papers' examples.
program algebra
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   real(dp), parameter :: knots(5) = [0, 1, 2, 3, 4]
   procedure(kw_integrand) :: sine
   procedure(kw_integrated) :: integrated_sine

   call operations()
   call integrals()
   call multi_degree()
   call through_c_names()

contains

   include 'expect.inc'

   logical function near(actual, expected)
      real(dp), intent(in) :: actual(:), expected(:)
      near = size(actual) == size(expected)
      if (near) near = all(abs(actual - expected) < 1e-14_dp)
   end function

   subroutine operations()
      type(kw_spline) :: a, b, c, undefined
      type(kw_matrix) :: matrix
      real(dp) :: found(9), terms
      integer :: status, step
      call kw_combine([0, 0, 0, 1, 2, 2, 2]*1.0_dp, 2, [1, 2, -1, 3]*1.0_dp, a)
      call kw_combine([0, 0, 1, 4, 4]/2.0_dp, 1, [2, -1, 1]*1.0_dp, b)
      call kw_multiply(a, b, c, method=KW_METHOD_PLAIN, figure=terms)
      call c%get_coefficients(found)
      call expect(near([found, terms], [[144, 120, -6, -99, -71, -32, 28, -72, 216]/72.0_dp, 27.0_dp]), 'the product')
      call kw_add(2.0_dp, a, -1.0_dp, b, c)
      call expect(near([c%value(0.7_dp)], [2*a%value(0.7_dp) - b%value(0.7_dp)]), 'the sum')
      do step = 1, 4
         if (step == 1) call kw_refine(a, [0, 0, 0, 1, 2, 4, 4, 4]/2.0_dp, c)
         if (step == 2) call kw_insert_knots(a, [0.3_dp], c, axis=1)
         if (step == 3) call kw_bezier(a, c)
         if (step == 4) call kw_raise_degree(a, 2, c)
         call expect(near([c%value(0.7_dp)], [a%value(0.7_dp)]) .and. c%coefficient_count() > 4, 'the same function')
      end do
      call kw_antiderivative(b, 1, c)
      call expect(near([c%value(2.0_dp)], [0.25_dp]), 'the antiderivative')
      call kw_bezier(a, c, axis=2, status=status)
      call expect(index(kw_error_message(), '1..1') > 0, 'a missing axis')
      call kw_multiply(a, undefined, c, status=status)
      call expect(status > 0 .and. near([c%value(2.0_dp)], [0.25_dp]), 'an undefined factor')
      call kw_refinement_matrix([0, 0, 4, 4]*1.0_dp, 1, [0, 0, 1, 4, 4]*1.0_dp, matrix)
      call expect(near([matrix%dense()], [4, 3, 0, 0, 1, 4]/4.0_dp), 'the refinement matrix')
   end subroutine

   subroutine integrals()
      type(kw_spline) :: cubic
      type(kw_matrix) :: matrix
      real(dp) :: found(3), band(2, 3)
      integer :: status
      call kw_combine(knots, 3, [1.0_dp], cubic)
      call kw_moments(knots, 3, sine, 10, found(1:1))
      call kw_integrate_against(cubic, sine, 10, found(2:2))
      call kw_integrate_by_parts(cubic, integrated_sine, found(3:3))
      call expect(near(found, spread(sin(2.0_dp)*(2*sin(0.5_dp))**4, 1, 3)), 'against a sine')
      call kw_inner_product(cubic, cubic, found(:1), to=2.0_dp, method=KW_METHOD_BEZIER)
      call expect(near(found(:1), [151/630.0_dp]), 'the inner product')
      call kw_integrals(knots, 1, found, from=1.0_dp)
      call expect(near(found, [1, 2, 2]/2.0_dp), 'the integrals')
      call kw_gram(knots, 1, band)
      call expect(near([band], [4, 1, 4, 1, 4, 0]/6.0_dp), 'the Gram matrix')
      call kw_cross_gram(knots(:4), 2, knots, 0, matrix)
      call expect(near([matrix%dense()], [1, 4, 1, 0]/6.0_dp), 'two bases')
      call kw_gram(knots, 2, band, status=status)
      call expect(status > 0 .and. near([band], [4, 1, 4, 1, 4, 0]/6.0_dp), 'a band of the wrong shape')
   end subroutine

   subroutine through_c_names()
      use, intrinsic :: iso_c_binding, only: c_ptr, sz => c_size_t
      type(kw_spline) :: line, square
      type(kw_matrix) :: matrix
      type(c_ptr) :: prepared, made
      real(dp) :: found(2), weights(2)
      integer :: code
      call kw_combine([0, 0, 1, 1]*1.0_dp, 1, [0, 1]*1.0_dp, line)
      code = kw_product_new(line%handle(), line%handle(), prepared)
      call expect(code == KW_OK, 'preparing a product')
      code = kw_product_apply(prepared, line%handle(), line%handle(), made)
      call square%adopt(made, code)
      call expect(near([square%value(0.5_dp)], [0.25_dp]), 'a prepared product')
      code = kw_product_matrix(prepared, 0, made)
      call matrix%adopt(made, code)
      call expect(near([matrix%dense()], [2, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 2]/2.0_dp), 'the matrix of a product')
      call kw_product_free(prepared)
      code = kw_bspline_gauss_rule(knots - 2, 3, 2_sz, found, weights)
      call expect(near([found, weights], [[-1, 1]/sqrt(3.0_dp), 0.5_dp, 0.5_dp]), 'a Gauss rule')
      code = kw_bspline_one_sided([1, 3]*1.0_dp, 2_sz, 3, 1_sz, [2.0_dp], found)
      code = kw_bspline_one_sided_integral([1, 3]*1.0_dp, 2_sz, 3, 1.0_dp, 3.0_dp, found(2))
      call expect(near(found, [0.5_dp, 2.0_dp]), 'a one-sided spline')
   end subroutine

   subroutine multi_degree()
      type(kw_multi_degree) :: space, copy
      type(kw_matrix) :: matrix
      type(kw_spline) :: spline
      real(dp), allocatable :: values(:), right(:)
      real(dp) :: coefficients(6), residual
      integer :: status
      call copy%basis(1.0_dp, values, status=status)
      call expect(status > 0 .and. size(values) == 0, 'an undefined space')
      call space%create([0, 1, 4, 7, 10]*1.0_dp, [2, 3, 4, 3], [1, 2, 3])
      copy = space
      call space%create(knots, [2, 2, 4, 3], [1, 2, 3])
      call copy%basis(2.0_dp, values)
      call expect(lbound(values, 1) == 2 .and. near(values(3:3), [883/1377.0_dp]), 'a basis function')
      call copy%piece(3, 2, values)
      call expect(near(values, [17, 51, 21, 9]/51.0_dp), 'a piece')
      call copy%bernstein_form(matrix)
      call expect(near(pack(matrix%value, matrix%row == 3), [17, 17, 51, 21, 9, 9]/51.0_dp), 'the Bernstein form')
      call copy%split(3, 2.0_dp, values, right)
      call expect(near([values(1), right(1)], [4413, -529]/9639.0_dp), 'the split')
      call copy%multipliers(3, 3, 2.0_dp, values)
      call expect(near(values, [883/1377.0_dp]), 'a multiplier')

      call space%greville_points(values)
      call expect(near(values, [0, 56, 189, 322, 388, 448]/112.0_dp), 'the Greville points')
      call space%fit(values, values**2, coefficients, residual=residual)
      call space%spline(coefficients, spline)
      call expect(near([spline%value(1.5_dp), residual], [2.25_dp, 0.0_dp]), 'interpolation')
      call space%integrals(values, level=1)
      call expect(near(values, [56, 133, 133, 66, 60]/112.0_dp), 'the integrals of level 1')
      call space%matrix(matrix, degrees=[4, 4, 4, 4])
      call expect(near(sum(matrix%dense(), 1), spread(1.0_dp, 1, 11)), 'the matrix')
      call space%create(knots, [2, 2, 4, 3], [1, 2], status)
      call expect(status > 0 .and. space%dimension() == 6, 'too few continuities')
   end subroutine
end program

double precision function sine(x)
   double precision, intent(in) :: x
   sine = sin(x)
end function

double precision function integrated_sine(times, x)
   integer, intent(in) :: times
   double precision, intent(in) :: x
   integrated_sine = sin(x - times*acos(0d0))
end function
