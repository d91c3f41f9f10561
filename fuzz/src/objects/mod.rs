//! The object calls that have nothing to do with finite elements.

pub mod algebra;
mod deconvolution;
pub mod fitting;
mod least_squares;
mod multi_degree;
pub mod splines;

use crate::api::*;
use crate::arguments::Spoilt;
use crate::calls::Handle;
use crate::data::Interval;
use crate::source::Source;

pub type Spline = Handle<kw_spline>;

fn dimension(s: &mut Source) -> usize {
    if s.goes_wild() {
        s.pick(&[0, 6, 7])
    } else {
        s.pick(&[1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5])
    }
}

fn layout(s: &mut Source) -> i32 {
    s.code(&[
        KW_LAYOUT_C,
        KW_LAYOUT_FORTRAN,
        KW_LAYOUT_SEPARATE,
        KW_LAYOUT_FORTRAN + KW_LAYOUT_SEPARATE,
    ])
}

/// Degrees, counts of knots and knots, the fewer the more axes there are.
fn bases(s: &mut Source, domain: &[Interval]) -> (Vec<i32>, Vec<usize>, Vec<f64>) {
    let (mut degrees, mut counts, mut all_knots) = (Vec::new(), Vec::new(), Vec::new());
    for &interval in domain {
        let (degree, interior) = match domain.len() {
            1 => (
                s.degree(),
                if s.one_in(8) {
                    s.below(200)
                } else {
                    s.below(12)
                },
            ),
            2 => (s.below(6), s.below(6)),
            3 => (s.below(4), s.below(3)),
            _ => (s.below(2), s.below(2)),
        };
        let knots = s.knots(degree, interior, interval);
        degrees.push(degree as i32);
        counts.push(knots.len());
        all_knots.extend(knots);
    }
    (degrees, counts, all_knots)
}

/// A spline with random knots and coefficients, or null if that is refused.
pub fn new_spline(s: &mut Source, domain: &[Interval], components: usize) -> Spline {
    let (degrees, counts, knots) = bases(s, domain);
    let sizes = counts
        .iter()
        .zip(&degrees)
        .map(|(&count, &degree)| count - degree as usize - 1);
    let count = sizes.product::<usize>() * components;
    let mut spline = Spline::null();
    let periodic = vec![0; domain.len()].or_null(s);
    let coefficients = s.values(count).spoilt(s);
    kw_spline_new(
        domain.len(),
        &degrees.spoilt(s),
        &counts,
        &knots.spoilt(s),
        &periodic,
        s.size(components),
        count,
        &coefficients,
        layout(s),
        &mut spline,
    );
    spline
}

fn domain_of(spline: &Spline) -> Vec<Interval> {
    let ends = |axis| {
        let (mut lower, mut upper) = ([0.0], [1.0]);
        kw_spline_domain(spline, axis as i32, &mut lower, &mut upper);
        (lower[0], upper[0])
    };
    (0..kw_spline_dimension(spline)).map(ends).collect()
}

fn knots_of(s: &mut Source, spline: &Spline, axis: i32) -> Vec<f64> {
    let capacity = s.capacity(kw_spline_knot_count(spline, axis));
    let mut knots = s.room(capacity);
    kw_spline_knots(spline, axis, &mut knots, capacity);
    knots
}

fn corner(s: &mut Source, domain: &[Interval]) -> Vec<f64> {
    domain.iter().map(|&interval| s.point(interval)).collect()
}

/// A derivative's orders, or null.
fn orders(s: &mut Source, count: usize) -> Vec<i32> {
    (0..count)
        .map(|_| s.pick(&[0, 0, 1, 1, 2, 3, 8]))
        .collect::<Vec<_>>()
        .or_null(s)
}

/// The counts of a grid's lines, and the lines.
fn grid(s: &mut Source, domain: &[Interval]) -> (Vec<usize>, Vec<f64>) {
    let (least, most) = [(4, 60), (4, 14), (4, 6), (2, 4), (2, 3)][domain.len().clamp(1, 5) - 1];
    let counts: Vec<_> = domain.iter().map(|_| s.count(least, most)).collect();
    let mut lines = Vec::new();
    for (&count, &interval) in counts.iter().zip(domain) {
        lines.extend(if s.one_in(6) {
            s.scattered(count, interval)
        } else {
            s.sorted(count, interval)
        });
    }
    let lines = lines.spoilt(s);
    (counts, lines)
}

pub fn use_matrix(s: &mut Source, matrix: &Handle<kw_matrix>) {
    let (rows, columns) = (kw_matrix_row_count(matrix), kw_matrix_column_count(matrix));
    if rows.max(columns) > 100_000 {
        return;
    }
    let room = s.capacity(kw_matrix_entry_count(matrix));
    match s.below(4) {
        0 => kw_matrix_entries(
            matrix,
            &mut s.room(room),
            &mut s.room(room),
            &mut s.room(room),
            room,
        ),
        1 => kw_matrix_compressed_rows(
            matrix,
            &mut s.room(rows + 1),
            &mut s.room(room),
            &mut s.room(room),
            room,
        ),
        2 => kw_matrix_multiply(matrix, 0, &s.values(columns).spoilt(s), &mut s.room(rows)),
        _ => kw_matrix_multiply(matrix, 1, &s.values(rows).spoilt(s), &mut s.room(columns)),
    };
}
