use std::ffi::c_int;
use std::ptr::{null, null_mut};

use super::api::Handle;
use super::{Refusal, Spline, joined, succeed};
use crate::kw;

/// A `kw_fit`. Its setters fail the test unless they succeed.
pub struct Fit {
    pub handle: Handle,
    dimension: usize,
}

impl Drop for Fit {
    fn drop(&mut self) {
        kw!(fit_free(self.handle));
    }
}

fn or_null<T>(array: &[T]) -> *const T {
    if array.is_empty() {
        null()
    } else {
        array.as_ptr()
    }
}

impl Fit {
    pub fn new(degrees: &[usize]) -> Self {
        let (mut handle, dimension) = (null_mut(), degrees.len());
        succeed(kw!(fit_new(dimension, &mut handle)));
        for (axis, &degree) in (0..).zip(degrees) {
            succeed(kw!(fit_set_degree(handle, axis, degree as c_int)));
        }
        Self { handle, dimension }
    }

    #[track_caller]
    fn set(&self, status: c_int) -> &Self {
        succeed(status);
        self
    }

    pub fn components(&self, count: usize) -> &Self {
        self.set(kw!(fit_set_component_count(self.handle, count)))
    }

    pub fn layout(&self, layout: c_int) -> &Self {
        self.set(kw!(fit_set_layout(self.handle, layout)))
    }

    pub fn periodic(&self, axis: c_int) -> &Self {
        self.set(kw!(fit_set_periodic(self.handle, axis, 1)))
    }

    pub fn domain(&self, axis: c_int, start: f64, end: f64) -> &Self {
        self.set(kw!(fit_set_domain(self.handle, axis, start, end)))
    }

    pub fn knots(&self, axis: c_int, knots: &[f64]) -> &Self {
        self.set(kw!(fit_set_knots(
            self.handle,
            axis,
            knots.len(),
            knots.as_ptr()
        )))
    }

    pub fn max_knots(&self, axis: c_int, count: usize) -> &Self {
        self.set(kw!(fit_set_max_knots(self.handle, axis, count)))
    }

    pub fn natural(&self, axis: c_int, end: c_int) -> &Self {
        self.set(kw!(fit_set_end_condition(self.handle, axis, end, 1)))
    }

    pub fn end_derivatives(&self, axis: c_int, end: c_int, first: usize, values: &[f64]) -> &Self {
        self.set(kw!(fit_set_end_derivatives(
            self.handle,
            axis,
            end,
            first as c_int,
            values.len(),
            values.as_ptr()
        )))
    }

    pub fn target(&self, target: f64) -> &Self {
        self.set(kw!(fit_set_target(self.handle, target)))
    }

    pub fn cross_validation(&self) -> &Self {
        self.set(kw!(fit_set_cross_validation(self.handle)))
    }

    pub fn interpolate(&self, lines: &[Vec<f64>], values: &[f64]) -> Result<Spline, Refusal> {
        let (counts, lines) = joined(lines);
        Spline::made_by(|made| {
            kw!(fit_interpolate(
                self.handle,
                counts.as_ptr(),
                lines.as_ptr(),
                values.as_ptr(),
                made
            ))
        })
    }

    /// Empty weights or an empty mask are left out.
    pub fn points(
        &self,
        points: &[f64],
        values: &[f64],
        weights: &[f64],
        mask: &[u8],
    ) -> Result<Spline, Refusal> {
        let count = points.len() / self.dimension;
        Spline::made_by(|made| {
            kw!(fit_points(
                self.handle,
                count,
                points.as_ptr(),
                values.as_ptr(),
                or_null(weights),
                or_null(mask),
                made
            ))
        })
    }

    /// Empty weights or an empty mask are left out.
    pub fn grid(
        &self,
        lines: &[Vec<f64>],
        values: &[f64],
        weights: &[f64],
        mask: &[u8],
    ) -> Result<Spline, Refusal> {
        let (counts, lines) = joined(lines);
        Spline::made_by(|made| {
            kw!(fit_grid(
                self.handle,
                counts.as_ptr(),
                lines.as_ptr(),
                values.as_ptr(),
                or_null(weights),
                or_null(mask),
                made
            ))
        })
    }

    #[track_caller]
    pub fn interpolator(&self, lines: &[Vec<f64>]) -> Interpolator {
        let ((counts, lines), mut handle) = (joined(lines), null_mut());
        succeed(kw!(interpolator_new(
            self.handle,
            counts.as_ptr(),
            lines.as_ptr(),
            &mut handle
        )));
        Interpolator { handle }
    }
}

/// A `kw_interpolator`.
pub struct Interpolator {
    pub handle: Handle,
}

// SAFETY: the library promises that any number of threads may solve with one.
unsafe impl Sync for Interpolator {}

impl Drop for Interpolator {
    fn drop(&mut self) {
        kw!(interpolator_free(self.handle));
    }
}

impl Interpolator {
    pub fn set_end_values(&mut self, axis: c_int, end: c_int, values: &[f64]) {
        succeed(kw!(interpolator_set_end_values(
            self.handle,
            axis,
            end,
            values.len(),
            values.as_ptr()
        )));
    }

    pub fn solve(&self, values: &[f64]) -> Result<Spline, Refusal> {
        Spline::made_by(|made| {
            kw!(interpolator_solve(
                self.handle,
                values.len(),
                values.as_ptr(),
                made
            ))
        })
    }
}
