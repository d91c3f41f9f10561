//! When an iteration stops, and what it leaves on record.

use crate::{Error, Result, memory};

/// Hears the number of each iteration, from 0, and its relative residual. An error stops the iteration.
pub type Monitor<'a> = dyn Fn(usize, f64) -> Result<()> + 'a;

/// The stopping rule of one iteration, and its history.
pub struct Progress<'a> {
    /// The relative residual that is small enough.
    pub tolerance: f64,
    /// The most iterations.
    pub limit: usize,
    /// Who hears of each.
    pub monitor: Option<&'a Monitor<'a>>,
    /// The relative residual at the start, and after each iteration.
    pub residuals: Vec<f64>,
    scale: f64,
    /// Whether reaching the limit is the aim rather than a failure.
    is_smoothing: bool,
}

impl Progress<'_> {
    /// Goes on to `tolerance`, or fails after `limit` iterations.
    pub fn new(tolerance: f64, limit: usize) -> Self {
        Self {
            tolerance,
            limit,
            monitor: None,
            residuals: Vec::new(),
            scale: 1.0,
            is_smoothing: false,
        }
    }

    /// Takes this many steps, or fewer if the residual vanishes.
    pub fn steps(count: usize) -> Self {
        Self {
            is_smoothing: true,
            ..Self::new(f64::EPSILON, count)
        }
    }

    /// Begins again, with residuals measured against `scale`.
    pub fn start(&mut self, scale: f64) {
        self.scale = if scale > 0.0 { scale } else { 1.0 };
        self.residuals.clear();
    }

    /// The number of iterations so far.
    pub fn iterations(&self) -> usize {
        self.residuals.len().saturating_sub(1)
    }

    /// Records a residual and tells the monitor, without judging it.
    pub fn record(&mut self, residual: f64) -> Result<f64> {
        let relative = residual / self.scale;
        memory::push(&mut self.residuals, relative)?;
        if let Some(monitor) = self.monitor {
            monitor(self.iterations(), relative)?;
        }
        Ok(relative)
    }

    /// Records a residual, and says whether to stop with success. Giving up is an error.
    pub fn is_done(&mut self, residual: f64) -> Result<bool> {
        let relative = self.record(residual)?;
        let is_exhausted = self.iterations() >= self.limit;
        // Stopping a divergent iteration early keeps its iterate finite.
        let is_diverging = !relative.is_finite() || relative > 1e30 * self.residuals[0];
        if relative <= self.tolerance || (is_exhausted && self.is_smoothing && !is_diverging) {
            Ok(true)
        } else if is_exhausted || is_diverging {
            Err(Error::NoConvergence)
        } else {
            Ok(false)
        }
    }
}
