//! The threads that the host allows. There is one, the caller's, unless it asks for more.
//!
//! Work is cut into tasks by the size of the problem alone, so results do not depend on the count.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, Result};

/// The most threads that can be asked for.
pub const MAX_COUNT: usize = 1024;
/// Fewer operations than this take less time than waking a thread.
const WORTH_SHARING: usize = 200_000;

/// How long the caller stays awake for its helpers.
const LONGEST_WAIT: Duration = Duration::from_micros(500);

/// Zero until it is set or first read.
static COUNT: AtomicUsize = AtomicUsize::new(0);
static HELPERS: Mutex<Option<Arc<ThreadPool>>> = Mutex::new(None);

/// Sets the number of threads, the caller's included, for the whole process.
pub fn set_count(count: usize) -> Result<()> {
    if !(1..=MAX_COUNT).contains(&count) {
        return Err(Error::Invalid(format!(
            "the number of threads must be in 1..{MAX_COUNT}"
        )));
    }
    if COUNT.swap(count, Ordering::Relaxed) != count {
        *lock(&HELPERS) = None;
    }
    Ok(())
}

/// The number last set, or else that in `KNOTWORK_NUM_THREADS`, or else 1.
pub fn count() -> usize {
    if COUNT.load(Ordering::Relaxed) == 0 {
        let wanted = std::env::var("KNOTWORK_NUM_THREADS")
            .ok()
            .and_then(|text| text.trim().parse().ok());
        let wanted = wanted.unwrap_or(1).clamp(1, MAX_COUNT);
        // A count set in the meantime wins.
        let _ = COUNT.compare_exchange(0, wanted, Ordering::Relaxed, Ordering::Relaxed);
    }
    COUNT.load(Ordering::Relaxed)
}

/// Locks, whether or not a holder has panicked.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If the system refuses threads, the caller works alone.
fn helpers() -> Option<Arc<ThreadPool>> {
    let wanted = count().checked_sub(1).filter(|&helpers| helpers > 0)?;
    let mut pool = lock(&HELPERS);
    if pool.is_none() {
        *pool = ThreadPoolBuilder::new()
            .num_threads(wanted)
            .build()
            .ok()
            .map(Arc::new);
    }
    pool.clone()
}

/// Runs `work` on every task, and returns an error if any gave one. `operations` estimates the
/// whole cost. Each thread has a `State` of its own, for memory that its tasks reuse.
pub(crate) fn for_each<Task, State: Default>(
    operations: usize,
    mut tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut State, Task) -> Result<()> + Sync,
) -> Result<()> {
    let Some(pool) = (operations >= WORTH_SHARING).then(helpers).flatten() else {
        let mut state = State::default();
        return tasks.try_for_each(|task| work(&mut state, task));
    };
    let (tasks, outcome) = (Mutex::new(tasks), Mutex::new(Ok(())));
    share(&pool, &|| {
        let mut state = State::default();
        let failed =
            std::iter::from_fn(|| lock(&tasks).next()).try_for_each(|task| work(&mut state, task));
        if failed.is_err() {
            *lock(&outcome) = failed;
        }
    });
    lock(&outcome).clone()
}

fn share(pool: &ThreadPool, drain: &(dyn Fn() + Sync)) {
    let busy = AtomicUsize::new(pool.current_num_threads());
    pool.in_place_scope(|scope| {
        for _ in 0..pool.current_num_threads() {
            scope.spawn(|_| {
                drain();
                busy.fetch_sub(1, Ordering::Release);
            });
        }
        drain();
        // The helpers are about to finish, and being woken would take longer than waiting for them.
        let start = Instant::now();
        while busy.load(Ordering::Acquire) > 0 && start.elapsed() < LONGEST_WAIT {
            std::thread::yield_now();
        }
    });
}
