//! The matrix and the triangle in a flat array, for callers that keep no object between calls.
//!
//! A header is followed by each column with its error, and then by the triangle's rows. Fingerprints
//! in the header tell whether these belong to the problem at hand.

use std::hash::{DefaultHasher, Hasher};

use super::Deconvolver;
use super::matrix::Matrix;
use super::system::{Triangle, empty_factor};
use crate::Result;
use crate::spline::Knots;

/// The fingerprints of the matrix and of the data, the triangle's width, and its residual sum.
const HEADER: usize = 4;

fn fingerprint<'a>(numbers: impl Iterator<Item = &'a f64>) -> f64 {
    let mut hasher = DefaultHasher::new();
    numbers.for_each(|number| hasher.write_u64(number.to_bits()));
    (hasher.finish() >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64
}

impl Deconvolver {
    /// The most numbers that [`save`](Self::save) writes.
    pub fn saved_length(points: usize, coefficients: usize) -> Option<usize> {
        let each = points.checked_add(coefficients)?.checked_add(2)?;
        coefficients.checked_mul(each)?.checked_add(HEADER)
    }

    fn fingerprints(&self, knots: Knots) -> [f64; 2] {
        let problem = self.instrument.response.numbers().chain(&self.instrument.x);
        let data = self
            .data
            .iter()
            .flat_map(|data| data.y.iter().chain(&data.weights));
        [
            fingerprint(problem.chain(knots.values())),
            fingerprint(data),
        ]
    }

    /// Writes the state that the latest solution left.
    pub fn save(&self, saved: &mut [f64]) {
        let (Some(matrix), Some(triangle)) = (&self.matrix, &self.triangle) else {
            return saved[..HEADER].fill(-1.0);
        };
        let (factor, [problem, data]) = (
            triangle.factor.triangle(),
            self.fingerprints(matrix.knots()),
        );
        let header = [
            problem,
            data,
            factor.shape().width as f64,
            triangle.residual,
        ];
        let columns = matrix.columns.iter();
        let columns = columns.flat_map(|column| column.values.iter().chain([&column.error]));
        let rows = (0..matrix.columns.len()).map(|index| factor.row(index));
        let rows = rows.flat_map(|(band, side)| band.iter().chain(side));
        for (slot, number) in saved
            .iter_mut()
            .zip(header.iter().chain(columns).chain(rows))
        {
            *slot = *number;
        }
    }

    /// Takes the matrix from what [`save`](Self::save) wrote, and with `same_data` the triangle, as far as
    /// they belong to the current knots and data.
    pub fn restore(&mut self, saved: &[f64], same_data: bool) -> Result<()> {
        let ((header, mut rest), count) =
            (saved.split_at(HEADER), self.knots().coefficient_count());
        let [problem, data] = self.fingerprints(self.knots());
        if header[0] != problem || !(1.0..=count as f64).contains(&header[2]) {
            return Ok(());
        }
        let mut matrix = Matrix::zero(&self.instrument, self.knots())?;
        for column in &mut matrix.columns {
            let len = column.values.len();
            column.values.copy_from_slice(&rest[..len]);
            (column.error, rest) = (rest[len], &rest[len + 1..]);
        }
        self.matrix = Some(matrix);
        if same_data && header[1] == data {
            let (width, residual) = (header[2] as usize, header[3]);
            let mut factor = empty_factor(count, width)?;
            for (index, row) in rest.chunks_exact(width + 1).take(count).enumerate() {
                factor.add_row(index, &row[..width], |_| row[width]);
            }
            self.triangle = Some(Triangle { factor, residual });
        }
        Ok(())
    }
}
