"""Fails if a module of the crate names one that src/lib.rs declares after it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"
ROOT = (SOURCE / "lib.rs").read_text()
ORDER = re.findall(r"^(?:pub )?mod (\w+);", ROOT, re.MULTILINE)
# The root passes a few names on from its modules.
HOMES = {module: module for module in ORDER} | {
    name: module
    for module, names in re.findall(r"use (\w+)::\{(.*)\};", ROOT)
    for name in names.split(", ")
}


def named_modules(text: str) -> Iterator[str]:
    for path in re.findall(r"\bcrate::(\{[^;]*|\w+)", text):
        heads = re.findall(r"(?<![:\w])\w+", re.sub(r"::\{[^}]*\}", "", path))
        yield from (HOMES[head] for head in heads if head in HOMES)


def complaints() -> Iterator[str]:
    for place, module in enumerate(ORDER):
        for path in [*SOURCE.glob(f"{module}.rs"), *SOURCE.glob(f"{module}/**/*.rs")]:
            for used in set(named_modules(path.read_text())) & set(ORDER[place + 1 :]):
                yield f"{path} uses {used}, which comes after {module}"


if __name__ == "__main__":
    sys.exit("\n".join(complaints()) or None)
