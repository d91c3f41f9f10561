//! Two loops on the path of the shortest calls, where bounds checks would be a third of the work.

use std::cell::Cell;
use std::hint::select_unpredictable;

/// The last index at which `test` holds, given that it holds up to there, or else 0. There is no
/// branch on the data.
#[inline(always)]
pub fn last_passing<T>(values: &[T], test: impl Fn(&T) -> bool) -> usize {
    let Some(power) = values.len().checked_ilog2() else {
        return 0;
    };
    // The first probe leaves a range whose length is a power of two.
    let (mut step, upper) = (1 << power, values.len() - (1 << power));
    let mut last = select_unpredictable(test(&values[upper]), upper, 0);
    while step > 1 {
        step /= 2;
        // SAFETY: `last + 2 * step <= values.len()` holds at first, and each round keeps it.
        last = select_unpredictable(
            test(unsafe { values.get_unchecked(last + step) }),
            last + step,
            last,
        );
    }
    last
}

/// Copies `source` to the start of `target`. They may overlap.
#[inline(always)]
pub fn copy_cells<T: Copy>(source: &[Cell<T>], target: &[Cell<T>]) {
    let target = &target[..source.len()];
    // SAFETY: both have this length, a cell has the layout of its content and may be written through
    // a shared reference, and `copy` allows overlap.
    unsafe {
        std::ptr::copy(
            source.as_ptr().cast::<T>(),
            target.as_ptr().cast::<T>().cast_mut(),
            source.len(),
        )
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_every_boundary_at_every_length() {
        for len in 0..40 {
            let values: Vec<usize> = (0..len).collect();
            for passing in 0..=len {
                assert_eq!(
                    last_passing(&values, |&value| value < passing),
                    passing.saturating_sub(1)
                );
            }
        }
    }
}
