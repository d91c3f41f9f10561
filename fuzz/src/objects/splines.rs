//! Spline objects: made, interpolated or smoothed, and then evaluated and searched.

use super::*;
use crate::arguments::length;
use crate::data::between;

const ENDS: [i32; 3] = [KW_END_LOWER, KW_END_UPPER, KW_END_BOTH];

pub fn run(s: &mut Source) {
    let domain: Vec<_> = (0..dimension(s)).map(|_| s.interval()).collect();
    let components = s.pick(&[1, 1, 1, 2, 3, 9]);
    let mut spline = match s.below(12) {
        0..=2 => new_spline(s, &domain, components),
        3 => from_fitpack(s, components),
        _ => fitted(s, &domain, components),
    };
    for _ in 0..s.below(6) {
        use_spline(s, &mut spline);
    }
    if s.one_in(50) {
        let _ = (
            kw_version(),
            kw_simd_level(),
            kw_last_error(),
            kw_get_threads(),
        );
        kw_set_threads(s.pick(&[1, 0, -1, 1025, i32::MAX]));
    }
}

fn from_fitpack(s: &mut Source, components: usize) -> Spline {
    let mut spline = Spline::null();
    let interval = s.interval();
    let ((kx, tx), (ky, ty)) = (s.basis(interval), s.basis(interval));
    let (nx, ny, idim) = (
        tx.len() as i32,
        ty.len() as i32,
        s.pick(&[components as i32, 1, 1, 0, -1]),
    );
    if s.one_in(2) {
        let c = s
            .values(length(i64::from(idim * nx) - i64::from(kx) - 1))
            .spoilt(s);
        kw_spline_from_fitpack_curve(&tx, nx, &c, kx, idim, s.code(&[0, 1]), &mut spline);
    } else {
        let size = |n: i32, k: i32| i64::from(n.saturating_sub(k).clamp(1, 1000) - 1);
        let c = s
            .values(length(size(nx, kx) * size(ny, ky) * i64::from(idim)))
            .spoilt(s);
        kw_spline_from_fitpack_surface(&tx, nx, &ty, ny, &c, kx, ky, idim, &mut spline);
    }
    spline
}

fn set_option(s: &mut Source, fit: &Handle<kw_fit>, domain: &[Interval], components: usize) {
    let place = s.below(domain.len());
    let interval = domain.get(place).copied().unwrap_or((0.0, 1.0));
    let axis = s.code(&[place as i32, place as i32, KW_ALL_AXES]);
    match s.below(9) {
        0 => kw_fit_set_layout(fit, layout(s)),
        1 | 2 => {
            let degree = if domain.len() == 1 {
                s.degree()
            } else {
                s.below(6)
            };
            kw_fit_set_degree(fit, axis, s.int(degree))
        }
        3 => kw_fit_set_periodic(fit, axis, s.code(&[1, 1, 0])),
        4 => {
            let margin = s.pick(&[0.0, 0.1, -0.1]);
            kw_fit_set_domain(
                fit,
                axis,
                s.real(between(interval, -margin)),
                s.real(between(interval, 1.0 + margin)),
            )
        }
        5 => {
            let count = s.below(12 / domain.len().max(1));
            kw_fit_set_knots(fit, axis, count, &s.interior(count, interval).spoilt(s))
        }
        6 => kw_fit_set_max_knots(fit, axis, s.size_within(0, 6)),
        7 => kw_fit_set_end_condition(
            fit,
            axis,
            s.code(&ENDS),
            s.code(&[KW_END_CONDITION_NATURAL, KW_END_CONDITION_NOT_A_KNOT]),
        ),
        _ => {
            let count = components * s.pick(&[1, 1, 1, 2, 4, 5]);
            kw_fit_set_end_derivatives(
                fit,
                axis,
                s.code(&ENDS),
                s.code(&[1, 2, 3]),
                count,
                &s.values(count).spoilt(s),
            )
        }
    };
}

fn fitted(s: &mut Source, domain: &[Interval], components: usize) -> Spline {
    let (mut fit, mut copy, mut spline) = (Handle::null(), Handle::null(), Spline::null());
    kw_fit_new(domain.len(), &mut fit);
    if s.goes_wild() {
        kw_fit_set_component_count(&fit, s.pick(&[0, 1 << 61, usize::MAX]));
    }
    kw_fit_set_component_count(&fit, components);
    if domain.len() > 3 {
        kw_fit_set_degree(&fit, KW_ALL_AXES, 1);
    }
    for _ in 0..s.below(5) {
        set_option(s, &fit, domain, components);
    }
    kw_fit_clone(&fit, &mut copy);
    let (counts, lines) = grid(s, domain);
    let way = s.below(6);
    let count = if way < 4 {
        counts.iter().product()
    } else {
        s.count(4, 100)
    };
    let values = s.values(count * components).spoilt(s);
    // A grid with weights or a mask is factorised as a whole, which is slow for thousands of nodes in six variables.
    let weighted = if count > 1000 && domain.len() > 3 {
        0
    } else {
        count
    };
    let weights = s.weights(weighted).or_null(s);
    let mut noise = s.noise();
    let mask: Vec<u8> = (0..s.pick(&[0, 0, weighted]))
        .map(|_| (noise.unit() > 0.2).into())
        .collect();
    let target = s.target(&values);
    match s.below(5) {
        _ if way < 2 => 0,
        0 => kw_fit_set_least_squares(&copy),
        1 => kw_fit_set_cross_validation(&copy),
        _ => kw_fit_set_target(&copy, s.real(target)),
    };
    match way {
        0 => kw_fit_interpolate(&copy, &counts, &lines, &values, &mut spline),
        1 => {
            let (mut first, mut second) = (Handle::null(), Handle::null());
            kw_interpolator_new(&copy, &counts, &lines, &mut first);
            kw_interpolator_clone(&first, &mut second);
            let ends = components * s.pick(&[1, 1, 2, counts.last().copied().unwrap_or(1)]);
            kw_interpolator_set_end_values(
                &second,
                s.code(&[0, 1]),
                s.code(&ENDS),
                ends,
                &s.values(ends).spoilt(s),
            );
            kw_interpolator_solve(&second, values.len(), &values, &mut spline)
        }
        2 | 3 => kw_fit_grid(
            &copy,
            &counts,
            &lines,
            &values,
            &weights,
            &mask,
            &mut spline,
        ),
        _ => kw_fit_points(
            &copy,
            count,
            &s.points(count, domain, Source::scattered),
            &values,
            &weights,
            &mask,
            &mut spline,
        ),
    };
    spline
}

pub fn use_spline(s: &mut Source, spline: &mut Spline) {
    let domain = domain_of(spline);
    let (dimension, components) = (domain.len(), kw_spline_component_count(spline));
    let axis = s.int_within(0, dimension.saturating_sub(1));
    let count = s.pick(&[1, 1, 0, 3, 8, 17, 150]);
    let (size, component) = (
        count * components,
        s.size_within(0, components.saturating_sub(1)),
    );
    let room = s.capacity(4 * kw_spline_knot_count(spline, 0));
    let mut result = Spline::null();
    match s.below(13) {
        0 | 1 => kw_spline_evaluate(
            spline,
            &orders(s, dimension),
            count,
            &s.points(count, &domain, Source::probes),
            &mut s.room(size),
        ),
        2 => {
            let (counts, lines) = grid(s, &domain);
            let mut values = s.room(counts.iter().product::<usize>() * components);
            kw_spline_evaluate_grid(
                spline,
                &orders(s, dimension),
                &counts,
                &lines,
                layout(s),
                &mut values,
            )
        }
        3 => {
            let (points, mut hessians) = (
                s.points(count, &domain, Source::probes),
                s.room(size * dimension * dimension).or_null(s),
            );
            kw_spline_evaluate_derivatives(
                spline,
                count,
                &points,
                &mut s.room(size),
                &mut s.room(size * dimension),
                &mut hessians,
            )
        }
        4 => kw_spline_integrate(
            spline,
            &corner(s, &domain),
            &corner(s, &domain),
            &mut s.room(components),
        ),
        5 => kw_spline_roots(
            spline,
            component,
            s.number(&[0.0, 0.5, 1.0]),
            &mut s.room(room),
            room,
            &mut [0],
        ),
        6 => kw_spline_extrema(
            spline,
            component,
            &mut s.room(room),
            &mut s.room(room),
            &mut s.room(room),
            room,
            &mut [0],
        ),
        7 | 8 => kw_spline_set_outside(spline, s.pick(&[axis, KW_ALL_AXES]), s.int_within(0, 5)),
        9 => kw_spline_differentiate(spline, axis, s.int_within(0, 3), &mut result),
        10 => kw_spline_clone(spline, &mut result),
        11 => kw_spline_statistic(spline, s.int_within(0, 4), &mut s.room(1)),
        _ => {
            let _ = (
                kw_spline_memory(spline),
                kw_spline_is_periodic(spline, axis),
                kw_spline_outside(spline, axis),
            );
            knots_of(s, spline, axis);
            let room = s.capacity(kw_spline_coefficient_count(spline));
            kw_spline_coefficients(spline, layout(s), &mut s.room(room), room)
        }
    };
    if result.exists() {
        *spline = result;
    }
}
