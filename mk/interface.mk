# The lists of what every later release keeps; tests/interface/README.md describes them.

.PHONY: test-interface record-interface
test-interface record-interface: $(SHIMS)/stamp
	$(call say,check,the list of exports)
	$(Q)RUSTDOCFLAGS='-D warnings' $(CARGO) doc --quiet --no-deps -p knotwork
	$(Q)python3 -B tests/interface/check.py $(if $(filter record-%,$@),--record) c cpp fortran legacy rust
