//! Quantities of single B-splines, each given by its own knots, after de Boor, Lyche and Schumaker,
//! "On calculating with B-splines II: Integration". Here a B-spline `Q` of order `m` integrates to `1/m`.

use std::collections::HashMap;
use std::ops::Range;

use super::b_splines::check_multiplicities;
use crate::error::{check_finite_scalar, invalid};
use crate::spline::{ANY_ORDER, MAX_DEGREE};
use crate::{Result, memory};

/// The binomial coefficients, each a sum of two from the row above, which keeps them accurate.
pub(super) struct Pascal(Vec<f64>);

impl Pascal {
    pub fn up_to(last_row: usize) -> Result<Self> {
        let mut triangle = Self(memory::with_capacity((last_row + 1) * (last_row + 2) / 2)?);
        for (n, k) in (0..=last_row).flat_map(|n| (0..=n).map(move |k| (n, k))) {
            let entry = if k == 0 || k == n {
                1.0
            } else {
                triangle.choose(n - 1, k - 1) + triangle.choose(n - 1, k)
            };
            triangle.0.push(entry);
        }
        Ok(triangle)
    }

    #[inline]
    pub fn choose(&self, n: usize, k: usize) -> f64 {
        self.0[n * (n + 1) / 2 + k]
    }
}

/// Entry `j` is `Q` on the first `j + 1` knots at `x`, as a limit from the left or from the right.
fn leading_b_splines(knots: &[f64], x: f64, from_left: bool) -> [f64; ANY_ORDER] {
    let (mut leading, mut row) = ([0.0; ANY_ORDER], [0.0; ANY_ORDER]);
    for order in 1..knots.len() {
        for i in 0..knots.len() - order {
            let (left, right) = (knots[i], knots[i + order]);
            let is_inside = if from_left {
                left < x && x <= right
            } else {
                left <= x && x < right
            };
            let numerator = if order == 1 {
                1.0
            } else {
                (x - left) * row[i] + (right - x) * row[i + 1]
            };
            row[i] = if is_inside {
                numerator / (right - left)
            } else {
                0.0
            };
        }
        leading[order] = row[0];
    }
    leading
}

fn check_one_sided(knots: &[f64], degree: usize) -> Result<()> {
    if degree > MAX_DEGREE || !(1..=degree + 2).contains(&knots.len()) {
        invalid!(
            "degree {degree} must be at most {MAX_DEGREE} and have 1 to {} knots, not {}",
            degree + 2,
            knots.len()
        );
    }
    check_multiplicities(knots, degree + 1)
}

fn truncated_power_difference(knots: &[f64], order: usize, x: f64) -> f64 {
    let mut values = leading_b_splines(knots, x, false);
    for raised in 0..order + 1 - knots.len() {
        // By Leibniz's rule; a factor is negative only where its term is zero.
        values[0] = if raised == 0 {
            f64::from(u8::from(x < knots[0]))
        } else {
            (knots[0] - x) * values[0]
        };
        (1..knots.len()).for_each(|j| values[j] = (knots[j] - x) * values[j] + values[j - 1]);
    }
    values[knots.len() - 1]
}

/// The divided difference over `knots`, in `s`, of `(s - x)₊` to the power `degree`: with `degree + 2`
/// knots a B-spline, and with fewer the end function of a natural spline.
pub fn one_sided(knots: &[f64], degree: usize, x: &[f64], values: &mut [f64]) -> Result<()> {
    check_one_sided(knots, degree)?;
    for (value, &x) in values.iter_mut().zip(x) {
        *value = if x.is_nan() {
            x
        } else {
            truncated_power_difference(knots, degree + 1, x) + 0.0
        };
    }
    Ok(())
}

/// The integral of [`one_sided`] between two finite limits.
pub fn one_sided_integral(knots: &[f64], degree: usize, (from, to): (f64, f64)) -> Result<f64> {
    check_one_sided(knots, degree)?;
    check_finite_scalar("lower", from)?;
    check_finite_scalar("upper", to)?;
    let [above_from, above_to] =
        [from, to].map(|x| truncated_power_difference(knots, degree + 2, x));
    Ok((above_from - above_to) / (degree + 1) as f64)
}

/// Inner products of two `Q`s of orders `m` and `n`, times `(m+n-1)! / ((m-1)! (n-1)!)`.
pub(super) struct Recurrence<'a> {
    x: &'a [f64],
    y: &'a [f64],
    pascal: &'a Pascal,
    /// Each pair of sublists is worked out once; the recurrence taken literally is exponential.
    known: HashMap<(Range<usize>, Range<usize>), f64>,
}

impl<'a> Recurrence<'a> {
    pub fn new(x: &'a [f64], y: &'a [f64], pascal: &'a Pascal) -> Self {
        Self {
            x,
            y,
            pascal,
            known: HashMap::new(),
        }
    }

    /// Frees what was found for knots of `x` before `first`.
    pub fn forget_before(&mut self, first: usize) {
        self.known.retain(|(x, _), _| x.start >= first);
    }

    /// For the B-splines on these knots of `x` and of `y`.
    pub fn product(&mut self, i: Range<usize>, j: Range<usize>) -> Result<f64> {
        let (x, y) = (&self.x[i.clone()], &self.y[j.clone()]);
        let (m, n) = (x.len() - 1, y.len() - 1);
        // The two one-sided limits must differ, or a shared knot is counted twice or not at all.
        match (x[0] == x[m], y[0] == y[n]) {
            (true, true) => return Ok(0.0),
            (false, true) => {
                return Ok(self.pascal.choose(m + n - 1, n) * leading_b_splines(x, y[0], false)[m]);
            }
            (true, false) => {
                return Ok(self.pascal.choose(m + n - 1, m) * leading_b_splines(y, x[0], true)[n]);
            }
            _ if x[m] <= y[0] || y[n] <= x[0] => return Ok(0.0),
            _ => {}
        }
        if let Some(&product) = self.known.get(&(i.clone(), j.clone())) {
            return Ok(product);
        }
        let (head, tail) = (
            |r: &Range<usize>| r.start..r.end - 1,
            |r: &Range<usize>| r.start + 1..r.end,
        );
        let (without_first_x, without_first_y) = (
            self.product(tail(&i), j.clone())?,
            self.product(i.clone(), tail(&j))?,
        );
        let product = if x[0] <= y[0] {
            ((y[0] - x[0]) * self.product(head(&i), j.clone())? + (x[m] - y[0]) * without_first_x)
                / (x[m] - x[0])
                + without_first_y
        } else {
            ((x[0] - y[0]) * self.product(i.clone(), head(&j))? + (y[n] - x[0]) * without_first_y)
                / (y[n] - y[0])
                + without_first_x
        };
        self.known.try_reserve(1)?;
        self.known.insert((i, j), product);
        Ok(product)
    }
}

/// The same scaled inner product as a double divided difference, which loses digits on close knots.
pub(super) fn by_divided_differences(x: &[f64], y: &[f64], pascal: &Pascal) -> f64 {
    let power = x.len() + y.len() - 3;
    let sign = |exponent: usize| {
        if exponent.is_multiple_of(2) {
            1.0
        } else {
            -1.0
        }
    };
    let outer = divided_difference(x, |s, r| {
        let inner = |t: f64, q: usize| {
            sign(q) * pascal.choose(power - r, q) * (s - t).max(0.0).powi((power - r - q) as i32)
        };
        pascal.choose(power, r) * divided_difference(y, inner)
    });
    sign(y.len() - 1) * outer
}

/// `taylor(x, r)` is derivative `r` of the function over `r!`, for repeated knots.
fn divided_difference(knots: &[f64], taylor: impl Fn(f64, usize) -> f64) -> f64 {
    let mut table = [0.0; ANY_ORDER];
    for level in 0..knots.len() {
        for i in 0..knots.len() - level {
            let length = knots[i + level] - knots[i];
            table[i] = if length == 0.0 {
                taylor(knots[i], level)
            } else {
                (table[i + 1] - table[i]) / length
            };
        }
    }
    table[0]
}
