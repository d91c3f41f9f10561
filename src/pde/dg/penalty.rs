//! The penalties on the jumps across each face.

use super::engine::{Broken, Diffusion, Kind, Region, Samples, Site};
use super::terms::Posed;
use super::{Options, Variant};
use crate::error::invalid;
use crate::pde::Term;
use crate::pde::mesh::vector::spectrum;
use crate::{Error, Result, memory};

/// How a coefficient enters the penalty.
#[derive(Clone, Copy)]
pub struct Scaling {
    /// Whether it multiplies a given `sigma`.
    pub is_relative: bool,
    /// The most that the ratio of its eigenvalues in one cell counts for.
    pub contrast: f64,
}

impl Scaling {
    /// For a coefficient that stays away from zero.
    pub const ABSOLUTE: Self = Self {
        is_relative: false,
        contrast: 1e8,
    };
    /// For one that may vanish, and whose units are far from 1.
    pub const RELATIVE: Self = Self {
        is_relative: true,
        contrast: 10.0,
    };
}

/// The least and the greatest eigenvalue of a coefficient on each cell, or on all alike.
pub struct Spectra(Vec<(f64, f64)>);

impl Spectra {
    /// From those at each point. A negative one is refused.
    pub fn new(
        space: &Broken,
        name: Term,
        samples: &Samples,
        bounds: impl Fn(&[f64]) -> (f64, f64) + Sync,
    ) -> Result<Self> {
        let cells = if samples.is_constant() {
            1
        } else {
            space.cell_count()
        };
        let spectra = space.collect(0..cells, |_, cell| {
            let all = space
                .sites_of(cell)
                .flat_map(|site| space.points(site))
                .map(|point| bounds(samples.at(point)));
            let (least, greatest) =
                all.fold((f64::MAX, f64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            if least < -1e-13 * greatest.abs() {
                return Err(Error::NotElliptic(format!(
                    "{name} has the negative eigenvalue {least:?} in {}",
                    space.cells.name(cell)
                )));
            }
            Ok((least, greatest))
        })?;
        Ok(Self(spectra))
    }

    /// For a number or a matrix.
    pub fn of_tensor(space: &Broken, name: Term, tensor: &Samples) -> Result<Self> {
        Self::new(space, name, tensor, spectrum)
    }

    /// The greatest on a cell.
    pub fn greatest(&self, cell: usize) -> f64 {
        self.0[cell.min(self.0.len() - 1)].1
    }

    /// Its square over the least.
    fn strength(&self, cell: usize, contrast: f64) -> f64 {
        let (least, greatest) = self.0[cell.min(self.0.len() - 1)];
        greatest
            * if greatest >= contrast * least {
                contrast
            } else {
                greatest / least
            }
    }
}

/// What the diffusion kernel needs on each face.
#[derive(Default, PartialEq)]
pub struct Penalties {
    adjoint: f64,
    /// On jumps of the value.
    pub values: Vec<f64>,
    fluxes: Vec<f64>,
    shares: Vec<f64>,
    /// Whether one is below the bound that guarantees a stable method.
    pub is_low: bool,
}

impl Options {
    /// `sigma / |e|^beta`, if there is a `sigma` for a face of this kind.
    pub(super) fn given_penalty(&self, kind: Kind, measure: f64, dimension: usize) -> Option<f64> {
        let sigma = self
            .boundary_penalty
            .filter(|_| kind == Kind::Held)
            .or(self.penalty);
        sigma.map(|sigma| self.per_measure(sigma, measure, dimension))
    }

    pub(super) fn per_measure(&self, sigma: f64, measure: f64, dimension: usize) -> f64 {
        match self
            .penalty_power
            .unwrap_or(if dimension == 3 { 0.5 } else { 1.0 })
        {
            1.0 => sigma / measure,
            power => sigma / measure.powf(power),
        }
    }
}

impl Penalties {
    /// Those that the caller asks for, or else twice the bound for the symmetric method.
    pub fn new(
        posed: Posed,
        options: &Options,
        kinds: &[Kind],
        spectra: &Spectra,
        scaling: Scaling,
    ) -> Result<Self> {
        let (space, links) = (posed.space, posed.space.cells.links());
        if options.variant == Variant::Local {
            invalid!("the local method solves only steady elliptic problems");
        }
        if let Some(cell) = (0..space.cell_count())
            .find(|&cell| spectra.greatest(cell) > 0.0 && space.cells.describe(cell).degree == 0)
        {
            invalid!(
                "{} has degree 0, for which interior penalties do not converge",
                space.cells.name(cell)
            );
        }
        let (adjoint, listed) = (options.variant.adjoint(), Self::listed(posed)?);
        let faces = space.collect(0..links.len(), |_, face| {
            let (link, kind) = (links[face], kinds[face]);
            if !kind.is_tied() {
                return Ok((0.0, 0.0, false));
            }
            let (scale, share) = (
                space.cells.scale(face)?,
                if link.is_on_boundary() { 1.0 } else { 0.25 },
            );
            let bound: f64 = link
                .ends()
                .zip(scale.traces)
                .map(|(cell, trace)| share * trace * spectra.strength(cell, scaling.contrast))
                .sum();
            let local = link
                .ends()
                .map(|cell| spectra.greatest(cell))
                .fold(0.0, f64::max);
            let given = options
                .given_penalty(kind, scale.measure, space.dimension())
                .map(|given| {
                    if scaling.is_relative {
                        given * local
                    } else {
                        given
                    }
                });
            let given = listed.get(face).copied().or(given);
            let is_low =
                given.is_some_and(|given| given < (1.0 - 1e-9) * bound * 0.5 * (1.0 - adjoint));
            let flux = options.flux_penalty.map_or(0.0, |sigma| {
                options.per_measure(sigma, scale.measure, space.dimension())
            });
            Ok((
                given
                    .or(scale.penalty.map(|own| own * local))
                    .unwrap_or(2.0 * bound),
                flux,
                is_low,
            ))
        })?;
        Ok(Self {
            adjoint,
            values: memory::collected(faces.iter().map(|face| face.0))?,
            fluxes: memory::collected(
                faces[..if options.flux_penalty.is_some() {
                    faces.len()
                } else {
                    0
                }]
                    .iter()
                    .map(|face| face.1),
            )?,
            shares: Vec::new(),
            is_low: faces.iter().any(|face| face.2),
        })
    }

    /// The average on each face of the problem's own term for the penalty, or nothing.
    pub fn listed(posed: Posed) -> Result<Vec<f64>> {
        if posed.problem.term(Term::Penalty).is_none() {
            return Ok(Vec::new());
        }
        let samples = posed.term_or(Term::Penalty, Region::Sides, &[0.0])?;
        if let Some(value) = samples.all().flatten().find(|&&value| value < 0.0) {
            invalid!("{} has the negative value {value:?}", Term::Penalty);
        }
        posed
            .space
            .collect(0..posed.space.cells.links().len(), |_, face| {
                let points = posed.space.points(Site::Side(face, 0));
                Ok(points
                    .clone()
                    .map(|point| samples.at(point)[0])
                    .sum::<f64>()
                    / points.len() as f64)
            })
    }

    /// Takes the flux from upwind, and scales the penalty by the coefficient there, on the faces whose `outflows` go into
    /// a cell with at least twice the coefficient. Only a given `sigma` does not hold the coefficient already.
    pub fn upwind(
        &mut self,
        space: &Broken,
        spectra: &Spectra,
        outflows: &[f64],
        is_given: bool,
    ) -> Result<()> {
        self.shares = memory::filled(outflows.len(), 0.5)?;
        for (face, link) in space.interior_links() {
            let up = usize::from(outflows[face] < 0.0);
            let [low, high] = [up, 1 - up].map(|end| spectra.greatest(link.cells[end] as usize));
            if outflows[face] != 0.0 && high > 2.0 * low {
                self.shares[face] = 1.0 - up as f64;
                // The upwind cell now carries the whole flux, which takes four times its share of the bound.
                self.values[face] *= if is_given {
                    low
                } else {
                    4.0 * low / (low + high)
                };
            }
        }
        Ok(())
    }

    /// The kernel with these penalties.
    pub fn kernel<'a>(&'a self, tensor: &'a Samples, kinds: &'a [Kind]) -> Diffusion<'a> {
        Diffusion {
            tensor,
            kinds,
            adjoint: self.adjoint,
            penalties: &self.values,
            flux_penalties: &self.fluxes,
            shares: &self.shares,
        }
    }
}
