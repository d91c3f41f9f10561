"""`least_squares.py [FILTER]` times splfit against SciPy, and measures the memory of a streamed fit.

It fails if results disagree; a missed target is only marked.
"""

import ctypes
import subprocess
import sys
from functools import partial

import numpy as np
from contenders import Array
from library_calls import KNOTWORK, ROOT, check
from main import least_times, print_row
from scipy.interpolate import make_lsq_spline

TABLE = "Least squares on given knots, cubic"
POINTS = 1_000_000
LEAST_RATIO = 20
STREAMED = "a streamed fit, 1e8 points, 1000 breaks"
MOST_MEGABYTES = 50


def splfit(x: Array, y: Array, breaks: Array) -> Array:
    """The coefficients. Their deviations and the workspace for error bars are found too."""
    c, deviations = np.empty(len(breaks) + 2), np.empty(len(breaks) + 2)
    wrk, sdy = np.empty(KNOTWORK.kw_splfit_lwrk(len(breaks))), ctypes.c_double()
    data = len(x), x.ctypes, y.ctypes, None, len(breaks), breaks.ctypes, None
    results = c.ctypes, None, None, ctypes.byref(sdy), deviations.ctypes
    check(KNOTWORK.kw_splfit(*data, *results, wrk.ctypes, len(wrk)))
    return c


def race(title: str, count: int) -> bool:
    rng = np.random.default_rng(1)
    x, breaks = np.sort(rng.random(POINTS)), np.linspace(0, 1, count)
    y, knots = np.sin(9 * x) + rng.normal(0, 0.1, POINTS), np.pad(breaks, 3, "edge")
    methods = ["norm-eq", "qr"]
    peers = [partial(make_lsq_spline, x, y, knots, method=name) for name in methods]
    agrees = bool(np.max(np.abs(peers[0]().c - splfit(x, y, breaks))) < 1e-10)
    own, *others = least_times([partial(splfit, x, y, breaks), *peers])
    best, name = min(zip(others, methods))
    verdict = "yes" if best >= LEAST_RATIO * own else "**no**"
    verdict = verdict if agrees else "**results differ**"
    rest = f"{name} | {best / own:.1f} | {LEAST_RATIO} | {verdict}"
    print_row(title, [own, best], rest)
    return agrees


def stream() -> None:
    output = subprocess.check_output([ROOT / "build/bench/stream"], text=True)
    seconds, megabytes = map(float, output.split())
    verdict = "yes" if megabytes < MOST_MEGABYTES else "**no**"
    print("\n| Work | Time | Peak memory of the process | Below | Met |")
    print("|---|--:|--:|--:|---|")
    rest = f"{megabytes:.1f} MB | {MOST_MEGABYTES} MB | {verdict}"
    print_row(STREAMED, [seconds], rest)


def run(wanted: str) -> int:
    rows = {f"splfit, 1e6 sorted points, {n} breaks": n for n in (20, 100, 1000)}
    rows = {title: n for title, n in rows.items() if wanted in TABLE + title}
    if rows or wanted in STREAMED:
        print(f"\n### {TABLE}\n")
    if rows:
        print("| Work | Ours | SciPy | Method | Times as fast | At least | Met |")
        print("|---|--:|--:|---|--:|--:|---|")
    agreements = [race(title, count) for title, count in rows.items()]
    if wanted in TABLE + STREAMED:
        stream()
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(run("".join(sys.argv[1:])))
