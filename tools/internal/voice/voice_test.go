package voice

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/progress"
	"dragoman/tts"
)

const realSpeech = "/usr/share/pocketsphinx/test/data/cards/001.wav"

func pronunciations(lines ...string) map[string][][]string {
	words := map[string][][]string{}
	for _, line := range lines {
		fields := strings.Fields(line)
		words[fields[0]] = append(words[fields[0]], fields[1:])
	}
	return words
}

func open(t *testing.T, data []byte) *tts.Voice {
	t.Helper()
	v, err := tts.Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func speak(t *testing.T, data []byte, text string) []int16 {
	t.Helper()
	samples, err := Speak(t.Context(), tts.NewSpeaker(open(t, data)), text)
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

// build returns a voice, and the progress that was reported on it.
func build[S any](t *testing.T, builder func(context.Context, S) ([]byte, error), spec S) (data []byte, log string) {
	t.Helper()
	var report strings.Builder
	data, err := builder(progress.To(t.Context(), &report), spec)
	if err != nil {
		t.Fatal(err)
	}
	return data, report.String()
}

// record puts a person's recording in a folder under each name, and returns its length once trimmed.
func record(t *testing.T, dir string, names ...string) int {
	t.Helper()
	samples, err := pcm.ReadFile(testenv.Installed(t, realSpeech))
	for _, name := range names {
		if err == nil {
			err = pcm.WriteFile(filepath.Join(dir, name), samples)
		}
	}
	if err == nil {
		samples, err = condition(samples)
	}
	if err != nil {
		t.Fatal(err)
	}
	return len(samples)
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestBuild(t *testing.T) {
	testenv.Tool(t, "flite")
	spec := Spec{
		Language: languages.Find("qaa"), Flite: "rms", Recordings: t.TempDir(),
		Phrases: []string{"Stop the car.", "Go, St Paul?"}, Words: []string{"water", "doctor"}, Sentences: []string{"Stop the doctor."},
		Dictionary: pronunciations("stop S T AA P", "the DH AH", "car K AA R", "go G OW", "st S T", "paul P AO L",
			"water W AO T ER", "doctor D AA K T ER", "shy SH AY", "major M EY JH ER", "pasta P AA S T AH",
			"a AH", "a. EY EY EY"),
	}
	first, _ := build(t, Build, spec)
	if all, synthetic := open(t, first).Units(); all != 4 || synthetic != 4 {
		t.Errorf("%d units, %d synthetic; want 4 and 4", all, synthetic)
	}
	// A phrase, stored words in a new order, words of the dictionary alone, and a guess.
	for text, phones := range map[string]int{"stop the car": 9, "doctor go water": 11, "shy major": 6, "shyp": 4} {
		samples := speak(t, first, text)
		power := blockPowers(samples)
		each, loudest := len(samples)/phones/millisecond, math.Sqrt(slices.Max(power))
		if each < 60 || each > 200 || loudest < speechLevel/2 || loudest > 4*speechLevel {
			t.Errorf("%q takes %d ms a phone and reaches a level of %.0f", text, each, loudest)
		}
	}
	if words, letters := len(speak(t, first, "a a")), len(speak(t, first, "a.a.")); letters < 2*words {
		t.Errorf("%d samples for the word and %d for the letter's far longer name", words, letters)
	}
	_, err := Speak(t.Context(), tts.NewSpeaker(open(t, first)), "stop [ماي] ماي")
	wantError(t, err, `"ماي" has no pronunciation`)

	spec.Previous, spec.Phrases[0] = first, "Stop the major."
	edited, log := build(t, Build, spec)
	if !strings.Contains(log, "voice: 1 of ") || strings.Contains(log, "stress") {
		t.Errorf("after one phrase changed: %s", log)
	}

	t.Setenv("PATH", "")
	spec.Previous, spec.Dictionary = edited, nil
	if again, log := build(t, Build, spec); !bytes.Equal(again, edited) || log != "" {
		t.Errorf("with nothing changed and no tools, the voice differs: %s", log)
	}
	spec.Lexicon = pronunciations("shy SH AY SH AY SH AY", "dr. D AA K T ER")
	length := record(t, spec.Recordings, "Water.wav", "stop_the_major.WAV")
	mended, _ := build(t, Build, spec)
	if before, after := len(speak(t, edited, "shy")), len(speak(t, mended, "shy")); after < 2*before {
		t.Errorf("a line in the lexicon took a word from %d samples to %d", before, after)
	}
	if title := speak(t, mended, "Dr. Paul"); !slices.Equal(title, speak(t, mended, "dr paul")) || len(title) >= len(speak(t, mended, "Doctor. Paul")) {
		t.Error("an abbreviation's full stop makes a pause, or a word's makes none")
	}
	if _, synthetic := open(t, mended).Units(); synthetic != 2 || len(speak(t, mended, "water")) != length || len(speak(t, mended, "Stop the major!")) != length {
		t.Errorf("the recordings are not used; %d units are synthetic", synthetic)
	}

	spec.Words = append(spec.Words, "pasta")
	_, err = Build(t.Context(), spec)
	wantError(t, err, "needs flite, which is not installed")
	spec.Lexicon = pronunciations("shy SH AIN")
	_, err = Build(t.Context(), spec)
	wantError(t, err, `"shy" has "AIN", which is not a phone`)
}

func TestBuildWithoutDiphones(t *testing.T) {
	testenv.Tool(t, "espeak-ng")
	data, _ := build(t, Build, Spec{Language: languages.Find("qaa"), Espeak: "es", Words: []string{"agua", "fría"}})
	if one, two := len(speak(t, data, "agua")), len(speak(t, data, "agua fria")); one < pcm.Rate/5 || two < one*3/2 {
		t.Errorf("%d samples for one word and %d for two", one, two)
	}
	_, err := Speak(t.Context(), tts.NewSpeaker(open(t, data)), "agua caliente")
	wantError(t, err, `"caliente" has no pronunciation`)
}

func promptSpec(t *testing.T) PromptSpec {
	words := pronunciations("شلونك SH L OO N A K", "شلونچ SH L OO N I CH", "زين Z EE N")
	return PromptSpec{
		Language: languages.Find("acm"), Espeak: "ar", Recordings: t.TempDir(),
		Prompts: []Prompt{{"how", "شلونك؟"}, {"how_f", "شلونچ؟"}, {"fine", "زين، زين"}},
		Phones: map[string]Phone{"SH": {"S", false}, "L": {"l", false}, "N": {"n", false}, "K": {"k", false}, "CH": {"tS", false},
			"Z": {"z", false}, "OO": {"o:", true}, "EE": {"e:", true}, "A": {"a", true}, "I": {"i", true}},
		Pronounce: func(word string) ([][]string, error) { return words[word], nil },
	}
}

func TestBuildPrompts(t *testing.T) {
	testenv.Tool(t, "espeak-ng")
	spec := promptSpec(t)
	if got, err := spec.phonemes("زين، شلونچ؟"); got != "[[z|'e:|n]], [[S|l|'o:|n|i|tS]]?" {
		t.Errorf("espeak-ng is given %s, %v", got, err)
	}
	spec.Previous, _ = build(t, BuildPrompts, spec)
	spec.Prompts[2].Text = "زين"
	length := record(t, spec.Recordings, "HOW_f.wav", "typo.wav", "._how.wav")
	reused, log := build(t, BuildPrompts, spec)
	if !strings.Contains(log, "2 of 3 clips are new") || !strings.Contains(log, "typo.wav is not used") || strings.Contains(log, "._how") {
		t.Errorf("reported %s", log)
	}
	spec.Previous[len(spec.Previous)/2]++
	if fresh, log := build(t, BuildPrompts, spec); !bytes.Equal(fresh, reused) || !strings.Contains(log, "3 of 3") {
		t.Errorf("a build that can reuse nothing gives another voice: %s", log)
	}
	s := tts.NewSpeaker(open(t, reused))
	for name, want := range map[string][2]int{"how": {pcm.Rate / 3, pcm.Rate}, "how_f": {length, length}} {
		s.Prompt(name)
		if samples, err := Drain(s); len(samples) < want[0] || len(samples) > want[1] {
			t.Errorf("%s has %d samples, want %v; %v", name, len(samples), want, err)
		}
	}
	if all, synthetic := open(t, reused).Units(); all != 3 || synthetic != 2 {
		t.Errorf("%d units, %d synthetic; want 3 and 2", all, synthetic)
	}
}

func TestBuildPromptsNamesTheCause(t *testing.T) {
	testenv.Tool(t, "espeak-ng")
	put := func(name string, data []byte) func(*PromptSpec) {
		return func(s *PromptSpec) { _ = os.WriteFile(filepath.Join(s.Recordings, name), data, 0o644) }
	}
	var silence bytes.Buffer
	_ = pcm.WriteWAV(&silence, make([]int16, pcm.Rate))
	for want, change := range map[string]func(*PromptSpec){
		"how.wav: it holds no speech":       put("how.wav", silence.Bytes()),
		"how.wav: cut short":                put("how.wav", silence.Bytes()[:500]),
		"a recording of the same":           func(s *PromptSpec) { record(t, s.Recordings, "how.wav", "how.flac") },
		`fine: "ماي" has no pronunciation`:  func(s *PromptSpec) { s.Prompts[2].Text = "ماي" },
		"has no word to say":                func(s *PromptSpec) { s.Prompts[2].Text = "؟" },
		"the phone Z of":                    func(s *PromptSpec) { delete(s.Phones, "Z") },
		`"how" needs a name of its own`:     func(s *PromptSpec) { s.Prompts[1].ID = "how" },
		"espeak-ng failed":                  func(s *PromptSpec) { s.Espeak = "qaa" },
		"the pack names no espeak-ng voice": func(s *PromptSpec) { s.Espeak = "" },
	} {
		spec := promptSpec(t)
		change(&spec)
		_, err := BuildPrompts(t.Context(), spec)
		wantError(t, err, want)
	}
}

func TestOneMoreWordChangesOneList(t *testing.T) {
	var words []string
	for i := range 400 {
		words = append(words, fmt.Sprint("w", i))
	}
	before := map[string]bool{}
	for _, list := range lists(slices.Clone(words)) {
		before[list.key()] = true
	}
	after := slices.DeleteFunc(lists(append(words, "new")), func(list text) bool { return before[list.key()] })
	if len(before) < 25 || len(after) == 0 || len(after) > 3 {
		t.Errorf("%d of %d lists are new", len(after), len(before))
	}
}

// endless is a Speaker that never runs out.
type endless struct{ Speaker }

func (endless) Read([]int16) (int, error) { return 1, nil }

func TestDrainStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := drain(ctx, endless{})
	wantError(t, err, "canceled")
}
