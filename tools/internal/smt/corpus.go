package smt

import (
	"cmp"
	"context"
	"fmt"

	"dragoman/internal/lang"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

// MaxWords is the length, in tokens, of the longest sentence that commands train on or translate.
const MaxWords = align.MaxWords

// maxWarnings is how many unusable pairs of a corpus are reported one by one.
const maxWarnings = 5

// Languages says how the two sides of a corpus become tokens.
type Languages struct{ Source, Target *lang.Profile }

// Tokenize prepares pairs of text for Train or Tune.
func (l Languages) Tokenize(pairs []textio.Pair) []align.Pair {
	tokens := make([]align.Pair, len(pairs))
	for i, pair := range pairs {
		tokens[i] = l.tokenize(pair)
	}
	return tokens
}

func (l Languages) tokenize(pair textio.Pair) align.Pair {
	return align.Pair{Source: l.Source.Tokens(pair.Source), Target: l.Target.Words(pair.Target)}
}

// Prepare is Tokenize for a user's corpus. It warns of pairs that have an empty
// or an overlong side, and empties the long ones, so that the others keep their numbers.
func (l Languages) Prepare(ctx context.Context, c *textio.Corpus) ([]align.Pair, error) {
	pairs, unusable := make([]align.Pair, len(c.Pairs)), 0
	var warnings []string
	for i, text := range c.Pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pair, cause := l.tokenize(text), "a side has no words"
		if max(len(pair.Source), len(pair.Target)) > MaxWords {
			pair, cause = align.Pair{}, fmt.Sprintf("a side has more than %d words", MaxWords)
		}
		if pairs[i] = pair; len(pair.Source) > 0 && len(pair.Target) > 0 {
			continue
		}
		if unusable++; unusable <= maxWarnings {
			warnings = append(warnings, fmt.Sprintf("%s:%d: %s; the pair is skipped", c.Path, text.Line, cause))
		}
	}
	if unusable == len(pairs) {
		return nil, fmt.Errorf("%s: no pair has from 1 to %d words on both sides", c.Path, MaxWords)
	}
	if unusable > maxWarnings {
		warnings = append(warnings, fmt.Sprintf("%s: %d pairs are skipped in all", c.Path, unusable))
	}
	for _, warning := range warnings {
		progress.Printf(ctx, "%s", warning)
	}
	return pairs, nil
}

// ReadCorpus reads another corpus of these languages, whatever the order of its
// columns. A corpus that names no languages is taken as it stands.
func (l Languages) ReadCorpus(path string) (*textio.Corpus, error) {
	c, err := textio.ReadCorpus(path, "", "")
	if err == nil && l.Suit(c.From, c.To) {
		return c, nil
	}
	// Twin files named without their endings, and tables without a header, can be read only by the codes.
	c, again := textio.ReadCorpus(path, l.Source.Code(), l.Target.Code())
	if again != nil {
		return nil, cmp.Or(err, again)
	}
	return c, nil
}

// Suit reports whether text under these codes is in the two languages, or in
// ones that share their treatment, as a dialect does. An empty code suits any.
func (l Languages) Suit(from, to string) bool { return suits(from, l.Source) && suits(to, l.Target) }

func suits(code string, p *lang.Profile) bool {
	name := languages.Find(p.Code()).Spec().Name
	return code == "" || p.Code() == "" || code == p.Code() || name != "" && languages.Find(code).Spec().Name == name
}

// Sides returns the source and the target sentences of pairs.
func Sides(pairs []align.Pair) (sources, targets [][]string) {
	for _, pair := range pairs {
		sources, targets = append(sources, pair.Source), append(targets, pair.Target)
	}
	return sources, targets
}
