"""What the headers, the Fortran modules and the drop-in libraries declare, one item a line."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def squeezed(text):
    return " ".join(text.split())


def c():
    for name in "knotwork.h", "knotwork_mpi.h":
        text = (ROOT / "include" / name).read_text()
        text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
        for constant in re.findall(r"^#define (KW_.*)", text, re.MULTILINE):
            yield constant.split()[0] if "_VERSION_" in constant else constant
        for item in re.findall(r"^\w[^;{]*kw_[^;{]*", text, re.MULTILINE):
            yield squeezed(item)


def cpp():
    text = (ROOT / "include/knotwork.hpp").read_text()
    owner, is_public = "", True
    for line in re.sub(r"\s*//.*", "", re.sub(r",\n +", ", ", text)).splitlines():
        start = re.match(r"(?:template <.*?> )?(class|struct) (\w+)", line)
        if start:
            owner, is_public = start[2], start[1] == "struct"
        elif line in ("public:", "private:", "protected:"):
            is_public = line == "public:"
        elif line.startswith(("inline", "template", "[[", "using")):
            # Of the functions outside a class, all but one are details.
            owner = "" if re.match(r"using|inline int check", line) else None
            is_public = False
            if owner == "":
                yield line.split(" {")[0]
        elif is_public and owner != "Callback" and re.match(r"    [\w~]", line):
            declared = re.split(r" \{ | \{$| : \w+\(", line)[0]
            yield f"{owner}: {squeezed(declared)}"


def legacy():
    for shim in sorted(ROOT.glob("build/shims/*/*.c")):
        definition = re.search(r"^(\w[^;{]*)\{", shim.read_text(), re.MULTILINE)[1]
        yield f"{shim.parent.name}: {squeezed(definition).replace('void *', '')}"


PROCEDURE = re.compile(
    r"^( +)((?:[a-z][\w(),= ]* )?(subroutine|function) )(\w+)(\(.*)\n((?s:.*?))^\1end \3",
    re.MULTILINE,
)


def parts(text):
    """Splits at the commas outside brackets."""
    found, depth = [""], 0
    for letter in text:
        depth += (letter in "([") - (letter in ")]")
        if letter == "," and depth == 0:
            found.append("")
        else:
            found[-1] += letter
    return [part.strip() for part in found]


def signature(procedure):
    """The heading without the name, and the declarations of what it names."""
    _, kind, _, name, heading, body = procedure.groups()
    declared = {}
    for kinds, names in re.findall(r"(.*) :: (.*)", body.split(" contains\n")[0]):
        for item in parts(names):
            declared.setdefault(re.match(r"\w+", item)[0], f"{kinds.strip()} :: {item}")
    named = dict.fromkeys([*re.findall(r"\w+", heading), name])
    return "; ".join([kind + heading, *(declared[n] for n in named if n in declared)])


def fortran_module(text, is_exported):
    head, _, body = text.partition("\ncontains\n")
    procedures = {found[4]: signature(found) for found in PROCEDURE.finditer(body)}
    interfaces = {found[4]: signature(found) for found in PROCEDURE.finditer(head)}
    for name, declared in interfaces.items():
        if name.startswith("kw_"):
            yield f"interface {name}: {declared}"
    yield from re.findall(r"parameter, public :: (KW_(?!VERSION).*)", head)
    for name, members in re.findall(r"interface (\w+)\n((?: +module .*\n)+)", head):
        for specific in parts(",".join(re.findall(r"procedure (.*)", members))):
            if is_exported(name):
                yield f"{name} => {specific}: {procedures.get(specific, 'see its name')}"
    for name in parts(",".join(re.findall(r"^   public :: (.*)", head, re.MULTILINE))):
        if name in procedures and is_exported(name):
            yield f"{name}: {procedures[name]}"
    for heading, name, members in re.findall(
        r"^   (type\b.*) :: (\w+)\n((?s:.*?))^   end type", head, re.MULTILINE
    ):
        if name.startswith(("kw_", "spline")) or name in ("ticket", "setting"):
            # Private components count: a program is compiled with their layout.
            components, _, bindings = members.partition("   contains\n")
            yield f"{name}: {heading}; {'; '.join(map(squeezed, components.splitlines()))}"
            for kind, items in re.findall(r"(generic|procedure).* :: (.*)", bindings):
                if kind == "generic":
                    yield f"{name}%{items}"
                    continue
                for item in parts(items):
                    yield f"{name}%{item}: {procedures[item.split()[-1]]}"


def fortran():
    def read(path):
        text = re.sub(r"^ *!.*\n", "", path.read_text(), flags=re.MULTILINE)
        return re.sub(r" *&\n *", " ", text)

    whole = read(ROOT / "fortran/src/knotwork.f90")
    renamed = re.findall(r"kw_\w+ => \w+", whole)
    yield from (f"knotwork: {pair}" for pair in renamed)
    lists = dict(re.findall(r"use (\w+)(?:, only: (.*))?", whole))
    lists |= dict.fromkeys(["knotwork_c", "knotwork_mpi", "bsplines"], "")
    lists["bsplines_basis"] = "set_spline_1d, set_splcoef_1d, def_basfun, get_gauss"
    for path in sorted(ROOT.glob("fortran/[sm]*/*.f90")):
        only = lists.get(path.stem, "none")
        yield from fortran_module(read(path), lambda n, o=only: not o or n in parts(o))
