//! The method squares the entries of its matrices and of their inverses, so a search runs in units that bring them near 1.

use super::{Pencil, Spectrum};
use crate::linalg::vectors::{scale_by_power_of_two, times_power_of_two};
use crate::simd::scan::magnitude_range;
use crate::{Error, Result};

/// Matrices whose largest entry is within so many powers of two of 1 stay as they are.
const HARMLESS: f64 = 64.0;

/// The exponents of two that take an eigenvalue and a vector back to the caller's units.
pub(super) struct Units {
    value_exponent: i32,
    vector_exponent: i32,
}

/// Divides by a power of two, and returns its even exponent.
fn normalise(values: &mut [f64]) -> i32 {
    let size = magnitude_range(values).1.log2();
    if !size.is_finite() || size.abs() <= HARMLESS {
        return 0;
    }
    let exponent = size as i32 / 2 * 2;
    scale_by_power_of_two(values, -exponent);
    exponent
}

impl Units {
    /// Divides the matrices by powers of four, which rounds nothing.
    pub fn impose_on(pencil: &mut Pencil) -> Self {
        let stiffness = normalise(&mut pencil.stiffness.values);
        let mass = normalise(&mut pencil.mass.values);
        let metric = if pencil.has_indefinite_mass {
            stiffness
        } else {
            mass
        };
        let value_exponent = stiffness - mass;
        pencil.lowest_shift = times_power_of_two(pencil.lowest_shift, -value_exponent);
        if let Some(inverter) = pencil.inverter.take() {
            pencil.inverter = Some(Box::new(move |shift| {
                let mut inverse = inverter(times_power_of_two(shift, value_exponent))?;
                Ok(Box::new(move |load, solution| {
                    inverse(load, solution).map(|()| scale_by_power_of_two(solution, stiffness))
                }))
            }));
        }
        Self {
            value_exponent,
            vector_exponent: -metric / 2,
        }
    }

    /// One of the caller's limits on the eigenvalues, in these units.
    pub fn limit(&self, limit: f64) -> f64 {
        times_power_of_two(limit, -self.value_exponent).clamp(f64::MIN, f64::MAX)
    }

    /// What a search found, in the caller's units.
    pub fn restored(&self, mut spectrum: Spectrum) -> Result<Spectrum> {
        for pair in &mut spectrum.pairs {
            pair.value = times_power_of_two(pair.value, self.value_exponent);
            pair.bound = times_power_of_two(pair.bound, self.value_exponent);
            scale_by_power_of_two(&mut pair.vector, self.vector_exponent);
            if !pair.value.is_finite() {
                return Err(Error::NotFinite(
                    "an eigenvalue is too large for a double".into(),
                ));
            }
        }
        Ok(spectrum)
    }
}
