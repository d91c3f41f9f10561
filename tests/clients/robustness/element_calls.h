/* A sound call of each function of the finite elements. */

static kw_space *space, *other_space;
static kw_problem *poisson;
static kw_solver *solver;
static kw_field *field, *other_field;
static kw_matrix *system_matrix;
static kw_mesh *mesh;

/* With a context it also asks about its batch. That must not happen inside another trial. */
static int all_ones(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)points;
    for (size_t i = 0; i < count; i++) values[i] = 1;
    if (context) {
        kw_batch_dimension(batch), kw_batch_width(batch), kw_batch_time(batch), kw_batch_parameters(batch);
        kw_batch_normals(batch), kw_batch_state(batch), kw_batch_state_width(batch);
    }
    return 0;
}

static int unit_square(void *context, size_t count, const double *points, double *values, const kw_batch *batch) {
    (void)context, (void)batch;
    for (; count--; points += 2, values += 6) memcpy(values, REALS(points[0], points[1], 1, 0, 0, 1), 6 * sizeof *values);
    return 0;
}

static void problems(void) {
    kw_problem *copy = NULL;
    kw_problem_new(KW_EQUATION_ELLIPTIC, &poisson), kw_problem_clone(poisson, &copy);
    kw_problem_set_function(copy, KW_TERM_SOURCE, 1, NULL, NULL), kw_problem_set_constant(copy, KW_TERM_SOURCE, 0, NULL);
    kw_problem_set_boundary_constant(copy, 0, KW_BOUNDARY_NEUMANN, 0, NULL);
    kw_problem_set_boundary_function(copy, 0, KW_BOUNDARY_NEUMANN, 0, NULL, NULL);
    kw_problem_set_field(copy, KW_TERM_SOURCE, field, KW_QUANTITY_VALUE), kw_problem_free(copy);
    kw_problem_set_constant(poisson, KW_TERM_SOURCE, 1, ones);
}

static void fields(void) {
    kw_spline *as_spline = NULL;
    kw_field_approximate(space, 1, all_ones, NULL, &field);
    kw_field_approximate(space, 1, all_ones, &field, &field);
    kw_field_new(space, kw_space_coefficient_count(space), y, &field);
    kw_field_transfer(field, space, &other_field), kw_field_clone(field, &other_field), kw_field_free(other_field);
    kw_field_dimension(field), kw_field_width(field, KW_QUANTITY_VALUE), kw_field_coefficient_count(field);
    kw_field_coefficients(field, out.a, ROOM), kw_field_spline(field, &as_spline);
    kw_field_evaluate(field, KW_QUANTITY_VALUE, 3, x, out.a), kw_field_contains(field, 3, x, out.i);
    kw_field_distance(field, KW_QUANTITY_VALUE, 0, NULL, NULL, &out.value);
    kw_field_integrate(field, KW_QUANTITY_VALUE, 0, NULL, NULL, &out.value);
    kw_field_write_vtk(field, "field.vtu", "u", 1);
}

static void solvers(void) {
    kw_solver *copy = NULL;
    kw_modes *modes = NULL, *other = NULL;
    kw_solver_new(space, &solver), kw_solver_clone(solver, &copy), kw_solver_free(copy);
    kw_solver_set(solver, KW_SETTING_LEVELS, 1), kw_solver_reset(solver, KW_SETTING_LEVELS);
    kw_solver_set_monitor(solver, NULL, NULL), kw_solver_set_guess(solver, NULL);
    kw_solver_solve(solver, poisson, &field), kw_solver_last_iterate(solver, &other_field);
    kw_solver_report(solver, KW_REPORT_ITERATIONS, &out.value), kw_solver_residuals(solver, out.a, ROOM, NULL);
    kw_solver_unknown_count(solver, poisson, out.rows);
    size_t unknowns = out.rows[0];
    kw_solver_matrix(solver, poisson, KW_MATRIX_SYSTEM, &system_matrix), kw_solver_load(solver, poisson, out.a, ROOM);
    kw_solver_unknowns(solver, poisson, field, out.a, ROOM);
    kw_solver_solve_load(solver, poisson, unknowns, y, &field), kw_solver_field(solver, poisson, unknowns, y, &field);
    kw_modes_within(solver, poisson, 0, 30, &modes), kw_modes_lowest(solver, poisson, 2, &modes);
    kw_modes_clone(modes, &other), kw_modes_free(other), kw_modes_count(modes), kw_modes_field(modes, 1, &field);
    kw_modes_values(modes, out.a, ROOM), kw_modes_bounds(modes, out.a, ROOM), kw_modes_multiplicities(modes, 1e-6, out.rows, ROOM);
}

static void tensor_elements(void) {
    kw_space_box(3, 1, SIZES(2, 2, 2), NULL, NULL, NULL, &space), kw_space_curl(space, &other_space);
    kw_space_box(2, 2, SIZES(4, 4), NULL, REALS(1, 6.283185307179586), INTS(0, 1), &space), kw_space_polar(space, &other_space);
    kw_space_tensor(2, INTS(2, 2), SIZES(3, 3), REALS(0, 0.5, 1, 0, 0.5, 1), NULL, &space);
    kw_space_mapped(space, unit_square, NULL, 0, &other_space);
    kw_space_coarsened(space, &other_space), kw_space_prolongation(space, 0, &system_matrix);
    kw_space_dimension(space), kw_space_clone(space, &other_space), kw_space_free(other_space);
    kw_symbol_evaluate(KW_SYMBOL_MASS, 2, M, x, out.a), kw_symbol_toeplitz(KW_SYMBOL_MASS, 2, M, &system_matrix);
    kw_symbol_elliptic(1, INTS(2), SIZES(8), ones, 1, M, x, out.a);
    fields(), problems(), solvers();
}

static void weighted_splines(void) {
    kw_shape *disc = NULL, *shape = NULL;
    kw_web_options *options = NULL;
    kw_problem *problem = NULL;
    kw_stepper *stepper = NULL;
    kw_shape_constant(1, &shape), kw_shape_half_plane(0, 0, 1, 1, 0, &shape), kw_shape_ellipse(0, 0, 2, 1, 0, 0, &shape);
    kw_shape_rectangle(0, 0, 1, 1, NULL, &shape), kw_shape_polygon(3, REALS(0, 0, 1, 0, 0, 1), NULL, &shape);
    kw_shape_bezier(2, 8, REALS(1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1), NULL, 0, 4, 0, &shape);
    kw_shape_function(all_ones, NULL, 0, &shape), kw_shape_disc(0, 0, 1, 0, &disc), kw_shape_clone(disc, &shape);
    kw_shape_complement(shape), kw_shape_combine(shape, KW_SHAPE_UNION, disc), kw_shape_evaluate(shape, 3, x, out.a);
    kw_web_options_new(&options), kw_web_options_set_weight(options, NULL), kw_web_options_set_box(options, -1, -1, 1, 1);
    kw_web_options_set_extension(options, 1), kw_web_options_set_map(options, NULL, NULL);
    kw_web_options_free(options), kw_shape_free(shape);
    kw_space_basin(M, M, origin, ones, ones, NULL, &space), kw_space_web(disc, 2, 0.5, NULL, &space);
    kw_space_web_count(space, KW_WEB_CUT_CELLS, out.rows);
    kw_space_web_quadrature(space, KW_ALL_BOUNDARIES, 2, out.a, out.b, ROOM / 2, &out_count);
    kw_solver_new(space, &solver), kw_solver_web_matrix(solver, poisson, KW_WEB_MATRIX_EXTENSION, &system_matrix);
    kw_problem_new(KW_EQUATION_PLATE, &problem), kw_problem_add_stiffener(problem, 0, 0, 1, 1, 1, 0, 0, 0);
    kw_problem_new(KW_EQUATION_FRACTIONAL_BIHARMONIC, &problem), kw_problem_set_constant(problem, KW_TERM_TIME_ORDER, 1, x);
    kw_caputo_times(0.5, 1, M, 0, out.a), kw_caputo_weights(0.5, M, x, out.a);
    kw_stepper_new(solver, problem, 1, &stepper), kw_stepper_advance(stepper, solver, 0.1), kw_stepper_time(stepper);
    kw_stepper_field(stepper, &field), kw_stepper_negative_laplacian(stepper, &field), kw_stepper_free(stepper);
}

static void triangles(void) {
    const double corners[] = {0, 0, 1, 0, 0, 1};
    kw_mesh *other = NULL;
    kw_mesh_new(2, 3, corners, 3, 1, INTS(0, 1, 2), 0, &mesh), kw_mesh_polygon(3, corners, &mesh);
    kw_mesh_set_base(mesh, 0), kw_mesh_cells(mesh, out.i, 100);
    const int edge[] = {1, 2};
    kw_mesh_set_tags(mesh, 2, 1, edge, INTS(1)), kw_mesh_set_arcs(mesh, 1, edge, REALS(0.6, 0.6), ones);
    kw_mesh_ellipse(0, 0, 2, 1, &mesh), kw_mesh_refine(mesh, 1, &other), kw_mesh_clone(mesh, &other), kw_mesh_free(other);
    kw_mesh_dimension(mesh), kw_mesh_vertex_count(mesh), kw_mesh_cell_count(mesh), kw_mesh_width(mesh), kw_mesh_face_count(mesh);
    kw_mesh_vertices(mesh, out.a, 100), kw_mesh_locate(mesh, 3, x, out.i);
    kw_mesh_faces(mesh, NULL, NULL, NULL, NULL, 100), kw_mesh_arcs(mesh, NULL, NULL, NULL, 100);
    kw_mesh_triangle_roles(mesh, out.i, ROOM);
    kw_space_triangles(mesh, 3, &space), kw_space_bezier_matrix(space, &system_matrix);
    kw_field_new(space, kw_space_coefficient_count(space), y, &field), kw_field_bezier(field, 0, out.a, ROOM, NULL);
    kw_mesh_box(2, SIZES(2, 2), origin, ones, KW_CUT_RISING, &mesh), kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space);
    kw_bezier_triangle_evaluate(3, y, corners, 3, x, out.a), kw_bezier_triangle_raise_degree(3, y, 1, out.a);
    kw_bezier_triangle_multiply(3, y, 2, y, out.a), kw_bezier_triangle_subdivide(3, y, REALS(1, 0, 0, 0, 1, 0, 0, 0, 1), out.a);
}

static void discontinuous(void) {
    kw_mesh *finer = NULL;
    kw_mesh_adapt(mesh, 8, INTS(1, 0, 0, 0, 0, 0, 0, 0), &finer);
    kw_space_discontinuous(finer, 1, INTS(1), NULL, &space), kw_solver_new(space, &solver), kw_solver_solve(solver, poisson, &field);
    kw_field_select_components(field, 0, 1, &other_field), kw_field_roughness(field, out.a, ROOM, NULL);
    kw_solver_face_fluxes(solver, poisson, field, out.a, ROOM, NULL);
    kw_solver_indicators(solver, poisson, field, KW_INDICATOR_RESIDUAL, out.a, ROOM, NULL);
    kw_solver_energy_distance(solver, poisson, field, NULL, NULL, &out.value);
    kw_solver_limit(solver, NULL, field, 0, &other_field), kw_solver_set_tableau(solver, 1, ones, ones, ones);
}

static void patches(void) {
    kw_patches *all = NULL, *copy = NULL;
    kw_spline *square = NULL;
    kw_spline_new(2, INTS(1, 1), SIZES(4, 4), REALS(0, 0, 1, 1, 0, 0, 1, 1), NULL, 2, 8, REALS(0, 0, 0, 1, 1, 0, 1, 1), KW_LAYOUT_C, &square);
    kw_patches_new(2, &all), kw_patches_set_resolution(all, 1), kw_patches_clone(all, &copy);
    kw_patches_add_spline(copy, square), kw_patches_add_cell(copy, 1, SIZES(2, 2), REALS(0, 1, 0, 1)), kw_patches_free(copy);
    kw_patches_add_map(all, unit_square, NULL), kw_patches_add_grid(all, 1, SIZES(2, 1), SIZES(1, 1));
    kw_space_patches(all, &space), kw_space_bisect(space, 2, INTS(1, 0), &other_space);
    kw_space_patch_cells(space, out.i, out.a, 100, NULL);
    kw_solver_new(space, &solver), kw_solver_set(solver, KW_SETTING_MAX_CELLS, 4), kw_solver_solve(solver, poisson, &field);
    kw_solver_report_series(solver, KW_REPORT_CELLS, out.a, ROOM, NULL), kw_field_patch_space(field, &other_space);
}

/* Without MPI running there is no team to be had. */
static void teams(void) {
    kw_team *team = NULL, *copy = NULL;
    kw_lsq *lsq = NULL, *total = NULL;
    kw_lsq_new(1, INTS(3), SIZES(N), knots, &lsq);
    may_be_refused = 1;
    kw_team_from_fortran(0, &team), kw_team_clone(team, &copy), kw_team_traffic(team, out.a, 4), kw_lsq_reduce(lsq, team, &total);
    kw_space_distributed(space, team, &other_space), kw_team_evaluate(team, field, KW_QUANTITY_VALUE, 1, x, out.a);
    kw_team_free(team);
    may_be_refused = 0;
}
