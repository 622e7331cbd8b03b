TEST_PACKAGES += flite espeak-ng pocketsphinx-en-us pocketsphinx-testdata asterisk-core-sounds-en-g722 ffmpeg
TEST_PACKAGES += chromium chromium-driver node-typescript
BENCHES       += bench-pack

.PHONY: demo pack lint-workbench bench-pack

DEMO := build/demo

demo: build
	@mkdir -p $(DEMO)
	@echo; echo 'The wearer asks in English (a synthetic voice). What was heard, then what is said to the guest:'
	@bin/dragoman translate --from eng -o $(DEMO)/to-guest.wav docs/samples/synthetic-wearer.wav 2>&1
	@echo; echo 'The guest answers in Iraqi Arabic (a synthetic voice). What was heard, then what is said to the wearer:'
	@bin/dragoman translate --from acm --expect body -o $(DEMO)/to-wearer.wav docs/samples/synthetic-guest.wav 2>&1
	@echo; echo 'The spoken translations are $(DEMO)/to-guest.wav and $(DEMO)/to-wearer.wav.'

# Rebuilds the default pack. PACK_FLAGS goes to `dragoman pack build`.
pack:
	$(GO) run ./tools/dragoman pack build packs/acm-eng -o packs/acm-eng.pack --rebuild recognizers,rules $(PACK_FLAGS)

lint: lint-workbench
lint-workbench: test-deps
	tsc -p tools/internal/workbench/web

bench-pack: build arm speech
	bin/dragoman pack check packs/acm-eng $(foreach set,flores-acm-eng phrasebook-apc-eng phrasebook-ara-eng,--coverage $(SHARED)/data/text/$(set)/test.tsv)
	$(GO) run ./tools/bench/pack -clips $(CACHE)/speech/ar-speech-commands/test.tsv
