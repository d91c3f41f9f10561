//! The points and weights of one cell.

use super::Region;
use super::boundary::{Place, point_at};
use super::cutting::{Arc, Patch, Strip};
use super::roots::{add_zeros, pieces};
use crate::linalg::gauss;
use crate::pde::Batch;
use crate::pde::web::grid::{Label, indices};
use crate::pde::web::jet::{Point, along, length, unit};
use crate::pde::web::shape::Segment;
use crate::{Result, memory};

/// What is integrated over.
#[derive(Clone, Copy)]
pub enum Over {
    Area,
    /// The boundary with this tag.
    Boundary(usize),
    /// The part of a segment that is in the domain, which has no map.
    Segment(Segment),
}

/// A rule on the unit interval, as points with their weights.
pub struct Nodes(pub Vec<(f64, f64)>);

impl Nodes {
    pub fn gauss(count: usize) -> Result<Self> {
        Ok(Self(
            gauss::legendre(count)?
                .iter()
                .map(|node| (node.from_start, node.weight))
                .collect(),
        ))
    }

    /// The corners of equal parts, for pictures.
    pub fn corners(parts: usize) -> Self {
        Self(
            (0..=parts)
                .map(|i| (i as f64 / parts as f64, 1.0))
                .collect(),
        )
    }

    pub fn includes_ends(&self) -> bool {
        self.0.first().is_some_and(|&(share, _)| share == 0.0)
    }

    /// The rule on another interval.
    #[inline]
    pub fn on(&self, [low, high]: [f64; 2]) -> impl Iterator<Item = (f64, f64)> {
        self.0
            .iter()
            .map(move |(share, weight)| (low + share * (high - low), weight * (high - low)))
    }
}

/// Points that lie on lines along the axes, so that sums over them factorise.
#[derive(Default)]
pub struct Rule {
    pub cell: [usize; 2],
    /// Whether it is the product rule of a whole cell.
    pub is_whole: bool,
    /// The axis along which each line runs.
    pub axes: Vec<usize>,
    pub per_line: usize,
    pub parameters: Vec<Point>,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    /// Outward and of length 1, on a boundary.
    pub normals: Vec<Point>,
    /// Empty if there is no map.
    pub places: Vec<Place>,
}

impl Rule {
    pub fn batch(&self) -> Batch<'_> {
        let mut batch = Batch::new(2, self.points.as_flattened());
        (batch.parameters, batch.normals) =
            (self.parameters.as_flattened(), self.normals.as_flattened());
        batch
    }

    fn add_line(&mut self, axis: usize, points: impl Iterator<Item = (Point, f64)>) -> Result<()> {
        memory::push(&mut self.axes, axis)?;
        self.parameters.try_reserve(self.per_line)?;
        self.weights.try_reserve(self.per_line)?;
        for (parameter, weight) in points {
            self.parameters.push(parameter);
            self.weights.push(weight);
        }
        Ok(())
    }
}

impl Region {
    /// Makes `rule` that of a cell, and says whether it has any points.
    pub fn fill(
        &self,
        cell: [usize; 2],
        over: Over,
        nodes: &Nodes,
        rule: &mut Rule,
    ) -> Result<bool> {
        let index = self.grid.index(cell);
        let (label, cut) = (self.grid.labels[index], self.cuts[index].as_deref());
        if label == Label::Exterior || (cut.is_none() && matches!(over, Over::Boundary(_))) {
            return Ok(false);
        }
        rule.axes.clear();
        rule.parameters.clear();
        rule.weights.clear();
        rule.normals.clear();
        (rule.cell, rule.is_whole) = (cell, matches!(over, Over::Area) && label == Label::Interior);
        rule.per_line = if matches!(over, Over::Area) {
            nodes.0.len()
        } else {
            1
        };
        let arcs = cut.map_or(&[][..], |cut| &cut.arcs);
        match over {
            Over::Area if rule.is_whole => {
                let strip = Strip::of(self.grid.rectangle(cell), 0);
                self.add_patch(
                    &Patch {
                        strip,
                        bounds: [None; 2],
                    },
                    nodes,
                    rule,
                )?;
            }
            Over::Area => cut
                .iter()
                .flat_map(|cut| &cut.patches)
                .try_for_each(|patch| self.add_patch(patch, nodes, rule))?,
            Over::Boundary(tag) => {
                let mut tagged = arcs
                    .iter()
                    .filter(|arc| self.boundary.curves[arc.curve].1 == tag);
                tagged.try_for_each(|arc| self.add_arc(arc, nodes, rule))?;
            }
            Over::Segment(segment) => self.add_segment(&segment, arcs, nodes, rule)?,
        }
        rule.points.clear();
        rule.points.try_reserve(rule.parameters.len())?;
        rule.points.extend_from_slice(&rule.parameters);
        if self.is_mapped() {
            self.apply_map(rule)?;
        }
        Ok(!rule.axes.is_empty())
    }

    /// Runs over the cells that have points.
    pub fn for_each_rule(
        &self,
        over: Over,
        nodes: &Nodes,
        visit: &mut dyn FnMut(&Rule) -> Result<()>,
    ) -> Result<()> {
        let mut rule = Rule::default();
        for cell in indices(self.grid.cells) {
            if self.fill(cell, over, nodes, &mut rule)? {
                visit(&rule)?;
            }
        }
        Ok(())
    }

    /// Whether there is anything to integrate over.
    pub fn meets(&self, over: Over) -> Result<bool> {
        let mut is_met = false;
        self.for_each_rule(over, &Nodes::gauss(1)?, &mut |_| {
            is_met = true;
            Ok(())
        })?;
        Ok(is_met)
    }

    fn add_patch(
        &self,
        Patch { strip, bounds }: &Patch,
        nodes: &Nodes,
        rule: &mut Rule,
    ) -> Result<()> {
        for (base, base_weight) in nodes.on(strip.base) {
            let end = |i: usize| {
                bounds[i].map_or(Ok(strip.range[i]), |curve| {
                    self.boundary.height(curve, strip.axis, base, strip.range)
                })
            };
            let (low, high) = (end(0)?, end(1)?);
            let points = nodes.on([low, high.max(low)]);
            rule.add_line(
                strip.axis,
                points.map(|(height, weight)| {
                    (point_at(strip.axis, base, height), weight * base_weight)
                }),
            )?;
        }
        Ok(())
    }

    pub(super) fn add_arc(&self, arc: &Arc, nodes: &Nodes, rule: &mut Rule) -> Result<()> {
        let Strip { axis, base, range } = arc.strip;
        for (base, weight) in nodes.on(base) {
            let parameter = point_at(
                axis,
                base,
                self.boundary.height(arc.curve, axis, base, range)?,
            );
            let normal = unit(
                self.boundary.curves[arc.curve]
                    .0
                    .level(&self.boundary.place(parameter)?)?
                    .1,
            );
            rule.add_line(axis, [(parameter, weight / normal[axis].abs())].into_iter())?;
            memory::push(
                &mut rule.normals,
                along([0.0; 2], arc.outward * normal[axis].signum(), normal),
            )?;
        }
        Ok(())
    }

    fn add_segment(
        &self,
        segment: &Segment,
        arcs: &[Arc],
        nodes: &Nodes,
        rule: &mut Rule,
    ) -> Result<()> {
        let (cell, tolerance) = (self.grid.rectangle(rule.cell), self.boundary.tolerance);
        if segment.distance(cell.centre()) > cell.diagonal() {
            return Ok(());
        }
        // A segment along a grid line is a candidate on both sides, and `locate` gives it to one.
        let mut range = [0.0, segment.length];
        for a in (0..2).filter(|&a| (segment.tangent[a] * segment.length).abs() > tolerance) {
            let [first, second] = [cell.lower, cell.upper]
                .map(|corner| (corner[a] - segment.start[a]) / segment.tangent[a]);
            range = [
                range[0].max(first.min(second)),
                range[1].min(first.max(second)),
            ];
        }
        if range[1] - range[0] <= tolerance {
            return Ok(());
        }
        let mut crossings = Vec::new();
        for (curve, _) in arcs.iter().map(|arc| &self.boundary.curves[arc.curve]) {
            let level = |distance| {
                Ok(self.boundary.sample(
                    curve.level(&Place::unmapped(segment.at(distance)))?,
                    segment.tangent,
                ))
            };
            add_zeros(&level, range, &mut crossings)?;
        }
        for piece in pieces(crossings, range, tolerance) {
            if self
                .locate(segment.at(0.5 * (piece[0] + piece[1])))?
                .is_some_and(|(cell, _)| cell == rule.cell)
            {
                nodes.on(piece).try_for_each(|(distance, weight)| {
                    rule.add_line(0, [(segment.at(distance), weight)].into_iter())
                })?;
            }
        }
        Ok(())
    }

    fn apply_map(&self, rule: &mut Rule) -> Result<()> {
        rule.places = memory::collected(
            rule.parameters
                .iter()
                .map(|&parameter| Place::unmapped(parameter)),
        )?;
        self.boundary.complete(&mut rule.places)?;
        for (i, place) in rule.places.iter().enumerate() {
            rule.points[i] = place.point;
            rule.weights[i] *= place.determinant().abs();
            if let Some(normal) = rule.normals.get_mut(i) {
                let stretched = place.pushed_forward(*normal);
                rule.weights[i] *= length(stretched);
                *normal = unit(stretched);
            }
        }
        Ok(())
    }
}
