//! Vector fields whose curl is square integrable, on a box in three dimensions.
//!
//! Component `c` has one degree less along axis `c`, in a basis scaled so that a derivative takes the differences of the
//! coefficients. Gradients then lie in the space, and their curl vanishes exactly.

mod auxiliary;
mod blocks;
mod field;
mod system;

use std::sync::Arc;

pub use field::CurlField;

use super::{Basis, TensorSpace};
use crate::Result;
use crate::error::invalid;
use crate::pde::{Field, Problem, Settings, Space, System};

/// The edge elements that go with a scalar space. Coefficients come one component after another.
pub struct CurlSpace {
    scalar: TensorSpace,
}

impl CurlSpace {
    /// The space that holds the gradients of `scalar`.
    pub fn new(scalar: &TensorSpace) -> Result<Self> {
        let is_plain = scalar.geometry.is_box()
            && scalar.team.count() == 1
            && scalar.axes.iter().all(|axis| !axis.is_periodic);
        if scalar.axes.len() != 3 || !is_plain {
            invalid!(
                "edge elements need a box in three dimensions, with no map and no periodic axis, on one rank"
            );
        }
        if let Some(axis) = scalar
            .axes
            .iter()
            .position(|axis| axis.function_count() < 3)
        {
            invalid!("axis {axis} has no function that vanishes at both ends");
        }
        Ok(Self {
            scalar: scalar.clone(),
        })
    }

    /// The bases of the functions that vanish on the boundary, with those of their derivatives along some axes.
    fn bases(&self, is_lowered: impl Fn(usize) -> bool) -> [Basis; 3] {
        std::array::from_fn(|axis| match is_lowered(axis) {
            true => self.scalar.axes[axis].of_derivatives(),
            false => self.scalar.axes[axis].holding([true; 2]),
        })
    }

    fn component(&self, component: usize) -> [Basis; 3] {
        self.bases(|axis| axis == component)
    }
}

impl Space for CurlSpace {
    fn dimension(&self) -> usize {
        3
    }

    fn coefficient_count(&self) -> usize {
        (0..3)
            .map(|c| {
                self.component(c)
                    .iter()
                    .map(Basis::function_count)
                    .product::<usize>()
            })
            .sum()
    }

    fn field(self: Arc<Self>, coefficients: Vec<f64>) -> Result<Arc<dyn Field>> {
        Ok(Arc::new(CurlField::new(self, coefficients)?))
    }

    fn discretise(
        self: Arc<Self>,
        problem: &Problem,
        settings: &Settings,
    ) -> Result<Box<dyn System>> {
        Ok(Box::new(system::CurlCurl::new(self, problem, settings)?))
    }
}
