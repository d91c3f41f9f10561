use crate::Result;
use crate::fit::AxisKnots;
use crate::linalg::SparseRows;
use crate::spline::ANY_ORDER;

/// A new knot may be at most this many times further from one neighbour than from the other.
const MAX_IMBALANCE: f64 = 10.0;

/// The tensor-product coefficients, last axis fastest, as linear functions of a fit's unknowns.
#[derive(Debug, Default)]
pub struct Embedding {
    /// The number of unknowns.
    pub unknowns: usize,
    /// A row for each coefficient.
    pub terms: SparseRows,
}

impl Embedding {
    /// Adds a row to `penalty` for each interior knot of an axis and each line of coefficients along
    /// it. A line is given by its first coefficient, and its others follow `stride` apart.
    pub(super) fn add_jump_rows(
        &self,
        knots: &AxisKnots,
        lines: impl Iterator<Item = usize> + Clone,
        stride: usize,
        penalty: &mut SparseRows,
    ) -> Result<()> {
        let mut jumps = [0.0; ANY_ORDER];
        let jumps = &mut jumps[..knots.degree() + 2];
        for knot in 0..knots.interior().len() {
            knots.jumps(knot, 1.0, jumps);
            for line in lines.clone() {
                let terms = |(i, &jump)| self.terms.scaled_row(line + i * stride, jump);
                penalty.push((knot..).zip(&*jumps).flat_map(terms))?;
            }
        }
        Ok(())
    }
}

/// A family of tensor-product splines that a search moves through by adding knots.
pub trait Space {
    /// The current knots of each axis.
    fn knots(&self) -> &[AxisKnots];

    /// Numbers the unknowns for the current knots.
    fn embed(&mut self) -> Result<Embedding>;

    /// The rows, in the unknowns of the latest embedding, whose squares measure roughness.
    fn penalty(&self, embedding: &Embedding) -> Result<SparseRows>;

    /// The axes that have room for a knot, those that win a tie first.
    fn growable_axes(&self) -> impl Iterator<Item = usize>;

    /// If the intervals of an axis compete for knots in pairs, half a turn apart: that distance.
    fn pairing(&self, _axis: usize) -> Option<f64> {
        None
    }

    /// Adds a knot proposed for an interval, unless it would be too close to an old one.
    fn try_insert(&mut self, axis: usize, interval: usize, knot: f64) -> Result<bool>;
}

/// Whether `knot` leaves a fair part of the interval on each side.
pub(super) fn is_well_placed(knots: &AxisKnots, interval: usize, knot: f64) -> bool {
    let knot = knots.precision().round(knot);
    let (before, after) = (
        knot - knots.breaks()[interval],
        knots.breaks()[interval + 1] - knot,
    );
    after <= MAX_IMBALANCE * before && before <= MAX_IMBALANCE * after
}

/// Adds `knot` if it is well placed, and says so.
pub(super) fn try_insert(knots: &mut AxisKnots, interval: usize, knot: f64) -> Result<bool> {
    let is_accepted = is_well_placed(knots, interval, knot);
    if is_accepted {
        knots.insert([knot].into_iter())?;
    }
    Ok(is_accepted)
}
