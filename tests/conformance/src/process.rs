//! Work that needs a process of its own.

use std::process::Command;

use crate::{Fault, Flavour, Library};

/// Processor time, so that a busy machine does not look like a hang.
const CPU_SECONDS: libc::rlim_t = 10;
/// Elapsed time, for a child that waits for ever.
const ELAPSED_SECONDS: u32 = 120;
/// Tells a child that finished from one that a Fortran `STOP` ended.
const FINISHED: i32 = 42;

/// Runs `work`, which returns `len` words, in a forked child whose printing is discarded.
pub(crate) fn in_child(len: usize, work: impl FnOnce() -> Vec<u64>) -> Result<Vec<u64>, Fault> {
    use libc::{MAP_ANONYMOUS, MAP_SHARED, PROT_READ, PROT_WRITE};
    // SAFETY: the mapping holds `len` words, and is read only once the child that writes it has ended.
    // The child never returns into the test runner.
    unsafe {
        let shared = libc::mmap(
            std::ptr::null_mut(),
            8 * len,
            PROT_READ | PROT_WRITE,
            MAP_SHARED | MAP_ANONYMOUS,
            -1,
            0,
        );
        assert_ne!(shared, libc::MAP_FAILED, "mmap failed");
        let child = libc::fork();
        assert!(child >= 0, "fork failed");
        if child == 0 {
            let limit = |soft, hard| libc::rlimit {
                rlim_cur: soft,
                rlim_max: hard,
            };
            libc::setrlimit(libc::RLIMIT_CORE, &limit(0, 0));
            libc::setrlimit(libc::RLIMIT_CPU, &limit(CPU_SECONDS, CPU_SECONDS + 1));
            libc::alarm(ELAPSED_SECONDS);
            libc::dup2(
                libc::open(c"/dev/null".as_ptr(), libc::O_WRONLY),
                libc::STDOUT_FILENO,
            );
            let words = work();
            shared
                .cast::<u64>()
                .copy_from(words.as_ptr(), len.min(words.len()));
            libc::_exit(FINISHED);
        }
        let mut status = 0;
        assert_eq!(
            libc::waitpid(child, &mut status, 0),
            child,
            "waitpid failed"
        );
        let ending = match (libc::WIFSIGNALED(status), libc::WTERMSIG(status)) {
            (true, libc::SIGXCPU | libc::SIGALRM) => Err(Fault::TimedOut),
            (true, signal) => Err(Fault::Signal(signal)),
            _ if libc::WEXITSTATUS(status) != FINISHED => Err(Fault::Exited),
            _ => Ok(std::slice::from_raw_parts(shared.cast::<u64>(), len).to_vec()),
        };
        libc::munmap(shared, 8 * len);
        ending
    }
}

/// The values of `KNOTWORK_SIMD` that this machine can run, the portable one first.
fn simd_levels() -> Vec<&'static str> {
    #[cfg(target_arch = "x86_64")]
    let vector = {
        use std::arch::is_x86_feature_detected as has;
        [
            ("avx2", has!("avx2") && has!("fma")),
            (
                "avx512",
                has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl"),
            ),
        ]
    };
    #[cfg(not(target_arch = "x86_64"))]
    let vector = [("neon", cfg!(target_arch = "aarch64"))];
    let present = vector
        .into_iter()
        .filter_map(|(name, present)| present.then_some(name));
    std::iter::once("portable").chain(present).collect()
}

/// The arrays that `compute` gives at each SIMD level of this machine, the portable one first.
///
/// A process has one level, so this starts the test named `test` again for each. In those runs it
/// returns nothing, and the test has nothing more to do.
pub(crate) fn at_each_simd_level(
    test: &str,
    compute: impl FnOnce() -> Vec<Vec<f64>>,
) -> Vec<(&'static str, Vec<Vec<f64>>)> {
    with_each_setting("KNOTWORK_SIMD", simd_levels(), test, |level| {
        assert_eq!(Flavour::Double.simd_level(), Some(level));
        compute()
    })
}

/// As [`at_each_simd_level`], after `kw_set_threads` on `library` with 1, 2 and 3.
pub(crate) fn with_each_thread_count(
    library: &Library,
    test: &str,
    compute: impl FnOnce() -> Vec<Vec<f64>>,
) -> Vec<(&'static str, Vec<Vec<f64>>)> {
    with_each_setting(
        "KNOTWORK_TEST_THREADS",
        vec!["1", "2", "3"],
        test,
        |count| {
            library.set_threads(count.parse().expect("a count"));
            compute()
        },
    )
}

fn with_each_setting(
    variable: &str,
    settings: Vec<&'static str>,
    test: &str,
    compute: impl FnOnce(String) -> Vec<Vec<f64>>,
) -> Vec<(&'static str, Vec<Vec<f64>>)> {
    const CHILD: &str = "KNOTWORK_REPORT_VALUES";
    const MARK: &str = "values:";
    if std::env::var_os(CHILD).is_some() {
        for values in compute(std::env::var(variable).expect("the parent's setting")) {
            let words: Vec<String> = values.iter().map(|v| v.to_bits().to_string()).collect();
            println!("\n{MARK}{}", words.join(" "));
        }
        return Vec::new();
    }
    let parse = |line: &str| -> Vec<f64> {
        line.split_whitespace()
            .map(|word| f64::from_bits(word.parse().expect("a bit pattern")))
            .collect()
    };
    let run = |level| {
        let output = Command::new(std::env::current_exe().expect("the test program's path"))
            .args([test, "--exact", "--nocapture"])
            .envs([(CHILD, "1"), (variable, level)])
            .output()
            .expect("the test program starts");
        assert!(
            output.status.success(),
            "at {level}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let text = String::from_utf8_lossy(&output.stdout);
        let arrays: Vec<_> = text
            .lines()
            .filter_map(|line| line.strip_prefix(MARK))
            .map(parse)
            .collect();
        assert!(!arrays.is_empty(), "{test} reported nothing");
        (level, arrays)
    };
    settings.into_iter().map(run).collect()
}
