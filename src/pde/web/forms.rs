//! The weak forms of the equations, and what each accepts.

use super::assembly::Integrand;
use super::cell::{Cell, jet_len};
use super::jet::Jet;
use super::lift::Lift;
use super::region::{Over, Region};
use super::stiffener::Stiffener;
use crate::Result;
use crate::error::invalid;
use crate::pde::{Coefficient, ConditionKind, Equation, Problem, Term};

/// The order to which the weight vanishes on a boundary.
pub fn order_on(problem: &Problem, tag: usize) -> usize {
    match (problem.equation(), problem.condition(tag).kind) {
        (Equation::PlaneStress, _) | (_, ConditionKind::Clamped) => 2,
        (_, ConditionKind::Dirichlet) => 1,
        _ => 0,
    }
}

/// Refuses an equation, a term or a condition that the weighted splines have no use for.
pub fn check(problem: &Problem, region: &Region, degree: usize) -> Result<()> {
    use ConditionKind::{Clamped, Dirichlet, Neumann, Pressure, Robin, Traction};
    let equation = problem.equation();
    let stiffeners = [8 * Stiffener::all(problem)?.len()];
    let mut terms: Vec<(Term, &[usize])> = Vec::new();
    let conditions: &[_] = match equation {
        Equation::Elliptic => {
            terms.extend([
                (Term::Diffusion, &[1, 4][..]),
                (Term::Advection, &[2]),
                (Term::Reaction, &[1]),
            ]);
            &[(Dirichlet, 1), (Neumann, 1), (Robin, 2)]
        }
        Equation::Plate | Equation::Buckling => {
            terms.extend([
                (Term::Rigidity, &[1][..]),
                (Term::PoissonRatio, &[1]),
                (Term::Reaction, &[1]),
                (Term::Stiffeners, &stiffeners),
            ]);
            terms.extend((equation == Equation::Buckling).then_some((Term::Stress, &[4][..])));
            &[(Dirichlet, 1), (Neumann, 1), (Clamped, 2)]
        }
        Equation::PlaneStress => &[(Traction, 2), (Pressure, 1), (Neumann, 0)],
        Equation::FractionalBiharmonic => {
            terms.extend([
                (Term::TimeOrder, &[1][..]),
                (Term::Nonlinearity, &[2]),
                (Term::Initial, &[1, 3]),
                (Term::Source, &[1]),
            ]);
            &[(Dirichlet, 0)]
        }
        _ => invalid!("weighted splines do not solve the equation {equation:?}"),
    };
    if matches!(equation, Equation::Elliptic | Equation::Plate) {
        terms.extend([(Term::Source, &[1][..]), (Term::Lift, &[6])]);
    }
    if is_fourth_order(equation) && (degree < 2 || region.is_mapped()) {
        invalid!("the equation {equation:?} needs a degree of at least 2, and no map");
    }
    let tags = region.tags();
    problem.check_terms(&terms)?;
    problem.check_conditions(|tag| tags.binary_search(&tag).is_ok(), conditions)
}

pub fn is_fourth_order(equation: Equation) -> bool {
    matches!(
        equation,
        Equation::Plate | Equation::Buckling | Equation::PlaneStress
    )
}

/// Makes `values` those of a term in a cell, or `default` at each point if it is not set.
fn sample(
    problem: &Problem,
    (term, default): (Term, &[f64]),
    cell: &Cell,
    values: &mut Vec<f64>,
) -> Result<()> {
    match problem.term(term) {
        Some(coefficient) => coefficient.sample(term, &cell.rule.batch(), values),
        None => {
            values.clear();
            values.try_reserve(cell.rule.points.len() * default.len())?;
            cell.rule
                .points
                .iter()
                .for_each(|_| values.extend(default.iter().copied()));
            Ok(())
        }
    }
}

pub fn mass() -> Integrand<'static> {
    Integrand::new(Over::Area, 0, |_, _, values| {
        values.fill(1.0);
        Ok(())
    })
}

/// One of the values of a coefficient, times the test function (and the trial function, in a bilinear form).
pub fn scalar(over: Over, name: String, coefficient: &Coefficient, entry: usize) -> Integrand<'_> {
    Integrand::new(over, 0, move |cell, [samples, ..], values| {
        coefficient.sample(&name, &cell.rule.batch(), samples)?;
        values
            .iter_mut()
            .zip(samples.chunks(coefficient.width()))
            .for_each(|(value, sample)| *value = sample[entry]);
        Ok(())
    })
}

/// The integrals over the boundaries with natural conditions: those of the load, or else of the matrix.
fn natural<'a>(
    problem: &'a Problem,
    region: &Region,
    is_load: bool,
) -> impl Iterator<Item = Integrand<'a>> {
    region.tags().into_iter().filter_map(move |tag| {
        let condition = problem.condition(tag);
        let entry = match (condition.kind, is_load) {
            (ConditionKind::Robin, _) => usize::from(is_load),
            (ConditionKind::Neumann, true) => 0,
            _ => return None,
        };
        Some(scalar(
            Over::Boundary(tag),
            format!("the condition on the tag {tag}"),
            condition.data.as_ref()?,
            entry,
        ))
    })
}

pub fn second_order(problem: &Problem) -> Integrand<'_> {
    Integrand::new(
        Over::Area,
        1,
        move |cell, [diffusion, advection, reaction], values| {
            sample(problem, (Term::Diffusion, &[1.0]), cell, diffusion)?;
            sample(problem, (Term::Advection, &[]), cell, advection)?;
            sample(problem, (Term::Reaction, &[]), cell, reaction)?;
            let is_scalar = diffusion.len() == cell.rule.points.len();
            for (i, form) in values.as_chunks_mut::<9>().0.iter_mut().enumerate() {
                let [xx, xy, yx, yy] = if is_scalar {
                    [diffusion[i], 0.0, 0.0, diffusion[i]]
                } else {
                    diffusion.as_chunks().0[i]
                };
                let [x, y] = advection.as_chunks().0.get(i).copied().unwrap_or([0.0; 2]);
                *form = [
                    reaction.get(i).copied().unwrap_or(0.0),
                    x,
                    y,
                    0.0,
                    xx,
                    xy,
                    0.0,
                    yx,
                    yy,
                ];
            }
            Ok(())
        },
    )
}

fn bending(problem: &Problem) -> Integrand<'_> {
    let is_sheet = problem.equation() == Equation::PlaneStress;
    Integrand::new(
        Over::Area,
        2,
        move |cell, [rigidities, ratios, foundation], values| {
            sample(problem, (Term::Rigidity, &[1.0]), cell, rigidities)?;
            // With the ratio 1 the form is the product of the Laplacians.
            sample(
                problem,
                (Term::PoissonRatio, &[if is_sheet { 1.0 } else { 0.3 }]),
                cell,
                ratios,
            )?;
            sample(problem, (Term::Reaction, &[0.0]), cell, foundation)?;
            for (i, form) in values
                .as_chunks_mut::<6>()
                .0
                .as_chunks_mut::<6>()
                .0
                .iter_mut()
                .enumerate()
            {
                let (rigidity, ratio) = (rigidities[i], ratios[i]);
                if rigidity <= 0.0 || (ratio.abs() >= 1.0 && !is_sheet) {
                    invalid!(
                        "at {:?} the rigidity is {rigidity:?} and Poisson's ratio {ratio:?}; they must be positive, and between -1 and 1",
                        cell.rule.points[i]
                    );
                }
                (form[0][0], form[3][3], form[5][5]) = (foundation[i], rigidity, rigidity);
                (form[3][5], form[5][3], form[4][4]) = (
                    rigidity * ratio,
                    rigidity * ratio,
                    2.0 * rigidity * (1.0 - ratio),
                );
            }
            Ok(())
        },
    )
}

/// The bilinear form of a problem.
pub fn stiffness<'a>(problem: &'a Problem, region: &Region) -> Result<Vec<Integrand<'a>>> {
    let area = if is_fourth_order(problem.equation()) {
        bending(problem)
    } else {
        second_order(problem)
    };
    let mut form = Vec::from_iter([area].into_iter().chain(natural(problem, region, false)));
    for (number, stiffener) in Stiffener::all(problem)?.iter().enumerate() {
        if !region.meets(Over::Segment(stiffener.segment()))? {
            invalid!("stiffener {number} lies outside the plate");
        }
        form.push(stiffener.bending());
    }
    Ok(form)
}

/// The work that compression does as a plate deflects.
pub fn geometric(problem: &Problem) -> Result<Vec<Integrand<'_>>> {
    let mut form = vec![Integrand::new(
        Over::Area,
        1,
        move |cell, [stresses, ..], values| {
            sample(problem, (Term::Stress, &[0.0; 4]), cell, stresses)?;
            for (form, &[xx, xy, yx, yy]) in values
                .as_chunks_mut::<9>()
                .0
                .iter_mut()
                .zip(stresses.as_chunks().0)
            {
                *form = [0.0, 0.0, 0.0, 0.0, -xx, -xy, 0.0, -yx, -yy];
            }
            Ok(())
        },
    )];
    form.extend(Stiffener::all(problem)?.iter().map(Stiffener::geometric));
    Ok(form)
}

/// The linear form of a problem, without the share of its lift.
pub fn load<'a>(problem: &'a Problem, region: &Region) -> Vec<Integrand<'a>> {
    let source = problem
        .term(Term::Source)
        .map(|source| scalar(Over::Area, Term::Source.to_string(), source, 0));
    source
        .into_iter()
        .chain(natural(problem, region, true))
        .collect()
}

/// The negative of a bilinear integrand with a lift for its trial function.
pub fn lifted<'a>(integrand: Integrand<'a>, lift: &'a Lift) -> Integrand<'a> {
    let len = jet_len(integrand.order);
    Integrand::new(
        integrand.over,
        integrand.order,
        move |cell, spare, values| {
            let mut form = crate::memory::filled(values.len() * len, 0.0)?;
            let mut jets = crate::memory::filled(cell.rule.points.len(), Jet::default())?;
            (integrand.fill)(cell, spare, &mut form)?;
            lift.jets(&cell.rule.points, &mut jets)?;
            for (i, (value, row)) in values.iter_mut().zip(form.chunks(len)).enumerate() {
                *value = -std::iter::zip(row, jets[i / len].0)
                    .map(|(entry, lift)| entry * lift)
                    .sum::<f64>();
            }
            Ok(())
        },
    )
}
