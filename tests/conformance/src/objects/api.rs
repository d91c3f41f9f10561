//! The object functions of `libknotwork`, and the constants of knotwork.h that go with them.

use std::ffi::{c_int, c_void};
use std::sync::LazyLock;

use crate::{Dialect, Library, built_library};

pub type Handle = *mut c_void;
type Reals = *const f64;
type Sizes = *const usize;

pub const OK: c_int = 0;
pub const WARNING_TARGET: c_int = -1;
pub const WARNING_RANK: c_int = -2;
pub const ARGUMENT: c_int = 1;
pub const NOT_FINITE: c_int = 2;
pub const OUTSIDE: c_int = 3;
pub const TOO_FEW_POINTS: c_int = 4;
pub const SINGULAR: c_int = 5;
pub const MEMORY: c_int = 7;
pub const CAPACITY: c_int = 8;
/// Every axis, or both ends.
pub const ALL: c_int = -1;

pub static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::open(&built_library("knotwork"), Dialect::DOUBLE));

macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// Each field is the function of that name after `kw_`.
        pub struct Api { $(pub $name: unsafe extern "C" fn($($argument),*) $(-> $result)?),* }

        pub static KW: LazyLock<Api> = LazyLock::new(|| Api {$(
            $name: {
                let name = concat!("kw_", stringify!($name));
                let address = LIBRARY.symbol(name).expect(name);
                // SAFETY: its signature in knotwork.h.
                unsafe { std::mem::transmute::<*mut c_void, unsafe extern "C" fn($($argument),*) $(-> $result)?>(address) }
            }
        ),*});
    };
}

functions! {
    spline_new(usize, *const c_int, Sizes, Reals, *const c_int, usize, usize, Reals, c_int, *mut Handle) -> c_int;
    spline_from_fitpack_curve(Reals, c_int, Reals, c_int, c_int, c_int, *mut Handle) -> c_int;
    spline_from_fitpack_surface(Reals, c_int, Reals, c_int, Reals, c_int, c_int, c_int, *mut Handle) -> c_int;
    spline_clone(Handle, *mut Handle) -> c_int;
    spline_free(Handle);
    spline_dimension(Handle) -> usize;
    spline_component_count(Handle) -> usize;
    spline_coefficient_count(Handle) -> usize;
    spline_memory(Handle) -> usize;
    spline_knot_count(Handle, c_int) -> usize;
    spline_set_outside(Handle, c_int, c_int) -> c_int;
    spline_knots(Handle, c_int, *mut f64, usize) -> c_int;
    spline_coefficients(Handle, c_int, *mut f64, usize) -> c_int;
    spline_statistic(Handle, c_int, *mut f64) -> c_int;
    spline_evaluate(Handle, *const c_int, usize, Reals, *mut f64) -> c_int;
    spline_evaluate_grid(Handle, *const c_int, Sizes, Reals, c_int, *mut f64) -> c_int;
    spline_evaluate_derivatives(Handle, usize, Reals, *mut f64, *mut f64, *mut f64) -> c_int;
    spline_integrate(Handle, Reals, Reals, *mut f64) -> c_int;
    spline_roots(Handle, usize, f64, *mut f64, usize, *mut usize) -> c_int;
    spline_extrema(Handle, usize, *mut f64, *mut f64, *mut c_int, usize, *mut usize) -> c_int;
    fit_new(usize, *mut Handle) -> c_int;
    fit_free(Handle);
    fit_set_component_count(Handle, usize) -> c_int;
    fit_set_layout(Handle, c_int) -> c_int;
    fit_set_degree(Handle, c_int, c_int) -> c_int;
    fit_set_periodic(Handle, c_int, c_int) -> c_int;
    fit_set_domain(Handle, c_int, f64, f64) -> c_int;
    fit_set_knots(Handle, c_int, usize, Reals) -> c_int;
    fit_set_max_knots(Handle, c_int, usize) -> c_int;
    fit_set_end_condition(Handle, c_int, c_int, c_int) -> c_int;
    fit_set_end_derivatives(Handle, c_int, c_int, c_int, usize, Reals) -> c_int;
    fit_set_target(Handle, f64) -> c_int;
    fit_set_cross_validation(Handle) -> c_int;
    fit_interpolate(Handle, Sizes, Reals, Reals, *mut Handle) -> c_int;
    fit_points(Handle, usize, Reals, Reals, Reals, *const u8, *mut Handle) -> c_int;
    fit_grid(Handle, Sizes, Reals, Reals, Reals, *const u8, *mut Handle) -> c_int;
    interpolator_new(Handle, Sizes, Reals, *mut Handle) -> c_int;
    interpolator_free(Handle);
    interpolator_set_end_values(Handle, c_int, c_int, usize, Reals) -> c_int;
    interpolator_solve(Handle, usize, Reals, *mut Handle) -> c_int;
}

/// `kw!(spline_free(handle))` calls `kw_spline_free`. The caller answers for the sizes of its arrays.
#[macro_export]
macro_rules! kw {
    ($name:ident($($argument:expr),* $(,)?)) => {{
        let function = $crate::objects::api::KW.$name;
        #[allow(clippy::macro_metavars_in_unsafe)]
        // SAFETY: as said above.
        let result = unsafe { function($($argument),*) };
        result
    }};
}
