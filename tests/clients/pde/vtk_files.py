"""`vtk_files.py LIBRARY` writes fields that are polynomials, and reads them back with meshio."""

import ctypes
import sys
from ctypes import byref, c_double, c_size_t, c_void_p

import meshio
import numpy as np

KNOTWORK = ctypes.CDLL(sys.argv[1])
DOUBLES = ctypes.POINTER(c_double)


def make(name, *arguments):
    made = c_void_p()
    assert getattr(KNOTWORK, f"kw_{name}")(*arguments, byref(made)) == 0, name
    return made


def box(dimension, degree, upper, periodic=None):
    cells = np.array([2, 3, 4], np.uintp)
    corner = np.array(upper, float)
    arguments = cells.ctypes, None, corner.ctypes, periodic
    return make("space_box", c_size_t(dimension), degree, *arguments)


def read_back(space, coefficients, parts):
    values = np.array(coefficients, float).ravel(order="F")
    field = make("field_new", space, c_size_t(values.size), values.ctypes)
    return written(field, parts)


def written(field, parts):
    assert KNOTWORK.kw_field_write_vtk(field, b"u.vtu", b"u", c_size_t(parts)) == 0
    mesh = meshio.read("u.vtu")
    (cells,) = mesh.cells
    return mesh.points, cells, mesh.point_data["u"]


def linear_functions():
    for dimension, shape in [(1, "line"), (2, "quad"), (3, "hexahedron")]:
        sizes, slopes = [2, 3, 4][:dimension], np.array([1, -2, 5])
        nodal = np.tensordot(slopes[:dimension], np.indices(np.add(sizes, 1)), 1)
        points, cells, u = read_back(box(dimension, 1, sizes), nodal, 2)
        assert cells.type == shape and len(cells) == 2**dimension * np.prod(sizes)
        assert np.allclose(u.ravel(), points @ slopes, rtol=0, atol=1e-13)
        order = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
        order = np.concatenate([order, order + [0, 0, 1]])[: 2**dimension]
        corners = points[cells.data]
        assert np.allclose(corners - corners[:, :1], order / 2, rtol=0, atol=1e-13)


def the_radius_on_a_disc():
    periodic = (ctypes.c_int * 2)(0, 1)
    disc = make("space_polar", box(2, 1, [2, 2 * np.pi], periodic))
    points, _, u = read_back(disc, np.indices([3, 4])[0], 3)
    assert np.allclose(u.ravel(), np.hypot(*points.T[:2]), rtol=0, atol=1e-13)


def a_constant_vector():
    edges = make("space_curl", box(3, 1, [2, 3, 4]))
    components = np.repeat([7, 8, 9], [2 * 4 * 5, 3 * 3 * 5, 3 * 4 * 4])
    _, _, u = read_back(edges, components, 1)
    assert u.shape == (60, 3) and np.allclose(u, [7, 8, 9], rtol=0, atol=1e-13)


def plane(x, y):
    return 1 + 2 * x - 3 * y


@ctypes.CFUNCTYPE(ctypes.c_int, c_void_p, c_size_t, DOUBLES, DOUBLES, c_void_p)
def sample_plane(_context, count, points, values, _batch):
    for i in range(count):
        values[i] = plane(points[2 * i], points[2 * i + 1])
    return 0


def check_plane(points, cells, u, area, tolerance):
    """The values are the plane's, and the cells tile a domain of this area."""
    assert np.allclose(u.ravel(), plane(*points.T[:2]), rtol=0, atol=1e-9)
    x, y, _ = points[cells.data].T
    doubled = (x * np.roll(y, -1, 0) - y * np.roll(x, -1, 0)).sum(0)
    assert abs(abs(doubled).sum() / 2 - area) < tolerance


def approximated(space):
    field = make("field_approximate", space, c_size_t(1), sample_plane, None)
    return written(field, 4)


def weighted_splines():
    disc = make("shape_disc", c_double(0), c_double(0), c_double(1), 0)
    space = make("space_web", disc, 2, c_double(0.25), None)
    check_plane(*approximated(space), np.pi, 3e-3)


def a_basin():
    """The shore is the line x = 2.5."""
    x, y = np.indices([5, 4], float)
    lower, upper, depths = np.zeros(2), np.array([4.0, 3.0]), (2.5 - x).ravel("F")
    arrays = lower.ctypes, upper.ctypes, depths.ctypes, None
    space = make("space_basin", c_size_t(5), c_size_t(4), *arrays)
    check_plane(*read_back(space, plane(x, y), 1), 7.5, 1e-12)


def on_triangles():
    corners = np.array([0.0, 0, 2, 0, 3, 1, 0, 1])
    mesh = make("mesh_polygon", c_size_t(4), corners.ctypes)
    degree = byref(ctypes.c_int(2))
    for space in (
        make("space_argyris", mesh, 0),
        make("space_discontinuous", mesh, c_size_t(1), degree, None),
    ):
        check_plane(*approximated(space), 2.5, 1e-12)


weighted_splines()
a_basin()
on_triangles()
linear_functions()
the_radius_on_a_disc()
a_constant_vector()
