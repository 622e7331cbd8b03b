ALIGN_BENCHES := bench-align-aer bench-align-growth bench-align-links bench-align-boost bench-align-bleu
BENCHES += bench-align

.PHONY: bench-align bench-align-questions $(ALIGN_BENCHES)

bench-align: $(ALIGN_BENCHES) bench-align-questions

$(ALIGN_BENCHES): bench-align-%:
	@mkdir -p build
	$(GO) run ./tools/bench/align $(SHARED)/data/text build $* > build/align-$*.txt
	@cat build/align-$*.txt

# The cost of choosing 200 questions from a tenth of a corpus, and from all of it.
bench-align-questions: build
	for pairs in 12077 120775; do \
		head -n $$((pairs + 1)) $(SHARED)/data/text/tatoeba-spa-eng/train.tsv | \
			env time -f "$$pairs pairs: %U + %S CPU seconds, %M KiB" bin/dragoman select links - -n 200 | wc -l; \
	done
