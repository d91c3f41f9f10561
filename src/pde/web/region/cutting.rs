//! Cuts a cell into patches, each between two smooth graphs, on which Gauss rules keep their order.
//!
//! After Saye, "High-order quadrature methods for implicitly defined surfaces and volumes in hyperrectangles": a box
//! is bisected until every curve in it is a graph over one of its sides.

use super::boundary::{Boundary, Curve, Place, point_at};
use super::roots::pieces;
use crate::error::invalid;
use crate::pde::web::jet::{Point, Rectangle, difference, dot, length, unit};
use crate::{Result, memory};

/// The least share of a curve's normal that must lie along an axis for heights to be taken along it.
const STEEP: f64 = 0.45;
/// The cosine of the angle by which a normal may differ from that at the centre of a box.
const LEVEL: f64 = 0.985;
/// Where curves meet with no axis in common, the box that is left is this many bisections small.
const DEEPEST: usize = 20;
const MOST_BOXES: usize = 20_000;
/// More curves than this in a box cost more in pairs than a bisection does.
const MOST_CURVES: usize = 8;

/// Bernstein coefficients of degree 4 from values at five equidistant points, times 18.
const TO_BERNSTEIN: [[f64; 5]; 5] = [
    [18.0, 0.0, 0.0, 0.0, 0.0],
    [-19.5, 72.0, -54.0, 24.0, -4.5],
    [13.0, -64.0, 120.0, -64.0, 13.0],
    [-4.5, 24.0, -54.0, 72.0, -19.5],
    [0.0, 0.0, 0.0, 0.0, 18.0],
];

/// A point near the middle of an interval, but on no line of symmetry, where two pieces of a domain may abut.
fn off_centre([low, high]: [f64; 2], share: f64) -> f64 {
    low + share * (high - low)
}

/// A strip of a box. Heights go along `axis`, within `range`, over `base` on the other axis.
#[derive(Clone, Copy)]
pub struct Strip {
    pub axis: usize,
    pub base: [f64; 2],
    pub range: [f64; 2],
}

impl Strip {
    pub fn of(rectangle: Rectangle, axis: usize) -> Self {
        let side = |a: usize| [rectangle.lower[a], rectangle.upper[a]];
        Self {
            axis,
            base: side(1 - axis),
            range: side(axis),
        }
    }

    pub fn middle(&self) -> f64 {
        off_centre(self.base, 0.487_31)
    }
}

/// The part of a strip between two curves, or between its own ends where there is none.
#[derive(Clone, Copy)]
pub struct Patch {
    pub strip: Strip,
    pub bounds: [Option<usize>; 2],
}

/// A piece of the boundary that crosses a strip.
#[derive(Clone, Copy)]
pub struct Arc {
    pub strip: Strip,
    pub curve: usize,
    /// 1 if the domain is below it, and -1 if above.
    pub outward: f64,
}

/// What is in a cell.
#[derive(Default)]
pub struct Cut {
    pub patches: Vec<Patch>,
    pub arcs: Vec<Arc>,
    /// Physical points where two curves coincide inside the domain.
    pub seams: Vec<Point>,
    /// Whether some of the cell is outside.
    pub is_partial: bool,
    /// About the area inside.
    pub area: f64,
    boxes: usize,
}

/// A curve that may pass through a box.
pub struct Candidate {
    pub curve: usize,
    /// The least share of its normal along each axis.
    steepness: Point,
    is_straight: bool,
    is_level: bool,
}

impl Candidate {
    pub fn best_axis(&self) -> usize {
        usize::from(self.steepness[1] >= self.steepness[0])
    }
}

impl Boundary {
    /// Those of `curves` that a quick test cannot keep out of a rectangle, whose image is within `image`.
    pub fn nearby(&self, curves: &[usize], rectangle: Rectangle, image: Rectangle) -> Vec<usize> {
        let margin = 1e-6 * image.diagonal() + 4.0 * self.tolerance;
        let is_near = |&index: &usize| match &self.curves[index].0 {
            Curve::Side(side) => {
                let [a, b] =
                    [rectangle.lower, rectangle.upper].map(|corner| side.jet(corner).value());
                a.min(b) <= self.tolerance && a.max(b) >= -self.tolerance
            }
            curve => curve.may_meet(image.widened(margin)),
        };
        curves.iter().copied().filter(is_near).collect()
    }

    /// Cuts a cell that no curves but these can meet.
    pub fn cut(&self, cell: Rectangle, curves: &[usize]) -> Result<Cut> {
        let mut cut = Cut::default();
        self.cut_box(cell, curves, 0, &mut cut).map(|()| cut)
    }

    fn cut_box(
        &self,
        rectangle: Rectangle,
        curves: &[usize],
        depth: usize,
        cut: &mut Cut,
    ) -> Result<()> {
        cut.boxes += 1;
        if cut.boxes > MOST_BOXES {
            invalid!(
                "the boundary near {:?} cannot be resolved: a shape's function must change sign there, with a gradient",
                rectangle.centre()
            );
        }
        let candidates = self.candidates(rectangle, curves)?;
        let is_graph = |c: &Candidate| c.is_level && c.steepness[c.best_axis()] >= STEEP;
        let is_crowded = candidates.len() > MOST_CURVES && depth < 6;
        if depth == DEEPEST || (!is_crowded && candidates.iter().all(is_graph)) {
            let mut arcs = Vec::new();
            candidates.iter().try_for_each(|own| {
                self.add_arcs(rectangle, own, &candidates, &mut arcs, &mut cut.seams)
            })?;
            // A straight line needs no steepness: it bounds a patch exactly.
            let bounds =
                |c: &&Candidate| !c.is_straight && arcs.iter().any(|arc| arc.curve == c.curve);
            let steepness = [0, 1].map(|a| {
                candidates
                    .iter()
                    .filter(bounds)
                    .fold(1.0, |least, c| c.steepness[a].min(least))
            });
            let axis = usize::from(steepness[1] >= steepness[0]);
            if depth == DEEPEST || steepness[axis] >= STEEP {
                self.add_patches(Strip::of(rectangle, axis), &arcs, cut)?;
                return arcs
                    .into_iter()
                    .try_for_each(|arc| memory::push(&mut cut.arcs, arc));
            }
        }
        let curves = Vec::from_iter(candidates.iter().map(|candidate| candidate.curve));
        for corner in [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5]] {
            let quarter = Rectangle {
                lower: rectangle.at(corner),
                upper: rectangle.at(corner.map(|x| x + 0.5)),
            };
            self.cut_box(quarter, &curves, depth + 1, cut)?;
        }
        Ok(())
    }

    /// Bounds each level function by the Bernstein coefficients of an interpolant, which is exact for conics.
    fn candidates(&self, rectangle: Rectangle, curves: &[usize]) -> Result<Vec<Candidate>> {
        let share = |i: usize| [(i % 5) as f64 / 4.0, (i / 5) as f64 / 4.0];
        let mut places: [Place; 25] =
            std::array::from_fn(|i| Place::unmapped(rectangle.at(share(i))));
        self.complete(&mut places)?;
        let image = Rectangle::around(places.iter().map(|place| place.point));
        let bulge = if self.map.is_some() {
            0.1 * image.diagonal()
        } else {
            0.0
        };
        let mut candidates = Vec::new();
        for curve in self.nearby(curves, rectangle, image.widened(bulge)) {
            let mut levels = [(0.0, [0.0; 2]); 25];
            for (level, place) in levels.iter_mut().zip(&places) {
                *level = self.curves[curve].0.level(place)?;
            }
            let mut values = levels.map(|level| level.0);
            for _ in 0..2 {
                values = std::array::from_fn(|i| {
                    (0..5)
                        .map(|k| TO_BERNSTEIN[i / 5][k] * values[5 * (i % 5) + k] / 18.0)
                        .sum()
                });
            }
            let slope = levels
                .iter()
                .fold(0.0, |most, level| length(level.1).max(most));
            let margin = slope * (4.0 * self.tolerance + 0.01 * rectangle.diagonal());
            if [1.0, -1.0]
                .iter()
                .any(|sign| values.iter().all(|value| sign * value > margin))
            {
                continue;
            }
            let (normals, central) = (levels.map(|level| unit(level.1)), unit(levels[12].1));
            let least_share = |a: usize| {
                normals
                    .iter()
                    .fold(1.0, |least, n| (n[a] * central[a].signum()).min(least))
            };
            candidates.push(Candidate {
                curve,
                steepness: [0, 1].map(least_share),
                is_straight: normals
                    .iter()
                    .all(|&normal| length(difference(normal, central)) < 1e-13),
                is_level: normals.iter().all(|&normal| dot(normal, central) >= LEVEL),
            });
        }
        Ok(candidates)
    }

    /// The stretch of the axis across `axis` that an arc covers.
    fn shadow(&self, arc: &Arc, axis: usize) -> Result<[f64; 2]> {
        let Strip {
            axis: own,
            base,
            range,
        } = arc.strip;
        if own == axis {
            return Ok(base);
        }
        let (a, b) = (
            self.height(arc.curve, own, base[0], range)?,
            self.height(arc.curve, own, base[1], range)?,
        );
        Ok([a.min(b), a.max(b)])
    }

    fn add_patches(&self, whole: Strip, arcs: &[Arc], cut: &mut Cut) -> Result<()> {
        let shadows = arcs
            .iter()
            .map(|arc| self.shadow(arc, whole.axis))
            .collect::<Result<Vec<_>>>()?;
        for base in pieces(shadows.concat(), whole.base, self.tolerance) {
            let strip = Strip { base, ..whole };
            let middle = strip.middle();
            let mut levels = vec![(strip.range[0], None), (strip.range[1], None)];
            for (arc, _) in arcs
                .iter()
                .zip(&shadows)
                .filter(|(_, shadow)| shadow[0] < middle && middle < shadow[1])
            {
                levels.push((
                    self.height(arc.curve, strip.axis, middle, strip.range)?,
                    Some(arc.curve),
                ));
            }
            levels.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in levels
                .windows(2)
                .filter(|pair| pair[1].0 - pair[0].0 > self.tolerance)
            {
                if self.contains(point_at(
                    strip.axis,
                    middle,
                    off_centre([pair[0].0, pair[1].0], 0.521_77),
                ))? {
                    cut.area += (base[1] - base[0]) * (pair[1].0 - pair[0].0);
                    memory::push(
                        &mut cut.patches,
                        Patch {
                            strip,
                            bounds: [pair[0].1, pair[1].1],
                        },
                    )?;
                } else {
                    cut.is_partial = true;
                }
            }
        }
        Ok(())
    }
}
