//! NCAR's SPLPAK.

use knotwork_conformance::splpak::{Fit, Grid, all_calls, roomy, single};
use knotwork_conformance::{Call, Original, Rng, Splpak, cases, distance, largest};

fn random_fit(rng: &mut Rng, ndim: usize, points_a_node: usize) -> Fit {
    let grid = Grid::random(rng, ndim);
    let (m, reach) = (points_a_node * grid.size(), rng.pick(&[0.0, 0.05, 0.3]));
    let mut fit = Fit::noisy(rng, grid, m, reach);
    (fit.xtrap, fit.spare_rows) = (rng.pick(&[0.0, 0.03, 1.0, -2.0]), rng.between(0, 2));
    for (w, x) in fit.w.iter_mut().zip(&fit.points).skip(1) {
        let in_hole = fit.xtrap != 0.0 && x.iter().all(|x| x.abs() < 0.6);
        *w *= if in_hole || rng.chance(0.05) {
            0.0
        } else if rng.chance(0.02) {
            -1.0
        } else {
            1.0
        };
    }
    fit
}

#[track_caller]
fn assert_same_fit(call: &Call) {
    assert_equivalent(call, call);
}

#[track_caller]
fn assert_equivalent(call: &Call, for_original: &Call) {
    let (ours, theirs) = (
        Splpak::Double.run(call),
        Original::Splpak.run(&roomy(for_original)),
    );
    let error = distance(ours.reals("coef"), theirs.reals("coef"), 0.0);
    assert_eq!((ours.code(), theirs.code()), (0, 0), "{}", ours.message);
    assert!(error <= 1e-10, "off by {error:.1e} in {call:?}");
}

#[test]
fn fits() {
    for mut rng in cases(100) {
        let ndim = [1, 2, 3, 1, 2, 3, 1, 2, 2, 4][rng.seed as usize % 10];
        let fit = random_fit(&mut rng, ndim, [20, 15, 10, 6][ndim - 1]);
        let call = match rng.between(0, 3) {
            0 => fit.splccd(),
            1 => fit.splcwd().with("wdata", -1.0),
            _ => fit.splcwd(),
        };
        assert_same_fit(&call);
        let call = single(&call);
        let (ours, theirs) = (
            Splpak::Single.run(&call),
            Original::SplpakSingle.run(&roomy(&call)),
        );
        let error = distance(ours.reals("coef"), theirs.reals("coef"), 0.0);
        assert!(error <= 2e-3, "off by {error:.1e} in {call:?}");
    }
}

#[test]
fn thousands_of_points_a_cell() {
    for mut rng in cases(6) {
        let ndim = 1 + rng.seed as usize % 3;
        assert_same_fit(&random_fit(&mut rng, ndim, [3000, 1000, 150][ndim - 1]).splcwd());
    }
}

#[test]
fn offsets_scales_and_uneven_weights() {
    for mut rng in cases(12) {
        let (ndim, density) = (1 + rng.seed as usize % 2, rng.pick(&[60, 400]));
        let fit = random_fit(&mut rng, ndim, density);
        let mapped = |values: &[f64], factor: f64, offset: f64| {
            values
                .iter()
                .map(|v| offset + factor * v)
                .collect::<Vec<_>>()
        };
        for (factor, offset) in [(1e100, 0.0), (1e-100, 0.0), (1e5, 1e9)] {
            assert_same_fit(
                &Fit {
                    y: mapped(&fit.y, factor, offset),
                    ..fit.clone()
                }
                .splcwd(),
            );
            // The original takes small weighted rows for zero.
            assert_equivalent(
                &Fit {
                    w: mapped(&fit.w, factor, 0.0),
                    ..fit.clone()
                }
                .splcwd(),
                &fit.splcwd(),
            );
            let level = Fit {
                xtrap: 0.0,
                ..fit.clone()
            }
            .splccd();
            let moved = ["xdata", "xmin", "xmax"]
                .into_iter()
                .fold(level.clone(), |call, name| {
                    call.with(name, mapped(level.reals(name), factor, offset))
                });
            assert_same_fit(&moved);
        }
        let w = fit.w.iter().map(|_| rng.decades(-6.0, 6.0)).collect();
        assert_same_fit(&Fit { w, ..fit }.splcwd());
    }
}

#[test]
fn values_and_derivatives() {
    for mut rng in cases(200) {
        let ndim = 1 + rng.seed as usize % 4;
        let grid = Grid::random(&mut rng, ndim);
        let coef = rng.uniforms(grid.size(), -1.0, 1.0);
        let nderiv: Vec<i64> = (0..ndim).map(|_| rng.pick(&[0, 1, 2])).collect();
        let mut points = [0.0, 0.0, 0.0, 0.1, 1.0]
            .map(|reach| grid.random_point(&mut rng, reach))
            .to_vec();
        points.push(if rng.chance(0.5) {
            grid.xmin.clone()
        } else {
            grid.xmax.clone()
        });
        let calls: Vec<Call> = points
            .iter()
            .map(|x| {
                if rng.seed % 3 == 0 {
                    grid.splfed(&coef, x)
                } else {
                    grid.splded(&coef, x, &nderiv)
                }
            })
            .collect();
        let (calls, ours, theirs, tolerance) = if rng.chance(0.75) {
            (calls, Splpak::Double, Original::Splpak, 1e-13)
        } else {
            (
                calls.iter().map(single).collect(),
                Splpak::Single,
                Original::SplpakSingle,
                2e-5,
            )
        };
        let [ours, theirs] = [ours.library(), theirs.library()].map(|library| {
            calls
                .iter()
                .map(|call| library.run(call).result)
                .collect::<Vec<_>>()
        });
        let error = distance(&ours, &theirs, largest(coef));
        assert!(
            error <= tolerance,
            "off by {error:.1e}: {ours:?} against {theirs:?} in {:?}",
            calls[0]
        );
    }
}

/// Every pair of faults, since the first in the original's order decides the code.
#[test]
fn error_codes() {
    let faults: [fn(Call) -> Call; 13] = [
        |call| call,
        |call| call.with("ndim", 0),
        |call| call.with("ndim", 5),
        |call| call.with_int_entry("nodes", 0, 3),
        |call| call.with_int_entry("nodes", 1, 3),
        |call| call.with_entry("xmin", 0, 2.0),
        |call| call.with_entry("xmin", 1, 2.0),
        |call| call.with("ncf", 19),
        |call| call.with("ndata", 0),
        |call| call.with("nwrk", 0),
        |call| call.with("nwrk", 20),
        |call| call.with("nwrk", 270),
        |call| call.with("ndata", 19).with("xtrap", 0.0),
    ];
    for valid in &all_calls(&mut Rng::new(0), &[4, 5], 200)[..2] {
        for (index, first) in faults.iter().enumerate() {
            for second in &faults[index..] {
                let call = second(first(valid.clone()));
                assert_eq!(
                    Splpak::Double.run(&call).code(),
                    Original::Splpak.run(&call).code(),
                    "{call:?}"
                );
            }
        }
    }
}
