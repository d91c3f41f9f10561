# The installed tree holds no absolute path, so it can be moved.

.PHONY: install uninstall dist
install: libs $(FORTRAN_SOURCE)
	$(Q)scripts/install.sh '$(DESTDIR)$(PREFIX)' $(VERSION) '$(SYSTEM_LIBS)'

uninstall:
	$(Q)scripts/uninstall.sh '$(DESTDIR)$(PREFIX)'

dist:
	$(call say,pack,build/knotwork-$(VERSION).tar.gz)
	$(Q)mkdir -p build
	$(Q)scripts/dist.sh knotwork-$(VERSION) build/knotwork-$(VERSION).tar.gz
