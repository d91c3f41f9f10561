//! Least squares and smoothing in a [`Space`], adding one knot at a time (Dierckx, "An algorithm
//! for surface fitting with spline functions").

use super::panel::{LocalRows, Panel, Source, TASK_POINTS, reduce_new_panels};
use super::spline_points::SplinePoints;
use super::system::{CellMap, assemble, assemble_penalised, measure_residuals};
use super::{Embedding, ScatteredData, Space};
use crate::fit::smoothing::{Target, Verdict, find_parameter};
use crate::linalg::minimum_norm::Deflated;
use crate::linalg::{BandedQr, FrontalQr, Method, SparseRows};
use crate::memory::{self, area};
use crate::{Error, Result, threads};

/// Reflections leave noise where a deficient triangle should be empty. A diagonal entry below this
/// fraction of the largest may be that, whatever the caller's threshold.
const SUSPECT_DIAGONAL: f64 = 1e-10;
/// Points whose residuals are evaluated together.
const BLOCK_POINTS: usize = 128;

/// A system that is about to get a minimum-norm solution.
#[derive(Clone, Copy, Debug)]
pub struct Deficiency {
    /// Its number of unknowns.
    pub unknowns: usize,
    /// Whether it has the penalty rows.
    pub is_penalised: bool,
}

/// Scattered data and the latest fit to it.
pub struct ScatteredFit<'a, S, E = Error> {
    /// The current knots.
    pub space: S,
    /// Is asked before each minimum-norm solution, and can stop the fit.
    on_deficiency: &'a dyn Fn(&S, Deficiency) -> Result<(), E>,
    /// A diagonal entry up to this fraction of the largest counts as zero.
    rank_threshold: f64,
    points: SplinePoints<'a>,
    panels: Vec<Panel>,
    embedding: Embedding,
    least_squares: FrontalQr,
    /// The penalty on the current knots and the triangle that includes it, once they are needed.
    penalised: Option<(SparseRows, FrontalQr)>,
    /// Whether the latest triangle was too near deficiency for reflections.
    was_suspect: bool,
    coefficients: Vec<f64>,
    rank: usize,
    diagonal: Vec<f64>,
}

impl<'a, S: Space, E: From<Error>> ScatteredFit<'a, S, E> {
    /// There must be a point, and every point must lie in the space's domain.
    pub fn new(
        data: ScatteredData<'a>,
        space: S,
        rank_threshold: f64,
        on_deficiency: &'a dyn Fn(&S, Deficiency) -> Result<(), E>,
    ) -> Self {
        Self {
            space,
            on_deficiency,
            rank_threshold,
            points: SplinePoints::new(data),
            panels: Vec::new(),
            embedding: Embedding::default(),
            least_squares: FrontalQr::default(),
            penalised: None,
            was_suspect: false,
            coefficients: Vec::new(),
            rank: 0,
            diagonal: Vec::new(),
        }
    }

    /// The coefficients of the latest fit: last axis fastest, one component after another.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The rank of the latest system, if it was deficient.
    pub fn deficient_rank(&self) -> Option<usize> {
        (self.rank < self.embedding.unknowns).then_some(self.rank)
    }

    /// The diagonal of the latest triangle after deflation, over its largest entry before.
    pub fn relative_diagonal(&self) -> &[f64] {
        &self.diagonal
    }

    fn in_callers_units(&self, residual: f64) -> f64 {
        residual * self.points.weight_unit * self.points.weight_unit
    }

    fn move_to_current_knots(&mut self) -> Result<()> {
        (self.embedding, self.penalised) = (self.space.embed()?, None);
        self.points
            .set_knots(self.space.knots(), &mut self.panels)?;
        reduce_new_panels(&self.points, &mut self.panels)
    }

    /// Triangularises the data on the current knots, for penalised fits alone.
    pub fn triangularise(&mut self) -> Result<()> {
        self.move_to_current_knots()?;
        let method = if self.points.is_stiff() {
            Method::Rotations
        } else {
            Method::Reflections
        };
        assemble(
            &mut self.least_squares,
            &self.points,
            &self.panels,
            &self.embedding,
            method,
        )
        .map(drop)
    }

    /// Fits on the current knots, and returns the weighted residual sum.
    pub fn fit_least_squares(&mut self) -> Result<f64, E> {
        self.move_to_current_knots()?;
        // Only rotations leave exactly nothing over from a square system.
        self.was_suspect |= self.embedding.unknowns >= self.points.data.weights.len();

        let (mut front, mut unexplained) = (std::mem::take(&mut self.least_squares), 0.0);
        let residual = self.solve(&mut front, false, &mut |fit, front, method| {
            unexplained = assemble(front, &fit.points, &fit.panels, &fit.embedding, method)?;
            Ok(())
        })?;
        self.least_squares = front;
        Ok(self.in_callers_units(residual + unexplained))
    }

    /// The weighted residual sum of the latest fit, evaluated from its coefficients.
    pub fn measure_residual(&mut self) -> Result<f64> {
        let residual = measure_residuals(&self.points, &mut self.panels, &self.coefficients)?;
        Ok(self.in_callers_units(residual))
    }

    /// Builds a triangle by the fastest method that is safe, solves it, and returns its residual.
    fn solve(
        &mut self,
        front: &mut FrontalQr,
        is_penalised: bool,
        build: &mut dyn FnMut(&Self, &mut FrontalQr, Method) -> Result<()>,
    ) -> Result<f64, E> {
        let mut method = if self.was_suspect || self.points.is_stiff() {
            Method::Rotations
        } else {
            Method::Reflections
        };
        let (least, greatest) = loop {
            build(self, front, method)?;
            let (least, greatest) = front
                .triangle()
                .diagonal()
                .fold((f64::INFINITY, 0.0), |(a, b), d| (d.min(a), d.max(b)));
            self.was_suspect =
                least <= SUSPECT_DIAGONAL.max(self.rank_threshold.min(1e-7)) * greatest;
            if !self.was_suspect || method == Method::Rotations {
                break (least, greatest);
            }
            method = Method::Rotations;
        };

        let (triangle, unknowns, sides) = (
            front.triangle(),
            self.embedding.unknowns,
            self.points.sides(),
        );
        let mut solutions = memory::filled(area(unknowns, sides)?, 0.0)?;
        let relative = |triangle: &BandedQr| {
            memory::collected(triangle.diagonal().map(|entry| entry / greatest))
        };
        let residual;
        if least > self.rank_threshold * greatest {
            solutions
                .chunks_exact_mut(unknowns)
                .enumerate()
                .for_each(|(side, solution)| triangle.solve(side, solution));
            (residual, self.rank, self.diagonal) =
                (triangle.residual(), unknowns, relative(triangle)?);
        } else {
            (self.on_deficiency)(
                &self.space,
                Deficiency {
                    unknowns,
                    is_penalised,
                },
            )?;
            let deflated = Deflated::new(triangle, self.rank_threshold * greatest)?;
            (residual, self.rank, self.diagonal) = (
                deflated.solve(&mut solutions)?,
                deflated.rank(),
                relative(deflated.triangle())?,
            );
        }
        let count = self.embedding.terms.row_count();
        let components =
            memory::zero(&mut self.coefficients, area(count, sides)?)?.chunks_exact_mut(count);
        for (solution, component) in solutions.chunks_exact(unknowns).zip(components) {
            self.embedding.terms.multiply(solution, component);
        }
        Ok(residual)
    }

    /// Starting from the least-squares fit just made, whose residual sum is `residual`, adds knots
    /// until such a fit reaches `target`, then smooths up to it. `simplest_residual` is that of the
    /// smoothest spline in the space.
    pub fn smooth(
        &mut self,
        target: Target,
        simplest_residual: f64,
        mut residual: f64,
    ) -> Result<(Verdict, f64), E> {
        loop {
            if target.is_met_by(residual) {
                return Ok(if residual <= 0.0 {
                    (Verdict::Interpolant, 0.0)
                } else {
                    (Verdict::Met, residual)
                });
            }
            if residual < target.residual {
                let limits = (simplest_residual, residual);
                return find_parameter(target, limits, self.balanced_parameter(), |parameter| {
                    self.fit_penalised(parameter)
                });
            }
            if self.embedding.unknowns > self.points.data.weights.len() {
                return Ok((Verdict::OutOfPoints, residual));
            }
            if self.space.growable_axes().next().is_none() {
                return Ok((Verdict::OutOfKnots, residual));
            }
            if !self.add_knot()? {
                return Ok((Verdict::NoPlaceForKnot, residual));
            }
            residual = self.fit_least_squares()?;
        }
    }

    /// A smoothing parameter at which data and penalty weigh about the same.
    pub fn balanced_parameter(&self) -> f64 {
        self.least_squares.triangle().balanced_parameter()
    }

    /// On the knots of the latest triangle, minimises the residual sum plus the space's penalty over
    /// `parameter²`, and returns the residual sum.
    pub fn fit_penalised(&mut self, parameter: f64) -> Result<f64, E> {
        let (penalty, mut front) = match self.penalised.take() {
            Some(kept) => kept,
            None => {
                // The penalty usually makes up for the rank that the data lack.
                self.was_suspect = false;
                (self.space.penalty(&self.embedding)?, FrontalQr::default())
            }
        };
        self.solve(&mut front, true, &mut |fit, front, method| {
            assemble_penalised(
                front,
                fit.least_squares.triangle(),
                &penalty,
                parameter.recip(),
                method,
            )
        })?;
        self.penalised = Some((penalty, front));
        Ok(self.measure_residual()?)
    }

    /// The triangle of the latest penalised fit on the current knots.
    pub fn penalised_triangle(&self) -> Option<&BandedQr<'static>> {
        self.penalised.as_ref().map(|(_, front)| front.triangle())
    }

    /// The latest measured residual sum in each of `count` knot intervals of an axis, in the fit's own
    /// units. With fewer than there are, later intervals are added to earlier ones.
    pub fn residual_shares(&self, axis: usize, count: usize) -> Result<Vec<f64>> {
        let mut shares = memory::filled(count, 0.0)?;
        self.panels
            .iter()
            .for_each(|panel| shares[panel.cell[axis] % count] += panel.residual);
        Ok(shares)
    }

    /// Tries the intervals in order of their residual sums, each at the centroid of its residuals.
    fn add_knot(&mut self) -> Result<bool> {
        self.measure_residual()?;
        let mut candidates = Vec::new();
        for axis in self.space.growable_axes() {
            for (interval, sum) in self
                .residual_shares(axis, self.rival_count(axis))?
                .into_iter()
                .enumerate()
            {
                let priority = candidates.len();
                memory::push(&mut candidates, (sum, priority, axis, interval))?;
            }
        }
        candidates.retain(|&(sum, ..)| sum > 0.0);
        candidates.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        for (_, _, axis, interval) in candidates {
            let knot = self.centroid(axis, interval)?;
            if self.space.try_insert(axis, interval, knot)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The number of intervals, or pairs of them, that compete on an axis.
    fn rival_count(&self, axis: usize) -> usize {
        let intervals = self.space.knots()[axis].breaks().len() - 1;
        if self.space.pairing(axis).is_some() {
            intervals.div_ceil(2)
        } else {
            intervals
        }
    }

    fn centroid(&self, axis: usize, interval: usize) -> Result<f64> {
        let (source, coefficients, rivals) =
            (&self.points, &self.coefficients, self.rival_count(axis));
        let (origin, half_turn) = (
            source.interval(axis, interval).0,
            self.space.pairing(axis).unwrap_or(0.0),
        );
        let panels = self
            .panels
            .iter()
            .filter(|panel| panel.cell[axis] % rivals == interval);
        let tasks = panels.flat_map(|panel| {
            panel
                .points
                .chunks(TASK_POINTS)
                .map(|points| (&panel.cell, points))
        });
        let (count, points) = tasks.clone().fold((0, 0), |(count, sum), (_, points)| {
            (count + 1, sum + points.len())
        });
        let mut totals = memory::filled(count, (0.0, 0.0))?;

        type Workspace<'a> = (Option<CellMap<'a>>, LocalRows, Vec<f64>, Vec<f64>);
        threads::for_each(
            4 * points * source.local_count(),
            tasks.zip(&mut totals),
            |workspace: &mut Workspace, ((cell, points), total)| {
                let (map, rows, basis, residuals) = workspace;
                let map = match map {
                    Some(map) => map,
                    None => map.insert(CellMap::new(source)?),
                };
                let pieces = map.pieces(cell, coefficients)?;
                let origin = if cell[axis] == interval {
                    origin
                } else {
                    origin + half_turn
                };
                for block in points.chunks(BLOCK_POINTS) {
                    rows.load(source, cell, block, basis)?;
                    rows.for_each_side(pieces, source.sides(), residuals, |residuals| {
                        *total = residuals.iter().zip(block).fold(
                            *total,
                            |(sum, moment), (residual, &point)| {
                                let square = residual * residual;
                                (
                                    sum + square,
                                    moment
                                        + square * (source.data.coordinates[axis][point] - origin),
                                )
                            },
                        );
                    })?;
                }
                Ok(())
            },
        )?;
        let (sum, moment) = totals
            .into_iter()
            .fold((0.0, 0.0), |(a, b), (sum, moment)| (a + sum, b + moment));
        Ok(origin + moment / sum)
    }
}
