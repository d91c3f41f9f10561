//! A local minimum of a function of one variable.

use crate::Result;

const GOLDEN_SECTION: f64 = 0.381_966_011_250_105_1;
const MAX_STEPS: usize = 100;

/// Brent's search ("Algorithms for minimization without derivatives") from a `start` and its value.
/// It tries only points strictly inside the interval, where the function may be infinite, and returns
/// the best with its value.
pub fn minimise(
    (mut low, mut high): (f64, f64),
    start: (f64, f64),
    tolerance: f64,
    mut function: impl FnMut(f64) -> Result<f64>,
) -> Result<(f64, f64)> {
    let [mut best, mut second, mut third] = [start; 3];
    let (mut step, mut earlier_step) = (0.0f64, 0.0f64);
    for _ in 0..MAX_STEPS {
        let (x, value) = best;
        let far = if x - low > high - x {
            low - x
        } else {
            high - x
        };
        if far.abs() <= 2.0 * tolerance {
            break;
        }
        let (a, b) = (
            (x - second.0) * (value - third.1),
            (x - third.0) * (value - second.1),
        );
        // Without three distinct finite points this is NaN, and fails the test.
        let to_vertex = ((x - third.0) * b - (x - second.0) * a) / (2.0 * (a - b));
        let is_inside = |point: f64| low + tolerance < point && point < high - tolerance;
        (earlier_step, step) =
            match to_vertex.abs() < 0.5 * earlier_step.abs() && is_inside(x + to_vertex) {
                true => (step, to_vertex),
                false => (far, GOLDEN_SECTION * far),
            };
        let point = x + if step.abs() < tolerance {
            tolerance.copysign(far)
        } else {
            step
        };
        let trial = (point, function(point)?);
        if trial.1 < value {
            *if point < x { &mut high } else { &mut low } = x;
            (best, second, third) = (trial, best, second);
        } else {
            *if point < x { &mut low } else { &mut high } = point;
            if trial.1 <= second.1 || second.0 == x {
                (second, third) = (trial, second);
            } else if trial.1 <= third.1 || third.0 == x || third.0 == second.0 {
                third = trial;
            }
        }
    }
    Ok(best)
}
