//! FITPACK's five conditions on knots that the caller gives.

use crate::Real;
use crate::fit::Ends;
use crate::fit::uniqueness::unsupported_basis_function;
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::table::Fpchec;
use crate::legacy::{Dialect, Failure, Status, refuse};
use crate::spline::{Knots, MAX_DEGREE};

pub fn fpchec<R: Real, I>(call: Fpchec<R, I>) -> Status {
    let degree = checks::count_within("k", call.k, 0..=MAX_DEGREE as i64)?;
    checks::finite("x", call.x)?;
    fit_is_determined(
        call.dialect,
        ("x", call.x),
        ("t", call.t),
        degree,
        Ends::FREE,
    )?;
    Ok(0)
}

/// Checks that the named sorted points determine a spline on the named knots. SciPy tells the
/// conditions apart, as 10 to 50, where the ends are free.
pub fn fit_is_determined<R: Real>(
    dialect: Dialect,
    (x_name, x): (&str, &[R]),
    (name, t): (&str, &[R]),
    degree: usize,
    ends: Ends,
) -> Check {
    let is_numbered = dialect == Dialect::Scipy && ends == Ends::FREE;
    let condition =
        |number: i32| move |failure: Failure| failure.recoded(is_numbered.then_some(10 * number));

    let (count, least, most) = (
        t.len(),
        2 * degree + 2,
        ends.interpolating_knot_count(x.len(), degree),
    );
    if count < least || count > most {
        refuse!(
            "{name} has {count} knots, but degree {degree} and {} points allow {least} to {most}",
            x.len()
        );
    }
    outer_knots_in_order(name, t, degree).map_err(condition(2))?;
    inner_knots_in_order(name, t, degree).map_err(condition(3))?;
    let last = count - degree - 1;
    points_inside((x_name, x), (name, t), degree, last).map_err(condition(4))?;

    let Some(function) = unsupported_basis_function(x, Knots::new(t, degree)?, ends) else {
        return Ok(());
    };
    let (left, right) = (function, function + degree + 1);
    Err(condition(5)(Failure::refusal(format_args!(
        "{x_name} has too few points between {name}({}) = {:?} and {name}({}) = {:?} (Schoenberg-Whitney)",
        left + 1,
        t[left],
        right + 1,
        t[right],
    ))))
}

/// The knots up to the domain, and those from its end on, do not decrease.
pub fn outer_knots_in_order<R: Real>(name: &str, t: &[R], degree: usize) -> Check {
    checks::ascending_part(name, t, 0..=degree, Ties::Allowed)?;
    checks::ascending_part(name, t, t.len() - degree - 1..=t.len() - 1, Ties::Allowed)
}

/// The knots of the domain are strictly increasing.
pub fn inner_knots_in_order<R: Real>(name: &str, t: &[R], degree: usize) -> Check {
    checks::ascending_part(name, t, degree..=t.len() - degree - 1, Ties::Refused)
}

fn points_inside<R: Real>(
    (x_name, x): (&str, &[R]),
    (name, t): (&str, &[R]),
    first: usize,
    last: usize,
) -> Check {
    for i in [0, x.len() - 1] {
        if x[i] < t[first] || x[i] > t[last] {
            refuse!(
                "{x_name}({}) = {:?} is not between {name}({}) = {:?} and {name}({}) = {:?}",
                i + 1,
                x[i],
                first + 1,
                t[first],
                last + 1,
                t[last],
            );
        }
    }
    Ok(())
}
