package align

import "context"

// supervise estimates Model 4 directly from the links of the labelled pairs.
// weights has an element for every pair, and 0 for those without labels.
func supervise(ctx context.Context, c *corpus, v *vocabulary, labels [][]Link, weights []float64) (*learner, error) {
	full := answers{}
	for pair, weight := range weights {
		if weight > 0 {
			full[pair] = AnswersFrom(pair, len(c.sides[source].sentence(pair)), labels[pair])
		}
	}
	a := newAlignment(c, full)
	a.weights = weights
	e := &learner{}
	for d := range e.models {
		e.models[d] = newFertile(newHMM(&c.sides[1-d], c.longest), &c.sides[d], model4{}, c.longest)
	}
	// With every word answered and flat scores, a pass does nothing but count. A
	// word that has several links shares its count among them.
	counts, err := a.pass(ctx, e.models, func(_ int, w *workspace) {
		for d := range w.lattices {
			fill(w.lattices[d].score, 1)
			fill(w.lattices[d].null, 1)
		}
	})
	if err != nil {
		return nil, err
	}
	for d, model := range e.models {
		f := model.(*fertile)
		f.estimate(counts[d])
		f.start.estimate(f.split(counts[d]).start)
		for pair := range full {
			for _, link := range labels[pair] {
				a.posterior[d][a.cell(pair, link)] = certain
			}
		}
	}
	a.known = nil
	e.lexicon = newLexicon(v, a)
	// Boosting measures errors on the labelled pairs, so none may see its own links.
	e.lexicon.leaveOut = 1
	e.lexicon.estimate()
	return e, nil
}

func fill(s []float64, value float64) {
	for k := range s {
		s[k] = value
	}
}

// interpolate aligns the pairs that have weight, or all if weights is nil, with
// the Model 4 whose parameters are the given part supervised and the rest unsupervised.
func interpolate(ctx context.Context, supervised, unsupervised *learner, part float64, weights []float64) (*Alignment, error) {
	var models [2]positionModel
	for d := range models {
		s, u := supervised.models[d].(*fertile), unsupervised.models[d].(*fertile)
		mix, start := *s, *s.start
		start.displacements = s.start.mixed(&u.start.displacements, part)
		mix.start, mix.distance = &start, s.distance.mixed(&u.distance, part)
		mix.fertility, mix.spurious = blend(s.fertility, u.fertility, part), part*s.spurious+(1-part)*u.spurious
		models[d] = &mix
	}
	a := newAlignment(supervised.lexicon.evidence.corpus, nil)
	a.weights = weights
	_, err := a.pass(ctx, models, func(pair int, w *workspace) {
		supervised.lexicon.score(pair, float32(part), w)
		unsupervised.lexicon.score(pair, float32(1-part), w)
	})
	return a, err
}
