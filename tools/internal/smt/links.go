package smt

import (
	"context"
	"slices"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
)

// alignTokens returns the links that Train extracts phrases from.
//
// A person's answer is about a whole word. Where that word is one token, the
// answer constrains the aligner. Where it was split, the answer does not say which
// piece takes which target, so the aligner shares the answer's targets among
// the pieces, and the stem gets those left over.
func alignTokens(ctx context.Context, pairs []align.Pair, options align.Options) ([][]align.Link, error) {
	answers := options.Known
	options.Known = nil
	if len(answers) > 0 {
		if err := align.CheckAnswers(WholeWords(pairs), answers); err != nil {
			return nil, err
		}
	}
	for _, a := range answers {
		if w := wholeWords(pairs[a.Pair].Source)[a.Source]; w.to-w.from == 1 || len(a.Targets) == 0 {
			for token := w.from; token < w.to; token++ {
				options.Known = append(options.Known, align.Answer{Pair: a.Pair, Source: token, Targets: a.Targets})
			}
		}
	}
	links, err := align.Align(ctx, pairs, options, align.GrowDiagFinalAnd)
	if err != nil {
		return nil, err
	}
	for _, a := range answers {
		links[a.Pair] = wholeWords(pairs[a.Pair].Source)[a.Source].impose(links[a.Pair], a.Targets)
	}
	return links, nil
}

// WholeWords returns pairs with each source word as one token, its stem, which is how answers count them.
func WholeWords(pairs []align.Pair) []align.Pair {
	whole := make([]align.Pair, len(pairs))
	for i, pair := range pairs {
		whole[i].Target = pair.Target
		for _, w := range wholeWords(pair.Source) {
			whole[i].Source = append(whole[i].Source, pair.Source[w.stem])
		}
	}
	return whole
}

// A wholeWord is the tokens from one index up to another.
type wholeWord struct{ from, stem, to int }

func wholeWords(tokens []string) []wholeWord {
	var words []wholeWord
	for i, token := range tokens {
		if i == 0 || !lang.IsSuffix(token) && !lang.IsPrefix(tokens[i-1]) {
			words = append(words, wholeWord{from: i, stem: i})
		}
		w := &words[len(words)-1]
		if w.to = i + 1; !lang.IsSuffix(token) {
			w.stem = i
		}
	}
	return words
}

// impose changes links so that the word's tokens link to exactly the given targets.
func (w wholeWord) impose(links []align.Link, targets []int) []align.Link {
	within := func(l align.Link) bool { return w.from <= l.Source && l.Source < w.to }
	links = slices.DeleteFunc(links, func(l align.Link) bool { return within(l) && !slices.Contains(targets, l.Target) })
	for _, target := range targets {
		if !slices.ContainsFunc(links, func(l align.Link) bool { return within(l) && l.Target == target }) {
			links = append(slices.Clip(links), align.Link{Source: w.stem, Target: target})
		}
	}
	return links
}
