# Each program in c_examples/ and fortran/examples/ becomes build/examples/<its name>.

EXAMPLE_SOURCES := $(wildcard c_examples/*.c c_examples/*.cpp fortran/examples/*.f fortran/examples/*.f90)
EXAMPLES := $(addprefix build/examples/,$(basename $(notdir $(EXAMPLE_SOURCES))))
HEADERS := $(wildcard include/*)

EXAMPLE_LINK := -Lbuild/lib -Wl,--as-needed,-rpath,'$$ORIGIN/../lib' $(LDFLAGS)
# Old programs get the drop-in libraries and nothing else.
LEGACY_LINK = $(addprefix -lknotwork_,$(filter fitpack splpak,$(DROP_INS)))

.PHONY: demo examples example-programs
demo: examples
	build/examples/smooth_co2 data/mauna_loa_co2.csv build/co2.svg
	@echo
	build/examples/smooth_terrain data/jacksboro.csv build/terrain.png
	@echo
	@echo 'The pictures are build/co2.svg and build/terrain.png.'

# Separate makes, because each step changes what the next one finds.
examples:
	$(Q)scripts/need.sh $(FC) $(if $(filter %.cpp,$(EXAMPLE_SOURCES)),$(CXX))
	$(Q)$(MAKE) libs
	$(Q)mkdir -p build/examples
	$(Q)$(MAKE) example-programs

example-programs: $(EXAMPLES)
	@:

build/examples/%: c_examples/%.c $(HEADERS) $(wildcard c_examples/*.h)
	$(call say,compile,$@)
	$(Q)$(CC) -std=c99 $(C_WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(EXAMPLE_LINK) -lknotwork -lm

build/examples/%: c_examples/%.cpp $(HEADERS) $(wildcard c_examples/*.h)
	$(call say,compile,$@)
	$(Q)$(CXX) -std=c++20 $(C_WARNINGS) $(CFLAGS) -Iinclude $< -o $@ $(EXAMPLE_LINK) -lknotwork

build/examples/%: fortran/examples/%.f
	$(call say,compile,$@)
	$(Q)$(FC) $(F_WARNINGS) $(FFLAGS) $< -o $@ $(EXAMPLE_LINK) $(LEGACY_LINK)

build/examples/%: fortran/examples/%.f90 build/fortran/modules.o
	$(call say,compile,$@)
	$(Q)mkdir -p build/obj/$*
	$(Q)$(FC) $(F_MODERN) $(FFLAGS) -Ibuild/fortran -Jbuild/obj/$* $< -o $@ \
		$(EXAMPLE_LINK) -lknotwork_fortran -lknotwork
