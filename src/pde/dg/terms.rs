//! A problem's terms and conditions at the points of a space.

use std::collections::BTreeSet;

use super::engine::{Broken, Kind, Region, Samples};
use crate::error::invalid;
use crate::pde::{ConditionKind, Problem, Term};
use crate::{Result, memory};

/// A problem on a space, at one time.
#[derive(Clone, Copy)]
pub struct Posed<'a> {
    /// The space.
    pub space: &'a Broken,
    /// The problem.
    pub problem: &'a Problem,
    /// The time.
    pub time: f64,
}

impl<'a> Posed<'a> {
    /// Outside time.
    pub fn steady(space: &'a Broken, problem: &'a Problem) -> Self {
        Self {
            space,
            problem,
            time: 0.0,
        }
    }

    /// Refuses the terms and conditions that are not listed with their widths.
    pub fn check(
        &self,
        terms: &[(Term, &[usize])],
        conditions: &[(ConditionKind, usize)],
    ) -> Result<()> {
        let outer = self
            .space
            .cells
            .links()
            .iter()
            .filter(|link| link.is_on_boundary());
        let tags: BTreeSet<_> = outer.map(|link| link.tag as usize).collect();
        self.problem.check_terms(terms)?;
        self.problem
            .check_conditions(|tag| tags.contains(&tag), conditions)
    }

    /// A term, unless it is left out or zero.
    pub fn term(&self, term: Term, region: Region) -> Result<Option<Samples>> {
        self.term_of(term, region, None)
    }

    /// Likewise, for a term that depends on the first of the values in `state`.
    pub fn term_of(
        &self,
        term: Term,
        region: Region,
        state: Option<&Samples>,
    ) -> Result<Option<Samples>> {
        let given = self.problem.term(term).filter(|given| !given.is_zero());
        given
            .map(|given| self.space.sample(region, (term, given), self.time, state))
            .transpose()
    }

    /// A term, or a constant if it is left out.
    pub fn term_or(&self, term: Term, region: Region, default: &[f64]) -> Result<Samples> {
        match self.problem.term(term) {
            Some(given) => self.space.sample(region, (term, given), self.time, None),
            None => Ok(Samples::constant(default)),
        }
    }

    /// Likewise, for a term all of whose values must be positive.
    pub fn positive(&self, term: Term, region: Region, default: &[f64]) -> Result<Samples> {
        let samples = self.term_or(term, region, default)?;
        if let Some(value) = samples.all().flatten().find(|&&value| value <= 0.0) {
            invalid!("{term} has the value {value:?}, which is not positive");
        }
        Ok(samples)
    }

    /// The integrals of one component of a source times the test functions.
    pub fn source_load(&self, source: Option<&Samples>, component: usize) -> Result<Vec<f64>> {
        match source {
            Some(source) => self.space.moments(|point| source.at(point)[component]),
            None => memory::filled(self.space.size(), 0.0),
        }
    }

    /// What holds on each face, given what each kind of condition means.
    pub fn kinds_by(&self, meaning: impl Fn(ConditionKind) -> Kind) -> Result<Vec<Kind>> {
        memory::collected(
            self.space
                .cells
                .links()
                .iter()
                .map(|link| match link.is_on_boundary() {
                    true => meaning(self.problem.condition(link.tag as usize).kind),
                    false => Kind::Interior,
                }),
        )
    }

    /// What holds on each face.
    pub fn kinds(&self) -> Result<Vec<Kind>> {
        self.kinds_by(|kind| match kind {
            ConditionKind::Dirichlet => Kind::Held,
            ConditionKind::Inflow => Kind::Inflow,
            _ => Kind::Flux,
        })
    }

    /// The boundary data, with `width` values at a point.
    pub fn data(&self, width: usize) -> Result<Samples> {
        self.data_of(width, |_| true)
    }

    /// Those of some kinds of condition, and zeros for the others.
    pub fn data_of(
        &self,
        width: usize,
        is_wanted: impl Fn(ConditionKind) -> bool + Sync,
    ) -> Result<Samples> {
        self.space.sample_boundary(width, self.time, &|tag| {
            let condition = self.problem.condition(tag);
            condition
                .data
                .as_ref()
                .filter(|_| is_wanted(condition.kind))
        })
    }
}
