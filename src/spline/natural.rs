//! Natural cubic splines on evenly spaced nodes, in SPLPAK's basis.
//!
//! The basis has one function for each node. Inner ones are B-splines scaled to peak at 1; the two
//! at each end are combinations of B-splines that turn into straight lines beyond the end node.

use crate::Real;

/// The fewest nodes that an axis may have.
pub const MIN_NODES: usize = 4;
/// The most axes that [`evaluate`] takes.
pub const MAX_AXES: usize = 4;

/// One axis of the node grid.
#[derive(Clone, Copy, Debug)]
pub struct NaturalAxis {
    /// The first node.
    pub start: f64,
    /// Node spacings in a unit of length. It is negative if the nodes descend.
    pub density: f64,
    /// The number of nodes, at least [`MIN_NODES`].
    pub nodes: usize,
}

impl NaturalAxis {
    /// The axis with this many nodes from `start` to `end`.
    #[inline(always)]
    pub fn new(start: f64, end: f64, nodes: usize) -> Self {
        Self {
            start,
            density: (nodes - 1) as i64 as f64 / (end - start),
            nodes,
        }
    }

    /// `x` in node spacings from the first node.
    #[inline(always)]
    pub fn position(&self, x: f64) -> f64 {
        (x - self.start) * self.density
    }

    /// The position moved into the grid, and the node before it.
    #[inline(always)]
    fn cell(&self, position: f64) -> (f64, usize) {
        let last = (self.nodes - 1) as i64 as f64;
        let inside = if position > 0.0 { position } else { 0.0 };
        let inside = if inside < last { inside } else { last };
        (inside, (inside as i64 as usize).min(self.nodes - 2))
    }

    /// The first of the four basis functions that can be non-zero at a position.
    #[inline(always)]
    pub fn window(&self, position: f64) -> usize {
        self.cell(position)
            .1
            .saturating_sub(1)
            .min(self.nodes - MIN_NODES)
    }

    /// The values, or first or second derivatives with respect to the position, of the functions
    /// of the [`window`](Self::window).
    #[inline(always)]
    pub fn weights(&self, position: f64, derivative: usize) -> [f64; 4] {
        let (inside, cell) = self.cell(position);
        let u = inside - cell as i64 as f64;
        let mut uniform = scaled_b_splines(u, derivative);
        if cell >= 3 && cell + 5 <= self.nodes {
            return uniform;
        }
        if derivative == 0 && position != inside {
            let slopes = scaled_b_splines(u, 1);
            uniform = std::array::from_fn(|i| uniform[i] + (position - inside) * slopes[i]);
        }

        // The end functions are 2, 4, 6 times the scaled B-splines from their own node outwards.
        let [a, b, c, d] = uniform;
        let fold_start = |cell: usize, [a, b, c, d]: [f64; 4]| match cell {
            0 => [4.0 * a + 2.0 * b, 6.0 * a + 4.0 * b + 2.0 * c, d, 0.0],
            1 => [2.0 * a, 4.0 * a + 2.0 * b, c, d],
            _ => [2.0 * a, b, c, d],
        };
        let (from_end, reversed) = (self.nodes - 2 - cell, |[a, b, c, d]: [f64; 4]| [d, c, b, a]);
        let (near, far, mirrored) = if cell <= from_end {
            (cell, from_end, false)
        } else {
            (from_end, cell, true)
        };
        let mut weights = fold_start(near, if mirrored { [d, c, b, a] } else { [a, b, c, d] });
        // On a short axis the other end reaches this window too.
        match (near, far) {
            (0, 2) => weights[2] *= 2.0,
            (1, 1) => {
                (weights[2], weights[3]) = (2.0 * weights[2] + 4.0 * weights[3], 2.0 * weights[3])
            }
            (1 | 2, 2) => weights[3] *= 2.0,
            _ => {}
        }
        if mirrored { reversed(weights) } else { weights }
    }
}

/// The four uniform cubic B-splines on a cell, times 3/2, or a derivative of them.
#[inline(always)]
fn scaled_b_splines(u: f64, derivative: usize) -> [f64; 4] {
    let v = 1.0 - u;
    match derivative {
        0 => [
            0.25 * v * v * v,
            1.0 + u * u * (0.75 * u - 1.5),
            1.0 + v * v * (0.75 * v - 1.5),
            0.25 * u * u * u,
        ],
        1 => [
            -0.75 * v * v,
            u * (2.25 * u - 3.0),
            v * (3.0 - 2.25 * v),
            0.75 * u * u,
        ],
        _ => [1.5 * v, 4.5 * u - 3.0, 4.5 * v - 3.0, 1.5 * u],
    }
}

/// A partial derivative at `x` of the spline with these coefficients, the first axis running fastest.
#[inline(always)]
pub fn evaluate<R: Real, const D: usize>(
    axes: [NaturalAxis; D],
    coefficients: &[R],
    x: [f64; D],
    derivatives: [usize; D],
) -> f64 {
    let (mut weights, mut strides) = ([[1.0; 4]; MAX_AXES], [0; MAX_AXES]);
    let (mut first, mut stride, mut scale) = (0, 1, 1.0);
    for (a, axis) in axes.iter().enumerate() {
        let position = axis.position(x[a]);
        (weights[a], strides[a]) = (axis.weights(position, derivatives[a]), stride);
        first += axis.window(position) * stride;
        stride *= axis.nodes;
        scale *= [1.0, axis.density, axis.density * axis.density][derivatives[a]];
    }

    // Whole lines along the first axis are blended, which vectorises.
    let count = |a: usize| if a < D { 4 } else { 1 };
    let mut line = [0.0; 4];
    for l in 0..count(3) {
        for k in 0..count(2) {
            let mut plane = [0.0; 4];
            for j in 0..count(1) {
                let values =
                    &coefficients[first + j * strides[1] + k * strides[2] + l * strides[3]..][..4];
                plane = std::array::from_fn(|i| plane[i] + weights[1][j] * values[i].widen());
            }
            line = std::array::from_fn(|i| line[i] + weights[2][k] * weights[3][l] * plane[i]);
        }
    }
    scale * super::basis::combine(&weights[0], &line)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The basis as truncated powers.
    fn closed_form(nodes: usize, index: usize, u: f64) -> f64 {
        let cube = |z: f64| z.max(0.0).powi(3);
        let end = |z: f64| {
            if z < 2.0 {
                cube(z) / 2.0 - cube(z - 1.0)
            } else {
                3.0 * z - 3.0
            }
        };
        let offset = u - index as f64;
        match index {
            0 | 1 => end(2.0 - offset),
            _ if index + 2 >= nodes => end(2.0 + offset),
            _ => cube(2.0 - offset.abs()) / 4.0 - cube(1.0 - offset.abs()),
        }
    }

    #[test]
    fn the_basis_is_its_closed_form_inside_and_outside() {
        for nodes in MIN_NODES..10 {
            let axis = NaturalAxis::new(0.0, (nodes - 1) as f64, nodes);
            for u in (-8..4 * nodes as i32 + 8).map(|quarter| f64::from(quarter) / 4.0) {
                let (first, weights) = (axis.window(u), axis.weights(u, 0));
                for index in 0..nodes {
                    let weight = weights
                        .get(index.wrapping_sub(first))
                        .copied()
                        .unwrap_or(0.0);
                    assert_eq!(
                        weight,
                        closed_form(nodes, index, u),
                        "{nodes} nodes, function {index} at {u}"
                    );
                }
            }
        }
    }
}
