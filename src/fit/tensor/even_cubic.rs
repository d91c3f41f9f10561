//! The cubic through many points that are even but for rounding.
//!
//! On exactly even points the system is `(c[i-1] + 4 c[i] + c[i+1]) / 6 = y[i]`, whose inverse is a short cascade of
//! filters (cyclic reduction) with no chain from one point to the next. The rounding of the points perturbs the rows by so
//! little that one correction of first order accounts for it, so this is the spline on the points as given.

use super::{End, cubic};
use crate::simd::{Lanes, MAX_LANES, Number, Simd, add_multiple, dispatch, prefetch};
use crate::{Result, memory};

/// The most by which a gap may differ from the mean, as a fraction of it. Its square is below rounding.
const UNEVENNESS: f64 = 4e-9;
/// Step `k` adds this multiple of the two values `2^k` places away. After it, what is still missing is the next one.
const STEPS: [f64; 6] = [
    -1.0 / 4.0,
    1.0 / 14.0,
    1.0 / 194.0,
    1.0 / 37_634.0,
    1.0 / 1_416_317_954.0,
    1.0 / 2_005_956_546_822_746_114.0,
];
/// What the cascade leaves the solution short by.
const SCALE: f64 = 1.732_050_807_568_877_2;
/// How far the rough cascade, the correction and the whole cascade reach together, rounded up to whole vectors.
const HALO: usize = 80;
/// Points solved at a time, so that three arrays of them stay in the nearest cache.
const CHUNK: usize = 1024;
const ROOM: usize = CHUNK + 2 * HALO;
/// An end disturbs the coefficients this far from it by less than the cascade leaves out.
const MARGIN: usize = 64;
/// With fewer points the two ends are most of the work.
const FEWEST_POINTS: usize = 2048;

#[repr(align(64))]
struct Values([f64; ROOM]);

/// Step `STEP` of the cascade. What lies within its reach of either end is meaningless. Meanwhile a chunk of `wanted`, from
/// the index given, is on its way from memory.
#[inline(always)]
fn filter<S: Simd, const STEP: usize>(
    simd: S,
    source: &[f64; ROOM],
    target: &mut [f64; ROOM],
    wanted: Ahead,
) {
    let (reach, start) = (1 << STEP, MAX_LANES.max(1 << STEP));
    let factor = Lanes::splat(simd, STEPS[STEP]);
    for line in 0..(ROOM - 2 * start) / MAX_LANES {
        if let Some((array, first)) = wanted {
            prefetch(array, first + line * MAX_LANES);
        }
        for part in 0..MAX_LANES / Lanes::<S>::LEN {
            let i = start + line * MAX_LANES + part * Lanes::<S>::LEN;
            let around =
                Lanes::load(simd, &source[i - reach..]) + Lanes::load(simd, &source[i + reach..]);
            around
                .times_plus(factor, Lanes::load(simd, &source[i..]))
                .store(&mut target[i..]);
        }
    }
}

type Ahead<'a> = Option<(&'a [f64], usize)>;

/// Leaves in `work[0]` the coefficients of all the points but a [`HALO`] at each end. False if the points are not even.
/// The `results` will be appended to.
#[inline(always)]
fn solve_chunk<S: Simd>(
    simd: S,
    (x, y): (&[f64; ROOM], &[f64; ROOM]),
    inverse_gap: f64,
    results: [&[f64]; 2],
    [Values(side), Values(rough), Values(spare)]: &mut [Values; 3],
) -> bool {
    // Four steps give the nine digits that the correction needs.
    filter::<S, 0>(simd, y, spare, None);
    filter::<S, 1>(simd, spare, rough, Some((x, 0)));
    filter::<S, 2>(simd, rough, spare, None);
    filter::<S, 3>(simd, spare, rough, None);
    // Each gap's excess over the mean.
    let mut strays = 0;
    for i in 0..ROOM - 1 {
        [spare[i]] = add_multiple::<S, 1>([-1.0], inverse_gap, &[x[i + 1] - x[i]]);
        strays |= u64::from(!(-UNEVENNESS..=UNEVENNESS).contains(&spare[i]));
    }
    for i in 8..ROOM - 8 {
        let [earlier, before, after, later] = [spare[i - 2], spare[i - 1], spare[i], spare[i + 1]];
        // Thirty-six times what the entries beside the diagonal exceed 1/6 by.
        let lower = 7.0 * after - 5.0 * before - 2.0 * earlier;
        let upper = 7.0 * before - 5.0 * after - 2.0 * later;
        let excess = lower * (rough[i - 1] - rough[i]) + upper * (rough[i + 1] - rough[i]);
        side[i] = SCALE * y[i] - excess * (3.0 / 36.0);
    }
    // The filters read these places without writing them, and even a trace of a gap would show in tiny data.
    spare[..MAX_LANES].fill(0.0);
    spare[ROOM - MAX_LANES..].fill(0.0);
    filter::<S, 0>(simd, side, spare, Some((results[0], results[0].len())));
    filter::<S, 1>(simd, spare, side, None);
    filter::<S, 2>(simd, side, spare, Some((results[1], results[1].len())));
    filter::<S, 3>(simd, spare, side, None);
    filter::<S, 4>(simd, side, spare, Some((y, ROOM)));
    filter::<S, 5>(simd, spare, side, None);
    strays == 0
}

/// As [`cubic::interpolate`], or `None` if the points are few or not even, or a coefficient is not finite. The points
/// need no other check.
pub fn interpolate(x: &[f64], y: &[f64], ends: &[End; 2]) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let count = x.len();
    if count < FEWEST_POINTS {
        return Ok(None);
    }
    let inverse_gap = (count - 1) as f64 / (x[count - 1] - x[0]);
    let is_even = |pair: &[f64]| ((pair[1] - pair[0]) * inverse_gap - 1.0).abs() <= UNEVENNESS;
    let (head, tail) = (..HALO + MARGIN, count - HALO - MARGIN..);
    let mut outer_gaps = x[head].windows(2).chain(x[tail.clone()].windows(2));
    if !(inverse_gap > 0.0 && outer_gaps.all(is_even)) {
        return Ok(None);
    }

    // Each end comes from a short curve of its own, and gives the points within a halo of it.
    let (head_knots, head) =
        cubic::interpolate(&x[head], &y[head], &[ends[0].clone(), End::NotAKnot])?;
    let (tail_knots, tail) = cubic::interpolate(
        &x[tail.clone()],
        &y[tail],
        &[End::NotAKnot, ends[1].clone()],
    )?;
    let (mut knots, mut coefficients) = (
        memory::with_capacity(count + 6)?,
        memory::with_capacity(count + 2)?,
    );
    knots.extend_from_slice(&head_knots[..head_knots.len() - MARGIN - 2]);
    coefficients.extend_from_slice(&head[..head.len() - MARGIN]);

    let mut work = [const { Values([0.0; ROOM]) }; 3];
    let is_sound = dispatch!(|simd| {
        let (mut done, mut faults) = (HALO, 0);
        while done < count - HALO && faults == 0 {
            // The last chunk overlaps the one before it.
            let start = (done - HALO).min(count - ROOM);
            let whole = |values| <[f64]>::first_chunk(values).expect("it ends with the points");
            let data = (whole(&x[start..]), whole(&y[start..]));
            faults |= u64::from(!solve_chunk(
                simd,
                data,
                inverse_gap,
                [&knots, &coefficients],
                &mut work,
            ));
            let new = done - start..HALO + CHUNK;
            for value in &work[0].0[HALO..HALO + CHUNK] {
                faults |= u64::from(!value.is_finite());
            }
            knots.extend_from_slice(&data.0[new.clone()]);
            coefficients.extend_from_slice(&work[0].0[new]);
            done = start + HALO + CHUNK;
        }
        faults == 0
    });
    knots.extend_from_slice(&tail_knots[MARGIN + 2..]);
    coefficients.extend_from_slice(&tail[MARGIN..]);
    let is_finite = head.iter().chain(&tail).all(|value| value.is_finite());
    Ok((is_sound && is_finite).then_some((knots, coefficients)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn jittered(count: usize, jitter: f64) -> (Vec<f64>, Vec<f64>) {
        let noise = |i: usize| (1e4 * (i as f64).sin()).fract();
        let x = (0..count).map(|i| 0.1 * (i as f64 + jitter * noise(i + count)));
        (x.collect(), (0..count).map(noise).collect())
    }

    /// The data are noise, so leaving the correction out would cost as much as the jitter.
    #[test]
    fn agrees_with_elimination_to_rounding() {
        let slope = End::Derivatives {
            first_order: 1,
            values: vec![3.0],
        };
        for (count, jitter, ends) in [
            (FEWEST_POINTS, 0.0, [End::NotAKnot, End::NotAKnot]),
            (2 * CHUNK + 2 * HALO, 1.9e-9, [End::Natural, slope.clone()]),
            (5001, 1.9e-9, [slope, End::NotAKnot]),
        ] {
            let (x, y) = jittered(count, jitter);
            let (knots, coefficients) = interpolate(&x, &y, &ends).unwrap().unwrap();
            let expected = cubic::interpolate(&x, &y, &ends).unwrap();
            assert_eq!((knots, coefficients.len()), (expected.0, expected.1.len()));
            for (found, expected) in coefficients.iter().zip(expected.1) {
                assert!(
                    (found - expected).abs() < 3e-15,
                    "{found} is not {expected}"
                );
            }
        }
    }

    #[test]
    fn zeros_stay_zeros() {
        let (x, ends) = (jittered(5000, 1e-9).0, [End::NotAKnot, End::Natural]);
        let (_, coefficients) = interpolate(&x, &vec![0.0; 5000], &ends).unwrap().unwrap();
        assert!(coefficients.iter().all(|&value| value == 0.0));
    }

    #[test]
    fn leaves_anything_unusual_to_elimination() {
        let ends = [End::NotAKnot, End::Natural];
        for at in [0, 1, HALO, HALO + MARGIN, 1500, 2999 - HALO, 2999] {
            for (shift, value) in [(1e-8, 0.0), (f64::NAN, 0.0), (0.0, f64::INFINITY)] {
                let (mut x, mut y) = jittered(3000, 0.0);
                (x[at], y[at]) = (x[at] + shift, value);
                assert_eq!(interpolate(&x, &y, &ends), Ok(None), "at {at}");
            }
        }
    }
}
