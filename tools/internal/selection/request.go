package selection

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dragoman/tools/internal/align"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

// An Entry is a sentence as it was written in each source language.
type Entry []string

// Texts are the inputs of selection as they were read.
type Texts struct {
	// Seed and Dev have a corpus for each source language, with the same rows.
	// The seed may have no rows, and Dev may be nil.
	Seed, Dev []*textio.Corpus
	Pool      []Entry
	Pending   []Entry // with a translator already
}

// Choose returns the indices in texts.Pool of the next batch, the most useful
// first. An empty strategy means Default.
func Choose(ctx context.Context, texts Texts, strategy string, limit Limit) ([]int, error) {
	if strategy == "" {
		strategy = Default
	}
	ranker, err := Find(strategy, len(texts.Seed))
	if err != nil {
		return nil, err
	}
	task, err := NewTask(ctx, texts)
	if err != nil {
		return nil, err
	}
	batch, err := Select(ctx, task, ranker, limit)
	for i, candidate := range batch {
		batch[i] = task.Candidates[candidate].Entry
	}
	return batch, err
}

// NewTask turns texts into tokens. Entries that differ only in case, punctuation
// or optional marks become one candidate. Those that are empty, overlong, pending,
// or in the seed or the dev set become none.
func NewTask(ctx context.Context, texts Texts) (*Task, error) {
	t := &Task{}
	for language := range texts.Seed {
		source, err := newSource(ctx, texts, language)
		if err != nil {
			return nil, err
		}
		t.Sources = append(t.Sources, source)
	}
	first := t.Sources[0]
	const excluded = -1
	places := map[string]int{}
	for _, pair := range slices.Concat(first.Seed, first.Dev) {
		if len(pair.Target) > 0 {
			places[phraseKey(pair.Source)] = excluded
		}
	}
	for _, sentence := range first.Pending {
		places[phraseKey(sentence)] = excluded
	}
	overlong := 0
	for i, sentence := range first.Pool {
		key := phraseKey(sentence)
		switch place, seen := places[key]; {
		case slices.ContainsFunc(t.Sources, func(s *Source) bool { return len(s.Pool[i]) > smt.MaxWords }):
			overlong++
		case seen && place != excluded:
			t.Candidates[place].Count++
		case !seen && len(sentence) > 0:
			places[key] = len(t.Candidates)
			t.Candidates = append(t.Candidates, Candidate{Entry: i, Words: max(len(strings.Fields(texts.Pool[i][0])), 1), Count: 1})
		}
	}
	if overlong > 0 {
		progress.Printf(ctx, "%d lines of the pool have more than %d words, and are left out", overlong, smt.MaxWords)
	}
	for _, source := range t.Sources {
		for i, c := range t.Candidates {
			source.Pool[i] = source.Pool[c.Entry]
		}
		source.Pool = source.Pool[:len(t.Candidates)]
	}
	return t, nil
}

func newSource(ctx context.Context, texts Texts, language int) (*Source, error) {
	seed := texts.Seed[language]
	all := seed.Sources()
	for _, entry := range texts.Pool {
		all = append(all, entry[language])
	}
	s := &Source{Languages: smt.Languages{Source: languages.Find(seed.From).Learn(all), Target: languages.Find(seed.To)}}
	prepare := func(c *textio.Corpus) ([]align.Pair, error) {
		if len(c.Pairs) == 0 {
			return nil, nil
		}
		return s.Prepare(ctx, c)
	}
	var err error
	if s.Seed, err = prepare(seed); err != nil {
		return nil, err
	}
	if texts.Dev != nil {
		dev := texts.Dev[language]
		if len(dev.Pairs) != len(texts.Dev[0].Pairs) {
			return nil, fmt.Errorf("%s: its languages have different numbers of rows", dev.Path)
		}
		if s.Dev, err = prepare(dev); err != nil {
			return nil, err
		}
	}
	for _, entry := range texts.Pending {
		s.Pending = append(s.Pending, s.Source.Tokens(entry[language]))
	}
	s.Pool = make([][]string, len(texts.Pool))
	return s, parallel.For(ctx, len(s.Pool), func(_, i int) error {
		s.Pool[i] = s.Source.Tokens(texts.Pool[i][language])
		return nil
	})
}
