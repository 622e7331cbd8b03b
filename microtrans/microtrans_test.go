package microtrans

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"dragoman/internal/damage"
	"dragoman/internal/lang"
	"dragoman/rules"
)

// packed packs rules written as "source=target", with commas between.
func packed(t testing.TB, spec *lang.Spec, list string) []byte {
	t.Helper()
	set := &rules.Set{}
	if spec != nil {
		profile, err := lang.New(*spec)
		if err != nil {
			t.Fatal(err)
		}
		set.Language = profile.Marshal()
	}
	for rule := range strings.SplitSeq(list, ",") {
		source, target, _ := strings.Cut(rule, "=")
		set.Rules = append(set.Rules, rules.Rule{Source: source, Target: target})
	}
	data, err := rules.Pack(set)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func translator(t testing.TB, spec *lang.Spec, list string) *Translator {
	t.Helper()
	table, err := rules.Open(packed(t, spec, list))
	if err != nil {
		t.Fatal(err)
	}
	return New(table)
}

func TestLongestMatchAnywhere(t *testing.T) {
	for _, c := range []struct{ name, rules, text, want string }{
		{"not left to right", "a b=AB,b c d=BCD,a=A", "a b c d", "A BCD"},
		{"leftmost on a tie", "a b=AB,b c=BC,a=A,c=C", "a b c", "AB C"},
		{"the longest is blocked, a shorter is not", "a b=AB,a b c=ABC,c d e f=CDEF", "a b c d e f", "AB CDEF"},
		{"a phrase twice", "a a=AA,a=A", "a a a a a", "AA AA A"},
		{"gaps", "b c=BC", "É b, x c", "[é] [b] [x] [c]"},
		{"nothing", "a={nothing},b=B", "a b a", "B"},
		{"digits pass", "a=A", "a ١٢:٣٠ 1,250 007 b2", "A 12:30 1250 007 [b2]"},
		{"no words", "a=A", " ... ", ""},
	} {
		if got := translator(t, nil, c.rules).Translate([]byte(c.text)).Text; string(got) != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// byThePaper follows the paper's words, with no thought for speed.
func byThePaper(table map[string]string, words []string) string {
	out, taken := make([]string, len(words)), make([]bool, len(words))
	for length := len(words); length > 0; length-- {
		for start := 0; start+length <= len(words); start++ {
			target, free := table[strings.Join(words[start:start+length], " ")]
			for _, done := range taken[start : start+length] {
				free = free && !done
			}
			for i := start; free && i < start+length; i++ {
				out[start], taken[i] = target, true
			}
		}
	}
	for i, word := range words {
		if !taken[i] {
			out[i] = "[" + word + "]"
		}
	}
	return strings.Join(strings.Fields(strings.Join(out, " ")), " ")
}

func TestAgreesWithThePaperOnRandomRules(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	phrase := func(most int) (words []string) {
		for range 1 + random.IntN(most) {
			words = append(words, string(rune('a'+random.IntN(4))))
		}
		return words
	}
	for range 20 {
		table, list := map[string]string{}, []string{}
		for range 60 {
			source := strings.Join(phrase(5), " ")
			table[source] = strings.ToUpper(strings.ReplaceAll(source, " ", ""))
			list = append(list, source+"="+table[source])
		}
		tr := translator(t, nil, strings.Join(list, ","))
		for range 20 {
			words := phrase(20)
			if got, want := tr.Translate([]byte(strings.Join(words, " "))).Text, byThePaper(table, words); string(got) != want {
				t.Fatalf("%v with %v: got %q, want %q", words, list, got, want)
			}
		}
	}
}

var iraqi = &lang.Spec{
	Fold:     [][2]string{{"ة", "ه"}},
	Variants: [][2]string{{"ق", "گ"}, {"ك", "گ"}, {"ك", "چ"}},
	Affixes: lang.Affixes{
		Prefixes: [][]string{{"و"}, {"ما"}, {"ب"}, {"ال"}}, Suffixes: [][]string{{"ها"}},
		Endings: [][2]string{{"ت", "ه"}}, Whole: []string{"كلب"}, MinStem: 2,
	},
	Numbers: lang.Numbers{UnitsFirst: true, Words: []lang.NumberWord{
		{Text: "خمسة", Value: 5}, {Text: "عشرين", Value: 20}, {Text: "ميتين", Value: 200, Loose: true}, {Text: "و", Role: lang.And},
		{Text: "نص", Role: lang.Fraction, Value: 30}, {Text: "الساعة", Role: lang.Clock},
	}},
}

const iraqiRules = "و+=and,ب+=in,ال+=the,+ها=her,ما+=not,بيت=house,سيارة=car,وزير=minister,زير=jar,عندي=I have,ما عندي=I do not have," +
	"گلب=heart,گال=said,گم=get up,چم=how many,خمسة=five,عندي خمسة=I've five,عشرين سنة=twenty years,سنة=year," +
	"عمري {n} سنة=I am {n} years old,عمري خمسة سنة=I am five,الساعة {t}=at {t},من {n} لحد {n}=from {n} to {n},اكو {n}=there are {n},اكو=there is," +
	"باب البيت=the front door,رحت ب+=I went by"

func TestAffixesVariantsAndNumbers(t *testing.T) {
	tr := translator(t, iraqi, iraqiRules)
	for text, want := range map[string]string{
		"وبالبيت":   "and in the house", // never seen whole
		"سيارتها":   "car her",
		"وزير":      "minister",
		"والمستشفى": "[والمستشفى]", // its first letters may not be prefixes
		"رحت بباب":  "I went by [بباب]",
		"البيت":     "the house", // known whole only from a longer rule
		"ماعندي":    "I do not have",
		"قلب وكال":  "heart and said",
		"كلب":       "[كلب]", // a dog is not a heart
		"كم":        "[كم]",  // two variants have rules
		"وَبِالْبَـيْت، ﺳﻴﺎﺭﻩ":   "and in the house car",
		"عندي خمسة وعشرين سنة":   "I have 25 year", // no rule takes a part of a number
		"بخمسة و عشرين":          "in 25",
		"عشرين":                  "20",
		"عمري خمسة وعشرين سنة":   "I am 25 years old",
		"عمري ٣٠ سنة":            "I am 30 years old",
		"عمري خمسة سنة":          "I am five",
		"الساعة خمسة ونص":        "at 5:30",
		"من خمسة لحد عشرين":      "from 5 to 20",
		"اكو ميتين":              "there is [ميتين]", // two hundred, or dead people
		"اكو ميتين وخمسة وعشرين": "there are 225",
	} {
		if got := tr.Translate([]byte(text)).Text; string(got) != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

const busy = "وبالبيت ماعندي قلب، والمستشفى الساعة خمسة ونص عمري خمسة وعشرين سنة بخمسة وعشرين البيت 1,250 "

func TestNothingIsAllocated(t *testing.T) {
	// AllocsPerRun warms up with one call, so each run gets a translator that has never translated.
	fresh, text := []*Translator{translator(t, iraqi, iraqiRules), translator(t, iraqi, iraqiRules)}, []byte(strings.Repeat(busy, 5))
	if n := testing.AllocsPerRun(1, func() { fresh[0].Translate(text); fresh = fresh[1:] }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestALongTextIsItsPartsJoined(t *testing.T) {
	tr := translator(t, iraqi, iraqiRules)
	want := strings.TrimSpace(strings.Repeat(string(tr.Translate([]byte(busy)).Text)+" ", 100))
	if got := tr.Translate([]byte(strings.Repeat(busy, 100))).Text; string(got) != want {
		t.Errorf("got %s", got)
	}
}

func FuzzEveryWordIsAccountedFor(f *testing.F) {
	for text := range damage.Copies([]byte(busy), 50) {
		f.Add(string(text))
	}
	tr := translator(f, iraqi, iraqiRules)
	f.Fuzz(func(t *testing.T, text string) { checkAccounts(t, tr, text) })
}

// FuzzDamagedTable mends the checksum, so that the translator meets the damage.
func FuzzDamagedTable(f *testing.F) {
	good := packed(f, iraqi, iraqiRules)
	for body := range damage.Copies(good[:len(good)-crc32.Size], 200) {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		damage.Bounded(t, len(body), 500, func() {
			if table, err := rules.Open(binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.ChecksumIEEE(body))); err == nil {
				checkAccounts(t, New(table), busy)
			}
		})
	})
}

// checkAccounts checks that the segments of a translation cover every word, in order.
func checkAccounts(t *testing.T, tr *Translator, text string) {
	result, next := tr.Translate([]byte(text)), 0
	for _, s := range result.Segments {
		if s.First > next || s.End <= s.First {
			t.Fatalf("a segment has words %d to %d, after %d", s.First, s.End, next)
		}
		next = s.End
	}
	if next != len(result.Words) || !utf8.Valid(result.Text) {
		t.Fatalf("%d of %d words gave %q", next, len(result.Words), result.Text)
	}
}
