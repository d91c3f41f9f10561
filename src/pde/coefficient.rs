//! The functions in an equation: constants, or callbacks that take many points at once.

use std::fmt::Display;
use std::sync::Arc;

use super::{Field, Quantity};
use crate::error::{check_finite, invalid};
use crate::memory::{self, area};
use crate::simd::scan;
use crate::{Error, Result};

/// The points at which values are wanted. Each array runs point by point, and is empty where it does not apply.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// The number of coordinates of a point.
    pub dimension: usize,
    /// The points, in the physical domain.
    pub points: &'a [f64],
    /// The same points before the map of a mapped space.
    pub parameters: &'a [f64],
    /// Outward unit normals, on a boundary.
    pub normals: &'a [f64],
    /// The solution at the points, for a term that depends on it.
    pub state: &'a [f64],
    /// The time.
    pub time: f64,
}

impl<'a> Batch<'a> {
    /// Points and nothing more, at time zero.
    pub(crate) fn new(dimension: usize, points: &'a [f64]) -> Self {
        Self {
            dimension,
            points,
            ..Self::default()
        }
    }

    /// The number of points.
    pub fn count(&self) -> usize {
        self.points.len() / self.dimension.max(1)
    }
}

type Callback = dyn Fn(&Batch, &mut [f64]) -> Result<()> + Send + Sync;

#[derive(Clone)]
enum Source {
    Constant(Arc<[f64]>),
    Function(Arc<Callback>),
}

/// A function with a fixed number of values at each point.
#[derive(Clone)]
pub struct Coefficient {
    width: usize,
    source: Source,
}

/// No term has more values at a point than this.
const MAX_WIDTH: usize = 1024;

impl Coefficient {
    fn new(width: usize, source: impl FnOnce() -> Source) -> Result<Self> {
        if !(1..=MAX_WIDTH).contains(&width) {
            invalid!("width = {width} is not in 1..{MAX_WIDTH}");
        }
        let source = source();
        Ok(Self { width, source })
    }

    /// The same finite values everywhere.
    pub fn constant(values: &[f64]) -> Result<Self> {
        let constant = Self::new(values.len(), || Source::Constant(values.into()))?;
        check_finite("values", values).map(|()| constant)
    }

    /// `function` sets `width` values for one point after another. Several threads may call it at once.
    pub fn function(
        width: usize,
        function: impl Fn(&Batch, &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        Self::new(width, || Source::Function(Arc::new(function)))
    }

    /// A quantity of a field, whose domain must hold the points.
    pub fn of_field(field: Arc<dyn Field>, quantity: Quantity) -> Result<Self> {
        Self::function(field.checked_width(quantity)?, move |batch, values| {
            field.evaluate(quantity, field.sites(batch)?, values)
        })
    }

    /// The number of values at a point.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The values, if they are the same everywhere.
    pub(crate) fn as_constant(&self) -> Option<&[f64]> {
        match &self.source {
            Source::Constant(values) => Some(values),
            Source::Function(_) => None,
        }
    }

    /// Whether it is known to vanish everywhere.
    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant()
            .is_some_and(|values| values.iter().all(|&value| value == 0.0))
    }

    /// Refuses any other number of values at a point.
    pub(crate) fn check_width(&self, name: impl Display, allowed: &[usize]) -> Result<()> {
        if !allowed.contains(&self.width) {
            invalid!(
                "{name} has the width {}, but needs one of {allowed:?}",
                self.width
            );
        }
        Ok(())
    }

    /// Makes `values` those at the points of `batch`. If one is not finite, the error gives `name` and the point.
    pub(crate) fn sample(
        &self,
        name: impl Display,
        batch: &Batch,
        values: &mut Vec<f64>,
    ) -> Result<()> {
        let values = memory::zero(values, area(batch.count(), self.width)?)?;
        self.sample_into(name, batch, values)
    }

    /// As [`Self::sample`], without allocating: `values` comes with a zero for each.
    pub(crate) fn sample_into(
        &self,
        name: impl Display,
        batch: &Batch,
        values: &mut [f64],
    ) -> Result<()> {
        match &self.source {
            _ if values.is_empty() => {}
            Source::Constant(constant) => {
                let values = values.iter_mut().zip(constant.iter().cycle());
                values.for_each(|(value, constant)| *value = *constant);
            }
            Source::Function(function) => {
                function(batch, values)?;
                if let Some(at) = scan::position(values, |value| !value.is_finite()) {
                    let point =
                        &batch.points[at / self.width * batch.dimension..][..batch.dimension];
                    let text = format!("{name} is {:?} at {point:?}", values[at]);
                    return Err(Error::NotFinite(text));
                }
            }
        }
        Ok(())
    }
}

/// Callbacks are equal only if one is a clone of the other.
impl PartialEq for Coefficient {
    fn eq(&self, other: &Self) -> bool {
        match (&self.source, &other.source) {
            (Source::Constant(a), Source::Constant(b)) => a == b,
            (Source::Function(a), Source::Function(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}
