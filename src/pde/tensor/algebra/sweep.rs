//! Gauss-Seidel sweeps, by points or by whole lines, where one process holds the box.

use super::lines::blend;
use super::matrix::Scratch;
use super::{Band, Cholesky, Entries, Extent, Matrix};
use crate::{Result, memory};

/// The order of a sweep.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The index that comes at this step of `count`.
    #[inline]
    fn index(self, step: usize, count: usize) -> usize {
        if self == Self::Forward {
            step
        } else {
            count - 1 - step
        }
    }
}

/// What a sweep solves for at once.
pub enum Relaxation {
    /// One unknown, with this factor of over-relaxation.
    Points(f64),
    /// A line, with the factor of its own band. A polar axis has none.
    Lines(Vec<Option<Cholesky>>),
}

impl Relaxation {
    pub fn lines(matrix: &Matrix) -> Result<Self> {
        let extent = &matrix.rows.extents[0];
        let (mut band, mut factors) = (Band::zeros(extent.count(), matrix.reach[0])?, Vec::new());
        for line in matrix.rows.lines() {
            matrix.own_band(line, &mut band);
            let factor =
                (!matrix.rows.is_tied(line)).then(|| Cholesky::new(&band, extent.is_periodic));
            memory::push(&mut factors, factor.transpose()?)?;
        }
        Ok(Self::Lines(factors))
    }
}

impl Matrix {
    /// Improves `x` by one sweep. Each line's residual comes from the kernel of the product, so a Kronecker sum keeps
    /// its sum factorisation.
    pub fn sweep(
        &self,
        relaxation: &Relaxation,
        direction: Direction,
        b: &[f64],
        x: &mut [f64],
    ) -> Result<()> {
        let ([length, rows, planes], neighbours) = (self.rows.shape(), self.neighbours_in(x));
        let (mut scratch, mut band) = (Scratch::default(), Band::zeros(length, self.reach[0])?);
        let (mut change, mut reciprocals) = (memory::zeroed(length)?, memory::zeroed(length)?);
        for k in (0..planes).map(|step| direction.index(step, planes)) {
            self.begin_plane(k, (x, &neighbours), &mut scratch)?;
            for j in (0..rows).map(|step| direction.index(step, rows)) {
                let number = self.rows.line_number([j, k]);
                self.line_product([j, k], (x, &neighbours), &mut scratch, &mut change)?;
                blend(&mut change, -1.0, [(1.0, &b[number * length..])]);
                match relaxation {
                    Relaxation::Lines(factors) if factors[number].is_some() => {
                        factors[number]
                            .iter()
                            .for_each(|factor| factor.solve(&mut change));
                    }
                    &Relaxation::Points(weight) if !self.rows.is_tied([j, k]) => {
                        self.own_band([j, k], &mut band);
                        let extent = &self.rows.extents[0];
                        let diagonal = band
                            .reach
                            .diagonal(extent)
                            .map(|offset| (1.0, band.diagonal(offset)));
                        blend(&mut reciprocals, 0.0, diagonal);
                        reciprocals
                            .iter_mut()
                            .for_each(|value| *value = weight / *value);
                        substitute(&band, extent, direction, &reciprocals, &mut change);
                    }
                    _ => {
                        self.own_band([j, k], &mut band);
                        let diagonal = band.values.iter().sum::<f64>() / length as f64;
                        change.iter_mut().for_each(|value| *value /= diagonal);
                    }
                }
                blend(
                    &mut x[number * length..][..length],
                    1.0,
                    [(1.0, &change[..])],
                );
                self.follow_change([j, k], &change, &mut scratch.planes);
            }
        }
        Ok(())
    }

    /// Sets `x` to a sweep from zero and one back.
    pub fn ssor(&self, weight: f64, b: &[f64], x: &mut [f64]) -> Result<()> {
        x.fill(0.0);
        self.sweep(&Relaxation::Points(weight), Direction::Forward, b, x)?;
        self.sweep(&Relaxation::Points(weight), Direction::Backward, b, x)
    }

    /// Keeps the contracted planes of a Kronecker sum true after a line has changed.
    fn follow_change(&self, [j, k]: [usize; 2], change: &[f64], planes: &mut [f64]) {
        let Entries::Kronecker(sum) = &self.entries else {
            return;
        };
        let [length, rows, _] = self.rows.shape();
        for (band, plane) in sum.factors[2]
            .iter()
            .zip(planes.chunks_mut((length * rows).max(1)))
        {
            let offsets = band.reach.diagonal(&self.rows.extents[2]);
            blend(
                &mut plane[j * length..][..length],
                1.0,
                offsets.map(|offset| (band.entry(k, offset), change)),
            );
        }
    }
}

/// Solves with the triangle of a band that a sweep has passed.
fn substitute(
    band: &Band,
    extent: &Extent,
    direction: Direction,
    reciprocals: &[f64],
    line: &mut [f64],
) {
    let (length, depth) = (line.len(), band.reach.below);
    for step in 0..length {
        let (i, mut sum) = (direction.index(step, length), 0.0);
        if extent.is_periodic && step + depth >= length {
            let passed = band
                .reach
                .columns(i, extent)
                .filter(|&(_, column)| direction.index(column, length) < step);
            sum = passed
                .map(|(offset, column)| band.entry(i, offset) * line[column])
                .sum();
        } else {
            // The nearest comes last, since it has only just been found.
            for distance in (1..depth.min(step) + 1).rev() {
                let column = direction.index(step - distance, length);
                sum += band.entry(i, column + depth - i) * line[column];
            }
        }
        line[i] = (line[i] - sum) * reciprocals[i];
    }
}
