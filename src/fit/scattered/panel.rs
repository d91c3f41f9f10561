//! The points of one cell, as rows in the cell's own basis.

use crate::linalg::{FrontalQr, Method};
use crate::memory::{self, area};
use crate::simd::dispatch;
use crate::spline::MAX_AXES;
use crate::{Result, threads};

/// Points handled by one task. Larger panels are reduced in parts, which are then merged.
pub const TASK_POINTS: usize = 4096;

/// Fewer rows cost less to keep than to reduce.
const FEWEST_REDUCED: usize = 24;

/// For each axis, the first coefficient that a cell uses.
pub type Cell = [usize; MAX_AXES];

/// Weighted equations whose rows are tensor products of a few functions on each axis.
pub trait Source: Sync {
    /// For each axis, the number of functions on a cell and the number of coefficients.
    fn axes(&self) -> &[(usize, usize)];

    /// The number of right-hand sides.
    fn sides(&self) -> usize;

    /// Whether the weights differ too much for reflections.
    fn is_stiff(&self) -> bool;

    /// Writes the weights, the greatest of which should be about 1, then a column of weighted values
    /// for each side.
    fn load_data(&self, points: &[usize], weights: &mut [f64], sides: &mut [f64]);

    /// Writes a column for each of an axis's functions on a cell.
    fn load_basis(&self, axis: usize, cell: usize, points: &[usize], columns: &mut [f64]);

    /// The matrix that takes a cell's coefficients along an axis to those of its local functions,
    /// unless they are the same.
    fn to_local(&self, axis: usize, cell: usize) -> Option<&[f64]>;

    /// The number of functions on a cell.
    fn local_count(&self) -> usize {
        self.axes().iter().map(|axis| axis.0).product()
    }
}

/// Rows in a cell's basis, stored by columns: the local functions, last axis fastest, then the sides.
#[derive(Default)]
pub struct LocalRows {
    pub height: usize,
    pub columns: Vec<f64>,
    /// The part of the residual sum that no spline can remove.
    pub unexplained: f64,
}

pub struct Panel {
    pub cell: Cell,
    pub points: Vec<usize>,
    /// Empty until [`reduce_new_panels`] has seen the panel.
    pub rows: LocalRows,
    /// The residual sum of the latest spline measured.
    pub residual: f64,
}

impl Panel {
    pub fn new(cell: Cell, points: Vec<usize>) -> Self {
        Self {
            cell,
            points,
            rows: LocalRows::default(),
            residual: 0.0,
        }
    }
}

impl LocalRows {
    /// Replaces the rows by one for each point. `basis` is workspace.
    pub fn load(
        &mut self,
        source: &dyn Source,
        cell: &Cell,
        points: &[usize],
        basis: &mut Vec<f64>,
    ) -> Result<()> {
        let (height, local_count) = (points.len(), source.local_count());
        self.height = height;
        resize(
            &mut self.columns,
            area(height, local_count + source.sides())?,
        )?;
        let (columns, sides) = self.columns.split_at_mut(height * local_count);
        source.load_data(points, &mut columns[..height], sides);

        let mut filled = 1;
        for (axis, &(order, _)) in source.axes().iter().enumerate() {
            resize(basis, order * height)?;
            source.load_basis(axis, cell[axis], points, basis);
            dispatch!(|_| multiply_out(&mut columns[..filled * order * height], basis, height));
            filled *= order;
        }
        Ok(())
    }

    /// Calls `visit` with the rows' residuals for each side, given the local coefficients of each
    /// side in turn. `residuals` is workspace.
    pub fn for_each_side(
        &self,
        pieces: &[f64],
        sides: usize,
        residuals: &mut Vec<f64>,
        mut visit: impl FnMut(&[f64]),
    ) -> Result<()> {
        let (height, local_count) = (self.height, pieces.len() / sides);
        resize(residuals, height)?;
        let (columns, values) = self.columns.split_at(height * local_count);
        for (side, piece) in pieces.chunks_exact(local_count).enumerate() {
            residuals.copy_from_slice(&values[side * height..][..height]);
            dispatch!(|_| for (index, coefficient) in piece.iter().enumerate() {
                let column = &columns[index * height..][..height];
                residuals
                    .iter_mut()
                    .zip(column)
                    .for_each(|(residual, entry)| *residual -= coefficient * entry);
            });
            visit(residuals);
        }
        Ok(())
    }

    fn add_to(&self, front: &mut FrontalQr, local_count: usize) {
        front.add_rows(0..local_count, self.height, |part, mut rows| {
            for (index, column) in self.columns.chunks_exact(self.height).enumerate() {
                let target = if index < local_count {
                    rows.column(index)
                } else {
                    rows.side(index - local_count)
                };
                target.copy_from_slice(&column[part.clone()]);
            }
        });
    }

    fn from_triangle(front: &mut FrontalQr) -> Result<Self> {
        let triangle = front.finish();
        let (height, sides) = (triangle.shape().columns, triangle.shape().sides);
        let mut columns = memory::filled(area(height, height + sides)?, 0.0)?;
        for row in 0..height {
            let (band, values) = triangle.row(row);
            for (column, &entry) in (row..).zip(band[..height - row].iter().chain(values)) {
                columns[column * height + row] = entry;
            }
        }
        Ok(Self {
            height,
            columns,
            unexplained: triangle.residual(),
        })
    }
}

/// Changes the length of a workspace without clearing it.
pub fn resize(vector: &mut Vec<f64>, len: usize) -> Result<()> {
    vector.try_reserve(len.saturating_sub(vector.len()))?;
    vector.resize(len, 0.0);
    Ok(())
}

/// Replaces the leading columns by their products with each column of `basis`, which runs fastest.
#[inline(always)]
fn multiply_out(columns: &mut [f64], basis: &[f64], height: usize) {
    for source in (0..columns.len() / basis.len()).rev() {
        let (source, group) = (source * height, source * basis.len());
        for (i, factors) in basis.chunks_exact(height).enumerate().rev() {
            let (earlier, target) = columns.split_at_mut(group + i * height);
            match earlier.get(source..source + height) {
                Some(source) => target
                    .iter_mut()
                    .zip(source)
                    .zip(factors)
                    .for_each(|((slot, a), b)| *slot = a * b),
                None => target
                    .iter_mut()
                    .zip(factors)
                    .for_each(|(slot, factor)| *slot *= factor),
            }
        }
    }
}

#[derive(Default)]
struct Reducer {
    front: FrontalQr,
    loaded: LocalRows,
    basis: Vec<f64>,
}

impl Reducer {
    fn reduce(&mut self, source: &dyn Source, cell: &Cell, points: &[usize]) -> Result<LocalRows> {
        let local_count = source.local_count();
        // A few rows stay as they are, which keeps the exact dependences of a deficient system.
        if points.len() < FEWEST_REDUCED.max(2 * local_count) {
            let mut rows = LocalRows::default();
            rows.load(source, cell, points, &mut self.basis)?;
            return Ok(rows);
        }
        self.start(source, points.len())?;
        for block in points.chunks(self.front.block_rows()) {
            self.loaded.load(source, cell, block, &mut self.basis)?;
            self.loaded.add_to(&mut self.front, local_count);
        }
        LocalRows::from_triangle(&mut self.front)
    }

    fn merge(&mut self, source: &dyn Source, parts: &[LocalRows]) -> Result<LocalRows> {
        self.start(source, parts.iter().map(|part| part.height).sum())?;
        parts
            .iter()
            .for_each(|part| part.add_to(&mut self.front, source.local_count()));
        let mut rows = LocalRows::from_triangle(&mut self.front)?;
        rows.unexplained += parts.iter().map(|part| part.unexplained).sum::<f64>();
        Ok(rows)
    }

    fn start(&mut self, source: &dyn Source, rows: usize) -> Result<()> {
        let method = if source.is_stiff() {
            Method::Rotations
        } else {
            Method::Reflections
        };
        self.front.reset(
            rows,
            (source.local_count(), source.local_count()),
            source.sides(),
            method,
        )
    }
}

/// Gives rows to the panels that have none. No panel may be without points.
pub fn reduce_new_panels(source: &dyn Source, panels: &mut [Panel]) -> Result<()> {
    let task_points = TASK_POINTS.max(32 * source.local_count());
    let is_new = |panel: &Panel| panel.rows.height == 0;
    let new = || panels.iter().filter(|panel| is_new(panel));
    let points: usize = new().map(|panel| panel.points.len()).sum();
    let part_count = |panel: &Panel| panel.points.len().div_ceil(task_points);
    let mut parts =
        memory::collected((0..new().map(part_count).sum()).map(|_: usize| LocalRows::default()))?;

    let tasks = new().flat_map(|panel| {
        panel
            .points
            .chunks(task_points)
            .map(|points| (&panel.cell, points))
    });
    let operations = points.saturating_mul(source.local_count().pow(2));
    threads::for_each(
        operations,
        tasks.zip(&mut parts),
        |reducer: &mut Reducer, ((cell, points), part)| {
            *part = reducer.reduce(source, cell, points)?;
            Ok(())
        },
    )?;

    let (mut reducer, mut rest) = (Reducer::default(), &mut parts[..]);
    for panel in panels.iter_mut().filter(|panel| is_new(panel)) {
        let own;
        (own, rest) = rest.split_at_mut(part_count(panel));
        panel.rows = if let [only] = own {
            std::mem::take(only)
        } else {
            reducer.merge(source, own)?
        };
    }
    Ok(())
}
