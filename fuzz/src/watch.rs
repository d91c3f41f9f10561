//! What counts as a find besides a crash: a panic, though the library catches it, and too much processor time.
//! Memory is capped, so that a huge request must come back as an error code.

use std::alloc::{GlobalAlloc, Layout, System};
use std::backtrace::Backtrace;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex};
use std::{env, fs, process, ptr};

/// For one input. Honest work within the targets' sizes takes far less, instrumented as it is.
const SECONDS: libc::time_t = 15;
const MEMORY: usize = 96 << 20;

/// Print every call.
pub static TRACE: LazyLock<bool> = LazyLock::new(|| env::var_os("KNOTWORK_FUZZ_TRACE").is_some());
/// Go on after a find, and keep one input for each place in this directory.
static SURVEY: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| env::var_os("KNOTWORK_FUZZ_SURVEY").map(Into::into));
/// Stop after this much processor time. libFuzzer's own limit goes by the clock on the wall.
static MINUTES: LazyLock<Option<f64>> =
    LazyLock::new(|| env::var("KNOTWORK_FUZZ_MINUTES").ok()?.parse().ok());
/// A backtrace takes more memory than the cap allows.
static IS_REPORTING: AtomicBool = AtomicBool::new(false);
static INPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub fn install() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic
            .location()
            .map_or(String::new(), |at| format!("{}:{}", at.file(), at.line()));
        found(&place, &panic.to_string());
    }));
    extern "C" fn too_long(_: i32) {
        found("hang", "the input has used up its processor time");
        process::abort();
    }
    // SAFETY: the handler never returns to the code that it interrupts.
    unsafe { libc::signal(libc::SIGPROF, too_long as *const () as libc::sighandler_t) };
}

/// The timer counts processor time, so a busy machine does not look like a hang.
fn set_timer(seconds: libc::time_t) {
    let time = |tv_sec| libc::timeval { tv_sec, tv_usec: 0 };
    let timer = libc::itimerval {
        it_interval: time(0),
        it_value: time(seconds),
    };
    // SAFETY: the timer is a valid value.
    unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, ptr::null_mut()) };
}

pub fn begin(input: &[u8]) {
    input.clone_into(&mut INPUT.lock().expect("no panic holds the lock"));
    crate::fence::turn(input.len() % 4 == 3);
    set_timer(SECONDS);
}

pub fn end() {
    set_timer(0);
    let mut used = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `used` can be written, and libFuzzer takes the signal as a request to finish.
    unsafe {
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut used);
        if MINUTES.is_some_and(|minutes| used.tv_sec as f64 >= 60.0 * minutes) {
            libc::raise(libc::SIGUSR1);
        }
    }
}

pub fn found(place: &str, what: &str) {
    IS_REPORTING.store(true, Relaxed);
    report(place, what);
    IS_REPORTING.store(false, Relaxed);
}

fn report(place: &str, what: &str) {
    let report = || format!("{place}: {what}\n{}", Backtrace::force_capture());
    let Some(directory) = SURVEY.as_ref().filter(|_| place != "hang") else {
        eprintln!("FOUND {}", report());
        process::abort();
    };
    let name = place.replace(|c: char| !c.is_alphanumeric(), "_");
    let path = directory.join(&name[name.len().saturating_sub(80)..]);
    if !path.exists() {
        let input = INPUT.lock().expect("no panic holds the lock");
        let saved = fs::write(&path, &*input)
            .and_then(|()| fs::write(path.with_extension("txt"), report()));
        saved.expect("a writable directory");
    }
}

struct Capped(AtomicUsize);

#[global_allocator]
static HEAP: Capped = Capped(AtomicUsize::new(0));

impl Capped {
    /// Small blocks are always granted, as an error's message needs them.
    fn granted(&self, size: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        if size > 64 << 10
            && size > MEMORY.saturating_sub(self.0.load(Relaxed))
            && !IS_REPORTING.load(Relaxed)
        {
            return ptr::null_mut();
        }
        self.0.fetch_add(size, Relaxed);
        allocate()
    }
}

// SAFETY: every call goes to the system's allocator with the same arguments, or is refused.
unsafe impl GlobalAlloc for Capped {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract.
        self.granted(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract.
        self.granted(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.0.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}
