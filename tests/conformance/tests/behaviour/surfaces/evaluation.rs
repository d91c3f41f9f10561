//! The routines that take a surface, against the recurrence and closed forms.

use knotwork_conformance::curves::clamped_knots;
use knotwork_conformance::surfaces::{Boundary, Fit, Fitter, Surface};
use knotwork_conformance::{Flavour, Rng, assert_close, cases, is_unset};

use super::{counting, run};

fn pairs([x, y]: &[Vec<f64>; 2]) -> Vec<[f64; 2]> {
    x.iter().zip(y).map(|(&x, &y)| [x, y]).collect()
}

/// Every evaluator of values and derivatives, at `lines` taken as a grid and as points.
#[track_caller]
fn assert_follows_recurrence(surface: &Surface, orders: [usize; 2], lines: &[Vec<f64>; 2]) {
    let z = |call| run(&call).reals("z").to_vec();
    assert_close(
        &z(surface.bispev(lines)),
        &surface.on_grid(lines, [0, 0]),
        1e-12,
    );
    assert_close(
        &z(surface.bispeu(lines)),
        &surface.values(&pairs(lines), [0, 0]),
        1e-12,
    );
    let expected = surface.on_grid(lines, orders);
    assert_close(&z(surface.parder(orders, lines)), &expected, 1e-11);
    assert_close(
        &z(surface.pardeu(orders, lines)),
        &surface.values(&pairs(lines), orders),
        1e-11,
    );
    let derivative = Surface {
        k: [0, 1].map(|axis| surface.k[axis] - orders[axis]),
        t: [0, 1].map(|axis| {
            surface.t[axis][orders[axis]..surface.t[axis].len() - orders[axis]].to_vec()
        }),
        c: run(&surface.pardtc(orders)).reals("newc").to_vec(),
    };
    assert_close(&derivative.on_grid(lines, [0, 0]), &expected, 1e-11);
}

fn random_lines(rng: &mut Rng) -> [Vec<f64>; 2] {
    let len = rng.pick(&[1, 2, 9, 40]);
    [(); 2].map(|()| {
        let mut lines = rng.uniforms(len, -0.1, 1.1);
        lines.sort_by(f64::total_cmp);
        lines
    })
}

#[test]
fn degrees_up_to_64() {
    for mut rng in cases(60) {
        let k = [(); 2].map(|()| rng.pick(&[1, 2, 3, 4, 5, 6, 7, 12, 25, 64]));
        let surface = Surface::random(&mut rng, k, [3, 4], 1);
        let orders = k.map(|k| rng.between(0, 2.min(k - 1)));
        assert_follows_recurrence(&surface, orders, &random_lines(&mut rng));
        let one = Surface {
            c: vec![1.0; surface.size()],
            ..surface
        };
        assert_close(
            &[run(&one.dblint([[0.25, 0.75], [0.0, 0.5]])).result],
            &[0.25],
            1e-13,
        );
        assert_close(
            &run(&one.profil(0, 0.3)).numbers("cu"),
            &vec![1.0; one.shape()[1]],
            1e-13,
        );
    }
}

/// The originals misalign the rows beyond a knot at which a derivative in x jumps.
#[test]
fn derivatives_across_repeated_knots() {
    for mut rng in cases(100) {
        let k = [(); 2].map(|()| rng.between(2, 5));
        let mut surface = Surface::random(&mut rng, k, [10, 10], 1);
        for (t, k) in surface.t.iter_mut().zip(k) {
            let (knot, copies) = (t[k + 3], rng.between(2, k + 1));
            t[k + 3..][..copies].fill(knot);
        }
        let orders = k.map(|k| rng.between(1, k - 1));
        assert_follows_recurrence(&surface, orders, &random_lines(&mut rng));
    }
}

#[test]
fn a_polynomial_its_sections_and_its_integral() {
    let f = |x: f64, y: f64| x * x * y + 2.0 * y * y * y;
    let surface = Surface::fitted(&run(
        &Fit::new(Fitter::Regrid, [3, 3], counting([6, 7]), f).smoothing(0.0)
    ));
    let at = [vec![1.5], vec![2.5]];
    for flavour in Flavour::ALL {
        let tolerance = if *flavour == Flavour::Single {
            1e-4
        } else {
            1e-12
        };
        assert_close(
            flavour.run(&surface.surev(&at)).reals("f"),
            &[f(1.5, 2.5)],
            tolerance,
        );
        assert_close(
            flavour.run(&surface.parder([1, 1], &at)).reals("z"),
            &[3.0],
            tolerance,
        );
        assert_close(
            flavour.run(&surface.pardeu([0, 2], &at)).reals("z"),
            &[30.0],
            tolerance,
        );
        assert_close(
            &[flavour
                .run(&surface.dblint([[0.0, 3.0], [2.0, 0.0]]))
                .result],
            &[-42.0],
            tolerance,
        );
        for (iopt, fixed, free) in [(0, 0, 1), (1, 1, 0)] {
            let section = flavour.run(&surface.profil(iopt, at[fixed][0]));
            let (c, rest) = section.reals("cu").split_at(surface.shape()[free]);
            let value = c
                .iter()
                .zip(surface.basis(free, at[free][0], 0))
                .map(|(c, b)| c * b)
                .sum();
            assert_close(&[value], &[f(1.5, 2.5)], tolerance);
            assert!(is_unset(rest));
        }
    }
}

#[test]
fn evapol_scales_the_radius_by_the_boundary() {
    let surface = Surface::random_polar(&mut Rng::new(0), [4, 6]);
    for (u, v) in [(0.0, 0.0), (0.5, 1.0), (0.9, -3.0), (1.7, 2.0)] {
        let r = u * Boundary::Oval.radius(v);
        let call = surface.evapol(Boundary::Oval, [r * v.cos(), r * v.sin()]);
        assert_close(
            &[run(&call).result],
            &surface.values(&[[u, v]], [0, 0]),
            1e-13,
        );
        assert_close(
            &[Flavour::Single.run(&call).result],
            &surface.values(&[[u, v]], [0, 0]),
            1e-5,
        );
    }
}

#[test]
fn outside_the_value_is_constant_and_the_slope_is_the_edges() {
    let plane = Surface::fitted(&run(&Fit::new(
        Fitter::Regrid,
        [3, 3],
        counting([6, 6]),
        |x, y| x + y,
    )
    .smoothing(0.0)));
    let at = [vec![7.0], vec![1.0]];
    assert_close(run(&plane.bispev(&at)).reals("z"), &[6.0], 1e-13);
    assert_close(run(&plane.parder([1, 0], &at)).reals("z"), &[1.0], 1e-13);
}

#[test]
fn an_integral_outside_the_domain_is_zero() {
    let surface = Surface::random(&mut Rng::new(0), [3, 2], [4, 5], 1);
    let rows = surface.shape()[0];
    for flavour in Flavour::ALL {
        for outside in [[2.0, 3.0], [-1.0, -2.0], [1.0, 2.0]] {
            for (limits, part) in [
                ([outside, [0.0, 1.0]], 0..rows),
                ([[0.0, 1.0], outside], rows..rows + 7),
            ] {
                let outcome = flavour.run(&surface.dblint(limits));
                assert!(
                    outcome.result == 0.0 && outcome.reals("wrk")[part].iter().all(|&v| v == 0.0),
                    "{outcome:?}"
                );
            }
        }
    }
}

#[test]
fn an_empty_last_interval() {
    let t = [
        vec![0.0, 0.0, 1.0, 2.0, 2.0, 2.0],
        clamped_knots(&[0.0, 1.0], 1),
    ];
    let surface = Surface {
        k: [1, 1],
        t,
        c: [0.0, 1.0, 2.0, 9.0].map(|c| [c; 2]).concat(),
    };
    for &flavour in Flavour::ALL {
        let expected = if matches!(flavour, Flavour::E | Flavour::Scipy) {
            0.0
        } else {
            2.0
        };
        for len in [1, 20] {
            let at = [vec![2.0; len], vec![0.5; len]];
            assert_close(
                flavour.run(&surface.bispev(&at)).reals("z"),
                &vec![expected; len * len],
                1e-14,
            );
            assert_close(
                flavour.run(&surface.bispeu(&at)).reals("z"),
                &vec![expected; len],
                1e-14,
            );
        }
        assert_close(
            &flavour.run(&surface.profil(0, 2.0)).numbers("cu"),
            &[expected; 2],
            1e-14,
        );
    }
}

#[test]
fn a_nan_point_spoils_only_itself() {
    for mut rng in cases(60) {
        let k = if rng.chance(0.5) {
            [3, 3]
        } else {
            [(); 2].map(|()| rng.between(1, 7))
        };
        let surface = Surface::random(&mut rng, k, [6, 7], 1);
        let clean = random_lines(&mut rng);
        let (len, axis) = (clean[0].len(), rng.between(0, 1));
        let (index, mut lines) = (rng.between(0, len - 1), clean.clone());
        lines[axis][index] = f64::NAN;
        let orders = k.map(|k| usize::from(k > 1));
        let calls = |at| {
            [
                surface.bispeu(at),
                surface.pardeu(orders, at),
                surface.bispev(at),
                surface.parder(orders, at),
            ]
            .into_iter()
            .chain((k == [3, 3]).then(|| surface.surev(at)))
        };
        for (call, reference) in calls(&lines).zip(calls(&clean)) {
            let (outcome, name) = (run(&call), if call.has("f") { "f" } else { "z" });
            assert!(
                outcome.code() == 0 && !outcome.would_trap,
                "ier {}, trap {} in {call:?}",
                outcome.code(),
                outcome.would_trap
            );
            let (mut values, expected) = (
                outcome.reals(name).to_vec(),
                run(&reference).reals(name).to_vec(),
            );
            for (i, value) in values.iter_mut().enumerate() {
                if index
                    == if call.has("m") {
                        i
                    } else {
                        [i / len, i % len][axis]
                    }
                {
                    assert!(value.is_nan() && !is_unset(&[*value]), "{outcome:?}");
                    *value = expected[i];
                }
            }
            assert_close(&values, &expected, 1e-12);
        }
    }
    let polar = Surface::random_polar(&mut Rng::new(0), [3, 4]);
    for point in [[f64::NAN, 0.0], [0.5, f64::NAN]] {
        let outcome = run(&polar.evapol(Boundary::Circle, point));
        assert!(
            outcome.result.is_nan() && !outcome.would_trap,
            "{outcome:?}"
        );
    }
}
