# shellcheck shell=bash
# The ways in which the sources reach a user: a tarball, a git URL, a crate and an fpm package.

# The outer make's jobserver and variables are not a user's.
unset MAKEFLAGS
target=$(cd "$root" && realpath "$CARGO_TARGET_DIR")
release=knotwork-$(pkg-config --modversion knotwork)
tarball=$root/build/$release.tar.gz

# A repository of the files as they are now, committed or not.
snapshot=$work/knotwork-snapshot
mkdir "$snapshot"
tar -xf "$tarball" -C "$snapshot" --strip-components=1
git -C "$snapshot" -c init.defaultBranch=main init --quiet
git -C "$snapshot" add --all
git -C "$snapshot" -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit --quiet -m Snapshot

tarball_is_reproducible() {
    (umask 077 && tar -xf "$tarball" --no-same-permissions)
    $MAKE -C "$release" dist
    cmp "$tarball" "$release/build/$release.tar.gz"
}
check "packages: the unpacked tarball packs to the same bytes" tarball_is_reproducible

# installs_from FOLDER MAKE_ARGUMENT...
installs_from() {
    # Cargo knows a workspace's files by their relative paths and their times. So it takes a copy of our build as
    # that of these equal sources, once they are older. The full tests make them newer, and compile the library again.
    mkdir "$1/target"
    tar -c --format=posix --exclude=incremental -C "$target" release | tar -x -C "$1/target"
    find "$1" -path "$1/target" -prune -o -exec touch -d "$([ -n "${KNOTWORK_FULL:-}" ] && echo now || echo 2000-01-01)" {} +
    CARGO_TARGET_DIR=target $MAKE -C "$1" install PREFIX="$PWD/first" "${@:2}"
    rm -rf "$1"
    mv first second

    local prefix=$PWD/second
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    for linkage in shared static; do
        link $linkage knotwork-fitpack "$CC" "$clients/linking/only_splev.c"
        ./client
    done
    # shellcheck disable=SC2046
    link shared knotwork-fortran "$FC" $(pkg-config --cflags knotwork-fortran) "$clients/packages/fpm/app/main.f90"
    ./client
}

# Unoptimised modules compile in a fraction of the time.
from_the_tarball() {
    tar -xf "$tarball"
    installs_from "$release" FFLAGS=-O0
}
check "packages: make install from the tarball" from_the_tarball

from_a_clone() {
    git clone --quiet "file://$snapshot" clone
    installs_from clone FFLAGS=-O0
}
check "packages: make install from a clone" from_a_clone

# copy_client FOLDER MANIFEST
copy_client() {
    cp -r "$clients/packages/$1/." .
    sed "s|@URL@|file://$snapshot|" "$2.in" >"$2"
}

with_fpm() {
    grep -x "version = \"${release#knotwork-}\"" "$root/fpm.toml"
    copy_client fpm fpm.toml
    LIBRARY_PATH=$prefix/lib LD_LIBRARY_PATH=$prefix/lib "$root/build/fpm/fpm/fpm" run --compiler "$FC" --flag -O0
}
check "packages: fpm, by git URL" with_fpm

with_cargo() {
    trap 'rm -rf "${CARGO_HOME:-$HOME/.cargo}"/git/{db,checkouts}/knotwork-snapshot-*' EXIT
    copy_client rust Cargo.toml
    cp "$root/Cargo.lock" .
    $CARGO run --quiet --target-dir "$target"
}
check "packages: Cargo, by git URL" with_cargo

crate_builds() {
    # A number of units that nothing else uses keeps Cargo from mistaking this build for the workspace's own.
    $CARGO package --quiet --locked --manifest-path "$snapshot/Cargo.toml" -p knotwork --target-dir "$target" \
        --config profile.dev.package.knotwork.opt-level=0 --config profile.dev.package.knotwork.codegen-units=3
    tar -tf "$target/package/$release.crate" | grep LICENSE-MIT
}
check "packages: cargo package" crate_builds
