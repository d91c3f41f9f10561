//! The symbols of the matrices of splines on even grids.

use std::ffi::c_int;

use super::tensor::checked_dimension;
use crate::Result;
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{call, choice, input, length, natural, output};
use crate::pde::tensor::symbols::{EllipticSymbol, Kind, Symbol};

/// The mass matrix on cells of width 1.
pub const KW_SYMBOL_MASS: c_int = 1;
/// The stiffness matrix on them.
pub const KW_SYMBOL_STIFFNESS: c_int = 2;
/// The integrals of function `i` times the slope of function `j`. Its symbol is imaginary.
pub const KW_SYMBOL_ADVECTION: c_int = 3;

fn symbol(kind: c_int, degree: c_int) -> Result<Symbol> {
    let kinds = [
        (KW_SYMBOL_MASS, Kind::Mass),
        (KW_SYMBOL_STIFFNESS, Kind::Stiffness),
        (KW_SYMBOL_ADVECTION, Kind::Advection),
    ];
    Symbol::new(choice("kind", kind, &kinds)?, natural("degree", degree)?)
}

/// A `KW_SYMBOL`, or its imaginary part for advection, at `count` frequencies.
///
/// # Safety
/// The arrays have that length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_symbol_evaluate(
    kind: c_int,
    degree: c_int,
    count: usize,
    theta: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_symbol_evaluate", || {
        // SAFETY: the contract above.
        let (symbol, theta, values) = unsafe {
            (
                symbol(kind, degree)?,
                input("theta", theta, count)?,
                output("values", values, count)?,
            )
        };
        values
            .iter_mut()
            .zip(theta)
            .for_each(|(value, &theta)| *value = symbol.at(theta));
        Ok(())
    })
}

/// The Toeplitz matrix of a `KW_SYMBOL`, whose entry `(i, j)` is its Fourier coefficient `i - j`.
#[unsafe(no_mangle)]
pub extern "C" fn kw_symbol_toeplitz(
    kind: c_int,
    degree: c_int,
    size: usize,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_symbol_toeplitz", || {
        give_matrix(matrix, || symbol(kind, degree)?.toeplitz(size))
    })
}

/// The symbol of `-div(C grad u) + c u` on the unit cube with these `degrees` and `cells`, at `count` points with a
/// frequency for each axis. `diffusion` is `C`, row by row.
///
/// # Safety
/// The arrays have those lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_symbol_elliptic(
    dimension: usize,
    degrees: *const c_int,
    cells: *const usize,
    diffusion: *const f64,
    reaction: f64,
    count: usize,
    theta: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_symbol_elliptic", || {
        let dimension = checked_dimension(dimension)?;
        // SAFETY: the contract above.
        let (degrees, cells, diffusion, theta, values) = unsafe {
            (
                input("degrees", degrees, dimension)?,
                input("cells", cells, dimension)?,
                input("diffusion", diffusion, dimension * dimension)?,
                input("theta", theta, length("theta", [count, dimension])?)?,
                output("values", values, count)?,
            )
        };
        let axes = degrees
            .iter()
            .zip(cells)
            .map(|(&degree, &cells)| Ok((natural("degree", degree)?, cells)));
        let symbol = EllipticSymbol::new(&axes.collect::<Result<Vec<_>>>()?, diffusion, reaction)?;
        values
            .iter_mut()
            .zip(theta.chunks(dimension))
            .for_each(|(value, theta)| *value = symbol.at(theta));
        Ok(())
    })
}
