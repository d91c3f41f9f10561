//! Splines on a box, with every coefficient free.

use super::space::{Embedding, Space, try_insert};
use crate::Result;
use crate::fit::AxisKnots;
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

    /// The width of the band of the data rows.
    pub fn band_width(&self) -> usize {
        let reach = |reach: usize, &axis: &usize| {
            reach
                .saturating_mul(self.count(axis))
                .saturating_add(self.knots[axis].degree())
        };
        self.frame().iter().fold(0, reach).saturating_add(1)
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
        let counts = memory::collected((0..dimension).map(|axis| self.count(axis)))?;
        Embedding::reordering(&counts, self.frame())
    }

    fn penalty(&self, embedding: &Embedding) -> Result<SparseRows> {
        let total = embedding.terms.row_count();
        let mut penalty = SparseRows::default();
        for &axis in self.frame().iter().rev() {
            let stride = volume((axis + 1..self.knots.len()).map(|later| self.count(later)))?;
            let slabs = (0..total).step_by(stride * self.count(axis));
            embedding.add_jump_rows(
                &self.knots[axis],
                slabs.flat_map(|slab| slab..slab + stride),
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
    /// Each coefficient of an array of shape `counts` is an unknown, and `frame` lists the axes from
    /// slowest to fastest in the unknowns.
    pub(super) fn reordering(counts: &[usize], frame: &[usize]) -> Result<Self> {
        let unknowns = volume(counts.iter().copied())?;
        let (mut strides, mut stride) = ([0; MAX_AXES], 1);
        for &axis in frame.iter().rev() {
            strides[axis] = stride;
            stride *= counts[axis];
        }
        let mut terms = SparseRows::with_capacity(unknowns, unknowns)?;
        let (mut indices, mut unknown) = ([0; MAX_AXES], 0);
        for _ in 0..unknowns {
            terms.push([(unknown, 1.0)])?;
            for axis in (0..counts.len()).rev() {
                (indices[axis], unknown) = (indices[axis] + 1, unknown + strides[axis]);
                if indices[axis] < counts[axis] {
                    break;
                }
                (indices[axis], unknown) = (0, unknown - counts[axis] * strides[axis]);
            }
        }
        Ok(Self { unknowns, terms })
    }
}
