//! Arguments for the object calls: sound as a rule, and wild now and then.

use std::slice;

use crate::data::{Interval, between};
use crate::source::Source;

/// A length from a formula whose terms may be wild. No call that claims more is valid.
pub fn length(claimed: i64) -> usize {
    claimed.clamp(0, 200_000) as usize
}

/// The number of B-splines.
pub fn splines_on(knots: &[f64], degree: i32) -> usize {
    length(knots.len() as i64 - i64::from(degree) - 1)
}

pub trait Spoilt: Sized {
    /// With a flaw or null, if the choice goes wild.
    fn spoilt(self, source: &mut Source) -> Self;

    /// For an array that may be left out.
    fn or_null(self, source: &mut Source) -> Self
    where
        Self: Default,
    {
        if source.one_in(2) {
            self.spoilt(source)
        } else {
            Self::default()
        }
    }
}

impl Spoilt for Vec<f64> {
    fn spoilt(mut self, source: &mut Source) -> Self {
        if source.goes_wild() {
            source.spoil(&mut self);
            if source.one_in(12) {
                self.clear();
            }
        }
        self
    }
}

impl Spoilt for Vec<i32> {
    fn spoilt(mut self, source: &mut Source) -> Self {
        let place = source.below(self.len());
        if let Some(value) = self.get_mut(place) {
            *value = source.int(*value);
        }
        self
    }
}

/// Only for sizes that no array of the caller's has to match.
impl Spoilt for Vec<usize> {
    fn spoilt(mut self, source: &mut Source) -> Self {
        let place = source.below(self.len());
        if let Some(value) = self.get_mut(place) {
            *value = source.size(*value);
        }
        self
    }
}

impl Source<'_> {
    pub fn int(&mut self, usual: impl TryInto<i32>) -> i32 {
        let usual = usual.try_into().unwrap_or(i32::MAX);
        if self.goes_wild() {
            self.wild_integer(usual.into()) as i32
        } else {
            usual
        }
    }

    pub fn int_within(&mut self, low: usize, high: usize) -> i32 {
        let usual = self.within(low, high);
        self.int(usual)
    }

    /// One of some constants.
    pub fn code(&mut self, choices: &[i32]) -> i32 {
        let usual = self.pick(choices);
        self.int(usual)
    }

    /// A size that no array has to match. Wild ones are tiny or impossible: those between are merely slow.
    pub fn size(&mut self, usual: usize) -> usize {
        let wild = [
            0,
            1,
            usual + 1,
            usual.wrapping_sub(1),
            1 << 31,
            1 << 32,
            1 << 61,
            1 << 63,
            usize::MAX - 1,
            usize::MAX,
        ];
        if self.goes_wild() {
            self.pick(&wild)
        } else {
            usual
        }
    }

    pub fn size_within(&mut self, low: usize, high: usize) -> usize {
        let usual = self.within(low, high);
        self.size(usual)
    }

    /// A count for which the target then makes arrays.
    pub fn count(&mut self, low: usize, high: usize) -> usize {
        if self.goes_wild() {
            self.pick(&[0, 1, 2, low.saturating_sub(1), high + 1])
        } else {
            self.within(low, high)
        }
    }

    /// Room for results, with a marker in it, or null.
    pub fn room<T: From<u8> + Clone>(&mut self, count: usize) -> Vec<T> {
        let is_null = self.goes_wild() && self.one_in(4);
        vec![T::from(77); if is_null { 0 } else { count.min(900_000) }]
    }

    /// Room whose length the call is told, and which can therefore be too little.
    pub fn capacity(&mut self, needed: usize) -> usize {
        if self.goes_wild() {
            self.pick(&[0, 1, needed.saturating_sub(1), needed + 1])
        } else {
            needed
        }
        .min(100_000)
    }

    pub fn number(&mut self, choices: &[f64]) -> f64 {
        let usual = self.pick(choices);
        self.real(usual)
    }

    /// A point of the interval, or just outside.
    pub fn point(&mut self, interval: Interval) -> f64 {
        let fraction = if self.one_in(12) {
            self.pick(&[-0.3, 1.3, 7.0])
        } else {
            self.unit()
        };
        self.real(between(interval, fraction))
    }

    /// Points with a coordinate in each interval.
    pub fn points(
        &mut self,
        count: usize,
        domain: &[Interval],
        axis: fn(&mut Self, usize, Interval) -> Vec<f64>,
    ) -> Vec<f64> {
        let axes: Vec<_> = domain
            .iter()
            .map(|&interval| axis(self, count, interval))
            .collect();
        let points = (0..count).flat_map(|i| axes.iter().map(move |axis| axis[i]));
        points.collect::<Vec<_>>().spoilt(self)
    }

    pub fn degree(&mut self) -> usize {
        if self.one_in(24) {
            self.pick(&[9, 12, 16, 21, 40])
        } else {
            self.pick(&[3, 3, 3, 0, 1, 1, 2, 2, 4, 5, 6, 7])
        }
    }

    /// A degree, and knots for it.
    pub fn basis(&mut self, interval: Interval) -> (i32, Vec<f64>) {
        let (degree, interior) = (self.degree(), self.below(12));
        (
            self.int(degree),
            self.knots(degree, interior, interval).spoilt(self),
        )
    }

    pub fn context(&mut self) -> *mut () {
        let fault = if self.goes_wild() {
            self.within(1, 255)
        } else {
            0
        };
        std::ptr::without_provenance_mut(fault << 8 | usize::from(self.byte()))
    }
}

/// What a callback does. It is all in the bits of its context, which therefore outlives any object.
#[derive(Clone, Copy)]
pub struct Behaviour(pub *mut ());

impl Behaviour {
    pub fn style(self) -> usize {
        self.0.addr() & 0xFF
    }

    /// Misbehaves at some points or at all, if it is to, and gives the callback's result.
    pub fn finish(self, points: &[f64], values: &mut [f64], count: usize) -> i32 {
        let fault = self.0.addr() >> 8 & 0xFF;
        if fault == 0 || count == 0 {
            return 0;
        }
        let threshold = [f64::NEG_INFINITY, 0.5, 0.97][fault % 3];
        let places = points
            .chunks(points.len() / count)
            .zip(values.chunks_mut((values.len() / count).max(1)));
        for (_, values) in places.filter(|(point, _)| point[0] > threshold) {
            let factors = [
                f64::NAN,
                f64::INFINITY,
                0.0,
                -1.0,
                1e-320,
                1e-200,
                1e-30,
                1e30,
                1e200,
                1e308,
            ];
            match factors.get(fault / 3 % 12) {
                Some(factor) => values.iter_mut().for_each(|value| *value *= factor),
                None => return -1,
            }
        }
        0
    }
}

pub unsafe extern "C" fn function(
    context: *mut (),
    count: usize,
    x: *const f64,
    values: *mut f64,
) -> i32 {
    // SAFETY: the library's promise to its callbacks.
    let (x, values) = unsafe {
        (
            slice::from_raw_parts(x, count),
            slice::from_raw_parts_mut(values, count),
        )
    };
    let shapes = [f64::cos, f64::exp, f64::signum, |x| x * x, |_| 1.0];
    let shape = shapes[Behaviour(context).style() % shapes.len()];
    values
        .iter_mut()
        .zip(x)
        .for_each(|(value, &x)| *value = shape(x));
    Behaviour(context).finish(x, values, count)
}

pub unsafe extern "C" fn antiderivatives(
    context: *mut (),
    _: i32,
    count: usize,
    x: *const f64,
    values: *mut f64,
) -> i32 {
    // SAFETY: the same promise.
    unsafe { function(context, count, x, values) }
}
