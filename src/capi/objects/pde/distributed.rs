//! Spaces and fields that are cut among the ranks of a team.

use std::ffi::c_int;
use std::sync::Arc;

use super::field::{evaluation, kw_field};
use super::space::kw_space;
use super::tensor::tensor_space;
use crate::capi::objects::boundary::{call, give, required};
use crate::capi::objects::team::kw_team;

/// Collective. Cuts a tensor space in two or three dimensions into a block for each rank. `kw_solver_solve` on it is
/// collective too, and gives each rank the field on its own cells.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_distributed(
    whole: Option<&kw_space>,
    team: Option<&kw_team>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    call("kw_space_distributed", || {
        let team = &required("team", team)?.0;
        let (whole, space) = team
            .agree(tensor_space(whole).and_then(|whole| Ok((whole, required("space", space)?))))?;
        whole
            .distributed(team.clone())
            .map(|cut| give(kw_space(Arc::new(cut)), space))
    })
}

/// Collective. As `kw_field_evaluate`, at points in the cells of any rank. Each rank gives points of its own, or none.
///
/// # Safety
/// As for `kw_field_evaluate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_team_evaluate(
    team: Option<&kw_team>,
    field: Option<&kw_field>,
    quantity: c_int,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> c_int {
    call("kw_team_evaluate", || {
        let team = &required("team", team)?.0;
        // SAFETY: the contract above.
        let (field, quantity, points, values) =
            team.agree(unsafe { evaluation(field, quantity, count, points, values) })?;
        field.evaluate_across(team, quantity, points, values)
    })
}
