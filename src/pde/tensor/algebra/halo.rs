//! Fetching the values that other processes hold.

use std::ops::Range;

use super::{Extent, Layout, Reach};
use crate::team::Team;
use crate::{Result, memory};

/// An array seen along one slot: `outer` stacks of layers, each of `inner` values.
#[derive(Clone, Copy)]
pub struct Stacks {
    pub outer: usize,
    pub inner: usize,
}

impl Stacks {
    pub fn of(shape: [usize; 3], slot: usize) -> Self {
        Self {
            outer: shape[slot + 1..].iter().product(),
            inner: shape[..slot].iter().product(),
        }
    }
}

/// The indices of one slot that this process needs from others, and a copy of the values there.
pub struct Halo {
    own: Range<usize>,
    /// In ascending order.
    pub ghosts: Vec<usize>,
    /// A rank, and the indices that it wants.
    sends: Vec<(usize, Vec<usize>)>,
    /// A rank, and how many of the ghosts it holds.
    receives: Vec<(usize, usize)>,
    stacks: Stacks,
    /// Index by index, then stack by stack.
    values: Vec<f64>,
    outgoing: Vec<f64>,
}

impl Halo {
    /// `needs` lists the indices that a piece reads, in any order.
    pub fn new<I: Iterator<Item = usize>>(
        extent: &Extent,
        stacks: Stacks,
        team: &Team,
        needs: impl Fn(usize) -> I,
    ) -> Result<Self> {
        let wanted = |piece: usize, is_wanted: &dyn Fn(usize) -> bool| -> Result<Vec<usize>> {
            let mut indices = Vec::new();
            needs(piece)
                .filter(|&index| is_wanted(index))
                .try_for_each(|index| memory::push(&mut indices, index))?;
            indices.sort_unstable();
            indices.dedup();
            Ok(indices)
        };
        let (own, layer) = (extent.own(), stacks.outer * stacks.inner);
        let (mut ghosts, mut sends) = (Vec::new(), Vec::new());
        if extent.pieces() > 1 {
            ghosts = wanted(extent.piece, &|index| !own.contains(&index))?;
            for piece in (0..extent.pieces()).filter(|&piece| piece != extent.piece) {
                sends.push((
                    extent.rank_of(piece, team),
                    wanted(piece, &|index| own.contains(&index))?,
                ));
            }
            sends.retain(|(_, indices)| !indices.is_empty());
        }
        let runs = ghosts.chunk_by(|&a, &b| extent.holder(a) == extent.holder(b));
        let sent: usize = sends.iter().map(|(_, indices)| indices.len()).sum();
        Ok(Self {
            receives: runs
                .map(|run| (extent.rank_of(extent.holder(run[0]), team), run.len()))
                .collect(),
            values: memory::zeroed(ghosts.len() * layer)?,
            outgoing: memory::zeroed(sent * layer)?,
            own,
            ghosts,
            sends,
            stacks,
        })
    }

    /// Brings the copy up to date with the array whose own part is `x`.
    pub fn fetch(&mut self, x: &[f64], team: &Team) {
        let Stacks { outer, inner } = self.stacks;
        if self.values.is_empty() && self.outgoing.is_empty() {
            return;
        }
        let indices = self.sends.iter().flat_map(|(_, indices)| indices);
        let layers = indices.flat_map(|index| (0..outer).map(move |stack| (stack, index)));
        for ((stack, index), target) in layers.zip(self.outgoing.chunks_mut(inner)) {
            target.copy_from_slice(
                &x[(stack * self.own.len() + index - self.own.start) * inner..][..inner],
            );
        }
        let (mut outgoing, mut incoming) = (&self.outgoing[..], &mut self.values[..]);
        let sends = self.sends.iter().filter_map(|(rank, indices)| {
            Some((*rank, outgoing.split_off(..indices.len() * outer * inner)?))
        });
        let receives = self.receives.iter().filter_map(|&(rank, count)| {
            Some((rank, incoming.split_off_mut(..count * outer * inner)?))
        });
        team.exchange(
            &sends.collect::<Vec<_>>(),
            &mut receives.collect::<Vec<_>>(),
        );
    }

    /// The number among the ghosts of an index that is not this process's.
    #[inline]
    pub fn ghost_number(&self, index: usize) -> usize {
        self.ghosts.partition_point(|&ghost| ghost < index)
    }

    /// One layer of a stack, from `x` or from the copy.
    #[inline]
    pub fn layer<'a>(&'a self, x: &'a [f64], stack: usize, index: usize) -> &'a [f64] {
        let Stacks { outer, inner } = self.stacks;
        match self.own.contains(&index) {
            true => &x[(stack * self.own.len() + index - self.own.start) * inner..][..inner],
            false => &self.values[(self.ghost_number(index) * outer + stack) * inner..][..inner],
        }
    }
}

/// The lines that the rows of a matrix reach on other processes.
pub struct Neighbours {
    /// Along slot 1.
    pub beside: Halo,
    /// Along slot 2.
    above: Halo,
    /// Along slot 2, of those along slot 1.
    corners: Halo,
    length: usize,
}

impl Neighbours {
    pub fn new(rows: &Layout, reach: [Reach; 3], columns: &Layout) -> Result<Self> {
        let halo = |slot: usize, stacks: Stacks| {
            let extent = &columns.extents[slot];
            Halo::new(extent, stacks, &columns.team, |piece| {
                let span = reach[slot].span(rows.extents[slot].range(piece));
                span.filter_map(|position| extent.index_at(position))
            })
        };
        let shape = columns.shape();
        let beside = halo(1, Stacks::of(shape, 1))?;
        let (outer, inner) = (beside.ghosts.len(), shape[0]);
        Ok(Self {
            above: halo(2, Stacks::of(shape, 2))?,
            corners: halo(2, Stacks { outer, inner })?,
            beside,
            length: shape[0],
        })
    }

    pub fn fetch(&mut self, x: &[f64], team: &Team) {
        self.beside.fetch(x, team);
        self.above.fetch(x, team);
        self.corners.fetch(&self.beside.values, team);
    }

    /// This process's share of plane `k`, in slot 1.
    #[inline]
    pub fn plane<'a>(&'a self, x: &'a [f64], k: usize) -> &'a [f64] {
        self.above.layer(x, 0, k)
    }

    #[inline]
    pub fn line<'a>(&'a self, x: &'a [f64], [j, k]: [usize; 2]) -> &'a [f64] {
        match self.beside.own.contains(&j) {
            true => &self.plane(x, k)[(j - self.beside.own.start) * self.length..][..self.length],
            false => self
                .corners
                .layer(&self.beside.values, self.beside.ghost_number(j), k),
        }
    }

    /// The number of line `j` of a plane, where this process's come first and then the ghosts.
    #[inline]
    pub fn place(&self, j: usize) -> usize {
        match self.beside.own.contains(&j) {
            true => j - self.beside.own.start,
            false => self.beside.own.len() + self.beside.ghost_number(j),
        }
    }
}
