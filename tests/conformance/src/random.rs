//! Seeded cases that are the same on every machine.

fn setting(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(
        text.parse()
            .unwrap_or_else(|_| panic!("{variable} is not a number")),
    )
}

/// Generators for `count` cases, times `KNOTWORK_CASES`. `KNOTWORK_SEED` picks a single one.
pub fn cases(count: u64) -> impl Iterator<Item = Rng> {
    let all = 0..count * setting("KNOTWORK_CASES").unwrap_or(1);
    setting("KNOTWORK_SEED")
        .map_or(all, |seed| seed..seed + 1)
        .map(Rng::new)
}

/// SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators").
pub struct Rng {
    pub seed: u64,
    state: u64,
}

impl Rng {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng { seed, state: seed };
        rng.state = rng.word();
        rng
    }

    fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.word() >> 11) as f64 / (1u64 << 53) as f64)
    }

    pub fn uniforms(&mut self, len: usize, low: f64, high: f64) -> Vec<f64> {
        (0..len).map(|_| self.uniform(low, high)).collect()
    }

    /// Ten to a power between `low` and `high`.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.uniform(low, high))
    }

    /// Close to a standard normal variate.
    pub fn noise(&mut self) -> f64 {
        (0..3).map(|_| self.uniform(-1.0, 1.0)).sum()
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + (self.word() % (high - low + 1) as u64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform(0.0, 1.0) < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() - 1)]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 1..items.len() {
            items.swap(i, self.between(0, i));
        }
    }

    /// `len` ≥ 2 points from `low` to `high`, with gaps that differ by a factor of up to 5.
    pub fn increasing(&mut self, len: usize, low: f64, high: f64) -> Vec<f64> {
        let mut sums = vec![0.0; len];
        for i in 1..len {
            sums[i] = sums[i - 1] + self.uniform(0.2, 1.0);
        }
        let mut points: Vec<f64> = sums
            .iter()
            .map(|sum| low + (high - low) * sum / sums[len - 1])
            .collect();
        points[len - 1] = high;
        points
    }
}

impl Drop for Rng {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("repeat this case with KNOTWORK_SEED={}", self.seed);
        }
    }
}
