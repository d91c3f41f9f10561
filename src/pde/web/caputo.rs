//! The L2-1σ formula for Caputo's derivative on uneven steps: Alikhanov, "A new difference scheme for the time
//! fractional diffusion equation".

use crate::error::{check_finite_scalar, invalid};
use crate::{Result, memory};

/// Refuses an order that is not between 0 and 1.
pub fn check_order(order: f64) -> Result<()> {
    if !(order > 0.0 && order < 1.0) {
        invalid!("the order {order:?} of the derivative is not between 0 and 1");
    }
    Ok(())
}

/// Sets `times` to `end * (k / steps)^grading`, from `k = 0`. The default grading, `2 / order`, gives second order
/// for solutions that start like `t^order`.
pub fn graded_times(order: f64, end: f64, grading: Option<f64>, times: &mut [f64]) -> Result<()> {
    check_order(order)?;
    let (grading, steps) = (
        grading.unwrap_or(2.0 / order),
        times.len().saturating_sub(1) as f64,
    );
    check_finite_scalar("end", end)?;
    check_finite_scalar("grading", grading)?;
    if end <= 0.0 || grading < 1.0 || steps < 1.0 {
        invalid!(
            "end = {end:?} must be positive, and grading = {grading:?} and steps = {steps} at least 1"
        );
    }
    if end * steps.powf(-grading) < 1e-280 {
        invalid!("with grading = {grading:?} the first of {steps} steps is too short to represent");
    }
    times
        .iter_mut()
        .enumerate()
        .for_each(|(k, time)| *time = end * (k as f64 / steps).powf(grading));
    Ok(())
}

/// The means over `-1..1` of `(1 - x u)^-order`, and of that times `u`, for `0 < x < 1`. `gap` is `1 - x`.
fn kernel_moments(order: f64, x: f64, gap: f64) -> [f64; 2] {
    if x > 0.6 {
        let rise = |power: f64| {
            gap.powf(power) * (power * ((1.0 + x) / gap).ln()).exp_m1() / (2.0 * x * power)
        };
        let mean = rise(1.0 - order);
        return [mean, (mean - rise(2.0 - order)) / x];
    }
    // The closed forms cancel for the short early steps; the binomial series has positive terms.
    let (mut moments, mut term) = ([1.0, 0.0], 1.0);
    for power in 1..100 {
        term *= x * (order + (power - 1) as f64) / power as f64;
        moments[power % 2] += term / (power + 1 + power % 2) as f64;
        if term < 0.5 * f64::EPSILON * moments[1] {
            break;
        }
    }
    moments
}

/// The weight of the change over each of these positive steps in the derivative at `order / 2` of the last step
/// before its end.
pub fn weights(order: f64, steps: &[f64]) -> Result<Vec<f64>> {
    check_order(order)?;
    if let Some(i) = steps
        .iter()
        .position(|&step| !(step > 0.0 && step.is_finite()))
    {
        invalid!("steps[{i}] = {:?} is not positive and finite", steps[i]);
    }
    let Some((&last, earlier)) = steps.split_last() else {
        invalid!("there are no steps");
    };
    let (mut weights, scale) = (
        memory::filled(steps.len(), 0.0)?,
        1.0 / libm::tgamma(1.0 - order),
    );
    // From the end of a step to the time of the derivative. Summing backwards keeps its digits.
    let mut since = (1.0 - 0.5 * order) * last;
    weights[earlier.len()] = scale * since.powf(1.0 - order) / (last * (1.0 - order));
    for (j, &step) in earlier.iter().enumerate().rev() {
        let (middle, next) = (since + 0.5 * step, steps[j + 1]);
        let [mean, tilt] = kernel_moments(order, 0.5 * step / middle, since / middle)
            .map(|moment| moment * scale * middle.powf(-order));
        let correction = tilt * step / (step + next);
        weights[j] += mean - correction;
        weights[j + 1] += correction * step / next;
        since += step;
    }
    Ok(weights)
}
