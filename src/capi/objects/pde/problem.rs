//! Equations, their terms and their boundary conditions.

use std::ffi::{c_int, c_void};

use super::batch::{kw_coefficient, optional_coefficient};
use super::field::{QUANTITIES, kw_field};
use super::make;
use crate::Result;
use crate::capi::objects::boundary::{call, choice, free, natural, optional, required};
use crate::pde::{Coefficient, Condition, ConditionKind, Equation, Problem, Term};

/// `-div(C grad u) + b . grad u + c u = f`.
pub const KW_EQUATION_ELLIPTIC: c_int = 1;
/// `div(b u - C grad u) + c u = f + F(u)`.
pub const KW_EQUATION_TRANSPORT: c_int = 300;
/// `-div stress(u) = f`.
pub const KW_EQUATION_ELASTICITY: c_int = 301;
/// `-mu laplace u + grad p = f` and `div u = 0`.
pub const KW_EQUATION_STOKES: c_int = 302;
/// The same with `u . grad u` added.
pub const KW_EQUATION_NAVIER_STOKES: c_int = 303;
/// The flow of two fluids that do not mix, in a porous medium.
pub const KW_EQUATION_TWO_PHASE: c_int = 304;
/// That of a solvent and the fluid that it displaces.
pub const KW_EQUATION_MISCIBLE: c_int = 305;
/// `det D²u = f` for a convex `u` and a positive `f`.
pub const KW_EQUATION_MONGE_AMPERE: c_int = 200;
/// `G(x, u, Du, D²u) = f`, with `G` from `KW_TERM_OPERATOR`.
pub const KW_EQUATION_FULLY_NONLINEAR: c_int = 201;
/// `curl curl u + c u = f`, with no tangential component on the boundary.
pub const KW_EQUATION_CURL_CURL: c_int = 2;
/// `-div(H grad u) = f` in a basin of depth `H`, with no flow through the shore.
pub const KW_EQUATION_BASIN: c_int = 100;
/// `D_t^a u + laplace^2 u - laplace u = F(u) + f`, with Caputo's derivative.
pub const KW_EQUATION_FRACTIONAL_BIHARMONIC: c_int = 101;
/// The bending of a Kirchhoff plate under the pressure `KW_TERM_SOURCE`.
pub const KW_EQUATION_PLATE: c_int = 102;
/// The buckling of such a plate: its eigenvalues are the critical multiples of `KW_TERM_STRESS`.
pub const KW_EQUATION_BUCKLING: c_int = 103;
/// Airy's function of the stress that tractions on its edges cause in a sheet.
pub const KW_EQUATION_PLANE_STRESS: c_int = 104;

const EQUATIONS: &[(c_int, Equation)] = &[
    (KW_EQUATION_ELLIPTIC, Equation::Elliptic),
    (KW_EQUATION_BASIN, Equation::Basin),
    (
        KW_EQUATION_FRACTIONAL_BIHARMONIC,
        Equation::FractionalBiharmonic,
    ),
    (KW_EQUATION_PLATE, Equation::Plate),
    (KW_EQUATION_BUCKLING, Equation::Buckling),
    (KW_EQUATION_PLANE_STRESS, Equation::PlaneStress),
    (KW_EQUATION_TRANSPORT, Equation::Transport),
    (KW_EQUATION_ELASTICITY, Equation::Elasticity),
    (KW_EQUATION_STOKES, Equation::Stokes),
    (KW_EQUATION_NAVIER_STOKES, Equation::NavierStokes),
    (KW_EQUATION_TWO_PHASE, Equation::TwoPhase),
    (KW_EQUATION_MISCIBLE, Equation::Miscible),
    (KW_EQUATION_MONGE_AMPERE, Equation::MongeAmpere),
    (KW_EQUATION_FULLY_NONLINEAR, Equation::FullyNonlinear),
    (KW_EQUATION_CURL_CURL, Equation::CurlCurl),
];

/// `C`: a scalar, or a matrix row by row. By default 1; the other terms are 0.
pub const KW_TERM_DIFFUSION: c_int = 1;
/// The vector `b`.
pub const KW_TERM_ADVECTION: c_int = 2;
/// `c`.
pub const KW_TERM_REACTION: c_int = 3;
/// The penalty on each face of a discontinuous space.
pub const KW_TERM_PENALTY: c_int = 300;
/// Lamé's `lambda` and `mu`, or the whole tensor from strain to stress.
pub const KW_TERM_ELASTICITY: c_int = 301;
/// The viscosity of each fluid. By default 1.
pub const KW_TERM_VISCOSITY: c_int = 302;
/// A scalar, or a matrix row by row. By default 1.
pub const KW_TERM_PERMEABILITY: c_int = 303;
/// The share of a medium that is pores. By default 1.
pub const KW_TERM_POROSITY: c_int = 304;
/// The exponent, the entry pressure and the two residual saturations. By default 2, 0, 0 and 0.
pub const KW_TERM_BROOKS_COREY: c_int = 305;
/// In their place: two relative permeabilities and the capillary pressure's slope, at the saturation in the state.
pub const KW_TERM_LAWS: c_int = 306;
/// Molecular diffusion, and the dispersivities along and across the flow.
pub const KW_TERM_DISPERSION: c_int = 307;
/// Eight values: `G`, then its derivative by each of the state's seven, which are u, ux, uy, uxx, uxy, uyx and uyy.
pub const KW_TERM_OPERATOR: c_int = 200;
/// `f`.
pub const KW_TERM_SOURCE: c_int = 4;
/// The solution at the start of time.
pub const KW_TERM_INITIAL: c_int = 5;
/// A smooth function that has the boundary data, in place of them: its value, gradient, and `xx`, `xy`, `yy` derivatives.
pub const KW_TERM_LIFT: c_int = 100;
/// The order of a fractional derivative, a constant between 0 and 1.
pub const KW_TERM_TIME_ORDER: c_int = 101;
/// `F(u)` and its derivative, with `u` from `kw_batch_state`.
pub const KW_TERM_NONLINEARITY: c_int = 102;
/// A plate's flexural rigidity. By default 1.
pub const KW_TERM_RIGIDITY: c_int = 103;
/// Poisson's ratio. By default 0.3.
pub const KW_TERM_POISSON_RATIO: c_int = 104;
/// The stress in the plane of a plate, as a force per length: a matrix, with tension positive.
pub const KW_TERM_STRESS: c_int = 105;
/// The constants that `kw_problem_add_stiffener` appends to.
pub const KW_TERM_STIFFENERS: c_int = 106;

const TERMS: &[(c_int, Term)] = &[
    (KW_TERM_DIFFUSION, Term::Diffusion),
    (KW_TERM_ADVECTION, Term::Advection),
    (KW_TERM_REACTION, Term::Reaction),
    (KW_TERM_PENALTY, Term::Penalty),
    (KW_TERM_ELASTICITY, Term::Elasticity),
    (KW_TERM_VISCOSITY, Term::Viscosity),
    (KW_TERM_PERMEABILITY, Term::Permeability),
    (KW_TERM_POROSITY, Term::Porosity),
    (KW_TERM_BROOKS_COREY, Term::BrooksCorey),
    (KW_TERM_LAWS, Term::Laws),
    (KW_TERM_DISPERSION, Term::Dispersion),
    (KW_TERM_OPERATOR, Term::Operator),
    (KW_TERM_SOURCE, Term::Source),
    (KW_TERM_LIFT, Term::Lift),
    (KW_TERM_TIME_ORDER, Term::TimeOrder),
    (KW_TERM_NONLINEARITY, Term::Nonlinearity),
    (KW_TERM_RIGIDITY, Term::Rigidity),
    (KW_TERM_POISSON_RATIO, Term::PoissonRatio),
    (KW_TERM_STRESS, Term::Stress),
    (KW_TERM_STIFFENERS, Term::Stiffeners),
    (KW_TERM_INITIAL, Term::Initial),
];

/// The value is given.
pub const KW_BOUNDARY_DIRICHLET: c_int = 1;
/// The outward flux `n . C grad u` is given.
pub const KW_BOUNDARY_NEUMANN: c_int = 2;
/// What flows in has the given value, and nothing diffuses through the boundary.
pub const KW_BOUNDARY_INFLOW: c_int = 300;
/// Two values, `a` and `g`, with `n . C grad u + a u = g`.
pub const KW_BOUNDARY_ROBIN: c_int = 3;
/// A plate's deflection and its outward slope are given.
pub const KW_BOUNDARY_CLAMPED: c_int = 100;
/// A plate's name for `KW_BOUNDARY_DIRICHLET`: the deflection is given.
pub const KW_BOUNDARY_SIMPLY_SUPPORTED: c_int = 101;
/// A plate's name for `KW_BOUNDARY_NEUMANN`: the load along the edge is given.
pub const KW_BOUNDARY_FREE: c_int = 102;
/// The force on a unit of the boundary is given.
pub const KW_BOUNDARY_TRACTION: c_int = 103;
/// A normal traction is given, positive inwards.
pub const KW_BOUNDARY_PRESSURE: c_int = 104;

const CONDITIONS: &[(c_int, ConditionKind)] = &[
    (KW_BOUNDARY_DIRICHLET, ConditionKind::Dirichlet),
    (KW_BOUNDARY_NEUMANN, ConditionKind::Neumann),
    (KW_BOUNDARY_CLAMPED, ConditionKind::Clamped),
    (KW_BOUNDARY_SIMPLY_SUPPORTED, ConditionKind::Dirichlet),
    (KW_BOUNDARY_FREE, ConditionKind::Neumann),
    (KW_BOUNDARY_TRACTION, ConditionKind::Traction),
    (KW_BOUNDARY_PRESSURE, ConditionKind::Pressure),
    (KW_BOUNDARY_INFLOW, ConditionKind::Inflow),
    (KW_BOUNDARY_ROBIN, ConditionKind::Robin),
];

/// As a tag: every boundary that has no condition of its own.
pub const KW_ALL_BOUNDARIES: c_int = -1;

/// An equation with its terms and boundary conditions, apart from any space.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_problem(pub(super) Problem);

/// A problem with every term at its default, and the boundary held at zero.
#[unsafe(no_mangle)]
pub extern "C" fn kw_problem_new(equation: c_int, problem: Option<&mut *mut kw_problem>) -> c_int {
    make("kw_problem_new", "problem", problem, || {
        Ok(kw_problem(Problem::new(choice(
            "equation", equation, EQUATIONS,
        )?)))
    })
}

/// An independent copy, with the same callbacks.
#[unsafe(no_mangle)]
pub extern "C" fn kw_problem_clone(
    problem: Option<&kw_problem>,
    copy: Option<&mut *mut kw_problem>,
) -> c_int {
    make("kw_problem_clone", "copy", copy, || {
        required("problem", problem).cloned()
    })
}

/// # Safety
/// `values` is null or has `width` entries.
unsafe fn constant(width: usize, values: *const f64) -> Result<Option<Coefficient>> {
    // SAFETY: the contract above.
    unsafe { optional("values", values, width) }?
        .map(Coefficient::constant)
        .transpose()
}

fn set_term(
    problem: Option<&mut kw_problem>,
    term: c_int,
    value: Option<Coefficient>,
) -> Result<()> {
    required("problem", problem)?
        .0
        .set(choice("term", term, TERMS)?, value);
    Ok(())
}

fn set_condition(
    problem: Option<&mut kw_problem>,
    tag: c_int,
    kind: c_int,
    data: Option<Coefficient>,
) -> Result<()> {
    let tag = (tag != KW_ALL_BOUNDARIES)
        .then(|| natural("tag", tag))
        .transpose()?;
    let kind = choice("condition", kind, CONDITIONS)?;
    required("problem", problem)?
        .0
        .set_condition(tag, Condition::new(kind, data));
    Ok(())
}

/// Makes a term a constant of `width` values. A null array gives it its default again.
///
/// # Safety
/// `values` has that length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_problem_set_constant(
    problem: Option<&mut kw_problem>,
    term: c_int,
    width: usize,
    values: *const f64,
) -> c_int {
    call("kw_problem_set_constant", || {
        // SAFETY: the contract above.
        set_term(problem, term, unsafe { constant(width, values) }?)
    })
}

/// Makes a term a function with `width` values at a point. A null function gives it its default again. Loads and
/// boundary data are called for every solution. A term of the matrix is called only for a set-up, so set it again
/// when its values have changed.
///
/// # Safety
/// The function can be called with `context` whenever the problem, or a stepper made from it, is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_problem_set_function(
    problem: Option<&mut kw_problem>,
    term: c_int,
    width: usize,
    function: kw_coefficient,
    context: *mut c_void,
) -> c_int {
    call("kw_problem_set_function", || {
        // SAFETY: the contract above.
        set_term(problem, term, unsafe {
            optional_coefficient(width, function, context)
        }?)
    })
}

/// Makes a term a `KW_QUANTITY` of a field, whose domain must cover that of the problem.
#[unsafe(no_mangle)]
pub extern "C" fn kw_problem_set_field(
    problem: Option<&mut kw_problem>,
    term: c_int,
    field: Option<&kw_field>,
    quantity: c_int,
) -> c_int {
    call("kw_problem_set_field", || {
        let (field, quantity) = (
            required("field", field)?,
            choice("quantity", quantity, QUANTITIES)?,
        );
        set_term(
            problem,
            term,
            Some(Coefficient::of_field(field.0.clone(), quantity)?),
        )
    })
}

/// Puts a `KW_BOUNDARY` with constant data on the boundary with this tag. A null array means zeros.
///
/// # Safety
/// `values` has `width` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_problem_set_boundary_constant(
    problem: Option<&mut kw_problem>,
    tag: c_int,
    condition: c_int,
    width: usize,
    values: *const f64,
) -> c_int {
    call("kw_problem_set_boundary_constant", || {
        // SAFETY: the contract above.
        set_condition(problem, tag, condition, unsafe { constant(width, values) }?)
    })
}

/// Puts a `KW_BOUNDARY` whose data are a function on the boundary with this tag. A null function means zeros.
///
/// # Safety
/// As for `kw_problem_set_function`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_problem_set_boundary_function(
    problem: Option<&mut kw_problem>,
    tag: c_int,
    condition: c_int,
    width: usize,
    function: kw_coefficient,
    context: *mut c_void,
) -> c_int {
    call("kw_problem_set_boundary_function", || {
        // SAFETY: the contract above.
        set_condition(problem, tag, condition, unsafe {
            optional_coefficient(width, function, context)
        }?)
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_problem_free(problem: *mut kw_problem) {
    // SAFETY: the contract above.
    unsafe { free(problem) }
}
