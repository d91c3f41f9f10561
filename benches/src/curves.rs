//! FITPACK's curve routines, against netlib's at `-O3 -march=native`.

use knotwork_conformance::curves::{Fit, Fitter, Spline, fitting_calls, spline_calls};
use knotwork_conformance::{Call, Flavour, Original, Outcome, Rng, distance};

use crate::report::Report;
use crate::timing::Work;

pub fn tables(report: &mut Report) {
    for k in [3, 1, 2, 4, 5] {
        report.table(&format!("Curves of degree {k}"));
        large_problems(report, k);
    }
    report.table("Curves on 20 points");
    small_problems(report);
    report.table("Curves, growth with the data");
    growth(report);
}

/// Our copy of netlib's routines has no percur and a faulty fourco, so scijit's stand in.
fn race(call: Call) -> [Work; 2] {
    let original = if matches!(call.routine, "percur" | "fourco") {
        Original::Scijit
    } else {
        Original::NetlibFast
    };
    [ours(call.clone()), Work::new(original.library(), call)]
}

fn ours(call: Call) -> Work {
    Work::new(Flavour::Double.library(), call)
}

fn difference(ours: &Outcome, theirs: &Outcome) -> f64 {
    let results = |outcome: &Outcome| match outcome.routine {
        "splev" | "splder" => outcome.numbers("y"),
        "curev" => outcome.numbers("x"),
        "spalde" | "cualde" => outcome.numbers("d"),
        "insert" => outcome.numbers("cc"),
        "splint" => vec![outcome.result],
        "fourco" => [outcome.numbers("ress"), outcome.numbers("resc")].concat(),
        "sproot" => outcome.numbers("zero"),
        _ => {
            let spline = Spline::fitted(outcome);
            [spline.t, spline.c.concat()].concat()
        }
    };
    distance(&results(ours), &results(theirs), 1.0)
}

fn spline(k: usize, knots: usize) -> Spline {
    Spline::random(&mut Rng::new(1), k, knots - 2 * k - 1, 1)
}

fn sorted(m: usize) -> Vec<f64> {
    Rng::new(2).increasing(m, 0.0, 1.0)
}

/// Enough waves that smoothing down to the noise takes a few hundred knots.
fn wavy(fitter: Fitter, k: usize, m: usize) -> Fit {
    let waves = [10, 25, 40, 50, 55][k - 1];
    Fit::noisy_waves(&mut Rng::new(3), fitter, k, m, 2, waves)
}

fn given_knots(k: usize, m: usize) -> Call {
    let fit = wavy(Fitter::Curfit, k, m);
    fit.on_knots(&fit.spread_knots(&mut Rng::new(4), 1000 - 2 * k - 2))
}

fn smoothing(fitter: Fitter, k: usize, m: usize) -> Call {
    let fit = Fit {
        nest: Some(2000),
        ..wavy(fitter, k, m)
    };
    fit.smoothing(1.03 * fit.noise_level())
}

/// The targets are set for cubics. Other degrees must not be slower than the original.
fn large_problems(report: &mut Report, k: usize) {
    let mut row = |title: &str, target: f64, works: &dyn Fn() -> [Work; 2]| {
        report.race(title, if k == 3 { target } else { 1.0 }, difference, works);
    };
    row("splev, 1e6 sorted points, 1000 knots", 25.0, &|| {
        race(spline(k, 1000).splev(&sorted(1_000_000)))
    });
    row("splder, 1e6 sorted points, 1000 knots", 20.0, &|| {
        race(spline(k, 1000).splder(1, &sorted(1_000_000)))
    });
    row("splev, one point a call, 100 knots", 3.0, &|| {
        let call = spline(k, 100)
            .splev(&Rng::new(5).uniforms(100_000, 0.0, 1.0))
            .with("m", 1);
        race(call).map(|work| work.pointwise(100_000, &["x", "y"]))
    });
    row("curfit, given knots, 1e6 points, 1000 knots", 20.0, &|| {
        race(given_knots(k, 1_000_000))
    });
    for fitter in [Fitter::Curfit, Fitter::Percur] {
        row(
            &format!("{}, smoothing 1e5 noisy points", fitter.name()),
            15.0,
            &|| race(smoothing(fitter, k, 100_000)),
        );
    }
    row("curfit, s=0, 5e5 points", 4.0, &|| {
        race(wavy(Fitter::Curfit, k, 500_000).smoothing(0.0))
    });
    if k == 3 {
        report.race(
            "splev, 2e4 points in no order, 2e4 knots (SciPy)",
            1.0,
            difference,
            || {
                let call = spline(k, 20_000).splev(&Rng::new(6).uniforms(20_000, 0.0, 1.0));
                [Flavour::Scipy.library(), Original::Scipy.library()]
                    .map(|library| Work::new(library, call.clone()))
            },
        );
    }
}

fn small_problems(report: &mut Report) {
    let mut rng = Rng::new(7);
    for call in [
        fitting_calls(&mut rng, 3, 20),
        spline_calls(&mut rng, 3, 17, 20),
    ]
    .concat()
    {
        let mode = match call
            .has("fp")
            .then(|| (call.int("iopt"), call.real("s") > 0.0))
        {
            Some((-1, _)) => ", given knots",
            Some((_, true)) => ", smoothing",
            Some((_, false)) => ", s=0",
            None => "",
        };
        report.race(&format!("{}{mode}", call.routine), 1.0, difference, || {
            race(call)
        });
    }
}

fn growth(report: &mut Report) {
    report.growth("splev, 1e5 sorted points, 1000 knots", 100_000, |m| {
        ours(spline(3, 1000).splev(&sorted(m)))
    });
    report.growth("splder, 1e5 sorted points, 1000 knots", 100_000, |m| {
        ours(spline(3, 1000).splder(1, &sorted(m)))
    });
    report.growth("curfit, given knots, 1e5 points", 100_000, |m| {
        ours(given_knots(3, m))
    });
    for fitter in Fitter::ALL {
        let name = fitter.name();
        report.growth(&format!("{name}, smoothing 2e4 points"), 20_000, |m| {
            ours(smoothing(fitter, 3, m))
        });
        report.growth(&format!("{name}, s=0, 5e4 points"), 50_000, |m| {
            ours(wavy(fitter, 3, m).smoothing(0.0))
        });
    }
}
