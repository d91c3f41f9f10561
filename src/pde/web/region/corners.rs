//! Where the boundary turns, and which way.

use std::f64::consts::PI;

use super::{Nodes, Over, Region, Rule};
use crate::pde::web::jet::{Point, cross, difference, dot, left_of, length};
use crate::{Result, memory};

/// A point where one curve of the boundary follows another, perhaps smoothly.
pub struct Corner {
    pub tags: [usize; 2],
    /// Inside the domain.
    pub angle: f64,
}

struct End {
    point: Point,
    normal: Point,
    curve: usize,
}

impl Region {
    /// Shorter arcs may be rounding's.
    fn least_arc(&self) -> f64 {
        1e-8 * self.cell_size() + 100.0 * self.tolerance()
    }

    /// The corners of a domain that has no map.
    pub fn corners(&self) -> Result<Vec<Corner>> {
        let (mut starts, mut ends, nodes) = (Vec::new(), Vec::new(), Nodes::corners(1));
        for arc in self.cuts.iter().flatten().flat_map(|cut| &cut.arcs) {
            if arc.strip.base[1] - arc.strip.base[0] > self.least_arc() {
                let mut rule = Rule::default();
                self.add_arc(arc, &nodes, &mut rule)?;
                let first = usize::from(left_of(rule.normals[0])[1 - arc.strip.axis] < 0.0);
                let end = |i: usize| End {
                    point: rule.parameters[i],
                    normal: rule.normals[i],
                    curve: arc.curve,
                };
                memory::push(&mut starts, end(first))?;
                memory::push(&mut ends, end(1 - first))?;
            }
        }
        starts.sort_unstable_by(|a, b| a.point[0].total_cmp(&b.point[0]));
        let (reach, mut corners) = (1000.0 * self.least_arc(), Vec::new());
        for end in ends {
            let [low, high] = [-reach, reach].map(|offset| {
                starts.partition_point(|start| start.point[0] < end.point[0] + offset)
            });
            let gap = |start: &End| length(difference(start.point, end.point));
            let next = starts[low..high]
                .iter()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)));
            if let Some(next) = next.filter(|next| next.curve != end.curve && gap(next) <= reach) {
                let corner = Corner {
                    tags: [end.curve, next.curve].map(|curve| self.boundary.curves[curve].1),
                    angle: PI - cross(end.normal, next.normal).atan2(dot(end.normal, next.normal)),
                };
                memory::push(&mut corners, corner)?;
            }
        }
        Ok(corners)
    }

    /// A point of the boundary whose tangent has some of the domain outside it. A convex domain has none.
    pub fn hollow(&self) -> Result<Option<Point>> {
        let (mut samples, nodes) = (Vec::new(), Nodes::gauss(1)?);
        for tag in self.tags() {
            self.for_each_rule(Over::Boundary(tag), &nodes, &mut |rule| {
                (0..rule.points.len())
                    .filter(|&i| rule.weights[i] > self.least_arc())
                    .try_for_each(|i| memory::push(&mut samples, (rule.points[i], rule.normals[i])))
            })?;
        }
        let slack = 1e-6 * self.size() + self.least_arc();
        let is_hollow = |&(point, normal): &(Point, Point)| {
            samples
                .iter()
                .any(|other| dot(difference(other.0, point), normal) > slack)
        };
        Ok(samples
            .iter()
            .copied()
            .find(is_hollow)
            .map(|sample| sample.0))
    }
}
