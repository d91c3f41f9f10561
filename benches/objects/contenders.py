"""Each library's way to build a cubic interpolant on a grid and to evaluate it."""

import ctypes
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import interpn
import numpy as np
from library_calls import KNOTWORK, ROOT, check
from scipy import interpolate, ndimage

Array = Any
Run = Callable[[], Array]

GSL = ctypes.CDLL(str(ROOT / "build/peers/libgsl_loops.so"))
GSL.curve_new.restype = GSL.surface_new.restype = ctypes.c_void_p

# How far a peer may be from us if it makes the same spline, and if it has other ends or another cubic.
SAME = 1e-12
SIMILAR = 2e-3


@dataclass
class Grid:
    """Data on the unit box."""

    lines: list[Array]
    values: Array
    is_even: bool


@dataclass
class Contender:
    """`bind(built, points)` puts the points in the library's own form, which is not timed."""

    name: str
    tolerance: float
    build: Callable[[], Any]
    bind: Callable[[Any, Array], Run]
    builds: bool = True


class Handle:
    """A C object that is freed with its last reference."""

    def __init__(self, address: int | None, free: Callable[[Any], Any]) -> None:
        self._as_parameter_ = ctypes.c_void_p(address)
        weakref.finalize(self, free, self._as_parameter_)


def size(array: Array) -> ctypes.c_size_t:
    return ctypes.c_size_t(len(array))


def into_array(evaluate: Callable[..., Any], built: Handle, points: Array) -> Run:
    values = np.empty(len(points))

    def run() -> Array:
        evaluate(built, size(points), points.ctypes, values.ctypes)
        return values

    return run


def ours(grid: Grid) -> Contender:
    address = ctypes.c_void_p()
    check(KNOTWORK.kw_fit_new(size(grid.lines), ctypes.byref(address)))
    fit = Handle(address.value, KNOTWORK.kw_fit_free)
    counts = np.array(grid.values.shape, dtype=np.uintp)
    arrays = [array.ctypes for array in (counts, np.hstack(grid.lines), grid.values)]

    def build() -> Handle:
        check(KNOTWORK.kw_fit_interpolate(fit, *arrays, ctypes.byref(address)))
        return Handle(address.value, KNOTWORK.kw_spline_free)

    def evaluate(spline: Handle, *arguments: Any) -> None:
        check(KNOTWORK.kw_spline_evaluate(spline, None, *arguments))

    return Contender("knotwork", 0.0, build, partial(into_array, evaluate))


def scipy_splines(grid: Grid) -> Iterator[Contender]:
    def tensor_product() -> Any:
        knots, coefficients = [], grid.values
        for line in grid.lines:
            spline = interpolate.make_interp_spline(line, coefficients)
            knots.append(spline.t)
            coefficients = np.moveaxis(spline.c, 0, -1)
        return interpolate.NdBSpline(tuple(knots), coefficients, 3)

    def on_line(spline: Any, points: Array) -> Run:
        return partial(spline, points[:, 0])

    if len(grid.lines) > 1:
        yield Contender("NdBSpline", SAME, tensor_product, partial)
        return
    data = grid.lines[0], grid.values
    b_spline = partial(interpolate.make_interp_spline, *data)
    yield Contender("BSpline", SAME, b_spline, on_line)
    cubic = partial(interpolate.CubicSpline, *data)
    yield Contender("CubicSpline", SAME, cubic, on_line)
    pieces = interpolate.PPoly.from_spline
    yield Contender("PPoly", SAME, lambda: pieces(b_spline()), on_line, builds=False)


def scipy_images(grid: Grid) -> Iterator[Contender]:
    def bind(coefficients: Array, points: Array) -> Run:
        indices = (points * (np.array(grid.values.shape) - 1)).T.copy()
        values = np.empty(len(points))
        evaluate = partial(ndimage.map_coordinates, mode="mirror", prefilter=False)
        return partial(evaluate, coefficients, indices, values)

    if grid.is_even:
        yield Contender(
            "ndimage", SIMILAR, partial(ndimage.spline_filter, grid.values), bind
        )


def gsl(grid: Grid) -> Iterator[Contender]:
    arguments = [part for line in grid.lines for part in (size(line), line.ctypes)]
    if len(grid.lines) == 1:
        new, evaluate, free = GSL.curve_new, GSL.curve_evaluate, GSL.gsl_spline_free
    elif len(grid.lines) == 2:
        new, evaluate = GSL.surface_new, GSL.surface_evaluate
        free = GSL.gsl_spline2d_free
    else:
        return
    yield Contender(
        "GSL",
        SIMILAR,
        lambda: Handle(new(*arguments, grid.values.ctypes), free),
        partial(into_array, evaluate),
    )


def interpn_cubics(grid: Grid) -> Iterator[Contender]:
    def bind(built: Any, points: Array) -> Run:
        return partial(built.eval, list(points.T.copy()), np.empty(len(points)))

    shape = list(grid.values.shape)
    axes: tuple[Any, ...]
    if grid.is_even:
        axes = shape, np.zeros(len(shape)), 1 / (np.array(shape) - 1)
        spline, local = interpn.MultiBsplineRegular, interpn.MulticubicRegular
    else:
        axes = (grid.lines,)
        spline, local = interpn.MultiBsplineRectilinear, interpn.MulticubicRectilinear
    data = *axes, grid.values.ravel()
    yield Contender("interpn B-spline", SIMILAR, partial(spline.new, *data), bind)
    # This cubic is local: it solves for nothing, so it has no building to compare.
    build = partial(local.new, *data)
    yield Contender("interpn Hermite", SIMILAR, build, bind, builds=False)


def peers(grid: Grid) -> list[Contender]:
    families = scipy_splines, scipy_images, gsl, interpn_cubics
    return [peer for family in families for peer in family(grid)]
