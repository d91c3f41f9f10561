//! Slope limiters. They keep the mean of each cell.

use super::Options;
use super::engine::{Broken, Convection, Kind, Region, Samples, Site, Table, Trace, Wanted};
use super::field::Piecewise;
use super::on_mesh::OnMesh;
use super::scalar;
use super::terms::Posed;
use crate::error::invalid;
use crate::pde::mesh::vector::{along, dot, length, minus};
use crate::pde::mesh::{Frame, Point, Polytope};
use crate::pde::{Problem, Term};
use crate::{Result, memory};

/// A mean, and where it stands.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    centre: Point,
}

/// How slopes are limited.
#[derive(Clone, Copy)]
pub struct Limiter<'a> {
    /// The weight in the means that are kept.
    density: Option<&'a Samples>,
    bound: f64,
    factor: f64,
}

/// The one nearest to zero if all have one sign, and otherwise zero.
fn minmod(values: [f64; 3]) -> f64 {
    let sign = values[0].signum();
    sign * values
        .iter()
        .fold(f64::MAX, |least, value| least.min(sign * value))
        .max(0.0)
}

/// On each boundary face where it is known, the average of what lies beyond: a given value, or what flows in.
pub fn surroundings(
    space: &Broken,
    kinds: &[Kind],
    velocity: Option<&Samples>,
    datum: impl Fn(usize) -> f64 + Sync,
) -> Result<Vec<Option<f64>>> {
    let weight = |at: &Trace| match (kinds[at.face], velocity) {
        (Kind::Held, None) => 1.0,
        (Kind::Held | Kind::Inflow, Some(velocity)) => {
            f64::from(Convection::outflow(velocity, at) < 0.0)
        }
        _ => 0.0,
    };
    let sums = space.face_integrals(|at| {
        if at.is_outer {
            weight(at) * datum(at.own)
        } else {
            0.0
        }
    })?;
    memory::collected(
        sums.iter()
            .zip(space.face_integrals(weight)?)
            .map(|(sum, area)| (area > 0.0).then(|| sum / area)),
    )
}

impl<'a> Limiter<'a> {
    /// As the options say, with this factor by default.
    pub fn new(options: &Options, factor: f64) -> Self {
        Self {
            density: None,
            bound: options.limiter_bound.unwrap_or(0.0),
            factor: options.limiter_factor.unwrap_or(factor),
        }
    }

    /// The same, keeping each cell's integral with a weight.
    pub fn weighted(self, density: &'a Samples) -> Self {
        Self {
            density: Some(density),
            ..self
        }
    }

    fn tabulate(&self, space: &Broken, cell: usize, table: &mut Table) -> Result<()> {
        space.tabulate(Site::Cell(cell), Wanted::Both, table)?;
        if let Some(density) = self.density {
            table
                .weights
                .iter_mut()
                .zip(space.points(Site::Cell(cell)))
                .for_each(|(weight, point)| *weight *= density.at(point)[0]);
        }
        Ok(())
    }

    /// Limits a function. `beyond` is empty, or as [`surroundings`] gives it.
    pub fn apply(&self, space: &Broken, beyond: &[Option<f64>], values: &mut [f64]) -> Result<()> {
        let Some(cells) = space.cells_as::<OnMesh>() else {
            invalid!("the limiter is for spaces on meshes");
        };
        let means = space.collect(0..space.cell_count(), |table, cell| {
            self.tabulate(space, cell, table)?;
            let (volume, own): (f64, _) =
                (table.weights.iter().sum(), &values[space.unknowns(cell)]);
            Ok(table
                .weights
                .iter()
                .enumerate()
                .fold(Mean::default(), |sum, (i, weight)| Mean {
                    value: sum.value + weight / volume * table.combine(i, own)[0],
                    centre: along(sum.centre, weight / volume, table.points[i]),
                }))
        })?;
        let mut table = Table::default();
        for cell in (0..space.cell_count()).filter(|&cell| cells.element(cell).degree > 0) {
            let (neighbours, own) = (
                neighbours(cells, cell, &means, beyond),
                &mut values[space.unknowns(cell)],
            );
            if cells.element(cell).shape.is_simplex() {
                self.limit_simplex(space, cells, cell, (means[cell], &neighbours), own)?;
            } else {
                self.tabulate(space, cell, &mut table)?;
                self.limit_box(&table, (means[cell].value, &neighbours), own);
            }
        }
        Ok(())
    }

    /// Each axis in turn. The function after the constant for an axis runs from -1 to 1 along it.
    fn limit_box(&self, table: &Table, (mean, neighbours): (f64, &[Mean; 6]), own: &mut [f64]) {
        let volume: f64 = table.weights.iter().sum();
        let average = |value: &dyn Fn(usize) -> f64| {
            table
                .weights
                .iter()
                .enumerate()
                .map(|(i, weight)| weight * value(i))
                .sum::<f64>()
                / volume
        };
        let (mut slopes, mut constant, mut is_changed) = ([0.0; 3], mean, false);
        for (axis, limited) in slopes.iter_mut().enumerate().take(table.depth - 1) {
            let offset = average(&|i| table.row(i, 0)[1 + axis]);
            let linear = |i: usize| table.row(i, 0)[1 + axis] - offset;
            let slope = average(&|i| linear(i) * table.combine(i, own)[0])
                / average(&|i| linear(i).powi(2));
            let (before, after) = (
                mean - neighbours[2 * axis].value,
                neighbours[2 * axis + 1].value - mean,
            );
            *limited = if slope.abs() > self.bound {
                minmod([slope, self.factor * before, self.factor * after])
            } else {
                slope
            };
            is_changed |= (*limited - slope).abs() > 1e-14 * (mean.abs() + slope.abs());
            constant -= *limited * offset;
        }
        if is_changed {
            own.fill(0.0);
            own[0] = constant;
            own[1..table.depth].copy_from_slice(&slopes[..table.depth - 1]);
        }
    }

    /// The middle of each side must lie between the means on its two sides. If one does not, the cell takes the steepest
    /// plane through its mean and those of all but one of its neighbours that passes, or else its mean.
    fn limit_simplex(
        &self,
        space: &Broken,
        cells: &OnMesh,
        cell: usize,
        (mean, neighbours): (Mean, &[Mean; 6]),
        own: &mut [f64],
    ) -> Result<()> {
        let (element, polytope, dimension) = (
            cells.element(cell),
            cells.mesh.polytope(cell),
            space.dimension(),
        );
        let (reference, sides) = (Polytope::reference(element.shape), 0..=dimension);
        let passes = |side: usize, rise: f64| {
            let (gap, noise) = (
                neighbours[side].value - mean.value,
                1e-14 * (mean.value.abs() + rise.abs()),
            );
            gap.min(0.0) - noise <= rise && rise <= gap.max(0.0) + noise
        };
        let mut rises = [-mean.value; 4];
        for side in sides.clone() {
            space
                .cells
                .evaluate(cell, reference.side(side).centre(), &mut |function, jet| {
                    rises[side] += own[function] * jet[0]
                })?;
        }
        if sides
            .clone()
            .all(|side| passes(side, rises[side]) || rises[side].abs() <= self.bound)
        {
            return Ok(());
        }
        let candidates = sides.clone().map(|left_out| {
            let used = |i: usize| neighbours[(left_out + 1 + i) % (dimension + 1)];
            let frame = Frame::new(
                dimension,
                std::array::from_fn(|i| minus(used(i).centre, mean.centre)),
            );
            frame.push(std::array::from_fn(|i| {
                if i < dimension {
                    used(i).value - mean.value
                } else {
                    0.0
                }
            }))
        });
        let passing = candidates.filter(|&slope| {
            sides.clone().all(|side| {
                passes(
                    side,
                    dot(slope, minus(polytope.side(side).centre(), mean.centre)),
                )
            })
        });
        let slope = passing
            .max_by(|&a, &b| length(a).total_cmp(&length(b)))
            .unwrap_or_default();
        for (coefficient, index) in own.iter_mut().zip(&element.indices) {
            let at = std::array::from_fn(|axis| index[1 + axis] as f64 / element.degree as f64);
            *coefficient = mean.value + dot(slope, minus(polytope.map(at).0, mean.centre));
        }
        Ok(())
    }
}

/// The mean beyond each side of a cell, averaged over that side's faces. Where there is none, the cell's own stands in.
fn neighbours(cells: &OnMesh, cell: usize, means: &[Mean], beyond: &[Option<f64>]) -> [Mean; 6] {
    let (mesh, mut sums, mut areas) = (&cells.mesh, [Mean::default(); 6], [0.0; 6]);
    for &(number, end) in mesh.incidence().of(cell) {
        let (face, end) = (&mesh.faces()[number as usize], usize::from(end));
        let (polytope, side) = (mesh.face_polytope(face), usize::from(face.sides[end]));
        let mean = means
            .get(face.cells[1 - end] as usize)
            .copied()
            .unwrap_or_else(|| Mean {
                value: beyond
                    .get(number as usize)
                    .copied()
                    .flatten()
                    .unwrap_or(means[cell].value),
                centre: polytope.centre(),
            });
        let area = length(polytope.vector_area());
        areas[side] += area;
        let (sum, share) = (sums[side], area / areas[side]);
        sums[side] = Mean {
            value: sum.value + share * (mean.value - sum.value),
            centre: along(sum.centre, share, minus(mean.centre, sum.centre)),
        };
    }
    sums
}

impl Piecewise {
    /// The field with each component limited. A transport problem says what flows in at that time.
    pub fn limited(&self, options: &Options, problem: Option<&Problem>, time: f64) -> Result<Self> {
        let (space, mut limited, mut beyond) = (
            &*self.parts[0],
            self.select(0, self.parts.len())?,
            Vec::new(),
        );
        if let Some(problem) = problem {
            let posed = Posed {
                space,
                problem,
                time,
            };
            if self.parts.len() > 1 {
                invalid!("a problem gives the boundary values of a scalar field only");
            }
            scalar::check(posed, true)?;
            let (velocity, data) = (
                posed.term(Term::Advection, Region::Boundary)?,
                scalar::data(posed)?,
            );
            beyond = surroundings(space, &posed.kinds()?, velocity.as_ref(), |point| {
                data.at(point)[0]
            })?;
        }
        let mut rest = &mut limited.values[..];
        for part in &self.parts {
            Limiter::new(options, 1.0).apply(
                part,
                &beyond,
                rest.split_off_mut(..part.size()).unwrap_or_default(),
            )?;
        }
        Ok(limited)
    }
}
