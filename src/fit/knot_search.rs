//! Dierckx's rules for how many knots to add at a time, and at which data points.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;

/// What becomes of an estimated batch size that does not fit 32 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HugeEstimate {
    /// It counts as huge.
    Saturates,
    /// It counts as zero. FITPACK's conversion overflows, and its knots follow from that.
    Wraps,
}

/// The size of the next batch of knots. The last batch had `previous` and lowered the residual sum
/// by `gain`, which counts only if it is above `margin`; `excess` remains to be removed.
pub fn next_batch_size(
    previous: usize,
    excess: f64,
    gain: f64,
    margin: f64,
    huge: HugeEstimate,
) -> usize {
    let doubled = previous.saturating_mul(2);
    let estimate = previous as f64 * excess / gain;
    let estimate = match gain > margin {
        false => doubled,
        true if estimate < 2f64.powi(31) || huge == HugeEstimate::Saturates => estimate as usize,
        true => 0,
    };
    estimate.max(previous / 2).min(doubled).max(1)
}

/// The data points between two knots. The order puts the one to split first last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    /// The bits of a share that is not negative, which sort as it does.
    share: u64,
    left: Reverse<usize>,
    right: usize,
}

impl Gap {
    fn with_free_points(share: f64, left: usize, right: usize) -> Option<Self> {
        let share = if share > 0.0 { share.to_bits() } else { 0 };
        (right > left + 1).then_some(Self {
            share,
            left: Reverse(left),
            right,
        })
    }
}

/// The data points that carry knots, by index.
#[derive(Debug)]
pub struct Sites {
    /// In ascending order, with the two ends of the domain.
    indices: Vec<usize>,
}

impl Sites {
    /// Knots at these indices, which include the two ends. Only points between two of them can
    /// become knots.
    pub fn new(indices: impl Iterator<Item = usize>) -> Result<Self> {
        let mut sites = Self {
            indices: Vec::new(),
        };
        sites.indices.try_reserve(indices.size_hint().0.max(16))?;
        sites.indices.extend(indices);
        Ok(sites)
    }

    /// For each interval, the number of points strictly between its ends.
    pub fn free_counts(&self) -> impl Iterator<Item = usize> {
        self.indices
            .windows(2)
            .map(|pair| pair[1].saturating_sub(pair[0] + 1))
    }

    /// Adds up to `count` knots and tells `added` of each. Each goes to the middle point of the
    /// interval with the largest share of the residual, the leftmost among equals; the two parts
    /// inherit the share in proportion to their free points.
    pub fn split(
        &mut self,
        shares: &[f64],
        count: usize,
        mut added: impl FnMut(usize),
    ) -> Result<()> {
        let mut gaps = Vec::new();
        gaps.try_reserve_exact(shares.len() + count)?;
        let pairs = self.indices.windows(2).zip(shares);
        gaps.extend(
            pairs.filter_map(|(pair, &share)| Gap::with_free_points(share, pair[0], pair[1])),
        );
        let mut gaps = BinaryHeap::from(gaps);

        self.indices.try_reserve(count)?;
        for _ in 0..count {
            let Some(Gap {
                share,
                left: Reverse(left),
                right,
            }) = gaps.pop()
            else {
                break;
            };
            let free = right - left - 1;
            let site = left + free / 2 + 1;
            for (from, to) in [(left, site), (site, right)] {
                let part = f64::from_bits(share) * (to - from - 1) as f64 / free as f64;
                gaps.extend(Gap::with_free_points(part, from, to));
            }
            self.indices.push(site);
            added(site);
        }
        self.indices.sort_unstable();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_and_zero_shares_split_from_the_left() {
        let mut sites = Sites::new([0, 8].into_iter()).unwrap();
        let mut order = Vec::new();
        sites.split(&[1.0], 3, |site| order.push(site)).unwrap();
        sites
            .split(&[0.0, f64::NAN, 0.0, 0.0], 9, |site| order.push(site))
            .unwrap();
        assert_eq!(order, [4, 2, 6, 1, 3, 5, 7]);
    }

    #[test]
    fn an_estimate_beyond_32_bits_wraps_or_saturates() {
        assert_eq!(next_batch_size(8, 1e3, 1.0, 1e-9, HugeEstimate::Wraps), 16);
        assert_eq!(next_batch_size(8, 1e9, 1.0, 1e-9, HugeEstimate::Wraps), 4);
        assert_eq!(
            next_batch_size(8, 1e9, 1.0, 1e-9, HugeEstimate::Saturates),
            16
        );
    }
}
