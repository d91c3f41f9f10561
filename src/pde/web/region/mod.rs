//! A domain on a uniform grid: which cells it covers, and how it cuts the others.

mod arcs;
mod boundary;
mod corners;
mod cutting;
mod roots;
mod rule;

use std::ops::Range;

pub use boundary::Place;
pub use rule::{Nodes, Over, Rule};

use super::grid::{Grid, Label};
use super::jet::{Point, Rectangle, difference, length};
use super::shape::Shape;
use crate::error::invalid;
use crate::pde::Coefficient;
use crate::{Error, Result, memory};
use boundary::Boundary;
use cutting::Cut;

/// Points this share of a cell outside the domain count as on its boundary.
const SLACK: f64 = 1e-9;

pub struct Region {
    pub grid: Grid,
    boundary: Boundary,
    /// For the cells that have some of the boundary.
    cuts: Vec<Option<Box<Cut>>>,
    /// The curves that bound the domain somewhere, in ascending order.
    active: Vec<usize>,
    /// Points inside where pieces of the domain abut, and where R-functions vanish.
    pub seams: Vec<Point>,
    /// Where the search for a parameter starts, if there is a map.
    landmarks: Vec<Place>,
}

impl Region {
    /// The grid starts at the lower corner of `frame`, and covers it.
    pub fn new(
        shape: Shape,
        frame: Rectangle,
        width: f64,
        map: Option<Coefficient>,
    ) -> Result<Self> {
        let grid = Grid::covering(frame, width)?;
        let boundary = Boundary::new(shape, frame, map);
        if boundary.tolerance > 1e-5 * width {
            invalid!("width = {width:?} is lost in the rounding of the coordinates");
        }
        let mut cuts = memory::with_capacity(grid.labels.len())?;
        cuts.resize_with(grid.labels.len(), || None);
        let mut region = Self {
            grid,
            boundary,
            cuts,
            active: Vec::new(),
            seams: Vec::new(),
            landmarks: Vec::new(),
        };
        region.survey_map()?;
        // The sides of the box need no look if the shape is known to keep within them.
        let bounds = region.shape().bounds();
        let is_within = !region.is_mapped()
            && bounds.common(frame.widened(region.boundary.tolerance)) == bounds;
        let curves = Vec::from_iter(
            0..if is_within {
                region.boundary.sides().start
            } else {
                region.boundary.sides().end
            },
        );
        region.classify(region.grid.cells.map(|count| 0..count), &curves)?;
        if region
            .grid
            .labels
            .iter()
            .all(|&label| label == Label::Exterior)
        {
            return Err(Error::EmptyDomain(
                "the domain has no area in the box of its grid".into(),
            ));
        }
        let mut lengths = memory::filled(region.boundary.curves.len(), 0.0)?;
        for arc in region.cuts.iter().flatten().flat_map(|cut| &cut.arcs) {
            lengths[arc.curve] += arc.strip.base[1] - arc.strip.base[0];
        }
        // Rounding can leave a speck of boundary where a curve only touches the domain.
        let speck = 1e-6 * width + 100.0 * region.boundary.tolerance;
        region.active = (0..lengths.len())
            .filter(|&curve| lengths[curve] > speck)
            .collect();
        if !region.is_mapped() && region.active_sides().contains(&true) {
            invalid!("the domain reaches beyond the box of its grid");
        }
        Ok(region)
    }

    fn survey_map(&mut self) -> Result<()> {
        const SIDE: usize = 24;
        if self.is_mapped() {
            let share = |i: usize| [i % SIDE, i / SIDE].map(|k| (k as f64 + 0.5) / SIDE as f64);
            self.landmarks = (0..SIDE * SIDE)
                .map(|i| Place::unmapped(self.boundary.frame.at(share(i))))
                .collect();
            self.boundary.complete(&mut self.landmarks)?;
            let first = self.landmarks[0].determinant().signum();
            if let Some(place) = self
                .landmarks
                .iter()
                .find(|place| place.determinant() * first <= 0.0)
            {
                invalid!("the map is singular or folds over at {:?}", place.parameter);
            }
            self.boundary.check_map_is_continuous(SIDE)?;
        }
        Ok(())
    }

    /// Labels a block of cells that no curves but these can meet.
    fn classify(&mut self, block: [Range<usize>; 2], curves: &[usize]) -> Result<()> {
        let (first, last) = (
            [block[0].start, block[1].start],
            [block[0].end - 1, block[1].end - 1],
        );
        let rectangle = self.grid.rectangle(first).joined(self.grid.rectangle(last));
        let curves = if self.is_mapped() {
            curves.to_vec()
        } else {
            self.boundary.nearby(curves, rectangle, rectangle)
        };
        if curves.is_empty() {
            if self.boundary.contains(rectangle.centre())? {
                for row in block[1].clone() {
                    self.grid.labels[row * self.grid.cells[0]..][block[0].clone()]
                        .fill(Label::Interior);
                }
            }
        } else if first == last {
            let (cut, index) = (
                self.boundary.cut(rectangle, &curves)?,
                self.grid.index(first),
            );
            cut.seams
                .iter()
                .try_for_each(|&seam| memory::push(&mut self.seams, seam))?;
            if cut.area > 1e-20 * self.grid.width.powi(2) {
                self.grid.labels[index] = if cut.is_partial {
                    Label::Cut
                } else {
                    Label::Interior
                };
                self.cuts[index] = (cut.is_partial || !cut.arcs.is_empty()).then(|| Box::new(cut));
            }
        } else {
            let axis = usize::from(block[1].len() > block[0].len());
            let middle = block[axis].start + block[axis].len() / 2;
            let (mut before, mut after) = (block.clone(), block);
            (before[axis].end, after[axis].start) = (middle, middle);
            self.classify(before, &curves)?;
            self.classify(after, &curves)?;
        }
        Ok(())
    }

    pub fn shape(&self) -> &Shape {
        &self.boundary.shape
    }

    pub fn frame(&self) -> Rectangle {
        self.boundary.frame
    }

    pub fn is_mapped(&self) -> bool {
        self.boundary.map.is_some()
    }

    /// About the diameter of the physical domain.
    pub fn size(&self) -> f64 {
        match self.is_mapped() {
            true => Rectangle::around(self.landmarks.iter().map(|place| place.point)).diagonal(),
            false => self.frame().diagonal(),
        }
    }

    /// About the physical width of a cell.
    pub fn cell_size(&self) -> f64 {
        self.grid.width / self.frame().diagonal() * self.size()
    }

    pub fn places(&self, parameters: impl Iterator<Item = Point>) -> Result<Vec<Place>> {
        let mut places = Vec::from_iter(parameters.map(Place::unmapped));
        self.boundary.complete(&mut places).map(|()| places)
    }

    /// Physical lengths below this are rounding.
    pub fn tolerance(&self) -> f64 {
        self.boundary.tolerance / self.frame().diagonal() * self.size()
    }

    /// The tags that some of the boundary has, in ascending order.
    pub fn tags(&self) -> Vec<usize> {
        let mut tags = Vec::from_iter(
            self.active
                .iter()
                .map(|&curve| self.boundary.curves[curve].1),
        );
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// Which sides of the box bound the domain.
    pub fn active_sides(&self) -> [bool; 4] {
        std::array::from_fn(|side| self.active.contains(&(self.boundary.sides().start + side)))
    }

    /// The cell in which to evaluate at a physical point, and its place, if it is in the closed domain.
    pub fn locate(&self, point: Point) -> Result<Option<([usize; 2], Place)>> {
        let distance = |place: &&Place| length(difference(place.point, point));
        let parameter = match self
            .landmarks
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        {
            Some(nearest) => self.boundary.parameter_of(point, nearest.parameter)?,
            None => Some(point),
        };
        let slack = SLACK * self.grid.width + self.boundary.tolerance;
        let Some(parameter) =
            parameter.filter(|&parameter| self.frame().distance(parameter) <= slack)
        else {
            return Ok(None);
        };
        let place = Place {
            point,
            ..self.boundary.place(parameter)?
        };
        for [x, y] in [
            [0.0, 0.0],
            [-slack, -slack],
            [slack, -slack],
            [-slack, slack],
            [slack, slack],
        ] {
            let nudged = [parameter[0] + x, parameter[1] + y];
            let cell = self.grid.cell_of(nudged);
            let index = self.grid.index(cell);
            let is_inside = match (self.grid.labels[index], &self.cuts[index]) {
                (Label::Cut, Some(cut)) => {
                    self.boundary.contains(nudged)? || self.is_on(cut, &place, slack)?
                }
                (label, _) => label == Label::Interior,
            };
            if is_inside {
                return Ok(Some((cell, place)));
            }
        }
        Ok(None)
    }

    fn is_on(&self, cut: &Cut, place: &Place, slack: f64) -> Result<bool> {
        for arc in &cut.arcs {
            let (base, (value, gradient)) = (
                place.parameter[1 - arc.strip.axis],
                self.boundary.curves[arc.curve].0.level(place)?,
            );
            if base >= arc.strip.base[0] - slack
                && base <= arc.strip.base[1] + slack
                && value.abs() <= slack * length(gradient)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
