//! Weighted splines and basins.

use std::any::Any;
use std::ffi::{c_int, c_void};

use super::batch::{kw_coefficient, optional_coefficient};
use super::problem::{KW_ALL_BOUNDARIES, kw_problem};
use super::shape::{kw_shape, points};
use super::solver::{both, kw_solver};
use super::space::{kw_space, make_space};
use super::{make, unless_zero};
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{
    call, check_room, choice, free, input, length, natural, optional, output, required,
};
use crate::error::invalid;
use crate::pde::web::{Basin, Stiffener, WebMatrix, WebOptions, WebSpace, WebSystem, check_box};

/// The cells that lie wholly in the domain.
pub const KW_WEB_INTERIOR_CELLS: c_int = 1;
/// Those that lie partly in it.
pub const KW_WEB_CUT_CELLS: c_int = 2;
/// The others.
pub const KW_WEB_EXTERIOR_CELLS: c_int = 3;
/// The B-splines that meet the domain.
pub const KW_WEB_RELEVANT_FUNCTIONS: c_int = 4;
/// Those that have an interior cell in their support.
pub const KW_WEB_INNER_FUNCTIONS: c_int = 5;

/// A row for each unknown: the B-splines in its function, before the division by the weight.
pub const KW_WEB_MATRIX_EXTENSION: c_int = 1;
/// A column for each function of the grid that is twice as coarse: its unknowns on this one.
pub const KW_WEB_MATRIX_PROLONGATION: c_int = 2;
/// The matrix of the equation on those functions, as multigrid forms it.
pub const KW_WEB_MATRIX_COARSE: c_int = 3;

/// What a space of weighted splines can be given besides its domain, degree and width.
#[allow(non_camel_case_types)]
#[derive(Clone)]
pub struct kw_web_options(WebOptions);

/// The defaults: a weight to suit each problem, grid lines through the origin, extension, and no map.
#[unsafe(no_mangle)]
pub extern "C" fn kw_web_options_new(options: Option<&mut *mut kw_web_options>) -> c_int {
    make("kw_web_options_new", "options", options, || {
        Ok(kw_web_options(WebOptions::default()))
    })
}

/// Gives the space a weight, or with null takes it back. It must be positive in the domain, and vanish to first order
/// where the value is given, to second order on clamped edges, and nowhere else.
#[unsafe(no_mangle)]
pub extern "C" fn kw_web_options_set_weight(
    options: Option<&mut kw_web_options>,
    weight: Option<&kw_shape>,
) -> c_int {
    call("kw_web_options_set_weight", || {
        required("options", options)?.0.weight = weight.map(|weight| weight.0.clone());
        Ok(())
    })
}

/// Makes the grid start at `(x0, y0)` and reach `(x1, y1)`. Without a map, the domain must lie in that box.
#[unsafe(no_mangle)]
pub extern "C" fn kw_web_options_set_box(
    options: Option<&mut kw_web_options>,
    x0: f64,
    y0: f64,
    x1: f64,
    y1: f64,
) -> c_int {
    call("kw_web_options_set_box", || {
        check_box([[x0, y0], [x1, y1]])?;
        required("options", options)?.0.frame = Some([[x0, y0], [x1, y1]]);
        Ok(())
    })
}

/// With 0, the B-splines that have no whole cell in the domain keep unknowns of their own.
#[unsafe(no_mangle)]
pub extern "C" fn kw_web_options_set_extension(
    options: Option<&mut kw_web_options>,
    is_extended: c_int,
) -> c_int {
    call("kw_web_options_set_extension", || {
        required("options", options)?.0.is_unextended = is_extended == 0;
        Ok(())
    })
}

/// Lays the grid over the image of its box, by default the unit square. For the parameters of a point, `map` gives the
/// point and the Jacobian matrix row by row. The domain is then the part of that image in the shape, and the box's left,
/// right, lower and upper side have the tags 0 to 3. Null takes the map back.
///
/// # Safety
/// It can be called with `context` for as long as the space, or anything made from it, is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_web_options_set_map(
    options: Option<&mut kw_web_options>,
    map: kw_coefficient,
    context: *mut c_void,
) -> c_int {
    call("kw_web_options_set_map", || {
        // SAFETY: the contract above.
        required("options", options)?.0.map = unsafe { optional_coefficient(6, map, context) }?;
        Ok(())
    })
}

/// Frees them. Null is allowed.
///
/// # Safety
/// They are not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_web_options_free(options: *mut kw_web_options) {
    // SAFETY: the contract above.
    unsafe { free(options) }
}

/// Weighted splines of a degree from 1 to 7 on a domain, with square cells of this width. `options` may be null.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_web(
    domain: Option<&kw_shape>,
    degree: c_int,
    width: f64,
    options: Option<&kw_web_options>,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_web", space, || {
        let options = options.map(|options| options.0.clone()).unwrap_or_default();
        WebSpace::new(
            &required("domain", domain)?.0,
            natural("degree", degree)?,
            width,
            &options,
        )
    })
}

/// Hat functions on the water of a grid, for `KW_EQUATION_BASIN`. Its `nx` by `ny` nodes span the box from `lower` to
/// `upper`, and the arrays run along x first. Water is where `levels` is positive, or with null, where the depth is.
///
/// # Safety
/// The corners have 2 entries, and the other arrays `nx * ny`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_basin(
    nx: usize,
    ny: usize,
    lower: *const f64,
    upper: *const f64,
    depths: *const f64,
    levels: *const f64,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_basin", space, || {
        let count = length("depths", [nx, ny])?;
        // SAFETY: the contract above.
        let (corners, depths, levels) = unsafe {
            (
                [points("lower", lower, 1)?[0], points("upper", upper, 1)?[0]],
                input("depths", depths, count)?,
                optional("levels", levels, count)?,
            )
        };
        Basin::new([nx, ny], corners, depths, levels)
    })
}

/// A `KW_WEB` count of the cells or the functions of weighted splines or a basin.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_web_count(
    space: Option<&kw_space>,
    what: c_int,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_space_web_count", || {
        let space = required("space", space)?;
        let census = match space.of_family::<Basin>("a basin") {
            Ok(basin) => basin.census()?,
            Err(_) => space
                .of_family::<WebSpace>("of weighted splines, or a basin")?
                .census(),
        };
        let counts = [
            (KW_WEB_INTERIOR_CELLS, census.interior_cells),
            (KW_WEB_CUT_CELLS, census.cut_cells),
            (KW_WEB_EXTERIOR_CELLS, census.exterior_cells),
            (KW_WEB_RELEVANT_FUNCTIONS, census.relevant),
            (KW_WEB_INNER_FUNCTIONS, census.inner),
        ];
        *required("count", count)? = choice("what", what, &counts)?;
        Ok(())
    })
}

/// The rule by which weighted splines integrate: over the boundary with a tag, or with `KW_ALL_BOUNDARIES` over the
/// domain inside them all. `rule_points` of 0 means the degree plus 3. `count` gets the number of points.
///
/// # Safety
/// `points` has room for `point_capacity` pairs, and `weights` for as many values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_space_web_quadrature(
    space: Option<&kw_space>,
    tag: c_int,
    rule_points: usize,
    points: *mut f64,
    weights: *mut f64,
    point_capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_space_web_quadrature", || {
        let tag = (tag != KW_ALL_BOUNDARIES)
            .then(|| natural("tag", tag))
            .transpose()?;
        let rule = required("space", space)?
            .of_family::<WebSpace>("of weighted splines")?
            .quadrature(tag, unless_zero(rule_points))?;
        let room = point_capacity.min(rule.1.len());
        // SAFETY: the contract above.
        let (points, weights) = unsafe {
            (
                output("points", points, 2 * room)?,
                output("weights", weights, room)?,
            )
        };
        check_room(rule.1.len(), point_capacity, required("count", count)?)?;
        points.copy_from_slice(rule.0.as_flattened());
        weights.copy_from_slice(&rule.1);
        Ok(())
    })
}

/// A `KW_WEB_MATRIX` of a problem on weighted splines. B-splines are numbered along x first.
#[unsafe(no_mangle)]
pub extern "C" fn kw_solver_web_matrix(
    solver: Option<&mut kw_solver>,
    problem: Option<&kw_problem>,
    kind: c_int,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_solver_web_matrix", || {
        let kinds = [
            (KW_WEB_MATRIX_EXTENSION, WebMatrix::Extension),
            (KW_WEB_MATRIX_PROLONGATION, WebMatrix::Prolongation),
            (KW_WEB_MATRIX_COARSE, WebMatrix::Coarse),
        ];
        let ((solver, problem), kind) = (both(solver, problem)?, choice("kind", kind, &kinds)?);
        give_matrix(matrix, || {
            match (solver.system(problem)? as &dyn Any).downcast_ref::<WebSystem>() {
                Some(system) => system.web_matrix(kind)?.to_matrix(),
                None => invalid!("the space is not of weighted splines"),
            }
        })
    })
}

/// Puts a straight beam on a plate, from `(x0, y0)` to `(x1, y1)`, with the bending stiffness `rigidity`. What lies
/// outside the plate is left out. The rest matters in buckling only: its axial `force`, with tension positive, its
/// polar radius of `gyration`, and the `offset` of its centroid to the left.
#[unsafe(no_mangle)]
#[allow(clippy::too_many_arguments)]
pub extern "C" fn kw_problem_add_stiffener(
    problem: Option<&mut kw_problem>,
    x0: f64,
    y0: f64,
    x1: f64,
    y1: f64,
    rigidity: f64,
    force: f64,
    gyration: f64,
    offset: f64,
) -> c_int {
    call("kw_problem_add_stiffener", || {
        Stiffener {
            ends: [[x0, y0], [x1, y1]],
            rigidity,
            force,
            gyration,
            offset,
        }
        .add_to(&mut required("problem", problem)?.0)
    })
}
