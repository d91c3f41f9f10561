# Tests and lints. The comparisons with the original libraries are in checks.mk.

BINDINGS := $(CARGO) run $(TOOLS) --features bindings --bin bindings
PYTHON_SOURCES = $(filter %.py,$(shell scripts/sources.sh))

.PHONY: test test-rust test-clients test-packages test-full bindings lint
test:
	$(Q)scripts/need.sh $(FC) $(CXX) pkg-config cmake valgrind python3
	$(Q)$(MAKE) test-rust
	$(Q)$(MAKE) test-behaviour
	$(Q)$(MAKE) test-clients

test-rust:
	$(CARGO) test --quiet -p knotwork --lib
	@# The examples in the documentation are small, and optimising the library once more for them would take minutes.
	$(CARGO) test --quiet -p knotwork --doc --config profile.dev.package.knotwork.opt-level=0

# ONLY=PATTERN runs the checks whose names match.
test-clients: examples build/meshio
	$(Q)scripts/need.sh $(CXX) pkg-config cmake valgrind python3
	$(Q)MAKE='$(MAKE)' tests/clients/run '$(ONLY)'

test-packages: libs dist build/fpm
	$(Q)scripts/need.sh $(FC) git pkg-config
	$(Q)KNOTWORK_PACKAGES=1 MAKE='$(MAKE)' tests/clients/run '^packages.*$(ONLY)'

# An independent reader for the VTK files, and the Fortran package manager.
build/meshio: RELEASE := 5.3.5
build/fpm: RELEASE := 0.12.0
build/meshio build/fpm:
	$(Q)scripts/need.sh python3
	$(Q)python3 -m pip --version >/dev/null 2>&1 || scripts/need.sh pip3
	@echo 'Installing $(@F) from PyPI into $@'
	$(Q)rm -rf $@.partial
	$(Q)PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --no-compile --no-warn-conflicts --target $@.partial $(@F)==$(RELEASE)
	$(Q)mv $@.partial $@

test-full: test
	$(Q)KNOTWORK_FULL=1 $(MAKE) test-clients ONLY=^elements
	$(Q)$(MAKE) test-differential-full
	$(Q)KNOTWORK_FULL=1 $(MAKE) test-packages
	$(Q)$(MAKE) test-neon

bindings:
	$(BINDINGS)

lint: need-mpi test-interface
	$(CARGO) fmt --all --check
	$(CARGO) clippy --quiet --workspace --all-targets --all-features -- -D warnings
	python3 scripts/import_order.py
	$(BINDINGS) -- --check
	$(CARGO) test $(TOOLS) --features bindings
	$(if $(PYTHON_SOURCES),scripts/lint-python.sh $(PYTHON_SOURCES))
