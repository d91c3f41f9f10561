"""Redraws the pictures of the pages on weighted splines in docs/images/. Run `make c-libs` first."""

import math
from ctypes import byref, c_double, c_int, c_size_t, c_void_p

from library_calls import KW, ONE, call, make
from mesh_pictures import Function, panel, reals, sampler, save


def disc(x: float, y: float, radius: float, tag: int) -> c_void_p:
    return make("shape_disc", *map(c_double, (x, y, radius)), tag)


def cut_out(shape: c_void_p, *holes: c_void_p) -> c_void_p:
    for hole in holes:
        call("shape_combine", shape, KW["SHAPE_DIFFERENCE"], hole)
    return shape


def solver_on(shape: c_void_p, degree: int, width: float) -> c_void_p:
    return make("solver_new", make("space_web", shape, degree, c_double(width), None))


def problem_of(equation: str, conditions: dict[int, str]) -> c_void_p:
    problem = make("problem_new", KW[f"EQUATION_{equation}"])
    for tag, name in conditions.items():
        data = (ONE, reals(1)) if name == "PRESSURE" else (c_size_t(0), None)
        kind = KW[f"BOUNDARY_{name}"]
        call("problem_set_boundary_constant", problem, tag, kind, *data)
    return problem


def modes(solver: c_void_p, problem: c_void_p, *wanted: int) -> list[c_void_p]:
    found = make("modes_lowest", solver, problem, c_size_t(max(wanted) + 1))
    return [make("modes_field", found, c_size_t(index)) for index in wanted]


def cells(field: c_void_p, width: float = math.inf) -> Function:
    """A number for the cell of a point, or -1 outside the domain."""

    def cell(x: float, y: float) -> float:
        is_inside = c_int()
        call("field_contains", field, ONE, reals(x, y), byref(is_inside))
        number = (x + 100) // width * 10_000 + (y + 100) // width
        return number if is_inside.value else -1

    return cell


def drum() -> None:
    membrane = problem_of("ELLIPTIC", {})
    fields = modes(solver_on(disc(0, 0, 1, 0), 5, 0.2), membrane, 0, 1, 5, 12)
    shown = [panel(sampler(u), cells(u, 0.2), (-1, -1), (1, 1), 200) for u in fields]
    save("drum", shown)


def basin() -> None:
    def depth(x: float, y: float) -> float:
        island = 1.5 * math.exp(-20 * ((x - 0.6) ** 2 + (y + 0.1) ** 2))
        return 1 - x * x / 3.6 - (1.5 * y + 0.4 * math.sin(2 * x)) ** 2 - island

    depths = reals(
        *(depth(i / 40 - 2, j / 40 - 1) for j in range(81) for i in range(161))
    )
    grid = c_size_t(161), c_size_t(81), reals(-2, -1), reals(2, 1)
    solver = make("solver_new", make("space_basin", *grid, depths, None))
    fields = modes(solver, problem_of("BASIN", {}), 0, 1, 3)
    save("basin", [panel(sampler(u), cells(u), (-2, -1), (2, 1), 140) for u in fields])


def first_buckle(shape: c_void_p, hole: int, width: float) -> tuple[c_void_p, c_void_p]:
    """Airy's function and the first mode of a clamped plate with a pressure on its rim."""
    sheet = problem_of("PLANE_STRESS", {-1: "PRESSURE", hole: "FREE"})
    airy = make("solver_solve", solver_on(shape, 5, width), sheet)
    plate = problem_of("BUCKLING", {-1: "CLAMPED", hole: "FREE"})
    call("problem_set_field", plate, KW["TERM_STRESS"], airy, KW["QUANTITY_STRESS"])
    return airy, modes(solver_on(shape, 3, width), plate, 0)[0]


def rings() -> None:
    shapes = [
        cut_out(disc(0, 0, 1, 0), disc(0, 0, a, 1)) for a in (0.2, 0.525, 0.58, 0.68)
    ]
    fields = [first_buckle(shape, 1, 0.04)[1] for shape in shapes]
    shown = [panel(sampler(u), cells(u), (-1, -1), (1, 1), 200) for u in fields]
    save("buckled-rings", shown)


def pierced() -> None:
    vertices = reals(2, -4, 5, 3, 3, 8, -3.5, 6, -5, -8)
    outline = make("shape_polygon", c_size_t(5), vertices, None)
    shape = cut_out(outline, disc(-1.7, 0.7, 0.91, 5), disc(1.3, 4.05, 1.1, 5))
    airy, mode = first_buckle(shape, 5, 0.3)

    def compression(x: float, y: float) -> float:
        stress = reals(0, 0, 0, 0)
        call("field_evaluate", airy, KW["QUANTITY_STRESS"], ONE, reals(x, y), stress)
        xx, xy, _, yy = stress
        return float(math.hypot((xx - yy) / 2, xy) - (xx + yy) / 2)

    shown = compression, sampler(mode)
    save("pierced-plate", [panel(f, cells(mode), (-5, -8), (5, 8), 320) for f in shown])


if __name__ == "__main__":
    for picture in drum, basin, rings, pierced:
        picture()
