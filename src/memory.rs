//! Memory that can be refused, and memory lent by the caller.

use std::borrow::Cow;
use std::ops::{Deref, DerefMut};

use crate::{Error, Real, Result};

/// An empty vector that can take `capacity` values without growing.
pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    Ok(vector)
}

/// `vec![value; len]`, or an error.
pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = with_capacity(len)?;
    vector.resize(len, value);
    Ok(vector)
}

/// Zeros whose pages are not touched until they are used, or an error.
pub fn zeroed<T: bytemuck::Zeroable>(len: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory)
}

/// Refuses work that will need this many doubles in all. The system grants each of several arrays that it cannot hold
/// together, and ends the process when they are filled.
pub fn check_room_for(shape: impl IntoIterator<Item = usize>) -> Result<()> {
    with_capacity::<f64>(volume(shape)?).map(|trial| drop(std::hint::black_box(trial)))
}

/// The first `len` values of `vector`, which grows if it must. The caller writes each before reading it.
#[inline]
pub fn at_least(vector: &mut Vec<f64>, len: usize) -> Result<&mut [f64]> {
    if vector.len() < len {
        *vector = zeroed(len)?;
    }
    Ok(&mut vector[..len])
}

/// The values as `f64`, copied only if they are not that already.
pub fn widened<R: Real>(values: &[R]) -> Result<Cow<'_, [f64]>> {
    match R::as_doubles(values) {
        Some(values) => Ok(Cow::Borrowed(values)),
        None => collected(values.iter().map(|value| value.widen())).map(Cow::Owned),
    }
}

/// `items.collect()`, or an error.
pub fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = with_capacity(items.len())?;
    vector.extend(items);
    Ok(vector)
}

/// `values.to_vec()`, or an error.
pub fn copied<T: Clone>(values: &[T]) -> Result<Vec<T>> {
    let mut vector = with_capacity(values.len())?;
    vector.extend_from_slice(values);
    Ok(vector)
}

/// Makes `vector` this many zeros, keeping its memory if that is enough.
pub fn zero(vector: &mut Vec<f64>, len: usize) -> Result<&mut [f64]> {
    vector.clear();
    vector.try_reserve(len)?;
    vector.resize(len, 0.0);
    Ok(vector)
}

/// `vector.push(value)`, or an error.
#[inline]
pub fn push<T>(vector: &mut Vec<T>, value: T) -> Result<()> {
    vector.try_reserve(1)?;
    vector.push(value);
    Ok(())
}

/// The size of an array of this shape, or an error if no machine could hold it.
pub fn volume(shape: impl IntoIterator<Item = usize>) -> Result<usize> {
    shape.into_iter().try_fold(1, area)
}

/// The size of a matrix, or an error if no machine could hold it.
pub fn area(rows: usize, columns: usize) -> Result<usize> {
    rows.checked_mul(columns).ok_or(Error::OutOfMemory)
}

/// Memory that the caller has lent for one computation. Using it spares the allocator and, on
/// large problems, the page faults of fresh memory.
#[derive(Default)]
pub struct Scratch<'a> {
    free: &'a mut [f64],
}

impl<'a> Scratch<'a> {
    /// Lends `workspace`, whose contents will be lost.
    pub fn new<R: Real>(workspace: &'a mut [R]) -> Self {
        let free = bytemuck::pod_align_to_mut(workspace).1;
        Self { free }
    }

    /// An empty buffer with room for `capacity` values, or for as many as are left.
    pub fn take(&mut self, capacity: usize) -> Buffer<'a> {
        let free = std::mem::take(&mut self.free);
        let (lent, rest) = free.split_at_mut(capacity.min(free.len()));
        self.free = rest;
        Buffer {
            lent,
            ..Buffer::default()
        }
    }
}

/// An array in lent memory while it fits there, and on the heap otherwise.
#[derive(Default)]
pub struct Buffer<'a> {
    lent: &'a mut [f64],
    owned: Vec<f64>,
    len: usize,
}

impl Buffer<'_> {
    /// Changes the length. The caller must write each value before reading it.
    #[inline]
    pub fn resize(&mut self, len: usize) -> Result<&mut [f64]> {
        if len > self.lent.len() && len > self.owned.len() {
            // Free the old block first: its contents are not needed.
            (self.owned, self.len) = (Vec::new(), 0);
            self.owned = filled(len, 0.0)?;
        }
        self.len = len;
        Ok(self)
    }

    /// Changes the length and sets every value to zero.
    #[inline]
    pub fn zeroed(&mut self, len: usize) -> Result<&mut [f64]> {
        self.resize(len)?.fill(0.0);
        Ok(self)
    }
}

impl Deref for Buffer<'_> {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        match self.lent.get(..self.len) {
            Some(values) => values,
            None => &self.owned[..self.len],
        }
    }
}

impl DerefMut for Buffer<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        match self.lent.get_mut(..self.len) {
            Some(values) => values,
            None => &mut self.owned[..self.len],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_request_is_an_error() {
        assert_eq!(filled(usize::MAX / 4, 0.0), Err(Error::OutOfMemory));
        assert_eq!(area(usize::MAX, 2), Err(Error::OutOfMemory));
    }

    #[test]
    fn a_buffer_leaves_lent_memory_only_when_it_must() {
        let mut workspace = [7.0; 5];
        let mut buffer = Scratch::new(&mut workspace).take(4);
        buffer.zeroed(3).unwrap();
        buffer.resize(6).unwrap().fill(1.0);
        assert_eq!(*buffer, [1.0; 6]);
        assert_eq!(workspace, [0.0, 0.0, 0.0, 7.0, 7.0]);
    }
}
