// Package extract distils a phrase-based system into rules for the headset's
// greedy translator, within a budget of bytes.
//
// The system decodes a text, and the phrase pairs that it used are recorded
// (record.go). The text is indexed by its phrases (text.go). Each phrase's
// candidate targets (candidates.go) pass a guard against lost negations and
// changed numbers (guard.go). A candidate's gain is found by translating the
// sentences that have its phrase, greedily, with and without it (gain.go), so a
// rule that shorter ones imply gains nothing. The price of a byte then falls
// round by round, and each phrase takes the target that is worth most at that
// price, or none, until the budget is full (choose.go, fit.go).
package extract

import (
	"context"
	"errors"
	"strings"

	"dragoman/rules"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/smt"
)

// A Method is a way to choose rules.
type Method int

// The methods.
const (
	// ByGain keeps the rules that most help the greedy translator for their bytes.
	ByGain Method = iota
	// ByFrequency keeps the pairs that the decoder used most often, as the paper does.
	ByFrequency
)

// MethodNames are the methods' names on the command line.
var MethodNames = []string{"gain", "paper"}

// Input is what Rules works from.
type Input struct {
	// One of these gives the phrase pairs.
	System *smt.System
	Moses  *Moses

	// Sources is the text to decode, and Targets its translations. Without
	// those, the system's own translations are the standard to reach.
	Sources, Targets []string
	// Author's rules are all kept as they are, and no extracted rule has the source of one.
	Author []rules.Rule
	Budget int // in bytes, for the whole file
	Method Method
	// Step, if set, is shown the smaller rule files on the way to the budget.
	Step func(file []byte)
}

// A Report says what went into a rule file.
type Report struct {
	Rules, Author int // all rules, and the author's among them
	Refused       int // candidates that would have lost or invented a negation or a number
}

// A supplier is a translator that phrase pairs come from.
type supplier interface {
	languages() smt.Languages
	// lookup returns the translations of a phrase, the likeliest first.
	lookup(source []string) []smt.Entry
	// words calls visit with each single token that has a translation.
	words(visit func(token string, count int))
	// decode returns the derivation of each sentence, or nil if it cannot translate.
	decode(ctx context.Context, sentences [][]string) ([]derivation, error)
}

// Rules returns a packed rule file of at most in.Budget bytes. The same input gives the same bytes.
func Rules(ctx context.Context, in Input) ([]byte, Report, error) {
	in = in.sampled(ctx, maxTextWords)
	var from supplier = system{in.System}
	if in.Moses != nil {
		from = in.Moses
	}
	languages := from.languages()
	source, resplit := withAuthorsWords(languages.Source, in.Sources, in.Author)
	t, err := newText(ctx, source, languages.Target, in.Sources)
	if err != nil {
		return nil, Report{}, err
	}
	e := &extraction{
		text: t, supplier: from, resplit: resplit, budget: in.Budget, step: in.Step,
		guard: &guard{source: source, target: languages.Target}, packer: newPacker(t, in.Targets),
	}
	if err := e.addAuthor(in.Author); err != nil {
		return nil, Report{}, err
	}
	sentences := make([][]string, len(t.sentences))
	for i, s := range t.sentences {
		sentences[i] = e.suppliersTokens(t.spell(s.tokens))
	}
	derivations, err := from.decode(ctx, sentences)
	if err != nil {
		return nil, Report{}, err
	}
	if derivations == nil && (in.Targets == nil || in.Method == ByFrequency) {
		return nil, Report{}, errors.New("a phrase table cannot decode: give a text with its translations, or a decoder's trace")
	}
	t.setReferences(in.Targets, derivations)
	e.record(derivations)
	choose := e.chooseByGain
	if in.Method == ByFrequency {
		choose = e.chooseByFrequency
	}
	ranked, err := choose(ctx)
	if err != nil {
		return nil, Report{}, err
	}
	file, kept, err := e.packer.fit(ranked, in.Budget)
	author := len(e.packer.author)
	return file, Report{Rules: author + kept, Author: author, Refused: e.guard.refused}, err
}

// maxTextWords bounds memory at about 2 GB. More text would hardly change the rules that fit a headset.
const maxTextWords = 2_000_000

// sampled returns the input with evenly spaced sentences left out, if it has more words than limit.
func (in Input) sampled(ctx context.Context, limit int) Input {
	words := 0
	for _, sentence := range in.Sources {
		words += strings.Count(sentence, " ") + 1
	}
	if words <= limit {
		return in
	}
	n := max(int(int64(len(in.Sources))*int64(limit)/int64(words)), 1)
	progress.Printf(ctx, "the text is long: judging rules on %d of its %d sentences", n, len(in.Sources))
	in.Sources, in.Targets = spread(in.Sources, n), spread(in.Targets, n)
	if in.Moses != nil {
		moses := *in.Moses
		moses.derivations = spread(moses.derivations, n)
		in.Moses = &moses
	}
	return in
}

func spread[T any](all []T, n int) (some []T) {
	for i := 0; all != nil && i < n; i++ {
		some = append(some, all[int64(i)*int64(len(all))/int64(n)])
	}
	return some
}

// An extraction is the state of one run.
type extraction struct {
	*text
	supplier supplier
	resplit  map[string][]string // the supplier's tokens for the author's words
	guard    *guard
	packer   *packer
	budget   int
	step     func([]byte)
}
