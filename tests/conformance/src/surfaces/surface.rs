//! A tensor-product spline, the routines that take one, and its values by the textbook recurrence.

use std::f64::consts::PI;

use super::{Boundary, Fitter};
use crate::curves::{Spline, clamped_knots};
use crate::{Call, Outcome, Rng, unset_ints, unset_reals};

#[derive(Clone, Debug)]
pub struct Surface {
    pub k: [usize; 2],
    pub t: [Vec<f64>; 2],
    /// The second index runs fastest, and one component follows another.
    pub c: Vec<f64>,
}

impl Surface {
    /// On the unit square, with uneven simple knots and coefficients between -1 and 1.
    pub fn random(
        rng: &mut Rng,
        k: [usize; 2],
        intervals: [usize; 2],
        components: usize,
    ) -> Surface {
        let t = [0, 1]
            .map(|axis| clamped_knots(&rng.increasing(intervals[axis] + 1, 0.0, 1.0), k[axis]));
        let c = rng.uniforms(
            (intervals[0] + k[0]) * (intervals[1] + k[1]) * components,
            -1.0,
            1.0,
        );
        Surface { k, t, c }
    }

    /// A bicubic whose second coordinate is an angle.
    pub fn random_polar(rng: &mut Rng, intervals: [usize; 2]) -> Surface {
        let mut surface = Surface::random(rng, [3, 3], intervals, 1);
        surface.t[1]
            .iter_mut()
            .for_each(|t| *t = PI * (2.0 * *t - 1.0));
        surface
    }

    /// The spline that a fitting routine returned.
    #[track_caller]
    pub fn fitted(fit: &Outcome) -> Surface {
        let names = Fitter::named(fit.routine).expect("a fit").names();
        let size_or = |name, default| {
            if fit.has(name) {
                fit.size(name)
            } else {
                default
            }
        };
        let t = [0, 1]
            .map(|axis| fit.reals(names.knots[axis])[..fit.size(names.counts[axis])].to_vec());
        let mut surface = Surface {
            k: ["kx", "ky"].map(|k| size_or(k, 3)),
            t,
            c: Vec::new(),
        };
        surface.c = fit.reals("c")[..surface.size() * size_or("idim", 1)].to_vec();
        surface
    }

    pub fn counts(&self) -> [usize; 2] {
        self.t.each_ref().map(Vec::len)
    }

    /// The numbers of B-splines.
    pub fn shape(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.t[axis].len() - self.k[axis] - 1)
    }

    /// The number of coefficients of one component.
    pub fn size(&self) -> usize {
        self.shape().iter().product()
    }

    pub fn interior_knots(&self) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| self.t[axis][self.k[axis] + 1..self.shape()[axis]].to_vec())
    }

    /// The derivatives of order `nu` of an axis's B-splines at `x`, or at the nearer end of the domain.
    pub fn basis(&self, axis: usize, x: f64, nu: usize) -> Vec<f64> {
        let (k, t) = (self.k[axis], &self.t[axis]);
        Spline::new(k, t, &[]).basis(x.clamp(t[k], t[t.len() - k - 1]), nu)
    }

    /// The derivative of these orders at each point, one component after another.
    pub fn values(&self, points: &[[f64; 2]], orders: [usize; 2]) -> Vec<f64> {
        let at = |c: &[f64], point: &[f64; 2]| -> f64 {
            let [across, along] = [0, 1].map(|axis| self.basis(axis, point[axis], orders[axis]));
            let rows = c.chunks(along.len()).zip(across).filter(|(_, b)| *b != 0.0);
            rows.map(|(row, b)| b * row.iter().zip(&along).map(|(c, b)| c * b).sum::<f64>())
                .sum()
        };
        self.c
            .chunks(self.size())
            .flat_map(|c| points.iter().map(move |point| at(c, point)))
            .collect()
    }

    pub fn on_grid(&self, [x, y]: &[Vec<f64>; 2], orders: [usize; 2]) -> Vec<f64> {
        let points: Vec<_> = x
            .iter()
            .flat_map(|&x| y.iter().map(move |&y| [x, y]))
            .collect();
        self.values(&points, orders)
    }

    fn rectangular(&self, call: Call) -> Call {
        let [tx, ty] = &self.t;
        call.input("tx", tx)
            .input("nx", tx.len())
            .input("ty", ty)
            .input("ny", ty.len())
            .input("c", &self.c)
            .input("kx", self.k[0])
            .input("ky", self.k[1])
    }

    fn bicubic(&self, call: Call) -> Call {
        let [tu, tv] = &self.t;
        call.input("tu", tu)
            .input("nu", tu.len())
            .input("tv", tv)
            .input("nv", tv.len())
            .input("c", &self.c)
    }

    fn derivative(&self, routine: &'static str, [nux, nuy]: [usize; 2]) -> Call {
        self.rectangular(Call::new(routine))
            .input("nux", nux)
            .input("nuy", nuy)
    }

    /// The workspace for `m` points on each axis, with `extra` more reals.
    fn workspace(&self, call: Call, m: [usize; 2], orders: [usize; 2], extra: usize) -> Call {
        let lwrk = extra
            + (0..2)
                .map(|axis| m[axis] * (self.k[axis] + 1 - orders[axis]))
                .sum::<usize>();
        call.workspace("wrk", unset_reals(lwrk))
            .input("lwrk", lwrk)
            .workspace("iwrk", unset_ints(m[0] + m[1]))
            .input("kwrk", m[0] + m[1])
            .ier()
    }

    fn at_lines(call: Call, [x, y]: &[Vec<f64>; 2]) -> Call {
        call.input("x", x)
            .input("mx", x.len())
            .input("y", y)
            .input("my", y.len())
            .output("z", unset_reals(x.len() * y.len()))
    }

    fn at_points(call: Call, [x, y]: &[Vec<f64>; 2]) -> Call {
        call.input("x", x)
            .input("y", y)
            .output("z", unset_reals(x.len()))
            .input("m", x.len())
    }

    pub fn bispev(&self, lines: &[Vec<f64>; 2]) -> Call {
        let call = Surface::at_lines(self.rectangular(Call::new("bispev")), lines);
        self.workspace(call, lines.each_ref().map(Vec::len), [0, 0], 0)
    }

    pub fn parder(&self, orders: [usize; 2], lines: &[Vec<f64>; 2]) -> Call {
        let call = Surface::at_lines(self.derivative("parder", orders), lines);
        self.workspace(call, lines.each_ref().map(Vec::len), orders, self.size())
    }

    pub fn surev(&self, [u, v]: &[Vec<f64>; 2]) -> Call {
        let idim = self.c.len() / self.size();
        let mf = u.len() * v.len() * idim;
        let call = self
            .bicubic(Call::new("surev").input("idim", idim))
            .input("u", u)
            .input("mu", u.len())
            .input("v", v)
            .input("mv", v.len())
            .output("f", unset_reals(mf))
            .input("mf", mf);
        self.workspace(call, [u.len(), v.len()], [0, 0], 0)
    }

    pub fn bispeu(&self, points: &[Vec<f64>; 2]) -> Call {
        let lwrk = self.k[0] + self.k[1] + 2;
        Surface::at_points(self.rectangular(Call::new("bispeu")), points)
            .workspace("wrk", unset_reals(lwrk))
            .input("lwrk", lwrk)
            .ier()
    }

    pub fn pardeu(&self, orders: [usize; 2], points: &[Vec<f64>; 2]) -> Call {
        let call = Surface::at_points(self.derivative("pardeu", orders), points);
        self.workspace(call, [points[0].len(); 2], orders, self.size())
    }

    pub fn pardtc(&self, orders: [usize; 2]) -> Call {
        let [rows, columns] = self.shape();
        let len = (rows - orders[0]) * (columns - orders[1]);
        self.derivative("pardtc", orders)
            .output("newc", unset_reals(len))
            .slack_for_originals("newc", self.size() - len)
            .ier()
    }

    pub fn dblint(&self, [[xb, xe], [yb, ye]]: [[f64; 2]; 2]) -> Call {
        self.rectangular(Call::function("dblint"))
            .input("xb", xb)
            .input("xe", xe)
            .input("yb", yb)
            .input("ye", ye)
            .output("wrk", unset_reals(self.shape().iter().sum()))
    }

    pub fn profil(&self, iopt: i64, u: f64) -> Call {
        let nu = self.t[usize::from(iopt == 0)].len();
        self.rectangular(Call::new("profil").input("iopt", iopt))
            .input("u", u)
            .input("nu", nu)
            .output("cu", unset_reals(nu))
            .ier()
    }

    pub fn evapol(&self, boundary: Boundary, [x, y]: [f64; 2]) -> Call {
        self.bicubic(Call::function("evapol"))
            .input("rad", boundary.callback())
            .input("x", x)
            .input("y", y)
    }
}
