//! The single-precision flavour, which computes in double. Its choices are compared with netlib's
//! single-precision ones, and its values with netlib's double-precision ones on the same data.

use knotwork_conformance::curves::{Fit, Fitter, Spline, all_calls};
use knotwork_conformance::{Agreement, Flavour, Original, Role, cases, distance, same_bits};

use super::{documented_code, for_original, netlib_for};

/// A few roundings of a 4-byte real.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

#[test]
fn fits_choose_the_same_knots_and_are_no_less_accurate() {
    let (mut same_knots, mut accurate) = (Agreement::default(), Agreement::default());
    for mut rng in cases(500) {
        let (fitter, m) = (rng.pick(&Fitter::ALL), rng.between(20, 90));
        let fit = Fit::random(&mut rng, fitter, m);
        let theirs = for_original(&fit, Original::Netlib);
        let (s, knots) = (
            fit.noise_level() * rng.decades(0.0, 2.0),
            fit.spread_knots(&mut rng, 3),
        );
        let cold = [&fit, &theirs].map(|fit| fit.smoothing(s));
        let state = [
            Flavour::Single.run(&cold[0]),
            Original::NetlibSingle.run(&cold[1]),
        ];
        let warm = [
            fit.restart(&state[0], 0.7 * s),
            theirs.restart(&state[1], 0.7 * s),
        ];
        for calls in [
            cold,
            warm,
            [&fit, &theirs].map(|fit| fit.smoothing(0.0)),
            [&fit, &theirs].map(|fit| fit.on_knots(&knots)),
        ] {
            let [our_call, their_call] = calls.map(|call| call.rounded_to_single());
            let (ours, single) = (
                Flavour::Single.run(&our_call),
                Original::NetlibSingle.run(&their_call),
            );
            let case = || {
                format!(
                    "seed {}: {} k={} iopt={} s={}",
                    rng.seed,
                    ours.routine,
                    fit.k,
                    ours.int("iopt"),
                    ours.real("s")
                )
            };
            let [mine, reference] = [&ours, &single].map(Spline::fitted);
            let same = ours.code() == documented_code(&single, Original::NetlibSingle)
                && same_bits(mine.breaks(), reference.breaks());
            if same_knots.record(same, case) {
                assert!(
                    distance(&mine.t, &reference.t, 1.0) <= ROUNDING,
                    "{}: the outer knots differ",
                    case()
                );
                let double = Spline::fitted(&Original::Netlib.run(&their_call));
                let [our_error, their_error] = [mine, reference]
                    .map(|spline| distance(&spline.c.concat(), &double.c.concat(), 0.0));
                accurate.record(our_error <= 2.0 * their_error + ROUNDING, || {
                    format!("{}: {our_error:.1e} and {their_error:.1e}", case())
                });
            }
        }
    }
    same_knots.assert_at_least(0.995, "same ier and knots");
    accurate.assert_at_least(0.98, "as accurate as the original");
}

#[test]
fn the_other_routines_give_the_rounded_double_precision_answer() {
    for mut rng in cases(30) {
        let (k, m) = (rng.between(1, 5), rng.pick(&[30, 700]));
        for call in all_calls(&mut rng, k, m)
            .into_iter()
            .filter(|call| !call.has("fp"))
        {
            let call = call.rounded_to_single();
            let (ours, theirs) = (
                Flavour::Single.run(&call),
                netlib_for(call.routine).run(&call),
            );
            assert!(
                distance(&[ours.result], &[theirs.result], 1.0) <= ROUNDING,
                "{ours:?}"
            );
            for name in call.names(Role::Output) {
                let (mine, reference) = (ours.numbers(name), theirs.numbers(name));
                // concon may leave more behind from its earlier rounds than is documented.
                let len = if call.routine == "concon" && matches!(name, "t" | "c" | "bind") {
                    ours.size("n") - 6
                } else {
                    reference.len()
                };
                assert!(
                    distance(&mine[..len], &reference[..len], 1.0) <= ROUNDING,
                    "{name} of {ours:?}\n{theirs:?}"
                );
            }
        }
    }
}
