//! Beams on a plate, which a problem keeps as the constants of a term.

use super::assembly::Integrand;
use super::jet::{Jet, Point, left_of};
use super::region::Over;
use super::shape::{Segment, check_length};
use crate::Result;
use crate::error::{check_finite, invalid};
use crate::pde::{Coefficient, Problem, Term};

/// A straight beam on a plate.
#[derive(Clone, Copy, Debug)]
pub struct Stiffener {
    /// Its ends.
    pub ends: [Point; 2],
    /// Its bending stiffness, `E I`.
    pub rigidity: f64,
    /// Its axial force in buckling, with tension positive.
    pub force: f64,
    /// Its polar radius of gyration.
    pub gyration: f64,
    /// How far to the left of the line its centroid is.
    pub offset: f64,
}

impl Stiffener {
    fn from_values(
        &[x0, y0, x1, y1, rigidity, force, gyration, offset]: &[f64; 8],
    ) -> Result<Self> {
        check_length(
            "a stiffener's length",
            Segment::new([x0, y0], [x1, y1]).length,
        )?;
        if rigidity < 0.0 || gyration < 0.0 {
            invalid!(
                "a stiffener's rigidity = {rigidity:?} or radius of gyration = {gyration:?} is negative"
            );
        }
        Ok(Self {
            ends: [[x0, y0], [x1, y1]],
            rigidity,
            force,
            gyration,
            offset,
        })
    }

    /// Appends it to the stiffeners of a problem.
    pub fn add_to(self, problem: &mut Problem) -> Result<()> {
        let [[x0, y0], [x1, y1]] = self.ends;
        let own = [
            x0,
            y0,
            x1,
            y1,
            self.rigidity,
            self.force,
            self.gyration,
            self.offset,
        ];
        check_finite("the stiffener", &own)?;
        Self::from_values(&own)?;
        let all = [
            problem
                .term(Term::Stiffeners)
                .and_then(Coefficient::as_constant)
                .unwrap_or_default(),
            &own,
        ]
        .concat();
        let all = Coefficient::constant(&all)
            .or_else(|_| invalid!("a plate has at most {} stiffeners", all.len() / 8 - 1))?;
        problem.set(Term::Stiffeners, all);
        Ok(())
    }

    pub(super) fn all(problem: &Problem) -> Result<Vec<Self>> {
        match problem
            .term(Term::Stiffeners)
            .map(|term| term.as_constant().map(<[f64]>::as_chunks))
        {
            None => Ok(Vec::new()),
            Some(Some((records, []))) => records.iter().map(Self::from_values).collect(),
            Some(_) => invalid!("the stiffeners must be constants, eight for each"),
        }
    }

    pub(super) fn segment(&self) -> Segment {
        Segment::new(self.ends[0], self.ends[1])
    }

    pub(super) fn bending<'a>(&self) -> Integrand<'a> {
        let curvature = second_derivative(self.segment().tangent, self.segment().tangent);
        self.integrand(&[(self.rigidity, curvature, curvature)])
    }

    /// The work that its compression does as the plate deflects.
    pub(super) fn geometric<'a>(&self) -> Integrand<'a> {
        let (
            Self {
                force,
                gyration,
                offset,
                ..
            },
            tangent,
        ) = (*self, self.segment().tangent);
        let (slope, twist) = (
            Jet::affine(0.0, tangent).0,
            second_derivative(tangent, left_of(tangent)),
        );
        self.integrand(&[
            (-force, slope, slope),
            (-force * gyration * gyration, twist, twist),
            (force * offset, slope, twist),
            (force * offset, twist, slope),
        ])
    }

    /// The integral along it of a sum of `factor * (test . jet) * (trial . jet)`.
    fn integrand<'a>(&self, terms: &[(f64, [f64; 6], [f64; 6])]) -> Integrand<'a> {
        let form: [f64; 36] = std::array::from_fn(|i| {
            terms
                .iter()
                .map(|(factor, test, trial)| factor * test[i / 6] * trial[i % 6])
                .sum()
        });
        Integrand::new(Over::Segment(self.segment()), 2, move |_, _, values| {
            values.as_chunks_mut().0.fill(form);
            Ok(())
        })
    }
}

/// What takes the second derivative in two directions from a jet.
fn second_derivative(a: Point, b: Point) -> [f64; 6] {
    [
        0.0,
        0.0,
        0.0,
        a[0] * b[0],
        a[0] * b[1] + a[1] * b[0],
        a[1] * b[1],
    ]
}
