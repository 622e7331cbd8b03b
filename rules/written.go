package rules

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"io"
	"strings"
)

// The written section holds what searching does not need and an author does: the
// order of the rules, and the letters that folding changed. It is empty for
// rules that are folded and in the list's order, as extracted ones are.
//
// For each rule in the author's order, it has the step to the rule's place in
// the list, and for each changed letter the step to its place and the letter.

func packWritten(parsed []parsedRule, list []codedRule) []byte {
	places := make([]int, len(list))
	for place, rule := range list {
		places[rule.index] = place
	}
	var notes []byte
	previous := -1
	for i, rule := range parsed {
		notes = binary.AppendVarint(notes, int64(places[i]-previous-1))
		previous = places[i]
		folded, last := []rune(strings.Join(rule.keys, " ")), -1
		for j, letter := range []rune(rule.written) {
			if letter != folded[j] {
				notes = binary.AppendUvarint(binary.AppendUvarint(notes, uint64(j-last)), uint64(letter))
				last = j
			}
		}
		notes = append(notes, 0)
	}
	if len(bytes.Trim(notes, "\x00")) == 0 {
		return nil
	}
	var out bytes.Buffer
	w, _ := flate.NewWriter(&out, flate.BestCompression) // the level is valid, and a Buffer cannot fail
	_, _ = w.Write(notes)
	_ = w.Close()
	return out.Bytes()
}

// byteReader reads single bytes from a decompressor, which has its own buffer.
type byteReader struct{ io.Reader }

func (r byteReader) ReadByte() (byte, error) {
	var b [1]byte
	_, err := io.ReadFull(r.Reader, b[:])
	return b[0], err
}

// applyWritten returns the list's rules as their author wrote them.
func applyWritten(section []byte, list []Rule) ([]Rule, bool) {
	if len(section) == 0 {
		return list, true
	}
	r := byteReader{flate.NewReader(bytes.NewReader(section))}
	written, place := make([]Rule, len(list)), int64(-1)
	for i := range written {
		step, err := binary.ReadVarint(r)
		if place += step + 1; err != nil || place < 0 || place >= int64(len(list)) || list[place].Source == "" {
			return nil, false
		}
		letters := []rune(list[place].Source)
		for rest := letters; ; {
			step, err := binary.ReadUvarint(r)
			if err != nil || step > uint64(len(rest)) {
				return nil, false
			}
			if step == 0 {
				break
			}
			letter, err := binary.ReadUvarint(r)
			if err != nil {
				return nil, false
			}
			rest[step-1], rest = rune(letter), rest[step:]
		}
		written[i], list[place].Source = Rule{string(letters), list[place].Target}, ""
	}
	return written, true
}
