//! What the three scattered fitters share: the rank test, the outputs, and the result codes.

use super::axis::Axis;
use super::verdict;
use crate::Real;
use crate::fit::scattered::{Deficiency, ScatteredData, ScatteredFit, Space};
use crate::fit::smoothing::{Rules, Target, Verdict};
use crate::legacy::checks;
use crate::legacy::{Dialect, Failure, Integer, Status, refuse};

/// Checks the arguments that all three have.
pub fn checked_request<R: Real>(
    dialect: Dialect,
    iopt: i64,
    s: R,
    eps: R,
    lwrk2: i64,
) -> Result<Request, Failure> {
    checks::within("iopt", iopt, -1..=1)?;
    if !(eps.widen() > 0.0 && eps.widen() < 1.0) {
        refuse!("eps = {eps:?} is not strictly between 0 and 1");
    }
    let residual = if iopt >= 0 {
        checks::not_negative("s", s)?
    } else {
        0.0
    };
    let target = Target {
        residual,
        rules: Rules {
            inclusive: true,
            ..verdict::rules::<R>(dialect)
        },
    };
    Ok(Request {
        iopt,
        target,
        rank_threshold: eps.widen().sqrt(),
        lwrk2,
    })
}

#[derive(Clone, Copy)]
pub struct Request {
    pub iopt: i64,
    pub target: Target,
    rank_threshold: f64,
    lwrk2: i64,
}

/// The caller's arrays for the result.
pub struct Outputs<'a, R, I> {
    pub axes: [Axis<'a, R, I>; 2],
    pub c: &'a mut [R],
    pub fp: &'a mut R,
    /// The residual sum of the simplest fit, then the relative diagonal of the last triangle.
    pub wrk1: &'a mut [R],
    /// The names of the bounds on the knots, for messages.
    pub limits: &'static str,
}

impl Request {
    /// Whether to go on from the previous call: only if that had knots to find for this `s`.
    pub fn resumes<R: Real>(&self, wrk1: &[R]) -> bool {
        super::grid_fit::resumes(self.iopt, self.target.residual, wrk1)
    }

    /// Fits in `space`, whose first fit is the simplest if `starts_simplest`. `band_width` gives the
    /// width that FITPACK would store, from which its need for `wrk2` follows. Nothing here uses
    /// `wrk2`, but callers that pass too little expect to be told.
    pub fn fit<R: Real, I: Integer, S: Space>(
        &self,
        data: ScatteredData,
        space: S,
        starts_simplest: bool,
        band_width: impl Fn(&S, Deficiency) -> usize,
        outputs: Outputs<R, I>,
    ) -> Status {
        let Outputs {
            mut axes,
            c,
            fp,
            wrk1,
            limits,
        } = outputs;
        let check_workspace = |space: &S, deficiency: Deficiency| {
            let (unknowns, width, lwrk2) = (
                deficiency.unknowns,
                band_width(space, deficiency),
                self.lwrk2,
            );
            let needed = i64::try_from(unknowns * width + unknowns + width).unwrap_or(i64::MAX);
            if lwrk2 >= needed {
                return Ok(());
            }
            let message = format_args!(
                "lwrk2 = {lwrk2} is too small: a system deficient in rank needs {needed}"
            );
            Err(Failure::with_code(
                i32::try_from(needed).unwrap_or(i32::MAX),
                message,
            ))
        };
        let mut fit = ScatteredFit::new(data, space, self.rank_threshold, &check_workspace);
        let outcome = self.run(&mut fit, starts_simplest, &mut wrk1[0]);
        match &outcome {
            Ok(_) => checks::storable::<R>(fit.coefficients())?,
            Err(failure) if failure.code().is_none() => return outcome.map(|_| 0),
            Err(_) => {}
        }
        for (axis, knots) in axes.iter_mut().zip(fit.space.knots()) {
            axis.write(knots.view().values(), self.iopt);
        }
        let (verdict, residual, shows_rank) = outcome?;
        R::store(c, fit.coefficients());
        R::store(&mut wrk1[1..], fit.relative_diagonal());
        *fp = R::narrow(residual);
        let status = verdict::status(verdict, residual, self.target.residual, limits)?;
        Ok(fit
            .deficient_rank()
            .filter(|_| shows_rank)
            .map_or(status, |rank| -(rank as i32)))
    }

    /// Returns the verdict, the residual sum, and whether a deficient rank replaces the code.
    fn run<R: Real, S: Space>(
        &self,
        fit: &mut ScatteredFit<S, Failure>,
        starts_simplest: bool,
        simplest: &mut R,
    ) -> Result<(Verdict, f64, bool), Failure> {
        if starts_simplest {
            // If the first fit fails, a restart must begin afresh.
            *simplest = R::narrow(0.0);
        }
        let residual = fit.fit_least_squares()?;
        if self.iopt == -1 {
            return Ok((Verdict::Met, residual, true));
        }
        if starts_simplest {
            *simplest = R::narrow(residual);
            let is_met = self.target.is_met_by(residual);
            if (is_met && residual > 0.0) || (!is_met && residual < self.target.residual) {
                return Ok((Verdict::Simplest, residual, is_met));
            }
        }
        let (verdict, residual) = fit.smooth(self.target, simplest.widen(), residual)?;
        Ok((verdict, residual, true))
    }
}
