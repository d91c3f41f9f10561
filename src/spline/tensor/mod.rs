//! A spline of up to six variables that owns its knots and coefficients.

mod axis;
mod block;
mod features;
mod grid;
mod integral;
mod jet;
mod layout;
mod line;
mod lookup;
mod places;
mod points;

pub use axis::{Axis, Outside};
pub use features::{Extremum, ExtremumKind};
pub use jet::Derivatives;
pub use layout::{Layout, Order, gather};

use super::{Curve, MAX_AXES};
use crate::Result;
use crate::error::{check_finite, invalid};
use crate::memory::{self, area, volume};
use crate::simd::scan;

/// Repeated knot spacings and coefficients of a periodic axis may differ by this fraction, so that
/// splines stored in single precision are accepted.
const PERIODIC_TOLERANCE: f64 = 1e-5;

/// A tensor-product spline with any number of components.
///
/// Evaluation changes nothing and allocates nothing, so any number of threads may share one. The
/// coordinates of a point, and the components of a result, lie together.
///
/// ```
/// use knotwork::spline::{Axis, Layout, Spline};
///
/// let axis = || Axis::new(vec![0.0, 0.0, 1.0, 1.0], 1);
/// let saddle = Spline::new(vec![axis()?, axis()?], 1, &[0.0, 0.0, 0.0, 1.0], Layout::C)?;
/// let mut slope = [0.0];
/// saddle.evaluate(&[1, 0], &[0.25, 0.5], &mut slope)?;
/// assert_eq!(slope, [0.5]);
/// # Ok::<(), knotwork::Error>(())
/// ```
#[derive(Debug)]
pub struct Spline {
    axes: Vec<Axis>,
    components: usize,
    /// One component after another.
    coefficients: Vec<f64>,
    /// How the axes run within a component. Keeping the caller's spares a transposition.
    order: Order,
    /// For each axis, the distance between its coefficients.
    strides: [usize; MAX_AXES],
    /// The Bernstein coefficients of each piece of a curve, unless there would be too many.
    pieces: Vec<f64>,
}

impl Spline {
    /// Copies the coefficients, of which there is one for each B-spline and component. On a periodic
    /// axis the last `degree` of them repeat the first.
    pub fn new(
        axes: Vec<Axis>,
        components: usize,
        coefficients: &[f64],
        layout: Layout,
    ) -> Result<Self> {
        let shape = checked_shape(&axes, components, coefficients.len())?;
        check_finite("coefficients", coefficients)?;
        let stored = layout.rearranged(
            &shape[..axes.len()],
            components,
            coefficients,
            Layout::separate(layout.order),
        )?;
        let spline = Self::from_stored(axes, components, stored, layout.order)?;
        (0..spline.dimension()).try_for_each(|axis| spline.check_repeats(axis))?;
        Ok(spline)
    }

    /// Takes finite coefficients that lie one component after another.
    pub(crate) fn from_stored(
        mut axes: Vec<Axis>,
        components: usize,
        coefficients: Vec<f64>,
        order: Order,
    ) -> Result<Self> {
        let shape = checked_shape(&axes, components, coefficients.len())?;
        let strides = Layout::separate(order)
            .strides(&shape[..axes.len()], components)
            .0;
        let is_curve = axes.len() == 1;
        axes.iter_mut().try_for_each(Axis::prepare)?;
        let mut spline = Self {
            axes,
            components,
            coefficients,
            order,
            strides,
            pieces: Vec::new(),
        };
        if is_curve {
            spline.pieces = line::tabulate_pieces(&spline)?;
        }
        Ok(spline)
    }

    fn check_repeats(&self, index: usize) -> Result<()> {
        let (axis, stride) = (&self.axes[index], self.strides[index]);
        if !axis.is_periodic() {
            return Ok(());
        }
        let (least, greatest) = scan::extremes(&self.coefficients);
        let (tolerance, period) = (
            PERIODIC_TOLERANCE * greatest.max(-least),
            axis.knots().spans().len(),
        );
        for slab in self
            .coefficients
            .chunks_exact(stride * axis.coefficient_count())
        {
            if let Some(at) = slab
                .iter()
                .zip(&slab[period * stride..])
                .position(|(a, b)| (a - b).abs() > tolerance)
            {
                let (first, repeat) = (at / stride, at / stride + period);
                invalid!(
                    "axis {index} is periodic, so its coefficient {repeat} must repeat coefficient {first}"
                );
            }
        }
        Ok(())
    }

    /// An independent copy.
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            axes: self
                .axes
                .iter()
                .map(Axis::try_clone)
                .collect::<Result<_>>()?,
            coefficients: memory::copied(&self.coefficients)?,
            pieces: memory::copied(&self.pieces)?,
            ..*self
        })
    }

    /// The number of variables.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The number of values at a point.
    #[inline]
    pub fn components(&self) -> usize {
        self.components
    }

    /// The axes.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// One axis, or an error if there is no such one.
    pub fn axis(&self, index: usize) -> Result<&Axis> {
        match self.axes.get(index) {
            Some(axis) => Ok(axis),
            None => invalid!(
                "axis = {index} is not below the dimension, {}",
                self.dimension()
            ),
        }
    }

    /// Says what the spline is beyond the ends of an axis.
    pub fn set_outside(&mut self, axis: usize, outside: Outside) -> Result<()> {
        self.axis(axis)?;
        self.axes[axis].outside = outside;
        Ok(())
    }

    /// The number of coefficients, over all components.
    pub fn coefficient_count(&self) -> usize {
        self.coefficients.len()
    }

    /// The coefficients of one component, in the [order](Self::storage_order) in which they are kept.
    ///
    /// # Panics
    /// If there is no such component.
    #[inline]
    pub fn component(&self, index: usize) -> &[f64] {
        let len = self.component_len();
        &self.coefficients[index * len..][..len]
    }

    #[inline(always)]
    fn component_len(&self) -> usize {
        let slowest = self.order.axis_at(0, self.dimension());
        self.strides[slowest] * self.axes[slowest].coefficient_count()
    }

    /// The order in which the coefficients of a component are kept.
    pub fn storage_order(&self) -> Order {
        self.order
    }

    /// Writes the [`coefficient_count`](Self::coefficient_count) coefficients.
    pub fn copy_coefficients(&self, layout: Layout, target: &mut [f64]) -> Result<()> {
        let shape = checked_shape(&self.axes, self.components, target.len())?;
        Layout::separate(self.order).rearrange(
            &shape[..self.dimension()],
            self.components,
            &self.coefficients,
            layout,
            target,
        )
    }

    /// The spline as a view, or an error if it has more than one variable.
    pub(crate) fn as_curve(&self) -> Result<Curve<'_>> {
        let [axis] = &self.axes[..] else {
            invalid!(
                "the spline has {} variables, and this needs one",
                self.dimension()
            );
        };
        Curve::with_components(
            axis.knots(),
            &self.coefficients,
            self.components,
            axis.coefficient_count(),
        )
    }

    /// The bytes that the spline holds on the heap.
    pub fn memory(&self) -> usize {
        let axes = self
            .axes
            .iter()
            .map(|axis| size_of::<Axis>() + axis.memory());
        size_of::<f64>() * (self.coefficients.capacity() + self.pieces.capacity())
            + axes.sum::<usize>()
    }

    /// Checks the length of a list of derivative orders, where an empty one means the value.
    #[inline(always)]
    fn derivative_orders(&self, derivatives: &[usize]) -> Result<[usize; MAX_AXES]> {
        if !derivatives.is_empty() && derivatives.len() != self.dimension() {
            invalid!(
                "{} derivative orders do not fit {} variables",
                derivatives.len(),
                self.dimension()
            );
        }
        Ok(std::array::from_fn(|axis| {
            derivatives.get(axis).copied().unwrap_or(0)
        }))
    }
}

/// Refuses a number of variables that a spline cannot have.
pub fn check_dimension(dimension: usize) -> Result<()> {
    if !(1..=MAX_AXES).contains(&dimension) {
        invalid!("the dimension {dimension} is not in 1..{MAX_AXES}");
    }
    Ok(())
}

fn checked_shape(axes: &[Axis], components: usize, len: usize) -> Result<[usize; MAX_AXES]> {
    check_dimension(axes.len())?;
    if components == 0 {
        invalid!("there must be at least one component");
    }
    let shape = std::array::from_fn(|axis| axes.get(axis).map_or(1, Axis::coefficient_count));
    let needed = area(volume(shape)?, components)?;
    if len != needed {
        invalid!("these knots and {components} components have {needed} coefficients, not {len}");
    }
    Ok(shape)
}
