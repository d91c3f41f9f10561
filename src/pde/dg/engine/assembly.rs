//! Matrices and residuals from kernels. Each cell computes its own rows, so threads never meet.

use std::ops::Range;

use nalgebra::DMatrix;

use super::product::Products;
use super::table::resize;
use super::{
    Broken, CHUNK, Coupling, Jet, Kernel, Mass, Region, Samples, Site, Table, Trace, Wanted,
};
use crate::linalg::sparse::Csr;
use crate::{Error, Result, memory, threads};

#[derive(Default)]
struct Room {
    tables: [Table; 2],
    couplings: [Vec<Coupling>; 2],
    products: Products,
    /// The cells in the rows at hand, in ascending order.
    near: Vec<usize>,
    /// A padded block for each.
    blocks: Vec<Vec<f64>>,
}

fn couplings_at(kernels: &[&dyn Kernel], at: &Trace) -> [Coupling; 2] {
    let [mut own, mut other] = [Coupling::default(); 2];
    kernels
        .iter()
        .for_each(|kernel| kernel.face(at, &mut own, &mut other));
    [own, other]
}

fn coupling_at(kernels: &[&dyn Kernel], point: usize) -> Coupling {
    let mut coupling = Coupling::default();
    kernels
        .iter()
        .for_each(|kernel| kernel.cell(point, &mut coupling));
    coupling
}

#[inline]
fn apply(coupling: &Coupling, jet: &[f64], sums: &mut [f64]) {
    for (sum, row) in sums.iter_mut().zip(coupling) {
        *sum += row.iter().zip(jet).map(|(a, b)| a * b).sum::<f64>();
    }
}

impl Broken {
    fn list_near(&self, cell: usize, has_faces: bool, near: &mut Vec<usize>) -> Result<()> {
        let (links, faces) = (
            self.cells.links(),
            if has_faces {
                self.incidence.of(cell)
            } else {
                &[]
            },
        );
        near.clear();
        near.try_reserve(faces.len() + 1)?;
        near.push(cell);
        let beyond = faces
            .iter()
            .map(|&(face, end)| links[face as usize].cells[1 - usize::from(end)] as usize);
        near.extend(beyond.filter(|&other| other < self.cell_count()));
        near.sort_unstable();
        near.dedup();
        Ok(())
    }

    /// The matrix of some kernels, with these test functions.
    pub fn matrix(&self, kernels: &[&dyn Kernel]) -> Result<Csr> {
        self.mixed_matrix(self, kernels)
    }

    /// Likewise, for trial functions of another degree on the same cells and points.
    pub fn mixed_matrix(&self, trial: &Self, kernels: &[&dyn Kernel]) -> Result<Csr> {
        let (has_faces, mut near) = (kernels.iter().any(|kernel| kernel.has_faces()), Vec::new());
        let (mut starts, mut len) = (memory::with_capacity(self.size() + 1)?, 0);
        for cell in 0..self.cell_count() {
            self.list_near(cell, has_faces, &mut near)?;
            let width: usize = near.iter().map(|&other| trial.unknowns(other).len()).sum();
            starts.extend((0..self.unknowns(cell).len()).map(|row| len + row * width));
            len += self.unknowns(cell).len() * width;
        }
        starts.push(len);
        let (mut indices, mut values) = (memory::zeroed::<u32>(len)?, memory::zeroed::<f64>(len)?);
        let mut rest = (&mut indices[..], &mut values[..]);
        // A task's rows fill a huge page or more, so that threads seldom wait for the same one.
        let chunk = (self.cell_count() / 64).clamp(1, 8 * CHUNK);
        let tasks = (0..self.cell_count()).step_by(chunk).map(|first| {
            let cells = first..self.cell_count().min(first + chunk);
            let len = starts[self.starts[cells.end]] - starts[self.starts[first]];
            (
                cells,
                rest.0.split_off_mut(..len).unwrap_or_default(),
                rest.1.split_off_mut(..len).unwrap_or_default(),
            )
        });
        threads::for_each(
            20 * len,
            tasks,
            |room: &mut Room, (cells, mut indices, mut values)| {
                for cell in cells {
                    self.list_near(cell, has_faces, &mut room.near)?;
                    self.add_blocks(trial, kernels, cell, room)?;
                    for row in 0..self.unknowns(cell).len() {
                        for (&other, block) in room.near.iter().zip(&room.blocks) {
                            let Range { start, end } = trial.unknowns(other);
                            let (len, pitch) = (end - start, block.len() / room.tables[0].pitch);
                            let columns = indices.split_off_mut(..len).unwrap_or_default();
                            columns
                                .iter_mut()
                                .zip(start as u32..end as u32)
                                .for_each(|(slot, column)| *slot = column);
                            values
                                .split_off_mut(..len)
                                .unwrap_or_default()
                                .copy_from_slice(&block[row * pitch..][..len]);
                        }
                    }
                }
                Ok(())
            },
        )?;
        Ok(Csr {
            rows: self.size(),
            columns: trial.size(),
            starts,
            indices,
            values,
        })
    }

    fn add_blocks(
        &self,
        trial: &Self,
        kernels: &[&dyn Kernel],
        cell: usize,
        room: &mut Room,
    ) -> Result<()> {
        let Room {
            tables: [test, table],
            couplings: [own, other],
            products,
            near,
            blocks,
        } = room;
        let pitch = |space: &Self, cell: usize| {
            space
                .unknowns(cell)
                .len()
                .next_multiple_of(super::table::PADDING)
        };
        resize(blocks, near.len().max(blocks.len()))?;
        for (block, &other) in blocks.iter_mut().zip(&*near) {
            memory::zero(block, pitch(self, cell) * pitch(trial, other))?;
        }
        let place = |cell: usize| near.iter().position(|&other| other == cell);
        for site in self.sites_of(cell) {
            let beyond = match site {
                Site::Side(face, end) if !self.cells.links()[face].is_on_boundary() => {
                    Some(Site::Side(face, 1 - end))
                }
                _ => None,
            };
            if beyond.is_some_and(|beyond| place(self.cell_of(beyond)).is_none()) {
                continue;
            }
            self.tabulate(site, Wanted::Both, test)?;
            resize(own, test.weights.len())?;
            resize(other, test.weights.len())?;
            match site {
                Site::Cell(_) => self
                    .points(site)
                    .zip(&mut *own)
                    .for_each(|(point, slot)| *slot = coupling_at(kernels, point)),
                Site::Side(face, end) => {
                    for (at, (own, other)) in self
                        .traces(face, end, test)
                        .zip(own.iter_mut().zip(&mut *other))
                    {
                        [*own, *other] = couplings_at(kernels, &at);
                    }
                }
            }
            for (from, couplings) in [(Some(site), &*own), (beyond, &*other)] {
                let Some((from, block)) =
                    from.and_then(|from| Some((from, place(self.cell_of(from))?)))
                else {
                    continue;
                };
                let is_at_hand =
                    std::ptr::eq(self, trial) && self.number(from) == self.number(site);
                if !is_at_hand {
                    trial.tabulate(from, Wanted::Basis, table)?;
                }
                products.add(
                    test,
                    couplings,
                    if is_at_hand { test } else { table },
                    &mut blocks[block],
                )?;
            }
        }
        Ok(())
    }

    /// What multiplies the test function's jet at each point when kernels act on a function with these `jets` and
    /// boundary `data`. Without jets that is the data's part alone, on the boundary.
    pub fn integrand(
        &self,
        kernels: &[&dyn Kernel],
        jets: Option<&Samples>,
        data: &(dyn Fn(usize) -> f64 + Sync),
    ) -> Result<Samples> {
        self.by_site(
            if jets.is_some() {
                Region::All
            } else {
                Region::Boundary
            },
            4,
            |site, table, values| {
                let values = values.chunks_exact_mut(4);
                let jet = |point: usize| jets.map_or(&[][..], |jets| jets.at(point));
                let Site::Side(face, end) = site else {
                    self.points(site).zip(values).for_each(|(point, sums)| {
                        apply(&coupling_at(kernels, point), jet(point), sums)
                    });
                    return Ok(());
                };
                self.tabulate(site, Wanted::Places, table)?;
                for (at, sums) in self.traces(face, end, table).zip(values) {
                    let [own, other] = couplings_at(kernels, &at);
                    apply(&own, jet(at.own), sums);
                    match at.is_outer {
                        true => apply(&other, &[data(at.own)], sums),
                        false => apply(&other, jet(at.other), sums),
                    }
                }
                Ok(())
            },
        )
    }

    /// The integral over a region of each function's jet times `factors` at each point.
    pub fn test(
        &self,
        region: Region,
        factors: &(dyn Fn(usize) -> Jet + Sync),
    ) -> Result<Vec<f64>> {
        let (mut sums, sites) = (memory::filled(self.size(), 0.0)?, self.sites(region));
        self.share(
            0..self.cell_count(),
            |cell| self.starts[cell],
            &mut sums,
            |table, cells, mut rest| {
                for cell in cells {
                    let sums = rest
                        .split_off_mut(..self.unknowns(cell).len())
                        .unwrap_or_default();
                    for site in self
                        .sites_of(cell)
                        .filter(|&site| sites.contains(&self.number(site)))
                    {
                        self.tabulate(site, Wanted::Both, table)?;
                        for (i, point) in self.points(site).enumerate() {
                            let entries = factors(point).into_iter().enumerate().take(table.depth);
                            for (entry, factor) in entries.filter(|&(_, factor)| factor != 0.0) {
                                let factor = factor * table.weights[i];
                                sums.iter_mut()
                                    .zip(table.row(i, entry))
                                    .for_each(|(sum, value)| *sum += factor * value);
                            }
                        }
                    }
                }
                Ok(())
            },
        )?;
        Ok(sums)
    }

    /// The integral of each function times `value` at each point of the cells.
    pub fn moments(&self, value: impl Fn(usize) -> f64 + Sync) -> Result<Vec<f64>> {
        self.test(Region::Cells, &|point| [value(point), 0.0, 0.0, 0.0])
    }

    /// Adds to a load the share of boundary data in some kernels.
    pub fn add_data(
        &self,
        kernels: &[&dyn Kernel],
        data: &(dyn Fn(usize) -> f64 + Sync),
        load: &mut [f64],
    ) -> Result<()> {
        let integrand = self.integrand(kernels, None, data)?;
        let residual = self.test(Region::Boundary, &|point| integrand.jet(point))?;
        load.iter_mut()
            .zip(residual)
            .for_each(|(sum, value)| *sum -= value);
        Ok(())
    }

    /// The integral over each face of what leaves its first cell, which is what multiplies the test function's value.
    pub fn fluxes(&self, integrand: &Samples) -> Result<Vec<f64>> {
        self.face_integrals(|at| integrand.at(at.own)[0])
    }

    /// The matrix of inner products.
    pub fn mass(&self) -> Result<Csr> {
        self.matrix(&[&Mass(&Samples::constant(&[1.0]))])
    }

    /// Its inverse.
    pub fn inverse_mass(&self) -> Result<&Csr> {
        if let Some(inverse) = self.inverse_mass.get() {
            return Ok(inverse);
        }
        let mut matrix = self.mass()?;
        for rows in (0..self.cell_count()).map(|cell| self.unknowns(cell)) {
            let block = &mut matrix.values[matrix.starts[rows.start]..matrix.starts[rows.end]];
            let factors = DMatrix::from_row_slice(rows.len(), rows.len(), block).cholesky();
            block.copy_from_slice(factors.ok_or(Error::Singular)?.inverse().as_slice());
        }
        Ok(self.inverse_mass.get_or_init(|| matrix))
    }

    /// The function whose inner products with the basis are `moments`.
    pub fn unweigh(&self, moments: &[f64]) -> Result<Vec<f64>> {
        let mut coefficients = memory::filled(self.size(), 0.0)?;
        self.inverse_mass()?.multiply(moments, &mut coefficients);
        Ok(coefficients)
    }

    /// The L2 projection of `value` at each point of the cells.
    pub fn project(&self, value: impl Fn(usize) -> f64 + Sync) -> Result<Vec<f64>> {
        self.unweigh(&self.moments(value)?)
    }
}

/// The matrix whose square blocks on the diagonal have these sizes, from multiples of the blocks that are not zero.
pub fn stack<'a>(
    sizes: &[usize],
    block: impl Fn(usize, usize) -> Option<(f64, &'a Csr)>,
) -> Result<Csr> {
    let mut matrix = Csr::new(sizes.iter().sum())?;
    for (i, &rows) in sizes.iter().enumerate() {
        let parts: Vec<_> = (0..sizes.len())
            .filter_map(|j| Some((sizes[..j].iter().sum::<usize>(), block(i, j)?)))
            .collect();
        let len = parts.iter().map(|(_, (_, part))| part.values.len()).sum();
        matrix.indices.try_reserve(len)?;
        matrix.values.try_reserve(len)?;
        for row in 0..rows {
            for &(offset, (factor, part)) in &parts {
                let (columns, values) = part.row(row);
                matrix
                    .indices
                    .extend(columns.iter().map(|column| column + offset as u32));
                matrix
                    .values
                    .extend(values.iter().map(|value| factor * value));
            }
            matrix.push_row([])?;
        }
    }
    Ok(matrix)
}
