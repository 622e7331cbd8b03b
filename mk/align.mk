ALIGN_BENCHES := bench-align-aer bench-align-growth bench-align-links bench-align-boost bench-align-bleu
BENCHES += bench-align

.PHONY: bench-align $(ALIGN_BENCHES)

bench-align: $(ALIGN_BENCHES)

$(ALIGN_BENCHES): bench-align-%:
	@mkdir -p build
	$(GO) run ./tools/bench/align $(SHARED)/data/text build $* > build/align-$*.txt
	@cat build/align-$*.txt
