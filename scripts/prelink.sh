#!/bin/sh
# Usage: prelink.sh RUST_STATICLIB OBJECT
#
# Turns the archive that rustc wrote into one object whose only global symbols are kw_*. A
# program can then link another Rust library too, each with its own copy of std. Functions keep
# their own sections, so the final link can still drop the unused ones.
set -eu
archive=$1 object=$2
exports=$object.exports

# readelf, unlike nm, does not hand objects with embedded bitcode to a linker plugin.
"${READELF:-readelf}" --syms --wide "$archive" |
    awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^kw_/ { print $8 }' | sort -u >"$exports"

# --whole-archive keeps the constructor, to which nothing refers. Section groups are dissolved
# because the final link would merge them with another library's and lose our local symbols.
# shellcheck disable=SC2046
"${LD:-ld}" -r --gc-sections --force-group-allocation $(sed 's/^/--undefined=/' "$exports") \
    --whole-archive "$archive" -o "$object.all"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$exports" --strip-debug --strip-unneeded \
    --wildcard --keep-symbol='_ZN*' --keep-symbol='_R*' \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$object.all" "$object"
rm "$object.all"
