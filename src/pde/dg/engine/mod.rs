//! A broken space, and the few operations that every equation is built from.
//!
//! A *site* is a cell, or one side of a face. The quadrature points of all sites are numbered in one sequence: the
//! cells', the interior faces', then the boundary's. Coefficients, data and solutions are [`Samples`] at those points, a
//! [`Kernel`] says at one point how the jets of test and trial functions meet, and the rest is here.

mod assembly;
mod kernels;
mod product;
mod samples;
mod table;

use std::any::Any;
use std::ops::Range;
use std::sync::OnceLock;

pub use assembly::stack;
pub use kernels::{
    Convection, Coupling, Diffusion, Divergence, Jumps, Kernel, Kind, Mass, Natural, Skew, Trace,
};
pub use samples::Samples;
pub use table::{Table, Wanted};

use crate::linalg::sparse::Csr;
use crate::pde::mesh::{Incidence, NONE, Point, Shape};
use crate::{Error, Result, memory, threads};

/// A value and its gradient.
pub type Jet = [f64; 4];

/// The gradient in a jet.
#[inline(always)]
pub fn gradient(jet: &[f64]) -> Point {
    [jet[1], jet[2], jet[3]]
}

/// A face.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Its cells. The second is [`NONE`] on the boundary.
    pub cells: [u32; 2],
    /// Its tag there.
    pub tag: u32,
    /// The number of its quadrature points.
    pub points: u32,
}

impl Link {
    /// Its one or two cells.
    pub fn ends(&self) -> impl Iterator<Item = usize> + Clone {
        self.cells
            .into_iter()
            .filter(|&cell| cell != NONE)
            .map(|cell| cell as usize)
    }

    /// Whether it has one cell only.
    #[inline]
    pub fn is_on_boundary(&self) -> bool {
        self.cells[1] == NONE
    }
}

/// Where integrals are taken.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    /// In a cell.
    Cell(usize),
    /// On a face, seen from its first or second cell. Both list its points in one order.
    Side(usize, usize),
}

/// Some of the sites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// The cells.
    Cells,
    /// The sides of all faces.
    Sides,
    /// Those on the boundary.
    Boundary,
    /// Everything.
    All,
}

/// The sizes that a face's penalty depends on.
#[derive(Clone, Copy, Debug, Default)]
pub struct FaceScale {
    /// Its length or area. For a point it is the length of the longer interval.
    pub measure: f64,
    /// The width of the thinner cell, across the face.
    pub thickness: f64,
    /// For each cell: the number of its sides, times the constant of its trace inequality for this one.
    pub traces: [f64; 2],
    /// A default penalty for a unit coefficient, if the cells have one of their own.
    pub penalty: Option<f64>,
}

/// Another quadrature rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct RuleChange {
    /// The points along each axis, in place of the cells' own.
    pub points: Option<usize>,
    /// Points to add to their own.
    pub extra: usize,
}

/// Cells with their faces, rules and local bases.
pub trait Cells: Any + Send + Sync {
    /// The number of coordinates.
    fn dimension(&self) -> usize;

    /// The number of cells.
    fn count(&self) -> usize;

    /// The faces.
    fn links(&self) -> &[Link];

    /// What is known of a cell without computing.
    fn describe(&self, cell: usize) -> Description;

    /// The greatest distance across a cell.
    fn diameter(&self, cell: usize) -> f64;

    /// What messages call a cell.
    fn name(&self, cell: usize) -> String;

    /// The sizes at a face.
    fn scale(&self, face: usize) -> Result<FaceScale>;

    /// Fills what is wanted of a table that has been sized for the site.
    fn tabulate(&self, site: Site, wanted: Wanted, table: &mut Table) -> Result<()>;

    /// Visits each function's jet at a reference point of a cell, and gives the point's image.
    fn evaluate(&self, cell: usize, at: Point, visit: &mut dyn FnMut(usize, Jet)) -> Result<Point>;

    /// The cell that holds a point, and the point's reference coordinates. `hint` is a likely cell.
    fn locate(&self, point: Point, hint: usize) -> Option<(usize, Point)>;

    /// The same cells and bases with another rule.
    fn with_rule(&self, change: RuleChange) -> Result<Box<dyn Cells>>;
}

/// A cell's element.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// Its reference cell.
    pub shape: Shape,
    /// Its degree.
    pub degree: usize,
    /// The number of its functions.
    pub size: usize,
    /// The number of its quadrature points.
    pub points: usize,
    /// Whether the functions add up to 1. Otherwise the first is 1.
    pub is_partition: bool,
}

/// The sites that make one task.
const CHUNK: usize = 128;

/// Functions that are polynomials on each cell, with no ties between cells.
pub struct Broken {
    /// The cells.
    pub cells: Box<dyn Cells>,
    /// The faces of each.
    pub incidence: Incidence,
    /// The first unknown of each cell, and then their number.
    starts: Vec<usize>,
    /// The face and the end of each site after the cells.
    sides: Vec<(u32, u8)>,
    /// The site of each face's first side. That of its second is the next.
    face_sites: Vec<usize>,
    first_boundary_site: usize,
    /// The first point of each site, and then their number.
    point_starts: Vec<usize>,
    inverse_mass: OnceLock<Csr>,
}

impl Broken {
    /// Numbers the unknowns, the sites and their points.
    pub fn new(cells: Box<dyn Cells>) -> Result<Self> {
        let (count, links) = (cells.count(), cells.links());
        let (mut starts, mut point_starts) = (
            memory::filled(count + 1, 0)?,
            memory::with_capacity(count + 2 * links.len() + 1)?,
        );
        point_starts.push(0);
        for cell in 0..count {
            let Description { size, points, .. } = cells.describe(cell);
            starts[cell + 1] = starts[cell] + size;
            point_starts.push(point_starts[cell] + points);
        }
        // Up to four variables must fit the indices of a matrix.
        u32::try_from(4 * starts[count]).map_err(|_| Error::OutOfMemory)?;
        let (mut sides, mut face_sites) = (
            memory::with_capacity(2 * links.len())?,
            memory::filled(links.len(), 0)?,
        );
        let mut first_boundary_site = 0;
        for is_outer in [false, true] {
            first_boundary_site = count + sides.len();
            for (face, link) in links
                .iter()
                .enumerate()
                .filter(|(_, link)| link.is_on_boundary() == is_outer)
            {
                face_sites[face] = count + sides.len();
                for end in 0..2 - u8::from(is_outer) {
                    point_starts.push(point_starts[count + sides.len()] + link.points as usize);
                    sides.push((face as u32, end));
                }
            }
        }
        let incidence = Incidence::new(count, links.iter().map(|link| link.cells))?;
        Ok(Self {
            cells,
            incidence,
            starts,
            sides,
            face_sites,
            first_boundary_site,
            point_starts,
            inverse_mass: OnceLock::new(),
        })
    }

    /// The same functions with another rule.
    pub fn with_rule(&self, change: RuleChange) -> Result<Self> {
        Self::new(self.cells.with_rule(change)?)
    }

    /// The cells, if they are of this kind.
    pub fn cells_as<T: Cells>(&self) -> Option<&T> {
        (&*self.cells as &dyn Any).downcast_ref()
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.cells.dimension()
    }

    /// The number of cells.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The faces between two cells, with their numbers.
    pub fn interior_links(&self) -> impl Iterator<Item = (usize, &Link)> {
        let links = self.cells.links().iter().enumerate();
        links.filter(|(_, link)| !link.is_on_boundary())
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        self.starts[self.cell_count()]
    }

    /// Those of a cell.
    #[inline]
    pub fn unknowns(&self, cell: usize) -> Range<usize> {
        self.starts[cell]..self.starts[cell + 1]
    }

    /// Whether another space numbers its unknowns alike.
    pub fn is_like(&self, other: &Self) -> bool {
        self.starts == other.starts
    }

    /// The site with a number.
    #[inline]
    pub fn site(&self, number: usize) -> Site {
        match number.checked_sub(self.cell_count()) {
            None => Site::Cell(number),
            Some(side) => Site::Side(self.sides[side].0 as usize, self.sides[side].1.into()),
        }
    }

    /// The number of a site.
    #[inline]
    pub fn number(&self, site: Site) -> usize {
        match site {
            Site::Cell(cell) => cell,
            Site::Side(face, end) => self.face_sites[face] + end,
        }
    }

    /// The cell that a site belongs to.
    #[inline]
    pub fn cell_of(&self, site: Site) -> usize {
        match site {
            Site::Cell(cell) => cell,
            Site::Side(face, end) => self.cells.links()[face].cells[end] as usize,
        }
    }

    /// A cell's own site, and then its sides.
    pub fn sites_of(&self, cell: usize) -> impl Iterator<Item = Site> + Clone {
        let sides = self
            .incidence
            .of(cell)
            .iter()
            .map(|&(face, end)| Site::Side(face as usize, end.into()));
        std::iter::once(Site::Cell(cell)).chain(sides)
    }

    /// The numbers of a region's sites.
    pub fn sites(&self, region: Region) -> Range<usize> {
        let all = self.point_starts.len() - 1;
        match region {
            Region::Cells => 0..self.cell_count(),
            Region::Sides => self.cell_count()..all,
            Region::Boundary => self.first_boundary_site..all,
            Region::All => 0..all,
        }
    }

    /// The numbers of a site's points.
    #[inline]
    pub fn points(&self, site: Site) -> Range<usize> {
        self.points_of(self.number(site)..self.number(site) + 1)
    }

    #[inline]
    fn points_of(&self, sites: Range<usize>) -> Range<usize> {
        self.point_starts[sites.start]..self.point_starts[sites.end]
    }

    /// Fills what is wanted of a table.
    #[inline]
    pub fn tabulate(&self, site: Site, wanted: Wanted, table: &mut Table) -> Result<()> {
        table.resize(
            wanted,
            self.dimension(),
            self.points(site).len(),
            self.unknowns(self.cell_of(site)).len(),
        )?;
        self.cells.tabulate(site, wanted, table)
    }

    /// The trace at each point of a side whose places are in `table`.
    #[inline]
    fn traces<'a>(
        &self,
        face: usize,
        end: usize,
        table: &'a Table,
    ) -> impl Iterator<Item = Trace> + 'a {
        let is_outer = self.face_sites[face] >= self.first_boundary_site;
        let [own, other] = [end, if is_outer { end } else { 1 - end }]
            .map(|end| self.points(Site::Side(face, end)).start);
        (table.normals.iter().enumerate()).map(move |(i, &normal)| Trace {
            face,
            end,
            own: own + i,
            other: other + i,
            normal,
            is_outer,
        })
    }

    /// Shares a range of items among the threads. Each task gets the part of `values` that `start` marks out for its items.
    fn share<T: Send, State: Default>(
        &self,
        items: Range<usize>,
        start: impl Fn(usize) -> usize + Sync,
        mut values: &mut [T],
        work: impl Fn(&mut State, Range<usize>, &mut [T]) -> Result<()> + Sync,
    ) -> Result<()> {
        let (end, start) = (items.end, &start);
        let operations = 100 * values.len().max(items.len() * self.point_starts[1]);
        let tasks = items.step_by(CHUNK).map(move |first| {
            let items = first..end.min(first + CHUNK);
            let len = start(items.end) - start(first);
            (items, values.split_off_mut(..len).unwrap_or_default())
        });
        threads::for_each(operations, tasks, |state, (items, values)| {
            work(state, items, values)
        })
    }

    /// A value for each of some items, computed by all the threads.
    pub fn collect<T: Send + Clone + Default>(
        &self,
        items: Range<usize>,
        value: impl Fn(&mut Table, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut values = memory::filled(items.len(), T::default())?;
        self.share(
            items,
            |item| item,
            &mut values,
            |table, items, slots| {
                items
                    .zip(slots)
                    .try_for_each(|(item, slot)| value(table, item).map(|value| *slot = value))
            },
        )?;
        Ok(values)
    }
}
