//! Finds a point's span in constant time, unless the knots are very uneven.
//!
//! `breaks` are the knots of the domain, and a *piece* is a span counted from the first. No point is NaN.

use super::places::BLOCK;
use crate::simd::dispatch;
use crate::{Result, memory};

/// With this many buckets for each span, few hold more than one knot even if the knots are random.
const BUCKETS_PER_SPAN: usize = 4;
/// Beyond this many spans, cache misses cost more than a short search, so buckets are fewer.
const MANY_SPANS: usize = 1 << 15;
/// Adding this leaves a small number's nearest integer in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;
/// Knots count as even if none is further than this fraction of a span from its place.
const EVENNESS: f64 = 1e-4;

#[inline(always)]
fn low_bits(rounded: f64) -> usize {
    rounded.to_bits() as u32 as usize
}

#[inline(always)]
fn limited(x: f64, low: f64, high: f64) -> f64 {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

#[derive(Debug)]
pub enum Lookup {
    Even(Ruler),
    Uneven(Buckets),
}

impl Default for Lookup {
    fn default() -> Self {
        Self::Even(Ruler::default())
    }
}

impl Lookup {
    pub fn new(breaks: &[f64]) -> Result<Self> {
        match Ruler::new(breaks) {
            Some(ruler) => Ok(Self::Even(ruler)),
            None => Buckets::new(breaks).map(Self::Uneven),
        }
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(match self {
            Self::Even(ruler) => Self::Even(*ruler),
            Self::Uneven(buckets) => Self::Uneven(Buckets {
                first_pieces: memory::copied(&buckets.first_pieces)?,
                ..*buckets
            }),
        })
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Even(_) => 0,
            Self::Uneven(buckets) => buckets.first_pieces.capacity() * size_of::<u32>(),
        }
    }

    #[inline(always)]
    pub fn piece(&self, breaks: &[f64], x: f64) -> usize {
        match self {
            Self::Even(ruler) => match ruler.guess(x) {
                (piece, false) => piece,
                (piece, true) => Ruler::corrected(breaks, piece, x),
            },
            Self::Uneven(buckets) => {
                let x = buckets.inside(x);
                buckets.piece(breaks, buckets.bucket(x), x)
            }
        }
    }

    /// The piece of each of a [`BLOCK`] of points. The first loop of each kind vectorises.
    #[inline(always)]
    pub fn find_pieces(&self, breaks: &[f64], points: &[f64], pieces: &mut [usize]) {
        let pieces = &mut pieces[..points.len()];
        match self {
            &Self::Even(ruler) => {
                let mut doubts = 0;
                for i in 0..points.len() {
                    let (piece, is_doubtful) = ruler.guess(points[i]);
                    pieces[i] = piece;
                    doubts |= u64::from(is_doubtful);
                }
                if doubts != 0 {
                    for i in 0..points.len() {
                        pieces[i] = Ruler::corrected(breaks, pieces[i], points[i]);
                    }
                }
            }
            Self::Uneven(buckets) => {
                let inside = &mut [0.0; BLOCK][..points.len()];
                for i in 0..points.len() {
                    inside[i] = buckets.inside(points[i]);
                    pieces[i] = buckets.bucket(inside[i]);
                }
                for i in 0..points.len() {
                    pieces[i] = buckets.piece(breaks, pieces[i], inside[i]);
                }
            }
        }
    }
}

/// For even interior knots. The first and the last span may have any length but zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ruler {
    first_knot: f64,
    scale: f64,
    last_piece: f64,
}

impl Ruler {
    fn new(breaks: &[f64]) -> Option<Self> {
        let [start, interior @ .., end] = breaks else {
            return None;
        };
        let [first, .., last] = *interior else {
            return None;
        };
        let scale = (interior.len() - 1) as f64 / (last - first);
        if !(scale.is_finite() && *start < first && last < *end && breaks.len() < 1 << 30) {
            return None;
        }
        let is_even = |(index, knots): (usize, &[f64])| {
            dispatch!(|_| {
                let mut strays = 0;
                for (i, knot) in knots.iter().enumerate() {
                    let place = (index * 1024 + i) as i32;
                    strays |=
                        u64::from(((knot - first) * scale - f64::from(place)).abs() > EVENNESS);
                }
                strays == 0
            })
        };
        interior
            .chunks(1024)
            .enumerate()
            .all(is_even)
            .then_some(Self {
                first_knot: first,
                scale,
                last_piece: interior.len() as f64,
            })
    }

    /// A piece, and whether `x` is so near a knot that it may be a neighbour instead.
    #[inline(always)]
    fn guess(&self, x: f64) -> (usize, bool) {
        let place = limited(
            (x - self.first_knot) * self.scale + 0.5,
            0.0,
            self.last_piece,
        );
        let rounded = place + ROUNDER;
        (
            low_bits(rounded),
            (place - (rounded - ROUNDER)).abs() > 0.5 - 2.0 * EVENNESS,
        )
    }

    #[inline(always)]
    fn corrected(breaks: &[f64], piece: usize, x: f64) -> usize {
        let is_after = (piece + 2 < breaks.len()) & (breaks[piece + 1] <= x);
        piece + usize::from(is_after) - usize::from((piece > 0) & (x < breaks[piece]))
    }
}

/// Equal buckets over the domain, each with the first piece that can hold its points.
#[derive(Debug)]
pub struct Buckets {
    start: f64,
    /// The greatest number below the end of the domain.
    last_inside: f64,
    scale: f64,
    /// One that does not fit is cut down, which is still a lower bound.
    first_pieces: Vec<u32>,
}

impl Buckets {
    fn new(breaks: &[f64]) -> Result<Self> {
        let spans = breaks.len() - 1;
        let count = if spans > MANY_SPANS {
            spans.min(1 << 30)
        } else {
            BUCKETS_PER_SPAN * spans
        };
        let scale = count as f64 / (breaks[spans] - breaks[0]);
        let buckets = Self {
            start: breaks[0],
            last_inside: breaks[spans].next_down(),
            scale: if scale.is_finite() { scale } else { 0.0 },
            first_pieces: Vec::new(),
        };

        // Knots are counted by the very function that sorts points, so rounding cannot part them.
        let mut first_pieces = memory::filled(count + 2, 0u32)?;
        let (after, mut places, mut passed) = (&mut first_pieces[1..], [0; BLOCK], 0u32);
        dispatch!(|_| for knots in breaks[1..spans].chunks(BLOCK) {
            for i in 0..knots.len() {
                places[i] = buckets.bucket(knots[i]);
            }
            let before = passed;
            for (i, &place) in (1..).zip(&places[..knots.len()]) {
                after[place] = before.saturating_add(i);
            }
            passed = before.saturating_add(BLOCK as u32);
        });
        // A running maximum, in two halves side by side.
        let (early, late) = first_pieces.split_at_mut(count / 2 + 1);
        let passed =
            breaks[1..spans].partition_point(|&knot| buckets.bucket(knot) + 1 < early.len());
        let mut most = [0, passed.try_into().unwrap_or(u32::MAX)];
        for (early, late) in early.iter_mut().zip(&mut *late) {
            most = [most[0].max(*early), most[1].max(*late)];
            [*early, *late] = most;
        }
        late[late.len() - 1] = most[1].max(late[late.len() - 1]);
        Ok(Self {
            first_pieces,
            ..buckets
        })
    }

    #[inline(always)]
    fn inside(&self, x: f64) -> f64 {
        limited(x, self.start, self.last_inside)
    }

    #[inline(always)]
    fn bucket(&self, x: f64) -> usize {
        low_bits((x - self.start) * self.scale + ROUNDER)
    }

    #[inline(always)]
    fn piece(&self, breaks: &[f64], bucket: usize, x: f64) -> usize {
        let (ends, mut piece) = (&breaks[1..], self.first_pieces[bucket] as usize);
        piece += usize::from(ends[piece] <= x);
        if ends[piece] <= x {
            self.search(breaks, bucket, piece, x)
        } else {
            piece
        }
    }

    #[cold]
    #[inline(never)]
    fn search(&self, breaks: &[f64], bucket: usize, first: usize, x: f64) -> usize {
        let last = match self.first_pieces[bucket + 1] {
            u32::MAX => breaks.len() - 2,
            last => last as usize,
        };
        first + breaks[first + 1..last + 1].partition_point(|&knot| knot <= x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::Knots;

    fn checked_against_bisection(breaks: &[f64]) -> Lookup {
        let (knots, lookup) = (Knots::new(breaks, 0).unwrap(), Lookup::new(breaks).unwrap());
        for &knot in breaks {
            let points = [
                knot.next_down(),
                knot,
                knot.next_up(),
                0.9 * knot,
                -1.0,
                f64::INFINITY,
            ];
            let mut pieces = [0; 6];
            lookup.find_pieces(breaks, &points, &mut pieces);
            assert_eq!(pieces, points.map(|x| knots.span(x)), "near {knot}");
            assert_eq!(
                pieces,
                points.map(|x| lookup.piece(breaks, x)),
                "near {knot}"
            );
        }
        lookup
    }

    #[test]
    fn clustered_and_repeated_knots() {
        let halvings = (0..200).map(|i| 0.5f64.powi(i / 2));
        let mut breaks: Vec<f64> = halvings.chain([0.0, 0.0, 0.7]).collect();
        breaks.sort_by(f64::total_cmp);
        checked_against_bisection(&breaks);
    }

    #[test]
    fn nearly_even_knots() {
        let interior = (2..3000).map(|i| 0.1 * f64::from(i) + 1e-6 * f64::from(i % 3));
        let breaks: Vec<f64> = [0.0].into_iter().chain(interior).chain([299.901]).collect();
        assert!(matches!(
            checked_against_bisection(&breaks),
            Lookup::Even(_)
        ));
    }
}
