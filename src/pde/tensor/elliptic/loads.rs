//! The integrals of the source and of the fluxes through faces.

use super::unknowns::{Face, Unknowns};
use crate::pde::tensor::TensorSpace;
use crate::pde::tensor::assembly::{Product, Samples};
use crate::pde::{Coefficient, ConditionKind, Problem, Term};
use crate::{Result, memory};

/// Makes the one channel a scalar function times the volume of the map.
pub fn sample_density(
    space: &TensorSpace,
    function: &Coefficient,
    parameters: &[f64],
    samples: &mut Samples,
) -> Result<()> {
    let dimension = space.axes.len();
    space
        .geometry
        .place(dimension, parameters, &mut samples.placed)?;
    function.sample(
        Term::Source,
        &samples.placed.batch(dimension, parameters),
        &mut samples.channels,
    )?;
    samples
        .channels
        .iter_mut()
        .zip(&samples.placed.frames)
        .for_each(|(value, frame)| *value *= frame.volume);
    Ok(())
}

/// Makes the one channel entry `component` of the data of a face, times the area of the map.
pub fn sample_face(
    space: &TensorSpace,
    (face, data, component): (Face, &Coefficient, usize),
    parameters: &[f64],
    Samples {
        placed,
        values,
        channels,
    }: &mut Samples,
) -> Result<()> {
    let (dimension, mut normals) = (space.axes.len(), memory::zeroed(parameters.len())?);
    space.geometry.place(dimension, parameters, placed)?;
    let areas = memory::zero(channels, parameters.len() / dimension)?;
    for (point, (normal, area)) in normals.chunks_mut(dimension).zip(&mut *areas).enumerate() {
        let gradient = placed.frame(point).cofactors[face.axis];
        *area = gradient.iter().map(|x| x * x).sum::<f64>().sqrt();
        let scale = if *area > 0.0 {
            [-1.0, 1.0][face.side] / *area
        } else {
            0.0
        };
        normal
            .iter_mut()
            .zip(gradient)
            .for_each(|(normal, x)| *normal = scale * x);
    }
    let mut batch = placed.batch(dimension, parameters);
    batch.normals = &normals;
    data.sample(
        format_args!("the flux on boundary {}", face.tag()),
        &batch,
        values,
    )?;
    areas
        .iter_mut()
        .zip(values.chunks(data.width()))
        .for_each(|(area, values)| *area *= values[component]);
    Ok(())
}

/// This process's integrals of a function, or zeros.
pub fn moments(unknowns: &Unknowns, function: Option<&Coefficient>) -> Result<Vec<f64>> {
    match function.filter(|function| !function.is_zero()) {
        Some(function) => unknowns.integrate(false, &[Product::PLAIN], &|parameters, samples| {
            sample_density(&unknowns.space, function, parameters, samples)
        }),
        None => memory::zeroed(unknowns.layout.len()),
    }
}

/// This process's load, before the Dirichlet data have their share.
pub fn natural_load(unknowns: &Unknowns, problem: &Problem) -> Result<Vec<f64>> {
    let mut load = moments(unknowns, problem.term(Term::Source))?;
    for (face, data) in unknowns
        .faces(problem, ConditionKind::Neumann)
        .chain(unknowns.faces(problem, ConditionKind::Robin))
    {
        let flux = (face, data, data.width() - 1);
        unknowns.add_on_face(
            face,
            false,
            &|parameters, samples| sample_face(&unknowns.space, flux, parameters, samples),
            &mut load,
        )?;
    }
    Ok(load)
}
