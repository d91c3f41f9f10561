//! What the four grid fitters share: the fit's memory, its outputs, and its restart state.

use super::axis::Axis;
use super::verdict;
use crate::fit::AxisKnots;
use crate::fit::axis_search::AxisProgress;
use crate::fit::grid::{GridAxis, GridSystem};
use crate::fit::smoothing::Verdict;
use crate::legacy::{Integer, Status, checks};
use crate::memory::{self, Buffer, Scratch};
use crate::{Real, Result};

/// The leading values of `wrk` and `iwrk` that hold a [`AxisProgress`].
pub const STATE_REALS: usize = 4;
pub const STATE_INTEGERS: usize = 3;

pub fn load_progress<R: Real, I: Integer>(wrk: &[R], iwrk: &[I]) -> AxisProgress {
    let mut progress = AxisProgress {
        simplest_residual: wrk[0].widen(),
        previous_residual: wrk[1].widen(),
        last_axis: (iwrk[0].get() != 0).then(|| usize::from(iwrk[0].get() > 0)),
        ..AxisProgress::default()
    };
    for axis in 0..2 {
        progress.gains[axis] = wrk[2 + axis].widen();
        progress.batches[axis] = usize::try_from(iwrk[1 + axis].get()).unwrap_or(0);
    }
    progress
}

pub fn save_progress<R: Real, I: Integer>(progress: &AxisProgress, wrk: &mut [R], iwrk: &mut [I]) {
    R::store(
        wrk,
        &[
            progress.simplest_residual,
            progress.previous_residual,
            progress.gains[0],
            progress.gains[1],
        ],
    );
    let direction = progress
        .last_axis
        .map_or(0, |axis| if axis == 0 { -1 } else { 1 });
    iwrk[..STATE_INTEGERS].copy_from_slice(&[
        direction.into(),
        I::of(progress.batches[0]),
        I::of(progress.batches[1]),
    ]);
}

/// Whether `iopt` goes on from the previous call: only if that had knots to find for this `s`.
pub fn resumes<R: Real>(iopt: i64, s: f64, wrk: &[R]) -> bool {
    iopt == 1 && s < wrk[0].widen() && wrk[0].widen().is_finite()
}

pub fn grid_axis<R: Real>(lines: &[R], knots: AxisKnots) -> Result<GridAxis> {
    Ok(GridAxis::new(
        memory::collected(lines.iter().map(|line| line.widen()))?,
        knots,
    ))
}

/// The caller's arrays for the result.
pub struct Outputs<'a, R, I> {
    pub iopt: i64,
    pub s: R,
    pub axes: [Axis<'a, R, I>; 2],
    pub c: &'a mut [R],
    pub fp: &'a mut R,
    /// The names of the bounds on the knots, for messages.
    pub limits: &'static str,
}

impl<'a, R: Real, I: Integer> Outputs<'a, R, I> {
    /// In double precision the fit is made in `c` itself: on a large grid, fresh memory and a copy
    /// would cost as much as the solve.
    pub fn system<'s>(
        &mut self,
        axes: [GridAxis; 2],
        data: &'s [f64],
        scratch: &'s mut [R],
    ) -> GridSystem<'s>
    where
        'a: 's,
    {
        let coefficients = if R::IS_SINGLE {
            Buffer::default()
        } else {
            Scratch::new(std::mem::take(&mut self.c)).take(usize::MAX)
        };
        GridSystem::new(
            axes.into(),
            data,
            Scratch::new(scratch).take(usize::MAX),
            coefficients,
        )
    }

    pub fn finish(mut self, system: &GridSystem, (verdict, fp): (Verdict, f64)) -> Status {
        checks::storable::<R>(system.coefficients())?;
        for (axis, fitted) in self.axes.iter_mut().zip(&system.axes) {
            axis.write(fitted.knots().view().values(), self.iopt);
        }
        R::store(self.c, system.coefficients());
        *self.fp = R::narrow(fp);
        verdict::status(verdict, fp, self.s.widen(), self.limits)
    }
}
