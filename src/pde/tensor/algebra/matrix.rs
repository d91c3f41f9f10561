//! A matrix between boxes, in either of two forms.

use std::sync::{Mutex, MutexGuard};

use super::lines::{Streamed, blend, mean};
use super::{Band, Kronecker, Layout, Neighbours, Reach};
use crate::linalg::krylov::Operator;
use crate::linalg::sparse::Csr;
use crate::linalg::vectors;
use crate::{Result, memory, threads};

/// The least number of values in a task.
const TASK_LEN: usize = 1 << 12;

/// How the entries are kept.
pub enum Entries {
    /// All of this process's rows, by plane and its offset, line and its offset, and then as a band.
    Stencil(Vec<f64>),
    Kronecker(Kronecker),
}

pub struct Matrix {
    pub rows: Layout,
    pub columns: Layout,
    pub reach: [Reach; 3],
    pub entries: Entries,
    /// Whether products may rely on that.
    pub is_symmetric: bool,
    neighbours: Mutex<Neighbours>,
}

/// The memory of one thread.
#[derive(Default)]
pub(super) struct Scratch {
    pub planes: Vec<f64>,
    padded: Vec<f64>,
}

impl Matrix {
    pub fn new(rows: Layout, columns: Layout, reach: [Reach; 3], entries: Entries) -> Result<Self> {
        let neighbours = Mutex::new(Neighbours::new(&rows, reach, &columns)?);
        Ok(Self {
            rows,
            columns,
            reach,
            entries,
            is_symmetric: false,
            neighbours,
        })
    }

    /// A square one.
    pub fn of_factors(layout: &Layout, factors: Kronecker) -> Result<Self> {
        Self::new(
            layout.clone(),
            layout.clone(),
            factors.reach(),
            Entries::Kronecker(factors),
        )
    }

    /// The lines of `x` that this process's rows reach.
    pub fn neighbours_in(&self, x: &[f64]) -> MutexGuard<'_, Neighbours> {
        let mut neighbours = threads::lock(&self.neighbours);
        neighbours.fetch(x, &self.rows.team);
        neighbours
    }

    /// Where a stencil has the band that couples a line to the one at these offsets.
    #[inline]
    pub fn stencil_start(&self, [j, k]: [usize; 2], offsets: [usize; 2]) -> usize {
        let ([length, rows, planes], reach) = (
            self.rows.extents.each_ref().map(|extent| extent.own()),
            self.reach,
        );
        let plane = (k - planes.start) * reach[2].width + offsets[1];
        ((plane * rows.len() + j - rows.start) * reach[1].width + offsets[0])
            * reach[0].width
            * length.len()
    }

    /// The entry of row `i` of a line at three offsets.
    #[inline]
    pub fn entry(&self, i: usize, line: [usize; 2], [along, across, up]: [usize; 3]) -> f64 {
        match &self.entries {
            Entries::Stencil(values) => {
                values[self.stencil_start(line, [across, up])
                    + along * self.rows.extents[0].count()
                    + i]
            }
            Entries::Kronecker(sum) => sum
                .coupling(line, [across, up])
                .map(|(weight, band)| weight * band.entry(i, along))
                .sum(),
        }
    }

    /// Sets `target` to as many of the values of a line's own band as it has room for, from number `start` on.
    fn own_coupling(&self, line: [usize; 2], start: usize, target: &mut [f64]) {
        let [across, up] =
            [1, 2].map(|slot| self.reach[slot].diagonal(&self.columns.extents[slot]));
        let offsets = up.flat_map(|up| across.clone().map(move |across| [across, up]));
        match &self.entries {
            Entries::Stencil(values) => {
                blend(
                    target,
                    0.0,
                    offsets
                        .map(|offsets| (1.0, &values[self.stencil_start(line, offsets) + start..])),
                );
            }
            Entries::Kronecker(sum) => {
                let terms = offsets.flat_map(|offsets| sum.coupling(line, offsets));
                blend(
                    target,
                    0.0,
                    terms.map(|(weight, band)| (weight, &band.values[start..])),
                );
            }
        }
    }

    /// Sets `band` to the coupling of a line to itself.
    pub fn own_band(&self, line: [usize; 2], band: &mut Band) {
        self.own_coupling(line, 0, &mut band.values);
    }

    /// The diagonal of a square matrix. On a polar axis it is what a constant line is multiplied by.
    pub fn diagonal(&self) -> Result<Vec<f64>> {
        let (mut diagonal, length) = (
            memory::zeroed(self.rows.len())?,
            self.rows.extents[0].count(),
        );
        let mut band = Band::zeros(length, self.reach[0])?;
        for (line, values) in self.rows.lines_of(&mut diagonal) {
            if self.rows.is_tied(line) {
                self.own_band(line, &mut band);
                values.fill(band.values.iter().sum::<f64>() / length as f64);
                continue;
            }
            for offset in self.reach[0].diagonal(&self.columns.extents[0]) {
                self.own_coupling(line, offset * length, &mut band.values[..length]);
                blend(values, 1.0, [(1.0, &band.values[..])]);
            }
        }
        Ok(diagonal)
    }

    /// Where the diagonals of a band of the stencil start, and the step from one to the next. A product is bound by
    /// memory, so the band to an earlier line is read as the transpose of that line's own, which is still in the cache.
    /// It then runs a little into its neighbours, where it meets zeros.
    #[inline]
    fn diagonals_to_read(
        &self,
        line: [usize; 2],
        offsets: [usize; 2],
        other: [usize; 2],
    ) -> (usize, isize) {
        let ([along, across, up], extents) = (self.reach, &self.rows.extents);
        let is_at_hand =
            extents[1].own().contains(&other[0]) && extents[2].own().contains(&other[1]);
        let length = extents[0].count();
        if self.is_symmetric
            && offsets[1] < up.below
            && is_at_hand
            && !extents[0].is_periodic
            && length > along.below
        {
            let start = self.stencil_start(
                other,
                [across.width - 1 - offsets[0], up.width - 1 - offsets[1]],
            );
            (
                start + (along.width - 1) * length - along.below,
                1 - length as isize,
            )
        } else {
            (self.stencil_start(line, offsets), length as isize)
        }
    }

    /// Where the band starts that a product will read from memory after this one.
    #[inline]
    fn start_after(&self, [j, k]: [usize; 2], [across, up]: [usize; 2]) -> usize {
        let (reach, rows) = (self.reach, self.rows.extents[1].own());
        if across + 1 < reach[1].width {
            return self.stencil_start([j, k], [across + 1, up]);
        }
        if up + 1 < reach[2].width {
            return self.stencil_start([j, k], [0, up + 1]);
        }
        let line = if j + 1 < rows.end {
            [j + 1, k]
        } else {
            [rows.start, k + 1]
        };
        self.stencil_start(
            line,
            [0, if self.is_symmetric { reach[2].below } else { 0 }],
        )
    }

    /// Gets ready for the lines of plane `k`.
    pub(super) fn begin_plane(
        &self,
        k: usize,
        source: (&[f64], &Neighbours),
        scratch: &mut Scratch,
    ) -> Result<()> {
        match &self.entries {
            Entries::Stencil(_) => Ok(()),
            Entries::Kronecker(sum) => {
                sum.contract_planes(k, &self.columns, source, &mut scratch.planes)
            }
        }
    }

    /// One line of the product.
    pub(super) fn line_product(
        &self,
        line: [usize; 2],
        (x, neighbours): (&[f64], &Neighbours),
        Scratch { planes, padded }: &mut Scratch,
        product: &mut [f64],
    ) -> Result<()> {
        let ([along, across, up], extents) = (self.reach, &self.columns.extents);
        match &self.entries {
            Entries::Kronecker(sum) => sum.finish_line(
                line[0],
                (&self.columns, neighbours),
                (planes, padded),
                product,
            )?,
            Entries::Stencil(values) => {
                let (length, mut keep) = (product.len(), 0.0);
                let padded = memory::at_least(padded, length + along.width - 1)?;
                for (up, k) in up.columns(line[1], &extents[2]) {
                    for (across, j) in across.columns(line[0], &extents[1]) {
                        padded[along.below..][..length].copy_from_slice(neighbours.line(x, [j, k]));
                        along.fill_ends(&extents[0], padded);
                        let (start, step) = self.diagonals_to_read(line, [across, up], [j, k]);
                        let next = if step > 0 {
                            self.start_after(line, [across, up])
                        } else {
                            start - (along.width - 1) * (length - 1)
                        };
                        let terms = (0..along.width).map(|offset| {
                            let weights =
                                &values[start.wrapping_add_signed(offset as isize * step)..];
                            let next = values.get(next + offset * length..).unwrap_or_default();
                            (Streamed { weights, next }, &padded[offset..])
                        });
                        blend(product, std::mem::replace(&mut keep, 1.0), terms);
                    }
                }
            }
        }
        if self.rows.is_tied(line) {
            product.fill(mean(product));
        }
        Ok(())
    }

    /// Sets `target` to the product with `x`, taken from `b` if there is one.
    pub fn multiply(&self, b: Option<&[f64]>, x: &[f64], target: &mut [f64]) -> Result<()> {
        let source = (x, &*self.neighbours_in(x));
        let ([length, rows, _], own) = (
            self.rows.shape(),
            self.rows.extents.each_ref().map(|extent| extent.own()),
        );
        if target.is_empty() {
            return Ok(());
        }
        // Neighbouring planes share what they read, so each thread takes a few long runs of them.
        let planes = TASK_LEN
            .div_ceil(length * rows)
            .max(own[2].len().div_ceil(6 * threads::count()));
        let operations = target.len() * 8 * self.reach[0].width;
        let tasks = target.chunks_mut(planes * length * rows).enumerate();
        self.rows.team.defer(threads::for_each(
            operations,
            tasks,
            |scratch, (task, target)| {
                for (k, plane) in
                    (own[2].start + task * planes..).zip(target.chunks_mut(length * rows))
                {
                    self.begin_plane(k, source, scratch)?;
                    for (j, product) in own[1].clone().zip(plane.chunks_mut(length)) {
                        self.line_product([j, k], source, scratch, product)?;
                        if let Some(b) = b {
                            blend(
                                product,
                                -1.0,
                                [(1.0, &b[self.rows.line_number([j, k]) * length..])],
                            );
                        }
                    }
                }
                Ok(())
            },
        ))
    }

    /// The matrix for the unknowns, where one process holds them all.
    pub fn sparse(&self) -> Result<Csr> {
        let ([along, across, up], extents) = (self.reach, &self.columns.extents);
        let mut numbers = memory::with_capacity(self.columns.len())?;
        numbers.extend(self.columns.numbers());
        let mut matrix = Csr::new(self.columns.unknown_count())?;
        let room = memory::volume([self.rows.len(), along.width, across.width, up.width])?;
        matrix.values.try_reserve_exact(room)?;
        matrix.indices.try_reserve_exact(room)?;
        let (length, mut row) = (self.rows.extents[0].count(), Vec::new());
        for (line, i) in self
            .rows
            .lines()
            .flat_map(|line| (0..length).map(move |i| (line, i)))
        {
            for (up, k) in up.columns(line[1], &extents[2]) {
                for (across, j) in across.columns(line[0], &extents[1]) {
                    let numbers = &numbers[self.columns.line_number([j, k]) * extents[0].count()..];
                    for (along, column) in along.columns(i, &extents[0]) {
                        memory::push(
                            &mut row,
                            (numbers[column], self.entry(i, line, [along, across, up])),
                        )?;
                    }
                }
            }
            if i + 1 == length || !self.rows.is_tied(line) {
                // A tied row is as long as a line, and a stable sort would take memory that cannot be refused.
                row.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
                let runs = row.chunk_by(|a, b| a.0 == b.0);
                matrix
                    .push_row(runs.map(|run| (run[0].0, run.iter().map(|entry| entry.1).sum())))?;
                row.clear();
            }
        }
        Ok(matrix)
    }
}

impl Operator for Matrix {
    fn size(&self) -> usize {
        self.rows.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) -> Result<()> {
        self.multiply(None, x, product)
    }

    fn residual(&self, b: &[f64], x: &[f64], residual: &mut [f64]) -> Result<()> {
        self.multiply(Some(b), x, residual)
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        self.rows.team.total(vectors::dot(a, b))
    }

    fn vector(&self) -> Result<Vec<f64>> {
        self.rows.team.zeros(self.size())
    }
}
