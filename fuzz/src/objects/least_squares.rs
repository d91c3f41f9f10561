//! Streaming least squares: data, constraints and exchanges of state in any order, then the results.

use super::*;

type Lsq = Handle<kw_lsq>;

pub fn run(s: &mut Source) {
    let domain: Vec<_> = (0..dimension(s)).map(|_| s.interval()).collect();
    let (degrees, counts, knots) = bases(s, &domain);
    let sizes: Vec<_> = counts
        .iter()
        .zip(&degrees)
        .map(|(&count, &degree)| count - degree as usize - 1)
        .collect();
    let (mut lsq, degrees) = (Lsq::null(), degrees.spoilt(s));
    kw_lsq_new(domain.len(), &degrees, &counts, &knots.spoilt(s), &mut lsq);
    let width = degrees
        .first()
        .map_or(0, |&degree| degree.clamp(0, 200) as usize + 1);
    for _ in 0..s.within(1, 2) {
        for _ in 0..s.within(1, 5) {
            change(s, &mut lsq, &domain, &sizes, width);
        }
        for _ in 0..s.within(1, 3) {
            ask(s, &lsq, &domain, sizes.iter().product(), width);
        }
    }
}

fn change(s: &mut Source, lsq: &mut Lsq, domain: &[Interval], sizes: &[usize], width: usize) {
    let (total, value): (usize, _) = (sizes.iter().product(), s.number(&[0.0, 1.0, -2.5]));
    match s.below(14) {
        0..=3 => {
            let count = s.count(1, 4 * total.min(60));
            kw_lsq_add(
                lsq,
                count,
                &s.points(count, domain, Source::scattered),
                &s.values(count).spoilt(s),
                &s.weights(count).or_null(s),
            )
        }
        4 => {
            let (counts, lines) = grid(s, domain);
            let count = counts.iter().product();
            kw_lsq_add_grid(
                lsq,
                &counts,
                &lines,
                &s.values(count).spoilt(s),
                &s.weights(count).or_null(s),
            )
        }
        5 => {
            let count = s.count(1, 30);
            let firsts = (0..count)
                .map(|_| s.within(0, total.saturating_sub(width)))
                .collect::<Vec<_>>()
                .spoilt(s);
            kw_lsq_add_rows(
                lsq,
                count,
                &firsts,
                &s.values(count * width).spoilt(s),
                &s.values(count).spoilt(s),
            )
        }
        6 => {
            let count = s.count(1, 3);
            let points = s.points(count, domain, Source::scattered);
            kw_lsq_constrain(
                lsq,
                count,
                &points,
                &orders(s, count * domain.len()),
                &s.values(count).or_null(s),
                value,
            )
        }
        7 if !domain.is_empty() => {
            let (axis, factors) = (s.below(domain.len()), s.count(1, 3));
            let count = total / sizes[axis];
            kw_lsq_constrain_line(
                lsq,
                s.int(axis),
                s.point(domain[axis]),
                factors,
                &s.values(factors).spoilt(s),
                count,
                &s.values(count).spoilt(s),
            )
        }
        8 => kw_lsq_constrain_integral(lsq, &corner(s, domain), &corner(s, domain), value),
        9 => kw_lsq_constrain_coefficients(lsq, total, &s.values(total).spoilt(s), value),
        10 => kw_lsq_set_rank_rule(lsq, s.int_within(0, 2)),
        11 => kw_lsq_set_rank_threshold(lsq, s.number(&[1e-10, 0.0, 1e-3, 0.9])),
        _ => exchange(s, lsq),
    };
}

/// A state may have been damaged on its way, most dangerously in the sizes at its start.
fn exchange(s: &mut Source, lsq: &mut Lsq) -> i32 {
    let room = s.capacity(kw_lsq_state_length(lsq));
    let mut state = s.room(room);
    kw_lsq_export(lsq, &mut state, room);
    if s.one_in(2) {
        let reach = s.pick(&[12, 40, room]).min(state.len());
        s.spoil(&mut state[..reach]);
    }
    if s.one_in(2) {
        kw_lsq_merge(lsq, state.len(), &state)
    } else {
        kw_lsq_import(state.len(), &state, lsq)
    }
}

fn ask(s: &mut Source, lsq: &Lsq, domain: &[Interval], total: usize, width: usize) {
    let (count, room, mut spline) = (s.count(1, 20), s.capacity(total), Spline::null());
    let points = s.points(count, domain, Source::probes);
    match s.below(11) {
        0 | 1 => kw_lsq_solve(lsq, &mut spline),
        2 => kw_lsq_interpolate(lsq, &mut spline),
        3 => kw_lsq_statistic(lsq, s.int_within(0, 6), &mut s.room(1)),
        4 => kw_lsq_residuals(
            lsq,
            count,
            &points,
            &s.values(count).spoilt(s),
            &mut s.room(count),
        ),
        5 => kw_lsq_singular_values(lsq, &mut s.room(room), room, &mut s.room(1)),
        6 => kw_lsq_triangle(lsq, &mut s.room(room * width), room * width),
        7 => kw_lsq_deviations(
            lsq,
            s.code(&[0, 1]),
            &orders(s, domain.len()),
            count,
            &points,
            &mut s.room(count),
        ),
        8 => kw_lsq_coefficient_deviations(lsq, &mut s.room(room), room),
        9 => kw_lsq_covariance(lsq, &mut s.room(room * room), room * room),
        _ => kw_lsq_integrate(
            lsq,
            &corner(s, domain),
            &corner(s, domain),
            &mut s.room(1),
            &mut s.room(1),
        ),
    };
}
