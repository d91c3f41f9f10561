//! FITPACK's surface, polar and spherical routines, against scijit's.

use knotwork_conformance::surfaces::{
    Boundary, Fit, Fitter, Surface, fitting_calls, surface_calls,
};
use knotwork_conformance::{Call, Flavour, Original, Outcome, Rng, distance};

use crate::report::{Report, output_difference};
use crate::timing::Work;

/// How many points a row of single calls goes through.
const POINTS: usize = 20_000;

pub fn tables(report: &mut Report) {
    report.table("Surfaces");
    evaluation(report);
    fitting(report);
    report.table("Surfaces on 10 x 10 points");
    small_problems(report);
    report.table("Surfaces, one point a call");
    flatness(report);
    report.table("Surfaces, with threads");
    threads(report);
}

/// scijit has no pardtc, so SciPy's stands in.
fn race(call: Call) -> [Work; 2] {
    let original = if call.routine == "pardtc" {
        Original::Scipy
    } else {
        Original::Scijit
    };
    [Flavour::Double.library(), original.library()].map(|library| Work::new(library, call.clone()))
}

fn difference(ours: &Outcome, theirs: &Outcome) -> f64 {
    if !ours.has("fp") {
        return output_difference(ours, theirs);
    }
    let [ours, theirs] = [ours, theirs]
        .map(Surface::fitted)
        .map(|surface| [surface.t.concat(), surface.c].concat());
    distance(&ours, &theirs, 1.0)
}

fn bicubic(coefficients: usize) -> Surface {
    Surface::random(&mut Rng::new(1), [3, 3], [coefficients - 3; 2], 1)
}

fn scattered(m: usize, high: f64) -> [Vec<f64>; 2] {
    [2, 3].map(|seed| Rng::new(seed).uniforms(m, 0.0, high))
}

/// A call for one point, with the arrays `names` replaced by those of many in [0, `high`] squared.
fn each_point(call: Call, names: &[&str], high: f64) -> Call {
    let arrays = scattered(POINTS, high)
        .into_iter()
        .chain([vec![0.0; POINTS]]);
    names
        .iter()
        .zip(arrays)
        .fold(call, |call, (name, values)| call.with(name, values))
}

const XYZ: &[&str] = &["x", "y", "z"];

fn evaluation(report: &mut Report) {
    let lines = [4, 5].map(|seed| Rng::new(seed).increasing(1000, 0.0, 1.0));
    let surface = bicubic(64);
    report.race(
        "bispev, 1000 x 1000 grid, 64 x 64 coefficients",
        12.0,
        difference,
        || race(surface.bispev(&lines)),
    );
    report.race("parder (1, 1), the same", 12.0, difference, || {
        race(surface.parder([1, 1], &lines))
    });
    report.race(
        "bispev, one point a call, 64 x 64 coefficients",
        3.0,
        difference,
        || {
            race(each_point(surface.bispev(&scattered(1, 1.0)), XYZ, 1.0))
                .map(|work| work.pointwise(POINTS, XYZ))
        },
    );
    report.race(
        "bispeu, 1e6 scattered points, 64 x 64 coefficients",
        10.0,
        difference,
        || race(surface.bispeu(&scattered(1_000_000, 1.0))),
    );
}

/// Waves that take about 20 knots each way on scattered points, and 50 on a grid.
fn wavy(fitter: Fitter, size: [usize; 2]) -> Fit {
    let frequency = match fitter {
        Fitter::Surfit => 9.0,
        Fitter::Sphere | Fitter::Polar => 4.0,
        _ => 16.0,
    };
    let mut fit = Fit::plain(&mut Rng::new(6), fitter, size, [3, 3], frequency);
    if !fitter.takes_grid() {
        fit.limits = [36; 2];
    }
    fit
}

fn smoothing(fitter: Fitter, size: [usize; 2]) -> Call {
    let fit = wavy(fitter, size);
    fit.smoothing(1.05 * fit.noise_level())
}

fn fitting(report: &mut Report) {
    report.race("regrid, s=0, 1000 x 1000", 8.0, difference, || {
        race(wavy(Fitter::Regrid, [1000; 2]).smoothing(0.0))
    });
    for (fitter, size, what, target) in [
        (Fitter::Regrid, [500, 500], "500 x 500", 10.0),
        (Fitter::Spgrid, [500, 500], "500 x 500", 10.0),
        (Fitter::Surfit, [200, 100], "2e4 points", 25.0),
        (Fitter::Sphere, [100, 100], "1e4 points", 15.0),
        (Fitter::Polar, [100, 100], "1e4 points", 15.0),
    ] {
        let call = smoothing(fitter, size);
        let [nx, ny] = Surface::fitted(&Flavour::Double.run(&call)).counts();
        report.race(
            &format!("{}, smoothing {what} to {nx} x {ny} knots", call.routine),
            target,
            difference,
            || race(call),
        );
    }
}

fn small_problems(report: &mut Report) {
    let mut rng = Rng::new(7);
    for call in [
        fitting_calls(&mut rng, [3, 3], 10),
        surface_calls(&mut rng, [3, 3], 5, 10),
    ]
    .concat()
    {
        let mode = match call
            .has("fp")
            .then(|| (call.int("iopt"), call.real("s") > 0.0))
        {
            // In this mode the originals take their options from unset memory.
            Some((-1, _)) if call.has("ider") => continue,
            Some((-1, _)) => ", given knots",
            Some((_, true)) => ", smoothing",
            Some((_, false)) => ", s=0",
            None if call.routine == "profil" => [", at x", ", at y"][call.size("iopt")],
            None => "",
        };
        report.race(&format!("{}{mode}", call.routine), 1.0, difference, || {
            race(call)
        });
    }
}

/// The points fall in about 20 x 20 panels at either size, so that the caches are no part of it.
fn flatness(report: &mut Report) {
    type Routine = fn(&Surface, &[Vec<f64>; 2]) -> Call;
    let routines: [(&str, Routine, &[&str]); 6] = [
        ("bispev", Surface::bispev, XYZ),
        ("parder", |surface, at| surface.parder([1, 1], at), XYZ),
        ("bispeu", Surface::bispeu, XYZ),
        ("pardeu", |surface, at| surface.pardeu([1, 1], at), XYZ),
        ("surev", Surface::surev, &["u", "v", "f"]),
        (
            "evapol",
            |surface, _| surface.evapol(Boundary::Circle, [0.0; 2]),
            &["x", "y"],
        ),
    ];
    for (name, routine, arrays) in routines {
        report.flatness(&format!("{name}, 40 x 40 coefficients"), 40, |size| {
            let call = each_point(
                routine(&bicubic(size), &scattered(1, 1.0)),
                arrays,
                20.0 / size as f64,
            );
            Work::new(Flavour::Double.library(), call).pointwise(POINTS, arrays)
        });
    }
}

fn threads(report: &mut Report) {
    let ours = Flavour::Double.library();
    report.threads("regrid, s=0, 2000 x 2000", ours, || {
        wavy(Fitter::Regrid, [2000; 2]).smoothing(0.0)
    });
    for fitter in Fitter::ALL {
        let (size, what) = if fitter.takes_grid() {
            ([1500; 2], "1500 x 1500")
        } else {
            ([500, 600], "3e5 points")
        };
        report.threads(
            &format!("{}, smoothing {what}", fitter.names().routine),
            ours,
            || smoothing(fitter, size),
        );
    }
}
