# Tests and benchmarks that load the built libraries; docs/testing.md describes them.

# How many times the usual number of random cases test-differential-full runs.
FULL_CASES ?= 5

.PHONY: originals test-behaviour test-differential test-differential-full bench bench-classic bench-objects

WITH_PEERS := PYTHONPATH=build/peers/python:benches/objects:scripts OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 python3
conformance = $(CARGO) test --quiet --target-dir $(CARGO_TARGET_DIR) -p knotwork-conformance --test $(1) -- $(FILTER)

originals:
	$(Q)scripts/originals.sh

test-behaviour: libs
	$(call say,test,behaviour)
	$(Q)$(call conformance,behaviour)

test-differential: libs originals
	$(call say,test,against the originals)
	$(Q)$(call conformance,differential) --nocapture

test-differential-full: libs originals
	$(call say,test,against the originals with $(FULL_CASES) times the cases)
	$(Q)KNOTWORK_CASES=$(FULL_CASES) $(call conformance,differential) --nocapture

bench:
	$(Q)$(MAKE) bench-classic
	$(Q)$(MAKE) bench-shapes
	$(Q)$(MAKE) bench-objects
	$(Q)$(MAKE) bench-least-squares
	$(Q)$(MAKE) bench-tensor
	$(Q)$(MAKE) bench-triangles
	$(Q)$(MAKE) bench-web
	$(Q)$(MAKE) bench-dg
	$(Q)$(MAKE) bench-mpi

bench-classic: libs originals
	$(Q)$(CARGO) run --quiet --release --target-dir $(CARGO_TARGET_DIR) -p knotwork-bench -- '$(FILTER)'

.PHONY: bench-shapes
bench-shapes: c-libs
	$(Q)scripts/peers.sh
	$(Q)$(WITH_PEERS) benches/fitting/shapes.py '$(FILTER)'

bench-objects: c-libs
	$(Q)scripts/peers.sh
	$(Q)$(WITH_PEERS) benches/objects/main.py '$(FILTER)'
	$(Q)$(WITH_PEERS) benches/objects/algebra.py '$(FILTER)'

.PHONY: bench-least-squares
bench-least-squares: c-libs
	$(Q)scripts/peers.sh
	$(Q)mkdir -p build/bench
	$(Q)$(CC) -std=c99 $(C_WARNINGS) $(CFLAGS) -Iinclude benches/fitting/stream.c -o build/bench/stream $(EXAMPLE_LINK) -lknotwork -lm
	$(Q)$(WITH_PEERS) benches/fitting/least_squares.py '$(FILTER)'

.PHONY: bench-tensor
bench-tensor: c-libs build/bench/libmesh_terms.so
	$(Q)scripts/peers.sh --no-gsl
	$(Q)$(WITH_PEERS) benches/pde/tensor.py '$(FILTER)'

build/bench/libmesh_terms.so: benches/pde/mesh_terms.c include/knotwork.h
	$(Q)mkdir -p $(@D)
	$(Q)$(CC) -std=c99 $(C_WARNINGS) $(CFLAGS) -Iinclude -shared -fPIC $< -o $@ -lm

.PHONY: bench-triangles bench-dg bench-web
bench-triangles bench-dg bench-web: bench-%: c-libs build/bench/libmesh_terms.so
	$(Q)scripts/peers.sh --no-gsl
	$(Q)$(WITH_PEERS) benches/pde/$*.py '$(FILTER)'
