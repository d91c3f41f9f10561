//! The coefficients that the Dirichlet faces leave free, and the way between them and a field.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use super::dirichlet::Held;
use super::each_slot;
use crate::error::invalid;
use crate::pde::settings::checked_rule;
use crate::pde::tensor::algebra::{Layout, Matrix};
use crate::pde::tensor::assembly::{Form, Integrand, Product};
use crate::pde::tensor::{Basis, TensorField, TensorSpace};
use crate::pde::{Condition, ConditionKind, Field, Problem};
use crate::spline::{Order, Spline};
use crate::{Result, memory};

/// One of the faces of the box that are boundaries of the domain.
#[derive(Clone, Copy)]
pub struct Face {
    pub axis: usize,
    pub slot: usize,
    /// 0 at the start of the axis, and 1 at its end.
    pub side: usize,
}

impl Face {
    pub fn all(space: &TensorSpace) -> impl Iterator<Item = Self> {
        let faces = (0..2 * space.axes.len()).map(|tag| Self {
            axis: tag / 2,
            slot: space.slots()[tag / 2],
            side: tag % 2,
        });
        faces.filter(|face| {
            !(space.axes[face.axis].is_periodic || (space.has_axis && face.tag() == 0))
        })
    }

    pub fn tag(self) -> usize {
        2 * self.axis + self.side
    }

    /// The bases of the face, where its own slot stays at one point.
    pub fn bases(self, bases: &[Basis; 3]) -> [Basis; 3] {
        let mut bases = bases.clone();
        bases[self.slot] = Basis::point(bases[self.slot].ends()[self.side]);
        bases
    }
}

pub struct Unknowns {
    pub space: Arc<TensorSpace>,
    pub bases: [Basis; 3],
    pub layout: Layout,
    /// The Gauss points of a cell in each slot.
    pub points: [usize; 3],
}

impl Unknowns {
    pub fn new(
        space: Arc<TensorSpace>,
        problem: &Problem,
        rule_points: Option<usize>,
    ) -> Result<Self> {
        let mut bases = space.arranged(space.axes.iter().cloned());
        for face in Face::all(&space) {
            bases[face.slot].held[face.side] =
                problem.condition(face.tag()).kind == ConditionKind::Dirichlet;
        }
        if space.has_axis {
            // The apex of a sector lies on both its sides.
            bases[space.slots()[0]].held[0] = bases[0].held != [false; 2];
        }
        let points = each_slot(|slot| {
            checked_rule(rule_points, bases[slot].degree, bases[slot].degree + 1)
        })?;
        let layout = space.layout(&bases, false);
        Ok(Self {
            space,
            bases,
            layout,
            points,
        })
    }

    /// The faces with a condition of this kind.
    pub fn faces<'a>(
        &'a self,
        problem: &'a Problem,
        kind: ConditionKind,
    ) -> impl Iterator<Item = (Face, &'a crate::pde::Coefficient)> {
        Face::all(&self.space).filter_map(move |face| match problem.condition(face.tag()) {
            Condition {
                kind: own,
                data: Some(data),
            } if *own == kind && !data.is_zero() => Some((face, data)),
            _ => None,
        })
    }

    pub fn own_rows(&self) -> [Range<usize>; 3] {
        self.layout.extents.each_ref().map(|extent| extent.own())
    }

    /// The unknown in its slot whose function is 1 on a face that is not held.
    pub fn row_on(&self, face: Face) -> usize {
        face.side * (self.bases[face.slot].unknown_count() - 1)
    }

    /// This process's integrals over the domain.
    pub fn integrate(
        &self,
        is_bilinear: bool,
        products: &[Product],
        integrand: &Integrand,
    ) -> Result<Vec<f64>> {
        let (slots, points) = (self.space.slots(), self.points);
        Form {
            bases: &self.bases,
            slots,
            points,
            is_bilinear,
            products,
            integrand,
        }
        .integrate(self.own_rows())
    }

    /// Adds this process's integrals over a face to a stencil or a vector of its own.
    pub fn add_on_face(
        &self,
        face: Face,
        is_bilinear: bool,
        integrand: &Integrand,
        target: &mut [f64],
    ) -> Result<()> {
        let (own, row) = (self.own_rows(), self.row_on(face));
        if !own[face.slot].contains(&row) || target.is_empty() {
            return Ok(());
        }
        let (slots, points, mut rows) = (self.space.slots(), self.points, own.clone());
        rows[face.slot] = 0..1;
        let products = &[Product::PLAIN];
        let values = Form {
            bases: &face.bases(&self.bases),
            slots,
            points,
            is_bilinear,
            products,
            integrand,
        }
        .integrate(rows)?;
        let depths = self
            .bases
            .each_ref()
            .map(|basis| if is_bilinear { basis.degree } else { 0 });
        let lengths = [0, 1, 2].map(|slot| own[slot].len() * (2 * depths[slot] + 1));
        let (inner, depth, row) = (
            lengths[..face.slot].iter().product(),
            depths[face.slot],
            row - own[face.slot].start,
        );
        let diagonal = if face.slot == 0 {
            depth * own[0].len() + row
        } else {
            row * (2 * depth + 1) + depth
        };
        for (stack, values) in target
            .chunks_mut(inner * lengths[face.slot])
            .zip(values.chunks(inner))
        {
            stack[diagonal * inner..]
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += value);
        }
        Ok(())
    }

    /// The cells of a slot that go with this process's rows.
    fn own_cells(&self, slot: usize) -> Range<usize> {
        let (basis, extent) = (&self.bases[slot], &self.layout.extents[slot]);
        match (extent.own(), extent.count()) {
            (_, 0) if extent.piece == 0 => 0..basis.cells(),
            (own, _) if own.is_empty() => 0..0,
            (own, count) => {
                let start = if own.start == 0 {
                    0
                } else {
                    own.start + basis.first()
                };
                start..if own.end == count {
                    basis.cells()
                } else {
                    own.end + basis.first()
                }
            }
        }
    }

    /// The field of a vector. All processes call this together, since `matrix` fetches their neighbours' lines.
    pub fn field(&self, matrix: &Matrix, x: &[f64], held: &Held) -> Result<Arc<dyn Field>> {
        let (neighbours, slots, cells) = (
            matrix.neighbours_in(x),
            self.space.slots(),
            [0, 1, 2].map(|slot| self.own_cells(slot)),
        );
        if cells.iter().any(Range::is_empty) {
            return Ok(Arc::new(TensorField::new(self.space.clone(), None, [0; 3])));
        }
        let lengths = [0, 1, 2].map(|slot| cells[slot].len() + self.bases[slot].degree);
        let (mut coefficients, strides) = (
            memory::zeroed(memory::volume(lengths)?)?,
            self.strides(lengths),
        );
        let function = |slot: usize, step: usize| {
            (cells[slot].start + step) % self.bases[slot].function_count()
        };
        let unknown = |slot: usize, step: usize| {
            Some(function(slot, step).wrapping_sub(self.bases[slot].first()))
                .filter(|&index| index < self.layout.extents[slot].count())
        };
        let along = memory::collected((0..lengths[0]).map(|i| unknown(0, i)))?;
        for (j, k) in (0..lengths[2]).flat_map(|k| (0..lengths[1]).map(move |j| (j, k))) {
            let line = unknown(1, j)
                .zip(unknown(2, k))
                .map(|(j, k)| neighbours.line(x, [j, k]));
            for (i, index) in along.iter().enumerate() {
                coefficients[i * strides[0] + j * strides[1] + k * strides[2]] =
                    match line.zip(*index) {
                        Some((line, index)) => line[index],
                        None => held.value([function(0, i), function(1, j), function(2, k)]),
                    };
            }
        }
        let axes = slots
            .iter()
            .map(|&slot| self.bases[slot].spline_axis(cells[slot].clone()));
        let spline = Spline::from_stored(
            axes.collect::<Result<_>>()?,
            1,
            coefficients,
            Order::Fortran,
        )?;
        let first_cells =
            [0, 1, 2].map(|axis| slots.get(axis).map_or(0, |&slot| cells[slot].start));
        Ok(Arc::new(TensorField::new(
            self.space.clone(),
            Some(spline),
            first_cells,
        )))
    }

    /// The distance between neighbours in each slot, among coefficients whose first axis runs fastest.
    fn strides(&self, lengths: [usize; 3]) -> [usize; 3] {
        let (mut strides, mut stride) = ([0; 3], 1);
        for &slot in self.space.slots() {
            strides[slot] = stride;
            stride *= lengths[slot];
        }
        strides
    }

    /// The vector of a field that has this process's cells.
    pub fn vector_of(&self, field: &dyn Field) -> Result<Vec<f64>> {
        let (own, mut x) = (self.own_rows(), memory::zeroed(self.layout.len())?);
        let Some(field) = (field as &dyn Any)
            .downcast_ref::<TensorField>()
            .filter(|field| field.space.axes == self.space.axes)
        else {
            invalid!("the field is not of the solver's space");
        };
        let mut cells = [0..1, 0..1, 0..1];
        self.space
            .slots()
            .iter()
            .zip(&field.ranges)
            .for_each(|(&slot, range)| cells[slot] = range.clone());
        let lengths = [0, 1, 2].map(|slot| cells[slot].len() + self.bases[slot].degree);
        let step = |slot: usize, row: usize| {
            (row + self.bases[slot].first()).wrapping_sub(cells[slot].start)
        };
        let is_missing = |slot: usize| {
            cells[slot].is_empty()
                || own[slot]
                    .clone()
                    .any(|row| step(slot, row) >= lengths[slot])
        };
        if !x.is_empty() && (0..3).any(is_missing) {
            invalid!("the field is cut among the ranks in another way");
        }
        let (coefficients, strides) = (field.coefficients(), self.strides(lengths));
        for ([j, k], line) in self.layout.lines_of(&mut x) {
            let start = step(1, j) * strides[1] + step(2, k) * strides[2];
            line.iter_mut()
                .enumerate()
                .for_each(|(i, value)| *value = coefficients[start + step(0, i) * strides[0]]);
        }
        self.layout.tie(&mut x);
        Ok(x)
    }
}
