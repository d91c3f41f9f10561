//! Bad input gives `ier` = 10, changes nothing, and leaves a message that names it.

use knotwork_conformance::curves::{Fit, Fitter, Spline, all_calls, fitting_calls};
use knotwork_conformance::refusal::{
    assert_negative_sizes_refused, assert_refused, assert_short_arrays_refused, mentions,
    with_null_pointers,
};
use knotwork_conformance::{Call, Flavour, Rng, Role, Value};

use super::{counting, run, tabulate};

/// A valid call of each routine, with end conditions for concur so that no array is empty.
fn valid_calls() -> Vec<Call> {
    let mut rng = Rng::new(0);
    let mut calls = all_calls(&mut rng, 3, 20);
    calls.retain(|call| call.routine != "concur");
    let fit = Fit {
        end_derivatives: [vec![0.5; 4], vec![0.5; 2]],
        ..Fit::noisy(&mut rng, Fitter::Concur, 3, 20, 2)
    };
    calls.push(fit.smoothing(1.0));
    calls
}

/// For each valid call, those of `names` that it has.
fn each_argument(names: &[&'static str]) -> Vec<(&'static str, Call)> {
    let present = |call: Call| {
        let taken: Vec<_> = call
            .names(Role::Input)
            .chain(call.names(Role::Output))
            .collect();
        names
            .iter()
            .filter(move |name| taken.contains(name))
            .map(move |&name| (name, call.clone()))
    };
    valid_calls().into_iter().flat_map(present).collect()
}

#[test]
fn null_pointers() {
    for flavour in Flavour::ALL {
        assert_refused(flavour, valid_calls().iter().flat_map(with_null_pointers));
        for call in valid_calls().into_iter().filter(|call| call.has("ier")) {
            // There is nowhere to report to, but the host must survive.
            flavour.run_in_child(&call.with("ier", Value::Null));
        }
    }
}

#[test]
fn negative_sizes() {
    let sizes = [
        "m", "n", "k", "k1", "nu", "idim", "nest", "lwrk", "kwrk", "mx", "nd", "nb", "ne", "np",
        "ib", "ie", "maxtr", "maxbin", "mest",
    ];
    let mut arguments = each_argument(&sizes);
    // Not those that are results, nor fourco's m, which may be anything below 1.
    arguments
        .retain(|(name, call)| call.int(name) >= 0 && (call.routine, *name) != ("fourco", "m"));
    assert_negative_sizes_refused(&arguments);
}

#[test]
fn sizes_whose_workspace_wraps_round() {
    for &flavour in Flavour::ALL {
        let mut huge = vec![140_000_000, 1 << 28, 1 << 30, i32::MAX.into()];
        if flavour == Flavour::I8 {
            huge.extend([(1 << 32) + 24, 1 << 60, 1 << 62, i64::MAX]);
        }
        for (name, call) in each_argument(&["nest", "m", "maxtr", "maxbin"])
            .into_iter()
            .filter(|(_, call)| call.has("lwrk"))
        {
            for &size in &huge {
                let outcome = flavour.run_in_child(&call.clone().with(name, size));
                assert!(
                    outcome.code() == 10 && outcome.written().is_empty(),
                    "{flavour:?}: {outcome:?}"
                );
            }
        }
    }
}

#[test]
fn short_arrays() {
    let mut arguments = each_argument(&["lwrk", "kwrk", "mx", "nd", "nb", "ne", "np", "nc"]);
    arguments.retain(|(name, call)| *name != "nc" || call.has("lwrk"));
    assert_short_arrays_refused(&arguments);
}

#[test]
fn data_that_are_not_finite() {
    let mut calls = Vec::new();
    for (name, call) in each_argument(&[
        "x", "y", "w", "u", "db", "de", "e", "v", "xb", "xe", "ub", "ue",
    ]) {
        let len = call.reals(name).len();
        for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY]
            .into_iter()
            .filter(|_| call.has("lwrk"))
        {
            let index = (len - 1).min(4);
            let culprit = if len == 1 {
                name.to_string()
            } else {
                format!("{name}({})", index + 1)
            };
            calls.push((culprit, call.clone().with_entry(name, index, value)));
        }
    }
    let smoothing = each_argument(&["s"])
        .into_iter()
        .filter(|(_, call)| call.int("iopt") == 0);
    calls.extend(smoothing.map(|(name, call)| (name.to_string(), call.with(name, f64::NAN))));
    for flavour in Flavour::ALL {
        assert_refused(flavour, calls.clone());
    }
}

#[test]
fn one_bad_value_anywhere_in_a_long_array() {
    let mut rng = Rng::new(0);
    let mut calls = Vec::new();
    for call in fitting_calls(&mut rng, 3, 1003) {
        for name in ["x", "y", "w", "u"]
            .into_iter()
            .filter(|name| call.has(name))
        {
            for index in [0, rng.between(2, 999), 1001] {
                calls.push((
                    format!("{name}({})", index + 1),
                    call.clone().with_entry(name, index, f64::NAN),
                ));
            }
        }
    }
    assert_refused(&Flavour::Double, calls);
}

#[test]
fn knots_that_are_not_finite() {
    for (name, call) in each_argument(&["t"])
        .into_iter()
        .filter(|(_, call)| call.int("n") > 0)
    {
        for value in [f64::NAN, f64::INFINITY] {
            // Evaluators do not pass over all the knots, so they need only stay in bounds.
            let outcome = Flavour::Double.run_in_child(&call.clone().with_entry(name, 5, value));
            if call.has("lwrk") || matches!(call.routine, "fourco" | "sproot") {
                assert!(
                    outcome.code() == 10 && outcome.message.contains("t("),
                    "{}: {outcome:?}",
                    outcome.message
                );
            }
        }
    }
}

#[test]
fn messages_name_the_argument_the_index_and_the_rule() {
    let x = counting(8);
    let square = Fit::new(Fitter::Curfit, 3, &x, &tabulate(&x, |x| x * x));
    let periodic = Fit {
        fitter: Fitter::Percur,
        ..square.clone()
    };
    let spline = Spline::fitted(&run(&square.smoothing(0.0)));
    let tied = square.smoothing(0.1).with_entry("x", 4, 3.0);
    assert_eq!(
        run(&tied).message,
        "curfit: x(5) = 3.0 is not above x(4) = 3.0"
    );
    let calls = [
        ("x(5)", tied),
        ("w(4)", square.smoothing(0.0).with_entry("w", 3, 0.0)),
        ("x(4)", periodic.smoothing(0.1).with_entry("x", 3, f64::NAN)),
        ("xb", square.smoothing(0.0).with("xb", 0.5)),
        ("s", square.smoothing(-1.0)),
        ("iopt", square.smoothing(0.0).with("iopt", 2)),
        (
            "nest",
            Fit {
                nest: Some(11),
                ..square.clone()
            }
            .smoothing(0.0),
        ),
        ("nu", spline.splder(4, &x)),
        ("x(2)", spline.splev(&[2.0, 1.0])),
        ("u(3)", spline.curev(&[1.0, 2.0, 1.5])),
        ("x", spline.spalde(8.0)),
        ("x", spline.insert(-1.0, false)),
        ("x", spline.insert(f64::NAN, false)),
        ("t(6)", spline.sproot(5).with_entry("t", 5, 1.0)),
    ];
    for flavour in [Flavour::Double, Flavour::Single, Flavour::I8] {
        assert_refused(
            &flavour,
            calls
                .clone()
                .map(|(culprit, call)| (culprit.to_string(), call)),
        );
    }

    // These write the end knots or the parameter values first, as the original does.
    let repeated = Fit {
        chord_length: true,
        ..Fit::new(Fitter::Parcur, 1, &x[..4], &[0.0, 1.0, 1.0, 2.0])
    };
    for (culprit, call) in [
        ("t(6)", square.on_knots(&[4.0, 3.0])),
        ("u(3)", repeated.smoothing(0.0)),
    ] {
        let outcome = run(&call);
        assert!(
            outcome.code() == 10 && mentions(&outcome.message, culprit),
            "{}",
            outcome.message
        );
    }
}

#[test]
fn only_the_scipy_flavour_numbers_the_knot_conditions() {
    for call in fitting_calls(&mut Rng::new(0), 3, 20)
        .into_iter()
        .filter(|call| call.int("n") > 0)
    {
        let repeated = call.clone().with_entry("t", 5, call.reals("t")[4]);
        for &flavour in Flavour::ALL {
            let numbered =
                flavour == Flavour::Scipy && matches!(call.routine, "curfit" | "parcur" | "cocosp");
            assert_eq!(
                flavour.run(&repeated).code(),
                if numbered { 30 } else { 10 },
                "{flavour:?}: {repeated:?}"
            );
        }
    }
}

#[test]
fn each_thread_has_its_own_message() {
    let spline = Spline::random(&mut Rng::new(0), 3, 4, 1);
    let mine = run(&spline.spalde(2.0)).message;
    let theirs = std::thread::scope(|scope| {
        scope
            .spawn(|| run(&spline.splev(&[1.0, 0.0])).message)
            .join()
    });
    assert!(mine.starts_with("spalde") && theirs.unwrap().starts_with("splev"));
    assert_eq!(run(&spline.spalde(0.5)).message, mine);
}
