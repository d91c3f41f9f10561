/* The jobs with finite elements. */

static kw_mesh *mesh;
static kw_space *space;
static kw_problem *problem;
static kw_solver *solver;
static kw_field *field;
static kw_modes *modes;

static int bowl(void *context, size_t size, const double *points, double *values, const kw_batch *batch) {
    size_t dimension = kw_batch_dimension(batch), width = kw_batch_width(batch);
    for (size_t i = 0; i < size * width; i++) values[i] = 1 + pow(points[i / width * dimension], 2);
    return (void)context, 0;
}

static int sheared(void *context, size_t size, const double *at, double *values, const kw_batch *batch) {
    for (; size--; at += 2, values += 6) memcpy(values, REALS(at[0] + 0.1 * at[1], at[1], 1, 0.1, 0, 1), 6 * sizeof *values);
    return (void)context, (void)batch, 0;
}

/* A new solver on `space`, and a problem with a source of this width, if any. */
static int pose(int equation, size_t width) {
    TRY(kw_solver_new(space, &solver));
    TRY(kw_problem_new(equation, &problem));
    return width ? kw_problem_set_function(problem, KW_TERM_SOURCE, width, bowl, NULL) : 0;
}

static int solve_with(int setting, double choice) {
    TRY(kw_solver_set(solver, setting, choice));
    return CALL(kw_solver_solve(solver, problem, &field));
}

static int use_system(void) {
    kw_matrix *system;
    kw_field *copy;
    TRY(kw_solver_unknown_count(solver, problem, &count));
    TRY(kw_solver_matrix(solver, problem, KW_MATRIX_SYSTEM, &system));
    TRY(kw_solver_load(solver, problem, a, ROOM));
    TRY(kw_solver_unknowns(solver, problem, field, a, ROOM));
    TRY(kw_solver_field(solver, problem, count, a, &copy));
    TRY(kw_field_coefficients(field, a, ROOM));
    TRY(kw_field_contains(field, M / 2, scattered, integers));
    TRY(kw_field_distance(field, KW_QUANTITY_VALUE, 1, bowl, NULL, &value));
    return CALL(kw_field_write_vtk(field, "/dev/null", "u", 1));
}

static int approximate_and_transfer(void) {
    kw_field *first, *second;
    TRY(kw_field_approximate(space, 1, bowl, NULL, &first));
    return CALL(kw_field_transfer(first, space, &second));
}

static int step(int steps, double length) {
    kw_stepper *stepper;
    TRY(kw_stepper_new(solver, problem, 0, &stepper));
    while (steps--) TRY(kw_stepper_advance(stepper, solver, length));
    return CALL(kw_stepper_field(stepper, &field));
}

static int poisson_on_a_box(void) {
    TRY(kw_space_box(2, 2, SIZES(160, 160), NULL, NULL, NULL, &space));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 1, bowl, NULL));
    return CALL(kw_solver_solve(solver, problem, &field));
}

static int tensor(void) {
    TRY(poisson_on_a_box());
    TRY(use_system());
    TRY(approximate_and_transfer());
    TRY(solve_with(KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_DIAGONALISATION));
    TRY(kw_space_box(2, 2, SIZES(70, 70), NULL, REALS(1, 6.283185307179586), INTS(0, 1), &space));
    TRY(kw_space_polar(space, &space));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, ones));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(kw_space_box(1, 3, SIZES(M), NULL, NULL, NULL, &space));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(solve_with(KW_SETTING_TOLERANCE, 1e-6));
    return approximate_and_transfer();
}

static int tensor_direct(void) {
    TRY(kw_space_box(2, 2, SIZES(70, 70), NULL, NULL, NULL, &space));
    TRY(kw_space_mapped(space, sheared, NULL, 0, &space));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(solve_with(KW_SETTING_METHOD, KW_METHOD_DIRECT));
    return CALL(kw_modes_lowest(solver, problem, 3, &modes));
}

static int edge_elements(void) {
    TRY(kw_space_box(3, 2, SIZES(16, 16, 16), NULL, NULL, NULL, &space));
    TRY(kw_space_curl(space, &space));
    TRY(pose(KW_EQUATION_CURL_CURL, 3));
    TRY(kw_problem_set_constant(problem, KW_TERM_REACTION, 1, ones));
    return solve_with(KW_SETTING_TOLERANCE, 1e-3);
}

static int web_on_a_disc(int degree, double width) {
    kw_shape *disc;
    TRY(kw_shape_disc(0, 0, 1, 0, &disc));
    return CALL(kw_space_web(disc, degree, width, NULL, &space));
}

static int weighted(void) {
    TRY(web_on_a_disc(2, 0.025));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, bowl, NULL));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(use_system());
    TRY(solve_with(KW_SETTING_CYCLE, KW_CYCLE_V));
    TRY(solve_with(KW_SETTING_SMOOTHER, KW_SMOOTHER_ILU));
    TRY(solve_with(KW_SETTING_SMOOTHER, KW_SMOOTHER_COLOURED_SSOR));
    TRY(kw_space_web_quadrature(space, KW_ALL_BOUNDARIES, 2, a, b, ROOM / 2, &count));
    return CALL(kw_modes_within(solver, problem, 0, 20, &modes));
}

static int plates(void) {
    TRY(web_on_a_disc(3, 0.04));
    TRY(pose(KW_EQUATION_PLANE_STRESS, 0));
    TRY(kw_problem_set_boundary_constant(problem, 0, KW_BOUNDARY_PRESSURE, 1, ones));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(pose(KW_EQUATION_BUCKLING, 0));
    TRY(kw_problem_set_field(problem, KW_TERM_STRESS, field, KW_QUANTITY_STRESS));
    TRY(kw_problem_add_stiffener(problem, -1, 0, 1, 0.1, 1, 0, 0, 0));
    return CALL(kw_modes_lowest(solver, problem, 1, &modes));
}

static int fractional(void) {
    TRY(web_on_a_disc(2, 0.027));
    TRY(pose(KW_EQUATION_FRACTIONAL_BIHARMONIC, 1));
    TRY(kw_problem_set_constant(problem, KW_TERM_TIME_ORDER, 1, REALS(0.5)));
    return step(2, 0.01);
}

static int basin(void) {
    TRY(kw_space_basin(SIDE, SIDE, origin, ones, ones, NULL, &space));
    TRY(pose(KW_EQUATION_BASIN, 0));
    TRY(kw_solver_set(solver, KW_SETTING_ORTHOGONALITY, KW_ORTHOGONALITY_SELECTIVE));
    TRY(kw_modes_lowest(solver, problem, 3, &modes));
    return CALL(kw_modes_field(modes, 1, &field));
}

static int meshes(void) {
    kw_mesh *other;
    TRY(kw_mesh_box(3, SIZES(16, 16, 16), origin, ones, KW_CUT_NONE, &mesh));
    TRY(kw_mesh_vertices(mesh, a, M));
    TRY(kw_mesh_cells(mesh, integers, M));
    TRY(kw_mesh_new(3, kw_mesh_vertex_count(mesh), a, 8, kw_mesh_cell_count(mesh), integers, 0, &other));
    TRY(kw_mesh_ellipse(0, 0, 1, 1, &mesh));
    TRY(kw_mesh_refine(mesh, 6, &mesh));
    TRY(kw_mesh_clone(mesh, &other));
    TRY(kw_mesh_locate(mesh, M, scattered, integers));
    TRY(kw_mesh_triangle_roles(mesh, integers, ROOM));
    TRY(kw_mesh_box(2, SIZES(70, 70), origin, ones, KW_CUT_RISING, &mesh));
    for (int i = 0; i < 9800; i++) integers[i] = i % 2;
    TRY(kw_mesh_adapt(mesh, 9800, integers, &mesh));
    for (size_t i = 0; i < kw_mesh_cell_count(mesh); i++) integers[i] = KW_MARK_COARSEN;
    return CALL(kw_mesh_adapt(mesh, kw_mesh_cell_count(mesh), integers, &mesh));
}

static int triangles(void) {
    kw_matrix *bezier;
    TRY(kw_mesh_ellipse(0, 0, 1, 1, &mesh));
    TRY(kw_mesh_refine(mesh, 5, &mesh));
    TRY(kw_space_triangles(mesh, 2, &space));
    TRY(kw_space_bezier_matrix(space, &bezier));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_modes_lowest(solver, problem, 2, &modes));
    TRY(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, bowl, NULL));
    TRY(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, ones));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(use_system());
    return approximate_and_transfer();
}

static int paraboloid(void *context, size_t size, const double *at, double *values, const kw_batch *batch) {
    for (size_t i = 0; i < size; i++) values[i] = at[2 * i] * at[2 * i] + at[2 * i + 1] * at[2 * i + 1];
    return (void)context, (void)batch, 0;
}

static int argyris(void) {
    TRY(kw_mesh_box(2, SIZES(11, 11), origin, ones, KW_CUT_RISING, &mesh));
    TRY(kw_mesh_refine(mesh, 1, &mesh));
    TRY(kw_space_argyris(mesh, KW_ARGYRIS_MODIFIED, &space));
    TRY(pose(KW_EQUATION_MONGE_AMPERE, 0));
    TRY(kw_problem_set_constant(problem, KW_TERM_SOURCE, 1, REALS(4)));
    TRY(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, paraboloid, NULL));
    return solve_with(KW_SETTING_LEVELS, 2);
}

static int cells(size_t side, int cut) {
    TRY(kw_mesh_box(2, SIZES(side, side), origin, ones, cut, &mesh));
    return CALL(kw_space_discontinuous(mesh, 1, INTS(1), NULL, &space));
}

static int discontinuous(void) {
    TRY(cells(48, KW_CUT_RISING));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(use_system());
    TRY(approximate_and_transfer());
    TRY(kw_solver_face_fluxes(solver, problem, field, a, ROOM, NULL));
    TRY(kw_solver_indicators(solver, problem, field, KW_INDICATOR_RESIDUAL, a, ROOM, NULL));
    TRY(kw_field_roughness(field, a, ROOM, NULL));
    TRY(solve_with(KW_SETTING_STRONG_DIRICHLET, 1));
    TRY(kw_solver_reset(solver, KW_SETTING_STRONG_DIRICHLET));
    return solve_with(KW_SETTING_DG_METHOD, KW_DG_LDG);
}

static int transport(void) {
    TRY(cells(65, KW_CUT_NONE));
    TRY(pose(KW_EQUATION_TRANSPORT, 1));
    TRY(kw_problem_set_constant(problem, KW_TERM_ADVECTION, 2, ones));
    TRY(kw_solver_set(solver, KW_SETTING_LIMITER, 1));
    TRY(step(1, 0.01));
    TRY(kw_solver_set(solver, KW_SETTING_SCHEME, KW_SCHEME_RK4));
    return step(1, 1e-9);
}

static int fluids(void) {
    TRY(cells(24, KW_CUT_RISING));
    TRY(pose(KW_EQUATION_ELASTICITY, 2));
    TRY(kw_problem_set_constant(problem, KW_TERM_ELASTICITY, 2, ones));
    TRY(kw_solver_solve(solver, problem, &field));
    TRY(pose(KW_EQUATION_NAVIER_STOKES, 2));
    return solve_with(KW_SETTING_TOLERANCE, 1e-2);
}

static int porous(void) {
    TRY(cells(40, KW_CUT_NONE));
    for (int scheme = 0; scheme < 3; scheme++) {
        TRY(pose(scheme == 2 ? KW_EQUATION_MISCIBLE : KW_EQUATION_TWO_PHASE, 0));
        TRY(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_NEUMANN, 0, NULL));
        TRY(kw_problem_set_boundary_constant(problem, 0, KW_BOUNDARY_NEUMANN, 2, ones));
        TRY(kw_problem_set_boundary_constant(problem, 1, KW_BOUNDARY_INFLOW, 0, NULL));
        TRY(kw_solver_set(solver, KW_SETTING_COUPLED, scheme == 1));
        TRY(step(1, 1e-4));
    }
    return 0;
}

static int patches(void) {
    kw_patches *square;
    TRY(kw_patches_new(2, &square));
    TRY(kw_patches_set_resolution(square, 1));
    TRY(kw_patches_add_map(square, sheared, NULL));
    TRY(kw_patches_add_grid(square, 1, SIZES(36, 36), SIZES(1, 1)));
    TRY(kw_space_patches(square, &space));
    TRY(pose(KW_EQUATION_ELLIPTIC, 1));
    TRY(kw_solver_set(solver, KW_SETTING_TOLERANCE, 1e-4));
    TRY(solve_with(KW_SETTING_MAX_CELLS, 1400));
    return approximate_and_transfer();
}
