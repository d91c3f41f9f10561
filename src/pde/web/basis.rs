//! The B-splines of a region times a weight.

use std::sync::Arc;

use super::jet::{Jet, Point, length};
use super::region::{Nodes, Over, Place, Region};
use super::shape::{Node, Shape};
use super::splines::Uniform;
use crate::{Error, Result, memory};

pub struct Basis {
    pub region: Arc<Region>,
    pub splines: Uniform,
    weight: Shape,
    /// The powers of the distances from the sides of the box that the weight has besides.
    side_orders: [usize; 4],
}

impl Basis {
    /// With the caller's weight.
    pub fn given(region: Arc<Region>, degree: usize, weight: Shape) -> Result<Self> {
        let basis = Self::new(region, degree, weight, [0; 4])?;
        basis.check_positive().map(|()| basis)
    }

    /// With a weight that vanishes to `order(tag)` on each boundary.
    pub fn derived(
        region: Arc<Region>,
        degree: usize,
        order: &dyn Fn(usize) -> usize,
    ) -> Result<Self> {
        let (tags, sides) = (region.tags(), region.active_sides());
        let order = |tag| {
            if tags.binary_search(&tag).is_ok() {
                order(tag)
            } else {
                0
            }
        };
        let weight = Shape::weight(&region.shape().parts(), &order, region.size())?;
        Self::new(
            region,
            degree,
            weight,
            std::array::from_fn(|tag| if sides[tag] { order(tag) } else { 0 }),
        )
    }

    fn new(
        region: Arc<Region>,
        degree: usize,
        weight: Shape,
        side_orders: [usize; 4],
    ) -> Result<Self> {
        let mut least_power = usize::MAX;
        weight.for_each_primitive(&mut |node| {
            if let Node::Outline(outline, _) = node {
                least_power = least_power.min(outline.power);
            }
        });
        if least_power < degree + 2 {
            let text = format!(
                "a Bézier loop's power = {least_power} is too rough for degree {degree}, which needs {}",
                degree + 2
            );
            return Err(Error::BadWeight(text));
        }
        for &seam in &region.seams {
            let jet = weight.jet(seam)?;
            if jet.value() <= 1e-6 * region.cell_size() * length(jet.gradient()) {
                return Err(Error::BadWeight(format!(
                    "the weight vanishes at {seam:.6?}, inside the domain; the pieces of a union must overlap"
                )));
            }
        }
        Ok(Self {
            splines: Uniform::new(degree, region.grid.width),
            region,
            weight,
            side_orders,
        })
    }

    #[inline]
    pub fn degree(&self) -> usize {
        self.splines.degree
    }

    /// Sets `jets` to the weight at physical points. With a map there are `places` too, and no second derivatives.
    pub fn weights(&self, points: &[Point], places: &[Place], jets: &mut [Jet]) -> Result<()> {
        self.weight.jets(points, jets)?;
        let frame = self.region.frame();
        for (side, &order) in self
            .side_orders
            .iter()
            .enumerate()
            .filter(|(_, order)| **order > 0)
        {
            let (axis, ends) = (
                side / 2,
                [frame.lower, frame.upper].map(|corner| corner[side / 2]),
            );
            let (start, slope) = (ends[side % 2], 1.0 / (ends[1 - side % 2] - ends[side % 2]));
            for (jet, place) in jets.iter_mut().zip(places) {
                let gradient =
                    place.pushed_forward([0, 1].map(|a| if a == axis { slope } else { 0.0 }));
                *jet = *jet
                    * Jet::affine((place.parameter[axis] - start) * slope, gradient).power(order);
            }
        }
        Ok(())
    }

    /// The reciprocal of the weight at each home, or 1 where there is none.
    pub fn scales(&self, homes: &[Option<Point>]) -> Result<Vec<f64>> {
        let (mut scales, mut jets) = (memory::filled(homes.len(), 1.0)?, [Jet::default(); 64]);
        for (homes, scales) in homes.chunks(jets.len()).zip(scales.chunks_mut(jets.len())) {
            let places = self.region.places(homes.iter().flatten().copied())?;
            let points = Vec::from_iter(places.iter().map(|place| place.point));
            self.weights(&points, &places, &mut jets[..points.len()])?;
            let housed = scales
                .iter_mut()
                .zip(homes)
                .filter(|(_, home)| home.is_some());
            for (((scale, _), jet), &point) in housed.zip(&jets).zip(&points) {
                check_weight(jet.value(), point)?;
                *scale = 1.0 / jet.value();
            }
        }
        Ok(scales)
    }

    /// A square is positive almost everywhere, so the factors of a product are watched one by one.
    fn check_positive(&self) -> Result<()> {
        let mut factors = self.weight.factors();
        if factors.len() > 1 {
            factors.push(&self.weight);
        } else {
            factors[0] = &self.weight;
        }
        let (mut signs, mut jets) = (memory::filled(factors.len(), 0.0)?, Vec::new());
        signs[factors.len() - 1] = 1.0;
        let margin = 1e-4 * self.region.cell_size();
        self.region
            .for_each_rule(Over::Area, &Nodes::gauss(3)?, &mut |rule| {
                jets.resize(rule.points.len(), Jet::default());
                for (factor, sign) in factors.iter().zip(&mut signs) {
                    factor.jets(&rule.points, &mut jets)?;
                    for (jet, &point) in jets.iter().zip(&rule.points) {
                        if !rule.is_whole && jet.value().abs() <= margin * length(jet.gradient()) {
                            continue;
                        }
                        if *sign == 0.0 {
                            *sign = jet.value().signum();
                        }
                        check_weight(*sign * jet.value(), point)?;
                    }
                }
                Ok(())
            })
    }

    /// Refuses a weight that does not vanish to `order(tag)` on each boundary.
    pub fn check_orders(&self, order: &dyn Fn(usize) -> usize) -> Result<()> {
        const NEGLIGIBLE: f64 = 1e-4;
        let (size, mut jets) = (self.region.cell_size(), Vec::new());
        for tag in self.region.tags() {
            let (mut lengths, mut examples) = ([0.0; 3], [[0.0; 2]; 3]);
            self.region
                .for_each_rule(Over::Boundary(tag), &Nodes::gauss(2)?, &mut |rule| {
                    jets.resize(rule.points.len(), Jet::default());
                    self.weights(&rule.points, &rule.places, &mut jets)?;
                    for ((jet, weight), &point) in jets.iter().zip(&rule.weights).zip(&rule.points)
                    {
                        let slope = size * length(jet.gradient());
                        let bend =
                            size * size * jet.0[3..].iter().map(|entry| entry.abs()).sum::<f64>();
                        let found = match jet.value().abs() > NEGLIGIBLE * (slope + bend) {
                            true => 0,
                            false => 1 + usize::from(slope <= NEGLIGIBLE * bend),
                        };
                        lengths[found] += weight;
                        examples[found] = point;
                    }
                    Ok(())
                })?;
            // Corners have a higher order than their edges.
            let (wanted, total) = (order(tag), lengths.iter().sum::<f64>());
            if let Some(found) =
                (0..3).find(|&found| found != wanted && lengths[found] > 0.02 * total)
            {
                return Err(Error::BadWeight(format!(
                    "the weight vanishes to order {found} at {:.6?}, but the condition on the tag {tag} needs order {wanted}",
                    examples[found]
                )));
            }
        }
        Ok(())
    }
}

#[inline]
pub fn check_weight(value: f64, point: Point) -> Result<()> {
    if value > 0.0 && value < 1e150 {
        return Ok(());
    }
    let fault = if value > 0.0 {
        "too large"
    } else {
        "not positive, or a factor of it changes sign,"
    };
    Err(Error::BadWeight(format!(
        "the weight is {fault} at {point:.6?}, inside the domain"
    )))
}
