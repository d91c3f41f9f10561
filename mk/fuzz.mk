# Fuzzing of the C entry points, which CI does not run; docs/testing.md describes it.

FUZZ_FAMILIES := curves surfaces splines fitting algebra grids meshes
FAMILY ?= $(FUZZ_FAMILIES)
# Of processor time, for each family.
MINUTES ?= 10

FUZZ := build/fuzz
CARGO_FUZZ := build/cargo-fuzz/bin/cargo-fuzz
# No sanitiser, so the stable compiler serves. The targets put guard pages round the arrays.
FUZZ_BUILD := --sanitizer none --release --debug-assertions --no-trace-compares --codegen-units 256 --target-dir $(FUZZ)/target
# The targets keep their own limits on time and memory. An input is a list of choices, and gains nothing from being short.
FUZZ_OPTIONS := -max_len=400 -len_control=0 -reduce_inputs=0 -reload=0 -timeout=0 -rss_limit_mb=0 -malloc_limit_mb=0 -print_final_stats=1

.PHONY: fuzz fuzz-lint
$(CARGO_FUZZ):
	$(CARGO) install --debug --locked --version 0.13.2 --root build/cargo-fuzz cargo-fuzz

# With INPUT=FILE, prints the calls that one input makes.
fuzz: $(CARGO_FUZZ)
	$(Q)scripts/need.sh $(CXX)
	$(Q)$(CARGO_FUZZ) build $(FUZZ_BUILD)
	$(Q)set -e; for family in $(FAMILY); do \
		corpus=$(FUZZ)/corpus/$$family; \
		mkdir -p $(FUZZ)/finds/$$family; \
		[ -d $$corpus ] || { mkdir -p $$corpus; head -c 102400 /dev/urandom | split -b 400 - $$corpus/; }; \
		RUST_BACKTRACE=0 KNOTWORK_FUZZ_FAMILY=$$family KNOTWORK_FUZZ_MINUTES=$(MINUTES) $(if $(INPUT),KNOTWORK_FUZZ_TRACE=1) \
			$(FUZZ)/target/*/release/entries $(FUZZ_OPTIONS) -artifact_prefix=$(FUZZ)/finds/$$family/ $(or $(INPUT),$$corpus); \
	done

# An export that no target calls shows as dead code.
fuzz-lint:
	$(CARGO) fmt --manifest-path fuzz/Cargo.toml --check
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml --target-dir $(CARGO_TARGET_DIR) -- -D warnings
