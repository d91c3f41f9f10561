//! The squared residuals of a fit, summed over each grid line.

use super::GridAxis;
use crate::memory::{self, area};
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Result, threads};

/// The first axis is cut into at most this many bands, each a task.
const MAX_BANDS: usize = 8;
const MIN_BAND_LINES: usize = 64;

/// Adds the squared residuals of one component to `sums[axis][line]`.
pub fn add_line_sums(
    axes: &[GridAxis],
    data: &[f64],
    coefficients: &[f64],
    sums: &mut [Vec<f64>],
) -> Result<()> {
    let lines = axes[0].line_count();
    let (width, band_lines) = (
        data.len() / lines,
        lines.div_ceil(MAX_BANDS).max(MIN_BAND_LINES),
    );
    let (first_sums, other_sums) = sums.split_first_mut().expect("there is an axis");
    let mut column_sums = memory::filled(area(lines.div_ceil(band_lines), width)?, 0.0)?;

    let bands = first_sums
        .chunks_mut(band_lines)
        .zip(column_sums.chunks_exact_mut(width))
        .enumerate();
    threads::for_each(
        2 * data.len(),
        bands,
        |buffers: &mut [Vec<f64>; 2], (band, (row_sums, column_sums))| {
            let start = band * band_lines;
            let (first, (last, weights)) = (
                axes[0].row(start).0,
                axes[0].row(start + row_sums.len() - 1),
            );
            let slab = coefficients.len() / axes[0].coefficient_count();
            let rows = expand(
                &axes[1..],
                &coefficients[first * slab..(last + weights.len()) * slab],
                buffers,
            )?;
            for (line, sum) in (start..).zip(row_sums) {
                let (offset, weights) = axes[0].row(line);
                let (rows, values) = (
                    &rows[(offset - first) * width..],
                    &data[line * width..][..width],
                );
                *sum += dispatch!(|simd| match *weights {
                    // The copy lets the common case keep its weights in registers.
                    [a, b, c, d] => add_squares(simd, &[a, b, c, d], rows, values, column_sums),
                    _ => add_squares(simd, weights, rows, values, column_sums),
                });
            }
            Ok(())
        },
    )?;

    let mut inner = width;
    for sums in other_sums {
        inner /= sums.len();
        for slab in column_sums.chunks_exact(inner * sums.len()) {
            sums.iter_mut()
                .zip(slab.chunks_exact(inner))
                .for_each(|(sum, run)| *sum += run.iter().sum::<f64>());
        }
    }
    Ok(())
}

/// Evaluates along all the `axes`, which are the last ones of `coefficients`.
fn expand<'a>(
    axes: &[GridAxis],
    coefficients: &[f64],
    [done, next]: &'a mut [Vec<f64>; 2],
) -> Result<&'a [f64]> {
    let mut inner = 1;
    for (step, axis) in axes.iter().rev().enumerate() {
        let source = if step == 0 { coefficients } else { &done[..] };
        let size = area(source.len() / axis.coefficient_count(), axis.line_count())?;
        axis.expand(source, inner, memory::zero(next, size)?);
        std::mem::swap(done, next);
        inner *= axis.line_count();
    }
    if axes.len() % 2 == 1 {
        // The next call then finds its memory where it looks first.
        std::mem::swap(done, next);
        return Ok(next);
    }
    Ok(done)
}

/// Adds the squares of `values` less the blend of `rows` to `sums`, and returns their total.
#[inline(always)]
fn add_squares<S: Simd>(
    simd: S,
    weights: &[f64],
    rows: &[f64],
    values: &[f64],
    sums: &mut [f64],
) -> f64 {
    let (len, width) = (Lanes::<S>::LEN, values.len());
    let mut total = Lanes::splat(simd, 0.0);
    let whole = width - width % len;
    for at in (0..whole).step_by(len) {
        let mut residual = Lanes::load(simd, &values[at..]);
        for (i, &weight) in weights.iter().enumerate() {
            residual = total
                .constant(-weight)
                .times_plus(Lanes::load(simd, &rows[i * width + at..]), residual);
        }
        let square = residual * residual;
        total = total + square;
        (Lanes::load(simd, &sums[at..]) + square).store(&mut sums[at..]);
    }
    let mut total = total.sum();
    for at in whole..width {
        let fitted = weights
            .iter()
            .enumerate()
            .fold(0.0, |sum, (i, weight)| sum + weight * rows[i * width + at]);
        let square = (values[at] - fitted).powi(2);
        total += square;
        sums[at] += square;
    }
    total
}
