//! A preconditioner that is one Kronecker product, and so is solved by banded substitutions along each axis.
//!
//! The product of `M + t S` over the axes is close to `M + t A`. Against it the matrix `A` has eigenvalues of one size
//! for all functions that vary over a length of the root of `t` or less, whatever the degree. That includes the
//! highest frequencies, which the symbol of `A` nearly hides from relaxation, and the outliers at the ends.

use super::model::Model;
use crate::linalg::vectors;
use crate::pde::tensor::algebra::lines::mean;
use crate::pde::tensor::algebra::{Band, Cholesky, Half, Layout, LineSolver};
use crate::{Result, memory, threads};

/// On a round domain the angle's factor changes with the radius, so it stands between the halves of the radius's.
struct Rings {
    slot: usize,
    radial: LineSolver,
    /// For each of this process's radii. The axis has none, and there the factor is this number.
    factors: Vec<Cholesky>,
    on_axis: f64,
}

pub struct Factored {
    layout: Layout,
    solvers: Vec<LineSolver>,
    rings: Option<Rings>,
    /// What a vector is multiplied by before and after.
    pub scale: Option<Vec<f64>>,
}

impl Factored {
    /// The product of these bands, of which those that are missing or have one diagonal are left out.
    pub fn of_bands(layout: &Layout, bands: [Option<&Band>; 3]) -> Result<Self> {
        let bands = bands
            .into_iter()
            .enumerate()
            .filter_map(|(slot, band)| Some((slot, band.filter(|band| band.reach.width > 1)?)));
        let solvers = bands.map(|(slot, band)| {
            LineSolver::new(
                &Cholesky::new(band, layout.extents[slot].is_periodic)?,
                layout,
                slot,
            )
        });
        Ok(Self {
            solvers: solvers.collect::<Result<_>>()?,
            layout: layout.clone(),
            rings: None,
            scale: None,
        })
    }

    /// For `t = time`, which may be zero.
    pub fn of_model(layout: &Layout, model: &Model, time: f64) -> Result<Self> {
        let time = time / (1.0 + model.reaction * time);
        let band = |slot: usize, time: f64| {
            Band::sum(&[(1.0, &model.mass[slot]), (time, &model.stiffness[slot])])
        };
        let bands = [band(0, time)?, band(1, time)?, band(2, time)?];
        let Some((slot, weighted)) = &model.radial else {
            return Self::of_bands(layout, bands.each_ref().map(Some));
        };
        let radial = Cholesky::new(&bands[*slot], false)?;
        let weights = radial.transformed_diagonal(weighted)?;
        let mut factors = Vec::new();
        for ring in layout.extents[*slot].own() {
            let time = if layout.tied.is_some() && ring == 0 {
                0.0
            } else {
                time * weights[ring]
            };
            memory::push(
                &mut factors,
                Cholesky::new(&band(0, time)?, layout.extents[0].is_periodic)?,
            )?;
        }
        let on_axis = model.mass[0].values.iter().sum::<f64>() / model.mass[0].rows() as f64;
        let rings = Rings {
            slot: *slot,
            radial: LineSolver::new(&radial, layout, *slot)?,
            factors,
            on_axis,
        };
        let height = Self::of_bands(layout, [None, None, (*slot == 1).then_some(&bands[2])])?;
        Ok(Self {
            rings: Some(rings),
            ..height
        })
    }

    /// Sets `correction` for a residual, as a preconditioner does.
    pub fn correct(&mut self, residual: &[f64], correction: &mut [f64]) -> Result<()> {
        vectors::copy(correction, residual);
        self.solve(correction)
    }

    /// Replaces a residual by its correction.
    pub fn solve(&mut self, x: &mut [f64]) -> Result<()> {
        let rescale = |x: &mut [f64]| {
            self.scale
                .iter()
                .for_each(|scale| vectors::update(x, scale, |x, scale| x * scale))
        };
        rescale(x);
        self.solvers
            .iter_mut()
            .try_for_each(|solver| solver.solve(x))?;
        if let Some(Rings {
            slot,
            radial,
            factors,
            on_axis,
        }) = &mut self.rings
        {
            let (layout, first) = (&self.layout, self.layout.extents[*slot].own().start);
            radial.substitute(Half::Forward, x)?;
            threads::for_each(32 * x.len(), layout.lines_of(x), |(), (line, values)| {
                match layout.is_tied(line) {
                    true => values.fill(mean(values) / *on_axis),
                    false => factors[line[*slot - 1] - first].solve(values),
                }
                Ok(())
            })?;
            radial.substitute(Half::Backward, x)?;
        }
        rescale(x);
        Ok(())
    }
}
