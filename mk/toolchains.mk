# The tests again, with other compilers and for another processor.

CLANG ?= clang-19
CLANGXX ?= clang++-19
FLANG ?= flang-new-19
# flang takes minutes to optimise the modules.
LLVM_FFLAGS ?= -O0

.PHONY: test-llvm test-neon test-neon-rust test-neon-clients

# $(call twin,FOLDER) makes a tree of links to these sources, with a build/ of its own and the generated C in that.
define twin
	$(Q)mkdir -p $(1)/build/obj $(1)/build/lib
	$(Q)ln -sfr $(filter-out build target,$(wildcard *)) $(1)
	$(Q)tar -c --format=posix --exclude='*.o' $(SHIMS) | tar -x -C $(1)
endef

# The Rust code is the same for any C compiler, so the twin is given that object too.
test-llvm: $(CORE) $(SHIMS)/stamp build/meshio
	$(Q)scripts/need.sh $(CLANG) $(CLANGXX) $(FLANG) $(if $(filter %-19,$(FLANG)),libomp-19)
	$(call twin,build/llvm)
	$(Q)cp -p --parents build/features $(CORE) $(CORE).exports build/llvm
	$(Q)ln -sfr build/meshio build/llvm/build
	$(Q)KNOTWORK_BRIEF=1 $(MAKE) -C build/llvm test-clients CC=$(CLANG) CXX=$(CLANGXX) FC=$(FLANG) FFLAGS=$(LLVM_FFLAGS)

# NEON_FEATURES= leaves out the finite elements, which take minutes to compile.
NEON_FEATURES ?= pde
CROSS := aarch64-linux-gnu-

test-neon:
	$(Q)$(MAKE) test-neon-rust
	$(Q)$(MAKE) test-neon-clients

test-neon-rust:
	$(Q)scripts/neon.sh $(CARGO) test --quiet --target-dir build/neon/target -p knotwork --lib \
		--no-default-features --features '$(NEON_FEATURES)'

# In the profile of the unit tests, which have compiled the dependencies.
test-neon-clients: $(SHIMS)/stamp
	$(call twin,build/neon)
	$(Q)scripts/neon.sh $(MAKE) -C build/neon c-libs CC=$(CROSS)gcc LD=$(CROSS)ld AR=$(CROSS)ar OBJCOPY=$(CROSS)objcopy \
		CARGO_TARGET_DIR=target FEATURES='c-library $(NEON_FEATURES)' CARGO_FLAGS=--no-default-features \
		CARGO_OUTPUT=target/aarch64-unknown-linux-gnu/debug
	$(Q)scripts/neon.sh tests/clients/neon/run build/neon/build/lib $(NEON_FEATURES)
