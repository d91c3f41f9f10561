"""Reads knotwork.h and prints C that sends each call of its functions through probe.h."""

import re
import sys
from pathlib import Path


def kind(declaration):
    if "**" in declaration:
        return "NEW_HANDLE"
    if declaration.startswith("void *"):
        return "OTHER"
    if re.match(r"(const )?struct", declaration):
        return "HANDLE"
    if "*" in declaration or declaration.startswith("kw_"):
        return "POINTER"
    return {"size_t": "SIZE", "int": "INTEGER"}.get(declaration.split()[0], "OTHER")


def wrapper(result, function, parameters):
    declarations = [text.strip() for text in parameters.split(",") if text != "void"]
    names = [re.search(r"(\w+)(\)\(.*)?$", text)[1] for text in declarations]
    described = "".join(
        f'{{"{name}", {kind(text)}, &{name}}}, '
        for name, text in zip(names, declarations, strict=True)
    )
    call = f"{function}({', '.join(names)})"
    outcome = {
        "int ": f"status({call})",
        "size_t ": f"count({call})",
        "double ": f"real({call})",
        "float ": f"real({call})",
        "void ": f"nothing(({call}, 0))",
    }.get(result, f"pointer({call})")
    return f"""static inline {result}probed_{function}({parameters}) {{
    struct argument arguments[] = {{{described}{{NULL, OTHER, NULL}}}};
    probe("{function}", arguments);
    {"" if result == "void " else "return "}judged_{outcome};
}}
#define {function} probed_{function}"""


header = re.sub(r"/\*.*?\*/", "", Path(sys.argv[1]).read_text(), flags=re.DOTALL)
functions = re.findall(
    r"^(?!typedef)(\w[\w *]*?)(kw_\w+)\(([^;]*)\);", header, re.MULTILINE
)
for declaration in functions:
    print(wrapper(*declaration))
exports = ", ".join(f'"{name}"' for _, name, _ in functions)
print(f"static const char *const exports[] = {{{exports}}};")
