"""Prints SciPy's answers for the tests of the spline objects. scripts/references.sh runs it."""

from typing import Any

import numpy as np
import scipy
from scipy import interpolate

Array = Any
RNG = np.random.default_rng(0)


def record(kind: str, **arrays: Array) -> None:
    print(f"\n{kind}")
    for name, array in arrays.items():
        print(name, *np.ravel(array).tolist())


def uniform(low: float, high: float, *shape: int) -> Array:
    """Few digits keep the file short."""
    return RNG.uniform(low, high, shape).round(3)


def uneven(count: int) -> Array:
    """From 0 to `count - 1`."""
    return np.r_[0, np.arange(1, count - 1) + uniform(-0.3, 0.3, count - 2), count - 1]


def clamped(breaks: Array, k: int) -> Array:
    return np.r_[[breaks[0]] * k, breaks, [breaks[-1]] * k]


def interpolant(k: int, conditions: Any, **ends: Array) -> None:
    x, y, points = uneven(12).round(3), uniform(-1, 1, 12), uniform(0, 11, 7)
    y[-1] = y[0]
    spline = interpolate.make_interp_spline(x, y, k, bc_type=conditions)
    answers = {"values": spline(points), "slopes": spline(points, 1)}
    record("interpolation", k=k, x=x, y=y, points=points, **ends, **answers)


def interpolants() -> None:
    for k in range(1, 8):
        interpolant(k, None)
        interpolant(k, "periodic", periodic=[])
    for k in (3, 5, 7):
        count = k // 2
        natural = [(order, 0.0) for order in range(count + 1, k)]
        interpolant(k, (natural, natural), natural=[])
        for firsts in ((1, 1), (2, 1)):
            given = [(first, uniform(-1, 1, count)) for first in firsts]
            conditions = [list(enumerate(values, first)) for first, values in given]
            interpolant(k, conditions, lower=np.r_[given[0]], upper=np.r_[given[1]])


def tensor_products() -> None:
    for degrees in ([3], [3, 3], [0, 5], [3, 3, 3], [2, 1, 4], [1, 2, 1, 0, 1, 1]):
        spans = 1 if len(degrees) > 3 else 3
        knots = [clamped(uneven(spans + 1).round(3), k) for k in degrees]
        c = uniform(-1, 1, *(spans + k for k in degrees))
        spline = interpolate.NdBSpline(tuple(knots), c, tuple(degrees))
        points = uniform(-0.2, spans + 0.2, 9, len(degrees))
        orders = [RNG.integers(k + 1) for k in degrees]
        record(
            "tensor",
            k=degrees,
            **{f"t{axis}": t for axis, t in enumerate(knots)},
            c=c,
            points=points,
            values=spline(points),
            orders=orders,
            derivatives=spline(points, nu=orders),
        )


def pieces() -> None:
    for k in range(1, 8):
        t, limits = clamped(uneven(9).round(3), k), uniform(0, 8, 2)
        c = uniform(0.3, 1, 8 + k) * (-1) ** (np.arange(8 + k) // 2)
        whole = interpolate.PPoly.from_spline((t, c, k))
        curve = interpolate.PPoly(whole.c[:, k:-k], whole.x[k:-k], extrapolate=False)
        answers = {"roots": curve.roots(), "integral": curve.integrate(*limits)}
        if k > 1:
            answers["turns"] = curve.derivative().roots()
        record("pieces", k=k, t0=t, c=c, limits=limits, **answers)


def least_squares() -> None:
    for k in range(6):
        x, y, w = uneven(30).round(3), uniform(-1, 1, 30), uniform(0.5, 2, 30)
        knots = [7.5, 15.5, 22.5]
        t = clamped(np.r_[0, knots, 29], k)
        c = interpolate.make_lsq_spline(x, y, t, k, w).c
        record("least-squares", k=k, knots=knots, x=x, y=y, w=w, c=c)


if __name__ == "__main__":
    print(f"# Written by scripts/references.sh from SciPy {scipy.__version__}.")
    interpolants()
    tensor_products()
    pieces()
    least_squares()
