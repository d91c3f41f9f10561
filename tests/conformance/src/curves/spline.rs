//! A spline, the routines that take one, and its values by the textbook recurrence.

use crate::{Call, Extra, Outcome, Rng, UNSET, unset_ints, unset_reals};

/// `breaks` with both ends repeated `k` more times.
pub fn clamped_knots(breaks: &[f64], k: usize) -> Vec<f64> {
    [
        &vec![breaks[0]; k],
        breaks,
        &vec![breaks[breaks.len() - 1]; k],
    ]
    .concat()
}

#[derive(Clone, Debug)]
pub struct Spline {
    pub k: usize,
    pub t: Vec<f64>,
    /// The `n - k - 1` coefficients of each coordinate.
    pub c: Vec<Vec<f64>>,
}

impl Spline {
    pub fn new(k: usize, t: &[f64], c: &[f64]) -> Spline {
        Spline {
            k,
            t: t.to_vec(),
            c: vec![c.to_vec()],
        }
    }

    /// On [0, 1], with uneven simple knots and coefficients between -1 and 1.
    pub fn random(rng: &mut Rng, k: usize, intervals: usize, idim: usize) -> Spline {
        let t = clamped_knots(&rng.increasing(intervals + 1, 0.0, 1.0), k);
        let c = (0..idim)
            .map(|_| rng.uniforms(intervals + k, -1.0, 1.0))
            .collect();
        Spline { k, t, c }
    }

    /// The spline that a fitting routine returned.
    #[track_caller]
    pub fn fitted(fit: &Outcome) -> Spline {
        let size_or = |name, default| {
            if fit.has(name) {
                fit.size(name)
            } else {
                default
            }
        };
        let (k, n) = (size_or("k", 3), fit.size("n"));
        let c = (0..size_or("idim", 1)).map(|d| fit.reals("c")[d * n..][..n - k - 1].to_vec());
        Spline {
            k,
            t: fit.reals("t")[..n].to_vec(),
            c: c.collect(),
        }
    }

    /// The number of B-splines.
    pub fn dimension(&self) -> usize {
        self.t.len() - self.k - 1
    }

    /// The knots from one end of the base interval to the other.
    pub fn breaks(&self) -> &[f64] {
        &self.t[self.k..=self.dimension()]
    }

    /// The derivatives of order `nu` of all the B-splines at `x`. The end pieces extend outwards.
    pub fn basis(&self, x: f64, nu: usize) -> Vec<f64> {
        let Spline { k, t, .. } = self;
        let mut pieces = (*k..self.dimension()).filter(|&l| t[l] < t[l + 1]);
        let first = pieces.next().expect("a base interval that is not empty");
        let span = pieces.rfind(|&l| t[l] <= x).unwrap_or(first);
        let mut b = vec![0.0; t.len()];
        b[span] = f64::from(nu <= *k);
        for degree in 1..=*k {
            for j in span - degree..=span {
                let (rising, falling) = if degree + nu > *k {
                    (degree as f64, -(degree as f64))
                } else {
                    (x - t[j], t[j + degree + 1] - x)
                };
                let term = |factor: f64, j: usize| {
                    if b[j] == 0.0 {
                        0.0
                    } else {
                        factor / (t[j + degree] - t[j]) * b[j]
                    }
                };
                b[j] = term(rising, j) + term(falling, j + 1);
            }
        }
        b.truncate(self.dimension());
        b
    }

    /// The derivative of order `nu` at each point, with the coordinates interleaved.
    pub fn values(&self, points: &[f64], nu: usize) -> Vec<f64> {
        let at = |&x: &f64| {
            let basis = self.basis(x, nu);
            self.c
                .iter()
                .map(move |c| c.iter().zip(&basis).map(|(c, b)| c * b).sum())
        };
        points.iter().flat_map(at).collect()
    }

    /// `t, n, c` of a function, with no more of `c` than a routine may read.
    fn function(&self, call: Call) -> Call {
        call.input("t", &self.t)
            .input("n", self.t.len())
            .input("c", &self.c[0])
    }

    fn function_with_nc(&self, call: Call) -> Call {
        self.function(call)
            .extra(Extra::Scipy, "nc", self.dimension())
    }

    /// `idim, t, n, c, nc` of a curve.
    fn curve(&self, routine: &'static str) -> Call {
        let n = self.t.len();
        let c: Vec<f64> = self.c.iter().flat_map(|c| padded(c, n)).collect();
        Call::new(routine)
            .input("idim", self.c.len())
            .input("t", &self.t)
            .input("n", n)
            .input("c", &c)
            .input("nc", c.len())
    }

    /// `x, y, m, e`. The mode is 3, which is what netlib's splev does.
    fn at_points(call: Call, x: &[f64]) -> Call {
        call.input("x", x)
            .output("y", unset_reals(x.len()))
            .input("m", x.len())
            .extra(Extra::Extrapolation, "e", 3)
    }

    pub fn splev(&self, x: &[f64]) -> Call {
        Spline::at_points(
            self.function_with_nc(Call::new("splev")).input("k", self.k),
            x,
        )
        .ier()
    }

    pub fn splder(&self, nu: usize, x: &[f64]) -> Call {
        let call = self
            .function_with_nc(Call::new("splder"))
            .input("k", self.k)
            .input("nu", nu);
        Spline::at_points(call, x)
            .output("wrk", unset_reals(self.t.len()))
            .ier()
    }

    pub fn curev(&self, u: &[f64]) -> Call {
        let mx = u.len() * self.c.len();
        self.curve("curev")
            .input("k", self.k)
            .input("u", u)
            .input("m", u.len())
            .output("x", unset_reals(mx))
            .input("mx", mx)
            .ier()
    }

    pub fn spalde(&self, x: f64) -> Call {
        let k1 = self.k + 1;
        self.function_with_nc(Call::new("spalde"))
            .input("k1", k1)
            .input("x", x)
            .output("d", unset_reals(k1))
            .ier()
    }

    pub fn cualde(&self, u: f64) -> Call {
        let (k1, nd) = (self.k + 1, (self.k + 1) * self.c.len());
        self.curve("cualde")
            .input("k1", k1)
            .input("u", u)
            .output("d", unset_reals(nd))
            .input("nd", nd)
            .ier()
    }

    pub fn insert(&self, x: f64, periodic: bool) -> Call {
        let nest = self.t.len() + 1;
        self.function(Call::new("insert").input("iopt", i32::from(periodic)))
            .with("t", padded(&self.t, nest))
            .with("c", padded(&self.c[0], nest))
            .input("k", self.k)
            .input("x", x)
            .output("tt", unset_reals(nest))
            .output("nn", unset_ints(1))
            .output("cc", unset_reals(nest))
            .input("nest", nest)
            .ier()
    }

    pub fn splint(&self, a: f64, b: f64) -> Call {
        self.function_with_nc(Call::function("splint"))
            .input("k", self.k)
            .input("a", a)
            .input("b", b)
            .output("wrk", unset_reals(self.t.len()))
    }

    pub fn fourco(&self, alfa: &[f64]) -> Call {
        self.function(Call::new("fourco"))
            .input("alfa", alfa)
            .input("m", alfa.len())
            .output("ress", unset_reals(alfa.len()))
            .output("resc", unset_reals(alfa.len()))
            .output("wrk1", unset_reals(self.t.len()))
            .output("wrk2", unset_reals(self.t.len()))
            .ier()
    }

    pub fn sproot(&self, mest: usize) -> Call {
        self.function_with_nc(Call::new("sproot"))
            .output("zero", unset_reals(mest))
            .input("mest", mest)
            .output("m", unset_ints(1))
            .ier()
    }
}

/// `values`, then unset entries up to `len`.
pub(super) fn padded(values: &[f64], len: usize) -> Vec<f64> {
    let mut values = values.to_vec();
    values.resize(len, UNSET);
    values
}
