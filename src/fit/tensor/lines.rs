//! The coordinates of data along one axis, put in order.

use std::borrow::Cow;

use super::AxisOptions;
use crate::error::check_finite;
use crate::simd::scan;
use crate::spline::tensor::gather;
use crate::spline::{Layout, wrap};
use crate::{Error, Result, memory};

/// The domain for finite coordinates, which are moved into it if the axis is periodic. `index` gives a
/// coordinate's place in the caller's data.
pub fn settle(
    coordinates: &mut Cow<[f64]>,
    options: &AxisOptions,
    index: impl Fn(usize) -> usize,
) -> Result<(f64, f64)> {
    if coordinates.is_empty() {
        return Err(Error::TooFewPoints("there are no points".into()));
    }
    let (least, greatest) = scan::extremes(coordinates);
    let (start, end) = options.domain.unwrap_or((least, greatest));
    if start == end {
        return Err(Error::TooFewPoints(format!("every point is at {start:?}")));
    }
    if !options.is_periodic {
        return match (least < start || greatest > end)
            .then(|| scan::position(coordinates, |x| (x < start) | (x > end)))
            .flatten()
        {
            Some(i) => Err(Error::Outside(format!(
                "point {} is at {:?}, outside {start:?}..{end:?}",
                index(i),
                coordinates[i]
            ))),
            None => Ok((start, end)),
        };
    }
    *coordinates = Cow::Owned(memory::collected(
        coordinates.iter().map(|&x| wrap(x, (start, end)).1),
    )?);
    if let Some(i) = scan::position(coordinates, |x| !x.is_finite()) {
        return Err(Error::Outside(format!(
            "point {} is too far from {start:?}..{end:?} to be moved into that period",
            index(i)
        )));
    }
    // Knots that follow the data need a period that starts at a point.
    let first = scan::extremes(coordinates).0;
    Ok(if options.knots.is_some() || first == start {
        (start, end)
    } else {
        (first, first + (end - start))
    })
}

/// The lines of a grid along one axis.
pub struct Lines<'a> {
    /// In ascending order.
    pub sorted: Cow<'a, [f64]>,
    pub domain: (f64, f64),
    /// The caller's index of each line, unless those are simply all in order.
    pub sources: Option<Vec<usize>>,
    /// The number of the caller's lines.
    pub given_count: usize,
    /// Whether they are already known to have no ties.
    is_strict: bool,
}

impl<'a> Lines<'a> {
    /// A line at the end of a period is left out if there is one at its start.
    pub fn new(given: &'a [f64], options: &AxisOptions) -> Result<Self> {
        let is_out_of_step = |a: f64, b: f64| !((a < b) & a.is_finite() & b.is_finite());
        let is_tidy = scan::position_of_step(given, is_out_of_step).is_none();
        if let ([first, .., last], true, None) =
            (given, is_tidy && !options.is_periodic, options.domain)
        {
            return Ok(Self {
                sorted: Cow::Borrowed(given),
                domain: (*first, *last),
                sources: None,
                given_count: given.len(),
                is_strict: true,
            });
        }
        check_finite("lines", given)?;
        let mut placed = Cow::Borrowed(given);
        let domain = settle(&mut placed, options, |index| index)?;
        let is_closing = |x: f64| options.is_periodic && x == domain.1 && given.contains(&domain.0);
        if scan::position_of_step(&placed, |a, b| b < a).is_none()
            && !(options.is_periodic && given.iter().any(|&x| is_closing(x)))
        {
            return Ok(Self {
                sorted: placed,
                domain,
                sources: None,
                given_count: given.len(),
                is_strict: false,
            });
        }
        let mut sources = memory::collected(0..given.len())?;
        sources.retain(|&index| !is_closing(given[index]));
        sources.sort_unstable_by(|&a, &b| placed[a].total_cmp(&placed[b]).then(a.cmp(&b)));
        let sorted = Cow::Owned(memory::collected(
            sources.iter().map(|&index| placed[index]),
        )?);
        Ok(Self {
            sorted,
            domain,
            sources: Some(sources),
            given_count: given.len(),
            is_strict: false,
        })
    }

    pub fn into_owned(self) -> Result<Lines<'static>> {
        let sorted = match self.sorted {
            Cow::Borrowed(lines) => memory::copied(lines)?,
            Cow::Owned(lines) => lines,
        };
        Ok(Lines {
            sorted: Cow::Owned(sorted),
            ..self
        })
    }

    pub fn source(&self, line: usize) -> usize {
        self.sources.as_ref().map_or(line, |sources| sources[line])
    }

    /// The second of two lines that coincide.
    pub fn first_tie(&self) -> Option<usize> {
        if self.is_strict {
            return None;
        }
        scan::position_of_step(&self.sorted, |a, b| a == b)
    }
}

/// Ascending coordinates, and on a periodic axis the end of the period after them.
pub fn with_period_end(
    sorted: &[f64],
    options: &AxisOptions,
    (start, end): (f64, f64),
) -> Result<Vec<f64>> {
    let mut lines = memory::with_capacity(sorted.len() + 1)?;
    lines.extend_from_slice(sorted);
    lines.extend(options.is_periodic.then(|| end + (sorted[0] - start)));
    Ok(lines)
}

/// The caller's `values` on the sorted lines of each axis, in the layout `target`. `None` stands for
/// an axis with a single line.
pub fn sorted_values<'a>(
    values: &'a [f64],
    axes: &[Option<&Lines>],
    components: usize,
    layout: Layout,
    target: Layout,
) -> Result<Cow<'a, [f64]>> {
    if layout.matches(target, axes.len(), components)
        && axes.iter().flatten().all(|lines| lines.sources.is_none())
    {
        return Ok(Cow::Borrowed(values));
    }
    let shape: Vec<usize> = axes
        .iter()
        .map(|lines| lines.map_or(1, |lines| lines.given_count))
        .collect();
    let offsets = layout.offsets(&shape, components, target, |axis| {
        let lines = axes[axis];
        (0..lines.map_or(1, |lines| lines.sorted.len()))
            .map(move |line| lines.map_or(0, |lines| lines.source(line)))
    })?;
    gather(values, &offsets).map(Cow::Owned)
}
