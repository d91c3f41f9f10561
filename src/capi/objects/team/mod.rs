//! The processes of an MPI communicator, and the fits that they share.

#[cfg(feature = "mpi")]
mod communicator;

use std::ffi::c_int;

use super::boundary::{call, free, give, hand_over, required};
use super::lsq::kw_lsq;
use crate::Result;
use crate::team::Team;

/// The ranks of a communicator. A *collective* function is one that all of them call together. If one has an error
/// there, all return it.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_team(pub(super) Team);

/// # Safety
/// As for `kw_team_from_fortran`.
#[cfg(feature = "mpi")]
unsafe fn team_of(communicator: c_int) -> Result<Team> {
    // SAFETY: the contract above.
    unsafe { communicator::Communicator::duplicate(communicator) }.map(Team::new)
}

#[cfg(not(feature = "mpi"))]
unsafe fn team_of(_: c_int) -> Result<Team> {
    Err(crate::Error::Unsupported(
        "this knotwork was built without MPI=1".into(),
    ))
}

/// Collective. Duplicates the communicator that has this Fortran handle; C programs call `kw_team_new` of
/// knotwork_mpi.h. The library never initialises or finalises MPI.
///
/// # Safety
/// The handle is of the MPI that the library was built with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_team_from_fortran(
    communicator: c_int,
    team: Option<&mut *mut kw_team>,
) -> c_int {
    call("kw_team_from_fortran", || {
        // SAFETY: the contract above.
        let made = unsafe { team_of(communicator) }?;
        made.agree(required("team", team))
            .map(|team| give(kw_team(made), team))
    })
}

/// Another handle to the same team.
#[unsafe(no_mangle)]
pub extern "C" fn kw_team_clone(team: Option<&kw_team>, copy: Option<&mut *mut kw_team>) -> c_int {
    call("kw_team_clone", || {
        give(required("team", team)?.clone(), required("copy", copy)?);
        Ok(())
    })
}

/// What this rank has done so far: the messages that it sent to another, their bytes, the sums over all ranks in which
/// it took part, and their bytes. That makes four counts.
///
/// # Safety
/// `counts` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_team_traffic(
    team: Option<&kw_team>,
    counts: *mut f64,
    capacity: usize,
) -> c_int {
    call("kw_team_traffic", || {
        let traffic = required("team", team)?.0.traffic();
        let values = [
            traffic.messages,
            traffic.message_bytes,
            traffic.sums,
            traffic.sum_bytes,
        ];
        // SAFETY: the contract above.
        unsafe {
            hand_over(
                "counts",
                &values.map(|value| value as f64),
                counts,
                capacity,
                None,
            )
        }
    })
}

/// Collective. Gives every rank the fit of all the points and constraints of their fits, which have the same knots.
/// What is sent does not depend on the number of points, and a rank may have none.
#[unsafe(no_mangle)]
pub extern "C" fn kw_lsq_reduce(
    lsq: Option<&kw_lsq>,
    team: Option<&kw_team>,
    total: Option<&mut *mut kw_lsq>,
) -> c_int {
    call("kw_lsq_reduce", || {
        let team = &required("team", team)?.0;
        let (lsq, total) =
            team.agree(required("lsq", lsq).and_then(|lsq| Ok((lsq, required("total", total)?))))?;
        lsq.problem.reduced(team).map(|fit| give(fit.into(), total))
    })
}

/// Frees it. Null is allowed. The duplicate goes when the last space, solver and field that use it have gone too.
///
/// # Safety
/// It is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_team_free(team: *mut kw_team) {
    // SAFETY: the contract above.
    unsafe { free(team) }
}
