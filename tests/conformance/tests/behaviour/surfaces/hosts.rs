//! What a simulation code needs of the library: any processor, threads, small stacks, traps, no heap.

use knotwork_conformance::hosts;
use knotwork_conformance::surfaces::{Fit, Fitter, fitting_calls, surface_calls};
use knotwork_conformance::{Call, Flavour, Rng};

fn evaluations() -> Vec<Call> {
    let mut rng = Rng::new(0);
    let mut calls = Vec::new();
    for k in [[1, 1], [3, 3], [2, 5], [5, 4], [7, 3], [64, 64]] {
        for (intervals, points) in [(1, 1), (30, 1), (5, 13), (200, 7), (9, 131)] {
            calls.extend(surface_calls(&mut rng, k, intervals, points));
        }
    }
    calls
}

/// Every routine, with few and with many points for each panel.
fn assorted_calls() -> Vec<Call> {
    let mut rng = Rng::new(1);
    let mut calls = evaluations();
    for (k, side) in [([1, 2], 13), ([3, 3], 17), ([5, 5], 21), ([3, 3], 75)] {
        calls.extend(fitting_calls(&mut rng, k, side));
    }
    for fitter in Fitter::ALL {
        for _ in 0..4 {
            let fit = Fit::random(&mut rng, fitter, [23, 26]);
            calls.push(fit.smoothing(2.0 * fit.noise_level()));
        }
    }
    calls
}

#[test]
fn every_simd_level_agrees_with_the_portable_one() {
    hosts::assert_simd_levels_agree(
        "surfaces::hosts::every_simd_level_agrees_with_the_portable_one",
        &Flavour::Scipy,
        &assorted_calls(),
    );
}

#[test]
fn the_thread_count_changes_no_bit() {
    hosts::assert_thread_counts_agree(
        "surfaces::hosts::the_thread_count_changes_no_bit",
        &Flavour::Double,
        || {
            let mut rng = Rng::new(2);
            let mut calls = Vec::new();
            for fitter in Fitter::ALL {
                let fit = Fit::plain(
                    &mut rng,
                    fitter,
                    if fitter.takes_grid() {
                        [601, 550]
                    } else {
                        [301, 200]
                    },
                    [3, 3],
                    3.0,
                );
                calls.push(fit.smoothing(1.2 * fit.noise_level()));
                calls.push(if fitter.takes_grid() {
                    fit.smoothing(0.0)
                } else {
                    fit.on_knots(&fit.even_knots([9, 9]))
                });
                if !fitter.takes_grid() {
                    let mut half_empty = fit;
                    half_empty.sites[0].iter_mut().for_each(|u| *u *= 0.5);
                    calls.push(half_empty.on_knots(&half_empty.even_knots([9, 9])));
                }
            }
            calls
        },
    );
}

#[test]
fn valid_input_raises_no_floating_point_exception() {
    let mut calls = assorted_calls();
    for fitter in Fitter::ALL {
        for level in [0.0, 1.0] {
            let flat = Fit::plain(&mut Rng::new(3), fitter, [6, 7], [3, 3], 1.0)
                .with_values_mapped(0.0, level);
            calls.extend([
                flat.smoothing(0.0),
                flat.smoothing(1.0),
                flat.on_knots(&flat.even_knots([1, 3])),
            ]);
        }
    }
    for flavour in [Flavour::Double, Flavour::Single, Flavour::Scipy] {
        for call in &calls {
            assert!(!flavour.run(call).would_trap, "{flavour:?}: {call:?}");
        }
    }
}

#[test]
fn threads_with_small_stacks_get_the_same_answers() {
    for flavour in [Flavour::Double, Flavour::Single] {
        hosts::assert_small_stacks_suffice(&flavour, &assorted_calls());
    }
}

#[cfg(target_env = "gnu")]
#[test]
fn evaluation_allocates_nothing() {
    for flavour in Flavour::ALL {
        // pardtc makes a spline, as insert does, and evaluates none.
        for call in evaluations()
            .into_iter()
            .filter(|call| call.routine != "pardtc")
        {
            assert_eq!(
                knotwork_conformance::heap::usage(flavour, &call).allocations,
                0,
                "{flavour:?}: {call:?}"
            );
        }
    }
}
