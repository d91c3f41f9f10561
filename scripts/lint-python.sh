#!/bin/sh
# Usage: lint-python.sh FILE... Runs ruff on all the files, and mypy on those outside tests/.
set -eu
tools=build/python-lint
if [ ! -d $tools ]; then
    echo "Installing ruff and mypy from PyPI into $tools"
    python3 -m pip install --quiet --target $tools ruff mypy
fi
$tools/bin/ruff check "$@"
$tools/bin/ruff format --check "$@"
for file; do
    case $file in
    tests/*) ;;
    *) PYTHONPATH=$tools MYPYPATH=scripts python3 -m mypy --strict --ignore-missing-imports "$file" ;;
    esac
done
