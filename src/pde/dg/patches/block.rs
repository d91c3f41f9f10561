//! One cell of a patch: a box of parameters with its own B-splines.

use nalgebra::{DMatrix, DVector};

use crate::error::{check_ascending, invalid};
use crate::linalg::gauss::{self, GaussPoint};
use crate::pde::mesh::{Bounds, Point};
use crate::pde::simplex::factorial;
use crate::spline::Knots;
use crate::spline::algebra::BSplines;
use crate::spline::bernstein::blossom;
use crate::{Result, memory};

/// The highest degree.
pub const MAX_DEGREE: usize = 10;
/// Above this degree a functional on one span magnifies rounding too much: by 1e12 at degree 10.
const MAX_ONE_SPAN_DEGREE: usize = 4;
/// Parameters that are closer count as one.
pub const CLOSE: f64 = 1e-13;

/// A box with clamped knots along each axis.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its patch.
    pub patch: usize,
    /// The degree of its B-splines.
    pub degree: usize,
    knots: Vec<Vec<f64>>,
}

/// A sparse matrix by rows, to apply along one axis.
pub type Rows = Vec<Vec<(usize, f64)>>;

/// Applies a matrix along each axis of an array of this shape, whose first axis runs fastest.
pub fn contract(mut values: Vec<f64>, shape: &[usize], matrices: &[Rows]) -> Result<Vec<f64>> {
    let mut inner = 1;
    for (&len, rows) in shape.iter().zip(matrices) {
        let mut next = memory::filled(values.len() / len * rows.len(), 0.0)?;
        for (source, target) in values
            .chunks_exact(inner * len)
            .zip(next.chunks_exact_mut(inner * rows.len()))
        {
            for (row, sums) in rows.iter().zip(target.chunks_exact_mut(inner)) {
                for &(column, factor) in row {
                    sums.iter_mut()
                        .zip(&source[column * inner..])
                        .for_each(|(sum, value)| *sum += factor * value);
                }
            }
        }
        (values, inner) = (next, inner * rows.len());
    }
    Ok(values)
}

/// A B-spline's coefficient in the least squares fit on its support, as weights of the rule's points on `spans`.
fn fitted_functional(
    knots: Knots,
    spans: &[usize],
    rule: &[GaussPoint],
    function: usize,
) -> Vec<(usize, f64)> {
    let degree = knots.degree();
    let first = spans.partition_point(|&span| span < function);
    let support = &spans[first..spans.partition_point(|&span| span <= function + degree)];
    let (lowest, count) = (
        support[0] - degree,
        support[support.len() - 1] - support[0] + degree + 1,
    );
    let mut design = DMatrix::zeros(support.len() * rule.len(), count);
    let mut values = vec![0.0; degree + 1];
    let points = support
        .iter()
        .flat_map(|&span| rule.iter().map(move |node| (span, node)));
    for (row, (span, node)) in points.enumerate() {
        let at = knots.at(span) + node.from_start * (knots.at(span + 1) - knots.at(span));
        knots.derivative_weights(span, at, 0, &mut values);
        for (column, value) in (span - support[0]..).zip(&values) {
            design[(row, column)] = value * node.weight.sqrt();
        }
    }
    let (q, r) = design.qr().unpack();
    let unit = DVector::from_fn(count, |i, _| f64::from(lowest + i == function));
    let weights = q * r.tr_solve_upper_triangular_unchecked(&unit);
    let weights = weights
        .iter()
        .zip(rule.iter().cycle())
        .map(|(weight, node)| weight * node.weight.sqrt());
    (first * rule.len()..).zip(weights).collect()
}

impl Block {
    /// From the knots of each axis within `0..1`, whose first and last are the ends of the box and are given once.
    pub fn new(patch: usize, degree: usize, breaks: &[&[f64]]) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            invalid!("degree = {degree} is not in 1..{MAX_DEGREE}");
        }
        let mut knots = Vec::new();
        for breaks in breaks {
            check_ascending("knots", breaks)?;
            let (&[first, second, ..], &[.., before, last]) = (*breaks, *breaks) else {
                invalid!("a cell needs two knots along each axis");
            };
            let is_sliver = |pair: &[f64]| pair[0] < pair[1] && pair[1] - pair[0] < 100.0 * CLOSE;
            if first < 0.0
                || last > 1.0
                || first == second
                || before == last
                || breaks.windows(2).any(is_sliver)
            {
                invalid!(
                    "the knots of a cell must lie in 0..1, with its ends given once and no span below {:e}",
                    100.0 * CLOSE
                );
            }
            if breaks
                .windows(degree + 2)
                .any(|run| run[0] == run[degree + 1])
            {
                invalid!("a knot is repeated more than {} times", degree + 1);
            }
            let mut clamped = memory::with_capacity(breaks.len() + 2 * degree)?;
            clamped.extend(
                std::iter::repeat_n(first, degree)
                    .chain(breaks.iter().copied())
                    .chain(std::iter::repeat_n(last, degree)),
            );
            knots.push(clamped);
        }
        Ok(Self {
            patch,
            degree,
            knots,
        })
    }

    /// The knots along an axis.
    pub fn knots(&self, axis: usize) -> Knots<'_> {
        Knots::checked_before(&self.knots[axis], self.degree)
    }

    /// The number of B-splines along each axis.
    pub fn shape(&self) -> Vec<usize> {
        self.knots
            .iter()
            .map(|knots| knots.len() - self.degree - 1)
            .collect()
    }

    /// The spans along an axis that are not empty.
    pub fn spans(&self, axis: usize) -> impl Iterator<Item = usize> + Clone {
        let knots = self.knots(axis);
        knots
            .spans()
            .filter(move |&span| !knots.is_empty_span(span))
    }

    /// The box.
    pub fn bounds(&self) -> Bounds {
        let end = |pick: fn(&Vec<f64>) -> f64| -> Point {
            std::array::from_fn(|axis| self.knots.get(axis).map_or(0.0, pick))
        };
        Bounds {
            low: end(|knots| knots[0]),
            high: end(|knots| knots[knots.len() - 1]),
        }
    }

    /// The two halves across the longest side. Each keeps the knots that it holds, and halves its longest spans until it
    /// has as many as the whole.
    pub fn halves(&self) -> Result<[Self; 2]> {
        let Bounds { low, high } = self.bounds();
        let width = |axis: usize| high[axis] - low[axis];
        let axis = (1..self.knots.len()).fold(0, |best, axis| {
            if width(axis) > (1.0 + 1e-9) * width(best) {
                axis
            } else {
                best
            }
        });
        let (knots, middle) = (&self.knots[axis], 0.5 * (low[axis] + high[axis]));
        let middle = knots
            .iter()
            .copied()
            .find(|knot| (knot - middle).abs() < 1e-6 * width(axis))
            .unwrap_or(middle);
        let half = |start: f64, end: f64| {
            let mut own: Vec<_> = [start]
                .into_iter()
                .chain(
                    knots
                        .iter()
                        .copied()
                        .filter(|&knot| start < knot && knot < end),
                )
                .chain([end])
                .collect();
            for _ in
                own.windows(2).filter(|pair| pair[0] < pair[1]).count()..self.spans(axis).count()
            {
                let at = (1..own.len()).fold(1, |best, i| {
                    if own[i] - own[i - 1] > own[best] - own[best - 1] {
                        i
                    } else {
                        best
                    }
                });
                own.insert(at, 0.5 * (own[at - 1] + own[at]));
            }
            let breaks = |other: usize| {
                if other == axis {
                    &own[..]
                } else {
                    &self.knots[other][self.degree..self.knots[other].len() - self.degree]
                }
            };
            Self::new(
                self.patch,
                self.degree,
                &(0..self.knots.len()).map(breaks).collect::<Vec<_>>(),
            )
        };
        Ok([half(low[axis], middle)?, half(middle, high[axis])?])
    }

    /// The coefficients on a part of this cell of the spline with these, by the discrete B-splines. It is an error if the
    /// part lacks one of the knots.
    pub fn restrict(&self, coefficients: &[f64], part: &Self) -> Result<Vec<f64>> {
        let matrix = |(old, new): (&Vec<f64>, &Vec<f64>)| {
            let rows = BSplines::new(old, self.degree)?
                .refinement_matrix(new)?
                .rows;
            Ok((0..rows.row_count())
                .map(|row| rows.row(row).to_vec())
                .collect())
        };
        contract(
            memory::copied(coefficients)?,
            &self.shape(),
            &self
                .knots
                .iter()
                .zip(&part.knots)
                .map(matrix)
                .collect::<Result<Vec<_>>>()?,
        )
    }

    /// Points along an axis, and the weights of the values there in each B-spline's coefficient.
    ///
    /// The coefficient is the integral of the function times the derivative of order k of `G psi`: de Boor's dual
    /// polynomial `psi`, times a step `G` across the B-spline's longest span that is flat to order k at both ends.
    pub fn dual_functionals(&self, axis: usize) -> Result<(Vec<f64>, Rows)> {
        let (knots, order, spans) = (
            self.knots(axis),
            self.degree + 1,
            self.spans(axis).collect::<Vec<_>>(),
        );
        let (rule, width) = (gauss::legendre(2 * order)?, |span: usize| {
            knots.at(span + 1) - knots.at(span)
        });
        let points = spans
            .iter()
            .flat_map(|&span| {
                rule.iter()
                    .map(move |node| knots.at(span) + node.from_start * width(span))
            })
            .collect();
        let row = |function: usize| {
            if self.degree > MAX_ONE_SPAN_DEGREE {
                return fitted_functional(knots, &spans, &rule, function);
            }
            // Among spans of one length, the middle one keeps the weights least.
            let merit = |span: usize| {
                width(span) * (1.0 - 1e-6 * (2 * span).abs_diff(2 * function + self.degree) as f64)
            };
            let span = (function..function + order).fold(function, |best, span| {
                if merit(span) > merit(best) {
                    span
                } else {
                    best
                }
            });
            let first = spans.partition_point(|&other| other < span) * rule.len();
            // In Bernstein form on the span, in units of its length.
            let mut dual: Vec<f64> = (0..2 * order).map(|i| f64::from(i >= order)).collect();
            for root in (1..order).map(|j| (knots.at(function + j) - knots.at(span)) / width(span))
            {
                let (n, entry) = (dual.len() as f64, |i: usize| {
                    dual.get(i).copied().unwrap_or(0.0)
                });
                dual = (0..=dual.len())
                    .map(|i| {
                        ((n - i as f64) * entry(i) * -root
                            + i as f64 * entry(i.wrapping_sub(1)) * (1.0 - root))
                            / n
                    })
                    .collect();
            }
            for _ in 0..order {
                dual = dual
                    .windows(2)
                    .map(|pair| (dual.len() - 1) as f64 * (pair[1] - pair[0]))
                    .collect();
            }
            let value =
                |at: f64| blossom(&mut dual.clone(), std::iter::repeat_n(at, dual.len() - 1));
            (first..)
                .zip(
                    rule.iter()
                        .map(|node| node.weight * value(node.from_start) / factorial(self.degree)),
                )
                .collect()
        };
        Ok((points, (0..knots.coefficient_count()).map(row).collect()))
    }
}
