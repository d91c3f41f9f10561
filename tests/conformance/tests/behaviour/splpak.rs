//! NCAR's SPLPAK.

use knotwork_conformance::refusal::{assert_refused, with_null_pointers};
use knotwork_conformance::splpak::{Fit, Grid, all_calls, single};
use knotwork_conformance::{Call, Outcome, Rng, Splpak, assert_close, cases, hosts};

#[track_caller]
fn run(call: &Call) -> Outcome {
    Splpak::Double.run(call)
}

#[track_caller]
fn coefficients(fit: &Fit) -> Vec<f64> {
    let outcome = run(&fit.splcwd());
    assert_eq!(outcome.code(), 0, "{}", outcome.message);
    outcome.reals("coef").to_vec()
}

/// The figures are those of NCAR's binary.
#[test]
fn a_recorded_case() {
    let points = [0.0, 0.5, 1.0, 1.5, 2.0, 4.0].map(|x| vec![x]).to_vec();
    let fit = Fit {
        y: vec![0.0, 1.0, 4.0, 2.0, 3.0, 1.0],
        ..Fit::new(Grid::new(&[5], 4.0), points, |_| 0.0)
    };
    let expected = [
        -2.59286711041963,
        1.26374626268474,
        1.63400641123768,
        0.58149684520825,
        -0.82089771376171,
    ];
    for call in [fit.splcwd(), fit.splccd(), fit.splcwd().with("wdata", -1.0)] {
        assert_close(run(&call).reals("coef"), &expected, 1e-11);
        assert_close(
            Splpak::Single.run(&single(&call)).reals("coef"),
            &expected,
            1e-6,
        );
    }
    let grid = &fit.grid;
    for (call, value) in [
        (grid.splfed(&expected, &[3.0]), 1.74254328155332),
        (grid.splded(&expected, &[3.0], &[1]), -0.71236084344607),
        (grid.splfed(&expected, &[5.0]), 0.30808532430400),
        (
            grid.splfed(
                &coefficients(&Fit {
                    xtrap: 0.0,
                    ..fit.clone()
                }),
                &[3.0],
            ),
            10.336788280818,
        ),
    ] {
        assert_close(&[run(&call).result], &[value], 1e-11);
        assert_close(&[Splpak::Single.run(&single(&call)).result], &[value], 1e-6);
    }
}

/// Such a function is in the space, inside the box and out, even beyond 2³¹ cells, and whichever way
/// the axes run.
#[test]
fn a_product_of_straight_lines_is_reproduced_everywhere() {
    for mut rng in cases(16) {
        let ndim = 1 + rng.seed as usize % 4;
        let mut grid = Grid::random(&mut rng, ndim);
        if rng.chance(0.5) {
            std::mem::swap(&mut grid.xmin[0], &mut grid.xmax[0]);
        }
        let derivative = |x: &[f64], orders: &[i64]| {
            x.iter()
                .zip(orders)
                .map(|(x, &order)| [3.0 + 0.5 * x, 0.5, 0.0][order as usize])
                .product::<f64>()
        };
        let points = (0..15 * grid.size())
            .map(|_| grid.random_point(&mut rng, 0.1))
            .collect();
        let coef = coefficients(&Fit {
            xtrap: 0.0,
            ..Fit::new(grid.clone(), points, |x| derivative(x, &[0; 4]))
        });
        for reach in [0.0, 0.0, 1.0] {
            let (x, orders) = (
                grid.random_point(&mut rng, reach),
                (0..ndim)
                    .map(|_| rng.pick(&[0, 1, 1, 2]))
                    .collect::<Vec<_>>(),
            );
            assert_close(
                &[run(&grid.splded(&coef, &x, &orders)).result],
                &[derivative(&x, &orders)],
                1e-8,
            );
        }
        for far in [-1e12, 1e12] {
            let mut x = grid.random_point(&mut rng, 0.0);
            x[0] = far;
            assert_close(
                &[run(&grid.splfed(&coef, &x)).result],
                &[derivative(&x, &[0; 4])],
                1e-8,
            );
        }
    }
}

/// The original's rows for sparse nodes are wrong on an axis that runs backwards.
#[test]
fn reversing_an_axis_reverses_the_coefficients() {
    let mut fit = Fit::noisy(&mut Rng::new(0), Grid::new(&[9, 6], 3.0), 300, 0.0);
    fit.w
        .iter_mut()
        .zip(&fit.points)
        .filter(|(_, x)| x[0] < 1.5 && x[1] < 1.5)
        .for_each(|(w, _)| *w = 0.0);
    let mut expected = coefficients(&fit);
    expected.chunks_mut(9).for_each(<[f64]>::reverse);
    (fit.grid.xmin[0], fit.grid.xmax[0]) = (3.0, 0.0);
    assert_close(&coefficients(&fit), &expected, 1e-11);
}

#[test]
fn data_that_determine_no_fit() {
    let fit = Fit::noisy(&mut Rng::new(0), Grid::new(&[12], 1.0), 60, 0.0);
    coefficients(&fit);
    let weightless = Fit {
        w: vec![0.0; 60],
        ..fit.clone()
    };
    let half_empty = Fit {
        grid: Grid::new(&[12], 2.0),
        xtrap: 0.0,
        ..fit.clone()
    };
    for fit in [
        weightless.clone(),
        Fit {
            xtrap: 0.0,
            ..weightless
        },
        half_empty,
    ] {
        assert_eq!(run(&fit.splcwd()).code(), 107);
    }
}

fn valid_calls() -> Vec<Call> {
    all_calls(&mut Rng::new(0), &[4, 5], 100)
}

#[test]
fn refusals_name_their_cause() {
    let mut calls = Vec::new();
    for call in valid_calls() {
        calls.extend(with_null_pointers(&call));
        for name in ["ndim", "l1xdat", "ndata", "ncf", "nwrk"]
            .into_iter()
            .filter(|name| call.has(name))
        {
            calls
                .extend([0, -1, i32::MIN].map(|size| (name.into(), call.clone().with(name, size))));
        }
        calls.push(("ndim".into(), call.clone().with("ndim", i32::MAX)));
        calls.extend([3, -1, i32::MIN.into()].map(|nodes| {
            (
                "nodes(2)".into(),
                call.clone().with_int_entry("nodes", 1, nodes),
            )
        }));
        calls.push(("xmin(2)".into(), call.clone().with_entry("xmin", 1, 2.0)));
        if call.has("ncf") {
            calls.extend(
                [1 << 16, i32::MAX.into()]
                    .map(|nodes: i64| ("ncf".into(), call.clone().with("nodes", vec![nodes; 2]))),
            );
            for (name, index, culprit) in [
                ("xdata", 5, "xdata"),
                ("ydata", 6, "ydata(7)"),
                ("wdata", 6, "wdata(7)"),
                ("xmin", 1, "xmin(2)"),
                ("xmax", 0, "xmax(1)"),
                ("xtrap", 0, "xtrap"),
            ] {
                let values = [f64::NAN, f64::INFINITY]
                    .into_iter()
                    .filter(|_| call.has(name));
                calls
                    .extend(values.map(|value| {
                        (culprit.into(), call.clone().with_entry(name, index, value))
                    }));
            }
        }
    }
    assert_refused(
        &Splpak::Single,
        calls
            .iter()
            .map(|(culprit, call)| (culprit.clone(), single(call))),
    );
    assert_refused(&Splpak::Double, calls);
}

/// The originals end the process instead.
#[test]
fn an_evaluator_returns_nan_with_its_code() {
    let splded = &valid_calls()[3];
    for (code, call) in [
        (0, splded.clone().with_entry("x", 0, f64::NAN)),
        (0, splded.clone().with_entry("x", 1, f64::NAN)),
        (101, splded.clone().with("ndim", 0)),
        (102, splded.clone().with_int_entry("nodes", 0, 3)),
        (103, splded.clone().with_entry("xmax", 1, 0.0)),
        (104, splded.clone().with_int_entry("nderiv", 1, 3)),
        (104, splded.clone().with_int_entry("nderiv", 0, -1)),
    ] {
        let outcome = Splpak::Double.run_in_child(&call);
        assert!(
            outcome.code() == code && outcome.result.is_nan() && !outcome.would_trap,
            "{outcome:?}"
        );
    }
}

fn assorted_calls() -> Vec<Call> {
    let mut rng = Rng::new(1);
    let problems: [(&[usize], usize); 7] = [
        (&[4], 9),
        (&[30], 20_000),
        (&[4, 7], 101),
        (&[9, 8], 9001),
        (&[5, 4, 6], 700),
        (&[4; 3], 5000),
        (&[4, 5, 4, 4], 2000),
    ];
    problems
        .into_iter()
        .flat_map(|(nodes, m)| all_calls(&mut rng, nodes, m))
        .collect()
}

#[test]
fn every_simd_level_agrees_with_the_portable_one() {
    hosts::assert_simd_levels_agree(
        "splpak::every_simd_level_agrees_with_the_portable_one",
        &Splpak::Double,
        &assorted_calls(),
    );
}

#[test]
fn the_thread_count_changes_no_bit() {
    hosts::assert_thread_counts_agree(
        "splpak::the_thread_count_changes_no_bit",
        &Splpak::Double,
        || {
            let mut rng = Rng::new(2);
            [
                all_calls(&mut rng, &[20, 21], 100_000),
                all_calls(&mut rng, &[7, 6, 7], 30_000),
            ]
            .concat()
        },
    );
}

#[test]
fn threads_with_small_stacks_get_the_same_answers() {
    hosts::assert_small_stacks_suffice(&Splpak::Double, &assorted_calls());
    hosts::assert_small_stacks_suffice(
        &Splpak::Single,
        &assorted_calls().iter().map(single).collect::<Vec<_>>(),
    );
}

#[cfg(target_env = "gnu")]
#[test]
fn evaluation_allocates_nothing() {
    use knotwork_conformance::heap::usage;
    for call in assorted_calls().iter().filter(|call| call.has("x")) {
        assert_eq!(
            usage(&Splpak::Double, call).allocations
                + usage(&Splpak::Single, &single(call)).allocations,
            0,
            "{call:?}"
        );
    }
}
