//! NCAR's SPLPAK.

use super::checks::{self, Check};
use super::table::{Splccd, Splcwd, Splded, Splfed};
use super::{Failure, Integer, Status, refuse};
use crate::Real;
use crate::fit::scattered::natural::{self, NaturalData};
use crate::simd::scan;
use crate::spline::natural::{MAX_AXES, MIN_NODES, NaturalAxis, evaluate};

const BAD_DIMENSION: i32 = 101;
const TOO_FEW_NODES: i32 = 102;
const EMPTY_RANGE: i32 = 103;
/// `ncf` for a fit, `nderiv` for an evaluation.
const BAD_FOURTH_ARGUMENT: i32 = 104;
const NO_DATA: i32 = 105;
const NO_WORKSPACE: i32 = 106;

fn coded(code: i32) -> impl Fn(Failure) -> Failure {
    move |failure| failure.recoded(Some(code))
}

/// The arguments that describe the nodes.
#[derive(Clone, Copy)]
struct Grid<'a, R, I> {
    xmin: &'a [R],
    xmax: &'a [R],
    nodes: &'a [I],
}

impl<R: Real, I: Integer> Grid<'_, R, I> {
    #[inline(always)]
    fn axis(self, index: usize) -> Result<NaturalAxis, Failure> {
        let (start, end, nodes) = (
            self.xmin[index].widen(),
            self.xmax[index].widen(),
            self.nodes[index].get(),
        );
        if nodes < MIN_NODES as i64 || start == end {
            return Err(bad_axis(index + 1, nodes, self.xmin[index]));
        }
        Ok(NaturalAxis::new(start, end, nodes as usize))
    }
}

#[cold]
fn bad_axis<R: Real>(axis: usize, nodes: i64, limit: R) -> Failure {
    if nodes < MIN_NODES as i64 {
        return Failure::with_code(
            TOO_FEW_NODES,
            format_args!("nodes({axis}) = {nodes} is below {MIN_NODES}"),
        );
    }
    Failure::with_code(
        EMPTY_RANGE,
        format_args!("xmin({axis}) and xmax({axis}) are both {limit:?}"),
    )
}

#[inline(always)]
fn check_dimension(ndim: i64) -> Check {
    checks::within("ndim", ndim, 1..=MAX_AXES as i64).map_err(coded(BAD_DIMENSION))
}

pub fn splccd<R: Real, I: Integer>(call: Splccd<R, I>) -> Status {
    let Splccd {
        dialect,
        ndim,
        xdata,
        l1xdat,
        ydata,
        ndata,
        xmin,
        xmax,
        nodes,
        xtrap,
        coef,
        ncf,
        work,
        nwrk,
        integer,
    } = call;
    let wdata = &[R::narrow(-1.0)];
    splcwd(Splcwd {
        dialect,
        ndim,
        xdata,
        l1xdat,
        ydata,
        wdata,
        ndata,
        xmin,
        xmax,
        nodes,
        xtrap,
        coef,
        ncf,
        work,
        nwrk,
        integer,
    })
}

pub fn splcwd<R: Real, I: Integer>(call: Splcwd<R, I>) -> Status {
    let Splcwd {
        xmin,
        xmax,
        nodes,
        nwrk,
        ..
    } = call;
    check_dimension(call.ndim)?;
    let axes = (0..nodes.len())
        .map(|index| Grid { xmin, xmax, nodes }.axis(index))
        .collect::<Result<Vec<_>, _>>()?;
    let count = nodes
        .iter()
        .fold(1, |count: i64, nodes| count.saturating_mul(nodes.get()));
    checks::at_least("ncf", call.ncf, count).map_err(coded(BAD_FOURTH_ARGUMENT))?;
    checks::at_least("ndata", call.ndata, 1).map_err(coded(NO_DATA))?;
    let node_weights = if call.xtrap.widen() == 0.0 { 0 } else { count };
    checks::at_least("nwrk", nwrk, node_weights + 1).map_err(coded(NO_WORKSPACE))?;
    checks::at_least(
        "nwrk",
        nwrk,
        count.saturating_mul(count + 5) / 2 + 1 + node_weights,
    )?;

    let stride = checks::at_least("l1xdat", call.l1xdat, call.ndim)?;
    checks::finite("xmin", xmin)?;
    checks::finite("xmax", xmax)?;
    let xtrap = checks::finite_scalar("xtrap", call.xtrap)?;
    let weights =
        Some(call.wdata).filter(|weights| weights[0].widen() >= 0.0 || weights[0].widen().is_nan());
    let data = NaturalData {
        points: call.xdata,
        stride,
        values: call.ydata,
        weights,
    };
    check_data(&data, axes.len())?;

    let coefficients = natural::fit(&axes, data, xtrap)?;
    checks::storable::<R>(&coefficients)?;
    R::store(call.coef, &coefficients);
    Ok(0)
}

/// Points of weight zero, and the spare rows of `xdata`, may hold anything.
fn check_data<R: Real>(data: &NaturalData<R>, dimension: usize) -> Check {
    checks::finite("wdata", data.weights.unwrap_or(&[]))?;
    if [data.points, data.values]
        .iter()
        .all(|values| scan::position(values, |value| !value.is_finite()).is_none())
    {
        return Ok(());
    }
    let is_used = |point: usize| {
        data.weights
            .is_none_or(|weights| weights[point].widen() != 0.0)
    };
    for (point, (coordinates, value)) in data
        .points
        .chunks(data.stride)
        .zip(data.values)
        .enumerate()
        .filter(|(point, _)| is_used(*point))
    {
        if let Some(axis) = coordinates[..dimension]
            .iter()
            .position(|x| !x.widen().is_finite())
        {
            refuse!(
                "xdata({},{}) = {:?} is not finite",
                axis + 1,
                point + 1,
                coordinates[axis]
            );
        }
        if !value.widen().is_finite() {
            refuse!("ydata({}) = {value:?} is not finite", point + 1);
        }
    }
    Ok(())
}

#[inline(always)]
pub fn splfed<R: Real, I: Integer>(call: Splfed<R, I>) -> Result<R, Failure> {
    let Splfed {
        xmin, xmax, nodes, ..
    } = call;
    derivative(
        call.ndim,
        Grid { xmin, xmax, nodes },
        call.coef,
        call.x,
        |_| 0,
    )
}

#[inline(always)]
pub fn splded<R: Real, I: Integer>(call: Splded<R, I>) -> Result<R, Failure> {
    let Splded {
        xmin,
        xmax,
        nodes,
        nderiv,
        ..
    } = call;
    derivative(
        call.ndim,
        Grid { xmin, xmax, nodes },
        call.coef,
        call.x,
        |axis| nderiv[axis].get(),
    )
}

#[inline(always)]
fn derivative<R: Real, I: Integer>(
    ndim: i64,
    grid: Grid<R, I>,
    coef: &[R],
    x: &[R],
    order: impl Fn(usize) -> i64,
) -> Result<R, Failure> {
    check_dimension(ndim)?;
    match ndim {
        1 => derivative_in::<R, I, 1>(grid, coef, x, order),
        2 => derivative_in::<R, I, 2>(grid, coef, x, order),
        3 => derivative_in::<R, I, 3>(grid, coef, x, order),
        _ => derivative_in::<R, I, 4>(grid, coef, x, order),
    }
}

#[inline(never)]
fn derivative_in<R: Real, I: Integer, const D: usize>(
    grid: Grid<R, I>,
    coef: &[R],
    x: &[R],
    order: impl Fn(usize) -> i64,
) -> Result<R, Failure> {
    let (mut axes, mut orders) = ([NaturalAxis::new(0.0, 1.0, MIN_NODES); D], [0; D]);
    for index in 0..D {
        axes[index] = grid.axis(index)?;
        orders[index] = match order(index) {
            order @ 0..=2 => order as usize,
            order => {
                return Err(Failure::with_code(
                    BAD_FOURTH_ARGUMENT,
                    format_args!("nderiv({}) = {order} is not in 0..2", index + 1),
                ));
            }
        };
    }
    let point: [f64; D] = std::array::from_fn(|index| x[index].widen());
    if point.iter().any(|coordinate| coordinate.is_nan()) {
        return Ok(R::narrow(f64::NAN));
    }
    Ok(R::narrow(evaluate(axes, coef, point, orders)))
}
