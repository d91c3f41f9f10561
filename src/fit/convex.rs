//! Cubic least squares with the sign of the second derivative given at knots.
//!
//! The second derivative at a knot is a positive multiple of the bend of the control polygon at one
//! vertex. A binding constraint therefore straightens the polygon there, and the fit for a set of
//! them is a smaller banded problem in the vertices that still bend. An active-set iteration, as in
//! Lawson and Hanson's "Solving Least Squares Problems", picks the set; each step costs O(knots).

use crate::linalg::BandedQr;
use crate::memory::{self, Buffer, Scratch};
use crate::spline::Knots;
use crate::spline::basis::combine;
use crate::{Error, Result};

/// Bends and pressures within this fraction of their terms are rounding noise.
const NOISE: f64 = 16.0 * f64::EPSILON;
/// The iteration needs about one step for each knot, or fewer.
const STEPS_FOR_EACH_KNOT: usize = 50;

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// 1 for concave, -1 for convex, 0 for free.
    sign: f64,
    /// The distance, in Greville abscissae, to the next vertex, times three.
    gap: f64,
    is_straight: bool,
    was_straight: bool,
    /// The unknown of the last bending vertex up to this one.
    unknown: usize,
    /// The shares of that unknown and the next in this vertex.
    shares: [f64; 2],
    /// The minimiser for the current set.
    candidate: f64,
    /// The gradient here, and the size of its rounding errors.
    gradient: [f64; 2],
    /// The slope of the objective as the vertex bends the permitted way, and its rounding errors.
    pressure: [f64; 2],
}

/// A solver, which keeps its memory from one problem to the next.
pub struct ConvexSolver<'a> {
    vertices: Vec<Vertex>,
    reduced: BandedQr<'a>,
    unknowns: Buffer<'a>,
}

impl<'a> ConvexSolver<'a> {
    /// Takes room for `expected_knots` from `scratch`, as far as that goes.
    pub fn new(expected_knots: usize, scratch: &mut Scratch<'a>) -> Self {
        let reduced = BandedQr::new(scratch.take(expected_knots.saturating_mul(5)), 4, 1);
        Self {
            vertices: Vec::new(),
            reduced,
            unknowns: scratch.take(expected_knots),
        }
    }

    /// Turns the unconstrained solution of `triangle` in `coefficients` into the constrained one.
    /// `sign(j)` is positive if the spline must be concave at knot `j` of the domain, negative if
    /// convex, and zero if it is free.
    pub fn solve(
        &mut self,
        knots: Knots,
        triangle: &BandedQr,
        sign: impl Fn(usize) -> f64,
        coefficients: &mut [f64],
    ) -> Result<()> {
        let count = coefficients.len();
        self.vertices = memory::collected(coefficients.iter().enumerate().map(
            |(i, &candidate)| Vertex {
                sign: if (1..count - 1).contains(&i) {
                    sign(i - 1)
                } else {
                    0.0
                },
                gap: knots.at(i + 4) - knots.at(i + 1),
                candidate,
                ..Vertex::default()
            },
        ))?;

        // Straightening whatever bends the wrong way soon gives a feasible start, near the answer.
        while self
            .straighten(|solver, i| solver.wrong_bend(i, |j| solver.vertices[j].candidate) > 0.0)
        {
            self.minimise(triangle)?;
        }
        for _ in 0..STEPS_FOR_EACH_KNOT * count {
            match self.step_towards_candidate(coefficients) {
                Step::Blocked => {}
                Step::Arrived if self.release(triangle) => {}
                Step::Arrived => return Ok(()),
            }
            self.minimise(triangle)?;
        }
        Err(Error::NoConvergence)
    }

    /// For each knot of the domain, whether its constraint held the latest solution back.
    pub fn binding(&self) -> impl Iterator<Item = bool> {
        let inner = &self.vertices[1..self.vertices.len() - 1];
        inner
            .iter()
            .map(|vertex| vertex.is_straight && vertex.pressure[0] > vertex.pressure[1])
    }

    /// How far vertex `i` is on the forbidden side of its neighbours' chord; zero within rounding.
    fn wrong_bend(&self, i: usize, value: impl Fn(usize) -> f64) -> f64 {
        let (before, after) = (self.vertices[i - 1].gap, self.vertices[i].gap);
        let (left, middle, right) = (value(i - 1), value(i), value(i + 1));
        let bend = after * (left - middle) + before * (right - middle);
        let noise = NOISE * (after * left.abs() + before * right.abs());
        if bend.abs() > noise {
            self.vertices[i].sign * bend
        } else {
            0.0
        }
    }

    /// Straightens the bending vertices that pass `test`, and says if there were any.
    fn straighten(&mut self, test: impl Fn(&Self, usize) -> bool) -> bool {
        let mut any = false;
        for i in 1..self.vertices.len() - 1 {
            if !self.vertices[i].is_straight && test(self, i) {
                (self.vertices[i].is_straight, any) = (true, true);
            }
        }
        any
    }

    /// Moves `current` as far towards the candidate as the constraints allow.
    fn step_towards_candidate(&mut self, current: &mut [f64]) -> Step {
        let reach = |solver: &Self, i: usize| {
            let overshoot = solver.wrong_bend(i, |j| solver.vertices[j].candidate);
            if solver.vertices[i].is_straight || overshoot <= 0.0 {
                return f64::INFINITY;
            }
            let slack = (-solver.wrong_bend(i, |j| current[j])).max(0.0);
            slack / (slack + overshoot)
        };
        let fraction = (1..current.len() - 1)
            .map(|i| reach(self, i))
            .fold(1.0, f64::min);
        let is_blocked =
            fraction < 1.0 && self.straighten(|solver, i| reach(solver, i) <= fraction);
        for (value, vertex) in current.iter_mut().zip(&self.vertices) {
            *value = if is_blocked {
                *value + fraction * (vertex.candidate - *value)
            } else {
                vertex.candidate
            };
        }
        if is_blocked {
            Step::Blocked
        } else {
            Step::Arrived
        }
    }

    /// Sets the candidate to the best polygon that bends only where it may.
    fn minimise(&mut self, triangle: &BandedQr) -> Result<()> {
        let mut count = 0;
        for side in self.vertices.chunk_by_mut(|_, next| next.is_straight) {
            let length: f64 = side.iter().map(|vertex| vertex.gap).sum();
            let (scale, mut before, mut after) = (length.recip(), 0.0, 0.0);
            for vertex in side.iter_mut().rev() {
                after += vertex.gap;
                vertex.shares[0] = after * scale;
            }
            for vertex in side.iter_mut() {
                (vertex.unknown, vertex.shares[1]) = (count, before * scale);
                before += vertex.gap;
            }
            side[0].shares = [1.0, 0.0];
            count += 1;
        }

        self.reduced.reset(count, 0)?;
        for (i, vertex) in self.vertices.iter().enumerate() {
            let (band, side) = triangle.row(i);
            let mut row = [0.0; 5];
            for (entry, other) in band.iter().zip(&self.vertices[i..]) {
                row[other.unknown - vertex.unknown] += entry * other.shares[0];
                row[other.unknown - vertex.unknown + 1] += entry * other.shares[1];
            }
            // Four vertices reach a fifth unknown only if the last bends, and then its share is 0.
            self.reduced.absorb(
                vertex.unknown,
                &mut [row[0], row[1], row[2], row[3]],
                &mut [side[0]],
            );
        }
        let unknowns = self.unknowns.resize(count + 1)?;
        unknowns[count] = 0.0;
        self.reduced.solve(0, unknowns);
        for vertex in &mut self.vertices {
            vertex.candidate = combine(&vertex.shares, &unknowns[vertex.unknown..]);
        }
        Ok(())
    }

    /// On each side of the polygon, frees the vertex whose bending would gain most. Says if there
    /// was one, and if the last such release led anywhere.
    fn release(&mut self, triangle: &BandedQr) -> bool {
        if self.vertices.iter().all(|vertex| !vertex.is_straight) {
            return false;
        }
        self.measure_pressures(triangle);
        if self
            .vertices
            .iter()
            .all(|vertex| vertex.is_straight == vertex.was_straight)
        {
            return false;
        }
        self.vertices
            .iter_mut()
            .for_each(|vertex| vertex.was_straight = vertex.is_straight);
        let mut any = false;
        for side in self.vertices.chunk_by_mut(|_, next| next.is_straight) {
            let pulling = side[1..]
                .iter_mut()
                .filter(|vertex| vertex.pressure[0] < -vertex.pressure[1]);
            if let Some(vertex) = pulling.min_by(|a, b| a.pressure[0].total_cmp(&b.pressure[0])) {
                (vertex.is_straight, any) = (false, true);
            }
        }
        any
    }

    /// The pressure at a straight vertex is the gradient along the tent that peaks there.
    fn measure_pressures(&mut self, triangle: &BandedQr) {
        self.vertices
            .iter_mut()
            .for_each(|vertex| vertex.gradient = [0.0; 2]);
        for i in 0..self.vertices.len() {
            let (band, side) = triangle.row(i);
            let (mut residual, mut size) = (-side[0], side[0].abs());
            for (entry, vertex) in band.iter().zip(&self.vertices[i..]) {
                residual += entry * vertex.candidate;
                size += (entry * vertex.candidate).abs();
            }
            for (entry, vertex) in band.iter().zip(&mut self.vertices[i..]) {
                vertex.gradient[0] += entry * residual;
                vertex.gradient[1] += entry.abs() * size * NOISE;
            }
        }
        for side in self.vertices.chunk_by_mut(|_, next| next.is_straight) {
            let (mut rising, mut falling) = ([0.0; 2], [0.0; 2]);
            for vertex in &mut side[1..] {
                rising = [0, 1].map(|j| rising[j] + vertex.gradient[j] * vertex.shares[1]);
                vertex.pressure = rising.map(|sum| sum / vertex.shares[1]);
            }
            for vertex in side[1..].iter_mut().rev() {
                let [slope, noise] =
                    [0, 1].map(|j| vertex.pressure[j] + falling[j] / vertex.shares[0]);
                vertex.pressure = [vertex.sign * slope, noise];
                falling = [0, 1].map(|j| falling[j] + vertex.gradient[j] * vertex.shares[0]);
            }
        }
    }
}

enum Step {
    Arrived,
    Blocked,
}
