//! Boundary edges that are conic arcs (Davydov, Kostin and Saeed, "Polynomial finite element method
//! for domains enclosed by piecewise conics").

use super::vector::{along, centre, padded};
use super::{Mesh, NONE, Point, Polytope};
use crate::error::check_finite;
use crate::pde::simplex::bezier::{barycentric, subdivided};
use crate::{Error, Result, memory};

/// What makes an edge a rational quadratic arc.
#[derive(Clone, Copy, Debug)]
pub struct Conic {
    /// The middle control point, where the tangents at the ends meet.
    pub control: Point,
    /// Its weight: below 1 for an ellipse, 1 for a parabola, above for a hyperbola.
    pub weight: f64,
}

impl Conic {
    fn blend(&self, point: Point) -> Point {
        along(point, self.weight, self.control).map(|value| value / (1.0 + self.weight))
    }

    /// The point at parameter 1/2 of the arc between these ends.
    pub(super) fn middle(&self, ends: &[Point]) -> Point {
        self.blend(centre(ends))
    }

    /// The half next to one end.
    fn half(&self, end: Point) -> Self {
        Self {
            control: self.blend(end),
            weight: (0.5 * (1.0 + self.weight)).sqrt(),
        }
    }
}

/// A triangle with an arc from its first corner to its second.
#[derive(Clone, Copy, Debug)]
pub struct Pie {
    /// The arc.
    pub conic: Conic,
    /// The Bernstein coefficients 110, 101 and 011 of the quadratic q that is 0 on the arc and 1 at the third corner.
    pub omega: [f64; 3],
}

impl Pie {
    /// None if the arc is straight. An error is the rule that the triangle breaks.
    fn new(triangle: &Polytope, conic: Conic) -> Result<Option<Self>, &'static str> {
        let [first, second, third] =
            barycentric(triangle.invert(conic.control).unwrap_or_default());
        if first.abs().max(second.abs()) > 1e50 || !(first > 1e-12 && second > 1e-12) {
            return Err(
                "is not star-shaped: the arc's control point is outside the angle at the opposite vertex",
            );
        }
        if third.abs() < 1e-14 {
            return Ok(None);
        }
        let square = conic.weight * conic.weight;
        let denominator = 1.0 - 4.0 * square * first * second;
        if third * denominator <= 0.0 || denominator.abs() < 1e-15 {
            return Err("is too coarse for its arc: the conic's equation changes sign inside it");
        }
        let mu = 2.0 * square * third / denominator;
        Ok(Some(Self {
            conic,
            omega: [-third * mu, second * mu, first * mu],
        }))
    }

    /// The Bernstein coefficients of q.
    pub fn quadratic(&self) -> [f64; 6] {
        [0.0, self.omega[0], self.omega[1], 0.0, self.omega[2], 1.0]
    }

    /// q at a point with these barycentric coordinates.
    pub fn value(&self, [a, b, c]: Point) -> f64 {
        c * c + 2.0 * (self.omega[0] * a * b + self.omega[1] * a * c + self.omega[2] * b * c)
    }

    /// Where the ray from the third corner to the point `share` along the chord meets the arc, in units
    /// that put the chord at 1.
    #[inline]
    pub fn reach(&self, share: f64) -> f64 {
        let linear = (1.0 - share) * self.omega[1] + share * self.omega[2];
        let constant = 2.0 * share * (1.0 - share) * self.omega[0];
        // sqrt(L² - C) - L, without the cancellation.
        let excess = -constant / (linear + (linear * linear - constant).max(0.0).sqrt());
        1.0 / (1.0 + excess)
    }

    /// How far a reference point is inside the curved triangle.
    pub(super) fn depth(&self, at: Point) -> f64 {
        let [first, second, _] = barycentric(at);
        let radius = first + second;
        let share = if radius > 1e-100 {
            (second / radius).clamp(0.0, 1.0)
        } else {
            0.5
        };
        first.min(second).min(self.reach(share) - radius)
    }
}

impl Mesh {
    /// This mesh with arcs on some boundary edges: two vertices, a control point and a weight for each.
    pub fn with_arcs(&self, edges: &[i32], controls: &[f64], weights: &[f64]) -> Result<Self> {
        self.check_triangulation()?;
        check_finite("controls", controls)?;
        check_finite("weights", weights)?;
        let mut mesh = self.lineage()?;
        mesh.cells = memory::copied(&self.cells)?;
        // The cells before the arcs are not to be coarsened back to.
        mesh.cells.iter_mut().for_each(|cell| cell.parent = NONE);
        mesh.ancestors.clear();
        mesh.midpoints.clear();
        let arcs = controls.chunks_exact(2).zip(weights);
        for ((cell, side), (control, &weight)) in
            self.boundary_sides(2, edges)?.into_iter().zip(arcs)
        {
            if !(1e-50..1e50).contains(&weight) {
                return Err(self.fault(Error::BadConic, cell, format_args!("has an arc of weight {weight:?}, which is not a positive number of moderate size")));
            }
            if control.iter().any(|value| value.abs() > 1e50) {
                return Err(self.fault(
                    Error::BadConic,
                    cell,
                    "has an arc whose control point is beyond 1e50",
                ));
            }
            let mut turned = self.cells[cell];
            if mesh.cells[cell].pie != NONE {
                return Err(self.fault(Error::MeshCondition, cell, "has two arcs"));
            }
            turned.corners[..3].rotate_left((side + 1) % 3);
            turned.tags[..3].rotate_left((side + 1) % 3);
            (mesh.cells[cell], mesh.cells[cell].parent) = (turned, NONE);
            mesh.bend(
                cell,
                Conic {
                    control: padded(control),
                    weight,
                },
            )?;
        }
        let mesh = mesh.connected()?;
        mesh.check_arcs()?;
        Ok(mesh)
    }

    /// Puts an arc between a triangle's first two corners.
    fn bend(&mut self, cell: usize, conic: Conic) -> Result<()> {
        let pie = Pie::new(&self.polytope(cell), conic)
            .map_err(|rule| self.fault(Error::MeshCondition, cell, rule))?;
        if let Some(pie) = pie {
            self.cells[cell].pie = self.pies.len() as u32;
            memory::push(&mut self.pies, pie)?;
        }
        Ok(())
    }

    /// Makes a triangle the half of a pie at one of the arc's ends. It takes its q from the pie's, since a short arc's
    /// control point gives few digits of it.
    pub(super) fn bend_half(
        &mut self,
        cell: usize,
        (pie, parent): (&Pie, &Polytope),
        end: usize,
    ) -> Result<()> {
        let child = self.polytope(cell);
        let corners =
            [0, 1, 2].map(|i| barycentric(parent.invert(child.corners()[i]).unwrap_or_default()));
        let q = subdivided(2, &pie.quadratic(), corners)?;
        if q[2].min(q[4]).min(q[5]) <= 0.0 {
            return Err(self.fault(
                Error::MeshCondition,
                cell,
                "is not star-shaped after refinement",
            ));
        }
        self.cells[cell].pie = self.pies.len() as u32;
        memory::push(
            &mut self.pies,
            Pie {
                conic: pie.conic.half(parent.corners()[end]),
                omega: [q[1], q[2], q[4]].map(|value| value / q[5]),
            },
        )
    }

    /// Whether any triangle is curved.
    pub(crate) fn has_arcs(&self) -> bool {
        self.cells.iter().any(|cell| cell.pie != NONE)
    }

    /// The conditions under which splines can vanish on the arcs.
    pub(super) fn check_arcs(&self) -> Result<()> {
        if !self.has_arcs() {
            return Ok(());
        }
        self.check_triangulation()?;
        let is_outer = self.boundary_vertices()?;
        let broken = |cell, rule: &str| Err(self.fault(Error::MeshCondition, cell, rule));
        for (number, cell) in self.cells.iter().enumerate() {
            let is_outer = |corner: usize| is_outer[cell.corners[corner % 3] as usize];
            for side in 0..3 {
                let Some((other, _)) = self.across(number, side) else {
                    continue;
                };
                if is_outer(side + 1) && is_outer(side + 2) {
                    return broken(
                        number,
                        "has an interior edge that joins two boundary vertices",
                    );
                }
                if !self.continues(number, other) {
                    return broken(
                        number,
                        &format!(
                            "and {} lie on different conics, with no buffer triangle between them",
                            self.name(other)
                        ),
                    );
                }
            }
            if cell.pie != NONE && is_outer(2) {
                return broken(number, "has an arc but no interior vertex");
            }
        }
        Ok(())
    }

    /// Whether two neighbours, if both are curved, have the same q.
    fn continues(&self, cell: usize, other: usize) -> bool {
        let (Some(pie), Some(next)) = (self.pie(cell), self.pie(other)) else {
            return true;
        };
        let (triangle, neighbour) = (self.polytope(cell), self.polytope(other));
        let size = 1.0 + super::vector::length(triangle.corners()[0]) / triangle.diameter();
        [[0.0, 0.0], [1.0, 0.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]]
            .iter()
            .all(|at| {
                let at = padded(at);
                let here = triangle.invert(neighbour.map(at).0).unwrap_or_default();
                let (own, theirs) = (pie.value(barycentric(here)), next.value(barycentric(at)));
                // The bulge of a short arc is of second order, so its equation loses digits.
                (own - theirs).abs() <= (1e-9 + 1e-14 * size.powi(3)).min(1e-4) * (1.0 + own.abs())
            })
    }
}
