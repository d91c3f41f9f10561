//! The separable operator closest to a problem's: a Laplacian with a constant for each axis, in polar form on a round
//! domain. Smoothers and preconditioners are built from it.

use super::operator::Terms;
use super::unknowns::Unknowns;
use crate::Result;
use crate::linalg::vectors;
use crate::pde::tensor::TensorSpace;
use crate::pde::tensor::algebra::{Band, Kronecker, Layout, Matrix};
use crate::pde::tensor::assembly::Samples;
use crate::pde::tensor::geometry::Geometry;
use crate::pde::tensor::transfer::Grids;

/// The points along each axis at which the coefficients are averaged.
const LATTICE: usize = 8;

pub struct Model {
    /// For each slot, weighted by the radius where that is one.
    pub mass: [Band; 3],
    /// Likewise, and times the slot's diffusion.
    pub stiffness: [Band; 3],
    pub diffusion: [f64; 3],
    pub reaction: f64,
    /// On a round domain, the slot of the radius and its mass weighted by the inverse radius, which goes with the
    /// stiffness of slot 0.
    pub radial: Option<(usize, Band)>,
}

/// The distance from the axis, in the first parameter.
pub fn radius(space: &TensorSpace, first_parameter: f64) -> f64 {
    match space.geometry {
        _ if !space.is_round() => 1.0,
        Geometry::Polar => first_parameter,
        _ => first_parameter - space.axes[0].ends()[0],
    }
}

pub fn each_slot<T>(make: impl Fn(usize) -> Result<T>) -> Result<[T; 3]> {
    Ok([make(0)?, make(1)?, make(2)?])
}

impl Model {
    /// With a diffusion for each slot.
    pub fn new(unknowns: &Unknowns, diffusion: [f64; 3], reaction: f64) -> Result<Self> {
        let space = &unknowns.space;
        let radial = space.is_round().then(|| space.slots()[0]);
        let band = |slot: usize, order: usize, factor: f64, power: i32| {
            let (basis, power) = (
                &unknowns.bases[slot],
                if radial == Some(slot) { power } else { 0 },
            );
            basis.band(basis, [order; 2], unknowns.points[slot], |x| {
                factor * radius(space, x).powi(power)
            })
        };
        Ok(Self {
            mass: each_slot(|slot| band(slot, 0, 1.0, 1))?,
            stiffness: each_slot(|slot| band(slot, 1, diffusion[slot], 1))?,
            diffusion,
            reaction,
            radial: radial
                .map(|slot| band(slot, 0, 1.0, -1).map(|band| (slot, band)))
                .transpose()?,
        })
    }

    /// With the geometric means of the magnitudes of the terms. It is positive definite whatever they are.
    pub fn of(terms: &Terms, unknowns: &Unknowns) -> Result<Self> {
        let (space, dimension) = (terms.space, terms.space.axes.len());
        let count = LATTICE.pow(dimension as u32);
        let parameters = (0..count * dimension).map(|i| {
            let (axis, [start, end]) = (i % dimension, space.axes[i % dimension].ends());
            start
                + (end - start)
                    * ((i / dimension / LATTICE.pow(axis as u32) % LATTICE) as f64 + 0.5)
                    / LATTICE as f64
        });
        let (parameters, mut samples) = (parameters.collect::<Vec<_>>(), Samples::default());
        terms.sample(&parameters, &mut samples)?;
        let mean = |channel: usize, power: i32| {
            let values = samples.channels[channel * count..]
                .iter()
                .zip(parameters.chunks(dimension));
            let values = values
                .map(|(value, point)| value.abs() / radius(space, point[0]).powi(power))
                .filter(|&value| value > 0.0);
            let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| {
                (sum + value.ln(), count + 1.0)
            });
            if count > 0.0 {
                (sum / count).exp()
            } else {
                0.0
            }
        };
        let (mut diffusion, mut reaction) = (
            [0.0; 3],
            terms
                .reaction_channel()
                .map_or(0.0, |channel| mean(channel, 1)),
        );
        let (mut weakest, mut strongest) = (f64::INFINITY, reaction);
        for (axis, &slot) in space.slots().iter().enumerate() {
            diffusion[slot] = mean(terms.diagonal_channel(axis), if axis == 1 { -1 } else { 1 });
            strongest = strongest.max(diffusion[slot] / length(space, axis).powi(2));
        }
        for (axis, &slot) in space.slots().iter().enumerate() {
            let floor = if strongest > 0.0 {
                1e-24 * strongest
            } else {
                1.0
            };
            diffusion[slot] = diffusion[slot].max(floor * length(space, axis).powi(2));
            weakest = weakest.min(diffusion[slot] / length(space, axis).powi(2));
        }
        if reaction == 0.0 && unknowns.bases.iter().all(|basis| basis.held == [false; 2]) {
            reaction = weakest;
        }
        Self::new(unknowns, diffusion, reaction)
    }

    pub fn coarsened(&self, grids: &Grids) -> Result<Self> {
        let radial = self
            .radial
            .as_ref()
            .map(|(slot, band)| grids.coarse_band(*slot, band).map(|band| (*slot, band)));
        Ok(Self {
            mass: each_slot(|slot| grids.coarse_band(slot, &self.mass[slot]))?,
            stiffness: each_slot(|slot| grids.coarse_band(slot, &self.stiffness[slot]))?,
            radial: radial.transpose()?,
            ..*self
        })
    }

    /// The magnitude of the model's diagonal over that of a matrix.
    pub fn diagonal_over(&self, matrix: &Matrix) -> Result<Vec<f64>> {
        let mut ratios = self.matrix(&matrix.rows)?.diagonal()?;
        vectors::update(&mut ratios, &matrix.diagonal()?, |model, own| {
            (model / own).abs()
        });
        Ok(ratios)
    }

    pub fn matrix(&self, layout: &Layout) -> Result<Matrix> {
        // The reaction rides on the stiffness of the last slot in use, which the radius does not weight differently.
        let last = if self.mass[2].reach.width > 1 { 2 } else { 0 };
        let mut sum = Kronecker::default();
        for slot in 0..3 {
            sum.factors[slot].push(self.mass[slot].try_clone()?);
            if self.mass[slot].reach.width > 1 {
                let reaction = if slot == last { self.reaction } else { 0.0 };
                sum.factors[slot].push(Band::sum(&[
                    (1.0, &self.stiffness[slot]),
                    (reaction, &self.mass[slot]),
                ])?);
                sum.terms
                    .push((1.0, [0, 1, 2].map(|other| usize::from(other == slot))));
            }
        }
        if let Some((slot, band)) = &self.radial {
            sum.factors[*slot].push(band.try_clone()?);
            sum.terms[0].1[*slot] = 2;
        }
        Matrix::of_factors(layout, sum)
    }
}

/// What turns widths along an axis into lengths: the outer radius for an angle.
pub fn stretch(space: &TensorSpace, axis: usize) -> f64 {
    if axis == 1 {
        radius(space, space.axes[0].ends()[1])
    } else {
        1.0
    }
}

fn length(space: &TensorSpace, axis: usize) -> f64 {
    let [start, end] = space.axes[axis].ends();
    (end - start) * stretch(space, axis)
}
