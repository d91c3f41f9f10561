//! What a simulation code needs of the library: any processor, threads, small stacks, traps, little heap.

use knotwork_conformance::curves::{Fit, Fitter, Spline, all_calls, clamped_knots};
use knotwork_conformance::{Call, Flavour, Rng, hosts};

/// Every routine at every degree, with few and with many points for each interval.
fn assorted_calls() -> Vec<Call> {
    let mut rng = Rng::new(0);
    let mut calls = Vec::new();
    for k in 1..=5 {
        for m in [21, 67, 2003] {
            calls.extend(all_calls(&mut rng, k, m));
            let (spline, scattered) = (
                Spline::random(&mut rng, k, 50, 1),
                rng.uniforms(m, -0.1, 1.1),
            );
            calls.extend([0, 1, 3].map(|e| spline.splev(&scattered).with("e", e)));
            calls.push(spline.splder(1, &scattered));
        }
        let widest = Fit::noisy(&mut rng, Fitter::Clocur, k, 500, 10);
        calls.push(widest.smoothing(1.5 * widest.noise_level()));
    }
    let highest = Spline::new(
        64,
        &clamped_knots(&[0.0, 0.5, 1.0], 64),
        &rng.uniforms(66, -1.0, 1.0),
    );
    let x = rng.increasing(300, 0.0, 1.0);
    calls.extend([
        highest.splev(&x),
        highest.splder(2, &x),
        // Constant, since the 64th derivative of anything else overflows a 4-byte real.
        Spline::new(64, &highest.t, &[1.0; 66]).spalde(0.3),
        highest.splint(0.1, 0.9),
        highest.insert(0.3, false),
    ]);
    calls
}

#[test]
fn every_simd_level_agrees_with_the_portable_one() {
    let test = "curves::hosts::every_simd_level_agrees_with_the_portable_one";
    hosts::assert_simd_levels_agree(test, &Flavour::Scipy, &assorted_calls());
}

#[test]
fn valid_input_raises_no_floating_point_exception() {
    let mut calls = assorted_calls();
    let mut rng = Rng::new(1);
    for k in 1..=5 {
        let mut repeated = Spline::random(&mut rng, k, 12, 1);
        let knot = repeated.t[k + 3];
        repeated.t[k + 3..=2 * k + 3].fill(knot);
        for x in [
            vec![knot],
            rng.increasing(9, -1.0, 2.0),
            rng.increasing(900, 0.0, 1.0),
        ] {
            calls.extend([
                repeated.splev(&x),
                repeated.splder(k, &x),
                repeated.curev(&x),
            ]);
        }
        calls.extend([
            repeated.spalde(knot),
            repeated.splint(knot, 1.0),
            repeated.insert(knot, false),
        ]);
        for fitter in Fitter::ALL {
            for m in [12, 400] {
                let flat = Fit::new(
                    fitter,
                    fitter.nearest_degree(k),
                    &rng.increasing(m, 0.0, 1.0),
                    &vec![0.0; m],
                );
                calls.extend([
                    flat.smoothing(0.0),
                    flat.smoothing(1.0),
                    flat.on_knots(&[0.5]),
                ]);
            }
        }
    }
    for level in [0.0, 1.0] {
        let flat = Spline::new(3, &clamped_knots(&[0.0, 0.3, 0.5, 1.0], 3), &[level; 6]);
        calls.extend([flat.sproot(5), flat.fourco(&[0.0, 1.0])]);
    }
    for flavour in Flavour::ALL {
        let trapping: Vec<_> = calls
            .iter()
            .filter(|call| flavour.run(call).would_trap)
            .collect();
        assert!(
            trapping.is_empty(),
            "{flavour:?}: {} calls, the first {:?}",
            trapping.len(),
            trapping[0]
        );
    }
}

#[test]
fn threads_with_small_stacks_get_the_same_answers() {
    let calls = assorted_calls();
    for flavour in Flavour::ALL {
        hosts::assert_small_stacks_suffice(flavour, &calls);
    }
}

#[cfg(target_env = "gnu")]
mod heap {
    use knotwork_conformance::curves::{Convex, spline_calls};
    use knotwork_conformance::heap;

    use super::*;

    #[test]
    fn the_counter_sees_into_other_libraries() {
        // SAFETY: copies a C string and frees the copy.
        let usage = heap::measure(|| unsafe {
            libc::free(
                std::hint::black_box(libc::strdup(std::hint::black_box(c"text".as_ptr()))).cast(),
            )
        });
        assert!(usage.allocations == 1 && usage.peak_bytes >= 5, "{usage:?}");
    }

    #[test]
    fn evaluation_allocates_nothing() {
        let mut rng = Rng::new(0);
        for &flavour in Flavour::ALL {
            for (k, intervals, points) in [
                (1, 5, 2),
                (3, 1000, 20),
                (3, 10, 5000),
                (5, 1000, 5000),
                (20, 10, 100),
            ] {
                let calls = spline_calls(&mut rng, k, intervals, points).into_iter();
                let evaluators =
                    calls.filter(|call| !matches!(call.routine, "insert" | "sproot" | "fourco"));
                for call in evaluators {
                    assert_eq!(
                        heap::usage(&flavour, &call).allocations,
                        0,
                        "{flavour:?}: {call:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_fit_takes_less_heap_than_its_workspace() {
        let mut rng = Rng::new(0);
        let mut calls = Vec::new();
        for m in [200, 5000] {
            for (fitter, k, idim) in Fitter::ALL
                .into_iter()
                .flat_map(|fitter| [(fitter, 1, 1), (fitter, 3, 2), (fitter, 5, 10)])
            {
                let fit = Fit::noisy(&mut rng, fitter, k, m, idim);
                let (level, tight) = (
                    fit.noise_level(),
                    Fit {
                        nest: Some(30),
                        ..fit.clone()
                    },
                );
                calls.extend([
                    fit.smoothing(0.0),
                    fit.smoothing(0.05 * level),
                    fit.smoothing(level),
                    tight.smoothing(1.5 * level),
                ]);
                calls.extend(
                    [4, m / 3].map(|count| fit.on_knots(&fit.spread_knots(&mut rng, count))),
                );
            }
            let data = Convex {
                maxtr: 100,
                maxbin: 40,
                ..Convex::noisy(&mut rng, m)
            };
            calls.extend([
                data.cocosp(&data.spread_knots(38), &[1.0; 40]),
                data.concon(&vec![1.0; m], data.noise_level(), 30),
            ]);
        }
        let excess = |call: &Call| {
            let workspace = 8 * call.int("lwrk") + 4 * call.ints("iwrk").len() as i64;
            let peak = heap::usage(&Flavour::Double, call).peak_bytes as i64;
            let settings = ["iopt", "m", "k", "idim", "nest"]
                .into_iter()
                .filter(|name| call.has(name));
            let settings: Vec<_> = settings.map(|name| (name, call.int(name))).collect();
            (peak >= workspace).then(|| {
                format!(
                    "{} {settings:?}: {peak} bytes for {workspace}",
                    call.routine
                )
            })
        };
        let excesses: Vec<String> = calls.iter().filter_map(excess).collect();
        assert!(excesses.is_empty(), "{}", excesses.join("\n"));
    }
}
