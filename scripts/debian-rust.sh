#!/bin/sh
# Usage: debian-rust.sh FOLDER
#
# Unpacks Debian's Rust, with its standard library for AArch64, and writes FOLDER/rustc to run it.
# apt works on lists of its own here, so the system's packages and architectures stay as they are.
set -eu
[ ! -x "$1/rustc" ] || exit 0
echo "Unpacking Debian's Rust for AArch64 into $1"
rm -rf "$1"
mkdir -p "$1/apt/lists/partial"
cd "$1/apt"

private() {
    tool=$1
    shift
    "$tool" -o Dir::State::Lists="$PWD/lists" -o Dir::Cache="$PWD" -o APT::Sandbox::User="$(id -un)" \
        -o APT::Architectures::=arm64 -o Acquire::Languages=none "$@"
}
private apt-get -qq update

# The packages named web are newer, where a release has them.
web=
if private apt-cache show rustc-web >/dev/null 2>&1; then web=-web; fi
runtime=$(private apt-cache depends "libstd-rust$web-dev" | awk '/Depends: libstd-rust/ { print $2 }')
absent=$(private apt-get --simulate --no-install-recommends install "$runtime" | awk '$1 == "Inst" { print $2 }')
# shellcheck disable=SC2046,SC2086
private apt-get -qq download $(printf '%s\n' "rustc$web" "$runtime" $absent | sort -u) \
    "libstd-rust$web-dev" "libstd-rust$web-dev:arm64" "$runtime:arm64"
for package in *.deb; do dpkg-deb --extract "$package" ..; done
cd ..
rm -rf apt

cat >rustc <<'WRAPPER'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$usr/lib:$usr/lib/$(uname -m)-linux-gnu exec "$usr/bin/rustc" --sysroot "$usr" "$@"
WRAPPER
chmod +x rustc
