BENCH_PACKAGES += ffmpeg flite espeak-ng pocketsphinx-en-us asterisk-core-sounds-en asterisk-core-sounds-es asterisk-core-sounds-es-g722
BENCHES += bench-spanish

.PHONY: bench-spanish

SPANISH := build/spanish
SPANISH_BENCH = $(GO) run ./tools/bench/spanish

# $(call spanish-score,PACK,TITLE) translates the set-aside prompts with a pack.
define spanish-score
	@bin/dragoman translate --pack $(SPANISH)/$(1).pack --from spa --json \
		$$(sed '1d; s|\t.*||; s|^|$(SPANISH)/|' $(SPANISH)/test.tsv) > $(SPANISH)/$(1).jsonl
	@printf '%-44s' '$(2)'; $(SPANISH_BENCH) score $(SPANISH)/test.tsv $(SPANISH)/$(1).jsonl
endef

# Follows docs/packs/new-language.md. The pack's own text is not about telephones, so
# a copy that also learns from the text of the training prompts is measured beside it.
bench-spanish: build
	$(SPANISH_BENCH) prompts $(SPANISH)
	bin/dragoman asr adapt --am /usr/share/pocketsphinx/model/en-us/en-us --lang packs/spa-eng/spa \
		--augment 2 -o $(SPANISH)/spanish.am $(SPANISH)/train.tsv
	bin/dragoman pack build packs/spa-eng --acoustic spa=$(SPANISH)/spanish.am -o $(SPANISH)/spa-eng.pack
	rm -rf $(SPANISH)/telephone && cp -r packs/spa-eng $(SPANISH)/telephone
	sed 1d $(SPANISH)/corpus.tsv >> $(SPANISH)/telephone/corpus/train.tsv
	bin/dragoman pack build $(SPANISH)/telephone --acoustic spa=$(SPANISH)/spanish.am \
		--base $(SPANISH)/spa-eng.pack -o $(SPANISH)/telephone.pack
	$(call spanish-score,spa-eng,The pack as it is)
	$(call spanish-score,telephone,With the text of the training prompts)
