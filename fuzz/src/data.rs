//! Arrays that make sense to a spline routine, in many styles, and ways to spoil them.

use crate::source::Source;

pub type Interval = (f64, f64);

/// The point at `fraction` of an interval, even if its length overflows.
pub fn between((low, high): Interval, fraction: f64) -> f64 {
    low * (1.0 - fraction) + high * fraction
}

impl Source<'_> {
    #[rustfmt::skip]
    pub fn interval(&mut self) -> Interval {
        if self.goes_wild() || self.goes_wild() {
            return self.pick(&[
                (0.0, 1e-320), (0.0, 1e-305), (0.0, 1e-160), (-1e-100, 1e-100), (0.0, 1e-40), (1.0, 1.0 + 1e-14), (1e15, 1e15 + 8.0),
                (0.0, 3e38), (0.0, 1e100), (-1e160, 1e160), (0.0, f64::MAX), (-f64::MAX, f64::MAX),
            ]);
        }
        self.pick(&[(0.0, 1.0), (0.0, 1.0), (-1.0, 1.0), (0.0, 12.0), (-3e-3, 1e-3), (1e6, 1e6 + 1.0)])
    }

    pub fn magnitude(&mut self) -> f64 {
        if self.goes_wild() || self.goes_wild() {
            return self.pick(&[
                1e-320, 1e-300, 1e-160, 1e-100, 1e-40, 1e37, 1e100, 1e153, 1e200, 1e307,
            ]);
        }
        self.pick(&[1.0, 1.0, 1.0, 1e-3, 1e4])
    }

    /// Sorted points from one end of the interval to the other. Some styles have ties or near ties.
    pub fn sorted(&mut self, count: usize, interval: Interval) -> Vec<f64> {
        let (style, mut noise) = (self.below(12), self.noise());
        let mut sum = 0.0;
        let mut advance = |i: usize| {
            let random = noise.unit();
            sum += match style {
                _ if i == 0 => 0.0,
                0..=3 => 1.0,
                4..=6 => 0.2 + random,
                7 => random.powi(8),
                8 => 1.5f64.powi(i.min(500) as i32),
                9 if random < 0.3 => 1e-14,
                10 if random < 0.3 && i > 1 => 0.0,
                11 if i == count / 2 => 3.0 * count as f64,
                _ => 1.0,
            };
            sum
        };
        let steps: Vec<f64> = (0..count).map(&mut advance).collect();
        let mut floor = interval.0;
        let place = |step: &f64| {
            floor = floor.max(between(interval, step / sum).min(interval.1));
            floor
        };
        if count == 1 {
            vec![interval.0]
        } else {
            steps.iter().map(place).collect()
        }
    }

    /// Sorted points strictly inside the interval.
    pub fn interior(&mut self, count: usize, interval: Interval) -> Vec<f64> {
        self.sorted(count + 2, interval)[1..=count].to_vec()
    }

    /// Points in no order: all over the interval, in a part of it, or on a few lines.
    pub fn scattered(&mut self, count: usize, interval: Interval) -> Vec<f64> {
        let (style, mut noise) = (self.below(10), self.noise());
        let fraction = |random: f64| match style {
            0..=5 => random,
            6 => random.powi(6),
            7 => (random * 9.0).floor() / 8.0,
            8 => (random * 3.0).floor() / 2.0,
            _ => 0.5 + random * 1e-13,
        };
        (0..count)
            .map(|_| between(interval, fraction(noise.unit())))
            .collect()
    }

    /// Where to evaluate: sorted or not, and at times outside.
    pub fn probes(&mut self, count: usize, interval: Interval) -> Vec<f64> {
        let wider = (between(interval, -1.25), between(interval, 2.5));
        let interval = if self.one_in(4) { wider } else { interval };
        if self.one_in(3) {
            self.scattered(count, interval)
        } else {
            self.sorted(count, interval)
        }
    }

    pub fn values(&mut self, count: usize) -> Vec<f64> {
        let (style, size, mut noise) = (self.below(12), self.magnitude(), self.noise());
        let value = |i: usize| {
            let (x, random) = (i as f64 / count as f64, noise.unit() - 0.5);
            size * match style {
                0..=2 => (7.0 * x).sin() + 0.1 * random,
                3 | 4 => random,
                5 => 0.0,
                6 => 1.0,
                7 => x * x,
                8 => f64::from(i.is_multiple_of(5)),
                9 => f64::from(x > 0.4),
                10 => (4.0 * random).round(),
                _ => random.signum() * 1e40f64.powf(random),
            }
        };
        (0..count).map(value).collect()
    }

    pub fn weights(&mut self, count: usize) -> Vec<f64> {
        let (style, size, mut noise) = (self.below(10), self.magnitude(), self.noise());
        let weight = |random: f64| match style {
            0..=5 => 1.0,
            6 => 0.5 + random,
            7 => 1e12f64.powf(random - 0.5),
            8 => f64::from(random > 0.2),
            _ => 1e300f64.powf(random - 0.5),
        };
        (0..count).map(|_| size * weight(noise.unit())).collect()
    }

    /// A full knot vector for the interval, as a rule with repeated ends.
    pub fn knots(&mut self, degree: usize, interior: usize, interval: Interval) -> Vec<f64> {
        let mut knots = self.sorted(interior + 2, interval);
        if interior > 1 && self.one_in(4) {
            let first = self.within(1, interior);
            let (knot, last) = (knots[first], interior.min(first + self.below(degree + 2)));
            knots[first..=last].fill(knot);
        }
        let step = if self.one_in(6) { 0.1 } else { 0.0 };
        for i in 1..=degree {
            knots.insert(0, between(interval, -step * i as f64).min(knots[0]));
            knots.push(between(interval, 1.0 + step * i as f64).max(knots[knots.len() - 1]));
        }
        knots
    }

    /// A residual sum to aim at, for data like these.
    pub fn target(&mut self, values: &[f64]) -> f64 {
        let total: f64 = values.iter().map(|value| value * value).sum();
        total.min(f64::MAX)
            * self.pick(&[
                0.0, 1e-30, 1e-12, 1e-6, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.3, 2.0,
            ])
    }

    /// Does one wild thing to an array.
    pub fn spoil(&mut self, values: &mut [f64]) {
        if values.is_empty() {
            return;
        }
        let last = values.len() - 1;
        let anywhere = self.below(last + 1);
        let (i, j) = (
            self.pick(&[anywhere, anywhere, 0, last]),
            self.below(last + 1),
        );
        match self.below(9) {
            0 => values.swap(i, j),
            1 => values[i] = values[i.saturating_sub(1)],
            2 => values[i] = values[i.saturating_sub(1)].next_up(),
            3 => {
                let value = values[i];
                values[i.min(j)..=i.max(j)].fill(value);
            }
            4 => {
                let factor = self.wild_real(1.0);
                values.iter_mut().for_each(|value| *value *= factor);
            }
            5 => values.fill(self.wild_real(1.0)),
            _ => values[i] = self.wild_real(values[i]),
        }
    }
}
