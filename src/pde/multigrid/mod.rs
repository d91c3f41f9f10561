//! The multigrid cycle, over any hierarchy of spaces.

mod ascending;

pub use ascending::Dynamic;

use crate::Result;
use crate::linalg::krylov::Operator;

/// Where in a cycle a smoother runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Before the coarse correction, on an `x` that is zero whatever the array holds.
    FromZero,
    /// Before the coarse correction.
    Before,
    /// After it.
    After,
}

/// Matrices on coarser and coarser spaces. Level 0 is the finest.
pub trait Hierarchy {
    /// The number of levels.
    fn depth(&self) -> usize;

    /// The matrix of a level.
    fn operator(&self, level: usize) -> &dyn Operator;

    /// Damps the part of the error in `x` that the next level cannot represent. `spare` is a free vector.
    fn smooth(
        &mut self,
        level: usize,
        stage: Stage,
        b: &[f64],
        x: &mut [f64],
        spare: &mut [f64],
    ) -> Result<()>;

    /// Sets `coarse`, on the next level, from a residual on this one.
    fn restrict(&mut self, level: usize, fine: &[f64], coarse: &mut [f64]) -> Result<()>;

    /// Adds a function of the next level to one of this.
    fn add_prolonged(&mut self, level: usize, coarse: &[f64], fine: &mut [f64]) -> Result<()>;

    /// Solves on the last level.
    fn solve_coarsest(&mut self, b: &[f64], x: &mut [f64]) -> Result<()>;
}

/// What lies between a level and the next.
struct Vectors {
    residual: Vec<f64>,
    coarse_b: Vec<f64>,
    coarse_x: Vec<f64>,
}

/// A hierarchy with the vectors that cycles need.
pub struct Multigrid<H> {
    /// The levels.
    pub hierarchy: H,
    /// How often a level turns to the next: 1 for a V cycle, 2 for a W cycle.
    visits: usize,
    vectors: Vec<Vectors>,
}

impl<H: Hierarchy> Multigrid<H> {
    /// `visits` is 1 for V cycles and 2 for W cycles.
    pub fn new(hierarchy: H, visits: usize) -> Result<Self> {
        let vectors = (1..hierarchy.depth()).map(|coarse| {
            Ok(Vectors {
                residual: hierarchy.operator(coarse - 1).vector()?,
                coarse_b: hierarchy.operator(coarse).vector()?,
                coarse_x: hierarchy.operator(coarse).vector()?,
            })
        });
        Ok(Self {
            vectors: vectors.collect::<Result<_>>()?,
            hierarchy,
            visits,
        })
    }

    /// Sets `x` to the outcome of one cycle from zero, which makes this a preconditioner.
    pub fn cycle(&mut self, b: &[f64], x: &mut [f64]) -> Result<()> {
        self.cycle_on(0, Stage::FromZero, b, x)
    }

    /// One cycle from any level down. `start` is [`Stage::FromZero`] or [`Stage::Before`].
    pub fn cycle_on(&mut self, level: usize, start: Stage, b: &[f64], x: &mut [f64]) -> Result<()> {
        let vectors = &mut self.vectors[level..];
        descend(
            &mut self.hierarchy,
            (level, self.visits),
            vectors,
            start,
            b,
            x,
        )
    }
}

fn descend(
    hierarchy: &mut dyn Hierarchy,
    (level, visits): (usize, usize),
    vectors: &mut [Vectors],
    start: Stage,
    b: &[f64],
    x: &mut [f64],
) -> Result<()> {
    let Some((own, deeper)) = vectors.split_first_mut() else {
        return hierarchy.solve_coarsest(b, x);
    };
    hierarchy.smooth(level, start, b, x, &mut own.residual)?;
    hierarchy
        .operator(level)
        .residual(b, x, &mut own.residual)?;
    hierarchy.restrict(level, &own.residual, &mut own.coarse_b)?;
    for visit in 0..if deeper.is_empty() { 1 } else { visits } {
        let start = if visit == 0 {
            Stage::FromZero
        } else {
            Stage::Before
        };
        let (b, x) = (&own.coarse_b, &mut own.coarse_x);
        descend(hierarchy, (level + 1, visits), deeper, start, b, x)?;
    }
    hierarchy.add_prolonged(level, &own.coarse_x, x)?;
    hierarchy.smooth(level, Stage::After, b, x, &mut own.residual)
}
