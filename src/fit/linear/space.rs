//! The numbering of panels, coefficients and unknowns, and the B-splines of a panel.

use crate::error::{check_finite_scalar, invalid};
use crate::memory::{self, volume};
use crate::spline::tensor::check_dimension;
use crate::spline::{ANY_ORDER, Axis, Beyond, MAX_AXES};
use crate::{Error, Result};

/// A linear function of the coefficients, as pairs of an index and a factor.
pub type Row = Vec<(usize, f64)>;

pub struct Space {
    pub axes: Vec<Axis>,
    /// For each B-spline of a panel, its coefficient's distance from the panel's first.
    pub offsets: Vec<usize>,
    /// For each coefficient, its place among the unknowns. The longest axis is slowest there, which
    /// narrows the band.
    pub places: Vec<usize>,
    panel_count: usize,
}

impl Space {
    pub fn new(axes: Vec<Axis>) -> Result<Self> {
        check_dimension(axes.len())?;
        if let Some(axis) = axes.iter().position(Axis::is_periodic) {
            invalid!("axis {axis} is periodic; join its ends by constraints instead");
        }
        let count = |axis: usize| axes[axis].coefficient_count();
        let mut frame: Vec<_> = (0..axes.len()).collect();
        frame.sort_by_key(|&axis| std::cmp::Reverse(count(axis) / axes[axis].order()));
        let mut strides = [0; MAX_AXES];
        for (i, &axis) in frame.iter().enumerate() {
            strides[axis] = volume(frame[i + 1..].iter().map(|&faster| count(faster)))?;
        }
        let in_order = |axis: usize| (axis + 1..axes.len()).map(count).product();
        Ok(Self {
            places: lattice((0..axes.len()).map(|axis| (count(axis), strides[axis])))?,
            offsets: lattice((0..axes.len()).map(|axis| (axes[axis].order(), in_order(axis))))?,
            panel_count: axes.iter().map(|axis| axis.knots().spans().len()).product(),
            axes,
        })
    }

    pub fn coefficient_count(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn local_count(&self) -> usize {
        self.offsets.len()
    }

    pub fn panel_count(&self) -> usize {
        self.panel_count
    }

    /// The width of the band of the data rows.
    pub fn width(&self) -> usize {
        self.places[self.offsets[self.local_count() - 1]] + 1
    }

    pub fn copied_axes(&self) -> Result<Vec<Axis>> {
        self.axes.iter().map(Axis::try_clone).collect()
    }

    pub fn first_coefficient(&self, mut panel: usize) -> usize {
        let (mut first, mut stride) = (0, 1);
        for axis in self.axes.iter().rev() {
            let spans = axis.knots().spans().len();
            first += panel % spans * stride;
            (panel, stride) = (panel / spans, stride * axis.coefficient_count());
        }
        first
    }

    /// Refuses point number `index` unless it is in the domain.
    pub fn check_point(&self, name: &str, index: usize, point: &[f64]) -> Result<()> {
        for (at, (axis, &x)) in (index * point.len()..).zip(self.axes.iter().zip(point)) {
            if !axis.contains(x) {
                check_finite_scalar(format_args!("{name}[{at}]"), x)?;
                let (start, end) = axis.domain();
                return Err(Error::Outside(format!(
                    "{name}[{at}] = {x:?} is outside {start:?}..{end:?}"
                )));
            }
        }
        Ok(())
    }

    #[inline]
    pub fn panel(&self, point: &[f64]) -> usize {
        self.axes.iter().zip(point).fold(0, |panel, (axis, &x)| {
            let knots = axis.knots();
            panel * knots.spans().len() + knots.span(x) - knots.degree()
        })
    }

    /// Sets `values` to `factor` times a derivative of the B-splines of a point's panel. Missing orders
    /// are zero.
    pub fn basis(&self, point: &[f64], derivatives: &[usize], factor: f64, values: &mut [f64]) {
        let (mut line, mut filled) = ([0.0; ANY_ORDER], 1);
        values[0] = factor;
        for (index, (axis, &x)) in self.axes.iter().zip(point).enumerate() {
            let (knots, derivative) = (axis.knots(), derivatives.get(index).copied().unwrap_or(0));
            if derivative > knots.degree() {
                return values.fill(0.0);
            }
            let line = &mut line[..knots.order()];
            knots.derivative_weights(knots.span(x), x, derivative, line);
            for i in (0..filled).rev() {
                let outer = values[i];
                values[i * line.len()..]
                    .iter_mut()
                    .zip(&*line)
                    .for_each(|(slot, inner)| *slot = outer * inner);
            }
            filled *= line.len();
        }
    }

    /// The integral over a box inside the domain.
    pub fn integral(&self, lower: &[f64], upper: &[f64]) -> Result<Row> {
        if lower.len() != self.axes.len() || upper.len() != self.axes.len() {
            invalid!("a corner needs {} coordinates", self.axes.len());
        }
        self.check_point("lower", 0, lower)?;
        self.check_point("upper", 0, upper)?;
        let mut row = vec![(0, 1.0)];
        for (index, axis) in self.axes.iter().enumerate() {
            let mut line = memory::filled(axis.coefficient_count(), 0.0)?;
            let met = axis.knots().basis_integrals(
                lower[index],
                upper[index],
                Beyond::Clamp,
                |i, part| line[i] += part,
            );
            let mut longer = memory::with_capacity(row.len() * met.len())?;
            for (outer, factor) in row {
                longer.extend(
                    met.clone()
                        .map(|i| (outer * line.len() + i, factor * line[i])),
                );
            }
            row = longer;
        }
        Ok(row)
    }

    /// A row as a vector over the unknowns.
    pub fn spread(&self, row: &[(usize, f64)]) -> Result<Vec<f64>> {
        let mut vector = memory::filled(self.coefficient_count(), 0.0)?;
        row.iter()
            .for_each(|&(index, factor)| vector[self.places[index]] += factor);
        Ok(vector)
    }
}

/// The positions of the nodes of a lattice with a count and a stride for each axis, the last axis fastest.
fn lattice(axes: impl DoubleEndedIterator<Item = (usize, usize)> + Clone) -> Result<Vec<usize>> {
    let mut positions = memory::with_capacity(volume(axes.clone().map(|(count, _)| count))?)?;
    positions.push(0);
    for (count, stride) in axes.rev() {
        let inner = positions.len();
        (0..inner * (count - 1)).for_each(|i| positions.push(positions[i] + stride));
    }
    Ok(positions)
}
