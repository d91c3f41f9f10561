//! Two phases, one equation after the other: the wetting phase's pressure, and then its saturation.
//!
//! The coefficients lag by a step. So does the convected share of the flow, which bounds the step as for an explicit
//! method, so a longer one is taken in parts.

use std::ops::RangeInclusive;

use super::laws::Mobilities;
use super::{Kept, Medium, State};
use crate::error::invalid;
use crate::linalg::vectors::add_multiple;
use crate::pde::Term;
use crate::pde::dg::engine::{Convection, Diffusion, Region, Samples, Site};
use crate::pde::mesh::vector::dot;
use crate::{Error, Result, memory};

/// The limiter's default. A steeper front is too slow and too high where the flux is not convex.
const LIMITER_FACTOR: f64 = 0.5;

/// The share of a cell that the fastest wave may cross in a step. Beyond it the limited means can leave their bounds.
const COURANT: f64 = 1.0 / (1.0 + LIMITER_FACTOR);
/// What passes for a saturation, with room for the swings at a front.
const SATURATIONS: RangeInclusive<f64> = -0.2..=1.2;
/// The most parts that a step is taken in. A fuzzer would take thousands for a hang.
const MAX_PARTS: f64 = if cfg!(fuzzing) { 100.0 } else { 1e4 };

/// What follows from a saturation.
pub struct Lagged {
    pub state: State,
    pub mobilities: Mobilities,
    /// The two phases' sources.
    pub source: Samples,
    /// The mobilities of what enters.
    pub entering: Mobilities,
}

impl Lagged {
    /// In a coupled scheme the pressure is the global one, which holds the capillary part.
    pub fn new(medium: &Medium, fraction: Vec<f64>, kept: &mut Kept) -> Result<Self> {
        let (posed, space) = (medium.posed, medium.posed.space);
        let jets = space.jets(Region::All, &fraction)?;
        let mobilities = Mobilities::new(medium, Region::All, &jets)?;
        let entering = Mobilities::new(
            medium,
            Region::Boundary,
            &medium
                .data
                .map(1, |_, data, saturation| saturation[0] = data[1])?,
        )?;
        let source = posed
            .term_of(Term::Source, Region::Cells, Some(&jets))?
            .unwrap_or(Samples::constant(&[0.0; 2]));
        let tensor = medium.conductivity(|point| mobilities.suction(point))?;
        let suction = Diffusion {
            tensor: &tensor,
            kinds: &medium.kinds[1],
            adjoint: 0.0,
            penalties: &[],
            flux_penalties: &[],
            shares: &[],
        };
        let suction = (!medium.options.is_coupled && !tensor.is_zero())
            .then(|| space.integrand(&[&suction], Some(&jets), &|_| 0.0))
            .transpose()?;
        let load = space.moments(|point| source.at(point).iter().sum())?;
        let (pressure, velocity) = medium.pressure(
            medium.conductivity(|point| mobilities.total(point))?,
            load,
            suction.as_ref(),
            kept,
        )?;
        Ok(Self {
            state: State {
                pressure,
                velocity,
                fraction,
            },
            mobilities,
            source,
            entering,
        })
    }
}

/// The weak form of the divergence of the wetting phase's share of a velocity.
pub fn convected(
    medium: &Medium,
    velocity: &Samples,
    mobilities: &Mobilities,
    entering: &Mobilities,
) -> Result<Samples> {
    let (space, convection) = (
        medium.posed.space,
        Convection {
            velocity,
            kinds: &medium.kinds[1],
            skew: None,
        },
    );
    let shares = space.by_point(Region::All, 1, |point, share| {
        share[0] = mobilities.fraction(point)
    })?;
    space.integrand(&[&convection], Some(&shares), &|point| {
        entering.fraction(point)
    })
}

/// The first cell whose mean saturation is none, and that mean.
fn stray(medium: &Medium, fraction: &[f64]) -> Result<Option<(String, f64)>> {
    let space = medium.posed.space;
    let values = space.jets(Region::Cells, fraction)?;
    let (amounts, volumes) = (
        space.cell_integrals(|point| values.at(point)[0])?,
        space.cell_integrals(|_| 1.0)?,
    );
    let mut means = amounts
        .iter()
        .zip(volumes)
        .map(|(amount, volume)| amount / volume)
        .enumerate();
    Ok(means
        .find(|(_, mean)| !SATURATIONS.contains(mean))
        .map(|(cell, mean)| (space.cells.name(cell), mean)))
}

/// Refuses what a step has made of the saturation, if it is none.
pub fn check_saturation(medium: &Medium, fraction: &[f64]) -> Result<()> {
    match stray(medium, fraction)? {
        None => Ok(()),
        Some((cell, mean)) => Err(Error::Unstable(format!(
            "the saturation of {cell} has become {mean:.3}: a source takes a phase that is not there, or a front needs the limiter"
        ))),
    }
}

pub fn start(medium: &Medium, fraction: Vec<f64>, kept: &mut Kept) -> Result<State> {
    if let Some((cell, mean)) = stray(medium, &fraction)? {
        invalid!("the initial saturation of {cell} is {mean:.3}, which is not in 0..1");
    }
    if let Some(data) = medium
        .data
        .all()
        .find(|data| !SATURATIONS.contains(&data[1]))
    {
        invalid!(
            "a saturation on the boundary is {:?}, which is not in 0..1",
            data[1]
        );
    }
    Lagged::new(medium, fraction, kept).map(|lagged| lagged.state)
}

/// The most cells that the fastest wave crosses in a unit of time.
fn crossing_rate(medium: &Medium, bounds: &Samples, velocity: &Samples) -> Result<f64> {
    let space = medium.posed.space;
    let pores = space.cell_integrals(|point| medium.porosity.at(point)[0])?;
    let fluxes = space.face_integrals(|at| dot(velocity.vector(at.own), at.normal))?;
    let mut flows = memory::filled(pores.len(), [0.0_f64; 2])?;
    for (link, flux) in space.cells.links().iter().zip(fluxes) {
        for (end, cell) in link.ends().enumerate() {
            flows[cell][end ^ usize::from(flux < 0.0)] += flux.abs();
        }
    }
    let rates = flows.iter().enumerate().map(|(cell, [outwards, inwards])| {
        let slopes = space
            .points(Site::Cell(cell))
            .map(|point| bounds.at(point)[2]);
        slopes.fold(0.0, f64::max) * outwards.max(*inwards) / pores[cell]
    });
    Ok(rates.fold(0.0, f64::max))
}

pub fn advance(
    medium: &Medium,
    mut fraction: Vec<f64>,
    step: f64,
    kept: &mut Kept,
) -> Result<State> {
    let (bounds, mut rest) = (Mobilities::bounds(medium, Region::Cells)?, step);
    loop {
        let lagged = Lagged::new(medium, fraction, kept)?;
        let rate = crossing_rate(medium, &bounds, &lagged.state.velocity)? / COURANT;
        if rate / MAX_PARTS * step > 1.0 {
            return Err(Error::Unstable(format!(
                "the step is over {MAX_PARTS} times the {:.3e} in which a front can be followed",
                rate.recip()
            )));
        }
        let parts = (rate * rest).ceil().max(1.0);
        let state = carry(medium, lagged, rest / parts, kept)?;
        if parts == 1.0 {
            return Ok(state);
        }
        (fraction, rest) = (state.fraction, rest - rest / parts);
    }
}

fn carry(medium: &Medium, lagged: Lagged, step: f64, kept: &mut Kept) -> Result<State> {
    let Lagged {
        mut state,
        mobilities,
        source,
        entering,
    } = lagged;
    let (mut load, convected) = (
        medium.posed.source_load(Some(&source), 0)?,
        convected(medium, &state.velocity, &mobilities, &entering)?,
    );
    add_multiple(
        &mut load,
        -1.0,
        &medium
            .posed
            .space
            .test(Region::All, &|point| convected.jet(point))?,
    );
    let operator = medium.operator(
        1,
        medium.conductivity(|point| mobilities.diffusion(point))?,
        None,
    )?;
    medium
        .transport(&operator, load, (step, LIMITER_FACTOR), &mut state, kept)
        .map(|()| state)
}
