//! The coefficients that Dirichlet faces hold. They interpolate the data at the Greville points, so that faces agree on
//! their common edges.

use super::unknowns::{Face, Unknowns};
use crate::Result;
use crate::pde::tensor::algebra::Matrix;
use crate::pde::tensor::interpolation::{indices_of, interpolate};
use crate::pde::{Coefficient, ConditionKind, Problem};

struct HeldFace {
    slot: usize,
    /// The function of that slot which is 1 on the face.
    function: usize,
    /// The functions in each slot, with 1 for its own.
    counts: [usize; 3],
    coefficients: Vec<f64>,
}

/// The faces whose data are not zero.
pub struct Held(Vec<HeldFace>);

impl HeldFace {
    fn new(unknowns: &Unknowns, face: Face, data: &Coefficient) -> Result<Self> {
        let bases = face.bases(&unknowns.bases);
        let counts = bases.each_ref().map(|basis| basis.function_count());
        let name = format_args!("the value on boundary {}", face.tag());
        let coefficients = interpolate(&unknowns.space, &bases, name, data)?;
        let function = face.side * (unknowns.bases[face.slot].function_count() - 1);
        Ok(Self {
            slot: face.slot,
            function,
            counts,
            coefficients,
        })
    }
}

impl Held {
    pub fn new(unknowns: &Unknowns, problem: &Problem) -> Result<Self> {
        let (space, faces) = (&unknowns.space, || {
            unknowns.faces(problem, ConditionKind::Dirichlet)
        });
        let side = faces().find(|(face, _)| space.has_axis && face.axis == 1);
        let apex = side.map(|(_, data)| {
            (
                Face {
                    axis: 0,
                    slot: space.slots()[0],
                    side: 0,
                },
                data,
            )
        });
        let faces = faces().chain(apex);
        faces
            .map(|(face, data)| HeldFace::new(unknowns, face, data))
            .collect::<Result<_>>()
            .map(Self)
    }

    /// The first face that holds the coefficient of these functions.
    fn holder(&self, functions: [usize; 3]) -> Option<&HeldFace> {
        self.0
            .iter()
            .find(|face| functions[face.slot] == face.function)
    }

    /// The coefficient of these functions, one of which is held.
    pub fn value(&self, mut functions: [usize; 3]) -> f64 {
        self.holder(functions).map_or(0.0, |face| {
            functions[face.slot] = 0;
            face.coefficients
                [(functions[2] * face.counts[1] + functions[1]) * face.counts[0] + functions[0]]
        })
    }

    /// Takes from a load what the held coefficients put on this process's rows.
    pub fn lift(&self, unknowns: &Unknowns, matrix: &Matrix, load: &mut [f64]) {
        let layout = &unknowns.layout;
        // The rows that reach a function, each with the offset at which it does.
        let reaching = |slot: usize, function: usize| {
            let (extent, reach) = (&layout.extents[slot], matrix.reach[slot]);
            let position =
                function as isize - unknowns.bases[slot].first() as isize + reach.below as isize;
            let rows = (0..reach.width).filter_map(move |offset| {
                Some((extent.index_at(position - offset as isize)?, offset))
            });
            rows.filter(|(row, _)| extent.own().contains(row))
        };
        for face in &self.0 {
            for (number, &value) in face.coefficients.iter().enumerate() {
                let mut functions = indices_of(number, face.counts);
                functions[face.slot] = face.function;
                if !self
                    .holder(functions)
                    .is_some_and(|holder| std::ptr::eq(holder, face))
                {
                    continue;
                }
                for (k, up) in reaching(2, functions[2]) {
                    for (j, across) in reaching(1, functions[1]) {
                        let line =
                            &mut load[layout.line_number([j, k]) * layout.extents[0].count()..];
                        for (i, along) in reaching(0, functions[0]) {
                            line[i] -= value * matrix.entry(i, [j, k], [along, across, up]);
                        }
                    }
                }
            }
        }
    }
}
