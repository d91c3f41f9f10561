"""Redraws the pictures of docs/tensor-elements.md. Run `make c-libs` first."""

import math
from ctypes import c_int, c_size_t, c_void_p
from typing import Any

from library_calls import KW, ONE, call, make
from mesh_pictures import CALLBACK, Function, callback, panel, reals, sampler, save

ZERO = 9.761023129981670


def mode(x: float, y: float) -> float:
    """J_3(ZERO r) cos(3 theta), by Bessel's integral."""
    angles = [math.pi * (k + 0.5) / 32 for k in range(32)]
    phases = [3 * t - ZERO * math.hypot(x, y) * math.sin(t) for t in angles]
    return sum(map(math.cos, phases)) / 32 * math.cos(3 * math.atan2(y, x))


def solved(space: c_void_p, problem: c_void_p) -> c_void_p:
    return make("solver_solve", make("solver_new", space), problem)


def disc() -> None:
    cells, periodic = (c_size_t * 2)(16, 16), (c_int * 2)(0, 1)
    box = make("space_box", c_size_t(2), 3, cells, None, reals(1, math.tau), periodic)
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    source = callback(lambda x, y: ZERO**2 * mode(x, y))
    call("problem_set_function", problem, KW["TERM_SOURCE"], ONE, source, None)
    polar = sampler(solved(make("space_polar", box), problem))

    def u(x: float, y: float) -> float:
        return polar(math.hypot(x, y), math.atan2(y, x))

    def cell(x: float, y: float) -> float:
        ring, sector = 16 * math.hypot(x, y) // 1, 16 * math.atan2(y, x) // math.tau
        return 16 * ring + sector % 16 if ring < 16 else -1

    shown: list[Function] = [u, lambda x, y: u(x, y) - mode(x, y)]
    save("poisson-disc", [panel(f, cell, (-1, -1), (1, 1), 300) for f in shown])


def maxwell() -> None:
    def position(_: int, count: int, x: Any, values: Any, __: int) -> int:
        for i in range(3 * count):
            values[i] = x[i]
        return 0

    box = make("space_box", c_size_t(3), 3, (c_size_t * 3)(8, 8, 8), None, None, None)
    problem, source = make("problem_new", KW["EQUATION_CURL_CURL"]), CALLBACK(position)
    call("problem_set_constant", problem, KW["TERM_REACTION"], ONE, reals(1))
    call("problem_set_function", problem, KW["TERM_SOURCE"], c_size_t(3), source, None)
    field = solved(make("space_curl", box), problem)

    def component(index: int) -> Function:
        def value(x: float, y: float) -> float:
            values = reals(0, 0, 0)
            call("field_evaluate", field, 0, ONE, reals(x, y, 0.5), values)
            return float(values[index])

        return value

    def cell(x: float, y: float) -> float:
        return 8 * (8 * x // 1) + 8 * y // 1

    save("maxwell", [panel(component(i), cell, (0, 0), (1, 1), 240) for i in (0, 2)])


if __name__ == "__main__":
    disc()
    maxwell()
