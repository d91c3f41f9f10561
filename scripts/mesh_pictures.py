"""`mesh_pictures.py [NAME]` redraws the pictures on meshes in docs/images/, after `make c-libs`."""

import ctypes
import math
import struct
import sys
import zlib
from collections.abc import Callable, Sequence
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_void_p
from typing import Any

from library_calls import KNOTWORK, KW, ONE, ROOT, call, make

KNOTWORK.kw_mesh_cell_count.restype = c_size_t
CALLBACK = ctypes.CFUNCTYPE(
    c_int, c_void_p, c_size_t, POINTER(c_double), POINTER(c_double), c_void_p
)
BANDS, GAP = 21, 12
WHITE = 2 * BANDS
TWO = c_size_t(2)

Point = tuple[float, float]
Panel = list[list[int]]
Function = Callable[[float, float], float]
KEPT: list[Any] = []


def reals(*values: float) -> Any:
    return (c_double * len(values))(*values)


def vector_callback(function: Callable[[float, float], list[float]]) -> Any:
    def fill(_: int, count: int, x: Any, values: Any, __: int) -> int:
        found = (
            value for i in range(count) for value in function(x[2 * i], x[2 * i + 1])
        )
        for i, value in enumerate(found):
            values[i] = value
        return 0

    KEPT.append(CALLBACK(fill))
    return KEPT[-1]


def callback(*functions: Function) -> Any:
    return vector_callback(lambda x, y: [function(x, y) for function in functions])


def dirichlet(equation: str, source: Function, data: Function) -> c_void_p:
    problem = make("problem_new", KW[f"EQUATION_{equation}"])
    call(
        "problem_set_function", problem, KW["TERM_SOURCE"], ONE, callback(source), None
    )
    condition = (
        KW["ALL_BOUNDARIES"],
        KW["BOUNDARY_DIRICHLET"],
        ONE,
        callback(data),
        None,
    )
    call("problem_set_boundary_function", problem, *condition)
    return problem


def square(n: int, cut: str) -> c_void_p:
    counts = (c_size_t * 2)(n, n)
    return make("mesh_box", c_size_t(2), counts, reals(0, 0), reals(1, 1), KW[cut])


def sampler(field: c_void_p, component: int = 0) -> Function:
    def value(x: float, y: float) -> float:
        values = reals(0, 0, 0, 0)
        call("field_evaluate", field, 0, ONE, reals(x, y), values)
        return float(values[component])

    return value


def negated(function: Function) -> Function:
    return lambda x, y: -function(x, y)


def locator(mesh: c_void_p) -> Function:
    def cell(x: float, y: float) -> float:
        found = c_int()
        call("mesh_locate", mesh, ONE, reals(x, y), byref(found))
        return found.value

    return cell


def panel(value: Function, cell: Function, low: Point, high: Point, size: int) -> Panel:
    """A function in bands of colour from its least to its greatest value, darker where the cell changes."""
    step = (high[1] - low[1]) / size
    xs = [low[0] + (i + 0.5) * step for i in range(round((high[0] - low[0]) / step))]
    ys = [high[1] - (j + 0.5) * step for j in range(size)]
    cells = [[cell(x, y) for x in xs] for y in ys]
    inside = [(j, i) for j in range(size) for i in range(len(xs)) if cells[j][i] >= 0]
    values = [value(xs[i], ys[j]) for j, i in inside]
    least, most = min(values), max(values)
    pixels = [[WHITE] * len(xs) for _ in ys]
    for (j, i), found in zip(inside, values):
        is_edge = not cells[j][i] == cells[max(j - 1, 0)][i] == cells[j][max(i - 1, 0)]
        band = round((BANDS - 1) * (found - least) / (most - least))
        pixels[j][i] = band + BANDS * is_edge
    return pixels


def save(name: str, panels: Sequence[Panel]) -> None:
    stops = [(49, 104, 178), (240, 240, 232), (200, 60, 40)]
    palette = bytearray()
    for shade in (1, 0.55):
        for band in range(BANDS):
            place = 2 * band / (BANDS - 1)
            first = min(int(place), 1)
            for a, b in zip(stops[first], stops[first + 1]):
                palette.append(round(shade * (a + (place - first) * (b - a))))
    rows = [bytes([WHITE] * GAP).join(map(bytes, parts)) for parts in zip(*panels)]
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", len(rows[0]), len(rows), 8, 3, 0, 0, 0),
        b"PLTE": bytes(palette) + b"\xff\xff\xff",
        b"IDAT": zlib.compress(b"".join(b"\0" + row for row in rows), 9),
        b"IEND": b"",
    }
    with (ROOT / "docs/images" / f"{name}.png").open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        for kind, data in chunks.items():
            file.write(struct.pack(">I", len(data)) + kind + data)
            file.write(struct.pack(">I", zlib.crc32(kind + data)))


def conic_drum() -> None:
    mesh = make("mesh_refine", make("mesh_ellipse", *map(c_double, (0, 0, 1, 1))), 2)
    solver = make("solver_new", make("space_triangles", mesh, 5))
    problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
    modes = make("modes_lowest", solver, problem, c_size_t(15))
    fields = [make("modes_field", modes, c_size_t(i)) for i in (0, 1, 5, 12)]
    save(
        "conic-drum",
        [panel(sampler(u), locator(mesh), (-1, -1), (1, 1), 200) for u in fields],
    )


def monge_ampere() -> None:
    def exact(x: float, y: float) -> float:
        return math.exp((x * x + y * y) / 2)

    mesh = square(4, "CUT_RISING")
    solver = make("solver_new", make("space_argyris", mesh, KW["ARGYRIS_MODIFIED"]))
    problem = dirichlet(
        "MONGE_AMPERE", lambda x, y: (1 + x * x + y * y) * exact(x, y) ** 2, exact
    )
    u = sampler(make("solver_solve", solver, problem))
    shown: list[Function] = [u, lambda x, y: u(x, y) - exact(x, y)]
    save("monge-ampere", [panel(f, locator(mesh), (0, 0), (1, 1), 280) for f in shown])


def discontinuous(mesh: c_void_p, degree: int) -> c_void_p:
    return make("space_discontinuous", mesh, ONE, byref(c_int(degree)), None)


def dg_poisson() -> None:
    def exact(x: float, y: float) -> float:
        return math.exp(-x - y * y)

    mesh = square(4, "CUT_FALLING")
    problem = dirichlet("ELLIPTIC", lambda x, y: (1 - 4 * y * y) * exact(x, y), exact)
    p = sampler(
        make("solver_solve", make("solver_new", discontinuous(mesh, 2)), problem)
    )
    shown: list[Function] = [p, lambda x, y: p(x, y) - exact(x, y)]
    save("dg-poisson", [panel(f, locator(mesh), (0, 0), (1, 1), 280) for f in shown])


def stokes() -> None:
    def force(x: float, y: float, sign: int) -> float:
        x, y = math.pi * x, math.pi * y
        viscous = 2 * math.pi**2 * math.sin(2 * y) * (1 - 2 * math.cos(2 * x))
        return sign * viscous - math.pi * math.sin(x) * math.cos(y)

    mesh, problem = square(8, "CUT_FALLING"), make("problem_new", KW["EQUATION_STOKES"])
    forces = callback(lambda x, y: force(x, y, 1), lambda x, y: force(y, x, -1))
    call("problem_set_function", problem, KW["TERM_SOURCE"], TWO, forces, None)
    flow = make("solver_solve", make("solver_new", discontinuous(mesh, 2)), problem)
    save(
        "stokes",
        [panel(sampler(flow, i), locator(mesh), (0, 0), (1, 1), 260) for i in range(3)],
    )


def two_phase() -> None:
    mesh, problem = (
        square(16, "CUT_NONE"),
        make("problem_new", KW["EQUATION_TWO_PHASE"]),
    )
    rock = callback(lambda x, y: 0.01 if 0.25 < x < 0.5 and 0.25 < y < 0.625 else 1)
    call("problem_set_function", problem, KW["TERM_PERMEABILITY"], ONE, rock, None)
    for tag, kind, data in [(-1, "NEUMANN", 0), (0, "NEUMANN", 1), (1, "INFLOW", 0)]:
        condition = (tag, KW[f"BOUNDARY_{kind}"], TWO, reals(data, data))
        call("problem_set_boundary_constant", problem, *condition)
    space, panels = discontinuous(mesh, 1), []
    for stage in range(1, 25):
        solver = make("solver_new", space)
        stepper = make("stepper_new", solver, problem, c_double(0))
        for _ in range(10):
            call("stepper_advance", stepper, solver, c_double(0.002))
        water = make("field_components", make("stepper_field", stepper), ONE, ONE)
        if stage % 8 == 0:
            panels.append(
                panel(negated(sampler(water)), locator(mesh), (0, 0), (1, 1), 256)
            )
        mesh = around_front(water)
        space = discontinuous(mesh, 1)
        call(
            "problem_set_field",
            problem,
            KW["TERM_INITIAL"],
            make("field_transfer", water, space),
            0,
        )
    save("two-phase", panels)


def around_front(water: c_void_p) -> c_void_p:
    """The coarse mesh, refined once wherever the saturation is rough on it."""
    mesh, roughness = square(16, "CUT_NONE"), (c_double * 256)()
    coarse = make("field_transfer", water, discontinuous(mesh, 1))
    call("field_roughness", coarse, roughness, c_size_t(256), None)
    marks = (c_int * 256)(*(value > 0.5 for value in roughness))
    return make("mesh_adapt", mesh, c_size_t(256), marks)


def adapted_patches() -> None:
    def layer(x: float, _: float) -> float:
        return math.exp(-1000 * (x + 0.5) ** 2)

    def cell(x: float, y: float) -> float:
        s, t = math.hypot(x, y) - 0.5, math.atan2(y, x) / (math.pi / 2) - 1
        inside = (a <= s < c and b <= t < d for a, b, c, d in cells)
        return next((number for number, holds in enumerate(inside) if holds), -1)

    def sector(s: float, t: float) -> list[float]:
        x, y = -math.sin(math.pi / 2 * t), math.cos(math.pi / 2 * t)
        r, turn = 0.5 + s, math.pi / 2 * (0.5 + s)
        return [r * x, r * y, x, -turn * y, y, turn * x]

    patches = make("patches_new", TWO)
    call("patches_add_map", patches, vector_callback(sector), None)
    call("patches_add_grid", patches, 2, (c_size_t * 2)(3, 3), (c_size_t * 2)(2, 2))
    solver = make("solver_new", make("space_patches", patches))
    call("solver_set", solver, KW["SETTING_MAX_CELLS"], c_double(250))
    problem = dirichlet(
        "ELLIPTIC", lambda x, y: 2000 * (1 - 2000 * (x + 0.5) ** 2) * layer(x, y), layer
    )
    u, boxes, count = (
        make("solver_solve", solver, problem),
        (c_double * 1000)(),
        c_size_t(),
    )
    call(
        "space_patch_cells",
        make("field_patch_space", u),
        (c_int * 250)(),
        boxes,
        c_size_t(250),
        byref(count),
    )
    cells = [boxes[4 * i : 4 * i + 4] for i in range(count.value)]
    save("adapted-patches", [panel(sampler(u), cell, (-1.5, 0), (0, 1.5), 480)])


if __name__ == "__main__":
    pictures = [
        conic_drum,
        monge_ampere,
        dg_poisson,
        stokes,
        two_phase,
        adapted_patches,
    ]
    for draw in pictures:
        if "".join(sys.argv[1:]) in draw.__name__:
            draw()
