package simulation

import (
	"context"
	"slices"

	"dragoman/tools/internal/extract"
	"dragoman/tools/internal/textio"
)

// ruleBLEU extracts rules from what has been translated, and tests the headset's translator with them.
func (s *Simulation) ruleBLEU(ctx context.Context, now *state, language int) (float64, error) {
	text := textio.Corpus{Pairs: slices.Concat(s.seed[language], pick(s.rows[language], now.Chosen))}
	file, _, err := extract.Rules(ctx, extract.Input{System: now.systems[language], Sources: text.Sources(), Targets: text.Targets(), Budget: s.RuleBytes})
	if err != nil {
		return 0, err
	}
	test := s.corpora.Test[language]
	score, err := extract.Evaluate(file, test.Sources(), test.Targets())
	return score.BLEU, err
}
