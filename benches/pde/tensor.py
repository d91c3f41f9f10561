"""`tensor.py [FILTER]` times the tensor-product elements beside SciPy, PyAMG and Nutils.

It fails if results disagree; a missed target is only marked, since a busy machine can cause one.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_void_p
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from library import TERMS, agree, free, heading, least, moment, row, set_up
from library_calls import KNOTWORK, KW, ONE, call, make

CELLS = 512


class Poisson:
    """Cubic splines on the unit cube, with the source 1 + xy, and that as the diffusion too if it varies."""

    def __init__(self, dimension: int, cells: int, varies: bool) -> None:
        counts = np.full(dimension, cells, np.uintp)
        box = c_size_t(dimension), 3, counts.ctypes, None, None, None
        self.space = make("space_box", *box)
        self.problem = make("problem_new", KW["EQUATION_ELLIPTIC"])
        for term in ["SOURCE", "DIFFUSION"] if varies else ["SOURCE"]:
            ramp = TERMS.ramp if dimension == 2 else TERMS.ramp_in_space
            function = KW[f"TERM_{term}"], ONE, ramp, None
            call("problem_set_function", self.problem, *function)

    def assemble(self) -> None:
        solver = make("solver_new", self.space)
        set_up(solver, self.problem)
        free(solver=solver)

    def solve(self) -> None:
        solver = make("solver_new", self.space)
        free(field=make("solver_solve", solver, self.problem), solver=solver)

    def three_cycles(self, levels: int) -> None:
        """V(2, 1) with Gauss-Seidel, as Tran and Brunner time it."""
        solver, field = make("solver_new", self.space), c_void_p()
        for setting, value in [
            ("METHOD", KW["METHOD_STATIONARY"]),
            ("SMOOTHER", KW["SMOOTHER_GAUSS_SEIDEL"]),
            ("SWEEPS_AFTER", 1),
            ("LEVELS", levels),
            ("MAX_ITERATIONS", 3),
        ]:
            call("solver_set", solver, KW[f"SETTING_{setting}"], c_double(value))
        code = KNOTWORK.kw_solver_solve(solver, self.problem, byref(field))
        agree(code, KW["ERROR_NO_CONVERGENCE"])
        free(solver=solver)

    def system(self, solver: c_void_p) -> tuple[Any, Any]:
        from scipy import sparse

        size = set_up(solver, self.problem)
        matrix = make("solver_matrix", solver, self.problem, KW["MATRIX_SYSTEM"])
        count = KNOTWORK.kw_matrix_entry_count(matrix)
        starts, columns = np.zeros(size + 1, np.uintp), np.zeros(count, np.uintp)
        values, load = np.zeros(count), np.zeros(size)
        arrays = starts.ctypes, columns.ctypes, values.ctypes
        call("matrix_compressed_rows", matrix, *arrays, c_size_t(count))
        call("solver_load", solver, self.problem, load.ctypes, c_size_t(size))
        free(matrix=matrix)
        rows = values, columns.astype(np.intc), starts.astype(np.intc)
        return sparse.csr_array(rows), load


def against_solvers() -> None:
    import pyamg
    from scipy.sparse.linalg import splu

    poisson = Poisson(2, CELLS, True)
    solver = make("solver_new", poisson.space)
    matrix, load = poisson.system(solver)
    work = moment(solver, poisson.problem)
    free(solver=solver)

    def direct() -> None:
        # The options for a symmetric matrix, which are several times as fast as the defaults.
        options = {"SymmetricMode": True, "DiagPivotThresh": 0.0}
        factors = splu(matrix.T, permc_spec="MMD_AT_PLUS_A", options=options)
        agree(work, load @ factors.solve(load))

    def multigrid() -> None:
        levels = pyamg.smoothed_aggregation_solver(matrix)
        agree(work, load @ levels.solve(load, tol=1e-10, accel="cg", maxiter=500))

    ours = least(poisson.solve, 7)
    heading(f"Tensor elements: solving on {CELLS}² cells", "Peer")
    row("SciPy's SuperLU", ours, least(direct, 1), 10)
    row("PyAMG's smoothed aggregation with CG", ours, least(multigrid, 1), 10)


def against_nutils() -> None:
    import treelog
    from nutils import function, mesh

    cells = CELLS // 4

    def theirs() -> Any:
        domain, x = mesh.rectilinear([np.linspace(0, 1, cells + 1)] * 2)
        slopes = function.grad(domain.basis("spline", degree=3), x)
        products = (slopes[:, None] * slopes[None, :]).sum(-1)
        form = domain.integral((1 + x[0] * x[1]) * products * function.J(x), degree=7)
        with treelog.set(treelog.NullLog()):
            return function.eval(function.as_csr(form))[0]

    poisson = Poisson(2, cells, True)
    natural = KW["ALL_BOUNDARIES"], KW["BOUNDARY_NEUMANN"], ONE, None
    call("problem_set_boundary_constant", poisson.problem, *natural)
    ours = poisson.system(make("solver_new", poisson.space))[0]
    agree(float(np.linalg.norm(ours.data)), float(np.linalg.norm(theirs())))
    heading(f"Tensor elements: assembly on {cells}² cells", "Nutils")
    row("Variable diffusion", least(poisson.assemble, 9), least(theirs, 1), 20)


def figure(work: str, detail: str, value: float, target: float, is_met: bool) -> None:
    mark = "" if is_met else "**"
    print(f"| {work} | {detail} | {mark}{value:.3g}{mark} | {target:g} |", flush=True)


def ratio(work: str, times: tuple[float, float], target: float, is_limit: bool) -> None:
    value, detail = (
        times[0] / times[1],
        " and ".join(f"{1e3 * t:.1f} ms" for t in times),
    )
    figure(work, detail, value, target, (value <= target) == is_limit)


def by_turns(
    first: Callable[[], None], second: Callable[[], None]
) -> tuple[float, float]:
    """The least time of each by the clock. Taking turns spreads a busy spell of the machine over both."""
    rounds = [
        [least(work, 2, time.perf_counter) for work in (first, second)]
        for _ in range(4)
    ]
    return min(times[0] for times in rounds), min(times[1] for times in rounds)


def on_threads(count: int, task: Callable[[], None]) -> None:
    call("set_threads", count)
    task()


def scaling() -> None:
    print("\n| Tensor elements: scaling | | Figure | Target |\n|---|--:|--:|--:|")
    for cells in (CELLS // 2, CELLS):
        times = by_turns(*(Poisson(2, n, True).solve for n in (2 * cells, cells)))
        ratio(f"Cost of {2 * cells}² cells over {cells}²", times, 5, True)
    times = by_turns(
        *(partial(Poisson(2, 2**n, False).three_cycles, n) for n in (7, 6))
    )
    ratio("Three Gauss-Seidel cycles, 128² cells over 64²", times, 6, True)
    for work, task in [
        (f"{CELLS}² cells", Poisson(2, CELLS, True).solve),
        ("their assembly alone", Poisson(2, CELLS, True).assemble),
        ("128³ cells", Poisson(3, 128, False).solve),
    ]:
        times = by_turns(*(partial(on_threads, count, task) for count in (1, 2)))
        ratio(f"Gain of two threads, {work}", times, 1.6, False)
    call("set_threads", 1)
    child = subprocess.run(
        [sys.executable, __file__, "--peak"], capture_output=True, check=True
    )
    peak = float(child.stdout)
    figure("Peak memory in MB, 128³ cells", "with Python", peak, 1000, peak < 1000)


def peak_memory() -> float:
    Poisson(3, 128, False).solve()
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


if __name__ == "__main__":
    if sys.argv[1:] == ["--peak"]:
        print(peak_memory())
    for title, table in [
        ("Tensor elements: solving", against_solvers),
        ("Tensor elements: assembly", against_nutils),
        ("Tensor elements: scaling", scaling),
    ]:
        if "".join(sys.argv[1:]) in title:
            table()
