//! The one-dimensional problem along an axis of a grid.

use crate::fit::{AxisKnots, Ends, Factor};
use crate::linalg::{PANEL, Sweep};
use crate::memory::{self, Scratch, area};
use crate::spline::basis::combine;
use crate::spline::{ANY_ORDER, known_order, with_order};
use crate::{Result, threads};

/// The grid lines of an axis, its knots, and the factor that solves along it.
pub struct GridAxis {
    lines: Vec<f64>,
    knots: AxisKnots,
    /// For each fitted line, its first coefficient. This is empty after the knots have changed.
    firsts: Vec<usize>,
    /// For each fitted line, the values of its B-splines.
    basis: Vec<f64>,
    /// The factor, and the smoothing parameter that it is for.
    factor: Option<(Factor<'static>, f64)>,
    sweep: Sweep,
}

impl GridAxis {
    /// `lines` must ascend. On a periodic axis the last only marks the end of the period.
    pub fn new(lines: Vec<f64>, knots: AxisKnots) -> Self {
        Self {
            lines,
            knots,
            firsts: Vec::new(),
            basis: Vec::new(),
            factor: None,
            sweep: Sweep::default(),
        }
    }

    /// All the lines.
    pub fn lines(&self) -> &[f64] {
        &self.lines
    }

    /// The number of lines that have data.
    pub fn line_count(&self) -> usize {
        self.lines.len() - usize::from(self.knots.ends() == Ends::Periodic)
    }

    /// The knots.
    pub fn knots(&self) -> &AxisKnots {
        &self.knots
    }

    /// The lines, and the knots for changing.
    pub fn knots_mut(&mut self) -> (&[f64], &mut AxisKnots) {
        self.firsts.clear();
        self.factor = None;
        (&self.lines, &mut self.knots)
    }

    /// The number of B-splines.
    pub fn coefficient_count(&self) -> usize {
        self.knots.view().coefficient_count()
    }

    /// The first coefficient of a line, which is also its knot interval, and its B-spline values.
    #[inline(always)]
    pub(super) fn row(&self, line: usize) -> (usize, &[f64]) {
        let order = self.knots.degree() + 1;
        (self.firsts[line], &self.basis[line * order..][..order])
    }

    fn tabulate(&mut self) -> Result<()> {
        let (knots, count) = (self.knots.view(), self.line_count());
        self.firsts.try_reserve(count)?;
        let basis = memory::zero(&mut self.basis, area(count, knots.order())?)?;
        let (interior, mut interval) = (self.knots.interior(), 0);
        with_order!(knots.order(), N => {
            let order = known_order::<N>(knots.order());
            for (&line, values) in self.lines.iter().zip(basis.chunks_exact_mut(order)) {
                interval += interior[interval..].iter().take_while(|&&knot| knot <= line).count();
                values.copy_from_slice(&knots.basis::<N>(interval + order - 1, line)[..order]);
                self.firsts.push(interval);
            }
        });
        Ok(())
    }

    /// An empty factor for the rows of [`for_each_row`](Self::for_each_row).
    pub(super) fn new_factor(&self, parameter: f64, sides: usize) -> Result<Factor<'static>> {
        let degree = self.knots.degree();
        let width = degree + 1 + usize::from(parameter.is_finite());
        let mut factor = Factor::new(
            self.knots.ends(),
            degree,
            (width, sides),
            0,
            &mut Scratch::default(),
        );
        factor.reset(self.coefficient_count())?;
        Ok(factor)
    }

    /// Visits `(first coefficient, values, line)` for the row of each line and, if the smoothing
    /// parameter is finite, for the jump row of each knot, in order.
    pub(super) fn for_each_row(
        &self,
        parameter: f64,
        mut visit: impl FnMut(usize, &[f64], Option<usize>) -> Result<()>,
    ) -> Result<()> {
        let mut jumps = [0.0; ANY_ORDER];
        let jumps = &mut jumps[..self.knots.degree() + 2];
        let knot_count = if parameter.is_finite() {
            self.knots.interior().len()
        } else {
            0
        };
        let mut line = 0;
        for knot in 0..=knot_count {
            while line < self.firsts.len() && (knot == knot_count || self.firsts[line] <= knot) {
                visit(self.firsts[line], self.row(line).1, Some(line))?;
                line += 1;
            }
            if knot < knot_count {
                self.knots.jumps(knot, parameter.recip(), jumps);
                visit(knot, jumps, None)?;
            }
        }
        Ok(())
    }

    /// A factor for another parameter than the one that the axis is prepared for, which it must be.
    pub(crate) fn factor_for(&self, parameter: f64) -> Result<Factor<'static>> {
        let mut factor = self.new_factor(parameter, 0)?;
        self.for_each_row(parameter, |first, values, _| {
            factor.add_row(first, values, |_| 0.0);
            Ok(())
        })?;
        Ok(factor)
    }

    /// Factorises for this smoothing parameter, which is infinite for least squares. Says whether
    /// that changed anything.
    pub fn prepare(&mut self, parameter: f64) -> Result<bool> {
        if self
            .factor
            .as_ref()
            .is_some_and(|(_, prepared)| *prepared == parameter)
        {
            return Ok(false);
        }
        if self.firsts.is_empty() {
            self.tabulate()?;
        }
        let (mut factor, mut sweep) = (
            self.new_factor(parameter, 0)?,
            std::mem::take(&mut self.sweep),
        );
        sweep.reset(
            self.line_count() + self.knots.interior().len(),
            self.knots.degree() + 1,
        )?;
        self.for_each_row(parameter, |first, values, line| {
            factor.add_recorded_row(first, values, line, &mut sweep)
        })?;
        (self.factor, self.sweep) = (Some((factor, parameter)), sweep);
        Ok(true)
    }

    /// Fits each column of `data`, which has a row for each line, and writes its coefficients as a
    /// row of `solutions`. The axis thus moves from slowest to fastest.
    ///
    /// # Panics
    /// If the axis has not been [prepared](Self::prepare).
    pub fn solve(&self, data: &[f64], solutions: &mut [f64]) -> Result<()> {
        let factor = self.factor();
        let shape = (self.line_count(), self.coefficient_count());
        solve_by_panels(
            data,
            shape,
            factor.unknowns().start,
            solutions,
            &|data, stride, count, panel| {
                self.sweep
                    .solve(factor.triangle(), data, stride, count, panel)
            },
            &|solution| factor.complete(solution),
        )
    }

    /// # Panics
    /// If the axis has not been [prepared](Self::prepare).
    pub(crate) fn factor(&self) -> &Factor<'static> {
        &self.factor.as_ref().expect("the axis is prepared").0
    }

    /// Evaluates at the lines along the middle axis of `coefficients`, whose last axis has length `inner`.
    pub(super) fn expand(&self, coefficients: &[f64], inner: usize, values: &mut [f64]) {
        let order = self.knots.degree() + 1;
        let slabs = coefficients.chunks_exact(self.coefficient_count() * inner);
        for (slab, values) in slabs.zip(values.chunks_exact_mut(self.line_count() * inner)) {
            if inner == 1 {
                with_order!(order, N => self.expand_row(N, slab, values), else self.expand_row(order, slab, values));
                continue;
            }
            for (line, values) in values.chunks_exact_mut(inner).enumerate() {
                let (first, weights) = self.row(line);
                values.fill(0.0);
                for (weight, row) in weights
                    .iter()
                    .zip(slab[first * inner..].chunks_exact(inner))
                {
                    values
                        .iter_mut()
                        .zip(row)
                        .for_each(|(value, entry)| *value += weight * entry);
                }
            }
        }
    }

    #[inline(always)]
    fn expand_row(&self, order: usize, coefficients: &[f64], values: &mut [f64]) {
        for ((value, &first), weights) in values
            .iter_mut()
            .zip(&self.firsts)
            .zip(self.basis.chunks_exact(order))
        {
            *value = combine(weights, &coefficients[first..]);
        }
    }
}

/// Solves for `count` columns of data whose rows are `stride` apart, as [`Sweep::solve`] does.
type PanelSolver<'a> = dyn Fn(&[f64], usize, usize, &mut Vec<f64>) -> Result<usize> + Sync + 'a;

/// Solves for each column of `data`, which has `lines` rows, and writes the result as a row of `count`
/// values of `solutions`, from `first_unknown` on. `complete` sets the rest of that row.
pub fn solve_by_panels(
    data: &[f64],
    (lines, count): (usize, usize),
    first_unknown: usize,
    solutions: &mut [f64],
    solve: &PanelSolver,
    complete: &(dyn Fn(&mut [f64]) + Sync),
) -> Result<()> {
    let columns = data.len() / lines;
    let tasks = solutions[..columns * count]
        .chunks_mut(PANEL * count)
        .enumerate();
    threads::for_each(
        2 * data.len(),
        tasks,
        |panel: &mut Vec<f64>, (index, solutions)| {
            let width = solve(
                &data[index * PANEL..],
                columns,
                solutions.len() / count,
                panel,
            )?;
            transpose(panel, width, &mut solutions[first_unknown..], count);
            solutions.chunks_exact_mut(count).for_each(complete);
            Ok(())
        },
    )
}

/// Writes the columns of `panel`, whose rows have length `width`, as rows that start `stride` apart.
fn transpose(panel: &[f64], width: usize, rows: &mut [f64], stride: usize) {
    // Tiles of a cache line on each side use every line fully while it is loaded.
    const TILE: usize = 8;
    for (index, tile) in panel.chunks(TILE * width).enumerate() {
        for (column, row) in rows.chunks_mut(stride).enumerate() {
            let target = &mut row[index * TILE..];
            match (
                target.first_chunk_mut::<TILE>(),
                <&[f64; TILE * PANEL]>::try_from(tile),
            ) {
                (Some(target), Ok(tile)) => {
                    *target = std::array::from_fn(|i| tile[i * PANEL + column % PANEL])
                }
                _ => target
                    .iter_mut()
                    .zip(tile.chunks_exact(width))
                    .for_each(|(slot, line)| *slot = line[column]),
            }
        }
    }
}
