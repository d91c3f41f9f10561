//! The options that only the tensor-product elements have.

use std::ffi::c_int;

use super::settings::{METHODS, Value};
use crate::Result;
use crate::pde::tensor::{PostPreconditioning, TensorSettings};

/// The Krylov steps after each cycle, or after each relaxation of the auxiliary-space preconditioner.
pub const KW_SETTING_POST_STEPS: c_int = 20;
/// Their method: `KW_METHOD_CG` or `KW_METHOD_GMRES`.
pub const KW_SETTING_POST_METHOD: c_int = 21;
/// Their preconditioner, a `KW_POST`.
pub const KW_SETTING_POST_PRECONDITIONER: c_int = 22;
/// The factor of over-relaxation of `KW_POST_TOEPLITZ_SSOR`. By default 1.6.
pub const KW_SETTING_POST_RELAXATION: c_int = 23;
/// The rounds in one application of `KW_PRECONDITIONER_AUXILIARY`. By default 3.
pub const KW_SETTING_AUXILIARY_ROUNDS: c_int = 24;
/// If 1, a symmetric problem that leaves a constant open has the mean taken off its load and its solution. By default
/// it is singular.
pub const KW_SETTING_ZERO_MEAN: c_int = 25;

/// The mass matrix, or in one dimension the Toeplitz matrix of that of one degree less.
pub const KW_POST_MASS: c_int = 1;
/// The diagonal of the Toeplitz matrix of the Laplacian's symbol.
pub const KW_POST_TOEPLITZ_JACOBI: c_int = 2;
/// One SSOR step on that matrix.
pub const KW_POST_TOEPLITZ_SSOR: c_int = 3;

const POST_PRECONDITIONERS: &[(c_int, PostPreconditioning)] = &[
    (KW_POST_MASS, PostPreconditioning::Mass),
    (KW_POST_TOEPLITZ_JACOBI, PostPreconditioning::ToeplitzJacobi),
    (KW_POST_TOEPLITZ_SSOR, PostPreconditioning::ToeplitzSsor),
];

/// `setting` is one of those above.
pub(super) fn set(settings: &mut TensorSettings, setting: c_int, value: Value) -> Result<()> {
    match setting {
        KW_SETTING_POST_STEPS => settings.post_steps = value.whole(0..=1000)?,
        KW_SETTING_POST_METHOD => settings.post_method = value.one_of(METHODS)?,
        KW_SETTING_POST_PRECONDITIONER => {
            settings.post_preconditioning = value.one_of(POST_PRECONDITIONERS)?
        }
        KW_SETTING_POST_RELAXATION => settings.post_relaxation = value.between(0.0, 2.0)?,
        KW_SETTING_AUXILIARY_ROUNDS => settings.auxiliary_rounds = value.whole(1..=1000)?,
        _ => settings.has_zero_mean = value.whole(0..=1)? == Some(1),
    }
    Ok(())
}
