#!/bin/sh
# Usage: uninstall.sh ROOT. Removes the files that install.sh listed there.
set -eu
root=$1
case $root in \~/*) root=$HOME/${root#??} ;; esac
manifest=$root/share/knotwork/manifest
if [ ! -f "$manifest" ]; then
    echo "knotwork is not installed in $root" >&2
    exit 1
fi
while read -r file; do rm -f "$root/$file"; done <"$manifest"
rmdir "$root/include/knotwork" "$root/lib/cmake/knotwork" "$root/share/knotwork" 2>/dev/null || true
echo "Removed knotwork from $root"
