//! Where the entries of element matrices go in the global one.
//!
//! Consecutive parameters that bear on the same triangles, as those of one vertex or edge do, have the same columns.
//! The pattern is worked out for such runs, and not entry by entry.

use super::basis::Basis;
use crate::linalg::sparse::Csr;
use crate::pde::mesh::NONE;
use crate::{Result, memory};

/// Lists of numbers, end to end.
struct Lists {
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Lists {
    /// From `(list, entry)` pairs, keeping their order.
    fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        let mut starts = memory::filled(count + 2, 0)?;
        pairs
            .clone()
            .for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut entries = memory::filled(starts[count + 1], 0)?;
        pairs.for_each(|(list, entry)| {
            entries[starts[list as usize + 1]] = entry;
            starts[list as usize + 1] += 1;
        });
        Ok(Self { starts, entries })
    }

    #[inline]
    fn of(&self, list: usize) -> &[u32] {
        &self.entries[self.starts[list]..self.starts[list + 1]]
    }
}

/// A global matrix under assembly, for the first parameters of a basis.
pub struct Pattern {
    /// The sums so far. It is whole once every triangle has been added.
    pub matrix: Csr,
    run_of: Vec<u32>,
    /// The first parameter of each run, and then their number.
    firsts: Vec<u32>,
    /// The runs of each triangle.
    runs: Lists,
    /// For each triangle and each pair of its runs, where the second starts in the rows of the first.
    offsets: Lists,
    /// For each parameter of the triangle in hand: its place in the list, its run there, and its place in the run.
    places: Vec<(usize, usize, u32)>,
    /// For the row in hand: the place of each entry in the global row, and in the triangle's.
    columns: Vec<(u32, u32)>,
}

impl Pattern {
    /// Zeros wherever two of the first `size` parameters share a triangle.
    pub fn new(basis: &Basis, size: usize) -> Result<Self> {
        let kept = |cell: usize| {
            basis
                .parameters(cell)
                .iter()
                .copied()
                .filter(move |&parameter| (parameter as usize) < size)
        };
        let pairs = (0..basis.cell_count())
            .flat_map(|cell| kept(cell).map(move |parameter| (parameter, cell as u32)));
        let cells = Lists::grouped(size, pairs)?;
        let (mut run_of, mut firsts) = (memory::with_capacity(size)?, Vec::new());
        for parameter in 0..size {
            if parameter == 0 || !cells.of(parameter).iter().eq(cells.of(parameter - 1)) {
                memory::push(&mut firsts, parameter as u32)?;
            }
            run_of.push(firsts.len() as u32 - 1);
        }
        let run_count = firsts.len();
        let pairs = (0..run_count).flat_map(|run| {
            cells
                .of(firsts[run] as usize)
                .iter()
                .map(move |&cell| (cell, run as u32))
        });
        let runs = Lists::grouped(basis.cell_count(), pairs)?;
        memory::push(&mut firsts, size as u32)?;

        let mut starts = memory::filled(basis.cell_count() + 1, 0)?;
        (0..basis.cell_count())
            .for_each(|cell| starts[cell + 1] = starts[cell] + runs.of(cell).len().pow(2));
        let offsets = Lists {
            entries: memory::filled(starts[basis.cell_count()], 0)?,
            starts,
        };
        let matrix = Csr::new(size)?;
        let mut pattern = Self {
            matrix,
            run_of,
            firsts,
            runs,
            offsets,
            places: Vec::new(),
            columns: Vec::new(),
        };
        // No more than this are written, and memory that is only reserved costs nothing.
        let most = (0..basis.cell_count())
            .map(|cell| basis.parameters(cell).len().pow(2))
            .sum();
        pattern.matrix.indices.try_reserve_exact(most)?;
        pattern.matrix.starts.try_reserve_exact(size)?;
        pattern.add_rows(&cells)?;
        pattern.matrix.values = memory::with_capacity(pattern.matrix.indices.len())?;
        Ok(pattern)
    }

    fn add_rows(&mut self, cells: &Lists) -> Result<()> {
        let Self {
            matrix,
            firsts,
            runs,
            offsets,
            ..
        } = self;
        let (mut offset_of, mut near) = (
            memory::filled(firsts.len(), NONE)?,
            memory::with_capacity(firsts.len())?,
        );
        for (run, rows) in firsts.windows(2).enumerate() {
            let cells = cells.of(rows[0] as usize);
            for &other in cells.iter().flat_map(|&cell| runs.of(cell as usize)) {
                if std::mem::replace(&mut offset_of[other as usize], 0) == NONE {
                    near.push(other as usize);
                }
            }
            near.sort_unstable();
            let start = matrix.indices.len();
            for &other in &near {
                offset_of[other] = (matrix.indices.len() - start) as u32;
                matrix.indices.extend(firsts[other]..firsts[other + 1]);
            }
            let row = start..matrix.indices.len();
            matrix.starts.push(row.end);
            for _ in rows[0] + 1..rows[1] {
                matrix.indices.extend_from_within(row.clone());
                matrix.starts.push(matrix.indices.len());
            }
            for &cell in cells {
                let own = runs.of(cell as usize);
                let place = own
                    .iter()
                    .take_while(|&&other| (other as usize) < run)
                    .count();
                let slots =
                    &mut offsets.entries[offsets.starts[cell as usize] + place * own.len()..];
                slots
                    .iter_mut()
                    .zip(own)
                    .for_each(|(slot, &other)| *slot = offset_of[other as usize]);
            }
            near.drain(..).for_each(|other| offset_of[other] = NONE);
        }
        matrix.rows = matrix.columns;
        Ok(())
    }

    /// Adds a triangle's matrix, whose entry for its parameters `i` and `j` is `entries[i * strides.0 + j * strides.1]`.
    pub fn add(
        &mut self,
        cell: usize,
        parameters: &[u32],
        entries: &[f64],
        strides: (usize, usize),
    ) {
        let (runs, offsets) = (self.runs.of(cell), self.offsets.of(cell));
        self.places.clear();
        for (i, &parameter) in parameters.iter().enumerate() {
            if let Some(&run) = self.run_of.get(parameter as usize) {
                let place = runs.iter().filter(|&&other| other < run).count();
                self.places
                    .push((i, place, parameter - self.firsts[run as usize]));
            }
        }
        // Rows are cleared when a triangle first reaches them, while they can stay in the cache.
        let reach = runs.last().map_or(0, |&run| {
            self.matrix.starts[self.firsts[run as usize + 1] as usize]
        });
        self.matrix
            .values
            .resize(reach.max(self.matrix.values.len()), 0.0);
        let (starts, values) = (&self.matrix.starts[..], &mut self.matrix.values[..]);
        for rows in self.places.chunk_by(|a, b| a.1 == b.1) {
            let offsets = &offsets[rows[0].1 * runs.len()..];
            let columns = self
                .places
                .iter()
                .map(|&(j, run, within)| (offsets[run] + within, (j * strides.1) as u32));
            self.columns.clear();
            self.columns.extend(columns);
            for &(i, ..) in rows {
                let (row, entries) = (
                    &mut values[starts[parameters[i] as usize]..],
                    &entries[i * strides.0..],
                );
                for &(column, entry) in &self.columns {
                    row[column as usize] += entries[entry as usize];
                }
            }
        }
    }
}
