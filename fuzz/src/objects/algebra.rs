//! Single B-splines, their integrals, and operations on whole splines.

use super::*;
use crate::arguments::{antiderivatives, function, length, splines_on};

pub fn run(s: &mut Source) {
    let interval = s.interval();
    match s.below(8) {
        0 => single(s, interval),
        1 | 2 => basis(s, interval),
        3 | 4 => multi_degree::run(s, interval),
        _ => {
            let (domain, components) = (
                vec![interval; s.pick(&[1, 1, 1, 1, 2, 2, 3])],
                s.pick(&[1, 1, 2, 3]),
            );
            let mut spline = new_spline(s, &domain, components);
            for _ in 0..s.within(1, 3) {
                operate(s, &mut spline, interval);
            }
        }
    }
}

fn limits(s: &mut Source, interval: Interval) -> Interval {
    if s.one_in(3) {
        (f64::NEG_INFINITY, f64::INFINITY)
    } else {
        (s.point(interval), s.point(interval))
    }
}

fn single(s: &mut Source, interval: Interval) {
    let usual = s.degree();
    let (degree, count) = (s.int(usual), s.count(1, 12));
    let knots = s
        .sorted(length(i64::from(degree) + 2).min(2000), interval)
        .spoilt(s);
    let (x, (lower, upper), some) = (
        s.point(interval),
        limits(s, interval),
        s.within(0, knots.len()),
    );
    match s.below(5) {
        0 => kw_bspline_single(
            degree,
            &knots,
            x,
            s.code(&[0, 1]),
            s.code(&[0, 1]),
            &mut s.room(1),
            &mut s.room(1),
        ),
        1 => kw_bspline_by_differences(degree, &knots, x, &mut s.room(1), &mut s.room(1)),
        2 => kw_bspline_gauss_rule(
            degree,
            &knots,
            count,
            &mut s.room(count),
            &mut s.room(count),
        ),
        3 => kw_bspline_one_sided(
            degree,
            some,
            &knots[..some],
            count,
            &s.probes(count, interval).spoilt(s),
            &mut s.room(count),
        ),
        _ => kw_bspline_one_sided_integral(
            degree,
            some,
            &knots[..some],
            lower,
            upper,
            &mut s.room(1),
        ),
    };
}

/// These knots with some more.
fn finer(s: &mut Source, knots: &[f64], interval: Interval) -> Vec<f64> {
    let count = s.below(9);
    let mut finer = [knots, &s.scattered(count, interval)].concat();
    finer.sort_by(f64::total_cmp);
    let cut = if s.one_in(4) { s.below(finer.len()) } else { 0 };
    finer.split_off(cut).spoilt(s)
}

fn basis(s: &mut Source, interval: Interval) {
    let ((degree, knots), (lower, upper)) = (s.basis(interval), limits(s, interval));
    let (n, count, order) = (
        knots.len(),
        splines_on(&knots, degree),
        length(i64::from(degree) + 1),
    );
    let (x, side) = (s.point(interval), s.code(&[KW_SIDE_RIGHT, KW_SIDE_LEFT]));
    let algorithm = s.code(&[
        KW_ALGORITHM_DEFAULT,
        KW_ALGORITHM_RECURRENCE,
        KW_ALGORITHM_DIVIDED_DIFFERENCES,
    ]);
    let (mut spline, mut matrix) = (Spline::null(), Handle::null());
    match s.below(8) {
        0 => kw_bspline_combine(degree, n, &knots, &s.values(count).spoilt(s), &mut spline),
        1 => kw_bspline_integrals(degree, n, &knots, lower, upper, &mut s.room(count)),
        2 => kw_bspline_moments(
            degree,
            n,
            &knots,
            lower,
            upper,
            s.size_within(1, 9),
            Some(function),
            s.context(),
            &mut s.room(count),
        ),
        3 => kw_bspline_gram(
            degree,
            n,
            &knots,
            lower,
            upper,
            algorithm,
            &mut s.room(count * order),
        ),
        4 => {
            let (other_degree, other) = s.basis(interval);
            kw_bspline_cross_gram(
                degree,
                n,
                &knots,
                other_degree,
                other.len(),
                &other,
                lower,
                upper,
                algorithm,
                &mut matrix,
            )
        }
        5 => {
            let finer = finer(s, &knots, interval);
            kw_bspline_refinement_matrix(degree, n, &knots, finer.len(), &finer, &mut matrix)
        }
        6 => kw_bspline_values(
            degree,
            n,
            &knots,
            x,
            side,
            s.code(&[0, 1]),
            &mut s.room(1),
            &mut s.room(order),
            &mut s.room(order),
        ),
        _ => kw_bspline_derivatives(
            degree,
            n,
            &knots,
            x,
            side,
            s.int_within(0, 5),
            &mut s.room(1),
            &mut s.room(order),
        ),
    };
    use_matrix(s, &matrix);
    splines::use_spline(s, &mut spline);
}

/// Products of products grow quickly.
fn is_modest(spline: &Spline) -> bool {
    let axes = 0..kw_spline_dimension(spline) as i32;
    kw_spline_coefficient_count(spline) < 1500
        && axes
            .map(|axis| kw_spline_degree(spline, axis))
            .all(|degree| degree < 45)
}

fn operate(s: &mut Source, spline: &mut Spline, interval: Interval) {
    if !is_modest(spline) {
        return;
    }
    let (dimension, components) = (
        kw_spline_dimension(spline),
        kw_spline_component_count(spline),
    );
    let (axis, (lower, upper)) = (
        s.int_within(0, dimension.saturating_sub(1)),
        limits(s, interval),
    );
    let elsewhere = if s.one_in(4) {
        (s.point(interval), interval.1)
    } else {
        interval
    };
    let (others, axes) = (s.pick(&[1, components]), s.count(dimension, dimension));
    let other = new_spline(s, &vec![elsewhere; axes], others);
    let (mut result, mut integrals) = (Spline::null(), s.room(components.max(1)));
    match s.below(15) {
        0 | 1 => kw_spline_inner_product(
            spline,
            &other,
            lower,
            upper,
            s.int_within(0, 5),
            &mut integrals,
        ),
        2 => kw_spline_integrate_against(
            spline,
            lower,
            upper,
            s.size_within(1, 9),
            Some(function),
            s.context(),
            &mut integrals,
        ),
        3 => kw_spline_integrate_by_parts(
            spline,
            lower,
            upper,
            Some(antiderivatives),
            s.context(),
            &mut integrals,
        ),
        4 => {
            let knots = knots_of(s, spline, axis);
            let finer = finer(s, &knots, interval);
            kw_spline_refine(spline, axis, finer.len(), &finer, &mut result)
        }
        5 => {
            let count = s.below(9);
            kw_spline_insert_knots(
                spline,
                axis,
                count,
                &s.scattered(count, interval).spoilt(s),
                &mut result,
            )
        }
        6 => kw_spline_bezier(spline, axis, &mut result),
        7 => kw_spline_raise_degree(spline, axis, s.int_within(0, 4), &mut result),
        8 => kw_spline_antiderivative(spline, axis, s.int_within(0, 3), &mut result),
        9 => kw_spline_add(spline, s.real(1.0), &other, s.real(-2.0), &mut result),
        10 | 11 => {
            // The plain formula is allowed a million terms for each coefficient, which is merely slow.
            let is_high = kw_spline_degree(spline, 0) + kw_spline_degree(&other, 0) > 16;
            let algorithm = Some(s.code(&[0, 7, 8, 9, 10]))
                .filter(|&code| code != KW_ALGORITHM_PLAIN || !is_high);
            kw_spline_multiply(
                spline,
                &other,
                algorithm.unwrap_or(0),
                &mut result,
                &mut s.room(1),
            )
        }
        12 => {
            let (mut product, mut copy, mut matrix) =
                (Handle::null(), Handle::null(), Handle::null());
            kw_product_new(spline, &other, &mut product);
            kw_product_clone(&product, &mut copy);
            kw_product_matrix(&product, axis, &mut matrix);
            use_matrix(s, &matrix);
            kw_product_apply(
                &copy,
                spline,
                s.pick(&[&other, &other, spline]),
                &mut result,
            )
        }
        _ => return splines::use_spline(s, spline),
    };
    if result.exists() {
        *spline = result;
    }
}
