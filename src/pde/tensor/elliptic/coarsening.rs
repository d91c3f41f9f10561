//! Which breaks each level of multigrid keeps.
//!
//! Each level has a length, twice that of the level before, and merges only the cells that together are shorter. Axes
//! with wider cells or less diffusion wait their turn, so stretched and graded grids need no special smoother.

use super::model::{Model, each_slot, stretch};
use super::unknowns::Unknowns;
use crate::error::invalid;
use crate::pde::tensor::Basis;
use crate::{Result, memory};

/// A level with no more unknowns than this is solved directly.
const FEW_UNKNOWNS: usize = 300;
/// Two equal cells merge, with this much to spare, and three do not.
const GENEROSITY: f64 = 1.45;

/// A coarser level.
pub struct Grid {
    pub bases: [Basis; 3],
    /// The widest cell that merging made, divided by the root of its diffusion.
    pub width: f64,
}

/// What the widths of each slot are multiplied by, so that the diffusion becomes 1.
fn scales(unknowns: &Unknowns, model: &Model) -> [f64; 3] {
    let mut scales = [0.0; 3];
    for (axis, &slot) in unknowns.space.slots().iter().enumerate() {
        scales[slot] = stretch(&unknowns.space, axis) / model.diffusion[slot].sqrt();
    }
    scales
}

/// The numbers of the breaks that stay if cells merge up to a width. At least two cells stay.
fn merged(basis: &Basis, limit: f64) -> Result<Vec<usize>> {
    let (breaks, cells, mut kept) = (basis.breaks(), basis.cells(), vec![0]);
    for number in 1..cells {
        let start = kept[kept.len() - 1];
        if cells <= 2
            || breaks[number + 1] - breaks[start] > limit
            || (start == 0 && number + 1 == cells)
        {
            memory::push(&mut kept, number)?;
        }
    }
    memory::push(&mut kept, cells).map(|()| kept)
}

impl Grid {
    fn keeping(bases: &[Basis; 3], scales: [f64; 3], kept: [Vec<usize>; 3]) -> Result<Self> {
        let widths = (0..3).flat_map(|slot| {
            let (breaks, merges) = (
                bases[slot].breaks(),
                kept[slot].windows(2).filter(|ends| ends[1] > ends[0] + 1),
            );
            merges.map(move |ends| scales[slot] * (breaks[ends[1]] - breaks[ends[0]]))
        });
        Ok(Self {
            width: widths.fold(0.0, f64::max),
            bases: each_slot(|slot| bases[slot].coarsened(&kept[slot]))?,
        })
    }
}

/// The levels below the finest. With a number of `levels`, each drops every second break.
pub fn plan(unknowns: &Unknowns, model: &Model, levels: Option<usize>) -> Result<Vec<Grid>> {
    let (scales, mut grids, mut length) = (scales(unknowns, model), Vec::<Grid>::new(), 0.0);
    for (axis, basis) in unknowns.space.axes.iter().enumerate() {
        if let Some(levels) =
            levels.filter(|levels| basis.cells().trailing_zeros() as usize + 1 < *levels)
        {
            invalid!(
                "{levels} levels need cells in multiples of 2^{}, but axis {axis} has {}",
                levels - 1,
                basis.cells()
            );
        }
    }
    loop {
        let bases = grids.last().map_or(&unknowns.bases, |grid| &grid.bases);
        let pairs = (0..3)
            .filter(|&slot| bases[slot].cells() > 2)
            .flat_map(|slot| {
                bases[slot]
                    .breaks()
                    .windows(3)
                    .map(move |three| scales[slot] * (three[2] - three[0]))
            });
        length = f64::max(
            2.0 * length,
            GENEROSITY * pairs.fold(f64::INFINITY, f64::min),
        );
        let is_small = bases.iter().map(Basis::unknown_count).product::<usize>() <= FEW_UNKNOWNS;
        let kept = match levels {
            Some(levels) if grids.len() + 1 < levels => {
                each_slot(|slot| bases[slot].every_second_break())?
            }
            None if !is_small && length.is_finite() => {
                each_slot(|slot| merged(&bases[slot], length / scales[slot]))?
            }
            // The last level is on one process, so a problem that is cut needs two.
            _ if grids.is_empty() && unknowns.layout.team.count() > 1 => {
                each_slot(|slot| merged(&bases[slot], 0.0))?
            }
            _ => return Ok(grids),
        };
        let grid = Grid::keeping(bases, scales, kept)?;
        if grid.bases.iter().any(|basis| basis.unknown_count() == 0) {
            invalid!(
                "level {} of multigrid would have no unknowns",
                grids.len() + 2
            );
        }
        grids.push(grid);
    }
}
