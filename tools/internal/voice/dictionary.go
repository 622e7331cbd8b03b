package voice

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"dragoman/internal/lang"
	"dragoman/internal/voicefile"
	"dragoman/tools/internal/parallel"
	"dragoman/tools/internal/progress"
)

// A pronouncer returns the phones of a word's key, or nil.
type pronouncer func(word string) []voicefile.Phone

// setPronunciations fills the voice's tables of pronunciations. It returns the
// synthesizer's own look-up in them, so the speech is made as it will be asked for.
func (s *studio) setPronunciations(ctx context.Context, spec Spec, vocabulary []string) (pronouncer, error) {
	sections := &s.contents.Sections
	words, ways, err := parseDictionary(spec.Language, spec.Dictionary)
	if err != nil {
		return nil, err
	}
	s.catalogue.Dictionary = hashOf("dictionary", lateCost, leastGain, strings.Join(words, " "), string(bytes.Join(slices.Concat(ways...), []byte{0})))
	switch {
	case s.oldDictionary != 0 && (spec.Dictionary == nil || s.oldDictionary == s.catalogue.Dictionary):
		s.catalogue.Dictionary = s.oldDictionary
		sections[voicefile.Dictionary], sections[voicefile.Letters] = s.previous.Bytes(voicefile.Dictionary), s.previous.Bytes(voicefile.Letters)
	case len(words) == 0:
		return nil, errors.New("the voice needs a pronouncing dictionary; the package pocketsphinx-en-us has one")
	default:
		guesses, err := askFlite(ctx, words)
		if err != nil {
			return nil, err
		}
		dictionary := map[string][]voicefile.Phone{}
		for i, word := range words {
			dictionary[word] = choose(ways[i], guesses[i])
		}
		rules := learnLetters(dictionary)
		maps.DeleteFunc(dictionary, func(word string, phones []voicefile.Phone) bool { return slices.Equal(rules.guess(word), phones) })
		sections[voicefile.Dictionary], sections[voicefile.Letters] = voicefile.EncodeTable(dictionary), voicefile.EncodeTable(rules)
	}
	known, err := s.pronouncer()
	if err != nil {
		return nil, err
	}
	if words, ways, err = parseDictionary(spec.Language, spec.Lexicon); err != nil {
		return nil, err
	}
	// The pack's words are listed even where their letters would do, since a look-up is quicker.
	// So are the names of the letters, which the CMU dictionary writes with a full stop.
	lexicon := map[string][]voicefile.Phone{}
	for _, word := range vocabulary {
		lexicon[word] = known(word)
	}
	for letter := range byte(utf8.RuneSelf) {
		name := string([]byte{letter, voicefile.LetterMark})
		if spec.Dictionary == nil {
			if phones, found := s.previous.Lookup(voicefile.Lexicon, []byte(name)); found {
				lexicon[name] = slices.Clone(phones)
			}
		} else if _, named, _ := parseDictionary(spec.Language, map[string][][]string{name: spec.Dictionary[name]}); len(named) > 0 {
			lexicon[name] = withStress(named[0][0], nil)
		}
	}
	for i, word := range words {
		lexicon[word] = withStress(ways[i][0], known(word))
	}
	for word := range spec.Lexicon {
		if keys := spec.Language.Keys(word); strings.HasSuffix(word, ".") && len(keys) == 1 {
			lexicon[keys[0]+string(voicefile.LetterMark)] = lexicon[keys[0]]
		}
	}
	sections[voicefile.Lexicon] = voicefile.EncodeTable(lexicon)
	return s.pronouncer()
}

func (s *studio) pronouncer() (pronouncer, error) {
	data, err := s.contents.Encode()
	if err != nil {
		return nil, err
	}
	file, err := voicefile.Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	r, seen := file.NewReader(), map[string][]voicefile.Phone{}
	return func(word string) []voicefile.Phone {
		if _, ok := seen[word]; !ok {
			seen[word] = r.AppendPhones(nil, []byte(word))
		}
		return seen[word]
	}, nil
}

// parseDictionary returns the keys of a dictionary's single words, sorted, and the pronunciations of each.
func parseDictionary(language *lang.Profile, dictionary map[string][][]string) (words []string, ways [][][]voicefile.Phone, err error) {
	byKey, numbers := map[string][][]voicefile.Phone{}, map[string]voicefile.Phone{}
	for _, word := range slices.Sorted(maps.Keys(dictionary)) {
		keys := language.Keys(word)
		// An entry such as "a." or "'em" does not displace the plain word.
		if len(keys) != 1 || keys[0] != word && (dictionary[keys[0]] != nil || byKey[keys[0]] != nil) {
			continue
		}
		for _, names := range dictionary[word] {
			phones := make([]voicefile.Phone, len(names))
			for i, name := range names {
				if numbers[name] == voicefile.Pause {
					numbers[name], _ = parsePhone(name)
				}
				if phones[i] = numbers[name]; phones[i] == voicefile.Pause {
					return nil, nil, fmt.Errorf("the pronunciation of %q has %q, which is not a phone of the CMU dictionary", word, name)
				}
			}
			if len(phones) > 0 {
				byKey[keys[0]] = append(byKey[keys[0]], phones)
			}
		}
	}
	words = slices.Sorted(maps.Keys(byKey))
	for _, word := range words {
		ways = append(ways, byKey[word])
	}
	return words, ways, nil
}

// askFlite returns flite's pronunciation of each word, or nil. A recognizer's dictionary has no stress, and flite's has.
func askFlite(ctx context.Context, words []string) ([][]voicefile.Phone, error) {
	const batch = 500
	guesses, batches := make([][]voicefile.Phone, len(words)), (len(words)+batch-1)/batch
	stage := progress.Start(ctx, fmt.Sprintf("finding the stress of %d words", len(words)), batches)
	defer stage.Done()
	var ask func(from, to int) error
	ask = func(from, to int) error {
		var line strings.Builder
		for _, word := range words[from:to] {
			// Before a pause, a word of one letter would be read as the letter's name.
			if line.WriteString(word); len(word) == 1 {
				line.WriteString(" o")
			}
			line.WriteString(", ")
		}
		out, err := run(ctx, "", "t2p", line.String())
		if err != nil {
			return err
		}
		answers := slices.DeleteFunc(strings.Split(string(out), phoneNames[voicefile.Pause]), func(s string) bool { return strings.TrimSpace(s) == "" })
		if len(answers) != to-from {
			if middle := (from + to) / 2; middle > from {
				return errors.Join(ask(from, middle), ask(middle, to))
			}
			return nil
		}
		for i, answer := range answers {
			names := strings.Fields(answer)
			if len(words[from+i]) == 1 {
				names = names[:len(names)-1]
			}
			for _, name := range names {
				p, _ := parsePhone(name)
				guesses[from+i] = append(guesses[from+i], p)
			}
		}
		return nil
	}
	return guesses, parallel.For(ctx, batches, func(_, b int) error {
		defer stage.Add(1)
		return ask(b*batch, min(len(words), (b+1)*batch))
	})
}

// choose returns flite's pronunciation if the dictionary allows it, since the
// voice says those best, and else the dictionary's first, stressed like flite's.
func choose(ways [][]voicefile.Phone, guess []voicefile.Phone) []voicefile.Phone {
	plain := func(p voicefile.Phone) voicefile.Phone {
		if p == schwa {
			return strut
		}
		return p % voicefile.MaxPhones
	}
	for _, way := range ways {
		if slices.EqualFunc(way, guess, func(a, b voicefile.Phone) bool { return plain(a) == plain(b) }) {
			return guess
		}
	}
	return withStress(ways[0], guess)
}

// withStress returns phones with stress: their own, or else that of like, vowel
// by vowel, or else on the first full vowel.
func withStress(phones, like []voicefile.Phone) []voicefile.Phone {
	phones = slices.Clone(phones)
	stressed := func(p voicefile.Phone) bool { return p&voicefile.Stressed != 0 }
	var vowels []int
	for i, p := range phones {
		if isVowel(p) {
			vowels = append(vowels, i)
		}
	}
	like = slices.DeleteFunc(slices.Clone(like), func(p voicefile.Phone) bool { return !isVowel(p) })
	if !slices.ContainsFunc(phones, stressed) && len(like) == len(vowels) {
		for k, i := range vowels {
			// Where the two disagree, an ah is far more often the weak one.
			if phones[i] != strut || len(vowels) == 1 || like[k]%voicefile.MaxPhones == strut {
				phones[i] |= like[k] & voicefile.Stressed
			}
		}
	}
	if !slices.ContainsFunc(phones, stressed) && len(vowels) > 0 {
		full := slices.IndexFunc(vowels, func(i int) bool { return phones[i] > strut })
		phones[vowels[max(0, full)]] |= voicefile.Stressed
	}
	for i, p := range phones {
		if p == strut {
			phones[i] = schwa
		}
	}
	return phones
}
