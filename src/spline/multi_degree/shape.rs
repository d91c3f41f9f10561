//! The breaks, degrees and continuities of a space, and the supports that follow from them.

use std::ops::Range;

use crate::error::{check_finite, invalid};
use crate::spline::MAX_DEGREE;
use crate::{Result, memory};

#[derive(Debug)]
pub struct Shape {
    pub breaks: Vec<f64>,
    pub degrees: Vec<usize>,
    /// Entry `j` is for the break between intervals `j` and `j + 1`.
    pub continuities: Vec<usize>,
    /// For each interval, the first function that does not vanish on it, at every level.
    pub firsts: Vec<usize>,
    /// For each function, the intervals of its support.
    supports: Vec<Range<usize>>,
}

impl Shape {
    pub fn checked(breaks: &[f64], degrees: &[usize], continuities: &[usize]) -> Result<Self> {
        if degrees.is_empty()
            || breaks.len() != degrees.len() + 1
            || continuities.len() + 1 != degrees.len()
        {
            invalid!(
                "{} breaks, {} degrees and {} continuities do not make a space",
                breaks.len(),
                degrees.len(),
                continuities.len()
            );
        }
        check_finite("breaks", breaks)?;
        if let Some(i) = breaks.windows(2).position(|pair| pair[1] <= pair[0]) {
            invalid!(
                "breaks[{}] = {:?} is not above breaks[{i}] = {:?}",
                i + 1,
                breaks[i + 1],
                breaks[i]
            );
        }
        if let Some(i) = degrees.iter().position(|&degree| degree > MAX_DEGREE) {
            invalid!(
                "degrees[{i}] = {} is above the limit of {MAX_DEGREE}",
                degrees[i]
            );
        }
        if let Some(i) = continuities
            .iter()
            .zip(degrees.windows(2))
            .position(|(&k, sides)| k > sides[0].min(sides[1]))
        {
            invalid!(
                "continuities[{i}] = {} is above degrees[{i}] or degrees[{}]",
                continuities[i],
                i + 1
            );
        }

        let mut firsts = memory::filled(degrees.len(), 0)?;
        (1..degrees.len())
            .for_each(|j| firsts[j] = firsts[j - 1] + degrees[j - 1] - continuities[j - 1]);
        let mut supports = memory::filled(
            firsts[degrees.len() - 1] + degrees[degrees.len() - 1] + 1,
            degrees.len()..0,
        )?;
        for (interval, (&first, &degree)) in firsts.iter().zip(degrees).enumerate() {
            supports[first..=first + degree]
                .iter_mut()
                .for_each(|support| *support = support.start.min(interval)..interval + 1);
        }
        Ok(Self {
            breaks: memory::copied(breaks)?,
            degrees: memory::copied(degrees)?,
            continuities: memory::copied(continuities)?,
            firsts,
            supports,
        })
    }

    /// The space with these degrees that is only continuous where they change, and otherwise as smooth
    /// as this one.
    pub fn containing(&self, degrees: &[usize]) -> Result<Self> {
        if degrees.len() != self.degrees.len() {
            invalid!(
                "there are {} intervals, but {} degrees",
                self.degrees.len(),
                degrees.len()
            );
        }
        if let Some(i) = degrees
            .iter()
            .zip(&self.degrees)
            .position(|(larger, own)| larger < own)
        {
            invalid!(
                "degrees[{i}] = {} is below the space's own, {}",
                degrees[i],
                self.degrees[i]
            );
        }
        let continuities = self
            .continuities
            .iter()
            .zip(degrees.windows(2))
            .map(|(&k, sides)| if sides[0] == sides[1] { k } else { 0 });
        Self::checked(&self.breaks, degrees, &memory::collected(continuities)?)
    }

    pub fn coefficient_count(&self) -> usize {
        self.supports.len()
    }

    pub fn highest_degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    pub fn length(&self, interval: usize) -> f64 {
        self.breaks[interval + 1] - self.breaks[interval]
    }

    /// The intervals of a function's support.
    pub fn intervals_of(&self, function: usize) -> Range<usize> {
        self.supports[function].clone()
    }

    /// The two ends of a function's support.
    pub fn support(&self, function: usize) -> (f64, f64) {
        (
            self.breaks[self.supports[function].start],
            self.breaks[self.supports[function].end],
        )
    }

    /// The functions of a level that do not vanish on an interval.
    pub fn functions_on(&self, interval: usize, level: usize) -> Range<usize> {
        self.firsts[interval]
            ..self.firsts[interval] + (self.degrees[interval] + 1).saturating_sub(level)
    }

    /// If the space is only continuous where its degree changes, its basis on an interval is that of
    /// ordinary B-splines. This is entry `index` of [`Knots::around`](crate::spline::Knots::around) for them.
    pub fn local_knot(&self, interval: usize, index: usize) -> f64 {
        let (first, degree) = (self.firsts[interval], self.degrees[interval]);
        if index < degree {
            self.support(first + 1 + index).0
        } else {
            self.support(first + index - degree).1
        }
    }

    /// The knots of a space that has one degree throughout.
    pub fn ordinary_knots(&self) -> Result<Vec<f64>> {
        let (count, end) = (self.coefficient_count(), self.breaks[self.degrees.len()]);
        memory::collected(
            (0..count + self.degrees[0] + 1)
                .map(|i| if i < count { self.support(i).0 } else { end }),
        )
    }
}
