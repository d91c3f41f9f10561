"""`shapes.py [FILTER]` times the L1 fit beside SciPy's linprog, and the deconvolution at two sizes.

It fails if results disagree; a missed target is only marked, since a busy machine can cause one.
"""

import ctypes
import os
import sys
import time
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_void_p
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.optimize import linprog

Array = Any

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = ROOT / os.environ.get("KNOTWORK_LIB_DIR", "build/lib")
KNOTWORK = ctypes.CDLL(str(LIBRARIES / "libknotwork.so"))
KNOTWORK.kw_last_error.restype = ctypes.c_char_p
NORM_L1, KNOTS_FRESH = 1, 0
L1_TABLE = "L1 fits, cubic, 1e4 points on 50 knots"
GROWTH_TABLE = "Deconvolution with automatic knots"
GROWTH_LIMIT = 12


def check(status: int) -> None:
    if status != 0:
        raise RuntimeError(KNOTWORK.kw_last_error().decode())


def timed(work: Callable[[], float], rounds: int) -> tuple[float, float]:
    """The least processor time, and the result."""
    times = []
    for _ in range(rounds):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def our_l1_fit(knots: Array, x: Array, y: Array, is_convex: bool) -> float:
    spline, size = c_void_p(), c_double()
    basis = (3, c_size_t(len(knots)), knots.ctypes)
    data = (c_size_t(len(x)), x.ctypes, y.ctypes, None)
    condition = (np.array([2], np.intc), np.array([0.0, 1.0]), np.array([0.0, np.inf]))
    shape = (c_size_t(is_convex), *(array.ctypes for array in condition))
    outputs = (byref(spline), byref(size))
    check(KNOTWORK.kw_curve_fit_shape(NORM_L1, *basis, *data, *shape, *outputs))
    KNOTWORK.kw_spline_free(spline)
    return size.value


def their_l1_fit(
    knots: Array, x: Array, y: Array, is_convex: bool
) -> Callable[[str], float]:
    """The programme's dual, which linprog solves much sooner. Building it is not timed."""
    design = BSpline.design_matrix(x, knots, 3)
    second = BSpline(knots, np.eye(design.shape[1]), 3)(knots[3:-3], 2)
    rows = second[: len(second) * is_convex] / np.abs(second).max()
    matrix = sparse.vstack([design, sparse.csr_array(rows)]).T.tocsc()
    costs = np.concatenate([-y, np.zeros(len(rows))])
    bounds = np.array([(-1, 1)] * len(x) + [(0, np.inf)] * len(rows))
    problem = {"A_eq": matrix, "b_eq": np.zeros(matrix.shape[0]), "bounds": bounds}
    return lambda method: -linprog(costs, **problem, method=method).fun


def l1_table() -> bool:
    print(f"\n### {L1_TABLE}\n")
    print("| Work | Ours | linprog | Method | Times as fast | At least | Met |")
    print("|---|--:|--:|---|--:|--:|---|")
    rng = np.random.default_rng(1)
    x = np.sort(rng.random(10_000))
    y = np.exp(2 * x) + rng.laplace(0, 0.1, len(x))
    knots = np.pad(np.linspace(0, 1, 52), 3, mode="edge")
    all_agree = True
    for title, is_convex in [("free", False), ("convex", True)]:
        own, size = timed(partial(our_l1_fit, knots, x, y, is_convex), 8)
        peer = their_l1_fit(knots, x, y, is_convex)
        methods = ["highs-ds", "highs-ipm"]
        (best, optimum), name = min((timed(partial(peer, m), 3), m) for m in methods)
        verdict = "yes" if own <= best else "**no**"
        if not abs(size - optimum) <= 1e-7 * optimum:
            verdict, all_agree = "**results differ**", False
        times = f"{1e3 * own:.1f} ms | {1e3 * best:.1f} ms"
        print(f"| {title} | {times} | {name} | {best / own:.1f} | 1 | {verdict} |")
    return all_agree


def deconvolve(response: c_void_p, x: Array, y: Array, target: float) -> float:
    """Returns the number of knots."""
    solver, signal = c_void_p(), c_void_p()
    domain, points = (c_double(-7), c_double(7)), (c_size_t(len(x)), x.ctypes)
    check(KNOTWORK.kw_deconvolver_new(response, 3, *domain, *points, byref(solver)))
    check(KNOTWORK.kw_deconvolver_set_data(solver, y.ctypes, None))
    goal = (KNOTS_FRESH, c_double(target))
    check(KNOTWORK.kw_deconvolver_solve(solver, *goal, byref(signal)))
    count = KNOTWORK.kw_spline_knot_count(signal, 0)
    KNOTWORK.kw_spline_free(signal)
    KNOTWORK.kw_deconvolver_free(solver)
    return float(count)


def growth_table() -> None:
    """The target per point is fixed, so that each size needs the same knots."""
    print(f"\n### {GROWTH_TABLE}\n")
    print("| Points | Knots | Time | Times the row above | At most | Met |")
    print("|--:|--:|--:|--:|--:|---|")
    knots, bell = np.pad(np.linspace(-1, 1, 5), 3, mode="edge"), 2 * np.eye(7)[3]
    response, previous = c_void_p(), None
    curve = (knots.ctypes, len(knots), bell.ctypes, 3, 1, 0)
    check(KNOTWORK.kw_spline_from_fitpack_curve(*curve, byref(response)))
    for count in [3_000, 30_000, 300_000]:
        x = np.linspace(-7, 7, count)
        y = np.exp(-x * x / 2) + np.random.default_rng(2).normal(0, 1e-4, count)
        seconds, used = timed(partial(deconvolve, response, x, y, 1e-7 * count), 4)
        rest = " | | "
        if previous:
            verdict = "yes" if seconds <= GROWTH_LIMIT * previous else "**no**"
            rest = f"{seconds / previous:.1f} | {GROWTH_LIMIT} | {verdict}"
        print(f"| {count} | {used:.0f} | {1e3 * seconds:.1f} ms | {rest} |")
        previous = seconds
    KNOTWORK.kw_spline_free(response)


def main(wanted: str) -> int:
    all_agree = wanted not in L1_TABLE or l1_table()
    if wanted in GROWTH_TABLE:
        growth_table()
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main("".join(sys.argv[1:])))
