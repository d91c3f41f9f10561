#!/bin/sh
# Usage: need.sh COMMAND...
#
# Installs, with the system's package manager, whichever of the commands are missing, and says so.
# With KNOTWORK_NO_INSTALL=1 it only names them and fails.
set -eu

have() {
    case $1 in
    # A library, with which the crate for MPI reads mpi.h.
    libclang) [ -n "${LIBCLANG_PATH:-}" ] || ls /usr/lib/llvm*/lib/libclang.so* >/dev/null 2>&1 || ls /usr/lib*/libclang.so* >/dev/null 2>&1 ;;
    libomp-19) ls /usr/lib*/llvm*19/lib*/libomp.so >/dev/null 2>&1 || ls /usr/lib*/libomp.so >/dev/null 2>&1 ;;
    *) command -v "$1" >/dev/null 2>&1 ;;
    esac
}

missing=
for command; do
    have "$command" || missing="$missing $command"
done
[ -n "$missing" ] || exit 0

give_up() {
    echo "knotwork needs$missing, $1" >&2
    exit 1
}

[ -z "${KNOTWORK_NO_INSTALL:-}" ] || give_up "and KNOTWORK_NO_INSTALL is set."

manager=
for candidate in apt-get dnf zypper pacman; do
    if have $candidate; then
        manager=$candidate
        break
    fi
done
[ -n "$manager" ] || give_up "and knows no package manager here. Install that and run make again."

package_for() {
    case $manager:$1 in
    apt-get:c++) echo g++ ;;
    apt-get:rsvg-convert) echo librsvg2-bin ;;
    apt-get:gsl-config) echo libgsl-dev ;;
    apt-get:mpicc | apt-get:mpif90) echo libopenmpi-dev openmpi-bin ;;
    apt-get:mpirun) echo openmpi-bin ;;
    apt-get:libclang) echo libclang-dev ;;
    apt-get:clang++-*) echo "clang-${1##*-}" ;;
    apt-get:flang-new-*) echo "flang-${1##*-}" ;;
    apt-get:libomp-*) echo "$1-dev" ;;
    apt-get:aarch64-linux-gnu-gcc) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross ;;
    *:qemu-aarch64) echo qemu-user ;;
    pacman:mpi*) echo openmpi ;;
    pacman:libclang) echo clang ;;
    *:mpi*) echo openmpi-devel ;;
    *:libclang) echo clang-devel ;;
    dnf:gsl-config | zypper:gsl-config) echo gsl-devel ;;
    pacman:gsl-config) echo gsl ;;
    dnf:gfortran) echo gcc-gfortran ;;
    zypper:gfortran | pacman:gfortran) echo gcc-fortran ;;
    pacman:g++ | pacman:c++) echo gcc ;;
    dnf:g++ | dnf:c++ | zypper:g++ | zypper:c++) echo gcc-c++ ;;
    dnf:pkg-config) echo pkgconf-pkg-config ;;
    pacman:pkg-config) echo pkgconf ;;
    pacman:pip3) echo python-pip ;;
    *:pip3) echo python3-pip ;;
    *) echo "$1" ;;
    esac
}

packages=
for command in $missing; do
    packages="$packages $(package_for "$command")"
done

as_root=
if [ "$(id -u)" -ne 0 ]; then
    have sudo || give_up "and cannot become root. Install the packages$packages and run make again."
    as_root=sudo
fi

echo "Installing with${as_root:+ $as_root} $manager:$packages"
# shellcheck disable=SC2086
case $manager in
apt-get)
    # One unreachable source fails the update, though the others may well have the packages.
    $as_root apt-get -qq update || true
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends $packages >/dev/null
    ;;
dnf) $as_root dnf --quiet --assumeyes install $packages ;;
zypper) $as_root zypper --quiet --non-interactive install $packages ;;
pacman) $as_root pacman --sync --needed --noconfirm $packages ;;
esac
