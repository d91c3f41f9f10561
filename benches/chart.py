"""`chart.py OUTPUT_OF_MAKE_BENCH SVG` draws the README's chart of speeds."""

import math
import sys
from pathlib import Path

# The start of a row's title in the output, and the label of its bar.
BARS = [
    ("splev, 1e6 sorted points, 1000 knots", "splev, sorted points"),
    ("splev, one point a call, 100 knots", "splev, one point a call"),
    ("curfit, smoothing 1e5 noisy points", "curfit, smoothing"),
    ("curfit, s=0, 5e5 points", "curfit, interpolating"),
    ("bispev, 1000 x 1000 grid", "bispev, a grid"),
    ("regrid, smoothing 500 x 500", "regrid, smoothing"),
    ("surfit, smoothing 2e4 points", "surfit, smoothing"),
    ("splcwd, 1e4 points on 20 x 20 nodes", "splcwd (SPLPAK)"),
    ("PyAMG's smoothed aggregation", "Poisson, against PyAMG"),
]
WIDTH, LEFT, TOP, PITCH, DECADE = 640, 230, 56, 32, 130


def ratio(lines: list[str], title: str) -> float:
    """A row has its title, the two times and then their ratio."""
    for line in lines:
        if line.startswith(f"| {title}"):
            return float(line.split("|")[4].strip(" *"))
    sys.exit(f"there is no row for {title}")


def place(times: float) -> int:
    return LEFT + round(DECADE * math.log10(times))


def text(x: int, y: int, anchor: str, words: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'


def chart(lines: list[str]) -> str:
    bottom = TOP + PITCH * len(BARS)
    size = f'width="{WIDTH}" height="{bottom + 36}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {bottom + 36}" font-family="sans-serif" font-size="16">',
        f'<rect {size} fill="white"/>',
        text(WIDTH // 2, 30, "middle", "Times as fast as the original, on one thread"),
    ]
    for tick in 1, 10, 100:
        parts.append(f'<path d="M{place(tick)} {TOP - 4}V{bottom}" stroke="#ccc"/>')
        parts.append(text(place(tick), bottom + 22, "middle", str(tick)))
    for row, (title, label) in enumerate(BARS):
        times, y = ratio(lines, title), TOP + PITCH * row
        bar = f'x="{LEFT}" y="{y}" width="{place(times) - LEFT}" height="22"'
        figure = f"{times:.1f}" if times < 10 else f"{times:.0f}"
        parts.append(f'<rect {bar} fill="#1f5fa8"/>')
        parts.append(text(LEFT - 10, y + 17, "end", label))
        parts.append(text(place(times) + 6, y + 17, "start", figure))
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Path(sys.argv[2]).write_text(chart(Path(sys.argv[1]).read_text().splitlines()))
