//! A tree of bounding boxes, for finding cells in logarithmic time however graded they are.

use std::ops::ControlFlow;

use super::vector::Point;
use crate::{Result, memory};

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// Its least coordinates.
    pub low: Point,
    /// Its greatest.
    pub high: Point,
}

impl Bounds {
    /// The box round some points, widened by this share of its longest side.
    pub fn around(points: &[Point], margin: f64) -> Self {
        let boxes = points.iter().map(|&point| Self::at(point));
        let Self { low, high } = boxes.fold(Self::at(points[0]), Self::joined);
        let margin = margin * (0..3).fold(0.0, |most, axis| (high[axis] - low[axis]).max(most));
        Self {
            low: low.map(|value| value - margin - 4.0 * f64::EPSILON * value.abs()),
            high: high.map(|value| value + margin + 4.0 * f64::EPSILON * value.abs()),
        }
    }

    /// One point.
    #[inline]
    pub fn at(point: Point) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    /// The least box that holds both.
    pub fn joined(self, other: Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, axis| {
            all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
        })
    }
}

/// The nodes in depth-first order. Each knows where its subtree ends, so a search needs no stack.
#[derive(Clone, Debug, Default)]
pub struct Locator {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    bounds: Bounds,
    end: u32,
    item: u32,
}

impl Locator {
    /// For one box or more.
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Result<Self> {
        let mut leaves = memory::collected(boxes.enumerate().map(|(item, bounds)| Node {
            bounds,
            end: 0,
            item: item as u32,
        }))?;
        let mut locator = Self {
            nodes: memory::with_capacity(2 * leaves.len())?,
        };
        locator.add(&mut leaves);
        Ok(locator)
    }

    fn add(&mut self, leaves: &mut [Node]) {
        let bounds = (leaves.iter()).fold(leaves[0].bounds, |all, leaf| all.joined(leaf.bounds));
        let end = (self.nodes.len() + 2 * leaves.len() - 1) as u32;
        self.nodes.push(Node {
            bounds,
            end,
            item: leaves[0].item,
        });
        if leaves.len() > 1 {
            let width = |axis: usize| bounds.high[axis] - bounds.low[axis];
            let axis = (1..3).fold(0, |best, axis| {
                if width(axis) > width(best) {
                    axis
                } else {
                    best
                }
            });
            let middle = |node: &Node| node.bounds.low[axis] + node.bounds.high[axis];
            let half = leaves.len() / 2;
            leaves.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
            let (lower, upper) = leaves.split_at_mut(half);
            self.add(lower);
            self.add(upper);
        }
    }

    /// The box round everything.
    pub fn bounds(&self) -> Bounds {
        self.nodes[0].bounds
    }

    /// Visits each item whose box meets `bounds`, until the visitor breaks off.
    #[inline]
    pub fn search<T>(
        &self,
        bounds: &Bounds,
        mut visit: impl FnMut(usize) -> ControlFlow<T>,
    ) -> Option<T> {
        let mut at = 0;
        while let Some(node) = self.nodes.get(at) {
            if !node.bounds.meets(bounds) {
                at = node.end as usize;
                continue;
            }
            at += 1;
            if node.end as usize == at
                && let ControlFlow::Break(found) = visit(node.item as usize)
            {
                return Some(found);
            }
        }
        None
    }

    /// The items whose boxes meet `bounds`, in ascending order.
    pub fn near(&self, bounds: &Bounds, items: &mut Vec<usize>) -> Result<()> {
        items.clear();
        let failure = self.search(bounds, |item| match memory::push(items, item) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => ControlFlow::Break(error),
        });
        items.sort_unstable();
        failure.map_or(Ok(()), Err)
    }

    /// The item that holds a point, with what `probe` says of it. `probe` gives the point's depth in
    /// an item, which may fall short of zero by `slack`. The item `hint` is tried first.
    #[inline]
    pub fn find<T>(
        &self,
        point: Point,
        hint: usize,
        slack: f64,
        probe: impl Fn(usize) -> Option<(f64, T)>,
    ) -> Option<(usize, T)> {
        let at = Bounds::at(point);
        if !point.iter().all(|value| value.is_finite()) || !self.bounds().meets(&at) {
            return None;
        }
        // A point on a face goes to the search, so that the answer does not depend on the hint.
        if let Some((_, found)) = probe(hint).filter(|(depth, _)| *depth > slack) {
            return Some((hint, found));
        }
        let (mut deepest, mut nearest) = (-slack, None);
        self.search(&at, |item| {
            if let Some((depth, found)) = probe(item).filter(|(depth, _)| *depth >= deepest) {
                (deepest, nearest) = (depth, Some((item, found)));
            }
            if deepest >= 0.0 {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        nearest
    }
}
