//! Which B-splines carry unknowns, and how the others are tied to them.
//!
//! After Höllig, Reif and Wipper, "Weighted extended B-spline approximation of Dirichlet problems": a B-spline with
//! little support in the domain would spoil the condition, so its coefficient is extrapolated from a block of others.

use super::grid::{DIMENSION, Grid, Index, Label, flattened, indices, shifted, unflattened};
use super::splines::{Row, ZERO, subdivision_mask};
use crate::linalg::sparse::{Csr, Place};
use crate::{Error, Result, memory};

/// The most cells between a B-spline and the block that it is tied to. A corner of 10 degrees needs about this many.
const REACH: usize = 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It does not meet the domain.
    Irrelevant,
    /// The number of its unknown.
    Free(u32),
    /// The number of its tie.
    Tied(u32),
}

/// The coefficient of an outer B-spline is that of a polynomial through the coefficients of a block.
pub struct Tie {
    pub corner: Index,
    /// The Lagrange polynomials of the block's indices at the outer one, on each axis.
    pub factors: [Row; DIMENSION],
}

pub struct Unknowns {
    pub degree: usize,
    pub is_extended: bool,
    pub slots: Index,
    /// For each B-spline.
    pub roles: Vec<Role>,
    pub ties: Vec<Tie>,
    /// For each unknown, the centre of an interior cell in its support, if there is one.
    pub homes: Vec<Option<[f64; DIMENSION]>>,
    /// A row for each unknown: the B-splines that its function has.
    pub extension: Csr,
}

impl Unknowns {
    /// Without extension every B-spline that meets the domain is free.
    pub fn new(grid: &Grid, degree: usize, is_extended: bool) -> Result<Self> {
        let (slots, order) = (grid.slots(degree), [degree + 1; DIMENSION]);
        let count = slots.iter().product();
        // From the middle of the support outwards.
        let mut offsets = Vec::from_iter(indices(order));
        offsets.sort_by_key(|offset| {
            offset
                .iter()
                .map(|&i| (2 * i).abs_diff(degree).pow(2))
                .sum::<usize>()
        });
        let (mut roles, mut homes, mut outer) = (
            memory::filled(count, Role::Irrelevant)?,
            Vec::new(),
            Vec::new(),
        );
        for (slot, index) in indices(slots).enumerate() {
            let support = || {
                offsets
                    .iter()
                    .map(|offset| std::array::from_fn(|a| index[a].wrapping_sub(offset[a])))
            };
            let home = support().find(|&cell| grid.label(cell) == Label::Interior);
            if home.is_none() && support().all(|cell| grid.label(cell) == Label::Exterior) {
                continue;
            }
            if home.is_none() && is_extended {
                roles[slot] = Role::Tied(outer.len() as u32);
                memory::push(&mut outer, index)?;
            } else {
                roles[slot] = Role::Free(homes.len() as u32);
                memory::push(&mut homes, home.map(|cell| grid.rectangle(cell).centre()))?;
            }
        }
        let extension = Csr::new(count)?;
        let mut unknowns = Self {
            degree,
            is_extended,
            slots,
            roles,
            ties: memory::with_capacity(outer.len())?,
            homes,
            extension,
        };
        for index in outer {
            let Some(corner) = unknowns.nearest_block(index) else {
                let near = grid
                    .corner(index)
                    .map(|x| x - 0.5 * (degree - 1) as f64 * grid.width);
                return Err(Error::GridTooCoarse(format!(
                    "the grid is too coarse: no cell near {near:.4?} lies wholly in the domain"
                )));
            };
            let factors = std::array::from_fn(|axis| {
                lagrange(degree, index[axis] as f64 - corner[axis] as f64)
            });
            unknowns.ties.push(Tie { corner, factors });
        }
        unknowns.extension = unknowns.coefficient_matrix()?.transposed()?;
        Ok(unknowns)
    }

    pub fn count(&self) -> usize {
        self.homes.len()
    }

    /// The block of free B-splines whose centre is nearest.
    fn nearest_block(&self, outer: Index) -> Option<Index> {
        let degree = self.degree;
        let is_free = |corner: Index| {
            let mut block = indices([degree + 1; DIMENSION])
                .map(|offset| flattened(shifted(corner, offset), self.slots));
            block.all(|slot| matches!(self.roles[slot], Role::Free(_)))
        };
        // The extreme corners of a block refute most.
        let is_promising = |corner: Index| {
            let mut ends = indices([2; DIMENSION])
                .map(|end| flattened(shifted(corner, end.map(|i| i * degree)), self.slots));
            ends.all(|slot| matches!(self.roles[slot], Role::Free(_)))
        };
        let distance = |corner: Index| {
            (0..DIMENSION)
                .map(|a| (2 * corner[a] + degree).abs_diff(2 * outer[a]).pow(2))
                .sum::<usize>()
        };
        [2, 5, REACH].into_iter().find_map(|reach| {
            let first = outer.map(|i| i.saturating_sub(degree + reach));
            let counts = std::array::from_fn(|a| {
                (outer[a] + reach + 1).min(self.slots[a] - degree) - first[a]
            });
            let (mut best, mut least) = (None, (degree + 2 * reach + 2).pow(2));
            for corner in indices(counts).map(|offset| shifted(first, offset)) {
                if distance(corner) < least && is_promising(corner) && is_free(corner) {
                    (best, least) = (Some(corner), distance(corner));
                }
            }
            best
        })
    }

    /// A row for each B-spline: its coefficient in terms of the unknowns.
    fn coefficient_matrix(&self) -> Result<Csr> {
        let mut matrix = Csr::new(self.count())?;
        for &role in &self.roles {
            match role {
                Role::Irrelevant => matrix.push_row([]),
                Role::Free(unknown) => matrix.push_row([(unknown as usize, 1.0)]),
                Role::Tied(tie) => {
                    let Tie { corner, factors } = &self.ties[tie as usize];
                    matrix.push_row(indices([self.degree + 1; DIMENSION]).filter_map(|offset| {
                        let factor: f64 = (0..DIMENSION)
                            .map(|axis| factors[axis][offset[axis]])
                            .product();
                        match self.roles[flattened(shifted(*corner, offset), self.slots)] {
                            Role::Free(unknown) if factor != 0.0 => {
                                Some((unknown as usize, factor))
                            }
                            _ => None,
                        }
                    }))
                }
            }?;
        }
        Ok(matrix)
    }

    /// The B-spline of each unknown.
    pub fn free_slots(&self) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(|&slot| matches!(self.roles[slot], Role::Free(_)))
    }

    /// Where each unknown is on the grid.
    pub fn places(&self) -> Result<Vec<Place>> {
        let mut places = memory::with_capacity(self.count())?;
        places.extend(
            self.free_slots()
                .map(|slot| unflattened(slot, self.slots).map(|i| i as u32)),
        );
        Ok(places)
    }

    /// These unknowns of the functions of a grid twice as coarse, before either is scaled. With extension the
    /// spaces are not nested, and this keeps the coefficients of the free B-splines.
    pub fn prolongation(&self, coarse: &Self) -> Result<Csr> {
        let (degree, mask) = (self.degree, subdivision_mask(self.degree));
        let mut subdivision = Csr::new(coarse.roles.len())?;
        for fine in self.free_slots().map(|slot| unflattened(slot, self.slots)) {
            // Coarse B-spline `c` has the fine ones from `2 c - degree` on.
            let first = fine.map(|i| i / 2);
            let counts = std::array::from_fn(|a| {
                ((fine[a] + degree) / 2 + 1).min(coarse.slots[a]) - first[a]
            });
            subdivision.push_row(indices(counts).map(|offset| shifted(first, offset)).map(
                |parent| {
                    let factor = (0..DIMENSION)
                        .map(|a| mask[fine[a] + degree - 2 * parent[a]])
                        .product();
                    (flattened(parent, coarse.slots), factor)
                },
            ))?;
        }
        subdivision.product(&coarse.coefficient_matrix()?)
    }
}

/// The Lagrange polynomials of the nodes `0..=degree`.
fn lagrange(degree: usize, at: f64) -> Row {
    let mut row = ZERO;
    for (node, value) in row[..=degree].iter_mut().enumerate() {
        let others = || {
            (0..=degree)
                .filter(move |&other| other != node)
                .map(|other| other as f64)
        };
        *value = others().map(|other| at - other).product::<f64>()
            / others().map(|other| node as f64 - other).product::<f64>();
    }
    row
}
