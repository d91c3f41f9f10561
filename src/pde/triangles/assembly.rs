//! Global matrices and loads: T transposed, times those of the elements, times T.

use super::TriangleSpace;
use super::moments::{Form, Group, Integrator, WIDTH, Wide, clear};
use super::pattern::Pattern;
use crate::linalg::sparse::Csr;
use crate::pde::mesh::Point;
use crate::pde::simplex::Collapsed;
use crate::pde::simplex::bezier::count;
use crate::simd::{Lanes, Number, Simd, dispatch};
use crate::{Result, memory};

/// The element matrices and loads of a group.
pub struct Elements {
    integrator: Integrator,
    matrices: Vec<Wide>,
    loads: Vec<Wide>,
}

impl Elements {
    /// Adds a form to the matrices, or to the loads if it has no trial function.
    pub fn add(&mut self, group: &Group, form: Form) -> Result<()> {
        let sums = if form.trial.is_some() {
            &mut self.matrices
        } else {
            &mut self.loads
        };
        self.integrator.add(group, form, sums)
    }
}

/// Adds the forms of one group.
pub type Forms<'a> = dyn FnMut(&Group, &mut Elements) -> Result<()> + 'a;

/// How to pass over the triangles.
#[derive(Clone, Copy)]
pub struct Pass {
    /// The number of parameters, from the first, that get a row.
    pub size: usize,
    /// The points along each axis of the rule, unless the space's own are to be used.
    pub rule_points: Option<usize>,
    /// Whether the forms need the points' coordinates.
    pub has_points: bool,
}

impl TriangleSpace {
    /// The rule for triangles of a degree. `extra` points go beyond the default.
    fn rule(
        &self,
        degree: usize,
        is_curved: bool,
        (points, extra): (Option<usize>, usize),
    ) -> Result<Collapsed> {
        let own = if is_curved {
            self.pie_points
        } else {
            degree + 3
        };
        Collapsed::new(points.unwrap_or(own + extra))
    }

    /// Visits the triangles in groups of one kind. The visitor is told when the kind is new.
    pub(super) fn for_groups(
        &self,
        rule_points: (Option<usize>, usize),
        has_points: bool,
        visit: &mut dyn FnMut(&Group, bool) -> Result<()>,
    ) -> Result<()> {
        let (mesh, mut points, mut cells) = (
            &*self.mesh,
            Vec::new(),
            memory::with_capacity(self.basis.cell_count())?,
        );
        for (degree, is_curved) in [
            (self.degree, false),
            (self.degree + 1, false),
            (self.degree + 1, true),
        ] {
            let is_of_kind = |&cell: &usize| {
                self.basis.degree(cell) == degree && mesh.pie(cell).is_some() == is_curved
            };
            cells.clear();
            cells.extend((0..self.basis.cell_count()).filter(is_of_kind));
            if cells.is_empty() {
                continue;
            }
            let rule = &self.rule(degree, is_curved, rule_points)?;
            points.try_reserve(2 * WIDTH * rule.point_count())?;
            for (number, cells) in cells.chunks(WIDTH).enumerate() {
                points.clear();
                for &cell in cells.iter().filter(|_| has_points) {
                    let (origin, [first, second, _]) = mesh.polytope(cell).map(Point::default());
                    rule.points(mesh.pie(cell)).for_each(|([_, s, t], _)| {
                        points.extend(
                            [0, 1].map(|axis| origin[axis] + s * first[axis] + t * second[axis]),
                        );
                    });
                }
                visit(
                    &Group {
                        mesh,
                        cells,
                        degree,
                        rule,
                        points: &points,
                    },
                    number == 0,
                )?;
            }
        }
        Ok(())
    }

    /// The load of some forms, with their matrix if there is a pattern for it.
    fn assemble(
        &self,
        pass: Pass,
        mut pattern: Option<&mut Pattern>,
        forms: &mut Forms,
    ) -> Result<Vec<f64>> {
        let mut load = memory::filled(pass.size, 0.0)?;
        let mut elements = Elements {
            integrator: Integrator::default(),
            matrices: Vec::new(),
            loads: Vec::new(),
        };
        let mut room = [Vec::new(), Vec::new()];
        self.for_groups(
            (pass.rule_points, 0),
            pass.has_points,
            &mut |group, is_new| {
                let len = count(group.degree);
                if is_new {
                    elements.integrator = Integrator::new(group.degree)?;
                }
                elements.integrator.begin(group);
                clear(
                    &mut elements.matrices,
                    if pattern.is_some() { len * len } else { 0 },
                )?;
                clear(&mut elements.loads, len)?;
                forms(group, &mut elements)?;
                for (lane, &cell) in group.cells.iter().enumerate() {
                    let Some(pattern) = &mut pattern else {
                        self.basis.for_each_entry(cell, |row, parameter, value| {
                            if let Some(sum) = load.get_mut(parameter) {
                                *sum += value * elements.loads[row][lane];
                            }
                        });
                        continue;
                    };
                    let (parameters, entries) = (
                        self.basis.parameters(cell),
                        &elements.matrices.as_flattened()[lane..],
                    );
                    match self.basis.rows(cell) {
                        None => pattern.add(cell, parameters, entries, (len * WIDTH, WIDTH)),
                        Some(rows) => {
                            let pitch = parameters.len().max(len).next_multiple_of(WIDTH);
                            let [a, b] = &mut room;
                            let room = [
                                memory::zero(a, pitch * pitch)?,
                                memory::zero(b, pitch * pitch)?,
                            ];
                            let entries = dispatch!(|simd| transform(
                                simd,
                                rows,
                                entries,
                                (len, pitch),
                                room
                            ));
                            pattern.add(cell, parameters, entries, (pitch, 1));
                        }
                    }
                }
                Ok(())
            },
        )?;
        Ok(load)
    }

    /// The matrix of forms that all have a trial function.
    pub(super) fn matrix(&self, pass: Pass, forms: &mut Forms) -> Result<Csr> {
        let mut pattern = Pattern::new(&self.basis, pass.size)?;
        self.assemble(Pass { size: 0, ..pass }, Some(&mut pattern), forms)?;
        Ok(pattern.matrix)
    }

    /// The load of forms that have none.
    pub(super) fn load(&self, pass: Pass, forms: &mut Forms) -> Result<Vec<f64>> {
        self.assemble(pass, None, forms)
    }
}

/// One lane's element matrix, of `len` rows, between T transposed and T. Rows of the result are `pitch` apart.
#[inline(always)]
fn transform<'a, 'b, S: Simd>(
    simd: S,
    rows: impl Iterator<Item = &'a [(usize, f64)]> + Clone,
    entries: &[f64],
    (len, pitch): (usize, usize),
    [source, target]: [&'b mut [f64]; 2],
) -> &'b [f64] {
    // Each half transposes, and then multiplies by T transposed, so that whole rows are added.
    for (column, line) in entries.chunks(len * WIDTH).take(len).enumerate() {
        for (slot, &value) in source[column..]
            .iter_mut()
            .step_by(pitch)
            .zip(line.iter().step_by(WIDTH))
        {
            *slot = value;
        }
    }
    add_rows(simd, rows.clone(), source, target, pitch);
    for (row, line) in source.chunks_exact_mut(pitch).take(len).enumerate() {
        for (slot, &value) in line.iter_mut().zip(target[row..].iter().step_by(pitch)) {
            *slot = value;
        }
    }
    target.fill(0.0);
    add_rows(simd, rows, source, target, pitch);
    target
}

#[inline(always)]
fn add_rows<'a, S: Simd>(
    simd: S,
    rows: impl Iterator<Item = &'a [(usize, f64)]>,
    source: &[f64],
    target: &mut [f64],
    pitch: usize,
) {
    for (terms, line) in rows.zip(source.chunks_exact(pitch)) {
        for &(row, factor) in terms {
            let (factor, sums) = (
                Lanes::splat(simd, factor),
                &mut target[row * pitch..][..pitch],
            );
            for (sum, part) in sums
                .chunks_exact_mut(S::F64_LANES)
                .zip(line.chunks_exact(S::F64_LANES))
            {
                Lanes::load(simd, part)
                    .times_plus(factor, Lanes::load(simd, sum))
                    .store(sum);
            }
        }
    }
}
