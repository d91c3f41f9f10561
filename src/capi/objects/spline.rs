//! Making a spline from its knots and coefficients.

use std::ffi::c_int;

use super::boundary::{self, by_axis, call, give, input, length, natural, optional, required};
use crate::error::invalid;
use crate::fit::tensor::Report;
use crate::spline::tensor::check_dimension;
use crate::spline::{Axis, Layout, Order, Outside, Spline};
use crate::{Result, memory};

/// A layout of an array over a grid: `values[i][j][component]`, the last axis running fastest.
pub const KW_LAYOUT_C: c_int = 0;
/// `values(component, i, j)`, the first axis running fastest.
pub const KW_LAYOUT_FORTRAN: c_int = 1;
/// Added to either, makes each component a whole grid: `values[component][i][j]` or
/// `values(i, j, component)`.
pub const KW_LAYOUT_SEPARATE: c_int = 2;

/// In place of an axis, means every one.
pub const KW_ALL_AXES: c_int = -1;

/// What a spline is beyond the ends of an axis: asking is an error. This is the default, except on a
/// periodic axis. Values, derivatives and integrals all describe the function that the mode defines.
pub const KW_OUTSIDE_ERROR: c_int = 0;
/// Its first or last piece, continued.
pub const KW_OUTSIDE_EXTRAPOLATE: c_int = 1;
/// Its value at the nearer end.
pub const KW_OUTSIDE_CLAMP: c_int = 2;
/// Zero.
pub const KW_OUTSIDE_ZERO: c_int = 3;
/// NaN.
pub const KW_OUTSIDE_NAN: c_int = 4;
/// A repetition of the domain.
pub const KW_OUTSIDE_PERIODIC: c_int = 5;

pub(super) const MODES: [(c_int, Outside); 6] = [
    (KW_OUTSIDE_ERROR, Outside::Error),
    (KW_OUTSIDE_EXTRAPOLATE, Outside::Extrapolate),
    (KW_OUTSIDE_CLAMP, Outside::Clamp),
    (KW_OUTSIDE_ZERO, Outside::Zero),
    (KW_OUTSIDE_NAN, Outside::Nan),
    (KW_OUTSIDE_PERIODIC, Outside::Periodic),
];

/// A tensor-product spline of 1 to 6 variables with any number of components. Axes and components
/// count from 0. Any number of threads may use one through `const` pointers.
#[allow(non_camel_case_types)]
pub struct kw_spline {
    pub(super) spline: Spline,
    /// Present if the spline came from an approximation.
    pub(super) report: Option<Report>,
}

impl From<Spline> for kw_spline {
    fn from(spline: Spline) -> Self {
        Self {
            spline,
            report: None,
        }
    }
}

pub(super) fn layout_from(code: c_int) -> Result<Layout> {
    if !(0..=KW_LAYOUT_FORTRAN + KW_LAYOUT_SEPARATE).contains(&code) {
        invalid!("layout = {code} is not a KW_LAYOUT value");
    }
    let order = if code % KW_LAYOUT_SEPARATE == KW_LAYOUT_C {
        Order::C
    } else {
        Order::Fortran
    };
    Ok(Layout {
        order,
        separate_components: code >= KW_LAYOUT_SEPARATE,
    })
}

/// The one axis named, or all.
pub(super) fn axes_from(axis: c_int, dimension: usize) -> Result<std::ops::Range<usize>> {
    match usize::try_from(axis) {
        _ if axis == KW_ALL_AXES => Ok(0..dimension),
        Ok(axis) if axis < dimension => Ok(axis..axis + 1),
        _ => invalid!("axis = {axis} is not in 0..{}", dimension - 1),
    }
}

fn new_axis(index: usize, knots: &[f64], degree: c_int, is_periodic: bool) -> Result<Axis> {
    let make = if is_periodic {
        Axis::periodic
    } else {
        Axis::new
    };
    natural("degree", degree)
        .and_then(|degree| make(memory::copied(knots)?, degree))
        .map_err(|error| error.on_axis(index))
}

/// Makes a spline from its knots and coefficients, which are copied. An axis with `n` knots and degree
/// `k` has `n-k-1` coefficients. On a periodic axis the outer knots continue the spacing and the last `k`
/// coefficients repeat the first, as in FITPACK.
///
/// # Safety
/// `degrees`, `knot_counts` and `periodic` (which may be null) have `dimension` entries. `knots` holds
/// those of each axis in turn, and `coefficients` has `coefficient_count` values in `layout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_new(
    dimension: usize,
    degrees: *const c_int,
    knot_counts: *const usize,
    knots: *const f64,
    periodic: *const c_int,
    components: usize,
    coefficient_count: usize,
    coefficients: *const f64,
    layout: c_int,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_new", || {
        let handle = required("spline", spline)?;
        check_dimension(dimension)?;
        // SAFETY: the contract above.
        let (degrees, knots, periodic, coefficients) = unsafe {
            (
                input("degrees", degrees, dimension)?,
                by_axis("knots", knots, knot_counts, dimension)?,
                optional("periodic", periodic, dimension)?,
                input("coefficients", coefficients, coefficient_count)?,
            )
        };
        let axes = (0..dimension).map(|axis| {
            new_axis(
                axis,
                knots[axis],
                degrees[axis],
                periodic.is_some_and(|flags| flags[axis] != 0),
            )
        });
        give(
            Spline::new(
                axes.collect::<Result<_>>()?,
                components,
                coefficients,
                layout_from(layout)?,
            )?
            .into(),
            handle,
        );
        Ok(())
    })
}

/// Makes a spline from the result of one of FITPACK's curve fitters, whose `idim` components start `n`
/// apart in `c`.
///
/// # Safety
/// `t` has `n` values and `c` has `idim*n-k-1`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_from_fitpack_curve(
    t: *const f64,
    n: c_int,
    c: *const f64,
    k: c_int,
    idim: c_int,
    periodic: c_int,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_from_fitpack_curve", || {
        let (handle, n, components) = (
            required("spline", spline)?,
            natural("n", n)?,
            natural("idim", idim)?,
        );
        // SAFETY: the contract above.
        let axis = new_axis(0, unsafe { input("t", t, n) }?, k, periodic != 0)?;
        // SAFETY: the contract above.
        let padded = unsafe {
            input(
                "c",
                c,
                length("c", [n, components])?.saturating_sub(axis.order()),
            )
        }?;
        let mut coefficients = memory::with_capacity(padded.len())?;
        padded.chunks(n).for_each(|component| {
            coefficients.extend_from_slice(&component[..axis.coefficient_count()])
        });
        give(
            Spline::new(
                vec![axis],
                components,
                &coefficients,
                Layout::separate(Order::C),
            )?
            .into(),
            handle,
        );
        Ok(())
    })
}

/// Makes a spline from the result of one of FITPACK's surface fitters, with `idim` components (1 except
/// for `parsur`). For a periodic axis use `kw_spline_new` with `KW_LAYOUT_C + KW_LAYOUT_SEPARATE`.
///
/// # Safety
/// `tx` has `nx` values, `ty` has `ny`, and `c` has `(nx-kx-1)*(ny-ky-1)*idim`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_from_fitpack_surface(
    tx: *const f64,
    nx: c_int,
    ty: *const f64,
    ny: c_int,
    c: *const f64,
    kx: c_int,
    ky: c_int,
    idim: c_int,
    spline: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_from_fitpack_surface", || {
        let (handle, components) = (required("spline", spline)?, natural("idim", idim)?);
        // SAFETY: the contract above.
        let (tx, ty) = unsafe {
            (
                input("tx", tx, natural("nx", nx)?)?,
                input("ty", ty, natural("ny", ny)?)?,
            )
        };
        let axes = vec![new_axis(0, tx, kx, false)?, new_axis(1, ty, ky, false)?];
        // SAFETY: the contract above.
        let c = unsafe {
            input(
                "c",
                c,
                length(
                    "c",
                    axes.iter().map(Axis::coefficient_count).chain([components]),
                )?,
            )
        }?;
        give(
            Spline::new(axes, components, c, Layout::separate(Order::C))?.into(),
            handle,
        );
        Ok(())
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_clone(
    spline: Option<&kw_spline>,
    copy: Option<&mut *mut kw_spline>,
) -> c_int {
    call("kw_spline_clone", || {
        let (original, handle) = (required("spline", spline)?, required("copy", copy)?);
        give(
            kw_spline {
                spline: original.spline.try_clone()?,
                report: original.report,
            },
            handle,
        );
        Ok(())
    })
}

/// Frees a spline.
///
/// # Safety
/// `spline` is null, or is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_spline_free(spline: *mut kw_spline) {
    // SAFETY: the contract above.
    unsafe { boundary::free(spline) }
}

/// Sets the `KW_OUTSIDE` mode of an axis, or of `KW_ALL_AXES`. No other thread may be using the spline.
#[unsafe(no_mangle)]
pub extern "C" fn kw_spline_set_outside(
    spline: Option<&mut kw_spline>,
    axis: c_int,
    mode: c_int,
) -> c_int {
    call("kw_spline_set_outside", || {
        let spline = &mut required("spline", spline)?.spline;
        let Some(&(_, outside)) = MODES.iter().find(|(code, _)| *code == mode) else {
            invalid!("mode = {mode} is not a KW_OUTSIDE value");
        };
        axes_from(axis, spline.dimension())?.try_for_each(|axis| spline.set_outside(axis, outside))
    })
}
