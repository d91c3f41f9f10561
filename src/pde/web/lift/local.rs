//! A smooth function with the data of one loop: a quadratic, a bump at each corner, and a strip along each side.
//!
//! After Verschaeve, "A weighted extended B-spline solver for bending and buckling of stiffened plates".

use std::sync::Arc;

use super::corners::{self, Corner, Quadratic};
use super::profile::Profile;
use super::sides::{Data, Side, SideData, Track};
use crate::pde::web::jet::{Jet, Point, dot};
use crate::pde::web::shape::Line;
use crate::{Result, memory};

/// Knots are added until the data are met to this share of their size.
const MISMATCH: f64 = 1e-11;
const MOST_KNOTS: f64 = 8192.0;

/// How smooth and how fine the splines are.
#[derive(Clone, Copy)]
pub struct Resolution {
    pub degree: usize,
    /// The spacing of the knots, if it is prescribed.
    pub spacing: Option<f64>,
    /// The least spacing that is of any use otherwise.
    pub finest: f64,
}

/// A term that has given values and slopes on one side, and neither on any other.
struct Strip {
    track: Track,
    half_width: f64,
    power: usize,
    /// The distance from each neighbour, and how they meet.
    neighbours: Vec<(Line, Corner)>,
    /// For the values, and for the slopes.
    profiles: Vec<Profile>,
}

impl Strip {
    /// The strip of a side, without profiles yet, and the room beyond its ends.
    fn along(sides: &[Side], index: usize, degree: usize) -> (Self, Option<f64>) {
        let mut strip = Self {
            track: sides[index].track,
            half_width: 0.95,
            power: degree + 1,
            neighbours: Vec::new(),
            profiles: Vec::new(),
        };
        let Track::Edge(own) = strip.track else {
            return (strip, None);
        };
        let (count, mut clearance) = (sides.len(), own.length);
        for (other, side) in sides.iter().enumerate() {
            let Track::Edge(edge) = side.track else {
                continue;
            };
            if let Some(end) = [index + count - 1, index + 1]
                .iter()
                .position(|next| next % count == other)
            {
                let corner = Corner::before(sides, index + end);
                let line = if corner.is_straight {
                    own.ends()[end]
                } else {
                    edge.line()
                };
                strip
                    .neighbours
                    .push((line.scaled(1.0 / own.length), corner));
            } else if other != index && side.order > 0 {
                let gaps = [
                    own.distance(edge.start),
                    own.distance(edge.end),
                    edge.distance(own.start),
                    edge.distance(own.end),
                ];
                clearance = gaps.into_iter().fold(clearance, f64::min);
            }
        }
        strip.half_width = 0.7 * clearance;
        (strip, Some(0.7 * clearance))
    }

    /// The parameter of a point, and the factors of the two profiles there, unless it is outside the strip.
    fn factors(&self, point: Point) -> Option<(Jet, [Jet; 2])> {
        let (parameter, height) = match self.track {
            Track::Edge(edge) => (edge.ends()[0].jet(point), edge.line().jet(point)),
            Track::Ring(ellipse, sign) => {
                let [u, v] = ellipse.coordinates(point);
                let (x, y) = (u.value(), v.value());
                // The tangent of a small angle has the same jet as the angle.
                let angle = Jet::constant(y.atan2(x)) + (v * x - u * y).over(u * x + v * y);
                (angle * sign, (u * u + v * v).sqrt() - Jet::ONE)
            }
        };
        let height = height * (1.0 / self.half_width);
        if height.value().abs() >= 1.0 {
            return None;
        }
        let cut_off = (Jet::ONE - height * height).power(self.power);
        let mut factors = [cut_off, cut_off * height];
        for (line, corner) in self
            .neighbours
            .iter()
            .filter(|(_, corner)| corner.order > 0)
        {
            let power = if corner.is_straight {
                Jet::truncated_power
            } else {
                Jet::power
            };
            factors = [
                factors[0] * power(line.jet(point), corner.order),
                factors[1] * power(line.jet(point), 2),
            ];
        }
        Some((parameter, factors))
    }

    fn jet(&self, point: Point) -> Jet {
        self.factors(point)
            .map_or(Jet::default(), |(parameter, factors)| {
                self.profiles
                    .iter()
                    .zip(factors)
                    .fold(Jet::default(), |sum, (profile, factor)| {
                        sum + profile.jet(parameter) * factor
                    })
            })
    }
}

#[derive(Default)]
struct Details {
    bumps: Vec<Quadratic>,
    strips: Vec<Strip>,
}

#[derive(Clone)]
pub struct Local {
    pub trend: Quadratic,
    details: Arc<Details>,
}

impl Local {
    pub fn quadratic(trend: Quadratic) -> Self {
        Self {
            trend,
            details: Arc::default(),
        }
    }

    pub fn new(sides: &[Side], data: &Data, resolution: Resolution) -> Result<Self> {
        let (trend, magnitude) = corners::trend(sides, data)?;
        let mut details = Details {
            bumps: corners::bumps(sides, data, (&trend, magnitude))?,
            strips: Vec::new(),
        };
        let held = || sides.iter().enumerate().filter(|(_, side)| side.order > 0);
        let mut is_quadratic = true;
        for (index, side) in held() {
            let count = (side.length() / resolution.finest).clamp(16.0, MOST_KNOTS) as usize;
            let left = remainder(
                side,
                &Profile::sites(side.end(), count)?,
                &|t| data(index, t),
                &|point| trend.jet(point),
            )?;
            is_quadratic &= largest(side, &left) <= 1e-13 * magnitude;
        }
        if is_quadratic {
            return Ok(Self::quadratic(trend));
        }
        for (index, side) in held() {
            let known = |point| {
                details
                    .bumps
                    .iter()
                    .fold(trend.jet(point), |sum, bump| sum + bump.bump(point))
            };
            let (mut strip, overhang) = Strip::along(sides, index, resolution.degree);
            let mut count = resolution
                .spacing
                .map_or(0.0, |spacing| (side.length() / spacing).ceil())
                .clamp(Profile::LEAST as f64, MOST_KNOTS);
            loop {
                let sites = Profile::sites(side.end(), count as usize)?;
                strip.profiles.clear();
                for which in 0..side.order {
                    let left = remainder(side, &sites, &|t| data(index, t), &|point| {
                        known(point) + strip.jet(point)
                    })?;
                    let quotient = |(&site, left): (&f64, &[f64; 2])| {
                        let factor = strip.factors(side.trace(site).0).unwrap_or_default().1[which];
                        left[which]
                            / [factor.value(), dot(factor.gradient(), side.outward(site))][which]
                    };
                    let values = memory::collected(sites.iter().zip(&left).map(quotient))?;
                    strip.profiles.push(Profile::new(
                        side.end(),
                        &values,
                        resolution.degree,
                        overhang,
                    )?);
                }
                let between = Profile::sites(side.end(), 2 * count as usize)?;
                let left = remainder(side, &between, &|t| data(index, t), &|point| {
                    known(point) + strip.jet(point)
                })?;
                let is_finest = resolution.spacing.is_some()
                    || side.length() <= count * resolution.finest
                    || count >= MOST_KNOTS;
                if is_finest || largest(side, &left) <= MISMATCH * magnitude {
                    break;
                }
                count *= 2.0;
            }
            details.strips.push(strip);
        }
        Ok(Self {
            trend,
            details: Arc::new(details),
        })
    }

    pub fn jet(&self, point: Point) -> Jet {
        let Details { bumps, strips } = &*self.details;
        let terms = bumps
            .iter()
            .map(|bump| bump.bump(point))
            .chain(strips.iter().map(|strip| strip.jet(point)));
        terms.fold(self.trend.jet(point), |sum, term| sum + term)
    }
}

/// The data less the values and slopes of a function.
fn remainder(
    side: &Side,
    sites: &[f64],
    data: &SideData,
    function: &dyn Fn(Point) -> Jet,
) -> Result<Vec<[f64; 2]>> {
    let mut left = data(sites)?;
    for ([value, slope], &site) in left.iter_mut().zip(sites) {
        let jet = function(side.trace(site).0);
        (*value, *slope) = (
            *value - jet.value(),
            *slope - dot(jet.gradient(), side.outward(site)),
        );
    }
    Ok(left)
}

fn largest(side: &Side, left: &[[f64; 2]]) -> f64 {
    let lever = if side.order > 1 {
        0.1 * side.length()
    } else {
        0.0
    };
    left.iter().fold(0.0, |most, [value, slope]| {
        (value.abs() + lever * slope.abs()).max(most)
    })
}
