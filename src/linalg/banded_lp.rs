//! Linear programmes whose rows are banded, by Mehrotra's interior-point method ("On the
//! implementation of a primal-dual interior point method").
//!
//! Each step takes one banded QR, so it costs time in proportion to the rows, and their number hardly
//! affects how many steps there are. Row `i` reads `a·z - target = over - under`, where both parts are
//! positive and have a price. Its multiplier lies between minus the price of `under` and that of `over`.

use super::BandedQr;
use super::banded_qr::less_products;
use super::minimum_norm::{substitute_backwards, substitute_forwards};
use crate::memory::{self, Buffer};
use crate::{Error, Result};

/// The relative gap and residuals to aim at, and those to accept if rounding stops the progress.
const GOAL: f64 = 1e-12;
const ACCEPTABLE: f64 = 1e-8;
const MAX_STEPS: usize = 300;
/// Steps without progress after which an acceptable point is taken.
const PATIENCE: usize = 3;
/// The share of the way to the boundary that a step may go.
const STEP_SHARE: f64 = 0.995;

/// What it costs for a row to miss its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    /// The distance.
    Absolute,
    /// The distance, if it is above.
    Excess,
    /// Nothing below, and it must not be above.
    AtMost,
}

#[derive(Clone, Copy)]
struct Row {
    first: usize,
    /// Where its band is stored.
    offset: usize,
    /// The multiple of the last unknown, the level, that is taken off it.
    level: f64,
    target: f64,
    cost: Cost,
}

/// Minimises the cost of the rows plus that of a level which some of them share. The rows must
/// determine all the unknowns, and the targets that matter should be of size 1.
pub struct BandedProgramme {
    columns: usize,
    width: usize,
    rows: Vec<Row>,
    bands: Vec<f64>,
}

/// The two parts of a row's miss, `[over, under]`, and the distances of its multiplier from its limits.
#[derive(Clone, Copy, Default)]
struct Pairs {
    parts: [f64; 2],
    slacks: [f64; 2],
}

impl Pairs {
    fn gap(&self) -> f64 {
        self.parts[0] * self.slacks[0] + self.parts[1] * self.slacks[1]
    }

    fn moved(&self, step: &Self, (primal, dual): (f64, f64)) -> Self {
        Self {
            parts: [0, 1].map(|i| self.parts[i] + primal * step.parts[i]),
            slacks: [0, 1].map(|i| self.slacks[i] + dual * step.slacks[i]),
        }
    }

    /// The reciprocal of the row's squared weight in a Newton step.
    fn compliance(&self) -> f64 {
        self.parts[0] / self.slacks[0] + self.parts[1] / self.slacks[1]
    }
}

impl Row {
    fn start(&self) -> Pairs {
        let (over, under) = (1.0 + (-self.target).max(0.0), 1.0 + self.target.max(0.0));
        let (parts, slacks) = match self.cost {
            Cost::Absolute => ([over, under], [1.0, 1.0]),
            Cost::Excess => ([over, under], [1.0 - 0.5 / under, 0.5 / under]),
            // The first pair stays as it is, and so drops out of every formula.
            Cost::AtMost => ([0.0, under], [1.0, 1.0 / under]),
        };
        Pairs { parts, slacks }
    }

    fn multiplier(&self, pairs: &Pairs) -> f64 {
        pairs.slacks[1] - f64::from(self.cost == Cost::Absolute)
    }
}

impl BandedProgramme {
    /// A programme without rows yet, which will have `width` entries each.
    pub fn new(columns: usize, width: usize) -> Self {
        Self {
            columns,
            width,
            rows: Vec::new(),
            bands: Vec::new(),
        }
    }

    /// Adds the row `factor · band · z[first..] - level · z[columns]`.
    pub fn add_row(
        &mut self,
        (first, band): (usize, &[f64]),
        (factor, level): (f64, f64),
        target: f64,
        cost: Cost,
    ) -> Result<()> {
        let offset = self.bands.len();
        self.bands.try_reserve(self.width)?;
        self.bands
            .extend(band[..self.width].iter().map(|entry| factor * entry));
        memory::push(
            &mut self.rows,
            Row {
                first,
                offset,
                level,
                target,
                cost,
            },
        )
    }

    /// The unknowns of least cost, and then the level.
    pub fn solve(mut self) -> Result<Vec<f64>> {
        self.rows
            .sort_unstable_by_key(|row| (row.first, row.offset));
        let mut iteration = Iteration::new(&self)?;
        let (mut best, mut least, mut idle) = (memory::copied(&iteration.z)?, f64::INFINITY, 0);
        for _ in 0..MAX_STEPS {
            let error = iteration.measure();
            idle += 1;
            if error < least {
                best.copy_from_slice(&iteration.z);
                (least, idle) = (error, 0);
            }
            if least <= GOAL || !error.is_finite() || (least <= ACCEPTABLE && idle >= PATIENCE) {
                break;
            }
            iteration.advance()?;
        }
        (least <= ACCEPTABLE)
            .then_some(best)
            .ok_or(Error::NoConvergence)
    }

    #[inline]
    fn band(&self, row: &Row) -> &[f64] {
        &self.bands[row.offset..][..self.width]
    }

    #[inline]
    fn times(&self, row: &Row, z: &[f64]) -> f64 {
        -less_products(row.level * z[self.columns], self.band(row), &z[row.first..])
    }

    /// Takes a multiple of a row off `sums`.
    #[inline]
    fn subtract(&self, row: &Row, multiple: f64, sums: &mut [f64]) {
        for (sum, entry) in sums[row.first..].iter_mut().zip(self.band(row)) {
            *sum -= multiple * entry;
        }
        sums[self.columns] += multiple * row.level;
    }
}

struct Iteration<'a> {
    programme: &'a BandedProgramme,
    /// The price of the level, at which the first multipliers balance it. It is zero without one.
    level_price: f64,
    pair_count: f64,
    z: Vec<f64>,
    z_step: Vec<f64>,
    pairs: Vec<Pairs>,
    steps: Vec<Pairs>,
    row_residuals: Vec<f64>,
    column_residuals: Vec<f64>,
    correction: Vec<f64>,
    factor: BandedQr<'static>,
}

impl<'a> Iteration<'a> {
    fn new(programme: &'a BandedProgramme) -> Result<Self> {
        let (rows, unknowns) = (&programme.rows, || {
            memory::filled(programme.columns + 1, 0.0)
        });
        let one_sided = rows.iter().filter(|row| row.cost == Cost::AtMost).count();
        Ok(Self {
            programme,
            level_price: rows
                .iter()
                .map(|row| row.level * row.multiplier(&row.start()))
                .sum(),
            pair_count: (2 * rows.len() - one_sided) as f64,
            z: unknowns()?,
            z_step: unknowns()?,
            pairs: memory::collected(rows.iter().map(Row::start))?,
            steps: memory::filled(rows.len(), Pairs::default())?,
            row_residuals: memory::filled(rows.len(), 0.0)?,
            column_residuals: unknowns()?,
            correction: unknowns()?,
            factor: BandedQr::new(Buffer::default(), programme.width, 0),
        })
    }

    /// Updates the residuals, and returns how far the point is from a solution.
    fn measure(&mut self) -> f64 {
        let programme = self.programme;
        self.column_residuals.fill(0.0);
        self.column_residuals[programme.columns] = -self.level_price;
        let mut cost = self.level_price * self.z[programme.columns].abs();
        let (mut gap, mut primal, mut multipliers) = (0.0, 0.0f64, 1.0);
        let rows = programme.rows.iter().zip(&self.pairs);
        for ((row, pairs), residual) in rows.zip(&mut self.row_residuals) {
            let [over, under] = pairs.parts;
            *residual = programme.times(row, &self.z) - row.target - over + under;
            primal = primal.max(residual.abs() / (1.0 + row.target.abs()));
            programme.subtract(row, row.multiplier(pairs), &mut self.column_residuals);
            multipliers += row.multiplier(pairs).abs();
            cost += over
                + if row.cost == Cost::Absolute {
                    under
                } else {
                    0.0
                };
            gap += pairs.gap();
        }
        let dual: f64 = self.column_residuals.iter().map(|value| value.abs()).sum();
        primal + dual / multipliers + gap / (1.0 + cost)
    }

    fn advance(&mut self) -> Result<()> {
        self.factorise()?;
        self.steps.fill(Pairs::default());
        let lengths = self.find_direction(0.0, 1.0);
        let gap: f64 = self.pairs.iter().map(Pairs::gap).sum();
        let moved = self.pairs.iter().zip(&self.steps);
        let predicted: f64 = moved
            .map(|(pairs, step)| pairs.moved(step, lengths).gap())
            .sum();
        let centring = (predicted / gap).powi(3).clamp(1e-4, 0.9);
        // The residuals shrink no faster than the gap. Otherwise the multipliers of rows that
        // together force an equality would grow without bound.
        let (primal, dual) = self.find_direction(centring * gap / self.pair_count, 1.0 - centring);
        let lengths = (STEP_SHARE * primal, STEP_SHARE * dual);
        for (pairs, step) in self.pairs.iter_mut().zip(&self.steps) {
            *pairs = pairs.moved(step, lengths);
        }
        for (z, step) in self.z.iter_mut().zip(&self.z_step) {
            *z += lengths.0 * step;
        }
        Ok(())
    }

    fn factorise(&mut self) -> Result<()> {
        let programme = self.programme;
        self.factor.reset(programme.columns + 1, 1)?;
        let mut band = memory::filled(programme.width, 0.0)?;
        for (row, pairs) in programme.rows.iter().zip(&self.pairs) {
            let weight = pairs.compliance().sqrt().recip();
            for (slot, entry) in band.iter_mut().zip(programme.band(row)) {
                *slot = weight * entry;
            }
            self.factor
                .absorb(row.first, &mut band, &mut [-weight * row.level]);
        }
        Ok(())
    }

    /// Replaces the steps by Newton's towards products of `centre` and without a share, `removed`, of
    /// the residuals. The old steps give the second-order terms. Returns the longest lengths up to 1.
    fn find_direction(&mut self, centre: f64, removed: f64) -> (f64, f64) {
        let (programme, rows) = (self.programme, &self.programme.rows);
        // For now a step holds the wanted changes of the products, and that of the multiplier.
        for (i, (step, pairs)) in self.steps.iter_mut().zip(&self.pairs).enumerate() {
            let Pairs { parts, slacks } = *pairs;
            let change = |j: usize| centre - parts[j] * slacks[j] - step.parts[j] * step.slacks[j];
            let over = if rows[i].cost == Cost::AtMost {
                0.0
            } else {
                change(0)
            };
            step.parts = [over, change(1)];
            let pull = step.parts[1] / slacks[1] - over / slacks[0];
            step.slacks[1] = (pull + removed * self.row_residuals[i]) / pairs.compliance();
        }
        // The second pass removes the error of the seminormal equations.
        self.z_step.fill(0.0);
        for _ in 0..2 {
            for (slot, residual) in self.correction.iter_mut().zip(&self.column_residuals) {
                *slot = removed * residual;
            }
            for (row, step) in rows.iter().zip(&self.steps) {
                programme.subtract(row, step.slacks[1], &mut self.correction);
            }
            solve_normal(&self.factor, &mut self.correction);
            for ((row, step), pairs) in rows.iter().zip(&mut self.steps).zip(&self.pairs) {
                step.slacks[1] += programme.times(row, &self.correction) / pairs.compliance();
            }
            self.z_step
                .iter_mut()
                .zip(&self.correction)
                .for_each(|(z, change)| *z += change);
        }
        let (mut primal, mut dual) = (1.0, 1.0);
        for ((row, step), pairs) in rows.iter().zip(&mut self.steps).zip(&self.pairs) {
            step.slacks[0] = if row.cost == Cost::AtMost {
                0.0
            } else {
                -step.slacks[1]
            };
            for j in 0..2 {
                step.parts[j] = (step.parts[j] - pairs.parts[j] * step.slacks[j]) / pairs.slacks[j];
                shorten(&mut primal, pairs.parts[j], step.parts[j]);
                shorten(&mut dual, pairs.slacks[j], step.slacks[j]);
            }
        }
        (primal, dual)
    }
}

/// Makes `length` short enough for `value` not to turn negative.
#[inline]
fn shorten(length: &mut f64, value: f64, step: f64) {
    if value + *length * step < 0.0 {
        *length = -value / step;
    }
}

/// Solves `RᵀR z = values` in place, for a factor whose border is the level. An unused level is zero.
fn solve_normal(factor: &BandedQr, values: &mut [f64]) {
    let Some((level, values)) = values.split_last_mut() else {
        return;
    };
    substitute_forwards(factor, values);
    for (index, value) in values.iter().enumerate() {
        *level -= factor.row(index).1[0] * value;
    }
    let corner = factor.row(values.len()).1[0];
    *level = if corner > 0.0 {
        *level / corner / corner
    } else {
        0.0
    };
    for (index, value) in values.iter_mut().enumerate() {
        *value -= factor.row(index).1[0] * *level;
    }
    substitute_backwards(factor, values);
}
