use super::basis::combine;
use super::{Knots, known_order, with_order};
use crate::{Error, Real, Result};

/// What a spline is beyond the ends of its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Beyond {
    /// Its value at the nearer end.
    Clamp,
    /// Its first or last piece, continued.
    Extrapolate,
}

/// A spline of one variable, over borrowed knots and coefficients.
#[derive(Clone, Copy, Debug)]
pub struct Curve<'a, R = f64> {
    pub(super) knots: Knots<'a, R>,
    coefficients: &'a [R],
    pub(super) components: usize,
    stride: usize,
}

impl<'a, R: Real> Curve<'a, R> {
    /// A spline with one component. Spare coefficients are ignored.
    #[inline(always)]
    pub fn new(knots: Knots<'a, R>, coefficients: &'a [R]) -> Result<Self> {
        Self::with_components(knots, coefficients, 1, 0)
    }

    /// A spline whose components have their coefficients `stride` apart.
    #[inline(always)]
    pub fn with_components(
        knots: Knots<'a, R>,
        coefficients: &'a [R],
        components: usize,
        stride: usize,
    ) -> Result<Self> {
        let last_start = components.wrapping_sub(1).saturating_mul(stride.max(1));
        if coefficients.len() < last_start.saturating_add(knots.coefficient_count()) {
            return Err(too_few(coefficients.len(), components));
        }
        Ok(Self {
            knots,
            coefficients,
            components,
            stride,
        })
    }

    /// The knots and the degree.
    #[inline(always)]
    pub fn knots(&self) -> Knots<'a, R> {
        self.knots
    }

    /// The number of values at a point.
    #[inline(always)]
    pub fn components(&self) -> usize {
        self.components
    }

    /// The coefficients of one component.
    #[inline(always)]
    pub fn coefficients(&self, component: usize) -> &'a [R] {
        &self.coefficients[component * self.stride..][..self.knots.coefficient_count()]
    }

    /// The range into which points are moved before they are evaluated.
    #[inline(always)]
    pub(super) fn limits(&self, beyond: Beyond) -> (f64, f64) {
        match beyond {
            Beyond::Clamp => self.knots.domain(),
            Beyond::Extrapolate => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The first component at `x`, in time logarithmic in the number of knots. NaN gives NaN.
    #[inline(always)]
    pub fn value(&self, x: f64, beyond: Beyond) -> f64 {
        let mut value = [x];
        self.point(x, beyond, &mut value);
        value[0]
    }

    /// As many components at `x` as `point` has room for.
    #[inline(always)]
    pub fn point<P: Real>(&self, x: f64, beyond: Beyond, point: &mut [P]) {
        if x.is_nan() {
            return point.fill(P::narrow(x));
        }
        // Searching for the unclamped point finds the same span, and can start sooner.
        let span = self.knots.span(x);
        let x = if beyond == Beyond::Clamp {
            self.knots.clamp(x)
        } else {
            x
        };
        with_order!(self.knots.order(), N => self.point_on::<P, N>(span, x, point));
    }

    #[inline(always)]
    fn point_on<P: Real, const N: usize>(&self, span: usize, x: f64, point: &mut [P]) {
        let order = known_order::<N>(self.knots.order());
        let basis = self.knots.basis::<N>(span, x);
        for (component, value) in point.iter_mut().enumerate() {
            let local = &self.coefficients(component)[span + 1 - order..];
            *value = P::narrow(combine(&basis[..order], local));
        }
    }
}

#[cold]
fn too_few(count: usize, components: usize) -> Error {
    Error::Invalid(format!(
        "{count} coefficients do not make {components} components on these knots"
    ))
}
