//! The search for the smoothing parameter at which a fit's residual sum meets its target.
//!
//! The search stops anywhere within the tolerance, so callers see the sequence of trials in their
//! coefficients. It is therefore exactly Dierckx's.

/// The constants of the search.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// How close to the target is close enough, as a fraction of it.
    pub tolerance: f64,
    /// Whether a miss of exactly the tolerance is close enough.
    pub inclusive: bool,
    /// The most fits to try.
    pub max_trials: usize,
    /// The factor by which the parameter shrinks or grows until the target is bracketed.
    pub step: f64,
    /// When a step overshoots the bracket, the shares of the trial and of the far end in the next.
    pub retreat: (f64, f64),
}

impl Rules {
    /// Dierckx's constants.
    pub const STANDARD: Self = Self {
        tolerance: 0.001,
        inclusive: false,
        max_trials: 20,
        step: 0.04,
        retreat: (0.1, 0.9),
    };

    /// The same constants as single-precision literals give them.
    pub fn in_single_precision(self) -> Self {
        let round = |value: f64| f64::from(value as f32);
        Self {
            tolerance: round(self.tolerance),
            step: round(self.step),
            retreat: (round(self.retreat.0), round(self.retreat.1)),
            ..self
        }
    }
}

/// The residual sum to aim at, and the rules for getting there.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// The residual sum.
    pub residual: f64,
    /// The rules.
    pub rules: Rules,
}

impl Target {
    /// The tolerance as a residual sum.
    pub fn margin(&self) -> f64 {
        self.rules.tolerance * self.residual
    }

    /// Whether a fit with this residual sum is close enough.
    pub fn is_met_by(&self, residual: f64) -> bool {
        let miss = (residual - self.residual).abs();
        miss < self.margin() || (self.rules.inclusive && miss == self.margin())
    }
}

/// How a fit to a target ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The residual sum is within the tolerance of the target.
    Met,
    /// The fit interpolates.
    Interpolant,
    /// The fit without interior knots is already close enough.
    Simplest,
    /// The knots allowed do not bring the residual sum down to the target.
    OutOfKnots,
    /// There are more unknowns than points, and the residual sum is still above the target.
    OutOfPoints,
    /// Every further knot would be too close to an old one.
    NoPlaceForKnot,
    /// Rounding made the residual sum move the wrong way.
    Stalled,
    /// The trials ran out.
    OutOfTrials,
}

/// A parameter, and by how much its residual sum exceeds the target.
#[derive(Clone, Copy)]
struct Trial {
    parameter: f64,
    excess: f64,
}

/// Tries parameters from `first` on, and returns the verdict and residual sum of the last.
///
/// `fit(parameter)` returns a residual sum, which falls from `smoothest` at 0 to `closest` at
/// infinity.
pub fn find_parameter<E>(
    target: Target,
    (smoothest, closest): (f64, f64),
    first: f64,
    mut fit: impl FnMut(f64) -> Result<f64, E>,
) -> Result<(Verdict, f64), E> {
    let (rules, margin) = (target.rules, target.margin());
    let retreat = |trial: f64, far_end: f64| rules.retreat.0 * trial + rules.retreat.1 * far_end;
    let mut low = Trial {
        parameter: 0.0,
        excess: smoothest - target.residual,
    };
    let mut high = Trial {
        parameter: f64::INFINITY,
        excess: closest - target.residual,
    };
    // An end is confirmed once a trial on its side of the target differs from it noticeably.
    let (mut low_confirmed, mut high_confirmed) = (false, false);
    let (mut parameter, mut residual) = (first, closest);

    for count in 1..=rules.max_trials {
        residual = fit(parameter)?;
        let trial = Trial {
            parameter,
            excess: residual - target.residual,
        };
        if target.is_met_by(residual) {
            return Ok((Verdict::Met, residual));
        }
        if count == rules.max_trials {
            break;
        }
        if !high_confirmed && trial.excess - high.excess <= margin {
            high = trial;
            let smaller = parameter * rules.step;
            parameter = if smaller <= low.parameter {
                retreat(parameter, low.parameter)
            } else {
                smaller
            };
            continue;
        }
        high_confirmed |= trial.excess < 0.0;
        if !low_confirmed && low.excess - trial.excess <= margin {
            low = trial;
            let larger = parameter / rules.step;
            parameter = if larger >= high.parameter {
                retreat(parameter, high.parameter)
            } else {
                larger
            };
            continue;
        }
        low_confirmed |= trial.excess > 0.0;
        if !(trial.excess < low.excess && trial.excess > high.excess) {
            return Ok((Verdict::Stalled, residual));
        }
        parameter = rational_zero(low, trial, high);
        if trial.excess < 0.0 {
            high = trial
        } else {
            low = trial
        }
    }
    Ok((Verdict::OutOfTrials, residual))
}

/// The zero of the function `(a·p + b) / (p + c)` through three trials.
fn rational_zero(low: Trial, middle: Trial, high: Trial) -> f64 {
    // Relative values keep the products in range whatever the data's scale.
    let unit = (low.excess - high.excess).recip();
    let (f1, f2, f3) = (low.excess * unit, middle.excess * unit, high.excess * unit);
    let (p1, p3) = (
        low.parameter / middle.parameter,
        high.parameter / middle.parameter,
    );
    let (a, b, c) = (f1 * (f2 - f3), f2 * (f3 - f1), f3 * (f1 - f2));
    let ratio = if p3.is_finite() {
        -(p1 * c + p3 * a + p3 * p1 * b) / (p1 * a + b + p3 * c)
    } else {
        -(p1 * b + a) / c
    };
    ratio * middle.parameter
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rational_residual_is_solved_by_the_second_trial() {
        // 1 + 99 / (1 + p) is 10 at p = 10.
        let target = Target {
            residual: 10.0,
            rules: Rules::STANDARD,
        };
        let mut trials = Vec::new();
        let found = find_parameter::<()>(target, (100.0, 1.0), 1.0, |p| {
            trials.push(p);
            Ok(1.0 + 99.0 / (1.0 + p))
        });
        assert_eq!(found.unwrap().0, Verdict::Met);
        assert!(
            trials.len() == 2 && (trials[1] - 10.0).abs() < 1e-13,
            "{trials:?}"
        );
    }
}
