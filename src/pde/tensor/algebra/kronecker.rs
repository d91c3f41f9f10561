//! A sum of Kronecker products of bands, which is never expanded.

use super::lines::blend;
use super::{Band, Layout, Neighbours, Reach};
use crate::{Result, memory};

/// The matrix, by its factors.
#[derive(Default)]
pub struct Kronecker {
    /// The bands of each slot, all of one shape.
    pub factors: [Vec<Band>; 3],
    /// A weight, and the number of a factor in each slot.
    pub terms: Vec<(f64, [usize; 3])>,
}

impl Kronecker {
    /// The product of one band in each slot.
    pub fn product(bands: [Band; 3]) -> Self {
        Self {
            factors: bands.map(|band| vec![band]),
            terms: vec![(1.0, [0; 3])],
        }
    }

    pub fn reach(&self) -> [Reach; 3] {
        self.factors.each_ref().map(|bands| bands[0].reach)
    }

    /// The same sum with each band changed.
    pub fn map(&self, change: impl Fn(usize, &Band) -> Result<Band>) -> Result<Self> {
        let slot = |slot: usize| {
            self.factors[slot]
                .iter()
                .map(|band| change(slot, band))
                .collect::<Result<_>>()
        };
        Ok(Self {
            factors: [slot(0)?, slot(1)?, slot(2)?],
            terms: self.terms.clone(),
        })
    }

    /// The bands of slot 0, with the weights that make them the coupling of a line to the one at these offsets.
    #[inline]
    pub(super) fn coupling(
        &self,
        [j, k]: [usize; 2],
        offsets: [usize; 2],
    ) -> impl Iterator<Item = (f64, &Band)> {
        let [first, second, third] = &self.factors;
        self.terms.iter().map(move |&(weight, [a, b, c])| {
            (
                weight * second[b].entry(j, offsets[0]) * third[c].entry(k, offsets[1]),
                &first[a],
            )
        })
    }

    /// Sets `planes` to row `k` of each band of slot 2 times `x`.
    pub(super) fn contract_planes(
        &self,
        k: usize,
        columns: &Layout,
        (x, neighbours): (&[f64], &Neighbours),
        planes: &mut Vec<f64>,
    ) -> Result<()> {
        let ([length, rows, _], ghosts) = (columns.shape(), &neighbours.beside.ghosts);
        let area = length * (rows + ghosts.len());
        let planes = memory::at_least(planes, area * self.factors[2].len())?;
        for (band, plane) in self.factors[2].iter().zip(planes.chunks_mut(area.max(1))) {
            let entries = band
                .reach
                .columns(k, &columns.extents[2])
                .map(|(offset, column)| (band.entry(k, offset), column));
            let (own, others) = plane.split_at_mut(length * rows);
            blend(
                own,
                0.0,
                entries
                    .clone()
                    .map(|(weight, column)| (weight, neighbours.plane(x, column))),
            );
            for (&j, line) in ghosts.iter().zip(others.chunks_mut(length)) {
                blend(
                    line,
                    0.0,
                    entries
                        .clone()
                        .map(|(weight, column)| (weight, neighbours.line(x, [j, column]))),
                );
            }
        }
        Ok(())
    }

    /// Sets `product` to line `j` of the product, from those planes.
    pub(super) fn finish_line(
        &self,
        j: usize,
        (columns, neighbours): (&Layout, &Neighbours),
        (planes, padded): (&[f64], &mut Vec<f64>),
        product: &mut [f64],
    ) -> Result<()> {
        let ([length, rows, _], reach) = (columns.shape(), self.reach());
        let area = length * (rows + neighbours.beside.ghosts.len());
        let stride = (product.len() + reach[0].width - 1).max(reach[0].below + length);
        let padded = memory::at_least(padded, stride * self.factors[0].len())?;
        for (factor, line) in padded.chunks_mut(stride).enumerate() {
            let terms = self
                .terms
                .iter()
                .filter(|(_, numbers)| numbers[0] == factor);
            let terms = terms.flat_map(|&(weight, [_, b, c])| {
                reach[1]
                    .columns(j, &columns.extents[1])
                    .map(move |(offset, column)| {
                        let start = c * area + neighbours.place(column) * length;
                        (
                            weight * self.factors[1][b].entry(j, offset),
                            &planes[start..],
                        )
                    })
            });
            blend(&mut line[reach[0].below..][..length], 0.0, terms);
            reach[0].fill_ends(&columns.extents[0], line);
        }
        let terms = self.factors[0]
            .iter()
            .zip(padded.chunks(stride))
            .flat_map(|(band, line)| {
                (0..reach[0].width).map(move |offset| (band.diagonal(offset), &line[offset..]))
            });
        blend(product, 0.0, terms);
        Ok(())
    }
}
