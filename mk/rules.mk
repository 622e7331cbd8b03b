BENCHES += bench-rules

RULES_BENCHES := $(addprefix bench-rules-,spanish arabic iraqi cost)
.PHONY: bench-rules $(RULES_BENCHES)
bench-rules: $(RULES_BENCHES)

RULES := build/rules

# $(call rules-extract,CORPUS,SYSTEM,BUDGET,METHOD,FLAGS) reports on the test split, which --dev only scores.
rules-extract = mkdir -p $(RULES) && $(SMT_TIME) bin/dragoman rules extract $(SMT)/$2 --text $(SMT_TEXT)/$1/train.tsv \
	--dev $(SMT_TEXT)/$1/test.tsv --budget $3 --method $4 -o $(RULES)/$2-$3-$4.bin $5

bench-rules-spanish: bench-smt-spanish
	$(call rules-extract,tatoeba-spa-eng,spa-eng,32KiB,gain)
	$(call rules-extract,tatoeba-spa-eng,spa-eng,32KiB,paper)
	$(call rules-extract,tatoeba-spa-eng,spa-eng,512KiB,gain,--plot $(RULES)/spa-eng.svg)
	$(call rules-extract,tatoeba-spa-eng,spa-eng,512KiB,paper)

bench-rules-arabic: bench-smt-arabic
	$(call rules-extract,tatoeba-ara-eng,ara-eng,32KiB,gain)
	$(call rules-extract,tatoeba-ara-eng,ara-eng-whole,32KiB,gain)
	$(call rules-extract,tatoeba-ara-eng,ara-eng,32KiB,paper)
	$(call rules-extract,tatoeba-ara-eng,ara-eng,512KiB,gain,--plot $(RULES)/ara-eng.svg)
	$(call rules-extract,tatoeba-ara-eng,ara-eng-whole,512KiB,gain)
	$(call rules-extract,tatoeba-ara-eng,ara-eng,512KiB,paper)
	$(call rules-extract,flores-acm-eng,acm-eng,32KiB,gain)
	$(call rules-extract,flores-acm-eng,acm-eng,512KiB,gain)

bench-rules-iraqi: build
	mkdir -p $(RULES)
	bin/dragoman smt train packs/acm-eng/corpus/train.tsv -o $(RULES)/iraqi
	bin/dragoman rules extract $(RULES)/iraqi --text packs/acm-eng/corpus/train.tsv --dev packs/acm-eng/corpus/test.tsv \
		--rules packs/acm-eng/rules.tsv --budget 512KiB -o $(RULES)/iraqi.bin

bench-rules-cost: bench-rules-spanish bench-rules-arabic bench-rules-iraqi
	$(ARM) $(GO) build -o $(RULES)/translate ./tools/bench/rules/translate
	$(GO) run ./tools/bench/rules $(RULES)/translate \
		$(RULES)/spa-eng-512KiB-gain.bin $(SMT_TEXT)/tatoeba-spa-eng/test.tsv \
		$(RULES)/ara-eng-512KiB-gain.bin $(SMT_TEXT)/tatoeba-ara-eng/test.tsv \
		$(RULES)/acm-eng-512KiB-gain.bin $(SMT_TEXT)/flores-acm-eng/test.tsv \
		$(RULES)/iraqi.bin packs/acm-eng/corpus/test.tsv
