! Spline algebra and multi-degree spaces through the Fortran types, against closed forms and the papers' examples.
program algebra
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use knotwork
   implicit none
   real(dp), parameter :: knots(5) = [0, 1, 2, 3, 4]
   procedure(kw_function) :: sine
   procedure(kw_antiderivatives) :: integrated_sine

   call operations()
   call integrals()
   call multi_degree()
   call products_and_rules()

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
      call kw_bspline_combine(2, [0, 0, 0, 1, 2, 2, 2]*1.0_dp, [1, 2, -1, 3]*1.0_dp, a)
      call kw_bspline_combine(1, [0, 0, 1, 4, 4]/2.0_dp, [2, -1, 1]*1.0_dp, b)
      call kw_spline_multiply(a, b, c, algorithm=KW_ALGORITHM_PLAIN, figure=terms)
      call c%coefficients(found)
      call expect(near([found, terms], [[144, 120, -6, -99, -71, -32, 28, -72, 216]/72.0_dp, 27.0_dp]), 'the product')
      call kw_spline_add(a, 2.0_dp, b, -1.0_dp, c)
      call expect(near([c%value(0.7_dp)], [2*a%value(0.7_dp) - b%value(0.7_dp)]), 'the sum')
      do step = 1, 4
         if (step == 1) call kw_spline_refine(a, [0, 0, 0, 1, 2, 4, 4, 4]/2.0_dp, c)
         if (step == 2) call kw_spline_insert_knots(a, [0.3_dp], c, axis=1)
         if (step == 3) call kw_spline_bezier(a, c)
         if (step == 4) call kw_spline_raise_degree(a, c, by=2)
         call expect(near([c%value(0.7_dp)], [a%value(0.7_dp)]) .and. c%coefficient_count() > 4, 'the same function')
      end do
      call kw_spline_antiderivative(b, c)
      call expect(near([c%value(2.0_dp)], [0.25_dp]), 'the antiderivative')
      call kw_spline_bezier(a, c, axis=2, status=status)
      call expect(index(kw_last_error(), '1..1') > 0, 'a missing axis')
      call kw_spline_multiply(a, undefined, c, status=status)
      call expect(status > 0 .and. near([c%value(2.0_dp)], [0.25_dp]), 'an undefined factor')
      call kw_bspline_refinement_matrix(1, [0, 0, 4, 4]*1.0_dp, [0, 0, 1, 4, 4]*1.0_dp, matrix)
      call expect(near([matrix%dense()], [4, 3, 0, 0, 1, 4]/4.0_dp), 'the refinement matrix')
   end subroutine

   subroutine integrals()
      type(kw_spline) :: cubic
      type(kw_matrix) :: matrix
      real(dp) :: found(3), band(2, 3)
      integer :: status
      call kw_bspline_combine(3, knots, [1.0_dp], cubic)
      call kw_bspline_moments(3, knots, sine, found(1:1), rule_points=10)
      call kw_spline_integrate_against(cubic, sine, found(2:2))
      call kw_spline_integrate_by_parts(cubic, integrated_sine, found(3:3))
      call expect(near(found, spread(sin(2.0_dp)*(2*sin(0.5_dp))**4, 1, 3)), 'against a sine')
      call kw_spline_inner_product(cubic, cubic, found(:1), upper=2.0_dp, algorithm=KW_ALGORITHM_BEZIER)
      call expect(near(found(:1), [151/630.0_dp]), 'the inner product')
      call kw_bspline_integrals(1, knots, found, lower=1.0_dp)
      call expect(near(found, [1, 2, 2]/2.0_dp), 'the integrals')
      call kw_bspline_gram(1, knots, band)
      call expect(near([band], [4, 1, 4, 1, 4, 0]/6.0_dp), 'the Gram matrix')
      call kw_bspline_cross_gram(2, knots(:4), 0, knots, matrix)
      call expect(near([matrix%dense()], [1, 4, 1, 0]/6.0_dp), 'two bases')
      call kw_bspline_gram(2, knots, band, status=status)
      call expect(status > 0 .and. near([band], [4, 1, 4, 1, 4, 0]/6.0_dp), 'a band of the wrong shape')
   end subroutine

   subroutine products_and_rules()
      type(kw_spline) :: line, square
      type(kw_matrix) :: matrix
      type(kw_product) :: prepared, copy
      real(dp) :: found(2), weights(2), image(3), pairs(4)
      integer :: status
      call kw_bspline_combine(1, [0, 0, 1, 1]*1.0_dp, [0, 1]*1.0_dp, line)
      call copy%apply(line, line, square, status)
      call expect(status == KW_ERROR_ARGUMENT, 'a product that is not prepared')
      call prepared%create(line, line)
      copy = prepared
      call copy%apply(line, line, square)
      call expect(near([square%value(0.5_dp)], [0.25_dp]), 'a prepared product')
      call prepared%matrix(matrix)
      call expect(near([matrix%dense()], [2, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 2]/2.0_dp), 'the matrix of a product')
      call matrix%multiply([1, 2, 4, 8]*1.0_dp, image)
      call matrix%multiply(image, pairs, transposed=.true.)
      call expect(near([image, pairs], [2, 6, 16, 2, 3, 3, 16]/2.0_dp), 'its products')
      call matrix%multiply(image, pairs, status=status)
      call expect(status == KW_ERROR_ARGUMENT .and. near(pairs(4:), [8.0_dp]), 'a vector of the wrong length')
      call kw_bspline_gauss_rule(knots - 2, found, weights)
      call expect(near([found, weights], [[-1, 1]/sqrt(3.0_dp), 0.5_dp, 0.5_dp]), 'a Gauss rule')
      call kw_bspline_one_sided(3, [1, 3]*1.0_dp, [2.0_dp], found(:1))
      call kw_bspline_one_sided_integral(3, [1, 3]*1.0_dp, 1.0_dp, 3.0_dp, found(2))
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

      call expect(space%interval_count() == 4 .and. space%highest_degree() == 4, 'the sizes')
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
      call expect(status > 0 .and. space%coefficient_count() == 6, 'too few continuities')
   end subroutine
end program

subroutine sine(x, values, code)
   double precision, intent(in) :: x(:)
   double precision, intent(out) :: values(:)
   integer, intent(inout) :: code
   values = sin(x)
   code = 0
end subroutine

subroutine integrated_sine(times, x, values, code)
   integer, intent(in) :: times
   double precision, intent(in) :: x(:)
   double precision, intent(out) :: values(:)
   integer, intent(inout) :: code
   values = sin(x - times*acos(0d0))
   code = 0
end subroutine
