//! From the panels' rows to one banded system, and from coefficients back to the panels.

use super::Embedding;
use super::panel::{Cell, Panel, Source, resize};
use crate::Result;
use crate::linalg::{BandedQr, FrontalQr, Method, SparseRows};
use crate::memory;
use crate::simd::dispatch;

/// Moves between a cell's local functions and the spline's coefficients.
pub struct CellMap<'a> {
    source: &'a dyn Source,
    /// For each local function, its coefficient's distance from the cell's first.
    offsets: Vec<usize>,
    values: Vec<f64>,
    spare: Vec<f64>,
}

impl<'a> CellMap<'a> {
    pub fn new(source: &'a dyn Source) -> Result<Self> {
        let mut offsets = memory::filled(source.local_count(), 0)?;
        let (mut filled, mut stride) = (1, 1);
        for &(order, count) in source.axes().iter().rev() {
            for index in filled..filled * order {
                offsets[index] = offsets[index - filled] + stride;
            }
            (filled, stride) = (filled * order, stride * count);
        }
        Ok(Self {
            source,
            offsets,
            values: Vec::new(),
            spare: Vec::new(),
        })
    }

    fn first_coefficient(&self, cell: &Cell) -> usize {
        self.source
            .axes()
            .iter()
            .zip(cell)
            .fold(0, |index, (&(_, count), first)| index * count + first)
    }

    /// The local coefficients on a cell, one side after another, from all the `coefficients`.
    pub fn pieces(&mut self, cell: &Cell, coefficients: &[f64]) -> Result<&[f64]> {
        let (first, sides) = (self.first_coefficient(cell), self.source.sides());
        resize(&mut self.values, sides * self.offsets.len())?;
        let pieces = self.values.chunks_exact_mut(self.offsets.len());
        for (piece, coefficients) in
            pieces.zip(coefficients.chunks_exact(coefficients.len() / sides))
        {
            piece
                .iter_mut()
                .zip(&self.offsets)
                .for_each(|(slot, offset)| *slot = coefficients[first + offset]);
        }
        self.change_basis(cell, 1, false)?;
        Ok(&self.values)
    }

    /// Applies each axis's matrix, or its transpose, to `values`, in which an entry is a run of
    /// `height` numbers.
    fn change_basis(&mut self, cell: &Cell, height: usize, transposed: bool) -> Result<()> {
        let mut run = self.offsets.len() * height;
        resize(&mut self.spare, self.values.len())?;
        for (axis, &(order, _)) in self.source.axes().iter().enumerate() {
            run /= order;
            let Some(matrix) = self.source.to_local(axis, cell[axis]) else {
                continue;
            };
            let strides = if transposed { (1, order) } else { (order, 1) };
            let (source, target) = (&self.values[..], &mut self.spare[..]);
            match order {
                4 => dispatch!(|_| apply_matrix(matrix, 4, strides, run, source, target)),
                _ => dispatch!(|_| apply_matrix(matrix, order, strides, run, source, target)),
            }
            std::mem::swap(&mut self.values, &mut self.spare);
        }
        Ok(())
    }
}

#[inline(always)]
fn apply_matrix(
    matrix: &[f64],
    order: usize,
    (down, across): (usize, usize),
    run: usize,
    source: &[f64],
    target: &mut [f64],
) {
    for (source, target) in source
        .chunks_exact(order * run)
        .zip(target.chunks_exact_mut(order * run))
    {
        for (i, target) in target.chunks_exact_mut(run).enumerate() {
            if order == 4 {
                let [a, b, c, d] = [0, 1, 2, 3]
                    .map(|j| (matrix[i * down + j * across], &source[j * run..][..run]));
                for (at, slot) in target.iter_mut().enumerate() {
                    *slot = a.0 * a.1[at] + b.0 * b.1[at] + c.0 * c.1[at] + d.0 * d.1[at];
                }
                continue;
            }
            target.fill(0.0);
            for (j, source) in source.chunks_exact(run).enumerate() {
                let entry = matrix[i * down + j * across];
                target
                    .iter_mut()
                    .zip(source)
                    .for_each(|(slot, value)| *slot += entry * value);
            }
        }
    }
}

/// Triangularises the rows of all the panels in `front`. Returns the part of the residual sum that
/// the panels have already set aside.
pub fn assemble(
    front: &mut FrontalQr,
    source: &dyn Source,
    panels: &[Panel],
    embedding: &Embedding,
    method: Method,
) -> Result<f64> {
    let mut map = CellMap::new(source)?;
    let mut order = memory::collected(panels.iter().enumerate().map(|(index, panel)| {
        let first = map.first_coefficient(&panel.cell);
        (
            embedding
                .terms
                .reach(map.offsets.iter().map(|offset| first + offset)),
            index,
        )
    }))?;
    order.sort_unstable_by_key(|(reach, index)| (reach.start, *index));
    let width = order
        .iter()
        .map(|(reach, _)| reach.len())
        .max()
        .unwrap_or(0);
    let row_count = panels.iter().map(|panel| panel.rows.height).sum();
    front.reset(
        row_count,
        (embedding.unknowns, width),
        source.sides(),
        method,
    )?;

    for (reach, index) in order {
        let Panel { cell, rows, .. } = &panels[index];
        let (height, first) = (rows.height, map.first_coefficient(cell));
        let (columns, sides) = rows.columns.split_at(map.offsets.len() * height);
        resize(&mut map.values, columns.len())?;
        map.values.copy_from_slice(columns);
        map.change_basis(cell, height, true)?;
        dispatch!(|_| front.add_rows(
            reach,
            height,
            #[inline(always)]
            |part, mut new| {
                for (offset, column) in map.offsets.iter().zip(map.values.chunks_exact(height)) {
                    for &(unknown, factor) in embedding.terms.row(first + offset) {
                        let entries = new.column(unknown).iter_mut().zip(&column[part.clone()]);
                        entries.for_each(|(slot, entry)| *slot += factor * entry);
                    }
                }
                for (side, column) in sides.chunks_exact(height).enumerate() {
                    new.side(side).copy_from_slice(&column[part.clone()]);
                }
            }
        ));
    }
    front.finish();
    Ok(panels.iter().map(|panel| panel.rows.unexplained).sum())
}

/// Triangularises the rows of `data` and those of `penalty` times `weight` in `front`.
pub fn assemble_penalised(
    front: &mut FrontalQr,
    data: &BandedQr,
    penalty: &SparseRows,
    weight: f64,
    method: Method,
) -> Result<()> {
    let shape = data.shape();
    let mut order =
        memory::collected((0..penalty.row_count()).map(|row| (penalty.reach([row]), row)))?;
    order.sort_unstable_by_key(|(reach, row)| (reach.start, *row));
    let width = order
        .iter()
        .map(|(reach, _)| reach.len())
        .fold(shape.width, usize::max);
    front.reset(
        shape.columns + order.len(),
        (shape.columns, width),
        shape.sides,
        method,
    )?;

    let mut pending = order.into_iter().peekable();
    for index in 0..shape.columns {
        let ((band, sides), reach) = (
            data.row(index),
            index..shape.columns.min(index + shape.width),
        );
        front.add_rows(reach.clone(), usize::from(band[0] != 0.0), |_, mut new| {
            reach
                .clone()
                .zip(band)
                .for_each(|(column, &entry)| new.column(column)[0] = entry);
            sides
                .iter()
                .enumerate()
                .for_each(|(side, &value)| new.side(side)[0] = value);
        });
        while let Some((reach, row)) = pending.next_if(|(reach, _)| reach.start <= index) {
            front.add_rows(reach, 1, |_, mut new| {
                penalty
                    .scaled_row(row, weight)
                    .for_each(|(column, entry)| new.column(column)[0] += entry);
            });
        }
    }
    front.finish();
    Ok(())
}

/// Sets each panel's residual sum for the spline with these coefficients, and returns their total.
pub fn measure_residuals(
    source: &dyn Source,
    panels: &mut [Panel],
    coefficients: &[f64],
) -> Result<f64> {
    let (mut map, mut residuals) = (CellMap::new(source)?, Vec::new());
    for Panel {
        cell,
        rows,
        residual,
        ..
    } in panels.iter_mut()
    {
        *residual = rows.unexplained;
        rows.for_each_side(
            map.pieces(cell, coefficients)?,
            source.sides(),
            &mut residuals,
            |residuals| {
                *residual += residuals.iter().map(|value| value * value).sum::<f64>();
            },
        )?;
    }
    Ok(panels.iter().map(|panel| panel.residual).sum())
}
