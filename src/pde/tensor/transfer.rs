//! From one grid to a coarser one and back, for vectors and for matrices.

use std::sync::Arc;

use super::Basis;
use super::algebra::{Band, Entries, Kronecker, Layout, Matrix, Passes, Step};
use crate::linalg::sparse::Csr;
use crate::{Result, memory};

/// The coarse unknowns in a fine one, as positions that may lie beyond the ends.
fn row_of(fine: &Basis, coarse: &Basis, position: isize) -> impl Iterator<Item = (isize, f64)> {
    let first = fine.first() as isize;
    let row = fine
        .extent()
        .index_at(position)
        .map(|_| fine.refinement_row(coarse, position + first));
    row.into_iter()
        .flatten()
        .map(move |(function, weight)| (function - first, weight))
}

/// The matrix that gives the unknowns of a function on the finer basis, by knot insertion.
pub fn prolongation(fine: &Basis, coarse: &Basis) -> Result<Csr> {
    let (mut triplets, columns) = (Vec::new(), coarse.extent());
    for row in 0..fine.unknown_count() {
        for (position, weight) in row_of(fine, coarse, row as isize) {
            if let Some(column) = columns.index_at(position) {
                memory::push(&mut triplets, (row, column, weight))?;
            }
        }
    }
    Csr::from_triplets(fine.unknown_count(), columns.count(), &triplets)
}

/// The linear map from the entries of a band `A` to those of `P' A P`. They run diagonal by diagonal if `is_band`, and
/// else row by row.
fn galerkin(fine: &Basis, coarse: &Basis, is_band: bool) -> Result<Csr> {
    let (reach, rows, columns) = (fine.reach(fine), fine.unknown_count(), coarse.extent());
    let number = |row: usize, offset: usize, rows: usize| {
        if is_band {
            offset * rows + row
        } else {
            row * reach.width + offset
        }
    };
    let inside = |position| -> Vec<_> {
        row_of(fine, coarse, position)
            .filter(|&(at, _)| columns.index_at(at).is_some())
            .collect()
    };
    let (weights, mut triplets) = (
        memory::collected(reach.span(0..rows).map(inside))?,
        Vec::new(),
    );
    for (row, offset) in (0..rows).flat_map(|row| (0..reach.width).map(move |offset| (row, offset)))
    {
        for &(left, left_weight) in &weights[row + reach.below] {
            for &(right, right_weight) in &weights[row + offset] {
                let coarse_offset = (right - left + reach.below as isize) as usize;
                if let Some(coarse_row) = columns
                    .index_at(left)
                    .filter(|_| coarse_offset < reach.width)
                {
                    let target = number(coarse_row, coarse_offset, columns.count());
                    memory::push(
                        &mut triplets,
                        (
                            target,
                            number(row, offset, rows),
                            left_weight * right_weight,
                        ),
                    )?;
                }
            }
        }
    }
    Csr::from_triplets(columns.count() * reach.width, rows * reach.width, &triplets)
}

/// Two grids, of which the second has some of the breaks of the first.
pub struct Grids<'a> {
    bases: [&'a [Basis; 3]; 2],
    layouts: [&'a Layout; 2],
    /// For each slot, the Galerkin map of a band.
    band_maps: Vec<Csr>,
}

impl<'a> Grids<'a> {
    pub fn new(bases: [&'a [Basis; 3]; 2], layouts: [&'a Layout; 2]) -> Result<Self> {
        let band_maps = (0..3).map(|slot| galerkin(&bases[0][slot], &bases[1][slot], true));
        Ok(Self {
            bases,
            layouts,
            band_maps: band_maps.collect::<Result<_>>()?,
        })
    }

    /// The slots in which something changes, and at least one. The last comes first, since slot 0 costs the most.
    fn slots(&self) -> Vec<usize> {
        let differs =
            |&slot: &usize| self.layouts[0].extents[slot] != self.layouts[1].extents[slot];
        let slots: Vec<_> = (0..3).rev().filter(differs).collect();
        if slots.is_empty() { vec![2] } else { slots }
    }

    /// The restriction, and the prolongation.
    pub fn transfers(&self) -> Result<[Passes; 2]> {
        let ([fine, coarse], mut down, mut up) = (self.layouts, Vec::new(), Vec::new());
        for slot in self.slots() {
            let matrix = prolongation(&self.bases[0][slot], &self.bases[1][slot])?;
            down.push(Step {
                slot,
                matrix: matrix.transposed()?.into(),
                rows: coarse.extents[slot].clone(),
            });
            up.insert(
                0,
                Step {
                    slot,
                    matrix: matrix.into(),
                    rows: fine.extents[slot].clone(),
                },
            );
        }
        Ok([Passes::new(fine, down)?, Passes::new(coarse, up)?])
    }

    pub fn coarse_band(&self, slot: usize, band: &Band) -> Result<Band> {
        let mut coarse = Band::zeros(self.bases[1][slot].unknown_count(), band.reach)?;
        self.band_maps[slot].multiply(&band.values, &mut coarse.values);
        Ok(coarse)
    }

    pub fn coarse_factors(&self, factors: &Kronecker) -> Result<Kronecker> {
        factors.map(|slot, band| self.coarse_band(slot, band))
    }

    /// The Galerkin product. All processes call it together.
    pub fn coarse_matrix(&self, matrix: &Matrix) -> Result<Matrix> {
        let (layout, team) = (self.layouts[1], &matrix.rows.team);
        let entries = match &matrix.entries {
            Entries::Kronecker(factors) => self.coarse_factors(factors).map(Entries::Kronecker),
            Entries::Stencil(values) => {
                // A stencil is a box too, with the offsets of each slot folded into its indices.
                let [fine, coarse] = self.layouts.map(|layout| Layout {
                    extents: std::array::from_fn(|slot| {
                        layout.extents[slot].widened(matrix.reach[slot].width)
                    }),
                    ..layout.clone()
                });
                let steps = self.slots().into_iter().map(|slot| {
                    let matrix = Arc::new(galerkin(
                        &self.bases[0][slot],
                        &self.bases[1][slot],
                        slot == 0,
                    )?);
                    Ok(Step {
                        slot,
                        matrix,
                        rows: coarse.extents[slot].clone(),
                    })
                });
                let mut passes = team.agree(
                    steps
                        .collect::<Result<_>>()
                        .and_then(|steps| Passes::new(&fine, steps)),
                )?;
                let mut product = team.zeros(coarse.len())?;
                passes
                    .apply(values, 0.0, &mut product)
                    .map(|()| Entries::Stencil(product))
            }
        };
        let mut coarse = team.agree(entries.and_then(|entries| {
            Matrix::new(layout.clone(), layout.clone(), matrix.reach, entries)
        }))?;
        coarse.is_symmetric = matrix.is_symmetric;
        Ok(coarse)
    }
}
