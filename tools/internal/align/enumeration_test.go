package align

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// These tests list every alignment of a tiny pair, and weigh each by the model's
// definition, written out without dynamic programming or incremental updates.
// An alignment a has a[j] = i for a link, and a[j] = -1 for a word from nothing.

const tinySource, tinyTarget = 3, 4

var tinyAnswers = map[string][]Answer{
	"unconstrained":     nil,
	"one to one":        {{Source: 1, Targets: []int{2}}},
	"one to many":       {{Source: 0, Targets: []int{1, 3}}},
	"aligns to nothing": {{Source: 2}},
	"many to many":      {{Source: 0, Targets: []int{0, 1}}, {Source: 2, Targets: []int{1}}, {Source: 1}},
}

func alignments(given, generated int) [][]int {
	all := [][]int{{}}
	for range generated {
		var longer [][]int
		for _, a := range all {
			for i := -1; i < given; i++ {
				longer = append(longer, append(slices.Clone(a), i))
			}
		}
		all = longer
	}
	return all
}

func consistent(a []int, direction int, known []Answer) bool {
	for j, i := range a {
		var allowed []int
		for _, answer := range known {
			switch {
			case direction == backward && answer.Source == j && len(answer.Targets) == 0:
				allowed = []int{-1}
			case direction == backward && answer.Source == j:
				allowed = answer.Targets
			case direction == forward && slices.Contains(answer.Targets, j):
				allowed = append(allowed, answer.Source)
			case direction == forward && answer.Source == i:
				return false
			}
		}
		if allowed != nil && !slices.Contains(allowed, i) {
			return false
		}
	}
	return true
}

// A definition returns the probability of an alignment's positions, and the
// indices of the counts that it adds 1 to.
type definition func(l *lattice, a []int) (p float64, events []int)

func model1Definition(l *lattice, a []int) (float64, []int) {
	p := 1.0
	for _, i := range a {
		if i < 0 {
			p *= nullShare
		} else {
			p *= (1 - nullShare) / float64(len(l.given))
		}
	}
	return p, nil
}

func (h *hmm) definition(l *lattice, a []int) (p float64, events []int) {
	p, last := 1.0, -1
	jump := func(class, to, choices int) {
		sum := 0.0
		for i := range choices {
			sum += h.weight[h.at(class, i-last)]
		}
		events = append(events, h.at(class, to-last))
		p *= h.weight[h.at(class, to-last)] / sum
		last = to
	}
	for j, i := range a {
		if i < 0 {
			p *= nullShare
			continue
		}
		p *= 1 - nullShare
		jump(int(h.class[l.generated[j]]), i, len(l.given))
	}
	jump(h.rows()-1, len(l.given), len(l.given)+1)
	return p, events
}

func factorial(n int) float64 { return math.Gamma(float64(n + 1)) }

func (f *fertile) definition(l *lattice, a []int) (p float64, events []int) {
	cepts := map[int][]int{}
	for j, i := range a {
		cepts[i] = append(cepts[i], j)
	}
	n, m, spuriousAt := len(l.given), len(a), len(f.fertility)+len(f.distance.weight)
	k := min(len(cepts[-1]), m/2)
	p = factorial(m-k) / factorial(k) / factorial(m-2*k) * math.Pow(1-f.spurious, float64(m-2*k)) * math.Pow(f.spurious, float64(k)) *
		factorial(k) / math.Pow(float64(m), float64(k)) * math.Pow(excess, float64(len(cepts[-1])-k))
	events = slices.Concat(slices.Repeat([]int{spuriousAt}, m-2*k), slices.Repeat([]int{spuriousAt + 1}, k))
	distance := func(row, d int) {
		p *= f.distance.weight[f.distance.at(row, d)]
		events = append(events, len(f.fertility)+f.distance.at(row, d))
	}
	centre := -1
	for i, word := range l.given {
		cept := cepts[i]
		p *= f.fertility[f.fertilityAt(word, len(cept))]
		events = append(events, f.fertilityAt(word, len(cept)))
		if f.placement == (model3{}) {
			diagonal, sum := int((float64(i)+0.5)*float64(m)/float64(n)), 0.0
			for j := range m {
				sum += f.distance.weight[f.distance.at(0, j-diagonal)]
			}
			for _, j := range cept {
				distance(0, j-diagonal)
			}
			p *= factorial(len(cept)) / math.Pow(sum, float64(len(cept)))
		} else if len(cept) > 0 {
			distance(headRow, cept[0]-centre)
			sum := cept[0]
			for k, j := range cept[1:] {
				distance(tailRow, j-cept[k])
				sum += j
			}
			centre = int(math.Ceil(float64(sum) / float64(len(cept))))
		}
	}
	return p, events
}

// enumerate returns the posteriors and expected counts over the alignments that
// within accepts, and the likeliest of those.
func enumerate(l *lattice, define definition, parameters int, within func([]int) bool) (posterior, counts []float64, best []int) {
	posterior, counts = make([]float64, len(l.score)), make([]float64, parameters)
	total, top := 0.0, 0.0
	for _, a := range alignments(len(l.given), len(l.generated)) {
		if !within(a) {
			continue
		}
		p, events := define(l, a)
		for j, i := range a {
			if i < 0 {
				p *= l.null[j]
			} else {
				p *= l.row(l.score, j)[i]
			}
		}
		for j, i := range a {
			if i >= 0 {
				l.row(posterior, j)[i] += p
			}
		}
		for _, k := range events {
			counts[k] += p * l.weight
		}
		if total += p; p > top {
			top, best = p, a
		}
	}
	for _, sums := range [][]float64{posterior, counts} {
		for k := range sums {
			sums[k] /= total
		}
	}
	return posterior, counts, best
}

// neighbouring reports whether b is a, or a after one move or one swap.
func neighbouring(a, b []int) bool {
	var differ []int
	for j := range a {
		if a[j] != b[j] {
			differ = append(differ, j)
		}
	}
	return len(differ) < 2 || len(differ) == 2 && a[differ[0]] == b[differ[1]] && a[differ[1]] == b[differ[0]]
}

func randomValues(r *rand.Rand, n int, scale float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = scale * math.Exp(1.5*r.NormFloat64())
	}
	return values
}

// randomModel returns a model with arbitrary parameters that prunes nothing.
func randomModel(r *rand.Rand, last Model, c *corpus, direction int) (model positionModel, define definition) {
	for _, stage := range schedule {
		model, define = stage.model.after(model, c, direction), model1Definition
		model.estimate(randomValues(r, model.parameters(), 100))
		switch m := model.(type) {
		case *hmm:
			m.beam, define = 0, m.definition
		case *fertile:
			m.beam, m.spurious, define = 0, 0.1+r.Float64()/2, m.definition
		}
		if stage.model == last {
			break
		}
	}
	return model, define
}

func wantClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for k := range want {
		if !(math.Abs(got[k]-want[k]) <= tolerance) {
			t.Fatalf("%s[%d] is %g, want %g", what, k, got[k], want[k])
		}
	}
}

func TestExpectedCountsMatchEnumeration(t *testing.T) {
	c, _ := newCorpus(parsePairs("a b a | w x y z"))
	src, tgt := c.words(0)
	for last, name := range ModelNames {
		for constraint, known := range tinyAnswers {
			t.Run(name+"/"+constraint, func(t *testing.T) {
				for trial := range 30 {
					r, direction := rand.New(rand.NewPCG(uint64(trial), 0)), trial%2
					model, define := randomModel(r, Model(last), c, direction)
					var l lattice
					l.reset(direction, src, tgt, 0.7)
					l.score, l.null = randomValues(r, tinySource*tinyTarget, 1), randomValues(r, len(l.null), 1)
					free := l
					free.score, free.null = slices.Clone(l.score), slices.Clone(l.null)
					l.constrain(direction, known)
					counts := make([]float64, model.parameters())
					model.infer(&l, counts)

					parameters := len(counts)
					var summit []int
					if f, ok := model.(*fertile); ok {
						parameters -= f.start.parameters()
						for _, i := range l.climber.from {
							summit = append(summit, (i+1)%(len(l.given)+1)-1)
						}
					}
					posterior, want, best := enumerate(&free, define, parameters, func(a []int) bool {
						return consistent(a, direction, known) && (summit == nil || neighbouring(summit, a))
					})
					if summit != nil && !slices.Equal(best, summit) {
						t.Fatalf("trial %d: climbing stopped at %v, beside the better %v", trial, summit, best)
					}
					wantClose(t, fmt.Sprint("trial ", trial, " posterior"), l.posterior, posterior, 1e-9)
					wantClose(t, fmt.Sprint("trial ", trial, " counts"), counts, want, 1e-9)
				}
			})
		}
	}
}

func TestLexiconCountsAreProductsOfEnumeratedPosteriors(t *testing.T) {
	pairs := parsePairs("a b a | w x y z", "b c | x v", "a | w y")
	for constraint, known := range tinyAnswers {
		c, _ := newCorpus(pairs)
		a := newAlignment(c, answers{0: known})
		e, err := a.train(t.Context(), newVocabulary(c), HMM)
		if err != nil {
			t.Fatal(err)
		}
		want := make([]float64, len(e.lexicon.entries))
		for pair := range pairs {
			var w workspace
			var posterior [2][]float64
			src, tgt := c.words(pair)
			w.lattices[forward].reset(forward, src, tgt, 1)
			w.lattices[backward].reset(backward, src, tgt, 1)
			e.lexicon.score(pair, 1, &w)
			for d, model := range e.models {
				h := model.(*hmm)
				h.beam = 0
				posterior[d], _, _ = enumerate(&w.lattices[d], h.definition, h.parameters(), func(links []int) bool {
					return consistent(links, d, a.known[pair])
				})
			}
			for i := range src {
				for j := range tgt {
					want[e.lexicon.entry[c.cell(pair, Link{i, j})]] += posterior[forward][j*len(src)+i] * posterior[backward][i*len(tgt)+j]
				}
			}
		}
		if err := e.round(t.Context()); err != nil {
			t.Fatal(err)
		}
		var got []float64
		for _, entry := range e.lexicon.entries {
			got = append(got, float64(entry.links[0]))
		}
		wantClose(t, constraint+": links", got, want, 2e-4)
	}
}
