package packfile

import (
	"errors"
	"reflect"
	"testing"

	"dragoman/internal/container"
	"dragoman/internal/lang"
)

var (
	sampleMeta = Meta{Name: "qaa-eng", Provenance: "Made up.", Wearer: "eng", Guest: "qaa", Replies: []string{"yesno"}}
	sampleRows = []Row{
		{KindPhrase, "stop", "Don't move!", "وگف", "وگفي", "yesno"},
		{Kind: KindCommand, ID: "cancel", Readback: "cancelled"},
	}
	sampleWordings = map[string]int{"dontmove": 0, "stop": 0, "cancel": 1}
)

func TestVersion1StillOpens(t *testing.T) {
	f, err := Format.Open("testdata/v1.pack")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	var meta Meta
	book, err := OpenPhrasebook(f)
	if err := errors.Join(err, f.Meta(&meta)); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(meta, sampleMeta) {
		t.Errorf("the manifest is %+v", meta)
	}
	for i, want := range map[int]Row{-1: {}, 0: sampleRows[0], 1: sampleRows[1], 2: {}} {
		if got := book.Row(i); got != want {
			t.Errorf("row %d is %+v, want %+v", i, got, want)
		}
	}
	for text, want := range map[string]int{"Don't move!": 0, "DONT, move": 0, "don’t  move": 0, "stop.": 0, "Cancel": 1, "move": -1, "": -1} {
		if got := book.Find(WordingKey(lang.Generic("eng"), text)); got != want {
			t.Errorf("%q finds row %d, want %d", text, got, want)
		}
	}
}

func FuzzPhrasebook(f *testing.F) {
	good := EncodePhrasebook(sampleRows, sampleWordings)
	f.Add(good[0].Data, good[1].Data)
	f.Add([]byte{0xfc, 0xff, 0xff, 0xff}, []byte{})
	f.Fuzz(func(t *testing.T, rows, wordings []byte) {
		data, err := Format.Encode(nil, []container.Section{{Name: phrasesSection, Data: rows}, {Name: wordingsSection, Data: wordings}})
		if err != nil {
			t.Fatal(err)
		}
		file, err := Format.Parse(data)
		if err != nil {
			t.Fatal(err)
		}
		book, err := OpenPhrasebook(file)
		if err != nil {
			return
		}
		for i := range book.Len() {
			if found := book.Find(book.Row(i).ID); found < -1 || found >= book.Len() {
				t.Errorf("found row %d of %d", found, book.Len())
			}
		}
	})
}
