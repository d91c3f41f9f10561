"""Weighted splines: a drum against scikit-fem, the cost of halving the cells, and two threads."""

import sys
import time
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_void_p
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import skfem
from library import TERMS, free, heading, least, row, set_up
from library_calls import KW, ONE, call, make
from scipy.sparse.linalg import eigsh
from scipy.spatial import Delaunay
from scipy.special import jn_zeros

ZEROS = [np.repeat(jn_zeros(order, 4), 1 + (order > 0)) for order in range(8)]
EXACT = np.sort(np.concatenate(ZEROS))[:20] ** 2
# The bound on the residuals, for both. An eigenvalue's error is about its square.
TOLERANCE = 1e-4


def solver_on(space: c_void_p, **settings: float) -> c_void_p:
    solver = make("solver_new", space)
    free(space=space)
    for key, value in settings.items():
        call("solver_set", solver, KW[f"SETTING_{key}"], c_double(value))
    return solver


def disc(degree: int, cells: int) -> c_void_p:
    shape = make("shape_disc", *map(c_double, (0, 0, 1)), 0)
    options = make("web_options_new")
    call("web_options_set_box", options, *map(c_double, (-1, -1, 1, 1)))
    space = make("space_web", shape, degree, c_double(2 / cells), options)
    free(shape=shape, web_options=options)
    return space


def lowest(solver: c_void_p, equation: str, count: int) -> Any:
    problem, values = make("problem_new", KW[f"EQUATION_{equation}"]), np.zeros(count)
    modes = make("modes_lowest", solver, problem, c_size_t(count))
    call("modes_values", modes, values.ctypes, c_size_t(count))
    free(modes=modes, problem=problem, solver=solver)
    return values


def our_drum() -> Any:
    solver = solver_on(disc(6, 11), TOLERANCE=TOLERANCE, RULE_POINTS=7)
    return lowest(solver, "ELLIPTIC", 20)


def rings(count: int) -> Any:
    """The disc in rings of triangles. The middles of the outer edges lie so that the area is exact."""
    circles = [
        k / count * np.exp(1j * np.pi * np.arange(6 * k) / (3 * k))
        for k in range(1, count + 1)
    ]
    nodes = np.concatenate([[0], *circles])
    points = np.array([nodes.real, nodes.imag])
    straight = skfem.MeshTri(points, Delaunay(points.T).simplices.T.copy())
    mesh, half = skfem.MeshTri2.from_mesh(straight), np.pi / (6 * count)
    middles = mesh.dofs.facet_dofs[0, mesh.boundary_facets()]
    places = mesh.doflocs.copy()
    bulge = 0.75 * (half / np.sin(half) - np.cos(half))
    places[:, middles] *= 1 + bulge / np.cos(half)
    return replace(mesh, doflocs=places)


def their_drum(element: Any, order: int, count: int) -> Any:
    basis = skfem.Basis(rings(count), element, intorder=order)
    inner = basis.complement_dofs(basis.get_dofs())
    forms = (
        lambda u, v, _: u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1],
        lambda u, v, _: u * v,
    )
    stiffness, mass = (skfem.BilinearForm(f).assemble(basis) for f in forms)
    pencil = stiffness[inner][:, inner], mass[inner][:, inner]
    start = np.random.default_rng(1).random(len(inner))
    found = eigsh(pencil[0], 20, pencil[1], sigma=0, tol=TOLERANCE, v0=start)
    return np.sort(found[0])


def is_accurate(values: Any) -> bool:
    return bool(np.abs(values / EXACT - 1).max() <= 1e-6)


def drum() -> None:
    """The peer gets the coarsest mesh that is accurate enough for each of its two highest elements."""
    if not is_accurate(our_drum()):
        raise RuntimeError("knotwork's eigenvalues are not accurate enough")
    rivals: list[Callable[[], Any]] = []
    for element, order in (skfem.ElementTriP4(), 8), (skfem.ElementTriP3(), 6):
        meshes = (partial(their_drum, element, order, count) for count in range(5, 30))
        rivals.append(next(work for work in meshes if is_accurate(work())))
    times = [[least(work, 4) for work in (our_drum, *rivals)] for _ in range(5)]
    ours, *theirs = np.min(times, axis=0)
    heading("Weighted splines", "scikit-fem")
    row("20 eigenvalues of a disc to 1e-6, with set-up", ours, min(theirs), 10)


def multigrid(degree: int, cycle: str, cells: int) -> None:
    solver = solver_on(disc(degree, cells), CYCLE=KW[f"CYCLE_{cycle}"])
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    call("problem_set_function", problem, KW["TERM_SOURCE"], ONE, TERMS.ridge, None)
    free(field=make("solver_solve", solver, problem), problem=problem, solver=solver)


def basin(count: int, settings: dict[str, float], cells: int) -> None:
    line = np.arange(-(cells // 2) - 1, cells // 2 + 2) * 2 / cells
    levels, side = 1 - line**2 - line[:, None] ** 2, c_size_t(len(line))
    arrays = line[[0, 0]], line[[-1, -1]], np.ones_like(levels), levels
    space = make("space_basin", side, side, *(array.ctypes for array in arrays))
    lowest(solver_on(space, **settings), "BASIN", count)


def halving() -> None:
    """The step on which a problem outgrows the cache costs more than the others, so the mean is judged."""
    dynamic = {"CYCLE": KW["CYCLE_DYNAMIC"], "TOLERANCE": 1e-6}
    cases: list[tuple[str, Callable[[int], None], int]] = [
        ("Poisson, quadratic, dynamic cycle", partial(multigrid, 2, "DYNAMIC"), 64),
        ("Poisson, cubic, CG with V cycles", partial(multigrid, 3, "V"), 64),
        ("Basin, 40 modes, factorised", partial(basin, 40, {}), 80),
        ("Basin, 10 modes, dynamic cycle", partial(basin, 10, dynamic), 40),
    ]
    print("\n| Three halvings | Cells across | Times in ms | Each | Mean | At most |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, work, first in cases:
        times = np.array(
            [least(partial(work, first << i), 4 - i) for i in range(3)]
            + [least(partial(work, 8 * first), 1)]
        )
        mean = (times[3] / times[0]) ** (1 / 3)
        columns = (
            f"{first} to {8 * first}",
            ", ".join(f"{1e3 * seconds:.0f}" for seconds in times),
            ", ".join(f"{ratio:.1f}" for ratio in times[1:] / times[:-1]),
            f"{mean:.1f}" if mean <= 5.5 else f"**{mean:.1f}**",
        )
        print(f"| {name} | {' | '.join(columns)} | 5.5 |", flush=True)


def assembly(equation: str, degree: int, cells: int) -> float:
    solver = solver_on(disc(degree, cells))
    problem = make("problem_new", KW[f"EQUATION_{equation}"])
    seconds = least(partial(set_up, solver, problem), 1, time.perf_counter)
    free(solver=solver, problem=problem)
    return seconds


def slices() -> float:
    solver, modes = solver_on(disc(3, 64), KEEP_MODES=0), c_void_p()
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    interval = (solver, problem, c_double(0), c_double(2000), byref(modes))
    seconds = least(partial(call, "modes_within", *interval), 1, time.perf_counter)
    free(modes=modes, solver=solver, problem=problem)
    return seconds


def threads() -> None:
    cases: list[tuple[str, Callable[[], float]]] = [
        ("Assembly, membrane, cubic, 256 cells", partial(assembly, "ELLIPTIC", 3, 256)),
        ("Assembly, plate, quintic, 128 cells", partial(assembly, "PLATE", 5, 128)),
        ("The 478 eigenvalues of a disc below 2000", slices),
    ]
    print("\n| Two threads | 2 threads | 1 thread | Ratio | Target |")
    print("|---|--:|--:|--:|--:|")
    for name, seconds in cases:
        times: dict[int, list[float]] = {1: [], 2: []}
        for count in (2, 1) * 3:
            call("set_threads", count)
            times[count].append(seconds())
        row(name, min(times[2]), min(times[1]), 1.6)


if __name__ == "__main__":
    for section in drum, halving, threads:
        if "".join(sys.argv[1:]) in section.__name__:
            section()
