"""`vtk_files.py LIBRARY` writes fields that are polynomials, and reads them back with meshio."""

import ctypes
import sys
from ctypes import byref, c_size_t, c_void_p

import meshio
import numpy as np

KNOTWORK = ctypes.CDLL(sys.argv[1])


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


linear_functions()
the_radius_on_a_disc()
a_constant_vector()
