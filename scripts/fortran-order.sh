#!/bin/sh
# Prints the sources in fortran/src/, each after the modules that it uses. A file is named for its module.
set -eu
cd "$(dirname "$0")/.."
for file in fortran/src/*.f90; do
    echo "$file $file"
    sed -n 's|^ *use  *\([a-z0-9_]*\).*|fortran/src/\1.f90|p' "$file" | while read -r used; do
        if [ -f "$used" ]; then echo "$used $file"; fi
    done
done | tsort
