"""The meshes of the benchmarks beside scikit-fem."""

from ctypes import c_size_t, c_void_p
from typing import Any

import numpy as np
import skfem
from library_calls import KW, call, make


def square(n: int, cut: str) -> tuple[c_void_p, Any]:
    """The unit square in triangles, as our mesh and as scikit-fem's."""
    ends, counts = np.array([[0.0, 0.0], [1.0, 1.0]]), np.array([n, n], np.uintp)
    box = (c_size_t(2), counts.ctypes, ends[0].ctypes, ends[1].ctypes)
    mesh = make("mesh_box", *box, KW[cut])
    points, cells = np.zeros(((n + 1) ** 2, 2)), np.zeros((2 * n * n, 3), np.intc)
    call("mesh_vertices", mesh, points.ctypes, c_size_t(len(points)))
    call("mesh_cells", mesh, cells.ctypes, c_size_t(len(cells)))
    theirs = skfem.MeshTri(points.T.copy(), cells.T.copy())
    theirs.boundary_facets()  # Its edges are found once, as ours are.
    return mesh, theirs
