//! Ours refuses exactly what the originals refuse, and writes no more than they do on the way.

use knotwork_conformance::curves::{Fit, Fitter, all_calls};
use knotwork_conformance::{Call, Flavour, Original, Rng, Role, Value, cases, same_bits};

use super::{documented_code, pairings};

/// Copies of a valid call with one thing changed, each of which the original checks before it matters.
fn variants(rng: &mut Rng, call: &Call) -> Vec<(String, Call)> {
    let fitting = call.has("w");
    let mut variants = Vec::new();
    let mut set = |name: &str, values: &[i64]| {
        if call.has(name) {
            variants.extend(
                values
                    .iter()
                    .map(|&value| (format!("{name} = {value}"), call.clone().with(name, value))),
            );
        }
    };
    for name in ["lwrk", "kwrk", "mx", "nd", "np", "nb", "ne", "nest"]
        .into_iter()
        .chain(fitting.then_some("nc"))
    {
        if call.has(name) && (name != "nest" || !fitting || call.has("k")) {
            set(name, &[call.int(name) - 1]);
        }
    }
    set("nu", &[-1, 6]);
    if fitting {
        set("iopt", &[-2, 2]);
        set("ipar", &[-1, 2]);
        set("idim", &[0, 11]);
        set("k", &[0, 6]);
        set("ib", &[-1, 4]);
        set("ie", &[-1, 4]);
        set("m", &[0, 1]);
        set("nest", &[3]);
        set("maxtr", &[0]);
        set("maxbin", &[0]);
    }
    match call.routine {
        "concur" => set("k", &[2]),
        "splev" | "splder" | "curev" => set("m", &[0]),
        "cocosp" | "sproot" => set("n", &[7]),
        "fourco" => set("n", &[9]),
        _ if fitting && call.int("iopt") == -1 => {
            set("n", &[2 * call.int("k") + 1, call.int("nest") + 1])
        }
        _ => (),
    }

    let mut poke = |name: &str, index: usize, value: f64| {
        variants.push((
            format!("{name}({}) = {value}", index + 1),
            call.clone().with_entry(name, index, value),
        ));
    };
    let points = if call.has("u") { "u" } else { "x" };
    if call.has(points) && call.has("m") {
        let (index, x) = (rng.between(1, call.size("m") - 2), call.reals(points));
        poke(points, index, x[index - 1] - 1e-3);
        // SciPy's curfit lets ties and any weights through.
        if call.routine != "curfit" {
            poke(points, index, x[index - 1]);
        }
    } else if call.has(points) {
        poke(points, 0, -0.5);
        poke(points, 0, 1.5);
    }
    if fitting && call.routine != "curfit" {
        poke("w", rng.between(0, 18), 0.0);
        poke("w", rng.between(0, 18), -1.0);
    }
    for (name, value) in [
        ("s", -1.0),
        ("xb", 0.001),
        ("ub", 0.001),
        ("xe", 0.999),
        ("ue", 0.999),
    ] {
        if call.has(name) {
            poke(name, 0, value);
        }
    }
    if call.routine == "clocur" {
        poke("x", 1, 7.0);
    }
    if matches!(call.routine, "cocosp" | "fourco" | "sproot") {
        poke("t", 0, 0.5);
        poke("t", 5, call.reals("t")[4]);
    }
    variants
}

/// Whether the call was refused.
#[track_caller]
fn assert_same_verdict(pair: (Flavour, Original), what: &str, call: &Call) -> bool {
    let (ours, theirs) = (pair.0.run(call), pair.1.run(call));
    let code = documented_code(&theirs, pair.1);
    if code.max(ours.code()) < 10 {
        return false;
    }
    // The older fork, where it stands in for SciPy 1.16, does not number the knot conditions.
    let highest = if pair == (Flavour::Scipy, Original::Scijit) {
        10
    } else {
        50
    };
    assert_eq!(
        ours.code().min(highest),
        code,
        "{pair:?}, {what}: {call:?} {}",
        ours.message
    );
    for name in call
        .names(Role::Output)
        .chain(call.names(Role::Workspace))
        .filter(|&name| name != "ier")
    {
        let same = match ours.value(name) {
            Value::Reals(values) => same_bits(values, theirs.reals(name)),
            _ => ours.ints(name) == theirs.ints(name),
        };
        assert!(
            same,
            "{pair:?}, {what}: {name} differs after the refusal\n{ours:?}\n{theirs:?}"
        );
    }
    true
}

#[test]
fn each_input_check() {
    for mut rng in cases(2) {
        let k = rng.between(1, 5);
        for call in all_calls(&mut rng, k, 20)
            .iter()
            .filter(|call| call.has("ier"))
        {
            for pair in pairings(call.routine)
                .into_iter()
                .filter(|pair| pair.1.has(call.routine))
            {
                let variants = variants(&mut rng, call);
                let refused = variants
                    .iter()
                    .filter(|(what, call)| assert_same_verdict(pair, what, call))
                    .count();
                assert!(refused > 0, "nothing wrong was tried on {}", call.routine);
            }
        }
    }
}

#[test]
fn ties_and_weights_in_netlibs_curfit() {
    let mut rng = Rng::new(0);
    let fit = Fit::noisy(&mut rng, Fitter::Curfit, 3, 20, 1);
    for (name, value) in [("x", fit.u[6]), ("w", 0.0), ("w", -1.0)] {
        let call = fit.smoothing(1.0).with_entry(name, 7, value);
        assert!(assert_same_verdict(
            (Flavour::Double, Original::Netlib),
            name,
            &call
        ));
    }
}

#[test]
fn chord_lengths_stay_written_when_a_point_repeats() {
    for mut rng in cases(10) {
        let fitter = rng.pick(&[Fitter::Parcur, Fitter::Clocur]);
        let mut fit = Fit {
            chord_length: true,
            ..Fit::noisy(&mut rng, fitter, 3, 12, 2)
        };
        fit.y.copy_within(6..8, 8);
        assert!(assert_same_verdict(
            (Flavour::Double, Original::Netlib),
            "a repeat",
            &fit.smoothing(1.0)
        ));
        fit.y.fill(1.0);
        assert!(assert_same_verdict(
            (Flavour::Double, Original::Netlib),
            "one point",
            &fit.smoothing(1.0)
        ));
    }
}

#[test]
fn knots_that_the_data_may_not_support() {
    let (mut refused, mut total) = (0, 0);
    for mut rng in cases(1500) {
        let (fitter, m) = (rng.pick(&Fitter::ALL), rng.between(7, 14));
        let fit = Fit::random(&mut rng, fitter, m);
        let count = rng.between(0, m);
        let mut knots: Vec<f64> = (0..count)
            .map(|_| {
                if rng.chance(0.2) {
                    rng.pick(&fit.u)
                } else {
                    rng.uniform(0.0, 1.0)
                }
            })
            .collect();
        if rng.chance(0.95) {
            knots.sort_by(f64::total_cmp);
        }
        let pair = rng.pick(&pairings(fitter.name()));
        if pair.1.has(fitter.name()) {
            refused += usize::from(assert_same_verdict(
                pair,
                "random knots",
                &fit.on_knots(&knots),
            ));
            total += 1;
        }
    }
    assert!(
        total == 1 || (total / 10..total * 9 / 10).contains(&refused),
        "{refused} of {total} were refused"
    );
}
