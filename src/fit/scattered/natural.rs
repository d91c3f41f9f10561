//! SPLPAK's fit: least squares in a [natural basis](crate::spline::natural), with extra equations
//! that keep the spline flat at nodes that have few data.

use super::Embedding;
use super::panel::{Panel, Source, reduce_new_panels};
use super::spline_points::group;
use super::system::assemble;
use crate::linalg::householder::{MAX_WEIGHT_RATIO, weight_unit};
use crate::linalg::{FrontalQr, Method};
use crate::memory::{self, volume};
use crate::simd::{dispatch, scan};
use crate::spline::natural::{MAX_AXES, MIN_NODES, NaturalAxis};
use crate::{Error, Real, Result, threads};

/// A node is short of data if it has less than this fraction of an even share of the weight.
const SPARSE_FRACTION: f64 = 0.75;
/// Equations whose cells are found by one task.
const TASK_EQUATIONS: usize = 16 * 1024;

/// Finite data for [`fit`].
#[derive(Clone, Copy, Debug)]
pub struct NaturalData<'a, R> {
    /// The coordinates of the points, which start `stride` apart.
    pub points: &'a [R],
    /// See `points`.
    pub stride: usize,
    /// The value at each point.
    pub values: &'a [R],
    /// The weights, unless all are 1. A point of weight zero is not read.
    pub weights: Option<&'a [R]>,
}

impl<R: Real> NaturalData<'_, R> {
    fn weight(&self, point: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[point].widen())
    }

    fn position(&self, point: usize, index: usize, axis: &NaturalAxis) -> f64 {
        axis.position(self.points[point * self.stride + index].widen())
    }
}

/// The wish that a derivative be zero at a node.
struct Flatness {
    node: [usize; MAX_AXES],
    derivatives: [usize; MAX_AXES],
    weight: f64,
}

/// The data's equations, then the flatness equations. Axis 0 of the data is the [`Source`]'s last.
struct Equations<'a, R> {
    axes: &'a [NaturalAxis],
    shape: Vec<(usize, usize)>,
    data: NaturalData<'a, R>,
    flatness: Vec<Flatness>,
    weight_scale: f64,
    is_stiff: bool,
}

/// The coefficients, first axis fastest, of the least-squares spline. `flattening` weighs the
/// equations at nodes short of data; zero leaves them out.
pub fn fit<R: Real>(
    axes: &[NaturalAxis],
    data: NaturalData<R>,
    flattening: f64,
) -> Result<Vec<f64>> {
    let unknowns = volume(axes.iter().map(|axis| axis.nodes))?;
    let flatness = if flattening == 0.0 {
        Vec::new()
    } else {
        flatness_equations(axes, &data, flattening, unknowns)?
    };
    let mut used = memory::with_capacity(data.values.len() + flatness.len())?;
    used.extend((0..data.values.len()).filter(|&point| data.weight(point) != 0.0));
    used.extend((0..flatness.len()).map(|index| data.values.len() + index));
    if used.len() < unknowns {
        return Err(Error::Invalid(format!(
            "{} equations cannot determine {unknowns} coefficients",
            used.len()
        )));
    }

    let data_range = data.weights.map_or((1.0, 1.0), |weights| {
        dispatch!(|_| scan::magnitude_range(weights))
    });
    let sizes = flatness.iter().map(|equation| equation.weight.abs());
    let (least, greatest) = sizes.fold(data_range, |(least, greatest), size| {
        (size.min(least), size.max(greatest))
    });
    let shape: Vec<_> = axes
        .iter()
        .rev()
        .map(|axis| (MIN_NODES, axis.nodes))
        .collect();
    let (weight_scale, is_stiff) = (
        weight_unit(greatest).recip(),
        greatest > MAX_WEIGHT_RATIO * least,
    );
    let equations = Equations {
        axes,
        shape,
        data,
        flatness,
        weight_scale,
        is_stiff,
    };
    let mut panels = equations.panels(&used)?;
    reduce_new_panels(&equations, &mut panels)?;

    // The band is narrowest with the longest axis slowest.
    let places = equations
        .shape
        .iter()
        .map(|axis| memory::collected(0..axis.1))
        .collect::<Result<Vec<_>>>()?;
    let mut frame: Vec<usize> = (0..places.len()).collect();
    frame.sort_by_key(|&axis| std::cmp::Reverse(places[axis].len()));
    let (embedding, mut front) = (
        Embedding::reordering(&places, &frame)?,
        FrontalQr::default(),
    );
    assemble(
        &mut front,
        &equations,
        &panels,
        &embedding,
        if is_stiff {
            Method::Rotations
        } else {
            Method::Reflections
        },
    )?;
    if front.triangle().diagonal().any(|entry| entry == 0.0) {
        return Err(Error::Singular);
    }
    let (mut solution, mut coefficients) = (
        memory::filled(unknowns, 0.0)?,
        memory::filled(unknowns, 0.0)?,
    );
    front.triangle().solve(0, &mut solution);
    embedding.terms.multiply(&solution, &mut coefficients);
    Ok(coefficients)
}

fn flatness_equations<R: Real>(
    axes: &[NaturalAxis],
    data: &NaturalData<R>,
    flattening: f64,
    node_count: usize,
) -> Result<Vec<Flatness>> {
    let (mut gathered, mut total) = (memory::filled(node_count, 0.0)?, 0.0);
    for point in (0..data.values.len()).filter(|&point| data.weight(point) != 0.0) {
        let nearest = axes
            .iter()
            .enumerate()
            .rev()
            .try_fold(0, |index, (a, axis)| {
                // Truncation towards zero is SPLPAK's: the first node gathers from further out.
                let node = usize::try_from((data.position(point, a, axis) + 0.5) as i64).ok()?;
                (node < axis.nodes).then_some(index * axis.nodes + node)
            });
        if let Some(index) = nearest {
            gathered[index] += data.weight(point);
            total += data.weight(point);
        }
    }

    let even_share = total
        / axes
            .iter()
            .map(|axis| (axis.nodes - 1) as f64)
            .product::<f64>();
    let mut equations = Vec::new();
    for (index, &weight) in gathered.iter().enumerate() {
        let (mut node, mut rest) = ([0; MAX_AXES], index);
        for (slot, axis) in node.iter_mut().zip(axes) {
            (*slot, rest) = (rest % axis.nodes, rest / axis.nodes);
        }
        let is_end = |a: usize| node[a] == 0 || node[a] == axes[a].nodes - 1;
        let expected = (0..axes.len())
            .filter(|&a| is_end(a))
            .fold(even_share, |share, _| 0.5 * share);
        if weight >= SPARSE_FRACTION * expected {
            continue;
        }
        for (a, b) in (0..axes.len()).flat_map(|a| (a..axes.len()).map(move |b| (a, b))) {
            // The second derivative across a face is zero already, so the first takes its place.
            let differentiated = if a == b && is_end(a) {
                &[a][..]
            } else {
                &[a, b]
            };
            let mut equation = Flatness {
                node,
                derivatives: [0; MAX_AXES],
                weight: flattening * (expected - weight),
            };
            for &axis in differentiated {
                equation.derivatives[axis] += 1;
                equation.weight *= axes[axis].density;
            }
            equation.weight *= if a == b { 1.0 } else { 2.0 };
            memory::push(&mut equations, equation)?;
        }
    }
    Ok(equations)
}

impl<R: Real> Equations<'_, R> {
    /// The position of an equation along an axis of the data, and the derivative that it takes.
    #[inline(always)]
    fn locate(&self, equation: usize, axis: usize) -> (f64, usize) {
        match equation
            .checked_sub(self.data.values.len())
            .map(|index| &self.flatness[index])
        {
            None => (self.data.position(equation, axis, &self.axes[axis]), 0),
            Some(flatness) => (flatness.node[axis] as f64, flatness.derivatives[axis]),
        }
    }

    fn panels(&self, equations: &[usize]) -> Result<Vec<Panel>> {
        let windows = |axis: &NaturalAxis| axis.nodes - MIN_NODES + 1;
        let mut labels = memory::filled(equations.len(), 0)?;
        let tasks = labels
            .chunks_mut(TASK_EQUATIONS)
            .zip(equations.chunks(TASK_EQUATIONS));
        threads::for_each(
            16 * equations.len(),
            tasks,
            |(): &mut (), (labels, equations)| {
                for (a, axis) in self.axes.iter().enumerate().rev() {
                    for (label, &equation) in labels.iter_mut().zip(equations) {
                        *label = *label * windows(axis) + axis.window(self.locate(equation, a).0);
                    }
                }
                Ok(())
            },
        )?;
        let groups = group(equations, &labels, self.axes.iter().map(windows).product())?;
        let mut panels = Vec::new();
        for (mut label, equations) in groups
            .into_iter()
            .enumerate()
            .filter(|(_, group)| !group.is_empty())
        {
            let mut cell = super::panel::Cell::default();
            for (slot, axis) in cell[..self.axes.len()].iter_mut().rev().zip(self.axes) {
                (*slot, label) = (label % windows(axis), label / windows(axis));
            }
            memory::push(&mut panels, Panel::new(cell, equations))?;
        }
        Ok(panels)
    }
}

impl<R: Real> Source for Equations<'_, R> {
    fn axes(&self) -> &[(usize, usize)] {
        &self.shape
    }

    fn sides(&self) -> usize {
        1
    }

    fn is_stiff(&self) -> bool {
        self.is_stiff
    }

    fn load_data(&self, equations: &[usize], weights: &mut [f64], sides: &mut [f64]) {
        for ((weight, side), &equation) in weights.iter_mut().zip(sides).zip(equations) {
            let (own_weight, value) = match self.data.values.get(equation) {
                Some(value) => (self.data.weight(equation), value.widen()),
                None => (self.flatness[equation - self.data.values.len()].weight, 0.0),
            };
            *weight = self.weight_scale * own_weight;
            *side = *weight * value;
        }
    }

    fn load_basis(&self, axis: usize, _: usize, equations: &[usize], columns: &mut [f64]) {
        let axis = self.axes.len() - 1 - axis;
        for (row, &equation) in equations.iter().enumerate() {
            let (position, derivative) = self.locate(equation, axis);
            for (column, value) in self.axes[axis]
                .weights(position, derivative)
                .into_iter()
                .enumerate()
            {
                columns[column * equations.len() + row] = value;
            }
        }
    }

    fn to_local(&self, _: usize, _: usize) -> Option<&[f64]> {
        None
    }
}
