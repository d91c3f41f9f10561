//! The quadratics that take up a loop's data at large and at its corners, so that the rest vanishes there.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::profile::Profile;
use super::sides::{Data, Side, SideData, Track};
use crate::linalg::inverse::finite_svd;
use crate::linalg::sparse::{Csr, Direct};
use crate::pde::web::jet::{Jet, Point, Rectangle, cross, difference, dot, length};
use crate::pde::web::shape::Segment;
use crate::{Error, Result, memory};

/// Data that disagree at a corner by more than this share of their size are refused.
const AGREEMENT: f64 = 1e-5;

/// In the coordinates `(x - centre) / size`.
#[derive(Clone, Copy, Default)]
pub struct Quadratic {
    pub centre: Point,
    pub size: f64,
    /// Its jet at the centre.
    pub coefficients: [f64; 6],
}

impl Quadratic {
    pub fn zero(centre: Point, size: f64) -> Self {
        Self {
            centre,
            size,
            coefficients: [0.0; 6],
        }
    }

    fn monomials(&self, point: Point) -> [Jet; 6] {
        let (offset, scale) = (difference(point, self.centre), 1.0 / self.size);
        let (x, y) = (
            Jet::affine(offset[0], [1.0, 0.0]) * scale,
            Jet::affine(offset[1], [0.0, 1.0]) * scale,
        );
        [Jet::ONE, x, y, x * x * 0.5, x * y, y * y * 0.5]
    }

    pub fn jet(&self, point: Point) -> Jet {
        let terms = std::iter::zip(self.monomials(point), self.coefficients);
        terms.fold(Jet::default(), |sum, (monomial, coefficient)| {
            sum + monomial * coefficient
        })
    }

    /// It times a Gaussian of its size.
    pub fn bump(&self, point: Point) -> Jet {
        self.bell(point)
            .map_or(Jet::default(), |bell| bell * self.jet(point))
    }

    fn bell(&self, point: Point) -> Option<Jet> {
        let offset = difference(point, self.centre);
        (dot(offset, offset) < 50.0 * self.size * self.size).then(|| {
            let [.., xx, _, yy] = self.monomials(point);
            let exponent = (xx + yy) * -2.0;
            exponent.composed([exponent.value().exp(); 3])
        })
    }
}

/// The solution of least norm of equations in six unknowns, and the largest residual.
fn least_squares(rows: &[([f64; 6], f64)]) -> Result<([f64; 6], f64)> {
    let matrix = DMatrix::from_fn(rows.len(), 6, |i, j| rows[i].0[j]);
    let sides = DVector::from_fn(rows.len(), |i, _| rows[i].1);
    let factors = finite_svd(matrix.clone(), true, f64::EPSILON, 1000)?;
    let mut solution = DVector::zeros(6);
    // The second pass takes out the error of the decomposition.
    for _ in 0..2 {
        solution += factors
            .solve(&(&sides - &matrix * &solution), 1e-7)
            .map_err(|_| Error::Singular)?;
    }
    Ok((
        std::array::from_fn(|i| solution[i]),
        (matrix * solution - sides).amax(),
    ))
}

/// The quadratic that is nearest to the data of a loop, and their size.
pub fn trend(sides: &[Side], data: &Data) -> Result<(Quadratic, f64)> {
    let count = 8 + 48 / sides.len();
    let samples = sides.iter().flat_map(|side| {
        (0..count).map(move |i| side.trace(side.end() * i as f64 / count as f64).0)
    });
    let bounds = Rectangle::around(samples);
    let (mut trend, mut rows) = (
        Quadratic::zero(bounds.centre(), 0.5 * bounds.diagonal()),
        Vec::new(),
    );
    for (index, side) in sides.iter().enumerate().filter(|(_, side)| side.order > 0) {
        let sites = Profile::sites(side.end(), count)?;
        for (&site, [value, slope]) in sites.iter().zip(data(index, &sites)?) {
            let (monomials, normal) = (trend.monomials(side.trace(site).0), side.outward(site));
            memory::push(&mut rows, (monomials.map(Jet::value), value))?;
            if side.order > 1 {
                memory::push(
                    &mut rows,
                    (
                        monomials.map(|m| trend.size * dot(m.gradient(), normal)),
                        trend.size * slope,
                    ),
                )?;
            }
        }
    }
    trend.coefficients = least_squares(&rows)?.0;
    Ok((
        trend,
        rows.iter().fold(0.0, |most, row| row.1.abs().max(most)),
    ))
}

/// How two edges meet.
#[derive(Clone, Copy, PartialEq)]
pub struct Corner {
    pub is_straight: bool,
    /// The order to which what is left of the values vanishes there.
    pub order: usize,
}

impl Corner {
    /// The one at the start of a side.
    pub fn before(sides: &[Side], index: usize) -> Self {
        let (before, after) = (
            &sides[(index + sides.len() - 1) % sides.len()],
            &sides[index % sides.len()],
        );
        let is_straight = cross(before.trace(0.0).1, after.trace(0.0).1).abs() < 1e-6;
        let order = match (before.order, after.order) {
            (0, _) | (_, 0) => 0,
            (1, 1) => 1,
            _ => 3 - usize::from(is_straight),
        };
        Self { is_straight, order }
    }
}

/// The value, the slope, and their derivatives along an edge at one end, by interpolation at Chebyshev points of a
/// stretch that is short enough for the data.
fn end_derivatives(edge: &Segment, is_start: bool, data: &SideData) -> Result<[[f64; 3]; 2]> {
    const DEGREE: usize = 16;
    let cosine = |k: usize| (PI * k as f64 / DEGREE as f64).cos();
    let halved = |k: usize| if k.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
    let (mut best, mut least_tail) = ([[0.0; 3]; 2], f64::INFINITY);
    for halvings in 2..10 {
        // The end is at 1 of the standard interval.
        let half = edge.length * 0.5_f64.powi(halvings + 1) * if is_start { -1.0 } else { 1.0 };
        let end = if is_start { 0.0 } else { edge.length };
        let samples = data(&Vec::from_iter(
            (0..=DEGREE).map(|j| end + half * (cosine(j) - 1.0)),
        ))?;
        let coefficient = |which: usize, k: usize| {
            let terms = samples.iter().enumerate().map(|(j, sample)| {
                halved(j) * cosine(j * k % (2 * DEGREE)) * (sample[which] - samples[0][which])
            });
            2.0 / DEGREE as f64 * halved(k) * terms.sum::<f64>()
        };
        let measure = |pair: [f64; 2]| pair[0].abs() + edge.length * pair[1].abs();
        let tail =
            measure([0, 1].map(|which| {
                coefficient(which, DEGREE).abs() + coefficient(which, DEGREE - 1).abs()
            }));
        if tail > 0.125 * least_tail {
            break;
        }
        least_tail = tail;
        best = [0, 1].map(|which| {
            let terms = (1..=DEGREE).map(|k| (coefficient(which, k), (k * k) as f64));
            let (slope, bend) = terms.fold((0.0, 0.0), |(slope, bend), (c, square)| {
                (slope + c * square, bend + c * square * (square - 1.0) / 3.0)
            });
            [samples[0][which], slope / half, bend / (half * half)]
        });
        if tail
            <= 1e-14
                * samples
                    .iter()
                    .fold(0.0, |most, &sample| measure(sample).max(most))
        {
            break;
        }
    }
    Ok(best)
}

/// The jet that the data less `trend` have at the start of a side, as a quadratic.
fn corner_jet(
    sides: &[Side],
    index: usize,
    data: &Data,
    (trend, magnitude): (&Quadratic, f64),
    size: f64,
) -> Result<Quadratic> {
    let (corner, before) = (
        Corner::before(sides, index),
        (index + sides.len() - 1) % sides.len(),
    );
    let (mut jet, mut rows) = (Quadratic::zero(sides[index].trace(0.0).0, size), Vec::new());
    let (monomials, known) = (jet.monomials(jet.centre), trend.jet(jet.centre));
    for (which, is_start) in [(before, false), (index, true)] {
        let Track::Edge(edge) = sides[which].track else {
            continue;
        };
        let (tangent, normal) = (edge.tangent, sides[which].outward(0.0));
        let [values, slopes] =
            end_derivatives(&edge, is_start, &|parameters| data(which, parameters))?;
        let mut add = |directions: &[Point], given: f64| {
            let derivative = |Jet([value, x, y, xx, xy, yy]): Jet| match *directions {
                [] => value,
                [a] => dot(a, [x, y]),
                [a, b, ..] => dot(a, [dot(b, [xx, xy]), dot(b, [xy, yy])]),
            };
            let scale = size.powi(directions.len() as i32);
            rows.push((
                monomials.map(|monomial| scale * derivative(monomial)),
                scale * (given - derivative(known)),
            ));
        };
        (0..corner.order).for_each(|order| add(&[tangent; 2][..order], values[order]));
        if sides[which].order > 1 {
            (0..2).for_each(|order| add(&[normal, tangent][..=order], slopes[order]));
        }
    }
    let residual;
    (jet.coefficients, residual) = least_squares(&rows)?;
    if residual
        > AGREEMENT
            * rows
                .iter()
                .fold(magnitude, |most, row| row.1.abs().max(most))
    {
        return Err(Error::IncompatibleCorner(format!(
            "the data on the tags {} and {} disagree at the corner {:.6?}: no smooth function has both",
            sides[before].tag, sides[index].tag, jet.centre
        )));
    }
    Ok(jet)
}

/// Quadratics times Gaussians whose sum has the jet of the data less `trend` at every corner of a polygon.
pub fn bumps(sides: &[Side], data: &Data, trend: (&Quadratic, f64)) -> Result<Vec<Quadratic>> {
    let held = Vec::from_iter(
        (0..sides.len()).filter(|&index| sides.len() > 1 && Corner::before(sides, index).order > 0),
    );
    let (mut bumps, mut starts, mut targets) = (Vec::new(), vec![0], Vec::new());
    for &index in &held {
        let distance = |other: usize| {
            length(difference(
                sides[other].trace(0.0).0,
                sides[index].trace(0.0).0,
            ))
        };
        let nearest = (0..sides.len())
            .filter(|&other| other != index)
            .map(distance)
            .fold(f64::INFINITY, f64::min);
        let jet = corner_jet(sides, index, data, trend, 0.6 * nearest)?;
        targets.extend(
            &jet.coefficients[..if Corner::before(sides, index).order == 1 {
                1
            } else {
                6
            }],
        );
        starts.push(targets.len());
        bumps.push(Quadratic::zero(jet.centre, jet.size));
    }
    let mut triplets = Vec::new();
    for (at, rows) in bumps.iter().zip(starts.windows(2)) {
        for (bump, columns) in bumps.iter().zip(starts.windows(2)) {
            let Some(bell) = bump.bell(at.centre) else {
                continue;
            };
            for (column, monomial) in (columns[0]..columns[1]).zip(bump.monomials(at.centre)) {
                for ((row, entry), order) in (rows[0]..rows[1])
                    .zip((bell * monomial).0)
                    .zip([0, 1, 1, 2, 2, 2])
                {
                    memory::push(&mut triplets, (row, column, entry * at.size.powi(order)))?;
                }
            }
        }
    }
    Direct::lu(&Csr::from_triplets(
        targets.len(),
        targets.len(),
        &triplets,
    )?)?
    .solve(&mut targets)?;
    for (bump, range) in bumps.iter_mut().zip(starts.windows(2)) {
        bump.coefficients[..range[1] - range[0]].copy_from_slice(&targets[range[0]..range[1]]);
    }
    Ok(bumps)
}
