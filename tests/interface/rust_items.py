"""The public items of the crate, read from the pages that `cargo doc` writes."""

import html
import os
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "doc/knotwork"


def text(markup):
    markup = re.sub(r"<summary.*?</summary>", "", markup, flags=re.DOTALL)
    markup = re.sub(r"<a [^>]*class=\"tooltip\".*?</a>", "", markup)
    words = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
    return words.replace("( ", "(").replace(", )", ")").rstrip(",")


def items():
    # Only this list is sure to be fresh: the pages of items that are gone may linger.
    for link in re.findall(r'<li><a href="([^"#]*)"', (PAGES / "all.html").read_text()):
        path = re.sub(r"\w+\.(\w+)\.html", r"\1", link).replace("/", "::")
        page = (PAGES / link).read_text()
        page = page.split('<h2 id="blanket-implementations"')[0]
        page, _, automatic = page.partition('<h2 id="synthetic-implementations"')
        # A private field can take these away.
        for header in re.findall(r'code-header">(impl.*?)</h3>', automatic, re.DOTALL):
            if trait := re.search(r" (Send|Sync) for ", text(header)):
                yield f"{path}: is {trait[1]}"
        whole = text(re.search(r'item-decl">(.*?)</pre>', page, re.DOTALL)[1])
        if re.search(r"^(#\[non_exhaustive\]|pub trait)|private fields", whole):
            # These may grow, so each member has a line of its own.
            whole = re.split(r" ?[{(]", whole)[0]
            for field in re.findall(r'"structfield section-header">(.*?)</span>', page):
                yield f"{path}: {text(field).lstrip('§')}"
            for field in re.findall(
                r'id="variant\.(\w+)\.field.*?<code>(.*?)</code>', page
            ):
                yield f"{path}: {field[0]} {{ {text(field[1])} }}"
            for variant in re.findall(r'class="variant">.*?<h3(.*?)</h3>', page):
                yield f"{path}: {text('<' + variant)}"
        yield f"{path}: {whole}"
        own, *traits = re.split(r'<h2 id="(?:trait-implementations|implementors)', page)
        for header in re.findall(r'<h4 class="code-header">(.*?)</h4>', own, re.DOTALL):
            yield f"{path}: {text(header)}"
        for header in re.findall(r'code-header">(impl.*?)</h3>', "".join(traits)):
            if "StructuralPartialEq" not in header:
                yield f"{path}: {text(header)}"
