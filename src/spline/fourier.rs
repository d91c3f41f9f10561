//! Integrals of a cubic spline against sines and cosines, to full precision at any frequency.

use std::ops::{Add, Mul, Sub};

use super::Curve;
use crate::Real;

/// Below this many radians a span, integration by parts cancels and a series takes over.
const SERIES_LIMIT: f64 = 2.0;
/// Frequencies that share the set-up of each piece.
const GROUP: usize = 16;

/// 1 / (n! (n + 4)): the series of the integral of `u³ exp(iθu)` over the unit interval.
const SERIES: [f64; 24] = {
    let (mut terms, mut factorial, mut n) = ([0.0; 24], 1.0, 0);
    while n < terms.len() {
        terms[n] = 1.0 / (factorial * (n + 4) as f64);
        n += 1;
        factorial *= n as f64;
    }
    terms
};

/// A complex number, named for the two integrals that it holds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Phasor {
    /// The real part.
    pub cos: f64,
    /// The imaginary part.
    pub sin: f64,
}

impl Phasor {
    fn at(angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        Self { cos, sin }
    }

    fn times_i(self) -> Self {
        Self {
            cos: -self.sin,
            sin: self.cos,
        }
    }
}

impl Add for Phasor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cos: self.cos + other.cos,
            sin: self.sin + other.sin,
        }
    }
}

impl Sub for Phasor {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            cos: self.cos - other.cos,
            sin: self.sin - other.sin,
        }
    }
}

impl Mul<f64> for Phasor {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            cos: self.cos * factor,
            sin: self.sin * factor,
        }
    }
}

/// The means of the cubic Bernstein polynomials times a wave that turns by `angle` from `start`
/// to `end`.
#[inline(always)]
fn bernstein_means(angle: f64, start: Phasor, end: Phasor) -> [Phasor; 4] {
    // Means of the powers of u, by whichever direction of their recurrence is stable.
    let mut powers = [Phasor::default(); 4];
    if angle.abs() < SERIES_LIMIT {
        let square = -angle * angle;
        let terms = SERIES.as_chunks::<2>().0.iter();
        let sum = |[even, odd]: [f64; 2], term: &[f64; 2]| {
            [even * square + term[0], odd * square + term[1]]
        };
        let [even, odd] = terms.rfold([0.0; 2], sum);
        powers[3] = start * even + start.times_i() * (angle * odd);
        for j in (1..4).rev() {
            powers[j - 1] = (end - powers[j].times_i() * angle) * (j as f64).recip();
        }
    } else {
        let scale = angle.recip();
        powers[0] = (start - end).times_i() * scale;
        for j in 1..4 {
            powers[j] = (powers[j - 1] * j as f64 - end).times_i() * scale;
        }
    }
    let [m0, m1, m2, m3] = powers;
    [
        m0 - m3 - (m1 - m2) * 3.0,
        (m1 - m2 * 2.0 + m3) * 3.0,
        (m2 - m3) * 3.0,
        m3,
    ]
}

fn weighted_sum(values: [Phasor; 4], weights: [f64; 4]) -> Phasor {
    values[0] * weights[0]
        + values[1] * weights[1]
        + values[2] * weights[2]
        + values[3] * weights[3]
}

impl<R: Real> Curve<'_, R> {
    /// Integrates a cubic spline times `exp(iωx)` over its domain. `of_spline(index, integral)` gets
    /// the result for each frequency ω, and `of_basis` that of each B-spline for the last one.
    ///
    /// # Panics
    /// If the degree is not 3.
    pub fn fourier_integrals(
        &self,
        frequencies: &[R],
        mut of_spline: impl FnMut(usize, Phasor),
        mut of_basis: impl FnMut(usize, Phasor),
    ) {
        assert_eq!(self.knots.degree(), 3);
        for (group, members) in frequencies.chunks(GROUP).enumerate() {
            let is_last = (group + 1) * GROUP >= frequencies.len();
            let sums = self.integrate_group(members, is_last.then_some(&mut of_basis));
            for (member, &sum) in sums[..members.len()].iter().enumerate() {
                of_spline(group * GROUP + member, sum);
            }
        }
    }

    fn integrate_group(
        &self,
        frequencies: &[R],
        mut of_basis: Option<&mut impl FnMut(usize, Phasor)>,
    ) -> [Phasor; GROUP] {
        let knots = self.knots;
        let (mut sums, mut waves) = ([Phasor::default(); GROUP], [Phasor::default(); GROUP]);
        for (wave, frequency) in waves.iter_mut().zip(frequencies) {
            *wave = Phasor::at(frequency.widen() * knots.domain().0);
        }
        // The integrals so far of the B-splines on the current span.
        let mut open = [Phasor::default(); 4];
        for span in knots.spans() {
            if !knots.is_empty_span(span) {
                let (right, length) = (knots.at(span + 1), knots.at(span + 1) - knots.at(span));
                let piece = knots.piece::<4>(span, self.coefficients(0));
                let mut means = [Phasor::default(); 4];
                for ((sum, wave), frequency) in sums.iter_mut().zip(&mut waves).zip(frequencies) {
                    let start = std::mem::replace(wave, Phasor::at(frequency.widen() * right));
                    means = bernstein_means(frequency.widen() * length, start, *wave);
                    *sum = *sum + weighted_sum(means, piece) * length;
                }
                if of_basis.is_some() {
                    let extraction = knots.extraction::<4>(span);
                    for (j, sum) in open.iter_mut().enumerate() {
                        *sum = *sum + weighted_sum(means, extraction.map(|row| row[j])) * length;
                    }
                }
            }
            if let Some(of_basis) = &mut of_basis {
                of_basis(span - 3, open[0]);
            }
            open = [open[1], open[2], open[3], Phasor::default()];
        }
        if let Some(of_basis) = of_basis {
            (0..3).for_each(|j| of_basis(knots.coefficient_count() - 3 + j, open[j]));
        }
        sums
    }
}
