//! Products of splines on unrelated knots.

use super::cubic_product;
use super::operands::{checked_common_domain, common_components, common_knots, common_mode};
use super::parts::{Array, AxisParts, Parts};
use super::product_terms::Terms;
use super::refinement::blossom_row;
use crate::Result;
use crate::error::invalid;
use crate::linalg::{Matrix, StoredLu};
use crate::memory::{self, area};
use crate::spline::basis::combine;
use crate::spline::{Axis, MAX_DEGREE, Spline};

/// The plain formula is refused if a coefficient has more terms than this.
const MAX_PLAIN_TERMS: f64 = 1e6;

/// How to find the coefficients of a product.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProductMethod {
    /// Mørken's formula with equal terms grouped. It is accurate at any degree.
    #[default]
    Factored,
    /// The same sum with every term apart.
    Plain,
    /// Interpolation at the Greville points, which is ill conditioned at high degree.
    Collocation,
    /// Through the matrices of a [`Product`].
    Matrix,
}

fn product_axis(index: usize, a: &Axis, b: &Axis) -> Result<AxisParts> {
    let degree = a.order() + b.order() - 2;
    let knots = common_knots(
        [a.knots(), b.knots()],
        degree,
        checked_common_domain(index, a, b)?,
    )?;
    Ok(AxisParts {
        knots,
        degree,
        outside: common_mode(a, b, true),
        is_periodic: false,
    })
}

/// The product along one axis: each factor's blossom for every term, and the terms' weights.
pub(super) struct AxisProduct {
    pub blossoms: [Matrix; 2],
    pub means: Matrix,
}

impl AxisProduct {
    pub fn new(terms: &Terms) -> Result<Self> {
        let (mut blossoms, mut means) = (
            terms
                .factors
                .map(|knots| Matrix::new(knots.coefficient_count())),
            Matrix::new(0),
        );
        let mut row = [0.0; MAX_DEGREE + 1];
        terms.for_each(|coefficient| {
            let weights = &coefficient.pattern.weights;
            for term in 0..weights.len() {
                let places = coefficient
                    .pattern
                    .places(term, terms.product.degree())
                    .split_at(terms.factors[0].degree());
                for (factor, places) in [places.0, places.1].into_iter().enumerate() {
                    let (knots, span) = (terms.factors[factor], coefficient.spans[factor]);
                    blossom_row(
                        knots,
                        span,
                        places
                            .iter()
                            .map(|&place| coefficient.inner_knots[usize::from(place)]),
                        &mut row[..knots.order()],
                    );
                    blossoms[factor].push_run(span + 1 - knots.order(), &row[..knots.order()])?;
                }
            }
            means.push_run(means.columns, weights)?;
            means.columns += weights.len();
            Ok(())
        })?;
        Ok(Self { blossoms, means })
    }
}

/// The bilinear map from the coefficients of splines on two sets of knots to those of their product.
pub struct Product {
    /// For each axis, the knots of each factor.
    factors: Vec<[Axis; 2]>,
    axes: Vec<AxisParts>,
    maps: Vec<AxisProduct>,
}

impl Product {
    /// For splines with the knots and degrees of these two.
    pub fn new(a: &Spline, b: &Spline) -> Result<Self> {
        common_components(a, b)?;
        let mut product = Self {
            factors: Vec::new(),
            axes: Vec::new(),
            maps: Vec::new(),
        };
        for (index, (a, b)) in a.axes().iter().zip(b.axes()).enumerate() {
            let axis = product_axis(index, a, b)?;
            product.maps.push(AxisProduct::new(&Terms::new(
                [a.knots(), b.knots()],
                axis.view(),
                true,
            )?)?);
            product.factors.push([a.try_clone()?, b.try_clone()?]);
            product.axes.push(axis);
        }
        Ok(product)
    }

    /// The product of two splines on those knots.
    pub fn apply(&self, a: &Spline, b: &Spline) -> Result<Spline> {
        common_components(a, b)?;
        let blossoms = |factor: usize, spline: &Spline| {
            let is_same = |(own, given): (&[Axis; 2], &Axis)| {
                own[factor].order() == given.order()
                    && own[factor].knots().values() == given.knots().values()
            };
            if spline.dimension() != self.axes.len()
                || !self.factors.iter().zip(spline.axes()).all(is_same)
            {
                invalid!("factor {factor} does not have the knots that the product was made for");
            }
            let mut array = Array::of(spline)?;
            self.maps
                .iter()
                .enumerate()
                .try_for_each(|(axis, map)| array.apply(axis, &map.blossoms[factor]))
                .map(|()| array)
        };
        let mut coefficients = blossoms(0, a)?.combine(blossoms(1, b)?, |a, b| a * b)?;
        self.maps
            .iter()
            .enumerate()
            .try_for_each(|(axis, map)| coefficients.apply(axis, &map.means))?;
        let mut axes = self
            .axes
            .iter()
            .map(AxisParts::try_clone)
            .collect::<Result<Vec<_>>>()?;
        axes.iter_mut()
            .zip(a.axes().iter().zip(b.axes()))
            .for_each(|(axis, (a, b))| axis.outside = common_mode(a, b, true));
        Parts { axes, coefficients }.into_spline()
    }

    /// The map along one axis. Column `i * n + j`, with `n` the second factor's number of B-splines,
    /// holds the coefficients of B-spline `i` of the first times B-spline `j` of the second.
    pub fn matrix(&self, axis: usize) -> Result<Matrix> {
        let Some(AxisProduct {
            blossoms: [first, second],
            means,
        }) = self.maps.get(axis)
        else {
            invalid!(
                "axis = {axis} is not below the dimension, {}",
                self.maps.len()
            );
        };
        let (mut matrix, mut parts) = (
            Matrix::new(area(first.columns, second.columns)?),
            Vec::new(),
        );
        for row in 0..means.rows.row_count() {
            parts.clear();
            for (term, (i, share)) in means.rows.row(row).iter().flat_map(|&(term, weight)| {
                first
                    .rows
                    .scaled_row(term, weight)
                    .map(move |entry| (term, entry))
            }) {
                second
                    .rows
                    .scaled_row(term, share)
                    .try_for_each(|(j, part)| {
                        memory::push(&mut parts, (i * second.columns + j, part))
                    })?;
            }
            parts.sort_unstable_by_key(|part| part.0);
            matrix.rows.push(
                parts
                    .chunk_by(|a, b| a.0 == b.0)
                    .map(|same| (same[0].0, same.iter().map(|part| part.1).sum())),
            )?;
        }
        Ok(matrix)
    }
}

impl Spline {
    /// The product, component by component, where the domains overlap. With it comes the number of
    /// terms summed or, for collocation, the condition number. Several variables need a method that
    /// separates: the factored formula or its matrices.
    pub fn product(&self, other: &Self, method: ProductMethod) -> Result<(Self, f64)> {
        let components = common_components(self, other)?;
        if method == ProductMethod::Matrix
            || (method == ProductMethod::Factored && self.dimension() > 1)
        {
            let product = Product::new(self, other)?;
            return Ok((
                product.apply(self, other)?,
                product
                    .maps
                    .iter()
                    .map(|map| map.means.columns as f64)
                    .product(),
            ));
        }
        let (factors, axis) = (
            [self.as_curve()?.knots(), other.as_curve()?.knots()],
            product_axis(0, &self.axes()[0], &other.axes()[0])?,
        );
        let terms = Terms::new(factors, axis.view(), method != ProductMethod::Plain)?;
        if method == ProductMethod::Plain && terms.ungrouped_count() > MAX_PLAIN_TERMS {
            invalid!(
                "the plain formula would have {:e} terms for each coefficient",
                terms.ungrouped_count()
            );
        }
        let (mut values, mut figure) = (Vec::new(), 0.0);
        for component in 0..components {
            let coefficients =
                [self, other].map(|spline| spline.component(component % spline.components()));
            figure = match method {
                ProductMethod::Collocation => collocate(&terms, coefficients, &mut values)?,
                ProductMethod::Factored if factors.iter().all(|knots| knots.degree() == 3) => {
                    cubic_product::multiply(factors, coefficients, axis.view(), &mut values)? as f64
                }
                _ => terms.multiply(coefficients, &mut values)? as f64,
            };
        }
        let coefficients = Array {
            shape: vec![components, axis.view().coefficient_count()],
            values,
        };
        Ok((
            Parts {
                axes: vec![axis],
                coefficients,
            }
            .into_spline()?,
            figure,
        ))
    }
}

/// Appends the product's coefficients, and returns the condition number in the maximum norm. The
/// matrix is totally positive with rows that sum to 1, so alternating signs give that exactly.
fn collocate(terms: &Terms, coefficients: [&[f64]; 2], product: &mut Vec<f64>) -> Result<f64> {
    let (knots, order, count) = (
        terms.product,
        terms.product.order(),
        terms.product.coefficient_count(),
    );
    let (mut factor, mut sides, mut row) = (
        StoredLu::new(count, order)?,
        memory::with_capacity(area(count, 2)?)?,
        [0.0; MAX_DEGREE + 1],
    );
    for (index, support) in knots.values().windows(order + 1).enumerate() {
        let inner = &support[1..order.max(2)];
        let x =
            inner[0] + inner.iter().map(|knot| knot - inner[0]).sum::<f64>() / inner.len() as f64;
        // At a jump, a point belongs to the side on which its B-spline lives.
        let span = knots.span(x.min(support[order].next_down()));
        let mut value = 1.0;
        for (factor, coefficients) in terms.factors.iter().zip(coefficients) {
            let (span, row) = (factor.span(knots.at(span)), &mut row[..factor.order()]);
            factor.derivative_weights(span, x, 0, row);
            value *= combine(row, &coefficients[span + 1 - factor.order()..]);
        }
        sides.extend([value, if index % 2 == 0 { 1.0 } else { -1.0 }]);
        knots.derivative_weights(span, x, 0, &mut row[..order]);
        factor.push(span + 1 - order, &mut row[..order])?;
    }
    let mut solutions = Vec::new();
    let width = factor.solve(Some, &sides, 2, 2, &mut solutions)?;
    product.try_reserve(count)?;
    product.extend(solutions.chunks_exact(width).map(|row| row[0]));
    Ok(solutions
        .chunks_exact(width)
        .fold(0.0, |greatest, row| row[1].abs().max(greatest)))
}
