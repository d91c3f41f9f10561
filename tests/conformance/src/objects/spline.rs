use std::ffi::c_int;
use std::ptr::{null, null_mut};

use super::api::Handle;
use super::{Refusal, joined, last_error, succeed};
use crate::{UNSET, kw};

/// The `KW_OUTSIDE` modes, in the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Error,
    Extrapolate,
    Clamp,
    Zero,
    Nan,
    Periodic,
}

/// The `KW_STATISTIC` values, in the order of their codes.
#[derive(Clone, Copy, Debug)]
pub enum Statistic {
    Residual,
    Floor,
    Points,
    Freedom,
    Score,
}

/// A `kw_spline`. Its methods fail the test unless they succeed.
#[derive(Debug)]
pub struct Spline {
    pub handle: Handle,
    /// Zero, or the warning with which it was made.
    pub status: c_int,
}

// SAFETY: the library promises that any number of threads may use a spline that none changes.
unsafe impl Sync for Spline {}

impl Drop for Spline {
    fn drop(&mut self) {
        kw!(spline_free(self.handle));
    }
}

fn unset_reals(len: usize) -> Vec<f64> {
    vec![UNSET; len]
}

/// No orders at all stand for a null pointer.
fn with_orders(orders: &[usize], call: impl FnOnce(*const c_int) -> c_int) -> c_int {
    let orders: Vec<c_int> = orders.iter().map(|&order| order as c_int).collect();
    call(if orders.is_empty() {
        null()
    } else {
        orders.as_ptr()
    })
}

impl Spline {
    /// Checks that `make` writes a handle unless it fails.
    pub fn made_by(make: impl FnOnce(*mut Handle) -> c_int) -> Result<Self, Refusal> {
        let mut handle = null_mut();
        let status = make(&mut handle);
        assert_eq!(handle.is_null(), status > 0);
        if status > 0 {
            Err((status, last_error()))
        } else {
            Ok(Self { handle, status })
        }
    }

    /// Not periodic.
    pub fn new(
        degrees: &[usize],
        knots: &[Vec<f64>],
        components: usize,
        c: &[f64],
        layout: c_int,
    ) -> Result<Self, Refusal> {
        let ((counts, knots), dimension) = (joined(knots), knots.len());
        Self::made_by(|made| {
            with_orders(degrees, |degrees| {
                kw!(spline_new(
                    dimension,
                    degrees,
                    counts.as_ptr(),
                    knots.as_ptr(),
                    null(),
                    components,
                    c.len(),
                    c.as_ptr(),
                    layout,
                    made
                ))
            })
        })
    }

    pub fn dimension(&self) -> usize {
        kw!(spline_dimension(self.handle))
    }

    pub fn components(&self) -> usize {
        kw!(spline_component_count(self.handle))
    }

    pub fn set_outside(&mut self, axis: c_int, mode: Mode) {
        succeed(kw!(spline_set_outside(self.handle, axis, mode as c_int)));
    }

    pub fn knots(&self, axis: usize) -> Vec<f64> {
        let mut knots = unset_reals(kw!(spline_knot_count(self.handle, axis as c_int)));
        succeed(kw!(spline_knots(
            self.handle,
            axis as c_int,
            knots.as_mut_ptr(),
            knots.len()
        )));
        knots
    }

    pub fn coefficients(&self, layout: c_int) -> Vec<f64> {
        let mut c = unset_reals(kw!(spline_coefficient_count(self.handle)));
        succeed(kw!(spline_coefficients(
            self.handle,
            layout,
            c.as_mut_ptr(),
            c.len()
        )));
        c
    }

    #[track_caller]
    pub fn statistic(&self, statistic: Statistic) -> f64 {
        let mut value = f64::NAN;
        succeed(kw!(spline_statistic(
            self.handle,
            statistic as c_int,
            &mut value
        )));
        value
    }

    fn room_for(&self, points: &[f64]) -> (usize, Vec<f64>) {
        let count = points.len() / self.dimension();
        (count, unset_reals(count * self.components()))
    }

    #[track_caller]
    pub fn values(&self, points: &[f64]) -> Vec<f64> {
        self.derivative(&[], points)
    }

    #[track_caller]
    pub fn derivative(&self, orders: &[usize], points: &[f64]) -> Vec<f64> {
        let (count, mut values) = self.room_for(points);
        succeed(with_orders(orders, |orders| {
            kw!(spline_evaluate(
                self.handle,
                orders,
                count,
                points.as_ptr(),
                values.as_mut_ptr()
            ))
        }));
        values
    }

    #[track_caller]
    pub fn on_grid(&self, orders: &[usize], lines: &[Vec<f64>], layout: c_int) -> Vec<f64> {
        let (counts, lines) = joined(lines);
        let mut values = unset_reals(counts.iter().product::<usize>() * self.components());
        succeed(with_orders(orders, |orders| {
            kw!(spline_evaluate_grid(
                self.handle,
                orders,
                counts.as_ptr(),
                lines.as_ptr(),
                layout,
                values.as_mut_ptr()
            ))
        }));
        values
    }

    /// Values, gradients and Hessians.
    #[track_caller]
    pub fn jets(&self, points: &[f64]) -> [Vec<f64>; 3] {
        let (count, values) = self.room_for(points);
        let mut jets =
            [0, 1, 2].map(|order| unset_reals(values.len() * self.dimension().pow(order)));
        let [values, gradients, hessians] = jets.each_mut().map(|array| array.as_mut_ptr());
        succeed(kw!(spline_evaluate_derivatives(
            self.handle,
            count,
            points.as_ptr(),
            values,
            gradients,
            hessians
        )));
        jets
    }

    #[track_caller]
    pub fn integral(&self, lower: &[f64], upper: &[f64]) -> Vec<f64> {
        let mut integrals = unset_reals(self.components());
        succeed(kw!(spline_integrate(
            self.handle,
            lower.as_ptr(),
            upper.as_ptr(),
            integrals.as_mut_ptr()
        )));
        integrals
    }

    /// Of the first component.
    #[track_caller]
    pub fn roots(&self, level: f64) -> Vec<f64> {
        let (mut roots, mut count) = (unset_reals(1000), 0);
        succeed(kw!(spline_roots(
            self.handle,
            0,
            level,
            roots.as_mut_ptr(),
            1000,
            &mut count
        )));
        roots[..count].to_vec()
    }

    /// The places, values and kinds for the first component.
    #[track_caller]
    pub fn extrema(&self) -> (Vec<f64>, Vec<f64>, Vec<c_int>) {
        let (mut x, mut y, mut kinds, mut count) =
            (unset_reals(1000), unset_reals(1000), vec![0; 1000], 0);
        succeed(kw!(spline_extrema(
            self.handle,
            0,
            x.as_mut_ptr(),
            y.as_mut_ptr(),
            kinds.as_mut_ptr(),
            1000,
            &mut count
        )));
        (
            x[..count].to_vec(),
            y[..count].to_vec(),
            kinds[..count].to_vec(),
        )
    }
}
