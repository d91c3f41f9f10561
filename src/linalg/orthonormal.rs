use super::banded_qr::less_products;
use super::minimum_norm::add_multiple;
use crate::simd::scan::{dot, magnitude_range};
use crate::{Result, memory};

/// An orthonormal basis of a few long vectors, by Gram and Schmidt with a second pass.
#[derive(Default)]
pub struct Orthonormal {
    vectors: Vec<Vec<f64>>,
    /// Each accepted vector in terms of the basis up to its own.
    triangle: Vec<Vec<f64>>,
}

impl Orthonormal {
    /// The Euclidean length of a vector of any size.
    pub fn length(vector: &[f64]) -> f64 {
        let greatest = magnitude_range(vector).1;
        if greatest == 0.0 || (1e-100..1e100).contains(&greatest) {
            return dot(vector, vector).sqrt();
        }
        greatest
            * vector
                .iter()
                .map(|entry| (entry / greatest).powi(2))
                .sum::<f64>()
                .sqrt()
    }

    /// The basis.
    pub fn vectors(&self) -> &[Vec<f64>] {
        &self.vectors
    }

    /// Leaves the part of `vector` that is orthogonal to the basis, and returns the coordinates of the rest.
    pub fn remove_from(&self, vector: &mut [f64]) -> Result<Vec<f64>> {
        let mut coordinates = memory::filled(self.vectors.len(), 0.0)?;
        for _ in 0..2 {
            for (unit, coordinate) in self.vectors.iter().zip(&mut coordinates) {
                let share = dot(unit, vector);
                if share != 0.0 {
                    add_multiple(vector, -share, unit);
                    *coordinate += share;
                }
            }
        }
        Ok(coordinates)
    }

    /// Accepts `vector`, unless it is within `distance` of the span: then its coordinates come back.
    pub fn push(&mut self, mut vector: Vec<f64>, distance: f64) -> Result<Option<Vec<f64>>> {
        let mut coordinates = self.remove_from(&mut vector)?;
        let length = Self::length(&vector);
        if length <= distance {
            return Ok(Some(coordinates));
        }
        vector.iter_mut().for_each(|entry| *entry /= length);
        memory::push(&mut coordinates, length)?;
        memory::push(&mut self.vectors, vector)?;
        memory::push(&mut self.triangle, coordinates)?;
        Ok(None)
    }

    /// Given the `products` of a vector with those accepted, from number `first` on, and its coordinates
    /// before that, replaces the products by its other coordinates.
    pub fn find_coordinates(&self, first: usize, products: &mut [f64]) {
        for (i, row) in self.triangle.iter().enumerate().skip(first) {
            products[i] = less_products(products[i], &row[..i], products) / row[i];
        }
    }

    /// The vector of this length that has these coordinates.
    pub fn combine(&self, coordinates: &[f64], len: usize) -> Result<Vec<f64>> {
        let mut sum = memory::filled(len, 0.0)?;
        for (unit, &coordinate) in self.vectors.iter().zip(coordinates) {
            add_multiple(&mut sum, coordinate, unit);
        }
        Ok(sum)
    }
}
