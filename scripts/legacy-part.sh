#!/bin/sh
# Usage: legacy-part.sh CORE OBJECT
#
# Cuts the prelinked core down to FITPACK and SPLPAK, with weak symbols. An archive has this before the whole core, so an old
# program gets nothing else even without --gc-sections. If a program needs the whole core too, that overrides every
# symbol here, so there is still one last error and one thread pool.
set -eu
core=$1 object=$2
exports=$object.exports

routines=$(sed -n -E 's/^kw_compat_(fitpack|splpak)_([a-z]+)$/\2/p' "$core.exports" | paste -s -d '|')
grep -E "^kw_($routines|compat_(fitpack|splpak|refuse)|last_error|version|simd_level|[gs]et_threads)(_|$)" "$core.exports" >"$exports"

# shellcheck disable=SC2046
"${LD:-ld}" -r --gc-sections $(sed 's/^/--undefined=/' "$exports") "$core" -o "$object.all"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$exports" --weaken-symbols="$exports" --strip-unneeded \
    --wildcard --keep-symbol='_ZN*' --keep-symbol='_R*' "$object.all" "$object"
rm "$object.all"
