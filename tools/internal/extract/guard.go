package extract

import (
	"strings"

	"dragoman/internal/lang"
)

// A guard refuses the rules that would be gravely wrong: those that lose or
// invent a negation, or lose, invent or change a number. It can judge number
// words and negations only where both languages list them.
type guard struct {
	source, target *lang.Profile
	refused        int
}

// A claim is what a phrase says that its translation must say too.
type claim struct {
	polarity   lang.Polarity
	quantities []lang.Quantity
}

func claimOf(p *lang.Profile, tokens []string) claim {
	return claim{p.Polarity(tokens), p.Quantities(tokens)}
}

func (g *guard) allows(source claim, words []string) bool {
	target := claimOf(g.target, strings.Fields(g.target.Key(strings.Join(words, " "))))
	ok := true
	if g.source.HasNegations() && g.target.HasNegations() {
		ok = min(source.polarity, target.polarity) != lang.Positive || max(source.polarity, target.polarity) != lang.Negative
	}
	// A language without number words shows only its digits, so the other side's words may stand for words of its own.
	if g.target.HasNumbers() || !g.source.HasNumbers() {
		ok = ok && lang.Keeps(source.quantities, target.quantities)
	}
	if g.source.HasNumbers() || !g.target.HasNumbers() {
		ok = ok && lang.Keeps(target.quantities, source.quantities)
	}
	if !ok {
		g.refused++
	}
	return ok
}
