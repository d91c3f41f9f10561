//! The knot spans of all cells, and the faces where they meet.

use std::sync::Arc;

use super::atlas::{Atlas, Seam};
use super::block::{Block, CLOSE};
use crate::pde::mesh::vector::{along, diameter, distance, length, minus};
use crate::pde::mesh::{Bounds, Lattice, Locator, NONE, Point, SLACK, Shape};
use crate::{Error, Result, memory};

/// A box between neighbouring knots.
pub struct Span {
    /// Its cell.
    pub block: usize,
    /// Its first knot along each axis.
    pub indices: [usize; 3],
    /// Its parameters.
    pub bounds: Bounds,
    /// The greatest distance across its image.
    pub diameter: f64,
}

impl Span {
    /// The parameters at reference coordinates, kept within the span.
    pub fn parameters(&self, at: Point) -> Point {
        let Bounds { low, high } = self.bounds;
        std::array::from_fn(|axis| {
            (low[axis] + at[axis] * (high[axis] - low[axis])).clamp(low[axis], high[axis])
        })
    }
}

/// The overlap of two spans' sides, or a side on the boundary. Inside a cell there is one only where a spline can kink.
pub struct Joint {
    /// The second is [`NONE`] on the boundary.
    pub spans: [u32; 2],
    /// The first one's side.
    pub side: usize,
    /// The corners, in the first one's parameters.
    pub low: Point,
    /// The opposite corner.
    pub high: Point,
    /// How those become the second one's.
    pub seam: Option<Seam>,
    /// The tag on the boundary.
    pub tag: u32,
}

/// Cells on patches, checked.
pub struct Layout {
    /// The patches.
    pub atlas: Arc<Atlas>,
    /// The cells.
    pub blocks: Vec<Block>,
    /// The least number of quadrature points across a patch.
    pub resolution: usize,
    /// Those of one cell after another.
    pub spans: Vec<Span>,
    /// The faces.
    pub joints: Vec<Joint>,
    /// The spans by their parameters, with the patches side by side along the first axis.
    by_parameters: Locator,
    by_images: Locator,
}

/// A box of parameters, moved to its patch's place in the row and widened by rounding.
fn shifted(patch: usize, Bounds { low, high }: Bounds) -> Bounds {
    let (offset, margin) = ([2.0 * patch as f64, 0.0, 0.0], CLOSE * (1 + patch) as f64);
    Bounds {
        low: along(along(low, 1.0, offset), -margin, [1.0; 3]),
        high: along(along(high, 1.0, offset), margin, [1.0; 3]),
    }
}

impl Layout {
    /// The cells must tile every patch.
    pub fn new(atlas: Arc<Atlas>, blocks: Vec<Block>, resolution: usize) -> Result<Self> {
        let (dimension, mut spans, mut images) = (atlas.dimension, Vec::new(), Vec::new());
        let (shape, mut volumes) = (Shape::cube(dimension), memory::filled(atlas.count(), 0.0)?);
        let lattices = [Lattice::new(shape, 2)?, Lattice::new(shape, 8)?];
        for (number, block) in blocks.iter().enumerate() {
            let lists = [0, 1, 2].map(|axis| {
                if axis < dimension {
                    block.spans(axis).collect()
                } else {
                    vec![0]
                }
            });
            for n in 0..lists.iter().map(Vec::len).product() {
                let indices = [
                    lists[0][n % lists[0].len()],
                    lists[1][n / lists[0].len() % lists[1].len()],
                    lists[2][n / lists[0].len() / lists[1].len()],
                ];
                let end = |step: usize| {
                    std::array::from_fn(|axis| {
                        if axis < dimension {
                            block.knots(axis).at(indices[axis] + step)
                        } else {
                            0.0
                        }
                    })
                };
                let mut span = Span {
                    block: number,
                    indices,
                    bounds: Bounds {
                        low: end(0),
                        high: end(1),
                    },
                    diameter: 0.0,
                };
                let (widths, image) = (
                    minus(end(1), end(0)),
                    |points: &[Point]| -> Result<Vec<Point>> {
                        let places = atlas.place(
                            block.patch,
                            &points
                                .iter()
                                .map(|&at| span.parameters(at))
                                .collect::<Vec<_>>(),
                        )?;
                        Ok(places.iter().map(|place| place.0).collect())
                    },
                );
                // A wide span may bend far from a few of its points.
                let bounds = Bounds::around(
                    &image(&lattices[usize::from(length(widths) > 0.2)].points)?,
                    0.1,
                );
                span.diameter = diameter(&image(shape.corners())?)
                    .max(1e-3 * distance(bounds.low, bounds.high));
                volumes[block.patch] += widths[..dimension].iter().product::<f64>();
                memory::push(&mut images, bounds)?;
                memory::push(&mut spans, span)?;
            }
        }
        if let Some(patch) = volumes
            .iter()
            .position(|volume| (volume - 1.0).abs() > 1e-10)
        {
            return Err(Error::BadMesh(format!(
                "the cells of patch {patch} have the volume {:?} in its unit box",
                volumes[patch]
            )));
        }
        let by_parameters = Locator::new(
            spans
                .iter()
                .map(|span: &Span| shifted(blocks[span.block].patch, span.bounds)),
        )?;
        let mut layout = Self {
            atlas,
            blocks,
            resolution,
            spans,
            joints: Vec::new(),
            by_parameters,
            by_images: Locator::new(images.into_iter())?,
        };
        let mut near = Vec::new();
        for span in 0..layout.spans.len() {
            layout.check_alone(span, &mut near)?;
            (0..2 * dimension).try_for_each(|side| layout.add_joints(span, side, &mut near))?;
        }
        Ok(layout)
    }

    /// The common part of two boxes, if it has a width along every axis but `across`.
    fn overlap(&self, a: Bounds, b: Bounds, across: Option<usize>) -> Option<Bounds> {
        let common = Bounds {
            low: [0, 1, 2].map(|axis| a.low[axis].max(b.low[axis])),
            high: [0, 1, 2].map(|axis| a.high[axis].min(b.high[axis])),
        };
        (0..self.atlas.dimension)
            .all(|axis| Some(axis) == across || common.high[axis] - common.low[axis] > CLOSE)
            .then_some(common)
    }

    fn check_alone(&self, number: usize, near: &mut Vec<usize>) -> Result<()> {
        let span = &self.spans[number];
        self.by_parameters
            .near(&shifted(self.blocks[span.block].patch, span.bounds), near)?;
        match near.iter().find(|&&other| {
            other != number
                && self
                    .overlap(span.bounds, self.spans[other].bounds, None)
                    .is_some()
        }) {
            Some(&other) => Err(Error::BadMesh(format!(
                "cell {} overlaps cell {}",
                self.spans[other].block, span.block
            ))),
            None => Ok(()),
        }
    }

    fn add_joints(&mut self, number: usize, side: usize, near: &mut Vec<usize>) -> Result<()> {
        let (span, axis, end) = (&self.spans[number], side / 2, side % 2);
        let (block, mut own) = (&self.blocks[span.block], span.bounds);
        let level = [own.low, own.high][end][axis];
        (own.low[axis], own.high[axis]) = (level, level);
        let tag = (2 * self.atlas.dimension * block.patch + side) as u32;
        let mut joint = Joint {
            spans: [number as u32, NONE],
            side,
            low: own.low,
            high: own.high,
            seam: None,
            tag,
        };
        // Each face is found from one of its two sides.
        let (seam, beyond) = match (
            (level - end as f64).abs() < CLOSE,
            self.atlas.seam(block.patch, side),
        ) {
            (true, None) => {
                return self
                    .check_outer(&joint)
                    .and(memory::push(&mut self.joints, joint));
            }
            (true, Some(seam)) if (seam.patch, seam.side) > (block.patch, side) => {
                (seam, (seam.side % 2) as f64)
            }
            (false, _)
                if end == 1 && block.knots(axis).at(span.indices[axis] + block.degree) == level =>
            {
                (Seam::within(block.patch, side - 1), level)
            }
            _ => return Ok(()),
        };
        let there = Bounds::around(
            &[seam.carry(own.low, beyond), seam.carry(own.high, beyond)],
            0.0,
        );
        self.by_parameters.near(&shifted(seam.patch, there), near)?;
        for &other in &*near {
            let bounds = self.spans[other].bounds;
            let faces_it =
                ([bounds.low, bounds.high][seam.side % 2][seam.side / 2] - beyond).abs() < CLOSE;
            let Some(common) = self
                .overlap(there, bounds, Some(seam.side / 2))
                .filter(|_| faces_it)
            else {
                continue;
            };
            for (target, (source, is_reversed)) in seam
                .axes
                .into_iter()
                .enumerate()
                .take(self.atlas.dimension)
                .filter(|&(target, _)| target != seam.side / 2)
            {
                let (low, high) = (common.low[target], common.high[target]);
                (joint.low[source], joint.high[source]) = if is_reversed {
                    (1.0 - high, 1.0 - low)
                } else {
                    (low, high)
                };
            }
            memory::push(
                &mut self.joints,
                Joint {
                    spans: [number as u32, other as u32],
                    seam: Some(seam),
                    ..joint
                },
            )?;
        }
        Ok(())
    }

    /// Refuses a side that no seam joins, if a patch lies just beyond it.
    fn check_outer(&self, joint: &Joint) -> Result<()> {
        let (span, middle) = (
            &self.spans[joint.spans[0] as usize],
            along(joint.low, 0.5, minus(joint.high, joint.low)),
        );
        let patch = self.blocks[span.block].patch;
        let (point, frame) = self.atlas.place_regular(patch, &[middle])?[0];
        let outwards = frame.gradients[joint.side / 2];
        let width = span.bounds.high[joint.side / 2] - span.bounds.low[joint.side / 2];
        let step = [-1e-5, 1e-5][joint.side % 2] * width / length(outwards).powi(2);
        match self.locate(along(point, step, outwards), 0) {
            None => Ok(()),
            Some((other, _)) => Err(Error::BadMesh(format!(
                "side {} of patch {patch} touches patch {}, but they share no whole side with the same parameters",
                joint.side, self.blocks[self.spans[other].block].patch
            ))),
        }
    }

    /// The cell that holds some parameters of a patch.
    pub fn block_at(&self, patch: usize, at: Point) -> Option<usize> {
        self.by_parameters
            .search(&shifted(patch, Bounds::at(at)), |span| {
                std::ops::ControlFlow::Break(self.spans[span].block)
            })
    }

    /// The reference coordinates in a span of a point, by Newton's method. The map is never asked outside the span, so a
    /// point outside gets only an estimate.
    fn invert(&self, span: &Span, target: Point) -> Option<Point> {
        let (patch, dimension, widths) = (
            self.blocks[span.block].patch,
            self.atlas.dimension,
            minus(span.bounds.high, span.bounds.low),
        );
        let count: usize = if length(widths) > 0.2 { 4 } else { 1 };
        let place_at = |at: Point| self.atlas.place_one(patch, span.parameters(at)).ok();
        let (mut at, mut place) = (0..count.pow(dimension as u32))
            .map(|n| {
                [n, n / count, n / count / count]
                    .map(|step| ((step % count) as f64 + 0.5) / count as f64)
            })
            .filter_map(|at| Some((at, place_at(at)?)))
            .min_by(|a, b| distance(a.1.0, target).total_cmp(&distance(b.1.0, target)))?;
        for _ in 0..40 {
            let step = place.1.pull(minus(target, place.0));
            let free: Point = std::array::from_fn(|axis| {
                if axis < dimension {
                    at[axis] + step[axis] / widths[axis]
                } else {
                    at[axis]
                }
            });
            let next = free.map(|value| value.clamp(0.0, 1.0));
            if distance(next, at) < 1e-8 {
                return (place.1.determinant > 0.0).then_some(free);
            }
            (at, place) = (next, place_at(next)?);
        }
        None
    }

    /// The span that holds a point, and the point's reference coordinates there.
    pub fn locate(&self, point: Point, hint: usize) -> Option<(usize, Point)> {
        self.by_images.find(point, hint, SLACK, |span| {
            self.invert(&self.spans[span], point)
                .map(|at| (Shape::cube(self.atlas.dimension).depth(at), at))
        })
    }
}
