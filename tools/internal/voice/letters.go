package voice

import (
	"maps"
	"math"
	"slices"

	"dragoman/internal/voicefile"
)

// A sound is what one letter stands for: up to two phones, with pauses for none.
type sound [2]voicefile.Phone

func (s sound) phones() []voicefile.Phone {
	return slices.DeleteFunc(s[:], func(p voicefile.Phone) bool { return p == voicefile.Pause })
}

// index numbers a sound whatever its stress.
func (s sound) index() int {
	return int(s[0]%voicefile.MaxPhones)*voicefile.MaxPhones + int(s[1]%voicefile.MaxPhones)
}

// A letterTable holds a number for each byte and each sound.
type letterTable [256][voicefile.MaxPhones * voicefile.MaxPhones]float32

type letterExample struct {
	context voicefile.LetterContext
	sound   sound
}

// letterRules give the phones of a letter by the start of its context. The longest start wins.
type letterRules map[string][]voicefile.Phone

func (r letterRules) guess(word string) []voicefile.Phone {
	return voicefile.AppendGuess(nil, []byte(word), func(c voicefile.LetterContext, n int) ([]voicefile.Phone, bool) {
		phones, found := r[string(c[:n])]
		return phones, found
	})
}

// leastGain is how many letters of the dictionary a rule must put right to be kept.
const leastGain = 3

// lateCost, in nats, gives the sound of "sh" or "ph" to its first letter from the start. Left to
// the h, it would be lost wherever the rules for an h look at the next letter and not the last.
const lateCost = 4

// learnLetters returns the Letters table for a dictionary. It aligns letters with
// phones, then grows a tree that looks at one more part of the context at each level, and
// keeps the branches that correct their parent.
func learnLetters(dictionary map[string][]voicefile.Phone) letterRules {
	words := slices.Sorted(maps.Keys(dictionary))
	counts, costs := new(letterTable), new(letterTable)
	// Words with a phone for each letter show most of what the letters stand for.
	for _, word := range words {
		if phones := dictionary[word]; len(phones) == len(word) {
			for i, p := range phones {
				counts[word[i]][sound{p}.index()]++
			}
		}
	}
	var examples []letterExample
	for round := range 3 {
		costs.fromCounts(counts, round == 0)
		*counts, examples = letterTable{}, examples[:0]
		late := float32(0)
		if round == 0 {
			late = lateCost
		}
		for _, word := range words {
			var said []voicefile.Phone
			for i, s := range costs.align(word, dictionary[word], late) {
				counts[word[i]][s.index()]++
				examples = append(examples, letterExample{voicefile.ContextOf([]byte(word), i, said), s})
				said = append(said, s.phones()...)
			}
		}
	}
	slices.SortFunc(examples, func(a, b letterExample) int { return slices.Compare(a.context[:], b.context[:]) })
	rules := letterRules{}
	growRules(rules, examples, 0, sound{})
	return rules
}

// fromCounts sets negative log probabilities. At first, any letter is taken to be silent one time in ten.
func (t *letterTable) fromCounts(counts *letterTable, first bool) {
	for letter := range counts {
		var total float32
		for _, n := range &counts[letter] {
			total += n
		}
		if first {
			counts[letter][0] = total / 10
		}
		unseen := float32(math.Log(float64(total+1) * 100))
		for s, n := range &counts[letter] {
			if t[letter][s] = unseen; n > 0 {
				t[letter][s] = float32(math.Log(float64((total + 1) / n)))
			}
		}
	}
}

// align returns the cheapest sound for each letter, or nil if the word has too many phones, as an abbreviation may.
// A letter that sounds after a silent one costs late more.
func (t *letterTable) align(word string, phones []voicefile.Phone, late float32) []sound {
	if len(phones) > 2*len(word) {
		return nil
	}
	type cell struct {
		cost  float32
		sound sound
		taken uint8
	}
	width := len(phones) + 1
	cells := make([]cell, (len(word)+1)*width)
	for at := 1; at < len(cells); at++ {
		i, j := at/width, at%width
		cells[at].cost = math.MaxFloat32
		for taken := 0; i > 0 && taken <= min(2, j); taken++ {
			var s sound
			copy(s[:], phones[j-taken:j])
			before := &cells[at-width-taken]
			cost := before.cost + t[word[i-1]][s.index()]
			if i > 1 && taken > 0 && before.taken == 0 {
				cost += late
			}
			// A hair's lead for silence makes the first of a doubled letter the one that sounds.
			if cost < cells[at].cost-0.001 {
				cells[at] = cell{cost, s, uint8(taken)}
			}
		}
	}
	sounds := make([]sound, len(word))
	for i, at := len(word)-1, len(cells)-1; i >= 0; i-- {
		sounds[i] = cells[at].sound
		at -= width + int(cells[at].taken)
	}
	return sounds
}

// growRules adds the rules below a node, whose examples share depth bytes of context
// and are taken to sound as parent. It reports whether it added any.
func growRules(rules letterRules, examples []letterExample, depth int, parent sound) (grew bool) {
	for len(examples) > 0 && depth < len(examples[0].context) {
		n, votes, best := 0, map[sound]int{}, parent
		for ; n < len(examples) && examples[n].context[depth] == examples[0].context[depth]; n++ {
			votes[examples[n].sound]++
		}
		for s, count := range votes {
			if count > votes[best] || count == votes[best] && slices.Compare(s[:], best[:]) < 0 {
				best = s
			}
		}
		useful := depth == 0 || votes[best]-votes[parent] >= leastGain
		if !useful {
			best = parent
		}
		if n-votes[best] >= leastGain && growRules(rules, examples[:n], depth+1, best) || useful {
			rules[string(examples[0].context[:depth+1])], grew = best.phones(), true
		}
		examples = examples[n:]
	}
	return grew
}
