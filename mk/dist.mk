# Installing and packaging. docs/install.md describes the results.
PREFIX ?= /usr/local
HOST_ARCHES     ?= amd64 arm64
FIRMWARE_ARCHES ?= armel armhf arm64
# The name and address that the Debian packages give for their maintainer.
MAINTAINER ?= $(shell git log -1 --format='%an <%ae>' 2>/dev/null)

CROSS_armel := gcc-arm-linux-gnueabi libc6-dev-armel-cross
CROSS_armhf := gcc-arm-linux-gnueabihf libc6-dev-armhf-cross
CROSS_arm64 := gcc-aarch64-linux-gnu libc6-dev-arm64-cross

DIST    ?= dist
PACKAGE  = GO='$(GO)' CACHE='$(CACHE)' MAINTAINER='$(MAINTAINER)' packaging/package

.PHONY: install uninstall dist dist-host dist-firmware try-dist

install: build
	packaging/stage dragoman bin/dragoman '$(DESTDIR)$(PREFIX)' bin/dragoman
	packaging/stage dragomand bin/dragomand '$(DESTDIR)$(PREFIX)'

uninstall:
	cd '$(DESTDIR)$(PREFIX)' && rm -rf bin/dragoman bin/dragomand share/dragoman/acm-eng.pack share/doc/dragoman share/doc/dragomand \
		share/bash-completion/completions/dragoman share/zsh/site-functions/_dragoman share/fish/vendor_completions.d/dragoman.fish

dist: dist-host dist-firmware
	cd '$(DIST)' && sha256sum *_$(VERSION)_* >SHA256SUMS

dist-host:
	$(PACKAGE) dragoman $(VERSION) '$(DIST)' $(HOST_ARCHES)

dist-firmware:
	@mk/apt-install gcc libc6-dev dpkg-dev pkg-config $(foreach arch,$(FIRMWARE_ARCHES),$(CROSS_$(arch)))
	$(PACKAGE) dragomand $(VERSION) '$(DIST)' $(FIRMWARE_ARCHES)

# Installs the ARM packages on an emulated Debian machine. Run it after `make dist`.
try-dist:
	@mk/apt-install qemu-system-arm kmod cpio xz-utils
	packaging/try-on-arm '$(CACHE)' '$(DIST)' $(VERSION)
