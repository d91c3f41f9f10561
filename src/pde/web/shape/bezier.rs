//! Closed loops of Bézier curves, and their smoothed distance.

use super::polygon::{edges_of, first_contact, signed_area};
use super::primitives::{Line, check_length};
use crate::error::{check_finite, invalid};
use crate::pde::web::jet::{
    Jet, Point, Rectangle, along, cross, difference, dot, left_of, length, unit,
};
use crate::{Result, memory};

const MAX_ORDER: usize = 16;
const MAX_PIECES: usize = 1000;
/// The parts into which a piece is cut for first guesses.
const PARTS: usize = 16;

/// A rational Bézier curve.
pub struct Piece {
    /// Weighted coordinates, and the weight.
    controls: Vec<[f64; 3]>,
    samples: [Point; PARTS + 1],
    pub bounds: Rectangle,
}

/// The point of a curve that is nearest to another.
struct Foot {
    parameter: f64,
    distance: f64,
}

impl Piece {
    fn new(controls: Vec<[f64; 3]>) -> Self {
        let bounds = Rectangle::around(controls.iter().map(|&[x, y, w]| [x / w, y / w]));
        let mut piece = Self {
            controls,
            samples: [[0.0; 2]; PARTS + 1],
            bounds,
        };
        piece.samples = std::array::from_fn(|i| piece.trace(i as f64 / PARTS as f64)[0]);
        piece
    }

    /// The point, the velocity and the acceleration.
    fn trace(&self, t: f64) -> [Point; 3] {
        let degree = self.controls.len() - 1;
        let (mut row, mut jets) = ([[0.0; 3]; MAX_ORDER], [[0.0; 3]; 3]);
        row[..=degree].copy_from_slice(&self.controls);
        for left in (1..=degree).rev() {
            for c in 0..3 {
                match left {
                    2 => {
                        jets[2][c] = (degree * (degree - 1)) as f64
                            * (row[0][c] - 2.0 * row[1][c] + row[2][c])
                    }
                    1 => jets[1][c] = degree as f64 * (row[1][c] - row[0][c]),
                    _ => {}
                }
                (0..left).for_each(|i| row[i][c] = (1.0 - t) * row[i][c] + t * row[i + 1][c]);
            }
        }
        let ([x, y, w], first, second) = (row[0], jets[1], jets[2]);
        let point = [x / w, y / w];
        let velocity = [0, 1].map(|a| (first[a] - first[2] * point[a]) / w);
        let acceleration =
            [0, 1].map(|a| (second[a] - 2.0 * first[2] * velocity[a] - second[2] * point[a]) / w);
        [point, velocity, acceleration]
    }

    fn foot(&self, point: Point) -> Foot {
        let squares = self
            .samples
            .map(|sample| dot(difference(point, sample), difference(point, sample)));
        let is_dip = |&i: &usize| {
            squares[i] <= squares[i.saturating_sub(1)] && squares[i] <= squares[PARTS.min(i + 1)]
        };
        let refined = (0..=PARTS).filter(is_dip).map(|i| {
            let mut parameter = i as f64 / PARTS as f64;
            let (mut low, mut high) = (
                (parameter - 1.0 / PARTS as f64).max(0.0),
                (parameter + 1.0 / PARTS as f64).min(1.0),
            );
            for _ in 0..60 {
                let [at, velocity, acceleration] = self.trace(parameter);
                let offset = difference(at, point);
                let (slope, bend) = (
                    dot(offset, velocity),
                    dot(velocity, velocity) + dot(offset, acceleration),
                );
                *(if slope > 0.0 { &mut high } else { &mut low }) = parameter;
                let newton = parameter - slope / bend;
                let is_newton = bend > 0.0 && (low..=high).contains(&newton);
                let step = if is_newton {
                    newton
                } else {
                    0.5 * (low + high)
                } - parameter;
                parameter += step;
                if step.abs() <= if is_newton { 1e-9 } else { 1e-15 } {
                    break;
                }
            }
            Foot {
                parameter,
                distance: length(difference(point, self.trace(parameter)[0])),
            }
        });
        let none = Foot {
            parameter: 0.0,
            distance: f64::INFINITY,
        };
        refined.fold(none, |best, foot| {
            if foot.distance < best.distance {
                foot
            } else {
                best
            }
        })
    }

    pub fn distance(&self, point: Point) -> f64 {
        self.foot(point).distance
    }

    /// The distance, positive on the left, from the curve prolonged by its tangents.
    pub fn level(&self, point: Point) -> Jet {
        let [origin, velocity, _] = self.trace(self.foot(point).parameter);
        Line {
            origin,
            normal: left_of(unit(velocity)),
        }
        .jet(point)
    }

    /// Whether a point of the prolonged curve is on the curve itself.
    pub fn has(&self, point: Point) -> bool {
        let parameter = self.foot(point).parameter;
        parameter > 0.0 && parameter < 1.0
    }

    /// The normals at its ends.
    pub fn ends(&self) -> [Line; 2] {
        [0.0, 1.0]
            .map(|t| self.trace(t))
            .map(|[origin, velocity, _]| Line {
                origin,
                normal: unit(velocity),
            })
    }
}

/// A simple closed curve, anticlockwise. As a function it is `1 - (1 - d / width)^power` within `width` of the curve.
pub struct Outline {
    pub pieces: Vec<Piece>,
    width: f64,
    pub power: usize,
}

impl Outline {
    /// Each piece has `degree` points, and ends at the first of the next.
    pub fn new(
        degree: usize,
        points: &[Point],
        weights: Option<&[f64]>,
        width: Option<f64>,
        power: usize,
    ) -> Result<Self> {
        if !(1..MAX_ORDER).contains(&degree) {
            invalid!("degree = {degree} is not in 1..{}", MAX_ORDER - 1);
        }
        let count = points.len();
        if count < 3 || !count.is_multiple_of(degree) || count / degree > MAX_PIECES {
            invalid!("count = {count} is not at least 3, and the degree times 1..{MAX_PIECES}");
        }
        if !(2..=30).contains(&power) {
            invalid!("power = {power} is not in 2..30");
        }
        check_finite("points", points.as_flattened())?;
        check_finite("weights", weights.unwrap_or_default())?;
        if let Some(i) = weights
            .unwrap_or_default()
            .iter()
            .position(|&weight| weight <= 0.0)
        {
            invalid!("weights[{i}] is not positive");
        }
        let control = |i: usize| {
            let ([x, y], w) = (
                points[i % count],
                weights.map_or(1.0, |weights| weights[i % count]),
            );
            [x * w, y * w, w]
        };
        let piece = |first: usize| Piece::new((first..=first + degree).map(control).collect());
        let mut pieces = memory::collected((0..count).step_by(degree).map(piece))?;
        for (index, piece) in pieces.iter().enumerate() {
            for i in 0..=PARTS {
                check_length(
                    &format!("the speed along piece {index}"),
                    length(piece.trace(i as f64 / PARTS as f64)[1]),
                )?;
            }
        }
        let samples = Vec::from_iter(
            pieces
                .iter()
                .flat_map(|piece| &piece.samples[..PARTS])
                .copied(),
        );
        if let Some((i, j)) = first_contact(&edges_of(&samples)?) {
            invalid!("pieces {} and {} of the loop cross", i / PARTS, j / PARTS);
        }
        if signed_area(&samples) < 0.0 {
            let reversed =
                |piece: &Piece| Piece::new(piece.controls.iter().rev().copied().collect());
            pieces = memory::collected(pieces.iter().rev().map(reversed))?;
        }
        let width = width.unwrap_or_else(|| 0.9 * reach(&pieces, &samples));
        check_length("width", width)?;
        Ok(Self {
            pieces,
            width,
            power,
        })
    }

    pub fn bounds(&self) -> Rectangle {
        self.pieces
            .iter()
            .fold(Rectangle::EMPTY, |all, piece| all.joined(piece.bounds))
    }

    /// The distance from the loop, positive inside.
    pub fn distance(&self, point: Point) -> Jet {
        let count = self.pieces.len();
        let nearness = |i: &usize| self.pieces[*i].bounds.distance(point);
        let mut index = (0..count)
            .min_by(|a, b| nearness(a).total_cmp(&nearness(b)))
            .unwrap_or(0);
        let (first, mut foot) = (index, self.pieces[index].foot(point));
        for other in (0..count).filter(|&other| other != first) {
            if nearness(&other) < foot.distance {
                let candidate = self.pieces[other].foot(point);
                if candidate.distance < foot.distance {
                    (index, foot) = (other, candidate);
                }
            }
        }
        let [origin, velocity, acceleration] = self.pieces[index].trace(foot.parameter);
        let (tangent, offset) = (unit(velocity), difference(point, origin));
        if foot.parameter % 1.0 == 0.0
            && dot(offset, tangent).abs() > 1e-6 * foot.distance + 1e-13 * self.width
        {
            // The nearest point is a corner.
            let (step, end) = if foot.parameter == 0.0 {
                (count - 1, 1)
            } else {
                (1, 0)
            };
            let mean = along(
                tangent,
                1.0,
                self.pieces[(index + step) % count].ends()[end].normal,
            );
            let [x, y] = [
                Jet::affine(offset[0], [1.0, 0.0]),
                Jet::affine(offset[1], [0.0, 1.0]),
            ];
            return (x * x + y * y).sqrt() * cross(mean, offset).signum();
        }
        let ([x, y], normal) = (tangent, left_of(tangent));
        let (distance, curvature) = (
            dot(offset, normal),
            cross(tangent, acceleration) / dot(velocity, velocity),
        );
        let bend = -curvature / (1.0 - curvature * distance).max(1e-8);
        Jet([
            distance,
            normal[0],
            normal[1],
            bend * x * x,
            bend * x * y,
            bend * y * y,
        ])
    }

    pub fn jet(&self, point: Point) -> Jet {
        let distance = self.distance(point);
        let sign = distance.value().signum();
        (Jet::ONE - (Jet::ONE - distance * (sign / self.width)).truncated_power(self.power)) * sign
    }
}

/// The radius of the largest disc that can roll along either side, from samples. Corners are overlooked, since
/// they would leave none.
fn reach(pieces: &[Piece], samples: &[Point]) -> f64 {
    let size = Rectangle::around(samples.iter().copied()).diagonal();
    let mut least = size;
    for (piece, i) in pieces
        .iter()
        .flat_map(|piece| (0..=PARTS).map(move |i| (piece, i)))
    {
        let [point, velocity, acceleration] = piece.trace(i as f64 / PARTS as f64);
        let tangent = unit(velocity);
        least = least.min(dot(velocity, velocity) / cross(tangent, acceleration).abs());
        for chord in samples.iter().map(|&sample| difference(sample, point)) {
            if length(chord) > 1e-6 * size {
                least = least.min(0.5 * dot(chord, chord) / cross(tangent, chord).abs());
            }
        }
    }
    least.max(0.02 * size)
}
