//! The search for the smoothing parameter at which a fit's residual sum meets its target.
//!
//! The search stops anywhere within the tolerance, so callers see the sequence of trials in their
//! coefficients. It is therefore exactly Dierckx's, unless the rules ask for one that cannot fail.

/// The constants of the search.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// How close to the target is close enough, as a fraction of it.
    pub tolerance: f64,
    /// Whether a miss of exactly the tolerance is close enough.
    pub inclusive: bool,
    /// The most fits to try.
    pub max_trials: usize,
    /// Whether to bracket the target and close in on it, instead of following Dierckx.
    pub brackets: bool,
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
        brackets: false,
        step: 0.04,
        retreat: (0.1, 0.9),
    };

    /// A search that needs the residual sum only to be continuous.
    pub const BRACKETING: Self = Self {
        tolerance: 1e-4,
        max_trials: 200,
        brackets: true,
        ..Self::STANDARD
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
    if target.rules.brackets {
        return bracket_parameter(target, first, fit);
    }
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

/// Steps out until the target is bracketed, then uses the Illinois method on the parameter's
/// logarithm. If rounding keeps the target out of reach, the last fit is the closest below it.
fn bracket_parameter<E>(
    target: Target,
    first: f64,
    mut fit: impl FnMut(f64) -> Result<f64, E>,
) -> Result<(Verdict, f64), E> {
    const MAX_STEPS_OUT: usize = 30;
    // Each end is a logarithm and a relative excess, which stays between -1 and 1.
    let (mut ends, mut last_side): ([Option<(f64, f64)>; 2], _) = ([None; 2], 0);
    let (mut logarithm, mut residual) = (first.ln(), f64::NAN);
    for count in 0..target.rules.max_trials {
        residual = fit(logarithm.exp())?;
        if target.is_met_by(residual) {
            return Ok((Verdict::Met, residual));
        }
        let excess = (residual - target.residual) / (residual + target.residual);
        let side = usize::from(excess < 0.0);
        if let Some((_, other)) = ends[1 - side].as_mut().filter(|_| side == last_side) {
            *other *= 0.5;
        }
        (ends[side], last_side) = (
            Some((logarithm, if excess.is_nan() { 1.0 } else { excess })),
            side,
        );
        logarithm = match ends {
            [Some((low, _)), Some((high, _))] if high - low < 1e-12 => break,
            [Some((low, above)), Some((high, below))] => {
                low + (high - low) * above / (above - below)
            }
            _ if count == MAX_STEPS_OUT => break,
            [Some((low, _)), None] => low - target.rules.step.ln(),
            _ => logarithm + target.rules.step.ln(),
        };
    }
    if let Some((high, _)) = ends[1] {
        residual = fit(high.exp())?;
    }
    Ok((Verdict::Stalled, residual))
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
