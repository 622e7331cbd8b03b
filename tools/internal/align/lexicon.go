package align

import "math"

const levels = 3

var (
	stemLetters = [levels]int{0, int(tune("S1", 5)), int(tune("S2", 3))}
	backoff     = [levels]float32{float32(tune("A0", 3)), float32(tune("A1", 3)), float32(tune("A2", 3))}
	cogW        = tune("COG", 300)
	cogP        = tune("COGP", 1.0)
	loo         = float32(tune("LOO", 0))
	nullPrior   = float32(tune("NP", 5))
	agreeMode   = tune("AG", 0)
	fertW       = tune("FERT", 0)
)

type vocabulary struct {
	*wordIndex
	levels   [levels]level
	likeness []uint8
	cognate  [likenessSteps + 1]float32
}

func newVocabulary(c *corpus) *vocabulary {
	v := &vocabulary{wordIndex: newWordIndex(c)}
	for k, letters := range stemLetters {
		v.levels[k] = newLevel(c, v.wordIndex, letters)
	}
	v.likeness = likenesses(c, v.wordIndex)
	for k := range v.cognate {
		v.cognate[k] = float32(1 + cogW*math.Exp(cogP*float64(k-likenessSteps)))
	}
	v.cognate[0] = 1
	return v
}

type lexicon struct {
	*vocabulary
	joint  [levels][]float32
	linked [levels][2][]float32
	null   [2][]float32
}

func newLexicon(v *vocabulary) *lexicon {
	x := &lexicon{vocabulary: v}
	for k, level := range v.levels {
		x.joint[k] = make([]float32, level.size)
		for side := range 2 {
			x.linked[k][side] = make([]float32, len(level.rare[side]))
		}
	}
	for side := range 2 {
		x.null[side] = make([]float32, len(v.levels[0].rare[side]))
		for w := range x.null[side] {
			x.null[side][w] = 1
		}
	}
	return x
}

func agreed(f, b belief) float32 {
	if agreeMode == 1 {
		return float32(math.Sqrt(float64(f.value() * b.value())))
	}
	if agreeMode == 2 {
		return min(f, b).value()
	}
	return f.value() * b.value()
}

func (x *lexicon) estimate(a *Alignment) {
	for k := range levels {
		clear(x.joint[k])
		clear(x.linked[k][source])
		clear(x.linked[k][target])
	}
	joint := x.joint[0]
	bwd := a.posterior[backward]
	for cell, f := range a.posterior[forward] {
		if f != 0 && bwd[cell] != 0 {
			joint[x.entry[cell]] += agreed(f, bwd[cell])
		}
	}
	for s := range a.sides[source].words {
		for e := x.starts[s]; e < x.starts[s+1]; e++ {
			if c := joint[e]; c != 0 {
				x.linked[0][source][s] += c
				x.linked[0][target][x.targets[e]] += c
				for k := 1; k < levels; k++ {
					x.joint[k][x.levels[k].entry[e]] += c
				}
			}
		}
	}
	for side := range 2 {
		var unlinked float32
		t := &a.sides[side]
		for w, c := range x.linked[0][side] {
			for k := 1; k < levels; k++ {
				x.linked[k][side][x.levels[k].class[side][w]] += c
			}
			unlinked += max(float32(t.counts[w])-c, 0)
		}
		share := max(unlinked/float32(len(t.tokens)), 0.01)
		for w, c := range x.linked[0][side] {
			n := float32(t.counts[w])
			x.null[side][w] = (max(n-c, 0)/n*(n-1)/share + nullPrior) / (n - 1 + nullPrior)
		}
	}
}

func (x *lexicon) score(a *Alignment, pair int, l *[2]lattice) {
	src, tgt := a.words(pair)
	first := a.cells[pair]
	var own [2][MaxWords]float32
	for i := range src {
		for j := range tgt {
			cell := first + i*len(tgt) + j
			q := loo * agreed(a.posterior[forward][cell], a.posterior[backward][cell])
			own[0][i] += q
			own[1][j] += q
		}
	}
	for i, s := range src {
		for j, t := range tgt {
			cell := first + i*len(tgt) + j
			e := x.entry[cell]
			q := loo * agreed(a.posterior[forward][cell], a.posterior[backward][cell])
			f := x.cognate[x.likeness[e]]
			b := f
			for k := levels - 1; k >= 0; k-- {
				v := &x.levels[k]
				entry := e
				if k > 0 {
					entry = v.entry[e]
				}
				c := max(x.joint[k][entry]-q, 0)
				cs, ct := v.class[source][s], v.class[target][t]
				f = (c*v.rare[target][ct] + backoff[k]*f) / (max(x.linked[k][source][cs]-own[0][i], 0) + backoff[k])
				b = (c*v.rare[source][cs] + backoff[k]*b) / (max(x.linked[k][target][ct]-own[1][j], 0) + backoff[k])
			}
			l[forward].score[j*len(src)+i] = float64(f)
			l[backward].score[i*len(tgt)+j] = float64(b)
		}
	}
	for d := range l {
		for j, w := range l[d].generated {
			l[d].null[j] = float64(x.null[1-d][w])
		}
	}
}
