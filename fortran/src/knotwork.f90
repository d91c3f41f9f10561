!> All of knotwork for Fortran. Whatever is public in a module used here is public here.
!>
!> A procedure has the name of the C function that it wraps, which it gets only here: where the two meet, it goes without
!> the prefix. The C functions of the objects are left to `knotwork_c`.
module knotwork
   use knotwork_approximation, &
      kw_curve_fit_free_knots => curve_fit_free_knots, &
      kw_curve_fit_function => curve_fit_function, &
      kw_curve_fit_shape => curve_fit_shape
   use knotwork_algebra, &
      kw_spline_refine => spline_refine, &
      kw_spline_insert_knots => spline_insert_knots, &
      kw_spline_bezier => spline_bezier, &
      kw_spline_raise_degree => spline_raise_degree, &
      kw_spline_antiderivative => spline_antiderivative, &
      kw_spline_add => spline_add, &
      kw_spline_multiply => spline_multiply, &
      kw_bspline_combine => bspline_combine, &
      kw_bspline_refinement_matrix => bspline_refinement_matrix
   use knotwork_callbacks, only: kw_batch, kw_coefficient, kw_monitor
   use knotwork_classic
   use knotwork_constants
   use knotwork_deconvolution, &
      kw_spline_evaluate_convolution => spline_evaluate_convolution
   use knotwork_eigenvalues
   use knotwork_discontinuous, &
      kw_space_discontinuous => space_discontinuous, &
      kw_field_select_components => field_select_components, &
      kw_solver_set_tableau => solver_set_tableau, &
      kw_solver_limit => solver_limit, &
      kw_solver_face_fluxes => solver_face_fluxes, &
      kw_solver_indicators => solver_indicators, &
      kw_field_roughness => field_roughness, &
      kw_solver_energy_distance => solver_energy_distance
   use knotwork_fields
   use knotwork_fits
   use knotwork_forms, &
      kw_bspline_values => bspline_values, &
      kw_bspline_derivatives => bspline_derivatives, &
      kw_bspline_single => bspline_single, &
      kw_bspline_by_differences => bspline_by_differences, &
      kw_spline_evaluate_bounded => spline_evaluate_bounded, &
      kw_spline_differentiate => spline_differentiate, &
      kw_spline_from_powers => spline_from_powers, &
      kw_spline_pieces => spline_pieces, &
      kw_pieces_evaluate => pieces_evaluate
   use knotwork_functions, only: kw_function, kw_antiderivatives
   use knotwork_given_knots, &
      kw_curve_knots => curve_knots, &
      kw_curve_interpolation_knots => curve_interpolation_knots, &
      kw_curve_check_uniqueness => curve_check_uniqueness, &
      kw_curve_interpolate => curve_interpolate, &
      kw_spline_knot_curvatures => spline_knot_curvatures, &
      kw_spline_inflexions => spline_inflexions, &
      kw_curve_fit_least_squares => curve_fit_least_squares, &
      kw_band_least_squares => band_least_squares
   use knotwork_integrals, &
      kw_spline_inner_product => spline_inner_product, &
      kw_spline_integrate_against => spline_integrate_against, &
      kw_spline_integrate_by_parts => spline_integrate_by_parts, &
      kw_bspline_integrals => bspline_integrals, &
      kw_bspline_moments => bspline_moments, &
      kw_bspline_gram => bspline_gram, &
      kw_bspline_cross_gram => bspline_cross_gram, &
      kw_bspline_gauss_rule => bspline_gauss_rule, &
      kw_bspline_one_sided => bspline_one_sided, &
      kw_bspline_one_sided_integral => bspline_one_sided_integral
   use knotwork_least_squares
   use knotwork_legacy
   use knotwork_splfit
   use knotwork_matrices, only: kw_matrix
   use knotwork_meshes
   use knotwork_multi_degree
   use knotwork_patches, &
      kw_space_patches => space_patches, &
      kw_space_bisect => space_bisect, &
      kw_space_patch_cells => space_patch_cells, &
      kw_field_patch_space => field_patch_space
   use knotwork_problems
   use knotwork_shapes
   use knotwork_solvers
   use knotwork_splines
   use knotwork_strings, &
      kw_last_error => last_error, &
      kw_version => version, &
      kw_simd_level => simd_level
   use knotwork_support, only: kw_radius
   use knotwork_teams, &
      kw_space_distributed => space_distributed
   use knotwork_tensor_elements, &
      kw_space_tensor => space_tensor, &
      kw_space_box => space_box, &
      kw_space_polar => space_polar, &
      kw_space_mapped => space_mapped, &
      kw_space_curl => space_curl, &
      kw_space_coarsened => space_coarsened, &
      kw_space_prolongation => space_prolongation, &
      kw_field_spline => field_spline, &
      kw_symbol_evaluate => symbol_evaluate, &
      kw_symbol_toeplitz => symbol_toeplitz, &
      kw_symbol_elliptic => symbol_elliptic
   use knotwork_triangles, &
      kw_space_triangles => space_triangles, &
      kw_space_argyris => space_argyris, &
      kw_mesh_triangle_roles => mesh_triangle_roles, &
      kw_space_bezier_matrix => space_bezier_matrix, &
      kw_field_bezier => field_bezier, &
      kw_bezier_triangle_evaluate => bezier_triangle_evaluate, &
      kw_bezier_triangle_raise_degree => bezier_triangle_raise_degree, &
      kw_bezier_triangle_multiply => bezier_triangle_multiply, &
      kw_bezier_triangle_subdivide => bezier_triangle_subdivide
   use knotwork_web, &
      kw_space_web => space_web, &
      kw_space_basin => space_basin, &
      kw_space_web_count => space_web_count, &
      kw_space_web_quadrature => space_web_quadrature, &
      kw_solver_web_matrix => solver_web_matrix, &
      kw_problem_add_stiffener => problem_add_stiffener, &
      kw_caputo_times => caputo_times, &
      kw_caputo_weights => caputo_weights, &
      kw_stepper_negative_laplacian => stepper_negative_laplacian
   implicit none
end module
