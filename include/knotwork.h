/* knotwork: fast, safe splines for simulation codes. Licence: MIT OR Apache-2.0.
 *
 * The classic calls (kw_curfit, kw_splev, ...) keep the argument order, workspace arrays and codes of
 * the library they replace. Scalar inputs go by value, and the result is `ier`. Their indices, in this
 * text and in messages, count from 1.
 *
 * The object calls need no workspace, and follow one convention:
 *
 * - A name is kw_<object>_<verb>. That object is the first argument or, if the call makes it, the first result.
 * - Inputs come before outputs. A length stands before its input, as in (degree, knot_count, knots). An output
 *   that copies out a part of an object is followed by its capacity.
 * - Lengths and dimensions are size_t; degrees, axes and constants are int. Axes and indices count from 0.
 * - Whatever comes back through a pointer to a handle is the caller's, for that kind's _free, which takes null.
 *   Arguments are copied or shared, so they may be freed at once; only a callback's context must stay.
 * - The result is KW_OK, a negative warning (the outputs are there), or a positive error (they are as they were).
 *
 * No function prints or exits, and only the thread count and each thread's last error outlast a call, so any
 * number of threads may call at once.
 * Null pointers, bad lengths and non-finite data are refused, and kw_last_error() then
 * names the argument and the rule that it broke.
 */

#ifndef KNOTWORK_H
#define KNOTWORK_H

/* Generated from src/capi/ and compat/table/ by `make bindings`. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KW_VERSION_STRING "1.0.0"

/**
 * The release that these declarations belong to.
 */
#define KW_VERSION_MAJOR 1

#define KW_VERSION_MINOR 0

#define KW_VERSION_PATCH 0

/**
 * Object functions return `KW_OK`, a negative warning (the result is there, but is not quite what was
 * asked for) or a positive error (nothing was written). `kw_last_error` has the details of either.
 */
#define KW_OK 0

/**
 * The residual sum cannot come down to the target. The fit is the closest one found.
 */
#define KW_WARNING_TARGET -1

/**
 * The data leave some coefficients open. By default the fit is the least-squares one of least norm.
 */
#define KW_WARNING_RANK -2

/**
 * Two simply supported edges of a plate meet at more than 95 degrees, so the result may be far off.
 */
#define KW_WARNING_OBTUSE_CORNER -30

/**
 * A penalty is below the bound that guarantees a stable method.
 */
#define KW_WARNING_PENALTY -50

/**
 * Refinement has reached its limit before the estimate reached its target.
 */
#define KW_WARNING_CELL_LIMIT -51

/**
 * A null pointer, a wrong length, or an argument that breaks a rule.
 */
#define KW_ERROR_ARGUMENT 1

/**
 * An input is NaN or infinite.
 */
#define KW_ERROR_NOT_FINITE 2

/**
 * A point is outside the domain.
 */
#define KW_ERROR_OUTSIDE 3

/**
 * There are too few data for the spline asked for.
 */
#define KW_ERROR_TOO_FEW_POINTS 4

/**
 * The system is singular: the input does not determine one finite spline.
 */
#define KW_ERROR_SINGULAR 5

/**
 * An iteration ran out of steps.
 */
#define KW_ERROR_NO_CONVERGENCE 6

/**
 * The memory that the problem needs is not available.
 */
#define KW_ERROR_MEMORY 7

/**
 * An array has too little room. The message says how much it needs, and so does `count` where there is one.
 */
#define KW_ERROR_CAPACITY 8

/**
 * A fault in knotwork itself. Please report it.
 */
#define KW_ERROR_INTERNAL 9

/**
 * A callback asked to stop.
 */
#define KW_ERROR_STOPPED 10

/**
 * Equality constraints contradict each other.
 */
#define KW_ERROR_INCONSISTENT 11

/**
 * The data lie so that more than one spline fits them best: the condition of Schoenberg and Whitney fails.
 */
#define KW_ERROR_NOT_UNIQUE 12

/**
 * An iteration cannot take its next step, as when conjugate gradients meet a matrix that is not positive definite.
 */
#define KW_ERROR_BREAKDOWN 13

/**
 * A file cannot be written.
 */
#define KW_ERROR_FILE 14

/**
 * The library was built without what the call needs.
 */
#define KW_ERROR_UNSUPPORTED 15

/**
 * No spline on the knots has the shape asked for.
 */
#define KW_ERROR_INFEASIBLE 20

/**
 * A domain has no area on its grid.
 */
#define KW_ERROR_EMPTY_DOMAIN 30

/**
 * A grid has no whole cell near some part of its domain.
 */
#define KW_ERROR_GRID_TOO_COARSE 31

/**
 * A weight is not positive inside its domain, or does not vanish as the conditions ask.
 */
#define KW_ERROR_WEIGHT 32

/**
 * The tractions on a loop of the boundary have a net force or moment.
 */
#define KW_ERROR_UNBALANCED 33

/**
 * No smooth function has the data of both edges at a corner.
 */
#define KW_ERROR_CORNER 34

/**
 * A mesh has a degenerate cell, or cells that do not fit together.
 */
#define KW_ERROR_MESH 40

/**
 * A triangle breaks a condition that curved boundaries set.
 */
#define KW_ERROR_MESH_CONDITION 41

/**
 * An arc is no conic.
 */
#define KW_ERROR_CONIC 42

/**
 * An equation, or its linearisation, is not elliptic.
 */
#define KW_ERROR_NOT_ELLIPTIC 43

/**
 * The sources and the boundary data of a problem with no fixed value do not balance.
 */
#define KW_ERROR_INCOMPATIBLE 50

/**
 * A solution in time has grown without bound.
 */
#define KW_ERROR_UNSTABLE 51

/**
 * A layout of an array over a grid: `values[i][j][component]`, the last axis running fastest.
 */
#define KW_LAYOUT_C 0

/**
 * `values(component, i, j)`, the first axis running fastest.
 */
#define KW_LAYOUT_FORTRAN 1

/**
 * Added to either, makes each component a whole grid: `values[component][i][j]` or
 * `values(i, j, component)`.
 */
#define KW_LAYOUT_SEPARATE 2

/**
 * In place of an axis, means every one.
 */
#define KW_ALL_AXES -1

/**
 * As a tag: every boundary that has no condition of its own.
 */
#define KW_ALL_BOUNDARIES -1

/**
 * What a spline is beyond the ends of an axis: asking is an error. This is the default, except on a
 * periodic axis. Values, derivatives and integrals all describe the function that the mode defines.
 */
#define KW_OUTSIDE_ERROR 0

/**
 * Its first or last piece, continued.
 */
#define KW_OUTSIDE_EXTRAPOLATE 1

/**
 * Its value at the nearer end.
 */
#define KW_OUTSIDE_CLAMP 2

/**
 * Zero.
 */
#define KW_OUTSIDE_ZERO 3

/**
 * NaN.
 */
#define KW_OUTSIDE_NAN 4

/**
 * A repetition of the domain.
 */
#define KW_OUTSIDE_PERIODIC 5

/**
 * The kind of an extremum.
 */
#define KW_MINIMUM -1

/**
 * The kind of an extremum.
 */
#define KW_MAXIMUM 1

/**
 * An end of an axis.
 */
#define KW_END_LOWER 0

/**
 * An end of an axis.
 */
#define KW_END_UPPER 1

/**
 * Both ends of an axis.
 */
#define KW_END_BOTH -1

/**
 * An end condition for interpolation: the nearest points are not knots. This is the default.
 */
#define KW_END_CONDITION_NOT_A_KNOT 0

/**
 * An end condition for interpolation at degree `k`: the `k/2` derivatives above order `k/2` are zero.
 */
#define KW_END_CONDITION_NATURAL 1

/**
 * A statistic of an approximation: the sum of its squared weighted residuals.
 */
#define KW_STATISTIC_RESIDUAL 0

/**
 * The part of that sum which points at one place make unavoidable.
 */
#define KW_STATISTIC_RESIDUAL_FLOOR 1

/**
 * The number of points that counted.
 */
#define KW_STATISTIC_POINTS 2

/**
 * The rank of a least-squares fit, or the effective number of parameters that cross-validation chose.
 */
#define KW_STATISTIC_FREEDOM 3

/**
 * The score that cross-validation reached.
 */
#define KW_STATISTIC_SCORE 4

/**
 * For a `kw_lsq`, as are the following: the number of coefficients.
 */
#define KW_STATISTIC_COEFFICIENTS 5

/**
 * The rank of data and constraints together.
 */
#define KW_STATISTIC_RANK 6

/**
 * The number of independent constraints.
 */
#define KW_STATISTIC_CONSTRAINT_RANK 7

/**
 * The standard deviation of a datum of weight 1, as the residuals show it; 0 for an interpolant.
 */
#define KW_STATISTIC_DEVIATION 8

/**
 * An estimate from below of the spectral condition number, at about the cost of the solution.
 */
#define KW_STATISTIC_CONDITION 9

/**
 * Powell's scheme: split each interval whose residuals show a trend.
 */
#define KW_PLACE_TREND 1

/**
 * De Boor and Rice's: move each knot to its best place, then bisect the worst interval.
 */
#define KW_PLACE_DESCENT 2

/**
 * De Boor's: give each interval an equal share of the estimated error.
 */
#define KW_PLACE_EQUIDISTRIBUTION 3

/**
 * The sum of the sizes of the weighted residuals.
 */
#define KW_NORM_L1 1

/**
 * The largest of them.
 */
#define KW_NORM_MAXIMUM 2

/**
 * At a knot, the limit from above. At an end of the domain either side gives the one limit there is.
 */
#define KW_SIDE_RIGHT 0

/**
 * The limit from below.
 */
#define KW_SIDE_LEFT 1

/**
 * B-splines that add up to 1.
 */
#define KW_SCALING_UNIT_SUM 0

/**
 * Each divided by the length of its support, so that its integral is `1/(degree+1)`.
 */
#define KW_SCALING_BY_SUPPORT 1

/**
 * A spline summed by repeated convex combinations of its coefficients, which has the smaller bound.
 */
#define KW_SUM_COMBINATIONS 0

/**
 * Summed as coefficients times B-splines.
 */
#define KW_SUM_BASIS 1

/**
 * A deconvolution starts without interior knots, and adds what it needs.
 */
#define KW_KNOTS_FRESH 0

/**
 * It starts from the current knots: those of the last solution, or those set since.
 */
#define KW_KNOTS_CONTINUED 1

/**
 * It keeps the current knots.
 */
#define KW_KNOTS_FIXED 2

/**
 * The plane rotations of Givens.
 */
#define KW_ROTATION_GIVENS 0

/**
 * Gentleman's, without square roots. They work with squares, so the rows must lie within about 150 decades.
 */
#define KW_ROTATION_ROOT_FREE 1

/**
 * The same, with two multiplications for an entry instead of three wherever that is stable.
 */
#define KW_ROTATION_ROOT_FREE_SHORT 2

/**
 * A piece on `a..b` is the sum of `terms[j]*(x-a)^j`.
 */
#define KW_FORM_POWER 0

/**
 * It is the sum of `terms[j]*T_j((2x-a-b)/(b-a))`, with the first and the last term halved. A constant is
 * halved once.
 */
#define KW_FORM_CHEBYSHEV 1

/**
 * The `degree` knots beyond each end lie on it. As a rule this is the best conditioned choice.
 */
#define KW_EXTERIOR_COINCIDENT 0

/**
 * They are as far apart as the nearest interval is long.
 */
#define KW_EXTERIOR_END_INTERVAL 1

/**
 * They are as far apart as the mean interval is long.
 */
#define KW_EXTERIOR_MEAN_INTERVAL 2

/**
 * If data and constraints leave coefficients open: give `KW_ERROR_TOO_FEW_POINTS` or `KW_ERROR_NOT_UNIQUE`.
 * This is the default for a curve.
 */
#define KW_RANK_REFUSE 0

/**
 * Take the best fit whose coefficients have the least norm. This is the default in several variables.
 */
#define KW_RANK_MINIMUM_NORM 1

/**
 * Set the open coefficients to zero, as Cox does. The others can become huge.
 */
#define KW_RANK_ZERO 2

/**
 * Standard deviations come from the full covariance of the coefficients.
 */
#define KW_VARIANCE_FULL 0

/**
 * They take the coefficients as independent, as Nielsen's `splval` does, and can be too large or too small.
 */
#define KW_VARIANCE_NIELSEN 1

/**
 * The algorithm of an integral or a product: the most accurate one, which the function names.
 */
#define KW_ALGORITHM_DEFAULT 0

/**
 * For integrals: an exact Gauss rule on each piece.
 */
#define KW_ALGORITHM_GAUSS 1

/**
 * For integrals: the recurrence of de Boor, Lyche and Schumaker.
 */
#define KW_ALGORITHM_RECURRENCE 2

/**
 * For the integral of two splines: the Bézier form of each piece.
 */
#define KW_ALGORITHM_BEZIER 3

/**
 * For the integral of two splines: their product as a spline.
 */
#define KW_ALGORITHM_PRODUCT 4

/**
 * For the integral of two splines: integration by parts, which loses digits on close knots.
 */
#define KW_ALGORITHM_BY_PARTS 5

/**
 * For Gram matrices: a double divided difference, which is unstable.
 */
#define KW_ALGORITHM_DIVIDED_DIFFERENCES 6

/**
 * For products: Mørken's formula with equal terms grouped.
 */
#define KW_ALGORITHM_FACTORED 7

/**
 * For products: Mørken's formula with every term apart.
 */
#define KW_ALGORITHM_PLAIN 8

/**
 * For products: interpolation at the Greville points, which is ill conditioned at high degree.
 */
#define KW_ALGORITHM_COLLOCATION 9

/**
 * For products: through the matrices of a `kw_product`.
 */
#define KW_ALGORITHM_MATRIX 10

/**
 * `-div(C grad u) + b . grad u + c u = f`.
 */
#define KW_EQUATION_ELLIPTIC 1

/**
 * `curl curl u + c u = f`, with no tangential component on the boundary.
 */
#define KW_EQUATION_CURL_CURL 2

/**
 * `-div(H grad u) = f` in a basin of depth `H`, with no flow through the shore.
 */
#define KW_EQUATION_BASIN 100

/**
 * `D_t^a u + laplace^2 u - laplace u = F(u) + f`, with Caputo's derivative.
 */
#define KW_EQUATION_FRACTIONAL_BIHARMONIC 101

/**
 * The bending of a Kirchhoff plate under the pressure `KW_TERM_SOURCE`.
 */
#define KW_EQUATION_PLATE 102

/**
 * The buckling of such a plate: its eigenvalues are the critical multiples of `KW_TERM_STRESS`.
 */
#define KW_EQUATION_BUCKLING 103

/**
 * Airy's function of the stress that tractions on its edges cause in a sheet.
 */
#define KW_EQUATION_PLANE_STRESS 104

/**
 * `det D²u = f` for a convex `u` and a positive `f`.
 */
#define KW_EQUATION_MONGE_AMPERE 200

/**
 * `G(x, u, Du, D²u) = f`, with `G` from `KW_TERM_OPERATOR`.
 */
#define KW_EQUATION_FULLY_NONLINEAR 201

/**
 * `div(b u - C grad u) + c u = f + F(u)`.
 */
#define KW_EQUATION_TRANSPORT 300

/**
 * `-div stress(u) = f`.
 */
#define KW_EQUATION_ELASTICITY 301

/**
 * `-mu laplace u + grad p = f` and `div u = 0`.
 */
#define KW_EQUATION_STOKES 302

/**
 * The same with `u . grad u` added.
 */
#define KW_EQUATION_NAVIER_STOKES 303

/**
 * The flow of two fluids that do not mix, in a porous medium.
 */
#define KW_EQUATION_TWO_PHASE 304

/**
 * That of a solvent and the fluid that it displaces.
 */
#define KW_EQUATION_MISCIBLE 305

/**
 * `C`: a scalar, or a matrix row by row. By default 1; the other terms are 0.
 */
#define KW_TERM_DIFFUSION 1

/**
 * The vector `b`.
 */
#define KW_TERM_ADVECTION 2

/**
 * `c`.
 */
#define KW_TERM_REACTION 3

/**
 * `f`.
 */
#define KW_TERM_SOURCE 4

/**
 * The solution at the start of time.
 */
#define KW_TERM_INITIAL 5

/**
 * A smooth function that has the boundary data, in place of them: its value, gradient, and `xx`, `xy`, `yy` derivatives.
 */
#define KW_TERM_LIFT 100

/**
 * The order of a fractional derivative, a constant between 0 and 1.
 */
#define KW_TERM_TIME_ORDER 101

/**
 * `F(u)` and its derivative, with `u` from `kw_batch_state`.
 */
#define KW_TERM_NONLINEARITY 102

/**
 * A plate's flexural rigidity. By default 1.
 */
#define KW_TERM_RIGIDITY 103

/**
 * Poisson's ratio. By default 0.3.
 */
#define KW_TERM_POISSON_RATIO 104

/**
 * The stress in the plane of a plate, as a force per length: a matrix, with tension positive.
 */
#define KW_TERM_STRESS 105

/**
 * The constants that `kw_problem_add_stiffener` appends to.
 */
#define KW_TERM_STIFFENERS 106

/**
 * Eight values: `G`, then its derivative by each of the state's seven, which are u, ux, uy, uxx, uxy, uyx and uyy.
 */
#define KW_TERM_OPERATOR 200

/**
 * The penalty on each face of a discontinuous space.
 */
#define KW_TERM_PENALTY 300

/**
 * Lamé's `lambda` and `mu`, or the whole tensor from strain to stress.
 */
#define KW_TERM_ELASTICITY 301

/**
 * The viscosity of each fluid. By default 1.
 */
#define KW_TERM_VISCOSITY 302

/**
 * A scalar, or a matrix row by row. By default 1.
 */
#define KW_TERM_PERMEABILITY 303

/**
 * The share of a medium that is pores. By default 1.
 */
#define KW_TERM_POROSITY 304

/**
 * The exponent, the entry pressure and the two residual saturations. By default 2, 0, 0 and 0.
 */
#define KW_TERM_BROOKS_COREY 305

/**
 * In their place: two relative permeabilities and the capillary pressure's slope, at the saturation in the state.
 */
#define KW_TERM_LAWS 306

/**
 * Molecular diffusion, and the dispersivities along and across the flow.
 */
#define KW_TERM_DISPERSION 307

/**
 * The value is given.
 */
#define KW_BOUNDARY_DIRICHLET 1

/**
 * The outward flux `n . C grad u` is given.
 */
#define KW_BOUNDARY_NEUMANN 2

/**
 * Two values, `a` and `g`, with `n . C grad u + a u = g`.
 */
#define KW_BOUNDARY_ROBIN 3

/**
 * A plate's deflection and its outward slope are given.
 */
#define KW_BOUNDARY_CLAMPED 100

/**
 * A plate's name for `KW_BOUNDARY_DIRICHLET`: the deflection is given.
 */
#define KW_BOUNDARY_SIMPLY_SUPPORTED 101

/**
 * A plate's name for `KW_BOUNDARY_NEUMANN`: the load along the edge is given.
 */
#define KW_BOUNDARY_FREE 102

/**
 * The force on a unit of the boundary is given.
 */
#define KW_BOUNDARY_TRACTION 103

/**
 * A normal traction is given, positive inwards.
 */
#define KW_BOUNDARY_PRESSURE 104

/**
 * What flows in has the given value, and nothing diffuses through the boundary.
 */
#define KW_BOUNDARY_INFLOW 300

/**
 * The residual, relative to the load, at which an iteration stops. By default 1e-10.
 */
#define KW_SETTING_TOLERANCE 1

/**
 * The iterations after which it gives up. By default 1000.
 */
#define KW_SETTING_MAX_ITERATIONS 2

/**
 * A `KW_METHOD`.
 */
#define KW_SETTING_METHOD 3

/**
 * A `KW_PRECONDITIONER`.
 */
#define KW_SETTING_PRECONDITIONER 4

/**
 * The steps after which GMRES starts afresh. By default 40 on tensor spaces, 60 on weighted ones and 100 on meshes.
 */
#define KW_SETTING_RESTART 5

/**
 * The Gauss points along each axis of a cell.
 */
#define KW_SETTING_RULE_POINTS 6

/**
 * The levels of multigrid or of continuation, the finest included.
 */
#define KW_SETTING_LEVELS 7

/**
 * A `KW_CYCLE`.
 */
#define KW_SETTING_CYCLE 8

/**
 * A `KW_SMOOTHER`.
 */
#define KW_SETTING_SMOOTHER 9

/**
 * The steps of the smoother before the coarse correction.
 */
#define KW_SETTING_SWEEPS_BEFORE 10

/**
 * Its steps after it.
 */
#define KW_SETTING_SWEEPS_AFTER 11

/**
 * The weight of Jacobi's method, or the factor of over-relaxation.
 */
#define KW_SETTING_RELAXATION 12

/**
 * The Krylov steps after each cycle, or after each relaxation of the auxiliary-space preconditioner.
 */
#define KW_SETTING_POST_STEPS 20

/**
 * Their method: `KW_METHOD_CG` or `KW_METHOD_GMRES`.
 */
#define KW_SETTING_POST_METHOD 21

/**
 * Their preconditioner, a `KW_POST`.
 */
#define KW_SETTING_POST_PRECONDITIONER 22

/**
 * The factor of over-relaxation of `KW_POST_TOEPLITZ_SSOR`. By default 1.6.
 */
#define KW_SETTING_POST_RELAXATION 23

/**
 * The rounds in one application of `KW_PRECONDITIONER_AUXILIARY`. By default 3.
 */
#define KW_SETTING_AUXILIARY_ROUNDS 24

/**
 * If 1, a symmetric problem that leaves a constant open has the mean taken off its load and its solution. By default
 * it is singular.
 */
#define KW_SETTING_ZERO_MEAN 25

/**
 * A `KW_ORTHOGONALITY`, for the search for eigenvalues.
 */
#define KW_SETTING_ORTHOGONALITY 100

/**
 * 0 if eigenvalues are wanted without their modes, which saves the memory. By default 1.
 */
#define KW_SETTING_KEEP_MODES 101

/**
 * The level of fill that `KW_SMOOTHER_ILU` keeps. By default 0.
 */
#define KW_SETTING_FILL 102

/**
 * A dynamic cycle turns to a coarser level when its sweeps leave more than this share of the residual. By default 0.8.
 */
#define KW_SETTING_DYNAMIC_STALL 103

/**
 * Its tolerance on the first visit to a level is this times `h^(degree + 1)`, with the grid's side as the unit. By default 0.01.
 */
#define KW_SETTING_DYNAMIC_FIRST 104

/**
 * Its tolerance on later visits. By default 0.2.
 */
#define KW_SETTING_DYNAMIC_LATER 105

/**
 * Its tolerance on the finest level, in place of that of a first visit.
 */
#define KW_SETTING_DYNAMIC_TOLERANCE 106

/**
 * The work, in sweeps of the finest level, after which it gives up. By default 100000.
 */
#define KW_SETTING_WORK_LIMIT 107

/**
 * The spacing of the knots of the splines that carry boundary data. By default it suits the data.
 */
#define KW_SETTING_EDGE_SPACING 108

/**
 * The share of the domain on which a fully nonlinear equation may fail to be elliptic at its solution. By default 0.
 */
#define KW_SETTING_NON_ELLIPTIC_SHARE 200

/**
 * A `KW_DG`: how diffusion is discretised.
 */
#define KW_SETTING_DG_METHOD 300

/**
 * The `sigma` of the penalty `sigma / |e|^beta` on a face `e`. By default the penalty is twice the bound for SIPG.
 */
#define KW_SETTING_PENALTY 301

/**
 * The `sigma` on the boundary, if it differs.
 */
#define KW_SETTING_BOUNDARY_PENALTY 302

/**
 * The `beta`. By default 1, and in three dimensions 1/2.
 */
#define KW_SETTING_PENALTY_POWER 303

/**
 * The `sigma` of a penalty on jumps of the flux. For LDG it is that penalty itself. By default 0.
 */
#define KW_SETTING_FLUX_PENALTY 304

/**
 * The first component of the vector that tilts the averages of LDG. By default 0.
 */
#define KW_SETTING_DRIFT_X 305

/**
 * The second.
 */
#define KW_SETTING_DRIFT_Y 306

/**
 * The third.
 */
#define KW_SETTING_DRIFT_Z 307

/**
 * 1 builds an elliptic problem's Dirichlet data into the space. By default 0.
 */
#define KW_SETTING_STRONG_DIRICHLET 308

/**
 * 1 upwinds the diffusive flux where the flow enters a cell of more than twice the diffusion. By default 0.
 */
#define KW_SETTING_UPWIND_DIFFUSION 309

/**
 * A `KW_SCHEME` in time.
 */
#define KW_SETTING_SCHEME 310

/**
 * The degree of `KW_SCHEME_GALERKIN`. By default 1.
 */
#define KW_SETTING_SCHEME_DEGREE 311

/**
 * 1 limits slopes after each step. By default 0, but 1 for sequential steps in porous media.
 */
#define KW_SETTING_LIMITER 312

/**
 * The change over half a cell up to which the limiter leaves a slope alone. By default 0.
 */
#define KW_SETTING_LIMITER_BOUND 313

/**
 * On boxes, the share of a difference of means that it allows that change. By default 1, and 1/2 for two phases.
 */
#define KW_SETTING_LIMITER_FACTOR 314

/**
 * 1 solves the two equations of two-phase flow together. By default 0.
 */
#define KW_SETTING_COUPLED 315

/**
 * Makes patches refine themselves, up to this many cells.
 */
#define KW_SETTING_MAX_CELLS 316

/**
 * Makes them refine themselves until the estimate of the error is this small.
 */
#define KW_SETTING_TARGET_ESTIMATE 317

/**
 * The `KW_INDICATOR` by which cells are marked.
 */
#define KW_SETTING_INDICATOR 318

/**
 * The share of the squared indicators that the marked cells hold. By default 1/2.
 */
#define KW_SETTING_MARKED_SHARE 319

/**
 * 0 starts each round of refinement from zero, and not from the last solution. By default 1.
 */
#define KW_SETTING_CASCADING 320

/**
 * A factorisation.
 */
#define KW_METHOD_DIRECT 1

/**
 * The preconditioner alone, again and again: multigrid as a solver.
 */
#define KW_METHOD_STATIONARY 2

/**
 * Conjugate gradients.
 */
#define KW_METHOD_CG 3

/**
 * Conjugate gradients that allow a nonlinear preconditioner.
 */
#define KW_METHOD_FLEXIBLE_CG 4

/**
 * GMRES.
 */
#define KW_METHOD_GMRES 5

/**
 * No preconditioner.
 */
#define KW_PRECONDITIONER_NONE 1

/**
 * The diagonal.
 */
#define KW_PRECONDITIONER_JACOBI 2

/**
 * One multigrid cycle.
 */
#define KW_PRECONDITIONER_MULTIGRID 3

/**
 * One cycle for the Laplacian that is closest to the operator.
 */
#define KW_PRECONDITIONER_LAPLACE_MULTIGRID 4

/**
 * The inverse of that Laplacian, by fast diagonalisation.
 */
#define KW_PRECONDITIONER_DIAGONALISATION 5

/**
 * A Gauss-Seidel sweep, and one back.
 */
#define KW_PRECONDITIONER_SSOR 6

/**
 * For edge elements, relaxation and solves in auxiliary spaces by turns.
 */
#define KW_PRECONDITIONER_AUXILIARY 7

/**
 * The sum of the two, which suits plain CG.
 */
#define KW_PRECONDITIONER_ADDITIVE_AUXILIARY 8

/**
 * Each level turns to the next once.
 */
#define KW_CYCLE_V 1

/**
 * Each level turns to the next twice.
 */
#define KW_CYCLE_W 2

/**
 * From the coarsest level up, with a V cycle on each. For weighted splines and basins.
 */
#define KW_CYCLE_FULL 100

/**
 * Up or down as the residuals say. For weighted splines and basins.
 */
#define KW_CYCLE_DYNAMIC 101

/**
 * Weighted Jacobi.
 */
#define KW_SMOOTHER_JACOBI 1

/**
 * Gauss-Seidel in the order of the unknowns.
 */
#define KW_SMOOTHER_GAUSS_SEIDEL 2

/**
 * Gauss-Seidel by whole rings of a round domain, or by lines along the first axis of another.
 */
#define KW_SMOOTHER_RINGS 3

/**
 * Chebyshev steps with a preconditioner from the symbol of the operator.
 */
#define KW_SMOOTHER_GLT 4

/**
 * A multiple of the residual. This and the next three are for weighted splines and basins.
 */
#define KW_SMOOTHER_RICHARDSON 100

/**
 * Gauss-Seidel forwards and then backwards.
 */
#define KW_SMOOTHER_SSOR 101

/**
 * The same by colours, which threads can share.
 */
#define KW_SMOOTHER_COLOURED_SSOR 102

/**
 * An incomplete factorisation, for indefinite matrices.
 */
#define KW_SMOOTHER_ILU 103

/**
 * The components.
 */
#define KW_QUANTITY_VALUE 0

/**
 * The gradient of one component after another, by the physical coordinates.
 */
#define KW_QUANTITY_GRADIENT 1

/**
 * The whole matrix of second derivatives of one component after another.
 */
#define KW_QUANTITY_HESSIAN 2

/**
 * The curl.
 */
#define KW_QUANTITY_CURL 3

/**
 * The stress, as a whole matrix.
 */
#define KW_QUANTITY_STRESS 100

/**
 * The local discontinuous Galerkin method's own approximation of the gradient.
 */
#define KW_QUANTITY_MIXED_GRADIENT 300

/**
 * The total velocity in a porous medium.
 */
#define KW_QUANTITY_VELOCITY 301

/**
 * On quadrilaterals and hexahedra, the polynomials of a total degree in the physical coordinates.
 */
#define KW_POLYNOMIALS_TOTAL 0

/**
 * Those of a degree in each reference coordinate.
 */
#define KW_POLYNOMIALS_TENSOR 1

/**
 * Symmetric interior penalties. The default.
 */
#define KW_DG_SIPG 1

/**
 * Incomplete ones.
 */
#define KW_DG_IIPG 2

/**
 * Nonsymmetric ones.
 */
#define KW_DG_NIPG 3

/**
 * The local discontinuous Galerkin method, for Poisson's equation.
 */
#define KW_DG_LDG 4

/**
 * Backward Euler. The default.
 */
#define KW_SCHEME_BACKWARD_EULER 1

/**
 * Forward Euler.
 */
#define KW_SCHEME_FORWARD_EULER 2

/**
 * Crank-Nicolson, with the data at the middle of the step.
 */
#define KW_SCHEME_CRANK_NICOLSON 3

/**
 * The classical Runge-Kutta method of order 4.
 */
#define KW_SCHEME_RK4 4

/**
 * The strong-stability-preserving one of three stages.
 */
#define KW_SCHEME_SSP3 5

/**
 * Discontinuous Galerkin in time.
 */
#define KW_SCHEME_GALERKIN 6

/**
 * The residual in a cell with the jumps on its faces. It estimates the error, and is the default.
 */
#define KW_INDICATOR_RESIDUAL 1

/**
 * Randrianarivony's, for patches. It ignores the jumps, so it is good for marking but no estimate.
 */
#define KW_INDICATOR_INTERIOR 2

/**
 * The boxes of a grid are its cells.
 */
#define KW_CUT_NONE 0

/**
 * They are cut into two triangles or six tetrahedra, round the diagonal from the lowest corner to the highest.
 */
#define KW_CUT_RISING 1

/**
 * Likewise, mirrored in the first axis: in two dimensions the diagonals are parallel to `x + y = 0`.
 */
#define KW_CUT_FALLING 2

/**
 * It is left as it is.
 */
#define KW_MARK_KEEP 0

/**
 * Each of its edges is halved.
 */
#define KW_MARK_REFINE 1

/**
 * A cell is joined to its siblings, if all of them are so marked.
 */
#define KW_MARK_COARSEN -1

/**
 * Every Lanczos vector is made orthogonal to all before it. The default.
 */
#define KW_ORTHOGONALITY_FULL 1

/**
 * Only to the Ritz vectors that have half converged.
 */
#define KW_ORTHOGONALITY_SELECTIVE 2

/**
 * To all, but only when an estimate says that half the digits are lost.
 */
#define KW_ORTHOGONALITY_PARTIAL 3

/**
 * To none. Spurious Ritz values are recognised and dropped.
 */
#define KW_ORTHOGONALITY_NONE 4

/**
 * The number of iterations.
 */
#define KW_REPORT_ITERATIONS 1

/**
 * The last residual, relative to the load.
 */
#define KW_REPORT_RESIDUAL 2

/**
 * The number of levels of multigrid.
 */
#define KW_REPORT_LEVELS 3

/**
 * The work of a dynamic cycle, in sweeps of the finest level.
 */
#define KW_REPORT_WORK 100

/**
 * The L2 norm of a nonlinear equation's residual.
 */
#define KW_REPORT_EQUATION_RESIDUAL 200

/**
 * That of its projection on the test functions.
 */
#define KW_REPORT_PROJECTED_RESIDUAL 201

/**
 * The share of the domain on which its linearisation is not elliptic.
 */
#define KW_REPORT_NON_ELLIPTIC_SHARE 202

/**
 * The number of factorisations that a set-up or a stepper has made.
 */
#define KW_REPORT_FACTORISATIONS 300

/**
 * The number of cells in a round of refinement.
 */
#define KW_REPORT_CELLS 301

/**
 * The estimate of the error then.
 */
#define KW_REPORT_ESTIMATE 302

/**
 * `f + g - sqrt(f^2 + g^2)`.
 */
#define KW_SHAPE_INTERSECTION 1

/**
 * `f + g + sqrt(f^2 + g^2)`.
 */
#define KW_SHAPE_UNION 2

/**
 * The intersection with `-g`.
 */
#define KW_SHAPE_DIFFERENCE 3

/**
 * `f g`, which is smooth. As a domain it is the intersection.
 */
#define KW_SHAPE_PRODUCT 4

/**
 * The mass matrix on cells of width 1.
 */
#define KW_SYMBOL_MASS 1

/**
 * The stiffness matrix on them.
 */
#define KW_SYMBOL_STIFFNESS 2

/**
 * The integrals of function `i` times the slope of function `j`. Its symbol is imaginary.
 */
#define KW_SYMBOL_ADVECTION 3

/**
 * The matrix of the equation.
 */
#define KW_MATRIX_SYSTEM 1

/**
 * The inner products of the unknowns' functions.
 */
#define KW_MATRIX_MASS 2

/**
 * For edge elements: from the scalar splines that vanish on the boundary to the unknowns of their gradients.
 */
#define KW_MATRIX_GRADIENT 3

/**
 * For edge elements: from the unknowns to the coefficients of their curl.
 */
#define KW_MATRIX_CURL 4

/**
 * The mass matrix, or in one dimension the Toeplitz matrix of that of one degree less.
 */
#define KW_POST_MASS 1

/**
 * The diagonal of the Toeplitz matrix of the Laplacian's symbol.
 */
#define KW_POST_TOEPLITZ_JACOBI 2

/**
 * One SSOR step on that matrix.
 */
#define KW_POST_TOEPLITZ_SSOR 3

/**
 * C1 quintics that are C2 at every vertex. They take Neumann conditions.
 */
#define KW_ARGYRIS_PLAIN 0

/**
 * C1 quintics that are C2 at the interior vertices. They take Dirichlet conditions.
 */
#define KW_ARGYRIS_MODIFIED 1

/**
 * A triangle on which a spline has the space's degree.
 */
#define KW_TRIANGLE_ORDINARY 0

/**
 * A straight triangle with an edge in common with a pie. It has one degree more.
 */
#define KW_TRIANGLE_BUFFER 1

/**
 * A triangle with an arc. It has one degree more.
 */
#define KW_TRIANGLE_PIE 2

/**
 * The cells that lie wholly in the domain.
 */
#define KW_WEB_INTERIOR_CELLS 1

/**
 * Those that lie partly in it.
 */
#define KW_WEB_CUT_CELLS 2

/**
 * The others.
 */
#define KW_WEB_EXTERIOR_CELLS 3

/**
 * The B-splines that meet the domain.
 */
#define KW_WEB_RELEVANT_FUNCTIONS 4

/**
 * Those that have an interior cell in their support.
 */
#define KW_WEB_INNER_FUNCTIONS 5

/**
 * A row for each unknown: the B-splines in its function, before the division by the weight.
 */
#define KW_WEB_MATRIX_EXTENSION 1

/**
 * A column for each function of the grid that is twice as coarse: its unknowns on this one.
 */
#define KW_WEB_MATRIX_PROLONGATION 2

/**
 * The matrix of the equation on those functions, as multigrid forms it.
 */
#define KW_WEB_MATRIX_COARSE 3

/**
 * What is known about the points of a callback besides their coordinates. It lives for that one call.
 */
typedef struct kw_batch kw_batch;

/**
 * An instrument's response and the points at which it measures, for any number of data sets and targets. It
 * keeps what it can from one solution to the next, so only one thread may use it at a time.
 */
typedef struct kw_deconvolver kw_deconvolver;

/**
 * A function on a domain. It never changes, so any number of threads may share it.
 */
typedef struct kw_field kw_field;

/**
 * Options for interpolation and approximation. One set can make any number of splines, from any number
 * of threads. Each setter takes one axis or `KW_ALL_AXES`, and changes nothing if it fails.
 */
typedef struct kw_fit kw_fit;

/**
 * The factors for interpolating any number of data sets on one grid. Any number of threads may solve
 * with one.
 */
typedef struct kw_interpolator kw_interpolator;

/**
 * A least-squares fit on given knots, which takes data in batches and keeps none of them. Coefficients are
 * numbered with the last axis fastest. Any number of threads may use one through `const` pointers.
 */
typedef struct kw_lsq kw_lsq;

/**
 * A sparse matrix that a function has made. Rows and columns count from 0.
 */
typedef struct kw_matrix kw_matrix;

/**
 * Intervals, triangles, quadrilaterals, tetrahedra or hexahedra, checked. Spaces keep what they need of it, so it can be
 * changed or freed after they are made.
 */
typedef struct kw_mesh kw_mesh;

/**
 * Eigenvalues in ascending order, each as often as its multiplicity, with their modes. It never changes.
 */
typedef struct kw_modes kw_modes;

/**
 * A space of multi-degree splines with its B-spline basis. Functions and intervals count from 0. Any
 * number of threads may use one.
 */
typedef struct kw_multi_degree kw_multi_degree;

/**
 * Patches and their cells, as they are gathered for `kw_space_patches`. A patch is the image of the unit box. Side `s` of
 * patch `p`, both from 0, has the tag `2 * dimension * p + s`, where `s` is twice the axis, plus 1 at its far end.
 */
typedef struct kw_patches kw_patches;

/**
 * An equation with its terms and boundary conditions, apart from any space.
 */
typedef struct kw_problem kw_problem;

/**
 * What can be worked out once for many products of splines on the same two sets of knots.
 */
typedef struct kw_product kw_product;

/**
 * A function of the plane that is positive on a region: a domain, or a weight. Each piece of its boundary has a tag,
 * by which conditions name it. Whatever is given a shape keeps it as it is then.
 */
typedef struct kw_shape kw_shape;

/**
 * A space with options, and the set-up for the last problem that it was given. A problem that differs from that one
 * only in its loads and boundary data needs no new set-up. One thread at a time may use it.
 */
typedef struct kw_solver kw_solver;

/**
 * The functions among which a solution is sought, with their domain. It never changes. Solvers and fields keep
 * what they need of it, so it can be freed before them.
 */
typedef struct kw_space kw_space;

/**
 * A tensor-product spline of 1 to 6 variables with any number of components. Axes and components
 * count from 0. Any number of threads may use one through `const` pointers.
 */
typedef struct kw_spline kw_spline;

/**
 * A solution that moves through time. One thread at a time may use it.
 */
typedef struct kw_stepper kw_stepper;

/**
 * The ranks of a communicator. A *collective* function is one that all of them call together. If one has an error
 * there, all return it.
 */
typedef struct kw_team kw_team;

/**
 * What a space of weighted splines can be given besides its domain, degree and width.
 */
typedef struct kw_web_options kw_web_options;

/**
 * A function of one variable, called for a batch of points. It sets `values[i]` for each of the `count`
 * points `x[i]` and returns 0, or returns anything else to stop with `KW_ERROR_STOPPED`.
 */
typedef int (*kw_function)(void *context, size_t count, const double *x, double *values);

/**
 * As `kw_function`, for a function integrated `times` times.
 */
typedef int (*kw_antiderivatives)(void *context, int times, size_t count, const double *x, double *values);

/**
 * A function on a domain. `points` holds the coordinates of `count` points, one point after another. It sets the
 * values of one point after another and returns 0, or returns anything else to stop with `KW_ERROR_STOPPED`. If the
 * library has more than one thread, several may call it at once.
 */
typedef int (*kw_coefficient)(void *context, size_t count, const double *points, double *values, const struct kw_batch *batch);

/**
 * Hears the number of each iteration, from 0, and its relative residual. It returns 0, or anything else to stop with
 * `KW_ERROR_STOPPED`.
 */
typedef int (*kw_monitor)(void *context, size_t iteration, double residual);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Says what was wrong in this thread's latest call that failed, a bare legacy call included:
 * which argument, which index (counted from 1 for legacy routines) and which rule.
 *
 * The text is empty before the first failure, and a call that returns `KW_OK` leaves it alone. It belongs
 * to the library, and changes with the thread's next failure or warning.
 */
const char *kw_last_error(void);

/**
 * The version of the library that is running, as "major.minor.patch".
 */
const char *kw_version(void);

/**
 * The instruction set in use: "avx512", "avx2", "neon" or "portable". The environment variable
 * `KNOTWORK_SIMD`, read once, can name a lower one than the processor's best.
 */
const char *kw_simd_level(void);

/**
 * Lets large fits use `count` threads, the caller's included, from now on and in the whole process.
 * Results do not depend on the count. `count` must be in 1..1024.
 */
int kw_set_threads(int count);

/**
 * The number of threads that large fits may use: 1, unless `kw_set_threads` or the environment
 * variable `KNOTWORK_NUM_THREADS` has asked for more.
 */
int kw_get_threads(void);

/**
 * Makes a spline from its knots and coefficients, which are copied. An axis with `n` knots and degree
 * `k` has `n-k-1` coefficients. On a periodic axis the outer knots continue the spacing and the last `k`
 * coefficients repeat the first, as in FITPACK.
 *
 * `degrees`, `knot_counts` and `periodic` (which may be null) have `dimension` entries. `knots` holds
 * those of each axis in turn, and `coefficients` has `coefficient_count` values in `layout`.
 */
int kw_spline_new(size_t dimension, const int *degrees, const size_t *knot_counts, const double *knots, const int *periodic, size_t components, size_t coefficient_count, const double *coefficients, int layout, struct kw_spline **spline);

/**
 * Makes a spline from the result of one of FITPACK's curve fitters, whose `idim` components start `n`
 * apart in `c`.
 *
 * `t` has `n` values and `c` has `idim*n-k-1`.
 */
int kw_spline_from_fitpack_curve(const double *t, int n, const double *c, int k, int idim, int periodic, struct kw_spline **spline);

/**
 * Makes a spline from the result of one of FITPACK's surface fitters, with `idim` components (1 except
 * for `parsur`). For a periodic axis use `kw_spline_new` with `KW_LAYOUT_C + KW_LAYOUT_SEPARATE`.
 *
 * `tx` has `nx` values, `ty` has `ny`, and `c` has `(nx-kx-1)*(ny-ky-1)*idim`.
 */
int kw_spline_from_fitpack_surface(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, int idim, struct kw_spline **spline);

/**
 * Makes an independent copy.
 */
int kw_spline_clone(const struct kw_spline *spline, struct kw_spline **copy);

/**
 * Frees a spline.
 *
 * `spline` is null, or is not used again.
 */
void kw_spline_free(struct kw_spline *spline);

/**
 * Sets the `KW_OUTSIDE` mode of an axis, or of `KW_ALL_AXES`. No other thread may be using the spline.
 */
int kw_spline_set_outside(struct kw_spline *spline, int axis, int mode);

/**
 * The number of variables, or 0 for a null pointer.
 */
size_t kw_spline_dimension(const struct kw_spline *spline);

/**
 * The number of values at a point, or 0 for a null pointer.
 */
size_t kw_spline_component_count(const struct kw_spline *spline);

/**
 * The number of coefficients over all axes and components, or 0 for a null pointer.
 */
size_t kw_spline_coefficient_count(const struct kw_spline *spline);

/**
 * The bytes that a spline holds, or 0 for a null pointer.
 */
size_t kw_spline_memory(const struct kw_spline *spline);

/**
 * The degree on an axis, or -1 if there is no such axis.
 */
int kw_spline_degree(const struct kw_spline *spline, int axis);

/**
 * The number of knots on an axis, or 0 if there is no such axis.
 */
size_t kw_spline_knot_count(const struct kw_spline *spline, int axis);

/**
 * 1 if an axis is periodic, 0 if it is not, and -1 if there is no such axis.
 */
int kw_spline_is_periodic(const struct kw_spline *spline, int axis);

/**
 * The `KW_OUTSIDE` mode of an axis, or -1 if there is no such axis.
 */
int kw_spline_outside(const struct kw_spline *spline, int axis);

/**
 * Gets the two ends of an axis.
 */
int kw_spline_domain(const struct kw_spline *spline, int axis, double *lower, double *upper);

/**
 * Gets the `kw_spline_knot_count` knots of an axis.
 *
 * `knots` has room for `capacity` values.
 */
int kw_spline_knots(const struct kw_spline *spline, int axis, double *knots, size_t capacity);

/**
 * Gets the `kw_spline_coefficient_count` coefficients in `layout`.
 *
 * `coefficients` has room for `capacity` values.
 */
int kw_spline_coefficients(const struct kw_spline *spline, int layout, double *coefficients, size_t capacity);

/**
 * Evaluates a spline at `count` points. `derivatives` is null for the value, or has the order of a
 * partial derivative for each axis; an order above the degree gives 0. A NaN coordinate gives NaN.
 *
 * The coordinates of a point lie together in `points`, and its components in `values`. A call for one
 * point is cheap, and a call for many is several times cheaper for each.
 *
 * `points` has `count*dimension` values, and `values` room for `count*components` elsewhere.
 */
int kw_spline_evaluate(const struct kw_spline *spline, const int *derivatives, size_t count, const double *points, double *values);

/**
 * As `kw_spline_evaluate`, on the grid that has `counts[a]` lines on axis `a`. The lines may come in any
 * order, but ascending is fastest.
 *
 * `lines` holds those of each axis in turn, and `values` has room for every node's components, which
 * it gets in `layout`.
 */
int kw_spline_evaluate_grid(const struct kw_spline *spline, const int *derivatives, const size_t *counts, const double *lines, int layout, double *values);

/**
 * As `kw_spline_evaluate`, for the value, the gradient and, unless `hessians` is null, the Hessian in
 * one pass. The results are `values[point][component]`, `gradients[point][component][axis]` and
 * `hessians[point][component][axis][axis]`.
 *
 * The arrays have those sizes for `count` points.
 */
int kw_spline_evaluate_derivatives(const struct kw_spline *spline, size_t count, const double *points, double *values, double *gradients, double *hessians);

/**
 * Integrates each component over the box between two corners. Along an axis on which `upper` is below
 * `lower` the sign changes.
 *
 * `lower` and `upper` have an entry for each axis, and `integrals` room for each component.
 */
int kw_spline_integrate(const struct kw_spline *spline, const double *lower, const double *upper, double *integrals);

/**
 * Finds the `count` points, in ascending order, at which a component of a spline of one variable equals
 * `level`. A root on a knot, or a touch, comes once; of a level stretch only the ends come.
 *
 * `(degree+1)*knot_count` is always enough `capacity`. With too little, only `count` is written.
 *
 * `roots` has room for `capacity` values.
 */
int kw_spline_roots(const struct kw_spline *spline, size_t component, double level, double *roots, size_t capacity, size_t *count);

/**
 * As `kw_spline_roots`, for the points at which a component turns, with its value there and `KW_MINIMUM`
 * or `KW_MAXIMUM`. Corners count; the ends of the domain do not unless the axis is periodic.
 *
 * `points`, `values` and `kinds` have room for `capacity` entries.
 */
int kw_spline_extrema(const struct kw_spline *spline, size_t component, double *points, double *values, int *kinds, size_t capacity, size_t *count);

/**
 * Makes options for `dimension` variables: cubic, not periodic, one component, `KW_LAYOUT_C`, least squares.
 */
int kw_fit_new(size_t dimension, struct kw_fit **fit);

/**
 * Makes an independent copy.
 */
int kw_fit_clone(const struct kw_fit *fit, struct kw_fit **copy);

/**
 * Frees options.
 *
 * `fit` is null, or is not used again.
 */
void kw_fit_free(struct kw_fit *fit);

/**
 * Sets the number of values at each point.
 */
int kw_fit_set_component_count(struct kw_fit *fit, size_t components);

/**
 * Sets the `KW_LAYOUT` of the values. Weights and masks on a grid run in the same order.
 */
int kw_fit_set_layout(struct kw_fit *fit, int layout);

/**
 * Sets the degree, from 0 to 127.
 */
int kw_fit_set_degree(struct kw_fit *fit, int axis, int degree);

/**
 * Makes the spline repeat with the domain as its period, or not. Points may then lie in any period. A grid
 * line at the end of the period is ignored if there is one at its start.
 */
int kw_fit_set_periodic(struct kw_fit *fit, int axis, int periodic);

/**
 * Sets the domain, which is otherwise the range of the data.
 */
int kw_fit_set_domain(struct kw_fit *fit, int axis, double lower, double upper);

/**
 * Fixes the `count` interior knots, which lie strictly inside the domain in ascending order. They may
 * repeat, except for smoothing. A null pointer with `count` 0 leaves the choice to the fit again.
 *
 * `knots` has `count` values.
 */
int kw_fit_set_knots(struct kw_fit *fit, int axis, size_t count, const double *knots);

/**
 * Limits the number of interior knots that smoothing may choose.
 */
int kw_fit_set_max_knots(struct kw_fit *fit, int axis, size_t count);

/**
 * Sets a `KW_END_CONDITION` for interpolation at a `KW_END`.
 */
int kw_fit_set_end_condition(struct kw_fit *fit, int axis, int end, int condition);

/**
 * Gives an interpolant of degree `k` the `k/2` derivatives from `first_order` on at a `KW_END`: for a
 * cubic, the slope (1) or the second derivative (2). For each order in turn, `values` has one value for
 * each component, or else an array over the face that is laid out like the data.
 *
 * `values` has `count` values.
 */
int kw_fit_set_end_derivatives(struct kw_fit *fit, int axis, int end, int first_order, size_t count, const double *values);

/**
 * Approximates by least squares on the given knots. An axis without any gets a polynomial.
 */
int kw_fit_set_least_squares(struct kw_fit *fit);

/**
 * Approximates by the smoothest spline whose sum of squared weighted residuals is `target`, to within
 * 0.01%, choosing knots on the axes that have none given. If a polynomial comes as close, that is the fit.
 */
int kw_fit_set_target(struct kw_fit *fit, double target);

/**
 * Approximates with as much smoothing as generalised cross-validation finds best.
 */
int kw_fit_set_cross_validation(struct kw_fit *fit);

/**
 * Makes the spline that takes `values` on the grid with `counts[a]` lines on axis `a`. The lines may be
 * uneven and in any order.
 *
 * `lines` holds those of each axis in turn, and `values` has the components of every node.
 */
int kw_fit_interpolate(const struct kw_fit *fit, const size_t *counts, const double *lines, const double *values, struct kw_spline **spline);

/**
 * Approximates data at `count` points, in any order and with ties. A weight multiplies its point's
 * residual. A point whose weight or `mask` is zero is not read; `weights` and `mask` may be null.
 *
 * `points` has the coordinates of each point together, and `values` their components.
 */
int kw_fit_points(const struct kw_fit *fit, size_t count, const double *points, const double *values, const double *weights, const uint8_t *mask, struct kw_spline **spline);

/**
 * As `kw_fit_points`, on a grid given as for `kw_fit_interpolate`. Without weights, gaps or tied lines
 * the fit separates by axis, which is far faster.
 *
 * `weights` and `mask` are null or have an entry for each node.
 */
int kw_fit_grid(const struct kw_fit *fit, const size_t *counts, const double *lines, const double *values, const double *weights, const uint8_t *mask, struct kw_spline **spline);

/**
 * Gets a `KW_STATISTIC` of a spline that came from `kw_fit_points`, `kw_fit_grid` or `kw_deconvolver_solve`.
 */
int kw_spline_statistic(const struct kw_spline *spline, int statistic, double *value);

/**
 * Factorises for a grid given as for `kw_fit_interpolate`. The options are copied.
 *
 * `lines` holds those of each axis in turn.
 */
int kw_interpolator_new(const struct kw_fit *fit, const size_t *counts, const double *lines, struct kw_interpolator **interpolator);

/**
 * Makes an independent copy.
 */
int kw_interpolator_clone(const struct kw_interpolator *interpolator, struct kw_interpolator **copy);

/**
 * Frees an interpolator.
 *
 * `interpolator` is null, or is not used again.
 */
void kw_interpolator_free(struct kw_interpolator *interpolator);

/**
 * Replaces the values given by `kw_fit_set_end_derivatives` at an end, for the data sets to come.
 *
 * `values` has `count` values.
 */
int kw_interpolator_set_end_values(struct kw_interpolator *interpolator, int axis, int end, size_t count, const double *values);

/**
 * Makes the spline that takes the `count` values of one data set.
 *
 * `values` has `count` values.
 */
int kw_interpolator_solve(const struct kw_interpolator *interpolator, size_t count, const double *values, struct kw_spline **spline);

/**
 * Least squares on knots that a `KW_PLACE` scheme moves and adds, from those given up to `max_knots` in all,
 * until the residual sum is at most `target`. If it stays above, the result is `KW_WARNING_TARGET`, except that
 * `KW_PLACE_TREND` with a target of 0 is content once no trend is left. `weights` may be null.
 *
 * `knots` has `knot_count` values, the ends included. `x`, `y` and `weights` have `count`.
 */
int kw_curve_fit_free_knots(int scheme, int degree, size_t knot_count, const double *knots, size_t count, const double *x, const double *y, const double *weights, double target, size_t max_knots, struct kw_spline **spline);

/**
 * The spline on these knots with the least integral of its squared difference from a function. The root of
 * that integral goes to `distance`, unless that is null. Each piece takes a Gauss rule of `rule_points`, which
 * is at least `degree+1`, or 0 for `degree+17`.
 *
 * `knots` has `knot_count` values, and `function` can be called with `context`.
 */
int kw_curve_fit_function(int degree, size_t knot_count, const double *knots, size_t rule_points, kw_function function, void *context, struct kw_spline **spline, double *distance);

/**
 * The spline on these knots whose weighted residuals have the least `KW_NORM`, which goes to `size`. Condition
 * `i` keeps derivative `derivatives[i]` between `limits[2i]` and `limits[2i+1]`, which may be infinite, from
 * `intervals[2i]` to `intervals[2i+1]`, which may be equal. If no spline meets them all, the result is
 * `KW_ERROR_INFEASIBLE`. `weights` and `size` may be null.
 *
 * `knots` has `knot_count` values, the ends included. `x`, `y` and `weights` have `count`. `derivatives` has
 * `condition_count`, and `intervals` and `limits` twice that.
 */
int kw_curve_fit_shape(int norm, int degree, size_t knot_count, const double *knots, size_t count, const double *x, const double *y, const double *weights, size_t condition_count, const int *derivatives, const double *intervals, const double *limits, struct kw_spline **spline, double *size);

/**
 * The `degree+1` B-splines that can differ from zero at `x`, and the index of the `first`. Each is within
 * its entry of `bounds`, which may be null, of the exact value.
 *
 * `knots` has `knot_count` values. `values` and `bounds` have room for `degree+1`.
 */
int kw_bspline_values(int degree, size_t knot_count, const double *knots, double x, int side, int scaling, size_t *first, double *values, double *bounds);

/**
 * A derivative at `x` of the `degree+1` B-splines that can differ from zero there, and the index of the `first`.
 *
 * `knots` has `knot_count` values, and `values` has room for `degree+1`.
 */
int kw_bspline_derivatives(int degree, size_t knot_count, const double *knots, double x, int side, int derivative, size_t *first, double *values);

/**
 * The one B-spline with these `degree+2` knots, at any `x`, and a `bound` on its error unless that is null.
 *
 * `knots` has `degree+2` values.
 */
int kw_bspline_single(int degree, const double *knots, double x, int side, int scaling, double *value, double *bound);

/**
 * As `kw_bspline_single` with `KW_SCALING_BY_SUPPORT`, but as a divided difference over distinct knots. That is
 * unstable: this is only for seeing how many digits a code that does so can lose.
 *
 * `knots` has `degree+2` values.
 */
int kw_bspline_by_differences(int degree, const double *knots, double x, double *value, double *bound);

/**
 * A derivative of a spline of one variable at points of its domain, from one side, summed in a `KW_SUM` way.
 * Each value is within its entry of `bounds`, which may be null, of the exact one.
 *
 * `x` has `count` values. `values` and `bounds` have room for `count` times the components.
 */
int kw_spline_evaluate_bounded(const struct kw_spline *spline, int derivative, int side, int sum, size_t count, const double *x, double *values, double *bounds);

/**
 * Prepares to recover signals of a degree on `lower..upper`, from measurements at `x`, in any order, of their
 * convolution with `response`. Both splines count as zero outside their domains. The arguments are copied.
 *
 * `x` has `count` values.
 */
int kw_deconvolver_new(const struct kw_spline *response, int degree, double lower, double upper, size_t count, const double *x, struct kw_deconvolver **deconvolver);

/**
 * Frees a deconvolver. Null is allowed.
 *
 * The handle is not used again.
 */
void kw_deconvolver_free(struct kw_deconvolver *deconvolver);

/**
 * Copies the measurements and their `weights`, which may be null. A point of weight zero is not read.
 *
 * `y` and `weights` have a value for each point.
 */
int kw_deconvolver_set_data(struct kw_deconvolver *deconvolver, const double *y, const double *weights);

/**
 * Replaces the current interior knots. They must increase strictly.
 *
 * `knots` has `count` values.
 */
int kw_deconvolver_set_knots(struct kw_deconvolver *deconvolver, size_t count, const double *knots);

/**
 * Limits the interior knots that a search may reach.
 */
int kw_deconvolver_set_max_knots(struct kw_deconvolver *deconvolver, size_t count);

/**
 * Makes the smoothest signal whose residual sum is `target`, on knots chosen in a `KW_KNOTS` way. On fixed
 * knots a target of 0 asks for least squares. `kw_spline_statistic` gives the residual sum.
 */
int kw_deconvolver_solve(struct kw_deconvolver *deconvolver, int knot_rule, double target, struct kw_spline **signal);

/**
 * Writes, for each point in turn, the convolutions there of the response with the `count` B-splines of the
 * current knots. If `column_capacity` is less, the result is `KW_ERROR_CAPACITY` and only `count` is written.
 *
 * `matrix` has room for `column_capacity` values for each point. It may be null if `column_capacity` is 0.
 */
int kw_deconvolver_matrix(struct kw_deconvolver *deconvolver, double *matrix, size_t column_capacity, size_t *count);

/**
 * The integral over `u` of `response(u)*signal(x-u)` at each `x`, for splines of one variable that count as zero
 * outside their domains. The response has one component.
 *
 * `x` has `count` values, and `values` has room for `count` times the signal's components.
 */
int kw_spline_evaluate_convolution(const struct kw_spline *response, const struct kw_spline *signal, size_t count, const double *x, double *values);

/**
 * The least-squares spline of `count` points in any order, with derivatives given at its ends, by a `KW_ROTATION`.
 * The start has the `counts[0]` derivatives from order `lowest[0]` on, and the end those of index 1: none, one, or the
 * value and those after it. `derivatives` holds their values in turn. A null `counts` means no conditions, and
 * `weights` and `residual` may be null too.
 *
 * The arrays have those lengths.
 */
int kw_curve_fit_least_squares(int degree, size_t knot_count, const double *knots, size_t count, const double *x, const double *y, const double *weights, const size_t *counts, const int *lowest, const double *derivatives, int rotation, struct kw_spline **spline, double *residual);

/**
 * Solves `count` equations in `columns` unknowns in the sense of least squares, by a `KW_ROTATION`. Equation `i` has the
 * `width` entries of row `i` for the unknowns from `firsts[i]` on, and the right-hand side `values[i]`. They may come in
 * any order. `weights` and `residual` may be null.
 *
 * The arrays have those lengths, and `solution` has room for the unknowns.
 */
int kw_band_least_squares(size_t columns, size_t width, size_t count, const size_t *firsts, const double *rows, const double *values, const double *weights, int rotation, double *solution, double *residual);

/**
 * Makes the spline that results from differentiating some `times` along an axis, up to its degree. It is
 * refused if an interior knot occurs more often than the new degree plus one.
 */
int kw_spline_differentiate(const struct kw_spline *spline, int axis, int times, struct kw_spline **derivative);

/**
 * Makes the spline on these knots that is the sum of `powers[j]*x^j`, for up to `degree+1` powers.
 *
 * `knots` has `knot_count` values, and `powers` has `power_count`.
 */
int kw_spline_from_powers(int degree, size_t knot_count, const double *knots, size_t power_count, const double *powers, struct kw_spline **spline);

/**
 * Writes one component of a spline of one variable as `count` polynomial pieces in a `KW_FORM`. If `piece_capacity` is
 * less, the result is `KW_ERROR_CAPACITY` and only `count` is written.
 *
 * `breaks` has room for `piece_capacity+1` values, and `terms` for `degree+1` times `piece_capacity`. Both may be null if `piece_capacity` is 0.
 */
int kw_spline_pieces(const struct kw_spline *spline, size_t component, int form, double *breaks, double *terms, size_t piece_capacity, size_t *count);

/**
 * Evaluates polynomial pieces in a `KW_FORM`. The end pieces go on beyond the breaks, which must increase.
 *
 * `breaks` has `piece_count+1` values, `terms` has `degree+1` for each piece, and `x` and `values` have `count`.
 */
int kw_pieces_evaluate(int form, int degree, size_t piece_count, const double *breaks, const double *terms, size_t count, const double *x, double *values);

/**
 * Makes all `count + 2*degree` knots from `count` breaks, the two ends among them, by a `KW_EXTERIOR` rule.
 *
 * `breaks` has `count` values, and `knots` room for `capacity`.
 */
int kw_curve_knots(int degree, size_t count, const double *breaks, int exterior, double *knots, size_t capacity);

/**
 * Makes the `count + degree + 1 + at_start + at_end` knots for interpolating at the increasing `x`, with that
 * many conditions (up to `degree/2`) at each end. They lie on the points for an odd degree, and between them for
 * an even one.
 *
 * `x` has `count` values, and `knots` room for `capacity`.
 */
int kw_curve_interpolation_knots(int degree, size_t count, const double *x, int at_start, int at_end, int exterior, double *knots, size_t capacity);

/**
 * Tests the condition of Schoenberg and Whitney, for points in any order. The result is `KW_OK` if their
 * least-squares spline is unique, or else `KW_ERROR_TOO_FEW_POINTS` or `KW_ERROR_NOT_UNIQUE`. `weights` may be
 * null.
 *
 * `knots` has `knot_count` values, and `x` and `weights` have `count`.
 */
int kw_curve_check_uniqueness(int degree, size_t knot_count, const double *knots, size_t count, const double *x, const double *weights);

/**
 * Makes the spline that takes `y` at the increasing `x`, on `count + degree + 1` knots or, if `knots` is null,
 * on the usual ones. It is exact for values that are about `backward_error` away at most. `amplification` is the
 * greatest coefficient over the greatest value, and is large if the knots suit the points badly. Either may be null.
 *
 * `knots` has `knot_count` values, and `x` and `y` have `count`.
 */
int kw_curve_interpolate(int degree, size_t knot_count, const double *knots, size_t count, const double *x, const double *y, struct kw_spline **spline, double *backward_error, double *amplification);

/**
 * Gets the `count` distinct knots of a curve's domain, and its second derivative just `before` and just `after`
 * each. At an end both are the inner one. The number of knots is always enough `capacity`.
 *
 * `breaks`, `before` and `after` have room for `capacity` values.
 */
int kw_spline_knot_curvatures(const struct kw_spline *spline, double *breaks, double *before, double *after, size_t capacity, size_t *count);

/**
 * Finds the `count` points at which a curve's second derivative changes sign, in ascending order. The number of
 * coefficients is always enough `capacity`.
 *
 * `points` has room for `capacity` values.
 */
int kw_spline_inflexions(const struct kw_spline *spline, double *points, size_t capacity, size_t *count);

/**
 * Starts a fit on all the knots of each axis, given as for `kw_spline_new`. `kw_curve_knots` makes them from
 * breaks.
 *
 * `degrees` and `knot_counts` have `dimension` entries, and `knots` holds those of each axis in turn.
 */
int kw_lsq_new(size_t dimension, const int *degrees, const size_t *knot_counts, const double *knots, struct kw_lsq **lsq);

/**
 * Frees a fit.
 *
 * `lsq` is null, or is not used again.
 */
void kw_lsq_free(struct kw_lsq *lsq);

/**
 * Chooses a `KW_RANK` rule.
 */
int kw_lsq_set_rank_rule(struct kw_lsq *lsq, int rule);

/**
 * A pivot counts as zero up to this fraction of the greatest, at first 1e-10, times the least weight over the
 * greatest.
 */
int kw_lsq_set_rank_threshold(struct kw_lsq *lsq, double threshold);

/**
 * Adds `count` points in any order. A weight multiplies its point's residual, and a point of weight zero is not
 * read; `weights` may be null. If a point is refused, none is added.
 *
 * `points` has the coordinates of each point together; `values` and `weights` have `count` entries.
 */
int kw_lsq_add(struct kw_lsq *lsq, size_t count, const double *points, const double *values, const double *weights);

/**
 * As `kw_lsq_add`, for the nodes of the grid with `counts[a]` lines on axis `a`. `weights` may be null.
 *
 * `lines` holds those of each axis in turn. `values` and `weights` have an entry for each node, with the last
 * axis fastest.
 */
int kw_lsq_add_grid(struct kw_lsq *lsq, const size_t *counts, const double *lines, const double *values, const double *weights);

/**
 * Adds `count` rows of a curve's banded system, in any order. Row `i` has the factors of the `degree+1`
 * coefficients from `firsts[i]` on, and `values[i]` is what their sum was observed to be.
 *
 * `firsts` and `values` have `count` entries, and `rows` has `count*(degree+1)`.
 */
int kw_lsq_add_rows(struct kw_lsq *lsq, size_t count, const size_t *firsts, const double *rows, const double *values);

/**
 * Demands that `count` terms add up to `value`. A term is a factor times a derivative at a point. `derivatives`
 * may be null for values, and `factors` for ones. Contradictions come to light when the fit is solved.
 *
 * `points` and `derivatives` have an entry for each axis of each term, and `factors` has `count`.
 */
int kw_lsq_constrain(struct kw_lsq *lsq, size_t count, const double *points, const int *derivatives, const double *factors, double value);

/**
 * Demands that, wherever coordinate `axis` is `at`, the derivatives along that axis of orders 0, 1, ... times
 * their `factors` add up to the spline with these `coefficients` on the knots of the other axes.
 *
 * `factors` has `factor_count` entries, and `coefficients` has `coefficient_count`.
 */
int kw_lsq_constrain_line(struct kw_lsq *lsq, int axis, double at, size_t factor_count, const double *factors, size_t coefficient_count, const double *coefficients);

/**
 * Demands that the integral over the box between two corners is `value`.
 *
 * `lower` and `upper` have an entry for each axis.
 */
int kw_lsq_constrain_integral(struct kw_lsq *lsq, const double *lower, const double *upper, double value);

/**
 * Demands that the `count` coefficients times their `factors` add up to `value`.
 *
 * `factors` has `count` entries.
 */
int kw_lsq_constrain_coefficients(struct kw_lsq *lsq, size_t count, const double *factors, double value);

/**
 * The length of the fit's state, which depends on its knots and constraints alone. It is 0 for a null pointer.
 */
size_t kw_lsq_state_length(const struct kw_lsq *lsq);

/**
 * Writes the whole fit as `kw_lsq_state_length` numbers, to be saved or sent.
 *
 * `state` has room for `capacity` values.
 */
int kw_lsq_export(const struct kw_lsq *lsq, double *state, size_t capacity);

/**
 * Makes a fit from an exported state.
 *
 * `state` has `count` values.
 */
int kw_lsq_import(size_t count, const double *state, struct kw_lsq **lsq);

/**
 * Takes in the data, and any new constraints, of the exported state of a fit on the same knots.
 *
 * `state` has `count` values.
 */
int kw_lsq_merge(struct kw_lsq *lsq, size_t count, const double *state);

/**
 * Makes the spline that fits the data so far best and meets the constraints. More data may follow.
 */
int kw_lsq_solve(const struct kw_lsq *lsq, struct kw_spline **spline);

/**
 * As `kw_lsq_solve`, but refuses more points than the spline is sure to pass through: one for each coefficient
 * that the constraints leave free.
 */
int kw_lsq_interpolate(const struct kw_lsq *lsq, struct kw_spline **spline);

/**
 * Gets `KW_STATISTIC_POINTS`, `KW_STATISTIC_RESIDUAL`, or a statistic from `KW_STATISTIC_COEFFICIENTS` on. All but the
 * two counts need the fit to have a solution.
 */
int kw_lsq_statistic(const struct kw_lsq *lsq, int statistic, double *value);

/**
 * Gets the fitted spline less `values` at `count` points.
 *
 * `points` has the coordinates of each point together; `values` and `residuals` have `count` entries.
 */
int kw_lsq_residuals(const struct kw_lsq *lsq, size_t count, const double *points, const double *values, double *residuals);

/**
 * Gets the singular values of the weighted design matrix, one for each coefficient (at most 2048) and in
 * descending order, and the `rank` that they show. The first over the last is the condition number. Constraints
 * play no part.
 *
 * `values` has room for `capacity` values.
 */
int kw_lsq_singular_values(const struct kw_lsq *lsq, double *values, size_t capacity, size_t *rank);

/**
 * Gets the triangular factor of a curve's weighted design matrix: for each coefficient, the `degree+1` entries
 * of its row from the diagonal on. Constraints play no part.
 *
 * `band` has room for `capacity` values.
 */
int kw_lsq_triangle(const struct kw_lsq *lsq, double *band, size_t capacity);

/**
 * Gets the standard deviation of a derivative of the fitted spline at `count` points, by a `KW_VARIANCE`
 * formula. `derivatives` has an order for each axis, or is null for the value.
 *
 * `points` has the coordinates of each point together, and `deviations` room for `count` values.
 */
int kw_lsq_deviations(const struct kw_lsq *lsq, int variance, const int *derivatives, size_t count, const double *points, double *deviations);

/**
 * Gets the standard deviation of each coefficient.
 *
 * `deviations` has room for `capacity` values.
 */
int kw_lsq_coefficient_deviations(const struct kw_lsq *lsq, double *deviations, size_t capacity);

/**
 * Gets the whole covariance matrix of the coefficients.
 *
 * `matrix` has room for `capacity` values.
 */
int kw_lsq_covariance(const struct kw_lsq *lsq, double *matrix, size_t capacity);

/**
 * Gets the integral of the fitted spline over the box between two corners, and its standard deviation.
 *
 * `lower` and `upper` have an entry for each axis.
 */
int kw_lsq_integrate(const struct kw_lsq *lsq, const double *lower, const double *upper, double *value, double *deviation);

/**
 * The sum of the `knot_count-degree-1` B-splines on these knots, times `coefficients`. Its domain runs
 * from the first knot to the last, and it is zero outside.
 *
 * `knots` has `knot_count` values, and `coefficients` one for each B-spline.
 */
int kw_bspline_combine(int degree, size_t knot_count, const double *knots, const double *coefficients, struct kw_spline **result);

/**
 * The integral of each B-spline between two limits, which may be infinite or reversed.
 *
 * `knots` has `knot_count` values, and `integrals` room for `knot_count-degree-1`.
 */
int kw_bspline_integrals(int degree, size_t knot_count, const double *knots, double lower, double upper, double *integrals);

/**
 * The integral of each B-spline times a function, by a Gauss rule of `rule_points` on each piece, or with 0
 * of `degree+17`.
 *
 * `knots` has `knot_count` values, `moments` room for `knot_count-degree-1`, and `function` can be called
 * with `context`.
 */
int kw_bspline_moments(int degree, size_t knot_count, const double *knots, double lower, double upper, size_t rule_points, kw_function function, void *context, double *moments);

/**
 * Sets `band[i*(degree+1)+d]` to the integral of B-spline `i` times B-spline `i+d`, or to 0 beyond the
 * last. That is LAPACK's lower band storage. The algorithms are Gauss (the default), the recurrence and
 * divided differences.
 *
 * `knots` has `knot_count` values, and `band` room for `(knot_count-degree-1)*(degree+1)`.
 */
int kw_bspline_gram(int degree, size_t knot_count, const double *knots, double lower, double upper, int algorithm, double *band);

/**
 * The integral of each of these B-splines (the rows) times each of the others, by an algorithm of
 * `kw_bspline_gram`.
 *
 * Each array of knots has its count of values.
 */
int kw_bspline_cross_gram(int degree, size_t knot_count, const double *knots, int other_degree, size_t other_knot_count, const double *other_knots, double lower, double upper, int algorithm, struct kw_matrix **matrix);

/**
 * The matrix that takes coefficients on `knots` to those of the same spline on `finer_knots`. Their domain
 * may be a part of the old one, and inside it they include the old knots.
 *
 * Each array of knots has its count of values.
 */
int kw_bspline_refinement_matrix(int degree, size_t knot_count, const double *knots, size_t finer_knot_count, const double *finer_knots, struct kw_matrix **matrix);

/**
 * The Gauss rule of `count` points whose weight function is the B-spline on `degree+2` knots, scaled to
 * integrate to 1. It is exact to degree `2*count-1`.
 *
 * `knots` has `degree+2` values, and `nodes` and `weights` room for `count`.
 */
int kw_bspline_gauss_rule(int degree, const double *knots, size_t count, double *nodes, double *weights);

/**
 * The divided difference over the knots, in `s`, of `max(s-x,0)^degree`. With fewer than `degree+2` knots
 * it is an end function of a natural spline.
 *
 * `knots` has `knot_count` values, `x` has `count`, and `values` room for as many.
 */
int kw_bspline_one_sided(int degree, size_t knot_count, const double *knots, size_t count, const double *x, double *values);

/**
 * The integral of `kw_bspline_one_sided` between two finite limits.
 *
 * `knots` has `knot_count` values.
 */
int kw_bspline_one_sided_integral(int degree, size_t knot_count, const double *knots, double lower, double upper, double *integral);

/**
 * The integral of the product of two splines of one variable, component by component. Each counts as zero
 * outside its domain, and the limits may be infinite or reversed. The algorithms are Gauss (the default), the
 * recurrence, Bézier pieces, the product and by parts.
 *
 * `integrals` has room for the greater number of components.
 */
int kw_spline_inner_product(const struct kw_spline *a, const struct kw_spline *b, double lower, double upper, int algorithm, double *integrals);

/**
 * The integral of each component times a function, by a Gauss rule of `rule_points` on each piece, or with 0 of
 * `degree+17`. The limits are cut to the domain.
 *
 * `integrals` has room for the components, and `function` can be called with `context`.
 */
int kw_spline_integrate_against(const struct kw_spline *spline, double lower, double upper, size_t rule_points, kw_function function, void *context, double *integrals);

/**
 * As `kw_spline_integrate_against`, but exactly, for a function whose first `degree+1` antiderivatives are
 * known. Each must be the derivative of the next.
 *
 * `integrals` has room for the components, and `function` can be called with `context`.
 */
int kw_spline_integrate_by_parts(const struct kw_spline *spline, double lower, double upper, kw_antiderivatives function, void *context, double *integrals);

/**
 * The number of rows. A null pointer gives 0.
 */
size_t kw_matrix_row_count(const struct kw_matrix *matrix);

/**
 * The number of columns. A null pointer gives 0.
 */
size_t kw_matrix_column_count(const struct kw_matrix *matrix);

/**
 * The number of stored entries. A null pointer gives 0.
 */
size_t kw_matrix_entry_count(const struct kw_matrix *matrix);

/**
 * The `kw_matrix_entry_count` stored entries, row by row and with ascending columns.
 *
 * Each array has room for `capacity` values.
 */
int kw_matrix_entries(const struct kw_matrix *matrix, size_t *rows, size_t *columns, double *values, size_t capacity);

/**
 * The stored entries as compressed rows: those of row `i` are numbers `starts[i]` up to `starts[i + 1]`.
 *
 * `starts` has room for one more value than there are rows, and the other arrays for `capacity`.
 */
int kw_matrix_compressed_rows(const struct kw_matrix *matrix, size_t *starts, size_t *columns, double *values, size_t capacity);

/**
 * The matrix times a vector, or its transpose if `transposed` is not 0.
 *
 * The arrays have the lengths that the shape of the matrix asks for, and do not overlap.
 */
int kw_matrix_multiply(const struct kw_matrix *matrix, int transposed, const double *vector, double *product);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_matrix_free(struct kw_matrix *matrix);

/**
 * The space with a degree on each interval, and at each inner break a number of continuous derivatives
 * from 0 to the lower degree beside it.
 *
 * `breaks` has `intervals+1` ascending values, `degrees` has `intervals`, and `continuities` one fewer.
 */
int kw_multi_degree_new(size_t intervals, const double *breaks, const int *degrees, const int *continuities, struct kw_multi_degree **space);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_multi_degree_free(struct kw_multi_degree *space);

/**
 * The number of basis functions. A null pointer gives 0.
 */
size_t kw_multi_degree_coefficient_count(const struct kw_multi_degree *space);

/**
 * The number of intervals. A null pointer gives 0.
 */
size_t kw_multi_degree_interval_count(const struct kw_multi_degree *space);

/**
 * The highest degree. A null pointer gives 0.
 */
int kw_multi_degree_highest_degree(const struct kw_multi_degree *space);

/**
 * A derivative at `x` (0 for the value) of the `count` basis functions that live there, from function
 * `first` on.
 *
 * `values` has room for `kw_multi_degree_highest_degree+1`.
 */
int kw_multi_degree_basis(const struct kw_multi_degree *space, double x, int derivative, size_t *first, size_t *count, double *values);

/**
 * The spline with these coefficients as an ordinary one of the highest degree. That is how to evaluate it,
 * and every `kw_spline` function takes it.
 *
 * `coefficients` has `components` values for each basis function in turn.
 */
int kw_multi_degree_spline(const struct kw_multi_degree *space, size_t components, const double *coefficients, struct kw_spline **result);

/**
 * The least-squares coefficients for points in any order. With as many points as basis functions the
 * spline interpolates. `weights` multiply the residuals and may be null, as may `residual`, which gets the
 * sum of their squares.
 *
 * `x` and `weights` have `count` values, `values` has `components` for each point in turn, and
 * `coefficients` room for as many for each basis function.
 */
int kw_multi_degree_fit(const struct kw_multi_degree *space, size_t count, const double *x, size_t components, const double *values, const double *weights, double *coefficients, double *residual);

/**
 * The coefficients of the function `x`, which are also good points for interpolation. No degree may be 0.
 *
 * `points` has room for `capacity` values.
 */
int kw_multi_degree_greville_points(const struct kw_multi_degree *space, double *points, size_t capacity);

/**
 * The integrals of the basis of a level: level 0 is the space, and level `r` that of its `r`-th
 * derivatives, which has `r` functions fewer.
 *
 * `integrals` has room for `capacity` values.
 */
int kw_multi_degree_integrals(const struct kw_multi_degree *space, int level, double *integrals, size_t capacity);

/**
 * The basis (the rows) in terms of that of a larger space: the one with these degrees, none below this
 * one's, which is only continuous where they change. Null keeps the degrees.
 *
 * `degrees` is null or has a value for each interval.
 */
int kw_multi_degree_matrix(const struct kw_multi_degree *space, const int *degrees, struct kw_matrix **matrix);

/**
 * The Bernstein coefficients of the basis of a level (the rows). The columns are those of each interval in
 * turn, of which there are its degree plus one less the level, or none.
 */
int kw_multi_degree_bernstein_form(const struct kw_multi_degree *space, int level, struct kw_matrix **matrix);

/**
 * The Bernstein coefficients of one basis function on one interval. `count`, unless null, gets their number.
 *
 * `coefficients` has room for `capacity` of them.
 */
int kw_multi_degree_piece(const struct kw_multi_degree *space, size_t function, size_t interval, double *coefficients, size_t capacity, size_t *count);

/**
 * At a level from the highest continuity to the degree at `x`, a basis function is a sum of the functions
 * of that level times polynomials. Gives their values at `x`, for the `count` functions from `first` on.
 *
 * `values` has room for `kw_multi_degree_highest_degree+1`.
 */
int kw_multi_degree_multipliers(const struct kw_multi_degree *space, size_t function, int level, double x, size_t *first, size_t *count, double *values);

/**
 * Writes a basis function with support `a..b` as `(t-a)*L(t) + (b-t)*R(t)` on the interval that holds `x`.
 * Gives the `count` Taylor coefficients of `L` and of `R` about `x`.
 *
 * `left` and `right` have room for `kw_multi_degree_highest_degree+1`.
 */
int kw_multi_degree_split(const struct kw_multi_degree *space, size_t function, double x, size_t *count, double *left, double *right);

/**
 * The same spline with all these knots on one axis. Their domain may be a part of the old one, and inside
 * it they include the old knots.
 *
 * `knots` has `knot_count` values.
 */
int kw_spline_refine(const struct kw_spline *spline, int axis, size_t knot_count, const double *knots, struct kw_spline **result);

/**
 * The same spline with clamped ends and these further knots, in any order, on one axis.
 *
 * `knots` has `knot_count` values.
 */
int kw_spline_insert_knots(const struct kw_spline *spline, int axis, size_t knot_count, const double *knots, struct kw_spline **result);

/**
 * The same spline with each knot of one axis standing `degree+1` times, so that its coefficients are the
 * Bézier coefficients of each piece in turn.
 */
int kw_spline_bezier(const struct kw_spline *spline, int axis, struct kw_spline **result);

/**
 * The same spline with the degree of one axis higher by `by`.
 */
int kw_spline_raise_degree(const struct kw_spline *spline, int axis, int by, struct kw_spline **result);

/**
 * The spline integrated `times` times along one axis, from the start of its domain.
 */
int kw_spline_antiderivative(const struct kw_spline *spline, int axis, int times, struct kw_spline **result);

/**
 * `a_factor*a + b_factor*b`, where the domains overlap. Knots and degrees may differ. They have equally
 * many components, or one has a single component that serves for all.
 */
int kw_spline_add(const struct kw_spline *a, double a_factor, const struct kw_spline *b, double b_factor, struct kw_spline **result);

/**
 * The product of two splines as in `kw_spline_add`. The algorithms are the factored formula (the default) and
 * the matrices, and for one variable also the plain formula and collocation. `figure` may be null; it gets
 * the number of terms summed or, for collocation, the condition number.
 */
int kw_spline_multiply(const struct kw_spline *a, const struct kw_spline *b, int algorithm, struct kw_spline **result, double *figure);

/**
 * Prepares products of splines with the knots and degrees of `a` and of `b`.
 */
int kw_product_new(const struct kw_spline *a, const struct kw_spline *b, struct kw_product **product);

/**
 * Another handle to the same preparation.
 */
int kw_product_clone(const struct kw_product *product, struct kw_product **copy);

/**
 * The product of two splines on the prepared knots.
 */
int kw_product_apply(const struct kw_product *product, const struct kw_spline *a, const struct kw_spline *b, struct kw_spline **result);

/**
 * The product along one axis. Column `i*n+j`, with `n` the second factor's number of B-splines, holds the
 * coefficients of B-spline `i` of the first times B-spline `j` of the second.
 */
int kw_product_matrix(const struct kw_product *product, int axis, struct kw_matrix **matrix);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_product_free(struct kw_product *product);

/**
 * The number of coordinates. A null pointer gives 0.
 */
size_t kw_space_dimension(const struct kw_space *space);

/**
 * The number of coefficients of a function. A null pointer gives 0.
 */
size_t kw_space_coefficient_count(const struct kw_space *space);

/**
 * Another handle to the same space.
 */
int kw_space_clone(const struct kw_space *space, struct kw_space **copy);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_space_free(struct kw_space *space);

/**
 * A problem with every term at its default, and the boundary held at zero.
 */
int kw_problem_new(int equation, struct kw_problem **problem);

/**
 * An independent copy, with the same callbacks.
 */
int kw_problem_clone(const struct kw_problem *problem, struct kw_problem **copy);

/**
 * Makes a term a constant of `width` values. A null array gives it its default again.
 *
 * `values` has that length.
 */
int kw_problem_set_constant(struct kw_problem *problem, int term, size_t width, const double *values);

/**
 * Makes a term a function with `width` values at a point. A null function gives it its default again. Loads and
 * boundary data are called for every solution. A term of the matrix is called only for a set-up, so set it again
 * when its values have changed.
 *
 * The function can be called with `context` whenever the problem, or a stepper made from it, is used.
 */
int kw_problem_set_function(struct kw_problem *problem, int term, size_t width, kw_coefficient function, void *context);

/**
 * Makes a term a `KW_QUANTITY` of a field, whose domain must cover that of the problem.
 */
int kw_problem_set_field(struct kw_problem *problem, int term, const struct kw_field *field, int quantity);

/**
 * Puts a `KW_BOUNDARY` with constant data on the boundary with this tag. A null array means zeros.
 *
 * `values` has `width` entries.
 */
int kw_problem_set_boundary_constant(struct kw_problem *problem, int tag, int condition, size_t width, const double *values);

/**
 * Puts a `KW_BOUNDARY` whose data are a function on the boundary with this tag. A null function means zeros.
 *
 * As for `kw_problem_set_function`.
 */
int kw_problem_set_boundary_function(struct kw_problem *problem, int tag, int condition, size_t width, kw_coefficient function, void *context);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_problem_free(struct kw_problem *problem);

/**
 * A solver with the defaults.
 */
int kw_solver_new(const struct kw_space *space, struct kw_solver **solver);

/**
 * Another solver with the same space and options, and no set-up.
 */
int kw_solver_clone(const struct kw_solver *solver, struct kw_solver **copy);

/**
 * Sets the monitor, or with null removes it.
 *
 * It can be called with `context` whenever the solver is used.
 */
int kw_solver_set_monitor(struct kw_solver *solver, kw_monitor monitor, void *context);

/**
 * Makes iterations start from a field, or with null from their default again.
 */
int kw_solver_set_guess(struct kw_solver *solver, const struct kw_field *guess);

/**
 * Solves a problem. After an error, `kw_solver_last_iterate` has what was reached.
 */
int kw_solver_solve(struct kw_solver *solver, const struct kw_problem *problem, struct kw_field **field);

/**
 * As `kw_solver_solve`, with a right-hand side of the caller's in place of that of `kw_solver_load`.
 *
 * `load` has `count` entries.
 */
int kw_solver_solve_load(struct kw_solver *solver, const struct kw_problem *problem, size_t count, const double *load, struct kw_field **field);

/**
 * The last iterate of the last solution, whether or not that succeeded.
 */
int kw_solver_last_iterate(const struct kw_solver *solver, struct kw_field **field);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_solver_free(struct kw_solver *solver);

/**
 * Gives a `KW_SETTING` a value: a number, or one of the constants that it names. A space ignores the settings of
 * methods that are not in use.
 */
int kw_solver_set(struct kw_solver *solver, int setting, double value);

/**
 * Gives a `KW_SETTING` its default again.
 */
int kw_solver_reset(struct kw_solver *solver, int setting);

/**
 * The function of a space that has these coefficients, as `kw_field_coefficients` gives them.
 *
 * `coefficients` has `count` entries.
 */
int kw_field_new(const struct kw_space *space, size_t count, const double *coefficients, struct kw_field **field);

/**
 * The space's own interpolant or projection of a function with `width` values at a point.
 *
 * The function can be called with `context`.
 */
int kw_field_approximate(const struct kw_space *space, size_t width, kw_coefficient function, void *context, struct kw_field **field);

/**
 * A field carried over to another space on its domain, as by `kw_field_approximate`.
 */
int kw_field_transfer(const struct kw_field *field, const struct kw_space *space, struct kw_field **result);

/**
 * Another handle to the same field.
 */
int kw_field_clone(const struct kw_field *field, struct kw_field **copy);

/**
 * The number of coordinates. A null pointer gives 0.
 */
size_t kw_field_dimension(const struct kw_field *field);

/**
 * The number of values that a `KW_QUANTITY` has at a point, or 0 if the field has no such quantity.
 */
size_t kw_field_width(const struct kw_field *field, int quantity);

/**
 * The number of coefficients. A null pointer gives 0.
 */
size_t kw_field_coefficient_count(const struct kw_field *field);

/**
 * The coefficients.
 *
 * `values` has room for `capacity` of them.
 */
int kw_field_coefficients(const struct kw_field *field, double *values, size_t capacity);

/**
 * A `KW_QUANTITY` at `count` points. A NaN point yields NaN, and one outside the domain is refused.
 * If a callback of the space fails on the way, the values of earlier points may have been written.
 *
 * `points` holds their coordinates, and `values` has room for `kw_field_width` values for each.
 */
int kw_field_evaluate(const struct kw_field *field, int quantity, size_t count, const double *points, double *values);

/**
 * Sets `inside` to 1 for each of `count` points that lies in the domain, and to 0 for the others.
 *
 * `points` holds their coordinates, and `inside` has room for `count` values.
 */
int kw_field_contains(const struct kw_field *field, size_t count, const double *points, int *inside);

/**
 * The L2 norm of a `KW_QUANTITY` less a function of the same width, or of the quantity itself if that is null. Each
 * mixed second derivative counts once. The rule has `rule_points` along each axis of a cell; 0 asks for enough.
 *
 * The function can be called with `context`.
 */
int kw_field_distance(const struct kw_field *field, int quantity, size_t rule_points, kw_coefficient function, void *context, double *result);

/**
 * The integral of the scalar product of a `KW_QUANTITY` with a function of the same width, whose values are 1 if it is
 * null. `rule_points` is as for `kw_field_distance`.
 *
 * The function can be called with `context`.
 */
int kw_field_integrate(const struct kw_field *field, int quantity, size_t rule_points, kw_coefficient function, void *context, double *result);

/**
 * Writes the field under `name` to a file for ParaView, whose path should end in `.vtu`. Each cell is cut into `parts`
 * along an edge, so that its curvature shows.
 *
 * `path` and `name` are C strings.
 */
int kw_field_write_vtk(const struct kw_field *field, const char *path, const char *name, size_t parts);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_field_free(struct kw_field *field);

/**
 * The number of coordinates of a point.
 */
size_t kw_batch_dimension(const struct kw_batch *batch);

/**
 * The number of values to set for a point.
 */
size_t kw_batch_width(const struct kw_batch *batch);

/**
 * The time, which is 0 outside a stepper.
 */
double kw_batch_time(const struct kw_batch *batch);

/**
 * The points before the map of a mapped space, or else the points themselves.
 */
const double *kw_batch_parameters(const struct kw_batch *batch);

/**
 * The outward unit normal at each point of a flux condition, or else null.
 */
const double *kw_batch_normals(const struct kw_batch *batch);

/**
 * The solution at each point, for a term that depends on it, or else null.
 */
const double *kw_batch_state(const struct kw_batch *batch);

/**
 * The number of values that the state has at a point.
 */
size_t kw_batch_state_width(const struct kw_batch *batch);

/**
 * A polynomial on the triangle with these `corners`, at `count` points anywhere: its value and its derivatives in x, y,
 * xx, xy and yy. The coefficient of `b1^i b2^j b3^k d!/(i! j! k!)` is at `(j+k)(j+k+1)/2 + k`, and `d` is at most 30.
 *
 * `corners` has six values. For each point `points` has two, and `values` has room for six.
 */
int kw_bezier_triangle_evaluate(int degree, const double *coefficients, const double *corners, size_t count, const double *points, double *values);

/**
 * The same polynomial with its degree raised `by` this much.
 *
 * Each array has the length for its degree.
 */
int kw_bezier_triangle_raise_degree(int degree, const double *coefficients, int by, double *result);

/**
 * The product of two polynomials on one triangle. Its degree is the sum of theirs.
 *
 * Each array has the length for its degree.
 */
int kw_bezier_triangle_multiply(int first_degree, const double *first, int second_degree, const double *second, double *result);

/**
 * The same polynomial on another triangle, each of whose `corners` is given by three barycentric coordinates.
 *
 * `corners` has nine values, and the other arrays the length for the degree.
 */
int kw_bezier_triangle_subdivide(int degree, const double *coefficients, const double *corners, double *result);

/**
 * Polynomials on each cell of a mesh, with no ties between cells. `count` is 1, for one choice throughout, or the number
 * of cells. Degrees are from 0 to 20. Each of `polynomials` is a `KW_POLYNOMIALS`; null asks for total degrees.
 *
 * Each array has `count` values.
 */
int kw_space_discontinuous(const struct kw_mesh *mesh, size_t count, const int *degrees, const int *polynomials, struct kw_space **space);

/**
 * `count` of a discontinuous field's components as a field, from number `first` on, counted from 0.
 */
int kw_field_select_components(const struct kw_field *field, size_t first, size_t count, struct kw_field **result);

/**
 * For each cell, how rough a scalar discontinuous field is there: its `KW_INDICATOR_RESIDUAL` as a solution of Laplace's
 * equation, without the boundary. `count`, unless null, gets their number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_field_roughness(const struct kw_field *field, double *values, size_t capacity, size_t *count);

/**
 * What leaves the first cell of each face of `kw_mesh_faces`, so that each cell balances exactly: the flux of a scalar,
 * the volume of a fluid, or minus the force on a solid for one axis after another. `count`, unless null, gets their number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_face_fluxes(struct kw_solver *solver, const struct kw_problem *problem, const struct kw_field *field, double *values, size_t capacity, size_t *count);

/**
 * A `KW_INDICATOR` of the error of an elliptic problem's solution, for each cell. `count`, unless null, gets their number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_indicators(struct kw_solver *solver, const struct kw_problem *problem, const struct kw_field *field, int kind, double *values, size_t capacity, size_t *count);

/**
 * The energy norm of an elliptic problem, penalised jumps included, of a field less a function that gives its value and
 * then its gradient, or of the field itself if that is null.
 *
 * The function can be called with `context`.
 */
int kw_solver_energy_distance(struct kw_solver *solver, const struct kw_problem *problem, const struct kw_field *field, kw_coefficient function, void *context, double *result);

/**
 * A discontinuous field with its slopes limited, by the solver's bound and factor. A transport problem, unless null, says
 * what flows in at `time`.
 */
int kw_solver_limit(const struct kw_solver *solver, const struct kw_problem *problem, const struct kw_field *field, double time, struct kw_field **result);

/**
 * Makes the scheme in time the Runge-Kutta method with Butcher's matrix `a`, row by row, the weights `b` and the nodes
 * `c`. It may be implicit, and has at most 32 stages.
 *
 * `a` has `stages * stages` values, and the others `stages`.
 */
int kw_solver_set_tableau(struct kw_solver *solver, size_t stages, const double *a, const double *b, const double *c);

/**
 * Collective. Cuts a tensor space in two or three dimensions into a block for each rank. `kw_solver_solve` on it is
 * collective too, and gives each rank the field on its own cells.
 */
int kw_space_distributed(const struct kw_space *whole, const struct kw_team *team, struct kw_space **space);

/**
 * Collective. As `kw_field_evaluate`, at points in the cells of any rank. Each rank gives points of its own, or none.
 *
 * As for `kw_field_evaluate`.
 */
int kw_team_evaluate(const struct kw_team *team, const struct kw_field *field, int quantity, size_t count, const double *points, double *values);

/**
 * The times `end * (k / steps)^grading`, for `k` from 0 to `steps`. A `grading` of 0 means `2 / order`, with which a
 * fractional derivative of that order is of second order in time.
 *
 * `times` has room for `steps + 1` values.
 */
int kw_caputo_times(double order, double end, size_t steps, double grading, double *times);

/**
 * The weights of the L2-1 sigma formula. Caputo's derivative, `order / 2` of the last step before its end, is the sum of
 * `weights[j]` times the change over the step whose length is `steps[j]`.
 *
 * Both arrays have `count` entries.
 */
int kw_caputo_weights(double order, size_t count, const double *steps, double *weights);

/**
 * The second field of `KW_EQUATION_FRACTIONAL_BIHARMONIC`: `v = -laplace u`, as accurate as `u` itself.
 */
int kw_stepper_negative_laplacian(const struct kw_stepper *stepper, struct kw_field **field);

/**
 * A mesh from the coordinates of its vertices and `width` vertex numbers for each cell. The numbers start from `base`,
 * 0 or 1, as do those in messages and in the other calls. Corners are in VTK's order, either way round. In a mesh of two
 * shapes, the cells with fewer corners end with numbers below `base`. Hanging nodes are found from the geometry.
 *
 * `coordinates` has `dimension` values for each vertex, and `cells` has `width` for each cell.
 */
int kw_mesh_new(size_t dimension, size_t vertex_count, const double *coordinates, size_t width, size_t cell_count, const int *cells, int base, struct kw_mesh **mesh);

/**
 * A box with `cells[a]` equal parts along axis `a`, cut as a `KW_CUT` says. The lower and the upper end of axis `a`
 * have the tags `2a` and `2a + 1`.
 *
 * Each array has `dimension` values.
 */
int kw_mesh_box(size_t dimension, const size_t *cells, const double *lower, const double *upper, int cut, struct kw_mesh **mesh);

/**
 * A fan of triangles from the average of a convex polygon's corners. The edges have the tags 0, 1 and so on.
 *
 * `corners` has two coordinates for each of `count`.
 */
int kw_mesh_polygon(size_t count, const double *corners, struct kw_mesh **mesh);

/**
 * An ellipse round `(x, y)` with the radii `a` and `b` along the axes, as four curved triangles. The arcs of the
 * quadrants have the tags 0 to 3.
 */
int kw_mesh_ellipse(double x, double y, double a, double b, struct kw_mesh **mesh);

/**
 * Makes the numbers of vertices and cells start from 0 or from 1. Those of a ready-made mesh start from 0.
 */
int kw_mesh_set_base(struct kw_mesh *mesh, int base);

/**
 * Gives tags, from 0, to `count` sides on the boundary, each named by `width` vertices in any order. Until then a side
 * has the tag 0.
 *
 * `sides` has `width` numbers for each, and `tags` one.
 */
int kw_mesh_set_tags(struct kw_mesh *mesh, size_t width, size_t count, const int *sides, const int *tags);

/**
 * Makes `count` boundary edges of a triangulation conic arcs. Each has two vertices, a middle control point and a
 * positive weight: below 1 for an ellipse, 1 for a parabola, above for a hyperbola.
 *
 * `edges` and `controls` have two values for each, and `weights` one.
 */
int kw_mesh_set_arcs(struct kw_mesh *mesh, size_t count, const int *edges, const double *controls, const double *weights);

/**
 * The mesh with every edge halved, `levels` times. Tags and arcs carry over.
 */
int kw_mesh_refine(const struct kw_mesh *coarse, int levels, struct kw_mesh **mesh);

/**
 * The mesh with a `KW_MARK` carried out on each of its `count` cells, which leaves hanging nodes. Children take their
 * parent's place in the order of the cells.
 *
 * `marks` has `count` values.
 */
int kw_mesh_adapt(const struct kw_mesh *original, size_t count, const int *marks, struct kw_mesh **mesh);

/**
 * An independent copy.
 */
int kw_mesh_clone(const struct kw_mesh *mesh, struct kw_mesh **copy);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_mesh_free(struct kw_mesh *mesh);

/**
 * The number of coordinates. A null pointer gives 0.
 */
size_t kw_mesh_dimension(const struct kw_mesh *mesh);

/**
 * The number of vertices. A null pointer gives 0.
 */
size_t kw_mesh_vertex_count(const struct kw_mesh *mesh);

/**
 * The number of cells. A null pointer gives 0.
 */
size_t kw_mesh_cell_count(const struct kw_mesh *mesh);

/**
 * The most corners that a cell has. A null pointer gives 0.
 */
size_t kw_mesh_width(const struct kw_mesh *mesh);

/**
 * The number of faces: the overlaps of two cells, and the pieces of the boundary. A null pointer gives 0.
 */
size_t kw_mesh_face_count(const struct kw_mesh *mesh);

/**
 * The coordinates of the vertices, as `kw_mesh_new` takes them.
 *
 * `coordinates` has room for those of `vertex_capacity` vertices.
 */
int kw_mesh_vertices(const struct kw_mesh *mesh, double *coordinates, size_t vertex_capacity);

/**
 * The corners of the cells, as `kw_mesh_new` takes them. Cells are positively oriented, and an arc joins the first two
 * corners of its triangle.
 *
 * `cells` has room for `kw_mesh_width` numbers for each of `cell_capacity` cells.
 */
int kw_mesh_cells(const struct kw_mesh *mesh, int *cells, size_t cell_capacity);

/**
 * For each face: its two cells, its tag, the average of its corners, and its normal out of the first cell times its
 * area. On the boundary the second cell is below the base, and inside the tag is -1. Any array may be null.
 *
 * For each of `face_capacity` faces `cells` has room for two values, `tags` for one, and the others for a point.
 */
int kw_mesh_faces(const struct kw_mesh *mesh, int *cells, int *tags, double *centres, double *areas, size_t face_capacity);

/**
 * For each triangle: its arc's control point and weight, and the Bernstein coefficients 110, 101 and 011 of the
 * quadratic that is 0 on the arc and 1 at the third corner. A straight one has zeros. Any array may be null.
 *
 * For each of `cell_capacity` cells the arrays have room for two values, one and three.
 */
int kw_mesh_arcs(const struct kw_mesh *mesh, double *controls, double *weights, double *equations, size_t cell_capacity);

/**
 * The cell that holds each of `count` points, or a number below the base for a point outside the mesh.
 *
 * `points` holds their coordinates, and `cells` has room for `count` values.
 */
int kw_mesh_locate(const struct kw_mesh *mesh, size_t count, const double *points, int *cells);

/**
 * The lowest `count` eigenvalues of a symmetric problem: its source is replaced by the eigenvalue times the solution,
 * and its boundary data by zeros.
 */
int kw_modes_lowest(struct kw_solver *solver, const struct kw_problem *problem, size_t count, struct kw_modes **modes);

/**
 * As `kw_modes_lowest`, for every eigenvalue from `lower` to `upper`. There may be none.
 */
int kw_modes_within(struct kw_solver *solver, const struct kw_problem *problem, double lower, double upper, struct kw_modes **modes);

/**
 * Another handle to the same modes.
 */
int kw_modes_clone(const struct kw_modes *modes, struct kw_modes **copy);

/**
 * The number of eigenvalues. A null pointer gives 0.
 */
size_t kw_modes_count(const struct kw_modes *modes);

/**
 * The eigenvalues.
 *
 * `values` has room for `capacity` of them.
 */
int kw_modes_values(const struct kw_modes *modes, double *values, size_t capacity);

/**
 * How far each eigenvalue can be from one of the matrices, apart from rounding. The error of the space comes on top.
 *
 * `values` has room for `capacity` of them.
 */
int kw_modes_bounds(const struct kw_modes *modes, double *values, size_t capacity);

/**
 * For each eigenvalue, the size of its cluster. Neighbours are in one if they differ by no more than their bounds and
 * `tolerance` times their size.
 *
 * `sizes` has room for `capacity` of them.
 */
int kw_modes_multiplicities(const struct kw_modes *modes, double tolerance, size_t *sizes, size_t capacity);

/**
 * The mode of an eigenvalue, counted from 0. Modes are orthonormal in the mass matrix; those of buckling, in the stiffness.
 */
int kw_modes_field(const struct kw_modes *modes, size_t index, struct kw_field **field);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_modes_free(struct kw_modes *modes);

/**
 * No patches yet, in two or three dimensions.
 */
int kw_patches_new(size_t dimension, struct kw_patches **patches);

/**
 * Adds a patch. For each point of parameters the map sets the physical point, and then its derivatives row by row.
 *
 * The map can be called with `context` whenever a space made from these patches, or a field of one, is used.
 */
int kw_patches_add_map(struct kw_patches *patches, kw_coefficient map, void *context);

/**
 * Adds a patch whose map is a copy of a spline, with its domain stretched to the unit box. For NURBS it has one more
 * component: the weights, by which the others have been multiplied.
 */
int kw_patches_add_spline(struct kw_patches *patches, const struct kw_spline *map);

/**
 * Tiles the last patch with `cells[a]` equal cells along axis `a`, each with `spans[a]` equal spans and a degree from 1 to 10.
 *
 * Each array has a value for each axis.
 */
int kw_patches_add_grid(struct kw_patches *patches, int degree, const size_t *cells, const size_t *spans);

/**
 * Adds one cell to the last patch. `knots` has `counts[0]` of them for the first axis, and then the next axis's. The
 * first and the last of each are the cell's ends, and are given once.
 *
 * `counts` has a value for each axis, and `knots` their sum.
 */
int kw_patches_add_cell(struct kw_patches *patches, int degree, const size_t *counts, const double *knots);

/**
 * Sets the least number of quadrature points across a patch, so that wide cells do not miss narrow data. By default 192,
 * and in three dimensions 16.
 */
int kw_patches_set_resolution(struct kw_patches *patches, size_t points);

/**
 * An independent copy, with the same maps.
 */
int kw_patches_clone(const struct kw_patches *patches, struct kw_patches **copy);

/**
 * Frees them. Null is allowed.
 *
 * They are not used again.
 */
void kw_patches_free(struct kw_patches *patches);

/**
 * The B-splines of all the cells, with no ties between cells. Patches that share a side are joined there.
 */
int kw_space_patches(const struct kw_patches *patches, struct kw_space **space);

/**
 * A space of patches with each cell whose mark is not 0 cut across its longest side, in the parameters.
 *
 * `marks` has `count` values.
 */
int kw_space_bisect(const struct kw_space *original, size_t count, const int *marks, struct kw_space **space);

/**
 * For each cell of a space of patches: its patch, from 0, and the low and then the high corner of its parameters. `count`,
 * unless null, gets the number of cells.
 *
 * For each of `cell_capacity` cells, `patches` has room for one value and `boxes` for two points.
 */
int kw_space_patch_cells(const struct kw_space *space, int *patches, double *boxes, size_t cell_capacity, size_t *count);

/**
 * The space of a field on patches, which after refinement is not the solver's.
 */
int kw_field_patch_space(const struct kw_field *field, struct kw_space **space);

/**
 * A `KW_REPORT` figure of the last solution or step.
 */
int kw_solver_report(const struct kw_solver *solver, int figure, double *value);

/**
 * A `KW_REPORT` figure on each level of a continuation, or in each round of an adaptive solution. `count`, unless
 * null, gets their number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_report_series(const struct kw_solver *solver, int figure, double *values, size_t capacity, size_t *count);

/**
 * The relative residual at the start of the last solution and after each iteration. `count`, unless null, gets their
 * number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_residuals(const struct kw_solver *solver, double *values, size_t capacity, size_t *count);

/**
 * The same value everywhere. With 1 it is the whole plane, or the weight of a boundary that is not held.
 */
int kw_shape_constant(double value, struct kw_shape **shape);

/**
 * What is on the left of the way from `(x0, y0)` to `(x1, y1)`. The function is the distance from that line.
 */
int kw_shape_half_plane(double x0, double y0, double x1, double y1, int tag, struct kw_shape **shape);

/**
 * A disc. The function is `radius^2` less the square of the distance from `(x, y)`.
 */
int kw_shape_disc(double x, double y, double radius, int tag, struct kw_shape **shape);

/**
 * An ellipse with the half axes `a` and `b`, the first at `angle` radians from the x axis. The function is the
 * quadratic that is 1 at the centre.
 */
int kw_shape_ellipse(double x, double y, double a, double b, double angle, int tag, struct kw_shape **shape);

/**
 * The rectangle from `(x0, y0)` up to `(x1, y1)`. `tags` are those of its left, right, lower and upper side; null
 * means 0 to 3.
 *
 * `tags` has 4 entries.
 */
int kw_shape_rectangle(double x0, double y0, double x1, double y1, const int *tags, struct kw_shape **shape);

/**
 * A simple polygon, either way round. The edge that leaves vertex `i` has the tag `tags[i]`, or with null, `i`.
 *
 * `vertices` has `count` pairs, and `tags` as many entries.
 */
int kw_shape_polygon(size_t count, const double *vertices, const int *tags, struct kw_shape **shape);

/**
 * The inside of a closed loop of Bezier curves. Each has `degree` of the `count` control points, and ends at the first
 * of the next. With `weights` they are rational. The function is `1 - (1 - d / width)^power` up to the distance
 * `d = width`, and 1 beyond. A `width` of 0 asks for nearly the widest that keeps it smooth. As a weight it needs a
 * `power` of at least the splines' degree plus 2.
 *
 * `controls` has `count` pairs, and `weights` is null or has as many entries.
 */
int kw_shape_bezier(int degree, size_t count, const double *controls, const double *weights, double width, int power, int tag, struct kw_shape **shape);

/**
 * Where a callback is positive. It gives 6 values at a point: its own, its gradient, and its derivatives by `xx`, `xy`
 * and `yy`. As a domain it is called outside too, must have a gradient where it changes sign, and needs a box.
 *
 * It can be called with `context` for as long as the shape, or anything made from it, is used.
 */
int kw_shape_function(kw_coefficient function, void *context, int tag, struct kw_shape **shape);

/**
 * Replaces `shape`, as `f`, by a `KW_SHAPE` operation on it and `other`, as `g`. The two may be the same.
 *
 * Each is null or a shape.
 */
int kw_shape_combine(struct kw_shape *shape, int operation, const struct kw_shape *other);

/**
 * Replaces the function by its negative, and so the region by its outside.
 */
int kw_shape_complement(struct kw_shape *shape);

/**
 * The function at each point: 6 values, as for `kw_shape_function`. A point that is not finite yields NaN.
 *
 * `points` has `count` pairs, and `values` room for 6 times `count`.
 */
int kw_shape_evaluate(const struct kw_shape *shape, size_t count, const double *points, double *values);

/**
 * An independent copy.
 */
int kw_shape_clone(const struct kw_shape *shape, struct kw_shape **copy);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_shape_free(struct kw_shape *shape);

/**
 * A stepper that stands at `time` with the problem's `KW_TERM_INITIAL`. It copies the problem and the solver's settings.
 */
int kw_stepper_new(const struct kw_solver *solver, const struct kw_problem *problem, double time, struct kw_stepper **stepper);

/**
 * Moves on by a positive `step`. The solver gives the tolerance and the monitor, and gets the report. After an error
 * the stepper stands where it did.
 */
int kw_stepper_advance(struct kw_stepper *stepper, struct kw_solver *solver, double step);

/**
 * Where it stands. A null pointer gives NaN.
 */
double kw_stepper_time(const struct kw_stepper *stepper);

/**
 * The solution at that time.
 */
int kw_stepper_field(const struct kw_stepper *stepper, struct kw_field **field);

/**
 * Frees it. Null is allowed.
 *
 * It is not used again.
 */
void kw_stepper_free(struct kw_stepper *stepper);

/**
 * A `KW_SYMBOL`, or its imaginary part for advection, at `count` frequencies.
 *
 * The arrays have that length.
 */
int kw_symbol_evaluate(int kind, int degree, size_t count, const double *theta, double *values);

/**
 * The Toeplitz matrix of a `KW_SYMBOL`, whose entry `(i, j)` is its Fourier coefficient `i - j`.
 */
int kw_symbol_toeplitz(int kind, int degree, size_t size, struct kw_matrix **matrix);

/**
 * The symbol of `-div(C grad u) + c u` on the unit cube with these `degrees` and `cells`, at `count` points with a
 * frequency for each axis. `diffusion` is `C`, row by row.
 *
 * The arrays have those lengths.
 */
int kw_symbol_elliptic(size_t dimension, const int *degrees, const size_t *cells, const double *diffusion, double reaction, size_t count, const double *theta, double *values);

/**
 * Sets a problem up, and gives the number of coefficients that its conditions leave free.
 */
int kw_solver_unknown_count(struct kw_solver *solver, const struct kw_problem *problem, size_t *count);

/**
 * A `KW_MATRIX` of a problem, with a row and a column for each unknown.
 */
int kw_solver_matrix(struct kw_solver *solver, const struct kw_problem *problem, int kind, struct kw_matrix **matrix);

/**
 * The right-hand side of a problem, with the share of its boundary data: a value for each unknown.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_load(struct kw_solver *solver, const struct kw_problem *problem, double *values, size_t capacity);

/**
 * The unknowns of a field of the solver's space.
 *
 * `values` has room for `capacity` of them.
 */
int kw_solver_unknowns(struct kw_solver *solver, const struct kw_problem *problem, const struct kw_field *field, double *values, size_t capacity);

/**
 * The field with these unknowns, as another solver may have found them, and the problem's boundary data.
 *
 * `unknowns` has `count` entries.
 */
int kw_solver_field(struct kw_solver *solver, const struct kw_problem *problem, size_t count, const double *unknowns, struct kw_field **field);

/**
 * Splines of 1 to 3 variables, with a degree of 1 to 20 and increasing breaks for each. `breaks` holds `counts[0]` for
 * the first axis, and then those of the next. `periodic` is a flag for each axis, or null if none is. The boundary at
 * the start of axis `a` has the tag `2 * a`, and that at its end the next.
 *
 * The arrays have those lengths.
 */
int kw_space_tensor(size_t dimension, const int *degrees, const size_t *counts, const double *breaks, const int *periodic, struct kw_space **space);

/**
 * As `kw_space_tensor`, with one degree and `cells` of equal width along each axis. The corners `lower` and `upper`
 * are zeros and ones if they are null.
 *
 * The arrays have `dimension` entries.
 */
int kw_space_box(size_t dimension, int degree, const size_t *cells, const double *lower, const double *upper, const int *periodic, struct kw_space **space);

/**
 * The functions of a tensor space whose variables are radius, angle and perhaps height. If the radius starts at 0,
 * the axis is no boundary, and solutions have one value there.
 */
int kw_space_polar(const struct kw_space *parameters, struct kw_space **space);

/**
 * The functions of a tensor space on the image of its box. For the parameters of a point, `map` gives the point and
 * then its derivatives row by row: `dimension * (dimension + 1)` values. `has_axis` says that the face where the first
 * parameter is least shrinks to an axis, round which the second goes.
 *
 * The map can be called with `context` for as long as the space, or anything made from it, is used.
 */
int kw_space_mapped(const struct kw_space *parameters, kw_coefficient map, void *context, int has_axis, struct kw_space **space);

/**
 * The edge elements that hold the gradients of a tensor space on a box in three dimensions, for
 * `KW_EQUATION_CURL_CURL`.
 */
int kw_space_curl(const struct kw_space *scalar, struct kw_space **space);

/**
 * The tensor space on every second break of each axis, and its last.
 */
int kw_space_coarsened(const struct kw_space *fine, struct kw_space **space);

/**
 * The matrix that takes the coefficients along an axis from `kw_space_coarsened` to the space itself. On a periodic
 * axis the repeated ones are left out.
 */
int kw_space_prolongation(const struct kw_space *fine, int axis, struct kw_matrix **matrix);

/**
 * A scalar field of a tensor space as a spline of the parameters.
 */
int kw_field_spline(const struct kw_field *field, struct kw_spline **spline);

/**
 * The continuous splines of a degree from 2 that vanish on the boundary of a triangulation, arcs included.
 */
int kw_space_triangles(const struct kw_mesh *mesh, int degree, struct kw_space **space);

/**
 * A `KW_ARGYRIS` space on a triangulated polygon.
 */
int kw_space_argyris(const struct kw_mesh *mesh, int kind, struct kw_space **space);

/**
 * What each triangle is, as a `KW_TRIANGLE`.
 *
 * `roles` has room for `capacity` values.
 */
int kw_mesh_triangle_roles(const struct kw_mesh *mesh, int *roles, size_t capacity);

/**
 * The matrix from the coefficients of a spline on triangles to the Bernstein coefficients of one triangle after another.
 */
int kw_space_bezier_matrix(const struct kw_space *space, struct kw_matrix **matrix);

/**
 * The Bernstein coefficients of a spline on one triangle, for the corners that `kw_mesh_cells` gives. `cell` counts from
 * the mesh's base. `count`, unless null, gets their number.
 *
 * `values` has room for `capacity` of them.
 */
int kw_field_bezier(const struct kw_field *field, int cell, double *values, size_t capacity, size_t *count);

/**
 * The defaults: a weight to suit each problem, grid lines through the origin, extension, and no map.
 */
int kw_web_options_new(struct kw_web_options **options);

/**
 * Gives the space a weight, or with null takes it back. It must be positive in the domain, and vanish to first order
 * where the value is given, to second order on clamped edges, and nowhere else.
 */
int kw_web_options_set_weight(struct kw_web_options *options, const struct kw_shape *weight);

/**
 * Makes the grid start at `(x0, y0)` and reach `(x1, y1)`. Without a map, the domain must lie in that box.
 */
int kw_web_options_set_box(struct kw_web_options *options, double x0, double y0, double x1, double y1);

/**
 * With 0, the B-splines that have no whole cell in the domain keep unknowns of their own.
 */
int kw_web_options_set_extension(struct kw_web_options *options, int is_extended);

/**
 * Lays the grid over the image of its box, by default the unit square. For the parameters of a point, `map` gives the
 * point and the Jacobian matrix row by row. The domain is then the part of that image in the shape, and the box's left,
 * right, lower and upper side have the tags 0 to 3. Null takes the map back.
 *
 * It can be called with `context` for as long as the space, or anything made from it, is used.
 */
int kw_web_options_set_map(struct kw_web_options *options, kw_coefficient map, void *context);

/**
 * Frees them. Null is allowed.
 *
 * They are not used again.
 */
void kw_web_options_free(struct kw_web_options *options);

/**
 * Weighted splines of a degree from 1 to 7 on a domain, with square cells of this width. `options` may be null.
 */
int kw_space_web(const struct kw_shape *domain, int degree, double width, const struct kw_web_options *options, struct kw_space **space);

/**
 * Hat functions on the water of a grid, for `KW_EQUATION_BASIN`. Its `nx` by `ny` nodes span the box from `lower` to
 * `upper`, and the arrays run along x first. Water is where `levels` is positive, or with null, where the depth is.
 *
 * The corners have 2 entries, and the other arrays `nx * ny`.
 */
int kw_space_basin(size_t nx, size_t ny, const double *lower, const double *upper, const double *depths, const double *levels, struct kw_space **space);

/**
 * A `KW_WEB` count of the cells or the functions of weighted splines or a basin.
 */
int kw_space_web_count(const struct kw_space *space, int what, size_t *count);

/**
 * The rule by which weighted splines integrate: over the boundary with a tag, or with `KW_ALL_BOUNDARIES` over the
 * domain inside them all. `rule_points` of 0 means the degree plus 3. `count` gets the number of points.
 *
 * `points` has room for `point_capacity` pairs, and `weights` for as many values.
 */
int kw_space_web_quadrature(const struct kw_space *space, int tag, size_t rule_points, double *points, double *weights, size_t point_capacity, size_t *count);

/**
 * A `KW_WEB_MATRIX` of a problem on weighted splines. B-splines are numbered along x first.
 */
int kw_solver_web_matrix(struct kw_solver *solver, const struct kw_problem *problem, int kind, struct kw_matrix **matrix);

/**
 * Puts a straight beam on a plate, from `(x0, y0)` to `(x1, y1)`, with the bending stiffness `rigidity`. What lies
 * outside the plate is left out. The rest matters in buckling only: its axial `force`, with tension positive, its
 * polar radius of `gyration`, and the `offset` of its centroid to the left.
 */
int kw_problem_add_stiffener(struct kw_problem *problem, double x0, double y0, double x1, double y1, double rigidity, double force, double gyration, double offset);

/**
 * Collective. Duplicates the communicator that has this Fortran handle; C programs call `kw_team_new` of
 * knotwork_mpi.h. The library never initialises or finalises MPI.
 *
 * The handle is of the MPI that the library was built with.
 */
int kw_team_from_fortran(int communicator, struct kw_team **team);

/**
 * Another handle to the same team.
 */
int kw_team_clone(const struct kw_team *team, struct kw_team **copy);

/**
 * What this rank has done so far: the messages that it sent to another, their bytes, the sums over all ranks in which
 * it took part, and their bytes. That makes four counts.
 *
 * `counts` has room for `capacity` values.
 */
int kw_team_traffic(const struct kw_team *team, double *counts, size_t capacity);

/**
 * Collective. Gives every rank the fit of all the points and constraints of their fits, which have the same knots.
 * What is sent does not depend on the number of points, and a rank may have none.
 */
int kw_lsq_reduce(const struct kw_lsq *lsq, const struct kw_team *team, struct kw_lsq **total);

/**
 * Frees it. Null is allowed. The duplicate goes when the last space, solver and field that use it have gone too.
 *
 * It is not used again.
 */
void kw_team_free(struct kw_team *team);

/**
 * The least `lwrk` for `kw_decosp`, or -1 if the sizes are impossible or it does not fit an `int`.
 */
int kw_decosp_lwrk(int m, int l, int nest);

/**
 * Recovers a signal of degree `l` on `c0..d0` from measurements `y` at `x`, with weights `w`, of its
 * convolution with the spline `(tau, nr, dr, kr)`. The signal is `(t, n, c, l)`, and `fp` its residual sum.
 *
 * `iopt = 0` finds knots for the target `s`. `iopt = 1` goes on from the `n`, `t` and `wrk` of the last
 * call, with `iflag = 0` if `y` or `w` has changed and 1 if not. `iopt = -1` is least squares on the
 * interior knots in `t`.
 *
 * The result is 0, -1 (an exact fit) or -2 (a polynomial). With 1 (`nest` is too small), 2 or 3 (the
 * smoothing failed) and 4 (the data support no more knots) there is a signal that misses `s`. With 10 (bad
 * input), 11 (not finite), 12 (too few points) and 13 (deficient rank) nothing is written.
 *
 * `x`, `y` and `w` have `m` values, `tau` has `nr`, `dr` has `nr-kr-1`, `t` has `nest`, `c` has `nest-l-1`
 * and `wrk` has `lwrk`. No output overlaps another argument.
 */
int kw_decosp(int iopt, int iflag, int m, const double *x, const double *y, const double *w, const double *tau, int nr, const double *dr, int kr, double c0, double d0, int l, double s, int nest, int *n, double *t, double *c, double *fp, double *wrk, int lwrk);

/**
 * Sets `y` to the convolution at `x` of the splines `(tau, nr, dr, kr)` and `(t, n, c, l)`, each zero outside
 * its domain. The result is 0, 10 (bad input) or 11 (a spline is not finite).
 *
 * `tau` has `nr` values, `dr` has `nr-kr-1`, `t` has `n`, `c` has `n-l-1`, and `x` and `y` have `m`. `y` may be
 * `x`, but overlaps nothing else.
 */
int kw_convev(const double *tau, int nr, const double *dr, int kr, const double *t, int n, const double *c, int l, const double *x, double *y, int m);

/**
 * The `lwrk` that `kw_splfit` needs, `19*nb - 5`, or -1 if there is no such `int`.
 */
int kw_splfit_lwrk(int nb);

/**
 * Fits a cubic spline by least squares to `m` points in any order, on `nb` breaks that include the ends.
 * A weight multiplies its point's residual, and a point of weight zero is not read. `bc` has four numbers
 * for the start and four for the end, for the condition `b1*s + b2*s' + b3*s'' = b4`; four zeros mean none.
 *
 * `c` gets the `nb+2` coefficients, `sdc` their standard deviations and `sdy` that of the data. `pp` gets
 * five numbers for each of the `np` distinct breaks: the break, and the Taylor coefficients there. `wrk` gets
 * the fit, for `kw_splval` and `kw_splext`. `w`, `bc`, `pp` (with `np`) and `sdc` may be null.
 *
 * The result is 0, or with nothing written: 1 too few breaks, 2 breaks out of order, 3 a point outside
 * them, 4 too few points, 5 no unique fit, 6 impossible end conditions, 7 a number that is not finite,
 * 10 other bad input.
 *
 * `x`, `y` and `w` have `m` values, `pp` room for `5*nb` and `wrk` for `lwrk`. No outputs overlap.
 */
int kw_splfit(int m, const double *x, const double *y, const double *w, int nb, const double *breaks, const double *bc, double *c, double *pp, int *np, double *sdy, double *sdc, double *wrk, int lwrk);

/**
 * Evaluates the fit in `wrk` at `m` points. Beyond an end it is its quadratic Taylor polynomial there.
 *
 * With `iopt = 0`, `f` gets the values and `sd` may be null. With 1, `f` gets `s`, `s'` and `s''` for each
 * point, and `sd` their standard deviations. With 2 those ignore the covariance, as Nielsen's do. The result
 * is 0, or 10 for bad input.
 *
 * `wrk` has `lwrk` values and `x` has `m`. `f` and `sd` have room for `m` or `3*m`, and overlap nothing.
 */
int kw_splval(int iopt, const double *wrk, int lwrk, const double *x, int m, double *f, double *sd);

/**
 * Finds `m` points of the fit in `wrk`, in ascending order. With `iopt = 0` they are its maxima (kind 1)
 * and minima (-1), corners included, and the other zeros of its slope (0). With `iopt = 1` they are where it
 * equals `level`, and `kinds` is the sign of the slope.
 *
 * The result is 0, 7 if `level` is not finite, 8 if `m` is above `mest` (only `m` is written), or 10 for bad
 * input. `mest = 4*nb` is always enough.
 *
 * `wrk` has `lwrk` values, and `x` and `kinds` have room for `mest`.
 */
int kw_splext(int iopt, const double *wrk, int lwrk, double level, double *x, int *kinds, int mest, int *m);

/**
 * Fits a spline of degree `k` (1 to 5) on `[xb, xe]` to the points `(x, y)` with weights `w`.
 *
 * `iopt` = 0 chooses knots so that the weighted residual sum `fp` comes within 0.1% of `s`;
 * 1 goes on from the knots, `wrk` and `iwrk` of an earlier call; -1 fits by least squares on
 * the caller's interior knots. `s` = 0 interpolates.
 *
 * Returns 0 (done), -1 (interpolant), -2 (polynomial), 1 (`nest` too small), 2 or 3 (`fp` did
 * not reach `s`) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_curfit(int iopt, int m, const double *x, const double *y, const double *w, double xb, double xe, int k, double s, int nest, int *n, double *t, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_curfit` needs, `m+k+1`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_curfit_nest(int m, int k);

/**
 * The `lwrk` that `kw_curfit` needs, `m*(k+1) + nest*(7+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_curfit_lwrk(int m, int k, int nest);

/**
 * As `kw_curfit`, for a spline whose period is the range of `x`. The last `y` and `w` are not read.
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_percur(int iopt, int m, const double *x, const double *y, const double *w, int k, double s, int nest, int *n, double *t, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_percur` needs, `m+2*k`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_percur_nest(int m, int k);

/**
 * The `lwrk` that `kw_percur` needs, `m*(k+1) + nest*(8+5*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_percur_lwrk(int m, int k, int nest);

/**
 * As `kw_curfit`, for a curve through points of `idim` (1 to 10) coordinates, stored point by point.
 *
 * With `ipar` = 0 the parameter `u` is set to the chord length, scaled to `[0, 1]`; with 1 the
 * caller gives `u`, `ub` and `ue`. The coefficients of successive coordinates start `n` apart.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `w[m]`, `t[nest]`, `c[nc]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_parcur(int iopt, int ipar, int idim, int m, double *u, int mx, const double *x, const double *w, double *ub, double *ue, int k, double s, int nest, int *n, double *t, int nc, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_parcur` needs, `m+k+1`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parcur_nest(int m, int k);

/**
 * The `lwrk` that `kw_parcur` needs, `m*(k+1) + nest*(6+idim+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parcur_lwrk(int idim, int m, int k, int nest);

/**
 * As `kw_parcur`, for a closed curve. The first and last points must be equal.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `w[m]`, `t[nest]`, `c[nc]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_clocur(int iopt, int ipar, int idim, int m, double *u, int mx, const double *x, const double *w, int k, double s, int nest, int *n, double *t, int nc, double *c, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_clocur` needs, `m+2*k`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_clocur_nest(int m, int k);

/**
 * The `lwrk` that `kw_clocur` needs, `m*(k+1) + nest*(7+idim+5*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_clocur_lwrk(int idim, int m, int k, int nest);

/**
 * As `kw_parcur`, for odd `k`, with the value and derivatives of order below `ib` given in `db`
 * at the start and those below `ie` in `de` at the end.
 *
 * `cp` receives a polynomial that meets these conditions and `xx` the data less that
 * polynomial; `iopt` = 1 reads both back.
 *
 * The arrays have these lengths: `u[m]`, `x[mx]`, `xx[mx]`, `w[m]`, `db[nb]`, `de[ne]`, `t[nest]`, `c[nc]`, `cp[np]`, `wrk[lwrk]`, `iwrk[nest]`.
 */
int kw_concur(int iopt, int idim, int m, const double *u, int mx, const double *x, double *xx, const double *w, int ib, const double *db, int nb, int ie, const double *de, int ne, int k, double s, int nest, int *n, double *t, int nc, double *c, int np, double *cp, double *fp, double *wrk, int lwrk, int *iwrk);

/**
 * The `nest` that `kw_concur` needs, `m+k+1 + max(ib,1) + max(ie,1) - 2`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concur_nest(int m, int k, int ib, int ie);

/**
 * The `lwrk` that `kw_concur` needs, `m*(k+1) + nest*(6+idim+3*k)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concur_lwrk(int idim, int m, int k, int nest);

/**
 * `kw_curfit` as SciPy's classes call it: with the tolerance `tol`, at most `maxit` smoothing
 * trials, the restart state in `fpint` and `nrdata`, and the previous call's result in `ier`.
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[nest]`, `c[nest]`, `fpint[nest]`, `z[nest]`, `a[nest*(k+1)]`, `b[nest*(k+2)]`, `g[nest*(k+2)]`, `q[m*(k+1)]`, `nrdata[nest]`.
 */
int kw_fpcurf(int iopt, const double *x, const double *y, const double *w, int m, double xb, double xe, int k, double s, int nest, double tol, int maxit, int k1, int k2, int *n, double *t, double *c, double *fp, double *fpint, double *z, double *a, double *b, double *g, double *q, int *nrdata, int ier);

/**
 * Returns 0 if the sorted points `x` determine a least-squares spline of degree `k` on the
 * knots `t`, and 10 if they do not.
 *
 * The arrays have these lengths: `x[m]`, `t[n]`.
 */
int kw_fpchec(const double *x, int m, const double *t, int n, int k);

/**
 * Fits a cubic spline on the knots `t` by least squares, concave at knot `j+3` where `e(j)` is
 * positive and convex where it is negative.
 *
 * `sq` is the residual sum, `sx` holds the spline's values, and `bind` marks the constraints that
 * hold the fit back. Returns 0, 1 (more than `maxbin` of them) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `t[n]`, `e[n]`, `c[n]`, `sx[m]`, `bind[n]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_cocosp(int m, const double *x, const double *y, const double *w, int n, const double *t, double *e, int maxtr, int maxbin, double *c, double *sq, double *sx, int *bind, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_cocosp` needs, `4*m + 7*n + maxbin*(maxbin+n+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_cocosp_lwrk(int m, int n, int maxbin);

/**
 * The `kwrk` that `kw_cocosp` needs, `4*maxtr + 2*(maxbin+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_cocosp_kwrk(int maxtr, int maxbin);

/**
 * As `kw_cocosp`, with the shape given at each point in `v`, adding knots until `sq` <= `s`.
 *
 * Returns 0; -1, -2 or -3 (a valid fit above `s`: no knot helps, one knot a point, `nest`
 * reached); 1 (`maxbin` too small); 4 or 5 (`v` needs more knots than `nest` or the data
 * allow) or 10 (refused).
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `w[m]`, `v[m]`, `t[nest]`, `c[nest]`, `sx[m]`, `bind[nest]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_concon(int iopt, int m, const double *x, const double *y, const double *w, double *v, double s, int nest, int maxtr, int maxbin, int *n, double *t, double *c, double *sq, double *sx, int *bind, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `nest` that `kw_concon` needs, `m+4`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_nest(int m);

/**
 * The `lwrk` that `kw_concon` needs, `4*m + 8*nest + maxbin*(maxbin+nest+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_lwrk(int m, int nest, int maxbin);

/**
 * The `kwrk` that `kw_concon` needs, `4*maxtr + 2*(maxbin+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_concon_kwrk(int maxtr, int maxbin);

/**
 * Evaluates a spline of degree `k` at the non-decreasing points `x`. A point outside the
 * spline's domain counts as the nearer end. Returns 0 or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `x[m]`, `y[m]`.
 */
int kw_splev(const double *t, int n, const double *c, int k, const double *x, double *y, int m);

/**
 * As `kw_splev`, for the derivative of order `nu` (0 to `k`). `wrk` receives the
 * `n-k-1-nu` coefficients of that derivative.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `x[m]`, `y[m]`, `wrk[n]`.
 */
int kw_splder(const double *t, int n, const double *c, int k, int nu, const double *x, double *y, int m, double *wrk);

/**
 * As `kw_splev`, for a curve of `idim` coordinates. `x` receives the points one after another.
 * As in the original, `nc` is not looked at: `c` must have `idim*n-k-1` values whatever it says.
 *
 * The arrays have these lengths: `t[n]`, `c[nc]`, `u[m]`, `x[mx]`.
 */
int kw_curev(int idim, const double *t, int n, const double *c, int nc, int k, const double *u, int m, double *x, int mx);

/**
 * Puts the value and all derivatives at `x` of a spline of order `k1` (its degree plus one) in
 * `d`. Returns 0, or 10 if `x` is outside the spline's domain.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `d[k1]`.
 */
int kw_spalde(const double *t, int n, const double *c, int k1, double x, double *d);

/**
 * As `kw_spalde`, for a curve. `d` receives the point, then each derivative vector in turn.
 * As in the original, `nc` is not looked at: `c` must have `idim*n-k1` values whatever it says.
 *
 * The arrays have these lengths: `t[n]`, `c[nc]`, `d[nd]`.
 */
int kw_cualde(int idim, const double *t, int n, const double *c, int nc, int k1, double u, double *d, int nd);

/**
 * Writes the same spline with one more knot, at `x`, to `tt`, `nn` and `cc`, which may be the
 * memory of `t`, `n` and `c`. A non-zero `iopt` keeps a periodic spline periodic. Returns 0 or
 * 10 (refused).
 *
 * The arrays have these lengths: `t[nest]`, `c[nest]`, `tt[nest]`, `cc[nest]`.
 */
int kw_insert(int iopt, const double *t, int n, const double *c, int k, double x, double *tt, int *nn, double *cc, int nest);

/**
 * The integral of a spline from `a` to `b`, counting it as zero outside its domain, or NaN if
 * the call is refused. `wrk` receives the integrals of its `n-k-1` B-splines.
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `wrk[n]`.
 */
double kw_splint(const double *t, int n, const double *c, int k, double a, double b, double *wrk);

/**
 * The integrals of a cubic spline times `sin(alfa*x)` (`ress`) and `cos(alfa*x)` (`resc`) over
 * its domain. `wrk1` and `wrk2` receive those of its B-splines for the last `alfa`. Returns 0
 * or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `alfa[m]`, `ress[m]`, `resc[m]`, `wrk1[n]`, `wrk2[n]`.
 */
int kw_fourco(const double *t, int n, const double *c, const double *alfa, int m, double *ress, double *resc, double *wrk1, double *wrk2);

/**
 * Puts the `m` zeros of a cubic spline in `zero`, in ascending order. Returns 0, 1 (more than
 * `mest` zeros) or 10 (refused).
 *
 * The arrays have these lengths: `t[n]`, `c[n]`, `zero[mest]`.
 */
int kw_sproot(const double *t, int n, const double *c, double *zero, int mest, int *m);

/**
 * Fits a bicubic spline that is smooth on the sphere to the values `r` at colatitudes `teta` (0 to
 * pi) and longitudes `phi` (0 to 2 pi). The rest is as for `kw_surfit`.
 *
 * The arrays have these lengths: `teta[m]`, `phi[m]`, `r[m]`, `w[m]`, `tt[ntest]`, `tp[npest]`, `c[(ntest-4)*(npest-4)]`, `wrk1[lwrk1]`, `wrk2[lwrk2]`, `iwrk[kwrk]`.
 */
int kw_sphere(int iopt, int m, const double *teta, const double *phi, const double *r, const double *w, double s, int ntest, int npest, double eps, int *nt, double *tt, int *np, double *tp, double *c, double *fp, double *wrk1, int lwrk1, double *wrk2, int lwrk2, int *iwrk, int kwrk);

/**
 * The `lwrk1` that `kw_sphere` needs, `185 + 52*(npest-7) + (ntest-7)*(10+14*(npest-7)) + 8*(ntest-8)*(npest-7)*(npest-7) + 8*m`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_sphere_lwrk1(int m, int ntest, int npest);

/**
 * The `lwrk2` that `kw_sphere` needs, `48 + (npest-7)*(21+7*(ntest-7)) + 4*(ntest-8)*(npest-7)*(npest-7)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_sphere_lwrk2(int ntest, int npest);

/**
 * The `kwrk` that `kw_sphere` needs, `m + (ntest-7)*(npest-7)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_sphere_kwrk(int m, int ntest, int npest);

/**
 * Fits a bicubic spline in polar coordinates to scattered points inside the boundary whose distance
 * from the origin at angle `v` is `rad(v)`. `u` and `v` receive the points' coordinates.
 *
 * `iopt(1)` is the mode, `iopt(2)` the number of continuous derivatives at the origin (0 to 2), and
 * `iopt(3)` = 1 makes the spline zero on the boundary. The rest is as for `kw_surfit`.
 *
 * The arrays have these lengths: `iopt[3]`, `x[m]`, `y[m]`, `z[m]`, `w[m]`, `tu[nuest]`, `tv[nvest]`, `u[m]`, `v[m]`, `c[(nuest-4)*(nvest-4)]`, `wrk1[lwrk1]`, `wrk2[lwrk2]`, `iwrk[kwrk]`.
 */
int kw_polar(const int *iopt, int m, const double *x, const double *y, const double *z, const double *w, double (*rad)(const double *v), double s, int nuest, int nvest, double eps, int *nu, double *tu, int *nv, double *tv, double *u, double *v, double *c, double *fp, double *wrk1, int lwrk1, double *wrk2, int lwrk2, int *iwrk, int kwrk);

/**
 * The `lwrk1` that `kw_polar` needs.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_polar_lwrk1(int iopt2, int iopt3, int m, int nuest, int nvest);

/**
 * The `lwrk2` that `kw_polar` needs.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_polar_lwrk2(int iopt2, int iopt3, int nuest, int nvest);

/**
 * The `kwrk` that `kw_polar` needs, `m + (nuest-7)*(nvest-7)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_polar_kwrk(int m, int nuest, int nvest);

/**
 * The value at `(x, y)` of a spline from `kw_polar`, or NaN if the call is refused.
 *
 * The arrays have these lengths: `tu[nu]`, `tv[nv]`, `c[(nu-4)*(nv-4)]`.
 */
double kw_evapol(const double *tu, int nu, const double *tv, int nv, const double *c, double (*rad)(const double *v), double x, double y);

/**
 * Fits a bicubic spline that is continuous on the sphere to the values `r` on the grid of
 * colatitudes `u` and longitudes `v`.
 *
 * `iopt(1)` is the mode; `iopt(2)` and `iopt(3)` = 1 make it differentiable at `u` = 0 and pi.
 * `ider(1)` and `ider(3)` say whether the pole values `r0` and `r1` are absent (-1), data (0) or exact
 * (1); `ider(2)` and `ider(4)` = 1 make the gradient there zero. The rest is as for `kw_regrid`.
 *
 * The arrays have these lengths: `iopt[3]`, `ider[4]`, `u[mu]`, `v[mv]`, `r[mu*mv]`, `tu[nuest]`, `tv[nvest]`, `c[(nuest-4)*(nvest-4)]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_spgrid(const int *iopt, const int *ider, int mu, const double *u, int mv, const double *v, const double *r, double r0, double r1, double s, int nuest, int nvest, int *nu, double *tu, int *nv, double *tv, double *c, double *fp, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_spgrid` needs, `12 + 24*nvest + 8*mv + nuest*(mv+nvest+3) + 4*mu + max(nuest,mv+nvest)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_spgrid_lwrk(int mu, int mv, int nuest, int nvest);

/**
 * The `kwrk` that `kw_spgrid` needs, `5 + mu + mv + nuest + nvest`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_spgrid_kwrk(int mu, int mv, int nuest, int nvest);

/**
 * As `kw_spgrid`, for the values `z` at radii `u` and angles `v` on a disc of radius `r`, with `z0`
 * at its centre. `iopt(3)` = 1 makes the spline zero on the boundary.
 *
 * The arrays have these lengths: `iopt[3]`, `ider[2]`, `u[mu]`, `v[mv]`, `z[mu*mv]`, `tu[nuest]`, `tv[nvest]`, `c[(nuest-4)*(nvest-4)]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_pogrid(const int *iopt, const int *ider, int mu, const double *u, int mv, const double *v, const double *z, double z0, double r, double s, int nuest, int nvest, int *nu, double *tu, int *nv, double *tv, double *c, double *fp, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_pogrid` needs, `8 + 21*nvest + 6*mv + nuest*(mv+nvest+3) + 4*mu + max(nuest,mv+nvest)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_pogrid_lwrk(int mu, int mv, int nuest, int nvest);

/**
 * The `kwrk` that `kw_pogrid` needs, `4 + mu + mv + nuest + nvest`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_pogrid_kwrk(int mu, int mv, int nuest, int nvest);

/**
 * Fits a natural cubic spline on an even grid of `nodes` (at least 4 on each of 1 to 4 axes) from
 * `xmin` to `xmax` to scattered points, by least squares with the weights `wdata`. If the first
 * weight is negative all count as 1. A non-zero `xtrap`, usually 1, flattens the spline where data
 * are sparse. In `coef` the first axis runs fastest.
 *
 * Returns 0, or 101 (`ndim`), 102 (`nodes`), 103 (`xmin` = `xmax`), 104 (`ncf`), 105 (`ndata`), 106
 * (`nwrk`) or 107 (any other failure).
 *
 * The arrays have these lengths: `xdata[l1xdat*ndata]`, `ydata[ndata]`, `wdata[ndata]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`, `coef[ncf]`, `work[nwrk]`.
 */
int kw_splcwd(int ndim, const double *xdata, int l1xdat, const double *ydata, const double *wdata, int ndata, const double *xmin, const double *xmax, const int *nodes, double xtrap, double *coef, int ncf, double *work, int nwrk);

/**
 * The `nwrk` that `kw_splcwd` needs, `ncf*(ncf+5)/2 + 1 + ncf`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_splcwd_nwrk(int ncf);

/**
 * Fits a natural cubic spline on an even grid of `nodes` (at least 4 on each of 1 to 4 axes) from
 * `xmin` to `xmax` to scattered points, by least squares with the weights `wdata`. If the first
 * weight is negative all count as 1. A non-zero `xtrap`, usually 1, flattens the spline where data
 * are sparse. In `coef` the first axis runs fastest.
 *
 * Returns 0, or 101 (`ndim`), 102 (`nodes`), 103 (`xmin` = `xmax`), 104 (`ncf`), 105 (`ndata`), 106
 * (`nwrk`) or 107 (any other failure).
 *
 * The arrays have these lengths: `xdata[l1xdat*ndata]`, `ydata[ndata]`, `wdata[ndata]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`, `coef[ncf]`, `work[nwrk]`.
 */
int kw_splcw(int ndim, const float *xdata, int l1xdat, const float *ydata, const float *wdata, int ndata, const float *xmin, const float *xmax, const int *nodes, float xtrap, float *coef, int ncf, float *work, int nwrk);

/**
 * The `nwrk` that `kw_splcw` needs, `ncf*(ncf+5)/2 + 1 + ncf`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_splcw_nwrk(int ncf);

/**
 * As `kw_splcw`, without weights.
 *
 * The arrays have these lengths: `xdata[l1xdat*ndata]`, `ydata[ndata]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`, `coef[ncf]`, `work[nwrk]`.
 */
int kw_splccd(int ndim, const double *xdata, int l1xdat, const double *ydata, int ndata, const double *xmin, const double *xmax, const int *nodes, double xtrap, double *coef, int ncf, double *work, int nwrk);

/**
 * The `nwrk` that `kw_splccd` needs, `ncf*(ncf+5)/2 + 1 + ncf`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_splccd_nwrk(int ncf);

/**
 * As `kw_splcw`, without weights.
 *
 * The arrays have these lengths: `xdata[l1xdat*ndata]`, `ydata[ndata]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`, `coef[ncf]`, `work[nwrk]`.
 */
int kw_splcc(int ndim, const float *xdata, int l1xdat, const float *ydata, int ndata, const float *xmin, const float *xmax, const int *nodes, float xtrap, float *coef, int ncf, float *work, int nwrk);

/**
 * The `nwrk` that `kw_splcc` needs, `ncf*(ncf+5)/2 + 1 + ncf`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_splcc_nwrk(int ncf);

/**
 * The value at `x` of a spline from `kw_splcw`, which is linear beyond its grid. After an error
 * (101 to 103 as for the fit, or 107) the result is NaN.
 *
 * The arrays have these lengths: `x[ndim]`, `coef[product(nodes)]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`.
 */
double kw_splfed(int ndim, const double *x, const double *coef, const double *xmin, const double *xmax, const int *nodes, int *ierror);

/**
 * The value at `x` of a spline from `kw_splcw`, which is linear beyond its grid. After an error
 * (101 to 103 as for the fit, or 107) the result is NaN.
 *
 * The arrays have these lengths: `x[ndim]`, `coef[product(nodes)]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`.
 */
float kw_splfe(int ndim, const float *x, const float *coef, const float *xmin, const float *xmax, const int *nodes, int *ierror);

/**
 * As `kw_splfe`, for the partial derivative of orders `nderiv`, each 0 to 2 (else error 104).
 *
 * The arrays have these lengths: `x[ndim]`, `nderiv[ndim]`, `coef[product(nodes)]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`.
 */
double kw_splded(int ndim, const double *x, const int *nderiv, const double *coef, const double *xmin, const double *xmax, const int *nodes, int *ierror);

/**
 * As `kw_splfe`, for the partial derivative of orders `nderiv`, each 0 to 2 (else error 104).
 *
 * The arrays have these lengths: `x[ndim]`, `nderiv[ndim]`, `coef[product(nodes)]`, `xmin[ndim]`, `xmax[ndim]`, `nodes[ndim]`.
 */
float kw_splde(int ndim, const float *x, const int *nderiv, const float *coef, const float *xmin, const float *xmax, const int *nodes, int *ierror);

/**
 * Fits a spline of degrees `kx`, `ky` (1 to 5) on a rectangle to the scattered points `(x, y, z)`
 * with weights `w`. `iopt` and `s` are as for `kw_curfit`. A pivot whose square is at most `eps`
 * times the largest counts as zero. In `c` the index of `y` runs fastest.
 *
 * Returns as `kw_curfit` does, or minus the rank of a deficient system, 4 (more coefficients than
 * points), 5 (no place for a knot) or, above 10, the `lwrk2` that a deficient system needs.
 *
 * The arrays have these lengths: `x[m]`, `y[m]`, `z[m]`, `w[m]`, `tx[nmax]`, `ty[nmax]`, `c[(nxest-kx-1)*(nyest-ky-1)]`, `wrk1[lwrk1]`, `wrk2[lwrk2]`, `iwrk[kwrk]`.
 */
int kw_surfit(int iopt, int m, const double *x, const double *y, const double *z, const double *w, double xb, double xe, double yb, double ye, int kx, int ky, double s, int nxest, int nyest, int nmax, double eps, int *nx, double *tx, int *ny, double *ty, double *c, double *fp, double *wrk1, int lwrk1, double *wrk2, int lwrk2, int *iwrk, int kwrk);

/**
 * The `lwrk1` that `kw_surfit` needs.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_surfit_lwrk1(int m, int kx, int ky, int nxest, int nyest);

/**
 * The `lwrk2` that `kw_surfit` needs.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_surfit_lwrk2(int kx, int ky, int nxest, int nyest);

/**
 * The `kwrk` that `kw_surfit` needs, `m + (nxest-2*kx-1)*(nyest-2*ky-1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_surfit_kwrk(int m, int kx, int ky, int nxest, int nyest);

/**
 * Fits a spline of degrees `kx`, `ky` (1 to 5) on a rectangle to the values `z` on the grid
 * `x` by `y`. In `z` and `c` the index of `y` runs fastest. `iopt`, `s` and the result are as for
 * `kw_curfit`.
 *
 * The arrays have these lengths: `x[mx]`, `y[my]`, `z[mx*my]`, `tx[nxest]`, `ty[nyest]`, `c[(nxest-kx-1)*(nyest-ky-1)]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_regrid(int iopt, int mx, const double *x, int my, const double *y, const double *z, double xb, double xe, double yb, double ye, int kx, int ky, double s, int nxest, int nyest, int *nx, double *tx, int *ny, double *ty, double *c, double *fp, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_regrid` needs, `4 + nxest*(my+2*kx+5) + nyest*(2*ky+5) + mx*(kx+1) + my*(ky+1) + max(my,nxest)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_regrid_lwrk(int mx, int my, int kx, int ky, int nxest, int nyest);

/**
 * The `kwrk` that `kw_regrid` needs, `3 + mx + my + nxest + nyest`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_regrid_kwrk(int mx, int my, int nxest, int nyest);

/**
 * As `kw_regrid`, for a bicubic surface of `idim` (1 to 3) coordinates, stored one after another
 * in `f` and `c`. `ipar(1)` = 1 makes `u` periodic and `ipar(2)` = 1 makes `v`; the last grid line
 * of a periodic direction is not read.
 *
 * The arrays have these lengths: `ipar[2]`, `u[mu]`, `v[mv]`, `f[mu*mv*idim]`, `tu[nuest]`, `tv[nvest]`, `c[(nuest-4)*(nvest-4)*idim]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_parsur(int iopt, const int *ipar, int idim, int mu, const double *u, int mv, const double *v, const double *f, double s, int nuest, int nvest, int *nu, double *tu, int *nv, double *tv, double *c, double *fp, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_parsur` needs, `4 + nuest*(mv*idim+11+4*ipar1) + nvest*(11+4*ipar2) + 4*(mu+mv) + idim*max(mv,nuest)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parsur_lwrk(int ipar1, int ipar2, int idim, int mu, int mv, int nuest, int nvest);

/**
 * The `kwrk` that `kw_parsur` needs, `3 + mu + mv + nuest + nvest`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parsur_kwrk(int mu, int mv, int nuest, int nvest);

/**
 * Evaluates a surface on the grid of the non-decreasing `x` and `y`, with the index of `y` running
 * fastest in `z`. A coordinate outside the domain counts as the nearer end. Returns 0 or 10 (refused).
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `x[mx]`, `y[my]`, `z[mx*my]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_bispev(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, const double *x, int mx, const double *y, int my, double *z, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_bispev` needs, `mx*(kx+1) + my*(ky+1)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_bispev_lwrk(int mx, int my, int kx, int ky);

/**
 * The `kwrk` that `kw_bispev` needs, `mx + my`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_bispev_kwrk(int mx, int my);

/**
 * As `kw_bispev`, for the partial derivative of orders `nux` < `kx` and `nuy` < `ky`.
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `x[mx]`, `y[my]`, `z[mx*my]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_parder(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, int nux, int nuy, const double *x, int mx, const double *y, int my, double *z, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_parder` needs, `(nx-kx-1)*(ny-ky-1) + mx*(kx+1-nux) + my*(ky+1-nuy)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parder_lwrk(int nx, int ny, int kx, int ky, int nux, int nuy, int mx, int my);

/**
 * The `kwrk` that `kw_parder` needs, `mx + my`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_parder_kwrk(int mx, int my);

/**
 * As `kw_bispev`, for a bicubic surface of `idim` coordinates laid out as for `kw_parsur`.
 *
 * The arrays have these lengths: `tu[nu]`, `tv[nv]`, `c[(nu-4)*(nv-4)*idim]`, `u[mu]`, `v[mv]`, `f[mf]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_surev(int idim, const double *tu, int nu, const double *tv, int nv, const double *c, const double *u, int mu, const double *v, int mv, double *f, int mf, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_surev` needs, `4*(mu+mv)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_surev_lwrk(int mu, int mv);

/**
 * The `kwrk` that `kw_surev` needs, `mu + mv`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_surev_kwrk(int mu, int mv);

/**
 * As `kw_bispev`, at the points `(x(i), y(i))` in any order.
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `x[m]`, `y[m]`, `z[m]`, `wrk[lwrk]`.
 */
int kw_bispeu(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, const double *x, const double *y, double *z, int m, double *wrk, int lwrk);

/**
 * The `lwrk` that `kw_bispeu` needs, `kx + ky + 2`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_bispeu_lwrk(int kx, int ky);

/**
 * As `kw_parder`, at the points `(x(i), y(i))` in any order.
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `x[m]`, `y[m]`, `z[m]`, `wrk[lwrk]`, `iwrk[kwrk]`.
 */
int kw_pardeu(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, int nux, int nuy, const double *x, const double *y, double *z, int m, double *wrk, int lwrk, int *iwrk, int kwrk);

/**
 * The `lwrk` that `kw_pardeu` needs, `(nx-kx-1)*(ny-ky-1) + m*(kx+1-nux) + m*(ky+1-nuy)`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_pardeu_lwrk(int nx, int ny, int kx, int ky, int nux, int nuy, int m);

/**
 * The `kwrk` that `kw_pardeu` needs, `2*m`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_pardeu_kwrk(int m);

/**
 * The coefficients of the partial derivative of orders `nux` < `kx` and `nuy` < `ky`. Its knots are
 * the surface's, less that many at each end. Returns 0 or 10 (refused).
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `newc[(nx-kx-1-nux)*(ny-ky-1-nuy)]`.
 */
int kw_pardtc(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, int nux, int nuy, double *newc);

/**
 * The integral of a surface over a rectangle, counting it as zero outside its domain, or NaN if the
 * call is refused. `wrk` receives the integrals of the B-splines in `x`, then of those in `y`.
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `wrk[nx+ny-kx-ky-2]`.
 */
double kw_dblint(const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, double xb, double xe, double yb, double ye, double *wrk);

/**
 * The `lwrk` that `kw_dblint` needs, `nx+ny-kx-ky-2`.
 * It is -1 if an argument is negative or the size does not fit an `int`.
 */
int kw_dblint_lwrk(int nx, int ny, int kx, int ky);

/**
 * The coefficients of a section of a surface: with `iopt` = 0 that at `x` = `u`, on the knots `ty`;
 * otherwise that at `y` = `u`, on `tx`. `nu` must be at least the number of those knots. Returns 0
 * or 10 (refused).
 *
 * The arrays have these lengths: `tx[nx]`, `ty[ny]`, `c[(nx-kx-1)*(ny-ky-1)]`, `cu[nu]`.
 */
int kw_profil(int iopt, const double *tx, int nx, const double *ty, int ny, const double *c, int kx, int ky, double u, int nu, double *cu);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KNOTWORK_H */
