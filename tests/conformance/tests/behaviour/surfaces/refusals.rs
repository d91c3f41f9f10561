//! Bad input gives `ier` = 10, changes nothing, and leaves a message that names it.

use knotwork_conformance::refusal::{
    assert_negative_sizes_refused, assert_refused, assert_short_arrays_refused, mentions,
    with_null_pointers,
};
use knotwork_conformance::surfaces::{
    Boundary, Fit, Fitter, Surface, fitting_calls, surface_calls,
};
use knotwork_conformance::{Call, Flavour, Frame, Rng, Role};

use super::run;

fn valid_calls() -> Vec<Call> {
    let mut rng = Rng::new(0);
    [
        fitting_calls(&mut rng, [3, 3], 9),
        surface_calls(&mut rng, [3, 3], 4, 5),
    ]
    .concat()
}

/// For each valid call, those of `names` that are among its inputs.
fn each_input(names: &[&'static str]) -> Vec<(&'static str, Call)> {
    let present = |call: &Call| {
        call.names(Role::Input)
            .filter(|name| names.contains(name))
            .map(|name| (name, call.clone()))
            .collect::<Vec<_>>()
    };
    valid_calls().iter().flat_map(present).collect()
}

const DATA_SIZES: [&str; 12] = [
    "m", "mx", "my", "mu", "mv", "idim", "nxest", "nyest", "nuest", "nvest", "ntest", "npest",
];

#[test]
fn null_pointers() {
    for flavour in Flavour::ALL {
        assert_refused(flavour, valid_calls().iter().flat_map(with_null_pointers));
    }
}

#[test]
fn negative_sizes() {
    let others = [
        "nx", "ny", "nu", "nv", "kx", "ky", "nux", "nuy", "nmax", "mf", "lwrk", "lwrk1", "kwrk",
    ];
    let arguments = each_input(&[&DATA_SIZES[..], &others].concat());
    assert_negative_sizes_refused(&arguments);
}

#[test]
fn sizes_whose_workspace_wraps_round() {
    let mut flaws = Vec::new();
    for (flavour, huge) in [
        (Flavour::Double, [679, 1 << 30, i32::MAX.into()]),
        (Flavour::I8, [(1 << 32) + 9, 1 << 62, i64::MAX]),
    ] {
        // bispeu's workspace does not depend on m.
        for (name, call) in each_input(&DATA_SIZES)
            .into_iter()
            .filter(|(_, call)| call.has("kwrk"))
        {
            for size in huge {
                let mut call = call.clone().with(name, size);
                if name.ends_with("est") && call.has("nmax") {
                    call = call
                        .with("nxest", size)
                        .with("nyest", size)
                        .with("nmax", size);
                }
                let outcome = flavour.run_in_child(&call);
                if outcome.code() != 10 || !outcome.written().is_empty() {
                    flaws.push(format!(
                        "{} with {name} = {size}: ier {}, {:?}",
                        call.routine,
                        outcome.code(),
                        outcome.message
                    ));
                }
            }
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}

#[test]
fn short_arrays() {
    let arguments = each_input(&["lwrk", "lwrk1", "kwrk", "mf"]);
    assert_short_arrays_refused(&arguments);
}

#[test]
fn data_that_are_not_finite() {
    let mut calls = Vec::new();
    let names = [
        "x", "y", "z", "w", "u", "v", "f", "r", "teta", "phi", "xb", "xe", "yb", "ye", "eps", "z0",
        "r0", "r1", "s",
    ];
    for (name, mut call) in each_input(&names)
        .into_iter()
        .filter(|(_, call)| call.has("fp"))
    {
        if call.has("ider") {
            call = call.clone().with("ider", vec![0; call.ints("ider").len()]);
        }
        let len = call.reals(name).len();
        let values = match name {
            "s" if call.int("iopt") < 0 => &[][..],
            "s" => &[f64::NAN, f64::NEG_INFINITY],
            _ => &[f64::NAN, f64::INFINITY, f64::NEG_INFINITY],
        };
        for &value in values {
            for index in [0, len / 2, len - 1] {
                let culprit = if len == 1 {
                    name.into()
                } else {
                    format!("{name}({})", index + 1)
                };
                calls.push((culprit, call.clone().with_entry(name, index, value)));
            }
        }
    }
    for flavour in Flavour::ALL {
        assert_refused(flavour, calls.clone());
    }
}

#[test]
fn ties_zero_weights_and_stray_points() {
    let mut calls = Vec::new();
    for call in valid_calls() {
        let Some(fitter) = Fitter::named(call.routine) else {
            continue;
        };
        for name in fitter.names().sites {
            let value = if fitter.takes_grid() {
                call.reals(name)[3]
            } else {
                9.0
            };
            calls.push((
                format!("{name}(5)"),
                call.clone().with_entry(name, 4, value),
            ));
        }
        calls.extend(
            call.has("w")
                .then(|| ("w(4)".into(), call.clone().with_entry("w", 3, 0.0))),
        );
        calls.extend(call.has("rad").then(|| {
            (
                "rad".into(),
                call.clone().with("rad", Boundary::Negative.callback()),
            )
        }));
    }
    // polar, like its original, fills u and v as far as the point that it refuses.
    for (culprit, call) in calls.extract_if(.., |(_, call)| call.has("rad")) {
        let outcome = run(&call);
        let untouched = outcome
            .written()
            .iter()
            .all(|name| ["u", "v"].contains(name));
        assert!(
            outcome.code() == 10 && untouched && mentions(&outcome.message, &culprit),
            "{culprit}: {}",
            outcome.message
        );
    }
    assert_refused(&Flavour::Double, calls);
}

#[test]
fn evaluation_out_of_order_or_of_too_high_a_derivative() {
    let mut rng = Rng::new(0);
    let [bilinear, bicubic] = [1, 3].map(|k| Surface::random(&mut rng, [k; 2], [2, 2], 1));
    let (falling, rising) = (vec![0.2, 0.1], vec![0.1, 0.2]);
    let (x_falls, y_falls, sorted) = (
        [falling.clone(), rising.clone()],
        [rising.clone(), falling],
        [rising.clone(), rising],
    );
    let calls = [
        ("x(2)", bilinear.bispev(&x_falls)),
        ("y(2)", bicubic.parder([1, 1], &y_falls)),
        ("v(2)", bicubic.surev(&y_falls)),
        ("nux", bilinear.parder([1, 0], &sorted)),
        ("nuy", bilinear.pardeu([0, 1], &sorted)),
        ("nux", bicubic.pardtc([3, 0])),
        ("u", bicubic.profil(0, 1.5)),
    ];
    assert_refused(
        &Flavour::Double,
        calls.map(|(culprit, call)| (culprit.into(), call)),
    );
}

/// The originals report success, with nothing computed, for too many or few knots on a grid's second
/// axis, and check no count in a restart.
#[test]
fn knot_counts_out_of_range() {
    for fitter in Fitter::ALL {
        let fit = Fit::plain(&mut Rng::new(0), fitter, [12, 12], [3, 3], 2.0);
        let earlier = run(&fit.smoothing(2.0 * fit.noise_level()));
        for call in [
            fit.on_knots(&fit.even_knots([1, 3])),
            fit.restart(&earlier, fit.noise_level()),
        ] {
            for (name, limit) in fitter.names().counts.into_iter().zip(fit.limits) {
                // With too few angular knots, a scattered fit restarts from the initial ones.
                let afresh =
                    call.int("iopt") == 1 && call.has("eps") && ["np", "nv"].contains(&name);
                for count in [limit as i64 + 1, -1, 7]
                    .into_iter()
                    .take(if afresh { 1 } else { 3 })
                {
                    let outcome = Flavour::Double.run_in_child(&call.clone().with(name, count));
                    let untouched = outcome
                        .written()
                        .iter()
                        .all(|name| !["c", "fp"].contains(name));
                    assert!(
                        outcome.code() == 10 && untouched && mentions(&outcome.message, name),
                        "{name} = {count}: {outcome:?}"
                    );
                }
            }
        }
    }
}

/// The originals check neither. Any answer will do, but the host must survive and the guards hold.
#[test]
fn spoilt_knots_and_restart_state() {
    let mut rng = Rng::new(0);
    let mut calls = [
        valid_calls(),
        surface_calls(&mut rng, [2, 5], 4, 1),
        surface_calls(&mut rng, [2, 5], 4, 40),
    ]
    .concat();
    calls.retain(|call| !call.has("fp") || call.int("iopt") < 0);
    for fitter in Fitter::ALL {
        let fit = Fit::plain(&mut rng, fitter, [12, 12], [3, 3], 2.0);
        calls.push(fit.restart(
            &run(&fit.smoothing(3.0 * fit.noise_level())),
            fit.noise_level(),
        ));
    }
    let mut flaws = Vec::new();
    for call in calls {
        let mut spoilt = Vec::new();
        for name in ["tx", "ty", "tu", "tv", "tt", "tp", "wrk", "wrk1", "u", "v"]
            .into_iter()
            .filter(|name| call.has(name))
        {
            for value in [f64::NAN, f64::INFINITY, -1e300, 0.0] {
                let len = call.reals(name).len();
                spoilt.push((name, call.clone().with(name, vec![value; len])));
                spoilt.push((name, call.clone().with_entry(name, 4.min(len - 1), value)));
            }
        }
        for value in [i32::MIN, -1, 0, i32::MAX]
            .into_iter()
            .filter(|_| call.has("iwrk"))
        {
            spoilt.push((
                "iwrk",
                call.clone()
                    .with("iwrk", vec![i64::from(value); call.ints("iwrk").len()]),
            ));
        }
        for (name, call) in spoilt {
            let flaw = match Frame::new(&Flavour::Double, &call).run_in_child() {
                Ok(outcome) => (outcome.message.contains("internal")
                    && outcome.has("ier")
                    && outcome.code() > 5)
                    .then_some(outcome.message),
                Err(fault) => Some(fault.to_string()),
            };
            flaws.extend(flaw.map(|flaw| format!("{} with bad {name}: {flaw}", call.routine)));
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}
