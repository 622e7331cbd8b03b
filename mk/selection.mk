BENCHES        += bench-selection

SELECTION_BENCHES := $(addprefix bench-selection-,sentences words domain rules multilingual speed)
.PHONY: bench-selection $(SELECTION_BENCHES)
bench-selection: $(SELECTION_BENCHES)

# Simulations resume from their checkpoints. Remove this folder to measure changed code.
SELECTION   := build/selection
SINGLE_PAIR := random,coverage,longest,similarity,dissimilarity,discriminative,batch-mode,elpr,lepr,lepr-mixture,geom-phrase,rules
simulate     = bin/dragoman select simulate $(SHARED)/data/text/$1/train.tsv \
	--dev $(SHARED)/data/text/$1/dev.tsv --test $(SHARED)/data/text/$1/test.tsv

bench-selection-sentences: build
	$(call simulate,tatoeba-spa-eng) --strategy $(SINGLE_PAIR) --pool-pairs 30000 -n 100 -o $(SELECTION)/sentences

# These buy as many words as 2,000 random sentences have.
bench-selection-words: build
	$(call simulate,tatoeba-spa-eng) --strategy $(SINGLE_PAIR) --pool-pairs 30000 --words 2480 --rounds 5 -o $(SELECTION)/words

# The 2,289 medical pairs are 70% of this pool.
bench-selection-domain: build
	$(call simulate,tatoeba-spa-eng) --strategy $(SINGLE_PAIR) -n 100 --rounds 4 --pool-pairs 981 \
		--out-of-domain $(SHARED)/data/text/tico19-multi/train.tsv -o $(SELECTION)/domain

bench-selection-rules: build
	$(call simulate,tatoeba-spa-eng) --strategy random,coverage,rules --pool-pairs 30000 --words 2480 --rounds 5 --budget 8KiB -o $(SELECTION)/rules

bench-selection-multilingual: build
	for training in self co; do \
		$(call simulate,tatoeba-multi4) --from spa,fra,deu,nld --to eng --training $$training -n 200 --rounds 4 --pool-pairs 2400 \
			--strategy random,combined-rank,alternate,disagree-pairwise,disagree-center -o $(SELECTION)/$$training || exit; \
	done

bench-selection-speed: build
	tools/bench/selection/speed $(SHARED)/data/text/tatoeba-spa-eng $(SELECTION)/speed
