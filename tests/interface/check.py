"""Usage: check.py [--record] LIST...

Fails if a line of a list is no longer offered, or if something new is not in it. --record adds what is new.
"""

import sys
from pathlib import Path

import declarations
import rust_items

READERS = {
    "c": declarations.c,
    "cpp": declarations.cpp,
    "fortran": declarations.fortran,
    "legacy": declarations.legacy,
    "rust": rust_items.items,
}


def complaints(name, records):
    path = Path(__file__).with_name(f"{name}.txt")
    promised, offered = set(path.read_text().splitlines()), set(READERS[name]())
    for line in sorted(promised - offered):
        yield f"{path.name}: removed or changed, which breaks programs: {line}"
    if records:
        path.write_text("".join(f"{line}\n" for line in sorted(promised | offered)))
        return
    for line in sorted(offered - promised):
        yield f"{path.name}: new; `make record-interface` promises it: {line}"


if __name__ == "__main__":
    names = [name for name in sys.argv[1:] if name != "--record"]
    found = [
        line for name in names for line in complaints(name, "--record" in sys.argv)
    ]
    sys.exit("\n".join(found) or None)
