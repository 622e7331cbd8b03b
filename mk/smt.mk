BENCHES        += bench-smt

SMT_BENCHES := $(addprefix bench-smt-,spanish arabic bias growth lm)
.PHONY: bench-smt $(SMT_BENCHES)
bench-smt: $(SMT_BENCHES)

SMT      := build/smt
SMT_TEXT  = $(SHARED)/data/text

# $(call smt-train,CORPUS,SYSTEM,FLAGS) and $(call smt-eval,CORPUS,SYSTEMS)
smt-train = mkdir -p $(SMT) && $(TIMED) bin/dragoman smt train $(SMT_TEXT)/$1/train.tsv --dev $(SMT_TEXT)/$1/dev.tsv -o $(SMT)/$2 $3
smt-eval  = $(TIMED) bin/dragoman smt eval $(SMT_TEXT)/$1/test.tsv $(addprefix $(SMT)/,$2)

bench-smt-spanish: build
	$(call smt-train,tatoeba-spa-eng,spa-eng)
	$(call smt-eval,tatoeba-spa-eng,spa-eng)
	head -n 2501 $(SMT_TEXT)/tatoeba-spa-eng/train.tsv >$(SMT)/small.tsv
	$(TIMED) bin/dragoman smt train $(SMT)/small.tsv -o $(SMT)/small
	$(TIMED) bin/dragoman smt train $(SMT)/small.tsv --dev $(SMT_TEXT)/tatoeba-spa-eng/dev.tsv -o $(SMT)/small

bench-smt-arabic: build
	$(call smt-train,tatoeba-ara-eng,ara-eng-whole,--whole-words)
	$(call smt-train,tatoeba-ara-eng,ara-eng)
	$(call smt-eval,tatoeba-ara-eng,ara-eng-whole ara-eng)
	$(call smt-train,flores-acm-eng,acm-eng-whole,--whole-words)
	$(call smt-train,flores-acm-eng,acm-eng)
	$(call smt-train,flores-acm-eng,acm-eng-aux,--aux $(SMT_TEXT)/tatoeba-ara-eng/train.tsv)
	$(call smt-eval,flores-acm-eng,acm-eng-whole acm-eng acm-eng-aux)

bench-smt-bias: build
	for to in prs pus; do \
		for bias in none raw weighted; do \
			$(call smt-train,tico19-multi,eng-$$to-$$bias,--from eng --to $$to --bias $$bias) || exit; \
		done; \
		$(call smt-eval,tico19-multi,eng-$$to-none eng-$$to-raw eng-$$to-weighted) || exit; \
	done

bench-smt-growth: build
	mkdir -p $(SMT)
	tail -n +2 $(SMT_TEXT)/tatoeba-spa-eng/train.tsv | tools/bench/smt/enlarge 10 | sed '1i spa\teng' >$(SMT)/large.tsv
	$(TIMED) bin/dragoman smt train $(SMT_TEXT)/tatoeba-spa-eng/train.tsv -o $(SMT)/large
	$(TIMED) bin/dragoman smt train $(SMT)/large.tsv -o $(SMT)/large
	wc -c $(SMT)/large
	rm $(SMT)/large $(SMT)/large.tsv

bench-smt-lm: build
	mkdir -p $(SMT)
	for copies in 1 10; do \
		tail -n +2 $(SMT_TEXT)/tatoeba-spa-eng/train.tsv | cut -f 2 | tools/bench/smt/enlarge $$copies >$(SMT)/english.txt && \
		$(TIMED) bin/dragoman lm estimate --lang eng $(SMT)/english.txt -o $(SMT)/english.arpa && \
		$(TIMED) bin/dragoman lm perplexity --lang eng $(SMT)/english.arpa $(SMT)/english.txt || exit; \
	done
	rm $(SMT)/english.txt $(SMT)/english.arpa
