# libknotwork_fortran, with its .mod files in build/fortran/.

FORTRAN_SOURCE := build/fortran/knotwork.f90
FORTRAN_LIBS := build/lib/libknotwork_fortran.so build/lib/libknotwork_fortran.a

MODULE_FC = $(FC)

# Other compilers get none of gfortran's options.
IS_GFORTRAN = $(findstring GNU Fortran,$(shell $(FC) --version 2>/dev/null))
FLANG_VERSION = $(shell $(FC) --version 2>/dev/null | sed -n 's/.*flang.* version \([0-9]*\).*/\1/p')
F_WARNINGS = $(if $(IS_GFORTRAN),-Wall -Wextra $(WERROR))$(if $(FLANG_VERSION),$(WERROR))
F_MODERN = $(if $(IS_GFORTRAN),-std=f2018 -frecursive) $(F_WARNINGS)
# This release has arrays of assumed rank, but behind a switch.
F_MODERN += $(if $(filter 19,$(FLANG_VERSION)),-mmlir -allow-assumed-rank)

# A C user needs no Fortran compiler.
ifneq ($(shell command -v $(FC)),)
libs: $(FORTRAN_LIBS)
else
libs:
	@echo 'There is no $(FC), so libknotwork_fortran is left out.'
endif

# One file is also what a user of another compiler would want to be given.
$(FORTRAN_SOURCE): fortran/src $(wildcard fortran/*/knotwork*.f90) build/features
	$(Q)mkdir -p $(@D)
	$(Q)files=$$(scripts/fortran-order.sh) && cat $$files $(MPI_MODULE) >$@

build/fortran/modules.o: $(FORTRAN_SOURCE)
	$(call say,compile,$<)
	$(Q)cd $(@D) && rm -f *.mod && $(MODULE_FC) $(F_MODERN) $(FFLAGS) -fPIC $(if $(IS_GFORTRAN),-ffunction-sections) -c $(<F) -o $(@F)

build/lib/libknotwork_fortran.so: build/fortran/modules.o build/lib/libknotwork.so
	$(call shared,$(FC),$< $(BESIDE_CORE))

build/lib/libknotwork_fortran.a: build/fortran/modules.o $(CORE)
	$(static)
