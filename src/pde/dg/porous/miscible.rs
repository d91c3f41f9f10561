//! A solvent that displaces the fluid it mixes with: each step is a pressure, an implicit transport and the limiter.

use super::{Kept, Medium, State};
use crate::Result;
use crate::error::invalid;
use crate::pde::Term;
use crate::pde::dg::engine::{Region, Samples};
use crate::pde::mesh::vector::length;

/// The pressure and the velocity for a concentration, and the sources that they are for.
fn flow(medium: &Medium, fraction: Vec<f64>, kept: &mut Kept) -> Result<(State, Option<Samples>)> {
    let (posed, jets) = (
        medium.posed,
        medium.posed.space.jets(Region::All, &fraction)?,
    );
    // The quarter-power rule for the viscosity of the mixture.
    let conductivity = medium.conductivity(|point| {
        let [solvent, resident] =
            [0, 1].map(|fluid| medium.viscosities.at(point)[fluid].sqrt().sqrt().recip());
        (resident + jets.at(point)[0].clamp(0.0, 1.0) * (solvent - resident)).powi(4)
    })?;
    let source = posed.term_of(Term::Source, Region::Cells, Some(&jets))?;
    let (pressure, velocity) = medium.pressure(
        conductivity,
        posed.source_load(source.as_ref(), 0)?,
        None,
        kept,
    )?;
    Ok((
        State {
            pressure,
            velocity,
            fraction,
        },
        source,
    ))
}

pub fn start(medium: &Medium, fraction: Vec<f64>, kept: &mut Kept) -> Result<State> {
    flow(medium, fraction, kept).map(|(state, _)| state)
}

/// Molecular diffusion, and dispersion along and across the flow.
fn dispersion(medium: &Medium, state: &State) -> Result<Samples> {
    let (space, d) = (medium.posed.space, medium.posed.space.dimension());
    let law = medium
        .posed
        .term_or(Term::Dispersion, Region::All, &[0.0; 3])?;
    if law.all().flatten().any(|&value| value < 0.0) {
        invalid!("{} has a negative value", Term::Dispersion);
    }
    // A face's flux lacks the part along it, so each side takes its own cell's velocity.
    let velocity = (0..d)
        .map(|axis| {
            space.jets(
                Region::All,
                &space.project(|point| state.velocity.at(point)[axis])?,
            )
        })
        .collect::<Result<Vec<_>>>()?;
    space.by_point(Region::All, d * d, |point, tensor| {
        let ([molecular, along, across], u) = (
            law.vector(point),
            std::array::from_fn(|axis| velocity.get(axis).map_or(0.0, |own| own.at(point)[0])),
        );
        let speed = length(u);
        let excess = if speed > 1e-150 {
            (along - across) / speed
        } else {
            0.0
        };
        for (n, entry) in tensor.iter_mut().enumerate() {
            *entry = f64::from(n / d == n % d) * (molecular + across * speed)
                + excess * (u[n / d] * u[n % d]);
        }
    })
}

pub fn advance(medium: &Medium, fraction: Vec<f64>, step: f64, kept: &mut Kept) -> Result<State> {
    let (mut state, source) = flow(medium, fraction, kept)?;
    let velocity = state.velocity.map(state.velocity.width(), |_, own, copy| {
        copy.copy_from_slice(own)
    })?;
    let mut operator = medium.operator(1, dispersion(medium, &state)?, Some(velocity))?;
    // A well injects at its own concentration, and extracts at the resident one.
    let injected = source
        .as_ref()
        .map(|source| source.map(1, |_, well, rate| rate[0] = well[0].max(0.0) * well[1]))
        .transpose()?;
    operator.reaction = source
        .map(|source| source.map(1, |_, well, rate| rate[0] = (-well[0]).max(0.0)))
        .transpose()?;
    medium
        .transport(
            &operator,
            medium.posed.source_load(injected.as_ref(), 0)?,
            (step, 1.0),
            &mut state,
            kept,
        )
        .map(|()| state)
}
