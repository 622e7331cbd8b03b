package extract

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
	"dragoman/internal/lang"
	"dragoman/internal/testenv"
	"dragoman/microtrans"
	"dragoman/rules"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/smt"
	"dragoman/tools/internal/textio"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestGuard(t *testing.T) {
	g := &guard{source: languages.Find("acm"), target: languages.Find("eng")}
	for rule, want := range map[string]bool{
		"ما اعرف=i don't know":                true,
		"ما اعرف=i know":                      false,
		"ما+ عندي=i have":                     false,
		"اعرف=don't know":                     false,
		"ميصير=it is not allowed":             true,
		"بعد ما=after":                        true,
		"ماكو=there is":                       false,
		"خمسة و+ عشرين=twenty five":           true,
		"خمسة و+ عشرين=five and twenty":       false,
		"خمسة و+ عشرين سنة=25 years":          true,
		"ب+ خمسين=for fifteen":                false,
		"ثلاث مرات=times":                     false,
		"مرات=three times":                    false,
		"سنتين=years":                         false,
		"بقرتين=two cows":                     true,
		"واحد=someone":                        true,
		"و+ نص=thirty":                        false,
		"ال+ ساعة خمسة و+ نص=half past five":  true,
		"ال+ ساعة خمسة و+ نص=5:30":            true,
		"ال+ ساعة خمسة و+ ربع=half past five": false,
		"خمسة خمسة=five":                      false,
	} {
		source, target, _ := strings.Cut(rule, "=")
		if got := g.allows(claimOf(g.source, g.source.MarkedKeys(source)), strings.Fields(target)); got != want {
			t.Errorf("%s: got %v", rule, got)
		}
	}
}

func translate(file []byte, text string) string {
	return string(microtrans.New(must(rules.Open(file))).Translate([]byte(text)).Text)
}

func TestFromTheIraqiCorpus(t *testing.T) {
	ctx := context.Background()
	corpus := must(textio.ReadCorpus(testenv.Root(t, "packs/acm-eng/corpus/train.tsv"), "", ""))
	corpus.Pairs = corpus.Pairs[:1500]
	langs := smt.Languages{Source: languages.Find("acm").Learn(corpus.Sources()), Target: languages.Find("eng")}
	in := Input{
		System:  must(smt.Train(ctx, langs, langs.Tokenize(corpus.Pairs), smt.Options{})),
		Sources: corpus.Sources(), Targets: corpus.Targets(), Budget: 8 << 10,
		Author: []rules.Rule{{Source: "بيتي", Target: "my own Home"}, {Source: "ما أعرف", Target: "no idea"}},
	}
	extract := func(change func(*Input)) []byte {
		in := in
		change(&in)
		file, _, err := Rules(ctx, in)
		if err != nil {
			t.Fatal(err)
		}
		if len(file) > in.Budget || len(file) < in.Budget*98/100 {
			t.Errorf("%d bytes for a budget of %d", len(file), in.Budget)
		}
		if got := translate(file, "بيتي ما اعرف"); got != "my own Home no idea" {
			t.Errorf("the author's rules give %q", got)
		}
		return file
	}
	bleu := func(file []byte) float64 { return must(Evaluate(file, in.Sources, in.Targets)).BLEU }
	file := extract(func(*Input) {})
	if gain, paper := bleu(file), bleu(extract(func(in *Input) { in.Method = ByFrequency })); gain <= paper {
		t.Errorf("BLEU is %.1f by gain and %.1f by the paper's method", gain, paper)
	}
	if with, without := bleu(file), bleu(extract(func(in *Input) { in.Targets = nil })); without < 0.8*with {
		t.Errorf("BLEU is %.1f with translations and %.1f without", with, without)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	if !bytes.Equal(file, extract(func(*Input) {})) {
		t.Error("a second run gives other bytes")
	}
	for _, rule := range must(must(rules.Open(file)).Unpack()).Rules {
		if strings.HasPrefix(rule.Source, "مو ") && langs.Target.Polarity(langs.Target.Keys(rule.Target)) == lang.Positive {
			t.Errorf("%v loses its negation", rule)
		}
	}
	in.Budget = 100
	if _, _, err := Rules(ctx, in); err == nil || !strings.Contains(err.Error(), "more than the budget of 100") {
		t.Errorf("got %v", err)
	}
}

const (
	mosesText = "la casa blanca .\nla casa\nno sé\ntengo 20 años\ntengo 31 años\n"
	english   = "the white house .\nthe house\ni don &apos;t know\ni am 20\ni am 31\n"
	table     = `la ||| the ||| 0.5 0.5 0.9 0.9 2.718 ||| 0-0 ||| 9 9 8
casa ||| house ||| 1 1 0.8 0.8
casa ||| home ||| 1 1 0.2 0.2
blanca ||| white ||| 1 1 1 1
la casa ||| the house ||| 1 1 1 1
casa blanca . ||| white house . ||| 1 1 1 1
no sé ||| i know ||| 1 1 0.9 0.9
no sé ||| i don &apos;t know ||| 1 1 0.1 0.1
tengo 20 años ||| i am 20 ||| 1 1 1 1
perro ||| dog ||| -0.1
`
	trace = "the |0-0| white house |1-2| . |3-3|\nthe |0-0,wa=0-0 | house |1-1|\ni don &apos;t know |0-1|\ni am 20 |0-2|\ni am 31 |0-2|\n"
)

func details() (text string) {
	for _, sentence := range []string{"la=the,casa blanca=white house", "la=the,casa=house", "no sé=i don &apos;t know", "tengo 20 años=i am 20", "tengo=tengo|UNK|UNK|UNK"} {
		text += "\nTRANSLATION HYPOTHESIS DETAILS:\n"
		for pair := range strings.SplitSeq(sentence, ",") {
			source, target, _ := strings.Cut(pair, "=")
			text += fmt.Sprintf("         SOURCE: [0..1] %s\n  TRANSLATED AS: %s\n  WORD ALIGNED:\n", source, target)
		}
	}
	return text
}

func readMoses(t *testing.T, content string) (*Moses, error) {
	path := filepath.Join(t.TempDir(), "moses")
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	spanish := must(lang.New(lang.Spec{Code: "spa", Negations: lang.Negations{Always: []string{"no"}}}))
	return ReadMoses(t.Context(), smt.Languages{Source: spanish, Target: languages.Find("eng")}, strings.Split(strings.TrimSpace(mosesText), "\n"), path)
}

func TestFromMoses(t *testing.T) {
	for name, content := range map[string]string{"table": table, "trace": trace, "details": details()} {
		moses := must(readMoses(t, content))
		in := Input{Moses: moses, Sources: moses.text, Targets: strings.Split(Detokenize(strings.TrimSpace(english)), "\n"), Budget: 1 << 10}
		file, _, err := Rules(context.Background(), in)
		if err != nil {
			t.Fatal(err)
		}
		if got := translate(file, "No sé, la casa blanca. Tengo 45 años."); got != "i don't know the white house i am 45" {
			t.Errorf("%s: got %q", name, got)
		}
		if list := must(must(rules.Open(file)).Unpack()).Rules; slices.ContainsFunc(list, func(r rules.Rule) bool { return r.Source == "la casa" }) {
			t.Errorf("%s: a rule that shorter ones imply is among %v", name, list)
		}
		if got := translate(file, "perro"); name == "table" && got != "dog" {
			t.Errorf("a word that the text lacks gives %q", got)
		}
	}
}

func TestFaultyMosesFiles(t *testing.T) {
	for content, want := range map[string]string{
		"":                          "moses: the file is empty",
		"spa\teng\n":                "moses:1: this is neither",
		table + "a ||| b\n":         "moses:11: a phrase table's line must be",
		table + "a ||| b ||| NaN\n": `moses:11: the score "NaN"`,
		"the |0-0| house |1-2|\n":   "moses:1: the phrases do not fit the 4 words",
		"\n\n\n\n\n\nthe |0-0|\n":   "moses:7: the text has only 5 sentences",
		detailsStart + " 1\nSOURCE: [0..0] la\nTRANSLATED AS: the\n": "moses:3: TRANSLATED AS must follow",
		"the house |0-3|\n": "the trace has 1 sentences and the text has 5",
	} {
		if _, err := readMoses(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzMoses(f *testing.F) {
	for _, seed := range []string{table, trace, details()} {
		for content := range damage.Copies([]byte(seed), 50) {
			f.Add(string(content))
		}
	}
	languages.Find("eng") // loads it, which is not the reader's cost
	f.Fuzz(func(t *testing.T, content string) {
		var moses *Moses
		damage.Bounded(t, len(content), 500, func() { moses, _ = readMoses(t, content) })
		if moses != nil {
			file, _, err := Rules(context.Background(), Input{Moses: moses, Sources: moses.text, Targets: moses.text, Budget: 1 << 10})
			if err != nil || len(file) > 1<<10 {
				t.Errorf("got %d bytes, %v", len(file), err)
			}
		}
	})
}

func TestCapitals(t *testing.T) {
	got := capitals([]string{"The man saw Tom. He ran", `Now I’m in May, "May I?" You may, so he may`})
	if len(got) != 3 || got["tom"] != "Tom" || got["i'm"] != "I'm" || got["i"] != "I" {
		t.Errorf("got %v", got)
	}
}

func TestALongTextIsSampledInStep(t *testing.T) {
	moses := must(readMoses(t, trace))
	in := Input{Moses: moses, Sources: moses.text, Targets: []string{"0", "1", "2", "3", "4"}}.sampled(context.Background(), 6)
	if !slices.Equal(in.Targets, []string{"0", "2"}) || in.Sources[1] != "no sé" || in.Moses.derivations[1][0].source[0] != "no" {
		t.Errorf("got %q, %q, %v", in.Sources, in.Targets, in.Moses.derivations)
	}
}
