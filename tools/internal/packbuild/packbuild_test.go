package packbuild_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/device"
	"dragoman/internal/container"
	"dragoman/internal/damage"
	"dragoman/internal/packfile"
	"dragoman/internal/testenv"
	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
	"dragoman/tools/internal/progress"
)

func parse(t *testing.T, data []byte) *packbuild.Pack {
	t.Helper()
	p, err := packbuild.Parse("test.pack", data)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// build returns the pack in dir, and what the build said.
func build(t *testing.T, dir string, previous ...*packbuild.Pack) ([]byte, string) {
	t.Helper()
	src, err := packsrc.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	var log bytes.Buffer
	data, err := packbuild.Build(progress.To(t.Context(), &log), src, packbuild.Options{Previous: previous})
	if err != nil {
		t.Fatal(err)
	}
	return data, log.String()
}

func changedSections(a, b *packbuild.Pack) (names []string) {
	for _, e := range b.Entries() {
		if !slices.Contains(a.Entries(), e) {
			names = append(names, e.Name)
		}
	}
	return names
}

func removeModels(t *testing.T, dir string) {
	path := filepath.Join(dir, packsrc.SettingsFile)
	packtest.Write(t, path, strings.ReplaceAll(packtest.Read(t, path), "/usr/share", "/absent"))
}

func TestAnUnchangedPackNeedsNoModelAndNoSynthesizer(t *testing.T) {
	dir, want := packtest.Sources(t), packtest.Data(t)
	removeModels(t, dir)
	t.Setenv("PATH", "")
	got, log := build(t, dir, parse(t, want))
	if !bytes.Equal(got, want) || strings.Contains(log, "compiling") {
		t.Errorf("these sections changed: %v\n%s", changedSections(parse(t, want), parse(t, got)), log)
	}
}

func TestEditingAPhraseRebuildsOnlyWhatItTouches(t *testing.T) {
	dir, before := packtest.Sources(t), parse(t, packtest.Data(t))
	packtest.Append(t, dir, packsrc.PhrasesFile, "turn\ttalk\tThe next turn.\tking king\t\t\n")
	fresh, _ := build(t, dir)
	removeModels(t, dir)
	edited, log := build(t, dir, before)

	want := []string{"build", "eng/recognizer", "eng/voice", "phrases", "qaa/voice", "wordings"}
	if got := changedSections(before, parse(t, edited)); !slices.Equal(got, want) || strings.Contains(log, "qaa recognizer") {
		t.Errorf("changed %v, want %v\n%s", got, want, log)
	}
	if !bytes.Equal(edited, fresh) {
		t.Errorf("a build from nothing differs in %v", changedSections(parse(t, fresh), parse(t, edited)))
	}
	pack, err := device.ParsePack("edited", edited)
	if err != nil {
		t.Fatal(err)
	}
	translator, err := pack.NewTranslator(device.Wearer)
	if err != nil {
		t.Fatal(err)
	}
	if got := string(translator.Text("the next turn").Translation); got != "king king" {
		t.Errorf("the new phrase gives %q", got)
	}
}

func TestADamagedSectionIsNotReused(t *testing.T) {
	good := packtest.Data(t)
	section, err := parse(t, good).Section("qaa/recognizer")
	if err != nil {
		t.Fatal(err)
	}
	damaged := bytes.Clone(good)
	damaged[bytes.Index(good, section)+len(section)/2]++
	if got, _ := build(t, packtest.Sources(t), parse(t, damaged)); !bytes.Equal(got, good) {
		t.Error("the damage reached the new pack")
	}
}

func TestFaultsNameTheirFileAndLine(t *testing.T) {
	for _, c := range []struct{ file, added, want string }{
		{"phrases.tsv", "x\t\tthe tourniquet\tking\t\t\n", `phrases.tsv:5: "tourniquet" has no pronunciation`},
		{"phrases.tsv", "ten\t\tnext\tking\t\t\n", `phrases.tsv:5: "ten" is already taken at`},
		{"phrases.tsv", "ten_f\t\tnext\tking\t\t\n", `phrases.tsv:5: "ten_f" is already taken at`},
		{"phrases.tsv", "x\t\tTEN, of clubs\tking\t\t\n", `phrases.tsv:5: "TEN, of clubs" is already a wording of ten`},
		{"phrases.tsv", "x\t\tcancel\tking\t\t\n", `commands.tsv:2: "cancel" is already a wording of x`},
		{"phrases.tsv", "../x\t\tnext\tking\t\t\n", `phrases.tsv:5: the id "../x" must be`},
		{"phrases.tsv", "x\t\tnext\t\t\t\n", `phrases.tsv:5: x has no words in the column qaa`},
		{"phrases.tsv", "x\t\t | \tking\t\t\n", `phrases.tsv:5: x has nothing in the column eng`},
		{"phrases.tsv", "x\t\tnext\tking\t\tcolour\n", `phrases.tsv:5: x expects "colour", which is no kind in replies.tsv`},
		{"commands.tsv", "explode\tnext\tok\n", `commands.tsv:3: "explode" is not a command`},
		{"replies.tsv", "suit\tdiamonds\n", `replies.tsv:8: "diamonds" has no pronunciation`},
		{"replies.tsv", "suit.\tclubs\n", `replies.tsv:8: the kind "suit." must be`},
		{"corpus/train.tsv", "joker\tfool\n", `train.tsv:17: "joker" has no pronunciation`},
		{"qaa/lexicon.tsv", "jack\tJH QQ K\n", `"jack" is pronounced with QQ, a phone that the acoustic model lacks`},
		{"rules.tsv", "clubs\tsticks\n", `rules.tsv:15:`},
		{"pack.toml", "[languages.fra]\n", `pack.toml: [languages.fra] is neither`},
		{"pack.toml", "colour = 1\n", `pack.toml:`},
	} {
		dir := packtest.Sources(t)
		packtest.Append(t, dir, c.file, c.added)
		if _, _, err := packtest.Rebuild(t, dir); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s with %q: got %v, want one line with %s", c.file, c.added, err, c.want)
		}
	}
}

func TestTablesAreFoundUnderTheNamesThatSpreadsheetsGiveThem(t *testing.T) {
	dir := packtest.Sources(t)
	for from, to := range map[string]string{
		"rules.tsv": "Rules.csv", "commands.tsv": "commands.tsv.txt", "corpus/train.tsv": "corpus/train.txt", "qaa/lexicon.tsv": "qaa/lexicon.csv",
	} {
		packtest.Write(t, filepath.Join(dir, to), strings.ReplaceAll(packtest.Read(t, filepath.Join(dir, from)), "\t", ";"))
		if _, _, err := packtest.Rebuild(t, dir); err == nil || !strings.Contains(err.Error(), "are both there") {
			t.Errorf("%s beside %s: %v", to, from, err)
		}
		_ = os.Remove(filepath.Join(dir, from))
	}
	packtest.Write(t, filepath.Join(dir, "~$rules.xlsx"), "a lock")
	_, data, err := packtest.Rebuild(t, dir)
	if err != nil {
		t.Fatal(err)
	}
	got, want := parse(t, data), parse(t, packtest.Data(t))
	for _, name := range []string{"rules", "phrases", "qaa/recognizer", "eng/recognizer", "build"} {
		a, _ := got.Section(name)
		if b, _ := want.Section(name); b == nil || !bytes.Equal(a, b) {
			t.Errorf("the section %s differs", name)
		}
	}
	packtest.Write(t, filepath.Join(dir, "corpus/dev.qaa"), "ten\n")
	if _, err := packsrc.Load(dir); err == nil || !strings.Contains(err.Error(), "dev.qaa: a pack keeps both languages in one table") {
		t.Errorf("with twin files: %v", err)
	}
}

func TestAMissingModelSaysHowToGetOne(t *testing.T) {
	dir := packtest.Sources(t)
	removeModels(t, dir)
	src, err := packsrc.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := packbuild.Build(t.Context(), src, packbuild.Options{}); err == nil || !strings.Contains(err.Error(), "--base") {
		t.Errorf("got %v", err)
	}
	if err := os.Remove(filepath.Join(dir, packsrc.PhrasesFile)); err != nil {
		t.Fatal(err)
	}
	if _, err := packsrc.Load(dir); err == nil || !strings.Contains(err.Error(), "phrases.tsv: a pack needs this file") {
		t.Errorf("without phrases: %v", err)
	}
}

func TestTheHostStillReadsVersion1(t *testing.T) {
	p, err := packbuild.Open(testenv.Root(t, "device", "testdata", "v1.pack"))
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	l, err := p.Language("qaa")
	if err != nil {
		t.Fatal(err)
	}
	if found := l.Lexicon.Listed("queen"); len(found) != 1 || strings.Join(found[0], " ") != "K W IY N" || l.Tuning.Gaussians != 8 {
		t.Errorf("queen is %v, and the tuning %+v", found, l.Tuning)
	}
	var out strings.Builder
	if err := p.Inspect(&out); err != nil || !strings.Contains(out.String(), "3 in 5 wordings") || !strings.Contains(out.String(), "15; the author wrote 13") {
		t.Errorf("got %s, %v", &out, err)
	}
}

// FuzzLanguage damages the sections that only the host reads.
func FuzzLanguage(f *testing.F) {
	good, err := packbuild.Open(testenv.Root(f, "device", "testdata", "v1.pack"))
	if err != nil {
		f.Fatal(err)
	}
	defer good.Close()
	var sections []container.Section
	for _, name := range []string{"build", "eng/lexicon", "eng/dictionary", "eng/profile", "eng/acoustic"} {
		data, _ := good.Section(name)
		sections = append(sections, container.Section{Name: name, Data: data})
	}
	hostOnly, _ := packfile.Format.Encode(good.Meta, sections)
	damage.FuzzContainer(f, packfile.Format, hostOnly, func(t *testing.T, data []byte) {
		damage.Bounded(t, len(data), 1000, func() { // the text is compressed
			if p, err := packbuild.Parse("spoilt", data); err == nil {
				_, _ = p.Language("eng")
			}
		})
	})
}

func TestAPackCarriesItsLanguages(t *testing.T) {
	pack := parse(t, packtest.Data(t))
	l, err := pack.Language("qaa")
	if err != nil {
		t.Fatal(err)
	}
	if found, err := l.Lexicon.Pronounce("queen"); err != nil || strings.Join(found[0], " ") != "K W IY N" || l.Acoustic.PhoneIndex("IY") < 0 {
		t.Errorf("queen is %v, %v", found, err)
	}
	if _, err := pack.Language("fra"); err == nil {
		t.Error("a language that the pack lacks was found")
	}
}

func TestInspectCountsWhatIsCheckedAndRecorded(t *testing.T) {
	dir := packtest.Sources(t)
	packtest.Write(t, filepath.Join(dir, packsrc.TestFile), "qaa\teng\tchecked\nten\thigh\tAmal\nace\tbest\t\n")
	packtest.Write(t, filepath.Join(dir, "recordings/qaa/ten_f.wav"), packtest.Read(t, packtest.Clip(t, "004")))
	_, data, err := packtest.Rebuild(t, dir)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := parse(t, data).Inspect(&out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"3 in 5 wordings; 0 checked", "19; 1 checked", "Amal: 1 rows", "5 units; 4 synthetic, 1 recorded", "rank, suit", "Made up for tests."} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is not in\n%s", want, &out)
		}
	}
}
