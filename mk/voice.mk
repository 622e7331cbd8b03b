TEST_PACKAGES  += flite espeak-ng sox ffmpeg pocketsphinx-en-us pocketsphinx-testdata
BENCH_PACKAGES += pocketsphinx
BENCHES        += bench-voice

.PHONY: bench-voice

bench-voice: build
	$(ARM) $(GOBUILD) -ldflags= -o build/voice/speak ./tools/bench/voice/speak
	$(GO) run ./tools/bench/voice -text $(SHARED)/data/text/tatoeba-spa-eng/test.tsv -o build/voice
