#!/bin/sh
# Usage: neon.sh COMMAND...
#
# Runs the command with Cargo set to build for AArch64 and to run what it builds under QEMU.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
scripts/need.sh aarch64-linux-gnu-gcc qemu-aarch64

has_target() { [ -d "$("${RUSTC:-rustc}" --print target-libdir --target $target)" ]; }
rustup_adds_it() { [ ! -x build/debian-rust/rustc ] && command -v rustup >/dev/null && rustup target add $target; }

if ! has_target && ! { rustup_adds_it && has_target; }; then
    if ! command -v apt-get >/dev/null; then
        echo "knotwork needs Rust's standard library for $target. Install that and run make again." >&2
        exit 1
    fi
    scripts/debian-rust.sh build/debian-rust
    export RUSTC="$PWD/build/debian-rust/rustc"
fi

export CARGO_BUILD_TARGET=$target QEMU_LD_PREFIX="${QEMU_LD_PREFIX:-/usr/aarch64-linux-gnu}"
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
exec "$@"
