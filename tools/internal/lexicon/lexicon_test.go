package lexicon

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dragoman/internal/damage"
	"dragoman/internal/lang"
	"dragoman/tools/internal/languages"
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

func fromFiles(texts map[string]string) (*Lexicon, error) {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return OpenFS(files, "spa", lang.Generic("spa"))
}

// testdata/v1 is a folder in version 1 of the format, which every release must read alike.
func golden(t testing.TB) map[string]string {
	texts := map[string]string{}
	for _, name := range Files {
		data, err := os.ReadFile(filepath.Join("testdata/v1", name))
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = string(data)
	}
	return texts
}

func TestVersion1StillReads(t *testing.T) {
	l, err := fromFiles(golden(t))
	if err != nil {
		t.Fatal(err)
	}
	for word, want := range map[string][]string{
		"Queso": {"K E S O"}, "hecho": {"E CH O"}, "raro": {"RR A R O"}, "cerró": {"S E RR O", "TH E RR O"}, "h": nil,
		"Anna": {"A N N A"}, "spa": {"S P A", "S E P A"}, "shock": {"CH O K", "S O K"}, "taco": nil,
	} {
		if got, err := l.Pronounce(word); !slices.Equal(joined(got), want) || (err == nil) != (want != nil) {
			t.Errorf("%s: got %q, %v; want %q", word, joined(got), err, want)
		}
	}
	if want := (Phone{"O", []string{"OW", "AO"}, "o", []string{"vowel"}}); !reflect.DeepEqual(l.Phones[3], want) || len(l.examples) != 1 {
		t.Errorf("the fourth phone is %v, and the examples are %q", l.Phones[3], l.examples)
	}
}

func TestBadSourcesNameTheLine(t *testing.T) {
	const header = "letters\tbefore\tafter\tphones\n"
	for want, files := range map[string]map[string]string{
		"letters.tsv:2: the class {v} is not defined": {"letters.tsv": header + "a\t{v}\t\tA\n"},
		`letters.tsv:2: "[a" is not a regular`:        {"letters.tsv": header + "a\t[a\t\tA\n"},
		"letters.tsv:2: expected phones":              {"letters.tsv": header + "a\t\t\tA |\n"},
		"lexicon.csv:2: B is not in phones.tsv":       {"phones.tsv": "phone\nA\n", "lexicon.csv": "word,phones\nab,A B\n"},
		"lexicon.tsv:2: B is not in phones.tsv":       {"phones.tsv": "phone\tseed\nA\tAH\n", "lexicon.tsv": "word\tphones\nab\tA B\n"},
		"phones.tsv:3: the phone A is listed twice":   {"phones.tsv": "phone\tseed\nA\tAH\nA\tAA\n"},
	} {
		if _, err := fromFiles(files); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

var dictionaryForms = map[string]string{
	"a.dict": ";;; word, phones, and a comment\n# another\nREAD  R IY D\r\nREAD(2)  R EH D\t# past\n\nx-ray EH K S R EY\n",
	"a.tsv":  "Word\tPhones\nread\tR IY D\nread(2)\tR EH D\nx-ray\tEH K S R EY\n",
	"a.txt":  "Our words\nphones\tnote\tword\nR IY D\tnow\tread\nR EH D\tthen\tread\nEH K S R EY\t\tx-ray\n",
}

func TestDictionaries(t *testing.T) {
	for name, text := range dictionaryForms {
		entries, err := parseDictionary(name, []byte(text))
		if err != nil || len(entries) != 3 {
			t.Fatalf("%s: %q, %v", name, entries, err)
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

func TestOverridingHoldsHoweverTheWordIsTyped(t *testing.T) {
	for _, typed := range []string{"كبير", "كَبِير", "كبـير", "\ufedb\ufe92\ufef4\ufeae", "\u06a9\u0628\u06cc\u0631"} {
		l := New(languages.Find("acm"))
		l.Add([]Entry{{"كبير", []string{"OLD"}}})
		l.Override([]Entry{{typed, []string{"ONE"}}, {"كبير", []string{"TWO"}}})
		if got := joined(l.Listed("كبير")); !slices.Equal(got, []string{"ONE", "TWO"}) {
			t.Errorf("%s: got %q", typed, got)
		}
	}
}

func TestSignsBesideNumbersAreSpoken(t *testing.T) {
	l := New(languages.Find("eng"))
	l.Add([]Entry{{"mp3", []string{"X"}}})
	for text, want := range map[string]string{
		"50% off": "fifty percent off", "50 % - off .": "fifty percent off", "Pay $5.": "Pay five dollars", "٢٫٥": "two point five", "(MP3)": "MP3",
	} {
		if got := strings.Join(l.Spoken(text), " "); got != want {
			t.Errorf("%q is spoken as %q, want %q", text, got, want)
		}
	}
}

func tryDictionary(t *testing.T, name string, data []byte) bool {
	var entries []Entry
	var err error
	damage.Within(t, 200*len(data)+4<<20, func() { entries, err = parseDictionary(name, data) })
	if err != nil {
		if !strings.HasPrefix(err.Error(), name+":") {
			t.Errorf("%q does not name the file", err)
		}
		return false
	}
	l := New(lang.Generic("und"))
	l.Add(entries)
	for _, e := range entries {
		if ways := l.Listed(e.Word); len(ways) == 0 || len(ways[0]) == 0 {
			t.Errorf("%q was read, and has no pronunciation", e.Word)
		}
	}
	return true
}

// tryFolder replaces one file of the golden folder, and pronounces a word if the folder opens.
func tryFolder(t *testing.T, files map[string]string, name, text, word string) (opened bool) {
	files = maps.Clone(files)
	files[name] = text
	// The guesser's weights take 8 MiB, and a pattern's repeats are written out when it is compiled.
	damage.Within(t, 10000*len(text)+64<<20, func() {
		l, err := fromFiles(files)
		if opened = err == nil; !opened {
			return
		}
		if ways, err := l.Candidates(word); err == nil && (len(ways) == 0 || len(ways[0]) == 0) {
			t.Error("neither a pronunciation nor an error")
		}
	})
	return opened
}

func TestDamagedFiles(t *testing.T) {
	for name, text := range dictionaryForms {
		damage.Trials(t, 100, func(seed uint64) bool { return tryDictionary(t, name, damage.Mutate([]byte(text), seed)) })
	}
	files := golden(t)
	damage.Trials(t, 120, func(seed uint64) bool {
		name := Files[seed%uint64(len(Files))]
		return tryFolder(t, files, name, string(damage.Mutate([]byte(files[name]), seed)), "spacerro")
	})
}

func FuzzDictionary(f *testing.F) {
	for _, text := range dictionaryForms {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { tryDictionary(t, "words", data) })
}

func FuzzLetters(f *testing.F) {
	files := golden(f)
	for i, name := range Files {
		f.Add(uint8(i), files[name], "spacerro")
	}
	f.Add(uint8(1), files["letters.tsv"]+"{gap}\ts\t\t_ | < A | >\n", "eses")
	f.Fuzz(func(t *testing.T, i uint8, text, word string) {
		tryFolder(t, files, Files[int(i)%len(Files)], text, word)
	})
}
