"""`triangles.py [FILTER]` times assembly on triangles beside scikit-fem's.

It fails if results disagree; a missed target is only marked, since a busy machine can cause one.
"""

import math
import sys
from ctypes import byref, c_double, c_void_p
from functools import partial
from typing import Any

import skfem
from library import TERMS, agree, free, heading, least, moment, row, set_up
from library_calls import KW, ONE, call, make
from on_meshes import square
from skfem.helpers import dot, grad

PEER_TABLE = "Assembly on triangles"
GROWTH_TABLE = "Cost of a triangle by degree"


def ramp(at: Any) -> Any:
    return 1 + at.x[0] * at.x[1]


def problem_for(kind: str) -> c_void_p:
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    for term in ["SOURCE", "DIFFUSION"] if kind == "variable" else ["SOURCE"]:
        call("problem_set_function", problem, KW[f"TERM_{term}"], ONE, TERMS.ramp, None)
    if kind == "Argyris":
        natural = (KW["ALL_BOUNDARIES"], KW["BOUNDARY_NEUMANN"], ONE, None)
        call("problem_set_boundary_constant", problem, *natural)
        call(
            "problem_set_constant",
            problem,
            KW["TERM_REACTION"],
            ONE,
            byref(c_double(1)),
        )
    return problem


def ours(mesh: c_void_p, kind: str, degree: int, solves: bool = False) -> float:
    if kind == "Argyris":
        space = make("space_argyris", mesh, KW["ARGYRIS_PLAIN"])
    else:
        space = make("space_triangles", mesh, degree)
    solver, problem = make("solver_new", space), problem_for(kind)
    result = moment(solver, problem) if solves else set_up(solver, problem)
    free(solver=solver, space=space, problem=problem)
    return result


def theirs(mesh: Any, kind: str, solves: bool = False) -> float:
    forms = {
        "constant": lambda u, v, _: dot(grad(u), grad(v)),
        "variable": lambda u, v, at: ramp(at) * dot(grad(u), grad(v)),
        "Argyris": lambda u, v, _: dot(grad(u), grad(v)) + u * v,
    }
    element = skfem.ElementTriArgyris() if kind == "Argyris" else skfem.ElementTriP4()
    # The lowest order that is exact.
    order = {"constant": 6, "variable": 8, "Argyris": 10}[kind]
    basis = skfem.Basis(mesh, element, intorder=order)
    matrix = skfem.BilinearForm(forms[kind]).assemble(basis)
    if not solves:
        return 0
    load = skfem.LinearForm(lambda v, at: ramp(at) * v).assemble(basis)
    if kind == "Argyris":
        return float(load @ skfem.solve(matrix, load))
    return float(load @ skfem.solve(*skfem.condense(matrix, load, D=basis.get_dofs())))


def against_peer() -> None:
    heading(PEER_TABLE, "scikit-fem")
    for kind, degree, n, work in [
        ("constant", 4, 128, "Degree 4, Laplacian"),
        ("variable", 4, 128, "Degree 4, variable diffusion"),
        ("Argyris", 5, 32, "Argyris, Laplacian and mass"),
    ]:
        small, peer = square(4, "CUT_RISING")
        agree(ours(small, kind, degree, True), theirs(peer, kind, True))
        mesh, peer = square(n, "CUT_RISING")
        times = least(partial(ours, mesh, kind, degree), 7)
        row(
            f"{work}, {2 * n * n} triangles",
            times,
            least(partial(theirs, peer, kind), 2),
            10,
        )


def growth() -> None:
    print(
        f"\n| {GROWTH_TABLE} | Time | For each entry | Exponent from degree 4 | Limit |"
    )
    print("|---|--:|--:|--:|--:|")
    mesh, _ = square(32, "CUT_RISING")
    times = {}
    for degree in (4, 6, 8, 10):
        times[degree] = least(partial(ours, mesh, "variable", degree), 7) / 2048
        entries = math.comb(degree + 2, 2) ** 2
        cost = f"{1e6 * times[degree]:.1f} us | {1e9 * times[degree] / entries:.1f} ns"
        exponent = math.log(times[degree] / times[4], degree / 4) if degree > 4 else 0
        mark = "" if exponent <= 4 else "**"
        shown = f"{mark}{exponent:.1f}{mark} | 4" if degree > 4 else "|"
        print(f"| Degree {degree}, variable diffusion | {cost} | {shown} |")


if __name__ == "__main__":
    for title, table in [(PEER_TABLE, against_peer), (GROWTH_TABLE, growth)]:
        if "".join(sys.argv[1:]) in title:
            table()
