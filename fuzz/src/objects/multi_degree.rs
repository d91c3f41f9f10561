//! Spaces of splines whose degree changes from one interval to the next.

use super::*;

pub fn run(s: &mut Source, interval: Interval) {
    let (intervals, most) = (s.count(1, 8), s.pick(&[3, 5, 8, 22]));
    let degrees: Vec<_> = (0..intervals).map(|_| s.within(0, most)).collect();
    let continuities: Vec<_> = degrees
        .windows(2)
        .map(|pair| s.within(0, pair[0].min(pair[1])) as i32)
        .collect();
    let degrees = degrees
        .iter()
        .map(|&degree| degree as i32)
        .collect::<Vec<_>>()
        .spoilt(s);
    let mut space = Handle::null();
    kw_multi_degree_new(
        intervals,
        &s.sorted(intervals + 1, interval).spoilt(s),
        &degrees,
        &continuities.spoilt(s),
        &mut space,
    );
    for _ in 0..s.within(1, 4) {
        use_space(s, &space, interval, &degrees);
    }
}

fn use_space(s: &mut Source, space: &Handle<kw_multi_degree>, interval: Interval, degrees: &[i32]) {
    let (size, intervals) = (
        kw_multi_degree_coefficient_count(space),
        kw_multi_degree_interval_count(space),
    );
    let order = kw_multi_degree_highest_degree(space) as usize + 1;
    let (x, level, function) = (
        s.point(interval),
        s.int_within(0, order),
        s.size_within(0, size),
    );
    let (room, components) = (s.capacity(size), s.count(1, 3));
    let (mut spline, mut matrix) = (Spline::null(), Handle::null());
    match s.below(10) {
        0 => kw_multi_degree_basis(
            space,
            x,
            level,
            &mut s.room(1),
            &mut s.room(1),
            &mut s.room(order),
        ),
        1 => kw_multi_degree_spline(
            space,
            components,
            &s.values(size * components).spoilt(s),
            &mut spline,
        ),
        2 => {
            let count = s.count(size, 3 * size);
            let (x, values) = (
                s.points(count, &[interval], Source::sorted),
                s.values(count * components).spoilt(s),
            );
            kw_multi_degree_fit(
                space,
                count,
                &x,
                components,
                &values,
                &s.weights(count).or_null(s),
                &mut s.room(size * components),
                &mut s.room(1),
            )
        }
        3 => kw_multi_degree_greville_points(space, &mut s.room(room), room),
        4 => kw_multi_degree_integrals(space, level, &mut s.room(room), room),
        5 => {
            let higher: Vec<_> = degrees
                .iter()
                .map(|degree| degree.saturating_add(s.pick(&[0, 1, 3])))
                .collect();
            kw_multi_degree_matrix(space, &higher.or_null(s), &mut matrix)
        }
        6 => kw_multi_degree_bernstein_form(space, level, &mut matrix),
        7 => kw_multi_degree_piece(
            space,
            function,
            s.size_within(0, intervals),
            &mut s.room(order),
            order,
            &mut [0],
        ),
        8 => kw_multi_degree_multipliers(
            space,
            function,
            level,
            x,
            &mut s.room(1),
            &mut s.room(1),
            &mut s.room(order),
        ),
        _ => kw_multi_degree_split(
            space,
            function,
            x,
            &mut s.room(1),
            &mut s.room(order),
            &mut s.room(order),
        ),
    };
    use_matrix(s, &matrix);
    splines::use_spline(s, &mut spline);
}
