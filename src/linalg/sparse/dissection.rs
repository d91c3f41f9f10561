//! Nested dissection of unknowns that lie on a grid, which leaves less fill than minimum degree does.

use super::Pattern;
use crate::{Result, memory};

/// Where an unknown is on a grid.
pub type Place = [u32; 2];

/// A part this small is not cut again.
const LEAF: usize = 12;

/// The unknowns in the order of their elimination: each half of a part, and then what separates the two.
pub fn ordering(pattern: &Pattern, places: &[Place]) -> Result<Vec<u32>> {
    // The farthest that each unknown's neighbours lie along each axis.
    let reach = |ends: &[u32]| {
        let neighbours = pattern.indices[ends[0] as usize..ends[1] as usize]
            .iter()
            .map(|&other| places[other as usize]);
        neighbours.fold([0; 2], |[x, y], place| [x.max(place[0]), y.max(place[1])])
    };
    let reaches = memory::collected(pattern.starts.windows(2).map(reach))?;
    let (mut order, mut spare) = (
        memory::collected(0..places.len() as u32)?,
        memory::with_capacity(places.len())?,
    );
    let mut pending = vec![&mut order[..]];
    while let Some(part) = pending.pop() {
        let range = |axis: usize| {
            part.iter()
                .map(|&i| places[i as usize][axis])
                .fold([u32::MAX, 0], |[low, high], x| [low.min(x), high.max(x)])
        };
        let [along_x, along_y] = [0, 1].map(range);
        let axis = usize::from(along_y[1] - along_y[0] >= along_x[1] - along_x[0]);
        let sum = |of: &[Place]| {
            part.iter()
                .map(|&i| u64::from(of[i as usize][axis]))
                .sum::<u64>()
        };
        let cut = ((sum(places) + sum(&reaches)) / (2 * part.len() as u64)) as u32;
        let side = |i: u32| match (
            places[i as usize][axis] > cut,
            reaches[i as usize][axis] > cut,
        ) {
            (true, _) => 1,
            (false, touches) => 2 * usize::from(touches),
        };
        spare.clear();
        let counts = [0, 1, 2].map(|wanted| {
            spare.extend(part.iter().copied().filter(|&i| side(i) == wanted));
            spare.len()
        });
        if counts[0] == 0 || counts[1] == counts[0] {
            continue;
        }
        part.copy_from_slice(&spare);
        let (first, second) = part[..counts[1]].split_at_mut(counts[0]);
        pending.extend([first, second].into_iter().filter(|half| half.len() > LEAF));
    }
    Ok(order)
}
