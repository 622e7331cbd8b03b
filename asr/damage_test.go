package asr

import (
	"slices"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"dragoman/internal/asrfile"
	"dragoman/internal/container"
	"dragoman/internal/damage"
	"dragoman/internal/pcm"
)

// A victim is the golden file in parts, with speech for it to hear.
type victim struct {
	parts  []container.Section // the manifest's settings, then the sections
	speech []int16
}

func newVictim(t testing.TB) *victim {
	file, err := asrfile.Format.Parse(goldenBytes(t))
	if err != nil {
		t.Fatal(err)
	}
	var settings msgpack.RawMessage
	if err := file.Meta(&settings); err != nil {
		t.Fatal(err)
	}
	v := &victim{parts: []container.Section{{Data: settings}}}
	for _, e := range file.Entries() {
		data, err := file.Section(e.Name)
		if err != nil {
			t.Fatal(err)
		}
		v.parts = append(v.parts, container.Section{Name: e.Name, Data: data})
	}
	if v.speech, err = pcm.ReadFile("testdata/synthetic-king.wav"); err != nil {
		t.Fatal(err)
	}
	return v
}

// try spoils one part and mends the checksums, so that only the range checks
// stand guard. If the file opens, it returns what is heard with it.
func (v *victim) try(t *testing.T, part uint64, spoil func([]byte) []byte) (result *Result) {
	parts := slices.Clone(v.parts)
	p := &parts[part%uint64(len(parts))]
	p.Data = spoil(slices.Clone(p.Data))
	data, err := asrfile.Format.Encode(msgpack.RawMessage(parts[0].Data), parts[1:])
	if err != nil {
		t.Fatal(err)
	}
	var m *Model
	if damage.Within(t, len(data), func() { m, err = Open(data) }); err != nil {
		return nil
	}
	const largestBuffers = 3 << 20 // with asrfile.MaxActive
	damage.Within(t, largestBuffers, func() { result = hearFresh(NewRecognizer(m), v.speech) })
	if result.Confidence < 0 || result.Confidence > 100 {
		t.Errorf("heard %+v", result)
	}
	return result
}

func TestDamagedModelsAreRefusedOrHarmless(t *testing.T) {
	v := newVictim(t)
	damage.Trials(t, 5*len(v.parts), func(seed uint64) bool {
		return v.try(t, seed, func(data []byte) []byte { return damage.Mutate(data, seed) }) != nil
	})
	data := goldenBytes(t)
	if _, err := Open(data[:len(data)/2]); err == nil {
		t.Error("half a file opened")
	}
}

func FuzzOpen(f *testing.F) {
	v := newVictim(f)
	for part := range v.parts {
		f.Add(uint8(part), uint32(4), []byte{0xff}, uint8(0))
	}
	f.Fuzz(func(t *testing.T, part uint8, at uint32, patch []byte, cut uint8) {
		v.try(t, uint64(part), func(data []byte) []byte {
			copy(data[at%uint32(len(data)+1):], patch)
			return data[:max(len(data)-4*int(cut/16), 0)]
		})
	})
}
