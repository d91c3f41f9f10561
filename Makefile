# Run `make help` for the targets. Each part of the build is a file in mk/.

PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
OBJCOPY ?= objcopy
CFLAGS ?= -O2
FFLAGS ?= -O2
# Set WERROR= if a newer compiler has found something new to warn about.
WERROR ?= -Werror
ifeq ($(origin FC),default)
FC := gfortran
endif
export CARGO CARGO_TARGET_DIR CC CXX FC

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
SOVERSION := $(firstword $(subst ., ,$(VERSION)))
C_WARNINGS := -Wall -Wextra -pedantic $(WERROR)

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.DEFAULT_GOAL := libs

# Recipes print one short line each; V=1 shows their commands.
Q := $(if $(V),,@)
say = @printf '  %-9s %s\n' '$(1)' '$(2)'

include mk/libs.mk mk/fortran.mk mk/examples.mk mk/install.mk mk/test.mk mk/interface.mk mk/mpi.mk mk/toolchains.mk
-include mk/checks.mk
include mk/fuzz.mk

.PHONY: help clean
help:
	@echo 'make demo        smooth a CO2 series and a terrain, and draw them'
	@echo 'make test        the Rust tests, then C, C++ and Fortran clients of an installed tree'
	@echo 'make test-full   also the largest cases, the original libraries, test-packages and test-neon'
	@echo 'make test-llvm   the C, C++ and Fortran parts again, with clang and flang'
	@echo 'make test-neon   build for AArch64, and test under QEMU'
	@echo 'make test-packages  install from the tarball and a clone; build with Cargo and fpm'
	@echo 'make test-mpi    build with MPI=1, which any target takes, and test on 1 to 4 ranks'
	@echo 'make fuzz        fuzz the C entry points, FAMILY=... for MINUTES=... each'
	@echo 'make bench       time knotwork against the originals'
	@echo 'make libs        the libraries, into build/lib/ (the default)'
	@echo 'make examples    the example programs, into build/examples/'
	@echo 'make install     into PREFIX (now $(PREFIX)), below DESTDIR if that is set'
	@echo 'make uninstall   remove what install put there'
	@echo 'make dist        the source tarball, build/knotwork-$(VERSION).tar.gz'
	@echo 'make bindings    rewrite the C header and the generated Fortran modules'
	@echo 'make lint        formatting, lints, and whether those files are stale'
	@echo 'make clean       remove build/'

clean:
	rm -rf build
