TEST_PACKAGES  += pocketsphinx-en-us pocketsphinx-testdata
BENCH_PACKAGES += pocketsphinx-en-us
BENCHES        += bench-arabic bench-training

.PHONY: arabic-model bench-arabic bench-training

ACOUSTIC  := build/acoustic
ARABIC_AM := packs/acm-eng/acm/acoustic.am
ACOUSTIC_NOISE = --noise $(CACHE)/speech/noise/manifest.tsv
ACOUSTIC_BENCH = $(GO) run ./tools/bench/acoustic -shared $(SHARED) -speech $(CACHE)/speech -work $(ACOUSTIC)

# The default pack's Arabic model. `make pack` takes it in.
arabic-model: build speech
	@mk/apt-install pocketsphinx-en-us
	bin/dragoman asr adapt --am /usr/share/pocketsphinx/model/en-us --lang packs/acm-eng/acm \
		--augment 5 $(ACOUSTIC_NOISE) -o $(ARABIC_AM) \
		$(CACHE)/speech/ar-speech-commands/train.tsv $(CACHE)/speech/ar-storybooks/manifest.tsv

# Measures the model that the default pack holds.
bench-arabic: speech
	$(ACOUSTIC_BENCH) words sentences ngram speaker mismatch

bench-training: build arm speech
	@mkdir -p $(ACOUSTIC)
	for tying in ptm stm sctm; do \
		bin/dragoman asr train --dict $(SHARED)/bench/en-an4/words.dict --tying $$tying \
			-o $(ACOUSTIC)/an4-$$tying.am $(CACHE)/speech/en-an4/train.tsv || exit; \
	done
	$(ACOUSTIC_BENCH) tyings
