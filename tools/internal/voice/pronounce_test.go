package voice

import (
	"slices"
	"strings"
	"testing"

	"dragoman/internal/testenv"
	"dragoman/internal/voicefile"
	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/lexicon"
)

func phonesOf(names string) (phones []voicefile.Phone) {
	for name := range strings.FieldsSeq(names) {
		p, _ := parsePhone(name)
		phones = append(phones, p)
	}
	return phones
}

func TestChoose(t *testing.T) {
	for _, c := range []struct{ ways, guess, want string }{
		{"T UW, T AH", "t ax", "t ax0"},
		{"F AH L UW JH AH", "f ae1 l uw1 y ax", "f ax0 l uw1 jh ax0"},
		{"K AH1 M AH0 N", "", "k ah1 m ax0 n"},
		{"AH B AY AH", "", "ax0 b ay1 ax0"},
		{"K AH B", "k uw1 b", "k ah1 b"},
	} {
		var ways [][]voicefile.Phone
		for way := range strings.SplitSeq(c.ways, ",") {
			ways = append(ways, phonesOf(way))
		}
		if got := spell(choose(ways, phonesOf(c.guess))); got != c.want {
			t.Errorf("%s, guessed as %s: got %s, want %s", c.ways, c.guess, got, c.want)
		}
	}
}

// The words and their stress are the textbook cases of Arabic.
func TestStressByWeight(t *testing.T) {
	for word, want := range map[string]int{"k i t a: b": 3, "k a t a b t": 3, "k i t a: b i": 3, "k a t a b n a": 3,
		"m a d r a s a": 1, "k a t a b": 1, "m i n": 1, "b": -1, "k a t 'a b": -1} {
		var phones []Phone
		for name := range strings.FieldsSeq(word) {
			phones = append(phones, Phone{name, strings.ContainsAny(name, "aiu")})
		}
		if got := stressByWeight(phones); got != want {
			t.Errorf("%s: phone %d, want %d", word, got, want)
		}
	}
}

func TestLetterRulesGuessWordsThatTheyHaveNotSeen(t *testing.T) {
	entries, err := lexicon.ReadDictionary(testenv.Installed(t, "/usr/share/pocketsphinx/model/en-us/cmudict-en-us.dict"))
	if err != nil {
		t.Fatal(err)
	}
	sample := map[string][][]string{}
	for i := 0; i < len(entries); i += 8 {
		sample[entries[i].Word] = [][]string{entries[i].Phones}
	}
	words, ways, err := parseDictionary(languages.Find("eng"), sample)
	if err != nil {
		t.Fatal(err)
	}
	taught := map[string][]voicefile.Phone{}
	for i, word := range words {
		if i%20 != 0 {
			taught[word] = ways[i][0]
		}
	}
	rules, right, asked := learnLetters(taught), 0, 0
	for i := 0; i < len(words); i, asked = i+20, asked+1 {
		if slices.Equal(rules.guess(words[i]), ways[i][0]) {
			right++
		}
	}
	if t.Logf("%d of %d words are wholly right", right, asked); right*100 < asked*30 {
		t.Error("want 30% from an eighth of the dictionary")
	}
	for word, want := range map[string]string{"shick": "SH IH K", "clex": "K L EH K S", "knipping": "N IH P IH NG",
		"phlex": "F L EH K S", "shtex": "SH T EH K S", "thtex": "TH T EH K S"} {
		if got := rules.guess(word); !slices.Equal(got, phonesOf(want)) {
			t.Errorf("%s is %s", word, spell(got))
		}
	}
}
