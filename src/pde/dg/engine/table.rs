//! The quadrature points of one site, and the local basis at them.

use super::Jet;
use crate::pde::mesh::Point;
use crate::{Result, memory};

/// Rows are padded to a multiple of this, so that they are whole vectors.
pub const PADDING: usize = 8;

/// The parts of a table to fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// The points, weights and normals.
    Places,
    /// The jets.
    Basis,
    /// All of them.
    Both,
}

/// What is known at the points of a site.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The physical points.
    pub points: Vec<Point>,
    /// Their physical weights.
    pub weights: Vec<f64>,
    /// On a side, the unit normals out of its cell.
    pub normals: Vec<Point>,
    /// For each point, a row of the functions' values and one for each derivative. The padding holds finite numbers.
    pub jets: Vec<f64>,
    /// The number of functions.
    pub size: usize,
    /// The length of a row.
    pub pitch: usize,
    /// The rows at a point.
    pub depth: usize,
}

/// Gives a vector a length, whatever it then holds.
#[inline]
pub fn resize<T: Clone + Default>(vector: &mut Vec<T>, len: usize) -> Result<()> {
    vector.try_reserve(len.saturating_sub(vector.len()))?;
    vector.resize(len, T::default());
    Ok(())
}

impl Table {
    /// Makes room for `count` points and `size` functions.
    #[inline]
    pub fn resize(
        &mut self,
        wanted: Wanted,
        dimension: usize,
        count: usize,
        size: usize,
    ) -> Result<()> {
        if wanted != Wanted::Basis {
            resize(&mut self.points, count)?;
            resize(&mut self.weights, count)?;
            resize(&mut self.normals, count)?;
        }
        if wanted != Wanted::Places {
            (self.size, self.pitch, self.depth) =
                (size, size.next_multiple_of(PADDING), dimension + 1);
            let len = memory::area(count, self.depth * self.pitch)?;
            // It never shrinks, so that going from a face to a cell clears nothing.
            let len = len.max(self.jets.len());
            resize(&mut self.jets, len)?;
        }
        Ok(())
    }

    /// One entry of every function's jet at a point.
    #[inline(always)]
    pub fn row(&self, point: usize, entry: usize) -> &[f64] {
        &self.jets[(point * self.depth + entry) * self.pitch..][..self.size]
    }

    /// Stores a function's jet at a point.
    #[inline(always)]
    pub fn set(&mut self, point: usize, function: usize, jet: Jet) {
        let (pitch, first) = (self.pitch, point * self.depth * self.pitch + function);
        for (entry, value) in jet.into_iter().enumerate() {
            if entry < self.depth {
                self.jets[first + entry * pitch] = value;
            }
        }
    }

    /// The jet at a point of the function with these coefficients.
    #[inline]
    pub fn combine(&self, point: usize, coefficients: &[f64]) -> Jet {
        let mut jet = [0.0; 4];
        for (entry, sum) in jet[..self.depth].iter_mut().enumerate() {
            *sum = self
                .row(point, entry)
                .iter()
                .zip(coefficients)
                .map(|(a, b)| a * b)
                .sum();
        }
        jet
    }
}
