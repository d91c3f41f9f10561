//! The value and gradient at the poles of a polar or spherical grid.
//!
//! They fix the innermost rings of coefficients, which the grid solve leaves at zero. Each adds a
//! term of rank one to the fit: a radial profile, with the free rings' best response to it, times 1,
//! the cosine or the sine. The objective is an explicit quadratic in their multiples.

use nalgebra::{SMatrix, SVector};

use super::GridSystem;
use crate::fit::knot_search::Sites;
use crate::fit::rings;
use crate::simd::scan::{dot, extremes};
use crate::spline::basis::combine;
use crate::{Result, memory, threads};

/// Curvatures of the objective below this fraction of its scale are rounding noise.
const FLAT_DIRECTION: f64 = 1e-14;
/// A value and a gradient profile for each of two poles, then the data against each of three waves.
const COLUMNS: usize = 7;

/// Rows of data that one task projects on the waves.
const TASK_ROWS: usize = 64;

/// What is known of the value at a pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum {
    /// Nothing.
    Absent,
    /// A measurement like any other.
    Ordinary(f64),
    /// The value itself.
    Exact(f64),
}

/// One pole.
#[derive(Clone, Copy, Debug)]
pub struct Pole {
    /// Its datum.
    pub datum: Datum,
    /// Whether the spline is differentiable there, and not just continuous.
    pub is_smooth: bool,
    /// Whether its gradient is held.
    pub is_flat: bool,
    /// The value and the two components of the gradient.
    pub parameters: [f64; 3],
    /// The range of the data near the pole. FITPACK samples the objective with steps of this size,
    /// and moves no parameter unless some pole has a positive one.
    pub probe: f64,
    /// The number of grid rows over which `probe` was measured.
    pub depth: usize,
}

/// The pole at radius zero and, on a sphere, the opposite one.
#[derive(Clone, Debug)]
pub struct Poles {
    /// In that order.
    pub poles: Vec<Pole>,
    /// Whether the gradients may change yet.
    pub gradients_are_free: bool,
    /// The least depth of a probe.
    min_depth: usize,
    /// The coefficients of 1, the cosine and the sine on the latest knots.
    waves: Vec<f64>,
}

impl Poles {
    /// Sets each pole to its datum, or to the mean of the nearest row, with no gradient.
    pub fn new(mut poles: Vec<Pole>, min_depth: usize, system: &GridSystem) -> Self {
        let references: Vec<f64> = poles
            .iter()
            .enumerate()
            .map(|(i, pole)| pole.reference(i, system))
            .collect();
        let (least, greatest) = extremes(system.data());
        let probe = greatest.max(references[references.len() - 1]) - least.min(references[0]);
        for (pole, reference) in poles.iter_mut().zip(references) {
            *pole = Pole {
                parameters: [reference, 0.0, 0.0],
                probe,
                depth: system.axes[0].line_count(),
                ..*pole
            };
        }
        Self {
            poles,
            gradients_are_free: true,
            min_depth,
            waves: Vec::new(),
        }
    }

    /// Measures each probe again if the knot interval at its pole has changed.
    pub(super) fn remeasure(&mut self, system: &GridSystem, radial_sites: &Sites) {
        let free = [
            radial_sites.free_counts().next(),
            radial_sites.free_counts().last(),
        ];
        let is_plain_disc = self.poles.len() == 1 && system.axes[0].knots().interior().is_empty();
        for (index, pole) in self.poles.iter_mut().enumerate() {
            let depth = self
                .min_depth
                .max(free[index].unwrap_or(0) + 2 - usize::from(pole.is_smooth));
            let depth = if is_plain_disc {
                system.axes[0].line_count()
            } else {
                depth
            };
            if depth != pole.depth {
                let ((least, greatest), reference) = (
                    extremes(nearest_rows(index, depth, system)),
                    pole.reference(index, system),
                );
                (pole.depth, pole.probe) = (depth, greatest.max(reference) - least.min(reference));
            }
        }
    }

    /// Adds each pole's squared misfit to the share of the radial interval next to it.
    pub(super) fn add_misfits(&self, shares: &mut [f64]) {
        for (pole, interval) in self.poles.iter().zip([0, shares.len() - 1]) {
            shares[interval] += pole.misfit();
        }
    }

    /// Fits for one smoothing parameter, with the free parameters at their best values, and returns
    /// the residual sum. FITPACK counts the pole's own misfit in it only on a disc.
    pub fn fit(&mut self, system: &mut GridSystem, parameter: f64) -> Result<f64> {
        system.solve(parameter)?;
        let free = self.free_parameters(system, parameter);
        self.poles
            .iter_mut()
            .for_each(|pole| pole.probe = pole.probe.abs());
        self.complete(system, parameter, free)?;
        let misfit = if let [centre] = &self.poles[..] {
            centre.misfit()
        } else {
            0.0
        };
        Ok(system.measure_residuals()? + misfit)
    }

    /// Completes a least-squares fit in `system` with the parameters as they are.
    pub fn hold(&mut self, system: &mut GridSystem) -> Result<()> {
        self.complete(system, f64::INFINITY, [false; 6])
    }

    /// None is free if FITPACK would find the objective exactly flat along one of them.
    fn free_parameters(&self, system: &GridSystem, parameter: f64) -> [bool; 6] {
        let is_square = |axis: &super::GridAxis| {
            let knots = axis.knots();
            let unknowns = knots
                .ends()
                .unknowns(axis.coefficient_count(), knots.degree());
            // `len()` here compiles to a harmless branch on padding, which valgrind reports to users.
            unknowns.start + axis.line_count() == unknowns.end
        };
        let interpolates = parameter.is_infinite() && system.axes.iter().all(is_square);
        let mut is_frozen = !self.poles.iter().any(|pole| pole.probe > 0.0);
        let mut free = [false; 6];
        for (pole, free) in self.poles.iter().zip(free.chunks_exact_mut(3)) {
            let gradient = self.gradients_are_free && pole.is_smooth && !pole.is_flat;
            free.copy_from_slice(&[!matches!(pole.datum, Datum::Exact(_)), gradient, gradient]);
            is_frozen |= gradient && !has_waves(system);
            is_frozen |= interpolates && (gradient || pole.datum == Datum::Absent);
        }
        if is_frozen { [false; 6] } else { free }
    }

    fn complete(&mut self, system: &mut GridSystem, parameter: f64, free: [bool; 6]) -> Result<()> {
        let (ring_count, ring_len) = (
            system.axes[0].coefficient_count(),
            system.axes[1].coefficient_count(),
        );
        if self.waves.len() != 3 * ring_len {
            memory::zero(&mut self.waves, 3 * ring_len)?[..ring_len].fill(1.0);
            if has_waves(system) && self.poles.iter().any(|pole| pole.is_smooth) {
                self.waves[ring_len..].copy_from_slice(&rings::waves(system.axes[1].knots())?);
            }
        }
        let is_moving = free.contains(&true);
        let (wave_gram, moments) = if is_moving {
            self.project(system, parameter)?
        } else {
            Default::default()
        };
        let profiles = self.profiles(system, parameter, &moments)?;

        // A gradient shows in the second ring, a third of the knot interval away.
        let breaks = system.axes[0].knots().breaks();
        let reaches = [
            breaks[1] - breaks[0],
            breaks[breaks.len() - 2] - breaks[breaks.len() - 1],
        ];
        let unit = |i: usize| {
            if i.is_multiple_of(3) {
                1.0
            } else {
                reaches[i / 3] / 3.0
            }
        };
        let mut multiples = SVector::<f64, 6>::from_fn(|i, _| {
            self.poles
                .get(i / 3)
                .map_or(0.0, |pole| pole.parameters[i % 3] * unit(i))
        });
        if is_moving {
            let radial_gram = residual_gram(system, parameter, &profiles, &moments)?;
            multiples += self.best_step(&radial_gram, &wave_gram, &multiples, free);
            for i in (0..6).filter(|&i| free[i]) {
                self.poles[i / 3].parameters[i % 3] = multiples[i] / unit(i);
            }
        }

        for (i, &multiple) in multiples
            .iter()
            .enumerate()
            .filter(|(_, multiple)| **multiple != 0.0)
        {
            let (profile, wave) = (
                &profiles[profile_of(i) * ring_count..],
                &self.waves[i % 3 * ring_len..],
            );
            for (ring, height) in system
                .coefficients_mut()
                .chunks_exact_mut(ring_len)
                .zip(profile)
            {
                ring.iter_mut()
                    .zip(wave)
                    .for_each(|(value, wave)| *value += multiple * height * wave);
            }
        }
        Ok(())
    }

    /// The inner products of the waves over the angular rows, and of each with each row of data.
    fn project(
        &self,
        system: &GridSystem,
        parameter: f64,
    ) -> Result<(SMatrix<f64, 3, 3>, Vec<[f64; 3]>)> {
        let angles = &system.axes[1];
        let (count, ring_len) = (angles.line_count(), angles.coefficient_count());
        let (mut gram, mut sampled) = (SMatrix::zeros(), memory::filled(3 * count, 0.0)?);
        angles.for_each_row(parameter, |first, values, line| {
            let row = SVector::<f64, 3>::from_fn(|wave, _| {
                combine(values, &self.waves[wave * ring_len + first..])
            });
            gram += row * row.transpose();
            line.inspect(|line| (0..3).for_each(|wave| sampled[wave * count + line] = row[wave]));
            Ok(())
        })?;
        let mut moments = memory::filled(system.axes[0].line_count(), [0.0; 3])?;
        let tasks = moments
            .chunks_mut(TASK_ROWS)
            .zip(system.data().chunks(TASK_ROWS * count));
        threads::for_each(
            system.data().len(),
            tasks,
            |(): &mut (), (moments, rows)| {
                for (moments, row) in moments.iter_mut().zip(rows.chunks_exact(count)) {
                    *moments = [0, 1, 2].map(|wave| dot(row, &sampled[wave * count..][..count]));
                }
                Ok(())
            },
        )?;
        Ok((gram, moments))
    }

    /// Each radial profile less its best fit by the free rings, then minus the best fit to each
    /// column of `moments`.
    fn profiles(
        &self,
        system: &GridSystem,
        parameter: f64,
        moments: &[[f64; 3]],
    ) -> Result<Vec<f64>> {
        let (radii, count) = (&system.axes[0], system.axes[0].coefficient_count());
        let mut fixed = memory::filled(COLUMNS * count, 0.0)?;
        for (index, (pole, profiles)) in self
            .poles
            .iter()
            .zip(fixed.chunks_exact_mut(2 * count))
            .enumerate()
        {
            let (first, second) = if index == 0 {
                (0, 1)
            } else {
                (count - 1, count - 2)
            };
            profiles[first] = 1.0;
            if pole.is_smooth {
                (profiles[second], profiles[count + second]) = (1.0, 1.0);
            }
        }
        let mut factor = radii.new_factor(parameter, COLUMNS)?;
        radii.for_each_row(parameter, |first, values, line| {
            factor.add_row(first, values, |column| {
                row_value(&fixed, moments, column, (first, values, line))
            });
            Ok(())
        })?;
        let mut response = memory::filled(fixed.len(), 0.0)?;
        factor.solve(&mut response);
        fixed
            .iter_mut()
            .zip(response)
            .for_each(|(value, response)| *value -= response);
        Ok(fixed)
    }

    /// The shortest step to a minimum. Nearly interpolating fits can leave directions undetermined.
    fn best_step(
        &self,
        radial: &SMatrix<f64, COLUMNS, COLUMNS>,
        angular: &SMatrix<f64, 3, 3>,
        multiples: &SVector<f64, 6>,
        free: [bool; 6],
    ) -> SVector<f64, 6> {
        let mut hessian = SMatrix::<f64, 6, 6>::from_fn(|i, j| {
            radial[(profile_of(i), profile_of(j))] * angular[(i % 3, j % 3)]
        });
        let mut pull = SVector::<f64, 6>::from_fn(|i, _| radial[(profile_of(i), 4 + i % 3)]);
        for (index, pole) in self.poles.iter().enumerate() {
            if let Datum::Ordinary(datum) = pole.datum {
                hessian[(3 * index, 3 * index)] += 1.0;
                pull[3 * index] += datum;
            }
        }
        let pull = pull - hessian * multiples;
        let scale = (0..6)
            .filter(|&i| free[i])
            .map(|i| hessian[(i, i)])
            .fold(angular[(0, 0)], f64::max);
        let hessian = hessian.map_with_location(|i, j, entry| {
            if free[i] && free[j] {
                entry / scale
            } else {
                f64::from(u8::from(i == j))
            }
        });
        let pull = pull.map_with_location(|i, _, entry| if free[i] { entry / scale } else { 0.0 });

        let is_firm = |factor: &nalgebra::Cholesky<f64, nalgebra::U6>| {
            factor.l_dirty().diagonal().min().powi(2) > FLAT_DIRECTION.sqrt()
        };
        if let Some(factor) = hessian.cholesky().filter(is_firm) {
            return factor.solve(&pull);
        }
        let Some(eigen) = hessian.try_symmetric_eigen(f64::EPSILON, 1000) else {
            return SVector::zeros();
        };
        let along = (eigen.eigenvectors.transpose() * pull).zip_map(
            &eigen.eigenvalues,
            |pull, curvature| {
                if curvature > FLAT_DIRECTION {
                    pull / curvature
                } else {
                    0.0
                }
            },
        );
        (eigen.eigenvectors * along)
            .map_with_location(|i, _, step| if free[i] { step } else { 0.0 })
    }
}

impl Pole {
    /// A pole whose other fields [`Poles::new`] will set.
    pub fn new(datum: Datum, is_smooth: bool, is_flat: bool) -> Self {
        Self {
            datum,
            is_smooth,
            is_flat,
            parameters: [0.0; 3],
            probe: 0.0,
            depth: 0,
        }
    }

    fn reference(&self, index: usize, system: &GridSystem) -> f64 {
        let (Datum::Ordinary(value) | Datum::Exact(value)) = self.datum else {
            let row = nearest_rows(index, 1, system);
            return row.iter().sum::<f64>() / row.len() as f64;
        };
        value
    }

    fn misfit(&self) -> f64 {
        if let Datum::Ordinary(datum) = self.datum {
            (datum - self.parameters[0]).powi(2)
        } else {
            0.0
        }
    }
}

/// Fewer than four angular intervals cannot stand in for a sine.
fn has_waves(system: &GridSystem) -> bool {
    system.axes[1].knots().interior().len() >= 3
}

/// Both components of a gradient have one profile.
fn profile_of(parameter: usize) -> usize {
    parameter / 3 * 2 + (parameter % 3).min(1)
}

fn nearest_rows<'a>(pole: usize, depth: usize, system: &GridSystem<'a>) -> &'a [f64] {
    let data = system.data();
    let len = depth.min(system.axes[0].line_count()) * system.axes[1].line_count();
    if pole == 0 {
        &data[..len]
    } else {
        &data[data.len() - len..]
    }
}

/// A radial row applied to one of the `profiles`, plus that column's own datum on the row.
#[inline(always)]
fn row_value(
    profiles: &[f64],
    moments: &[[f64; 3]],
    column: usize,
    (first, values, line): (usize, &[f64], Option<usize>),
) -> f64 {
    let moment = line.and_then(|line| moments.get(line)?.get(column.checked_sub(4)?));
    combine(
        values,
        &profiles[column * (profiles.len() / COLUMNS) + first..],
    ) + moment.unwrap_or(&0.0)
}

/// The inner products, over the radial rows, of what the free rings cannot fit in each column.
fn residual_gram(
    system: &GridSystem,
    parameter: f64,
    profiles: &[f64],
    moments: &[[f64; 3]],
) -> Result<SMatrix<f64, COLUMNS, COLUMNS>> {
    let mut gram = SMatrix::zeros();
    system.axes[0].for_each_row(parameter, |first, values, line| {
        let row = SVector::<f64, COLUMNS>::from_fn(|column, _| {
            row_value(profiles, moments, column, (first, values, line))
        });
        gram += row * row.transpose();
        Ok(())
    })?;
    Ok(gram)
}
