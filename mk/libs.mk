# libknotwork and the drop-in libraries, shared and static, in build/lib/.

SYSTEM_LIBS = -lm -lpthread -ldl $(MPI_LIBS)
CORE := build/obj/knotwork.o
ARCHIVED_CORE := build/obj/knotwork_legacy.o $(CORE)
SHIMS := build/shims
# The generators run for a moment, so optimising them would only lengthen the build.
TOOLS := --quiet -p knotwork-tools --config profile.dev.opt-level=0

# Directories are listed too, so that removing a file counts as a change.
TABLE_SOURCES := $(shell find compat tools/src/bin/shims.rs)
RUST_SOURCES := $(shell find src compat) build.rs Cargo.toml Cargo.lock

.PHONY: libs c-libs drop-in-libs
libs: c-libs

# The generator decides which drop-in libraries exist, so a second make looks at what it wrote.
c-libs: build/lib/libknotwork.so build/lib/libknotwork.a $(SHIMS)/stamp
	$(Q)$(MAKE) drop-in-libs

FEATURES := c-library
CARGO_FLAGS := --release
CARGO_OUTPUT := $(CARGO_TARGET_DIR)/release

# It changes only when the features do, which then rebuilds what depends on them.
build/features: FORCE
	$(Q)mkdir -p $(@D)
	$(Q)echo '$(FEATURES)' | cmp -s - $@ || echo '$(FEATURES)' >$@

.PHONY: FORCE
$(CORE): $(RUST_SOURCES) scripts/prelink.sh build/features
	$(call say,cargo,libknotwork)
	$(Q)$(CARGO) rustc $(CARGO_FLAGS) --lib --features '$(FEATURES)' --crate-type staticlib
	$(Q)mkdir -p $(@D) build/lib
	$(Q)LD='$(LD)' OBJCOPY='$(OBJCOPY)' \
		scripts/prelink.sh $(CARGO_OUTPUT)/libknotwork.a $@

# $(call shared,COMPILER,INPUTS) links $@ as NAME.so.VERSION, with its soname and two links.
define shared
	$(call say,link,$@)
	$(Q)$(1) -shared -o $@.$(VERSION) -Wl,-soname,$(@F).$(SOVERSION) \
		-Wl,-z,defs,-z,relro,-z,now,-z,noexecstack,--as-needed $(LDFLAGS) $(2)
	$(Q)ln -sf $(@F).$(VERSION) $@.$(SOVERSION)
	$(Q)ln -sf $(@F).$(SOVERSION) $@
endef

define static
	$(Q)rm -f $@
	$(Q)$(AR) rcs $@ $^
endef

CORE_LINK = -Wl,--gc-sections,-Bsymbolic $(SYSTEM_LIBS)
# A library on top of libknotwork finds it in its own directory, wherever that is moved.
BESIDE_CORE := -Lbuild/lib -lknotwork -Wl,--enable-new-dtags,-rpath,'$$ORIGIN'

build/lib/libknotwork.so: $(CORE)
	$(call shared,$(CC),$< $(CORE_LINK))

build/obj/knotwork_legacy.o: $(CORE) scripts/legacy-part.sh
	$(Q)LD='$(LD)' OBJCOPY='$(OBJCOPY)' scripts/legacy-part.sh $< $@

build/lib/libknotwork.a: $(ARCHIVED_CORE)
	$(static)

$(SHIMS)/stamp: $(TABLE_SOURCES)
	$(call say,generate,$(SHIMS))
	$(Q)rm -rf $(SHIMS)
	$(Q)$(CARGO) run $(TOOLS) --bin shims -- $(SHIMS)
	$(Q)touch $@

$(SHIMS)/%.o: $(SHIMS)/%.c
	$(Q)$(CC) -std=c99 $(C_WARNINGS) $(CFLAGS) -O2 -fPIC -fno-plt -c $< -o $@

DROP_INS := $(patsubst $(SHIMS)/%/,%,$(sort $(dir $(wildcard $(SHIMS)/*/*.c))))
shim_objects = $(patsubst %.c,%.o,$(sort $(wildcard $(SHIMS)/$(1)/*.c)))

# One member a routine lets a program keep its own `splint`; the core makes the archive complete.
define drop_in
build/lib/libknotwork_$(1).so: $(call shim_objects,$(1)) build/lib/libknotwork.so
	$$(call shared,$$(CC),$$(filter %.o,$$^) $$(BESIDE_CORE))
build/lib/libknotwork_$(1).a: $(call shim_objects,$(1)) $(ARCHIVED_CORE)
	$$(static)
endef
$(foreach library,$(DROP_INS),$(eval $(call drop_in,$(library))))

drop-in-libs: $(foreach library,$(DROP_INS),$(addprefix build/lib/libknotwork_$(library),.so .a))
	@:
