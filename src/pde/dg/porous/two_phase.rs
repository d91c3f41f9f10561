//! Two phases, one equation after the other: the wetting phase's pressure, and then its saturation.
//!
//! The coefficients lag by a step. So does the convected share of the flow, which bounds the step as for an explicit method.

use super::laws::Mobilities;
use super::{Kept, Medium, State};
use crate::Result;
use crate::linalg::vectors::add_multiple;
use crate::pde::Term;
use crate::pde::dg::engine::{Convection, Diffusion, Region, Samples};

/// The limiter's default. A steeper front is too slow and too high where the flux is not convex.
const LIMITER_FACTOR: f64 = 0.5;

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

pub fn start(medium: &Medium, fraction: Vec<f64>, kept: &mut Kept) -> Result<State> {
    Lagged::new(medium, fraction, kept).map(|lagged| lagged.state)
}

pub fn advance(medium: &Medium, fraction: Vec<f64>, step: f64, kept: &mut Kept) -> Result<State> {
    let Lagged {
        mut state,
        mobilities,
        source,
        entering,
    } = Lagged::new(medium, fraction, kept)?;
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
