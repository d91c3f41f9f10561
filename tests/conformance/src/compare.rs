//! Measures of agreement.

pub fn same_bits(a: &[f64], b: &[f64]) -> bool {
    a.iter()
        .map(|v| v.to_bits())
        .eq(b.iter().map(|v| v.to_bits()))
}

/// The largest magnitude; infinite if there is a NaN.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let magnitude = |v: f64| if v.is_nan() { f64::INFINITY } else { v.abs() };
    values.into_iter().map(magnitude).fold(0.0, f64::max)
}

/// The largest difference, relative to the largest of `expected` and `floor`.
/// Infinite if the lengths differ or anything is not finite.
pub fn distance(actual: &[f64], expected: &[f64], floor: f64) -> f64 {
    let difference = largest(actual.iter().zip(expected).map(|(a, b)| a - b));
    if actual.len() != expected.len() || difference.is_infinite() {
        return f64::INFINITY;
    }
    difference
        / largest(expected.iter().copied())
            .max(floor)
            .max(f64::MIN_POSITIVE)
}

/// Asserts agreement relative to the largest expected entry, or absolute if that is below 1.
#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    let error = distance(actual, expected, 1.0);
    let shown = |values: &[f64]| values[..values.len().min(40)].to_vec();
    assert!(
        error <= tolerance,
        "off by {error:.1e}, over {tolerance:.0e}\n  actual {:?}\nexpected {:?}",
        shown(actual),
        shown(expected)
    );
}

/// The condition number, in the 1-norm, of the triangular factor of the matrix with these rows.
pub fn condition_number(columns: usize, rows: impl IntoIterator<Item = Vec<f64>>) -> f64 {
    let mut r = vec![vec![0.0_f64; columns]; columns];
    for mut row in rows {
        for (i, pivot_row) in r.iter_mut().enumerate() {
            if row[i] != 0.0 {
                let length = pivot_row[i].hypot(row[i]);
                let (cos, sin) = (pivot_row[i] / length, row[i] / length);
                for (a, b) in pivot_row.iter_mut().zip(&mut row).skip(i) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
            }
        }
    }
    let inverse_column_sum = |j: usize| {
        let mut z = vec![0.0; j + 1];
        for i in (0..=j).rev() {
            let known: f64 = (i + 1..=j).map(|l| r[i][l] * z[l]).sum();
            z[i] = (f64::from(i == j) - known) / r[i][i];
        }
        z.iter().map(|v| v.abs()).sum()
    };
    let norm = largest((0..columns).map(|j| r.iter().map(|row| row[j].abs()).sum()));
    norm * largest((0..columns).map(inverse_column_sum))
}

/// Counts how often something holds that rounding can upset now and then, such as the choice of knots.
#[derive(Default)]
pub struct Agreement {
    total: usize,
    misses: Vec<String>,
}

impl Agreement {
    /// Returns `holds`.
    pub fn record(&mut self, holds: bool, describe: impl FnOnce() -> String) -> bool {
        self.total += 1;
        if !holds {
            self.misses.push(describe());
        }
        holds
    }

    pub fn total(&self) -> usize {
        self.total
    }

    pub fn summary(&self, what: &str) -> String {
        format!(
            "{what}: {} of {}",
            self.total - self.misses.len(),
            self.total
        )
    }

    #[track_caller]
    pub fn assert_at_least(&self, share: f64, what: &str) {
        let hits = self.total - self.misses.len();
        let summary = self.summary(what);
        println!("{summary}");
        let first = self.misses[..self.misses.len().min(8)].join("\n");
        assert!(
            self.total > 0 && hits as f64 >= share * self.total as f64,
            "{summary}\n{first}"
        );
    }
}
