package packfile

import (
	"encoding/binary"
	"slices"
	"sort"
	"strconv"
	"strings"

	"dragoman/internal/container"
	"dragoman/internal/lang"
)

// The kinds of row in a phrasebook.
const (
	KindPhrase  = "phrase"  // the wearer says it, and the guest hears it
	KindCommand = "command" // the wearer says it to the headset
	KindPrompt  = "prompt"  // the headset says it to the guest
)

// WomanSuffix follows a row's ID in the name of the recording that addresses a woman.
const WomanSuffix = "_f"

// A Row is one entry of the phrasebook. The wearer's recognizer reports its index.
type Row struct {
	Kind, ID string
	Readback string // what the wearer hears
	ToMan    string // what the guest hears
	ToWoman  string // empty if the same
	Expects  string // the kind of reply that it invites, if any
}

const (
	rowColumns     = 6
	wordingColumns = 2 // the key, and the row's index in decimal
)

// A Phrasebook is searched in place.
type Phrasebook struct {
	rows     table
	wordings table // sorted by key
}

// EncodePhrasebook returns the sections phrasesSection and wordingsSection. The keys of
// wordings come from WordingKey, and its values are indices of rows.
func EncodePhrasebook(rows []Row, wordings map[string]int) []container.Section {
	var rowCells, keys, wordingCells []string
	for _, r := range rows {
		rowCells = append(rowCells, r.Kind, r.ID, r.Readback, r.ToMan, r.ToWoman, r.Expects)
	}
	for key := range wordings {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	for _, key := range keys {
		wordingCells = append(wordingCells, key, strconv.Itoa(wordings[key]))
	}
	return []container.Section{{Name: phrasesSection, Data: encodeTable(rowCells)}, {Name: wordingsSection, Data: encodeTable(wordingCells)}}
}

// OpenPhrasebook verifies a pack's phrasebook.
func OpenPhrasebook(f *container.File) (b Phrasebook, err error) {
	if b.rows, err = openTable(f, phrasesSection, rowColumns); err == nil {
		b.wordings, err = openTable(f, wordingsSection, wordingColumns)
	}
	return b, err
}

// Len returns the number of rows.
func (b *Phrasebook) Len() int { return len(b.rows.ends) / rowColumns }

// Row returns a row whose strings lie in the pack, or the zero Row if there is none at i.
func (b *Phrasebook) Row(i int) Row {
	if i < 0 || i >= b.Len() {
		return Row{}
	}
	cell := func(column int) string { return b.rows.cell(i*rowColumns + column) }
	return Row{cell(0), cell(1), cell(2), cell(3), cell(4), cell(5)}
}

// Find returns the index of the row that has a wording with the given key, or -1.
func (b *Phrasebook) Find(key string) int {
	n, found := sort.Find(len(b.wordings.ends)/wordingColumns, func(n int) int {
		return strings.Compare(key, b.wordings.cell(n*wordingColumns))
	})
	if !found {
		return -1
	}
	i, err := strconv.Atoi(b.wordings.cell(n*wordingColumns + 1))
	if err != nil || i < 0 || i >= b.Len() {
		return -1
	}
	return i
}

// WordingKey returns the form in which wordings are compared. Case, accents,
// punctuation and spacing do not count, and digits equal their words.
func WordingKey(p *lang.Profile, text string) string {
	return strings.ReplaceAll(p.Key(strings.Join(p.Spoken(text), "")), "'", "")
}

// A table is a count, the end of each string, and then the strings.
type table struct {
	ends []uint32 // ascending, and within text
	text string
}

func encodeTable(cells []string) []byte {
	out := binary.LittleEndian.AppendUint32(nil, uint32(len(cells)))
	end := 0
	for _, cell := range cells {
		end += len(cell)
		out = binary.LittleEndian.AppendUint32(out, uint32(end))
	}
	return append(out, strings.Join(cells, "")...)
}

func openTable(f *container.File, name string, columns uint32) (table, error) {
	data, err := f.Section(name)
	if err != nil {
		return table{}, err
	}
	words, err := container.View[uint32](data[:len(data)&^3])
	if err != nil {
		return table{}, err
	}
	if len(words) == 0 || words[0] >= uint32(len(words)) || words[0]%columns != 0 {
		return table{}, Format.Malformed("section %q has an impossible number of strings", name)
	}
	t := table{ends: words[1 : 1+words[0]], text: container.String(data[4+4*words[0]:])}
	if !slices.IsSorted(t.ends) || len(t.ends) > 0 && t.ends[len(t.ends)-1] > uint32(len(t.text)) {
		return table{}, Format.Malformed("a string lies outside section %q", name)
	}
	return t, nil
}

func (t table) cell(i int) string {
	if i == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[i-1]:t.ends[i]]
}
