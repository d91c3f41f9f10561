//! The spline objects, and the mathematics that they are held against.

mod calculus;
mod cross_validation;
mod evaluation;
mod fitting;
mod hosts;
mod interpolation;
mod refusals;
mod scipy;

use knotwork_conformance::Rng;
use knotwork_conformance::objects::Spline;

/// The polynomial whose components are sums of products of one factor for each axis.
struct Polynomial {
    /// `terms[component][term][axis][power]`.
    terms: Vec<[Vec<Vec<f64>>; 2]>,
}

impl Polynomial {
    fn random(rng: &mut Rng, degrees: &[usize], components: usize) -> Self {
        let mut term = |_| {
            degrees
                .iter()
                .map(|k| rng.uniforms(k + 1, -1.0, 1.0))
                .collect()
        };
        Self {
            terms: (0..components).map(|_| [0, 1].map(&mut term)).collect(),
        }
    }

    /// Each component, when a linear `functional(axis, power)` is applied along each axis.
    fn apply(&self, functional: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let factor = |(axis, powers): (usize, &Vec<f64>)| -> f64 {
            (0..)
                .zip(powers)
                .map(|(power, c)| c * functional(axis, power))
                .sum()
        };
        let term = |term: &Vec<Vec<f64>>| term.iter().enumerate().map(factor).product::<f64>();
        self.terms
            .iter()
            .map(|terms| terms.iter().map(term).sum())
            .collect()
    }

    fn derivative(&self, orders: &[usize], points: &[f64]) -> Vec<f64> {
        let at = |point: &[f64]| {
            self.apply(|axis, power| {
                let order = orders.get(axis).copied().unwrap_or(0);
                let falling: f64 = (0..order).map(|i| power as f64 - i as f64).product();
                falling * point[axis].powi(power.saturating_sub(order) as i32)
            })
        };
        points.chunks(self.terms[0][0].len()).flat_map(at).collect()
    }

    fn values(&self, points: &[f64]) -> Vec<f64> {
        self.derivative(&[], points)
    }
}

/// A derivative of B-spline `i` by its definition, continuous from the right but at the last knot.
fn b_spline(t: &[f64], k: usize, i: usize, order: usize, x: f64) -> f64 {
    if k == 0 {
        let is_last = x == t[i + 1] && x == t[t.len() - 1] && t[i] < x;
        return f64::from(order == 0 && (is_last || (t[i]..t[i + 1]).contains(&x)));
    }
    let share = |i: usize| match t[i + k] - t[i] {
        0.0 => 0.0,
        _ if x < t[i] || x > t[i + k] => 0.0,
        length => b_spline(t, k - 1, i, order.saturating_sub(1), x) / length,
    };
    if order == 0 {
        (x - t[i]) * share(i) + (t[i + k + 1] - x) * share(i + 1)
    } else {
        k as f64 * (share(i) - share(i + 1))
    }
}

/// A tensor-product basis on the unit box.
struct Basis {
    degrees: Vec<usize>,
    knots: Vec<Vec<f64>>,
}

impl Basis {
    /// A knot stands up to `repeats` times, if the degree allows.
    fn random(rng: &mut Rng, degrees: &[usize], spans: usize, repeats: usize) -> Self {
        let mut axis = |&k: &usize| {
            let count = rng.between(1, spans) + 1;
            let breaks = rng.increasing(count, 0.0, 1.0);
            let mut times = |x: f64| {
                if x == 0.0 || x == 1.0 {
                    k + 1
                } else {
                    rng.between(1, repeats.min(k + 1))
                }
            };
            breaks.iter().flat_map(|&x| vec![x; times(x)]).collect()
        };
        Self {
            degrees: degrees.to_vec(),
            knots: degrees.iter().map(&mut axis).collect(),
        }
    }

    fn shape(&self) -> Vec<usize> {
        self.knots
            .iter()
            .zip(&self.degrees)
            .map(|(t, k)| t.len() - k - 1)
            .collect()
    }

    fn size(&self) -> usize {
        self.shape().iter().product()
    }

    fn interior(&self, axis: usize) -> &[f64] {
        &self.knots[axis][self.degrees[axis] + 1..self.shape()[axis]]
    }

    /// A derivative of every function at a point, in C order.
    fn row(&self, orders: &[usize], point: &[f64]) -> Vec<f64> {
        (0..point.len()).fold(vec![1.0], |row, axis| {
            let (t, k) = (&self.knots[axis], self.degrees[axis]);
            let order = orders.get(axis).copied().unwrap_or(0);
            let own: Vec<_> = (0..t.len() - k - 1)
                .map(|i| b_spline(t, k, i, order, point[axis]))
                .collect();
            row.iter()
                .flat_map(|a| own.iter().map(move |b| a * b))
                .collect()
        })
    }

    fn random_spline(&self, rng: &mut Rng, components: usize) -> Spline {
        let c = rng.uniforms(self.size() * components, -1.0, 1.0);
        Spline::new(
            &self.degrees,
            &self.knots,
            components,
            &c,
            rng.between(0, 3) as i32,
        )
        .unwrap()
    }
}

/// One to six axes. They are often alike, since that has kernels of its own, and lower where there are many.
fn random_degrees(rng: &mut Rng) -> Vec<usize> {
    let dimension = rng.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6]);
    let most = [9, 7, 6, 4, 3, 3][dimension - 1];
    if rng.chance(0.4) {
        return vec![rng.pick(&[1, 3, 3]); dimension];
    }
    (0..dimension).map(|_| rng.between(0, most)).collect()
}

fn even(count: usize, end: f64) -> Vec<f64> {
    (0..count)
        .map(|i| end * i as f64 / (count - 1) as f64)
        .collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn mapped(values: &[f64], map: impl Fn(f64) -> f64) -> Vec<f64> {
    values.iter().map(|&value| map(value)).collect()
}

/// The orders of the derivative along each of `axes`.
fn along(dimension: usize, axes: &[usize]) -> Vec<usize> {
    (0..dimension)
        .map(|axis| axes.iter().filter(|&&other| other == axis).count())
        .collect()
}
