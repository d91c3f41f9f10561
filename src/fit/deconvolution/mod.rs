//! Recovering a signal that a known response has blurred, after Dierckx, "An algorithm for
//! experimental data deconvolution using spline functions".
//!
//! The signal is a spline that is zero outside its domain. Knots are added until its convolution with
//! the response comes closer to the data than asked, and the slack is then spent on smoothness.

mod matrix;
mod response;
mod saved;
mod search;
mod system;

pub use response::Response;

use self::matrix::{Instrument, Matrix};
use self::search::Search;
use self::system::{Data, Solution, Triangle};
use super::series::{check_enough, check_lengths, checked_weight, fitted_spline};
use super::smoothing::{Target, Verdict};
use crate::error::{check_finite, check_finite_scalar, invalid};
use crate::spline::{Curve, Knots, MAX_DEGREE, Spline};
use crate::{Error, Result, memory};

/// Where a solution gets its knots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnotChoice {
    /// It starts without interior knots, and adds what it needs.
    Fresh,
    /// It starts from the current knots.
    Continued,
    /// It keeps the current knots.
    Fixed,
}

/// A recovered signal.
#[derive(Debug)]
pub struct Recovered {
    /// The signal.
    pub spline: Spline,
    /// The sum of the squared weighted residuals of its convolution.
    pub residual: f64,
    /// The number of points that counted.
    pub points: usize,
    /// How the search ended.
    pub verdict: Verdict,
}

/// One instrument and its points, for any number of data sets and targets. It keeps the convolution
/// matrix while the knots stay, and its triangle while the data stay too.
pub struct Deconvolver {
    instrument: Instrument,
    /// For each point in ascending order, its index as given.
    order: Vec<usize>,
    degree: usize,
    knots: Vec<f64>,
    max_knots: usize,
    data: Option<Data>,
    matrix: Option<Matrix>,
    triangle: Option<Triangle>,
}

impl Deconvolver {
    /// For signals of a degree on a domain, measured at points `x` in any order.
    pub fn new(
        response: Curve,
        degree: usize,
        (start, end): (f64, f64),
        x: &[f64],
    ) -> Result<Self> {
        if degree > MAX_DEGREE {
            invalid!("degree {degree} is above the limit of {MAX_DEGREE}");
        }
        check_finite("the domain", &[start, end])?;
        if start >= end || (end - start).is_infinite() {
            invalid!("{start:?}..{end:?} is not a usable domain");
        }
        check_finite("x", x)?;
        check_enough(x.len(), degree + 1)?;
        let mut order = memory::collected(0..x.len())?;
        order.sort_unstable_by(|&a, &b| x[a].total_cmp(&x[b]).then(a.cmp(&b)));
        Ok(Self {
            instrument: Instrument {
                response: Response::new(response, degree)?,
                x: memory::collected(order.iter().map(|&point| x[point]))?,
            },
            order,
            degree,
            knots: [vec![start; degree + 1], vec![end; degree + 1]].concat(),
            max_knots: usize::MAX,
            data: None,
            matrix: None,
            triangle: None,
        })
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.order.len()
    }

    /// The current knots: those set, or those of the latest solution.
    pub fn knots(&self) -> Knots<'_> {
        Knots::checked_before(&self.knots, self.degree)
    }

    fn with_ends(&self, interior: &[f64]) -> Result<Vec<f64>> {
        let (order, mut knots) = (self.degree + 1, Vec::new());
        knots.try_reserve_exact(interior.len() + 2 * order)?;
        knots.extend(&self.knots[..order]);
        knots.extend(interior);
        knots.extend(&self.knots[self.knots.len() - order..]);
        Ok(knots)
    }

    /// Replaces the interior knots. They must increase strictly.
    pub fn set_knots(&mut self, interior: &[f64]) -> Result<()> {
        check_finite("knots", interior)?;
        let (mut previous, end) = self.knots().domain();
        for (i, &knot) in interior.iter().enumerate() {
            if knot <= previous || knot >= end {
                invalid!("knots[{i}] = {knot:?} is not between {previous:?} and {end:?}");
            }
            previous = knot;
        }
        let knots = self.with_ends(interior)?;
        if knots != self.knots {
            (self.knots, self.matrix, self.triangle) = (knots, None, None);
        }
        Ok(())
    }

    /// Limits the interior knots that a search may reach.
    pub fn set_max_knots(&mut self, count: usize) {
        self.max_knots = count.saturating_add(2 * self.degree + 2);
    }

    /// Replaces the measurements. A point of weight zero is not read.
    pub fn set_data(&mut self, y: &[f64], weights: Option<&[f64]>) -> Result<()> {
        let room = || memory::with_capacity(self.order.len());
        check_lengths(self.order.len(), y, weights)?;
        let mut data = Data {
            y: room()?,
            weights: room()?,
            sites: room()?,
        };
        for (&point, &x) in self.order.iter().zip(&self.instrument.x) {
            let weight = checked_weight(y, weights, point)?;
            data.weights.push(weight);
            data.y.push(if weight > 0.0 { y[point] } else { 0.0 });
            data.sites.extend((weight > 0.0).then_some(x));
        }
        data.sites.dedup();
        check_enough(data.sites.len(), self.degree + 1)?;
        (self.data, self.triangle) = (Some(data), None);
        Ok(())
    }

    /// Writes the convolution matrix on the current knots: a row for each point, as given.
    pub fn write_matrix(&mut self, entries: &mut [f64]) -> Result<()> {
        let count = self.knots().coefficient_count();
        if entries.len() != memory::area(self.order.len(), count)? {
            invalid!(
                "the matrix has {} rows of {count} entries",
                self.order.len()
            );
        }
        let matrix = self.take_matrix()?;
        for (row, &point) in self.order.iter().enumerate() {
            for (entry, column) in entries[point * count..].iter_mut().zip(&matrix.columns) {
                *entry = column.at(row);
            }
        }
        self.matrix = Some(matrix);
        Ok(())
    }

    fn take_matrix(&mut self) -> Result<Matrix> {
        self.matrix
            .take()
            .map_or_else(|| Matrix::new(&self.instrument, self.knots()), Ok)
    }

    fn data(&self) -> Result<&Data> {
        self.data
            .as_ref()
            .ok_or_else(|| Error::Invalid("no data have been set".into()))
    }

    /// The smoothest signal whose residual sum is the target. On fixed knots a target of zero asks for
    /// least squares. After an error the current knots are as they were.
    pub fn solve(&mut self, choice: KnotChoice, target: Target) -> Result<Recovered> {
        check_finite_scalar("target", target.residual)?;
        if target.residual < 0.0 {
            invalid!("target = {:?} is negative", target.residual);
        }
        let sites = self.data()?.sites.len();
        if choice == KnotChoice::Fixed {
            check_enough(sites, self.knots().coefficient_count())?;
        }
        let (mut matrix, kept) = match choice {
            KnotChoice::Fresh => {
                let ends = self.with_ends(&[])?;
                (
                    Matrix::new(&self.instrument, Knots::new(&ends, self.degree)?)?,
                    None,
                )
            }
            _ => (self.take_matrix()?, self.triangle.take()),
        };
        let mut triangle = kept.map_or_else(|| Triangle::new(&matrix, self.data()?), Ok)?;
        let (polynomial, has_full_rank) = (
            triangle.polynomial(matrix.knots())?,
            triangle.has_full_rank()?,
        );
        if !polynomial.1.is_finite() {
            return Err(Error::NotFinite(
                "the squares of the weighted data overflow".into(),
            ));
        }
        let is_simple = polynomial.1 <= target.residual || target.is_met_by(polynomial.1);
        if choice == KnotChoice::Continued && (is_simple || !has_full_rank) {
            return self.solve(KnotChoice::Fresh, target);
        }

        let (verdict, (coefficients, residual)) = if is_simple {
            (Verdict::Simplest, polynomial)
        } else if choice == KnotChoice::Fixed {
            let (verdict, solution) = settle(&triangle, matrix.knots(), target, polynomial.1)?;
            // Smoothing can make up for rank that the data lack, but nothing else can.
            if !has_full_rank && (verdict != Verdict::Met || solution.1 == triangle.residual) {
                return Err(Error::Singular);
            }
            (
                if target.residual == 0.0 {
                    Verdict::Met
                } else {
                    verdict
                },
                solution,
            )
        } else {
            let search = Search {
                instrument: &self.instrument,
                data: self.data()?,
                max_knots: self.max_knots,
            };
            let obstacle = search.run(&mut matrix, &mut triangle, target)?;
            let (verdict, solution) = settle(&triangle, matrix.knots(), target, polynomial.1)?;
            (obstacle.unwrap_or(verdict), solution)
        };
        let spline = fitted_spline(matrix.knots(), &coefficients)?;
        self.knots = memory::copied(matrix.knots().values())?;
        (self.matrix, self.triangle) = (Some(matrix), Some(triangle));
        let points = self.data()?.weights.iter().filter(|&&w| w > 0.0).count();
        Ok(Recovered {
            spline,
            residual,
            points,
            verdict,
        })
    }
}

/// The fit on these knots that comes closest to the target.
fn settle(
    triangle: &Triangle,
    knots: Knots,
    target: Target,
    smoothest: f64,
) -> Result<(Verdict, Solution)> {
    if target.is_met_by(triangle.residual) {
        Ok((Verdict::Met, triangle.least_squares()?))
    } else if triangle.residual < target.residual {
        triangle.smooth(knots, target, smoothest)
    } else {
        Ok((Verdict::OutOfKnots, triangle.least_squares()?))
    }
}
