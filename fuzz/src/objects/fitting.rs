//! The fits that go beyond FITPACK, and the other forms of a curve.

use super::deconvolution::{deconvolve, decosp};
use super::*;
use crate::arguments::{function, length};
use crate::data::between;

/// Data for a curve.
pub struct Samples {
    pub interval: Interval,
    pub count: usize,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
}

pub fn run(s: &mut Source) {
    let way = s.below(16);
    if way < 5 {
        return least_squares::run(s);
    }
    let (interval, count) = (s.interval(), s.count(4, 70));
    let x = if s.one_in(3) {
        s.scattered(count, interval)
    } else {
        s.sorted(count, interval)
    };
    let data = &Samples {
        interval,
        count,
        x: x.spoilt(s),
        y: s.values(count).spoilt(s),
        weights: s.weights(count).or_null(s),
    };
    let mut spline = Spline::null();
    match way {
        5 => splfit(s, data),
        6 | 7 => deconvolve(s, data, &mut spline),
        8 => decosp(s, data),
        9 => interpolate(s, data, &mut spline),
        _ => fit(s, data, &mut spline),
    }
    for _ in 0..s.below(3) {
        use_curve(s, &spline, interval);
    }
}

fn fit(s: &mut Source, data: &Samples, spline: &mut Spline) {
    let &Samples {
        interval,
        count,
        ref x,
        ref y,
        ref weights,
    } = data;
    let (degree, knots) = s.basis(interval);
    let (n, rotation) = (knots.len(), s.int_within(0, 2));
    match s.below(10) {
        0..=2 => {
            let (target, most) = (s.target(y), s.size_within(n, n + 12));
            kw_curve_fit_free_knots(
                s.int_within(1, 3),
                degree,
                n,
                &knots,
                count,
                x,
                y,
                weights,
                s.real(target),
                most,
                spline,
            )
        }
        3..=5 => {
            let conditions = s.below(4);
            let derivatives: Vec<_> = (0..conditions).map(|_| s.int_within(0, 3)).collect();
            let ranges = [[0.0, 1.0], [0.0, 0.4], [0.5, 0.5], [0.3, 1.0]];
            let intervals: Vec<_> = (0..conditions)
                .flat_map(|_| s.pick(&ranges))
                .map(|at| between(interval, at))
                .collect();
            let bounds = [
                [0.0, f64::INFINITY],
                [f64::NEG_INFINITY, 0.0],
                [-1.0, 1.0],
                [0.5, 0.5],
            ];
            let limits: Vec<_> = (0..conditions).flat_map(|_| s.pick(&bounds)).collect();
            let (intervals, limits) = (intervals.spoilt(s), limits.spoilt(s));
            kw_curve_fit_shape(
                s.int_within(1, 2),
                degree,
                n,
                &knots,
                count,
                x,
                y,
                weights,
                conditions,
                &derivatives,
                &intervals,
                &limits,
                spline,
                &mut s.room(1),
            )
        }
        6 => kw_curve_fit_function(
            degree,
            n,
            &knots,
            s.size_within(0, 12),
            Some(function),
            s.context(),
            spline,
            &mut s.room(1),
        ),
        7 => {
            let counts = [s.below(4), s.below(4)];
            let (lowest, values) = (
                [s.code(&[0, 0, 1, 2]), s.code(&[0, 0, 1, 2])],
                s.values(counts[0] + counts[1]).spoilt(s),
            );
            kw_curve_check_uniqueness(degree, n, &knots, count, x, weights);
            kw_curve_fit_least_squares(
                degree,
                n,
                &knots,
                count,
                x,
                y,
                weights,
                &counts,
                &lowest,
                &values,
                rotation,
                spline,
                &mut s.room(1),
            )
        }
        8 => {
            let (columns, width) = (s.count(4, 12), s.count(1, 4));
            let firsts = (0..count)
                .map(|_| s.within(0, columns.saturating_sub(width)))
                .collect::<Vec<_>>()
                .spoilt(s);
            let rows = s.values(count * width).spoilt(s);
            kw_band_least_squares(
                columns,
                width,
                count,
                &firsts,
                &rows,
                y,
                weights,
                rotation,
                &mut s.room(columns),
                &mut s.room(1),
            )
        }
        _ => {
            let powers = s.count(1, 4);
            kw_spline_from_powers(
                degree,
                n,
                &knots,
                powers,
                &s.values(powers).spoilt(s),
                spline,
            )
        }
    };
}

fn interpolate(s: &mut Source, data: &Samples, spline: &mut Spline) {
    let (usual, count, exterior) = (s.degree(), data.count, s.int_within(0, 2));
    let (degree, ends) = (
        s.int(usual),
        [s.code(&[0, 0, 0, 1, 2]), s.code(&[0, 0, 0, 1, 2])],
    );
    let room = s.capacity(count + 2 * usual + 1);
    let mut knots = s.room(room);
    if s.one_in(4) {
        kw_curve_knots(degree, count, &data.x, exterior, &mut knots, room);
    } else {
        kw_curve_interpolation_knots(
            degree, count, &data.x, ends[0], ends[1], exterior, &mut knots, room,
        );
    }
    knots.truncate(count + usual + 1);
    let knots = knots.or_null(s);
    kw_curve_interpolate(
        degree,
        knots.len(),
        &knots,
        count,
        &data.x,
        &data.y,
        spline,
        &mut s.room(1),
        &mut s.room(1),
    );
}

fn use_curve(s: &mut Source, spline: &Spline, interval: Interval) {
    let (degree, count) = (kw_spline_degree(spline, 0), s.count(1, 20));
    let (room, x) = (
        s.capacity(kw_spline_knot_count(spline, 0)),
        s.probes(count, interval).spoilt(s),
    );
    match s.below(4) {
        0 => {
            let (side, sum) = (s.code(&[0, 1]), s.code(&[0, 1]));
            kw_spline_evaluate_bounded(
                spline,
                s.int_within(0, 4),
                side,
                sum,
                count,
                &x,
                &mut s.room(count),
                &mut s.room(count),
            )
        }
        1 => kw_spline_knot_curvatures(
            spline,
            &mut s.room(room),
            &mut s.room(room),
            &mut s.room(room),
            room,
            &mut [0],
        ),
        2 => kw_spline_inflexions(spline, &mut s.room(room), room, &mut [0]),
        _ => {
            let (form, mut pieces) = (s.code(&[KW_FORM_POWER, KW_FORM_CHEBYSHEV]), [0]);
            let (mut breaks, mut terms) = (s.room(room + 1), s.room(room * (degree + 1) as usize));
            kw_spline_pieces(
                spline,
                s.size(0),
                form,
                &mut breaks,
                &mut terms,
                room,
                &mut pieces,
            );
            kw_pieces_evaluate(
                form,
                degree,
                pieces[0].min(room),
                &breaks.spoilt(s),
                &terms.spoilt(s),
                count,
                &x,
                &mut s.room(count),
            )
        }
    };
}

fn splfit(s: &mut Source, data: &Samples) {
    let (m, nb) = (data.count as i32, s.count(2, 12));
    let breaks = s.sorted(nb, data.interval).spoilt(s);
    let conditions = (0..8)
        .map(|_| s.pick(&[0.0, 0.0, 1.0, -2.0]))
        .collect::<Vec<_>>()
        .or_null(s);
    kw_splfit_lwrk(s.int(nb));
    let lwrk = s.capacity(length(kw_splfit_lwrk(nb as i32).into()));
    let (mut wrk, mut pp, mut sdc) = (
        s.room(lwrk),
        s.room(5 * nb).or_null(s),
        s.room(nb + 2).or_null(s),
    );
    let (mut c, lwrk) = (s.room(nb + 2), lwrk as i32);
    kw_splfit(
        m,
        &data.x,
        &data.y,
        &data.weights,
        nb as i32,
        &breaks,
        &conditions,
        &mut c,
        &mut pp,
        &mut [0],
        &mut [0.0],
        &mut sdc,
        &mut wrk,
        lwrk,
    );
    if s.one_in(4) {
        s.spoil(&mut wrk);
    }
    let (x, room) = (
        s.probes(data.count, data.interval).spoilt(s),
        s.capacity(4 * nb),
    );
    kw_splval(
        s.int_within(0, 2),
        &wrk,
        lwrk,
        &x,
        m,
        &mut s.room(3 * data.count),
        &mut s.room(3 * data.count),
    );
    kw_splext(
        s.code(&[0, 1]),
        &wrk,
        lwrk,
        s.number(&[0.0, 0.5, 1.0]),
        &mut s.room(room),
        &mut s.room(room),
        room as i32,
        &mut [0],
    );
}
