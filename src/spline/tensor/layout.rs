//! How arrays over a grid lie in memory.

use crate::spline::MAX_AXES;
use crate::{Result, memory};

/// Which axis of an array runs fastest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The last.
    #[default]
    C,
    /// The first.
    Fortran,
}

impl Order {
    /// The axis that is in this place, counting from the slowest. The map is its own inverse.
    #[inline(always)]
    pub(crate) fn axis_at(self, place: usize, dimension: usize) -> usize {
        if self == Self::C {
            place
        } else {
            dimension - 1 - place
        }
    }

    /// The axes from slowest to fastest.
    pub(crate) fn axes(
        self,
        dimension: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        (0..dimension).map(move |place| self.axis_at(place, dimension))
    }
}

/// The arrangement of an array with some components at each node of a grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The order of the nodes.
    pub order: Order,
    /// Whether each component is a whole grid, as in FITPACK. Otherwise those of a node lie together.
    pub separate_components: bool,
}

impl Layout {
    /// `values[i][j][component]`.
    pub const C: Self = Self {
        order: Order::C,
        separate_components: false,
    };
    /// `values(component, i, j)`.
    pub const FORTRAN: Self = Self {
        order: Order::Fortran,
        separate_components: false,
    };

    /// One whole grid for each component.
    pub const fn separate(order: Order) -> Self {
        Self {
            order,
            separate_components: true,
        }
    }

    /// The distance between neighbours on each axis, and between components. The array must exist.
    pub(crate) fn strides(self, shape: &[usize], components: usize) -> ([usize; MAX_AXES], usize) {
        let (mut strides, mut stride) = (
            [0; MAX_AXES],
            if self.separate_components {
                1
            } else {
                components
            },
        );
        for axis in self.order.axes(shape.len()).rev() {
            strides[axis] = stride;
            stride *= shape[axis];
        }
        (strides, if self.separate_components { stride } else { 1 })
    }

    /// The offsets for [`gather`] that take the listed lines of each axis from an array in this
    /// layout into one in the layout `target`.
    pub(crate) fn offsets<Lines: ExactSizeIterator<Item = usize>>(
        self,
        shape: &[usize],
        components: usize,
        target: Self,
        lines: impl Fn(usize) -> Lines,
    ) -> Result<Vec<Vec<usize>>> {
        let (strides, component_stride) = self.strides(shape, components);
        let of_axis = |axis: usize| memory::collected(lines(axis).map(|line| line * strides[axis]));
        let mut offsets = target
            .order
            .axes(shape.len())
            .map(of_axis)
            .collect::<Result<Vec<_>>>()?;
        if components > 1 {
            let place = if target.separate_components {
                0
            } else {
                offsets.len()
            };
            offsets.insert(
                place,
                memory::collected((0..components).map(|index| index * component_stride))?,
            );
        }
        Ok(offsets)
    }

    /// Whether an array of this shape is the same in both layouts.
    pub(crate) fn matches(self, other: Self, dimension: usize, components: usize) -> bool {
        (dimension == 1 || self.order == other.order)
            && (components == 1 || self.separate_components == other.separate_components)
    }

    /// Copies `source`, which is in this layout, to `target` in another.
    pub(crate) fn rearrange(
        self,
        shape: &[usize],
        components: usize,
        source: &[f64],
        layout: Self,
        target: &mut [f64],
    ) -> Result<()> {
        if self.matches(layout, shape.len(), components) {
            target.copy_from_slice(source);
        } else {
            gather_into(
                source,
                &self.offsets(shape, components, layout, |axis| 0..shape[axis])?,
                target,
            );
        }
        Ok(())
    }

    /// As [`rearrange`](Self::rearrange), into a new array.
    pub(crate) fn rearranged(
        self,
        shape: &[usize],
        components: usize,
        source: &[f64],
        layout: Self,
    ) -> Result<Vec<f64>> {
        let mut target = memory::filled(source.len(), 0.0)?;
        self.rearrange(shape, components, source, layout, &mut target)?;
        Ok(target)
    }
}

/// Sets `target[i][j]...` to `source[offsets[0][i] + offsets[1][j] + ...]`.
pub fn gather_into(source: &[f64], offsets: &[Vec<usize>], target: &mut [f64]) {
    match offsets {
        [] => {}
        [last] => target
            .iter_mut()
            .zip(last)
            .for_each(|(slot, &offset)| *slot = source[offset]),
        [first, rest @ ..] => {
            let slabs = target.chunks_exact_mut(target.len() / first.len());
            slabs
                .zip(first)
                .for_each(|(slab, &offset)| gather_into(&source[offset..], rest, slab));
        }
    }
}

/// As [`gather_into`], into a new array.
pub fn gather(source: &[f64], offsets: &[Vec<usize>]) -> Result<Vec<f64>> {
    let mut target = memory::filled(memory::volume(offsets.iter().map(Vec::len))?, 0.0)?;
    gather_into(source, offsets, &mut target);
    Ok(target)
}
