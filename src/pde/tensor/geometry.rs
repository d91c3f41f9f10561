//! The map from a box of parameters to the domain.

use crate::error::invalid;
use crate::pde::{Batch, Coefficient};
use crate::{Result, memory};

/// A matrix of up to three rows, continued by the identity.
pub type Square = [[f64; 3]; 3];

pub const IDENTITY: Square = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

#[derive(Clone)]
pub enum Geometry {
    /// The parameters are the coordinates.
    Box,
    /// Radius, angle and perhaps height.
    Polar,
    /// The point, and then its derivatives row by row. `orientation` is the sign of their determinant.
    Mapped { map: Coefficient, orientation: f64 },
}

/// The derivative of the map at a point.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Row `a` is the gradient of parameter `a`, times `volume`. It stays finite where the map degenerates.
    pub cofactors: Square,
    /// The magnitude of the determinant.
    pub volume: f64,
}

impl Frame {
    /// The frame of a Jacobian, with the volume negative if its determinant has not the sign of `orientation`.
    pub fn of(jacobian: &Square, orientation: f64) -> Self {
        let cofactor = |a: usize, i: usize| {
            let ([b, c], [j, k]) = ([(a + 1) % 3, (a + 2) % 3], [(i + 1) % 3, (i + 2) % 3]);
            orientation * (jacobian[j][b] * jacobian[k][c] - jacobian[k][b] * jacobian[j][c])
        };
        let cofactors: Square = std::array::from_fn(|a| std::array::from_fn(|i| cofactor(a, i)));
        let volume = (0..3).map(|i| cofactors[0][i] * jacobian[i][0]).sum();
        Self { cofactors, volume }
    }
}

/// Points of the domain, with the memory for them.
#[derive(Default)]
pub struct Placed {
    points: Vec<f64>,
    /// One for each point, or none in a box.
    pub frames: Vec<Frame>,
    values: Vec<f64>,
}

impl Placed {
    /// What callbacks are told about the parameters that were placed last.
    pub fn batch<'a>(&'a self, dimension: usize, parameters: &'a [f64]) -> Batch<'a> {
        let mut batch = Batch::new(
            dimension,
            if self.frames.is_empty() {
                parameters
            } else {
                &self.points
            },
        );
        batch.parameters = parameters;
        batch
    }

    pub fn frame(&self, point: usize) -> &Frame {
        self.frames.get(point).unwrap_or(&Frame {
            cofactors: IDENTITY,
            volume: 1.0,
        })
    }

    /// Refuses a map that folds or degenerates at one of these points, which are inside the domain.
    pub fn check_regular(&self, dimension: usize, parameters: &[f64]) -> Result<()> {
        match self.frames.iter().position(|frame| frame.volume <= 0.0) {
            Some(i) => invalid!(
                "the map is singular or folds over at the parameters {:?}",
                &parameters[i * dimension..][..dimension]
            ),
            None => Ok(()),
        }
    }
}

impl Geometry {
    pub fn is_box(&self) -> bool {
        matches!(self, Self::Box)
    }

    /// Maps the parameters of some points.
    pub fn place(&self, dimension: usize, parameters: &[f64], placed: &mut Placed) -> Result<()> {
        placed.frames.clear();
        let orientation = match self {
            Self::Box => return Ok(()),
            Self::Polar => 1.0,
            Self::Mapped { map, orientation } => {
                map.sample(
                    "the map",
                    &Batch::new(dimension, parameters),
                    &mut placed.values,
                )?;
                *orientation
            }
        };
        placed.frames.try_reserve(parameters.len() / dimension)?;
        let points = memory::zero(&mut placed.points, parameters.len())?;
        for (index, (point, parameters)) in points
            .chunks_mut(dimension)
            .zip(parameters.chunks(dimension))
            .enumerate()
        {
            let mut jacobian = IDENTITY;
            if let Self::Mapped { map, .. } = self {
                let mut rows =
                    placed.values[index * map.width()..][..map.width()].chunks(dimension);
                for (target, row) in std::iter::once(point)
                    .chain(jacobian.iter_mut().map(|row| &mut row[..dimension]))
                    .zip(&mut rows)
                {
                    target.copy_from_slice(row);
                }
            } else {
                let (radius, (sin, cos)) = (parameters[0], parameters[1].sin_cos());
                point.copy_from_slice(
                    &[radius * cos, radius * sin, parameters[dimension - 1]][..dimension],
                );
                (jacobian[0], jacobian[1]) = ([cos, -radius * sin, 0.0], [sin, radius * cos, 0.0]);
            }
            placed.frames.push(Frame::of(&jacobian, orientation));
        }
        Ok(())
    }
}
