"""`dg.py [FILTER]` times discontinuous Galerkin beside scikit-fem, on two threads, and in time.

It fails if results disagree; a missed target is only marked, since a busy machine can cause one.
"""

import sys
import time
from ctypes import byref, c_double, c_int, c_void_p
from functools import partial
from typing import Any

import numpy as np
import skfem
from library import TERMS, agree, free, heading, least, moment, row, set_up
from library_calls import KW, ONE, call, make
from on_meshes import square
from skfem.helpers import dot, grad, jump

PEER_TABLE = "SIPG, degree 3, 32768 triangles"
THREADS_TABLE = "The same on two threads"
STEP_TABLE = "Backward Euler, degree 3, 2048 triangles"
DEGREE, SIGMA = 3, 36


def solver_on(mesh: c_void_p) -> c_void_p:
    space = make("space_discontinuous", mesh, ONE, byref(c_int(DEGREE)), None)
    solver = make("solver_new", space)
    call("solver_set", solver, KW["SETTING_PENALTY"], c_double(SIGMA))
    free(space=space)
    return solver


def poisson() -> c_void_p:
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    call(
        "problem_set_function",
        problem,
        KW["TERM_SOURCE"],
        ONE,
        TERMS.ridge_source,
        None,
    )
    data = (KW["ALL_BOUNDARIES"], KW["BOUNDARY_DIRICHLET"], ONE, TERMS.ridge, None)
    call("problem_set_boundary_function", problem, *data)
    return problem


def ours(mesh: c_void_p, solves: bool) -> float:
    solver, problem = solver_on(mesh), poisson()
    result = moment(solver, problem) if solves else set_up(solver, problem)
    free(solver=solver, problem=problem)
    return result


def interior_penalty(u: Any, v: Any, at: Any) -> Any:
    jump_u, jump_v = jump(at, u, v)
    fluxes = dot(grad(u), at.n) * jump_v + dot(grad(v), at.n) * jump_u
    return SIGMA / at.h * jump_u * jump_v - fluxes / 2


def boundary_penalty(u: Any, v: Any, at: Any) -> Any:
    return SIGMA / at.h * u * v - dot(grad(u), at.n) * v - dot(grad(v), at.n) * u


def ridge(at: Any) -> Any:
    return np.exp(-at.x[0] - at.x[1] ** 2)


def theirs(mesh: Any, solves: bool) -> tuple[float, float]:
    """The result, and the time that the matrix took. Its rules are the lowest that are exact."""
    start, element = time.process_time(), skfem.ElementDG(skfem.ElementTriP3())
    cells = skfem.Basis(mesh, element, intorder=2 * DEGREE - 2)
    outer = skfem.FacetBasis(mesh, element, intorder=2 * DEGREE)
    sides = [
        skfem.InteriorFacetBasis(mesh, element, side=side, intorder=2 * DEGREE)
        for side in (0, 1)
    ]
    matrix = skfem.asm(skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v))), cells)
    matrix += skfem.asm(skfem.BilinearForm(interior_penalty), sides, sides)
    matrix += skfem.asm(skfem.BilinearForm(boundary_penalty), outer)
    assembly = time.process_time() - start
    if not solves:
        return 0, assembly
    cells = skfem.Basis(mesh, element, intorder=2 * DEGREE)
    load = skfem.LinearForm(
        lambda v, at: (1 - 4 * at.x[1] ** 2) * ridge(at) * v
    ).assemble(cells)
    load += skfem.LinearForm(
        lambda v, at: (SIGMA / at.h * v - dot(grad(v), at.n)) * ridge(at)
    ).assemble(outer)
    weights = skfem.LinearForm(lambda v, at: (1 + at.x[0] * at.x[1]) * v).assemble(
        cells
    )
    return float(weights @ skfem.solve(matrix, load)), assembly


def against_peer() -> None:
    heading(PEER_TABLE, "scikit-fem")
    mesh, peer = square(128, "CUT_FALLING")
    start = time.process_time()
    expected, assembly = theirs(peer, True)
    whole = time.process_time() - start
    row(
        "Assembly",
        least(partial(ours, mesh, False), 5),
        min(assembly, theirs(peer, False)[1]),
        10,
    )
    row(
        "Assembly and solution",
        least(lambda: agree(ours(mesh, True), expected), 2),
        whole,
        3,
    )


def on_two_threads() -> None:
    heading(THREADS_TABLE, "One thread")
    mesh, _ = square(128, "CUT_FALLING")
    times: dict[int, list[float]] = {2: [], 1: []}
    for count in [*times] * 7:
        call("set_threads", count)
        times[count].append(least(partial(ours, mesh, False), 1, time.perf_counter))
    row("Assembly, by the clock", min(times[2]), min(times[1]), 1.6)


def in_time() -> None:
    heading(STEP_TABLE, "A new length")
    solver, problem = solver_on(square(32, "CUT_FALLING")[0]), poisson()
    call("problem_set_function", problem, KW["TERM_DIFFUSION"], ONE, TERMS.ramp, None)
    call("solver_reset", solver, KW["SETTING_PENALTY"])
    stepper, count = make("stepper_new", solver, problem, c_double(0)), c_double()
    steps = iter([0.04, 0.03, 0.02, 0.01] + [0.01] * 10)
    changed, same = (
        least(
            lambda: call("stepper_advance", stepper, solver, c_double(next(steps))), n
        )
        for n in (4, 10)
    )
    call("solver_report", solver, KW["REPORT_FACTORISATIONS"], byref(count))
    agree(count.value, 4)
    row("A step like the last, which is not factorised", same, changed, 1)


if __name__ == "__main__":
    for title, table in [
        (PEER_TABLE, against_peer),
        (THREADS_TABLE, on_two_threads),
        (STEP_TABLE, in_time),
    ]:
        if "".join(sys.argv[1:]) in title:
            table()
