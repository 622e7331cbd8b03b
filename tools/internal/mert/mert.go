// Package mert finds the weights of a linear model under which the best-scoring
// candidates have the highest corpus BLEU: the minimum error rate training of Och (2003).
//
// Along any line through weight space, each sentence's winner changes at a few
// points that can be computed exactly. Optimize moves along one line after
// another to the best stretch between such points.
package mert

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/parallel"
)

// A List holds the candidates for one sentence.
type List struct {
	features []float32 // a row for each candidate
	stats    []metric.BLEUStats
	seen     map[uint64]bool
}

// Add appends a candidate unless the list has it already.
func (l *List) Add(features []float32, stats metric.BLEUStats) {
	key := uint64(14695981039346656037)
	for _, v := range features {
		key = (key ^ uint64(math.Float32bits(v))) * 1099511628211
	}
	for _, n := range stats.Matches {
		key = (key ^ uint64(n)) * 1099511628211
	}
	if l.seen == nil {
		l.seen = map[uint64]bool{}
	}
	if !l.seen[key] {
		l.seen[key] = true
		l.features, l.stats = append(l.features, features...), append(l.stats, stats)
	}
}

const (
	climbs    = 4    // independent searches, whose results are averaged
	maxSweeps = 4    // over all directions, in one climb
	leastGain = 0.02 // BLEU; smaller steps fit the noise of the dev set
	maxStep   = 0.1  // of the weights' total size: lists say little about weights far from those that made them
)

// Optimize returns better weights than start, of the same total size. BLEU is
// rough, and one search ends on a spike that new text does not have, so the result
// is the mean of several. It depends on seed and not on the number of cores.
func Optimize(ctx context.Context, lists []List, start []float32, seed uint64) ([]float32, error) {
	results := make([][]float32, climbs)
	err := parallel.For(ctx, climbs, func(_, i int) error {
		c := newClimber(lists, start)
		c.climb(ctx, rand.New(rand.NewPCG(seed, uint64(i))))
		results[i] = c.weights
		return nil
	})
	if err != nil {
		return nil, err
	}
	mean := make([]float32, len(start))
	for _, weights := range results {
		scale := size(start) / size(weights) / climbs
		for k, w := range weights {
			mean[k] += w * scale
		}
	}
	return mean, nil
}

func size(weights []float32) float32 {
	var sum float64
	for _, w := range weights {
		sum += math.Abs(float64(w))
	}
	return float32(max(sum, 1e-9))
}

type climber struct {
	lists          []List
	weights        []float32
	scores, slopes [][]float32 // by sentence and candidate
	changes        []change
}

// A change is a point on the line at which one sentence gets another winner.
type change struct {
	at       float32
	from, to *metric.BLEUStats
}

func newClimber(lists []List, start []float32) *climber {
	c := &climber{lists: lists, weights: slices.Clone(start)}
	for _, l := range lists {
		c.scores, c.slopes = append(c.scores, make([]float32, len(l.stats))), append(c.slopes, make([]float32, len(l.stats)))
	}
	c.project(c.scores, start)
	return c
}

// project sets out to each candidate's features times a vector, which is mostly zeros.
func (c *climber) project(out [][]float32, vector []float32) {
	for i, l := range c.lists {
		clear(out[i])
		for k, v := range vector {
			if v != 0 {
				for j := range out[i] {
					out[i][j] += v * l.features[j*len(vector)+k]
				}
			}
		}
	}
}

// varying lists the features that differ between the candidates of some sentence.
func (c *climber) varying() []int {
	var features []int
	for k := range c.weights {
		if slices.ContainsFunc(c.lists, func(l List) bool {
			for j := range l.stats {
				if l.features[j*len(c.weights)+k] != l.features[k] {
					return true
				}
			}
			return false
		}) {
			features = append(features, k)
		}
	}
	return features
}

// climb tries each feature alone and with a random partner, until a sweep gains nothing.
func (c *climber) climb(ctx context.Context, random *rand.Rand) {
	features := c.varying()
	direction := make([]float32, len(c.weights))
	for sweep, moved := 0, true; sweep < maxSweeps && moved; sweep++ {
		moved = false
		for _, i := range random.Perm(2 * len(features)) {
			if ctx.Err() != nil {
				return
			}
			clear(direction)
			if i >= len(features) {
				direction[features[random.IntN(len(features))]] = float32(random.NormFloat64())
			}
			direction[features[i%len(features)]] = 1
			moved = c.move(direction) || moved
		}
	}
}

// move goes to the best point along direction, and reports whether that is elsewhere.
func (c *climber) move(direction []float32) bool {
	c.project(c.slopes, direction)
	limit := maxStep * size(c.weights) / size(direction)
	var sum metric.BLEUStats
	c.changes = c.changes[:0]
	for i, l := range c.lists {
		if len(l.stats) > 0 {
			sum.Add(c.envelope(i, limit))
		}
	}
	slices.SortStableFunc(c.changes, func(a, b change) int { return cmp.Compare(a.at, b.at) })
	c.changes = append(c.changes, change{at: limit})
	var step float32
	here, best, left := 0.0, -1.0, -limit
	for _, next := range c.changes {
		if next.at > left {
			score := sum.Smoothed()
			if left <= 0 && next.at > 0 {
				here = score
			}
			if score > best {
				best, step = score, (left+next.at)/2
			}
			left = next.at
		}
		if next.from != nil {
			sum.Remove(*next.from)
			sum.Add(*next.to)
		}
	}
	if best < here+leastGain {
		return false
	}
	for k, v := range direction {
		c.weights[k] += step * v
	}
	for i, scores := range c.scores {
		for j := range scores {
			scores[j] += step * c.slopes[i][j]
		}
	}
	return true
}

// envelope records where a sentence's winner changes between -limit and limit,
// and returns the counts of the first winner. There are few changes among many
// candidates, so scanning for each beats sorting by slope.
func (c *climber) envelope(sentence int, limit float32) metric.BLEUStats {
	scores, slopes, stats := c.scores[sentence], c.slopes[sentence], c.lists[sentence].stats
	winner, top := 0, scores[0]-limit*slopes[0]
	for j, score := range scores {
		if v := score - limit*slopes[j]; v > top {
			winner, top = j, v
		}
	}
	first := stats[winner]
	for at := -limit; ; {
		next, crossing := -1, limit
		score, slope := scores[winner], slopes[winner]
		for j, s := range slopes {
			if rise := s - slope; score-scores[j] < crossing*rise && rise > 0 {
				next, crossing = j, (score-scores[j])/rise
			}
		}
		if next < 0 {
			return first
		}
		at = min(max(at, crossing), limit)
		c.changes = append(c.changes, change{at, &stats[winner], &stats[next]})
		winner = next
	}
}
