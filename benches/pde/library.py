"""What the benchmarks of the finite elements share: their callbacks, timing and the table."""

import ctypes
import time
from collections.abc import Callable
from ctypes import byref, c_double, c_size_t, c_void_p

from library_calls import KNOTWORK, ROOT, call, make

TERMS = ctypes.CDLL(str(ROOT / "build/bench/libmesh_terms.so"))


def free(**objects: c_void_p) -> None:
    for kind, handle in objects.items():
        getattr(KNOTWORK, f"kw_{kind}_free")(handle)


def set_up(solver: c_void_p, problem: c_void_p) -> int:
    """Assembles the sparse matrix, and gives its number of rows."""
    count = c_size_t()
    call("solver_unknown_count", solver, problem, byref(count))
    return count.value


def moment(solver: c_void_p, problem: c_void_p) -> float:
    """The integral of the solution times 1 + xy, which is the same in any basis."""
    field, result = make("solver_solve", solver, problem), c_double()
    call("field_integrate", field, 0, c_size_t(0), TERMS.ramp, None, byref(result))
    free(field=field)
    return result.value


def agree(ours: float, theirs: float) -> None:
    if not abs(ours - theirs) <= 1e-8 * abs(theirs):
        raise RuntimeError(f"the results differ: {ours} and {theirs}")


def least(
    work: Callable[[], object],
    rounds: int,
    clock: Callable[[], float] = time.process_time,
) -> float:
    times = []
    for _ in range(rounds):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def heading(title: str, peer: str) -> None:
    print(f"\n| {title} | knotwork | {peer} | Ratio | Target |\n|---|--:|--:|--:|--:|")


def row(work: str, ours: float, theirs: float, target: float) -> None:
    ratio = f"{theirs / ours:.1f}"
    ratio = ratio if theirs >= target * ours else f"**{ratio}**"
    times = f"{1e3 * ours:.1f} ms | {1e3 * theirs:.1f} ms"
    print(f"| {work} | {times} | {ratio} | {target:g} |", flush=True)
