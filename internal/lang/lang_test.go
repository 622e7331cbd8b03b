package lang

import (
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
)

func mustNew(t testing.TB, spec Spec) *Profile {
	t.Helper()
	p, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestGenericWordsAndKeys(t *testing.T) {
	for _, c := range []struct{ text, words, keys string }{
		{"Don’t go, 'Tom'!", "don't go tom", ""},
		{"At 12:30, 1,000.50 or 3. 50% $5 1st twenty-five", "at 12:30 1,000.50 or 3 50% $5 1st twenty five", ""},
		{"¿Él ESTA\u0301 aquí?", "él está aquí", "el esta aqui"},
		{"Việt Vie\u0323\u0302t ΆΛΦΑ мой", "việt việt άλφα мой", "viet viet αλφα мой"},
		{"ﬁne Ｗｉｄｅ co\u00ADop\u200Berate a\u00A0b", "fine wide cooperate a b", ""},
		{"\u200Fأَهْـــلاً، ا\u0654ين؟", "أهلا أين", "اهلا اين"},
		{"ﺍﻟﺴﻼﻡ ﷲ", "السلام الله", ""},
		{"ب٥٠٠دينار ۲٫۵ ٧٪", "ب 500 دينار 2.5 7%", ""},
		{"किताब 你好", "किताब 你 好", ""},
		{"a\x00b\xffc \u0301", "a b c", ""},
	} {
		if c.keys == "" {
			c.keys = c.words
		}
		p := Generic("")
		if words, keys := strings.Join(p.Words(c.text), " "), strings.Join(p.Keys(c.text), " "); words != c.words || keys != c.keys {
			t.Errorf("%q gives %q and %q, want %q and %q", c.text, words, keys, c.words, c.keys)
		}
	}
}

var toy = Spec{
	Code: "toy", Letters: [][2]string{{"ß", "s"}}, Fold: [][2]string{{"ñ", "ñ"}, {"z", "s"}},
	Affixes: Affixes{
		Prefixes: [][]string{{"un"}, {"re"}}, Suffixes: [][]string{{"er", "ing"}, {"s"}},
		Endings: [][2]string{{"i", "y"}}, Whole: []string{"reading"}, MinStem: 3,
	},
	Negations: Negations{Always: []string{"not", "un+"}, Sometimes: []string{"not only"}},
	Numbers:   Numbers{Words: []NumberWord{{Text: "two", Value: 2}, {Text: "thousand", Role: Scale, Value: 1000}}},
	Spelling:  []SpellingRule{{"cardinal", "0", "none"}, {"cardinal", "1", "some"}, {"shape", "#%", "{1} percent"}},
}

const toyText = "pack pack packs repack carry carry carrier read read reading rest rest rest est news news news new Cáfe cafes"

func TestLearnedAffixes(t *testing.T) {
	p := mustNew(t, toy).Learn([]string{toyText})
	for word, want := range map[string]string{
		"unrepackers": "un+ re+ pack +er +s",
		"reunpack":    "reunpack", // the slots are in the wrong order
		"carriers":    "carry +er +s",
		"reading":     "reading",
		"news":        "news", // commoner than its stem
		"unknowns":    "unknowns",
		"recáfez":     "re+ cafe +s",
	} {
		if got := strings.Join(p.Tokens(word), " "); got != want {
			t.Errorf("%s gives %q, want %q", word, got, want)
		}
	}
}

func TestPiecesJoinIntoWords(t *testing.T) {
	var joined []byte
	for _, piece := range strings.Fields("and+ un+ pack +s the city +es re+") {
		joined = AppendPiece(joined, piece)
	}
	if want := "andunpacks the cityes re+"; string(joined) != want {
		t.Errorf("got %q, want %q", joined, want)
	}
}

type listed []string

func (l listed) Has(token []byte) bool { return slices.Contains(l, string(token)) }

// The board has only the rules' part of the training vocabulary.
func TestAPartOfTheVocabularySplitsAlike(t *testing.T) {
	p := mustNew(t, toy).WithStems([]string{"pack", "packer", "repacker", "carry", "carri"})
	for _, word := range []string{"unrepackers", "unpackers", "carriers", "repacks"} {
		want := p.Tokens(word)
		for _, other := range p.Spec().Stems {
			got := p.NewSplitter(append(listed{other, "re+", "+er"}, want...)).Split([]byte(word))
			if !slices.EqualFunc(got, want, func(a []byte, b string) bool { return string(a) == b }) {
				t.Errorf("%s beside %s gives %q, want %q", word, other, got, want)
			}
		}
	}
}

func TestPolarity(t *testing.T) {
	p := mustNew(t, toy)
	for text, want := range map[string]Polarity{
		"pack": Positive, "do not pack": Negative, "un+ pack": Negative, "unpack": MaybeNegative, "not only": MaybeNegative, "not only not": Negative,
	} {
		if got := p.Polarity(strings.Fields(text)); got != want {
			t.Errorf("%s: got %d, want %d", text, got, want)
		}
	}
}

func TestFaultySpecs(t *testing.T) {
	for want, spec := range map[string]Spec{
		`fold: "ab" is not one letter`: {Fold: [][2]string{{"ab", "c"}}},
		"not part of one word":         {Affixes: Affixes{Prefixes: [][]string{{"a b"}}}},
		"power of ten":                 {Numbers: Numbers{Words: []NumberWord{{Text: "gross", Role: Scale, Value: 144}}}},
		`"ordinal" needs a rule for 0`: {Spelling: []SpellingRule{{"cardinal", "0", "{all:ordinal}"}}},
		"neither a word nor":           {Spelling: []SpellingRule{{"shape", "#", "{2}"}}},
	} {
		if _, err := New(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEncodedProfilesBehaveAlike(t *testing.T) {
	golden, err := os.ReadFile("testdata/v1.lang")
	if err != nil {
		t.Fatal(err)
	}
	for _, data := range [][]byte{golden, mustNew(t, toy).Learn([]string{toyText}).Marshal()} {
		p, err := Unmarshal(data)
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Concat([]string{p.Code()}, p.Tokens("uncarrierß reading añó"), p.Spoken("7%"), []string{p.Quantities([]string{"two", "thousand"})[0].Digits})
		if want := "toy un+ carry +er +s reading año some percent 2000"; strings.Join(got, " ") != want || p.Polarity([]string{"not"}) != Negative {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	golden[len(magic)] = 9
	if _, err := Unmarshal(golden); err == nil || !strings.Contains(err.Error(), "version 9, and this program reads version 1") {
		t.Errorf("got %v", err)
	}
}

// The fuzzer writes the lines, since it could not find its way through the compression.
func FuzzProfile(f *testing.F) {
	const lines, text = "c\tx\t\t2\t1\t\np\tun\tand\ns\ts\ne\ti\ty\nn\t0\t2\t\ttwo\nn\t1\t100\t\thundred\nn\t3\t0\t\tand\nr\tcardinal\t0\t{all} [a {low}]\nt\tpack\n", "unpacks two hundred andtwo 12:05 é"
	for i := range len(lines) {
		f.Add(lines[:i]+lines[i+1:], text[:i%len(text)]+" "+text)
	}
	f.Fuzz(func(t *testing.T, lines, text string) {
		var p *Profile
		data := deflate([]byte(lines), 0)
		damage.Within(t, 256<<10+1000*len(data), func() {
			_, _ = Unmarshal([]byte(lines))
			p, _ = Unmarshal(data)
		})
		if p == nil {
			return
		}
		tokens := p.Learn([]string{text}).Tokens(text)
		p.Quantities(tokens)
		p.Polarity(tokens)
		p.Spoken(text)
		generic := Generic("")
		if words := generic.Words(text); !slices.Equal(generic.Words(strings.Join(words, " ")), words) {
			t.Errorf("%q changes when it is cleaned again", words)
		}
	})
}
