package acoustic

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A definition is the content of a CMUSphinx mdef file.
type definition struct {
	phones    []Phone
	matrices  []int // for each phone, the index of its transition matrix
	senones   int
	triphones []triphone
}

type triphone struct {
	phone, left, right int
	pos                Position
	senones            [States]int
}

// sphinxPositions is in the order of the binary form, whose text form has the letters.
var sphinxPositions = [positions]Position{Internal, Begin, End, Single}

const sphinxPositionLetters = "ibes"

func parseDefinition(data []byte) (def *definition, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("BMDF")):
		def, err = parseBinaryDefinition(data, binary.LittleEndian)
	case bytes.HasPrefix(data, []byte("FDMB")):
		def, err = parseBinaryDefinition(data, binary.BigEndian)
	default:
		def, err = parseTextDefinition(string(data))
	}
	if err != nil {
		return nil, err
	}
	if def.senones < States || def.senones > MaxSenones {
		return nil, fmt.Errorf("it has %d senones, and must have %d to %d", def.senones, States, MaxSenones)
	}
	missing := func(s int) bool { return s < 0 || s >= def.senones }
	if slices.ContainsFunc(def.phones, func(p Phone) bool { return slices.ContainsFunc(p.Senones[:], missing) }) ||
		slices.ContainsFunc(def.triphones, func(t triphone) bool { return slices.ContainsFunc(t.senones[:], missing) }) {
		return nil, fmt.Errorf("a phone uses a senone beyond the %d that it declares", def.senones)
	}
	return def, nil
}

func phoneCountError(n int) error {
	return fmt.Errorf("it has %d phones, and must have 1 to %d", n, MaxPhones)
}

var errStateCount = errors.New("only models with three states a phone can be used")

func parseBinaryDefinition(data []byte, order binary.ByteOrder) (*definition, error) {
	c := &cursor{data: data, order: order}
	c.take(4)
	if version := c.int32(); version != 1 && c.err == nil {
		return nil, fmt.Errorf("it is a binary mdef of version %d, and only version 1 is known", version)
	}
	c.take(c.int32()) // a description of the format
	var header [10]int
	for i := range header {
		header[i] = c.int32()
	}
	bases, all, states, senones, sequences, treeNodes := header[0], header[1], header[2], header[4], header[6], header[8]
	switch {
	case c.err != nil || all < bases:
		return nil, errCutShort
	case bases < 1 || bases > MaxPhones:
		return nil, phoneCountError(bases)
	case states != States:
		return nil, errStateCount
	}
	def := &definition{senones: senones, phones: make([]Phone, bases)}
	for i := range def.phones {
		def.phones[i].Name = c.until(0)
	}
	c.take(-(len(data) - len(c.data)) & 3)
	const nodeSize, entrySize = 8, 12
	if !c.has(treeNodes, nodeSize) || !c.has(all, entrySize) {
		return nil, errCutShort
	}
	c.take(treeNodes * nodeSize) // an index; each entry repeats its context
	entries := &cursor{data: c.take(all * entrySize), order: order}
	c.int32()
	if !c.has(sequences, States, 2) {
		return nil, errCutShort
	}
	for i := range all {
		sequence, matrix, info := entries.int32(), entries.int32(), entries.take(4)
		if sequence < 0 || sequence >= sequences {
			return nil, errCutShort
		}
		var ids [States]int
		for state := range ids {
			ids[state] = int(order.Uint16(c.data[2*(sequence*States+state):]))
		}
		switch {
		case i < bases:
			def.phones[i].Filler, def.phones[i].Senones = info[0] != 0, ids
			def.matrices = append(def.matrices, matrix)
		case info[0] >= positions || int(slices.Max(info[1:])) >= bases:
			return nil, errCutShort
		default:
			def.triphones = append(def.triphones, triphone{int(info[1]), int(info[2]), int(info[3]), sphinxPositions[info[0]], ids})
		}
	}
	return def, nil
}

func parseTextDefinition(text string) (*definition, error) {
	def := &definition{}
	counts, index := map[string]int{}, map[string]int{}
	number, versioned := 0, false
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		number++
		fields := strings.Fields(line)
		var err error
		switch {
		case len(fields) == 0 || strings.HasPrefix(fields[0], "#"):
		case !versioned && fields[0] != "0.3":
			return nil, errors.New("it is not a CMUSphinx model definition of version 0.3")
		case !versioned:
			versioned = true
		case len(fields) == 2:
			if counts[fields[1]], err = strconv.Atoi(fields[0]); err != nil {
				err = fmt.Errorf("%q is not a number", fields[0])
			}
		default:
			err = def.addRow(fields, index)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if len(def.phones) == 0 || len(def.phones) != counts["n_base"] || len(def.triphones) != counts["n_tri"] {
		return nil, errCutShort
	}
	def.senones = counts["n_tied_state"]
	return def, nil
}

// addRow takes: base, left, right, position, attribute, matrix, three senones, "N".
func (def *definition) addRow(fields []string, index map[string]int) error {
	if fields[len(fields)-1] != "N" {
		return errCutShort
	}
	if len(fields) != 7+States {
		return errStateCount
	}
	var numbers [1 + States]int
	for i := range numbers {
		var err error
		if numbers[i], err = strconv.Atoi(fields[5+i]); err != nil {
			return fmt.Errorf("%q is not a number", fields[5+i])
		}
	}
	senones := [States]int(numbers[1:])
	if fields[1] == "-" {
		if len(def.phones) == MaxPhones {
			return phoneCountError(MaxPhones + 1)
		}
		index[fields[0]] = len(def.phones)
		def.phones = append(def.phones, Phone{Name: fields[0], Filler: fields[4] == "filler", Senones: senones})
		def.matrices = append(def.matrices, numbers[0])
		return nil
	}
	var ids [3]int
	for i := range ids {
		var ok bool
		if ids[i], ok = index[fields[i]]; !ok {
			return fmt.Errorf("%q is not one of the phones", fields[i])
		}
	}
	pos := strings.Index(sphinxPositionLetters, fields[3])
	if pos < 0 || len(fields[3]) != 1 {
		return fmt.Errorf("%q is not a position in a word", fields[3])
	}
	def.triphones = append(def.triphones, triphone{ids[0], ids[1], ids[2], sphinxPositions[pos], senones})
	return nil
}

// tie fills m's context tables. A context that the definition leaves out takes
// the same one at another position in the word. Failing that, the first state
// follows the left neighbour and the last state the right one, since those
// shape them most, and the rest falls back on the plain phone.
func (def *definition) tie(m *Model) {
	byPhone := make([][]*triphone, len(m.Phones))
	for i := range def.triphones {
		t := &def.triphones[i]
		byPhone[t.phone] = append(byPhone[t.phone], t)
	}
	for phone, list := range byPhone {
		if len(list) == 0 {
			continue
		}
		exact := make([]*triphone, m.contextCount())
		var first, last [MaxPhones][]int
		for _, t := range list {
			exact[m.contextIndex(t.left, t.right, t.pos)] = t
			first[t.left] = append(first[t.left], t.senones[0])
			last[t.right] = append(last[t.right], t.senones[States-1])
		}
		plain := m.Phones[phone].Senones
		var afterLeft, beforeRight [MaxPhones]int
		for p := range m.Phones {
			afterLeft[p], beforeRight[p] = commonest(first[p], plain[0]), commonest(last[p], plain[States-1])
		}
		for state := range States {
			m.Tie(phone, state, func(left, right int, pos Position) int {
				for _, at := range [...]Position{pos, Internal, Begin, End, Single} {
					if t := exact[m.contextIndex(left, right, at)]; t != nil {
						return t.senones[state]
					}
				}
				return [States]int{afterLeft[left], plain[1], beforeRight[right]}[state]
			})
		}
	}
}

func commonest(values []int, otherwise int) int {
	counts, best := map[int]int{}, otherwise
	for _, v := range values {
		if counts[v]++; counts[v] > counts[best] {
			best = v
		}
	}
	return best
}
