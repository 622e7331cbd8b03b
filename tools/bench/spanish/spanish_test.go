package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestPairKeepsOnlyTranslatedSpeech(t *testing.T) {
	spanish := parseScript("; a comment: here\n\ndigits/2: dos\nmenu: Marque 2, gracias.\nbeep: [tono]\nyear: En 1999\nletters/a: a\nlonely: Hola\n")
	english := parseScript("digits/2: two\nmenu: Dial 2, thanks.\nbeep: [tone]\nyear: In 1999\nletters/a: a\n")
	want := []prompt{{"digits/2", "dos", "two"}, {"menu", "marque dos gracias", "dial two thanks"}}
	if got := pair(spanish, english); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestScore(t *testing.T) {
	const (
		table   = "audio\ttext\teng\naudio/a.wav\tel nino tiene dos anos\tthe boy is two years old\naudio/b.wav\tya no duele\tit stopped\n"
		right   = `{"file":"x/a.wav","heard":"el niño tiene dos años","translation":"the boy is 2 years old","accepted":true}` + "\n"
		refused = `{"file":"x/b.wav","heard":"ya duele","translation":"it stopped","accepted":false}` + "\n"
	)
	dir := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		return path
	}
	var out strings.Builder
	if err := score(&out, write("test.tsv", table), write("all.jsonl", right+refused)); err != nil {
		t.Fatal(err)
	}
	// One word of eight is lost. Six English words of eight are said, all right: 100 exp(1 - 8/6).
	if want := "2 prompts, 8 words: WER 12.5%, 1 accepted, BLEU 71.7\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	if err := score(&out, write("test.tsv", table), write("some.jsonl", right)); err == nil {
		t.Error("a missing result was not noticed")
	}
}
