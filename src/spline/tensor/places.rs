//! A block of points along one axis: their pieces and their weights.

use super::Axis;
use super::axis::Placed;
use super::points::COMMON_ORDER;
use crate::simd::{Lanes, MAX_LANES, Simd, dispatch, transpose};
use crate::spline::basis::fill_derivatives;

/// Points in a block.
pub(super) const BLOCK: usize = 64;

/// One number for each point of a block.
pub(super) type Column<T = f64> = [T; BLOCK];

/// Where the points of a block are along one axis.
#[repr(C, align(64))]
pub(super) struct Places {
    pub coordinates: Column,
    pub pieces: Column<usize>,
    /// The number of points, and of the copies of the first that fill the last vector.
    pub padded: usize,
}

impl Places {
    pub fn new() -> Self {
        Self {
            coordinates: [0.0; BLOCK],
            pieces: [0; BLOCK],
            padded: 0,
        }
    }

    /// Says whether the axis's mode had no part to play. Points whose weights are
    /// [constant](Placed::Constant) get any place.
    #[inline]
    pub fn find(&mut self, axis: &Axis, derivative: usize, given: &[f64]) -> bool {
        dispatch!(|_| match <&Column>::try_from(given) {
            Ok(whole) => self.find_among(axis, derivative, whole),
            Err(_) => self.find_among(axis, derivative, given),
        })
    }

    #[inline(always)]
    fn find_among(&mut self, axis: &Axis, derivative: usize, given: &[f64]) -> bool {
        let count = given.len();
        self.padded = count.next_multiple_of(MAX_LANES);
        let (coordinates, pieces) = (
            &mut self.coordinates[..self.padded],
            &mut self.pieces[..self.padded],
        );
        coordinates[..count].copy_from_slice(given);
        for slot in &mut coordinates[count..] {
            *slot = given[0];
        }
        let (start, end) = axis.domain();
        let mut all_inside = true;
        for &x in &*coordinates {
            all_inside &= (start <= x) & (x <= end);
        }
        let is_ordinary = all_inside && derivative < axis.order();
        if !is_ordinary {
            for x in &mut *coordinates {
                *x = match axis.place(*x, derivative) {
                    Placed::At(place) => place,
                    Placed::Constant(_) => start,
                };
            }
        }
        axis.find_pieces(coordinates, pieces);
        is_ordinary
    }

    /// Fills a column for each of the `N` B-splines of a piece. `meanwhile(point)` runs while the
    /// divisions do.
    #[inline(always)]
    pub fn weigh<S: Simd, const N: usize>(
        &self,
        simd: S,
        knots: &[f64],
        derivative: usize,
        columns: &mut [Column],
        meanwhile: impl Fn(usize),
    ) {
        for vector in 0..self.padded.min(BLOCK) / Lanes::<S>::LEN {
            let at = vector * Lanes::<S>::LEN;
            let x = Lanes::load(simd, &self.coordinates[at..]);
            let mut windows = [knots; MAX_LANES];
            for (lane, window) in windows[..Lanes::<S>::LEN].iter_mut().enumerate() {
                meanwhile(at + lane);
                *window = knots
                    .windows(2 * N)
                    .nth(self.pieces[at + lane])
                    .expect("a piece has its knots");
            }
            // The recurrence needs all of a window but its two ends.
            let mut around = [x; 2 * COMMON_ORDER];
            for quad in 0..N / 2 {
                let first = N % 2 + 4 * quad;
                around[first..first + 4].copy_from_slice(&transpose::fields(
                    simd,
                    #[inline(always)]
                    |lane| &windows[lane][first..],
                ));
            }
            let mut weights = [x; N];
            fill_derivatives(
                &mut weights,
                #[inline(always)]
                |i| around[1 + i],
                x,
                derivative,
            );
            for i in 0..N {
                weights[i].store(&mut columns[i][at..]);
            }
        }
    }
}

/// Calls `set(point, value)` for each coordinate at which all weights have one value.
pub(super) fn for_each_constant(
    axis: &Axis,
    derivative: usize,
    given: &[f64],
    mut set: impl FnMut(usize, f64),
) {
    for (point, &x) in given.iter().enumerate() {
        if let Placed::Constant(value) = axis.place(x, derivative) {
            set(point, value);
        }
    }
}
