package acoustic

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dragoman/internal/damage"
)

const tinyDefinition = `0.3
3 n_base
2 n_tri
20 n_state_map
11 n_tied_state
9 n_tied_ci_state
3 n_tied_tmat
#base lft rt p attrib tmat ... state id's ...
SIL - - - filler 0 0 1 2 N
  a - - -    n/a 1 3 4 5 N
  b - - -    n/a 2 6 7 8 N
  a SIL b b  n/a 1 9 4 5 N
  a b SIL e  n/a 1 3 4 10 N
`

func pack(order binary.ByteOrder, values ...any) (b []byte) {
	for _, v := range values {
		if text, ok := v.(string); ok {
			v = []byte(text)
		}
		b, _ = binary.Append(b, order, v)
	}
	return b
}

func array(order binary.ByteOrder, shape []int32, values []float32) []byte {
	return pack(order, "s3\nversion 1.0\nendhdr\n", uint32(0x11223344), shape, int32(len(values)), values)
}

// tinyFolder is a model of three phones with two Gaussians a stream, weighted 3 to 1.
func tinyFolder(order binary.ByteOrder) fstest.MapFS {
	vectors := make([]float32, 3*Streams*2*Dims)
	for i := range vectors {
		vectors[i] = float32(i)
	}
	files := fstest.MapFS{}
	for name, data := range map[string][]byte{
		"mdef":                []byte(tinyDefinition),
		"feat.params":         []byte("-nfilt 25 -transform dct -lifter 22"),
		"means":               array(order, []int32{3, 3, 2, 13, 13, 13}, vectors),
		"variances":           array(order, []int32{3, 3, 2, 13, 13, 13}, vectors),
		"transition_matrices": array(order, []int32{3, 3, 4}, slices.Repeat([]float32{6, 2, 0, 0, 0, 1, 1, 0, 0, 0, 9, 1}, 3)),
		"mixture_weights":     array(order, []int32{11, 3, 2}, slices.Repeat([]float32{30, 10}, 33)),
	} {
		files[name] = &fstest.MapFile{Data: data}
	}
	return files
}

func tinyBinaryDefinition(order binary.ByteOrder) []byte {
	entry := func(sequence, matrix int32, info ...byte) []byte { return pack(order, sequence, matrix, info) }
	return pack(order, uint32(0x46444d42), []int32{1, 0, 3, 5, 3, 9, 11, 3, 5, 3, 0, 0}, "SIL\x00a\x00b\x00",
		entry(0, 0, 1, 0, 0, 0), entry(1, 1, 0, 0, 0, 0), entry(2, 2, 0, 0, 0, 0), entry(3, 1, 1, 1, 0, 2), entry(4, 1, 2, 1, 2, 0),
		int32(15), []uint16{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 4, 5, 3, 4, 10})
}

// tinySendump has the codes 3 and 14, which are 11 steps or a factor of 3.08 apart.
func tinySendump(order binary.ByteOrder, clustered bool) []byte {
	if clustered {
		return pack(order, int32(17), "cluster_count 15\x00", int32(15), "cluster_bits 4\x00", int32(0), [16]byte{1: 3, 2: 14},
			strings.Repeat(strings.Repeat("\x11", 6)+strings.Repeat("\x22", 6), 3))
	}
	return pack(order, int32(16), "cluster_count 0\x00", []int32{0, 2, 11}, strings.Repeat(strings.Repeat("\x03", 11)+strings.Repeat("\x0e", 11), 3))
}

// with returns the tiny folder with one file replaced, or removed if data is nil.
func with(order binary.ByteOrder, name string, data []byte) sphinxFolder {
	files := tinyFolder(order)
	if name == "sendump" {
		delete(files, "mixture_weights")
	}
	if files[name] = (&fstest.MapFile{Data: data}); data == nil {
		delete(files, name)
	}
	return sphinxFolder{files, "tiny"}
}

func checkTiny(t *testing.T, m *Model) {
	t.Helper()
	const sil, a, b = 0, 1, 2
	for _, c := range []struct {
		left, right int
		pos         Position
		want        [States]int
	}{
		{sil, b, Begin, [States]int{9, 4, 5}},
		{b, sil, End, [States]int{3, 4, 10}},
		{sil, b, Internal, [States]int{9, 4, 5}},  // from another position
		{sil, sil, Single, [States]int{9, 4, 10}}, // from each neighbour
		{a, a, Internal, [States]int{3, 4, 5}},
	} {
		if got := m.HMM(a, c.left, c.right, c.pos).Senones; got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	near := func(got, want float32) bool { return math.Abs(float64(got/want-1)) < 0.03 }
	if g := m.Codebooks[1][2][1]; !near(g.Mean[3], 146) || !near(g.Var[3], 146) || !near(m.Codebooks[0][0][0].Var[0], MinVariance) {
		t.Errorf("Gaussian %v", g)
	}
	if s := m.Senones[10]; s.Codebook != a || !near(s.Weights[2][0], 0.75) || !near(m.Transitions[b][2][1], 0.1) || m.Front.Filters != 25 {
		t.Errorf("senone %v, transitions %v, front end %v", s, m.Transitions[b], m.Front)
	}
}

func TestEveryFormOfSphinxModel(t *testing.T) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for name, folder := range map[string]sphinxFolder{
			"text mdef":         with(order, "mdef", []byte(strings.ReplaceAll(tinyDefinition, "\n", "\r\n"))),
			"binary mdef":       with(order, "mdef", tinyBinaryDefinition(order)),
			"sendump":           with(order, "sendump", tinySendump(order, false)),
			"clustered sendump": with(order, "sendump", tinySendump(order, true)),
		} {
			t.Run(order.String()+" "+name, func(t *testing.T) {
				m, err := folder.model()
				if err != nil {
					t.Fatal(err)
				}
				checkTiny(t, m)
			})
		}
	}
}

func TestBadSphinxModelNamesTheFileAndCause(t *testing.T) {
	definition := func(from, to string) []byte { return []byte(strings.Replace(tinyDefinition, from, to, 1)) }
	for _, c := range []struct {
		file string
		data []byte
		want string
	}{
		{"mdef", nil, "tiny/mdef: file does not exist"},
		{"mdef", definition("a b SIL", "a c SIL"), `tiny/mdef: line 13: "c" is not one of the phones`},
		{"mdef", definition("4 10 N", "4 11 N"), "beyond the 11"},
		{"mdef", definition("0 1 2 N", "0 1 2 3 4 N"), "three states"},
		{"mdef", definition("2 n_tri", "3 n_tri"), "cut short"},
		{"means", array(le, []int32{11, 1, 8, 39}, nil), "tiny/means: only tied-mixture"},
		{"means", array(le, []int32{1 << 30, 3, 2, 13, 13, 13}, nil), "cut short"},
		{"means", pack(le, "s3\nchksum0 yes\nendhdr\n", []uint32{0x11223344, 1, 2}), "damaged"},
		{"variances", array(le, []int32{3, 3, 2, 13, 13, 13}, slices.Repeat([]float32{float32(math.NaN())}, 234)), "out of range"},
		{"mixture_weights", array(le, []int32{12, 3, 2}, nil), "does not match"},
		{"feat.params", []byte("-samprate 8000"), "tiny/feat.params:1: -samprate"},
	} {
		if _, err := with(le, c.file, c.data).model(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.file, err, c.want)
		}
	}
}

type sphinxFile struct {
	name string
	data []byte
}

// everyFile returns each form of each file of the tiny model.
func everyFile() []sphinxFile {
	forms := []sphinxFile{{"mdef", tinyBinaryDefinition(le)}, {"sendump", tinySendump(le, false)}, {"sendump", tinySendump(le, true)}}
	files := tinyFolder(le)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		forms = append(forms, sphinxFile{name, files[name].Data})
	}
	return forms
}

func trySphinx(t *testing.T, name string, data []byte) bool {
	var m *Model
	var err error
	folder := with(le, name, data)
	// A short definition of MaxPhones phones asks for 15 MB of tables of contexts.
	if damage.Within(t, 100*len(data)+16<<20, func() { m, err = folder.model() }); err == nil {
		exercise(t, m)
	}
	return err == nil
}

func TestDamagedSphinxModels(t *testing.T) {
	files := everyFile()
	damage.Trials(t, 50*len(files), func(seed uint64) bool {
		file := files[seed%uint64(len(files))]
		return trySphinx(t, file.name, damage.Mutate(file.data, seed))
	})
}

func FuzzSphinxModel(f *testing.F) {
	files := everyFile()
	for i, file := range files {
		f.Add(uint8(i), file.data)
	}
	f.Fuzz(func(t *testing.T, i uint8, data []byte) { trySphinx(t, files[int(i)%len(files)].name, data) })
}
