use super::{GridAxis, residuals};
use crate::Result;
use crate::memory::{self, Buffer, area, volume};

/// Data on a grid and the latest fit to it. In both the last axis runs fastest, and the components
/// follow one another.
pub struct GridSystem<'a> {
    /// The axes.
    pub axes: Vec<GridAxis>,
    data: &'a [f64],
    /// The data solved along the first axis, which stays valid while only other axes change.
    first_stage: Buffer<'a>,
    coefficients: Buffer<'a>,
    /// For each line of each axis, the sum of the squared residuals on it.
    line_sums: Vec<Vec<f64>>,
}

impl<'a> GridSystem<'a> {
    /// There must be two axes or more, and `data` must hold a whole number of grids. The fit will
    /// be put in `coefficients`.
    pub fn new(
        axes: Vec<GridAxis>,
        data: &'a [f64],
        workspace: Buffer<'a>,
        coefficients: Buffer<'a>,
    ) -> Self {
        let line_sums = vec![Vec::new(); axes.len()];
        Self {
            axes,
            data,
            first_stage: workspace,
            coefficients,
            line_sums,
        }
    }

    /// The data.
    pub fn data(&self) -> &'a [f64] {
        self.data
    }

    /// The coefficients of the latest fit.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    pub(super) fn coefficients_mut(&mut self) -> &mut [f64] {
        &mut self.coefficients
    }

    fn grid_size(&self) -> usize {
        self.axes.iter().map(GridAxis::line_count).product()
    }

    /// Fits with the jump rows of each axis divided by `parameter`, or by least squares if that is
    /// infinite.
    pub fn solve(&mut self, parameter: f64) -> Result<()> {
        let (grid_size, first_changed) = (self.grid_size(), self.axes[0].prepare(parameter)?);
        let components = self.data.len() / grid_size;
        let solved_size =
            |size: usize, axis: &GridAxis| area(size / axis.line_count(), axis.coefficient_count());
        let stage_size = solved_size(grid_size, &self.axes[0])?;
        if first_changed {
            let stages = self
                .first_stage
                .resize(area(stage_size, components)?)?
                .chunks_exact_mut(stage_size);
            for (grid, stage) in self.data.chunks_exact(grid_size).zip(stages) {
                self.axes[0].solve(grid, stage)?;
            }
        }
        for axis in &mut self.axes[1..] {
            axis.prepare(parameter)?;
        }

        let count = volume(self.axes.iter().map(GridAxis::coefficient_count))?;
        let results = self
            .coefficients
            .resize(area(count, components)?)?
            .chunks_exact_mut(count);
        let (last, middle) = self.axes[1..].split_last().expect("there are two axes");
        for (stage, result) in self.first_stage.chunks_exact(stage_size).zip(results) {
            let mut later: Option<Vec<f64>> = None;
            for axis in middle {
                let source = later.as_deref().unwrap_or(stage);
                let mut target = memory::filled(solved_size(source.len(), axis)?, 0.0)?;
                axis.solve(source, &mut target)?;
                later = Some(target);
            }
            last.solve(later.as_deref().unwrap_or(stage), result)?;
        }
        Ok(())
    }

    /// The residual sum of the current coefficients.
    pub fn measure_residuals(&mut self) -> Result<f64> {
        for (sums, axis) in self.line_sums.iter_mut().zip(&self.axes) {
            memory::zero(sums, axis.line_count())?;
        }
        let grids = self.data.chunks_exact(self.grid_size());
        let fits = self
            .coefficients
            .chunks_exact(self.coefficients.len() / grids.len());
        for (grid, fit) in grids.zip(fits) {
            residuals::add_line_sums(&self.axes, grid, fit, &mut self.line_sums)?;
        }
        Ok(self.line_sums[0].iter().sum())
    }

    /// Divides the measured residual sum among the knot intervals of an axis. A line on an interior
    /// knot gives half to each side.
    pub(super) fn shares_of_intervals(&self, axis: usize) -> Result<Vec<f64>> {
        let (sums, axis) = (&self.line_sums[axis], &self.axes[axis]);
        let breaks = axis.knots().breaks();
        let mut shares = memory::filled(breaks.len() - 1, 0.0)?;
        for (line, (&sum, &position)) in sums.iter().zip(axis.lines()).enumerate() {
            let interval = axis.row(line).0;
            if interval > 0 && position == breaks[interval] {
                shares[interval - 1] += 0.5 * sum;
                shares[interval] += 0.5 * sum;
            } else {
                shares[interval] += sum;
            }
        }
        Ok(shares)
    }
}
