use crate::Real;

/// Weighted data in ascending order of `x`. A weight multiplies its point's residual.
#[derive(Clone, Copy, Debug)]
pub struct Samples<'a, R = f64> {
    /// The abscissae.
    pub x: &'a [R],
    /// The values, with the components of each point together.
    pub y: &'a [R],
    /// One weight for each point.
    pub weights: &'a [R],
    /// The number of values at each point.
    pub components: usize,
}

impl<'a, R: Real> Samples<'a, R> {
    /// The components of one point.
    #[inline(always)]
    pub fn values(&self, point: usize) -> &'a [R] {
        &self.y[point * self.components..][..self.components]
    }
}
