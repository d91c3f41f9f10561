//! Integrals over a box by sum factorisation: along a line of quadrature points, then across the lines of a layer of
//! cells, then across the layers. Every step is a weighted sum of lines.

use std::ops::Range;

use super::Basis;
use super::algebra::lines::blend;
use super::geometry::Placed;
use super::table::Table;
use crate::{Result, memory, threads};

/// The values of a layer that are done together, so that they stay in the cache.
const STRIP: usize = 1024;

/// The values in the smallest page of memory.
const PAGE: usize = 512;

/// The memory of an integrand, and its results.
#[derive(Default)]
pub struct Samples {
    pub placed: Placed,
    pub values: Vec<f64>,
    /// One channel after another, each with a value for every point.
    pub channels: Vec<f64>,
}

/// Sets the channels for the parameters of some points.
pub type Integrand<'a> = dyn Fn(&[f64], &mut Samples) -> Result<()> + Sync + 'a;

/// One channel times a derivative of the test function and one of the trial function.
#[derive(Clone, Copy)]
pub struct Product {
    pub channel: usize,
    /// For each slot, the orders of the two.
    pub orders: [[usize; 2]; 3],
}

impl Product {
    /// The first channel, with no derivatives.
    pub const PLAIN: Self = Self {
        channel: 0,
        orders: [[0; 2]; 3],
    };
}

/// A sum of integrals against the unknowns' functions of some bases.
pub struct Form<'a> {
    pub bases: &'a [Basis; 3],
    /// The slot of each parameter.
    pub slots: &'a [usize],
    /// The Gauss points of a cell in each slot.
    pub points: [usize; 3],
    /// Whether there is a trial function. The result is then a stencil, and otherwise a vector.
    pub is_bilinear: bool,
    pub products: &'a [Product],
    pub integrand: &'a Integrand<'a>,
}

/// The sums that one slot forms: each is a list of orders, with the sum of the slot before that they go with.
type Stage = Vec<Vec<([usize; 2], usize)>>;

#[derive(Default)]
struct Scratch {
    parameters: Vec<f64>,
    samples: Samples,
    weighted: Vec<f64>,
    tested: Vec<f64>,
}

/// The place of an item in a list, to which it is added if it is new.
pub fn number_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            list.push(item);
            list.len() - 1
        })
}

impl Form<'_> {
    fn width(&self, slot: usize) -> usize {
        if self.is_bilinear {
            2 * self.bases[slot].degree + 1
        } else {
            1
        }
    }

    /// Products that agree in the later slots are added up as early as they can be.
    fn stages(&self) -> [Stage; 3] {
        let (mut stages, mut last_orders) = (<[Stage; 3]>::default(), Vec::new());
        for &Product { channel, orders } in self.products {
            let line = number_in(&mut stages[0], vec![(orders[0], channel)]);
            let layer = number_in(&mut last_orders, orders[2]);
            stages[1].resize(last_orders.len(), Vec::new());
            stages[1][layer].push((orders[1], line));
        }
        stages[2] = vec![last_orders.into_iter().zip(0..).collect()];
        stages
    }

    fn table(&self, slot: usize, rows: Range<usize>) -> Result<Table> {
        let highest = self
            .products
            .iter()
            .flat_map(|product| product.orders[slot])
            .max()
            .unwrap_or(0);
        Table::new(&self.bases[slot], rows, self.points[slot], highest + 1)
    }

    /// The integrals for these rows of each slot. A row's sum does not depend on which others are asked for.
    pub fn integrate(&self, rows: [Range<usize>; 3]) -> Result<Vec<f64>> {
        let lengths = [0, 1, 2].map(|slot| rows[slot].len() * self.width(slot));
        let mut result = memory::zeroed(memory::volume(lengths)?)?;
        if result.is_empty() || self.products.is_empty() {
            return Ok(result);
        }
        let (stages, along, across) = (
            self.stages(),
            self.table(0, rows[0].clone())?,
            self.table(1, rows[1].clone())?,
        );
        let (planes, operations) = (
            rows[2].len().div_ceil(threads::count()),
            result.len().saturating_mul(64),
        );
        let tasks = result.chunks_mut(lengths[0] * lengths[1] * self.width(2) * planes);
        threads::for_each(
            operations,
            tasks.zip(rows[2].clone().step_by(planes)),
            |scratch, (result, first)| {
                let up = self.table(2, first..rows[2].end.min(first + planes))?;
                self.layers([&along, &across, &up], &stages, scratch, result)
            },
        )?;
        Ok(result)
    }

    fn layers(
        &self,
        tables: [&Table; 3],
        stages: &[Stage; 3],
        scratch: &mut Scratch,
        result: &mut [f64],
    ) -> Result<()> {
        let [along, across, up] = tables;
        let line = along.rows * self.width(0);
        let layer = line * across.rows * self.width(1);
        let mut lines = memory::zeroed(line * stages[0].len() * across.count)?;
        let mut layers = memory::zeroed(memory::area(layer, stages[1].len() * up.count)?)?;
        // Reading a fresh page before writing it would cost a second fault, which stops the other threads too.
        result
            .iter_mut()
            .step_by(PAGE)
            .for_each(|value| *value = 0.0);
        for up_place in up.cells.clone() {
            for (up_point, layers) in layers.chunks_mut(layer * stages[1].len()).enumerate() {
                // With one cell across, as in two dimensions, each sum is written once.
                let keep = if across.degree == 0 { 0.0 } else { 1.0 };
                if keep != 0.0 {
                    layers.fill(0.0);
                }
                for place in across.cells.clone() {
                    for (point, lines) in lines.chunks_mut(line * stages[0].len()).enumerate() {
                        self.sample(
                            along,
                            [across.points(point)[place], up.points(up_point)[up_place]],
                            scratch,
                        )?;
                        for (sum, line) in stages[0].iter().zip(lines.chunks_mut(line)) {
                            self.along_line(along, sum[0], scratch, line)?;
                        }
                    }
                    for (sum, layer) in stages[1].iter().zip(layers.chunks_mut(layer)) {
                        self.spread((across, place), sum, (&lines, line), keep, layer);
                    }
                }
            }
            self.spread((up, up_place), &stages[2][0], (&layers, layer), 1.0, result);
        }
        Ok(())
    }

    /// Calls the integrand on the line of quadrature points at these parameters of slots 1 and 2.
    fn sample(&self, along: &Table, others: [f64; 2], scratch: &mut Scratch) -> Result<()> {
        let (dimension, cells) = (self.slots.len(), along.cells.len());
        let parameters =
            memory::at_least(&mut scratch.parameters, dimension * cells * along.count)?;
        for (q, parameters) in parameters.chunks_mut(dimension * cells).enumerate() {
            let points = &along.points(q)[along.cells.clone()];
            match *self.slots {
                [0] => parameters.copy_from_slice(points),
                [0, _] => interleave(parameters, points, |x| [x, others[1]]),
                [_, 0] => interleave(parameters, points, |x| [others[1], x]),
                [0, ..] => interleave(parameters, points, |x| [x, others[0], others[1]]),
                _ => interleave(parameters, points, |x| [others[0], x, others[1]]),
            }
        }
        (self.integrand)(parameters, &mut scratch.samples)
    }

    /// Integrates one channel along the line.
    fn along_line(
        &self,
        table: &Table,
        (orders, channel): ([usize; 2], usize),
        scratch: &mut Scratch,
        line: &mut [f64],
    ) -> Result<()> {
        let (degree, places, cells, area) = (
            table.degree,
            table.places(),
            &table.cells,
            table.places() * table.count,
        );
        let values = &scratch.samples.channels[channel * cells.len() * table.count..];
        // What is beyond the cells stays zero from the start.
        let weighted = memory::at_least(&mut scratch.weighted, area)?;
        for (q, weighted) in weighted.chunks_mut(places).enumerate() {
            blend(
                &mut weighted[cells.clone()],
                0.0,
                [(&table.weights(q)[cells.start..], &values[q * cells.len()..])],
            );
        }
        let pairs = |functions: Range<usize>| {
            functions.flat_map(|l| (0..table.count).map(move |q| (l, q * places + degree - l)))
        };
        if !self.is_bilinear {
            let terms = pairs(0..degree + 1)
                .map(|(l, at)| (&table.values(orders[0], l, 0)[at..], &weighted[at..]));
            blend(line, 0.0, terms);
            return Ok(());
        }
        let tested = memory::at_least(&mut scratch.tested, area * (degree + 1))?;
        for (l, tested) in tested.chunks_mut(area).enumerate() {
            blend(tested, 0.0, [(table.values(orders[0], l, 0), &*weighted)]);
        }
        for (offset, diagonal) in line.chunks_mut(table.rows).enumerate() {
            let pairs =
                pairs(degree.saturating_sub(offset)..(2 * degree + 1 - offset).min(degree + 1));
            let terms = pairs.map(|(l, at)| {
                (
                    &table.values(orders[1], l + offset - degree, 0)[at..],
                    &tested[l * area + at..],
                )
            });
            blend(diagonal, 0.0, terms);
        }
        Ok(())
    }

    /// Adds one cell's share to the rows of its functions. `parts` has, for each point, sums of the slot before, each of
    /// `len` values.
    fn spread(
        &self,
        (table, place): (&Table, usize),
        sum: &[([usize; 2], usize)],
        (parts, len): (&[f64], usize),
        keep: f64,
        result: &mut [f64],
    ) {
        let (degree, stride) = (table.degree, parts.len() / table.count);
        let (trials, width) = if self.is_bilinear {
            (degree + 1, 2 * degree + 1)
        } else {
            (1, 1)
        };
        let functions = degree.saturating_sub(place)..(table.places() - place).min(degree + 1);
        for start in (0..len).step_by(STRIP) {
            for (l, m) in functions
                .clone()
                .flat_map(|l| (0..trials).map(move |m| (l, m)))
            {
                let offset = if self.is_bilinear { m + degree - l } else { 0 };
                let target = &mut result[((place + l - degree) * width + offset) * len..]
                    [start..len.min(start + STRIP)];
                let terms = (0..table.count).flat_map(|q| {
                    sum.iter().map(move |&(orders, part)| {
                        let trial = if self.is_bilinear {
                            table.values(orders[1], m, q)[place]
                        } else {
                            1.0
                        };
                        let weight =
                            table.weights(q)[place] * table.values(orders[0], l, q)[place] * trial;
                        (weight, &parts[q * stride + part * len + start..])
                    })
                });
                blend(target, keep, terms);
            }
        }
    }
}

fn interleave<const N: usize>(
    parameters: &mut [f64],
    points: &[f64],
    whole: impl Fn(f64) -> [f64; N],
) {
    parameters
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(points)
        .for_each(|(parameters, &x)| *parameters = whole(x));
}
