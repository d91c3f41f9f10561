//! The one cell loop.

use std::sync::Arc;

use super::basis::Basis;
use super::cell::{Cell, Lines, jet_len};
use super::reduction::reduced;
use super::region::{Nodes, Over};
use super::unknowns::Unknowns;
use crate::linalg::sparse::Csr;
use crate::pde::settings::checked_rule;
use crate::{Result, memory, threads};

/// Arrays for the values of terms.
pub type Spare = [Vec<f64>; 3];
/// Sets the coefficients at the points of a cell, which start as zeros.
pub type Fill<'a> = dyn Fn(&Cell, &mut Spare, &mut [f64]) -> Result<()> + Sync + 'a;

/// One integral in a form. At a point, a linear form has a coefficient for each entry of the test function's jet,
/// and a bilinear form a row of them for the trial function's.
pub struct Integrand<'a> {
    pub over: Over,
    /// That of the highest derivatives.
    pub order: usize,
    pub fill: Box<Fill<'a>>,
}

impl<'a> Integrand<'a> {
    pub fn new(
        over: Over,
        order: usize,
        fill: impl Fn(&Cell, &mut Spare, &mut [f64]) -> Result<()> + Sync + 'a,
    ) -> Self {
        Self {
            over,
            order,
            fill: Box::new(fill),
        }
    }
}

#[derive(Default)]
struct Worker {
    cell: Cell,
    spare: Spare,
    coefficients: Vec<f64>,
    lines: Lines,
}

/// A basis with its unknowns and its quadrature.
pub struct Assembler {
    pub basis: Arc<Basis>,
    pub unknowns: Arc<Unknowns>,
    /// The factor of each unknown's function, which makes it about 1 high.
    pub scales: Vec<f64>,
    pub nodes: Nodes,
}

impl Assembler {
    pub fn new(
        basis: Arc<Basis>,
        unknowns: Arc<Unknowns>,
        rule_points: Option<usize>,
    ) -> Result<Self> {
        let count = checked_rule(rule_points, basis.degree(), basis.degree() + 3)?;
        let nodes = Nodes::gauss(count)?;
        Ok(Self {
            scales: Self::scales(&basis, &unknowns)?,
            basis,
            unknowns,
            nodes,
        })
    }

    pub fn scales(basis: &Basis, unknowns: &Unknowns) -> Result<Vec<f64>> {
        match unknowns.is_extended {
            true => basis.scales(&unknowns.homes),
            false => memory::filled(unknowns.count(), 1.0),
        }
    }

    /// The coefficients of the weighted B-splines in the function with these unknowns.
    pub fn coefficients(&self, unknowns: &[f64]) -> Result<Vec<f64>> {
        let scaled = memory::collected(
            std::iter::zip(unknowns, &self.scales).map(|(unknown, scale)| unknown * scale),
        )?;
        let mut coefficients = memory::filled(self.unknowns.roles.len(), 0.0)?;
        self.unknowns
            .extension
            .multiply_transposed(&scaled, &mut coefficients);
        Ok(coefficients)
    }

    /// Runs over the cells, with `len` coefficients at a point. `add` gets the values of the B-splines from the
    /// cell's first on, `per_slot` for each.
    ///
    /// Bands of cells that are a band apart share no B-spline. So the even ones run side by side and then the odd,
    /// and the sums do not depend on the threads.
    fn sweep(
        &self,
        (integrand, len): (&Integrand, usize),
        (target, per_slot): (&mut [f64], usize),
        add: &(dyn Fn(&mut Worker, &mut [f64]) -> Result<()> + Sync),
    ) -> Result<()> {
        let (cells, band) = (self.basis.region.grid.cells, self.basis.degree().max(2));
        let stride = self.unknowns.slots[0] * per_slot;
        let cost = match integrand.over {
            Over::Area => self.unknowns.count() * self.nodes.0.len().pow(2) * 20 * len,
            _ => 0,
        };
        for phase in 0..2 {
            let bands = target
                .get_mut(phase * band * stride..)
                .unwrap_or_default()
                .chunks_mut(2 * band * stride);
            let bands = bands.zip((phase * band..cells[1]).step_by(2 * band));
            threads::for_each(cost, bands, |worker: &mut Worker, (target, first)| {
                for y in first..cells[1].min(first + band) {
                    for x in 0..cells[0] {
                        if worker
                            .cell
                            .visit(&self.basis, [x, y], integrand.over, &self.nodes)?
                        {
                            let coefficients = memory::zero(
                                &mut worker.coefficients,
                                worker.cell.rule.points.len() * len,
                            )?;
                            (integrand.fill)(&worker.cell, &mut worker.spare, coefficients)?;
                            add(worker, &mut target[(y - first) * stride + x * per_slot..])?;
                        }
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// A linear form on each unknown's function.
    pub fn vector(&self, form: &[Integrand]) -> Result<Vec<f64>> {
        let (order, stride) = (self.basis.degree() + 1, self.unknowns.slots[0]);
        let mut sums = memory::filled(self.unknowns.roles.len(), 0.0)?;
        for integrand in form {
            self.sweep(
                (integrand, jet_len(integrand.order)),
                (&mut sums, 1),
                &|worker, target| {
                    let squares = worker.cell.vector(integrand.order, &worker.coefficients);
                    for y in 0..order {
                        for (x, sum) in target[y * stride..][..order].iter_mut().enumerate() {
                            *sum += squares[0][y][x] + squares[1][x][y];
                        }
                    }
                    Ok(())
                },
            )?;
        }
        let entry =
            |(row, scale): (usize, &f64)| scale * self.unknowns.extension.row_times(row, &sums);
        memory::collected(self.scales.iter().enumerate().map(entry))
    }

    /// A bilinear form on each pair. The cells add to a stencil: for each B-spline, a square of its neighbours.
    pub fn matrix(&self, form: &[Integrand]) -> Result<Csr> {
        let per_slot = (2 * self.basis.degree() + 1).pow(2);
        let mut stencils = memory::zeroed(memory::area(self.unknowns.roles.len(), per_slot)?)?;
        for integrand in form {
            self.sweep(
                (integrand, jet_len(integrand.order).pow(2)),
                (&mut stencils, per_slot),
                &|worker, target| {
                    let target = (target, self.unknowns.slots[0] * per_slot);
                    worker.cell.add_matrix(
                        integrand.order,
                        &worker.coefficients,
                        target,
                        &mut worker.lines,
                    )
                },
            )?;
        }
        reduced(&self.unknowns, &self.scales, &stencils)
    }
}
