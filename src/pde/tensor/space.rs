//! Products of one to three bases, on a box or its image.

use std::sync::Arc;

use super::algebra::{Extent, Layout};
use super::elliptic::Elliptic;
use super::geometry::{Geometry, Placed};
use super::interpolation::interpolant;
use super::transfer::prolongation;
use super::{Basis, TensorField};
use crate::error::invalid;
use crate::linalg::sparse::Csr;
use crate::pde::{Coefficient, Field, Problem, Settings, Space, System};
use crate::spline::{self, Spline};
use crate::team::Team;
use crate::{Result, memory};

/// The least length of a piece of a cut slot, beyond the degree.
const LEAST_PIECE: usize = 3;

/// Tensor-product splines. The boundary where parameter `a` is least has the tag `2 * a`, and the opposite one the next.
///
/// ```
/// use std::sync::Arc;
/// use knotwork::pde::{Basis, TensorSpace};
/// use knotwork::pde::{Coefficient, Equation, Problem, Quantity, Solver, Term};
///
/// let space = TensorSpace::new(vec![Basis::even((0.0, 1.0), 8, 2, false)?])?;
/// let mut problem = Problem::new(Equation::Elliptic);
/// problem.set(Term::Source, Coefficient::constant(&[2.0])?);
/// let mut middle = [0.0];
/// Solver::new(Arc::new(space)).solve(&problem)?.evaluate(Quantity::Value, &[0.5], &mut middle)?;
/// assert!((middle[0] - 0.25).abs() < 1e-14);
/// # Ok::<(), knotwork::Error>(())
/// ```
#[derive(Clone)]
pub struct TensorSpace {
    pub(super) axes: Vec<Basis>,
    pub(super) geometry: Geometry,
    /// Whether the face where the first parameter is least shrinks to an axis, round which the second goes.
    pub(super) has_axis: bool,
    pub(super) team: Team,
}

impl TensorSpace {
    /// On the box of the axes themselves.
    pub fn new(axes: Vec<Basis>) -> Result<Self> {
        if !(1..=3).contains(&axes.len()) {
            invalid!("the dimension {} is not in 1..3", axes.len());
        }
        memory::volume(axes.iter().map(|axis| 8 * (axis.cells() + axis.degree)))?;
        Ok(Self {
            axes,
            geometry: Geometry::Box,
            has_axis: false,
            team: Team::default(),
        })
    }

    fn check_round(&self) -> Result<()> {
        if self.axes.len() < 2 || self.axes[0].is_periodic {
            invalid!("a round domain needs a radius that is not periodic, and then an angle");
        }
        Ok(())
    }

    /// The same functions of radius, angle and perhaps height.
    pub fn polar(&self) -> Result<Self> {
        self.check_round()?;
        let ([inner, _], [start, end]) = (self.axes[0].ends(), self.axes[1].ends());
        if inner < 0.0 || end - start > std::f64::consts::TAU * (1.0 + 1e-6) {
            invalid!(
                "the radius starts at {inner:?} and the angle spans {:?}, which is no polar domain",
                end - start
            );
        }
        let has_axis = inner == 0.0;
        Ok(Self {
            geometry: Geometry::Polar,
            has_axis,
            ..self.clone()
        })
    }

    /// The same functions on the image of the box. `map` gives the point, and then its derivatives row by row.
    pub fn mapped(&self, map: Coefficient, has_axis: bool) -> Result<Self> {
        let dimension = self.axes.len();
        map.check_width("the map", &[dimension * (dimension + 1)])?;
        if has_axis {
            self.check_round()?;
        }
        let centre: Vec<_> = self
            .axes
            .iter()
            .map(|axis| (axis.ends()[0] + axis.ends()[1]) / 2.0)
            .collect();
        let mut placed = Placed::default();
        Geometry::Mapped {
            map: map.clone(),
            orientation: 1.0,
        }
        .place(dimension, &centre, &mut placed)?;
        let geometry = Geometry::Mapped {
            map,
            orientation: placed.frame(0).volume.signum(),
        };
        Ok(Self {
            geometry,
            has_axis,
            ..self.clone()
        })
    }

    /// The same space, cut among the members of a team. All of them call this, and whatever uses the result.
    pub(crate) fn distributed(&self, team: Team) -> Result<Self> {
        let kind = [self.geometry.is_box(), self.is_round(), self.has_axis]
            .map(|flag| f64::from(u8::from(flag)));
        let axes = self.axes.iter().flat_map(|axis| {
            [axis.degree as f64, f64::from(u8::from(axis.is_periodic))]
                .into_iter()
                .chain(axis.breaks().iter().copied())
        });
        team.check_same("their spaces", axes.chain(kind))?;
        if self.axes.len() < 2 {
            invalid!("a space of one dimension cannot be cut");
        }
        Ok(Self {
            team,
            ..self.clone()
        })
    }

    /// The space on every second break, and the last.
    pub fn coarsened(&self) -> Result<Self> {
        let axes = self
            .axes
            .iter()
            .map(|axis| axis.coarsened(&axis.every_second_break()?));
        Ok(Self {
            axes: axes.collect::<Result<_>>()?,
            ..self.clone()
        })
    }

    /// The matrix that takes the independent coefficients of an axis from the [`coarsened`](Self::coarsened) space to this.
    pub(crate) fn prolongation(&self, axis: usize) -> Result<Csr> {
        let Some(fine) = self.axes.get(axis) else {
            invalid!(
                "axis = {axis} is not below the dimension, {}",
                self.axes.len()
            );
        };
        prolongation(fine, &fine.coarsened(&fine.every_second_break()?)?)
    }

    pub(super) fn is_round(&self) -> bool {
        self.has_axis || matches!(self.geometry, Geometry::Polar)
    }

    /// The slot of each axis. The last slot is always in use, since threads and processes divide it. On a round domain
    /// the angle comes first, so that a ring is a line.
    pub(super) fn slots(&self) -> &'static [usize] {
        match (self.axes.len(), self.is_round()) {
            (1, _) => &[0],
            (2, false) => &[0, 2],
            (2, true) => &[2, 0],
            (_, false) => &[0, 1, 2],
            (_, true) => &[1, 0, 2],
        }
    }

    /// The bases by slot.
    pub(super) fn arranged(&self, axes: impl IntoIterator<Item = Basis>) -> [Basis; 3] {
        let mut bases = [0.0; 3].map(Basis::point);
        self.slots()
            .iter()
            .zip(axes)
            .for_each(|(&slot, axis)| bases[slot] = axis);
        bases
    }

    /// How the unknowns of these bases are cut among the processes. `is_gathered` puts them all on the first.
    pub(super) fn layout(&self, bases: &[Basis; 3], is_gathered: bool) -> Layout {
        let (ranks, rank) = (self.team.count(), self.team.rank());
        // The blocks with the least surface, and of those the ones whose planes are whole.
        let cells = self
            .arranged(self.axes.iter().cloned())
            .map(|basis| if basis.is_point() { 0 } else { basis.cells() });
        let divisors =
            (1..=ranks).filter(|across| ranks % across == 0 && (cells[1] > 0 || *across == 1));
        let across = divisors
            .min_by_key(|across| (across - 1) * cells[2] + (ranks / across - 1) * cells[1])
            .unwrap_or(1);
        let grid = [
            (1, 0, 1),
            (across, rank % across, 1),
            (ranks / across, rank / across, across),
        ];
        let extents = std::array::from_fn(|slot| {
            let ((pieces, piece, rank_step), basis) = (grid[slot], &bases[slot]);
            let processes = Extent {
                cuts: vec![0; pieces + 1],
                is_periodic: basis.is_periodic,
                piece,
                rank_step,
            };
            processes.recut(
                basis.unknown_count(),
                if is_gathered {
                    usize::MAX
                } else {
                    basis.degree + LEAST_PIECE
                },
            )
        });
        Layout {
            extents,
            tied: Some(self.slots()[0]).filter(|&slot| self.has_axis && !bases[slot].held[0]),
            team: self.team.clone(),
        }
    }
}

impl Space for TensorSpace {
    fn dimension(&self) -> usize {
        self.axes.len()
    }

    fn coefficient_count(&self) -> usize {
        self.axes
            .iter()
            .map(|axis| axis.cells() + axis.degree)
            .product()
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        let axes = self
            .axes
            .iter()
            .map(|axis| axis.spline_axis(0..axis.cells()));
        let spline = Spline::new(
            axes.collect::<Result<_>>()?,
            1,
            &coefficients,
            spline::Layout::FORTRAN,
        )?;
        Ok(Arc::new(TensorField::new(self, Some(spline), [0; 3])))
    }

    fn approximate(self: Arc<Self>, function: &Coefficient) -> Result<Arc<dyn Field>> {
        if self.team.count() > 1 {
            invalid!("interpolation needs the whole space on one rank");
        }
        interpolant(self, function)
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        Ok(Box::new(Elliptic::new(self, problem, settings)?))
    }

    fn team(&self) -> Team {
        self.team.clone()
    }
}
