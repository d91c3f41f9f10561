//! Interpolation and least squares in a multi-degree space.

use super::Factor;
use crate::error::{check_finite, check_weight, invalid};
use crate::fit::Ends;
use crate::memory::{self, Scratch, area};
use crate::simd::scan;
use crate::spline::{MAX_DEGREE, MultiDegree};
use crate::{Error, Result};

/// A pivot below this fraction of the largest counts as zero, if the weights are alike.
const RANK_THRESHOLD: f64 = 1e-14;

impl MultiDegree {
    /// The least-squares coefficients for points in any order, and the weighted residual sum. With as
    /// many points as functions the spline interpolates. The components of a point, and those of a
    /// coefficient, lie together.
    pub fn fit(
        &self,
        x: &[f64],
        values: &[f64],
        weights: Option<&[f64]>,
        components: usize,
    ) -> Result<(Vec<f64>, f64)> {
        if components == 0
            || values.len() != area(x.len(), components)?
            || weights.is_some_and(|weights| weights.len() != x.len())
        {
            invalid!(
                "the values or weights do not fit {} points with {components} components",
                x.len()
            );
        }
        check_finite("x", x)?;
        check_finite("values", values)?;
        (0..x.len()).try_for_each(|point| check_weight(weights, point).map(drop))?;
        if let Some(i) = x.iter().position(|&x| self.interval(x).is_err()) {
            return Err(Error::Outside(format!(
                "x[{i}] = {:?} is outside the breaks",
                x[i]
            )));
        }
        let weight = |point: usize| weights.map_or(1.0, |weights| weights[point]);
        let mut order = memory::collected(0..x.len())?;
        order.retain(|&point| weight(point) > 0.0);
        if order.len() < self.coefficient_count() {
            return Err(Error::TooFewPoints(format!(
                "{} points cannot determine {} coefficients",
                order.len(),
                self.coefficient_count()
            )));
        }
        order.sort_unstable_by(|&a, &b| x[a].total_cmp(&x[b]));

        let mut factor = Factor::new(
            Ends::FREE,
            self.highest_degree(),
            (self.highest_degree() + 1, components),
            0,
            &mut Scratch::default(),
        );
        factor.reset(self.coefficient_count())?;
        let mut row = [0.0; MAX_DEGREE + 1];
        let (mut supported, mut previous) = (0, None);
        for point in order {
            let (first, count) = self.basis(x[point], 0, &mut row)?;
            // Schoenberg and Whitney: each function needs a point of its own.
            let is_new = previous.replace(x[point]) != Some(x[point]);
            if is_new && (first..first + count).contains(&supported) && row[supported - first] > 0.0
            {
                supported += 1;
            }
            row[..count]
                .iter_mut()
                .for_each(|entry| *entry *= weight(point));
            factor.add_row(first, &row[..count], |component| {
                weight(point) * values[point * components + component]
            });
        }
        let (least, greatest) = weights.map_or((1.0, 1.0), scan::magnitude_range);
        if supported < self.coefficient_count()
            || factor.triangle().pivot_ratio() <= RANK_THRESHOLD * least / greatest
        {
            return Err(Error::misplaced_points());
        }
        let mut separate = memory::filled(area(self.coefficient_count(), components)?, 0.0)?;
        factor.solve(&mut separate);
        let together = (0..separate.len()).map(|index| {
            separate[index % components * self.coefficient_count() + index / components]
        });
        Ok((memory::collected(together)?, factor.triangle().residual()))
    }
}
