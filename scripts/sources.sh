#!/bin/sh
# Prints the project's files in order: those that git tracks or, in an unpacked tarball, all but what is built.
set -eu
cd "$(dirname "$0")/.."
if [ -e .git ]; then
    git ls-files
else
    find . \( -path ./build -o -name target -o -name __pycache__ -o -name '.*_cache' \) -prune -o ! -type d -printf '%P\n'
fi | LC_ALL=C sort
