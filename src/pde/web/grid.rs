//! The uniform grid, its labels, and the numbering of its B-splines.

use super::jet::Rectangle;
use crate::{Error, Result, memory};

/// The number of coordinates.
pub const DIMENSION: usize = 2;
/// The number of a cell, or of a B-spline, on each axis.
pub type Index = [usize; DIMENSION];

/// How much of a cell a domain covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Exterior,
    Cut,
    Interior,
}

/// The indices below `counts`, the first running fastest.
pub fn indices(counts: Index) -> impl ExactSizeIterator<Item = Index> + Clone {
    (0..counts.iter().product()).map(move |flat| unflattened(flat, counts))
}

#[inline]
pub fn unflattened(mut flat: usize, counts: Index) -> Index {
    counts.map(|count| {
        let index = flat % count;
        flat /= count;
        index
    })
}

#[inline]
pub fn flattened(index: Index, counts: Index) -> usize {
    (0..DIMENSION)
        .rev()
        .fold(0, |flat, axis| flat * counts[axis] + index[axis])
}

#[inline]
pub fn shifted(index: Index, offset: Index) -> Index {
    std::array::from_fn(|axis| index[axis] + offset[axis])
}

/// Square cells. B-spline `s` of degree `n` has the cells `s - n..=s` for its support.
pub struct Grid {
    pub origin: [f64; DIMENSION],
    pub width: f64,
    pub cells: Index,
    pub labels: Vec<Label>,
}

impl Grid {
    pub fn covering(frame: Rectangle, width: f64) -> Result<Self> {
        let count = |axis: usize| {
            ((frame.upper[axis] - frame.lower[axis]) / width - 1e-9)
                .ceil()
                .max(1.0)
        };
        let cells: Index = std::array::from_fn(|axis| count(axis) as usize);
        // The B-splines are numbered in 32 bits.
        if memory::volume(cells.map(|count| count.saturating_add(32)))? > i32::MAX as usize {
            return Err(Error::OutOfMemory);
        }
        let labels = memory::filled(cells.iter().product(), Label::Exterior)?;
        Ok(Self {
            origin: frame.lower,
            width,
            cells,
            labels,
        })
    }

    /// The grid with cells twice as wide.
    pub fn coarsened(&self) -> Result<Self> {
        let cells = self.cells.map(|count| count.div_ceil(2));
        let label = |cell: Index| {
            let mut parts =
                indices([2; DIMENSION]).map(|part| self.label(shifted(cell.map(|i| 2 * i), part)));
            let first = parts.next().unwrap_or(Label::Exterior);
            if parts.all(|label| label == first) {
                first
            } else {
                Label::Cut
            }
        };
        let labels = memory::collected(indices(cells).map(label))?;
        Ok(Self {
            origin: self.origin,
            width: 2.0 * self.width,
            cells,
            labels,
        })
    }

    #[inline]
    pub fn index(&self, cell: Index) -> usize {
        flattened(cell, self.cells)
    }

    /// Cells beyond the grid are exterior.
    pub fn label(&self, cell: Index) -> Label {
        let is_on_grid = (0..DIMENSION).all(|axis| cell[axis] < self.cells[axis]);
        if is_on_grid {
            self.labels[self.index(cell)]
        } else {
            Label::Exterior
        }
    }

    pub fn count(&self, label: Label) -> usize {
        self.labels.iter().filter(|&&own| own == label).count()
    }

    /// The number of B-splines on each axis.
    #[inline]
    pub fn slots(&self, degree: usize) -> Index {
        self.cells.map(|count| count + degree)
    }

    #[inline]
    pub fn corner(&self, cell: Index) -> [f64; DIMENSION] {
        std::array::from_fn(|axis| self.origin[axis] + cell[axis] as f64 * self.width)
    }

    #[inline]
    pub fn rectangle(&self, cell: Index) -> Rectangle {
        Rectangle {
            lower: self.corner(cell),
            upper: self.corner(cell.map(|i| i + 1)),
        }
    }

    /// The nearest cell.
    #[inline]
    pub fn cell_of(&self, point: [f64; DIMENSION]) -> Index {
        std::array::from_fn(|axis| {
            (((point[axis] - self.origin[axis]) / self.width) as usize).min(self.cells[axis] - 1)
        })
    }
}
