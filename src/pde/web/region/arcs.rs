//! Finds the pieces of curves that bound a domain, in a box where each curve is a graph.

use super::boundary::{Boundary, Curve, point_at};
use super::cutting::{Arc, Candidate, Strip};
use super::roots::{Sample, add_zeros, pieces};
use crate::pde::web::jet::{Point, Rectangle, along, dot, unit};
use crate::{Result, memory};

/// How many tolerances from a curve the domain is looked for.
const PROBE: f64 = 4.0;

impl Boundary {
    /// The signs of a curve's level function at the two ends of a strip's middle line.
    fn end_signs(&self, curve: usize, strip: Strip) -> Result<[f64; 2]> {
        let sign = |end: usize| {
            self.sample_along(
                curve,
                strip.axis,
                point_at(strip.axis, strip.middle(), strip.range[end]),
            )
        };
        Ok([sign(0)?.sign(), sign(1)?.sign()])
    }

    /// The pieces of one curve that bound the domain in a box.
    pub(super) fn add_arcs(
        &self,
        rectangle: Rectangle,
        own: &Candidate,
        all: &[Candidate],
        arcs: &mut Vec<Arc>,
        seams: &mut Vec<Point>,
    ) -> Result<()> {
        let (curve, axis) = (own.curve, own.best_axis());
        let (whole, mut crossings) = (Strip::of(rectangle, axis), Vec::new());
        for height in whole.range {
            let on_side = |base| self.sample_along(curve, 1 - axis, point_at(axis, base, height));
            add_zeros(&on_side, whole.base, &mut crossings)?;
        }
        let ends = self.curves[curve]
            .0
            .ends()
            .into_iter()
            .flatten()
            .map(Curve::Line)
            .collect::<Vec<_>>();
        let others = all
            .iter()
            .filter(|other| other.curve != curve)
            .map(|other| &self.curves[other.curve].0);
        for base in pieces(crossings, whole.base, self.tolerance) {
            let [low, high] = self.end_signs(curve, Strip { base, ..whole })?;
            if low * high > 0.0 {
                continue;
            }
            let mut corners = Vec::new();
            for other in others.clone().chain(&ends) {
                let on_curve = |base| {
                    let place = self.place(point_at(
                        axis,
                        base,
                        self.height(curve, axis, base, whole.range)?,
                    ))?;
                    let (_, gradient) = self.curves[curve].0.level(&place)?;
                    let sample = self.sample(
                        other.level(&place)?,
                        point_at(axis, 1.0, -gradient[1 - axis] / gradient[axis]),
                    );
                    // Where another curve comes within reach of a probe, no strip may have its middle.
                    Ok(Sample {
                        noise: 2.0 * PROBE * sample.noise,
                        ..sample
                    })
                };
                add_zeros(&on_curve, base, &mut corners)?;
            }
            for base in pieces(corners, base, self.tolerance) {
                if let Some(arc) = self.arc(curve, Strip { base, ..whole }, all, seams)? {
                    memory::push(arcs, arc)?;
                }
            }
        }
        Ok(())
    }

    /// The curve in a strip without corners, if the domain is on just one side of it. An arc along the side of a box
    /// belongs to the box that has the domain, and one along two curves to the first.
    fn arc(
        &self,
        curve: usize,
        strip: Strip,
        all: &[Candidate],
        seams: &mut Vec<Point>,
    ) -> Result<Option<Arc>> {
        let (axis, own) = (strip.axis, &self.curves[curve].0);
        let place = self.place(point_at(
            axis,
            strip.middle(),
            self.height(curve, axis, strip.middle(), strip.range)?,
        ))?;
        // A callback's values may be noisier than ours.
        let is_noisy = self.map.is_some() || matches!(own, Curve::Function(_));
        let step = if is_noisy { 1000.0 } else { PROBE } * self.tolerance;
        if !own.has(place.point) {
            return Ok(None);
        }
        let probe =
            |sign: f64| self.contains(along(place.parameter, sign, point_at(axis, 0.0, step)));
        let (is_below, is_above) = (probe(-1.0)?, probe(1.0)?);
        for (other, _) in all
            .iter()
            .filter(|other| other.curve < curve)
            .map(|other| &self.curves[other.curve])
        {
            let ((value, gradient), normal) = (other.level(&place)?, unit(own.level(&place)?.1));
            let is_parallel = dot(unit(gradient), normal).abs() > 1.0 - 1e-10;
            if is_parallel && value.abs() <= step * gradient[axis].abs() && other.has(place.point) {
                if is_below && is_above {
                    memory::push(seams, place.point)?;
                }
                return Ok(None);
            }
        }
        let is_ours =
            is_below != is_above && self.end_signs(curve, strip)?[usize::from(!is_below)] != 0.0;
        Ok(is_ours.then_some(Arc {
            strip,
            curve,
            outward: if is_below { 1.0 } else { -1.0 },
        }))
    }
}
