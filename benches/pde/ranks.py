"""`ranks.py [FILTER]` times cubic Poisson on one rank and on two, and counts what more ranks send."""

import os
import subprocess
import sys

CELLS = 128


def run(ranks: int, rounds: int) -> list[float]:
    command = [*os.environ["MPIRUN"].split(), "-n", str(ranks), "build/bench/ranks"]
    output = subprocess.check_output([*command, str(CELLS), str(rounds)])
    return [float(word) for word in output.split()]


def marked(value: float, is_met: bool) -> str:
    return f"{value:.2f}" if is_met else f"**{value:.2f}**"


def gain() -> None:
    one, two = run(1, 5), run(2, 5)
    speed, share = one[0] / two[0], two[2] / one[2]
    print(f"\n| MPI: {CELLS}³ cubic cells | One rank | Two | Ratio | Target |")
    print("|---|--:|--:|--:|--:|")
    print(
        f"| Time | {one[0]:.2f} s | {two[0]:.2f} s | {marked(speed, speed >= 1.6)} | 1.6 |"
    )
    memory = f"{one[2] / 1e6:.0f} MB | {two[2] / 1e6:.0f} MB"
    print(f"| Peak memory of a rank | {memory} | {marked(share, share <= 0.6)} | 0.6 |")


def traffic() -> None:
    print("\n| MPI: ranks | Iterations | Messages | Their bytes | Sums | Their bytes |")
    print("|--:|--:|--:|--:|--:|--:|")
    for ranks in (2, 3, 4, 8, 16):
        _, iterations, _, messages, sent, sums, summed = run(ranks, 1)
        counts = f"{messages:.0f} | {sent / 1e6:.2f} MB | {sums:.0f} | {summed:.0f}"
        print(f"| {ranks} | {iterations:.0f} | {counts} |", flush=True)


if __name__ == "__main__":
    for title, table in [("MPI: gain", gain), ("MPI: traffic", traffic)]:
        if "".join(sys.argv[1:]) in title:
            table()
