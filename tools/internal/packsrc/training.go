package packsrc

import (
	"errors"

	"dragoman/internal/lang"
	"dragoman/rules"
	"dragoman/tools/internal/align"
	"dragoman/tools/internal/linkfile"
	"dragoman/tools/internal/textio"
)

// Corpus returns pairs in the form that the training tools take.
func (s *Source) Corpus(pairs []Pair) *textio.Corpus {
	c := &textio.Corpus{Path: s.Dir, From: s.Guest, To: s.Wearer}
	for _, p := range pairs {
		c.Path, c.Pairs = p.File, append(c.Pairs, textio.Pair{Source: p.Guest, Target: p.Wearer, Line: p.Line})
	}
	return c
}

// TrainingWords returns the training pairs as the words that LinksFile counts:
// as a person reads them, or folded as the aligner compares them.
func (s *Source) TrainingWords(folded bool) []align.Pair {
	split := (*lang.Profile).Words
	if folded {
		split = (*lang.Profile).Keys
	}
	pairs := make([]align.Pair, len(s.Train))
	for i, p := range s.Train {
		pairs[i] = align.Pair{Source: split(s.Profiles[s.Guest], p.Guest), Target: split(s.Profiles[s.Wearer], p.Wearer)}
	}
	return pairs
}

// Answers reads LinksFile, which need not exist.
func (s *Source) Answers() ([]align.Answer, error) {
	path, err := textio.Locate(s.Path(LinksFile))
	if path == "" {
		return nil, err
	}
	return linkfile.ReadAnswers(path, s.TrainingWords(true))
}

// AuthorRules returns the rows of RulesFile.
func (s *Source) AuthorRules() []rules.Rule {
	list := make([]rules.Rule, len(s.Rules))
	for i, p := range s.Rules {
		list[i] = rules.Rule{Source: p.Guest, Target: p.Wearer}
	}
	return list
}

// PackAuthorRules returns the table of the author's rules alone. Its errors name their lines.
func (s *Source) PackAuthorRules() ([]byte, error) {
	packed, err := rules.Pack(&rules.Set{From: s.Guest, To: s.Wearer, Language: s.Profiles[s.Guest].ForRules().Marshal(), Rules: s.AuthorRules()})
	fault, ok := errors.AsType[*rules.RuleError](err)
	switch {
	case ok && fault.Other >= 0:
		return nil, s.Rules[fault.Index].Errorf("%s on line %d; keep one of the two", fault.Cause, s.Rules[fault.Other].Line)
	case ok:
		return nil, s.Rules[fault.Index].Errorf("%s", fault.Cause)
	}
	return packed, err
}
