//! Least squares in one call, with a choice of rotations.

use std::ffi::c_int;

use super::approximation::data;
use super::boundary::{call, choice, give, input, length, natural, optional, output, required};
use super::forms::axis_from;
use super::spline::kw_spline;
use crate::Result;
use crate::error::{check_finite, check_weight, invalid};
use crate::fit::elimination::{self, EndDerivatives};
use crate::linalg::band_rows::{BandRows, Rotations};

/// The plane rotations of Givens.
pub const KW_ROTATION_GIVENS: c_int = 0;
/// Gentleman's, without square roots. They work with squares, so the rows must lie within about 150 decades.
pub const KW_ROTATION_ROOT_FREE: c_int = 1;
/// The same, with two multiplications for an entry instead of three wherever that is stable.
pub const KW_ROTATION_ROOT_FREE_SHORT: c_int = 2;

fn rotations(rotation: c_int) -> Result<Rotations> {
    let meanings = [
        (KW_ROTATION_GIVENS, Rotations::Givens),
        (KW_ROTATION_ROOT_FREE, Rotations::RootFree),
        (KW_ROTATION_ROOT_FREE_SHORT, Rotations::RootFreeShort),
    ];
    choice("rotation", rotation, &meanings)
}

/// The least-squares spline of `count` points in any order, with derivatives given at its ends, by a `KW_ROTATION`.
/// The start has the `counts[0]` derivatives from order `lowest[0]` on, and the end those of index 1: none, one, or the
/// value and those after it. `derivatives` holds their values in turn. A null `counts` means no conditions, and
/// `weights` and `residual` may be null too.
///
/// # Safety
/// The arrays have those lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_curve_fit_least_squares(
    degree: c_int,
    knot_count: usize,
    knots: *const f64,
    count: usize,
    x: *const f64,
    y: *const f64,
    weights: *const f64,
    counts: *const usize,
    lowest: *const c_int,
    derivatives: *const f64,
    rotation: c_int,
    spline: Option<&mut *mut kw_spline>,
    residual: Option<&mut f64>,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_curve_fit_least_squares", || unsafe {
        let spline = required("spline", spline)?;
        let axis = axis_from(degree, knot_count, knots)?;
        let mut ends = [EndDerivatives::default(); 2];
        if let Some(&[first, second]) = optional("counts", counts, 2)? {
            let values =
                input("derivatives", derivatives, first.saturating_add(second))?.split_at(first);
            for ((end, values), &lowest) in ends
                .iter_mut()
                .zip([values.0, values.1])
                .zip(input("lowest", lowest, 2)?)
            {
                *end = EndDerivatives {
                    lowest: natural("lowest", lowest)?,
                    values,
                };
            }
        }
        let data = data(count, x, y, weights)?;
        let (fitted, sum) = elimination::fit(axis, data, ends, rotations(rotation)?)?;
        *residual.unwrap_or(&mut 0.0) = sum;
        give(fitted.into(), spline);
        Ok(())
    })
}

/// Solves `count` equations in `columns` unknowns in the sense of least squares, by a `KW_ROTATION`. Equation `i` has the
/// `width` entries of row `i` for the unknowns from `firsts[i]` on, and the right-hand side `values[i]`. They may come in
/// any order. `weights` and `residual` may be null.
///
/// # Safety
/// The arrays have those lengths, and `solution` has room for the unknowns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_band_least_squares(
    columns: usize,
    width: usize,
    count: usize,
    firsts: *const usize,
    rows: *const f64,
    values: *const f64,
    weights: *const f64,
    rotation: c_int,
    solution: *mut f64,
    residual: Option<&mut f64>,
) -> c_int {
    // SAFETY: the contract above.
    call("kw_band_least_squares", || unsafe {
        if !(1..=columns).contains(&width) {
            invalid!("width = {width} is not in 1..{columns}");
        }
        let (firsts, entries) = (
            input("firsts", firsts, count)?,
            input("rows", rows, length("rows", [count, width])?)?,
        );
        let (values, weights) = (
            input("values", values, count)?,
            optional("weights", weights, count)?,
        );
        if let Some(i) = firsts.iter().position(|&first| first > columns - width) {
            invalid!("firsts[{i}] = {} is above {}", firsts[i], columns - width);
        }
        check_finite("rows", entries).and(check_finite("values", values))?;
        (0..count).try_for_each(|row| check_weight(weights, row).map(drop))?;
        let solution = output("solution", solution, columns)?;
        let (found, sum) = BandRows {
            columns,
            width,
            firsts,
            entries,
            values,
            weights,
        }
        .solve(rotations(rotation)?)?;
        solution.copy_from_slice(&found);
        *residual.unwrap_or(&mut 0.0) = sum;
        Ok(())
    })
}
