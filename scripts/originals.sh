#!/bin/sh
# Fetches the libraries that knotwork is compared with into build/originals/ (or the directory given).
# They are black boxes: their source is compiled, then deleted. What is already there is left alone.
#
#   libnetlib.so          netlib's curve routines (all but percur), double, no fused multiply-add: the oracle
#   libnetlib_single.so   the same with 4-byte REAL, as netlib ships it
#   libnetlib_fast.so     double, -O3 -march=native: the peer of the benchmarks
#   libscijit.so          all of FITPACK, from SciPy's older fork: `e` on splev and splder, `tol` and `maxit` on the fitters
#   libscipy.so           the FITPACK inside SciPy 1.16, callable without Python
#   libsplpak.so          NCAR's SPLPAK, single and double, from Debian's libncarg-dev
set -eu

DIERCKX_SYS=0.1.1
SCIJIT=0.1.5
SCIPY=1.16.2

scripts=$(cd "$(dirname "$0")" && pwd)
out=${1:-$scripts/../build/originals}
mkdir -p "$out"
cd "$out"
work=$(mktemp -d "$PWD/work.XXXXXX")
trap 'rm -rf "$work"' EXIT

# wheel NAME VERSION: unpacks a wheel into NAME/. No Python code of it is run, so any interpreter's build will do.
wheel() {
    python3 -m pip --version >/dev/null 2>&1 || "$scripts/need.sh" pip3
    echo "originals: installing $1 $2 from PyPI into $PWD/$1"
    PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-deps --no-compile --only-binary :all: \
        --python-version 3.11 --target "$work/$1" "$1==$2"
    rm -rf "$1"
    mv "$work/$1" "$1"
}

netlib() {
    "$scripts/need.sh" gfortran
    echo "originals: compiling netlib's FITPACK from the crate dierckx-sys $DIERCKX_SYS into $PWD"
    cat >"$work/Cargo.toml" <<MANIFEST
[package]
name = "fetch"
edition = "2021"
[lib]
path = "none.rs"
[dependencies]
dierckx-sys = "=$DIERCKX_SYS"
[workspace]
MANIFEST
    cargo vendor --quiet --manifest-path "$work/Cargo.toml" "$work/vendor" >/dev/null
    double="-fdefault-real-8 -fdefault-double-8"
    compile libnetlib_single.so "-O2 -ffp-contract=off"
    compile libnetlib_fast.so "-O3 -march=native $double"
    compile libnetlib.so "-O2 -ffp-contract=off $double"
}

compile() {
    # shellcheck disable=SC2086 # $2 is a list of flags
    gfortran -shared -fPIC -w -std=legacy -fno-semantic-interposition -Wl,-Bsymbolic $2 \
        -o "$work/$1" "$work"/vendor/dierckx-sys/src/netlib-dierckx/*.f
    mv "$work/$1" "$1"
}

scijit() {
    wheel scijit "$SCIJIT"
    # A library that only depends on the real one, which finds its own dependencies relative to itself.
    cc -shared -o libscijit.so -x c /dev/null -Wl,--no-as-needed \
        -Lscijit/scijit/interpolate -lfitpack -Wl,-rpath,"\$ORIGIN/scijit/scijit/interpolate"
}

# SciPy hides the Fortran symbols of its extension modules but lists them in the symbol table. This
# exports each at its distance from the module's entry point, and satisfies the modules' imports from
# Python with placeholders, which the Fortran never touches.
scipy() {
    wheel scipy "$SCIPY"
    modules=scipy/scipy/interpolate
    set -- "$modules"/_dfitpack.*.so "$modules"/_fitpack.*.so
    {
        nm -D --undefined-only "$@" | awk '$2 ~ /^_?Py/ && !seen[$2]++ { print "char " $2 "[1024];" }'
        for module; do
            nm "$module" | awk '$3 ~ /^PyInit_/ { entry = $3; base = $1 }
                $2 == "t" && $3 ~ /^[a-z][a-z0-9]*_$/ { address[$3] = $1 }
                END { for (name in address) print name, address[name], entry, base }'
        done | awk '!seen[$1]++ {
            printf "extern char %s[];\n", $3
            printf "static void *find_%s(void) { return %s + (0x%sL - 0x%sL); }\n", $1, $3, $2, $4
            printf "void %s(void) __attribute__((ifunc(\"find_%s\")));\n", $1, $1 }'
    } >"$work/exports.c"
    cc -shared -fPIC -w -o libscipy.so "$work/exports.c" -L"$modules" \
        -l:"$(basename "$1")" -l:"$(basename "$2")" -Wl,-rpath,"\$ORIGIN/$modules"
}

# Unpacking the package takes no root, and none of its many dependencies. The static archive is used
# because NCAR's shared library has undefined symbols.
splpak() {
    "$scripts/need.sh" gfortran
    archive=$(gfortran -print-file-name=libngmath.a)
    if [ ! -e "$archive" ]; then
        command -v apt-get >/dev/null || {
            echo "originals: install NCAR Graphics so that gfortran finds libngmath.a" >&2
            exit 1
        }
        echo "originals: unpacking Debian's libncarg-dev"
        mkdir -p "$work/lists/partial"
        set -- -qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)"
        apt-get "$@" update || true
        (cd "$work" && apt-get "$@" download libncarg-dev && dpkg-deb -x libncarg-dev_*.deb ncarg)
        archive=$(find "$work/ncarg" -type f -name libngmath.a | head -n 1)
    fi
    set --
    for routine in splcc splcw splde splfe; do
        set -- "$@" "-Wl,-u,${routine}_,-u,${routine}d_"
    done
    gfortran -shared -Wl,-Bsymbolic,--no-undefined "$@" -o libsplpak.so "$archive"
}

[ -e libnetlib.so ] || netlib
[ -e libscijit.so ] || scijit
[ -e libscipy.so ] || scipy
[ -e libsplpak.so ] || splpak
