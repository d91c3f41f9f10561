//! The edges and ellipses on which data can be given.

use std::f64::consts::TAU;

use crate::Result;
use crate::pde::web::jet::{Point, left_of, length, unit};
use crate::pde::web::shape::{Ellipse, Node, Part, Segment};
use crate::pde::{Batch, Coefficient};

/// A curve with the domain on its left.
#[derive(Clone, Copy)]
pub enum Track {
    /// Its parameter is the distance from its start.
    Edge(Segment),
    /// Its parameter is the angle times this sign.
    Ring(Ellipse, f64),
}

#[derive(Clone, Copy)]
pub struct Side {
    pub track: Track,
    pub tag: usize,
    /// 1 if the value is given, 2 if the slope is too, and 0 if neither.
    pub order: usize,
}

/// The value and the outward slope on a side, at some parameters.
pub type Data<'a> = dyn Fn(usize, &[f64]) -> Result<Vec<[f64; 2]>> + 'a;
/// The same for one side.
pub type SideData<'a> = dyn Fn(&[f64]) -> Result<Vec<[f64; 2]>> + 'a;

impl Side {
    /// The sides of a part in their order, or none if it is neither a polygon nor an ellipse.
    pub fn all(part: &Part, order: &dyn Fn(usize) -> usize) -> Vec<Self> {
        let side = |track, tag| Self {
            track,
            tag,
            order: order(tag),
        };
        match &*part.shape.node {
            Node::Polygon(polygon) => part
                .edges(polygon)
                .into_iter()
                .map(|(edge, tag)| side(Track::Edge(edge), tag))
                .collect(),
            Node::Ellipse(ellipse, tag) => vec![side(Track::Ring(*ellipse, part.sign()), *tag)],
            _ => Vec::new(),
        }
    }

    /// The parameter at its end.
    pub fn end(&self) -> f64 {
        match self.track {
            Track::Edge(edge) => edge.length,
            Track::Ring(..) => TAU,
        }
    }

    /// The point and the velocity.
    pub fn trace(&self, parameter: f64) -> (Point, Point) {
        match self.track {
            Track::Edge(edge) => (edge.at(parameter), edge.tangent),
            Track::Ring(ellipse, sign) => {
                let (point, velocity) = ellipse.trace(sign * parameter);
                (point, velocity.map(|x| sign * x))
            }
        }
    }

    /// About its length.
    pub fn length(&self) -> f64 {
        self.end() * length(self.trace(0.0).1).max(length(self.trace(0.25 * self.end()).1))
    }

    pub fn outward(&self, parameter: f64) -> Point {
        left_of(unit(self.trace(parameter).1)).map(|x| -x)
    }

    /// The values of a condition's data, padded with zeros.
    pub fn sample(&self, data: Option<&Coefficient>, parameters: &[f64]) -> Result<Vec<[f64; 2]>> {
        let mut pairs = crate::memory::filled(parameters.len(), [0.0; 2])?;
        if let Some(data) = data {
            let points = crate::memory::collected(parameters.iter().map(|&t| self.trace(t).0))?;
            let normals = crate::memory::collected(parameters.iter().map(|&t| self.outward(t)))?;
            let (mut batch, mut values) = (Batch::new(2, points.as_flattened()), Vec::new());
            batch.normals = normals.as_flattened();
            data.sample(
                format_args!("the condition on the tag {}", self.tag),
                &batch,
                &mut values,
            )?;
            pairs
                .iter_mut()
                .zip(values.chunks(data.width()))
                .for_each(|(pair, values)| pair[..values.len()].copy_from_slice(values));
        }
        Ok(pairs)
    }
}
