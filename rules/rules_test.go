package rules

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"dragoman/internal/damage"
)

// randomRules makes n rules of up to four words a side, over that many random words in all.
func randomRules(seed uint64, n, words int) []Rule {
	random := rand.New(rand.NewPCG(seed, 0))
	side := func(alphabet []rune) func() string {
		list := make([]string, words/2)
		for i := range list {
			for range 3 + random.IntN(6) {
				list[i] += string(alphabet[random.IntN(len(alphabet))])
			}
		}
		next := 0
		return func() string {
			phrase := []string{list[next%len(list)]}
			next++
			for range random.IntN(4) {
				phrase = append(phrase, list[random.IntN(1+random.IntN(len(list)))])
			}
			return strings.Join(phrase, " ")
		}
	}
	source, target := side([]rune("ابتثجحخدذرزسشصضطعغفقكلمنهويگچ")), side([]rune("abcdefghijklmnopqrstuvwxyz"))
	var list []Rule
	for seen := map[string]bool{}; len(list) < n; {
		if s := source(); !seen[s] {
			seen[s], list = true, append(list, Rule{s, target()})
		}
	}
	return list
}

func mustOpen(t testing.TB, list []Rule) (*Table, []byte) {
	t.Helper()
	data, err := Pack(&Set{From: "xxx", To: "eng", Rules: list})
	if err != nil {
		t.Fatal(err)
	}
	table, err := Open(data)
	if err != nil {
		t.Fatal(err)
	}
	return table, data
}

func lookUp(table *Table, source string) (target string, found, longer bool) {
	var walk Walk
	var at Target
	for word := range strings.FieldsSeq(source) {
		token, known := table.Token([]byte(word))
		if !known {
			return "", false, false
		}
		at, found, longer = table.Step(&walk, token)
	}
	return string(table.AppendTarget(nil, at)), found, longer
}

func TestSearchAgreesWithAMap(t *testing.T) {
	for seed, size := range [][2]int{{0, 2}, {1, 2}, {32, 8}, {33, 32}, {500, 34}, {1300, 2000}} {
		list := randomRules(uint64(seed), size[0], size[1])
		table, _ := mustOpen(t, list)
		targets, prefixes := map[string]string{}, map[string]bool{}
		var queries []string
		for _, rule := range list {
			targets[rule.Source] = rule.Target
			words := strings.Fields(rule.Source)
			for n := 1; n < len(words); n++ {
				prefixes[strings.Join(words[:n], " ")] = true
				queries = append(queries, strings.Join(words[:n], " "), strings.Join(words[n:], " "))
			}
			queries = append(queries, rule.Source, rule.Source+" "+words[0], rule.Source+"ا", words[0][2:])
		}
		for _, query := range queries {
			if target, found, longer := lookUp(table, query); target != targets[query] || found != (target != "") || longer != prefixes[query] {
				t.Fatalf("%d rules: %q gives %q, %v, %v; want %q and longer=%v", len(list), query, target, found, longer, targets[query], prefixes[query])
			}
		}
		if set, err := table.Unpack(); err != nil || !slices.Equal(set.Rules, list) || table.Len() != len(list) {
			t.Errorf("%d rules do not come back as they were packed: %v", len(list), err)
		}
	}
}

// Random letters are the worst case: real words share their starts, and follow patterns.
func TestThePapersTableFitsWithRoomToSpare(t *testing.T) {
	if _, data := mustOpen(t, randomRules(1, 1300, 2000)); len(data) > 24<<10 {
		t.Errorf("1,300 rules over 2,000 words take %d bytes", len(data))
	}
}

var sample = []Rule{
	{"أين المستشفى", "Where is the hospital?"},
	{"él", "he"},
	{"و+", "and"},
	{"+ها", "her"},
	{"عمري {n} سنة", "I am {n} years old"},
	{"se", Nothing},
	{"don't", `"no"`},
}

func TestFirstVersionStillOpens(t *testing.T) {
	data, err := os.ReadFile("testdata/v1.rules")
	if err != nil {
		t.Fatal(err)
	}
	table, err := Open(data)
	if err != nil {
		t.Fatal(err)
	}
	if set, err := table.Unpack(); err != nil || set.From != "acm" || set.To != "eng" || !slices.Equal(set.Rules, sample) {
		t.Errorf("got %v, %v", set, err)
	}
	if target, _, _ := lookUp(table, "اين المستشفي"); target != sample[0].Target {
		t.Errorf("got %q", target)
	}
}

func TestFaultyRules(t *testing.T) {
	for _, c := range []struct {
		rule  Rule
		other int
		cause string
	}{
		{Rule{"él", "him"}, 1, `already has the translation "he"`},
		{Rule{"El", "the"}, 1, `"el" counts as the same as "él"`},
		{Rule{"?!", "what"}, -1, "no source words"},
		{Rule{"x", " "}, -1, "no translation"},
		{Rule{"x {n}", "y"}, -1, "same slots"},
		{Rule{"x {t}", "{n}"}, -1, "same slots"},
		{Rule{"x{n}", "{n}"}, -1, "not a slot"},
		{Rule{"x", "{Nothing}"}, -1, "not a slot"},
		{Rule{"x", "y {nothing}"}, -1, "not a slot"},
		{Rule{"x {n}", "{n}th of {n}"}, -1, "not a slot"},
		{Rule{"x", "a\x00b"}, -1, "not text"},
		{Rule{strings.Repeat("x ", 33), "y"}, -1, "limit of 32"},
		{Rule{"x", strings.Repeat("y ", 65)}, -1, "limit of 64"},
		{Rule{"x", strings.Repeat("y", 65)}, -1, "more than 64 letters"},
	} {
		_, err := Pack(&Set{Rules: append(slices.Clone(sample), c.rule)})
		var fault *RuleError
		if !errors.As(err, &fault) || fault.Index != len(sample) || fault.Other != c.other || !strings.Contains(fault.Cause, c.cause) {
			t.Errorf("%q: got %v, want %q", c.rule, err, c.cause)
		}
	}
}

func TestRulesAtTheLimitsComeBack(t *testing.T) {
	long := strings.Repeat("ب", MaxWordLetters)
	list := []Rule{{strings.Repeat("x ", MaxSourceTokens-1) + long, strings.Repeat("y ", MaxTargetWords-1) + long}}
	table, _ := mustOpen(t, append(list, list...))
	if set, err := table.Unpack(); err != nil || !slices.Equal(set.Rules, list) {
		t.Errorf("got %v, %v", set, err)
	}
}

func TestVerySkewedCodesStayShort(t *testing.T) {
	weights := []int{1, 1}
	for len(weights) < 40 {
		weights = append(weights, weights[len(weights)-1]+weights[len(weights)-2])
	}
	space := 0
	for _, length := range codeLengths(weights) {
		space += 1 << (maxCodeLength - length)
	}
	if space != 1<<maxCodeLength {
		t.Errorf("the codewords fill %d of %d", space, 1<<maxCodeLength)
	}
}

func TestDamageIsNamed(t *testing.T) {
	_, data := mustOpen(t, sample)
	changed := func(at int) []byte { d := bytes.Clone(data); d[at] ^= 3; return d }
	for cause, file := range map[string][]byte{
		"empty":                  nil,
		"not a packed rule file": []byte("acm\teng\n"),
		"version 2, and this program reads version 1": changed(4),
		"checksum":  changed(6),
		"cut short": data[:len(data)-1],
	} {
		if _, err := Open(file); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

// useDamaged mends a file's checksum, so that the damage reaches the decoders, and uses the table in every way.
func useDamaged(t *testing.T, data []byte) {
	if len(data) < crc32.Size {
		return
	}
	body := bytes.Clone(data[:len(data)-crc32.Size])
	var table *Table
	damage.Bounded(t, len(data), 200, func() { table, _ = Open(binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))) })
	if table == nil {
		return
	}
	lookUp(table, "el se")
	var set *Set
	damage.Bounded(t, len(data), 8*maxTextPerByte, func() { set, _ = table.Unpack() })
	if set == nil {
		return
	}
	if len(set.Rules) > 8*len(data) {
		t.Fatalf("%d bytes gave %d rules", len(data), len(set.Rules))
	}
	for _, rule := range set.Rules {
		lookUp(table, rule.Source)
	}
}

func TestEveryFlippedBitIsSurvived(t *testing.T) {
	_, data := mustOpen(t, sample)
	for bit := range 8 * len(data) {
		data[bit/8] ^= 1 << (bit % 8)
		useDamaged(t, data)
		data[bit/8] ^= 1 << (bit % 8)
	}
}

func FuzzOpen(f *testing.F) {
	for _, list := range [][]Rule{sample, randomRules(1, 70, 40)} {
		_, good := mustOpen(f, list)
		for data := range damage.Copies(good, 50) {
			f.Add(data)
		}
	}
	f.Fuzz(useDamaged)
}

// FuzzSections changes one section and mends its length too, so that it can grow and shrink.
func FuzzSections(f *testing.F) {
	table, _ := mustOpen(f, append(randomRules(1, 70, 40), sample...))
	for i, section := range table.sections {
		for data := range damage.Copies(section, 20) {
			f.Add(uint8(i), data)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		changed := table.sections
		changed[which%sections] = data
		useDamaged(t, join(changed))
	})
}
