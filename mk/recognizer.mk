TEST_PACKAGES  += pocketsphinx-en-us pocketsphinx-testdata
BENCH_PACKAGES += pocketsphinx flite ffmpeg time asterisk-core-sounds-en asterisk-core-sounds-en-g722 \
	gcc-arm-linux-gnueabi libc6-dev-armel-cross dpkg-dev autoconf automake libtool bison
BENCHES        += bench-recognizer bench-speech-growth

RECOGNIZER_PARTS ?= speed curve noise trust scale
RECOGNIZER_BENCH  = $(GO) run ./tools/bench/recognizer -shared $(SHARED) -speech $(CACHE)/speech -peer $(CACHE)/pocketsphinx/batch

.PHONY: bench-recognizer bench-speech-growth calibration

bench-recognizer: arm speech
	tools/bench/recognizer/build-peer $(CACHE)/pocketsphinx
	$(RECOGNIZER_BENCH) $(RECOGNIZER_PARTS)

# On one core, so that the CPU time and the peak of memory do not depend on how many there are.
bench-speech-growth: build speech
	GOMAXPROCS=1 $(RECOGNIZER_BENCH) growth

# Prints confidence weights and thresholds, fitted to development clips.
calibration: speech
	$(RECOGNIZER_BENCH) calibrate
