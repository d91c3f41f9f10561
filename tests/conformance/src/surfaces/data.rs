//! Fitting problems to test with.

use std::f64::consts::{PI, TAU};

use super::{Boundary, Fit, Fitter};
use crate::Rng;

impl Fit {
    /// `f` at the given sites, with unit weights, default options and room for plenty of knots.
    pub fn new(
        fitter: Fitter,
        k: [usize; 2],
        sites: [Vec<f64>; 2],
        f: impl Fn(f64, f64) -> f64,
    ) -> Fit {
        let k = if fitter.takes_degrees() { k } else { [3, 3] };
        let mut domain = fitter.usual_domain();
        if fitter.poles() == 0 {
            domain = sites
                .each_ref()
                .map(|s| [f64::min, f64::max].map(|end| s.iter().copied().fold(s[0], end)));
        } else if fitter.takes_grid() {
            domain[1] = [sites[1][0], sites[1][0] + TAU];
        }
        let mut fit = Fit {
            fitter,
            k,
            domain,
            w: vec![
                1.0;
                if fitter.takes_grid() {
                    0
                } else {
                    sites[0].len()
                }
            ],
            sites,
            z: Vec::new(),
            limits: [20; 2],
            options: [0; 2],
            ider: [-1, 0, -1, 0],
            pole_values: [0.0; 2],
            boundary: Boundary::Circle,
            eps: 1e-14,
            noise: 0.0,
        };
        fit.z = fit.points().iter().map(|&[u, v]| f(u, v)).collect();
        fit.with_room()
    }

    /// On a grid, raises the limits to what interpolation needs.
    pub fn with_room(mut self) -> Fit {
        if self.fitter.takes_grid() {
            self.limits = self.interpolation_counts().map(|count| count.max(8));
        }
        self
    }

    /// Noisy waves on an uneven grid of `size` lines, or on as many scattered points, with default options.
    pub fn plain(
        rng: &mut Rng,
        fitter: Fitter,
        size: [usize; 2],
        k: [usize; 2],
        frequency: f64,
    ) -> Fit {
        let domain = fitter.usual_domain();
        let sites = [0, 1].map(|axis| {
            let ([low, high], len) = (domain[axis], size[axis]);
            match (fitter, axis) {
                (Fitter::Regrid | Fitter::Parsur, _) => rng.increasing(len, low, high),
                (Fitter::Spgrid | Fitter::Pogrid, 0) => {
                    rng.increasing(len + 2, low, high)[1..=len].to_vec()
                }
                (Fitter::Spgrid | Fitter::Pogrid, _) => {
                    rng.increasing(len + 1, -3.0, TAU - 3.0)[..len].to_vec()
                }
                _ => rng.uniforms(size[0] * size[1], low + 1e-4, high - 1e-4),
            }
        });
        let mut fit = Fit::new(fitter, k, sites, |_, _| 0.0);
        if fitter == Fitter::Surfit {
            fit.domain = domain;
        }
        fit.with_waves(rng, 1, frequency)
    }

    /// As [`plain`](Self::plain), with every option drawn at random.
    pub fn random(rng: &mut Rng, fitter: Fitter, size: [usize; 2]) -> Fit {
        let k = [(); 2].map(|()| rng.between(1, 5));
        let mut fit = Fit::plain(rng, fitter, size, k, 1.0);
        fit.w = rng.uniforms(fit.w.len(), 0.5, 2.0);
        fit.boundary = rng.pick(&[Boundary::Circle, Boundary::Oval]);
        fit.options = match fitter {
            Fitter::Surfit | Fitter::Sphere | Fitter::Regrid => [0, 0],
            Fitter::Polar => [rng.between(0, 2), rng.between(0, 1)],
            _ => [rng.between(0, 1), rng.between(0, 1)],
        };
        if fitter.takes_degrees() && rng.chance(0.3) {
            fit.domain = [[-0.02, 1.0], [0.0, 1.03]];
        }
        if fitter == Fitter::Pogrid {
            let radius = rng.pick(&[1.0, 2.5]);
            fit.domain[0][1] = radius;
            fit.sites[0].iter_mut().for_each(|u| *u *= radius);
        }
        for pole in (0..fitter.poles()).filter(|_| fitter.takes_pole_data()) {
            fit.ider[2 * pole] = rng.pick(&[-1, 0, 1]);
            fit.ider[2 * pole + 1] = i64::from(fit.options[pole] == 1 && rng.chance(0.3));
        }
        let components = if fitter == Fitter::Parsur {
            rng.between(1, 3)
        } else {
            1
        };
        let frequency = rng.uniform(0.5, 2.5);
        fit.with_waves(rng, components, frequency).with_room()
    }

    /// Replaces the values with noisy plane waves, restricted to the region as it lies in space.
    pub fn with_waves(mut self, rng: &mut Rng, components: usize, frequency: f64) -> Fit {
        self.noise = 0.05;
        self.z.clear();
        for _ in 0..components {
            let waves = [(); 3].map(|()| {
                (
                    rng.uniforms(4, -1.5 * frequency, 1.5 * frequency),
                    rng.uniform(0.0, TAU),
                )
            });
            let f = |point: [f64; 2]| {
                let (place, envelope) = self.in_space(point);
                let wave = |(vector, phase): &(Vec<f64>, f64)| {
                    (phase + vector.iter().zip(place).map(|(a, b)| a * b).sum::<f64>()).sin()
                };
                envelope * waves.iter().map(wave).sum::<f64>()
            };
            let weights = self.w.iter().copied().chain(std::iter::repeat(1.0));
            let values: Vec<f64> = self
                .points()
                .into_iter()
                .zip(weights)
                .map(|(point, w)| f(point) + self.noise * rng.noise() / w)
                .collect();
            self.pole_values = [0.0, PI].map(|u| f([u, 0.0]) + self.noise * rng.noise());
            self.z.extend(values);
        }
        self
    }

    /// A point's place, and a factor that is zero where the fit has to be.
    fn in_space(&self, point: [f64; 2]) -> ([f64; 4], f64) {
        let share = |axis: usize| {
            (point[axis] - self.domain[axis][0]) / (self.domain[axis][1] - self.domain[axis][0])
        };
        let [u, v] = point;
        match self.fitter.poles() {
            2 => ([u.sin() * v.cos(), u.sin() * v.sin(), u.cos(), 0.0], 1.0),
            1 => {
                let r = share(0);
                (
                    [r * v.cos(), r * v.sin(), 0.0, 0.0],
                    1.0 - f64::from(self.vanishes_at_edge()) * r * r,
                )
            }
            _ => {
                let [[a, b], [c, d]] =
                    [0, 1].map(|axis| match (share(axis), self.is_periodic(axis)) {
                        (t, true) => [0.5 * (TAU * t).cos(), 0.5 * (TAU * t).sin()],
                        (t, false) => [2.0 * t, 0.0],
                    });
                ([a, b, c, d], 1.0)
            }
        }
    }

    /// Maps the values, and those at the poles, to `offset + factor * z`.
    pub fn with_values_mapped(mut self, factor: f64, offset: f64) -> Fit {
        self.z
            .iter_mut()
            .chain(&mut self.pole_values)
            .for_each(|z| *z = offset + factor * *z);
        self.noise *= factor;
        self
    }

    /// The same for the coordinates in a rectangle.
    pub fn with_sites_mapped(mut self, factor: f64, offset: f64) -> Fit {
        let all = self
            .sites
            .iter_mut()
            .flatten()
            .chain(self.domain.iter_mut().flatten());
        all.for_each(|x| *x = offset + factor * *x);
        self
    }
}
