BENCH_PACKAGES += sox
BENCHES        += bench-input

.PHONY: bench-input

INPUT := build/input

# Each reader at two sizes, one ten times the other.
bench-input: build
	$(GO) test -run '^$$' -bench 'ParseTable|Alike' -benchtime 3x ./tools/internal/textio ./tools/internal/packcheck
	@mkdir -p $(INPUT)
	for copies in 43 430; do \
		sox docs/samples/synthetic-guest.wav -r 96000 -c 2 -b 24 -t wav - repeat $$((copies - 1)) 2>/dev/null >$(INPUT)/long.wav; \
		$(TIMED) bin/dragoman translate --from acm $(INPUT)/long.wav 2>&1 | grep 'CPU seconds' || exit; \
	done
	for copies in 10 100; do \
		for copy in $$(seq $$copies); do cut -f 1 packs/acm-eng/corpus/train.tsv; done >$(INPUT)/lines.txt; \
		$(TIMED) bin/dragoman translate --from acm --text <$(INPUT)/lines.txt | wc -l; \
	done
	rm -r $(INPUT)
