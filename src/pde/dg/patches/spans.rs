//! The knot spans of the patches, as the engine's cells. On each the basis is the B-splines that do not vanish there.

use std::sync::Arc;

use super::block::MAX_DEGREE;
use super::layout::{Joint, Layout, Span};
use crate::linalg::gauss::{self, GaussPoint};
use crate::pde::dg::engine::{
    Cells, Description, FaceScale, Jet, Link, RuleChange, Site, Table, Wanted,
};
use crate::pde::mesh::vector::{along, length, times};
use crate::pde::mesh::{Frame, Point, Shape};
use crate::{Result, memory};

/// Spans with a rule.
pub struct Spans {
    layout: Arc<Layout>,
    change: RuleChange,
    /// By degree.
    rules: Vec<Vec<GaussPoint>>,
    links: Vec<Link>,
}

/// A product of rules along the axes.
#[derive(Default)]
struct Grid {
    /// The parameters and the weights along each axis.
    lines: [Vec<(f64, f64)>; 3],
    /// How far apart in the order of the points the neighbours along each are.
    strides: [usize; 3],
}

impl Grid {
    /// Each point's place along every axis.
    fn steps(&self) -> Result<Vec<[usize; 3]>> {
        let [x, y, z] = self.lines.each_ref().map(Vec::len);
        let mut steps = memory::filled(x * y * z, [0; 3])?;
        for (j, k) in (0..z).flat_map(|k| (0..y).map(move |j| (j, k))) {
            for i in 0..x {
                steps[i * self.strides[0] + j * self.strides[1] + k * self.strides[2]] = [i, j, k];
            }
        }
        Ok(steps)
    }
}

/// The values and the slopes of the B-splines of one span along one axis.
type Line = [[f64; MAX_DEGREE + 1]; 2];

impl Spans {
    /// With `degree + 2` points along each axis, or as `change` says.
    pub fn new(layout: Arc<Layout>, change: RuleChange) -> Result<Self> {
        let rules = (0..=MAX_DEGREE)
            .map(|degree| gauss::legendre(change.points.unwrap_or(degree + 2 + change.extra)))
            .collect::<Result<_>>()?;
        let mut spans = Self {
            layout,
            change,
            rules,
            links: Vec::new(),
        };
        let link = |joint: &Joint| Link {
            cells: joint.spans,
            tag: joint.tag,
            points: spans.count_points(joint.low, joint.high, spans.joint_degree(joint)) as u32,
        };
        spans.links = memory::collected(spans.layout.joints.iter().map(link))?;
        Ok(spans)
    }

    fn degree(&self, span: usize) -> usize {
        self.layout.blocks[self.layout.spans[span].block].degree
    }

    fn joint_degree(&self, joint: &Joint) -> usize {
        joint
            .spans
            .iter()
            .filter(|&&span| (span as usize) < self.count())
            .map(|&span| self.degree(span as usize))
            .max()
            .unwrap_or(0)
    }

    /// A wide span repeats the rule, so that it cannot miss a narrow feature of the data.
    fn parts(&self, width: f64, degree: usize) -> usize {
        ((width * self.layout.resolution as f64 / (degree + 2) as f64 - 1e-9).ceil() as usize)
            .max(1)
    }

    fn count_points(&self, low: Point, high: Point, degree: usize) -> usize {
        let widths = (0..3)
            .map(|axis| high[axis] - low[axis])
            .filter(|&width| width > 0.0);
        widths
            .map(|width| self.parts(width, degree) * self.rules[degree].len())
            .product()
    }

    fn grid(&self, low: Point, high: Point, degree: usize) -> Grid {
        let (mut grid, mut stride) = (Grid::default(), 1);
        for (axis, line) in grid.lines.iter_mut().enumerate() {
            let width = high[axis] - low[axis];
            let parts = self.parts(width, degree);
            let step = width / parts as f64;
            for start in (0..parts)
                .filter(|_| width > 0.0)
                .map(|part| low[axis] + part as f64 * step)
            {
                line.extend(
                    self.rules[degree]
                        .iter()
                        .map(|node| (start + node.from_start * step, node.weight * step)),
                );
            }
            line.extend((width == 0.0).then_some((low[axis], 1.0)));
            (grid.strides[axis], stride) = (stride, stride * line.len());
        }
        grid
    }

    /// A site's span, its points in the parameters of that span's patch, and its side.
    fn site(&self, site: Site) -> (&Span, Grid, Option<usize>) {
        let (face, end) = match site {
            Site::Cell(cell) => {
                let span = &self.layout.spans[cell];
                return (
                    span,
                    self.grid(span.bounds.low, span.bounds.high, self.degree(cell)),
                    None,
                );
            }
            Site::Side(face, end) => (face, end),
        };
        let joint = &self.layout.joints[face];
        let (span, grid) = (
            &self.layout.spans[joint.spans[end] as usize],
            self.grid(joint.low, joint.high, self.joint_degree(joint)),
        );
        let Some(seam) = joint.seam.filter(|_| end == 1) else {
            return (span, grid, Some(joint.side));
        };
        let mut turned = Grid {
            strides: [1; 3],
            ..Grid::default()
        };
        for (axis, (source, is_reversed)) in seam.axes.into_iter().enumerate() {
            if axis == seam.side / 2 {
                turned.lines[axis].push((
                    [span.bounds.low, span.bounds.high][seam.side % 2][axis],
                    1.0,
                ));
            } else {
                turned.lines[axis].extend(
                    grid.lines[source]
                        .iter()
                        .map(|&(at, weight)| (if is_reversed { 1.0 - at } else { at }, weight)),
                );
                turned.strides[axis] = grid.strides[source];
            }
        }
        (span, turned, Some(seam.side))
    }

    fn line(&self, span: &Span, axis: usize, at: f64) -> Line {
        let (block, mut line) = (&self.layout.blocks[span.block], Line::default());
        if axis >= self.dimension() {
            line[0][0] = 1.0;
            return line;
        }
        for (derivative, weights) in line.iter_mut().enumerate() {
            block.knots(axis).derivative_weights(
                span.indices[axis],
                at,
                derivative,
                &mut weights[..=block.degree],
            );
        }
        line
    }

    #[inline]
    fn visit_jets(
        &self,
        span: &Span,
        [x, y, z]: [&Line; 3],
        frame: &Frame,
        mut visit: impl FnMut(usize, Jet),
    ) {
        let (order, mut function) = (self.layout.blocks[span.block].degree + 1, 0);
        let depth = if self.dimension() == 3 { order } else { 1 };
        for (z, dz) in z[0][..depth].iter().zip(&z[1]) {
            for (y, dy) in y[0][..order].iter().zip(&y[1]) {
                let (across, rest) = (
                    times(y * z, frame.gradients[0]),
                    frame.push([0.0, dy * z, y * dz]),
                );
                for (&x, &dx) in x[0][..order].iter().zip(&x[1]) {
                    let [a, b, c] = along(times(x, rest), dx, across);
                    visit(function, [x * y * z, a, b, c]);
                    function += 1;
                }
            }
        }
    }
}

impl Cells for Spans {
    fn dimension(&self) -> usize {
        self.layout.atlas.dimension
    }

    fn count(&self) -> usize {
        self.layout.spans.len()
    }

    fn links(&self) -> &[Link] {
        &self.links
    }

    fn describe(&self, cell: usize) -> Description {
        let (degree, bounds) = (self.degree(cell), self.layout.spans[cell].bounds);
        let (size, points) = (
            (degree + 1).pow(self.dimension() as u32),
            self.count_points(bounds.low, bounds.high, degree),
        );
        Description {
            shape: Shape::cube(self.dimension()),
            degree,
            size,
            points,
            is_partition: true,
        }
    }

    fn diameter(&self, cell: usize) -> f64 {
        self.layout.spans[cell].diameter
    }

    fn name(&self, cell: usize) -> String {
        format!("cell {}", self.layout.spans[cell].block)
    }

    fn scale(&self, face: usize) -> Result<FaceScale> {
        let (joint, dimension) = (&self.layout.joints[face], self.dimension());
        let mut scale = FaceScale {
            thickness: f64::MAX,
            ..FaceScale::default()
        };
        let middle: Point = std::array::from_fn(|axis| 0.5 * (joint.low[axis] + joint.high[axis]));
        let area: f64 = (0..dimension)
            .filter(|&axis| axis != joint.side / 2)
            .map(|axis| joint.high[axis] - joint.low[axis])
            .product();
        for (end, cell) in self.links[face].ends().enumerate() {
            let (span, seam) = (&self.layout.spans[cell], joint.seam.filter(|_| end == 1));
            let (side, bounds) = (seam.map_or(joint.side, |seam| seam.side), span.bounds);
            let at = seam.map_or(middle, |seam| {
                seam.carry(middle, [bounds.low, bounds.high][side % 2][side / 2])
            });
            let frame = self
                .layout
                .atlas
                .place_regular(self.layout.blocks[span.block].patch, &[at])?[0]
                .1;
            let steepness = length(frame.gradients[side / 2]);
            let thickness = (bounds.high[side / 2] - bounds.low[side / 2]) / steepness;
            scale.traces[end] = (2 * dimension * (self.degree(cell) + 1).pow(2)) as f64 / thickness;
            (scale.measure, scale.thickness) = (
                area * frame.determinant * steepness,
                scale.thickness.min(thickness),
            );
        }
        Ok(FaceScale {
            penalty: Some(4.0 * (self.joint_degree(joint) + 1).pow(2) as f64 / scale.thickness),
            ..scale
        })
    }

    fn tabulate(&self, site: Site, wanted: Wanted, table: &mut Table) -> Result<()> {
        let (span, grid, side) = self.site(site);
        let (steps, [x, y, z]) = (grid.steps()?, &grid.lines);
        let parameters =
            memory::collected(steps.iter().map(|&[i, j, k]| [x[i].0, y[j].0, z[k].0]))?;
        let places = self
            .layout
            .atlas
            .place_regular(self.layout.blocks[span.block].patch, &parameters)?;
        for (i, (steps, (point, frame))) in steps
            .iter()
            .zip(&places)
            .enumerate()
            .filter(|_| wanted != Wanted::Basis)
        {
            table.points[i] = *point;
            table.weights[i] = frame.determinant * x[steps[0]].1 * y[steps[1]].1 * z[steps[2]].1;
            if let Some(side) = side {
                let gradient = frame.gradients[side / 2];
                table.weights[i] *= length(gradient);
                table.normals[i] =
                    gradient.map(|value| [-value, value][side % 2] / length(gradient));
            }
        }
        if wanted != Wanted::Places {
            let lines = [0, 1, 2].map(|axis| {
                grid.lines[axis]
                    .iter()
                    .map(|&(at, _)| self.line(span, axis, at))
                    .collect::<Vec<_>>()
            });
            for (i, (steps, (_, frame))) in steps.iter().zip(&places).enumerate() {
                self.visit_jets(
                    span,
                    [
                        &lines[0][steps[0]],
                        &lines[1][steps[1]],
                        &lines[2][steps[2]],
                    ],
                    frame,
                    |function, jet| table.set(i, function, jet),
                );
            }
        }
        Ok(())
    }

    fn evaluate(&self, cell: usize, at: Point, visit: &mut dyn FnMut(usize, Jet)) -> Result<Point> {
        let span = &self.layout.spans[cell];
        let parameters = span.parameters(at);
        let (point, frame) = self
            .layout
            .atlas
            .place_one(self.layout.blocks[span.block].patch, parameters)?;
        self.visit_jets(
            span,
            [0, 1, 2]
                .map(|axis| self.line(span, axis, parameters[axis]))
                .each_ref(),
            &frame,
            visit,
        );
        Ok(point)
    }

    fn locate(&self, point: Point, hint: usize) -> Option<(usize, Point)> {
        self.layout.locate(point, hint)
    }

    fn with_rule(&self, change: RuleChange) -> Result<Box<dyn Cells>> {
        Ok(Box::new(Self::new(
            self.layout.clone(),
            RuleChange {
                extra: self.change.extra + change.extra,
                ..change
            },
        )?))
    }
}
