//! Least squares with derivatives given at the ends, by the changes of basis in chapter 9 of Cox's thesis. The system
//! stays banded and loses an unknown for each condition.

use super::series::{check_lengths, checked_weight};
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::linalg::band_rows::{BandRows, Rotations};
use crate::spline::{ANY_ORDER, Axis, Knots, Order, Spline};
use crate::{Error, Result, memory};

/// The derivatives from order `lowest` on that a spline has at one end. There is just one, or `lowest` is 0.
#[derive(Clone, Copy, Debug, Default)]
pub struct EndDerivatives<'a> {
    /// The order of the first.
    pub lowest: usize,
    /// Their values, of which there may be none.
    pub values: &'a [f64],
}

/// What the conditions at an end make of its coefficients, which are numbered from that end.
#[derive(Default)]
struct Elimination {
    /// The first new coefficients.
    fixed: Vec<f64>,
    /// New function `i + 1` is B-spline `i + 1` less `ratios[i]` times B-spline `i`. The ratios are negative, so
    /// nothing cancels.
    ratios: Vec<f64>,
}

impl Elimination {
    fn new(
        knots: Knots,
        side: usize,
        EndDerivatives { lowest, values }: EndDerivatives,
    ) -> Result<Self> {
        let (name, degree) = (["at_start", "at_end"][side], knots.degree());
        check_finite(name, values)?;
        if values.is_empty() {
            return Ok(Self::default());
        }
        if lowest.saturating_add(values.len()) > knots.order() || (lowest > 0 && values.len() > 1) {
            invalid!("{name} must be one derivative, or those from the value on, up to the degree");
        }
        let (spans, (start, end)) = (knots.spans(), knots.domain());
        let (span, x, outermost) = [
            (spans.start, start, 0),
            (spans.end - 1, end, knots.values().len() - 1),
        ][side];
        if knots.at(outermost) != x || knots.is_empty_span(span) {
            invalid!("{name} needs exactly {} knots at that end", degree + 1);
        }
        let derivatives = |order: usize| {
            let mut weights = [0.0; ANY_ORDER];
            knots.derivative_weights(span, x, order, &mut weights[..=degree]);
            if side == 1 {
                weights[..=degree].reverse();
            }
            weights
        };
        let mut fixed = Vec::new();
        for (order, value) in (lowest..).zip(values) {
            let weights = derivatives(order);
            let known: f64 = fixed
                .iter()
                .zip(weights)
                .map(|(coefficient, weight)| coefficient * weight)
                .sum();
            fixed.push((value - known) / weights[fixed.len()]);
        }
        let ratios = derivatives(lowest)[..=lowest]
            .windows(2)
            .map(|pair| pair[1] / pair[0])
            .collect();
        Ok(Self { fixed, ratios })
    }

    fn reach(&self) -> usize {
        self.fixed.len() + self.ratios.len()
    }

    /// Turns a row whose first entry is for B-spline `first` into one for the new functions, and returns the share of
    /// the fixed ones.
    fn transform(&self, first: usize, row: &mut [f64]) -> f64 {
        for (i, ratio) in self.ratios.iter().skip(first).enumerate().rev() {
            row[i + 1] -= ratio * row[i];
        }
        self.fixed
            .iter()
            .skip(first)
            .zip(row)
            .map(|(coefficient, entry)| coefficient * std::mem::take(entry))
            .sum()
    }

    /// Turns new coefficients, with room for the fixed ones, into those of the B-splines.
    fn restore(&self, coefficients: &mut [f64]) {
        coefficients[..self.fixed.len()].copy_from_slice(&self.fixed);
        for (i, ratio) in self.ratios.iter().enumerate() {
            coefficients[i] -= ratio * coefficients[i + 1];
        }
    }
}

/// The spline with these derivatives at its start and end that fits points in any order best, and its residual sum.
pub fn fit(
    axis: Axis,
    (x, y, weights): (&[f64], &[f64], Option<&[f64]>),
    ends: [EndDerivatives; 2],
    rotations: Rotations,
) -> Result<(Spline, f64)> {
    check_lengths(x.len(), y, weights)?;
    let (knots, count, width) = (axis.knots(), axis.coefficient_count(), axis.order());
    let [start, end] = [
        Elimination::new(knots, 0, ends[0])?,
        Elimination::new(knots, 1, ends[1])?,
    ];
    if start.reach() + end.reach() > count {
        invalid!("the conditions at the two ends share B-splines, so they need more knots");
    }
    let mut entries = memory::filled(memory::area(x.len(), width)?, 0.0)?;
    let (mut firsts, mut values) = (memory::filled(x.len(), 0)?, memory::copied(y)?);
    for (point, row) in entries.chunks_mut(width).enumerate() {
        if checked_weight(y, weights, point)? == 0.0 {
            continue;
        }
        check_finite_scalar(format_args!("x[{point}]"), x[point])?;
        if !axis.contains(x[point]) {
            return Err(Error::Outside(format!(
                "x[{point}] = {:?} is outside the domain",
                x[point]
            )));
        }
        let span = knots.span(x[point]);
        let first = span + 1 - width;
        knots.derivative_weights(span, x[point], 0, row);
        row.reverse();
        values[point] -= end.transform(count - 1 - span, row);
        row.reverse();
        values[point] -= start.transform(first, row);
        row.rotate_left(start.fixed.len().saturating_sub(first));
        firsts[point] = first.saturating_sub(start.fixed.len());
    }
    let columns = count - start.fixed.len() - end.fixed.len();
    let (free, residual) = BandRows {
        columns,
        width,
        firsts: &firsts,
        entries: &entries,
        values: &values,
        weights,
    }
    .solve(rotations)?;
    let mut coefficients = memory::filled(count, 0.0)?;
    coefficients[start.fixed.len()..][..columns].copy_from_slice(&free);
    for elimination in [start, end] {
        elimination.restore(&mut coefficients);
        coefficients.reverse();
    }
    if !coefficients.iter().all(|value| value.is_finite()) {
        return Err(Error::Singular);
    }
    Ok((
        Spline::from_stored(vec![axis], 1, coefficients, Order::C)?,
        residual,
    ))
}
