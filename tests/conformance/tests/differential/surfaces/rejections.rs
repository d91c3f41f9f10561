//! Each input check, from both sides.

use std::f64::consts::{PI, TAU};

use knotwork_conformance::surfaces::{Boundary, Fit, Fitter, fitting_calls, surface_calls};
use knotwork_conformance::{Call, Flavour, Rng, Role, Value, cases, same_bits};

use super::original_for;

/// Calls that differ from `call` in one entry, and claim no more memory than it has.
fn variations(call: &Call) -> Vec<(String, Call)> {
    let mut changed = Vec::new();
    let fitter = Fitter::named(call.routine);
    for name in call.names(Role::Input) {
        match call.value(name) {
            Value::Ints(values) => {
                for (index, &value) in values.iter().enumerate() {
                    let others = match name {
                        "iopt" if index == 0 => vec![-2, 2],
                        "iopt" | "ipar" => vec![-1, 3],
                        "ider" => vec![-2, 1, 2],
                        "lwrk" | "lwrk1" | "kwrk" | "mf" | "nmax" => vec![value - 1],
                        "nu" if call.routine == "profil" => vec![value - 1],
                        "nux" | "nuy" => vec![-1, 3],
                        "kx" | "ky" if fitter.is_some() => vec![0, 6],
                        "idim" if fitter.is_some() => vec![0, 4],
                        "m" | "mx" | "my" | "mu" | "mv" => vec![0, 1],
                        _ if name.ends_with("est") => vec![7],
                        _ => vec![],
                    };
                    changed.extend(others.into_iter().map(|other| {
                        (
                            format!("{name}({}) = {other}", index + 1),
                            call.clone().with_int_entry(name, index, other),
                        )
                    }));
                }
            }
            Value::Reals(values)
                if call.has("ier") && !["tx", "ty", "tu", "tv", "c"].contains(&name) =>
            {
                let last = values.len() - 1;
                let mut entries = vec![
                    (0, 0.0),
                    (0, -1.0),
                    (0, -3.2),
                    (last, 1.0),
                    (last, PI),
                    (last, TAU),
                    (last, 7.0),
                ];
                entries.push((last, values[last.saturating_sub(1)]));
                changed.extend(entries.into_iter().map(|(index, other)| {
                    (
                        format!("{name}({}) = {other}", index + 1),
                        call.clone().with_entry(name, index, other),
                    )
                }));
            }
            Value::Callback { .. } => changed.push((
                "rad < 0".into(),
                call.clone().with(name, Boundary::Negative.callback()),
            )),
            _ => (),
        }
    }
    changed
}

/// Describes a difference in whether, or how, the call is turned away.
fn disagreement(flavour: Flavour, call: &Call) -> Option<String> {
    let refused = |code| [10, 30, 50].contains(&code);
    let (ours, theirs) = (
        flavour.run(call),
        original_for(flavour, call.routine).try_run(call).ok()?,
    );
    // Where the older fork stands in for SciPy 1.16, it lacks the finer codes.
    let coarse = flavour == Flavour::Scipy && ["parsur", "pogrid"].contains(&call.routine);
    let codes =
        [ours.code(), theirs.code()].map(|code| if coarse && refused(code) { 10 } else { code });
    if codes.into_iter().any(refused) && codes[0] != codes[1] {
        return Some(format!("ier {codes:?}, {:?}", ours.message));
    }
    let fitter =
        Fitter::named(call.routine).filter(|fitter| refused(codes[0]) && fitter.poles() == 0)?;
    let differs = |name: &&str| !same_bits(ours.reals(name), theirs.reals(name));
    fitter.names().knots.into_iter().find(differs).map(|name| {
        format!(
            "{name} is left as {:?}, not {:?}",
            ours.reals(name),
            theirs.reals(name)
        )
    })
}

#[test]
fn each_input_check() {
    let mut rng = Rng::new(0);
    let mut flaws = Vec::new();
    for call in [
        fitting_calls(&mut rng, [3, 3], 9),
        surface_calls(&mut rng, [3, 3], 3, 4),
    ]
    .concat()
    {
        for (change, varied) in variations(&call).into_iter().filter(|_| call.has("ier")) {
            flaws.extend(
                disagreement(Flavour::Double, &varied)
                    .map(|flaw| format!("{} with {change}: {flaw}", call.routine)),
            );
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}

#[test]
fn knots_that_the_data_may_not_support() {
    let mut flaws = Vec::new();
    for fitter in Fitter::ALL {
        for mut rng in cases(80) {
            let fit = Fit {
                limits: [24; 2],
                ..Fit::random(&mut rng, fitter, [7, 8])
            };
            let knots = fit.domain.map(|[low, high]| {
                let (len, reach) = (rng.between(0, 8), rng.pick(&[1.0, 1.0, 0.4, 1.05]));
                let mut knots = rng.uniforms(len, low, low + reach * (high - low));
                knots.sort_by(f64::total_cmp);
                if len > 1 && rng.chance(0.1) {
                    knots[1] = knots[0];
                }
                knots
            });
            let flavour = rng.pick(&[Flavour::Double, Flavour::Scipy]);
            flaws.extend(
                disagreement(flavour, &fit.on_knots(&knots))
                    .map(|flaw| format!("seed {}, {flavour:?} {fitter:?}: {flaw}", rng.seed)),
            );
        }
    }
    assert!(flaws.is_empty(), "{}", flaws.join("\n"));
}
