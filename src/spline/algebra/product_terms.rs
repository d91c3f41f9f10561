//! The terms of Mørken's formula for the coefficients of a product, grouped as in Patrizi and
//! Sestini, "An algorithmic approach to direct spline products: procedures and computational aspects".
//!
//! A coefficient is a mean, over the ways to share its inner knots between the two factors, of the
//! product of their blossoms. Ways that differ only among equal knots are one term.

use std::array::from_fn;

use super::knot_lists::Pascal;
use crate::simd::{Lanes, Level, Number, Simd, dispatch};
use crate::spline::{ANY_ORDER, Knots};
use crate::{Result, memory};

/// Terms worked out side by side.
const GROUP: usize = 4;
/// Patterns kept, since a few of them recur along the knots.
const KEPT_PATTERNS: usize = 16;

/// The terms for inner knots with one pattern of repeats.
#[derive(Default)]
pub struct Pattern {
    /// Bit `j` says that inner knots `j` and `j + 1` are equal.
    repeats: u128,
    /// They add up to 1.
    pub weights: Vec<f64>,
    /// For each term, the places of the first factor's knots, then those of the second's.
    places: Vec<u8>,
    /// The weights again, a group at a time, with zeros to fill the last.
    group_weights: Vec<[f64; GROUP]>,
    /// For each group, its terms' first places side by side, then their second, and so on.
    group_places: Vec<[u8; GROUP]>,
}

impl Pattern {
    pub fn places(&self, term: usize, degree: usize) -> &[u8] {
        &self.places[term * degree..][..degree]
    }

    fn fill_groups(&mut self, degree: usize) -> Result<()> {
        let last = self.weights.len() - 1;
        for first in (0..=last).step_by(GROUP) {
            let weights = from_fn(|lane| self.weights.get(first + lane).copied().unwrap_or(0.0));
            memory::push(&mut self.group_weights, weights)?;
            for place in 0..degree {
                let places = from_fn(|lane| self.places(last.min(first + lane), degree)[place]);
                memory::push(&mut self.group_places, places)?;
            }
        }
        Ok(())
    }

    /// Shares out the runs of equal knots from place `start` on, given those `taken` before it.
    fn enumerate(
        &mut self,
        terms: &Terms,
        start: usize,
        taken: &mut [Vec<u8>; 2],
        ways: f64,
    ) -> Result<()> {
        let (degrees, degree) = (
            terms.factors.map(|knots| knots.degree()),
            terms.product.degree(),
        );
        if start == degree {
            self.places.try_reserve(degree)?;
            self.places.extend(taken.iter().flatten());
            return memory::push(
                &mut self.weights,
                ways / terms.pascal.choose(degree, degrees[0]),
            );
        }
        let (run, before) = (
            1 + (self.repeats >> start).trailing_ones() as usize,
            taken.each_ref().map(Vec::len),
        );
        for share in run.saturating_sub(degrees[1] - before[1])..=run.min(degrees[0] - before[0]) {
            taken[0].resize(before[0] + share, start as u8);
            taken[1].resize(before[1] + run - share, start as u8);
            self.enumerate(
                terms,
                start + run,
                taken,
                ways * terms.pascal.choose(run, share),
            )?;
            taken[0].truncate(before[0]);
            taken[1].truncate(before[1]);
        }
        Ok(())
    }
}

/// One coefficient of the product.
pub struct Coefficient<'a> {
    pub inner_knots: &'a [f64],
    /// The piece of each factor whose blossom it takes.
    pub spans: [usize; 2],
    pub pattern: &'a Pattern,
}

/// Two factors' knots, and the clamped knots of their product.
pub struct Terms<'a> {
    pub factors: [Knots<'a>; 2],
    pub product: Knots<'a>,
    pascal: Pascal,
    is_grouped: bool,
}

impl<'a> Terms<'a> {
    pub fn new(factors: [Knots<'a>; 2], product: Knots<'a>, is_grouped: bool) -> Result<Self> {
        Ok(Self {
            factors,
            product,
            pascal: Pascal::up_to(product.degree())?,
            is_grouped,
        })
    }

    /// The number of terms of a coefficient when none are grouped.
    pub fn ungrouped_count(&self) -> f64 {
        self.pascal
            .choose(self.product.degree(), self.factors[0].degree())
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Coefficient) -> Result<()>) -> Result<()> {
        let degree = self.product.degree();
        let knots = self.product.values();
        let (mut kept, mut oldest): (Vec<Pattern>, _) = (Vec::new(), 0);
        // A pattern is most often followed by the one that followed it last.
        let (mut index, mut successors) = (0, [0; KEPT_PATTERNS]);
        let mut spans = self.factors.map(|factor| factor.span(knots[0]));
        let mut repeats = if self.is_grouped {
            (1u128 << degree.saturating_sub(1)) - 1
        } else {
            0
        };
        for support in knots.windows(degree + 2) {
            for (span, factor) in spans.iter_mut().zip(&self.factors) {
                while factor.at(*span + 1) <= support[0] {
                    *span += 1;
                }
            }
            if self.is_grouped && degree >= 2 {
                repeats = repeats >> 1
                    | u128::from(support[degree - 1] == support[degree]) << (degree - 2);
            }
            if kept
                .get(successors[index])
                .is_none_or(|pattern| pattern.repeats != repeats)
            {
                successors[index] = match kept.iter().position(|pattern| pattern.repeats == repeats)
                {
                    Some(found) => found,
                    None => self.keep_pattern(repeats, &mut kept, &mut oldest)?,
                };
            }
            index = successors[index];
            visit(Coefficient {
                inner_knots: &support[1..=degree],
                spans,
                pattern: &kept[index],
            })?;
        }
        Ok(())
    }

    #[inline(never)]
    fn keep_pattern(
        &self,
        repeats: u128,
        kept: &mut Vec<Pattern>,
        oldest: &mut usize,
    ) -> Result<usize> {
        let mut pattern = Pattern {
            repeats,
            ..Pattern::default()
        };
        pattern.enumerate(self, 0, &mut Default::default(), 1.0)?;
        pattern.fill_groups(self.product.degree())?;
        let index = std::mem::replace(oldest, (*oldest + 1) % KEPT_PATTERNS);
        if index == kept.len() {
            kept.push(pattern)
        } else {
            kept[index] = pattern
        }
        Ok(index)
    }

    /// Appends the coefficients of the product of two splines, and returns the number of terms.
    pub fn multiply(&self, coefficients: [&[f64]; 2], product: &mut Vec<f64>) -> Result<usize> {
        product.try_reserve(self.product.coefficient_count())?;
        let level = Level::current().at_most_four_lanes();
        dispatch!(at level, |simd| self.multiply_in_lanes(simd, coefficients, product))
    }

    #[inline(always)]
    fn multiply_in_lanes<S: Simd>(
        &self,
        simd: S,
        coefficients: [&[f64]; 2],
        product: &mut Vec<f64>,
    ) -> Result<usize> {
        let mut pieces = [
            Piece::new(simd, self.factors[0], coefficients[0])?,
            Piece::new(simd, self.factors[1], coefficients[1])?,
        ];
        let split = pieces[0].degree();
        let (degree, mut count) = (split + pieces[1].degree(), 0);
        let mut arguments = [0.0; 256];
        self.for_each(
            #[inline(always)]
            |Coefficient {
                 inner_knots,
                 spans,
                 pattern,
             }| {
                pieces[0].move_to(spans[0]);
                pieces[1].move_to(spans[1]);
                // A copy that any `u8` can index, so that the lookups need no checks.
                arguments[..degree].copy_from_slice(&inner_knots[..degree]);
                let mut sums = Lanes::splat(simd, 0.0);
                for (group, weights) in pattern.group_weights.iter().enumerate() {
                    let places = pattern.group_places[group * degree..][..degree].split_at(split);
                    for first in (0..GROUP).step_by(S::F64_LANES) {
                        let left = pieces[0].blossoms(&arguments, places.0, first);
                        let right = pieces[1].blossoms(&arguments, places.1, first);
                        let weights = Lanes::from_fn(
                            simd,
                            #[inline(always)]
                            |lane| weights.get(first + lane).copied().unwrap_or(0.0),
                        );
                        sums = (weights * left).times_plus(right, sums);
                    }
                }
                product.push(sums.sum());
                count += pattern.weights.len();
                Ok(())
            },
        )?;
        Ok(count)
    }
}

/// A factor on one span, with the divisions of its blossom done.
struct Piece<'a, S: Simd> {
    simd: S,
    knots: Knots<'a>,
    coefficients: &'a [f64],
    span: usize,
    /// Copies of the knots around the span and of its coefficients, which need no bounds checks.
    near: [[f64; 2]; ANY_ORDER],
    active: [f64; ANY_ORDER],
    /// The reciprocal knot spacings, highest level first.
    scales: Vec<f64>,
    work: [Lanes<S>; ANY_ORDER],
}

impl<'a, S: Simd> Piece<'a, S> {
    #[inline(always)]
    fn new(simd: S, knots: Knots<'a>, coefficients: &'a [f64]) -> Result<Self> {
        let scales = memory::filled(knots.degree() * knots.order() / 2, 0.0)?;
        Ok(Self {
            knots,
            coefficients,
            span: usize::MAX,
            near: [[0.0; 2]; ANY_ORDER],
            active: [0.0; ANY_ORDER],
            scales,
            simd,
            work: [Lanes::splat(simd, 0.0); ANY_ORDER],
        })
    }

    #[inline(always)]
    fn degree(&self) -> usize {
        self.knots.degree()
    }

    #[inline(always)]
    fn move_to(&mut self, span: usize) {
        if std::mem::replace(&mut self.span, span) == span {
            return;
        }
        let (degree, mut at) = (self.degree(), 0);
        let near = &self.knots.around(span, degree + 1)[..2 * degree];
        self.near.as_flattened_mut()[..2 * degree].copy_from_slice(near);
        self.active[..=degree].copy_from_slice(&self.coefficients[span - degree..][..=degree]);
        for level in (1..degree + 1).rev() {
            for j in 0..level {
                self.scales[at + j] = (near[degree + j] - near[degree + j - level]).recip();
            }
            at += level;
        }
    }

    /// For each term of a group from `first` on, the blossom at the knots that its `places` name, the
    /// greatest first.
    #[inline(always)]
    fn blossoms(
        &mut self,
        inner_knots: &[f64; 256],
        places: &[[u8; GROUP]],
        first: usize,
    ) -> Lanes<S> {
        let (simd, degree, mut at) = (self.simd, self.degree(), 0);
        let (near, scales) = (
            self.near.as_flattened(),
            &self.scales[..degree * (degree + 1) / 2],
        );
        for (values, &coefficient) in self.work.iter_mut().zip(&self.active[..=degree]) {
            *values = Lanes::splat(simd, coefficient);
        }
        for level in (1..degree + 1).rev() {
            let places = places[level - 1];
            let arguments = Lanes::from_fn(
                simd,
                #[inline(always)]
                |lane| inner_knots[usize::from(places[(first + lane) % GROUP])],
            );
            for j in 0..level {
                let scale = arguments.constant(scales[at + j]);
                let falling = (arguments.constant(near[degree + j]) - arguments) * scale;
                let rising = (arguments - arguments.constant(near[degree + j - level])) * scale;
                self.work[j] = falling.times_plus(self.work[j], rising * self.work[j + 1]);
            }
            at += level;
        }
        self.work[0]
    }
}
