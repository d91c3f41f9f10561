//! Basins from gridded depths, with linear box splines: hat functions on cells split along their falling diagonal.
//!
//! After Pfeil, "WEB-Approximation elliptischer Eigenwertprobleme". The shore is where the interpolated level is zero.

mod field;
mod system;

use std::sync::Arc;

use super::grid::{Index, flattened, indices, shifted};
use super::jet::{Point, Rectangle, cross, difference};
use super::space::{Census, check_box};
use crate::error::{check_finite, invalid};
use crate::pde::{Field, Problem, Settings, Space, System};
use crate::{Error, Result, memory};

/// The corners of the two triangles of a cell. The first is at the right angle, and the second along x from it.
const TRIANGLES: [[Index; 3]; 2] = [[[0, 0], [1, 0], [0, 1]], [[1, 1], [0, 1], [1, 0]]];

/// Barycentric coordinates.
type Shares = [f64; 3];

/// The water of a grid of nodes.
pub struct Basin {
    nodes: Index,
    frame: Rectangle,
    levels: Vec<f64>,
    depths: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Triangle {
    cell: Index,
    is_upper: bool,
    /// The numbers of its nodes.
    nodes: [usize; 3],
}

/// A triangle of water within a [`Triangle`].
#[derive(Clone, Copy)]
struct Wet {
    corners: [Shares; 3],
    area: f64,
}

impl Triangle {
    fn interpolate(&self, values: &[f64], shares: Shares) -> f64 {
        (0..3).map(|k| shares[k] * values[self.nodes[k]]).sum()
    }
}

impl Basin {
    /// `nodes` counts those along each axis of a box, and the arrays run along x first. Water is where `levels` is
    /// positive; without them, where the depth is.
    pub fn new(
        nodes: [usize; 2],
        [lower, upper]: [Point; 2],
        depths: &[f64],
        levels: Option<&[f64]>,
    ) -> Result<Self> {
        check_box([lower, upper])?;
        let (frame, levels) = (Rectangle { lower, upper }, levels.unwrap_or(depths));
        if nodes.iter().any(|&count| count < 2)
            || [depths.len(), levels.len()] != [memory::volume(nodes)?; 2]
        {
            invalid!(
                "nodes = {nodes:?} must be at least 2 on each axis, with a depth and a level for each"
            );
        }
        i32::try_from(depths.len()).map_err(|_| Error::OutOfMemory)?;
        check_finite("depths", depths)?;
        check_finite("levels", levels)?;
        if let Some(i) = (0..depths.len()).find(|&i| levels[i] > 0.0 && depths[i] <= 0.0) {
            invalid!(
                "depths[{i}] = {:?} is not positive, but the node is in the water",
                depths[i]
            );
        }
        let basin = Self {
            nodes,
            frame,
            levels: memory::copied(levels)?,
            depths: memory::copied(depths)?,
        };
        if basin
            .triangles()
            .all(|triangle| basin.wet_parts(&triangle).next().is_none())
        {
            return Err(Error::EmptyDomain("no node is in the water".into()));
        }
        Ok(basin)
    }

    /// How many cells and functions it has of each kind. A cell is interior if its four nodes are in the water.
    pub fn census(&self) -> Result<Census> {
        let (mut cells, mut is_inner) = ([0; 5], memory::filled(self.levels.len(), false)?);
        for cell in indices(self.cells()) {
            let corners =
                || indices([2, 2]).map(|corner| flattened(shifted(cell, corner), self.nodes));
            let wet = corners().filter(|&node| self.levels[node] > 0.0).count();
            cells[wet] += 1;
            corners().for_each(|node| is_inner[node] |= wet == 4);
        }
        Ok(Census {
            interior_cells: cells[4],
            cut_cells: cells[1..4].iter().sum(),
            exterior_cells: cells[0],
            relevant: self
                .relevant()?
                .iter()
                .filter(|&&is_relevant| is_relevant)
                .count(),
            inner: is_inner.iter().filter(|&&is_inner| is_inner).count(),
        })
    }

    fn relevant(&self) -> Result<Vec<bool>> {
        let mut relevant = memory::filled(self.levels.len(), false)?;
        for triangle in self
            .triangles()
            .filter(|triangle| self.wet_parts(triangle).next().is_some())
        {
            triangle
                .nodes
                .iter()
                .for_each(|&node| relevant[node] = true);
        }
        Ok(relevant)
    }

    fn cells(&self) -> Index {
        self.nodes.map(|count| count - 1)
    }

    fn widths(&self) -> Point {
        [0, 1].map(|a| (self.frame.upper[a] - self.frame.lower[a]) / self.cells()[a] as f64)
    }

    fn triangle(&self, cell: Index, is_upper: bool) -> Triangle {
        let nodes = TRIANGLES[usize::from(is_upper)]
            .map(|corner| flattened(shifted(cell, corner), self.nodes));
        Triangle {
            cell,
            is_upper,
            nodes,
        }
    }

    fn triangles(&self) -> impl Iterator<Item = Triangle> {
        indices(self.cells())
            .flat_map(|cell| [false, true].map(|is_upper| self.triangle(cell, is_upper)))
    }

    /// Those of its three hats.
    fn gradients(&self, triangle: &Triangle) -> [Point; 3] {
        let [x, y] = self
            .widths()
            .map(|width| if triangle.is_upper { -1.0 } else { 1.0 } / width);
        [[-x, -y], [x, 0.0], [0.0, y]]
    }

    fn point(&self, triangle: &Triangle, shares: Shares) -> Point {
        let offset = |a: usize| {
            if triangle.is_upper {
                1.0 - shares[a + 1]
            } else {
                shares[a + 1]
            }
        };
        self.frame
            .at([0, 1].map(|a| (triangle.cell[a] as f64 + offset(a)) / self.cells()[a] as f64))
    }

    /// The water in a triangle, as at most two triangles.
    fn wet_parts(&self, triangle: &Triangle) -> impl Iterator<Item = Wet> {
        let (levels, [width, height]) =
            (triangle.nodes.map(|node| self.levels[node]), self.widths());
        let (mut polygon, mut count) = ([[0.0; 3]; 4], 0);
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            if levels[a] > 0.0 {
                polygon[count][a] = 1.0;
                count += 1;
            }
            if (levels[a] > 0.0) != (levels[b] > 0.0) {
                let drop = 0.5 * levels[a] - 0.5 * levels[b];
                (polygon[count][a], polygon[count][b]) =
                    (-0.5 * levels[b] / drop, 0.5 * levels[a] / drop);
                count += 1;
            }
        }
        (2..count).filter_map(move |last| {
            let corners = [polygon[0], polygon[last - 1], polygon[last]];
            let [a, b, c] = corners.map(|shares| [shares[1], shares[2]]);
            let share = cross(difference(b, a), difference(c, a)).abs();
            (share > 1e-20).then_some(Wet {
                corners,
                area: 0.5 * share * width * height,
            })
        })
    }
}

impl Space for Basin {
    fn dimension(&self) -> usize {
        2
    }

    fn coefficient_count(&self) -> usize {
        self.levels.len()
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(field::Surface {
            basin: self,
            heights: coefficients,
        }))
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        Ok(Box::new(system::BasinSystem::new(self, problem, settings)?))
    }
}
