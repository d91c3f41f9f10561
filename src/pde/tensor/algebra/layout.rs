//! Which unknowns a process holds.

use std::ops::Range;

use super::lines::mean;
use crate::linalg::vectors;
use crate::team::Team;
use crate::{Result, memory};

/// The indices of one slot, cut into a piece for each process along it. Pieces may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Extent {
    /// Piece `i` is `cuts[i]..cuts[i + 1]`.
    pub cuts: Vec<usize>,
    pub is_periodic: bool,
    /// This process's.
    pub piece: usize,
    /// The difference between the ranks of neighbouring pieces.
    pub rank_step: usize,
}

impl Extent {
    pub fn whole(count: usize, is_periodic: bool) -> Self {
        Self {
            cuts: vec![0, count],
            is_periodic,
            piece: 0,
            rank_step: 1,
        }
    }

    /// `count` indices over the same processes, in pieces of at least `least` where there are that many. The pieces in
    /// use are spread out, so that a coarser level stays near the finer.
    pub fn recut(&self, count: usize, least: usize) -> Self {
        let (pieces, used) = (self.pieces(), (count / least).clamp(1, self.pieces()));
        let cuts = (0..=pieces).map(|piece| (piece * used).div_ceil(pieces) * count / used);
        Self {
            cuts: cuts.collect(),
            ..*self
        }
    }

    /// With `width` indices in place of each.
    pub fn widened(&self, width: usize) -> Self {
        Self {
            cuts: self.cuts.iter().map(|cut| cut * width).collect(),
            ..*self
        }
    }

    pub fn pieces(&self) -> usize {
        self.cuts.len() - 1
    }

    pub fn count(&self) -> usize {
        self.cuts[self.pieces()]
    }

    pub fn range(&self, piece: usize) -> Range<usize> {
        self.cuts[piece]..self.cuts[piece + 1]
    }

    pub fn own(&self) -> Range<usize> {
        self.range(self.piece)
    }

    /// The piece that holds an index.
    pub fn holder(&self, index: usize) -> usize {
        self.cuts.partition_point(|&cut| cut <= index) - 1
    }

    pub fn rank_of(&self, piece: usize, team: &Team) -> usize {
        team.rank() + piece * self.rank_step - self.piece * self.rank_step
    }

    /// The index that a position stands for, if any.
    #[inline]
    pub fn index_at(&self, position: isize) -> Option<usize> {
        let count = self.count();
        match position as usize {
            index if index < count => Some(index),
            _ if self.is_periodic => Some(position.rem_euclid(count as isize) as usize),
            _ => None,
        }
    }
}

/// A box of unknowns. A vector holds this process's part of it, with slot 0 running fastest.
#[derive(Clone)]
pub struct Layout {
    pub extents: [Extent; 3],
    /// The slot whose index 0 is a polar axis. Each line there is one unknown, repeated.
    pub tied: Option<usize>,
    pub team: Team,
}

impl Layout {
    /// The lengths of this process's part.
    pub fn shape(&self) -> [usize; 3] {
        self.extents.each_ref().map(|extent| extent.own().len())
    }

    pub fn len(&self) -> usize {
        self.shape().iter().product()
    }

    /// The size of the whole box.
    pub fn volume(&self) -> Result<usize> {
        memory::volume(self.extents.iter().map(Extent::count))
    }

    /// The indices in slots 1 and 2 of each of this process's lines.
    pub fn lines(&self) -> impl Iterator<Item = [usize; 2]> + Send + use<> {
        let [_, rows, planes] = self.extents.each_ref().map(Extent::own);
        planes.flat_map(move |k| rows.clone().map(move |j| [j, k]))
    }

    /// The number among this process's lines of one of them.
    #[inline]
    pub fn line_number(&self, [j, k]: [usize; 2]) -> usize {
        let (rows, planes) = (self.extents[1].own(), self.extents[2].own());
        (k - planes.start) * rows.len() + j - rows.start
    }

    #[inline]
    pub fn is_tied(&self, line: [usize; 2]) -> bool {
        self.tied.is_some_and(|slot| line[slot - 1] == 0)
    }

    /// The lines of a vector, each with its indices.
    pub fn lines_of<'a>(
        &self,
        vector: &'a mut [f64],
    ) -> impl Iterator<Item = ([usize; 2], &'a mut [f64])> + Send + use<'a> {
        self.lines()
            .zip(vector.chunks_mut(self.extents[0].count().max(1)))
    }

    /// Replaces each line on the axis by its mean, which is the orthogonal projection on the tied vectors.
    pub fn tie(&self, vector: &mut [f64]) {
        if self.tied.is_some() {
            let tied = self
                .lines_of(vector)
                .filter(|(line, _)| self.is_tied(*line));
            tied.for_each(|(_, values)| values.fill(mean(values)));
        }
    }

    /// Fills a vector with values that look random and do not depend on the cuts.
    pub fn fill_with_noise(&self, vector: &mut [f64]) {
        let [length, rows, _] = self.extents.each_ref().map(Extent::count);
        for ([j, k], values) in self.lines_of(vector) {
            for (index, value) in ((k * rows + j) * length..).zip(values) {
                *value = vectors::noise(index as u64);
            }
        }
        self.tie(vector);
    }

    /// For each value of a vector, the number of its unknown.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        let length = self.extents[0].count();
        let lines = self.lines().scan(0, move |next, line| {
            let (first, step) = (*next, usize::from(!self.is_tied(line)));
            *next += if step == 0 { 1 } else { length };
            Some((0..length).map(move |i| first + step * i))
        });
        lines.flatten()
    }

    /// The number of this process's unknowns.
    pub fn unknown_count(&self) -> usize {
        let tied = self.lines().filter(|&line| self.is_tied(line)).count();
        self.len() - tied * self.extents[0].count().saturating_sub(1)
    }

    /// The unknowns of a vector.
    pub fn unknowns(&self, vector: &[f64]) -> Result<Vec<f64>> {
        let mut unknowns = memory::zeroed(self.unknown_count())?;
        self.numbers()
            .zip(vector)
            .for_each(|(number, &value)| unknowns[number] = value);
        Ok(unknowns)
    }

    /// The right-hand side for the unknowns, of one for a vector.
    pub fn summed(&self, load: &[f64]) -> Result<Vec<f64>> {
        let mut sums = memory::zeroed(self.unknown_count())?;
        self.numbers()
            .zip(load)
            .for_each(|(number, &value)| sums[number] += value);
        Ok(sums)
    }

    /// The reverse of [`unknowns`](Self::unknowns).
    pub fn repeat(&self, unknowns: &[f64], vector: &mut [f64]) {
        self.numbers()
            .zip(vector)
            .for_each(|(number, value)| *value = unknowns[number]);
    }

    /// The reverse of [`summed`](Self::summed).
    pub fn spread(&self, sums: &[f64], load: &mut [f64]) {
        self.repeat(sums, load);
        for (_, values) in self.lines_of(load).filter(|(line, _)| self.is_tied(*line)) {
            values.fill(values[0] / values.len() as f64);
        }
    }
}
