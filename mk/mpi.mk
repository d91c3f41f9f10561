# MPI=1 builds the libraries over the host's MPI, and adds the examples in the folders named mpi.

MPICC ?= mpicc
MPIFC ?= mpif90
# Tests start more ranks than there are cores, and containers run them as root.
MPIRUN ?= env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
	PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe mpirun
export MPICC MPIFC MPIRUN

.PHONY: need-mpi test-mpi bench-mpi
need-mpi:
	$(Q)scripts/need.sh $(FC) $(MPICC) $(MPIFC) mpirun libclang

ifeq ($(MPI),1)
FEATURES += mpi
MPI_LIBS = $(filter -L% -l%,$(shell $(MPICC) -show))
MPI_MODULE := fortran/mpi/knotwork_mpi.f90
MODULE_FC = $(MPIFC)
export KNOTWORK_MPI := 1

build/features: need-mpi
example-programs: $(addprefix build/examples/,$(basename $(notdir $(wildcard c_examples/mpi/* fortran/examples/mpi/*))))

build/examples/%: c_examples/mpi/%.c $(HEADERS) $(wildcard c_examples/*.h)
	$(call say,compile,$@)
	$(Q)$(MPICC) -std=c99 $(C_WARNINGS) $(CFLAGS) -Iinclude -Ic_examples $< -o $@ $(EXAMPLE_LINK) -lknotwork -lm

build/examples/%: fortran/examples/mpi/%.f90 build/fortran/modules.o
	$(call say,compile,$@)
	$(Q)$(MPIFC) $(F_MODERN) $(FFLAGS) -Ibuild/fortran $< -o $@ $(EXAMPLE_LINK) -lknotwork_fortran -lknotwork
endif

test-mpi:
	$(Q)$(MAKE) test-clients MPI=1 JOBS=1 ONLY='^mpi.*$(ONLY)'

bench-mpi:
	$(Q)$(MAKE) c-libs MPI=1
	$(Q)mkdir -p build/bench
	$(Q)$(MPICC) -std=c99 $(C_WARNINGS) $(CFLAGS) -Iinclude benches/pde/ranks.c -o build/bench/ranks $(EXAMPLE_LINK) -lknotwork -lm
	$(Q)python3 benches/pde/ranks.py '$(FILTER)'
