package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"dragoman/tools/internal/acoustic"
	"dragoman/tools/internal/amtrain"
	"dragoman/tools/internal/asrbuild"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/lexicon"
	"dragoman/tools/internal/lm"
	"dragoman/tools/internal/manifest"
	"dragoman/tools/internal/textio"
)

var iraqi = languages.Find("acm")

// In ar-speech-commands, each speaker says each word so many times in a row.
const vocabularySize, takes = 40, 10

// listOf is a recognizer's input for choosing among the texts of the clips.
func listOf(m *acoustic.Model, words *lexicon.Lexicon, clips []manifest.Clip) asrbuild.Input {
	texts := make([]string, len(clips))
	for i, clip := range clips {
		texts[i] = clip.Text
	}
	return asrbuild.FromTexts(m, words, texts)
}

func arabicWords() {
	clips := clipsOf("ar-speech-commands", *split)
	m, words := arabic()
	model := compile(listOf(m, words, clips))
	for _, session := range []bool{true, false} {
		s := hear(model, clips, session)
		fmt.Printf("40 words, session %-5t  %.1f%% right\n", session, s.Percent(s.Right))
	}
	// The manifest has all takes of a word together, so a session takes the word for the channel.
	random := rand.New(rand.NewPCG(1, 1))
	for own := range slices.Chunk(clips, vocabularySize*takes) {
		random.Shuffle(len(own), reflect.Swapper(own))
	}
	s := hear(model, clips, true)
	fmt.Printf("40 words, session, each speaker's clips shuffled  %.1f%% right\n", s.Percent(s.Right))
}

func arabicSentences() {
	clips := clipsOf("ar-common-voice", "manifest")
	m, words := arabic()
	usual := listOf(m, words, clips)
	wide := usual
	wide.Tuning = asrbuild.Tuning{Beam: 700, Active: 8000}
	list := compile(usual)
	fmt.Printf("100 sentences: %d picked from the list, %d without a session, %d with a wide search\n",
		hear(list, clips, true).Right, hear(list, clips, false).Right, hear(compile(wide), clips, true).Right)
}

func arabicNgram() {
	clips := clipsOf("ar-common-voice", "manifest")
	m, words := arabic()
	ngram := compile(asrbuild.Input{Acoustic: m, Pronounce: words.Broadly, LM: ngramFor(clips, words)})
	fmt.Printf("100 sentences: WER %.1f%% under the trigram\n", hear(ngram, clips, true).Errors.Score())
}

// ngramFor returns a trigram of 2,000 words that has the clips' words. Its text is
// Tatoeba's, less every sentence that contains one of the clips' or is contained in it.
func ngramFor(clips []manifest.Clip, words *lexicon.Lexicon) *lm.Model {
	const size = 2000
	key := func(text string) string { return " " + strings.Join(iraqi.Keys(text), " ") + " " }
	spelling := map[string]string{} // one for each key
	spell := func(text string) (sentence []string) {
		for _, word := range iraqi.Words(text) {
			k := iraqi.Key(word)
			spelling[k] = cmp.Or(spelling[k], word)
			sentence = append(sentence, spelling[k])
		}
		return sentence
	}
	var hidden []string
	vocabulary, counts := map[string]bool{}, map[string]int{}
	for _, clip := range clips {
		hidden = append(hidden, key(clip.Text))
		for _, word := range spell(clip.Text) {
			vocabulary[word] = true
		}
	}
	var sentences [][]string
	for _, text := range must(textio.ReadCorpus(filepath.Join(*shared, "data/text/tatoeba-ara-eng/train.tsv"), "", "")).Sources() {
		k := key(text)
		if !slices.ContainsFunc(hidden, func(h string) bool { return strings.Contains(k, h) || strings.Contains(h, k) }) {
			sentences = append(sentences, spell(text))
			for _, word := range sentences[len(sentences)-1] {
				counts[word]++
			}
		}
	}
	for _, word := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		if len(vocabulary) >= size {
			break
		}
		if _, err := words.Pronounce(word); err == nil {
			vocabulary[word] = true
		}
	}
	return must(lm.Estimate(sentences, lm.Options{Vocabulary: slices.Sorted(maps.Keys(vocabulary))}))
}

// oneSpeaker adapts to each unheard speaker on 120 clips of a second, and counts errors on their others.
func oneSpeaker() {
	all := clipsOf("ar-speech-commands", *split)
	m, words := arabic()
	before := compile(listOf(m, words, all))
	for _, design := range []struct {
		name          string
		adapts, tests func(word, take int) bool
	}{
		{"3 takes of all words, tested on the other takes", func(_, take int) bool { return take < 3 }, func(_, take int) bool { return take >= 3 }},
		{"6 takes of 20 words, tested on the other words", func(word, take int) bool { return word%2 == 0 && take < 6 }, func(word, _ int) bool { return word%2 == 1 }},
	} {
		var tested, rightBefore, rightAfter int
		for own := range slices.Chunk(all, vocabularySize*takes) {
			var adapting, testing []manifest.Clip
			for i, clip := range own {
				if clip.Speaker != own[0].Speaker || clip.Text != own[i-i%takes].Text {
					check(clip.Wrap(fmt.Errorf("expected each speaker's %d takes of a word together", takes)))
				}
				if design.adapts(i/takes, i%takes) {
					adapting = append(adapting, clip)
				} else if design.tests(i/takes, i%takes) {
					testing = append(testing, clip)
				}
			}
			adapted := must(amtrain.Adapt(ctx, m, amtrain.Data{Clips: adapting, Lexicon: words}))
			tested += len(testing)
			rightBefore += hear(before, testing, true).Right
			rightAfter += hear(compile(listOf(adapted, words, all)), testing, true).Right
		}
		fmt.Printf("%s: %d errors before and %d after, in %d clips\n", design.name, tested-rightBefore, tested-rightAfter, tested)
	}
}
