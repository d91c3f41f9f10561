//! Checks that results do not depend on the processor, the thread count or the stack.

use crate::process::{at_each_simd_level, with_each_thread_count};
use crate::{Call, Library, Rng, Role, distance, same_bits};

/// The results of all the calls, none of which may be refused or raise a floating-point exception.
fn results(library: &Library, calls: &[Call]) -> Vec<Vec<f64>> {
    let of_call = |call: &Call| {
        let outcome = library.run(call);
        assert!(
            !outcome.would_trap,
            "a floating-point exception in {call:?}"
        );
        assert!(
            !call.has("ier") || outcome.code() < 10,
            "{}",
            outcome.message
        );
        outcome.results()
    };
    calls.iter().flat_map(of_call).collect()
}

/// Holds each SIMD level against the portable one. `test` is the full name of the calling test.
pub fn assert_simd_levels_agree(test: &str, library: &Library, calls: &[Call]) {
    let levels = at_each_simd_level(test, || results(library, calls));
    for (level, arrays) in levels.iter().skip(1) {
        let labels = calls.iter().flat_map(|call| {
            call.names(Role::Output)
                .chain(["the result"])
                .map(move |name| (name, call))
        });
        for ((array, portable), (name, call)) in arrays.iter().zip(&levels[0].1).zip(labels) {
            let fits = ["fp", "sq", "nwrk"].into_iter().any(|name| call.has(name));
            let error = distance(array, portable, 1.0);
            assert!(
                error <= if fits { 1e-9 } else { 1e-12 },
                "at {level}, {name} is off by {error:.1e} in {call:?}"
            );
        }
    }
}

/// Demands the same bits from one, two and three threads. `test` is the full name of the calling test.
pub fn assert_thread_counts_agree(
    test: &str,
    library: &Library,
    calls: impl FnOnce() -> Vec<Call>,
) {
    let runs = with_each_thread_count(library, test, || results(library, &calls()));
    for (count, arrays) in runs.iter().skip(1) {
        assert_eq!(arrays.len(), runs[0].1.len());
        let different = arrays
            .iter()
            .zip(&runs[0].1)
            .position(|(a, b)| !same_bits(a, b));
        assert_eq!(different, None, "an output with {count} threads");
    }
}

/// Makes the calls at once on several threads with 256 KiB of stack, each in its own order.
pub fn assert_small_stacks_suffice(library: &Library, calls: &[Call]) {
    const STACK: usize = 256 * 1024;
    let alone: Vec<_> = calls.iter().map(|call| library.run(call)).collect();
    let work = |seed| {
        let mut order: Vec<_> = calls.iter().zip(&alone).collect();
        Rng::new(seed).shuffle(&mut order);
        for (call, expected) in order {
            assert!(library.run(call).is_identical(expected), "{call:?}");
        }
    };
    std::thread::scope(|scope| {
        for seed in 0..3 {
            let small = std::thread::Builder::new().stack_size(STACK);
            small
                .spawn_scoped(scope, move || work(seed))
                .expect("a thread");
        }
    });
}
