!> All of knotwork for Fortran. Whatever is public in a module used here is public here.
module knotwork
   use knotwork_approximation
   use knotwork_algebra
   use knotwork_c
   use knotwork_callbacks, only: kw_batch, kw_coefficient, kw_monitor
   use knotwork_deconvolution
   use knotwork_eigenvalues
   use knotwork_discontinuous
   use knotwork_fields
   use knotwork_fits
   use knotwork_forms
   use knotwork_given_knots
   use knotwork_least_squares
   use knotwork_legacy
   use knotwork_splfit
   use knotwork_matrices, only: kw_matrix
   use knotwork_meshes
   use knotwork_multi_degree
   use knotwork_patches
   use knotwork_problems
   use knotwork_shapes
   use knotwork_solvers
   use knotwork_splines
   use knotwork_strings
   use knotwork_support, only: kw_radius
   use knotwork_teams
   use knotwork_tensor_elements
   use knotwork_triangles
   use knotwork_web
   implicit none
end module
