package extract

import (
	"cmp"
	"context"
	"slices"
)

// chooseByFrequency is the paper's method: each phrase gets the target that the decoder gave it most often.
func (e *extraction) chooseByFrequency(context.Context) (picks []pick, err error) {
	for id, uses := range e.uses {
		source := e.tokens.Spell(e.phraseTokens(id))
		if e.options[id] != nil || tooLong(source, uses[0].target) || !e.guard.allows(claimOf(e.source, source), uses[0].target) {
			continue
		}
		picks = append(picks, pick{phrase: id, merit: float64(uses[0].count)})
	}
	slices.SortFunc(picks, func(a, b pick) int {
		return cmp.Or(cmp.Compare(b.merit, a.merit), int(e.phrases[a.phrase].length)-int(e.phrases[b.phrase].length), int(a.phrase-b.phrase))
	})
	for i := range picks {
		picks[i].target = e.words.AddAll(e.uses[picks[i].phrase][0].target)
	}
	for n := 250; e.step != nil && n < len(picks); n *= 2 {
		file, err := e.packer.packPicks(picks[:n])
		if err != nil || len(file) > e.budget {
			return picks, err
		}
		e.step(file)
	}
	return picks, nil
}
