//! A problem on the weighted splines, set up.

use std::any::Any;
use std::f64::consts::PI;
use std::sync::Arc;

use super::assembly::Assembler;
use super::field::WebField;
use super::inverse::{Inverse, Plan};
use super::levels::{Ladder, galerkin};
use super::lift::Lift;
use super::region::Region;
use super::unknowns::Unknowns;
use super::{airy, forms};
use crate::error::invalid;
use crate::linalg::lanczos::Pencil;
use crate::linalg::sparse::Csr;
use crate::pde::{
    ConditionKind, Equation, Field, MatrixKind, Problem, Run, Settings, Smoother, System, Term,
    Warning,
};
use crate::{Error, Result, memory};

/// Coarsening stops at this many cells along the longer side.
const COARSEST: usize = 4;
/// From this many unknowns on, multigrid beats a factorisation for the lower degrees.
const MANY: usize = 100_000;

/// The matrices that only weighted splines have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WebMatrix {
    /// A row for each unknown: the coefficients of its function, before the division by the weight at its home.
    Extension,
    /// The unknowns of each function of the grid that is twice as coarse, as a column.
    Prolongation,
    /// The system's matrix on those functions.
    Coarse,
}

/// A problem on a [`WebSpace`](super::WebSpace), set up.
pub struct WebSystem {
    assembler: Assembler,
    matrix: Arc<Csr>,
    settings: Settings,
    inverse: Option<Inverse>,
    warning: Option<Warning>,
}

/// Between simply supported edges at the angle `a` a plate bends like `r^(π/a) sin(π θ/a)`, which the splines
/// approach too slowly once `a` is well above a right angle.
fn has_obtuse_support(problem: &Problem, region: &Region) -> Result<bool> {
    const WIDEST: f64 = 95.0 * PI / 180.0;
    const STRAIGHT: f64 = 1e-4;
    if !matches!(problem.equation(), Equation::Plate | Equation::Buckling) {
        return Ok(false);
    }
    Ok(region.corners()?.iter().any(|corner| {
        corner.angle > WIDEST
            && (corner.angle - PI).abs() > STRAIGHT
            && corner.tags.map(|tag| forms::order_on(problem, tag)) == [1, 1]
    }))
}

impl Assembler {
    /// Without extension, B-splines that meet the domain in one sliver are dependent up to rounding. Raising their
    /// diagonal in its last digits lets a factorisation through, and changes nothing that the domain sees.
    pub fn stabilised(&self, mut matrix: Csr) -> Csr {
        for (row, _) in self
            .unknowns
            .homes
            .iter()
            .enumerate()
            .filter(|(_, home)| home.is_none())
        {
            if let Some(at) = matrix.position(row, row) {
                matrix.values[at] += 1e-13 * matrix.values[at].abs() + 1e-290;
            }
        }
        matrix
    }

    /// The transfers to at most this many levels.
    fn ladder(&self, most: Option<usize>) -> Result<Ladder> {
        let (grid, degree) = (&self.basis.region.grid, self.unknowns.degree);
        let accuracy =
            |cells: [usize; 2]| (cells[0].max(cells[1]) as f64).powi(-(degree as i32) - 1);
        let mut ladder = Ladder::new(accuracy(grid.cells), Smoother::GaussSeidel);
        let (mut fine, mut fine_scales) = (self.unknowns.clone(), memory::copied(&self.scales)?);
        let (mut side, mut grid) = (grid.cells[0].max(grid.cells[1]), grid.coarsened()?);
        while most.map_or(side > COARSEST, |most| {
            side > 1 && ladder.accuracies.len() < most
        }) {
            let coarse = match Unknowns::new(&grid, degree, fine.is_extended) {
                Err(Error::GridTooCoarse(_)) => break,
                coarse => coarse?,
            };
            let (scales, mut transfer) = (
                Assembler::scales(&self.basis, &coarse)?,
                fine.prolongation(&coarse)?,
            );
            for (row, ends) in transfer.starts.windows(2).enumerate() {
                (ends[0]..ends[1]).for_each(|at| {
                    transfer.values[at] *= scales[transfer.indices[at] as usize] / fine_scales[row]
                });
            }
            ladder.add(transfer, accuracy(grid.cells))?;
            (fine, fine_scales, side, grid) = (
                Arc::new(coarse),
                scales,
                side.div_ceil(2),
                grid.coarsened()?,
            );
        }
        Ok(ladder)
    }
}

impl WebSystem {
    pub(super) fn new(
        assembler: Assembler,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Self> {
        let matrix = assembler.matrix(&forms::stiffness(problem, &assembler.basis.region)?)?;
        let matrix = Arc::new(assembler.stabilised(matrix));
        Ok(Self {
            warning: has_obtuse_support(problem, &assembler.basis.region)?
                .then_some(Warning::ObtuseCorner),
            assembler,
            matrix,
            settings: settings.clone(),
            inverse: None,
        })
    }

    /// One of its own matrices.
    pub fn web_matrix(&self, kind: WebMatrix) -> Result<Csr> {
        if kind == WebMatrix::Extension {
            return self.assembler.unknowns.extension.copied();
        }
        let Some(transfer) = self.assembler.ladder(Some(2))?.transfers.pop() else {
            return Err(Error::GridTooCoarse(
                "the grid has no coarser one that resolves the domain".into(),
            ));
        };
        if kind == WebMatrix::Coarse {
            galerkin(&self.matrix, &transfer)
        } else {
            transfer.prolongation.copied()
        }
    }

    /// Whether constants solve the equation without a load, so that an iteration would hide the singularity.
    fn is_floating(&self, problem: &Problem) -> bool {
        let is_loose = |tag| problem.condition(tag).kind == ConditionKind::Neumann;
        problem.equation() != Equation::PlaneStress
            && problem
                .term(Term::Reaction)
                .is_none_or(|reaction| reaction.is_zero())
            && self.assembler.basis.region.tags().into_iter().all(is_loose)
    }

    fn inverse(&mut self, problem: &Problem) -> Result<&mut Inverse> {
        let inverse = match self.inverse.take() {
            Some(inverse) => inverse,
            None if self.is_floating(problem) => return Err(Error::Singular),
            None => {
                let unknowns = &self.assembler.unknowns;
                let is_simple = [Term::Advection, Term::Reaction, Term::Diffusion]
                    .map(|term| problem.term(term))
                    .iter()
                    .flatten()
                    .all(|term| {
                        term.width() == 1 && term.as_constant().is_some_and(|value| value[0] >= 0.0)
                    });
                let is_large =
                    unknowns.count() >= MANY && unknowns.degree <= 3 && unknowns.is_extended;
                let prefers_multigrid =
                    is_simple && is_large && problem.equation() == Equation::Elliptic;
                let plan = Plan::new(&self.settings, prefers_multigrid);
                Inverse::new(self.matrix.clone(), &unknowns.places()?, plan, &|| {
                    self.assembler.ladder(self.settings.levels)
                })?
            }
        };
        Ok(self.inverse.insert(inverse))
    }

    fn lift(&mut self, problem: &Problem) -> Result<Option<Lift>> {
        let (basis, spacing) = (self.assembler.basis.clone(), self.settings.edge_spacing);
        forms::check(problem, &basis.region, basis.degree())?;
        if problem.equation() != Equation::PlaneStress {
            return Lift::of_conditions(&basis, problem, spacing);
        }
        let lift = airy::lift_of_tractions(&basis, problem, spacing)?;
        self.inverse(problem)?;
        let Some(inverse) = &mut self.inverse else {
            return Ok(Some(lift));
        };
        airy::with_compatible_holes(lift, &self.assembler, problem, inverse).map(Some)
    }

    fn load_with(&self, problem: &Problem, lift: Option<&Lift>) -> Result<Vec<f64>> {
        let region = &self.assembler.basis.region;
        let mut form = forms::load(problem, region);
        if let Some(lift) = lift {
            form.extend(
                forms::stiffness(problem, region)?
                    .into_iter()
                    .map(|integrand| forms::lifted(integrand, lift)),
            );
        }
        self.assembler.vector(&form)
    }

    fn field_with(
        &self,
        problem: &Problem,
        unknowns: &[f64],
        lift: Option<Lift>,
    ) -> Result<Arc<dyn Field>> {
        let mut field = WebField::new(
            self.assembler.basis.clone(),
            self.assembler.coefficients(unknowns)?,
        );
        (field.lift, field.has_stress) = (lift, problem.equation() == Equation::PlaneStress);
        Ok(Arc::new(field))
    }
}

impl System for WebSystem {
    fn unknown_count(&self) -> usize {
        self.matrix.rows
    }

    fn warning(&self) -> Option<Warning> {
        self.warning
    }

    fn solve(&mut self, problem: &Problem, run: &mut Run) -> Result<()> {
        if problem.equation() == Equation::Buckling {
            invalid!("the equation Buckling has modes, and no solution");
        }
        let lift = self.lift(problem)?;
        let load = run
            .load
            .map_or_else(|| self.load_with(problem, lift.as_ref()), memory::copied)?;
        let mut x = run.guess.map_or_else(
            || memory::filled(load.len(), 0.0),
            |guess| self.unknowns(guess),
        )?;
        run.warning = self.warning;
        let outcome = self.inverse(problem)?.solve(&load, &mut x, run);
        if x.iter().all(|x| x.is_finite()) {
            run.iterate = Some(self.field_with(problem, &x, lift)?);
        }
        outcome
    }

    fn matrix(&mut self, problem: &Problem, kind: MatrixKind) -> Result<Csr> {
        match kind {
            MatrixKind::System => self.matrix.copied(),
            _ if problem.equation() == Equation::Buckling => {
                self.assembler.matrix(&forms::geometric(problem)?)
            }
            _ => self.assembler.matrix(&[forms::mass()]),
        }
    }

    fn pencil(&mut self, problem: &Problem, tolerance: f64) -> Result<Pencil> {
        let mut pencil = Pencil::new(
            self.matrix.copied()?,
            self.matrix(problem, MatrixKind::Mass)?,
        );
        pencil.places = self.assembler.unknowns.places()?;
        pencil.has_indefinite_mass = problem.equation() == Equation::Buckling;
        let plan = Plan::new(&self.settings, false);
        if !plan.is_direct() {
            let cells = self
                .assembler
                .basis
                .region
                .grid
                .cells
                .into_iter()
                .max()
                .unwrap_or(1) as f64;
            let condition = cells.powi(if forms::is_fourth_order(problem.equation()) {
                4
            } else {
                2
            });
            if self.is_floating(problem) && !pencil.has_indefinite_mass {
                pencil.lowest_shift = -pencil.high_scale()? / condition;
            }
            plan.serve(
                &mut pencil,
                self.assembler.ladder(self.settings.levels)?,
                tolerance,
                condition,
            )?;
        }
        Ok(pencil)
    }

    fn load(&mut self, problem: &Problem) -> Result<Vec<f64>> {
        let lift = self.lift(problem)?;
        self.load_with(problem, lift.as_ref())
    }

    fn field(&mut self, problem: &Problem, unknowns: &[f64]) -> Result<Arc<dyn Field>> {
        let lift = self.lift(problem)?;
        self.field_with(problem, unknowns, lift)
    }

    fn unknowns(&self, field: &dyn Field) -> Result<Vec<f64>> {
        let Assembler {
            basis,
            unknowns,
            scales,
            ..
        } = &self.assembler;
        if !(field as &dyn Any)
            .downcast_ref::<WebField>()
            .is_some_and(|field| Arc::ptr_eq(&field.basis.region, &basis.region))
        {
            invalid!("the field is not of this space");
        }
        let mut values = memory::with_capacity(scales.len())?;
        values.extend(
            unknowns
                .free_slots()
                .zip(scales)
                .map(|(slot, scale)| field.coefficients()[slot] / scale),
        );
        Ok(values)
    }
}
