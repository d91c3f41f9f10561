#!/bin/sh
# Usage: dist.sh NAME TARBALL (run by `make dist`)
#
# Packs the sources under the folder NAME. The same sources give the same bytes, whoever packs them and whenever.
set -eu
name=$1 tarball=$2
if [ -e .git ]; then date=$(git log -1 --format=%ct); else date=$(stat -c %Y Cargo.toml); fi
scripts/sources.sh | tar --create --file="${tarball%.gz}" --format=ustar --files-from=- --transform="s|^|$name/|S" \
    --mtime="@${SOURCE_DATE_EPOCH:-$date}" --owner=0 --group=0 --numeric-owner --mode=u+w,go-w,a+rX
gzip --force --no-name --best "${tarball%.gz}"
