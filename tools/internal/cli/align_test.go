package cli

import (
	"os"
	"strings"
	"testing"
)

func TestAlignmentCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	const pairs = "parlement européen\tEuropean Parliament\t%\n\tnothing\t\nle parlement\tParliament\t1-0\n"
	for name, content := range map[string]string{
		"corpus.tsv":  "fra\teng\tlinks\n" + strings.Replace(pairs, "%", "0-0 1-1 not read", 1),
		"gold.tsv":    "fra\teng\tlinks\n" + strings.Replace(pairs, "%", "0-1 1-0", 1),
		"answers.tsv": "pair\tsource\ttargets\n0\t0\t0 1\n0\t1\t\n2\t0\t\n",
		"wrong.tsv":   "pair\tsource\ttargets\n0\t0\t0\n0\t5\t\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		command        string
		status         int
		stdout, stderr string // what they start with, and contain
	}{
		{"align corpus.tsv", 0, "0-1 1-0\n\n1-0\n", ""},
		{"align --from eng --to fra --table corpus.tsv", 0, "eng\tfra\tlinks\neuropean parliament\tparlement européen\t0-1 1-0\n", ""},
		{"align --model 4 --known answers.tsv corpus.tsv", 0, "0-0 0-1\n\n1-0\n", ""},
		{"align --posteriors --known answers.tsv corpus.tsv", 0, "0-0:0.", ""},
		{"align --labelled gold.tsv corpus.tsv", 0, "0-1 1-0\n\n", "interpolated: AER"},
		{"align --known wrong.tsv corpus.tsv", 1, "", "wrong.tsv:3: source word 5 is out of range"},
		{"align --model 2 corpus.tsv", 2, "", "one of hmm, 1, 3, 4"},
		{"align --dev gold.tsv corpus.tsv", 2, "", "need --labelled"},
		{"select links corpus.tsv -n 5 --known answers.tsv", 0, "pair\tsource\ttarget\n2\t1\t0\n", "only 1 words are left"},
		{"select links corpus.tsv -n 1 --decay 1", 2, "", "--decay"},
		{"select simulate-links gold.tsv --share 1 --batches 1 --strategy margin -o aer.svg", 0, "strategy\tanswers\taer\t", ""},
	} {
		var stdout, stderr strings.Builder
		status := Main(strings.Fields(c.command), strings.NewReader(""), &stdout, &stderr)
		if status != c.status || !strings.HasPrefix(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) || status != 0 && stdout.Len() > 0 {
			t.Errorf("%s: status %d, output %q, messages %q", c.command, status, stdout.String(), stderr.String())
		}
	}
	if _, err := os.Stat("aer.svg"); err != nil {
		t.Error(err)
	}
}
