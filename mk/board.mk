# The image. BOARD is a folder of board/profiles; KEY, the public key that updates
# must be signed for; PACK, another pack than the default; LOG=1 keeps a log of turns.
BOARD ?= versatile

IMAGE_PACKAGES := gcc libc6-dev gcc-arm-linux-gnueabi libc6-dev-armel-cross linux-source-6.1 \
	bc bison flex lz4 xz-utils dpkg-dev pkg-config
TEST_PACKAGES += $(IMAGE_PACKAGES) qemu-system-arm erofs-utils fdisk flite ffmpeg pocketsphinx-testdata asterisk-core-sounds-en-g722
BENCHES += bench-board

.PHONY: image board-parts soak bench-board

board-parts:
	@mk/apt-install $(IMAGE_PACKAGES)
	GO=$(GO) board/scripts/parts $(CACHE) board/profiles/$(BOARD) build/$(BOARD) $(VERSION)

image: board-parts
	$(GO) run ./tools/dragoman board image --profile board/profiles/$(BOARD) --parts build/$(BOARD) --release $(VERSION) \
		$(if $(KEY),--key '$(KEY)') $(if $(PACK),--pack '$(PACK)') $(if $(LOG),--log) -o build/dragoman.img

# The kernel is built first, so that it does not count against the tests' time limit.
test: board-parts

bench-board: image speech
	$(GO) run ./tools/bench/board -speech $(CACHE)/speech -image build/dragoman.img

HOURS ?= 8
soak: build speech
	$(GO) run ./tools/bench/board -speech $(CACHE)/speech -soak $(HOURS)h -firmware bin/dragomand -pack packs/acm-eng.pack
