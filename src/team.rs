//! The processes that share one computation. A team of one is the usual case, and costs nothing.
//!
//! Every member must make the same calls in the same order, so none may leave early on an error of its own. Work that
//! can fail on one member alone ends in [`Team::agree`], or in [`Team::defer`] where that would be too slow.

use std::sync::{Arc, Mutex};

use crate::threads::lock;
use crate::{Error, Result, memory};

/// The means by which processes talk.
pub trait Ranks: Send + Sync {
    /// The number of this process, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn count(&self) -> usize;

    /// Replaces each value by its sum over the processes.
    fn sum(&self, values: &mut [f64]);

    /// Sends and receives messages to and from the ranks named, all at once. Lengths are known to both sides.
    fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]);
}

/// What one member has sent so far.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Traffic {
    /// The messages to single members.
    pub messages: u64,
    /// Their bytes.
    pub message_bytes: u64,
    /// The sums over all members.
    pub sums: u64,
    /// The bytes that it put into them.
    pub sum_bytes: u64,
}

struct Shared {
    traffic: Mutex<Traffic>,
    ranks: Box<dyn Ranks>,
    deferred: Mutex<Result<()>>,
}

/// A handle to the processes. The default is this one alone.
#[derive(Clone, Default)]
pub struct Team(Option<Arc<Shared>>);

/// Longer messages are cut when they go to the other members.
const MESSAGE_LEN: usize = 400;

impl Team {
    /// The team of these processes.
    pub fn new(ranks: impl Ranks + 'static) -> Self {
        let (ranks, deferred) = (Box::new(ranks), Mutex::new(Ok(())));
        Self(Some(Arc::new(Shared {
            traffic: Mutex::default(),
            ranks,
            deferred,
        })))
    }

    /// The number of this member, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |shared| shared.ranks.rank())
    }

    /// The number of members.
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |shared| shared.ranks.count())
    }

    /// What this member has sent.
    pub fn traffic(&self) -> Traffic {
        self.0
            .as_ref()
            .map_or_else(Traffic::default, |shared| *lock(&shared.traffic))
    }

    /// Replaces each value by its sum over the members.
    pub fn sum(&self, values: &mut [f64]) {
        if let Some(shared) = &self.0 {
            shared.ranks.sum(values);
            let mut traffic = lock(&shared.traffic);
            traffic.sums += 1;
            traffic.sum_bytes += size_of_val(values) as u64;
        }
    }

    /// The sum of one value over the members. It is NaN once any has deferred an error, which ends any iteration.
    pub fn total(&self, value: f64) -> f64 {
        let has_failed = self.with_deferred(|deferred| deferred.is_err());
        let mut sum = [if has_failed == Some(true) {
            f64::NAN
        } else {
            value
        }];
        self.sum(&mut sum);
        sum[0]
    }

    /// Whether something holds for any member.
    pub fn any(&self, holds: bool) -> bool {
        let mut count = [f64::from(u8::from(holds))];
        self.sum(&mut count);
        count[0] > 0.0
    }

    /// As [`Ranks::exchange`].
    pub fn exchange(&self, sends: &[(usize, &[f64])], receives: &mut [(usize, &mut [f64])]) {
        if let Some(shared) = &self.0 {
            shared.ranks.exchange(sends, receives);
            let mut traffic = lock(&shared.traffic);
            traffic.messages += sends.len() as u64;
            traffic.message_bytes += sends
                .iter()
                .map(|(_, values)| size_of_val(*values) as u64)
                .sum::<u64>();
        }
    }

    /// Gives every member the values of `root`.
    pub fn broadcast(&self, root: usize, values: &mut [f64]) {
        if self.rank() != root {
            values.fill(0.0);
        }
        self.sum(values);
    }

    fn with_deferred<T>(&self, action: impl FnOnce(&mut Result<()>) -> T) -> Option<T> {
        let shared = self.0.as_ref()?;
        Some(action(&mut lock(&shared.deferred)))
    }

    /// Keeps an error for the next [`agree`](Self::agree), so that this member can go on in step. Alone, it passes it on.
    pub fn defer(&self, outcome: Result<()>) -> Result<()> {
        let Err(error) = outcome else { return Ok(()) };
        let kept =
            self.with_deferred(|deferred| *deferred = deferred.clone().and(Err(error.clone())));
        kept.ok_or(error)
    }

    /// The outcome, unless any member has an error. Then all get that of the lowest such rank, deferred ones first.
    pub fn agree<T>(&self, outcome: Result<T>) -> Result<T> {
        let Some(deferred) = self.with_deferred(|deferred| std::mem::replace(deferred, Ok(())))
        else {
            return outcome;
        };
        let (is_cause, outcome) = (deferred.is_err(), deferred.and(outcome));
        if !self.any(outcome.is_err()) {
            return outcome;
        }
        let is_candidate = if self.any(is_cause) {
            is_cause
        } else {
            outcome.is_err()
        };
        let mut ranks = 0..self.count();
        while ranks.len() > 1 {
            let middle = ranks.start + ranks.len() / 2;
            match self.any(is_candidate && self.rank() < middle) {
                true => ranks.end = middle,
                false => ranks.start = middle,
            }
        }
        let mut packed = [0.0; 3 + MESSAGE_LEN];
        if let Err(error) = &outcome {
            pack(error, &mut packed);
        }
        self.broadcast(ranks.start, &mut packed);
        Err(unpack(&packed, ranks.start))
    }

    /// Refuses unless every member has the same `values`, which `what` names.
    pub fn check_same(&self, what: &str, values: impl IntoIterator<Item = f64>) -> Result<()> {
        if self.0.is_none() {
            return Ok(());
        }
        let mix = |hash: u64, value: f64| {
            (hash.rotate_left(23) ^ (value + 0.0).to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let own = (values.into_iter().fold(1, mix) >> 12) as f64;
        let mut first = [own];
        self.broadcast(0, &mut first);
        match self.any(first[0] != own) {
            true => Err(Error::Invalid(format!("the ranks differ in {what}"))),
            false => Ok(()),
        }
    }

    /// Zeros on every member, or an error on every member.
    pub fn zeros(&self, len: usize) -> Result<Vec<f64>> {
        self.agree(memory::zeroed(len))
    }
}

/// The errors that carry only a text.
const WITH_TEXT: [fn(String) -> Error; 9] = [
    Error::Invalid,
    Error::NotFinite,
    Error::Outside,
    Error::TooFewPoints,
    Error::Infeasible,
    Error::Inconsistent,
    Error::NotUnique,
    Error::Breakdown,
    Error::File,
];

/// The kind, a number, the length of the text, and its bytes.
fn pack(error: &Error, packed: &mut [f64]) {
    let is_its_kind = |make: &fn(String) -> Error| {
        std::mem::discriminant(&make(String::new())) == std::mem::discriminant(error)
    };
    (packed[0], packed[1]) = match error {
        Error::OutOfMemory => (-1.0, 0.0),
        Error::Singular => (-2.0, 0.0),
        Error::NoConvergence => (-3.0, 0.0),
        Error::Stopped(code) => (-4.0, f64::from(*code)),
        _ => (
            WITH_TEXT.iter().position(is_its_kind).unwrap_or(0) as f64,
            0.0,
        ),
    };
    let text = error.to_string();
    packed[2] = text.len().min(MESSAGE_LEN) as f64;
    for (slot, byte) in packed[3..].iter_mut().zip(text.bytes()) {
        *slot = f64::from(byte);
    }
}

fn unpack(packed: &[f64], rank: usize) -> Error {
    let bytes: Vec<_> = packed[3..][..packed[2] as usize]
        .iter()
        .map(|&byte| byte as u8)
        .collect();
    match packed[0] as isize {
        -1 => Error::OutOfMemory,
        -2 => Error::Singular,
        -3 => Error::NoConvergence,
        -4 => Error::Stopped(packed[1] as i32),
        kind => {
            WITH_TEXT[kind as usize](format!("rank {rank}: {}", String::from_utf8_lossy(&bytes)))
        }
    }
}
