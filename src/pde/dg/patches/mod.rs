//! B-splines on boxes that tile mapped patches and need not match (Randrianarivony, "On a B-spline adaptive
//! discontinuous Galerkin simulation on exact geometries").
//!
//! The engine sees the knot spans. A spline is the function on them whose coefficients agree wherever they belong to the
//! same B-spline.

mod adaptive;
mod atlas;
mod block;
mod layout;
mod spans;

use std::sync::Arc;

pub use atlas::rational_map;
pub use block::Block;

use super::engine::{Broken, RuleChange};
use super::estimate::Residuals;
use super::{Piecewise, Steady, Variant, elliptic, ruled};
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::mesh::vector::{centre, minus};
use crate::pde::{Batch, Coefficient, Equation, Field, Problem, Quantity, Settings, Space, System};
use crate::{Result, memory};
use atlas::Atlas;
use layout::Layout;
use spans::Spans;

/// Patches and their cells, as they are gathered.
#[derive(Clone)]
pub struct Plan {
    dimension: usize,
    maps: Vec<Coefficient>,
    blocks: Vec<Block>,
    resolution: usize,
}

impl Plan {
    /// Without patches yet.
    pub fn new(dimension: usize) -> Result<Self> {
        if !(2..=3).contains(&dimension) {
            invalid!("dimension = {dimension} is not 2 or 3");
        }
        Ok(Self {
            dimension,
            maps: Vec::new(),
            blocks: Vec::new(),
            resolution: if dimension == 2 { 192 } else { 16 },
        })
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Sets the least number of quadrature points across a patch.
    pub fn set_resolution(&mut self, points: usize) -> Result<()> {
        if !(1..=1024).contains(&points) {
            invalid!("points = {points} is not in 1..1024");
        }
        self.resolution = points;
        Ok(())
    }

    /// Adds the image of the unit box under a map that gives a point, and then its derivatives row by row.
    pub fn add_patch(&mut self, map: Coefficient) -> Result<()> {
        map.check_width("the map", &[self.dimension * (self.dimension + 1)])?;
        memory::push(&mut self.maps, map)
    }

    fn last_patch(&self) -> Result<usize> {
        match self.maps.len() {
            0 => invalid!("there is no patch for the cells yet"),
            count => Ok(count - 1),
        }
    }

    /// Adds a cell with these knots along each axis to the last patch.
    pub fn add_cell(&mut self, degree: usize, breaks: &[&[f64]]) -> Result<()> {
        let block = Block::new(self.last_patch()?, degree, &breaks[..self.dimension])?;
        memory::push(&mut self.blocks, block)
    }

    /// Tiles the last patch with equal cells of equal spans.
    pub fn add_grid(&mut self, degree: usize, cells: &[usize], spans: &[usize]) -> Result<()> {
        if cells.iter().chain(spans).any(|&count| count == 0)
            || memory::volume(cells.iter().chain(spans).copied())? > 1 << 28
        {
            invalid!(
                "the numbers of cells and of spans must be positive, and make at most 2^28 spans"
            );
        }
        let (patch, mut blocks) = (
            self.last_patch()?,
            memory::with_capacity(cells.iter().product())?,
        );
        for number in 0..cells.iter().product() {
            let breaks = |axis: usize| {
                let first =
                    number / cells[..axis].iter().product::<usize>() % cells[axis] * spans[axis];
                memory::collected(
                    (first..first + spans[axis] + 1)
                        .map(|step| step as f64 / (cells[axis] * spans[axis]) as f64),
                )
            };
            let breaks = (0..self.dimension)
                .map(breaks)
                .collect::<Result<Vec<_>>>()?;
            blocks.push(Block::new(
                patch,
                degree,
                &breaks.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            )?);
        }
        self.blocks.try_reserve(blocks.len())?;
        self.blocks.extend(blocks);
        Ok(())
    }

    /// The space.
    pub fn space(&self) -> Result<Patches> {
        self.last_patch()?;
        Patches::new(
            Arc::new(Atlas::new(self.dimension, self.maps.clone())?),
            memory::copied(&self.blocks)?,
            self.resolution,
        )
    }
}

/// The B-splines of all cells.
pub struct Patches {
    layout: Arc<Layout>,
    spans: Arc<Broken>,
    /// The first coefficient of each cell, and then their number.
    starts: Vec<usize>,
    /// From those coefficients to the spans'.
    gather: Csr,
}

impl Patches {
    fn new(atlas: Arc<Atlas>, blocks: Vec<Block>, resolution: usize) -> Result<Self> {
        let layout = Arc::new(Layout::new(atlas, blocks, resolution)?);
        let spans = Arc::new(Broken::new(Box::new(Spans::new(
            layout.clone(),
            RuleChange::default(),
        )?))?);
        let mut starts = memory::filled(layout.blocks.len() + 1, 0)?;
        (layout.blocks.iter().enumerate()).for_each(|(i, block)| {
            starts[i + 1] = starts[i] + block.shape().iter().product::<usize>()
        });
        let mut gather = Csr::new(starts[layout.blocks.len()])?;
        for span in &layout.spans {
            let (block, shape) = (
                &layout.blocks[span.block],
                layout.blocks[span.block].shape(),
            );
            for function in 0..(block.degree + 1).pow(shape.len() as u32) {
                let index = |axis: usize| {
                    span.indices[axis] - block.degree
                        + function / (block.degree + 1).pow(axis as u32) % (block.degree + 1)
                };
                gather.push_row([(
                    starts[span.block]
                        + (0..shape.len())
                            .rev()
                            .fold(0, |sum, axis| sum * shape[axis] + index(axis)),
                    1.0,
                )])?;
            }
        }
        Ok(Self {
            layout,
            spans,
            starts,
            gather,
        })
    }

    /// The cells.
    pub fn blocks(&self) -> &[Block] {
        &self.layout.blocks
    }

    /// The space with each marked cell cut across its longest side.
    pub fn bisected(&self, marks: &[bool]) -> Result<Self> {
        if marks.len() != self.blocks().len() {
            invalid!(
                "there are {} marks for {} cells",
                marks.len(),
                self.blocks().len()
            );
        }
        let mut blocks = memory::with_capacity(2 * marks.len())?;
        for (block, &is_marked) in self.blocks().iter().zip(marks) {
            if is_marked {
                blocks.extend(block.halves()?)
            } else {
                blocks.push(block.clone())
            }
        }
        Self::new(self.layout.atlas.clone(), blocks, self.layout.resolution)
    }

    pub(super) fn gather(&self) -> &Csr {
        &self.gather
    }

    /// The spline with these coefficients on the spans.
    pub(super) fn field_of_spans(self: &Arc<Self>, values: Vec<f64>) -> Result<Piecewise> {
        let mut own = memory::filled(self.gather.columns, 0.0)?;
        self.gather
            .indices
            .iter()
            .zip(&values)
            .for_each(|(&column, &value)| own[column as usize] = value);
        Ok(Piecewise {
            splines: Some((self.clone(), own)),
            ..Piecewise::new(&self.spans, values)
        })
    }

    /// The sums over each cell of the squares on its spans.
    pub(super) fn by_block(&self, residuals: &Residuals) -> Result<Residuals> {
        let sums = |squares: &[f64]| {
            let mut sums = memory::filled(self.blocks().len(), 0.0)?;
            self.layout
                .spans
                .iter()
                .zip(squares)
                .for_each(|(span, square)| sums[span.block] += square);
            Ok::<_, crate::Error>(sums)
        };
        Ok(Residuals {
            interior: sums(&residuals.interior)?,
            whole: sums(&residuals.whole)?,
        })
    }

    /// The square of Randrianarivony's indicator for each cell.
    pub(super) fn interior_indicators(&self, residuals: &Residuals) -> Result<Vec<f64>> {
        let dimension = self.dimension();
        memory::collected(
            self.blocks()
                .iter()
                .zip(&residuals.interior)
                .map(|(block, square)| {
                    let widths = minus(block.bounds().high, block.bounds().low);
                    let steps =
                        (0..dimension).map(|axis| widths[axis] / block.spans(axis).count() as f64);
                    let sum: f64 = steps
                        .clone()
                        .map(|step| ((block.degree + 1) as f64 * step).powi(2))
                        .sum();
                    square / steps.product::<f64>() * sum.powf(2.0 + 0.5 * dimension as f64)
                }),
        )
    }

    /// The coefficients of a spline on coarser cells of the same patches, if it is one of this space.
    fn cascade(&self, field: &dyn Field) -> Option<Vec<f64>> {
        let (old, coefficients) = Piecewise::of(field)
            .ok()?
            .splines
            .as_ref()
            .filter(|(old, _)| Arc::ptr_eq(&old.layout.atlas, &self.layout.atlas))?;
        let mut values = memory::with_capacity(self.coefficient_count()).ok()?;
        for block in self.blocks() {
            let parent = old.layout.block_at(
                block.patch,
                centre(&[block.bounds().low, block.bounds().high]),
            )?;
            let (own, parent) = (
                &coefficients[old.starts[parent]..old.starts[parent + 1]],
                &old.blocks()[parent],
            );
            values.extend(
                (parent.degree == block.degree)
                    .then(|| parent.restrict(own, block))?
                    .ok()?,
            );
        }
        Some(values)
    }

    fn steady(self: &Arc<Self>, problem: &Problem, settings: &Settings) -> Result<Steady> {
        if problem.equation() != Equation::Elliptic || settings.dg.variant == Variant::Local {
            invalid!("patches solve elliptic problems, with interior penalties");
        }
        Steady::new(
            elliptic::discretise(
                ruled(&self.spans, settings)?,
                Some(self.clone()),
                problem,
                &settings.dg,
            )?,
            settings,
        )
    }
}

impl Space for Patches {
    fn dimension(&self) -> usize {
        self.layout.atlas.dimension
    }

    fn coefficient_count(&self) -> usize {
        self.gather.columns
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        let values = memory::collected(
            self.gather
                .indices
                .iter()
                .map(|&column| coefficients[column as usize]),
        )?;
        Ok(Arc::new(self.field_of_spans(values)?))
    }

    /// The quasi-interpolant, which needs only integrals of the function.
    fn approximate(self: Arc<Self>, function: &Coefficient) -> Result<Arc<dyn Field>> {
        function.check_width("the function", &[1])?;
        let (dimension, mut coefficients) = (
            self.dimension(),
            memory::with_capacity(self.coefficient_count())?,
        );
        for block in self.blocks() {
            let (lines, matrices): (Vec<_>, Vec<_>) = (0..dimension)
                .map(|axis| block.dual_functionals(axis))
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .unzip();
            let shape: Vec<_> = lines.iter().map(Vec::len).collect();
            let parameter = |n: usize, axis: usize| {
                lines.get(axis).map_or(0.0, |line| {
                    line[n / shape[..axis].iter().product::<usize>() % line.len()]
                })
            };
            let parameters = memory::collected(
                (0..memory::volume(shape.iter().copied())?)
                    .map(|n| [0, 1, 2].map(|axis| parameter(n, axis))),
            )?;
            let places = self.layout.atlas.place(block.patch, &parameters)?;
            let flat = |point: &dyn Fn(usize) -> [f64; 3]| {
                memory::collected(
                    (0..dimension * places.len()).map(|n| point(n / dimension)[n % dimension]),
                )
            };
            let (points, parameters, mut values) = (
                flat(&|n| places[n].0)?,
                flat(&|n| parameters[n])?,
                Vec::new(),
            );
            function.sample(
                "the function",
                &Batch {
                    parameters: &parameters,
                    ..Batch::new(dimension, &points)
                },
                &mut values,
            )?;
            coefficients.extend(block::contract(values, &shape, &matrices)?);
        }
        self.field(coefficients)
    }

    fn transfer(self: Arc<Self>, field: Arc<dyn Field>) -> Result<Arc<dyn Field>> {
        match self.cascade(&*field) {
            Some(coefficients) => self.field(coefficients),
            None => self.approximate(&Coefficient::of_field(field, Quantity::Value)?),
        }
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        match (settings.dg.max_cells, settings.dg.target_estimate) {
            (None, None) => Ok(Box::new(self.steady(problem, settings)?)),
            _ => Ok(Box::new(adaptive::Adaptive::new(self, problem, settings)?)),
        }
    }
}
