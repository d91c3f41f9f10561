//! Turns the fuzzer's bytes into choices. Most are reasonable, so that calls get past the checks; a few are wild.

/// Reads choices from the input and, when that runs out, from a generator that its first bytes seed.
pub struct Source<'a> {
    input: &'a [u8],
    tail: Noise,
    /// Of 256 choices, how many go wild. A long sequence of calls gets nowhere unless it is small.
    wildness: u8,
}

/// Cheap numbers for the bulk of an array.
pub struct Noise(u64);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    /// In `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}

#[rustfmt::skip]
const WILD_REALS: [f64; 24] = [
    0.0, 1.0, f64::NAN, f64::INFINITY, f64::MAX, f64::MIN_POSITIVE, 5e-324, 1e-310, f64::EPSILON, 1e-8, 1e8, 1e16, 1e19, 1e38,
    1e-38, 1e-44, 1e100, 1e-100, 1e154, 1e-162, 1e200, 1e-200, 1e300, 1e-300,
];

#[rustfmt::skip]
const WILD_INTEGERS: [i64; 24] = [
    0, -1, 1, 2, 3, -2, 5, 6, 7, 11, 21, 33, 64, 65, 66, 1000, 46_341, 140_000_000, 1 << 30, i32::MAX as i64, i32::MIN as i64,
    1 << 32, i64::MAX, i64::MIN,
];

impl<'a> Source<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        let seed = input
            .iter()
            .take(3)
            .fold(1, |seed, &byte| seed << 8 | u64::from(byte));
        let mut source = Self {
            input,
            tail: Noise::new(seed),
            wildness: 0,
        };
        source.wildness = source.pick(&[0, 1, 2, 4, 8, 24]);
        source
    }

    pub fn byte(&mut self) -> u8 {
        match self.input.split_off_first() {
            Some(&byte) => byte,
            None => (self.tail.unit() * 256.0) as u8,
        }
    }

    pub fn noise(&mut self) -> Noise {
        Noise::new(self.byte().into())
    }

    pub fn below(&mut self, count: usize) -> usize {
        let high = if count > 256 { self.byte() } else { 0 };
        (usize::from(high) << 8 | usize::from(self.byte())) % count.max(1)
    }

    /// From `low` to `high`, both included.
    pub fn within(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high.saturating_sub(low) + 1)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// In `[0, 1]`, ends and simple fractions included.
    pub fn unit(&mut self) -> f64 {
        f64::from(self.byte() % 241) / 240.0
    }

    pub fn goes_wild(&mut self) -> bool {
        self.byte() > u8::MAX - self.wildness
    }

    pub fn wild_real(&mut self, usual: f64) -> f64 {
        match self.below(8) {
            0 => usual.next_up(),
            1 => usual.next_down(),
            2 => usual * self.pick(&WILD_REALS),
            3 => -usual,
            4 => -self.pick(&WILD_REALS),
            _ => self.pick(&WILD_REALS),
        }
    }

    pub fn wild_integer(&mut self, usual: i64) -> i64 {
        match self.below(4) {
            0 => usual.saturating_add(1),
            1 => usual.saturating_sub(1),
            _ => self.pick(&WILD_INTEGERS),
        }
    }

    /// `usual`, as a rule.
    pub fn real(&mut self, usual: f64) -> f64 {
        if self.goes_wild() {
            self.wild_real(usual)
        } else {
            usual
        }
    }
}
