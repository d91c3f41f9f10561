"""Usage: manual_references.py ROOT. Fails if a page links to nothing, or names a call or a constant that does not exist."""

import re
import sys
from pathlib import Path

ROOT = Path(sys.argv[1])
SOURCES = [*ROOT.glob("include/*"), *ROOT.glob("fortran/[sm]*/*.f90")]
NAMES = set(re.findall(r"\w+", "".join(path.read_text() for path in SOURCES)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings}


def faults(page):
    text = page.read_text()
    prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.DOTALL)
    for path, anchor in re.findall(r'(?:\]\(|src=")([^#)"]*)#?([^)"]*)', prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"{page}: no {path}#{anchor}"
    for name in set(re.findall(r"\b(?:kw|KW)_\w+", text)) - NAMES:
        # A family may go by its prefix.
        if not any(known.startswith(name.rstrip("_") + "_") for known in NAMES):
            yield f"{page}: no {name}"


PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
sys.exit("\n".join(fault for page in PAGES for fault in faults(page)) or None)
