//! A smooth function with a problem's boundary data, so that the weighted splines need supply only the rest.
//!
//! Each loop of the boundary gets a function of its own, and rational blends of the weights join them.

mod corners;
mod local;
mod profile;
mod sides;

use std::sync::Arc;

pub use corners::Quadratic;
pub use local::{Local, Resolution};
pub use sides::Side;

use super::basis::Basis;
use super::forms::order_on;
use super::jet::{Jet, Point, along, length};
use super::region::{Nodes, Over, Region};
use super::shape::{CHUNK, Node, Operation, Part, Shape, sample_jets};
use crate::error::invalid;
use crate::pde::{Coefficient, Problem, Term};
use crate::{Result, memory};

/// A held part of the boundary.
pub struct Loop {
    pub part: Part,
    /// Empty if it cannot take data.
    pub sides: Vec<Side>,
    /// It vanishes there as the condition asks, and nowhere else.
    weight: Shape,
    /// Each factor `w` of the other loops' weights, with a balance `c`. The share of this loop's function is the product
    /// of the `w / (w + c * weight)`. One quotient for them all would change in thin layers.
    rivals: Vec<(Shape, f64)>,
}

#[derive(Clone)]
pub enum Lift {
    Given(Coefficient),
    /// A function for each loop. The first is the outermost, and each later one is blended in.
    Blend(Arc<[Loop]>, Vec<Local>),
}

impl Resolution {
    pub fn of(basis: &Basis, spacing: Option<f64>) -> Self {
        Self {
            degree: basis.degree(),
            spacing,
            finest: 0.5 * basis.region.cell_size(),
        }
    }
}

impl Loop {
    /// The parts of a region that have some held boundary.
    pub fn all(region: &Region, order: &dyn Fn(usize) -> usize) -> Result<Vec<Self>> {
        let tags = region.tags();
        let order = |tag| {
            if tags.binary_search(&tag).is_ok() {
                order(tag)
            } else {
                0
            }
        };
        let mut parts = region.shape().loops();
        parts.sort_by_key(|part| part.is_negated);
        let (mut loops, mut borders) = (Vec::new(), Vec::new());
        for part in parts {
            let border = held_border(region, &part, &order)?;
            if border.is_empty() {
                continue;
            }
            let weight = match &*part.shape.node {
                // This grows with the distance, so that the loop's share dies away.
                Node::Ellipse(_, tag) if order(*tag) == 2 => {
                    part.signed().combined(Operation::Product, &part.signed())?
                }
                Node::Ellipse(..) => part.signed(),
                _ => Shape::weight(std::slice::from_ref(&part), &order, region.size())?,
            };
            loops.push(Self {
                sides: Side::all(&part, &order),
                part,
                weight,
                rivals: Vec::new(),
            });
            borders.push(border);
        }
        for (index, border) in borders.iter().enumerate().skip(1) {
            let others = loops
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index);
            let factors = others.flat_map(|(_, other)| other.weight.positive_factors());
            let rivals = factors.map(|factor| {
                Ok((
                    factor.clone(),
                    balance(&loops[index].weight, factor, border, region.size())?,
                ))
            });
            loops[index].rivals = rivals.collect::<Result<_>>()?;
        }
        Ok(loops)
    }

    /// Refuses to put data on a loop that is not a polygon or an ellipse clear of the other held ones.
    pub fn check_apart(loops: &[Self], index: usize, remedy: &str) -> Result<()> {
        let own = &loops[index];
        let tag = own.part.tags().first().copied().unwrap_or(0);
        if own.sides.is_empty() {
            invalid!("the boundary with the tag {tag} is not a whole polygon or ellipse{remedy}");
        }
        for side in own.sides.iter().filter(|side| side.order > 0) {
            for point in (0..=256).map(|i| side.trace(side.end() * i as f64 / 256.0).0) {
                for (_, other) in loops
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other != index)
                {
                    if !other.part.signed().contains(point)? {
                        invalid!(
                            "the boundary with the tag {} runs into another at {point:.6?}{remedy}",
                            side.tag
                        );
                    }
                }
            }
        }
        Ok(())
    }
}

/// Points of the held boundary that lie on a part, with their outward normals.
fn held_border(
    region: &Region,
    part: &Part,
    order: &dyn Fn(usize) -> usize,
) -> Result<Vec<(Point, Point)>> {
    let (mut tags, mut border) = (part.tags(), Vec::new());
    tags.sort_unstable();
    tags.dedup();
    for tag in tags.into_iter().filter(|&tag| order(tag) > 0) {
        region.for_each_rule(Over::Boundary(tag), &Nodes::gauss(1)?, &mut |rule| {
            for (&point, &normal) in rule.points.iter().zip(&rule.normals) {
                let jet = part.shape.jet(point)?;
                if jet.value().abs() <= 1e3 * region.tolerance() * length(jet.gradient()) {
                    memory::push(&mut border, (point, normal))?;
                }
            }
            Ok(())
        })?;
    }
    Ok(border)
}

/// What makes a loop's share against one factor two thirds, halfway across the narrowest gap between them.
fn balance(own: &Shape, rival: &Shape, border: &[(Point, Point)], size: f64) -> Result<f64> {
    let (mut gap, mut start) = (f64::INFINITY, border[0]);
    for &sample in border {
        let jet = rival.jet(sample.0)?;
        let distance = jet.value() / length(jet.gradient());
        if distance < gap {
            (gap, start) = (distance, sample);
        }
    }
    gap = gap.clamp(1e-6 * size, size);
    while gap > 1e-6 * size && rival.jet(along(start.0, -0.99 * gap, start.1))?.value() <= 0.0 {
        gap *= 0.9;
    }
    let probe = along(start.0, -0.5 * gap, start.1);
    let ratio = (0.5 * rival.jet(probe)?.value() / own.jet(probe)?.value()).abs();
    Ok(if ratio.is_normal() { ratio } else { 1.0 })
}

impl Lift {
    /// For the data of the held boundaries, unless they all vanish.
    pub fn of_conditions(
        basis: &Basis,
        problem: &Problem,
        spacing: Option<f64>,
    ) -> Result<Option<Self>> {
        const REMEDY: &str = ", so its data cannot be extended; give the term Lift";
        let (region, order) = (&basis.region, |tag| order_on(problem, tag));
        let data_on = |tag| {
            problem
                .condition(tag)
                .data
                .as_ref()
                .filter(|data| order(tag) > 0 && !data.is_zero())
        };
        let held = Vec::from_iter(region.tags().into_iter().filter(|&tag| order(tag) > 0));
        let Some(&loaded) = held.iter().find(|&&tag| data_on(tag).is_some()) else {
            return Ok(problem.term(Term::Lift).cloned().map(Self::Given));
        };
        if problem.term(Term::Lift).is_some() {
            invalid!(
                "the term Lift stands for the boundary data, but the tag {loaded} has data too"
            );
        }
        let level = |tag| match data_on(tag)?.as_constant()? {
            &[value] | &[value, 0.0] => Some(value),
            _ => None,
        };
        if let Some(value) =
            level(loaded).filter(|&value| held.iter().all(|&tag| level(tag) == Some(value)))
        {
            return Coefficient::constant(&Jet::constant(value).0)
                .map(|constant| Some(Self::Given(constant)));
        }
        if let Some(tag) = (0..4).find(|&tag| region.active_sides()[tag] && order(tag) > 0) {
            invalid!(
                "side {tag} of a mapped box is held, and then no data can be extended; give the term Lift"
            );
        }
        let (loops, mut locals) = (Loop::all(region, &order)?, Vec::new());
        for (index, Loop { part, sides, .. }) in loops.iter().enumerate() {
            if part
                .tags()
                .into_iter()
                .all(|tag| !held.contains(&tag) || data_on(tag).is_none())
            {
                locals.push(Local::quadratic(Quadratic::zero([0.0; 2], 1.0)));
                continue;
            }
            Loop::check_apart(&loops, index, REMEDY)?;
            let data = |side: usize, parameters: &[f64]| {
                sides[side].sample(data_on(sides[side].tag), parameters)
            };
            locals.push(Local::new(sides, &data, Resolution::of(basis, spacing))?);
        }
        Ok(Some(Self::Blend(loops.into(), locals)))
    }

    /// Sets `jets` to it at `points`.
    pub fn jets(&self, points: &[Point], jets: &mut [Jet]) -> Result<()> {
        let (loops, locals) = match self {
            Self::Given(function) => return sample_jets("the term Lift", function, points, jets),
            Self::Blend(loops, locals) => (loops, locals),
        };
        for (points, jets) in points.chunks(CHUNK).zip(jets.chunks_mut(CHUNK)) {
            jets.iter_mut()
                .zip(points)
                .for_each(|(jet, &point)| *jet = locals[0].jet(point));
            for (index, local) in locals.iter().enumerate().skip(1) {
                let (mut own, mut other, mut shares) =
                    ([Jet::ONE; CHUNK], [Jet::ONE; CHUNK], [Jet::ONE; CHUNK]);
                loops[index].weight.jets(points, &mut own[..points.len()])?;
                for (rival, balance) in &loops[index].rivals {
                    rival.jets(points, &mut other[..points.len()])?;
                    (0..points.len()).for_each(|i| {
                        shares[i] = shares[i] * other[i].over(other[i] + own[i] * *balance)
                    });
                }
                for (i, jet) in jets.iter_mut().enumerate() {
                    *jet = *jet + shares[i] * (local.jet(points[i]) - *jet);
                }
            }
        }
        Ok(())
    }
}
