package workbench

import (
	"bytes"
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
)

func (s *server) row(file string, index int) row {
	s.t.Helper()
	var page rowsReply
	s.ok("rows", rowsRequest{File: file, From: index}, &page)
	return page.Rows[0]
}

func correction(file string, was row, column, text string) correctRequest {
	cells := maps.Clone(was.Cells)
	cells[column] = text
	return correctRequest{Who: "Amal", File: file, Was: was, Cells: cells}
}

func (s *server) recording(name, text, clip string) recordingRequest {
	return recordingRequest{Who: "Amal", Prompt: prompt{Name: name, Text: text}, WAV: []byte(packtest.Read(s.t, packtest.Clip(s.t, clip))), AsPrompt: true}
}

func TestAnEditChangesOnlyItsOwnLine(t *testing.T) {
	for name, c := range map[string]struct{ before, cell, after string }{
		"plain":       {"qaa\teng\na\tb\n\nc\td\n", "x", "qaa\teng\tchecked\na\tb\n\nc\tx\tA\n"},
		"Windows":     {"\ufeffQAA\tENG\r\na\tb\r\nc\td", "x", "\ufeffQAA\tENG\tchecked\r\na\tb\r\nc\tx\tA\r\n"},
		"quotes":      {"qaa\teng\na\tb\nc\td\n", `"x", he said`, "qaa\teng\tchecked\na\tb\nc\t\"\"\"x\"\", he said\"\tA\n"},
		"named":       {"qaa\tEnglish\na\tb\nc\td\n", "x", "qaa\tEnglish\tchecked\na\tb\nc\tx\tA\n"},
		"with commas": {"qaa,eng\na,\"b, b\"\nc,d\n", "x", "qaa\teng\tchecked\na\tb, b\t\nc\tx\tA\n"},
	} {
		f := folder{t.TempDir()}
		packtest.Write(t, f.path("rules.tsv"), c.before)
		s, err := f.openSheet("rules.tsv", "qaa", "eng")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		s.set(1, "eng", c.cell)
		s.set(1, "checked", "A")
		if got, err := s.encode(); string(got) != c.after {
			t.Errorf("%s: got %q and %v, want %q", name, got, err, c.after)
		}
	}
}

func TestATableWithAnotherEndingIsEditedAndKept(t *testing.T) {
	f := folder{t.TempDir()}
	const before = "Day 2\nqaa,eng\na,b\n"
	packtest.Write(t, f.path("corpus/Train.csv"), before)
	for _, cell := range []string{"x", "y"} {
		s, err := f.openSheet(packsrc.TrainFile, "qaa", "eng")
		if err != nil {
			t.Fatal(err)
		}
		if s.set(0, "eng", cell); f.save(s) != nil || packtest.Read(t, f.path(packsrc.TrainFile)) != "qaa\teng\na\t"+cell+"\n" {
			t.Errorf("%s was not saved", cell)
		}
	}
	if kept, _ := filepath.Glob(f.path("corpus/Train.csv*")); len(kept) != 1 || packtest.Read(t, kept[0]) != before {
		t.Errorf("what is left of the first file is %v", kept)
	}
}

func TestTwoTabsCannotOverwriteEachOther(t *testing.T) {
	s := serve(t)
	first, second := s.row(packsrc.TrainFile, 0), s.row(packsrc.TrainFile, 1)
	var questions []question
	s.ok("questions", nothing{}, &questions)
	for _, c := range []struct {
		call       string
		one, other any
	}{
		{"answer", answerRequest{"A", questions[0], []int{0}}, answerRequest{"B", questions[0], nil}},
		{"correct", correction(packsrc.TrainFile, first, "eng", "mine"), correction(packsrc.TrainFile, first, "eng", "yours")},
		{"mend", mendRequest{"A", "clubs", "mine", "black"}, mendRequest{"B", "Clubs!", "yours", "black"}},
		{"mend", mendRequest{"A", "five", "mine", ""}, mendRequest{"B", "five", "yours", ""}},
		{"translation", translationRequest{"A", "two two", "mine"}, translationRequest{"B", "Two, two.", "yours"}},
		{"recording", s.recording("ten", "king ten", "001"), s.recording("ten", "king ten", "002")},
	} {
		s.ok(c.call, c.one, nil)
		s.refused(c.call, c.other, http.StatusConflict, "Not saved")
	}
	s.ok("correct", correction(packsrc.TrainFile, second, "eng", "another row"), nil)
	if all := s.file(packsrc.TrainFile) + s.file(packsrc.RulesFile); strings.Count(all, "mine") != 4 || strings.Contains(all, "yours") || !strings.Contains(all, "another row") {
		t.Errorf("the files read:\n%s", all)
	}
}

func TestAnEditThatWouldBreakThePackIsNotSaved(t *testing.T) {
	s := serve(t)
	before, seven := s.file(packsrc.PhrasesFile)+s.file(packsrc.RulesFile), s.row(packsrc.PhrasesFile, 1)
	const status = http.StatusUnprocessableEntity
	s.refused("correct", correction(packsrc.PhrasesFile, seven, "eng", "ten of clubs"), status, `phrases.tsv:3: "ten of clubs" is already a wording of ten`)
	s.refused("correct", correction(packsrc.PhrasesFile, seven, "qaa", " "), status, "cannot be empty")
	s.refused("correct", correction(packsrc.RulesFile, s.row(packsrc.RulesFile, 2), "qaa", "clubs"), status, "rules.tsv:4")
	s.refused("mend", mendRequest{Who: "A", Source: "five", Target: strings.Repeat("x", maxCell+1)}, status, "limit")
	s.refused("mend", mendRequest{Source: "five", Target: "middle"}, status, "your name")
	silence, _ := encodeWAV(make([]int16, 16000))
	s.refused("recording", recordingRequest{Who: "A", WAV: silence, AsPrompt: true}, status, "silent")
	if s.file(packsrc.PhrasesFile)+s.file(packsrc.RulesFile) != before {
		t.Error("the files changed")
	}
}

func TestCorrectingWordsRetiresWhatWasMadeForTheOldOnes(t *testing.T) {
	s := serve(t)
	packtest.Write(t, filepath.Join(s.dir, packsrc.LinksFile), "pair\tsource\ttargets\n0\t0\t0\n1\t2\t1\n")
	s.ok("correct", correction(packsrc.TrainFile, s.row(packsrc.TrainFile, 0), "eng", "High, black!"), nil)
	s.ok("correct", correction(packsrc.TrainFile, s.row(packsrc.TrainFile, 1), "eng", "dark"), nil)
	if got := s.file(packsrc.LinksFile); got != "pair\tsource\ttargets\n0\t0\t0\n" {
		t.Errorf("the answers are %q", got)
	}
	s.ok("recording", s.recording("ten", "king ten", "001"), nil)
	s.ok("recording", s.recording("ten_f", "queen ten", "002"), nil)
	s.ok("correct", correction(packsrc.PhrasesFile, s.row(packsrc.PhrasesFile, 0), "qaa", "ace ten"), nil)
	playing, _ := filepath.Glob(filepath.Join(s.dir, "recordings/qaa/*"))
	aside, _ := filepath.Glob(filepath.Join(s.dir, "recordings/outdated/ten-*.wav"))
	if len(playing) != 1 || filepath.Base(playing[0]) != "ten_f.wav" || len(aside) != 1 {
		t.Errorf("playing %v, set aside %v", playing, aside)
	}
	if _, err := os.Stat(filepath.Join(s.dir, takesFile)); err == nil {
		t.Error("a recording was kept for adaptation without consent")
	}
}

func TestTheRarestPhonesAreAskedForFirst(t *testing.T) {
	candidates := []prompt{{Name: "common", phones: []string{"A", "A", "A"}}, {Name: "ch", phones: []string{"CH", "A"}}, {Name: "ch too", phones: []string{"CH"}}, {Name: "p", phones: []string{"P"}}}
	var got []string
	for _, p := range coverRarest(candidates, map[string]int{"A": 10000, "P": 4}, 3) {
		got = append(got, p.Name)
	}
	// Once one prompt has CH, P is the rarer.
	if want := []string{"ch", "p", "ch too"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTextStaysTextInASheet(t *testing.T) {
	var data []byte
	serve(t).ok("sheet", []string{"=1+1"}, &data)
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	value, _ := book.GetCellValue(book.GetSheetName(0), "A2")
	if formula, _ := book.GetCellFormula(book.GetSheetName(0), "A2"); value != "=1+1" || formula != "" {
		t.Errorf("the cell is %q with the formula %q", value, formula)
	}
}

func TestABuildAdaptsOnConsentedTakesAndMeasuresOnTheRest(t *testing.T) {
	s := serve(t)
	clips := [][2]string{{"001", "ten of clubs"}, {"002", "four queen of clubs"}, {"003", "seven of clubs"}, {"004", "five five"}}
	takes := "audio\tspeaker\ttext\tconsent\n"
	for i := range 15 {
		name := fmt.Sprintf("takes/%d.wav", i)
		packtest.Write(t, filepath.Join(s.dir, packsrc.RecordingsFolder, name), packtest.Read(t, packtest.Clip(t, clips[i%4][0])))
		takes += name + "\tAmal\t" + clips[i%4][1] + "\t2026-01-02\n"
	}
	packtest.Write(t, filepath.Join(s.dir, takesFile), takes+"takes/withdrawn.wav\tZaid\tace\t\n")
	s.ok("build", buildRequest{Adapt: true}, nil)
	s.refused("build", buildRequest{}, http.StatusConflict, "already running")
	result := status{Running: true}
	for ; result.Running; s.ok("progress", nothing{}, &result) {
		time.Sleep(100 * time.Millisecond)
	}
	report := fmt.Sprintf("%+v", result)
	for _, want := range []string{"to 12 recordings", "compiling the qaa recognizer", "on the 3 set-aside recordings"} {
		if result.Error != "" || !strings.Contains(report, want) {
			t.Errorf("%q is not in %s", want, report)
		}
	}
}
