//! Airy's function of a plane stress: its boundary data from the tractions, and its freedom on each hole.

use super::assembly::Assembler;
use super::basis::Basis;
use super::forms;
use super::inverse::Inverse;
use super::jet::{Jet, Point, Rectangle, difference, dot, left_of, length};
use super::lift::{Lift, Local, Loop, Quadratic, Resolution, Side};
use super::region::{Nodes, Over};
use crate::linalg::krylov::Progress;
use crate::linalg::sparse::{Csr, Direct};
use crate::pde::{ConditionKind, Problem};
use crate::simd::scan;
use crate::{Error, Result, memory};

/// The stretches of a side over which a traction is integrated.
const PANELS: usize = 64;
/// A net force or moment above this share of the total is refused.
const BALANCE: f64 = 1e-6;

/// Integrals from the start of a loop: the gradient of Airy's function, which is the force turned left, then the
/// moment, and the force's magnitude.
type Sums = [f64; 4];

struct Tractions<'a> {
    problem: &'a Problem,
    sides: &'a [Side],
    centre: Point,
    nodes: Nodes,
    /// At the start of each panel of each side, and at the end of the loop.
    sums: Vec<Sums>,
}

impl<'a> Tractions<'a> {
    fn new(problem: &'a Problem, sides: &'a [Side], centre: Point) -> Result<Self> {
        let mut tractions = Self {
            problem,
            sides,
            centre,
            nodes: Nodes::gauss(8)?,
            sums: vec![[0.0; 4]],
        };
        for (index, side) in sides.iter().enumerate() {
            let panels = Vec::from_iter(
                (0..PANELS).map(|i| [i, i + 1].map(|end| side.end() * end as f64 / PANELS as f64)),
            );
            for integral in tractions.integrals(index, &panels)? {
                let last = tractions.sums[tractions.sums.len() - 1];
                memory::push(
                    &mut tractions.sums,
                    std::array::from_fn(|i| last[i] + integral[i]),
                )?;
            }
        }
        Ok(tractions)
    }

    fn integrals(&self, index: usize, ranges: &[[f64; 2]]) -> Result<Vec<Sums>> {
        let (side, count) = (&self.sides[index], self.nodes.0.len());
        let condition = self.problem.condition(side.tag);
        let room = || memory::with_capacity::<f64>(ranges.len() * count);
        let mut rule = (room()?, room()?);
        rule.extend(ranges.iter().flat_map(|&range| self.nodes.on(range)));
        let (parameters, weights) = rule;
        let mut integrals = memory::filled(ranges.len(), [0.0; 4])?;
        for (i, mut traction) in side
            .sample(condition.data.as_ref(), &parameters)?
            .into_iter()
            .enumerate()
        {
            if condition.kind == ConditionKind::Pressure {
                traction = side
                    .outward(parameters[i])
                    .map(|normal| -traction[0] * normal);
            }
            let ((point, velocity), turned) = (side.trace(parameters[i]), left_of(traction));
            let terms = [
                turned[0],
                turned[1],
                dot(turned, difference(point, self.centre)),
                length(traction),
            ];
            integrals[i / count]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += weights[i] * length(velocity) * term);
        }
        Ok(integrals)
    }

    /// The value and the outward slope of Airy's function.
    fn data(&self, index: usize, parameters: &[f64]) -> Result<Vec<[f64; 2]>> {
        let side = &self.sides[index];
        let panel =
            |parameter: f64| ((parameter / side.end() * PANELS as f64) as usize).min(PANELS - 1);
        let ranges = memory::collected(
            parameters
                .iter()
                .map(|&t| [side.end() * panel(t) as f64 / PANELS as f64, t]),
        )?;
        memory::collected(parameters.iter().zip(self.integrals(index, &ranges)?).map(
            |(&parameter, rest)| {
                let [x, y, moment, _]: Sums = std::array::from_fn(|i| {
                    self.sums[index * PANELS + panel(parameter)][i] + rest[i]
                });
                [
                    dot([x, y], difference(side.trace(parameter).0, self.centre)) - moment,
                    dot([x, y], side.outward(parameter)),
                ]
            },
        ))
    }

    fn check_balance(&self, size: f64) -> Result<()> {
        let [x, y, moment, total] = self.sums[self.sums.len() - 1];
        if length([x, y]).max(moment.abs() / size) <= BALANCE * total {
            return Ok(());
        }
        Err(Error::Unbalanced(format!(
            "the tractions on the loop with the tag {} have the net force ({y:.6e}, {:.6e}) and the moment {:.6e} about {:.6?}",
            self.sides[0].tag, -x, -moment, self.centre
        )))
    }
}

/// A function with the boundary data of Airy's, apart from an affine function on each loop.
pub fn lift_of_tractions(basis: &Basis, problem: &Problem, spacing: Option<f64>) -> Result<Lift> {
    let (loops, mut locals) = (Loop::all(&basis.region, &|_| 2)?, Vec::new());
    for (index, Loop { sides, .. }) in loops.iter().enumerate() {
        Loop::check_apart(
            &loops,
            index,
            ", and plane stress needs each loop to be one",
        )?;
        let bounds = Rectangle::around(
            sides
                .iter()
                .flat_map(|side| (0..8).map(|i| side.trace(side.end() * f64::from(i) / 8.0).0)),
        );
        let tractions = Tractions::new(problem, sides, bounds.centre())?;
        tractions.check_balance(bounds.diagonal())?;
        locals.push(Local::new(
            sides,
            &|side, parameters| tractions.data(side, parameters),
            Resolution::of(basis, spacing),
        )?);
    }
    Ok(Lift::Blend(loops.into(), locals))
}

/// Adds to each hole's data the affine function that minimises the complementary energy, which makes the
/// displacements single-valued.
pub fn with_compatible_holes(
    lift: Lift,
    assembler: &Assembler,
    problem: &Problem,
    inverse: &mut Inverse,
) -> Result<Lift> {
    let (loops, mut locals) = match &lift {
        Lift::Blend(loops, locals) if locals.len() > 1 => (loops.clone(), locals.clone()),
        _ => return Ok(lift),
    };
    let count = 3 * (locals.len() - 1);
    let monomial = |unknown: usize| {
        let each = locals.iter().enumerate().map(|(index, local)| {
            let mut affine = Quadratic::zero(local.trend.centre, local.trend.size);
            affine.coefficients[unknown % 3] = f64::from(index == 1 + unknown / 3);
            Local::quadratic(affine)
        });
        Lift::Blend(loops.clone(), each.collect())
    };
    let lifts = Vec::from_iter((0..count).map(monomial).chain([lift]));
    let mut energies = products_of_laplacians(&lifts, assembler)?;
    let region = &assembler.basis.region;
    let load = |lift| {
        assembler.vector(&Vec::from_iter(
            forms::stiffness(problem, region)?
                .into_iter()
                .map(|form| forms::lifted(form, lift)),
        ))
    };
    let loads = lifts.iter().map(load).collect::<Result<Vec<_>>>()?;
    let (mut triplets, mut affine) = (Vec::new(), Vec::new());
    for (row, energies) in energies.chunks_mut(count + 1).enumerate().take(count) {
        // The splines relax each lift, and so lower its energy.
        let mut relaxation = memory::filled(loads[row].len(), 0.0)?;
        inverse.solve_to(
            &loads[row],
            &mut relaxation,
            &mut Progress::new(1e-11, 10_000),
        )?;
        energies
            .iter_mut()
            .zip(&loads)
            .for_each(|(energy, load)| *energy -= scan::dot(load, &relaxation));
        triplets.extend((0..count).map(|column| (row, column, energies[column])));
        affine.push(-energies[count]);
    }
    Direct::lu(&Csr::from_triplets(count, count, &triplets)?)?.solve(&mut affine)?;
    for (local, affine) in locals[1..].iter_mut().zip(affine.chunks(3)) {
        local
            .trend
            .coefficients
            .iter_mut()
            .zip(affine)
            .for_each(|(coefficient, change)| *coefficient += change);
    }
    Ok(Lift::Blend(loops, locals))
}

fn products_of_laplacians(lifts: &[Lift], assembler: &Assembler) -> Result<Vec<f64>> {
    let mut products = memory::filled(lifts.len().pow(2), 0.0)?;
    assembler
        .basis
        .region
        .for_each_rule(Over::Area, &assembler.nodes, &mut |rule| {
            let (count, mut laplacians) = (
                rule.points.len(),
                memory::with_capacity(rule.points.len() * lifts.len())?,
            );
            let mut jets = memory::filled(count, Jet::default())?;
            for lift in lifts {
                lift.jets(&rule.points, &mut jets)?;
                laplacians.extend(
                    jets.iter()
                        .zip(&rule.weights)
                        .map(|(jet, weight)| jet.laplacian() * weight.sqrt()),
                );
            }
            let pairs = laplacians
                .chunks(count)
                .flat_map(|a| laplacians.chunks(count).map(move |b| scan::dot(a, b)));
            products
                .iter_mut()
                .zip(pairs)
                .for_each(|(sum, product)| *sum += product);
            Ok(())
        })?;
    Ok(products)
}
