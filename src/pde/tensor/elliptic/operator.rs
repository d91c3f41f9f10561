//! The matrix of an elliptic problem: a Kronecker sum where the coefficients allow, and a stencil otherwise.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::loads::sample_face;
use super::model::Model;
use super::unknowns::Unknowns;
use crate::pde::mesh::vector::dot;
use crate::pde::tensor::TensorSpace;
use crate::pde::tensor::algebra::{Band, Entries, Kronecker, Matrix};
use crate::pde::tensor::assembly::{Product, Samples};
use crate::pde::tensor::geometry::{Geometry, Square};
use crate::pde::{Coefficient, ConditionKind, Problem, Term};
use crate::{Result, memory};

/// The terms of the matrix, carried over to the parameters.
pub struct Terms<'a> {
    pub space: &'a TensorSpace,
    diffusion: Coefficient,
    advection: Option<&'a Coefficient>,
    reaction: Option<&'a Coefficient>,
    /// What the values seen so far have shown.
    is_lopsided: AtomicBool,
    is_negative: AtomicBool,
    has_mass: AtomicBool,
}

/// What is known of a matrix.
#[derive(Clone, Copy)]
pub struct Nature {
    pub is_symmetric: bool,
    /// Whether it is sure to be positive, with no terms that coarse grids misjudge.
    pub is_diffusive: bool,
    /// Whether a reaction or a Robin condition acts on constants.
    pub has_mass: bool,
}

impl<'a> Terms<'a> {
    pub fn new(space: &'a TensorSpace, problem: &'a Problem) -> Result<Self> {
        let present = |term| problem.term(term).filter(|value| !value.is_zero());
        Ok(Self {
            space,
            diffusion: problem
                .term(Term::Diffusion)
                .cloned()
                .map_or_else(|| Coefficient::constant(&[1.0]), Ok)?,
            advection: present(Term::Advection),
            reaction: present(Term::Reaction),
            is_lopsided: false.into(),
            is_negative: false.into(),
            has_mass: false.into(),
        })
    }

    fn dimension(&self) -> usize {
        self.space.axes.len()
    }

    /// Whether the diffusion is one channel, rather than one for each entry of a matrix.
    fn is_scalar(&self) -> bool {
        self.diffusion.width() == 1 && self.space.geometry.is_box()
    }

    fn first_advection_channel(&self) -> usize {
        if self.is_scalar() {
            1
        } else {
            self.dimension().pow(2)
        }
    }

    pub fn diagonal_channel(&self, axis: usize) -> usize {
        if self.is_scalar() {
            0
        } else {
            axis * (self.dimension() + 1)
        }
    }

    pub fn reaction_channel(&self) -> Option<usize> {
        self.reaction
            .map(|_| self.first_advection_channel() + self.advection.map_or(0, Coefficient::width))
    }

    fn products(&self) -> Vec<Product> {
        let (dimension, slots) = (self.dimension(), self.space.slots());
        let product = |channel: usize, axes: [Option<usize>; 2]| {
            let orders = [0, 1, 2].map(|slot| {
                axes.map(|axis| usize::from(axis.is_some_and(|axis| slots[axis] == slot)))
            });
            Product { channel, orders }
        };
        let pairs = (0..dimension)
            .flat_map(|a| (0..dimension).map(move |b| (a, b)))
            .filter(|(a, b)| a == b || !self.is_scalar());
        let diffusion = pairs.map(|(a, b)| {
            product(
                if self.is_scalar() {
                    0
                } else {
                    a * dimension + b
                },
                [Some(a), Some(b)],
            )
        });
        let advection = (0..self.advection.map_or(0, Coefficient::width))
            .map(|b| product(self.first_advection_channel() + b, [None, Some(b)]));
        diffusion
            .chain(advection)
            .chain(
                self.reaction_channel()
                    .map(|channel| product(channel, [None; 2])),
            )
            .collect()
    }

    /// Sets the channels: the diffusion, the advection and the reaction, each with the map's share.
    pub fn sample(
        &self,
        parameters: &[f64],
        Samples {
            placed,
            values,
            channels,
        }: &mut Samples,
    ) -> Result<()> {
        let (dimension, count) = (self.dimension(), parameters.len() / self.dimension());
        self.space.geometry.place(dimension, parameters, placed)?;
        placed.check_regular(dimension, parameters)?;
        let batch = placed.batch(dimension, parameters);
        if self.is_scalar() {
            self.diffusion.sample(Term::Diffusion, &batch, channels)?;
            self.note_signs(channels);
        } else {
            self.diffusion.sample(Term::Diffusion, &batch, values)?;
            let channels = memory::zero(channels, count * dimension * dimension)?;
            for (point, entries) in values.chunks(self.diffusion.width()).enumerate() {
                let (frame, matrix) = (placed.frame(point), self.square(entries));
                self.note_signs(&[0, 1, 2].map(|i| matrix[i][i]));
                for b in 0..dimension {
                    let flux = matrix.map(|row| dot(row, frame.cofactors[b]) / frame.volume);
                    (0..dimension).for_each(|a| {
                        channels[(a * dimension + b) * count + point] =
                            dot(frame.cofactors[a], flux)
                    });
                }
            }
        }
        if let Some(advection) = self.advection {
            advection.sample(Term::Advection, &batch, values)?;
            channels.try_reserve(values.len())?;
            for b in 0..dimension {
                let along = |(point, velocity): (usize, &[f64])| {
                    velocity
                        .iter()
                        .zip(placed.frame(point).cofactors[b])
                        .map(|(v, c)| v * c)
                        .sum::<f64>()
                };
                channels.extend(values.chunks(dimension).enumerate().map(along));
            }
        }
        if let Some(reaction) = self.reaction {
            reaction.sample(Term::Reaction, &batch, values)?;
            self.note_mass(values);
            values
                .iter_mut()
                .zip(&placed.frames)
                .for_each(|(value, frame)| *value *= frame.volume);
            channels.try_reserve(values.len())?;
            channels.extend_from_slice(values);
        }
        Ok(())
    }

    fn note_signs(&self, values: &[f64]) {
        if values
            .iter()
            .fold(false, |is_negative, &value| is_negative | (value < 0.0))
        {
            self.is_negative.store(true, Relaxed);
        }
    }

    fn note_mass(&self, values: &[f64]) {
        self.note_signs(values);
        if !self.has_mass.load(Relaxed) && values.iter().any(|&value| value != 0.0) {
            self.has_mass.store(true, Relaxed);
        }
    }

    /// The diffusion as a matrix, with zeros beyond the dimension.
    fn square(&self, entries: &[f64]) -> Square {
        let (dimension, mut matrix) = (self.dimension(), [[0.0; 3]; 3]);
        for (i, j) in (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))) {
            matrix[i][j] = match entries {
                [scalar] => scalar * f64::from(u8::from(i == j)),
                _ => entries[i * dimension + j],
            };
        }
        let is_lopsided = |(i, j): (usize, usize)| {
            (matrix[i][j] - matrix[j][i]).abs() > 1e-14 * (matrix[i][i] + matrix[j][j]).abs()
        };
        if [(0, 1), (0, 2), (1, 2)].into_iter().any(is_lopsided) {
            self.is_lopsided.store(true, Relaxed);
        }
        matrix
    }

    fn are_constant(&self) -> bool {
        [Some(&self.diffusion), self.advection, self.reaction]
            .into_iter()
            .flatten()
            .all(|term| term.as_constant().is_some())
    }

    /// All processes call this together, after the matrix is made.
    pub fn nature(&self) -> Nature {
        let [is_lopsided, is_negative] = [&self.is_lopsided, &self.is_negative]
            .map(|flag| self.space.team.any(flag.load(Relaxed)));
        Nature {
            is_symmetric: !is_lopsided && self.advection.is_none(),
            has_mass: self.space.team.any(self.has_mass.load(Relaxed)),
            is_diffusive: !is_negative && self.advection.is_none(),
        }
    }

    /// This process's rows of the matrix.
    pub fn matrix(&self, unknowns: &Unknowns, problem: &Problem) -> Result<Matrix> {
        let robin: Vec<_> = unknowns.faces(problem, ConditionKind::Robin).collect();
        if self.are_constant() && robin.iter().all(|(_, data)| data.as_constant().is_some()) {
            let mut samples = Samples::default();
            let centre: Vec<_> = self
                .space
                .axes
                .iter()
                .map(|axis| (axis.ends()[0] + axis.ends()[1]) / 2.0)
                .collect();
            self.sample(&centre, &mut samples)?;
            let constant = |term: Option<&Coefficient>| {
                term.and_then(Coefficient::as_constant)
                    .map_or(0.0, |values| values[0])
            };
            match self.space.geometry {
                Geometry::Box => {
                    let mut sum = self.kronecker(unknowns, &samples.channels)?;
                    for &(face, data) in &robin {
                        self.note_mass(&[constant(Some(data))]);
                        let mut band = Band::zeros(
                            unknowns.bases[face.slot].unknown_count(),
                            sum.reach()[face.slot],
                        )?;
                        *band.entry_mut(unknowns.row_on(face), band.reach.below) = 1.0;
                        let mut numbers = [0; 3];
                        numbers[face.slot] = sum.factors[face.slot].len();
                        sum.factors[face.slot].push(band);
                        sum.terms.push((constant(Some(data)), numbers));
                    }
                    return Matrix::of_factors(&unknowns.layout, sum);
                }
                Geometry::Polar
                    if self.diffusion.width() == 1
                        && self.advection.is_none()
                        && robin.is_empty() =>
                {
                    let model = Model::new(
                        unknowns,
                        [constant(Some(&self.diffusion)); 3],
                        constant(self.reaction),
                    )?;
                    return model.matrix(&unknowns.layout);
                }
                _ => {}
            }
        }
        // The coarse levels, and the steps towards them, need about as much again.
        let reach = unknowns.bases.each_ref().map(|basis| basis.reach(basis));
        memory::check_room_for(
            reach
                .map(|reach| reach.width)
                .into_iter()
                .chain([unknowns.layout.len(), 2]),
        )?;
        let mut stencil = unknowns.integrate(true, &self.products(), &|parameters, samples| {
            self.sample(parameters, samples)
        })?;
        for (face, data) in robin {
            let integrand = |parameters: &[f64], samples: &mut Samples| {
                sample_face(self.space, (face, data, 0), parameters, samples)?;
                self.note_mass(&samples.channels);
                Ok(())
            };
            unknowns.add_on_face(face, true, &integrand, &mut stencil)?;
        }
        Matrix::new(
            unknowns.layout.clone(),
            unknowns.layout.clone(),
            reach,
            Entries::Stencil(stencil),
        )
    }

    /// The sum for these values of the channels. The first band of each slot is its mass.
    fn kronecker(&self, unknowns: &Unknowns, channels: &[f64]) -> Result<Kronecker> {
        let (mut sum, mut known) = (Kronecker::default(), [0; 3].map(|_| vec![[0, 0]]));
        for Product { channel, orders } in self
            .products()
            .into_iter()
            .filter(|product| channels[product.channel] != 0.0)
        {
            let numbers = std::array::from_fn(|slot| {
                crate::pde::tensor::assembly::number_in(&mut known[slot], orders[slot])
            });
            sum.terms.push((channels[channel], numbers));
        }
        for (slot, basis) in unknowns.bases.iter().enumerate() {
            let bands = known[slot]
                .iter()
                .map(|&orders| basis.band(basis, orders, basis.degree + 1, |_| 1.0));
            sum.factors[slot] = bands.collect::<Result<_>>()?;
        }
        Ok(sum)
    }
}
