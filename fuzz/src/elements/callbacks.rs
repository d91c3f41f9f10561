//! Coefficients, maps, shapes and monitors.

use std::slice;

use crate::api::*;
use crate::arguments::Behaviour;

/// Sets the values at each point from its coordinates and its state, having read all that the batch offers.
///
/// # Safety
/// The arguments are those that the library gave a callback.
unsafe fn at_each_point(
    (context, count, points, values, batch): (
        *mut (),
        usize,
        *const f64,
        *mut f64,
        *const kw_batch,
    ),
    set: impl Fn(&[f64], &[f64], &mut [f64]),
) -> i32 {
    let (dimension, width, state_width) = (
        kw_batch_dimension(batch),
        kw_batch_width(batch),
        kw_batch_state_width(batch),
    );
    // SAFETY: the library's promise to its callbacks.
    let read = |start: *const f64, width| {
        if start.is_null() {
            &[]
        } else {
            unsafe { slice::from_raw_parts(start, count * width) }
        }
    };
    let others = [kw_batch_normals(batch), kw_batch_parameters(batch)]
        .map(|start| read(start, dimension).last());
    std::hint::black_box((others.map(Option::<&f64>::copied), kw_batch_time(batch)));
    let (points, states) = (
        read(points, dimension),
        read(kw_batch_state(batch), state_width),
    );
    // SAFETY: the same promise.
    let values = unsafe { slice::from_raw_parts_mut(values, count * width) };
    for i in 0..count {
        let state = states
            .get(i * state_width..(i + 1) * state_width)
            .unwrap_or(&[]);
        set(
            &points[i * dimension..][..dimension],
            state,
            &mut values[i * width..][..width],
        );
    }
    Behaviour(context).finish(points, values, count)
}

macro_rules! callback {
    ($(#[$doc:meta])* $name:ident($style:pat, $x:pat, $state:pat, $values:pat) $body:block) => {
        $(#[$doc])*
        pub unsafe extern "C" fn $name(context: *mut (), count: usize, points: *const f64, values: *mut f64, batch: *const kw_batch) -> i32 {
            let $style = Behaviour(context).style();
            let set = |$x: &[f64], $state: &[f64], $values: &mut [f64]| $body;
            // SAFETY: only the library calls this.
            unsafe { at_each_point((context, count, points, values, batch), set) }
        }
    };
}

callback! {
    /// Something that suits the term, as far as the widths show which it is.
    coefficient(style, x, state, values) {
        let size = match style % 6 {
            0 | 1 => 1.0,
            2 => 0.6 + 0.3 * x[0].cos(),
            3 => x.iter().map(|x| x * x / 2.0).sum(),
            4 => if x[0] > 0.4 { 1.0 } else { 1e-3 },
            _ => x[0] - 0.5,
        };
        match (state, values) {
            (&[_, _, _, xx, _, _, yy], g @ [_, _, _, _, _, _, _, _]) => {
                g.copy_from_slice(&[xx.powi(3) + yy.powi(3) + xx + yy, 0.0, 0.0, 0.0, 3.0 * xx * xx + 1.0, 0.0, 0.0, 3.0 * yy * yy + 1.0]);
            }
            (&[u], [f, slope]) => (*f, *slope) = (size * (u - u.powi(3)), size * (1.0 - 3.0 * u * u)),
            (&[wet], [first, second, slope]) => (*first, *second, *slope) = (wet * wet, (1.0 - wet).powi(2), -0.1 * size),
            (_, values) => {
                let side = values.len().isqrt();
                let step = if side * side == values.len() && style < 200 { side + 1 } else { 1 };
                values.fill(0.0);
                values.iter_mut().step_by(step).for_each(|value| *value = size);
            }
        }
    }
}

callback! {
    /// The identity, a shift, a shear, a sector, a disc or a fold.
    map(style, x, _, values) {
        let d = x.len();
        let (point, jacobian) = values.split_at_mut(d);
        point.copy_from_slice(x);
        jacobian.fill(0.0);
        jacobian.iter_mut().step_by(d + 1).for_each(|entry| *entry = 1.0);
        match style % 8 {
            2 => point[0] += 1.0,
            3 if d > 1 => (point[0], jacobian[1]) = (x[0] + 0.3 * x[1] * x[1], 0.6 * x[1]),
            4..=6 if d > 1 => {
                let (radius, turn) = (x[0] + f64::from(style % 8 != 6), if style % 8 == 4 { 1.0 } else { std::f64::consts::TAU });
                let (sin, cos) = (turn * x[1]).sin_cos();
                (point[0], point[1]) = (radius * cos, radius * sin);
                (jacobian[0], jacobian[1], jacobian[d], jacobian[d + 1]) = (cos, -turn * point[1], sin, turn * point[0]);
            }
            7 => (point[0], jacobian[0]) = ((x[0] - 0.3).powi(2), 2.0 * (x[0] - 0.3)),
            _ => {}
        }
    }
}

callback! {
    /// A disc in the unit square, a saddle or a row of humps.
    shape(style, at, _, values) {
        let (x, y) = (at[0] - 0.5, at[1] - 0.5);
        values.copy_from_slice(&match style % 4 {
            0 => [x * y, y, x, 0.0, 1.0, 0.0],
            1 => [0.1 * (9.0 * x).cos() - y * y, -0.9 * (9.0 * x).sin(), -2.0 * y, -8.1 * (9.0 * x).cos(), 0.0, -2.0],
            _ => [0.2 - x * x - y * y, -2.0 * x, -2.0 * y, -2.0, 0.0, -2.0],
        });
    }
}

pub unsafe extern "C" fn monitor(context: *mut (), iteration: usize, _: f64) -> i32 {
    (iteration >= Behaviour(context).style() / 8).into()
}
