//! Shapes, the weighted splines on them, and basins.

use super::*;
use crate::data::between;

type Shape = Handle<kw_shape>;

#[rustfmt::skip]
const OPTIONS: &[i32] = &[
    KW_SETTING_TOLERANCE, KW_SETTING_METHOD, KW_SETTING_PRECONDITIONER, KW_SETTING_RULE_POINTS, KW_SETTING_LEVELS, KW_SETTING_CYCLE,
    KW_SETTING_CYCLE, KW_SETTING_SMOOTHER, KW_SETTING_SMOOTHER, KW_SETTING_SWEEPS_BEFORE, KW_SETTING_SWEEPS_AFTER, KW_SETTING_RELAXATION,
    KW_SETTING_FILL, KW_SETTING_DYNAMIC_STALL, KW_SETTING_DYNAMIC_FIRST, KW_SETTING_DYNAMIC_LATER, KW_SETTING_DYNAMIC_TOLERANCE,
    KW_SETTING_EDGE_SPACING, KW_SETTING_ORTHOGONALITY, KW_SETTING_KEEP_MODES,
];

#[rustfmt::skip]
const EQUATIONS: &[i32] = &[
    KW_EQUATION_ELLIPTIC, KW_EQUATION_ELLIPTIC, KW_EQUATION_ELLIPTIC, KW_EQUATION_PLATE, KW_EQUATION_PLATE, KW_EQUATION_BUCKLING,
    KW_EQUATION_PLANE_STRESS, KW_EQUATION_FRACTIONAL_BIHARMONIC,
];

/// A shape that about fills the square on this side.
fn primitive(s: &mut Source, side: Interval) -> Shape {
    let (mut shape, tag, count) = (Shape::null(), s.int_within(0, 3), s.count(3, 10));
    let (middle, half, (low, high)) = (between(side, 0.5), side.1 / 2.0 - side.0 / 2.0, side);
    let (x, y) = (s.real(middle), s.real(middle));
    match s.below(14) {
        0..=2 => kw_shape_disc(x, y, s.real(half), tag, &mut shape),
        3 | 4 => kw_shape_ellipse(
            x,
            y,
            s.real(half),
            half * s.number(&[0.7, 1.0, 0.3]),
            s.number(&[0.0, 0.5]),
            tag,
            &mut shape,
        ),
        5..=7 => kw_shape_rectangle(
            s.real(low),
            s.real(low),
            s.real(high),
            s.real(high),
            &vec![0, 0, 1, tag].or_null(s),
            &mut shape,
        ),
        8 | 9 => kw_shape_polygon(
            count,
            &polygon(s, count, side),
            &vec![tag; count].or_null(s),
            &mut shape,
        ),
        10 => {
            let (degree, width) = (s.within(1, 3), half * s.number(&[0.0, 0.2]));
            let count = degree * count.min(4);
            kw_shape_bezier(
                s.int(degree),
                count,
                &polygon(s, count, side),
                &s.weights(count).or_null(s),
                width,
                s.int_within(1, 6),
                tag,
                &mut shape,
            )
        }
        11 => kw_shape_function(Some(callbacks::shape), s.context(), tag, &mut shape),
        12 => kw_shape_half_plane(
            s.point(side),
            s.point(side),
            s.point(side),
            s.point(side),
            tag,
            &mut shape,
        ),
        _ => kw_shape_constant(s.real(1.0), &mut shape),
    };
    shape
}

fn shape(s: &mut Source, side: Interval) -> Shape {
    let (shape, mut copy) = (primitive(s, side), Shape::null());
    for _ in 0..s.pick(&[0, 0, 0, 1, 1, 2, 3]) {
        let (start, end) = s.pick(&[
            (0.35, 0.65),
            (0.0, 1.0),
            (0.5, 1.0),
            (0.5, 1.25),
            (0.25, 0.5),
            (0.3, 0.301),
        ]);
        let other = primitive(s, (between(side, start), between(side, end)));
        if s.one_in(8) {
            kw_shape_complement(&other);
        }
        kw_shape_combine(
            &shape,
            s.code(&[1, 2, 3, 3, 4]),
            s.pick(&[&other, &other, &other, &other, &other, &shape]),
        );
    }
    kw_shape_evaluate(
        &shape,
        2,
        &s.points(2, &[side; 2], Source::probes),
        &mut s.room(12),
    );
    kw_shape_clone(&shape, &mut copy);
    copy
}

pub fn web(s: &mut Source) -> Setting {
    let side = extent(s);
    let (domain, mut options, mut space) = (shape(s, side), Handle::null(), Space::null());
    // Under a map every cell is examined, so a wild box or width is merely slow.
    let is_mapped = s.one_in(8);
    if is_mapped {
        kw_web_options_new(&mut options);
        kw_web_options_set_map(&options, Some(callbacks::map), s.context());
    }
    for _ in 0..s.below(3) {
        if !options.exists() {
            kw_web_options_new(&mut options);
        }
        let (low, high) = (
            between(side, -s.pick(&[0.0, 0.1])),
            between(side, s.pick(&[1.0, 1.3])),
        );
        match s.below(7) {
            0 => kw_web_options_set_weight(&options, &domain),
            1 => kw_web_options_set_weight(&options, &shape(s, side)),
            2 => kw_web_options_set_extension(&options, s.code(&[0, 0, 1])),
            _ if is_mapped => kw_web_options_set_box(&options, 0.0, 0.25, 1.0, s.pick(&[1.0, 0.8])),
            _ => kw_web_options_set_box(
                &options,
                s.real(low),
                s.real(low),
                s.real(high),
                s.real(high),
            ),
        };
    }
    let cells = s.pick(&[4.0, 4.0, 5.0, 6.5, 8.0, 8.0, 3.0, 1.0, 12.0]);
    let width = if is_mapped {
        1.0 / cells
    } else {
        (side.1 - side.0) / s.real(cells)
    };
    kw_space_web(
        &domain,
        s.code(&[1, 2, 2, 2, 3, 3, 4]),
        width,
        &options,
        &mut space,
    );
    kw_space_web_count(&space, s.int_within(1, 5), &mut s.room(1));
    if s.one_in(6) && kw_space_coefficient_count(&space) < 1000 {
        let (room, tag) = (s.capacity(5000), s.code(&[KW_ALL_BOUNDARIES, 0, 1]));
        kw_space_web_quadrature(
            &space,
            tag,
            s.size_within(0, 4),
            &mut s.room(2 * room),
            &mut s.room(room),
            room,
            &mut [0],
        );
    }
    Setting {
        space,
        domain: vec![side; 2],
        equations: EQUATIONS,
        options: OPTIONS,
    }
}

pub fn basin(s: &mut Source) -> Setting {
    let (nx, ny, domain, mut space) = (
        s.count(2, 18),
        s.count(2, 18),
        vec![extent(s); 2],
        Space::null(),
    );
    let [lower, upper] = corners(s, &domain);
    let depths = if s.one_in(3) {
        s.values(nx * ny)
    } else {
        s.weights(nx * ny)
    };
    kw_space_basin(
        nx,
        ny,
        &lower,
        &upper,
        &depths.spoilt(s),
        &s.values(nx * ny).or_null(s),
        &mut space,
    );
    kw_space_web_count(&space, s.int_within(1, 5), &mut s.room(1));
    Setting {
        space,
        domain,
        equations: &[KW_EQUATION_BASIN],
        options: OPTIONS,
    }
}
