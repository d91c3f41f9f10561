//! The Lanczos recurrence at one shift, with implicit restarts and locking.

use super::basis::{project_out, recombine};
use super::orthogonality::{Watch, genuine};
use super::ritz::{Projection, Ritz};
use super::{Eigenpair, Options, Pencil, Reorthogonalisation, Spectrum};
use crate::linalg::krylov::Preconditioner;
use crate::linalg::sparse::Multiplier;
use crate::linalg::vectors::noise;
use crate::simd::scan::dot;
use crate::{Error, Result, memory};

/// Ritz values this much smaller than the largest drown in its rounding errors, and wait until it is locked.
const DYNAMIC_RANGE: f64 = 1e4;

/// What a round is after.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The most eigenvalues that can be of use.
    pub count: usize,
    /// Those that are farther from the shift are of none.
    pub reach: f64,
    /// The relative accuracy at which a Ritz value beyond the reach shows that nothing nearer is to come.
    pub rough: f64,
}

/// The eigenpairs nearest to one shift, as far as they are known.
pub struct Lanczos<'a> {
    pencil: &'a Pencil,
    options: &'a Options,
    metric: Multiplier<'a>,
    shift: f64,
    inverse: Box<Preconditioner<'a>>,
    /// Whether eigenvalues below the shift are wanted too.
    is_two_sided: bool,
    /// The kernel and then the eigenvectors, orthonormal.
    locked: Vec<Vec<f64>>,
    /// The value and bound of each eigenvector.
    pub found: Vec<(f64, f64)>,
    solves: usize,
    restarts: usize,
}

/// The newest Lanczos vector, and the metric times it.
struct Front {
    vector: Vec<f64>,
    weighted: Vec<f64>,
    /// The share of it that may lie along the others. Leaving that spares a pass over them and a product.
    slack: f64,
}

impl Front {
    fn weigh(&mut self, metric: &Multiplier) -> f64 {
        metric.multiply(&self.vector, &mut self.weighted);
        dot(&self.vector, &self.weighted).max(0.0).sqrt()
    }

    /// Makes it orthogonal to some sets of vectors, and returns the length that is left.
    fn orthogonalise(
        &mut self,
        metric: &Multiplier,
        mut length: f64,
        sets: &[&[Vec<f64>]],
    ) -> Result<f64> {
        for _ in 0..3 {
            let mut square = 0.0;
            for set in sets {
                square += project_out(set, &self.weighted, &mut self.vector, self.slack * length)?;
            }
            if square > 0.0 {
                length = self.weigh(metric);
            }
            if square.sqrt() <= 0.5 * length {
                return Ok(length);
            }
        }
        // It keeps shrinking, so it is nothing but rounding.
        Ok(0.0)
    }

    fn divide(&mut self, length: f64) {
        let factor = 1.0 / length;
        for values in [&mut self.vector, &mut self.weighted] {
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }
}

impl<'a> Lanczos<'a> {
    /// `inverse` solves with the pencil at `shift`.
    pub fn new(
        (pencil, options): (&'a Pencil, &'a Options),
        shift: f64,
        inverse: Box<Preconditioner<'a>>,
        is_two_sided: bool,
    ) -> Result<Self> {
        let mut lanczos = Self {
            pencil,
            options,
            metric: Multiplier::new(pencil.metric())?,
            shift,
            inverse,
            is_two_sided,
            locked: Vec::new(),
            found: Vec::new(),
            solves: 0,
            restarts: 0,
        };
        for vector in &pencil.kernel {
            let mut front = lanczos.front(memory::copied(vector)?)?;
            let length = front.weigh(&lanczos.metric);
            front.divide(length);
            memory::push(&mut lanczos.locked, front.vector)?;
        }
        Ok(lanczos)
    }

    /// The number of eigenpairs that are not locked.
    pub fn room(&self) -> usize {
        self.pencil.mass.rows - self.locked.len()
    }

    /// How far from the shift an eigenvalue is, or infinity if it is on the unwanted side.
    pub fn distance(&self, value: f64) -> f64 {
        match value - self.shift {
            offset if offset < 0.0 && !self.is_two_sided => f64::INFINITY,
            offset => offset.abs(),
        }
    }

    /// The `count` nearest of the pairs found, in ascending order.
    pub fn finish(mut self, count: usize) -> Result<Spectrum> {
        let vectors = self.locked.split_off(self.pencil.kernel.len());
        let mut pairs = memory::collected(self.found.iter().zip(vectors).map(
            |(&(value, bound), vector)| Eigenpair {
                value,
                bound,
                vector: if self.options.keeps_vectors {
                    vector
                } else {
                    Vec::new()
                },
            },
        ))?;
        pairs.sort_unstable_by(|a, b| self.distance(a.value).total_cmp(&self.distance(b.value)));
        pairs.truncate(count);
        pairs.sort_unstable_by(|a, b| a.value.total_cmp(&b.value));
        Ok(Spectrum {
            pairs,
            solves: self.solves,
        })
    }

    fn front(&self, vector: Vec<f64>) -> Result<Front> {
        let weighted = memory::filled(vector.len(), 0.0)?;
        let slack = (0.1 * self.options.tolerance).min(1e-10);
        Ok(Front {
            vector,
            weighted,
            slack,
        })
    }

    /// The transformed operator, the inverse times the mass, on the front.
    fn image(&mut self, front: &Front) -> Result<Vec<f64>> {
        let mut image = memory::filled(front.vector.len(), 0.0)?;
        self.solves += 1;
        if self.pencil.has_indefinite_mass {
            let mut load = memory::copied(&image)?;
            self.pencil.mass.multiply(&front.vector, &mut load);
            (self.inverse)(&load, &mut image)?;
        } else {
            (self.inverse)(&front.weighted, &mut image)?;
        }
        Ok(image)
    }

    /// A seeded random vector, smoothed by one solve, orthogonal to the locked ones.
    fn start(&mut self) -> Result<Option<Front>> {
        let mut vector = self.pencil.metric().diagonal()?;
        for (index, value) in ((self.solves as u64) << 32..).zip(&mut vector) {
            *value = noise(index) / value.sqrt();
        }
        let mut front = self.front(vector)?;
        for is_smooth in [false, true] {
            if is_smooth {
                front.vector = self.image(&front)?;
            }
            let length = front.weigh(&self.metric);
            match front.orthogonalise(&self.metric, length, &[&self.locked])? {
                0.0 => return Ok(None),
                length => front.divide(length),
            }
        }
        Ok(Some(front))
    }

    /// Runs from a fresh vector until the goal is met or nothing more can come of it, and locks what has converged.
    pub fn round(&mut self, goal: Goal) -> Result<()> {
        self.count_restart()?;
        let Some(mut front) = self.start()? else {
            return Ok(());
        };
        let method = self.options.reorthogonalisation;
        let longest = match method {
            // Short vectors cost less to keep than a restart does.
            Reorthogonalisation::Full if self.pencil.mass.rows < 2000 => 3 * goal.count + 30,
            Reorthogonalisation::Full => 2 * goal.count + 30,
            _ => 8 * goal.count + 120,
        };
        let (mut basis, mut projection, mut watch) =
            (Vec::new(), Projection::default(), Watch::default());
        let mut next_test = 4;
        loop {
            let mut image = self.image(&front)?;
            let alpha = dot(&image, &front.weighted);
            if !alpha.is_finite() {
                return Err(Error::Singular);
            }
            let before: &Vec<f64> = basis.last().unwrap_or(&front.vector);
            let beta = projection.beside.last().copied().unwrap_or(0.0);
            for ((value, last), before) in image.iter_mut().zip(&front.vector).zip(before) {
                *value -= alpha * last + beta * before;
            }
            memory::push(&mut basis, std::mem::replace(&mut front.vector, image))?;
            let (steps, length) = (basis.len(), front.weigh(&self.metric));
            memory::push(&mut projection.diagonal, alpha)?;
            memory::push(&mut projection.beside, length)?;
            let offenders = watch.offenders(method, &projection, &basis)?;
            let length = front.orthogonalise(&self.metric, length, &[&self.locked, offenders])?;
            projection.beside[steps - 1] = length;

            let is_spanning = steps >= self.room() && method != Reorthogonalisation::None;
            if is_spanning || length <= f64::EPSILON * projection.scale() {
                break;
            }
            front.divide(length);
            if steps < next_test && steps < longest {
                continue;
            }
            let missing = self.missing(goal, &projection)?;
            if missing == 0 || (steps == longest && method != Reorthogonalisation::Full) {
                break;
            }
            if steps == longest {
                self.count_restart()?;
                let ritz = projection.whole()?;
                let kept = &self.ranking(&projection, &ritz)?[..(longest + goal.count) / 2];
                let weights;
                (projection, weights) = ritz.restarted(kept)?;
                recombine(&mut basis, &weights)?;
                basis.truncate(kept.len());
            }
            // A step seldom brings more than one eigenvalue. A test costs the square of the steps, and a step the
            // entries of the matrices.
            let pause = (100 * steps * steps / self.pencil.mass.values.len()).min(6);
            next_test = basis.len() + (missing + missing / 2).min(4 * basis.len()).max(pause);
        }
        self.lock(&projection, basis)
    }

    fn count_restart(&mut self) -> Result<()> {
        self.restarts += 1;
        (self.restarts <= self.options.max_restarts + 1)
            .then_some(())
            .ok_or(Error::NoConvergence)
    }

    fn rank(&self, ritz_value: f64) -> f64 {
        if self.is_two_sided {
            ritz_value.abs()
        } else {
            ritz_value
        }
    }

    /// The numbers of the Ritz values, that of the eigenvalue nearest to the shift first.
    fn ranking(&self, projection: &Projection, ritz: &Ritz) -> Result<Vec<usize>> {
        let mut order = match self.options.reorthogonalisation {
            Reorthogonalisation::None => genuine(projection, ritz)?,
            _ => memory::collected(0..projection.len())?,
        };
        order.sort_unstable_by(|&a, &b| {
            self.rank(ritz.values[b])
                .total_cmp(&self.rank(ritz.values[a]))
        });
        Ok(order)
    }

    fn has_converged(&self, ritz: &Ritz, index: usize) -> bool {
        ritz.bound(index) <= self.options.tolerance * ritz.values[index].abs()
    }

    /// How many of the wanted Ritz values have yet to converge.
    fn missing(&self, goal: Goal, projection: &Projection) -> Result<usize> {
        let ritz = projection.ends()?;
        let (order, floor) = (self.ranking(projection, &ritz)?, 1.0 / goal.reach);
        let mut missing = 0;
        for &index in order.iter().take(goal.count) {
            let (rank, bound) = (self.rank(ritz.values[index]), ritz.bound(index));
            let is_drowned =
                rank * DYNAMIC_RANGE < self.rank(ritz.values[order[0]]) && index != order[0];
            if is_drowned || rank + bound < floor {
                return Ok(missing
                    + usize::from(
                        !is_drowned
                            && bound > goal.rough * rank.abs()
                            && !self.has_converged(&ritz, index),
                    ));
            }
            missing += usize::from(!self.has_converged(&ritz, index));
        }
        Ok(missing + goal.count.saturating_sub(order.len()))
    }

    fn lock(&mut self, projection: &Projection, mut basis: Vec<Vec<f64>>) -> Result<()> {
        let ritz = projection.whole()?;
        let mut chosen = self.ranking(projection, &ritz)?;
        let best = chosen.first().map_or(0.0, |&i| self.rank(ritz.values[i]));
        let least = (best / DYNAMIC_RANGE).max(1e-13 * projection.scale());
        chosen.retain(|&i| self.has_converged(&ritz, i) && self.rank(ritz.values[i]) > least);
        recombine(&mut basis, &ritz.vectors(&chosen)?)?;
        for (index, mut vector) in chosen.into_iter().zip(basis) {
            if self.options.reorthogonalisation != Reorthogonalisation::Full {
                let mut front = self.front(vector)?;
                let whole = front.weigh(&self.metric);
                let left = front.orthogonalise(&self.metric, whole, &[&self.locked])?;
                if left <= 0.9 * whole || whole < 0.1 {
                    continue;
                }
                front.divide(left);
                vector = front.vector;
            }
            let theta = ritz.values[index];
            memory::push(
                &mut self.found,
                (self.shift + 1.0 / theta, ritz.bound(index) / theta / theta),
            )?;
            memory::push(&mut self.locked, vector)?;
        }
        Ok(())
    }

    /// Runs rounds until `count` eigenvalues, which are known to be there, are found within `reach` of the shift.
    pub fn complete(&mut self, count: usize, reach: f64) -> Result<()> {
        let (mut rough, mut fruitless) = (1e-3, 0);
        loop {
            let within = self
                .found
                .iter()
                .filter(|pair| self.distance(pair.0) <= reach)
                .count();
            if within >= count {
                return Ok(());
            }
            if fruitless == 5 || self.room() == 0 {
                return Err(Error::NoConvergence);
            }
            let known = self.found.len();
            self.round(Goal {
                count: count - within,
                reach,
                rough,
            })?;
            if self.found[known..]
                .iter()
                .all(|pair| self.distance(pair.0) > reach)
            {
                (rough, fruitless) = (rough * 1e-2, fruitless + 1);
            }
        }
    }
}
