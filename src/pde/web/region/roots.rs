//! Zeros of smooth functions of one variable.

use crate::{Result, memory};

/// The parts of an interval, in each of which a function has at most one extremum.
const PARTS: usize = 4;

/// A function at a point.
#[derive(Clone, Copy)]
pub struct Sample {
    pub value: f64,
    /// NaN if it is not known.
    pub slope: f64,
    /// Smaller values count as zero.
    pub noise: f64,
}

impl Sample {
    /// -1, 0 or 1.
    pub fn sign(self) -> f64 {
        if self.value.abs() <= self.noise {
            0.0
        } else {
            self.value.signum()
        }
    }
}

pub type Function<'a> = dyn Fn(f64) -> Result<Sample> + 'a;

/// The zero between two points, given with their values of opposite signs, to rounding. Newton's steps or secants are
/// taken while they stay in the bracket.
#[inline]
pub fn zero_between(
    function: &(impl Fn(f64) -> Result<Sample> + ?Sized),
    mut low: (f64, f64),
    mut high: (f64, f64),
) -> Result<f64> {
    let precision = f64::EPSILON * low.0.abs().max(high.0.abs());
    let secant = |a: (f64, f64), b: (f64, f64)| a.0 - a.1 * (b.0 - a.0) / (b.1 - a.1);
    let (mut x, mut last, width) = (secant(low, high), low, high.0 - low.0);
    for count in 0..200 {
        let Sample { value, slope, .. } = function(x)?;
        if value == 0.0 {
            break;
        }
        *(if (value < 0.0) == (low.1 < 0.0) {
            &mut low
        } else {
            &mut high
        }) = (x, value);
        let next = if slope.is_nan() {
            secant((x, value), last)
        } else {
            x - value / slope
        };
        last = (x, value);
        let is_inside = next >= low.0 && next <= high.0;
        // After a Newton step this short, the next would be below rounding.
        let is_settled = is_inside
            && (next - x).abs()
                <= if slope.is_nan() {
                    precision
                } else {
                    precision.max(1e-11 * width)
                };
        x = if is_settled || (is_inside && (count < 12 || count % 2 == 0)) {
            next
        } else {
            0.5 * (low.0 + high.0)
        };
        if is_settled || high.0 - low.0 <= precision {
            break;
        }
    }
    Ok(x)
}

/// Adds to `zeros` the points of an interval where a function crosses zero, and those where it touches it.
pub fn add_zeros(function: &Function, [low, high]: [f64; 2], zeros: &mut Vec<f64>) -> Result<()> {
    let mut last = (low, function(low)?);
    let slope = |x| {
        function(x).map(|sample| Sample {
            value: sample.slope,
            slope: f64::NAN,
            noise: 0.0,
        })
    };
    for part in 1..=PARTS {
        let x = if part == PARTS {
            high
        } else {
            low + (high - low) * part as f64 / PARTS as f64
        };
        let (end, mut turn) = ((x, function(x)?), None);
        if last.1.slope * end.1.slope < 0.0 && (last.1.sign(), end.1.sign()) != (0.0, 0.0) {
            let x = zero_between(&slope, (last.0, last.1.slope), (x, end.1.slope))?;
            turn = Some((x, function(x)?));
        } else if last.1.slope * end.1.slope < 0.0 {
            let x = 0.5 * (last.0 + x);
            turn = Some((x, function(x)?));
        }
        for next in turn.into_iter().chain([end]) {
            if last.1.sign() * next.1.sign() < 0.0 {
                memory::push(
                    zeros,
                    zero_between(function, (last.0, last.1.value), (next.0, next.1.value))?,
                )?;
            } else if last.1.sign() != next.1.sign() && last.1.sign() * next.1.sign() == 0.0 {
                memory::push(zeros, if last.1.sign() == 0.0 { last.0 } else { next.0 })?;
            }
            last = next;
        }
    }
    Ok(())
}

/// The pieces into which `cuts` divide an interval. Cuts within `tolerance` of each other count as one.
pub fn pieces(mut cuts: Vec<f64>, [low, high]: [f64; 2], tolerance: f64) -> Vec<[f64; 2]> {
    cuts.retain(|&cut| cut > low + tolerance && cut < high - tolerance);
    cuts.extend([low, high]);
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup_by(|next, kept| *next - *kept <= tolerance);
    cuts.windows(2).map(|ends| [ends[0], ends[1]]).collect()
}
