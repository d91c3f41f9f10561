//! Linear elasticity: diffusion between each pair of components, with the traction as the flux.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::engine::{Broken, Diffusion, Kernel, Kind, Natural, Region, Samples, stack};
use super::field::Piecewise;
use super::penalty::{Penalties, Scaling, Spectra};
use super::steady::{Class, Discretised};
use super::terms::Posed;
use super::{Options, Variant};
use crate::error::invalid;
use crate::linalg::vectors::add_multiple;
use crate::pde::assembled::Structure;
use crate::pde::{ConditionKind, Problem, Quantity, Term};
use crate::{Result, memory};

struct Elasticity {
    space: Arc<Broken>,
    kinds: Vec<Kind>,
    /// For components `a` and `b`, the matrix from the gradient of `u_b` to row `a` of the stress.
    tensors: Vec<Samples>,
    penalties: Penalties,
}

fn check(posed: Posed) -> Result<()> {
    let d = posed.space.dimension();
    if d == 1 || posed.problem.term(Term::Elasticity).is_none() {
        invalid!(
            "elasticity needs two or three dimensions, and {}",
            Term::Elasticity
        );
    }
    let conditions = [
        ConditionKind::Dirichlet,
        ConditionKind::Neumann,
        ConditionKind::Traction,
    ]
    .map(|kind| (kind, d));
    posed.check(
        &[
            (Term::Elasticity, &[2, d.pow(4)]),
            (Term::Source, &[d]),
            (Term::Penalty, &[1]),
        ],
        &conditions,
    )
}

/// The entry that takes the strain `(b, j)` to the stress `(a, i)`, from Lamé's constants or a whole tensor.
fn stiffness(law: &[f64], d: usize, [a, i, b, j]: [usize; 4]) -> f64 {
    let whole = |a: usize, i: usize, b: usize, j: usize| law[((a * d + i) * d + b) * d + j];
    match *law {
        [lambda, mu] => {
            lambda * f64::from(a == i && b == j)
                + mu * (f64::from(a == b && i == j) + f64::from(a == j && i == b))
        }
        _ => {
            0.25 * ((whole(a, i, b, j) + whole(i, a, j, b))
                + (whole(a, i, j, b) + whole(i, a, b, j)))
        }
    }
}

/// The least and the greatest ratio of stress to strain.
fn moduli(law: &[f64], d: usize) -> (f64, f64) {
    if let [lambda, mu] = *law {
        let bulk = d as f64 * lambda + 2.0 * mu;
        return (bulk.min(2.0 * mu), bulk.max(2.0 * mu));
    }
    let matrix = DMatrix::from_fn(d * d, d * d, |row, column| {
        stiffness(law, d, [row / d, row % d, column / d, column % d])
    });
    let values = matrix.symmetric_part().symmetric_eigenvalues();
    (values.min(), values.max())
}

/// Checks the problem, and assembles its matrix.
pub fn discretise(space: Arc<Broken>, problem: &Problem, options: &Options) -> Result<Discretised> {
    let (posed, d) = (Posed::steady(&space, problem), space.dimension());
    check(posed)?;
    let (kinds, law) = (
        posed.kinds()?,
        posed.term_or(Term::Elasticity, Region::All, &[])?,
    );
    // The bound needs the greatest modulus alone.
    let (spectra, scaling) = (
        Spectra::new(&space, Term::Elasticity, &law, |law| moduli(law, d))?,
        Scaling {
            is_relative: false,
            contrast: 1.0,
        },
    );
    let penalties = Penalties::new(posed, options, &kinds, &spectra, scaling)?;
    if options.flux_penalty.is_some()
        || kinds
            .iter()
            .zip(&penalties.values)
            .any(|(kind, &penalty)| kind.is_tied() && penalty == 0.0)
    {
        invalid!(
            "elasticity needs a positive penalty on the displacement, and takes none on the traction"
        );
    }
    let tensor = |pair: usize| {
        law.map(d * d, |_, law, entries| {
            entries.iter_mut().enumerate().for_each(|(n, entry)| {
                *entry = stiffness(law, d, [pair / d, n / d, pair % d, n % d])
            });
        })
    };
    let solid = Elasticity {
        space: space.clone(),
        kinds,
        tensors: (0..d * d).map(tensor).collect::<Result<_>>()?,
        penalties,
    };
    let blocks = (0..d * d)
        .map(|pair| solid.with_kernels(pair, |kernels| space.matrix(kernels)))
        .collect::<Result<Vec<_>>>()?;
    let matrix = stack(&vec![space.size(); d], |a, b| {
        Some((1.0, &blocks[a * d + b]))
    })?;
    let is_symmetric = |law: &[f64]| {
        law.len() == 2 || (0..law.len()).all(|n| law[n] == law[n % (d * d) * d * d + n / (d * d)])
    };
    let structure =
        Structure::elliptic(options.variant == Variant::Symmetric && law.all().all(is_symmetric));
    Ok(Discretised {
        has_low_penalty: solid.penalties.is_low,
        ..Discretised::new(solid, matrix, structure)
    })
}

impl Elasticity {
    /// Lends the kernels between two components.
    fn with_kernels<T>(&self, pair: usize, work: impl FnOnce(&[&dyn Kernel]) -> T) -> T {
        let (d, kernel) = (
            self.space.dimension(),
            self.penalties.kernel(&self.tensors[pair], &self.kinds),
        );
        match pair / d == pair % d {
            true => work(&[
                &kernel,
                &Natural {
                    kinds: &self.kinds,
                    exchange: None,
                },
            ]),
            false => work(&[&Diffusion {
                penalties: &[],
                ..kernel
            }]),
        }
    }

    fn jets(&self, region: Region, values: &[f64]) -> Result<Vec<Samples>> {
        values
            .chunks_exact(self.space.size())
            .map(|own| self.space.jets(region, own))
            .collect()
    }
}

impl Class for Elasticity {
    fn variables(&self) -> Vec<Arc<Broken>> {
        vec![self.space.clone(); self.space.dimension()]
    }

    fn load(&self, problem: &Problem) -> Result<Vec<f64>> {
        let (posed, d) = (Posed::steady(&self.space, problem), self.space.dimension());
        check(posed)?;
        let (source, data, mut load) = (
            posed.term(Term::Source, Region::Cells)?,
            posed.data(d)?,
            memory::with_capacity(d * self.space.size())?,
        );
        for a in 0..d {
            let mut own = posed.source_load(source.as_ref(), a)?;
            (0..d).try_for_each(|b| {
                self.with_kernels(a * d + b, |kernels| {
                    self.space
                        .add_data(kernels, &|point| data.at(point)[b], &mut own)
                })
            })?;
            load.extend(own);
        }
        Ok(load)
    }

    fn field(&self, _: &Problem, values: Vec<f64>) -> Result<Piecewise> {
        let (d, jets) = (self.space.dimension(), self.jets(Region::Cells, &values)?);
        let mut stress = memory::with_capacity(d * values.len())?;
        for (a, i) in (0..d * d).map(|entry| (entry / d, entry % d)) {
            let term = |point: usize, b: usize, j: usize| {
                self.tensors[a * d + b].at(point)[i * d + j] * jets[b].at(point)[1 + j]
            };
            stress.extend(
                self.space
                    .project(|point| (0..d * d).map(|n| term(point, n / d, n % d)).sum())?,
            );
        }
        Ok(Piecewise::new(&self.space, values)
            .with(Quantity::Stress, Piecewise::new(&self.space, stress)))
    }

    fn fluxes(&self, problem: &Problem, field: &Piecewise) -> Result<Vec<f64>> {
        let (space, posed, d) = (
            &*self.space,
            Posed::steady(&self.space, problem),
            self.space.dimension(),
        );
        check(posed)?;
        let (data, jets, faces) = (
            posed.data(d)?,
            self.jets(Region::All, &field.values)?,
            self.kinds.len(),
        );
        let mut fluxes = memory::filled(d * faces, 0.0)?;
        for (a, b) in (0..d * d).map(|pair| (pair / d, pair % d)) {
            let integrand = self.with_kernels(a * d + b, |kernels| {
                space.integrand(kernels, Some(&jets[b]), &|point| data.at(point)[b])
            })?;
            add_multiple(
                &mut fluxes[a * faces..][..faces],
                1.0,
                &space.fluxes(&integrand)?,
            );
        }
        Ok(fluxes)
    }
}
