//! Interpolation at the Greville points.

use std::fmt::Display;
use std::sync::Arc;

use super::assembly::Samples;
use super::{Basis, TensorSpace};
use crate::pde::{Coefficient, Field, Space};
use crate::{Result, memory};

/// The index in each slot of a place in a box.
pub fn indices_of(number: usize, [first, second, _]: [usize; 3]) -> [usize; 3] {
    [
        number % first,
        number / first % second,
        number / first / second,
    ]
}

/// The coefficients, slot by slot, of all the independent functions of `bases`.
pub fn interpolate(
    space: &TensorSpace,
    bases: &[Basis; 3],
    name: impl Display,
    data: &Coefficient,
) -> Result<Vec<f64>> {
    let (slots, counts) = (space.slots(), bases.each_ref().map(Basis::function_count));
    let (mut sites, mut factors) = (Vec::new(), Vec::new());
    for basis in bases {
        let (own, factor) = (!basis.is_point())
            .then(|| basis.interpolation())
            .transpose()?
            .unzip();
        sites.push(own.unwrap_or(vec![basis.ends()[0]]));
        factors.push(factor);
    }
    let (count, mut samples) = (memory::volume(counts)?, Samples::default());
    let parameters = memory::collected((0..count * slots.len()).map(|i| {
        let slot = slots[i % slots.len()];
        sites[slot][indices_of(i / slots.len(), counts)[slot]]
    }))?;
    space
        .geometry
        .place(slots.len(), &parameters, &mut samples.placed)?;
    let batch = samples.placed.batch(slots.len(), &parameters);
    data.sample(name, &batch, &mut samples.values)?;
    let mut coefficients = samples.values;
    for (slot, factor) in factors
        .iter()
        .enumerate()
        .filter_map(|(slot, factor)| Some((slot, factor.as_ref()?)))
    {
        let (inner, mut line) = (
            counts[..slot].iter().product(),
            memory::zeroed(counts[slot])?,
        );
        for stack in coefficients.chunks_mut(inner * counts[slot]) {
            for start in 0..inner {
                line.iter_mut()
                    .zip(stack[start..].iter().step_by(inner))
                    .for_each(|(value, datum)| *value = *datum);
                factor.solve(&mut line)?;
                stack[start..]
                    .iter_mut()
                    .step_by(inner)
                    .zip(&line)
                    .for_each(|(datum, value)| *datum = *value);
            }
        }
    }
    Ok(coefficients)
}

/// The interpolant on the whole space.
pub fn interpolant(space: Arc<TensorSpace>, function: &Coefficient) -> Result<Arc<dyn Field>> {
    function.check_width("the function", &[1])?;
    memory::check_room_for([space.coefficient_count(), 24])?;
    let bases = space.arranged(space.axes.iter().cloned());
    let (found, counts) = (
        interpolate(&space, &bases, "the function", function)?,
        bases.each_ref().map(Basis::function_count),
    );
    let lengths = [0, 1, 2].map(|axis| {
        space
            .axes
            .get(axis)
            .map_or(1, |axis| axis.cells() + axis.degree)
    });
    let coefficients = memory::collected((0..space.coefficient_count()).map(|number| {
        let places = space.slots().iter().zip(indices_of(number, lengths));
        found[places
            .map(|(&slot, index)| index % counts[slot] * counts[..slot].iter().product::<usize>())
            .sum::<usize>()]
    }))?;
    space.field(coefficients)
}
