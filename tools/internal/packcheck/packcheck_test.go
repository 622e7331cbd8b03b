package packcheck

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/packsrc"
	"dragoman/tools/internal/packtest"
)

func check(t *testing.T, dir string, texts ...string) (*Report, string) {
	t.Helper()
	src, data, err := packtest.Rebuild(t, dir)
	if err != nil {
		t.Fatal(err)
	}
	report, err := Check(t.Context(), src, data, texts...)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	report.Print(&out)
	return report, out.String()
}

func TestEachFaultIsFoundAtItsLine(t *testing.T) {
	dir := packtest.Sources(t)
	packtest.Append(t, dir, "eng/lexicon.tsv", "hen\tHH EH N\n")
	packtest.Append(t, dir, packsrc.PhrasesFile, "hen\tplay\tHen of clubs.\tace\t\t\n")
	packtest.Append(t, dir, "checks/ranks.tsv", "king of clubs\tlady | low\n")
	settings := filepath.Join(dir, packsrc.SettingsFile)
	packtest.Write(t, settings, "max_bytes = 1000\n"+packtest.Read(t, settings))

	report, out := check(t, dir)
	for _, want := range []string{
		`lexicon.tsv: heard but not translated: "five" has no rule`,
		`phrases.tsv:5: too alike: "hen of clubs" may be taken for "ten of clubs"`,
		`ranks.tsv:3: meaning lost: the translation "lord black" lacks "lady | low"`,
		`pack.toml: too large`,
		`checks/ranks.tsv: 1 of 2 keep their meaning`,
	} {
		if !strings.Contains(out, want) {
			t.Errorf("%q is not in\n%s", want, out)
		}
	}
	if fatal, warnings := report.Count(); fatal != 2 || warnings != 2 {
		t.Errorf("want 2 errors and 2 warnings in\n%s", out)
	}
}

func TestAWordThatTheVoiceLacksIsAnError(t *testing.T) {
	dir := packtest.Sources(t)
	packtest.Append(t, dir, packsrc.RulesFile, "five\tmiddle\n")
	src, err := packsrc.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	// This voice has whole words only, and was built before the rule.
	report, err := Check(t.Context(), src, packtest.Data(t))
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(report.Findings, func(f Finding) bool {
		return f.Kind == Unspoken && f.Kind.Fatal() && f.Place.Line == 15 && strings.Contains(f.Text, `"middle"`)
	}) {
		t.Errorf("got %v", report.Findings)
	}
}

func TestWhatCountsAsKeepingTheMeaning(t *testing.T) {
	for _, c := range []struct {
		translation, must string
		want              bool
	}{
		{"I have four girls", "4", true},
		{"I have 25", "twenty five", true},
		{"I have 24", "4", false},
		{"I have 24", "four", false},
		{"at 5:30", "5", false},
		{"I can not move", "cannot", true},
		{"I have a knot", "not", false},
		{"thousand dinars", "1000", true},
		{"two thousand dinars", "1000", false},
	} {
		if got := keeps(languages.Find("eng"), c.translation, c.must); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestCoverageCountsRunningWords(t *testing.T) {
	dir := packtest.Sources(t)
	text := filepath.Join(dir, "heard.txt")
	packtest.Write(t, text, "Ten, ten!\n\njoker\n")
	report, out := check(t, dir, text)
	// The set-aside sentences are "ten of clubs" and "five jack". Five can be heard, but has no rule.
	want := []Coverage{{packsrc.TestFile, 5, 3, 4, 0}, {text, 3, 2, 2, -1}}
	if fatal, _ := report.Count(); !slices.Equal(report.Coverage, want) || fatal > 0 {
		t.Errorf("want %v in\n%s", want, out)
	}
}

func TestTheCardKeepsTextAsText(t *testing.T) {
	dir := packtest.Sources(t)
	packtest.Append(t, dir, packsrc.PhrasesFile, "x\tfirst_aid\t<script>next</script>\tوگف 5\tوگفي\t\n")
	src, err := packsrc.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := WriteCard(&page, src); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"&lt;script&gt;next", `dir="auto"><small>♀</small> وگفي`, ">first aid</h2>", "cancel · cancel that", "Made up for tests."} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("%q is not in\n%s", want, &page)
		}
	}
}
