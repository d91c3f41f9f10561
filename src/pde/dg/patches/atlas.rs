//! The maps from the unit box to the patches, and the sides at which patches meet.

use crate::error::invalid;
use crate::pde::mesh::vector::{along, distance, minus, padded, times};
use crate::pde::mesh::{Frame, Point};
use crate::pde::{Batch, Coefficient};
use crate::spline::Spline;
use crate::spline::tensor::Derivatives;
use crate::{Error, Result, memory};

/// Where two sides are compared. No symmetry of the box maps these to one another.
const PROBES: [Point; 5] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.13, 0.29, 0.41],
    [0.62, 0.83, 0.07],
    [0.94, 0.45, 0.77],
];

/// How the parameters of a side become those of the side that it meets.
#[derive(Clone, Copy, Debug)]
pub struct Seam {
    /// The other patch.
    pub patch: usize,
    /// Its side: twice the axis, plus 1 at the far end.
    pub side: usize,
    /// For each of its other axes, the axis that this is here, and whether it runs backwards.
    pub axes: [(usize, bool); 3],
}

impl Seam {
    /// From a side to itself.
    pub fn within(patch: usize, side: usize) -> Self {
        Self {
            patch,
            side,
            axes: [0, 1, 2].map(|axis| (axis, false)),
        }
    }

    /// The parameters beyond, with `level` across the side.
    pub fn carry(&self, at: Point, level: f64) -> Point {
        std::array::from_fn(|axis| match self.axes[axis] {
            _ if axis == self.side / 2 => level,
            (source, true) => 1.0 - at[source],
            (source, false) => at[source],
        })
    }
}

/// The patches of a domain.
pub struct Atlas {
    /// The number of coordinates.
    pub dimension: usize,
    maps: Vec<Coefficient>,
    /// The sign of each map's determinant.
    orientations: Vec<f64>,
    /// For each side of each patch.
    seams: Vec<[Option<Seam>; 6]>,
}

/// A spline as a map: with one component more than it has axes, the last is a weight that multiplies the others.
pub fn rational_map(spline: Spline) -> Result<Coefficient> {
    let (d, components) = (spline.dimension(), spline.components());
    if components != d && components != d + 1 {
        invalid!(
            "a map of {d} variables needs {d} components, or one more for its weights, and not {components}"
        );
    }
    if components > d && spline.component(d).iter().any(|&weight| weight <= 0.0) {
        invalid!("a weight of the map is not positive");
    }
    Coefficient::function(d + d * d, move |batch, results| {
        let domain = |axis: usize| spline.axes()[axis].domain();
        for (shares, result) in batch
            .points
            .chunks_exact(d)
            .zip(results.chunks_exact_mut(d + d * d))
        {
            let (mut point, mut values, mut slopes) = ([0.0; 3], [0.0; 4], [0.0; 12]);
            for (axis, share) in shares.iter().enumerate() {
                let (start, end) = domain(axis);
                point[axis] = ((1.0 - share) * start + share * end).clamp(start, end);
            }
            let (values, slopes) = (&mut values[..components], &mut slopes[..components * d]);
            spline.evaluate_derivatives(
                &point[..d],
                Derivatives {
                    values,
                    gradients: slopes,
                    hessians: None,
                },
            )?;
            let weight = values.get(d).copied().unwrap_or(1.0);
            for (i, axis) in (0..d * d).map(|n| (n / d, n % d)) {
                result[i] = values[i] / weight;
                let slope = slopes[i * d + axis]
                    - result[i] * slopes.get(d * d + axis).copied().unwrap_or(0.0);
                result[d + i * d + axis] = slope * (domain(axis).1 - domain(axis).0) / weight;
            }
        }
        Ok(())
    })
}

impl Atlas {
    /// Each map gives a point, and then its derivatives row by row.
    pub fn new(dimension: usize, maps: Vec<Coefficient>) -> Result<Self> {
        let count = maps.len();
        let mut atlas = Self {
            dimension,
            maps,
            orientations: memory::filled(count, 1.0)?,
            seams: memory::filled(count, [None; 6])?,
        };
        for patch in 0..count {
            atlas.orientations[patch] = atlas.place_one(patch, [0.5; 3])?.1.determinant.signum();
            atlas.check_derivatives(patch)?;
        }
        let sides = (0..count).flat_map(|patch| (0..2 * dimension).map(move |side| (patch, side)));
        for (patch, side) in sides.clone() {
            let probes = PROBES.map(|at| Seam::within(patch, side).carry(at, (side % 2) as f64));
            let own = atlas.place(patch, &probes)?;
            let size = own
                .iter()
                .map(|place| distance(place.0, own[0].0))
                .fold(0.0, f64::max);
            for seam in sides
                .clone()
                .filter(|&other| other != (patch, side) && size > 0.0)
                .flat_map(|other| turns(dimension, side / 2, other))
            {
                let theirs = atlas.place(
                    seam.patch,
                    &probes.map(|at| seam.carry(at, (seam.side % 2) as f64)),
                )?;
                if own
                    .iter()
                    .zip(theirs)
                    .all(|(a, b)| distance(a.0, b.0) < 1e-9 * size)
                {
                    atlas.seams[patch][side] = Some(seam);
                }
            }
        }
        Ok(atlas)
    }

    /// Refuses a map whose derivatives are not those of its points. One of several differences must agree, since a long
    /// one may meet a kink and a short one drown in rounding.
    fn check_derivatives(&self, patch: usize) -> Result<()> {
        for &at in &PROBES[2..] {
            let (point, frame) = self.place_one(patch, at)?;
            for axis in (0..self.dimension).filter(|_| frame.determinant > 0.0) {
                let (mut unit, mut agrees) = ([0.0; 3], false);
                unit[axis] = 1.0;
                for step in [1e-3, -1e-3, 1e-5, -1e-5, 1e-7] {
                    let moved = self.place_one(patch, along(at, step, unit))?.0;
                    agrees |= distance(frame.pull(minus(moved, point)), times(step, unit))
                        < 1e-2 * step.abs();
                }
                if !agrees {
                    return Err(Error::BadMesh(format!(
                        "the derivatives of the map of patch {patch} along axis {axis} are not those of its points at {:?}",
                        &at[..self.dimension]
                    )));
                }
            }
        }
        Ok(())
    }

    /// The number of patches.
    pub fn count(&self) -> usize {
        self.maps.len()
    }

    /// What lies beyond a side, unless it is on the boundary.
    pub fn seam(&self, patch: usize, side: usize) -> Option<Seam> {
        self.seams[patch][side]
    }

    /// The image of each point, and the frame there. Its determinant is positive where the map is regular.
    pub fn place(&self, patch: usize, parameters: &[Point]) -> Result<Vec<(Point, Frame)>> {
        let (d, mut values) = (self.dimension, Vec::new());
        let mut points = memory::with_capacity(d * parameters.len())?;
        parameters
            .iter()
            .for_each(|at| points.extend(at.iter().take(d)));
        self.maps[patch].sample("the map", &Batch::new(d, &points), &mut values)?;
        memory::collected(
            values
                .chunks_exact(d + d * d)
                .map(|values| self.placed(patch, values)),
        )
    }

    /// The same for one point, without allocating.
    pub fn place_one(&self, patch: usize, at: Point) -> Result<(Point, Frame)> {
        let (d, mut room) = (self.dimension, [0.0; 12]);
        let values = &mut room[..d + d * d];
        self.maps[patch].sample_into("the map", &Batch::new(d, &at[..d]), values)?;
        Ok(self.placed(patch, values))
    }

    fn placed(&self, patch: usize, values: &[f64]) -> (Point, Frame) {
        let (point, derivatives) = values.split_at(self.dimension);
        let tangents = match *derivatives {
            [a, b, c, d] => [[a, c, 0.0], [b, d, 0.0], [0.0; 3]],
            ref rows => [0, 1, 2].map(|axis| [rows[axis], rows[3 + axis], rows[6 + axis]]),
        };
        let mut frame = Frame::new(self.dimension, tangents);
        frame.determinant *= self.orientations[patch];
        (padded(point), frame)
    }

    /// As [`Self::place`], where the map must be regular.
    pub fn place_regular(&self, patch: usize, parameters: &[Point]) -> Result<Vec<(Point, Frame)>> {
        let places = self.place(patch, parameters)?;
        match places
            .iter()
            .position(|place| place.1.determinant < f64::MIN_POSITIVE)
        {
            Some(i) => Err(Error::BadMesh(format!(
                "the map of patch {patch} is singular or folds over at {:?}",
                &parameters[i][..self.dimension]
            ))),
            None => Ok(places),
        }
    }
}

/// Every way to lay a side across `axis` on a side of a patch.
fn turns(
    dimension: usize,
    axis: usize,
    (patch, side): (usize, usize),
) -> impl Iterator<Item = Seam> {
    let along = move |across: usize, step: usize| (across + 1 + step) % dimension;
    (0..if dimension == 3 { 8 } else { 2 }).map(move |way: usize| {
        let mut seam = Seam::within(patch, side);
        for step in 0..dimension - 1 {
            seam.axes[along(side / 2, step)] =
                (along(axis, step ^ (way >> 2)), way >> step & 1 == 1);
        }
        seam
    })
}
