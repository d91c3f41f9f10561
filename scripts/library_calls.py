"""The built library through ctypes, for the benchmarks and the pictures."""

import ctypes
import os
import re
from ctypes import byref, c_size_t, c_void_p
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = ROOT / os.environ.get("KNOTWORK_LIB_DIR", "build/lib")
KNOTWORK = ctypes.CDLL(str(LIBRARIES / "libknotwork.so"))
KNOTWORK.kw_last_error.restype = ctypes.c_char_p
HEADER = (ROOT / "include/knotwork.h").read_text()
KW = {name: int(n) for name, n in re.findall(r"#define KW_(\w+) (-?\d+)", HEADER)}
ONE = c_size_t(1)


def check(status: int) -> None:
    if status > 0:
        raise RuntimeError(KNOTWORK.kw_last_error().decode())


def call(name: str, *arguments: Any) -> None:
    check(getattr(KNOTWORK, f"kw_{name}")(*arguments))


def make(name: str, *arguments: Any) -> c_void_p:
    made = c_void_p()
    call(name, *arguments, byref(made))
    return made
