//! Polar and spherical fits on which the originals go wrong.

use knotwork_conformance::surfaces::{Fit, Fitter};
use knotwork_conformance::{Rng, assert_close, cases, largest};

use super::{checked, run};

const GRIDS: [Fitter; 2] = [Fitter::Spgrid, Fitter::Pogrid];

/// The originals read `ider` on given knots, and the poles' data in a restart, from unset memory.
#[test]
fn every_mode_obeys_the_pole_data() {
    for fitter in GRIDS {
        for mut rng in cases(60) {
            let fit = Fit {
                limits: [12, 14],
                ..Fit::random(&mut rng, fitter, [14, 15])
            };
            let cramped = Fit {
                limits: [9, 11],
                ..fit.clone()
            };
            let (early, _) = checked(&cramped, &cramped.smoothing(1e-6));
            let (_, resumed) = checked(&fit, &fit.restart(&early, 1e-6));
            let knots = resumed.interior_knots();
            assert_close(&checked(&fit, &fit.on_knots(&knots)).1.c, &resumed.c, 1e-9);

            let moved = Fit {
                pole_values: fit.pole_values.map(|value| value + 1.0),
                ..fit.clone()
            };
            let response = checked(&moved, &moved.on_knots(&knots)).1.c[0] - resumed.c[0];
            assert!(
                fit.ider[0] != 0 || 1e-3 < response && response < 1.0,
                "{response}"
            );

            let fit = fit.with_room();
            assert_close(
                &checked(&fit, &fit.restart(&early, 0.0)).1.c,
                &checked(&fit, &fit.smoothing(0.0)).1.c,
                1e-9,
            );
        }
    }
}

/// The original measures its probe over one row more than there is.
#[test]
fn spgrid_without_knots_in_u_stays_inside_its_data() {
    for options in [[1, 0], [0, 1], [1, 1]] {
        let fit = Fit {
            options,
            limits: [8, 13],
            ..Fit::plain(&mut Rng::new(0), Fitter::Spgrid, [6, 8], [3, 3], 1.0)
        };
        let call = fit.smoothing(1e-3);
        let (plain, _) = checked(&fit, &call);
        let followed = run(&call.with("r", [fit.z.clone(), vec![1e200; 8]].concat()));
        assert!(plain.code() == 1 && plain.is_identical(&followed));
        assert!(largest(followed.reals("wrk")[10..12].iter().copied()) <= 2.0 * largest(fit.z));
    }
}

#[test]
fn data_that_are_constant_near_one_pole() {
    for (options, side) in [([0, 0], 1.0), ([1, 1], 1.0), ([0, 0], -1.0), ([1, 1], -1.0)] {
        let sites = Fit::plain(&mut Rng::new(0), Fitter::Spgrid, [30, 12], [3, 3], 1.0).sites;
        let f = |u: f64, v: f64| {
            1.0 + (side * u.cos()).max(0.0).powi(2) * (2.0 + (3.0 * u).sin() * v.cos())
        };
        let fit = Fit {
            options,
            ..Fit::new(Fitter::Spgrid, [3, 3], sites, f)
        }
        .with_room();
        let (outcome, _) = checked(&fit, &fit.smoothing(1e-3));
        assert_eq!(outcome.code(), 0);
    }
}

#[test]
fn with_no_room_for_angular_knots_the_first_batch_is_one() {
    for fitter in GRIDS {
        let sites = Fit::plain(&mut Rng::new(0), fitter, [20, 6], [3, 3], 1.0).sites;
        let fit = Fit {
            limits: [20, 8],
            ..Fit::new(fitter, [3, 3], sites, |u, _| u.powi(5))
        };
        let without_knots = run(&fit.smoothing(1e30)).real("fp");
        assert_eq!(
            checked(&fit, &fit.smoothing(0.9 * without_knots))
                .1
                .counts(),
            [9, 8]
        );
    }
}

#[test]
fn interpolation_without_interior_knots_in_u() {
    for (fitter, lines) in [(Fitter::Spgrid, 2), (Fitter::Pogrid, 3)] {
        for flag in [0, 1] {
            let fit = Fit {
                ider: [flag, 0, flag, 0],
                ..Fit::plain(&mut Rng::new(0), fitter, [lines, 7], [3, 3], 1.0)
            };
            let (outcome, surface) = checked(&fit, &fit.smoothing(0.0));
            assert_eq!(
                (outcome.code(), &surface.t[0]),
                (-1, &fit.domain[0].map(|end| [end; 4]).concat())
            );
            assert_close(&surface.c[..1], &fit.pole_values[..1], 1e-14);
        }
    }
}

#[test]
fn a_knot_search_with_nothing_to_split() {
    for fitter in GRIDS {
        for mut rng in cases(60) {
            let size = [(); 2].map(|()| rng.between(4, 9));
            let mut fit = Fit::random(&mut rng, fitter, size).with_values_mapped(0.0, 0.0);
            match rng.between(0, 2) {
                0 => fit.pole_values[0] = 10.0,
                1 => fit.z.iter_mut().step_by(size[1]).for_each(|z| *z = 10.0),
                _ => fit.z[rng.between(0, size[0] * size[1] - 1)] = 10.0,
            }
            let (_, surface) = checked(&fit, &fit.smoothing(1e-6));
            assert!(
                surface
                    .interior_knots()
                    .iter()
                    .all(|t| t.is_sorted_by(|a, b| a < b)),
                "{surface:?}"
            );
        }
    }
}

/// With two angular intervals the original's band is too narrow for the rows near a pole.
#[test]
fn sphere_with_one_angular_knot_is_least_squares() {
    for rings in 4..8 {
        let mut fit = Fit::plain(&mut Rng::new(0), Fitter::Sphere, [20, 20], [3, 3], 2.0);
        let knots = [fit.even_knots([rings, 0])[0].clone(), vec![2.0]];
        let (_, first) = checked(&fit, &fit.on_knots(&knots));
        fit.z = first.values(&fit.points(), [0, 0]);
        assert_close(&checked(&fit, &fit.on_knots(&knots)).1.c, &first.c, 1e-10);
    }
}

#[test]
fn polar_in_the_smallest_workspace() {
    let sites = Fit::plain(&mut Rng::new(0), Fitter::Polar, [5, 5], [3, 3], 1.0).sites;
    let fit = Fit {
        options: [0, 1],
        limits: [8, 8],
        ..Fit::new(Fitter::Polar, [3, 3], sites, |u, _| {
            1.0 + 3.0 * u - 4.0 * u * u * u
        })
    };
    let (outcome, surface) = checked(&fit, &fit.smoothing(1e-6));
    assert_eq!(outcome.code(), -2);
    assert_close(
        &surface.c,
        &[1.0, 2.0, 3.0, 0.0].map(|c| [c; 4]).concat(),
        1e-12,
    );
}

/// A function with a slope at the poles, to the accuracy that cubics on these knots allow.
#[test]
fn a_tilted_plane() {
    for fitter in Fitter::ALL.into_iter().filter(|fitter| fitter.poles() > 0) {
        let f =
            |u: f64, v: f64| 2.0 + if fitter.poles() == 2 { u.sin() } else { u } * (v - 1.0).cos();
        let sites = Fit::plain(&mut Rng::new(0), fitter, [50, 60], [3, 3], 1.0).sites;
        let options = [[0, 0], [2, 0], [1, 1], [1, 0]]
            [usize::from(fitter.poles() == 1) + 2 * usize::from(fitter.takes_grid())];
        let fit = Fit {
            options,
            limits: [30, 30],
            ..Fit::new(fitter, [3, 3], sites, f)
        };
        let (_, surface) = checked(&fit, &fit.on_knots(&fit.even_knots([9, 19])));
        assert_close(&surface.values(&fit.points(), [0, 0]), &fit.z, 2e-5);
        assert_close(&surface.values(&[[0.0, 1.0]], [1, 0]), &[1.0], 2e-3);
    }
}
