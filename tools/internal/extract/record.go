package extract

import (
	"context"
	"slices"

	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
)

// A derivation is the phrase pairs that translated a sentence, in the target's order.
type derivation []usedPair

type usedPair struct{ source, target []string }

// system supplies the pairs of our own translator.
type system struct{ *smt.System }

func (s system) languages() smt.Languages { return s.Languages }

func (s system) lookup(source []string) []smt.Entry { return s.Lookup(source) }

func (s system) words(visit func(string, int)) {
	for entries := range s.Phrases() {
		if len(entries[0].Source) > 1 {
			return
		}
		visit(entries[0].Source[0], totalCount(entries))
	}
}

func totalCount(entries []smt.Entry) (count int) {
	for _, entry := range entries {
		count += entry.Count
	}
	return count
}

func indexOfTarget(entries []smt.Entry, target []string) int {
	return slices.IndexFunc(entries, func(entry smt.Entry) bool { return slices.Equal(entry.Target, target) })
}

// recordingBeam is narrow, because decoding in source order, as the headset does, leaves little to search.
const recordingBeam = 4

func (s system) decode(ctx context.Context, sentences [][]string) ([]derivation, error) {
	out := make([]derivation, len(sentences))
	stage := progress.Start(ctx, "decoding the text", len(sentences))
	defer stage.Done()
	err := s.Each(ctx, sentences, smt.Search{Beam: recordingBeam, Monotone: true}, func(i int, best []smt.Translation) {
		for _, phrase := range best[0].Phrases {
			if !phrase.Unknown {
				out[i] = append(out[i], usedPair{sentences[i][phrase.Start:phrase.End], slices.Clone(phrase.Target)})
			}
		}
		stage.Add(1)
	})
	return out, err
}

// A use is a target that the decoder gave a phrase, and how often.
type use struct {
	target []string
	count  int
}

// record notes the pairs that were used at their phrases, the most used first.
func (e *extraction) record(derivations []derivation) {
	e.uses = map[phraseID][]use{}
	for _, d := range derivations {
		for _, pair := range d {
			id, ok := e.find(pair.source)
			if !ok {
				continue
			}
			uses := e.uses[id]
			i := slices.IndexFunc(uses, func(u use) bool { return slices.Equal(u.target, pair.target) })
			if i < 0 {
				i, uses = len(uses), append(uses, use{target: pair.target})
			}
			for uses[i].count++; i > 0 && uses[i].count > uses[i-1].count; i-- {
				uses[i], uses[i-1] = uses[i-1], uses[i]
			}
			e.uses[id] = uses
		}
	}
}
