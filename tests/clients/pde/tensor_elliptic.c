/* Elliptic problems on tensor-product spaces: errors against closed forms, and every kind of term, face and map. The
 * tables are for the cases of Tran and Brunner, "Multigrid for Finite Elements using Splines". */
#include "tensor.h"

static void errors_of_the_tables(int is_small) {
    const double square[2][3] = {{1.901e-3, 3.111e-5, 9.724e-7}, {1.188e-4, 4.813e-7, 3.737e-9}};
    const double round[2][2][3] = {{{1.582e-4, 1.584e-6, 8.700e-9}, {3.955e-5, 1.979e-7, 5.470e-10}},
                                   {{6.787e-3, 4.035e-4, 3.967e-5}, {1.686e-3, 4.717e-5, 2.225e-6}}};
    struct mode modes[] = MODES;
    double waves[] = {2, 2};
    for (int fine = 0; fine < 2 - is_small; fine++)
        for (int p = 1; p <= (is_small ? 1 : 3); p++) {
            kw_problem *problem = problem_with(sine_source, waves);
            RELATIVE(run(cube(2, p, fine ? 128 : 32), problem, DEFAULTS, sine_solution, waves).error, square[fine][p - 1], 0.05);
            for (int k = 0; k < 2; k++) {
                OK(kw_problem_set_function(problem, KW_TERM_SOURCE, 1, mode_source, modes + k));
                RELATIVE(run(disc(2, p, fine ? 64 : 32), problem, DEFAULTS, mode_solution, modes + k).error, round[k][fine][p - 1], 0.05);
            }
            kw_problem_free(problem);
        }
}

/* A quadratic with all its derivatives, and terms of which some parts vary if `slope` is not 0. */
static double slope, drift, lopsidedness;
static const double curvature[3][3] = {{2, -1, 0.5}, {-1, 3, 1}, {0.5, 1, -1}}, linear[] = {1, -2, 0.5};

static double gradient_at(const double *x, size_t dimension, size_t a) {
    double sum = linear[a];
    for (size_t b = 0; b < dimension; b++) sum += curvature[a][b] * x[b];
    return sum;
}

static double quadratic_at(const double *x, size_t dimension) {
    double sum = 1;
    for (size_t a = 0; a < dimension; a++) sum += x[a] * (gradient_at(x, dimension, a) + linear[a]) / 2;
    return sum;
}

static double conductivity(size_t a, size_t b) { return a == b ? 1.0 + a : 0.2 + (a < b ? lopsidedness : 0); }

static double flux_at(const double *x, size_t dimension, size_t a) {
    double sum = 0;
    for (size_t b = 0; b < dimension; b++) sum += conductivity(a, b) * gradient_at(x, dimension, b);
    return sum;
}

static double outflow(const double *x, const double *normal, size_t dimension) {
    double sum = 0;
    for (size_t a = 0; a < dimension; a++) sum += (1 + slope * x[0]) * normal[a] * flux_at(x, dimension, a);
    return sum;
}

static double source_at(const double *x, size_t dimension) {
    double sum = (2 + slope * x[0]) * quadratic_at(x, dimension) - slope * flux_at(x, dimension, 0);
    for (size_t a = 0; a < dimension; a++) {
        sum += drift * (a + 1) * gradient_at(x, dimension, a);
        for (size_t b = 0; b < dimension; b++) sum -= (1 + slope * x[0]) * conductivity(a, b) * curvature[a][b];
    }
    return sum;
}

POINTWISE(quadratic, *v = quadratic_at(x, dimension))
POINTWISE(gradient, for (size_t a = 0; a < width; a++) v[a] = gradient_at(x, dimension, a))
POINTWISE(hessian, for (size_t k = 0; k < width; k++) v[k] = curvature[k / dimension][k % dimension])
POINTWISE(source, *v = source_at(x, dimension))
POINTWISE(diffusion, for (size_t k = 0; k < width; k++) v[k] = (1 + slope * x[0]) * conductivity(k / dimension, k % dimension))
POINTWISE(reaction, *v = 2 + slope * x[0])
POINTWISE(neumann, *v = outflow(x, kw_batch_normals(batch) + dimension * i, dimension))
POINTWISE(robin, v[0] = 3, v[1] = 3 * quadratic_at(x, dimension) + outflow(x, kw_batch_normals(batch) + dimension * i, dimension))

/* A shear that also turns the orientation over. */
POINTWISE(shear, for (size_t a = 0; a < dimension; a++) {
    v[a] = 0.5;
    for (size_t b = 0; b < dimension; b++) v[a] += (v[dimension * (a + 1) + b] = a == b ? (a ? 1 : -1) : 0.3 / (1 + a)) * x[b];
})

static kw_problem *quadratic_problem(size_t dimension, int first_kind) {
    kw_problem *problem = problem_with(source, NULL);
    double matrix[9];
    for (size_t k = 0; k < dimension * dimension; k++) matrix[k] = conductivity(k / dimension, k % dimension);
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, dimension * dimension, matrix));
    OK(kw_problem_set_constant(problem, KW_TERM_ADVECTION, dimension, (double[]){drift, 2 * drift, 3 * drift}));
    set_number(problem, KW_TERM_REACTION, 2);
    if (slope) OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, dimension * dimension, diffusion, NULL));
    if (slope) OK(kw_problem_set_function(problem, KW_TERM_REACTION, 1, reaction, NULL));
    for (int tag = 0; tag < 2 * (int)dimension; tag++) {
        int kind = (tag + first_kind) % (slope ? 3 : 2);
        kw_coefficient data = (kw_coefficient[]){quadratic, neumann, robin}[kind];
        OK(kw_problem_set_boundary_function(problem, tag, KW_BOUNDARY_DIRICHLET + kind, kind == 2 ? 2 : 1, data, NULL));
    }
    return problem;
}

static kw_space *uneven_space(size_t dimension, const int *degrees, size_t cells) {
    double breaks[3 * 40], *next = breaks;
    size_t counts[] = {cells + 3, cells + 1, cells + 2};
    kw_space *space;
    for (size_t a = 0; a < dimension; a++)
        for (size_t i = 0; i < counts[a]; i++) *next++ = (i + 0.6 * uniform()) / counts[a];
    OK(kw_space_tensor(dimension, degrees, counts, breaks, NULL, &space));
    return space;
}

static void quadratics_are_reproduced(int is_small) {
    for (size_t dimension = 1; dimension <= 3; dimension++)
        for (int kind = 0; kind < 24; kind += is_small ? 7 : 1) {
            slope = kind & 1 ? 0.4 : 0, drift = kind & 2 ? 1.5 : 0, lopsidedness = kind / 8 == 1 ? 0.3 : 0;
            kw_space *box = uneven_space(dimension, (int[]){3, 2, 4}, is_small ? 2 : dimension == 3 ? 6 : 19), *space = box;
            if (kind & 4) OK(kw_space_mapped(box, shear, NULL, 0, &space));
            if (kind & 4) kw_space_free(box);
            kw_problem *problem = quadratic_problem(dimension, kind / 8);
            kw_solver *solver = solver_with(space, SETTINGS(KW_SETTING_TOLERANCE, 1e-13));
            kw_field *field;
            if (kind / 8 == 2) OK(kw_solver_set(solver, KW_SETTING_PRECONDITIONER, KW_PRECONDITIONER_MULTIGRID));
            OK(kw_solver_solve(solver, problem, &field));
            AT_MOST(distance(field, KW_QUANTITY_VALUE, quadratic, NULL), 1e-10);
            AT_MOST(distance(field, KW_QUANTITY_GRADIENT, gradient, NULL), 1e-9);
            if (!(kind & 4)) AT_MOST(distance(field, KW_QUANTITY_HESSIAN, hessian, NULL), 1e-7);
            kw_field_free(field), kw_solver_free(solver), kw_problem_free(problem);
        }
}

POINTWISE(polar_map, double r = x[0], c = cos(x[1]), s = sin(x[1]); memcpy(v, (double[]){r * c, r * s, c, -r * s, s, r * c}, 6 * sizeof *v))
POINTWISE(constants, memcpy(v, context, width * sizeof *v))

/* A callback makes a stencil, and a constant a Kronecker sum. */
static void the_two_forms_agree(void) {
    double matrix[] = {2, 0.3, 0.1, -0.2, 1, 0.4, 0.5, 0, 3}, cooling[] = {1.5, 0};
    kw_problem *problem = problem_with(NULL, NULL);
    kw_space *box, *space;
    set_number(problem, KW_TERM_REACTION, 0.7);
    for (int p = 1; p <= 3; p++) {
        OK(kw_space_box(2, p, (size_t[]){6, 5}, NULL, (double[]){1, 2 * PI}, (int[]){0, 1}, &box));
        OK(kw_space_polar(box, &space));
        kw_solver *polar = solver_with(space, DEFAULTS);
        OK(kw_space_mapped(box, polar_map, NULL, 1, &space));
        kw_solver *mapped = solver_with(space, DEFAULTS);
        AT_MOST(disagreement(matrix_of(polar, problem, KW_MATRIX_SYSTEM), matrix_of(mapped, problem, KW_MATRIX_SYSTEM)), 1e-13);
        AT_MOST(disagreement(matrix_of(polar, problem, KW_MATRIX_MASS), matrix_of(mapped, problem, KW_MATRIX_MASS)), 1e-13);
        kw_solver_free(polar), kw_solver_free(mapped), kw_space_free(box);
    }
    OK(kw_space_tensor(3, (int[]){2, 3, 1}, (size_t[]){4, 3, 4}, (double[]){0, 1, 3, 4, 0, 1, 3, 0, 2, 3, 5}, (int[]){0, 1, 0}, &space));
    kw_solver *solver = solver_with(space, DEFAULTS);
    OK(kw_problem_set_constant(problem, KW_TERM_DIFFUSION, 9, matrix));
    for (int tag = 1; tag <= 4; tag += 3) OK(kw_problem_set_boundary_constant(problem, tag, KW_BOUNDARY_ROBIN, 2, cooling));
    struct dense sum = matrix_of(solver, problem, KW_MATRIX_SYSTEM);
    OK(kw_problem_set_function(problem, KW_TERM_DIFFUSION, 9, constants, matrix));
    AT_MOST(disagreement(sum, matrix_of(solver, problem, KW_MATRIX_SYSTEM)), 1e-14);
    kw_solver_free(solver), kw_problem_free(problem);
}

POINTWISE(harmonic, *v = exp(x[0]) * cos(x[1]) + (dimension == 3 ? x[2] : 0))
POINTWISE(harmonic_flux, const double *n = kw_batch_normals(batch) + dimension * i; *v = exp(x[0]) * (n[0] * cos(x[1]) - n[1] * sin(x[1])))

/* Data round the rim and on the lids, a flux through the rim, and the gradient on the axis. */
static void round_domains_converge(int is_small) {
    for (size_t dimension = 2; dimension <= 3; dimension++) {
        kw_problem *problem = problem_with(NULL, NULL);
        OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, harmonic, NULL));
        if (dimension == 3) OK(kw_problem_set_boundary_function(problem, 1, KW_BOUNDARY_NEUMANN, 1, harmonic_flux, NULL));
        if (!is_small) {
            double coarse = run(disc(dimension, 2, 20), problem, DEFAULTS, harmonic, NULL).error;
            AT_MOST(run(disc(dimension, 2, 40), problem, DEFAULTS, harmonic, NULL).error, coarse / 8);
        }
        if (dimension == 2) {
            kw_solver *solver = solver_with(disc(2, 4, 24), DEFAULTS);
            kw_field *field;
            double axis[] = {0, 0.3, 0, -9}, values[2], slopes[4];
            OK(kw_solver_solve(solver, problem, &field));
            OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 2, axis, values));
            OK(kw_field_evaluate(field, KW_QUANTITY_GRADIENT, 2, axis, slopes));
            NEAR(values[0], values[1], 1e-15), NEAR(values[0], 1, 1e-6);
            for (int k = 0; k < 4; k++) NEAR(slopes[k], 1 - k % 2, 1e-3);
            kw_field_free(field), kw_solver_free(solver);
        }
        kw_problem_free(problem);
    }
}

POINTWISE(offset_source, *v = 5 + sines(context, x, dimension, 1))

/* A torus leaves a constant open. */
static void periodic_faces(int is_small) {
    double waves[] = {2, 2, 2};
    for (size_t dimension = 1; dimension <= (is_small ? 2 : 3); dimension++) {
        kw_problem *problem = problem_with(offset_source, waves);
        kw_space *space;
        kw_field *field;
        double errors[2];
        for (size_t fine = 0, cells = 11; fine < 2; fine++, cells *= 2) {
            OK(kw_space_box(dimension, 3, (size_t[]){cells, cells, cells}, NULL, NULL, (int[]){1, 1, 1}, &space));
            kw_solver *solver = solver_with(space, DEFAULTS);
            REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_SINGULAR, "singular");
            OK(kw_solver_set(solver, KW_SETTING_ZERO_MEAN, 1));
            OK(kw_solver_solve(solver, problem, &field));
            errors[fine] = distance(field, KW_QUANTITY_VALUE, sine_solution, waves);
            kw_field_free(field), kw_solver_free(solver);
        }
        NEAR(log2(errors[0] / errors[1]), 4, 0.3);
        kw_problem_free(problem);
    }
}

POINTWISE(helmholtz_source, *v = sines(context, x, dimension, 1) - 100 * sines(context, x, dimension, 0))

static void an_indefinite_problem_needs_no_settings(void) {
    double waves[] = {2, 1};
    kw_problem *problem = problem_with(helmholtz_source, waves);
    set_number(problem, KW_TERM_REACTION, -100);
    AT_MOST(run(cube(2, 5, 16), problem, DEFAULTS, sine_solution, waves).error, 1e-6);
    AT_MOST(run(cube(2, 5, 16), problem, SETTINGS(KW_SETTING_METHOD, KW_METHOD_GMRES), sine_solution, waves).error, 1e-6);
    kw_problem_free(problem);
}

POINTWISE(paraboloid, *v = 3 - x[0] * x[0] - x[1] * x[1])

/* The apex takes the value of a held side, and is otherwise one unknown. */
static void sectors(void) {
    for (int held = 0; held < 3; held++) {
        kw_space *box, *sector;
        OK(kw_space_box(2, 2, (size_t[]){24, 18}, NULL, (double[]){1, 1.5}, NULL, &box));
        OK(kw_space_polar(box, &sector));
        kw_problem *problem = problem_with(NULL, NULL);
        set_number(problem, KW_TERM_SOURCE, 4);
        OK(kw_problem_set_boundary_function(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_DIRICHLET, 1, paraboloid, NULL));
        for (int side = held; side < 2; side++) OK(kw_problem_set_boundary_constant(problem, 2 + side, KW_BOUNDARY_NEUMANN, 0, NULL));
        AT_MOST(run(sector, problem, DEFAULTS, paraboloid, NULL).error, 1e-9);
        kw_problem_free(problem), kw_space_free(box);
    }
}

/* An interpolant reproduces the space, and a field of a disc serves as a term there but not on a square. */
static void interpolants_and_fields_as_terms(void) {
    kw_space *box = uneven_space(3, (int[]){2, 4, 3}, 3), *coarse = disc(2, 5, 24), *fine = disc(2, 5, 48);
    kw_field *field, *moved;
    OK(kw_field_approximate(box, 1, quadratic, NULL, &field));
    AT_MOST(distance(field, KW_QUANTITY_VALUE, quadratic, NULL), 1e-13);
    kw_field_free(field), kw_space_free(box);
    OK(kw_field_approximate(coarse, 1, harmonic, NULL, &field));
    AT_MOST(distance(field, KW_QUANTITY_VALUE, harmonic, NULL), pow(2 * PI / 24, 6));
    OK(kw_field_transfer(field, fine, &moved));
    NEAR(distance(moved, KW_QUANTITY_VALUE, harmonic, NULL), distance(field, KW_QUANTITY_VALUE, harmonic, NULL), 1e-9);
    kw_field_free(moved);
    REFUSED(kw_field_transfer(field, box = cube(2, 2, 3), &moved), KW_ERROR_ARGUMENT, "same map");
    kw_field_free(field), kw_space_free(box), kw_space_free(coarse), kw_space_free(fine);
}

/* The centre of the unit square under a unit load rises by this much, from its Fourier series. */
static const double rise = 0.0736713533;

static double centre_of(const kw_problem *problem, const double *settings) {
    kw_solver *solver = solver_with(cube(2, 3, 24), settings);
    kw_field *field;
    double value;
    OK(kw_solver_solve(solver, problem, &field));
    OK(kw_field_evaluate(field, KW_QUANTITY_VALUE, 1, (double[]){0.5, 0.5}, &value));
    kw_field_free(field), kw_solver_free(solver);
    return value;
}

static void extreme_scales(void) {
    kw_problem *problem = problem_with(NULL, NULL);
    for (int power = -300; power <= 300; power += 120) {
        set_number(problem, KW_TERM_SOURCE, pow(10, power));
        RELATIVE(centre_of(problem, DEFAULTS), rise * pow(10, power), 1e-6);
    }
    set_number(problem, KW_TERM_SOURCE, 1);
    for (double penalty = 1e12; penalty < 1e31; penalty *= 1e9) {
        OK(kw_problem_set_boundary_constant(problem, KW_ALL_BOUNDARIES, KW_BOUNDARY_ROBIN, 2, (double[]){penalty, penalty}));
        NEAR(centre_of(problem, SETTINGS(KW_SETTING_METHOD, KW_METHOD_CG)), 1 + rise, 1e-7);
        NEAR(centre_of(problem, SETTINGS(KW_SETTING_METHOD, KW_METHOD_GMRES)), 1 + rise, 1e-7);
    }
    kw_problem_free(problem);
}

/* The diagonal of so short a period cancels too, so the row sums do not show that constants are null vectors. */
static void one_periodic_cell_is_singular(void) {
    kw_space *space;
    kw_field *field;
    OK(kw_space_box(1, 5, (size_t[]){1}, NULL, NULL, (int[]){1}, &space));
    kw_solver *solver = solver_with(space, DEFAULTS);
    kw_problem *problem = problem_with(paraboloid, NULL);
    set_number(problem, KW_TERM_SOURCE, 1);
    REFUSED(kw_solver_solve(solver, problem, &field), KW_ERROR_SINGULAR, "singular");
    kw_solver_free(solver), kw_problem_free(problem);
}

int main(int argc, char **argv) {
    int is_small = is_small_run(argc, argv);
    errors_of_the_tables(is_small);
    quadratics_are_reproduced(is_small);
    the_two_forms_agree();
    round_domains_converge(is_small);
    periodic_faces(is_small);
    an_indefinite_problem_needs_no_settings();
    sectors();
    interpolants_and_fields_as_terms();
    extreme_scales();
    one_periodic_cell_is_singular();
    if (!is_small) {
        double waves[] = {1, 1, 1};
        kw_problem *problem = problem_with(sine_source, waves);
        AT_MOST(run(cube(3, 14, 2), problem, DEFAULTS, sine_solution, waves).error, 1e-8);
        kw_problem_free(problem);
    }
    return 0;
}
