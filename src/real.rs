use std::fmt::Debug;

/// How results will be stored. Knots are rounded to it before they are used, so that the stored
/// coefficients belong to the stored knots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// As `f32`.
    Single,
    /// As `f64`.
    Double,
}

impl Precision {
    /// What `value` becomes once it is stored.
    #[inline(always)]
    pub fn round(self, value: f64) -> f64 {
        if self == Self::Single {
            f32::rounded(value)
        } else {
            value
        }
    }

    /// The stored value of π.
    pub fn pi(self) -> f64 {
        self.round(std::f64::consts::PI)
    }
}

/// A type in which callers store numbers. Arithmetic is always in `f64`.
pub trait Real: bytemuck::Pod + PartialOrd + Debug + Into<f64> + Send + Sync {
    /// The gap between 1 and the next value.
    const EPSILON: f64;
    /// Whether this is `f32`.
    const IS_SINGLE: bool = size_of::<Self>() == 4;
    /// This type, as a value.
    const PRECISION: Precision = if Self::IS_SINGLE {
        Precision::Single
    } else {
        Precision::Double
    };

    /// The nearest value.
    fn narrow(value: f64) -> Self;

    /// The same value, exactly.
    #[inline(always)]
    fn widen(self) -> f64 {
        self.into()
    }

    /// What `value` becomes once it is stored.
    #[inline(always)]
    fn rounded(value: f64) -> f64 {
        Self::narrow(value).widen()
    }

    /// The same slice, if this type is `f64`.
    #[inline(always)]
    fn as_doubles(values: &[Self]) -> Option<&[f64]> {
        (!Self::IS_SINGLE).then(|| bytemuck::cast_slice(values))
    }

    /// The same slice, if this type is `f64`.
    #[inline(always)]
    fn as_doubles_mut(values: &mut [Self]) -> Option<&mut [f64]> {
        (!Self::IS_SINGLE).then(|| bytemuck::cast_slice_mut(values))
    }

    /// Stores as many of `values` as fit at the start of `target`.
    #[inline(always)]
    fn store(target: &mut [Self], values: &[f64]) {
        for (slot, &value) in target.iter_mut().zip(values) {
            *slot = Self::narrow(value);
        }
    }
}

impl Real for f64 {
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }
}

impl Real for f32 {
    const EPSILON: f64 = f32::EPSILON as f64;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }
}
