//! Rectangular fits on which the originals crash or go wrong.

use knotwork_conformance::surfaces::{Fit, Fitter, Surface};
use knotwork_conformance::{Flavour, Rng, assert_close, cases, largest};

use super::{checked, counting, run};

/// Sparse spikes leave all the residual on lines that are knots already.
#[test]
fn a_knot_search_with_nothing_to_split() {
    for fitter in [Fitter::Regrid, Fitter::Parsur] {
        for (period, size) in [
            (5.0, [12, 12]),
            (5.0, [12, 4]),
            (4.0, [5, 13]),
            (2.0, [9, 9]),
            (50.0, [8, 8]),
        ] {
            for k in [[1, 1], [1, 3], [2, 1]] {
                let spike = |x: f64| f64::from(x % period == 0.0);
                for (a, b) in [(10.0, 0.0), (0.0, 10.0), (10.0, 10.0)] {
                    let fit = Fit::new(fitter, k, counting(size), |x, y| {
                        a * spike(x) + b * spike(y)
                    });
                    for s in [1.0, 1e-6] {
                        let (outcome, surface) = checked(&fit, &fit.smoothing(s));
                        assert!(
                            surface
                                .interior_knots()
                                .iter()
                                .all(|t| t.is_sorted_by(|a, b| a < b)),
                            "{outcome:?}"
                        );
                        assert!(
                            outcome.real("fp") < 1.1 * s || outcome.code() == 3,
                            "{outcome:?}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_scipy_flavour_stays_small_between_the_lines() {
    let fit = Fit::new(Fitter::Regrid, [3, 3], counting([40, 6]), |i, j| {
        (7.0 * i * i + 13.0 * j * j + 3.0 * i * j) % 101.0
    });
    let centres = counting([39, 5]).map(|lines| lines.iter().map(|x| x + 0.5).collect());
    let reach = |flavour: Flavour| {
        largest(Surface::fitted(&flavour.run(&fit.smoothing(1.0))).on_grid(&centres, [0, 0]))
    };
    assert!(reach(Flavour::Scipy) < 91.0);
    assert!(
        reach(Flavour::Double) > 1e10,
        "the other flavours keep netlib's knots"
    );
}

/// When x fills up, SciPy overwrites the knots in y too.
#[test]
fn the_scipy_flavour_moves_the_knots_of_a_full_axis_alone() {
    for mut rng in cases(30) {
        let k = [rng.pick(&[1, 3, 5]), rng.between(1, 5)];
        let mut fit = Fit::plain(&mut rng, Fitter::Regrid, [8, 60], k, 3.0);
        fit.z
            .iter_mut()
            .enumerate()
            .for_each(|(index, z)| *z += (index / 60 % 2) as f64);
        fit.limits[1] = 40;
        let outcome = Flavour::Scipy.run(&fit.smoothing(fit.noise_level()));
        assert_eq!(fit.flaw(&outcome), None);
        let [in_x, in_y] = Surface::fitted(&outcome).interior_knots();
        assert_eq!(in_x, fit.sites[0][k[0] / 2 + 1..7 - k[0] / 2]);
        assert!(
            in_y.iter().all(|knot| fit.sites[1].contains(knot)) && in_y.is_sorted_by(|a, b| a < b)
        );
    }
}

#[test]
fn parsur_interpolates_the_fewest_lines_on_the_usual_knots() {
    for (periodic, lines) in [(0, 4), (1, 2)] {
        for amplitude in [0.0, 1.0] {
            let fit = Fit::new(Fitter::Parsur, [3, 3], counting([9, lines]), |u, v| {
                amplitude * (u * u + v).sin()
            });
            let fit = Fit {
                options: [0, periodic],
                ..fit
            }
            .with_room();
            let (outcome, surface) = checked(&fit, &fit.smoothing(0.0));
            assert_eq!(
                (outcome.code(), &surface.interior_knots()[0][..]),
                (-1, &fit.sites[0][2..7])
            );
        }
    }
}

#[test]
fn spare_room_changes_nothing_in_a_narrow_periodic_parsur() {
    let mut rng = Rng::new(0);
    let fit = Fit {
        options: [0, 1],
        ..Fit::plain(&mut rng, Fitter::Parsur, [60, 5], [3, 3], 1.0)
    }
    .with_waves(&mut rng, 3, 4.0)
    .with_room();
    let roomy = Fit {
        limits: [400, fit.limits[1]],
        ..fit.clone()
    };
    let [(outcome, tight), (_, spare)] =
        [&fit, &roomy].map(|fit| checked(fit, &fit.smoothing(0.5 * fit.noise_level())));
    assert_eq!((outcome.code(), tight.counts()[1]), (0, 11));
    assert_eq!(tight.c, spare.c);
}

/// The original sizes its band for one order of the axes, and may then work in the other.
#[test]
fn a_penalty_wider_than_surfits_workspace_allows_for() {
    let sites = Fit::plain(&mut Rng::new(0), Fitter::Surfit, [20, 20], [4, 2], 1.0).sites;
    let data = Fit::new(Fitter::Surfit, [4, 2], sites, |x, y| {
        (16.0 * x * x).sin() + y
    });
    // y is the outer axis with 13 by 8 knots, and stays so in the tie at 14 by 8, where the band is 28.
    let [tight, roomy] = [[18, 8], [30, 30]].map(|limits| {
        let fit = Fit {
            limits,
            ..data.clone()
        };
        let earlier = run(&fit.on_knots(&fit.even_knots([3, 2])));
        let call = fit
            .restart(&earlier, 0.9 * earlier.real("fp"))
            .with_entry("wrk1", 0, 1e3);
        let (outcome, surface) = checked(&fit, &call);
        assert_eq!((outcome.code(), surface.counts()), (0, [14, 8]));
        (fit.surfit_bandwidths()[1], surface.c)
    });
    assert!(tight.0 < 28 && 28 <= roomy.0);
    assert_close(&tight.1, &roomy.1, 1e-12);
}

/// A tiny gain asks for over 2³¹ knots, which has to count as "twice the last batch", as no gain does.
#[test]
fn a_huge_planned_batch_saturates() {
    for fitter in [Fitter::Regrid, Fitter::Parsur] {
        let fit = Fit {
            limits: [24, 24],
            ..Fit::plain(&mut Rng::new(0), fitter, [40, 40], [3, 3], 5.0)
        };
        let earlier = run(&fit.on_knots(&fit.even_knots([1, 1])));
        let [tiny, none] = [1e-11, 0.0].map(|gain| {
            let state = [1e9, 1e9, gain, gain].into_iter().enumerate();
            let call = state.fold(fit.restart(&earlier, 1e-9), |call, (index, value)| {
                call.with_entry("wrk", index, value)
            });
            checked(
                &fit,
                &call
                    .with_int_entry("iwrk", 0, 0)
                    .with_int_entry("iwrk", 1, 4)
                    .with_int_entry("iwrk", 2, 4),
            )
            .0
        });
        assert!(tiny.code() == 1 && tiny.is_identical(&none));
    }
}
