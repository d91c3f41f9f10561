//! Curves, grids and scattered points behind one interface.

use crate::fit::axis_search::Model;
use crate::fit::grid::GridSystem;
use crate::fit::scattered::{BoxSpace, ScatteredFit, Space};
use crate::fit::{AxisKnots, CurveSystem};
use crate::linalg::BandedQr;
use crate::{Error, Result};

/// A pivot below this fraction of the largest counts as zero, if the weights are alike.
pub const RANK_THRESHOLD: f64 = 1e-10;
/// This many times the balanced smoothing parameter fills gaps without showing at the data.
const FAINT_PENALTY: f64 = 1e6;
/// Scattered data get at most this many coefficients for each point, and a few more.
const COEFFICIENTS_PER_POINT: usize = 8;
/// The step, in the parameter's logarithm, of a difference quotient.
const STEP: f64 = 0.005;
/// Cross-validation of scattered data stops where unknowns times the squared band width pass this.
const MAX_FACTOR_WORK: f64 = 2.5e8;
/// Above this much of that work, it tries as few parameters as it can.
const CHEAP_FACTOR_WORK: f64 = 2e5;

/// What cross-validation on some knots costs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cost {
    Low,
    High,
    Prohibitive,
}

impl Cost {
    fn limited(size: usize, limit: usize) -> Self {
        if size > limit {
            Self::Prohibitive
        } else {
            Self::Low
        }
    }
}

/// A [`Model`] that can also be asked about its fit.
pub trait Smoother: Model {
    /// Fits by least squares, and returns the residual sum unless the data do not determine the fit.
    fn fit_least_squares(&mut self) -> Result<Option<f64>>;

    /// Gets ready for penalised fits on the current knots.
    fn prepare(&mut self) -> Result<()>;

    /// The residual sum of a penalised fit, and the trace of the matrix that takes the data to its
    /// values. The fit itself is not kept.
    fn residual_and_freedom(&mut self, parameter: f64) -> Result<(f64, f64)>;

    /// The latest fit: last axis fastest, one component after another.
    fn coefficients(&self) -> &[f64];

    /// The cost on the current knots, which have `size` coefficients.
    fn cost(&self, size: usize) -> Cost;

    /// Whether the interpolation knots of every axis make a square system.
    fn can_interpolate(&self) -> bool {
        true
    }

    /// The greatest weight of a point.
    fn greatest_weight(&self) -> f64;
}

/// The trace is the number of unknowns plus the slope of the factor's log-determinant against the
/// parameter's logarithm. Unlike the inverse's band, that is at hand for every kind of factor.
/// `fit` gives a residual sum and a [`size_and_log_determinant`].
fn residual_and_trace(
    parameter: f64,
    mut fit: impl FnMut(f64) -> Result<(f64, (usize, f64))>,
) -> Result<(f64, f64)> {
    let (closer, (unknowns, above)) = fit(parameter * STEP.exp())?;
    let (further, (_, below)) = fit(parameter / STEP.exp())?;
    let slope = (above - below) / (2.0 * STEP);
    Ok((closer.sqrt() * further.sqrt(), unknowns as f64 + slope))
}

fn size_and_log_determinant(triangle: &BandedQr) -> (usize, f64) {
    (triangle.shape().columns, triangle.log_determinant())
}

pub struct CurveModel<'a> {
    pub system: CurveSystem<'a>,
    pub knots: AxisKnots,
    pub rank_threshold: f64,
    pub greatest_weight: f64,
}

impl Model for CurveModel<'_> {
    fn axis(&self, _: usize) -> (&[f64], &AxisKnots) {
        (self.system.samples().x, &self.knots)
    }

    fn axis_mut(&mut self, _: usize) -> (&[f64], &mut AxisKnots) {
        (self.system.samples().x, &mut self.knots)
    }

    fn fit_closest(&mut self) -> Result<f64> {
        self.system.set_knots(self.knots.view().values())?;
        let residual = self.system.fit_least_squares()?;
        if self.system.triangles().0.pivot_ratio() > self.rank_threshold {
            return Ok(residual);
        }
        self.system
            .fit_penalised(FAINT_PENALTY * self.first_parameter())
    }

    fn residual_shares(&mut self, _: usize) -> Result<Vec<f64>> {
        let mut shares = Vec::new();
        self.system.residual_shares(&mut shares).map(|()| shares)
    }

    fn first_parameter(&self) -> f64 {
        self.system.balanced_parameter()
    }

    fn fit_penalised(&mut self, parameter: f64) -> Result<f64> {
        self.system.fit_penalised(parameter)
    }
}

impl Smoother for CurveModel<'_> {
    fn fit_least_squares(&mut self) -> Result<Option<f64>> {
        self.system.set_knots(self.knots.view().values())?;
        let residual = self.system.fit_least_squares()?;
        Ok((self.system.triangles().0.pivot_ratio() > self.rank_threshold).then_some(residual))
    }

    fn prepare(&mut self) -> Result<()> {
        self.fit_least_squares().map(drop)
    }

    fn residual_and_freedom(&mut self, parameter: f64) -> Result<(f64, f64)> {
        residual_and_trace(parameter, |parameter| {
            let residual = self.system.fit_penalised(parameter)?;
            Ok((
                residual,
                size_and_log_determinant(self.system.triangles().1),
            ))
        })
    }

    fn coefficients(&self) -> &[f64] {
        self.system.coefficients()
    }

    fn cost(&self, size: usize) -> Cost {
        Cost::limited(size, 5000)
    }

    fn greatest_weight(&self) -> f64 {
        self.greatest_weight
    }
}

impl Smoother for GridSystem<'_> {
    fn fit_least_squares(&mut self) -> Result<Option<f64>> {
        let residual = self.fit_closest()?;
        Ok(self
            .axes
            .iter()
            .all(|axis| axis.factor().triangle().pivot_ratio() > RANK_THRESHOLD)
            .then_some(residual))
    }

    fn prepare(&mut self) -> Result<()> {
        Ok(())
    }

    /// The smoother is the Kronecker product of those of the axes.
    fn residual_and_freedom(&mut self, parameter: f64) -> Result<(f64, f64)> {
        let mut freedom = 1.0;
        for axis in &self.axes {
            let factor = |parameter| {
                Ok((
                    0.0,
                    size_and_log_determinant(axis.factor_for(parameter)?.triangle()),
                ))
            };
            freedom *= residual_and_trace(parameter, factor)?.1;
        }
        Ok((self.fit_penalised(parameter)?, freedom))
    }

    fn coefficients(&self) -> &[f64] {
        GridSystem::coefficients(self)
    }

    fn cost(&self, size: usize) -> Cost {
        Cost::limited(size, 1 << 22)
    }

    fn greatest_weight(&self) -> f64 {
        1.0
    }
}

pub struct ScatteredModel<'a> {
    pub fit: ScatteredFit<'a, BoxSpace>,
    /// The different coordinates along each axis.
    pub lines: Vec<Vec<f64>>,
    pub points: usize,
    pub greatest_weight: f64,
}

impl Model for ScatteredModel<'_> {
    fn axis(&self, index: usize) -> (&[f64], &AxisKnots) {
        (&self.lines[index], &self.fit.space.knots()[index])
    }

    fn axis_mut(&mut self, index: usize) -> (&[f64], &mut AxisKnots) {
        (&self.lines[index], self.fit.space.knots_mut(index))
    }

    /// Scattered data leave panels empty as a rule, and a faint penalty fills them smoothly.
    fn fit_closest(&mut self) -> Result<f64> {
        self.fit.triangularise()?;
        self.fit
            .fit_penalised(FAINT_PENALTY * self.first_parameter())
    }

    fn residual_shares(&mut self, axis: usize) -> Result<Vec<f64>> {
        self.fit
            .residual_shares(axis, self.axis(axis).1.interior().len() + 1)
    }

    fn first_parameter(&self) -> f64 {
        self.fit.balanced_parameter()
    }

    fn fit_penalised(&mut self, parameter: f64) -> Result<f64> {
        self.fit.fit_penalised(parameter)
    }

    fn is_exhausted(&self) -> bool {
        let counts = self
            .fit
            .space
            .knots()
            .iter()
            .map(|knots| knots.view().coefficient_count());
        counts.product::<usize>() > COEFFICIENTS_PER_POINT * self.points + 1024
    }
}

impl Smoother for ScatteredModel<'_> {
    fn fit_least_squares(&mut self) -> Result<Option<f64>> {
        let residual = self.fit.fit_least_squares()?;
        Ok(self.fit.deficient_rank().is_none().then_some(residual))
    }

    fn prepare(&mut self) -> Result<()> {
        self.fit.triangularise()
    }

    fn residual_and_freedom(&mut self, parameter: f64) -> Result<(f64, f64)> {
        residual_and_trace(parameter, |parameter| {
            let residual = self.fit.fit_penalised(parameter)?;
            let triangle = self.fit.penalised_triangle().ok_or(Error::Singular)?;
            Ok((residual, size_and_log_determinant(triangle)))
        })
    }

    fn coefficients(&self) -> &[f64] {
        self.fit.coefficients()
    }

    fn cost(&self, size: usize) -> Cost {
        match size as f64 * (self.fit.space.band_width() as f64).powi(2) {
            work if work > MAX_FACTOR_WORK || size > self.points => Cost::Prohibitive,
            work if work > CHEAP_FACTOR_WORK => Cost::High,
            _ => Cost::Low,
        }
    }

    fn can_interpolate(&self) -> bool {
        false
    }

    fn greatest_weight(&self) -> f64 {
        self.greatest_weight
    }
}
