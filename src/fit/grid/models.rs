//! Grids as the knot search sees them.

use super::{GridSystem, Poles};
use crate::Result;
use crate::fit::AxisKnots;
use crate::fit::axis_search::{AxisPlan, Model};

impl Model for GridSystem<'_> {
    fn axis(&self, index: usize) -> (&[f64], &AxisKnots) {
        (self.axes[index].lines(), self.axes[index].knots())
    }

    fn axis_mut(&mut self, index: usize) -> (&[f64], &mut AxisKnots) {
        self.axes[index].knots_mut()
    }

    fn fit_closest(&mut self) -> Result<f64> {
        self.fit_penalised(f64::INFINITY)
    }

    fn residual_shares(&mut self, axis: usize) -> Result<Vec<f64>> {
        self.shares_of_intervals(axis)
    }

    fn first_parameter(&self) -> f64 {
        1.0
    }

    fn fit_penalised(&mut self, parameter: f64) -> Result<f64> {
        self.solve(parameter)?;
        self.measure_residuals()
    }
}

/// A grid of radii and angles, with its poles.
pub struct PolarGrid<'a, 'b> {
    system: &'b mut GridSystem<'a>,
    /// As of the latest least-squares fit, which is what a restart wants.
    poles: &'b mut Poles,
    trial_poles: Option<Poles>,
    radii: &'b AxisPlan,
}

impl<'a, 'b> PolarGrid<'a, 'b> {
    /// `radii` is the search's plan for the first axis.
    pub fn new(system: &'b mut GridSystem<'a>, poles: &'b mut Poles, radii: &'b AxisPlan) -> Self {
        Self {
            system,
            poles,
            trial_poles: None,
            radii,
        }
    }
}

impl Model for PolarGrid<'_, '_> {
    const IS_POLAR: bool = true;

    fn axis(&self, index: usize) -> (&[f64], &AxisKnots) {
        self.system.axis(index)
    }

    fn axis_mut(&mut self, index: usize) -> (&[f64], &mut AxisKnots) {
        self.poles.gradients_are_free = true;
        self.system.axis_mut(index)
    }

    fn fit_closest(&mut self) -> Result<f64> {
        self.poles
            .remeasure(self.system, &self.radii.sites(self.system.axis(0))?);
        self.poles.fit(self.system, f64::INFINITY)
    }

    fn residual_shares(&mut self, axis: usize) -> Result<Vec<f64>> {
        let mut shares = self.system.shares_of_intervals(axis)?;
        if axis == 0 {
            self.poles.add_misfits(&mut shares);
        }
        Ok(shares)
    }

    fn first_parameter(&self) -> f64 {
        self.system.first_parameter()
    }

    fn fit_penalised(&mut self, parameter: f64) -> Result<f64> {
        self.trial_poles
            .get_or_insert_with(|| self.poles.clone())
            .fit(self.system, parameter)
    }
}
