//! Two phases at once: the global pressure and the saturation, by backward Euler and Newton's method.
//!
//! The weak forms at a point depend only on the jets there, so a few differences of all points at once give the Jacobian.

use super::laws::Mobilities;
use super::two_phase::{Lagged, convected};
use super::{Kept, Medium, State};
use crate::linalg::krylov::Progress;
use crate::linalg::sparse::Csr;
use crate::pde::assembled::{Assembled, Structure};
use crate::pde::dg::engine::{Broken, Coupling, Kernel, Region, Samples, Site, Trace, stack};
use crate::pde::dg::gauge::Gauge;
use crate::pde::dg::scalar::Operator;
use crate::pde::mesh::vector::length;
use crate::pde::newton::{self, Damping, Nonlinear, largest};
use crate::{Result, memory};

/// The relative size of a difference.
const NUDGE: f64 = 1e-7;

/// The most that one iteration changes a cell's saturation by. The laws bend too sharply for more, and halving the whole
/// step stalls at their kinks.
const MAX_STRIDE: f64 = 0.2;
/// That limit shrinks by this factor in each iteration, which breaks cycles.
const STRIDE_DECAY: f64 = 0.95;
/// The iterations after which a shorter step is the better remedy.
const MAX_ITERATIONS: usize = 100;

struct Step<'a> {
    medium: &'a Medium<'a>,
    step: f64,
    lagged: &'a Lagged,
    old: Samples,
    /// For each variable. Their penalties hold for any saturation, so they stay as they are.
    operators: [Operator; 2],
    gauge: Option<Gauge>,
    /// The unit of the pressure.
    pressure_scale: f64,
    stride: f64,
    jets: [Samples; 2],
    forms: [Samples; 2],
    residual: Vec<f64>,
    system: &'a mut Option<Assembled>,
}

/// The derivatives of one weak form by the jets of one variable.
struct Differences<'a> {
    /// For each end of the faces that was moved, and each entry of the jet.
    slopes: [Vec<&'a Samples>; 2],
}

impl Differences<'_> {
    fn add(&self, end: usize, point: usize, coupling: &mut Coupling) {
        for (j, slopes) in self.slopes[end].iter().enumerate() {
            coupling
                .iter_mut()
                .zip(slopes.at(point))
                .for_each(|(row, slope)| row[j] += slope);
        }
    }
}

impl Kernel for Differences<'_> {
    fn cell(&self, point: usize, coupling: &mut Coupling) {
        self.add(0, point, coupling);
    }

    fn face(&self, at: &Trace, own: &mut Coupling, other: &mut Coupling) {
        self.add(at.end, at.own, own);
        self.add(1 - at.end, at.own, other);
    }
}

impl Step<'_> {
    fn space(&self) -> &Broken {
        self.medium.posed.space
    }

    /// The weak forms of both equations, for the jets of both variables.
    fn forms(&self, [pressure, saturation]: [&Samples; 2]) -> Result<[Samples; 2]> {
        let (medium, space) = (self.medium, self.space());
        let mobilities = Mobilities::new(medium, Region::All, saturation)?;
        let diffuse = |variable: usize, jets: &Samples, factor: fn(&Mobilities, usize) -> f64| {
            let (tensor, operator) = (
                medium.conductivity(|point| factor(&mobilities, point))?,
                &self.operators[variable],
            );
            let kernels: [&dyn Kernel; 2] = [
                &operator.penalties.kernel(&tensor, &operator.kinds),
                &operator.natural(),
            ];
            space.integrand(&kernels, Some(jets), &|point| {
                medium.data.at(point)[variable]
            })
        };
        let (total, capillary) = (
            diffuse(0, pressure, Mobilities::total)?,
            diffuse(1, saturation, Mobilities::diffusion)?,
        );
        let convected = convected(
            medium,
            &space.flow(&total)?,
            &mobilities,
            &self.lagged.entering,
        )?;
        let cells = space.points(Site::Cell(space.cell_count() - 1)).end;
        let wetting = capillary.map(4, |point, own, sums| {
            (0..4).for_each(|i| sums[i] = own[i] + convected.at(point)[i]);
            if point < cells {
                sums[0] += medium.porosity.at(point)[0]
                    * (saturation.at(point)[0] - self.old.at(point)[0])
                    / self.step;
            }
        })?;
        Ok([total, wetting])
    }

    /// The derivatives of both forms by one entry of one variable's jets, in the cells and at one end of the faces.
    fn slopes(&self, variable: usize, end: usize, entry: usize) -> Result<[Samples; 2]> {
        let (space, jets) = (self.space(), &self.jets[variable]);
        let steepest = jets
            .all()
            .fold(0.0, |most, jet| largest(&jet[1..]).max(most));
        let unit = [self.pressure_scale, 1.0][variable];
        let change = NUDGE
            * if entry == 0 {
                unit
            } else {
                steepest.max(1e-3 * unit / space.cells.diameter(0))
            };
        let moved = space.by_site(Region::All, 4, |site, _, values| {
            let is_moved = matches!(site, Site::Side(_, 1)) == (end == 1);
            for (point, jet) in space.points(site).zip(values.chunks_exact_mut(4)) {
                jet.copy_from_slice(jets.at(point));
                jet[entry] += if is_moved { change } else { 0.0 };
            }
            Ok(())
        })?;
        let forms = self.forms([0, 1].map(|other| {
            if other == variable {
                &moved
            } else {
                &self.jets[other]
            }
        }))?;
        let slope = |i: usize| {
            forms[i].map(4, |point, own, slopes| {
                (0..4).for_each(|j| slopes[j] = (own[j] - self.forms[i].at(point)[j]) / change)
            })
        };
        Ok([slope(0)?, slope(1)?])
    }

    /// The blocks of both equations for one variable.
    fn column(&self, variable: usize) -> Result<[Csr; 2]> {
        let by_entry = |end| {
            (0..=self.space().dimension())
                .map(|entry| self.slopes(variable, end, entry))
                .collect::<Result<Vec<_>>>()
        };
        let ends = [by_entry(0)?, by_entry(1)?];
        let block = |form: usize| {
            self.space().matrix(&[&Differences {
                slopes: ends
                    .each_ref()
                    .map(|slopes| slopes.iter().map(|both| &both[form]).collect()),
            }])
        };
        Ok([block(0)?, block(1)?])
    }
}

impl Nonlinear for Step<'_> {
    fn residual(&mut self, x: &[f64]) -> Result<f64> {
        let (space, source) = (self.medium.posed.space, &self.lagged.source);
        let (pressure, saturation) = x.split_at(space.size());
        self.jets = [
            space.jets(Region::All, pressure)?,
            space.jets(Region::All, saturation)?,
        ];
        self.forms = self.forms(self.jets.each_ref())?;
        self.residual.clear();
        for (form, phases) in self.forms.iter().zip([2, 1]) {
            let load = space.moments(|point| source.at(point)[..phases].iter().sum())?;
            self.residual.extend(
                load.iter()
                    .zip(space.test(Region::All, &|point| form.jet(point))?)
                    .map(|(load, own)| load - own),
            );
        }
        self.gauge
            .iter()
            .for_each(|gauge| gauge.balance(&mut self.residual));
        Ok(largest(&self.residual))
    }

    fn step(&mut self, _: &[f64], step: &mut [f64]) -> Result<()> {
        let columns = [self.column(0)?, self.column(1)?];
        let mut matrix = stack(&[self.space().size(); 2], |form, variable| {
            Some((1.0, &columns[variable][form]))
        })?;
        self.gauge
            .iter()
            .for_each(|gauge| _ = gauge.pin(&mut matrix));
        Assembled::renew(self.system, matrix, Structure::General)?.solve(
            &self.residual,
            step,
            &mut Progress::steps(0),
        )?;
        let (space, saturation) = (self.space(), step.len() / 2);
        for cell in 0..space.cell_count() {
            let own = &mut step[saturation..][space.unknowns(cell)];
            let share = self.stride / largest(own).max(self.stride);
            own.iter_mut().for_each(|change| *change *= share);
        }
        self.stride = (self.stride * STRIDE_DECAY).max(MAX_STRIDE / 100.0);
        Ok(())
    }

    fn norm(&self, x: &[f64]) -> f64 {
        let (pressure, saturation) = x.split_at(x.len() / 2);
        largest(saturation).max(largest(pressure) / self.pressure_scale)
    }

    fn scale(&self, _: &[f64]) -> f64 {
        1.0
    }
}

/// The diffusions of both variables with the greatest coefficients that any saturation gives.
///
/// The saturation's jumps are also penalised by the speed of its fastest wave. Upwinding alone does not damp a jump between
/// saturations at which one phase is at rest.
fn bounding_operators(medium: &Medium, velocity: &Samples) -> Result<[Operator; 2]> {
    let (space, bounds) = (medium.posed.space, Mobilities::bounds(medium, Region::All)?);
    let operator = |variable: usize| {
        medium.operator(
            variable,
            medium.conductivity(|point| bounds.at(point)[variable])?,
            None,
        )
    };
    let (pressure, mut saturation) = (operator(0)?, operator(1)?);
    for (face, link) in space.interior_links() {
        let speeds = (0..link.ends().count())
            .flat_map(|end| space.points(Site::Side(face, end)))
            .map(|point| bounds.at(point)[2] * length(velocity.vector(point)));
        saturation.penalties.values[face] += speeds.fold(0.0, f64::max);
    }
    Ok([pressure, saturation])
}

pub fn advance(
    medium: &Medium,
    fraction: Vec<f64>,
    step: f64,
    kept: &mut Kept,
    progress: &mut Progress,
) -> Result<State> {
    let (space, lagged) = (medium.posed.space, Lagged::new(medium, fraction, kept)?);
    let operators = bounding_operators(medium, &lagged.state.velocity)?;
    let mut x = memory::with_capacity(2 * space.size())?;
    x.extend(lagged.state.pressure.iter().chain(&lagged.state.fraction));
    kept.has_low_penalty |= operators.iter().any(|operator| operator.penalties.is_low);
    let unset = || [0, 1].map(|_| Samples::constant(&[0.0; 4]));
    let mut equations = Step {
        medium,
        step,
        lagged: &lagged,
        old: space.jets(Region::Cells, &lagged.state.fraction)?,
        gauge: operators[0]
            .is_floating()
            .then(|| Gauge::new(space, 0))
            .transpose()?,
        operators,
        pressure_scale: Some(largest(&lagged.state.pressure))
            .filter(|&most| most > 0.0)
            .unwrap_or(1.0),
        stride: MAX_STRIDE,
        jets: unset(),
        forms: unset(),
        residual: memory::with_capacity(x.len())?,
        system: &mut kept.coupled,
    };
    progress.limit = progress.limit.min(MAX_ITERATIONS);
    newton::solve(&mut equations, Damping::None, &mut x, progress)?;
    equations
        .gauge
        .iter()
        .for_each(|gauge| gauge.centre(&mut x));
    let fraction = memory::copied(&x[space.size()..])?;
    x.truncate(space.size());
    Ok(State {
        pressure: x,
        velocity: space.flow(&equations.forms[0])?,
        fraction,
    })
}
