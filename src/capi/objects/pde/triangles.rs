//! Splines on triangulations.

use std::ffi::c_int;

use super::field::kw_field;
use super::mesh::kw_mesh;
use super::space::{kw_space, make_space};
use crate::capi::objects::algebra::{give_matrix, kw_matrix};
use crate::capi::objects::boundary::{
    call, check_room, choice, hand_over, natural, output, required,
};
use crate::pde::simplex::{MAX_DEGREE, bezier};
use crate::pde::triangles::{Role, Spline, TriangleSpace};

/// C1 quintics that are C2 at every vertex. They take Neumann conditions.
pub const KW_ARGYRIS_PLAIN: c_int = 0;
/// C1 quintics that are C2 at the interior vertices. They take Dirichlet conditions.
pub const KW_ARGYRIS_MODIFIED: c_int = 1;

/// A triangle on which a spline has the space's degree.
pub const KW_TRIANGLE_ORDINARY: c_int = 0;
/// A straight triangle with an edge in common with a pie. It has one degree more.
pub const KW_TRIANGLE_BUFFER: c_int = 1;
/// A triangle with an arc. It has one degree more.
pub const KW_TRIANGLE_PIE: c_int = 2;

const FAMILY: &str = "of splines on triangles";

/// The continuous splines of a degree from 2 that vanish on the boundary of a triangulation, arcs included.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_triangles(
    mesh: Option<&kw_mesh>,
    degree: c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_triangles", space, || {
        TriangleSpace::continuous(
            required("mesh", mesh)?.0.clone(),
            natural("degree", degree)?,
        )
    })
}

/// A `KW_ARGYRIS` space on a triangulated polygon.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_argyris(
    mesh: Option<&kw_mesh>,
    kind: c_int,
    space: Option<&mut *mut kw_space>,
) -> c_int {
    make_space("kw_space_argyris", space, || {
        let is_modified = choice(
            "kind",
            kind,
            &[(KW_ARGYRIS_PLAIN, false), (KW_ARGYRIS_MODIFIED, true)],
        )?;
        TriangleSpace::argyris(required("mesh", mesh)?.0.clone(), is_modified)
    })
}

/// What each triangle is, as a `KW_TRIANGLE`.
///
/// # Safety
/// `roles` has room for `capacity` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_mesh_triangle_roles(
    mesh: Option<&kw_mesh>,
    roles: *mut c_int,
    capacity: usize,
) -> c_int {
    call("kw_mesh_triangle_roles", || {
        let mesh = &*required("mesh", mesh)?.0;
        mesh.check_triangulation()?;
        check_room(mesh.cells().len(), capacity, &mut 0)?;
        // SAFETY: the contract above.
        for (cell, role) in unsafe { output("roles", roles, mesh.cells().len()) }?
            .iter_mut()
            .enumerate()
        {
            *role = match Role::of(mesh, cell) {
                Role::Ordinary => KW_TRIANGLE_ORDINARY,
                Role::Buffer => KW_TRIANGLE_BUFFER,
                Role::Pie => KW_TRIANGLE_PIE,
            };
        }
        Ok(())
    })
}

/// The matrix from the coefficients of a spline on triangles to the Bernstein coefficients of one triangle after another.
#[unsafe(no_mangle)]
pub extern "C" fn kw_space_bezier_matrix(
    space: Option<&kw_space>,
    matrix: Option<&mut *mut kw_matrix>,
) -> c_int {
    call("kw_space_bezier_matrix", || {
        give_matrix(matrix, || {
            required("space", space)?
                .of_family::<TriangleSpace>(FAMILY)?
                .bezier_matrix()?
                .to_matrix()
        })
    })
}

/// The Bernstein coefficients of a spline on one triangle, for the corners that `kw_mesh_cells` gives. `cell` counts from
/// the mesh's base. `count`, unless null, gets their number.
///
/// # Safety
/// `values` has room for `capacity` of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kw_field_bezier(
    field: Option<&kw_field>,
    cell: c_int,
    values: *mut f64,
    capacity: usize,
    count: Option<&mut usize>,
) -> c_int {
    call("kw_field_bezier", || {
        let (spline, mut room) = (
            required("field", field)?.of_family::<Spline>(FAMILY)?,
            [0.0; bezier::count(MAX_DEGREE)],
        );
        let cell = spline.space().mesh().cell_index(natural("cell", cell)?)?;
        let coefficients = spline.bezier(cell, &mut room);
        // SAFETY: the contract above.
        unsafe { hand_over("values", coefficients, values, capacity, count) }
    })
}
