package voice

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dragoman/internal/voicefile"
)

// sentenceLetters is how much of Spec.Sentences is stored: about six minutes.
const sentenceLetters = 5000

// readCorpus returns the running speech of a voice: the phrases first, in their
// order, then number words and typical sentences, then the words that those lack.
func (s *studio) readCorpus(ctx context.Context, spec Spec, phrases []text, words []string) ([]*clip, error) {
	pronounce, err := s.setPronunciations(ctx, spec, words)
	if err != nil {
		return nil, err
	}
	mute := func(word string) bool { return len(pronounce(word)) == 0 }
	sentences := slices.DeleteFunc(parseAll(spec.Language, spec.Sentences), func(t text) bool { return slices.ContainsFunc(t.words, mute) })
	// A number is often the whole answer, and must not be misheard, so each number word is also said alone.
	texts := slices.Concat(phrases, parseAll(spec.Language, spec.Language.SpellingWords()), typical(sentences))
	said := map[string]bool{}
	for _, t := range texts {
		for _, word := range t.words {
			said[word] = true
		}
	}
	texts = append(texts, lists(slices.DeleteFunc(slices.Clone(words), func(w string) bool { return said[w] || mute(w) }))...)
	var clips []*clip
	for _, t := range texts {
		phones := make([][]voicefile.Phone, len(t.words))
		for i, word := range t.words {
			if phones[i] = pronounce(word); mute(word) {
				return nil, fmt.Errorf("%q has no pronunciation; add it to lexicon.tsv", word)
			}
		}
		clips = append(clips, textClip(spec.Flite, t, phones))
	}
	return clips, nil
}

// typical picks, one at a time, the sentence whose new pairs of words are the most common for its length.
func typical(sentences []text) (chosen []text) {
	numbers, pairs := map[[2]string]int{}, make([][]int, len(sentences))
	var worth []int
	for i, t := range sentences {
		padded := slices.Concat([]string{""}, t.words, []string{""})
		for k := range len(padded) - 1 {
			pair := [2]string(padded[k:])
			if _, seen := numbers[pair]; !seen {
				numbers[pair], worth = len(worth), append(worth, 0)
			}
			worth[numbers[pair]]++
			pairs[i] = append(pairs[i], numbers[pair])
		}
	}
	// A clip's edges cost about as much as five letters.
	costs := make([]int, len(sentences))
	for i, t := range sentences {
		costs[i] = len(t.key()) + 5
	}
	for spent := 0; spent < sentenceLetters; {
		best, bestGain := 0, 0
		for i := range sentences {
			gain := 0
			for _, pair := range pairs[i] {
				gain += worth[pair]
			}
			if costs[i] < sentenceLetters/10 && gain*costs[best] > bestGain*costs[i] {
				best, bestGain = i, gain
			}
		}
		if bestGain == 0 {
			break
		}
		for _, pair := range pairs[best] {
			worth[pair] = 0
		}
		chosen, spent = append(chosen, sentences[best]), spent+costs[best]
	}
	return chosen
}

// lists strings words into made-up sentences, since a word said alone has a tune
// that suits no sentence. The words' hashes decide the order and the cuts, so
// that one word more or less changes one list.
func lists(words []string) (texts []text) {
	const usual, longest = 8, 16
	hashes := map[string]uint64{}
	for _, word := range words {
		hashes[word] = hashOf(word)
	}
	slices.SortFunc(words, func(a, b string) int { return cmp.Compare(hashes[a], hashes[b]) })
	var t text
	for i, word := range words {
		t.words, t.breaks = append(t.words, word), append(t.breaks, voicefile.NoBreak)
		if hashes[word]%usual == 0 || len(t.words) == longest || i == len(words)-1 {
			t.breaks[len(t.breaks)-1] = voicefile.FullStop
			texts, t = append(texts, t), text{}
		}
	}
	return texts
}

// fillers returns clips for the pairs of phones that the corpus lacks, one for each first phone.
func fillers(voice string, corpus []*clip) (clips []*clip) {
	var have [voicefile.MaxPhones][voicefile.MaxPhones]bool
	for _, c := range corpus {
		for i := 1; i < len(c.Phones); i++ {
			have[c.Phones[i-1]][c.Phones[i]] = true
		}
	}
	have[voicefile.Pause][voicefile.Pause] = true
	for first := range voicefile.Phone(len(phoneNames)) {
		var run []voicefile.Phone
		for second := range voicefile.Phone(len(phoneNames)) {
			if have[first][second] {
				continue
			}
			// Vowels and consonants take turns around the pair, to keep it speakable.
			if first != voicefile.Pause && (len(run) == 0 || isVowel(run[len(run)-1]) == isVowel(first) || second == voicefile.Pause) {
				if run = append(run, schwa); isVowel(first) {
					run[len(run)-1] = lastStop
				}
			}
			run = append(run, inStress(first), inStress(second))
			if first == voicefile.Pause {
				run = append(run, schwa)
			}
		}
		if len(run) > 0 {
			clips = append(clips, phoneClip(voice, append(run, schwa)))
		}
	}
	return clips
}

func inStress(p voicefile.Phone) voicefile.Phone {
	if isVowel(p) && p != schwa {
		return p | voicefile.Stressed
	}
	return p
}
