#!/bin/sh
# Usage: install.sh ROOT VERSION SYSTEM_LIBS (run by `make install`, once build/ is up to date)
set -eu
root=$1 version=$2 system_libs=$3
# The shell leaves a tilde in `make PREFIX=~/.local` alone unless it is bash.
case $root in \~/*) root=$HOME/${root#??} ;; esac
umask 022

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$stage/include/knotwork" "$stage/lib/pkgconfig" "$stage/lib/cmake/knotwork" "$stage/share/knotwork"

# describe LIBRARY: its pkg-config file.
describe() {
    description="Drop-in ${1#knotwork_}: the bare legacy symbols, computed by knotwork"
    cflags='' libs=-l$1
    case $1 in
    knotwork)
        description='Fast, safe splines for simulation codes'
        cflags="-I\${includedir}"
        ;;
    knotwork_fortran)
        description='The Fortran modules of knotwork'
        cflags="-I\${includedir}/knotwork" libs="$libs -lknotwork"
        ;;
    esac
    cat <<PC
prefix=\${pcfiledir}/../..
libdir=\${prefix}/lib
includedir=\${prefix}/include

Name: $1
Description: $description
Version: $version
Cflags: $cflags
Libs: -L\${libdir} $libs
Libs.private: -Wl,--gc-sections $system_libs
PC
}

for archive in build/lib/lib*.a; do
    library=$(basename "$archive" .a)
    shared=build/lib/$library.so
    cp -P "$archive" "$shared" "$shared.${version%%.*}" "$shared.$version" "$stage/lib"
    describe "${library#lib}" >"$stage/lib/pkgconfig/$(echo "${library#lib}" | tr _ -).pc"
done
cp include/* "$stage/include"
find build/fortran -name '*.mod' -exec cp {} "$stage/include/knotwork" \;
cp build/fortran/knotwork.f90 LICENSE-* "$stage/share/knotwork"
sed "s|@SYSTEM_LIBS@|$system_libs|" packaging/knotworkConfig.cmake >"$stage/lib/cmake/knotwork/knotworkConfig.cmake"
sed "s/@VERSION@/$version/" packaging/knotworkConfigVersion.cmake >"$stage/lib/cmake/knotwork/knotworkConfigVersion.cmake"

manifest=share/knotwork/manifest
touch "$stage/$manifest"
(cd "$stage" && find . ! -type d | sort >$manifest)
while read -r file; do
    mkdir -p "$root/${file%/*}"
    # A running program may have the old file mapped, so it is replaced and not written over.
    rm -f "$root/$file"
    cp -P "$stage/$file" "$root/$file"
    [ -L "$root/$file" ] || chmod a+r "$root/$file"
done <"$stage/$manifest"
echo "Installed knotwork $version in $root"
