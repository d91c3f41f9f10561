//! A duplicate of the host's MPI communicator.

use std::ffi::c_int;
use std::mem::ManuallyDrop;

use mpi::collective::SystemOperation;
use mpi::environment::{is_finalized, is_initialized};
use mpi::raw::FromRaw;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator as _, CommunicatorCollectives, Destination, Source};
use mpi::{ffi, request};

use crate::Result;
use crate::error::invalid;
use crate::team::Ranks;

pub struct Communicator(ManuallyDrop<SimpleCommunicator>);

// SAFETY: a handle is only a name. MPI is called on the thread that called the library, as the host's level allows.
unsafe impl Send for Communicator {}
// SAFETY: as above.
unsafe impl Sync for Communicator {}

impl Communicator {
    /// # Safety
    /// `handle` is the Fortran handle of a communicator, or of none.
    pub unsafe fn duplicate(handle: c_int) -> Result<Self> {
        if !is_initialized() || is_finalized() {
            invalid!("MPI is not running: the program initialises and finalises it");
        }
        // SAFETY: MPI is running, and the handle is checked before it is used. The duplicate is ours alone.
        unsafe {
            let (host, mut own, mut is_between_groups) =
                (ffi::RSMPI_Comm_f2c(handle), ffi::RSMPI_COMM_NULL, 0);
            if host == ffi::RSMPI_COMM_NULL || host == std::mem::zeroed() {
                invalid!("the communicator is null");
            }
            ffi::MPI_Comm_test_inter(host, &mut is_between_groups);
            if is_between_groups != 0 || ffi::MPI_Comm_dup(host, &mut own) != 0 {
                invalid!("the communicator joins two groups, or cannot be duplicated");
            }
            Ok(Self(ManuallyDrop::new(SimpleCommunicator::from_raw(own))))
        }
    }
}

impl Drop for Communicator {
    fn drop(&mut self) {
        // A Fortran variable may well outlive MPI.
        if !is_finalized() {
            // SAFETY: it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.0) }
        }
    }
}

impl Ranks for Communicator {
    fn rank(&self) -> usize {
        self.0.rank() as usize
    }

    fn count(&self) -> usize {
        self.0.size() as usize
    }

    fn sum(&self, values: &mut [f64]) {
        // The crate has no sum in place, and a copy on the heap could be refused.
        let mut copy = [0.0; 1024];
        for part in values.chunks_mut(copy.len()) {
            let copy = &mut copy[..part.len()];
            copy.copy_from_slice(part);
            self.0.all_reduce_into(&*copy, part, SystemOperation::sum());
        }
    }

    fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]) {
        request::scope(|scope| {
            let process = |rank: usize| self.0.process_at_rank(rank as c_int);
            let mut requests = Vec::new();
            for (rank, values) in receives {
                let parts = values.chunks_mut(c_int::MAX as usize);
                requests
                    .extend(parts.map(|part| process(*rank).immediate_receive_into(scope, part)));
            }
            for &(rank, values) in sends {
                requests.extend(
                    values
                        .chunks(c_int::MAX as usize)
                        .map(|part| process(rank).immediate_send(scope, part)),
                );
            }
            requests
                .into_iter()
                .for_each(|request| request.wait_without_status());
        });
    }
}
