//! A space of splines as the matrix T from its parameters to the Bernstein coefficients of every triangle.

use crate::linalg::SparseRows;
use crate::pde::mesh::NONE;
use crate::pde::simplex::bezier::count;
use crate::{Result, memory};

/// T, a triangle at a time.
#[derive(Debug, Default)]
pub struct Basis {
    /// The number of parameters.
    pub dimension: usize,
    /// How many of them, at the start, leave the spline zero on the boundary.
    pub interior: usize,
    pieces: Vec<Piece>,
    parameters: Vec<u32>,
    rows: SparseRows,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    degree: usize,
    parameters_end: usize,
    /// None if each coefficient is a parameter, or zero.
    first_row: Option<usize>,
}

impl Basis {
    /// Adds a triangle whose coefficients are these parameters, or zero for [`NONE`].
    pub fn push_plain(&mut self, degree: usize, parameters: &[u32]) -> Result<()> {
        self.parameters.try_reserve(parameters.len())?;
        self.parameters.extend_from_slice(parameters);
        memory::push(
            &mut self.pieces,
            Piece {
                degree,
                parameters_end: self.parameters.len(),
                first_row: None,
            },
        )
    }

    /// Adds a triangle whose coefficients are a dense `matrix`, by rows, times these parameters.
    pub fn push_mapped(&mut self, degree: usize, parameters: &[u32], matrix: &[f64]) -> Result<()> {
        let (cell, first_row) = (self.pieces.len(), self.rows.row_count());
        self.push_plain(degree, parameters)?;
        self.pieces[cell].first_row = Some(first_row);
        matrix.chunks_exact(parameters.len()).try_for_each(|row| {
            let entries = row.iter().copied().enumerate();
            self.rows
                .push(entries.filter(|&(column, value)| value != 0.0 && parameters[column] != NONE))
        })
    }

    /// The number of triangles.
    pub fn cell_count(&self) -> usize {
        self.pieces.len()
    }

    /// A triangle's degree.
    #[inline]
    pub fn degree(&self, cell: usize) -> usize {
        self.pieces[cell].degree
    }

    /// The parameters that bear on a triangle.
    #[inline]
    pub fn parameters(&self, cell: usize) -> &[u32] {
        let start = cell
            .checked_sub(1)
            .map_or(0, |before| self.pieces[before].parameters_end);
        &self.parameters[start..self.pieces[cell].parameters_end]
    }

    /// Each coefficient's terms, by place in [`Self::parameters`]; none if the coefficients are the parameters.
    #[inline]
    pub fn rows(&self, cell: usize) -> Option<impl Iterator<Item = &[(usize, f64)]> + Clone> {
        let Piece {
            degree, first_row, ..
        } = self.pieces[cell];
        first_row.map(|first| (first..first + count(degree)).map(|row| self.rows.row(row)))
    }

    /// Visits each entry of a triangle's rows of T: the coefficient, the parameter and the value.
    #[inline]
    pub fn for_each_entry(&self, cell: usize, mut visit: impl FnMut(usize, usize, f64)) {
        let parameters = self.parameters(cell);
        match self.rows(cell) {
            None => (parameters.iter().enumerate())
                .filter(|&(_, &parameter)| parameter != NONE)
                .for_each(|(row, &parameter)| visit(row, parameter as usize, 1.0)),
            Some(rows) => rows.enumerate().for_each(|(row, terms)| {
                terms
                    .iter()
                    .for_each(|&(column, value)| visit(row, parameters[column] as usize, value));
            }),
        }
    }

    /// A triangle's coefficients, at the start of `room`.
    #[inline]
    pub fn expand<'a>(
        &self,
        cell: usize,
        parameters: &[f64],
        room: &'a mut [f64],
    ) -> &'a mut [f64] {
        let coefficients = &mut room[..count(self.degree(cell))];
        coefficients.fill(0.0);
        self.for_each_entry(cell, |row, parameter, value| {
            coefficients[row] += value * parameters[parameter]
        });
        coefficients
    }
}
