//! A spline as one array without pointers, from which a copied Fortran variable makes it again: a
//! header, the knots of each axis, and the coefficients.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::ticket::Ticket;
use crate::capi::objects::boundary::{call, give, input, output};
use crate::capi::objects::spline::kw_spline;
use crate::fit::tensor::Report;
use crate::spline::{Axis, Layout, MAX_AXES, Order, Outside, Spline};
use crate::{Result, memory};

#[derive(Clone, Copy)]
struct AxisHeader {
    knot_count: usize,
    degree: usize,
    is_periodic: bool,
    outside: Outside,
}

#[derive(Clone, Copy)]
struct Header {
    axes: [Option<AxisHeader>; MAX_AXES],
    components: usize,
    order: Order,
    report: Option<Report>,
    body_len: usize,
}

const HEADER_LEN: usize = size_of::<Header>().div_ceil(size_of::<f64>());

fn body_len(spline: &Spline) -> usize {
    let knots = spline.axes().iter().map(|axis| axis.knots().values().len());
    knots.sum::<usize>() + spline.coefficient_count()
}

/// The number of reals in the image of a spline.
#[unsafe(no_mangle)]
extern "C" fn kw_compat_spline_image_length(spline: &kw_spline) -> usize {
    HEADER_LEN + body_len(&spline.spline)
}

/// Writes the image of a spline, and gives the spline to a ticket unless that has it already.
///
/// # Safety
/// `image` has room for it. `ticket` owns `handle`, or is void while nothing else does.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_spline_keep(
    ticket: &Ticket,
    handle: *mut kw_spline,
    image: *mut f64,
) -> c_int {
    call("kw_spline%adopt", || {
        // SAFETY: the contract above.
        let kw_spline { spline, report } = unsafe {
            if ticket.object().is_none() {
                ticket.keep(handle);
            }
            &*handle
        };
        let describe = |axis: &Axis| AxisHeader {
            knot_count: axis.knots().values().len(),
            degree: axis.knots().degree(),
            is_periodic: axis.is_periodic(),
            outside: axis.outside(),
        };
        let header = Header {
            axes: std::array::from_fn(|index| spline.axes().get(index).map(describe)),
            components: spline.components(),
            order: spline.storage_order(),
            report: *report,
            body_len: body_len(spline),
        };
        // SAFETY: the contract above.
        let mut body = unsafe {
            image.cast::<Header>().write_unaligned(header);
            output("image", image.add(HEADER_LEN), header.body_len)
        }?;
        for knots in spline.axes().iter().map(|axis| axis.knots().values()) {
            let (part, rest) = body.split_at_mut(knots.len());
            part.copy_from_slice(knots);
            body = rest;
        }
        spline.copy_coefficients(Layout::separate(header.order), body)
    })
}

/// The spline of a ticket, made from its image if the ticket is void. It is null if memory runs out.
///
/// # Safety
/// `image` is a copy of what [`kw_compat_spline_keep`] wrote.
#[unsafe(no_mangle)]
unsafe extern "C" fn kw_compat_spline_of(ticket: &Ticket, image: *const f64) -> *mut kw_spline {
    match ticket.object() {
        Some(object) => object.cast(),
        // SAFETY: the contract above.
        None => unsafe { restore(ticket, image) },
    }
}

/// # Safety
/// As for [`kw_compat_spline_of`].
#[cold]
#[inline(never)]
unsafe fn restore(ticket: &Ticket, image: *const f64) -> *mut kw_spline {
    let mut handle = null_mut();
    // SAFETY: the contract above, and nothing else has the new handle.
    call("a copy of a kw_spline", || unsafe {
        let header = image.cast::<Header>().read_unaligned();
        let body = input("image", image.add(HEADER_LEN), header.body_len)?;
        let (spline, report) = (decode(&header, body)?, header.report);
        give(kw_spline { spline, report }, &mut handle);
        handle = ticket.keep(handle);
        Ok(())
    });
    handle
}

fn decode(header: &Header, mut body: &[f64]) -> Result<Spline> {
    let mut axes = Vec::new();
    for axis in header.axes.iter().flatten() {
        let (knots, rest) = body.split_at(axis.knot_count);
        let make = [Axis::new, Axis::periodic][usize::from(axis.is_periodic)];
        axes.push(make(memory::copied(knots)?, axis.degree)?);
        body = rest;
    }
    let mut spline =
        Spline::from_stored(axes, header.components, memory::copied(body)?, header.order)?;
    for (index, axis) in header.axes.iter().flatten().enumerate() {
        spline.set_outside(index, axis.outside)?;
    }
    Ok(spline)
}
