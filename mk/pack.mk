TEST_PACKAGES += flite espeak-ng pocketsphinx-en-us pocketsphinx-testdata

.PHONY: demo pack

DEMO := build/demo

demo: build
	@mkdir -p $(DEMO)
	@echo; echo 'The guest speaks Iraqi Arabic (a synthetic voice), and the wearer hears:'
	@bin/dragoman translate --from acm -o $(DEMO)/to-wearer.wav docs/samples/synthetic-guest.wav
	@echo; echo 'The wearer speaks English (a synthetic voice), and the guest hears:'
	@bin/dragoman translate --from eng -o $(DEMO)/to-guest.wav docs/samples/synthetic-wearer.wav
	@echo; echo 'The spoken translations are $(DEMO)/to-wearer.wav and $(DEMO)/to-guest.wav.'

# Rebuilds the default pack. PACK_FLAGS goes to `dragoman pack build`.
pack:
	$(GO) run ./tools/dragoman pack build packs/acm-eng -o packs/acm-eng.pack --rebuild recognizers,rules $(PACK_FLAGS)
