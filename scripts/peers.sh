#!/bin/sh
# Installs the libraries that the spline objects are compared with into build/peers/. What is already
# there is left alone.
#
#   python/          SciPy, interpn, scikit-fem, PyAMG and Nutils, from PyPI
#   libgsl_loops.so  loops over the system's GSL, which has no calls for many points; not made with --no-gsl
set -eu
cd "$(dirname "$0")/.."

SCIPY=1.16.2
INTERPN=0.11.2
SCIKIT_FEM=12.0.2
PYAMG=5.4.1
NUTILS=9.2

out=build/peers
mkdir -p $out
if [ ! -d $out/python ]; then
    python3 -m pip --version >/dev/null 2>&1 || scripts/need.sh pip3
    echo "peers: installing SciPy $SCIPY and interpn $INTERPN from PyPI into $out/python"
    rm -rf $out/partial
    PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-compile --no-warn-conflicts \
        --only-binary :all: --target $out/partial "scipy==$SCIPY" "interpn[pydantic]==$INTERPN"
    mv $out/partial $out/python
fi

# add MODULE PACKAGE...: packages whose other needs are met above.
add() {
    [ ! -d "$out/python/$1" ] || return 0
    shift
    echo "peers: installing $* from PyPI into $out/python"
    PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-compile --no-deps --target $out/python "$@"
}
add skfem "scikit-fem==$SCIKIT_FEM"
add pyamg "pyamg==$PYAMG"
add nutils "nutils==$NUTILS" nutils-poly appdirs stringly treelog

if [ "${1:-}" != --no-gsl ]; then
    scripts/need.sh gsl-config
    # shellcheck disable=SC2046 # gsl-config prints lists of flags
    "${CC:-cc}" -std=c99 -O2 -Wall -Wextra -pedantic -Werror -shared -fPIC $(gsl-config --cflags) \
        benches/objects/gsl_loops.c $(gsl-config --libs) -o $out/libgsl_loops.so
fi
