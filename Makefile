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
export CARGO CC CXX FC

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
SOVERSION := $(firstword $(subst ., ,$(VERSION)))
C_WARNINGS := -Wall -Wextra -pedantic $(WERROR)
F_WARNINGS ?= -Wall -Wextra $(WERROR)

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.DEFAULT_GOAL := libs

# Recipes print one short line each; V=1 shows their commands.
Q := $(if $(V),,@)
say = @printf '  %-9s %s\n' '$(1)' '$(2)'

include mk/libs.mk
-include mk/checks.mk

.PHONY: help clean
help:
	@echo 'make libs        the libraries, into build/lib/'
	@echo 'make clean       remove build/'

clean:
	rm -rf build
