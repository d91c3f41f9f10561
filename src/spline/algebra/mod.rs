//! Exact integrals, inner products, refinement, sums and products of splines.
//!
//! The defaults add only terms of one sign, so they stay accurate on nearly coincident knots and at
//! high degree. The other methods are those of the papers, for comparison or for speed.

mod b_splines;
mod cubic_product;
mod derivative;
mod gram;
mod inner_product;
mod integrals;
mod knot_lists;
mod operands;
mod parts;
mod product;
mod product_terms;
mod refinement;
mod sum;

pub use b_splines::BSplines;
pub use gram::GramMethod;
pub use inner_product::InnerProductMethod;
pub use knot_lists::{one_sided, one_sided_integral};
pub use product::{Product, ProductMethod};
pub(crate) use refinement::blossom_row;
