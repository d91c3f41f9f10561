"""`algebra.py [FILTER]` times products, Gram matrices and multi-degree splines. It fails if results disagree."""

import ctypes
import sys
from functools import partial
from typing import Any

import numpy as np
from contenders import SAME, Array, Handle, into_array, size
from library_calls import KNOTWORK, check
from main import least_times, make_points, print_row
from scipy import sparse
from scipy.interpolate import BSpline, make_interp_spline

TABLE = "Spline algebra"
RNG = np.random.default_rng(1)


def made(function: Any, *arguments: Any, free: Any = KNOTWORK.kw_spline_free) -> Handle:
    address = ctypes.c_void_p()
    check(function(*arguments, ctypes.byref(address)))
    return Handle(address.value, free)


def evaluator(spline: Handle, points: Array) -> Any:
    def evaluate(spline: Handle, *arguments: Any) -> None:
        check(KNOTWORK.kw_spline_evaluate(spline, None, *arguments))

    return into_array(evaluate, spline, points)


def uneven(count: int) -> Array:
    sums = np.cumsum(RNG.uniform(0.2, 1, count))
    return (sums - sums[0]) / (sums[-1] - sums[0])


def random_spline(knots: Array, degree: int) -> Any:
    return BSpline(knots, RNG.uniform(-1, 1, len(knots) - degree - 1), degree)


def ours(spline: Any) -> Handle:
    arguments = spline.k, size(spline.t), spline.t.ctypes, spline.c.ctypes
    return made(KNOTWORK.kw_bspline_combine, *arguments)


def knots_of(spline: Handle) -> Array:
    KNOTWORK.kw_spline_knot_count.restype = ctypes.c_size_t
    knots = np.empty(KNOTWORK.kw_spline_knot_count(spline, 0))
    check(KNOTWORK.kw_spline_knots(spline, 0, knots.ctypes, size(knots)))
    return knots


def multiply(a: Handle, b: Handle, result: Any) -> Any:
    return KNOTWORK.kw_spline_multiply(a, b, 0, result, None)


def products(a: Any, b: Any) -> tuple[list[Any], list[float]]:
    """Ours and collocation, which is given the product's knots, and the relative error of each."""
    direct = partial(made, multiply, ours(a), ours(b))
    knots, degree = knots_of(direct()), a.k + b.k

    def collocate() -> Any:
        x = np.convolve(knots[1:-1], np.ones(degree), "valid") / degree
        return make_interp_spline(x, a(x) * b(x), degree, knots, check_finite=False)

    x = np.linspace(0, 1, 20001)
    exact = a(x) * b(x)
    found = evaluator(direct(), x)(), collocate()(x)
    errors = [np.max(np.abs(each - exact)) / np.max(np.abs(exact)) for each in found]
    return [direct, collocate], errors


def race(
    title: str, works: list[Any], target: float, error: float, tolerance: float = SAME
) -> bool:
    own, peer = least_times(works)
    verdict = "yes" if peer >= target * own else "**no**"
    verdict = verdict if error <= tolerance else "**results differ**"
    print_row(title, [own, peer], f"{peer / own:.1f} | {target} | {verdict}")
    return error <= tolerance


def cubic_product() -> bool:
    factors = [random_spline(np.pad(uneven(994), 3, "edge"), 3) for _ in range(2)]
    works, errors = products(*factors)
    title = "Product of cubics with 1000 knots each, against SciPy's collocation"
    return race(title, works, 10, max(errors))


def gram() -> bool:
    breaks = uneven(100_000 - 6)
    knots, band = np.pad(breaks, 3, "edge"), np.empty((len(breaks) + 2, 4))
    nodes, weights = np.polynomial.legendre.leggauss(4)
    limits = ctypes.c_double(0), ctypes.c_double(1)

    def own() -> None:
        basis = 3, size(knots), knots.ctypes
        check(KNOTWORK.kw_bspline_gram(*basis, *limits, 0, band.ctypes))

    def peer() -> Any:
        halves = np.diff(breaks)[:, None] / 2
        x = (breaks[:-1, None] + halves * (1 + nodes)).ravel()
        design = BSpline.design_matrix(x, knots, 3)
        return design.T @ (sparse.diags_array((halves * weights).ravel()) @ design)

    own()
    error = max(
        np.max(np.abs(peer().diagonal(d) - band[: len(band) - d, d])) for d in range(4)
    )
    # The peer rounds its Gauss points, by 1e-11 of a span.
    title = "Cubic Gram matrix on 1e5 knots, against SciPy's design_matrix"
    return race(title, [own, peer], 10, error / np.max(band), 1e-9)


def multi_degree() -> bool:
    breaks, degrees = uneven(1001), RNG.integers(2, 6, 1000).astype(np.intc)
    continuities = np.minimum(degrees[1:], degrees[:-1]) - 1
    arguments = size(degrees), breaks.ctypes, degrees.ctypes, continuities.ctypes
    space = made(
        KNOTWORK.kw_multi_degree_new, *arguments, free=KNOTWORK.kw_multi_degree_free
    )
    coefficients = RNG.uniform(-1, 1, degrees.sum() - continuities.sum() + 1)
    points = make_points("random points", 1)
    convert = partial(
        made,
        KNOTWORK.kw_multi_degree_spline,
        space,
        ctypes.c_size_t(1),
        coefficients.ctypes,
    )
    values = np.empty(len(points))

    def own() -> None:
        check(
            KNOTWORK.kw_spline_evaluate(
                convert(), None, size(points), points.ctypes, values.ctypes
            )
        )

    ordinary = evaluator(ours(random_spline(np.pad(breaks, 5, "edge"), 5)), points)
    title = "Degrees 2 to 5 at 1e6 random points, with conversion, against our quintic"
    return race(title, [own, ordinary], 0.5, 0)


def main(wanted: str) -> int:
    if wanted not in TABLE:
        return 0
    print(f"\n### {TABLE}\n")
    print("| Work | Ours | Peer | Times as fast | At least | Met |")
    print("|---|--:|--:|--:|--:|---|")
    agreements = [cubic_product(), gram(), multi_degree()]
    print("\n| Degrees of a product | Our error | Collocation's error |\n|---|--:|--:|")
    for p, q in (3, 3), (20, 20), (50, 50), (3, 50):
        factors = [
            random_spline(np.pad(np.linspace(0, 1, 5), k, "edge"), k) for k in (p, q)
        ]
        own, peer = products(*factors)[1]
        print(f"| {p} and {q} | {own:.0e} | {peer:.0e} |")
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main("".join(sys.argv[1:])))
