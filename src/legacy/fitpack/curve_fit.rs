//! What the five curve fitters do once their data are checked: the three modes, and the restart
//! state in the caller's arrays.

use super::{knot_checks, verdict};
use crate::fit::automatic::{KnotSearch, Progress, Start};
use crate::fit::knot_search::Sites;
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::fit::{CurveSystem, Ends, Samples, interpolation};
use crate::legacy::checks::{self, Check, Ties};
use crate::legacy::{Dialect, Failure, Integer, Status, refuse};
use crate::memory::{self, Scratch};
use crate::simd::scan;
use crate::spline::Knots;
use crate::{Error, Real};

/// Checks the arguments that every fitter has, and returns the degree.
pub fn check_mode(iopt: i64, k: i64, nest: i64) -> Result<usize, Failure> {
    checks::within("iopt", iopt, -1..=1)?;
    let degree = checks::count_within("k", k, 1..=5)?;
    checks::at_least("nest", nest, 2 * k + 2)?;
    Ok(degree)
}

/// The problem, with finite data in order.
#[derive(Clone, Copy)]
pub struct Problem<'a, R> {
    pub iopt: i64,
    /// The name of the abscissae, for messages.
    pub abscissa: &'static str,
    pub samples: Samples<'a, R>,
    pub degree: usize,
    pub ends: Ends,
    pub domain: (f64, f64),
    pub s: R,
    pub rules: Rules,
    /// Whose knot check applies to given knots. SciPy's `fpcurf` has none.
    pub knot_check: Option<Dialect>,
    /// How to go on from the knots of an earlier call.
    pub restart: Start,
}

/// The caller's arrays. `t`, `sums` and `counts` have length `nest`.
pub struct Arrays<'a, R, I> {
    pub n: &'a mut I,
    pub t: &'a mut [R],
    pub c: &'a mut [R],
    pub fp: &'a mut R,
    /// Entry `n` keeps the residual sum of the simplest fit, and entry `n-1` the previous one.
    pub sums: &'a mut [R],
    /// Entry `n` keeps the batch size, and the first ones the free points of each interval.
    pub counts: &'a mut [I],
    /// Whether the rest of `c` is set to zero, as it is for curves, or left alone.
    pub clears_c: bool,
}

/// Splits `wrk` into the restart state and `needed - nest` values of scratch.
pub fn split_workspace<R: Real>(wrk: &mut [R], nest: i64, needed: i64) -> (&mut [R], Scratch<'_>) {
    let (sums, rest) = wrk[..needed as usize].split_at_mut(nest as usize);
    (sums, Scratch::new(rest))
}

impl<'a, R: Real> Problem<'a, R> {
    pub fn fit<I: Integer>(self, mut arrays: Arrays<R, I>, mut scratch: Scratch<'a>) -> Status {
        self.check_request(*arrays.n, arrays.t)?;
        if self.iopt == -1 {
            return self.fit_given_knots(&mut arrays, &mut scratch);
        }
        let s = self.s.widen();
        let (verdict, fp) = match self.ends {
            Ends::Periodic if self.samples.x.len() == 2 => {
                self.write_constant(&mut arrays, self.best_constant())?
            }
            _ if s == 0.0 => self.interpolate(&mut arrays, &mut scratch)?,
            _ => self.smooth(
                Target {
                    residual: s,
                    rules: self.rules,
                },
                &mut arrays,
                &mut scratch,
            )?,
        };
        verdict::status(verdict, fp, s, "nest")
    }

    /// Checks `s`, or the given knots, whose boundary knots it writes first as FITPACK does.
    pub fn check_request<I: Integer>(&self, n: I, t: &mut [R]) -> Check {
        if self.iopt >= 0 {
            let (nest, most) = (t.len(), self.most_knots());
            if checks::not_negative("s", self.s)? == 0.0 && nest < most {
                refuse!("nest = {nest} is too small: s = 0 needs {most} knots");
            }
            return Ok(());
        }
        let least = self.fewest_knots() + usize::from(self.ends == Ends::Periodic);
        let n = checks::count_within("n", n.get(), least as i64..=t.len() as i64)?;
        let t = &mut t[..n];
        self.ends
            .set_boundary_knots(t, self.degree, self.domain, R::PRECISION);
        // In a period the outer knots copy the inner ones, so those are the ones to blame.
        if self.ends == Ends::Periodic {
            knot_checks::inner_knots_in_order("t", t, self.degree)?;
        }
        match self.knot_check {
            Some(dialect) => {
                let points = (self.abscissa, self.samples.x);
                knot_checks::fit_is_determined(dialect, points, ("t", t), self.degree, self.ends)
            }
            None => checks::ascending("t", t, Ties::Allowed),
        }
    }

    fn fewest_knots(&self) -> usize {
        2 * self.degree + 2
    }

    fn most_knots(&self) -> usize {
        self.ends
            .interpolating_knot_count(self.samples.x.len(), self.degree)
    }

    fn system(&self, knots: usize, scratch: &mut Scratch<'a>) -> CurveSystem<'a, R> {
        CurveSystem::new(
            self.samples,
            self.degree,
            self.ends,
            self.domain,
            knots,
            scratch,
        )
    }

    fn fit_given_knots<I: Integer>(
        &self,
        arrays: &mut Arrays<R, I>,
        scratch: &mut Scratch<'a>,
    ) -> Status {
        let n = arrays.n.get() as usize;
        let mut system = self.system(n, scratch);
        system.set_knots(&arrays.t[..n])?;
        let fp = system.fit_least_squares()?;
        arrays.write_coefficients(n, self.degree, system.coefficients(), fp)?;
        arrays.save(n, Progress::default());
        Ok(if n == self.fewest_knots() { -2 } else { 0 })
    }

    fn interpolate<I: Integer>(
        &self,
        arrays: &mut Arrays<R, I>,
        scratch: &mut Scratch<'a>,
    ) -> Result<(Verdict, f64), Failure> {
        let (n, degree) = (self.most_knots(), self.degree);
        let interior = interpolation::interior_knots(self.samples.x, degree, self.ends);
        if self.ends == Ends::Periodic {
            let mut system = self.system(n, scratch);
            system.set_interior_knots(interior)?;
            system.fit_least_squares()?;
            arrays.write_spline(system.knots(), system.coefficients(), 0.0)?;
        } else {
            let size = memory::area(n - degree - 1, self.samples.components)?;
            let (mut knots, mut coefficients) = (scratch.take(n), scratch.take(size));
            let (knots, coefficients) = (knots.resize(n)?, coefficients.resize(size)?);
            knots[degree + 1..]
                .iter_mut()
                .zip(interior)
                .for_each(|(slot, knot)| *slot = knot);
            self.ends
                .set_boundary_knots(knots, degree, self.domain, R::PRECISION);
            let knots = Knots::new(knots, degree)?;
            interpolation::interpolate(
                &self.samples,
                knots,
                self.ends,
                coefficients,
                scratch.take(n * degree),
            )?;
            arrays.write_spline(knots, coefficients, 0.0)?;
        }
        arrays.save(n, Progress::default());
        Ok((Verdict::Interpolant, 0.0))
    }

    fn smooth<I: Integer>(
        &self,
        target: Target,
        arrays: &mut Arrays<R, I>,
        scratch: &mut Scratch<'a>,
    ) -> Result<(Verdict, f64), Failure> {
        let (x, nest) = (self.samples.x, arrays.t.len());
        let (mut search, start) = match self.saved_search(arrays)? {
            Some(search) => (search, self.restart),
            None if self.ends == Ends::Periodic => {
                let (constant, residual) = self.best_constant();
                if residual - target.residual < target.margin() {
                    return self.write_constant(arrays, (constant, residual));
                }
                if nest == self.fewest_knots() {
                    return Ok((Verdict::OutOfKnots, residual));
                }
                let middle = (x.len() - 1) / 2;
                let search = KnotSearch {
                    knots: vec![x[middle].widen()],
                    sites: Sites::new([0, middle, x.len() - 1].into_iter())?,
                    progress: Progress {
                        simplest_residual: residual,
                        previous_residual: residual,
                        batch: 1,
                    },
                };
                (search, Start::Resumed)
            }
            None => {
                let sites = Sites::new([0, x.len() - 1].into_iter())?;
                (
                    KnotSearch {
                        knots: Vec::new(),
                        sites,
                        progress: Progress::default(),
                    },
                    Start::Simplest,
                )
            }
        };

        let mut system = self.system(nest.min(self.most_knots()), scratch);
        let (verdict, fp) = search.run(&mut system, target, nest, start)?;
        let n = arrays.write_spline(system.knots(), system.coefficients(), fp)?;
        for (slot, count) in arrays.counts.iter_mut().zip(search.sites.free_counts()) {
            *slot = I::of(count);
        }
        arrays.save(n, search.progress);
        Ok((verdict, fp))
    }

    /// Whether `iopt` = 1 would keep the previous knots: it has some, and still needs them.
    pub fn resumes<I: Integer>(&self, n: I, sums: &[R]) -> bool {
        let n = usize::try_from(n.get())
            .ok()
            .filter(|&n| n > self.fewest_knots());
        let simplest_residual = n.and_then(|n| sums.get(n - 1));
        simplest_residual.is_some_and(|&residual| self.s < residual && residual.widen().is_finite())
    }

    /// The search of the previous call, if this call goes on with it.
    fn saved_search<I: Integer>(
        &self,
        arrays: &Arrays<R, I>,
    ) -> Result<Option<KnotSearch>, Failure> {
        if self.iopt == 0 {
            return Ok(None);
        }
        let n = checks::count_within(
            "n",
            arrays.n.get(),
            self.fewest_knots() as i64..=arrays.t.len() as i64,
        )?;
        if !self.resumes(*arrays.n, arrays.sums) {
            return Ok(None);
        }
        checks::within(
            "n",
            n as i64,
            self.fewest_knots() as i64..=self.most_knots() as i64,
        )?;
        let (first, last) = (self.degree + 1, n - self.degree - 2);
        checks::ascending_part("t", arrays.t, first..=last, Ties::Allowed)?;
        for i in [first, last] {
            if !(self.domain.0..=self.domain.1).contains(&arrays.t[i].widen()) {
                refuse!(
                    "t({}) = {:?} is outside the range of {}",
                    i + 1,
                    arrays.t[i],
                    self.abscissa
                );
            }
        }
        let knots = memory::collected(arrays.t[first..=last].iter().map(|knot| knot.widen()))?;
        let batch = usize::try_from(arrays.counts[n - 1].get()).unwrap_or(0);
        let [previous_residual, simplest_residual] = [n - 2, n - 1].map(|i| arrays.sums[i].widen());
        let progress = Progress {
            simplest_residual,
            previous_residual,
            batch,
        };
        Ok(Some(KnotSearch {
            sites: self.saved_sites(&knots, arrays.counts)?,
            knots,
            progress,
        }))
    }

    /// The saved counts tell apart points with equal abscissae. They are believed only while they
    /// lead to the knots.
    fn saved_sites<I: Integer>(&self, knots: &[f64], counts: &[I]) -> Result<Sites, Error> {
        let x = self.samples.x;
        let interior = knots
            .iter()
            .zip(counts)
            .scan(0usize, |site, (&knot, count)| {
                let claimed = site
                    .saturating_add(usize::try_from(count.get()).unwrap_or(0))
                    .saturating_add(1);
                *site = match x.get(claimed) {
                    Some(point) if point.widen() == knot => claimed,
                    _ => x
                        .partition_point(|point| point.widen() < knot)
                        .clamp(*site, x.len() - 1),
                };
                Some(*site)
            });
        Sites::new([0].into_iter().chain(interior).chain([x.len() - 1]))
    }

    /// The weighted mean of a period, and its residual sum.
    fn best_constant(&self) -> ([f64; MAX_COMPONENTS], f64) {
        let samples = &self.samples;
        let weights = &samples.weights[..samples.x.len() - 1];
        let scale = scan::magnitude_range(weights).1.recip();
        let (mut means, mut residual) = ([0.0; MAX_COMPONENTS], 0.0);
        for (component, mean) in means[..samples.components].iter_mut().enumerate() {
            let values = samples.y[component..].iter().step_by(samples.components);
            let points = weights
                .iter()
                .zip(values)
                .map(|(w, y)| (w.widen(), y.widen()));
            // Summing differences from one value keeps a constant exact.
            let origin = samples.y[component].widen();
            let (total, moment) = points.clone().fold((0.0, 0.0), |(total, moment), (w, y)| {
                let square = (w * scale).powi(2);
                (total + square, moment + square * (y - origin))
            });
            *mean = origin + moment / total;
            residual += points.map(|(w, y)| (w * (y - *mean)).powi(2)).sum::<f64>();
        }
        (means, residual)
    }

    fn write_constant<I: Integer>(
        &self,
        arrays: &mut Arrays<R, I>,
        (constant, residual): ([f64; MAX_COMPONENTS], f64),
    ) -> Result<(Verdict, f64), Failure> {
        let (order, (start, end)) = (self.degree + 1, self.domain);
        let periods = |count: usize| R::rounded(count as f64 * R::rounded(end - start));
        let before = (0..order).rev().map(|count| start - periods(count));
        let knots: Vec<f64> = before
            .chain((0..order).map(|count| end + periods(count)))
            .collect();
        let components = constant[..self.samples.components].iter();
        let coefficients: Vec<f64> = components
            .flat_map(|&value| std::iter::repeat_n(value, order))
            .collect();
        let n = arrays.write_spline(Knots::new(&knots, self.degree)?, &coefficients, residual)?;
        arrays.save(
            n,
            Progress {
                simplest_residual: residual,
                ..Progress::default()
            },
        );
        Ok((Verdict::Simplest, residual))
    }
}

/// The most coordinates that a curve may have.
pub const MAX_COMPONENTS: usize = 10;

impl<R: Real, I: Integer> Arrays<'_, R, I> {
    /// Returns the number of knots.
    fn write_spline(
        &mut self,
        knots: Knots,
        coefficients: &[f64],
        fp: f64,
    ) -> Result<usize, Error> {
        let n = knots.values().len();
        self.write_coefficients(n, knots.degree(), coefficients, fp)?;
        R::store(self.t, knots.values());
        *self.n = I::of(n);
        Ok(n)
    }

    /// Components start `n` apart.
    fn write_coefficients(
        &mut self,
        n: usize,
        degree: usize,
        coefficients: &[f64],
        fp: f64,
    ) -> Result<(), Error> {
        checks::storable::<R>(coefficients)?;
        if self.clears_c {
            self.c.fill(R::narrow(0.0));
        }
        let count = n - degree - 1;
        for (index, component) in coefficients.chunks_exact(count).enumerate() {
            R::store(&mut self.c[index * n..], component);
        }
        *self.fp = R::narrow(fp);
        Ok(())
    }

    fn save(&mut self, n: usize, progress: Progress) {
        self.sums[n - 1] = R::narrow(progress.simplest_residual);
        self.sums[n - 2] = R::narrow(progress.previous_residual);
        self.counts[n - 1] = I::of(progress.batch);
    }
}
