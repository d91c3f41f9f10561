//! What every space offers. Each family has constructors of its own.

use std::any::Any;
use std::ffi::c_int;
use std::sync::Arc;

use super::make;
use crate::Result;
use crate::capi::objects::boundary::{free, required};
use crate::error::invalid;
use crate::pde::Space;

/// The functions among which a solution is sought, with their domain. It never changes. Solvers and fields keep
/// what they need of it, so it can be freed before them.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_space(pub(super) Arc<dyn Space>);

impl kw_space {
    /// The space as one of a family, which `family` names in the error.
    pub(super) fn of_family<T: Space>(&self, family: &str) -> Result<Arc<T>> {
        let space: Arc<dyn Any + Send + Sync> = self.0.clone();
        space
            .downcast()
            .or_else(|_| invalid!("the space is not {family}"))
    }
}

/// The body of a constructor.
pub(super) fn make_space<T: Space>(
    function: &str,
    handle: Option<&mut *mut kw_space>,
    space: impl FnOnce() -> Result<T>,
) -> c_int {
    make(function, "space", handle, || {
        Ok(kw_space(Arc::new(space()?)))
    })
}

/// The number of coordinates. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_dimension(space: Option<&kw_space>) -> usize {
    space.map_or(0, |space| space.0.dimension())
}

/// The number of coefficients of a function. A null pointer gives 0.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_coefficient_count(space: Option<&kw_space>) -> usize {
    space.map_or(0, |space| space.0.coefficient_count())
}

/// Another handle to the same space.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_clone(
    space: Option<&kw_space>,
    copy: Option<&mut *mut kw_space>,
) -> c_int {
    make("kw_space_clone", "copy", copy, || {
        required("space", space).cloned()
    })
}

/// Frees it. Null is allowed.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_free(space: *mut kw_space) {
    // SAFETY: the contract above.
    unsafe { free(space) }
}
