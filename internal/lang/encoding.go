package lang

import (
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// The encoded form is a magic, a version byte, and a DEFLATE stream of lines.
// Each line is a tag letter and fields, with tabs between them.
const (
	magic   = "DGLN"
	version = 1

	// Text that compresses better than this is not a language's data, but an attack on memory.
	maxExpansion = 32
	minAllowance = 16 << 10
)

// ForRules returns the profile with only what a translator needs of its source language.
func (p *Profile) ForRules() *Profile {
	spec := p.spec
	spec.Name, spec.Aliases, spec.Spelling, spec.Stems = "", nil, nil, nil
	spec.Negations.Sometimes = nil
	spec.Numbers.Words = nil
	for _, w := range p.spec.Numbers.Words {
		if w.Role != Holds {
			spec.Numbers.Words = append(spec.Numbers.Words, w)
		}
	}
	lean, _ := New(spec) // a part of a valid spec is valid
	return lean
}

// Marshal encodes the profile, with the stems that it has learned.
func (p *Profile) Marshal() []byte {
	var text bytes.Buffer
	line := func(tag string, fields ...string) {
		if len(fields) > 0 {
			text.WriteString(tag)
			for _, field := range fields {
				text.WriteString("\t" + strings.Join(strings.Fields(field), " "))
			}
			text.WriteByte('\n')
		}
	}
	pairs := func(tag string, pairs [][2]string) {
		var fields []string
		for _, pair := range pairs {
			fields = append(fields, pair[:]...)
		}
		line(tag, fields...)
	}
	s := &p.spec
	line("c", s.Code, s.Name, strconv.Itoa(s.Affixes.MinStem), flag(s.Numbers.UnitsFirst), flag(s.Numbers.DecimalComma))
	pairs("l", s.Letters)
	pairs("f", s.Fold)
	pairs("v", s.Variants)
	pairs("e", s.Affixes.Endings)
	pairs("b", s.Affixes.Before)
	for _, slot := range s.Affixes.Prefixes {
		line("p", slot...)
	}
	for _, slot := range s.Affixes.Suffixes {
		line("s", slot...)
	}
	line("x", s.Affixes.NoSuffix...)
	line("w", s.Affixes.Whole...)
	line("a", s.Negations.Always...)
	line("m", s.Negations.Sometimes...)
	for words := s.Numbers.Words; len(words) > 0; {
		first := words[0]
		fields := []string{strconv.Itoa(int(first.Role)), strconv.FormatInt(first.Value, 10), flag(first.Loose)}
		for ; len(words) > 0 && words[0].Role == first.Role && words[0].Value == first.Value && words[0].Loose == first.Loose; words = words[1:] {
			fields = append(fields, strings.Join(p.MarkedKeys(words[0].Text), " "))
		}
		line("n", fields...)
	}
	for _, rule := range s.Spelling {
		line("r", rule.Set, rule.When, rule.Say)
	}
	line("t", s.Stems...)

	out := deflate(text.Bytes(), flate.BestCompression)
	if text.Len() > allowance(len(out)) {
		out = deflate(text.Bytes(), flate.HuffmanOnly)
	}
	return out
}

func allowance(encoded int) int { return minAllowance + maxExpansion*min(encoded, 1<<24) }

func deflate(text []byte, level int) []byte {
	out := bytes.NewBuffer(append([]byte(magic), version))
	w, _ := flate.NewWriter(out, level) // the level is valid, and a Buffer cannot fail
	_, _ = w.Write(text)
	_ = w.Close()
	return out.Bytes()
}

func flag(set bool) string {
	if set {
		return "1"
	}
	return ""
}

var errDamaged = errors.New("the language data is damaged")

// Unmarshal decodes what Marshal wrote.
func Unmarshal(data []byte) (*Profile, error) {
	if len(data) <= len(magic) || string(data[:len(magic)]) != magic {
		return nil, errors.New("this is not language data")
	}
	if v := data[len(magic)]; v != version {
		return nil, fmt.Errorf("the language data has format version %d, and this program reads version %d", v, version)
	}
	limit := allowance(len(data))
	text, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data[len(magic)+1:])), int64(limit)+1))
	if err != nil || len(text) > limit {
		return nil, errDamaged
	}
	var s Spec
	for line := range strings.Lines(string(text)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if !s.decodeLine(fields[0], fields[1:]) {
			return nil, errDamaged
		}
	}
	p, err := New(s)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	return p, nil
}

func (s *Spec) decodeLine(tag string, f []string) bool {
	pairs := map[string]*[][2]string{"l": &s.Letters, "f": &s.Fold, "v": &s.Variants, "e": &s.Affixes.Endings, "b": &s.Affixes.Before}
	lists := map[string]*[]string{"x": &s.Affixes.NoSuffix, "w": &s.Affixes.Whole, "a": &s.Negations.Always, "m": &s.Negations.Sometimes, "t": &s.Stems}
	switch {
	case pairs[tag] != nil && len(f)%2 == 0:
		for ; len(f) > 0; f = f[2:] {
			*pairs[tag] = append(*pairs[tag], [2]string(f))
		}
	case lists[tag] != nil:
		*lists[tag] = f
	case tag == "p":
		s.Affixes.Prefixes = append(s.Affixes.Prefixes, f)
	case tag == "s":
		s.Affixes.Suffixes = append(s.Affixes.Suffixes, f)
	case tag == "r" && len(f) == 3:
		s.Spelling = append(s.Spelling, SpellingRule{f[0], f[1], f[2]})
	case tag == "c" && len(f) == 5:
		minStem, err := strconv.ParseInt(f[2], 10, 32)
		s.Code, s.Name, s.Affixes.MinStem = f[0], f[1], int(minStem)
		s.Numbers.UnitsFirst, s.Numbers.DecimalComma = f[3] != "", f[4] != ""
		return err == nil
	case tag == "n" && len(f) > 3:
		role, roleErr := strconv.ParseUint(f[0], 10, 8)
		value, valueErr := strconv.ParseInt(f[1], 10, 64)
		for _, text := range f[3:] {
			s.Numbers.Words = append(s.Numbers.Words, NumberWord{text, Role(role), value, f[2] != ""})
		}
		return roleErr == nil && valueErr == nil
	default:
		return false
	}
	return true
}
