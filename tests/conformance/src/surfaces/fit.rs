//! A fitting problem, in terms that all seven routines share.

use std::f64::consts::{PI, TAU};

use crate::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitter {
    Surfit,
    Sphere,
    Polar,
    Regrid,
    Parsur,
    Spgrid,
    Pogrid,
}

/// What a routine calls its arguments.
#[derive(Clone, Copy)]
pub struct Names {
    pub routine: &'static str,
    pub sites: [&'static str; 2],
    pub values: &'static str,
    pub limits: [&'static str; 2],
    pub counts: [&'static str; 2],
    pub knots: [&'static str; 2],
}

impl Fitter {
    pub const ALL: [Fitter; 7] = [
        Fitter::Surfit,
        Fitter::Sphere,
        Fitter::Polar,
        Fitter::Regrid,
        Fitter::Parsur,
        Fitter::Spgrid,
        Fitter::Pogrid,
    ];
    pub const SCATTERED: [Fitter; 3] = [Fitter::Surfit, Fitter::Sphere, Fitter::Polar];

    pub fn named(routine: &str) -> Option<Fitter> {
        Fitter::ALL
            .into_iter()
            .find(|fitter| fitter.names().routine == routine)
    }

    pub fn names(self) -> Names {
        let (routine, sites, values) = match self {
            Fitter::Surfit => ("surfit", ["x", "y"], "z"),
            Fitter::Sphere => ("sphere", ["teta", "phi"], "r"),
            Fitter::Polar => ("polar", ["x", "y"], "z"),
            Fitter::Regrid => ("regrid", ["x", "y"], "z"),
            Fitter::Parsur => ("parsur", ["u", "v"], "f"),
            Fitter::Spgrid => ("spgrid", ["u", "v"], "r"),
            Fitter::Pogrid => ("pogrid", ["u", "v"], "z"),
        };
        let (limits, counts, knots) = match self {
            Fitter::Surfit | Fitter::Regrid => (["nxest", "nyest"], ["nx", "ny"], ["tx", "ty"]),
            Fitter::Sphere => (["ntest", "npest"], ["nt", "np"], ["tt", "tp"]),
            _ => (["nuest", "nvest"], ["nu", "nv"], ["tu", "tv"]),
        };
        Names {
            routine,
            sites,
            values,
            limits,
            counts,
            knots,
        }
    }

    pub fn takes_grid(self) -> bool {
        !Fitter::SCATTERED.contains(&self)
    }

    pub fn takes_degrees(self) -> bool {
        matches!(self, Fitter::Surfit | Fitter::Regrid)
    }

    pub fn takes_pole_data(self) -> bool {
        matches!(self, Fitter::Spgrid | Fitter::Pogrid)
    }

    pub fn poles(self) -> usize {
        match self {
            Fitter::Sphere | Fitter::Spgrid => 2,
            Fitter::Polar | Fitter::Pogrid => 1,
            _ => 0,
        }
    }

    /// How many entries at the start of the real and the integer workspace a restart reads.
    pub fn state(self) -> [(&'static str, usize); 2] {
        match self {
            Fitter::Regrid | Fitter::Parsur => [("wrk", 4), ("iwrk", 3)],
            Fitter::Spgrid => [("wrk", 12), ("iwrk", 5)],
            Fitter::Pogrid => [("wrk", 8), ("iwrk", 4)],
            _ => [("wrk1", 1), ("iwrk", 0)],
        }
    }

    pub(super) fn usual_domain(self) -> [[f64; 2]; 2] {
        match self {
            Fitter::Sphere => [[0.0, PI], [0.0, TAU]],
            Fitter::Spgrid => [[0.0, PI], [-PI, PI]],
            Fitter::Polar | Fitter::Pogrid => [[0.0, 1.0], [-PI, PI]],
            _ => [[0.0, 1.0]; 2],
        }
    }
}

/// The edge of polar's region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    Circle,
    Oval,
    /// A radius of -1, which is not allowed.
    Negative,
}

impl Boundary {
    pub fn radius(self, angle: f64) -> f64 {
        match self {
            Boundary::Circle => 1.0,
            Boundary::Oval => 1.5 + 0.25 * (2.0 * angle).cos() + 0.125 * angle.sin(),
            Boundary::Negative => -1.0,
        }
    }

    pub fn callback(self) -> Value {
        macro_rules! callback {
            ($boundary:expr) => {{
                extern "C" fn single(angle: &f32) -> f32 {
                    $boundary.radius((*angle).into()) as f32
                }
                extern "C" fn double(angle: &f64) -> f64 {
                    $boundary.radius(*angle)
                }
                Value::Callback {
                    single: single as *const () as usize,
                    double: double as *const () as usize,
                }
            }};
        }
        match self {
            Boundary::Circle => callback!(Boundary::Circle),
            Boundary::Oval => callback!(Boundary::Oval),
            Boundary::Negative => callback!(Boundary::Negative),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub fitter: Fitter,
    pub k: [usize; 2],
    pub domain: [[f64; 2]; 2],
    /// Grid lines or the points' coordinates; for polar, scaled radius and angle.
    pub sites: [Vec<f64>; 2],
    /// One component after another.
    pub z: Vec<f64>,
    /// Empty on a grid.
    pub w: Vec<f64>,
    /// The most knots in each direction.
    pub limits: [usize; 2],
    /// parsur's `ipar`, or the second and third entries of `iopt`.
    pub options: [usize; 2],
    pub ider: [i64; 4],
    pub pole_values: [f64; 2],
    pub boundary: Boundary,
    pub eps: f64,
    /// The standard deviation of a weighted value.
    pub noise: f64,
}

impl Fit {
    /// The coordinates of each value of one component.
    pub fn points(&self) -> Vec<[f64; 2]> {
        let [u, v] = &self.sites;
        if self.fitter.takes_grid() {
            u.iter()
                .flat_map(|&u| v.iter().map(move |&v| [u, v]))
                .collect()
        } else {
            u.iter().zip(v).map(|(&u, &v)| [u, v]).collect()
        }
    }

    pub fn is_periodic(&self, axis: usize) -> bool {
        match self.fitter {
            Fitter::Parsur => self.options[axis] == 1,
            fitter => axis == 1 && fitter.poles() > 0,
        }
    }

    /// The number of continuous derivatives at a pole.
    pub fn order_at(&self, pole: usize) -> usize {
        if self.fitter == Fitter::Sphere {
            1
        } else {
            self.options[pole]
        }
    }

    pub fn vanishes_at_edge(&self) -> bool {
        self.fitter.poles() == 1 && self.options[1] == 1
    }

    /// The numbers of knots with which a grid is interpolated.
    pub fn interpolation_counts(&self) -> [usize; 2] {
        let (m, [first, second]) = (self.sites.each_ref().map(Vec::len), self.options);
        match self.fitter {
            Fitter::Spgrid => [m[0] + 6 + first + second, m[1] + 7],
            Fitter::Pogrid => [m[0] + 5 + first + second, m[1] + 7],
            _ => [0, 1].map(|axis| m[axis] + self.k[axis] + 1 + 2 * self.options[axis]),
        }
    }

    /// The number of free coefficients of a scattered fit with these numbers of knots.
    pub fn unknowns(&self, [nu, nv]: [usize; 2]) -> usize {
        let [order, edge] = self.options;
        match self.fitter {
            Fitter::Sphere => 6 + (nv - 7) * (nu - 8),
            Fitter::Polar => [1, 3, 6][order] + (nv - 7) * (nu - 5 - order - edge),
            _ => (nu - self.k[0] - 1) * (nv - self.k[1] - 1),
        }
    }

    /// The residual sum that the noise alone leaves.
    pub fn noise_level(&self) -> f64 {
        self.z.len() as f64 * self.noise * self.noise
    }

    /// Evenly spaced interior knots: `counts` of them, or the fewest that polar's order allows.
    pub fn even_knots(&self, mut counts: [usize; 2]) -> [Vec<f64>; 2] {
        if self.fitter == Fitter::Polar {
            counts[1] = counts[1].max([1, 3, 7][self.options[0]]);
        }
        [0, 1].map(|axis| {
            let ([low, high], count) = (self.domain[axis], counts[axis]);
            (1..=count)
                .map(|i| low + (high - low) * i as f64 / (count + 1) as f64)
                .collect()
        })
    }
}
