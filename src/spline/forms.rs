//! Polynomials in powers of `x`, and splines as lists of polynomial pieces.

use std::f64::consts::PI;

use super::{ANY_ORDER, Curve, Knots, MAX_DEGREE, bernstein};
use crate::error::{check_finite, invalid};
use crate::{Result, memory};

/// The B-spline coefficients of the sum of `powers[j] · xʲ`, by Marsden's identity.
pub fn from_powers(knots: Knots, powers: &[f64]) -> Result<Vec<f64>> {
    let degree = knots.degree();
    if powers.len() > knots.order() {
        invalid!(
            "{} powers are too many for the degree {degree}",
            powers.len()
        );
    }
    check_finite("powers", powers)?;
    let binomials = bernstein::binomials::<ANY_ORDER>(knots.order());
    memory::collected((0..knots.coefficient_count()).map(|index| {
        let mut symmetric = [0.0; ANY_ORDER];
        symmetric[0] = 1.0;
        for knot in &knots.values()[index + 1..][..degree] {
            for j in (1..powers.len()).rev() {
                symmetric[j] += knot * symmetric[j - 1];
            }
        }
        let terms = (0..powers.len()).map(|j| powers[j] * (symmetric[j] / binomials[j]));
        terms.rev().sum()
    }))
}

/// How the polynomial on an interval `a..b` is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// In powers of `x - a`.
    Power,
    /// In Chebyshev polynomials of the interval, with the first and the last term halved. A constant
    /// is halved once.
    Chebyshev,
}

impl Knots<'_> {
    /// The spans that are not empty.
    pub(crate) fn piece_spans(&self) -> impl Iterator<Item = usize> {
        self.spans().filter(|&span| !self.is_empty_span(span))
    }
}

impl Curve<'_> {
    /// Writes the ends of the [pieces](Knots::piece_spans) of a component, and `order` terms for each.
    pub fn write_pieces(
        &self,
        component: usize,
        form: Form,
        breaks: &mut [f64],
        terms: &mut [f64],
    ) {
        let knots = self.knots();
        let pieces = knots
            .piece_spans()
            .zip(terms.chunks_exact_mut(knots.order()));
        for (index, (span, terms)) in pieces.enumerate() {
            breaks[index..index + 2].copy_from_slice(&knots.values()[span..span + 2]);
            let coefficients = self.coefficients(component);
            match form {
                Form::Power => taylor_terms(knots, span, coefficients, terms),
                Form::Chebyshev => chebyshev_terms(knots.piece(span, coefficients), terms),
            }
        }
    }
}

fn taylor_terms(knots: Knots, span: usize, coefficients: &[f64], terms: &mut [f64]) {
    let curve = Curve::new(knots, coefficients).expect("they are those of a curve");
    curve.all_derivatives(span, knots.at(span), terms);
    let mut factorial = 1.0;
    for (j, term) in terms.iter_mut().enumerate().skip(1) {
        factorial *= j as f64;
        *term /= factorial;
    }
}

/// Samples a piece in Bernstein form, where the points are exact however far from 0 it lies.
fn chebyshev_terms(piece: [f64; ANY_ORDER], terms: &mut [f64]) {
    let degree = terms.len() - 1;
    if degree == 0 {
        terms[0] = 2.0 * piece[0];
        return;
    }
    let cosine = |multiple: usize| (PI * (multiple % (2 * degree)) as f64 / degree as f64).cos();
    terms.fill(0.0);
    for point in 0..=degree {
        let fractions = std::iter::repeat(0.5 + 0.5 * cosine(point));
        let sample = bernstein::blossom(&mut { piece }[..=degree], fractions);
        let weight = if point % degree == 0 { 1.0 } else { 2.0 } / degree as f64;
        for (j, term) in terms.iter_mut().enumerate() {
            *term += weight * sample * cosine(j * point);
        }
    }
}

/// Polynomial pieces over borrowed arrays. The end pieces go on beyond the breaks.
#[derive(Clone, Copy, Debug)]
pub struct Pieces<'a> {
    form: Form,
    order: usize,
    breaks: Knots<'a>,
    terms: &'a [f64],
}

impl<'a> Pieces<'a> {
    /// The breaks should increase. As for [`Knots`], only the ends are checked.
    pub fn new(form: Form, degree: usize, breaks: &'a [f64], terms: &'a [f64]) -> Result<Self> {
        if degree > MAX_DEGREE {
            invalid!("degree {degree} is above the limit of {MAX_DEGREE}");
        }
        if !matches!(breaks, [first, .., last] if first < last && (last - first).is_finite()) {
            invalid!("there must be two breaks or more, finite and increasing");
        }
        if terms.len() != memory::area(breaks.len() - 1, degree + 1)? {
            invalid!("each piece needs {} terms", degree + 1);
        }
        Ok(Self {
            form,
            order: degree + 1,
            breaks: Knots::new(breaks, 0)?,
            terms,
        })
    }

    /// The value at `x`, by Horner's or Clenshaw's recurrence.
    #[inline]
    pub fn value(&self, x: f64) -> f64 {
        if x.is_nan() {
            return x;
        }
        let piece = self.breaks.span(x);
        let (start, end) = (self.breaks.at(piece), self.breaks.at(piece + 1));
        match (self.form, &self.terms[piece * self.order..][..self.order]) {
            (Form::Power, terms) => terms
                .iter()
                .rfold(0.0, |sum, term| sum * (x - start) + term),
            (Form::Chebyshev, [first, inner @ .., last]) => {
                let local = ((x - start) - (end - x)) / (end - start);
                let step =
                    |(next, after): (f64, f64), term| (term + 2.0 * local * next - after, next);
                let (next, after) = inner.iter().copied().rfold((0.5 * last, 0.0), step);
                0.5 * first + local * next - after
            }
            (Form::Chebyshev, constant) => 0.5 * constant[0],
        }
    }
}
