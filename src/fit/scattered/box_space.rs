//! Splines on a box, which may be periodic along any axis.

use super::space::{Embedding, Space, try_insert};
use crate::Result;
use crate::fit::{AxisKnots, Ends};
use crate::linalg::SparseRows;
use crate::memory::{self, volume};
use crate::spline::MAX_AXES;

/// Numbers the unknowns with the axes in whichever order gives the narrowest band.
pub struct BoxSpace {
    knots: Vec<AxisKnots>,
    /// The most interior knots on each axis.
    rooms: [usize; MAX_AXES],
    /// The axes from slowest to fastest in the unknowns. It changes only when that pays.
    frame: [usize; MAX_AXES],
}

impl BoxSpace {
    /// Starts from the knots of each axis, which may grow to the given number of interior knots.
    pub fn new(axes: impl IntoIterator<Item = (AxisKnots, usize)>) -> Self {
        let mut space = Self {
            knots: Vec::new(),
            rooms: [0; MAX_AXES],
            frame: std::array::from_fn(|axis| axis),
        };
        for (index, (knots, room)) in axes.into_iter().enumerate() {
            space.knots.push(knots);
            space.rooms[index] = room;
        }
        space
    }

    /// The axes from slowest to fastest in the unknowns.
    pub fn frame(&self) -> &[usize] {
        &self.frame[..self.knots.len()]
    }

    fn count(&self, axis: usize) -> usize {
        self.knots[axis].view().coefficient_count()
    }

    /// The number of different coefficients along an axis.
    fn distinct(&self, axis: usize) -> usize {
        self.knots[axis]
            .ends()
            .unknowns(self.count(axis), self.knots[axis].degree())
            .len()
    }

    /// The place of each coefficient among the unknowns of an axis. Round a period they are taken from
    /// both ends in turn, which keeps neighbours close.
    fn places(&self, axis: usize) -> Result<Vec<usize>> {
        let (distinct, is_periodic) = (
            self.distinct(axis),
            self.knots[axis].ends() == Ends::Periodic,
        );
        let interleaved = |index: usize| (2 * index).min(2 * (distinct - 1 - index) + 1);
        memory::collected((0..self.count(axis)).map(|index| {
            if is_periodic {
                interleaved(index % distinct)
            } else {
                index
            }
        }))
    }

    /// The width of the band of the data rows.
    pub fn band_width(&self) -> usize {
        let reach = |reach: usize, &axis: &usize| {
            let own =
                self.knots[axis].degree() << usize::from(self.knots[axis].ends() == Ends::Periodic);
            reach
                .saturating_mul(self.distinct(axis))
                .saturating_add(own)
        };
        self.frame().iter().fold(0, reach).saturating_add(1)
    }

    /// The knots of an axis, for changing.
    pub fn knots_mut(&mut self, axis: usize) -> &mut AxisKnots {
        &mut self.knots[axis]
    }

    /// Whether a coefficient is more than a copy of another.
    fn is_original(&self, mut coefficient: usize) -> bool {
        (0..self.knots.len()).rev().all(|axis| {
            let index = coefficient % self.count(axis);
            coefficient /= self.count(axis);
            index < self.distinct(axis)
        })
    }
}

impl Space for BoxSpace {
    fn knots(&self) -> &[AxisKnots] {
        &self.knots
    }

    fn embed(&mut self) -> Result<Embedding> {
        let dimension = self.knots.len();
        for position in (1..dimension).flat_map(|_| 1..dimension) {
            let width = self.band_width();
            self.frame.swap(position - 1, position);
            if self.band_width() >= width {
                self.frame.swap(position - 1, position);
            }
        }
        let places = (0..dimension)
            .map(|axis| self.places(axis))
            .collect::<Result<Vec<_>>>()?;
        Embedding::reordering(&places, self.frame())
    }

    fn penalty(&self, embedding: &Embedding) -> Result<SparseRows> {
        let total = embedding.terms.row_count();
        let mut penalty = SparseRows::default();
        for &axis in self.frame().iter().rev() {
            let stride = volume((axis + 1..self.knots.len()).map(|later| self.count(later)))?;
            let slabs = (0..total).step_by(stride * self.count(axis));
            embedding.add_jump_rows(
                &self.knots[axis],
                slabs
                    .flat_map(|slab| slab..slab + stride)
                    .filter(|&line| embedding.unknowns == total || self.is_original(line)),
                stride,
                &mut penalty,
            )?;
        }
        Ok(penalty)
    }

    fn growable_axes(&self) -> impl Iterator<Item = usize> {
        self.frame()
            .iter()
            .copied()
            .filter(|&axis| self.knots[axis].interior().len() < self.rooms[axis])
    }

    fn try_insert(&mut self, axis: usize, interval: usize, knot: f64) -> Result<bool> {
        try_insert(&mut self.knots[axis], interval, knot)
    }
}

impl Embedding {
    /// Each coefficient is one unknown. `places` has the place of each index along each axis, and
    /// `frame` lists the axes from slowest to fastest in the unknowns.
    pub(super) fn reordering(places: &[Vec<usize>], frame: &[usize]) -> Result<Self> {
        let count = volume(places.iter().map(Vec::len))?;
        let (mut strides, mut unknowns) = ([0; MAX_AXES], 1);
        for &axis in frame.iter().rev() {
            strides[axis] = unknowns;
            unknowns *= places[axis].iter().max().map_or(1, |last| last + 1);
        }
        let (mut terms, mut indices) = (SparseRows::with_capacity(count, count)?, [0; MAX_AXES]);
        for _ in 0..count {
            let unknown = places
                .iter()
                .zip(indices)
                .zip(strides)
                .map(|((places, index), stride)| places[index] * stride);
            terms.push([(unknown.sum(), 1.0)])?;
            for (index, places) in indices.iter_mut().zip(places).rev() {
                *index = if *index + 1 < places.len() {
                    *index + 1
                } else {
                    0
                };
                if *index > 0 {
                    break;
                }
            }
        }
        Ok(Self { unknowns, terms })
    }
}
