package lexicon

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A guesser ranks the ways through a word's steps. It is a log-linear model of
// each choice, given the letters around it, the word's shape and the choices
// before it. Untrained, it prefers the ways that a rule lists first.
type guesser struct {
	weights []float32 // by a hash of clue and label
}

const (
	weightBits = 21
	rankCost   = 0.7 // nats for each place down a rule's list
	epochs     = 3
	learnRate  = 0.07
	modesty    = 0.5 // training ends surer of itself than new words bear out
	beamNats   = 6
	beamWidth  = 48
	maxLessons = 5000 // entries of the dictionaries; it bounds the time to learn
)

// A lesson is a word with the right choice at each step.
type lesson struct {
	steps   []step
	choices []uint8
	style   style
}

// A style is a way of speaking. The guesser learns what they share and how each differs.
type style uint64

const (
	everyday style = iota + 1 // that of the dictionaries
	formal                    // that of the vowelled examples
)

// history holds the labels of the last choices, the latest first.
type history [4]uint64

func (h history) then(label uint64) history { return history{label, h[0], h[1], h[2]} }

func mix(a, b uint64) uint64 {
	x := (a ^ a>>29 + b) * 0x9e3779b97f4a7c15
	return x ^ x>>32
}

func hash(letters []rune) uint64 {
	h := uint64(1)
	for _, r := range letters {
		h = mix(h, uint64(r))
	}
	return h
}

// A view is a word without marks and between edge signs: as its letters, and as
// its shape, in which the plain letters are all the same. Words of one shape
// tend to share their vowels.
type view [2][]rune

func (s *letters) view(word string) view {
	v := view{{'^'}, {'^'}}
	for _, r := range word + "$" {
		if isMark(r) {
			continue
		}
		v[0] = append(v[0], r)
		if s.plain != nil && s.plain.MatchString(string(r)) {
			r = '*'
		}
		v[1] = append(v[1], r)
	}
	return v
}

// windows are spans of letters to the left and right of a place.
var windows = [...][2]int{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}, {3, 1}, {1, 3}, {3, 3}, {99, 0}, {0, 99}, {2, 99}, {99, 2}, {99, 99}}

// clues describes the place after the given number of letters. The second
// result holds the clues that are also read together with the earlier choices.
func (v view) clues(seen int, gap bool) (clues, shapes []uint64) {
	at, kind := seen+1, uint64(0)
	if gap {
		kind = 1
	}
	span := func(form, left, right int) uint64 {
		h := mix(mix(kind, uint64(form)), uint64(left<<8|right))
		return mix(mix(h, hash(v[form][max(at-left, 0):at])), hash(v[form][at:min(at+right, len(v[form]))]))
	}
	for form := range v {
		for _, w := range windows {
			clues = append(clues, span(form, w[0], w[1]))
		}
	}
	clues = append(clues, mix(span(1, 99, 0), uint64(len(v[1]))))
	return clues, []uint64{span(1, 0, 0), span(1, 1, 1), span(1, 0, 2), span(1, 0, 99), span(1, 99, 99)}
}

// active appends all clues that bear on a step.
func (st step) active(clues []uint64, h history, s style) []uint64 {
	clues = append(clues, st.clues...)
	for _, clue := range st.shapes {
		for _, label := range h {
			clue = mix(clue, label)
			clues = append(clues, clue)
		}
	}
	for _, clue := range clues {
		clues = append(clues, mix(clue, uint64(s)))
	}
	return clues
}

func (g *guesser) weight(clue uint64, w way) *float32 {
	return &g.weights[mix(clue, w.label)>>(64-weightBits)]
}

// probabilities appends the probability of each way.
func (g *guesser) probabilities(p []float64, ways []way, clues []uint64) []float64 {
	sum := 0.0
	for rank, w := range ways {
		score := -rankCost * math.Log2(float64(rank+1))
		for _, clue := range clues {
			score += float64(*g.weight(clue, w))
		}
		p = append(p, math.Exp(min(max(score, -60), 60)))
		sum += p[rank]
	}
	for i := range p {
		p[i] /= sum
	}
	return p
}

// newGuesser learns by stochastic gradient descent, in an order that is always the same.
func newGuesser(lessons []lesson) *guesser {
	g := &guesser{make([]float32, 1<<weightBits)}
	random := rand.New(rand.NewPCG(1, 1))
	var clues []uint64
	var p []float64
	for epoch := range epochs {
		rate := learnRate / float64(1+epoch)
		for _, i := range random.Perm(len(lessons)) {
			var h history
			for j, st := range lessons[i].steps {
				if len(st.ways) == 1 {
					continue
				}
				right := lessons[i].choices[j]
				clues = st.active(clues[:0], h, lessons[i].style)
				p = g.probabilities(p[:0], st.ways, clues)
				p[right]--
				for k, w := range st.ways {
					if math.Abs(p[k]) < 1e-3 {
						continue
					}
					for _, clue := range clues {
						*g.weight(clue, w) -= float32(rate * p[k])
					}
				}
				h = h.then(st.ways[right].label)
			}
		}
	}
	for i := range g.weights {
		g.weights[i] *= modesty
	}
	return g
}

// A guess is a pronunciation with its share of the probability.
type guess struct {
	phones []string
	share  float64
}

// rank returns different pronunciations, the likeliest first, found by a beam search.
func (g *guesser) rank(steps []step, s style) (list []guess) {
	type path struct {
		choices []uint8
		history history
		score   float64
	}
	beam := []path{{choices: make([]uint8, len(steps))}}
	var clues []uint64
	var p []float64
	for i, st := range steps {
		if len(st.ways) == 1 {
			continue
		}
		var longer []path
		for _, from := range beam {
			clues = st.active(clues[:0], from.history, s)
			p = g.probabilities(p[:0], st.ways, clues)
			for k, w := range st.ways {
				choices := slices.Clone(from.choices)
				choices[i] = uint8(k)
				longer = append(longer, path{choices, from.history.then(w.label), from.score + math.Log(p[k])})
			}
		}
		slices.SortStableFunc(longer, func(a, b path) int { return cmp.Compare(b.score, a.score) })
		beam = longer[:min(len(longer), beamWidth)]
		for beam[len(beam)-1].score < beam[0].score-beamNats {
			beam = beam[:len(beam)-1]
		}
	}
	total, index := 0.0, map[string]int{}
	for _, end := range beam {
		phones, p := sounds(steps, end.choices), math.Exp(end.score-beam[0].score)
		text := strings.Join(phones, " ")
		if i, seen := index[text]; seen {
			list[i].share += p
		} else if phones != nil {
			index[text], list = len(list), append(list, guess{phones, p})
		}
		total += p
	}
	for i := range list {
		list[i].share /= total
	}
	slices.SortStableFunc(list, func(a, b guess) int { return cmp.Compare(b.share, a.share) })
	return list
}
