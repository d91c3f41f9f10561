//! The method squares the entries of its matrices and of their inverses, so a search runs in units that bring them near 1.

use super::{Options, Pencil, Spectrum};
use crate::simd::scan::magnitude_range;
use crate::{Error, Result};

/// Matrices whose largest entry is within so many powers of two of 1 stay as they are.
const HARMLESS: i32 = 64;

/// A pencil whose matrices have been divided by powers of four, which rounds nothing.
pub struct Scaled {
    pencil: Pencil,
    /// The exponents of two that take an eigenvalue and a vector back.
    value_exponent: i32,
    vector_exponent: i32,
}

/// In steps, since the power alone may be out of range.
fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    let third = 2f64.powi(exponent / 3);
    value * third * third * third * 2f64.powi(exponent % 3)
}

fn scale(values: &mut [f64], exponent: i32) {
    if exponent != 0 {
        values
            .iter_mut()
            .for_each(|value| *value = times_power_of_two(*value, exponent));
    }
}

/// Divides by a power of two, and returns its even exponent.
fn normalise(values: &mut [f64]) -> i32 {
    let largest = magnitude_range(values).1;
    let exponent = if largest > 0.0 && largest.is_finite() {
        largest.log2() as i32 / 2 * 2
    } else {
        0
    };
    let exponent = if exponent.abs() > HARMLESS {
        exponent
    } else {
        0
    };
    scale(values, -exponent);
    exponent
}

impl Scaled {
    pub fn new(mut pencil: Pencil) -> Self {
        let stiffness = normalise(&mut pencil.stiffness.values);
        let mass = normalise(&mut pencil.mass.values);
        let value_exponent = stiffness - mass;
        let vector_exponent = -if pencil.has_indefinite_mass {
            stiffness
        } else {
            mass
        } / 2;
        pencil.lowest_shift = times_power_of_two(pencil.lowest_shift, -value_exponent);
        if let Some(inverter) = pencil.inverter.take() {
            pencil.inverter = Some(Box::new(move |shift| {
                let mut inverse = inverter(times_power_of_two(shift, value_exponent))?;
                Ok(Box::new(move |load, solution| {
                    inverse(load, solution).map(|()| scale(solution, stiffness))
                }))
            }));
        }
        Self {
            pencil,
            value_exponent,
            vector_exponent,
        }
    }

    /// As [`Pencil::lowest`].
    pub fn lowest(&self, count: usize, options: &Options) -> Result<Spectrum> {
        self.restored(self.pencil.lowest(count, options)?)
    }

    /// As [`Pencil::within`].
    pub fn within(&self, low: f64, high: f64, options: &Options) -> Result<Spectrum> {
        Pencil::check_interval(low, high)?;
        let [low, high] = [low, high]
            .map(|end| times_power_of_two(end, -self.value_exponent).clamp(f64::MIN, f64::MAX));
        if low == high {
            return self.pencil.check().map(|()| Spectrum::default());
        }
        self.restored(self.pencil.within(low, high, options)?)
    }

    fn restored(&self, mut spectrum: Spectrum) -> Result<Spectrum> {
        for pair in &mut spectrum.pairs {
            pair.value = times_power_of_two(pair.value, self.value_exponent);
            pair.bound = times_power_of_two(pair.bound, self.value_exponent);
            scale(&mut pair.vector, self.vector_exponent);
            if !pair.value.is_finite() {
                return Err(Error::NotFinite(
                    "an eigenvalue is too large for a double".into(),
                ));
            }
        }
        Ok(spectrum)
    }
}
