//! The B-splines of one axis.

use std::ops::Range;

use super::algebra::{Band, Extent, Reach};
use crate::error::{check_finite, invalid};
use crate::linalg::gauss::{self, GaussPoint};
use crate::linalg::sparse::{Csr, Direct};
use crate::spline::algebra::blossom_row;
use crate::spline::basis::fill_derivatives;
use crate::spline::{Axis, Knots};
use crate::{Result, memory};

/// The highest degree of an axis.
pub const MAX_DEGREE: usize = 20;

/// The B-splines on some breaks. Cell `c` carries the functions `c..=c + degree`; on a periodic axis both numbers go
/// on beyond the ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Basis {
    breaks: std::sync::Arc<Vec<f64>>,
    pub(super) degree: usize,
    pub(super) is_periodic: bool,
    /// Whether the function at each end is left out of the unknowns.
    pub(super) held: [bool; 2],
    /// Whether each function is scaled to have the integral 1.
    pub(super) is_normalised: bool,
}

impl Basis {
    /// The smoothest splines of a degree on breaks that increase, clamped or periodic.
    pub fn new(breaks: Vec<f64>, degree: usize, is_periodic: bool) -> Result<Self> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            invalid!("degree {degree} is not in 1..{MAX_DEGREE}");
        }
        check_finite("breaks", &breaks)?;
        if breaks.len() < 2 {
            invalid!("there must be at least one cell");
        }
        if let Some(i) = breaks
            .windows(2)
            .position(|pair| !(1e-100..1e100).contains(&(pair[1] - pair[0])))
        {
            invalid!(
                "breaks[{}] = {:?} is not above breaks[{i}] = {:?} by a usable width",
                i + 1,
                breaks[i + 1],
                breaks[i]
            );
        }
        Ok(Self {
            breaks: breaks.into(),
            degree,
            is_periodic,
            ..Self::point(0.0)
        })
    }

    /// As [`new`](Self::new), on `cells` of equal width.
    pub fn even(
        (start, end): (f64, f64),
        cells: usize,
        degree: usize,
        is_periodic: bool,
    ) -> Result<Self> {
        let at = |i: usize| {
            if i == cells {
                end
            } else {
                start + (end - start) * (i as f64 / cells as f64)
            }
        };
        Self::new(
            memory::collected((0..cells.saturating_add(1)).map(at))?,
            degree,
            is_periodic,
        )
    }

    /// The one function of a slot that is not in use, or that stays at `x`.
    pub(super) fn point(x: f64) -> Self {
        Self {
            breaks: vec![x, x].into(),
            degree: 0,
            is_periodic: false,
            held: [false; 2],
            is_normalised: false,
        }
    }

    pub(super) fn is_point(&self) -> bool {
        self.breaks[0] == self.breaks[1]
    }

    /// The breaks.
    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.breaks.len() - 1
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.cells()]]
    }

    /// The number of independent functions.
    pub(crate) fn function_count(&self) -> usize {
        self.cells() + if self.is_periodic { 0 } else { self.degree }
    }

    /// The function of unknown 0.
    pub(super) fn first(&self) -> usize {
        usize::from(self.held[0])
    }

    pub(super) fn unknown_count(&self) -> usize {
        self.function_count() - self.first() - usize::from(self.held[1])
    }

    pub(super) fn extent(&self) -> Extent {
        Extent::whole(self.unknown_count(), self.is_periodic)
    }

    pub(super) fn holding(&self, held: [bool; 2]) -> Self {
        Self {
            held,
            ..self.clone()
        }
    }

    /// The basis of the derivatives, scaled so that differentiation takes differences of the coefficients.
    pub(super) fn of_derivatives(&self) -> Self {
        Self {
            degree: self.degree - 1,
            is_normalised: true,
            ..self.holding([false; 2])
        }
    }

    /// The break of any number: repeated at a clamped end, and continued by the period otherwise.
    #[inline]
    pub(super) fn knot(&self, number: isize) -> f64 {
        let (cells, [start, end]) = (self.cells() as isize, self.ends());
        match self.is_periodic && !(0..=cells).contains(&number) {
            true => {
                self.breaks[number.rem_euclid(cells) as usize]
                    + number.div_euclid(cells) as f64 * (end - start)
            }
            false => self.breaks[number.clamp(0, cells) as usize],
        }
    }

    /// What a function's B-spline is multiplied by.
    pub(super) fn scale(&self, function: isize) -> f64 {
        match self.is_normalised {
            true => {
                (self.degree + 1) as f64
                    / (self.knot(function + 1) - self.knot(function - self.degree as isize))
            }
            false => 1.0,
        }
    }

    /// Sets `values` to a derivative at `x` of the functions of a cell.
    pub(super) fn values(&self, cell: isize, x: f64, derivative: usize, values: &mut [f64]) {
        let values = &mut values[..=self.degree];
        if derivative > self.degree {
            return values.fill(0.0);
        }
        fill_derivatives(
            values,
            |i| self.knot(cell + 1 + i as isize - self.degree as isize),
            x,
            derivative,
        );
        if self.is_normalised {
            (cell..)
                .zip(values)
                .for_each(|(function, value)| *value *= self.scale(function));
        }
    }

    /// The place and weight in a cell of a point of a rule.
    pub(super) fn place(&self, cell: isize, point: &GaussPoint) -> (f64, f64) {
        let (start, width) = (self.knot(cell), self.knot(cell + 1) - self.knot(cell));
        (
            start + width * point.from_start,
            if self.is_point() {
                1.0
            } else {
                width * point.weight
            },
        )
    }

    /// A Gauss rule, which has one point if the axis is one.
    pub(super) fn rule(&self, points: usize) -> Result<Vec<GaussPoint>> {
        gauss::legendre(if self.is_point() { 1 } else { points })
    }

    /// The reach of these functions' rows among the columns of `trial`.
    pub(super) fn reach(&self, trial: &Self) -> Reach {
        Reach {
            below: self.degree + trial.first() - self.first(),
            width: self.degree + trial.degree + 1,
        }
    }

    /// The integrals of `weight` times a derivative of each of these unknowns' functions times one of those of `trial`.
    pub(super) fn band(
        &self,
        trial: &Self,
        orders: [usize; 2],
        points: usize,
        weight: impl Fn(f64) -> f64,
    ) -> Result<Band> {
        let (mut band, extent) = (
            Band::zeros(self.unknown_count(), self.reach(trial))?,
            self.extent(),
        );
        let [mut tests, mut trials] = [[0.0; MAX_DEGREE + 1]; 2];
        let rule = self.rule(points)?;
        for (cell, point) in
            (0..self.cells() as isize).flat_map(|cell| rule.iter().map(move |point| (cell, point)))
        {
            let (x, measure) = self.place(cell, point);
            self.values(cell, x, orders[0], &mut tests);
            trial.values(cell, x, orders[1], &mut trials);
            for (l, test) in tests[..=self.degree].iter().enumerate() {
                let Some(row) = extent.index_at(cell + l as isize - self.first() as isize) else {
                    continue;
                };
                for (m, value) in trials[..=trial.degree].iter().enumerate() {
                    *band.entry_mut(row, m + self.degree - l) += measure * weight(x) * test * value;
                }
            }
        }
        Ok(band)
    }

    /// The Greville point of each function, and the factors of the matrix that interpolates there.
    pub(super) fn interpolation(&self) -> Result<(Vec<f64>, Direct)> {
        let (count, degree, [start, end]) =
            (self.function_count(), self.degree as isize, self.ends());
        let sites = memory::collected((0..count as isize).map(|function| {
            let mean = (function + 1 - degree..=function)
                .map(|number| self.knot(number))
                .sum::<f64>()
                / degree as f64;
            match self.is_periodic {
                true => crate::spline::wrap(mean, (start, end)).1,
                false => mean.clamp(start, end),
            }
        }))?;
        let (mut triplets, mut values) = (Vec::new(), [0.0; MAX_DEGREE + 1]);
        for (row, &x) in sites.iter().enumerate() {
            let cell = self.cell_of(x);
            self.values(cell as isize, x, 0, &mut values);
            for (l, &value) in values[..=self.degree].iter().enumerate() {
                memory::push(&mut triplets, (row, (cell + l) % count, value))?;
            }
        }
        Ok((
            sites,
            Direct::lu(&Csr::from_triplets(count, count, &triplets)?)?,
        ))
    }

    pub(super) fn cell_of(&self, x: f64) -> usize {
        self.breaks[1..self.cells()].partition_point(|&edge| edge <= x)
    }

    /// The axis of a spline on some of the cells.
    pub(super) fn spline_axis(&self, cells: Range<usize>) -> Result<Axis> {
        let (first, count) = (
            cells.start as isize - self.degree as isize,
            cells.len() + 2 * self.degree + 1,
        );
        let knots = memory::collected((0..count).map(|i| self.knot(first + i as isize)))?;
        match self.is_periodic && cells.len() == self.cells() {
            true => Axis::periodic(knots, self.degree),
            false => Axis::new(knots, self.degree),
        }
    }

    /// The same splines on the breaks with these numbers, which include both ends.
    pub(super) fn coarsened(&self, kept: &[usize]) -> Result<Self> {
        let breaks = memory::collected(kept.iter().map(|&number| self.breaks[number]))?.into();
        Ok(Self { breaks, ..*self })
    }

    /// The numbers of every second break, and of the last.
    pub(super) fn every_second_break(&self) -> Result<Vec<usize>> {
        memory::collected((0..self.cells().div_ceil(2) + 1).map(|i| (2 * i).min(self.cells())))
    }

    /// The weights in one of these functions' coefficient of those of a coarser basis, each with its function. On a
    /// periodic axis both numbers may lie beyond the ends.
    pub(super) fn refinement_row(
        &self,
        coarse: &Self,
        function: isize,
    ) -> impl Iterator<Item = (isize, f64)> + use<> {
        let (degree, cells) = (self.degree as isize, self.cells() as isize);
        let (turns, start) = match self.is_periodic {
            true => (
                (function - degree).div_euclid(cells),
                (function - degree).rem_euclid(cells),
            ),
            false => (0, function - degree),
        };
        let cell = coarse.cell_of(self.knot(start)) as isize;
        let knots: [f64; 2 * MAX_DEGREE + 2] =
            std::array::from_fn(|i| coarse.knot(cell - degree + i as isize));
        let knots = Knots::checked_before(&knots[..2 * self.degree + 2], self.degree);
        let (mut row, arguments) = (
            [0.0; MAX_DEGREE + 1],
            (1..=degree).map(|step| self.knot(start + step)),
        );
        blossom_row(knots, self.degree, arguments, &mut row[..=self.degree]);
        (cell + turns * coarse.cells() as isize..)
            .zip(row)
            .filter(|&(_, weight)| weight != 0.0)
    }
}
