//! Elements on meshes: the meshes themselves, splines on triangles, discontinuous Galerkin and patches.

use super::*;
use crate::data::between;
use crate::objects::{Spline, new_spline};

type Mesh = Handle<kw_mesh>;

#[rustfmt::skip]
const DISCONTINUOUS_OPTIONS: &[i32] = &[
    KW_SETTING_TOLERANCE, KW_SETTING_METHOD, KW_SETTING_RULE_POINTS, KW_SETTING_DG_METHOD, KW_SETTING_DG_METHOD, KW_SETTING_PENALTY,
    KW_SETTING_BOUNDARY_PENALTY, KW_SETTING_PENALTY_POWER, KW_SETTING_FLUX_PENALTY, KW_SETTING_DRIFT_X, KW_SETTING_DRIFT_Z,
    KW_SETTING_STRONG_DIRICHLET, KW_SETTING_UPWIND_DIFFUSION, KW_SETTING_SCHEME, KW_SETTING_SCHEME, KW_SETTING_SCHEME_DEGREE,
    KW_SETTING_LIMITER, KW_SETTING_LIMITER_BOUND, KW_SETTING_LIMITER_FACTOR, KW_SETTING_COUPLED,
];
#[rustfmt::skip]
const TRIANGLE_OPTIONS: &[i32] = &[
    KW_SETTING_TOLERANCE, KW_SETTING_METHOD, KW_SETTING_PRECONDITIONER, KW_SETTING_RULE_POINTS, KW_SETTING_LEVELS,
    KW_SETTING_NON_ELLIPTIC_SHARE, KW_SETTING_ORTHOGONALITY,
];
#[rustfmt::skip]
const PATCH_OPTIONS: &[i32] = &[
    KW_SETTING_METHOD, KW_SETTING_DG_METHOD, KW_SETTING_PENALTY, KW_SETTING_RULE_POINTS, KW_SETTING_MAX_CELLS, KW_SETTING_TARGET_ESTIMATE,
    KW_SETTING_INDICATOR, KW_SETTING_MARKED_SHARE, KW_SETTING_CASCADING,
];

pub fn run(s: &mut Source) {
    let kind = s.below(12);
    if kind == 0 {
        return bezier_triangle(s);
    }
    let dimension = if kind < 6 && !s.goes_wild() {
        2
    } else {
        s.pick(&[1, 2, 2, 2, 3])
    };
    let domain = vec![extent(s); dimension];
    let (mut space, mut matrix) = (Space::null(), Handle::null());
    let (equations, options): (&[i32], _) = match kind {
        1 | 2 => {
            kw_space_triangles(
                &mesh(s, &domain, true),
                s.code(&[2, 2, 3, 3, 4, 7]),
                &mut space,
            );
            (&[KW_EQUATION_ELLIPTIC], TRIANGLE_OPTIONS)
        }
        3 | 4 => {
            kw_space_argyris(&mesh(s, &domain, true), s.code(&[0, 1, 1]), &mut space);
            (
                &[
                    KW_EQUATION_ELLIPTIC,
                    KW_EQUATION_MONGE_AMPERE,
                    KW_EQUATION_FULLY_NONLINEAR,
                ],
                TRIANGLE_OPTIONS,
            )
        }
        5 | 6 => {
            space = patches(s, dimension);
            (&[KW_EQUATION_ELLIPTIC], PATCH_OPTIONS)
        }
        _ => {
            space = discontinuous(s, &domain);
            (
                &[1, 1, 1, 300, 300, 301, 302, 303, 304, 304, 305],
                DISCONTINUOUS_OPTIONS,
            )
        }
    };
    if s.one_in(8) {
        kw_space_bezier_matrix(&space, &mut matrix);
        use_matrix(s, &matrix);
    }
    // Systems of these spaces have several components and dense blocks.
    if kw_space_coefficient_count(&space) < 300 {
        solvers::run(
            s,
            &Setting {
                space,
                domain,
                equations,
                options,
            },
        );
    }
}

fn discontinuous(s: &mut Source, domain: &[Interval]) -> Space {
    let (mesh, mut space) = (mesh(s, domain, false), Space::null());
    let count = s.pick(&[1, 1, kw_mesh_cell_count(&mesh)]);
    let choices = [
        &[1, 1, 2, 0, 3, 8, 20][..],
        &[1, 1, 1, 2, 2, 0, 4],
        &[1, 1, 1, 0, 2],
    ][domain.len() - 1];
    let degrees: Vec<_> = (0..count).map(|_| s.pick(choices)).collect();
    let polynomials: Vec<_> = (0..count).map(|_| s.pick(&[0, 1])).collect();
    kw_space_discontinuous(
        &mesh,
        count,
        &degrees.spoilt(s),
        &polynomials.or_null(s),
        &mut space,
    );
    space
}

fn mesh(s: &mut Source, domain: &[Interval], of_triangles: bool) -> Mesh {
    let (mut mesh, dimension, side) = (Mesh::null(), domain.len(), domain[0]);
    let (middle, half, count) = (
        between(side, 0.5),
        side.1 / 2.0 - side.0 / 2.0,
        s.count(3, 7),
    );
    match s.below(5) {
        0 if dimension == 2 => kw_mesh_polygon(count, &polygon(s, count, side), &mut mesh),
        1 if dimension == 2 => kw_mesh_ellipse(
            s.real(middle),
            middle,
            s.real(half),
            half * s.number(&[1.0, 0.5, 0.01]),
            &mut mesh,
        ),
        _ => {
            let cells: Vec<_> = domain
                .iter()
                .map(|_| s.within(1, [12, 3, 2][dimension - 1]))
                .collect();
            let [lower, upper] = corners(s, domain);
            kw_mesh_box(
                dimension,
                &cells.spoilt(s),
                &lower,
                &upper,
                s.int_within(of_triangles.into(), 2),
                &mut mesh,
            )
        }
    };
    for _ in 0..s.below(4) {
        if kw_mesh_cell_count(&mesh) < 50 {
            change(s, &mut mesh, domain);
        }
    }
    mesh
}

fn change(s: &mut Source, mesh: &mut Mesh, domain: &[Interval]) {
    let (d, width) = (kw_mesh_dimension(mesh), kw_mesh_width(mesh));
    let (vertices, cells) = (kw_mesh_vertex_count(mesh), kw_mesh_cell_count(mesh));
    let (mut coordinates, mut corners) = (vec![0.0; d * vertices], vec![0; width * cells]);
    kw_mesh_vertices(mesh, &mut coordinates, vertices);
    kw_mesh_cells(mesh, &mut corners, cells);
    let start = s.below(corners.len().saturating_sub(width)) / width.max(1) * width + s.below(2);
    let side = |length| {
        corners
            .iter()
            .skip(start)
            .take(length)
            .copied()
            .collect::<Vec<_>>()
    };
    let (mut result, room) = (Mesh::null(), s.capacity(cells));
    match s.below(12) {
        0..=2 => {
            let (mut noise, shake) = (
                s.noise(),
                (domain[0].1 - domain[0].0) * s.pick(&[0.0, 1e-13, 1e-8, 0.05, 0.5]),
            );
            coordinates
                .iter_mut()
                .for_each(|x| *x += shake * (noise.unit() - 0.5));
            if s.one_in(3) && cells > 0 {
                let place = s.below(corners.len());
                corners[place] = s.pick(&[-1, 0, corners[start.min(place)]]);
            }
            let kept = s.pick(&[cells, cells, cells.saturating_sub(1), cells / 2]);
            kw_mesh_new(
                d,
                vertices,
                &coordinates.spoilt(s),
                width,
                kept,
                &corners.spoilt(s),
                s.int(0),
                &mut result,
            )
        }
        3 => kw_mesh_refine(
            mesh,
            if s.goes_wild() {
                s.pick(&[-1, 0, 31, 64, i32::MAX])
            } else {
                1
            },
            &mut result,
        ),
        4 | 5 => {
            let choices = s.pick(&[[0, 0, 0, 1], [-1, -1, -1, -1], [-1, 0, 1, 1]]);
            let marks: Vec<_> = (0..room).map(|_| s.pick(&choices)).collect();
            kw_mesh_adapt(mesh, room, &marks.spoilt(s), &mut result)
        }
        6 => {
            let side = side(s.count(d, d + 1));
            kw_mesh_set_tags(mesh, side.len(), 1, &side.spoilt(s), &[s.int_within(0, 3)])
        }
        7 | 8 => {
            let edge = side(2);
            let at = |end: usize, axis| {
                edge.get(end)
                    .and_then(|&vertex| coordinates.get(2 * vertex.max(0) as usize + axis))
                    .copied()
                    .unwrap_or(0.0)
            };
            let bulge = s.number(&[0.2, 0.5, -0.1, 0.0]);
            let control = [
                (at(0, 0) + at(1, 0)) / 2.0 + bulge * (at(1, 1) - at(0, 1)),
                (at(0, 1) + at(1, 1)) / 2.0 - bulge * (at(1, 0) - at(0, 0)),
            ];
            kw_mesh_set_arcs(
                mesh,
                edge.len() / 2,
                &edge.spoilt(s),
                &control,
                &[s.number(&[0.7, 1.0, 2.0])],
            )
        }
        9 => kw_mesh_set_base(mesh, s.code(&[0, 1])) + kw_mesh_clone(mesh, &mut result),
        10 => {
            let faces = s.capacity(kw_mesh_face_count(mesh));
            kw_mesh_faces(
                mesh,
                &mut s.room(2 * faces),
                &mut s.room(faces),
                &mut s.room(d * faces),
                &mut s.room(d * faces),
                faces,
            );
            kw_mesh_arcs(
                mesh,
                &mut s.room(2 * room),
                &mut s.room(room),
                &mut s.room(3 * room),
                room,
            );
            kw_mesh_triangle_roles(mesh, &mut s.room(room), room)
        }
        _ => kw_mesh_locate(
            mesh,
            9,
            &s.points(9, domain, Source::probes),
            &mut s.room(9),
        ),
    };
    if result.exists() {
        *mesh = result;
    }
}

/// A multilinear map, or a rational one, that is more or less a shift of the unit box.
fn patch_map(s: &mut Source, dimension: usize, shift: f64) -> Spline {
    let (components, size, mut spline) = (dimension + s.below(2), s.magnitude(), Spline::null());
    let entry = |i: usize| match (i / components, i % components) {
        (corner, axis) if axis < dimension => {
            size * ((corner >> axis & 1) as f64 + shift * f64::from(axis == 0))
        }
        _ => 1.0,
    };
    let mut corners: Vec<_> = (0..components << dimension).map(entry).collect();
    corners[s.below(components << dimension)] += s.number(&[0.0, 0.0, 0.2]);
    let knots = [0.0, 0.0, 1.0, 1.0].repeat(dimension);
    kw_spline_new(
        dimension,
        &vec![1; dimension],
        &vec![4; dimension],
        &knots,
        &[],
        components,
        corners.len(),
        &corners,
        KW_LAYOUT_FORTRAN,
        &mut spline,
    );
    spline
}

fn patches(s: &mut Source, dimension: usize) -> Space {
    let (mut patches, mut copy, mut space, mut halved) =
        (Handle::null(), Handle::null(), Space::null(), Space::null());
    kw_patches_new(dimension, &mut patches);
    kw_patches_set_resolution(&patches, 1);
    kw_patches_set_resolution(&patches, s.size_within(1, 6));
    let most = if dimension == 2 { 3 } else { 1 };
    for patch in 0..s.pick(&[1, 1, 2]) {
        match s.below(9) {
            0..=3 => kw_patches_add_map(&patches, Some(callbacks::map), s.context()),
            4 => kw_patches_add_spline(
                &patches,
                &new_spline(s, &vec![(0.0, 1.0); dimension], dimension),
            ),
            _ => kw_patches_add_spline(&patches, &patch_map(s, dimension, patch.into())),
        };
        if s.one_in(3) {
            let cut = s.number(&[0.5, 0.3, 1e-9]);
            for part in [(0.0, cut), (cut, 1.0)] {
                let counts: Vec<_> = (0..dimension).map(|_| s.count(2, 1 + most)).collect();
                let knots: Vec<_> = (0..dimension)
                    .flat_map(|axis| {
                        s.sorted(counts[axis], if axis == 0 { part } else { (0.0, 1.0) })
                    })
                    .collect();
                kw_patches_add_cell(&patches, s.int_within(1, most), &counts, &knots.spoilt(s));
            }
        } else {
            let [cells, spans] = [(); 2].map(|()| {
                (0..dimension)
                    .map(|_| s.within(1, 2))
                    .collect::<Vec<_>>()
                    .spoilt(s)
            });
            kw_patches_add_grid(&patches, s.int_within(1, most), &cells, &spans);
        }
    }
    kw_patches_clone(&patches, &mut copy);
    kw_space_patches(&copy, &mut space);
    let (room, mut count) = (s.capacity(20), [0]);
    kw_space_patch_cells(
        &space,
        &mut s.room(room),
        &mut s.room(2 * dimension * room),
        room,
        &mut count,
    );
    if s.one_in(3) && count[0] < 100 {
        let marks: Vec<_> = (0..count[0]).map(|_| s.code(&[0, 1])).collect();
        kw_space_bisect(&space, marks.len(), &marks, &mut halved);
    }
    if halved.exists() { halved } else { space }
}

fn bezier_triangle(s: &mut Source) {
    let size = |degree: i32| (1..=degree.clamp(-1, 70) + 1).sum::<i32>() as usize;
    let (degree, other, count) = (s.int_within(0, 30), s.int_within(0, 30), s.count(1, 9));
    let (values, side) = (s.values(size(degree)).spoilt(s), s.interval());
    match s.below(4) {
        0 => kw_bezier_triangle_evaluate(
            degree,
            &values,
            &polygon(s, 3, side),
            count,
            &s.points(count, &[side; 2], Source::probes),
            &mut s.room(6 * count),
        ),
        1 => kw_bezier_triangle_raise_degree(
            degree,
            &values,
            other,
            &mut s.room(size(degree.saturating_add(other))),
        ),
        2 => kw_bezier_triangle_multiply(
            degree,
            &values,
            other,
            &s.values(size(other)).spoilt(s),
            &mut s.room(size(degree.saturating_add(other))),
        ),
        _ => kw_bezier_triangle_subdivide(
            degree,
            &values,
            &s.weights(9).spoilt(s),
            &mut s.room(size(degree)),
        ),
    };
}
