//! The cells of a mesh, for the engine.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::element::{Element, Polynomials};
use super::engine::{
    Cells, Description, FaceScale, Jet, Link, RuleChange, Site, Table, Wanted, gradient,
};
use super::reference::{push_forward, reference_table};
use crate::pde::mesh::vector::{along, centre, length, minus};
use crate::pde::mesh::{Frame, Mesh, NONE, Point, Polytope, Shape};
use crate::pde::simplex::Rule;
use crate::simd::dispatch;
use crate::{Result, memory};

/// A mesh with more distinct places of faces than this is too irregular for tables to pay.
const MAX_PATCHES: usize = 1000;

/// What a cell is given.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// Its degree.
    pub degree: u8,
    /// What that is the degree of.
    pub polynomials: Polynomials,
    /// The quadrature points along each axis.
    pub points: u8,
}

#[derive(Clone, Copy)]
struct Entry {
    element: u32,
    is_affine: bool,
    /// That at the centre.
    frame: Frame,
}

/// How a site is integrated.
#[derive(Clone, Copy)]
struct Plan {
    rule: u32,
    /// The basis at its points in the reference cell, if those are the same as for other sites.
    table: u32,
}

/// Elements on a mesh.
pub struct OnMesh {
    /// The mesh.
    pub mesh: Arc<Mesh>,
    choices: Vec<Choice>,
    elements: Vec<Element>,
    entries: Vec<Entry>,
    links: Vec<Link>,
    rules: Vec<Rule>,
    tables: Vec<Table>,
    /// For each cell, and then for both ends of each face.
    plans: Vec<Plan>,
}

/// The place in `list` of what `key` stands for, which is made when it is first needed.
fn intern<K: Ord, T>(
    known: &mut BTreeMap<K, u32>,
    list: &mut Vec<T>,
    key: K,
    make: impl FnOnce() -> Result<T>,
) -> Result<u32> {
    if let Some(&place) = known.get(&key) {
        return Ok(place);
    }
    known.insert(key, list.len() as u32);
    memory::push(list, make()?).map(|()| list.len() as u32 - 1)
}

impl OnMesh {
    /// With a choice for each cell.
    pub fn new(mesh: Arc<Mesh>, choices: Vec<Choice>) -> Result<Self> {
        let (mut known, mut elements, mut entries) = (
            BTreeMap::new(),
            Vec::new(),
            memory::with_capacity(choices.len())?,
        );
        for (cell, choice) in choices.iter().enumerate() {
            let (polytope, degree) = (mesh.polytope(cell), choice.degree.into());
            let element = intern(
                &mut known,
                &mut elements,
                (polytope.shape, degree, choice.polynomials),
                || Ok(Element::new(polytope.shape, degree, choice.polynomials)),
            )?;
            entries.push(Entry {
                element,
                is_affine: polytope.is_affine(),
                frame: polytope.frame(centre(polytope.shape.corners())),
            });
        }
        let (mut known_rules, mut known_tables, mut rules, mut tables) =
            (BTreeMap::new(), BTreeMap::new(), Vec::new(), Vec::new());
        let mut plan =
            |cell: usize, points: u8, patch: u32, is_regular: bool| -> Result<(Plan, usize)> {
                let Entry {
                    element, is_affine, ..
                } = entries[cell];
                let (place, basis) = (
                    mesh.patches().get(patch as usize),
                    &elements[element as usize],
                );
                let shape = place.map_or(basis.shape, |place| place.shape);
                let rule = intern(&mut known_rules, &mut rules, (shape, points), || {
                    Rule::new(shape, points.into())
                })?;
                let at = &rules[rule as usize].points;
                let table = match is_affine
                    || (is_regular && choices[cell].polynomials == Polynomials::Tensor)
                {
                    true if place.is_none() || mesh.patches().len() <= MAX_PATCHES => intern(
                        &mut known_tables,
                        &mut tables,
                        (element, rule, patch),
                        || reference_table(basis, at, place),
                    )?,
                    _ => NONE,
                };
                Ok((Plan { rule, table }, at.len()))
            };
        let (mut plans, mut links) = (
            memory::with_capacity(choices.len() + 2 * mesh.faces().len())?,
            memory::with_capacity(mesh.faces().len())?,
        );
        for (cell, choice) in choices.iter().enumerate() {
            plans.push(plan(cell, choice.points, NONE, true)?.0);
        }
        for face in mesh.faces() {
            let mut link = Link {
                cells: face.cells,
                tag: mesh.tag(face) as u32,
                points: 0,
            };
            let points = link
                .ends()
                .map(|cell| choices[cell].points)
                .max()
                .unwrap_or(1);
            for end in [0, usize::from(!face.is_on_boundary())] {
                let (plan, len) = plan(
                    face.cells[end] as usize,
                    points,
                    face.patches[end],
                    face.is_whole[end],
                )?;
                link.points = len as u32;
                plans.push(plan);
            }
            links.push(link);
        }
        Ok(Self {
            mesh,
            choices,
            elements,
            entries,
            links,
            rules,
            tables,
            plans,
        })
    }

    /// The same cells with each choice changed.
    pub fn changed(&self, change: impl Fn(Choice) -> Choice) -> Result<Self> {
        Self::new(
            self.mesh.clone(),
            memory::collected(self.choices.iter().copied().map(change))?,
        )
    }

    /// A cell's basis.
    pub fn element(&self, cell: usize) -> &Element {
        &self.elements[self.entries[cell].element as usize]
    }

    fn plan(&self, site: Site) -> (usize, Plan) {
        match site {
            Site::Cell(cell) => (cell, self.plans[cell]),
            Site::Side(face, end) => (
                self.links[face].cells[end] as usize,
                self.plans[self.entries.len() + 2 * face + end],
            ),
        }
    }

    fn place(&self, site: Site, table: &mut Table) {
        let (cell, plan) = self.plan(site);
        let (rule, entry) = (&self.rules[plan.rule as usize], &self.entries[cell]);
        let (polytope, sign) = match site {
            Site::Cell(_) => (self.mesh.polytope(cell), 0.0),
            Site::Side(face, end) => {
                let face = &self.mesh.faces()[face];
                (
                    self.mesh.face_polytope(face),
                    self.mesh.face_sign(face) * [1.0, -1.0][end],
                )
            }
        };
        let local = |at: Point| match site {
            Site::Cell(_) if entry.is_affine => (entry.frame.determinant, Point::default()),
            Site::Cell(_) => (polytope.frame(at).determinant, Point::default()),
            Site::Side(..) => {
                let normal = polytope.surface(at).1;
                let area = length(normal);
                (area, normal.map(|value| sign / area * value))
            }
        };
        let slots = table
            .points
            .iter_mut()
            .zip(table.weights.iter_mut().zip(&mut table.normals));
        let slots = slots.zip(rule.points.iter().zip(&rule.weights));
        if polytope.shape.is_simplex()
            || polytope.shape.dimension() < 2
            || (entry.is_affine && matches!(site, Site::Cell(_)))
        {
            let ((origin, [x, y, z]), (measure, normal)) =
                (polytope.map(Point::default()), local(Point::default()));
            for ((point, (weight, slot)), (at, share)) in slots {
                (*point, *weight, *slot) = (
                    along(along(along(origin, at[0], x), at[1], y), at[2], z),
                    measure * share,
                    normal,
                );
            }
        } else {
            for ((point, (weight, slot)), (&at, share)) in slots {
                let (measure, normal) = local(at);
                (*point, *weight, *slot) = (polytope.map(at).0, measure * share, normal);
            }
        }
    }

    /// Visits the jets at a point of a cell, given by its reference and its physical coordinates.
    fn visit_jets(
        &self,
        cell: usize,
        polytope: &Polytope,
        at: impl FnOnce() -> Point,
        point: Point,
        mut visit: impl FnMut(usize, Jet),
    ) {
        let entry = &self.entries[cell];
        let (at, frame) = match (entry.is_affine, self.choices[cell].polynomials) {
            (true, _) => (at(), entry.frame),
            // Polynomials in the coordinates of the nearest parallelogram are polynomials in the physical ones.
            (false, Polynomials::Total) => (
                along(
                    centre(polytope.shape.corners()),
                    1.0,
                    entry.frame.pull(minus(point, polytope.centre())),
                ),
                entry.frame,
            ),
            (false, Polynomials::Tensor) => {
                let at = at();
                (at, polytope.frame(at))
            }
        };
        self.element(cell).evaluate(at, |function, jet| {
            let [x, y, z] = frame.push(gradient(&jet));
            visit(function, [jet[0], x, y, z]);
        });
    }

    fn fill_basis(&self, site: Site, table: &mut Table) {
        let (cell, plan) = self.plan(site);
        let (entry, rule) = (&self.entries[cell], &self.rules[plan.rule as usize]);
        match self.tables.get(plan.table as usize) {
            Some(reference) if entry.is_affine => {
                dispatch!(|simd| push_forward(simd, reference, |_| entry.frame, table))
            }
            Some(reference) => {
                let polytope = self.mesh.polytope(cell);
                push_forward(
                    pulp::Scalar128b,
                    reference,
                    |point| polytope.frame(reference.points[point]),
                    table,
                );
            }
            None => {
                let polytope = self.mesh.polytope(cell);
                let source = match site {
                    Site::Cell(_) => polytope,
                    Site::Side(face, _) => self.mesh.face_polytope(&self.mesh.faces()[face]),
                };
                for (i, point) in rule.points.iter().map(|&at| source.map(at).0).enumerate() {
                    let at = || polytope.invert(point).unwrap_or_default();
                    self.visit_jets(cell, &polytope, at, point, |function, jet| {
                        table.set(i, function, jet)
                    });
                }
            }
        }
    }
}

impl Cells for OnMesh {
    fn dimension(&self) -> usize {
        self.mesh.dimension()
    }

    fn count(&self) -> usize {
        self.entries.len()
    }

    fn links(&self) -> &[Link] {
        &self.links
    }

    fn describe(&self, cell: usize) -> Description {
        let Element {
            shape,
            degree,
            ref indices,
        } = *self.element(cell);
        let points = self.rules[self.plans[cell].rule as usize].points.len();
        Description {
            shape,
            degree,
            size: indices.len(),
            points,
            is_partition: shape.is_simplex(),
        }
    }

    fn diameter(&self, cell: usize) -> f64 {
        self.mesh.polytope(cell).diameter()
    }

    fn name(&self, cell: usize) -> String {
        self.mesh.name(cell)
    }

    fn scale(&self, number: usize) -> Result<FaceScale> {
        let (face, dimension) = (&self.mesh.faces()[number], self.dimension() as f64);
        let area = length(self.mesh.face_polytope(face).vector_area());
        let mut scale = FaceScale {
            measure: if dimension > 1.0 { area } else { 0.0 },
            thickness: f64::MAX,
            ..FaceScale::default()
        };
        for (end, cell) in self.links[number].ends().enumerate() {
            let (shape, degree) = (self.element(cell).shape, self.element(cell).degree as f64);
            // A small face can carry all of a function's trace on the side that it lies in.
            let side = if face.is_whole[end] {
                area
            } else {
                length(self.mesh.polytope(cell).outward(face.sides[end].into()))
            };
            let height = self.entries[cell].frame.determinant
                / side
                / if shape == Shape::Tetrahedron {
                    2.0
                } else {
                    1.0
                };
            let constant = if shape.sides().len() == shape.dimension() + 1 {
                degree * (degree + dimension - 1.0)
            } else {
                (degree + 1.0).powi(2)
            };
            scale.traces[end] = shape.sides().len() as f64 * constant / height;
            scale.thickness = scale.thickness.min(height);
            scale.measure = scale
                .measure
                .max(if dimension > 1.0 { 0.0 } else { height });
        }
        Ok(scale)
    }

    fn tabulate(&self, site: Site, wanted: Wanted, table: &mut Table) -> Result<()> {
        if wanted != Wanted::Basis {
            self.place(site, table);
        }
        if wanted != Wanted::Places {
            self.fill_basis(site, table);
        }
        Ok(())
    }

    fn evaluate(&self, cell: usize, at: Point, visit: &mut dyn FnMut(usize, Jet)) -> Result<Point> {
        let polytope = self.mesh.polytope(cell);
        let point = polytope.map(at).0;
        self.visit_jets(cell, &polytope, || at, point, visit);
        Ok(point)
    }

    fn locate(&self, point: Point, hint: usize) -> Option<(usize, Point)> {
        self.mesh.locate(point, hint)
    }

    fn with_rule(&self, change: RuleChange) -> Result<Box<dyn Cells>> {
        let points = |choice: Choice| {
            change
                .points
                .unwrap_or(usize::from(choice.points) + change.extra) as u8
        };
        Ok(Box::new(self.changed(|choice| Choice {
            points: points(choice),
            ..choice
        })?))
    }
}
