//! A variable that its equation fixes only up to a constant.

use super::engine::Broken;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors::{add_multiple, dot};
use crate::{Error, Result, memory};

/// The share of the sources and fluxes that may be left over, as by quadrature.
const IMBALANCE: f64 = 1e-3;

/// What gives such a variable the mean zero.
pub struct Gauge {
    /// Its first unknown.
    first: usize,
    /// The coefficients of the function 1.
    one: Vec<f64>,
    /// The integral of each function, over the volume.
    means: Vec<f64>,
}

impl Gauge {
    /// For the variable in `space` whose unknowns start at `first`.
    pub fn new(space: &Broken, first: usize) -> Result<Self> {
        let (mut one, mut means) = (memory::filled(space.size(), 0.0)?, space.moments(|_| 1.0)?);
        for cell in 0..space.cell_count() {
            let own = &mut one[space.unknowns(cell)];
            let len = if space.cells.describe(cell).is_partition {
                own.len()
            } else {
                1
            };
            own[..len].fill(1.0);
        }
        let volume = dot(&one, &means);
        means.iter_mut().for_each(|mean| *mean /= volume);
        Ok(Self { first, one, means })
    }

    /// Adds to a matrix's diagonal at the first unknown, which a balanced load then leaves at zero. It gives the entry's
    /// place and what it was.
    pub fn pin(&self, matrix: &mut Csr) -> Option<(usize, f64)> {
        let place = matrix.position(self.first, self.first)?;
        let (entry, row) = (matrix.values[place], matrix.row(self.first));
        // Among the constraints of a saddle point, the size of the Schur complement stands in for the zero.
        let complement = row
            .0
            .iter()
            .zip(row.1)
            .filter(|&(&column, _)| (column as usize) < self.first)
            .map(|(&column, value)| {
                let diagonal = matrix
                    .position(column as usize, column as usize)
                    .map_or(1.0, |at| matrix.values[at]);
                -value * value / diagonal
            });
        let pin = entry + complement.sum::<f64>();
        matrix.values[place] += if pin.is_normal() { pin } else { 1.0 };
        Some((place, entry))
    }

    /// Refuses a load whose sum is not small beside `gross`, the sum of the sizes of its parts.
    pub fn check(&self, load: &[f64], gross: f64) -> Result<()> {
        let net = dot(&self.one, &load[self.first..][..self.one.len()]);
        if net.abs() > IMBALANCE * gross {
            return Err(Error::Incompatible(format!(
                "the sources and the flow through the boundary leave {net:?} over, but must balance"
            )));
        }
        Ok(())
    }

    /// The sum of the sizes of a load's entries, for want of better knowledge of its parts.
    pub fn gross(&self, load: &[f64]) -> f64 {
        load[self.first..][..self.one.len()]
            .iter()
            .map(|value| value.abs())
            .sum()
    }

    /// Spreads what is left over evenly.
    pub fn balance(&self, load: &mut [f64]) {
        let load = &mut load[self.first..][..self.one.len()];
        add_multiple(load, -dot(&self.one, load), &self.means);
    }

    /// Subtracts the mean.
    pub fn centre(&self, values: &mut [f64]) {
        let values = &mut values[self.first..][..self.one.len()];
        add_multiple(values, -dot(&self.means, values), &self.one);
    }
}
