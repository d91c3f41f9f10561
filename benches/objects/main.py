"""`main.py [FILTER]` prints the spline objects' times beside those of the best peer at each job.

It fails if results disagree; a missed target is only marked, since a busy machine can cause one.
"""

import sys
import time
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from contenders import Array, Grid, ours, peers

TABLE = "Spline objects, cubic"
POINTS = 1_000_000
ROUNDS = 8
# In each round a contender is sampled for this many seconds, and at least once.
TURN = 0.05
# A peer this many times slower than the best is not timed again.
HOPELESS = 3.0
COPY_LIMIT = 2.5

# The job, the lines on each axis, whether they are even, and the least ratio.
ROWS = [
    ("sorted points", [1000], False, 8),
    ("random points", [1000], False, 10),
    ("random points", [256] * 2, True, 3),
    ("random points", [64] * 3, True, 3),
    ("random points", [256] * 2, False, 5),
    ("random points", [64] * 3, False, 5),
    ("building", [500_000], False, 3),
    ("building", [500_000], True, 3),
    ("building", [128] * 3, False, 3),
    ("building", [128] * 3, True, 3),
]


def make_grid(shape: list[int], is_even: bool) -> Grid:
    """Uneven gaps differ by up to five times. The data are flat at the ends, where cubics differ most."""
    rng = np.random.default_rng(1)
    gaps = [np.ones(n) if is_even else rng.uniform(0.2, 1, n) for n in shape]
    sums = [np.cumsum(gap) - gap[0] for gap in gaps]
    lines = [line / line[-1] for line in sums]
    factors = [np.sin(np.pi * line) ** 4 + 0.1 * i for i, line in enumerate(lines)]
    return Grid(lines, reduce(np.multiply.outer, factors), is_even)


def least_times(works: list[Callable[[], Any]]) -> list[float]:
    """Processor times, taken in turn so that all meet the same machine. Ours is first."""
    least = [np.inf] * len(works)
    for _ in range(ROUNDS):
        limit = HOPELESS * min(least[1:])
        for index, work in enumerate(works):
            end = time.process_time() + TURN
            if index > 0 and least[index] > limit:
                continue
            while (start := time.process_time()) < end:
                work()
                least[index] = min(least[index], time.process_time() - start)
    return least


def make_points(job: str, dimension: int) -> Array:
    count = 100 if job == "building" else POINTS
    points = np.random.default_rng(2).random((count, dimension))
    return np.sort(points, axis=0) if job == "sorted points" else points


def print_row(title: str, seconds: list[float], rest: str) -> None:
    times = " | ".join(f"{1e3 * value:.2f} ms" for value in seconds)
    print(f"| {title} | {times} | {rest} |", flush=True)


def race(title: str, job: str, grid: Grid, target: int) -> bool:
    """Prints a row, and says whether the results agree."""
    is_building = job == "building"
    field = [ours(grid), *(p for p in peers(grid) if p.builds or not is_building)]
    points = make_points(job, len(grid.lines))
    runs = [each.bind(each.build(), points) for each in field]
    expected = runs[0]()
    wrong = [
        each.name
        for each, run in zip(field[1:], runs[1:])
        if not np.max(np.abs(run() - expected)) <= each.tolerance
    ]
    if is_building:
        runs = [each.build for each in field]
    own, *others = least_times(runs)
    best, name = min(zip(others, (each.name for each in field[1:])))
    verdict = "yes" if best >= target * own else "**no**"
    if wrong:
        verdict = f"**results differ from {', '.join(wrong)}**"
    print_row(title, [own, best], f"{name} | {best / own:.1f} | {target} | {verdict}")
    return not wrong


def against_a_copy(title: str) -> None:
    contender, points = ours(make_grid([1000], False)), make_points("sorted points", 1)
    copy = partial(np.copyto, np.empty_like(points), points)
    own, copying = least_times([contender.bind(contender.build(), points), copy])
    print("\n| Work | Ours | Copying the points | Ratio | At most | Met |")
    print("|---|--:|--:|--:|--:|---|")
    verdict = "yes" if own <= COPY_LIMIT * copying else "**no**"
    print_row(title, [own, copying], f"{own / copying:.1f} | {COPY_LIMIT} | {verdict}")


def title_of(job: str, shape: list[int], is_even: bool) -> str:
    grid = f"{' x '.join(map(str, shape))} {'even' if is_even else 'uneven'}"
    return f"{grid}, {job}" if job == "building" else f"{grid}, 1e6 {job}"


def main(wanted: str) -> int:
    rows = [row for row in ROWS if wanted in TABLE or wanted in title_of(*row[:3])]
    if not rows:
        return 0
    print(f"\n### {TABLE}\n")
    print("| Work | Ours | Best peer | Which | Times as fast | At least | Met |")
    print("|---|--:|--:|---|--:|--:|---|")
    agreements = [
        race(title_of(job, shape, is_even), job, make_grid(shape, is_even), target)
        for job, shape, is_even, target in rows
    ]
    if ROWS[0] in rows:
        against_a_copy(title_of(*ROWS[0][:3]))
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main("".join(sys.argv[1:])))
