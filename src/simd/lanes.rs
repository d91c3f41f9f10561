//! A vector of `f64` with ordinary operators.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

use crate::Real;

/// The most lanes that any instruction set has.
pub const MAX_LANES: usize = 8;

/// One `f64` or a vector of them, so that a formula is written once for both.
pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// `value` in as many lanes as `self` has.
    fn constant(self, value: f64) -> Self;

    /// `self * factor + addend`, fused where that is faster.
    fn times_plus(self, factor: Self, addend: Self) -> Self;
}

impl Number for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
}

/// `sum` plus `factor` times the first values of `addend`, fused if `S` can. Short rows of constant
/// length become single vector operations.
#[inline(always)]
pub fn add_multiple<S: Simd, const N: usize>(
    mut sum: [f64; N],
    factor: f64,
    addend: &[f64],
) -> [f64; N] {
    for (sum, &addend) in sum.iter_mut().zip(&addend[..N]) {
        *sum = if has_fma::<S>() {
            factor.mul_add(addend, *sum)
        } else {
            factor * addend + *sum
        };
    }
    sum
}

/// As many `f64` as fit a register of the instruction set `S`.
#[derive(Clone, Copy, Debug)]
pub struct Lanes<S: Simd> {
    simd: S,
    values: S::f64s,
}

impl<S: Simd> Lanes<S> {
    /// The number of lanes.
    pub const LEN: usize = S::F64_LANES;

    #[inline(always)]
    fn with(self, values: S::f64s) -> Self {
        Self { values, ..self }
    }

    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        let values = simd.splat_f64s(value);
        Self { simd, values }
    }

    /// The first [`Self::LEN`] values of `source`.
    #[inline(always)]
    pub fn load(simd: S, source: &[f64]) -> Self {
        let values = bytemuck::pod_read_unaligned(bytemuck::cast_slice(&source[..Self::LEN]));
        Self { simd, values }
    }

    /// The first values of `source`, and zeros if there are too few.
    #[inline(always)]
    pub fn load_partial(simd: S, source: &[f64]) -> Self {
        let values = simd.partial_load_f64s(source);
        Self { simd, values }
    }

    /// As [`load_partial`](Self::load_partial), from either precision.
    #[inline(always)]
    pub fn load_real<R: Real>(simd: S, source: &[R]) -> Self {
        match (R::as_doubles(source), source.get(..Self::LEN)) {
            (Some(source), Some(_)) => Self::load(simd, source),
            (Some(source), None) => Self::load_partial(simd, source),
            (None, Some(source)) => Self::from_fn(
                simd,
                #[inline(always)]
                |lane| source[lane].widen(),
            ),
            (None, None) => Self::from_fn(
                simd,
                #[inline(always)]
                |lane| source.get(lane).map_or(0.0, |v| v.widen()),
            ),
        }
    }

    /// `value(lane)` in each lane.
    #[inline(always)]
    pub fn from_fn(simd: S, value: impl Fn(usize) -> f64) -> Self {
        let mut values = [0.0; MAX_LANES];
        for (lane, slot) in values[..Self::LEN].iter_mut().enumerate() {
            *slot = value(lane);
        }
        Self::load(simd, &values)
    }

    /// Entry `index` of each lane's own window.
    #[inline(always)]
    pub fn gather<R: Real>(self, windows: &[&[R]; MAX_LANES], index: usize) -> Self {
        Self::from_fn(
            self.simd,
            #[inline(always)]
            |lane| windows[lane][index].widen(),
        )
    }

    /// The first values of `source`, which is not empty, with its last in any lanes left over.
    #[inline(always)]
    pub fn load_repeating<R: Real>(simd: S, source: &[R]) -> Self {
        if source.len() >= Self::LEN {
            return Self::load_real(simd, source);
        }
        Self::from_fn(
            simd,
            #[inline(always)]
            |lane| source[lane.min(source.len() - 1)].widen(),
        )
    }

    /// Overwrites the first values of `target`, however few it has, in either precision.
    #[inline(always)]
    pub fn store_real<R: Real>(self, target: &mut [R]) {
        match (target.len() >= Self::LEN, R::as_doubles_mut(target)) {
            (true, Some(target)) => self.store(target),
            (false, Some(target)) => self.store_partial(target),
            (true, None) => R::store(&mut target[..Self::LEN], self.as_slice()),
            (false, None) => R::store(target, self.as_slice()),
        }
    }

    /// The lanes, in order.
    #[inline(always)]
    pub fn as_slice(&self) -> &[f64] {
        bytemuck::cast_slice(std::slice::from_ref(&self.values))
    }

    /// Overwrites the first [`Self::LEN`] values of `target`.
    #[inline(always)]
    pub fn store(self, target: &mut [f64]) {
        target[..Self::LEN].copy_from_slice(self.as_slice());
    }

    /// Overwrites the first values of `target`, however few it has.
    #[inline(always)]
    pub fn store_partial(self, target: &mut [f64]) {
        self.simd.partial_store_f64s(target, self.values);
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.simd.reduce_sum_f64s(self.values)
    }

    /// Each lane moved into `low..=high`. NaN stays NaN.
    #[inline(always)]
    pub fn clamp(self, low: Self, high: Self) -> Self {
        let simd = self.simd;
        let below = simd.less_than_f64s(self.values, low.values);
        let raised = simd.select_f64s(below, low.values, self.values);
        let above = simd.less_than_f64s(high.values, raised);
        self.with(simd.select_f64s(above, high.values, raised))
    }

    /// `then` in the lanes that are at least `threshold`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select_at_least(self, threshold: Self, then: Self, otherwise: Self) -> Self {
        let is_reached = self
            .simd
            .less_than_or_equal_f64s(threshold.values, self.values);
        self.with(
            self.simd
                .select_f64s(is_reached, then.values, otherwise.values),
        )
    }

    /// The first `count` lanes, and `filler` in any others.
    #[inline(always)]
    pub fn padded(self, count: usize, filler: f64) -> Self {
        let index = Self::from_fn(
            self.simd,
            #[inline(always)]
            |lane| lane as f64,
        );
        index.select_at_least(self.constant(count as f64), self.constant(filler), self)
    }

    /// How many leading lanes are not outside `low..high`. NaN counts as inside.
    #[inline(always)]
    pub fn leading_within(self, low: Self, high: Self) -> usize {
        let simd = self.simd;
        let below = simd.less_than_f64s(self.values, low.values);
        let above = simd.less_than_or_equal_f64s(high.values, self.values);
        let outside = simd.or_m64s(below, above);
        match bytemuck::bytes_of(&outside) {
            // AVX-512 has a bit for each lane, which pulp would count from the wrong end.
            [bits] => bits.trailing_zeros() as usize,
            _ => simd.first_true_m64s(outside),
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operation:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(self.simd.$operation(self.values, other.values))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Number for Lanes<S> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn times_plus(self, factor: Self, addend: Self) -> Self {
        if !has_fma::<S>() {
            return self * factor + addend;
        }
        self.with(
            self.simd
                .mul_add_f64s(self.values, factor.values, addend.values),
        )
    }
}

/// Without the instruction, a fused operation would be a call to the C library.
#[inline(always)]
const fn has_fma<S: Simd>() -> bool {
    cfg!(target_arch = "aarch64") || S::F64_LANES > 2
}
