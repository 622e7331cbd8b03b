package lexicon

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dragoman/internal/lang"
)

func joined(ways [][]string) (list []string) {
	for _, phones := range ways {
		list = append(list, strings.Join(phones, " "))
	}
	return list
}

func TestIraqiRules(t *testing.T) {
	l, err := Builtin("acm")
	if err != nil {
		t.Fatal(err)
	}
	for word, want := range map[string]string{
		"كَتَبَتْ":     "K A T A B A T",
		"مُدَرِّسُونْ": "M U D A R R I S UU N",
		"الشَّمْسْ":    "A SH SH A M S",
		"الْقَمَرْ":    "A L Q A M A R",
		"كِتَابًا":     "K I T AA B A N",
		"غُرْفَةٌ":     "GH U R F A",
		"گلبي":         "G A L B I",
		"چاي":          "CH AA Y",
		"پردة":         "P A R D A",
		"ڤيزا":         "V II Z A",
		"التراب":       "I T T R AA B",
		"سلّة":         "S A L L A",
		"طياره":        "TT A Y Y AA R A", // a ta marbuta without its dots
		"کباب":         "K A B AA B",      // a Persian kaf
	} {
		steps, err := l.letters.steps(l.spelling(word))
		if err != nil || explain(steps, strings.Fields(want)) == nil {
			t.Errorf("%s cannot sound as %s: %v", word, want, err)
		}
		if first := sounds(steps, make([]uint8, len(steps))); strings.ContainsRune(word, '\u0652') && !strings.HasPrefix(strings.Join(first, " "), want) {
			t.Errorf("%s has its vowels, but is first read as %s", word, first)
		}
	}
	if plain, marked := l.Listed("إرسال"), l.Listed("اِرْسَـال"); plain == nil || !slices.Equal(joined(plain), joined(marked)) {
		t.Errorf("with marks and without hamza: %q, not %q", marked, plain)
	}
	if _, err := l.Pronounce("tea"); err == nil || !strings.Contains(err.Error(), "lexicon.tsv") {
		t.Errorf("a word in another script: %v", err)
	}
}

func TestGuessesSuitWordsThatWereNotLearned(t *testing.T) {
	l, err := Builtin("acm")
	if err != nil {
		t.Fatal(err)
	}
	entries, unseen := l.dictionaries[0].entries, map[string][]string{}
	l.dictionaries = nil
	l.Add(slices.DeleteFunc(entries, func(e Entry) bool {
		if hash([]rune(e.Word))%50 == 0 {
			unseen[e.Word] = append(unseen[e.Word], strings.Join(e.Phones, " "))
		}
		return unseen[e.Word] != nil
	}))
	right := 0
	for word, want := range unseen {
		guesses, _ := l.Pronounce(word)
		if slices.ContainsFunc(joined(guesses), func(g string) bool { return slices.Contains(want, g) }) {
			right++
		}
	}
	if t.Logf("%d of %d", right, len(unseen)); right*100 < 70*len(unseen) {
		t.Error("fewer than 70% of the words have a listed pronunciation among their guesses")
	}
	if ways, _ := l.Broadly("ثقيل"); !slices.Contains(joined(ways), "TH A Q II L") {
		t.Errorf("the formal pronunciation is not among %q", joined(ways))
	}
}

const spanishLetters = `letters	before	after	phones
{front}	[ei]		
ch			CH
qu		{front}	K
c		{front}	S | TH
c			K
h			_
rr			RR
r	^		RR
r			R
a			A
e			E
i			I
o			O
s			S
`

func fromFiles(texts map[string]string) (*Lexicon, error) {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return OpenFS(files, "spa", lang.Generic("spa"))
}

func TestRulesForAnotherLanguage(t *testing.T) {
	l, err := fromFiles(map[string]string{"letters.tsv": spanishLetters})
	if err != nil {
		t.Fatal(err)
	}
	for word, want := range map[string][]string{
		"Queso": {"K E S O"}, "hecho": {"E CH O"}, "raro": {"RR A R O"}, "cerró": {"S E RR O", "TH E RR O"}, "h": nil,
	} {
		if got, err := l.Pronounce(word); !slices.Equal(joined(got), want) || (err == nil) != (want != nil) {
			t.Errorf("%s: got %q, %v; want %q", word, joined(got), err, want)
		}
	}
}

func TestBadSourcesNameTheLine(t *testing.T) {
	const header = "letters\tbefore\tafter\tphones\n"
	for want, files := range map[string]map[string]string{
		"letters.tsv:2: the class {v} is not defined": {"letters.tsv": header + "a\t{v}\t\tA\n"},
		`letters.tsv:2: "[a" is not a regular`:        {"letters.tsv": header + "a\t[a\t\tA\n"},
		"letters.tsv:2: expected phones":              {"letters.tsv": header + "a\t\t\tA |\n"},
		"lexicon.tsv:2: B is not in phones.tsv":       {"phones.tsv": "phone\tseed\nA\tAH\n", "lexicon.tsv": "word\tphones\nab\tA B\n"},
		"phones.tsv:3: the phone A is listed twice":   {"phones.tsv": "phone\tseed\nA\tAH\nA\tAA\n"},
	} {
		if _, err := fromFiles(files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDictionaries(t *testing.T) {
	for name, text := range map[string]string{
		"a.dict": ";;; a comment\nREAD  R IY D\r\nREAD(2)  R EH D # past\n\nx-ray EH K S R EY\n",
		"a.tsv":  "Word\tPhones\nread\tR IY D\nread\tR EH D\nx-ray\tEH K S R EY\n",
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		entries, err := ReadDictionary(path)
		if err != nil {
			t.Fatal(err)
		}
		l := New(lang.Generic("eng"))
		l.Add(entries)
		l.Add([]Entry{{"read", []string{"X"}}})
		if got := joined(l.Listed("Read")); !slices.Equal(got, []string{"R IY D", "R EH D"}) {
			t.Errorf("%s: got %q", name, got)
		}
		if got := l.Spoken("Read, re-read: x-ray!"); !slices.Equal(got, []string{"Read", "re", "read", "x-ray"}) {
			t.Errorf("%s: words %q", name, got)
		}
	}
}

func FuzzLetters(f *testing.F) {
	f.Add(spanishLetters, "cerro")
	f.Add(spanishLetters+"{gap}\ts\t\t_ | < A | >\n", "eses")
	f.Fuzz(func(t *testing.T, letters, word string) {
		l, err := fromFiles(map[string]string{"letters.tsv": letters})
		if err != nil {
			return
		}
		if ways, err := l.Pronounce(word); err == nil && (len(ways) == 0 || len(ways[0]) == 0) {
			t.Error("neither a pronunciation nor an error")
		}
	})
}
