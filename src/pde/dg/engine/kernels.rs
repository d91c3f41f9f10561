//! The terms of the weak forms, at one point (Rivière, "Discontinuous Galerkin Methods for Solving Elliptic and
//! Parabolic Equations").
//!
//! On the boundary the other side is a ghost whose value is the datum, so the same lines give the matrix and the load.

use super::Samples;
use crate::pde::mesh::Point;
use crate::pde::mesh::vector::dot;

/// Entry `[i][j]` multiplies entry `i` of the test function's jet and entry `j` of the trial function's.
pub type Coupling = [[f64; 4]; 4];

/// What holds on a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It has two cells.
    Interior,
    /// The value is given.
    Held,
    /// The diffusive flux is given.
    Flux,
    /// The value of what flows in is given, and nothing diffuses.
    Inflow,
}

impl Kind {
    /// Whether jumps are penalised there.
    #[inline]
    pub fn is_tied(self) -> bool {
        matches!(self, Self::Interior | Self::Held)
    }
}

/// A point of a face, seen from the cell of the test function.
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    /// The face.
    pub face: usize,
    /// Whether that cell is its first or its second.
    pub end: usize,
    /// The point's number on this side.
    pub own: usize,
    /// Its number on the other, which on the boundary is the same.
    pub other: usize,
    /// The unit normal out of the cell.
    pub normal: Point,
    /// Whether the face is on the boundary.
    pub is_outer: bool,
}

/// A term of a bilinear form.
pub trait Kernel: Sync {
    /// Adds its part at a point of a cell.
    fn cell(&self, _point: usize, _coupling: &mut Coupling) {}

    /// Adds its parts at a point of a face, for trial functions of the same cell and of the other.
    fn face(&self, _at: &Trace, _own: &mut Coupling, _other: &mut Coupling) {}

    /// Whether it joins cells to their neighbours.
    fn has_faces(&self) -> bool {
        true
    }
}

/// `-div(K grad u)` with interior penalties.
pub struct Diffusion<'a> {
    /// `K`: a number, or a matrix row by row.
    pub tensor: &'a Samples,
    /// For each face.
    pub kinds: &'a [Kind],
    /// The factor of the adjoint term: -1 is symmetric, 0 incomplete and 1 nonsymmetric.
    pub adjoint: f64,
    /// For each face, or empty: the penalty on jumps of the value.
    pub penalties: &'a [f64],
    /// Likewise on jumps of the flux.
    pub flux_penalties: &'a [f64],
    /// Likewise, the share of the first cell in the average flux, if that is not a half.
    pub shares: &'a [f64],
}

/// The rows of a matrix that is stored as a number, or with four or nine entries.
#[inline(always)]
fn rows(entries: &[f64]) -> [Point; 3] {
    match *entries {
        [a, b, c, d] => [[a, b, 0.0], [c, d, 0.0], [0.0; 3]],
        [a, b, c, d, e, f, g, h, i] => [[a, b, c], [d, e, f], [g, h, i]],
        _ => [
            [entries[0], 0.0, 0.0],
            [0.0, entries[0], 0.0],
            [0.0, 0.0, entries[0]],
        ],
    }
}

impl Diffusion<'_> {
    /// What takes a gradient to `n . K grad u`.
    #[inline(always)]
    pub fn conormal(tensor: &[f64], normal: Point) -> Point {
        let [x, y, z] = rows(tensor);
        [0, 1, 2].map(|j| dot(normal, [x[j], y[j], z[j]]))
    }
}

impl Kernel for Diffusion<'_> {
    fn cell(&self, point: usize, coupling: &mut Coupling) {
        for (sums, row) in coupling[1..].iter_mut().zip(rows(self.tensor.at(point))) {
            (0..3).for_each(|j| sums[1 + j] += row[j]);
        }
    }

    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        if !self.kinds[at.face].is_tied() {
            return;
        }
        let first = self.shares.get(at.face).copied().unwrap_or(0.5);
        let share = if at.is_outer {
            1.0
        } else {
            [first, 1.0 - first][at.end]
        };
        let tensor = self.tensor.at(at.own);
        let (here, there) = (
            Self::conormal(tensor, at.normal),
            Self::conormal(self.tensor.at(at.other), at.normal),
        );
        let penalty = self.penalties.get(at.face).copied().unwrap_or(0.0);
        own[0][0] += penalty;
        other[0][0] -= penalty;
        for (i, row) in rows(tensor).into_iter().enumerate() {
            own[0][1 + i] -= share * here[i];
            other[0][1 + i] -= (1.0 - share) * there[i];
            let adjoint = self.adjoint * share * dot(row, at.normal);
            own[1 + i][0] += adjoint;
            other[1 + i][0] -= adjoint;
        }
        if let Some(penalty) = self.flux_penalties.get(at.face).filter(|_| !at.is_outer) {
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                own[1 + i][1 + j] += penalty * here[i] * here[j];
                other[1 + i][1 + j] -= penalty * here[i] * there[j];
            }
        }
    }
}

/// `div(w u)`, upwinded at each point.
pub struct Convection<'a> {
    /// `w`.
    pub velocity: &'a Samples,
    /// For each face.
    pub kinds: &'a [Kind],
    /// Makes it `w . grad u` instead, in a form that is not negative even if `w` has sources.
    pub skew: Option<Skew<'a>>,
}

/// What the skew form needs to know of the velocity.
#[derive(Clone, Copy)]
pub struct Skew<'a> {
    /// Its divergence in the cells.
    pub divergence: &'a Samples,
    /// Its given values on the boundary.
    pub data: &'a Samples,
}

impl Convection<'_> {
    /// The average velocity out of the cell.
    #[inline]
    pub fn outflow(velocity: &Samples, at: &Trace) -> f64 {
        0.5 * (dot(velocity.vector(at.own), at.normal) + dot(velocity.vector(at.other), at.normal))
    }
}

impl Kernel for Convection<'_> {
    fn cell(&self, point: usize, coupling: &mut Coupling) {
        let velocity = self.velocity.vector(point);
        match self.skew {
            None => (0..3).for_each(|i| coupling[1 + i][0] -= velocity[i]),
            Some(skew) => {
                (0..3).for_each(|j| coupling[0][1 + j] += velocity[j]);
                coupling[0][0] += 0.5 * skew.divergence.at(point)[0];
            }
        }
    }

    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        let (outflow, kind) = (Self::outflow(self.velocity, at), self.kinds[at.face]);
        let inflow = if kind == Kind::Flux {
            0.0
        } else {
            outflow.min(0.0)
        };
        other[0][0] += inflow;
        own[0][0] -= inflow;
        let here = dot(self.velocity.vector(at.own), at.normal);
        own[0][0] += match (self.skew, kind) {
            (None, _) => outflow,
            (Some(_), Kind::Interior) => 0.5 * (outflow - here),
            (Some(skew), Kind::Held) => 0.5 * (dot(skew.data.vector(at.own), at.normal) - here),
            (Some(_), _) => 0.0,
        };
    }
}

/// The derivative of the trial function along an axis, integrated by parts with an average on the faces. Its transpose
/// is that part of minus a divergence.
pub struct Divergence<'a> {
    /// The axis.
    pub axis: usize,
    /// For each face.
    pub kinds: &'a [Kind],
    /// This vector's normal part, times the jump, is added to the average.
    pub drift: Point,
    /// The factors of the trace and of the datum where the value is given.
    pub held: [f64; 2],
    /// The factor of the trace on the rest of the boundary.
    pub free: f64,
}

impl Kernel for Divergence<'_> {
    fn cell(&self, _: usize, coupling: &mut Coupling) {
        coupling[1 + self.axis][0] -= 1.0;
    }

    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        let drift = dot(self.drift, at.normal);
        let [here, there] = match self.kinds[at.face] {
            Kind::Interior => [0.5 + drift, 0.5 - drift],
            Kind::Held => self.held,
            _ => [self.free, 0.0],
        };
        own[0][0] += here * at.normal[self.axis];
        other[0][0] += there * at.normal[self.axis];
    }
}

/// `c u`.
pub struct Mass<'a>(pub &'a Samples);

impl Kernel for Mass<'_> {
    fn cell(&self, point: usize, coupling: &mut Coupling) {
        coupling[0][0] += self.0.at(point)[0];
    }

    fn has_faces(&self) -> bool {
        false
    }
}

/// The product of the jumps, with a weight.
pub struct Jumps<F>(pub F);

impl<F: Fn(&Trace) -> f64 + Sync> Kernel for Jumps<F> {
    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        let weight = self.0(at);
        own[0][0] += weight;
        other[0][0] -= weight;
    }
}

/// A given flux, less a multiple of the value.
pub struct Natural<'a> {
    /// For each face.
    pub kinds: &'a [Kind],
    /// That multiple.
    pub exchange: Option<&'a Samples>,
}

impl Kernel for Natural<'_> {
    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        if self.kinds[at.face] == Kind::Flux {
            own[0][0] += self.exchange.map_or(0.0, |exchange| exchange.at(at.own)[0]);
            other[0][0] -= 1.0;
        }
    }

    fn has_faces(&self) -> bool {
        false
    }
}
