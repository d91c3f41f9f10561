//! From a short record for each lane to a vector for each field.

use super::{Lanes, MAX_LANES, Simd};

/// The four fields of the records of all lanes. Whole records and a few shuffles cost far less than a
/// load for each entry.
#[inline(always)]
pub fn fields<'a, S: Simd>(simd: S, record: impl Fn(usize) -> &'a [f64]) -> [Lanes<S>; 4] {
    let len = Lanes::<S>::LEN;
    let mut packed = [0.0; 4 * MAX_LANES];
    for place in 0..len {
        // With eight lanes, pulp's shuffle exchanges the middle two of each four.
        let is_exchanged = len == 8 && matches!(place % 4, 1 | 2);
        let lane = if is_exchanged { place ^ 3 } else { place };
        packed[4 * place..][..4].copy_from_slice(&record(lane)[..4]);
    }
    let vectors: [S::f64s; 4] =
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(&packed[..4 * len]));
    let vectors = simd.deinterleave_shfl_f64s(vectors);
    let values: &[f64] = bytemuck::cast_slice(&vectors);
    [
        Lanes::load(simd, values),
        Lanes::load(simd, &values[len..]),
        Lanes::load(simd, &values[2 * len..]),
        Lanes::load(simd, &values[3 * len..]),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Level;

    fn check(simd: impl Simd) {
        let records: Vec<f64> = (0..32).map(f64::from).collect();
        for (field, lanes) in fields(simd, |lane| &records[4 * lane..]).iter().enumerate() {
            for (lane, &value) in lanes.as_slice().iter().enumerate() {
                assert_eq!(value, records[4 * lane + field]);
            }
        }
    }

    #[test]
    fn lanes_keep_their_order_at_every_level() {
        for level in Level::available() {
            match level {
                Level::Portable => check(pulp::Scalar128b),
                #[cfg(target_arch = "x86_64")]
                Level::Avx2(simd) => check(simd),
                #[cfg(target_arch = "x86_64")]
                Level::Avx512(simd) => check(simd),
                #[cfg(target_arch = "aarch64")]
                Level::Neon(simd) => check(simd),
            }
        }
    }
}
