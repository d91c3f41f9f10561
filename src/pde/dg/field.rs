//! A function of one or more broken spaces.

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::engine::{Broken, Jet, RuleChange, Site, Table, Wanted};
use super::patches::Patches;
use crate::error::invalid;
use crate::pde::mesh::Lattice;
use crate::pde::mesh::vector::padded;
use crate::pde::vtk::Plot;
use crate::pde::{Batch, Field, Quantity, Visitor};
use crate::{Error, Result, memory};

/// A function whose components are polynomials on each cell.
pub struct Piecewise {
    /// The space of each component. All have the same cells.
    pub(super) parts: Vec<Arc<Broken>>,
    /// The coefficients of one component after another.
    pub(super) values: Vec<f64>,
    /// What the equation gives besides: a stress, a gradient or a velocity.
    pub(super) derived: Option<(Quantity, Box<Piecewise>)>,
    /// On patches: their space, and the coefficients of their B-splines.
    pub(super) splines: Option<(Arc<Patches>, Vec<f64>)>,
}

impl Piecewise {
    /// With as many components in one space as there are values for.
    pub(super) fn new(space: &Arc<Broken>, values: Vec<f64>) -> Self {
        Self {
            parts: vec![space.clone(); values.len() / space.size()],
            values,
            derived: None,
            splines: None,
        }
    }

    /// The same with a derived quantity.
    pub(super) fn with(self, quantity: Quantity, derived: Self) -> Self {
        Self {
            derived: Some((quantity, Box::new(derived))),
            ..self
        }
    }

    /// A field as one of these.
    pub fn of(field: &dyn Field) -> Result<&Self> {
        match (field as &dyn Any).downcast_ref() {
            Some(piecewise) => Ok(piecewise),
            None => invalid!("the field is not of a discontinuous space"),
        }
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.parts[0].cell_count()
    }

    /// Its space, if that is of patches.
    pub fn patches(&self) -> Option<&Arc<Patches>> {
        self.splines.as_ref().map(|(patches, _)| patches)
    }

    /// Each component's space and coefficients.
    pub(super) fn components(&self) -> impl Iterator<Item = (&Broken, &[f64])> + Clone {
        self.parts.iter().scan(&self.values[..], |rest, part| {
            Some((&**part, rest.split_off(..part.size())?))
        })
    }

    /// Some of the components, as a field.
    pub fn select(&self, first: usize, count: usize) -> Result<Self> {
        let Some(parts) = self
            .parts
            .get(first..first.saturating_add(count))
            .filter(|_| count > 0)
        else {
            invalid!(
                "the field has {} components, and not {count} from number {first} on",
                self.parts.len()
            );
        };
        let start = |component: usize| self.parts[..component].iter().map(|part| part.size()).sum();
        let values = memory::copied(&self.values[start(first)..start(first + count)])?;
        let splines = self
            .splines
            .as_ref()
            .map(|(space, own)| memory::copied(own).map(|own| (space.clone(), own)));
        Ok(Self {
            parts: parts.to_vec(),
            values,
            derived: None,
            splines: splines.transpose()?,
        })
    }

    /// The field that holds a quantity, and the entries of each component's jet that make it.
    fn source(&self, quantity: Quantity) -> Option<(&Self, Range<usize>)> {
        match (quantity, &self.derived) {
            (Quantity::Value, _) => Some((self, 0..1)),
            (Quantity::Gradient, _) => Some((self, 1..1 + self.dimension())),
            (_, Some((own, derived))) if *own == quantity => Some((derived, 0..1)),
            _ => None,
        }
    }

    /// Visits each component's jet at a reference point of a cell, and gives the point's image.
    pub(super) fn jets_at(
        &self,
        cell: usize,
        at: [f64; 3],
        mut visit: impl FnMut(Jet),
    ) -> Result<[f64; 3]> {
        self.components().try_fold(at, |_, (space, values)| {
            let (own, mut sum) = (&values[space.unknowns(cell)], Jet::default());
            let point = space.cells.evaluate(cell, at, &mut |function, jet| {
                (0..4).for_each(|i| sum[i] += own[function] * jet[i])
            })?;
            visit(sum);
            Ok(point)
        })
    }
}

impl Field for Piecewise {
    fn dimension(&self) -> usize {
        self.parts[0].dimension()
    }

    fn width(&self, quantity: Quantity) -> Option<usize> {
        self.source(quantity)
            .map(|(source, entries)| source.parts.len() * entries.len())
    }

    fn coefficients(&self) -> &[f64] {
        self.splines.as_ref().map_or(&self.values, |(_, own)| own)
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.parts[0].cells.locate(padded(point), 0).is_some()
    }

    fn evaluate_inside(
        &self,
        quantity: Quantity,
        points: &[f64],
        values: &mut [f64],
    ) -> Result<()> {
        let ((source, entries), mut slots, mut hint) = (
            self.source(quantity).unwrap_or((self, 0..0)),
            values.iter_mut(),
            0,
        );
        for point in points.chunks_exact(self.dimension()) {
            let found = self.parts[0].cells.locate(padded(point), hint);
            let (cell, at) =
                found.ok_or_else(|| Error::Outside(format!("{point:?} is outside the domain")))?;
            source.jets_at(cell, at, |jet| {
                jet[entries.clone()]
                    .iter()
                    .zip(&mut slots)
                    .for_each(|(value, slot)| *slot = *value)
            })?;
            hint = cell;
        }
        Ok(())
    }

    fn sample(
        &self,
        quantity: Quantity,
        rule_points: Option<usize>,
        visit: &mut Visitor,
    ) -> Result<()> {
        let ((source, entries), dimension) = (
            self.source(quantity).unwrap_or((self, 0..0)),
            self.dimension(),
        );
        let mut spaces: Vec<Arc<Broken>> = Vec::new();
        for (i, part) in source.parts.iter().enumerate() {
            spaces.push(
                match i
                    .checked_sub(1)
                    .filter(|&before| Arc::ptr_eq(part, &source.parts[before]))
                {
                    Some(before) => spaces[before].clone(),
                    None => Arc::new(part.with_rule(RuleChange {
                        points: rule_points,
                        extra: 2,
                    })?),
                },
            );
        }
        let (width, mut table, mut points, mut values) = (
            spaces.len() * entries.len(),
            Table::default(),
            Vec::new(),
            Vec::new(),
        );
        for cell in 0..self.cell_count() {
            let count = spaces[0].points(Site::Cell(cell)).len();
            memory::zero(&mut values, count * width)?;
            for (component, (space, (_, own))) in spaces.iter().zip(source.components()).enumerate()
            {
                space.tabulate(Site::Cell(cell), Wanted::Both, &mut table)?;
                for (i, slots) in values.chunks_exact_mut(width).enumerate() {
                    let jet = table.combine(i, &own[space.unknowns(cell)]);
                    slots[component * entries.len()..][..entries.len()]
                        .copy_from_slice(&jet[entries.clone()]);
                }
            }
            let slots = memory::zero(&mut points, count * dimension)?.chunks_exact_mut(dimension);
            slots
                .zip(&table.points)
                .for_each(|(slot, point)| slot.copy_from_slice(&point[..dimension]));
            visit(&Batch::new(dimension, &points), &table.weights, &values)?;
        }
        Ok(())
    }

    fn plot(&self, parts: usize) -> Result<Plot> {
        let (mut plot, mut lattices) = (Plot::default(), BTreeMap::new());
        for cell in 0..self.cell_count() {
            let shape = self.parts[0].cells.describe(cell).shape;
            let lattice = lattices
                .remove(&shape)
                .map_or_else(|| Lattice::new(shape, parts), Ok)?;
            let (mut images, mut values) = (
                memory::with_capacity(lattice.points.len())?,
                memory::with_capacity(lattice.points.len() * self.parts.len())?,
            );
            for &at in &lattice.points {
                images.push(self.jets_at(cell, at, |jet| values.push(jet[0]))?);
            }
            lattice.add_to(&mut plot, images.into_iter(), &values)?;
            lattices.insert(shape, lattice);
        }
        Ok(plot)
    }
}
