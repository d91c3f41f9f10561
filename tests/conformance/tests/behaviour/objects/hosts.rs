//! What a simulation code needs: any processor, threads, small stacks, traps, odd units, little memory.

use std::ffi::c_int;
use std::ptr::null;

use knotwork_conformance::objects::api::ALL;
use knotwork_conformance::objects::{
    Fit, Mode, Spline, at_each_simd_level, nodes, with_each_thread_count,
};
use knotwork_conformance::{Rng, assert_close, cases, distance, kw};

use super::{Basis, along, even, mapped, random_degrees};

fn assorted_splines() -> Vec<Spline> {
    let degrees = (0..40)
        .map(|seed| random_degrees(&mut Rng::new(seed)))
        .chain([vec![127], vec![40, 3, 40]]);
    let mut rng = Rng::new(0);
    degrees
        .map(|degrees| {
            Basis::random(&mut rng, &degrees, 12 / degrees.len(), 2).random_spline(&mut rng, 1)
        })
        .collect()
}

fn evaluations(spline: &Spline) -> Vec<Vec<f64>> {
    let (mut rng, dimension) = (Rng::new(1), spline.dimension());
    let mut points = rng.uniforms(75 * dimension, 0.0, 1.0);
    let mut results = vec![
        spline.values(&points),
        spline.derivative(&along(dimension, &[0]), &points),
        spline.values(&points[..dimension]),
        spline.on_grid(&[], &vec![vec![0.1, 0.7, 1.0]; dimension], 1),
        spline.integral(&points[..dimension], &points[dimension..]),
    ];
    results.extend(spline.jets(&points[..3 * dimension]));
    points.sort_by(f64::total_cmp);
    results.push(spline.values(&points));
    results
}

fn fits() -> Vec<Vec<f64>> {
    let (mut rng, mut results) = (Rng::new(2), Vec::new());
    for (dimension, side) in [(1, 200), (2, 19), (3, 6)] {
        let (lines, fit) = (
            vec![rng.increasing(side, 0.0, 1.0); dimension],
            Fit::new(&vec![3; dimension]),
        );
        let (points, count) = (nodes(&lines), side.pow(dimension as u32));
        let y: Vec<f64> = points
            .chunks(dimension)
            .map(|at| (9.0 * at[0]).sin() + 0.1 * rng.noise())
            .collect();
        let splines = [
            fit.interpolate(&lines, &y),
            fit.target(0.01 * count as f64).grid(&lines, &y, &[], &[]),
            fit.points(&points, &y, &[], &[]),
            fit.cross_validation().points(&points, &y, &[], &[]),
            fit.periodic(0).interpolate(&lines, &y),
        ];
        results.extend(splines.map(|spline| spline.unwrap().values(&points)));
    }
    results
}

fn everything() -> Vec<Vec<f64>> {
    fits()
        .into_iter()
        .chain(assorted_splines().iter().flat_map(evaluations))
        .collect()
}

#[test]
fn every_simd_level_agrees_with_the_portable_one() {
    let levels = at_each_simd_level(
        "objects::hosts::every_simd_level_agrees_with_the_portable_one",
        everything,
    );
    for (level, arrays) in levels.iter().skip(1) {
        for (index, (array, portable)) in arrays.iter().zip(&levels[0].1).enumerate() {
            let error = distance(array, portable, 1.0);
            // The first arrays are fits, some of which search for a parameter.
            assert!(
                error <= if index < 15 { 1e-8 } else { 1e-12 },
                "at {level}, array {index} is off by {error:.1e}"
            );
        }
    }
}

#[test]
fn the_thread_count_changes_no_bit() {
    let runs = with_each_thread_count("objects::hosts::the_thread_count_changes_no_bit", || {
        let (lines, y) = (
            vec![even(70, 1.0); 3],
            Rng::new(0).uniforms(343_000, -1.0, 1.0),
        );
        let spline = Fit::new(&[3, 2, 5])
            .periodic(1)
            .interpolate(&lines, &y)
            .unwrap();
        vec![
            spline
                .coefficients(0)
                .chunks(100)
                .map(|c| c.iter().sum())
                .collect(),
        ]
    });
    assert!(runs.iter().all(|run| run.1 == runs[0].1));
}

#[test]
fn threads_with_small_stacks_share_objects() {
    let splines = assorted_splines();
    let interpolator = Fit::new(&[3, 9]).interpolator(&[even(20, 1.0), even(30, 1.0)]);
    let work = || {
        let solved = interpolator.solve(&even(600, 1.0)).unwrap();
        (
            fits(),
            splines
                .iter()
                .chain([&solved])
                .map(evaluations)
                .collect::<Vec<_>>(),
        )
    };
    let alone = work();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            let small = std::thread::Builder::new().stack_size(256 * 1024);
            small
                .spawn_scoped(scope, || assert!(work() == alone))
                .unwrap();
        }
    });
}

#[cfg(target_arch = "x86_64")]
#[test]
fn valid_input_raises_no_floating_point_exception() {
    /// Invalid operation, division by zero and overflow.
    const TRAPS: c_int = 0x0d;
    unsafe extern "C" {
        safe fn feclearexcept(flags: c_int) -> c_int;
        safe fn fetestexcept(flags: c_int) -> c_int;
    }
    feclearexcept(TRAPS);
    everything();
    assert_eq!(fetestexcept(TRAPS), 0);
}

#[cfg(target_env = "gnu")]
#[test]
fn evaluation_allocates_nothing() {
    let (points, counts, mut room) = (even(600, 1.0), [2; 6], vec![vec![0.0; 3600]; 3]);
    let [values, gradients, hessians] = [0, 1, 2].map(|i| room[i].as_mut_ptr());
    for mut spline in assorted_splines() {
        spline.set_outside(0, Mode::Periodic);
        let (spline, points) = (spline.handle, points.as_ptr());
        let work = || {
            let statuses = [
                kw!(spline_evaluate(spline, null(), 1, points, values)),
                kw!(spline_evaluate(spline, null(), 100, points, values)),
                kw!(spline_evaluate(
                    spline,
                    [1; 6].as_ptr(),
                    100,
                    points,
                    values
                )),
                kw!(spline_evaluate_grid(
                    spline,
                    null(),
                    counts.as_ptr(),
                    points,
                    0,
                    values
                )),
                kw!(spline_evaluate_derivatives(
                    spline, 9, points, values, gradients, hessians
                )),
            ];
            assert_eq!(statuses, [0; 5]);
        };
        work();
        assert_eq!(knotwork_conformance::heap::measure(work).allocations, 0);
    }
}

#[test]
fn offsets_and_scales_change_nothing() {
    // Powers of two near 1e100 scale exactly, and these coordinates can be shifted exactly.
    let (huge, on_lattice) = (2f64.powi(332), |x: f64| (x * 65536.0).round() / 65536.0);
    for mut rng in cases(24) {
        let (dimension, k) = (rng.between(1, 2), rng.pick(&[1, 2, 3, 3, 5]));
        let line = mapped(
            &rng.increasing([90, 12][dimension - 1], 0.0, 1.0),
            on_lattice,
        );
        let points = mapped(&rng.uniforms(40 * dimension, 0.0, 1.0), on_lattice);
        let y = rng.uniforms(line.len().pow(dimension as u32), -1.0, 1.0);
        let results = |offset: f64, width: f64, height: f64| {
            let (place, fit) = (|x: f64| offset + width * x, Fit::new(&vec![k; dimension]));
            let (lines, points, y) = (
                vec![mapped(&line, place); dimension],
                mapped(&points, place),
                mapped(&y, |y| height * y),
            );
            let splines = [
                fit.interpolate(&lines, &y),
                fit.target(0.1 * y.len() as f64 * height * height)
                    .grid(&lines, &y, &[], &[]),
                fit.points(&nodes(&lines), &y, &[], &[]),
                Fit::new(&vec![k; dimension])
                    .natural(ALL, ALL)
                    .interpolate(&lines, &y),
            ];
            splines.map(|spline| {
                let spline = spline.unwrap();
                let slopes = mapped(
                    &spline.derivative(&along(dimension, &[0]), &points),
                    |slope| slope * width,
                );
                mapped(&[spline.values(&points), slopes].concat(), |value| {
                    value / height
                })
            })
        };
        let plain = results(0.0, 1.0, 1.0);
        for (offset, width, height) in [
            (1e9, 1.0, 1.0),
            (0.0, huge, 1.0 / huge),
            (0.0, 1.0 / huge, huge),
            (0.0, huge, huge),
        ] {
            for (actual, expected) in results(offset, width, height).iter().zip(&plain) {
                assert_close(actual, expected, 1e-10);
            }
        }
    }
}

#[test]
fn memory_is_a_small_multiple_of_the_coefficients() {
    // The degree, the lines of each axis, and the bound as a multiple.
    let cases: [(usize, &[usize], f64); 9] = [
        (3, &[1000], 11.0),
        (5, &[1000], 13.0),
        (9, &[1000], 4.0),
        (3, &[100_000], 2.5),
        (1, &[3000, 2], 2.5),
        (3, &[256, 256], 1.03),
        (3, &[40, 40, 40], 1.01),
        (3, &[10; 4], 1.01),
        (3, &[6; 6], 1.01),
    ];
    for (k, shape, multiple) in cases {
        let (lines, count) = (
            shape.iter().map(|&len| even(len, 1.0)).collect::<Vec<_>>(),
            shape.iter().product(),
        );
        let (fit, y) = (Fit::new(&vec![k; shape.len()]), vec![1.0; count]);
        let spline = fit.interpolate(&lines, &y).unwrap();
        let bytes = kw!(spline_memory(spline.handle)) as f64;
        assert!(
            bytes <= multiple * 8.0 * count as f64 + 2048.0,
            "{bytes} bytes for {shape:?}"
        );
        if cfg!(target_env = "gnu") {
            let copy = || {
                drop(Spline::made_by(|made| {
                    kw!(spline_clone(spline.handle, made))
                }))
            };
            let taken = knotwork_conformance::heap::measure(copy).peak_bytes as f64;
            assert!(
                (taken - bytes).abs() <= 0.02 * bytes + 2048.0,
                "{taken} bytes, not {bytes}"
            );
        }
    }
}
