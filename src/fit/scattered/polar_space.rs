//! Bicubics in radius and angle that are smooth at their poles.
//!
//! Dierckx, "An algorithm for fitting data over a circle using tensor product splines", and
//! "Algorithms for smoothing data on the sphere with tensor product splines".

use super::space::{Embedding, Space, is_well_placed, try_insert};
use crate::fit::{AxisKnots, rings};
use crate::linalg::SparseRows;
use crate::{Result, memory};

const RADIUS: usize = 0;
const ANGLE: usize = 1;

/// The domain and its conditions.
#[derive(Clone, Copy)]
pub enum PolarShape<'a> {
    /// The radius is the colatitude, and the spline is differentiable at both poles.
    Sphere,
    /// The radius is the fraction of the way to a boundary.
    Disc {
        /// The number of continuous derivatives at the centre, 0 to 2.
        continuity: usize,
        /// Whether the spline is zero on the boundary.
        vanishes_on_boundary: bool,
        /// The distance to the boundary at an angle.
        boundary: &'a dyn Fn(f64) -> f64,
    },
}

/// Angular knots come in pairs, half a turn apart. With no angular axis at all, this is the space
/// of the cubics in the radius alone that meet the conditions.
pub struct PolarSpace<'a> {
    shape: PolarShape<'a>,
    knots: Vec<AxisKnots>,
    /// The most interior knots on each axis.
    rooms: [usize; 2],
    /// The stand-ins for the functions of the angle that the innermost rings follow.
    waves: Vec<f64>,
}

impl<'a> PolarSpace<'a> {
    /// Starts from these cubic knots, which may grow to `rooms` interior knots.
    pub fn new(
        shape: PolarShape<'a>,
        radii: AxisKnots,
        angles: AxisKnots,
        rooms: [usize; 2],
    ) -> Self {
        Self {
            shape,
            knots: vec![radii, angles],
            rooms,
            waves: Vec::new(),
        }
    }

    /// The space of the simplest fit. `radii` must have no interior knots.
    pub fn radial(shape: PolarShape<'a>, radii: AxisKnots) -> Self {
        Self {
            shape,
            knots: vec![radii],
            rooms: [0; 2],
            waves: Vec::new(),
        }
    }

    fn radial_embedding(&self) -> Result<Embedding> {
        let (tied_at_start, tied_at_end, zero_at_end) = match self.shape {
            PolarShape::Sphere => (1, 1, 0),
            PolarShape::Disc {
                continuity,
                vanishes_on_boundary,
                ..
            } => (continuity, 0, usize::from(vanishes_on_boundary)),
        };
        let unknowns = 4 - tied_at_start - tied_at_end - zero_at_end;
        let mut terms = SparseRows::default();
        for ring in 0..4usize {
            let unknown = ring.saturating_sub(tied_at_start).min(unknowns - 1);
            terms.push((ring < 4 - zero_at_end).then_some((unknown, 1.0)))?;
        }
        Ok(Embedding { unknowns, terms })
    }

    /// The numbers of rings, of coefficients in a ring, and of different ones among those.
    fn sizes(&self) -> (usize, usize, usize) {
        let ring_len = self.knots[ANGLE].view().coefficient_count();
        (
            self.knots[RADIUS].view().coefficient_count(),
            ring_len,
            ring_len - 3,
        )
    }

    /// The unknowns are the Taylor coefficients at the first pole, the free rings, and those at the
    /// second pole. `slope_in_second_ring` is false only for [`Space::penalty`].
    fn embedding(&self, slope_in_second_ring: bool) -> Result<Embedding> {
        let (ring_count, ring_len, distinct) = self.sizes();
        let (continuity, outer_rings, outer_unknowns) = match self.shape {
            PolarShape::Sphere => (1, 2, 3),
            PolarShape::Disc {
                continuity,
                vanishes_on_boundary,
                ..
            } => (continuity, usize::from(vanishes_on_boundary), 0),
        };
        let (free_rings, inner_unknowns) = (
            continuity + 1..ring_count - outer_rings,
            (continuity + 1) * (continuity + 2) / 2,
        );
        let unknowns = inner_unknowns + distinct * free_rings.len() + outer_unknowns;
        let breaks = self.knots[RADIUS].breaks();
        let third_ring_slope = 1.0 + breaks[2.min(breaks.len() - 1)] / breaks[1];

        let mut terms =
            SparseRows::with_capacity(ring_count * ring_len, (ring_count + 8) * ring_len)?;
        for (ring, j) in (0..ring_count).flat_map(|ring| (0..ring_len).map(move |j| (ring, j))) {
            let wave = |index: usize| self.waves[index * ring_len + j];
            match ring {
                _ if free_rings.contains(&ring) => terms.push([(
                    inner_unknowns + (ring - free_rings.start) * distinct + j % distinct,
                    1.0,
                )]),
                _ if ring >= free_rings.end && outer_unknowns == 0 => terms.push([]),
                _ if ring == ring_count - 1 => terms.push([(unknowns - 1, 1.0)]),
                _ if ring >= free_rings.end => terms.push([
                    (unknowns - 3, wave(0)),
                    (unknowns - 2, wave(1)),
                    (unknowns - 1, 1.0),
                ]),
                1 if slope_in_second_ring => terms.push([(0, 1.0), (1, wave(0)), (2, wave(1))]),
                0 | 1 => terms.push([(0, 1.0)]),
                _ => {
                    let slopes = [
                        (1, third_ring_slope * wave(0)),
                        (2, third_ring_slope * wave(1)),
                    ];
                    terms.push([
                        (0, 1.0),
                        slopes[0],
                        slopes[1],
                        (3, wave(2)),
                        (4, wave(3)),
                        (5, wave(4)),
                    ])
                }
            }?;
        }
        Ok(Embedding { unknowns, terms })
    }

    /// Adds a knot in the first half-turn, and makes the second half its copy.
    fn try_insert_pair(&mut self, interval: usize, knot: f64) -> Result<bool> {
        let angles = &mut self.knots[ANGLE];
        let (breaks, half_turn) = (angles.breaks(), angles.precision().pi());
        let half = (breaks.len() - 1) / 2;
        let is_symmetric =
            breaks.len() % 2 == 1 && (breaks[half] - breaks[0] - half_turn).abs() < 1e-5;
        let (interval, knot) = if interval >= half {
            (interval - half, knot - half_turn)
        } else {
            (interval, knot)
        };
        if !is_symmetric || !is_well_placed(angles, interval, knot) {
            return Ok(false);
        }
        let first_half = breaks[1..half]
            .iter()
            .copied()
            .chain([angles.precision().round(knot)]);
        let mut interior = memory::with_capacity(breaks.len())?;
        interior.extend(
            first_half
                .flat_map(|knot| [knot, knot + half_turn])
                .chain([breaks[half]]),
        );
        angles.set_interior(interior.into_iter())?;
        self.waves.clear();
        Ok(true)
    }
}

impl Space for PolarSpace<'_> {
    fn knots(&self) -> &[AxisKnots] {
        &self.knots
    }

    fn embed(&mut self) -> Result<Embedding> {
        let Some(angles) = self.knots.get(ANGLE) else {
            return self.radial_embedding();
        };
        if self.waves.is_empty() {
            self.waves = match self.shape {
                PolarShape::Sphere => rings::waves(angles)?,
                PolarShape::Disc { continuity: 0, .. } => Vec::new(),
                PolarShape::Disc {
                    continuity,
                    boundary,
                    ..
                } => rings::interpolants(angles, 3 * continuity - 1, |angle| {
                    let ((sin, cos), distance) = (angle.sin_cos(), boundary(angle));
                    let (x, y) = (distance * cos, distance * sin);
                    [x, y, x * x, y * y, x * y]
                })?,
            };
        }
        self.embedding(true)
    }

    fn penalty(&self, embedding: &Embedding) -> Result<SparseRows> {
        let (ring_count, ring_len, distinct) = self.sizes();
        let (last_is_constant, continuity) = match self.shape {
            PolarShape::Sphere => (true, 1),
            PolarShape::Disc {
                continuity,
                vanishes_on_boundary,
                ..
            } => (vanishes_on_boundary, continuity),
        };
        let mut penalty = SparseRows::default();
        let rings = (1..ring_count - usize::from(last_is_constant)).map(|ring| ring * ring_len);
        embedding.add_jump_rows(&self.knots[ANGLE], rings, 1, &mut penalty)?;
        // With two derivatives, FITPACK leaves the second ring's slope out of the radial jumps.
        let reduced = if continuity == 2 {
            Some(self.embedding(false)?)
        } else {
            None
        };
        reduced.as_ref().unwrap_or(embedding).add_jump_rows(
            &self.knots[RADIUS],
            0..distinct,
            ring_len,
            &mut penalty,
        )?;
        Ok(penalty)
    }

    fn growable_axes(&self) -> impl Iterator<Item = usize> {
        let has_room =
            |&axis: &usize| self.knots[axis].interior().len() + 1 + axis <= self.rooms[axis];
        (0..self.knots.len()).filter(has_room)
    }

    fn pairing(&self, axis: usize) -> Option<f64> {
        let is_paired = axis == ANGLE && matches!(self.shape, PolarShape::Disc { .. });
        is_paired.then(|| self.knots[ANGLE].precision().pi())
    }

    fn try_insert(&mut self, axis: usize, interval: usize, knot: f64) -> Result<bool> {
        if axis == ANGLE {
            return self.try_insert_pair(interval, knot);
        }
        try_insert(&mut self.knots[RADIUS], interval, knot)
    }
}
