# The installed tree holds no absolute path, so it can be moved.

.PHONY: install uninstall
install: libs $(FORTRAN_SOURCE)
	$(Q)scripts/install.sh '$(DESTDIR)$(PREFIX)' $(VERSION) '$(SYSTEM_LIBS)'

uninstall:
	$(Q)scripts/uninstall.sh '$(DESTDIR)$(PREFIX)'
