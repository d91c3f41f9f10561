//! One variable of a spline: its knots, what lies beyond them, and its basis at a point.

use super::PERIODIC_TOLERANCE;
use super::lookup::Lookup;
use crate::error::{check_ascending, invalid};
use crate::simd::scan;
use crate::spline::{Knots, known_order, with_order, wrap};
use crate::{Error, Result, memory};

/// What a spline is beyond the ends of an axis. Values, derivatives and integrals all describe that
/// one function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outside {
    /// Asking is an error.
    Error,
    /// Its first or last piece, continued.
    Extrapolate,
    /// Its value at the nearer end, so its derivatives along the axis are zero.
    Clamp,
    /// Zero.
    Zero,
    /// NaN.
    Nan,
    /// A repetition of the domain.
    Periodic,
}

/// Where to evaluate for a coordinate, or the value that every weight has there.
pub(super) enum Placed {
    At(f64),
    Constant(f64),
}

/// Checked knots with a degree.
#[derive(Debug)]
pub struct Axis {
    knots: Vec<f64>,
    degree: usize,
    domain: (f64, f64),
    is_periodic: bool,
    pub(super) outside: Outside,
    lookup: Lookup,
}

impl Axis {
    /// An axis on which points outside the domain are an error. `knots` are all `n` of them, for
    /// `n - degree - 1` B-splines.
    pub fn new(knots: Vec<f64>, degree: usize) -> Result<Self> {
        let domain = Knots::new(&knots, degree)?.domain();
        let is_wrong = |a: f64, b: f64| !((a <= b) & a.is_finite() & b.is_finite());
        if scan::position_of_step(&knots, is_wrong).is_some() {
            check_ascending("knots", &knots)?;
        }
        if domain.0 == domain.1 || !(knots[knots.len() - 1] - knots[0]).is_finite() {
            invalid!(
                "the knots leave no usable domain: it would be {:?}..{:?}",
                domain.0,
                domain.1
            );
        }
        Ok(Self::of_checked(knots, degree))
    }

    /// As [`new`](Self::new), for knots that are known to pass it.
    pub(crate) fn of_checked(knots: Vec<f64>, degree: usize) -> Self {
        Self {
            domain: Knots::checked_before(&knots, degree).domain(),
            knots,
            degree,
            is_periodic: false,
            outside: Outside::Error,
            lookup: Lookup::default(),
        }
    }

    /// An axis that repeats. The `degree` knots beyond each end must continue the spacing inside.
    pub fn periodic(knots: Vec<f64>, degree: usize) -> Result<Self> {
        let axis = Self::new(knots, degree)?;
        let (knots, period, shift) = (
            &axis.knots,
            axis.domain.1 - axis.domain.0,
            axis.knots().spans().len(),
        );
        let tolerance = PERIODIC_TOLERANCE * period + 8.0 * f64::EPSILON * axis.domain.0.abs();
        if let Some(i) = knots
            .iter()
            .zip(&knots[shift..])
            .position(|(a, b)| (b - a - period).abs() > tolerance)
        {
            invalid!(
                "knots[{}] = {:?} is not one period after knots[{i}] = {:?}",
                i + shift,
                knots[i + shift],
                knots[i]
            );
        }
        Ok(Self {
            is_periodic: true,
            outside: Outside::Periodic,
            ..axis
        })
    }

    /// Builds what evaluation needs.
    pub(super) fn prepare(&mut self) -> Result<()> {
        self.lookup = Lookup::new(self.breaks())?;
        Ok(())
    }

    /// An independent copy.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            knots: memory::copied(&self.knots)?,
            lookup: self.lookup.try_clone()?,
            ..*self
        })
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<f64>() * self.knots.capacity() + self.lookup.memory()
    }

    /// The knots and the degree.
    #[inline(always)]
    pub fn knots(&self) -> Knots<'_> {
        Knots::checked_before(&self.knots, self.degree)
    }

    /// The degree plus one.
    #[inline(always)]
    pub fn order(&self) -> usize {
        self.degree + 1
    }

    /// The number of B-splines.
    #[inline(always)]
    pub fn coefficient_count(&self) -> usize {
        self.knots.len() - self.order()
    }

    /// The two ends.
    #[inline(always)]
    pub fn domain(&self) -> (f64, f64) {
        self.domain
    }

    /// Whether the spline joins up smoothly across the ends.
    pub fn is_periodic(&self) -> bool {
        self.is_periodic
    }

    /// What the spline is beyond the ends.
    pub fn outside(&self) -> Outside {
        self.outside
    }

    /// Whether `x` is in the domain. NaN is not.
    #[inline(always)]
    pub fn contains(&self, x: f64) -> bool {
        self.domain.0 <= x && x <= self.domain.1
    }

    /// Refuses the first of every `stride`-th coordinate that is outside, if that is an error.
    pub(super) fn check(&self, index: usize, coordinates: &[f64], stride: usize) -> Result<()> {
        let (start, end) = self.domain;
        let is_outside = move |x: f64| (x < start) | (x > end);
        let position = match stride {
            _ if self.outside != Outside::Error => None,
            1 => scan::position(coordinates, is_outside),
            _ => coordinates
                .iter()
                .step_by(stride)
                .position(|&x| is_outside(x)),
        };
        position.map_or(Ok(()), |point| {
            let x = coordinates[point * stride];
            Err(Error::Outside(format!(
                "point {point} has {x:?} on axis {index}, outside {start:?}..{end:?}"
            )))
        })
    }

    /// Applies the axis's mode to a coordinate at which a derivative is wanted.
    #[inline(always)]
    pub(super) fn place(&self, x: f64, derivative: usize) -> Placed {
        if self.contains(x) && derivative <= self.degree {
            Placed::At(x)
        } else {
            self.place_unusual(x, derivative)
        }
    }

    #[inline(never)]
    fn place_unusual(&self, x: f64, derivative: usize) -> Placed {
        let (start, end) = self.domain;
        let place = match self.outside {
            _ if self.contains(x) => x,
            _ if x.is_nan() => f64::NAN,
            Outside::Error | Outside::Nan => f64::NAN,
            Outside::Extrapolate => x,
            Outside::Clamp if derivative == 0 => x.clamp(start, end),
            Outside::Clamp | Outside::Zero => return Placed::Constant(0.0),
            Outside::Periodic => self.wrap(x).1,
        };
        match place {
            _ if place.is_nan() => Placed::Constant(f64::NAN),
            _ if derivative > self.degree => Placed::Constant(0.0),
            _ => Placed::At(place),
        }
    }

    /// The number of whole periods by which `x` is beyond the domain, and its image inside.
    pub(super) fn wrap(&self, x: f64) -> (f64, f64) {
        wrap(x, self.domain)
    }

    /// The knots of the domain.
    #[inline(always)]
    fn breaks(&self) -> &[f64] {
        &self.knots[self.degree..self.knots.len() - self.degree]
    }

    /// The first coefficient of the piece for `x`.
    #[inline(always)]
    pub(super) fn piece(&self, x: f64) -> usize {
        self.lookup.piece(self.breaks(), x)
    }

    /// The [`piece`](Self::piece) of each coordinate.
    #[inline(always)]
    pub(super) fn find_pieces(&self, coordinates: &[f64], pieces: &mut [usize]) {
        self.lookup.find_pieces(self.breaks(), coordinates, pieces);
    }

    /// Sets the weights with which the coefficients make a derivative at `x`, and returns the
    /// index of the first.
    #[inline(never)]
    pub(super) fn weights_at(&self, x: f64, derivative: usize, weights: &mut [f64]) -> usize {
        let x = match self.place(x, derivative) {
            Placed::At(x) => x,
            Placed::Constant(value) => {
                weights[..self.order()].fill(value);
                return 0;
            }
        };
        let (first, knots) = (self.piece(x), self.knots());
        with_order!(self.order(), N => {
            let weights = &mut weights[..known_order::<N>(self.order())];
            match derivative {
                0 => knots.derivative_weights(first + self.degree, x, 0, weights),
                _ => knots.derivative_weights(first + self.degree, x, derivative, weights),
            }
        });
        first
    }

    /// As [`weights_at`](Self::weights_at) for the value and two derivatives, which share their search
    /// and their divisions. Where a derivative's weights start elsewhere than the value's, they are all alike.
    #[inline(never)]
    pub(super) fn jet_weights(&self, x: f64, weights: [&mut [f64]; 3]) -> usize {
        let [value, slope, curvature] = weights;
        if self.contains(x) && self.degree >= 2 {
            let (first, knots) = (self.piece(x), self.knots());
            with_order!(self.order(), N => {
                let mut own = [[0.0; N]; 3];
                knots.derivative_weights(first + N - 1, x, 0, &mut own[0]);
                knots.derivative_weights(first + N - 1, x, 1, &mut own[1]);
                knots.derivative_weights(first + N - 1, x, 2, &mut own[2]);
                value[..N].copy_from_slice(&own[0]);
                slope[..N].copy_from_slice(&own[1]);
                curvature[..N].copy_from_slice(&own[2]);
                return first;
            }, else {});
        }
        self.weights_at(x, 1, slope);
        self.weights_at(x, 2, curvature);
        self.weights_at(x, 0, value)
    }
}
