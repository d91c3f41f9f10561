//! The integral of a spline times another spline or a function, after Vermeulen, Bartels and Heppler,
//! "Integrating products of B-splines".

use super::ProductMethod;
use super::gram::{GramMethod, common_domain, for_each_common_piece, for_each_part};
use super::integrals::oriented;
use super::knot_lists::Pascal;
use super::operands::common_components;
use super::parts::Parts;
use super::refinement::{clamped, merged_breaks};
use crate::linalg::gauss;
use crate::simd::scan;
use crate::spline::basis::combine;
use crate::spline::{Beyond, Curve, Knots, MAX_DEGREE, Spline, calculus};
use crate::{Result, memory};

/// How to integrate the product of two splines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InnerProductMethod {
    /// An exact Gauss rule on each piece.
    #[default]
    Gauss,
    /// Each pair of B-splines by [`GramMethod::Recurrence`].
    Recurrence,
    /// The Bézier form of each piece.
    Bezier,
    /// The product as a spline.
    Product,
    /// Repeated integration by parts, which loses digits on close knots.
    ByParts,
}

impl Spline {
    /// The integral of the product of two splines of one variable between two limits, component by
    /// component. Each counts as zero outside its domain.
    pub fn inner_product(
        &self,
        other: &Self,
        limits: (f64, f64),
        method: InnerProductMethod,
    ) -> Result<Vec<f64>> {
        let (components, x, y) = (
            common_components(self, other)?,
            self.as_curve()?.knots(),
            other.as_curve()?.knots(),
        );
        let ((limits, sign), mut sums) = (
            oriented(limits, common_domain(x, y))?,
            memory::filled(components, 0.0)?,
        );
        if limits.0 == limits.1 {
            return Ok(sums);
        }
        let pair = |component: usize| {
            [self, other].map(|spline| spline.component(component % spline.components()))
        };
        match method {
            InnerProductMethod::Gauss => by_gauss([x, y], limits, pair, &mut sums)?,
            InnerProductMethod::Recurrence => {
                for_each_part(x, y, limits, GramMethod::Recurrence, &mut |i, j, part| {
                    sums.iter_mut().enumerate().for_each(|(component, sum)| {
                        *sum += part * pair(component)[0][i] * pair(component)[1][j]
                    });
                })?
            }
            InnerProductMethod::Bezier => by_bezier_pieces([self, other], limits, &mut sums)?,
            InnerProductMethod::Product => {
                let (product, _) = self.product(other, ProductMethod::Factored)?;
                product.axes()[0]
                    .knots()
                    .accurate_integrals(limits, |index, part| {
                        sums.iter_mut().enumerate().for_each(|(component, sum)| {
                            *sum += part * product.component(component)[index]
                        });
                    })?;
            }
            InnerProductMethod::ByParts => {
                for (component, sum) in sums.iter_mut().enumerate() {
                    let (mut integrated, own) = (Parts::of(other)?, component % other.components());
                    integrated.restrict(0, limits)?;
                    *sum = self.by_parts(
                        component % self.components(),
                        limits,
                        &mut |_, points, values| {
                            integrated.integrate(0)?;
                            let knots = integrated.axes[0].view();
                            Curve::new(
                                knots,
                                &integrated.coefficients.values[own * knots.coefficient_count()..],
                            )?
                            .evaluate(points, Beyond::Clamp, values);
                            Ok(())
                        },
                    )?;
                }
            }
        }
        sums.iter_mut().for_each(|sum| *sum *= sign);
        crate::error::check_finite("integrals", &sums)?;
        Ok(sums)
    }

    /// The integral of each component times a function, by a Gauss rule of `points` points a piece.
    pub fn integral_against(
        &self,
        limits: (f64, f64),
        points: usize,
        function: impl FnMut(&[f64], &mut [f64]) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let moments = self.as_curve()?.knots().moments(limits, points, function)?;
        memory::collected(
            (0..self.components()).map(|component| scan::dot(self.component(component), &moments)),
        )
    }

    /// The exact integral of each component times a function that is known by its antiderivatives:
    /// `antiderivative(r, x, values)` gives the `r`-th, for `r` from 1 to the spline's order.
    pub fn integral_by_parts(
        &self,
        limits: (f64, f64),
        mut antiderivative: impl FnMut(usize, &[f64], &mut [f64]) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let (limits, sign) = oriented(limits, self.as_curve()?.knots().domain())?;
        let mut sums = memory::filled(self.components(), 0.0)?;
        for (component, sum) in sums.iter_mut().enumerate().filter(|_| limits.0 < limits.1) {
            *sum = sign * self.by_parts(component, limits, &mut antiderivative)?;
        }
        Ok(sums)
    }

    /// Each derivative of the spline jumps at the limits and at some knots. Every jump meets the next
    /// antiderivative there, with alternating signs.
    fn by_parts(
        &self,
        component: usize,
        limits: (f64, f64),
        antiderivative: &mut Antiderivatives,
    ) -> Result<f64> {
        let mut parts = Parts::of(self)?;
        parts.restrict(0, limits)?;
        let all = parts.axes[0].view();
        let coefficients = &mut parts.coefficients.values[component * all.coefficient_count()..];
        let (mut points, mut jumps, mut values, mut sum) =
            (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for taken in 0..all.order() {
            let (knots, count) = (all.of_derivative(taken), all.coefficient_count() - taken);
            let at = |index: usize| {
                if index < count {
                    coefficients[index]
                } else {
                    0.0
                }
            };
            points.clear();
            jumps.clear();
            // Where a B-spline of the next derivative has no length, that derivative has a point mass.
            let collapsed = || (0..=count).filter(|&i| knots.at(i) == knots.at(i + knots.degree()));
            for i in collapsed() {
                memory::push(&mut points, knots.at(i))?;
                memory::push(&mut jumps, at(i) - at(i.wrapping_sub(1)))?;
            }
            antiderivative(taken + 1, &points, memory::zero(&mut values, points.len())?)?;
            sum += if taken % 2 == 0 { -1.0 } else { 1.0 } * scan::dot(&jumps, &values);
            if knots.degree() > 0 {
                calculus::differentiate(knots, coefficients, 1);
                collapsed()
                    .filter(|i| (1..count).contains(i))
                    .for_each(|i| coefficients[i - 1] = 0.0);
            }
        }
        Ok(sum)
    }
}

type Antiderivatives<'a> = dyn FnMut(usize, &[f64], &mut [f64]) -> Result<()> + 'a;

fn by_gauss<'a>(
    knots: [Knots; 2],
    limits: (f64, f64),
    pair: impl Fn(usize) -> [&'a [f64]; 2],
    sums: &mut [f64],
) -> Result<()> {
    let (rule, mut bases) = (
        gauss::exact_for(knots[0].degree() + knots[1].degree())?,
        [[0.0; MAX_DEGREE + 1]; 2],
    );
    for_each_common_piece(knots[0], knots[1], limits, |pieces| {
        for point in &rule {
            (0..2).for_each(|i| {
                knots[i].at_gauss_point(pieces[i], point, &mut bases[i][..knots[i].order()])
            });
            for (component, sum) in sums.iter_mut().enumerate() {
                let value = |i: usize| {
                    combine(
                        &bases[i][..knots[i].order()],
                        &pair(component)[i][pieces[i].0 - knots[i].degree()..],
                    )
                };
                *sum += point.weight * (pieces[0].2 - pieces[0].1) * value(0) * value(1);
            }
        }
    });
    Ok(())
}

fn by_bezier_pieces(splines: [&Spline; 2], limits: (f64, f64), sums: &mut [f64]) -> Result<()> {
    let [x, y] = splines.map(|spline| spline.axes()[0].knots());
    let pieces = |spline: &Spline| {
        let (mut parts, order) = (Parts::of(spline)?, spline.axes()[0].order());
        parts
            .refine(
                0,
                clamped(
                    order,
                    limits,
                    merged_breaks(x, y, limits).map(|(knot, _)| (knot, order)),
                )?,
            )
            .map(|()| parts)
    };
    let (first, second, pascal) = (
        pieces(splines[0])?,
        pieces(splines[1])?,
        Pascal::up_to(x.degree() + y.degree())?,
    );
    let (p, q) = (x.degree(), y.degree());
    let mean = |i: usize, j: usize| {
        pascal.choose(p, i) * pascal.choose(q, j)
            / ((p + q + 1) as f64 * pascal.choose(p + q, i + j))
    };
    let means = memory::collected(
        (0..(p + 1) * (q + 1)).map(|index| mean(index / (q + 1), index % (q + 1))),
    )?;

    // A single component serves for all, so its pieces come round again.
    let mut pairs = first
        .coefficients
        .values
        .chunks_exact(p + 1)
        .cycle()
        .zip(second.coefficients.values.chunks_exact(q + 1).cycle());
    for sum in sums {
        for (ends, (a, b)) in first.axes[0].knots[p..first.axes[0].knots.len() - p]
            .windows(2)
            .step_by(p + 1)
            .zip(&mut pairs)
        {
            *sum += (ends[1] - ends[0])
                * a.iter()
                    .zip(means.chunks_exact(q + 1))
                    .map(|(a, means)| a * combine(means, b))
                    .sum::<f64>();
        }
    }
    Ok(())
}
