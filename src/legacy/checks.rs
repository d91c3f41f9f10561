//! Argument checks whose messages name the argument, the index (from 1) and the rule. NaN fails
//! each of them, unless it says otherwise.

use std::ops::RangeInclusive;

use super::{Failure, Integer, refuse};
use crate::simd::scan;
use crate::{Error, Real};

pub type Check = Result<(), Failure>;

#[inline(always)]
pub fn within(name: &str, value: i64, range: RangeInclusive<i64>) -> Check {
    if range.contains(&value) {
        Ok(())
    } else {
        Err(not_within(name, value, *range.start(), *range.end()))
    }
}

#[cold]
fn not_within(name: &str, value: i64, least: i64, greatest: i64) -> Failure {
    Failure::refusal(format_args!(
        "{name} = {value} is not in {least}..{greatest}"
    ))
}

/// Returns the value as a count.
#[inline(always)]
pub fn at_least(name: &str, value: i64, least: i64) -> Result<usize, Failure> {
    match usize::try_from(value) {
        Ok(count) if value >= least => Ok(count),
        _ => Err(too_small(name, value, least.max(0))),
    }
}

#[cold]
fn too_small(name: &str, value: i64, least: i64) -> Failure {
    Failure::refusal(format_args!(
        "{name} = {value} is too small: it must be at least {least}"
    ))
}

/// Returns the value as a count. `range` must not include negative numbers.
#[inline(always)]
pub fn count_within(name: &str, value: i64, range: RangeInclusive<i64>) -> Result<usize, Failure> {
    within(name, value, range).map(|()| value as usize)
}

/// Returns entry `index`, counted from 0, of an array of options.
pub fn entry_within<I: Integer>(
    name: &str,
    options: &[I],
    index: usize,
    range: RangeInclusive<i64>,
) -> Result<i64, Failure> {
    let value = options[index].get();
    if !range.contains(&value) {
        return Err(not_within(
            &format!("{name}({})", index + 1),
            value,
            *range.start(),
            *range.end(),
        ));
    }
    Ok(value)
}

/// Infinity passes.
pub fn not_negative<R: Real>(name: &str, value: R) -> Result<f64, Failure> {
    if value.widen() >= 0.0 {
        return Ok(value.widen());
    }
    refuse!("{name} = {value:?} must be zero or positive")
}

/// Anything but NaN.
#[inline(always)]
pub fn a_number<R: Real>(name: &str, value: R) -> Result<f64, Failure> {
    if value.widen().is_nan() {
        refuse!("{name} is not a number");
    }
    Ok(value.widen())
}

/// The coefficients of a fit are finite, in the caller's precision too.
pub fn storable<R: Real>(coefficients: &[f64]) -> Result<(), Error> {
    scan::position(coefficients, |value| !R::rounded(value).is_finite())
        .map_or(Ok(()), |_| Err(Error::Singular))
}

/// Each value lies in the closed range.
pub fn inside<R: Real>(name: &str, values: &[R], (low, high): (f64, f64)) -> Check {
    match scan::position(values, move |value| !((value >= low) & (value <= high))) {
        Some(i) => refuse!(
            "{name}({}) = {:?} is outside {low:?}..{high:?}",
            i + 1,
            values[i]
        ),
        None => Ok(()),
    }
}

pub fn finite_scalar<R: Real>(name: &str, value: R) -> Result<f64, Failure> {
    if !value.widen().is_finite() {
        refuse!("{name} = {value:?} is not finite");
    }
    Ok(value.widen())
}

pub fn finite<R: Real>(name: &str, values: &[R]) -> Check {
    match scan::position(values, |value| !value.is_finite()) {
        Some(i) => refuse!("{name}({}) = {:?} is not finite", i + 1, values[i]),
        None => Ok(()),
    }
}

/// Finite and above zero.
pub fn positive<R: Real>(name: &str, values: &[R]) -> Check {
    let Some(i) = scan::position(values, |value| !((value > 0.0) & (value < f64::INFINITY))) else {
        return Ok(());
    };
    finite(name, &values[..=i])?;
    refuse!("{name}({}) = {:?} is not positive", i + 1, values[i])
}

/// Whether equal neighbours are in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    Allowed,
    Refused,
}

/// Finite and in ascending order.
pub fn ascending<R: Real>(name: &str, values: &[R], ties: Ties) -> Check {
    ascending_part(name, values, 0..=values.len().wrapping_sub(1), ties)
}

/// As [`ascending`], for `values[part]`.
#[expect(clippy::neg_cmp_op_on_partial_ord, reason = "NaN must fail")]
pub fn ascending_part<R: Real>(
    name: &str,
    values: &[R],
    part: RangeInclusive<usize>,
    ties: Ties,
) -> Check {
    let first = *part.start();
    let Some(values @ [low, .., high] | values @ [low @ high]) = values.get(part) else {
        return Ok(());
    };
    let disorder = match ties {
        Ties::Allowed => scan::position_of_step(values, |a, b| !(a <= b)),
        Ties::Refused => scan::position_of_step(values, |a, b| !(a < b)),
    };
    // Values in order are finite if the two ends are.
    if disorder.is_none() && low.widen().is_finite() && high.widen().is_finite() {
        return Ok(());
    }
    if let Some(i) = values.iter().position(|value| !value.widen().is_finite()) {
        refuse!("{name}({}) = {:?} is not finite", first + i + 1, values[i]);
    }
    disorder.map_or(Ok(()), |i| {
        Err(out_of_order(name, first + i, &values[i - 1..], ties))
    })
}

/// No point is below the one before it. NaN passes: an evaluator answers it with NaN.
#[inline]
pub fn sorted_points<R: Real>(name: &str, points: &[R]) -> Check {
    match scan::position_of_step(points, |a, b| b < a) {
        Some(i) => Err(out_of_order(name, i, &points[i - 1..], Ties::Allowed)),
        None => Ok(()),
    }
}

#[cold]
fn out_of_order<R: Real>(name: &str, index: usize, pair: &[R], ties: Ties) -> Failure {
    let fault = if ties == Ties::Allowed {
        "below"
    } else {
        "not above"
    };
    let (earlier, later) = (pair[0], pair[1]);
    Failure::refusal(format_args!(
        "{name}({}) = {later:?} is {fault} {name}({index}) = {earlier:?}",
        index + 1
    ))
}

/// The named limits are finite and enclose the sorted `points`, which are not empty.
pub fn enclosing<R: Real>(
    (low_name, low): (&str, R),
    (high_name, high): (&str, R),
    (name, points): (&str, &[R]),
) -> Result<(f64, f64), Failure> {
    let limits = (
        finite_scalar(low_name, low)?,
        finite_scalar(high_name, high)?,
    );
    let (first, last) = (points[0], points[points.len() - 1]);
    if low > first {
        refuse!("{low_name} = {low:?} is above {name}(1) = {first:?}");
    }
    if high < last {
        refuse!(
            "{high_name} = {high:?} is below {name}({}) = {last:?}",
            points.len()
        );
    }
    Ok(limits)
}
