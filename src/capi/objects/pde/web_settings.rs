//! The settings that the weighted splines add.

use std::ffi::c_int;

use super::settings::Value;
use crate::Result;
use crate::pde::Settings;

/// The level of fill that `KW_SMOOTHER_ILU` keeps. By default 0.
pub const KW_SETTING_FILL: c_int = 102;
/// A dynamic cycle turns to a coarser level when its sweeps leave more than this share of the residual. By default 0.8.
pub const KW_SETTING_DYNAMIC_STALL: c_int = 103;
/// Its tolerance on the first visit to a level is this times `h^(degree + 1)`, with the grid's side as the unit. By default 0.01.
pub const KW_SETTING_DYNAMIC_FIRST: c_int = 104;
/// Its tolerance on later visits. By default 0.2.
pub const KW_SETTING_DYNAMIC_LATER: c_int = 105;
/// Its tolerance on the finest level, in place of that of a first visit.
pub const KW_SETTING_DYNAMIC_TOLERANCE: c_int = 106;
/// The work, in sweeps of the finest level, after which it gives up. By default 100000.
pub const KW_SETTING_WORK_LIMIT: c_int = 107;
/// The spacing of the knots of the splines that carry boundary data. By default it suits the data.
pub const KW_SETTING_EDGE_SPACING: c_int = 108;

pub(super) fn set(settings: &mut Settings, setting: c_int, value: Value) -> Result<()> {
    let (share, positive) = (value.between(0.0, 1.0), value.between(0.0, f64::INFINITY));
    match setting {
        KW_SETTING_FILL => settings.fill = value.whole(0..=20)?,
        KW_SETTING_DYNAMIC_STALL => settings.stall_ratio = share?,
        KW_SETTING_DYNAMIC_FIRST => settings.first_tolerance = positive?,
        KW_SETTING_DYNAMIC_LATER => settings.later_tolerance = share?,
        KW_SETTING_DYNAMIC_TOLERANCE => settings.finest_tolerance = share?,
        KW_SETTING_WORK_LIMIT => settings.work_limit = positive?,
        _ => settings.edge_spacing = positive?,
    }
    Ok(())
}
