//! Deconvolution, through the object and through the old argument list.

use super::fitting::Samples;
use super::*;
use crate::arguments::{length, splines_on};

/// The support of a response that suits data on this interval.
fn support(s: &mut Source, (low, high): Interval) -> Interval {
    let half = (high - low) * s.number(&[0.1, 0.02, 0.5, 2.0]);
    (-half, half)
}

pub fn deconvolve(s: &mut Source, data: &Samples, signal: &mut Spline) {
    let &Samples {
        interval,
        count,
        ref x,
        ..
    } = data;
    let support = support(s, interval);
    let (response, mut deconvolver) = (new_spline(s, &[support], 1), Handle::null());
    kw_deconvolver_new(
        &response,
        s.int_within(0, 5),
        s.real(interval.0),
        s.real(interval.1),
        count,
        x,
        &mut deconvolver,
    );
    kw_deconvolver_set_data(&deconvolver, &data.y, &data.weights);
    for _ in 0..s.within(1, 4) {
        let (knots, target) = (s.below(8), s.target(&data.y));
        match s.below(9) {
            0 => kw_deconvolver_set_data(
                &deconvolver,
                &s.values(count).spoilt(s),
                &s.weights(count).or_null(s),
            ),
            1 => kw_deconvolver_set_knots(
                &deconvolver,
                knots,
                &s.interior(knots, interval).spoilt(s),
            ),
            2 => kw_deconvolver_set_max_knots(&deconvolver, s.size_within(4, 20)),
            3 => kw_deconvolver_matrix(
                &deconvolver,
                &mut s.room(count * 4 * knots),
                4 * knots,
                &mut [0],
            ),
            4 => kw_spline_evaluate_convolution(&response, signal, count, x, &mut s.room(count)),
            _ => kw_deconvolver_solve(&deconvolver, s.int_within(0, 2), s.real(target), signal),
        };
    }
}

pub fn decosp(s: &mut Source, data: &Samples) {
    let (m, interval) = (data.count as i32, data.interval);
    let support = support(s, interval);
    let ((kr, tau), degree, interior) = (s.basis(support), s.within(0, 5), s.below(6));
    let (nr, dr, l) = (
        tau.len() as i32,
        s.values(splines_on(&tau, kr)).spoilt(s),
        s.int(degree),
    );
    let mut t = s.knots(degree, interior, interval);
    let (mut n, nest) = ([s.int(t.len())], s.count(t.len(), t.len() + 25));
    t.resize(nest, 0.0);
    let lwrk = s.capacity(length(kw_decosp_lwrk(m, l, nest as i32).into()));
    kw_decosp_lwrk(s.int(m), s.int(l), s.int(nest));
    let (mut c, mut wrk, w) = (
        s.room(splines_on(&t, l)),
        s.room(lwrk),
        s.weights(data.count).spoilt(s),
    );
    let mut iopt = s.code(&[0, 0, -1]);
    for _ in 0..s.within(1, 3) {
        let (target, (c0, d0)) = (s.target(&data.y), interval);
        let (iflag, target) = (s.code(&[0, 1]), s.real(target));
        kw_decosp(
            iopt,
            iflag,
            m,
            &data.x,
            &data.y,
            &w,
            &tau,
            nr,
            &dr,
            kr,
            c0,
            d0,
            l,
            target,
            nest as i32,
            &mut n,
            &mut t,
            &mut c,
            &mut [0.0],
            &mut wrk,
            lwrk as i32,
        );
        let reach = wrk.len().min(s.pick(&[12, usize::MAX]));
        if s.goes_wild() {
            s.spoil(&mut wrk[..reach]);
        }
        iopt = s.code(&[1, 1, -1]);
    }
    kw_convev(
        &tau,
        nr,
        &dr,
        kr,
        &t,
        n[0].min(nest as i32),
        &c,
        l,
        &data.x,
        &mut s.room(data.count),
        m,
    );
}
