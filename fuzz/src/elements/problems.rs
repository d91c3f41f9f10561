//! Problems with the terms and conditions of their equation, and at times with others.

use super::callbacks::coefficient;
use super::*;

/// A term or a condition, with usual values.
type Choice = (i32, Vec<f64>);

fn identity(dimension: usize) -> Vec<f64> {
    (0..dimension * dimension)
        .map(|i| f64::from(i % (dimension + 1) == 0))
        .collect()
}

/// The terms, of which the first few are needed, and the conditions.
#[rustfmt::skip]
fn choices(equation: i32, d: usize) -> (usize, Vec<Choice>, Vec<Choice>) {
    let one = |code| (code, vec![1.0]);
    let vector = |code| (code, vec![1.0; d]);
    let pair = |code, first, second| (code, vec![first, second]);
    let plate = || vec![one(KW_BOUNDARY_SIMPLY_SUPPORTED), pair(KW_BOUNDARY_CLAMPED, 1.0, 0.0), one(KW_BOUNDARY_FREE)];
    let porous = || vec![pair(KW_BOUNDARY_NEUMANN, 1.0, 1.0), pair(KW_BOUNDARY_INFLOW, 0.0, 0.0), pair(KW_BOUNDARY_DIRICHLET, 1.0, 0.5)];
    let rock = |more: Vec<Choice>| [more, vec![
        one(KW_TERM_PERMEABILITY), (KW_TERM_PERMEABILITY, identity(d)), one(KW_TERM_POROSITY), pair(KW_TERM_VISCOSITY, 1.0, 3.0),
        (KW_TERM_INITIAL, vec![0.2]), pair(KW_TERM_SOURCE, 0.1, 0.1),
    ]].concat();
    match equation {
        KW_EQUATION_ELASTICITY => (
            2, vec![vector(KW_TERM_SOURCE), pair(KW_TERM_ELASTICITY, 1.0, 1.0), (KW_TERM_ELASTICITY, identity(d * d))],
            vec![vector(KW_BOUNDARY_DIRICHLET), vector(KW_BOUNDARY_TRACTION)],
        ),
        KW_EQUATION_STOKES | KW_EQUATION_NAVIER_STOKES => (
            1, vec![vector(KW_TERM_SOURCE), one(KW_TERM_VISCOSITY)], vec![vector(KW_BOUNDARY_DIRICHLET), vector(KW_BOUNDARY_NEUMANN)],
        ),
        KW_EQUATION_TWO_PHASE => (0, rock(vec![(KW_TERM_BROOKS_COREY, vec![2.0, 0.1, 0.1, 0.1]), (KW_TERM_LAWS, vec![0.5, 0.5, -0.1])]), porous()),
        KW_EQUATION_MISCIBLE => (0, rock(vec![(KW_TERM_DISPERSION, vec![0.01, 0.1, 0.01])]), porous()),
        KW_EQUATION_MONGE_AMPERE => (1, vec![one(KW_TERM_SOURCE)], vec![one(KW_BOUNDARY_DIRICHLET)]),
        KW_EQUATION_FULLY_NONLINEAR => (2, vec![one(KW_TERM_SOURCE), (KW_TERM_OPERATOR, vec![1.0; 8])], vec![one(KW_BOUNDARY_DIRICHLET)]),
        KW_EQUATION_CURL_CURL => (2, vec![vector(KW_TERM_SOURCE), one(KW_TERM_REACTION)], vec![]),
        KW_EQUATION_BASIN => (0, vec![one(KW_TERM_SOURCE)], vec![]),
        KW_EQUATION_FRACTIONAL_BIHARMONIC => (
            2, vec![one(KW_TERM_SOURCE), (KW_TERM_TIME_ORDER, vec![0.5]), pair(KW_TERM_NONLINEARITY, 1.0, 0.0), one(KW_TERM_INITIAL), (KW_TERM_INITIAL, vec![1.0; 3])],
            vec![],
        ),
        KW_EQUATION_PLATE => (
            1, vec![one(KW_TERM_SOURCE), one(KW_TERM_RIGIDITY), (KW_TERM_POISSON_RATIO, vec![0.3]), one(KW_TERM_REACTION), (KW_TERM_LIFT, vec![1.0; 6])], plate(),
        ),
        KW_EQUATION_BUCKLING => (1, vec![(KW_TERM_STRESS, vec![-1.0, 0.0, 0.0, -1.0]), one(KW_TERM_RIGIDITY), one(KW_TERM_REACTION)], plate()),
        KW_EQUATION_PLANE_STRESS => (0, vec![], vec![one(KW_BOUNDARY_PRESSURE), vector(KW_BOUNDARY_TRACTION)]),
        _ => (
            1,
            vec![
                one(KW_TERM_SOURCE), one(KW_TERM_DIFFUSION), one(KW_TERM_DIFFUSION), (KW_TERM_DIFFUSION, identity(d)), vector(KW_TERM_ADVECTION),
                vector(KW_TERM_ADVECTION), one(KW_TERM_REACTION), one(KW_TERM_REACTION), one(KW_TERM_INITIAL), pair(KW_TERM_NONLINEARITY, 1.0, 0.0),
                (KW_TERM_PENALTY, vec![100.0]), (KW_TERM_LIFT, vec![1.0; 6]),
            ],
            vec![
                one(KW_BOUNDARY_DIRICHLET), one(KW_BOUNDARY_DIRICHLET), one(KW_BOUNDARY_NEUMANN), pair(KW_BOUNDARY_ROBIN, 1.0, 1.0),
                one(if equation == KW_EQUATION_TRANSPORT { KW_BOUNDARY_INFLOW } else { KW_BOUNDARY_NEUMANN }),
            ],
        ),
    }
}

fn scaled(s: &mut Source, values: &[f64]) -> Vec<f64> {
    let factor = if s.one_in(4) {
        s.magnitude() * s.pick(&[1.0, 1.0, 1.0, 0.0, -1.0])
    } else {
        1.0
    };
    values
        .iter()
        .map(|value| value * factor)
        .collect::<Vec<_>>()
        .spoilt(s)
}

fn set_term(s: &mut Source, problem: &Problem, (term, values): &Choice) {
    let needs_function = [KW_TERM_OPERATOR, KW_TERM_NONLINEARITY, KW_TERM_LAWS].contains(term);
    if needs_function != s.goes_wild() || s.one_in(3) {
        kw_problem_set_function(
            problem,
            s.int(*term),
            s.size(values.len()),
            Some(coefficient),
            s.context(),
        );
    } else {
        let width = s.count(values.len(), values.len());
        let mut values = values.clone();
        values.resize(width, 1.0);
        kw_problem_set_constant(problem, s.int(*term), width, &scaled(s, &values));
    }
}

pub fn new(s: &mut Source, equation: i32, domain: &[Interval]) -> Problem {
    let mut problem = Problem::null();
    kw_problem_new(equation, &mut problem);
    let (needed, terms, _) = choices(equation, domain.len());
    terms[..needed]
        .iter()
        .for_each(|term| set_term(s, &problem, term));
    for _ in 0..s.below(5) {
        change(s, &problem, equation, domain);
    }
    problem
}

pub fn change(s: &mut Source, problem: &Problem, equation: i32, domain: &[Interval]) {
    let equation = if s.goes_wild() {
        s.pick(&[1, 101, 102, 103, 104, 201, 301, 304])
    } else {
        equation
    };
    let (_, terms, conditions) = choices(equation, domain.len());
    if matches!(equation, KW_EQUATION_PLATE | KW_EQUATION_BUCKLING) && s.one_in(4) {
        let side = domain.first().copied().unwrap_or_default();
        let [x0, y0, x1, y1] = [(); 4].map(|()| s.point(side));
        let [force, gyration, offset] = [(); 3].map(|()| s.number(&[0.0, 0.0, 0.1, -1.0]));
        kw_problem_add_stiffener(
            problem,
            x0,
            y0,
            x1,
            y1,
            s.real(1.0),
            force,
            gyration,
            offset,
        );
    } else if s.one_in(2) {
        if let Some(term) = terms.get(s.below(terms.len())) {
            set_term(s, problem, term);
        }
    } else if let Some((condition, values)) = conditions.get(s.below(conditions.len())) {
        let (tag, condition) = (
            s.code(&[KW_ALL_BOUNDARIES, KW_ALL_BOUNDARIES, 0, 0, 1, 1, 2, 3]),
            s.int(*condition),
        );
        if s.one_in(3) {
            kw_problem_set_boundary_function(
                problem,
                tag,
                condition,
                s.size(values.len()),
                Some(coefficient),
                s.context(),
            );
        } else {
            kw_problem_set_boundary_constant(
                problem,
                tag,
                condition,
                values.len(),
                &scaled(s, values).or_null(s),
            );
        }
    }
}
