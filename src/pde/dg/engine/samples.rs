//! Values at the quadrature points.

use std::fmt::Display;

use super::{Broken, Jet, Region, Site, Table, Trace, Wanted};
use crate::pde::mesh::Point;
use crate::pde::mesh::vector::{along, length, padded};
use crate::pde::{Batch, Coefficient};
use crate::{Result, memory};

/// Some values at each point of a region.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    width: usize,
    /// 0 for a constant.
    stride: usize,
    first: usize,
    values: Vec<f64>,
}

impl Samples {
    /// The same everywhere.
    pub fn constant(values: &[f64]) -> Self {
        Self {
            width: values.len(),
            stride: 0,
            first: 0,
            values: values.to_vec(),
        }
    }

    /// The number of values at a point.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether they are the same everywhere.
    pub fn is_constant(&self) -> bool {
        self.stride == 0
    }

    /// The values at one point after another. A constant has one point.
    pub fn all(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.values.chunks_exact(self.width)
    }

    /// Whether all are zero.
    pub fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    /// Those at a point.
    #[inline(always)]
    pub fn at(&self, point: usize) -> &[f64] {
        &self.values[(point - self.first) * self.stride..][..self.width]
    }

    /// The same as a vector.
    #[inline(always)]
    pub fn vector(&self, point: usize) -> Point {
        padded(self.at(point))
    }

    /// The same as a jet.
    #[inline(always)]
    pub fn jet(&self, point: usize) -> Jet {
        let values = self.at(point);
        [values[0], values[1], values[2], values[3]]
    }

    /// `width` other values at the same points, each from a point's number and its own.
    pub fn map(&self, width: usize, formula: impl Fn(usize, &[f64], &mut [f64])) -> Result<Self> {
        let mut values = memory::filled(memory::area(self.values.len() / self.width, width)?, 0.0)?;
        for (point, (own, slots)) in
            (self.first..).zip(self.all().zip(values.chunks_exact_mut(width)))
        {
            formula(point, own, slots);
        }
        Ok(Self {
            width,
            stride: if self.is_constant() { 0 } else { width },
            first: self.first,
            values,
        })
    }
}

#[derive(Default)]
struct Gathered {
    table: Table,
    points: Vec<f64>,
    normals: Vec<f64>,
    state: Vec<f64>,
    values: Vec<f64>,
}

/// How a callback is called.
#[derive(Clone, Copy)]
struct Call<'a> {
    name: &'a (dyn Display + Sync),
    time: f64,
    /// Its first value at each point is the state.
    state: Option<&'a Samples>,
    /// Whether points on faces are moved just inside their cells, where a coefficient that jumps has its own side's value.
    is_inside: bool,
}

impl Broken {
    fn zeros(&self, region: Region, width: usize) -> Result<Samples> {
        let points = self.points_of(self.sites(region));
        Ok(Samples {
            width,
            stride: width,
            first: points.start,
            values: memory::zeroed(memory::area(points.len(), width)?)?,
        })
    }

    /// Samples that `fill` sets for one site after another, starting from zeros.
    pub fn by_site(
        &self,
        region: Region,
        width: usize,
        fill: impl Fn(Site, &mut Table, &mut [f64]) -> Result<()> + Sync,
    ) -> Result<Samples> {
        let mut samples = self.zeros(region, width)?;
        self.share(
            self.sites(region),
            |site| self.point_starts[site] * width,
            &mut samples.values,
            |table, sites, mut rest| {
                sites.map(|site| self.site(site)).try_for_each(|site| {
                    fill(
                        site,
                        table,
                        rest.split_off_mut(..self.points(site).len() * width)
                            .unwrap_or_default(),
                    )
                })
            },
        )?;
        Ok(samples)
    }

    /// Samples from a formula for each point.
    pub fn by_point(
        &self,
        region: Region,
        width: usize,
        formula: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Result<Samples> {
        self.by_site(region, width, |site, _, values| {
            self.points(site)
                .zip(values.chunks_exact_mut(width))
                .for_each(|(point, values)| formula(point, values));
            Ok(())
        })
    }

    /// The jets of the function with these coefficients.
    pub fn jets(&self, region: Region, coefficients: &[f64]) -> Result<Samples> {
        self.by_site(region, 4, |site, table, values| {
            self.tabulate(site, Wanted::Basis, table)?;
            let own = &coefficients[self.unknowns(self.cell_of(site))];
            values
                .chunks_exact_mut(4)
                .enumerate()
                .for_each(|(i, jet)| jet.copy_from_slice(&table.combine(i, own)));
            Ok(())
        })
    }

    /// A term at the points of a region. On a face it has each side's own value.
    pub fn sample(
        &self,
        region: Region,
        (name, term): (impl Display + Sync, &Coefficient),
        time: f64,
        state: Option<&Samples>,
    ) -> Result<Samples> {
        match term.as_constant() {
            Some(values) => Ok(Samples::constant(values)),
            None => self.call(
                region,
                term.width(),
                Call {
                    name: &name,
                    time,
                    state,
                    is_inside: true,
                },
                &|_| Some(term),
            ),
        }
    }

    /// On each boundary face, the data that `choose` picks for its tag, followed by zeros.
    pub fn sample_boundary<'a>(
        &self,
        width: usize,
        time: f64,
        choose: &(dyn Fn(usize) -> Option<&'a Coefficient> + Sync),
    ) -> Result<Samples> {
        let call = Call {
            name: &"the boundary condition",
            time,
            state: None,
            is_inside: false,
        };
        self.call(Region::Boundary, width, call, &|site| match site {
            Site::Side(face, _) => choose(self.cells.links()[face].tag as usize),
            Site::Cell(_) => None,
        })
    }

    fn call<'a>(
        &self,
        region: Region,
        width: usize,
        call: Call,
        choose: &(dyn Fn(Site) -> Option<&'a Coefficient> + Sync),
    ) -> Result<Samples> {
        let mut samples = self.zeros(region, width)?;
        let key = |site: usize| {
            (
                choose(self.site(site)).map(std::ptr::from_ref),
                site < self.cell_count(),
            )
        };
        self.share(
            self.sites(region),
            |site| self.point_starts[site] * width,
            &mut samples.values,
            |room: &mut Gathered, mut sites, mut rest| {
                while let Some(first) = sites.clone().next() {
                    let run = first
                        ..sites
                            .clone()
                            .find(|&site| key(site) != key(first))
                            .unwrap_or(sites.end);
                    sites.start = run.end;
                    let slots = rest
                        .split_off_mut(..self.points_of(run.clone()).len() * width)
                        .unwrap_or_default();
                    let Some(function) = choose(self.site(first)) else {
                        continue;
                    };
                    self.gather(run, call, room)?;
                    let Gathered {
                        points,
                        normals,
                        state,
                        values,
                        ..
                    } = room;
                    function.sample(
                        call.name,
                        &Batch {
                            normals,
                            state,
                            time: call.time,
                            ..Batch::new(self.dimension(), points)
                        },
                        values,
                    )?;
                    for (slots, values) in slots
                        .chunks_exact_mut(width)
                        .zip(values.chunks_exact(function.width()))
                    {
                        slots
                            .iter_mut()
                            .zip(values)
                            .for_each(|(slot, value)| *slot = *value);
                    }
                }
                Ok(())
            },
        )?;
        Ok(samples)
    }

    fn gather(&self, sites: std::ops::Range<usize>, call: Call, room: &mut Gathered) -> Result<()> {
        let (dimension, points) = (self.dimension(), self.points_of(sites.clone()));
        for array in [&mut room.points, &mut room.normals, &mut room.state] {
            array.clear();
            array.try_reserve(dimension * points.len())?;
        }
        room.state.extend(
            call.state
                .iter()
                .flat_map(|state| points.clone().map(|point| state.at(point)[0])),
        );
        for site in sites.map(|site| self.site(site)) {
            self.tabulate(site, Wanted::Places, &mut room.table)?;
            let Site::Side(..) = site else {
                room.table
                    .points
                    .iter()
                    .for_each(|point| room.points.extend(point.iter().take(dimension)));
                continue;
            };
            let step = 1e-12 * self.cells.diameter(self.cell_of(site));
            for (&point, &normal) in room.table.points.iter().zip(&room.table.normals) {
                let step = if call.is_inside {
                    step + 8.0 * f64::EPSILON * length(point)
                } else {
                    0.0
                };
                room.points
                    .extend(&along(point, -step, normal)[..dimension]);
                room.normals.extend(&normal[..dimension]);
            }
        }
        Ok(())
    }

    /// The integral over each cell of `value` at each point.
    pub fn cell_integrals(&self, value: impl Fn(usize) -> f64 + Sync) -> Result<Vec<f64>> {
        self.collect(0..self.cell_count(), |table, cell| {
            self.tabulate(Site::Cell(cell), Wanted::Places, table)?;
            Ok(self
                .points(Site::Cell(cell))
                .zip(&table.weights)
                .map(|(point, weight)| weight * value(point))
                .sum())
        })
    }

    /// The integral over each face of `value` at each point, as its first cell sees it.
    pub fn face_integrals(&self, value: impl Fn(&Trace) -> f64 + Sync) -> Result<Vec<f64>> {
        self.collect(0..self.cells.links().len(), |table, face| {
            self.tabulate(Site::Side(face, 0), Wanted::Places, table)?;
            Ok(self
                .traces(face, 0, table)
                .zip(&table.weights)
                .map(|(at, weight)| weight * value(&at))
                .sum())
        })
    }

    /// The vector field whose divergence an integrand is the weak form of. On a face only its normal part is known, and
    /// that is the flux which balances the cells.
    pub fn flow(&self, integrand: &Samples) -> Result<Samples> {
        let dimension = self.dimension();
        self.by_site(Region::All, dimension, |site, table, values| {
            if let Site::Side(..) = site {
                self.tabulate(site, Wanted::Places, table)?;
            }
            for (i, (point, velocity)) in self
                .points(site)
                .zip(values.chunks_exact_mut(dimension))
                .enumerate()
            {
                for (axis, slot) in velocity.iter_mut().enumerate() {
                    *slot = match site {
                        Site::Cell(_) => -integrand.at(point)[1 + axis],
                        Site::Side(..) => integrand.at(point)[0] * table.normals[i][axis],
                    };
                }
            }
            Ok(())
        })
    }
}
