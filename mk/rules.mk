BENCHES        += bench-rules

RULES_BENCHES := $(addprefix bench-rules-,spanish arabic iraqi paper cost growth)
.PHONY: bench-rules $(RULES_BENCHES)
bench-rules: $(RULES_BENCHES)

RULES      := build/rules
RULES_TEXT  = $(SHARED)/data/text

# $(call rules-train,CORPUS,SYSTEM,FLAGS). Extraction has no need of tuned weights.
rules-train = mkdir -p $(RULES) && bin/dragoman smt train $(RULES_TEXT)/$1/train.tsv -o $(RULES)/$2 $3
# $(call rules-extract,CORPUS,SYSTEM,BUDGET,METHOD,FLAGS) reports on the test split, which --dev only scores.
rules-extract = $(TIMED) bin/dragoman rules extract $(RULES)/$2 --text $(RULES_TEXT)/$1/train.tsv \
	--dev $(RULES_TEXT)/$1/test.tsv --budget $3 --method $4 -o $(RULES)/$2-$3-$4.bin $5

bench-rules-spanish: build
	$(call rules-train,tatoeba-spa-eng,spa-eng)
	$(call rules-extract,tatoeba-spa-eng,spa-eng,32KiB,gain)
	$(call rules-extract,tatoeba-spa-eng,spa-eng,512KiB,gain)

bench-rules-arabic: build
	$(call rules-train,tatoeba-ara-eng,ara-eng)
	$(call rules-extract,tatoeba-ara-eng,ara-eng,32KiB,gain)
	$(call rules-extract,tatoeba-ara-eng,ara-eng,512KiB,gain,--plot $(RULES)/ara-eng.svg)
	$(call rules-train,tatoeba-ara-eng,ara-eng-whole,--whole-words)
	$(call rules-extract,tatoeba-ara-eng,ara-eng-whole,32KiB,gain)
	$(call rules-extract,tatoeba-ara-eng,ara-eng-whole,512KiB,gain)
	$(call rules-train,flores-acm-eng,acm-eng)
	$(call rules-extract,flores-acm-eng,acm-eng,32KiB,gain)
	$(call rules-extract,flores-acm-eng,acm-eng,512KiB,gain)

bench-rules-paper: bench-rules-arabic
	$(call rules-extract,tatoeba-ara-eng,ara-eng,32KiB,paper)

bench-rules-iraqi: build
	mkdir -p $(RULES)
	head -n 1301 packs/acm-eng/rules.tsv | bin/dragoman rules pack - -o $(RULES)/1300.bin
	bin/dragoman smt train packs/acm-eng/corpus/train.tsv -o $(RULES)/iraqi
	bin/dragoman rules extract $(RULES)/iraqi --text packs/acm-eng/corpus/train.tsv --dev packs/acm-eng/corpus/test.tsv \
		--rules packs/acm-eng/rules.tsv --budget 512KiB -o $(RULES)/iraqi.bin

bench-rules-cost: bench-rules-spanish bench-rules-arabic bench-rules-iraqi
	$(ARM) $(GO) build -o $(RULES)/translate ./tools/bench/rules/translate
	$(GO) run ./tools/bench/rules $(RULES)/translate \
		$(RULES)/spa-eng-512KiB-gain.bin $(RULES_TEXT)/tatoeba-spa-eng/test.tsv \
		$(RULES)/ara-eng-512KiB-gain.bin $(RULES_TEXT)/tatoeba-ara-eng/test.tsv \
		$(RULES)/acm-eng-512KiB-gain.bin $(RULES_TEXT)/flores-acm-eng/test.tsv \
		$(RULES)/iraqi.bin packs/acm-eng/corpus/test.tsv

# Each job at two sizes, a tenth and the whole. bench-rules-spanish has the larger extraction.
bench-rules-growth: bench-rules-spanish
	head -n 12078 $(RULES_TEXT)/tatoeba-spa-eng/train.tsv >$(RULES)/tenth.tsv
	bin/dragoman smt train $(RULES)/tenth.tsv -o $(RULES)/tenth
	$(TIMED) bin/dragoman rules extract $(RULES)/tenth --text $(RULES)/tenth.tsv -o $(RULES)/tenth.bin
	bin/dragoman rules dump $(RULES)/spa-eng-512KiB-gain.bin >$(RULES)/all.tsv
	awk 'NR % 10 == 1' $(RULES)/all.tsv | $(TIMED) bin/dragoman rules pack - -o $(RULES)/tenth.bin
	$(TIMED) bin/dragoman rules pack $(RULES)/all.tsv -o $(RULES)/all.bin
	for copies in 1 10; do \
		cut -f 1 $(RULES_TEXT)/tatoeba-spa-eng/train.tsv | tools/bench/smt/enlarge $$copies | \
			$(TIMED) bin/dragoman rules apply $(RULES)/all.bin | wc -l; \
	done
