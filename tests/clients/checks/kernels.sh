# shellcheck shell=bash
# A kernel that escapes its instruction set's function still works, but calls each intrinsic and runs many times slower.

intrinsics_are_inlined() {
    nm -C "$prefix/lib/libknotwork.so" >symbols
    grep -q kw_splev symbols
    if grep 'core_arch.*::_mm' symbols; then false; fi
}
check "kernels: every SIMD intrinsic is inlined" intrinsics_are_inlined
