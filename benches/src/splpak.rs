//! SPLPAK, against NCAR's.

use knotwork_conformance::splpak::{Fit, Grid, all_calls, roomy};
use knotwork_conformance::{Call, Original, Rng, Splpak};

use crate::report::{Report, output_difference};
use crate::timing::Work;

/// How many points a row of single calls goes through.
const POINTS: usize = 10_000;

pub fn tables(report: &mut Report) {
    report.table("SPLPAK");
    report.race(
        "splcwd, 1e4 points on 20 x 20 nodes",
        100.0,
        output_difference,
        || race(fit(&[20; 2], 10_000)),
    );
    report.race(
        "splcwd, 3000 points on 7 x 7 x 7 nodes",
        15.0,
        output_difference,
        || race(fit(&[7; 3], 3000)),
    );
    for (name, ndim) in EVALUATIONS {
        report.race(
            &format!("{name}, one point a call, {ndim}-D, 20 nodes an axis"),
            5.0,
            output_difference,
            || race(evaluation(name, ndim, 20, 1.0)).map(|work| work.pointwise(POINTS, &["x"])),
        );
    }
    report.table("SPLPAK on small input");
    for (nodes, m) in [(&[5][..], 20), (&[4, 4], 50)] {
        for call in all_calls(&mut Rng::new(3), nodes, m) {
            let data = if call.has("ndata") {
                format!(", {m} points")
            } else {
                String::new()
            };
            report.race(
                &format!("{}, nodes {nodes:?}{data}", call.routine),
                1.0,
                output_difference,
                || race(call),
            );
        }
    }
    report.table("SPLPAK, one point a call");
    for (name, ndim) in EVALUATIONS {
        // The points fall in as many cells at either size, so that the caches are no part of it.
        report.flatness(
            &format!("{name}, {ndim}-D, 10 nodes an axis"),
            10,
            |nodes| {
                Work::new(
                    Splpak::Double.library(),
                    evaluation(name, ndim, nodes, 9.0 / (nodes - 1) as f64),
                )
                .pointwise(POINTS, &["x"])
            },
        );
    }
    report.table("SPLPAK, with threads");
    report.threads(
        "splcwd, 5e5 points on 20 x 20 nodes",
        Splpak::Double.library(),
        || fit(&[20; 2], 500_000),
    );
    report.threads(
        "splcwd, 1e5 points on 7 x 7 x 7 nodes",
        Splpak::Double.library(),
        || fit(&[7; 3], 100_000),
    );
}

const EVALUATIONS: [(&str, usize); 4] =
    [("splfed", 2), ("splfed", 3), ("splded", 2), ("splded", 3)];

fn race(call: Call) -> [Work; 2] {
    let call = if call.has("nwrk") { roomy(&call) } else { call };
    [Splpak::Double.library(), Original::Splpak.library()]
        .map(|library| Work::new(library, call.clone()))
}

fn fit(nodes: &[usize], m: usize) -> Call {
    Fit::noisy(&mut Rng::new(1), Grid::new(nodes, 3.0), m, 0.0).splcwd()
}

/// At points whose coordinates are between 0 and `high`, in the unit box.
fn evaluation(routine: &str, ndim: usize, nodes: usize, high: f64) -> Call {
    let (mut rng, grid) = (Rng::new(2), Grid::new(&vec![nodes; ndim], 1.0));
    let (coef, x) = (
        rng.uniforms(grid.size(), -1.0, 1.0),
        rng.uniforms(POINTS * ndim, 0.0, high),
    );
    if routine == "splfed" {
        grid.splfed(&coef, &x)
    } else {
        grid.splded(&coef, &x, &[1, 0, 2][..ndim])
    }
}
