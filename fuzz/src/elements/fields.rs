//! What can be done with a field of any space.

use super::callbacks::coefficient;
use super::*;

pub fn quantity(s: &mut Source) -> i32 {
    s.code(&[
        0,
        0,
        0,
        1,
        1,
        2,
        KW_QUANTITY_CURL,
        KW_QUANTITY_STRESS,
        KW_QUANTITY_MIXED_GRADIENT,
        KW_QUANTITY_VELOCITY,
    ])
}

pub fn use_field(s: &mut Source, setting: &Setting, field: &mut Field) {
    let (space, quantity, count) = (&setting.space, quantity(s), s.pick(&[1, 1, 0, 5, 40]));
    let mut domain = setting.domain.clone();
    domain.resize(kw_field_dimension(field), (0.0, 1.0));
    let (points, room) = (
        s.points(count, &domain, Source::scattered),
        s.capacity(kw_field_coefficient_count(field)),
    );
    let (function, rule) = (s.pick(&[Some(coefficient as _), None]), s.size_within(0, 3));
    let mut result = Field::null();
    match if field.exists() {
        s.below(17)
    } else {
        s.below(3)
    } {
        0 => {
            let count = s.capacity(kw_space_coefficient_count(space));
            kw_field_new(space, count, &s.values(count).spoilt(s), &mut result)
        }
        1 => kw_field_approximate(
            space,
            s.size_within(1, 2),
            Some(coefficient),
            s.context(),
            &mut result,
        ),
        2..=5 => kw_field_evaluate(
            field,
            quantity,
            count,
            &points,
            &mut s.room(count * kw_field_width(field, quantity)),
        ),
        6 => kw_field_contains(field, count, &points, &mut s.room(count)),
        7 => kw_field_distance(field, quantity, rule, function, s.context(), &mut s.room(1)),
        8 => kw_field_integrate(field, quantity, rule, function, s.context(), &mut s.room(1)),
        9 => kw_field_transfer(field, space, &mut result),
        10 => {
            let mut other = Space::null();
            let [lower, upper] = corners(s, &domain);
            kw_space_box(
                domain.len(),
                2,
                &vec![2; domain.len()],
                &lower,
                &upper,
                &[],
                &mut other,
            );
            kw_field_transfer(field, &other, &mut result)
        }
        11 => {
            kw_field_coefficients(field, &mut s.room(room), room);
            kw_field_clone(field, &mut result)
        }
        12 => kw_field_write_vtk(
            field,
            s.pick(&[c"/dev/null", c"/dev/null", c""]),
            s.pick(&[c"u", c"", c"<\"\xff"]),
            s.size_within(1, 2),
        ),
        13 => {
            kw_field_select_components(field, s.size_within(0, 2), s.size_within(1, 2), &mut result)
        }
        14 => kw_field_roughness(field, &mut s.room(room), room, &mut [0]),
        15 => kw_field_bezier(field, s.int_within(0, 9), &mut s.room(room), room, &mut [0]),
        _ => {
            kw_field_spline(field, &mut Handle::null())
                + kw_field_patch_space(field, &mut Space::null())
        }
    };
    if result.exists() {
        *field = result;
    }
}
