package cli

import (
	"os"
	"strings"
	"testing"
)

// runRules runs a rules command, and returns its status and all that it printed.
func runRules(stdin string, args ...string) (int, string) {
	var out strings.Builder
	status := Main(append([]string{"rules"}, args...), strings.NewReader(stdin), &out, &out)
	return status, out.String()
}

func TestRulesCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	const table = "acm\teng\nوين المستشفى\tWhere is the hospital?\nعمري {n} سنة\tI am {n}\nگال\t\"he said \"\"\"\nأكو\tthere is\n"
	for name, text := range map[string]string{
		"rules.tsv": table,
		"twice.tsv": table + "اكو\tis\n",
		"table":     "casa ||| house ||| 1 1 1 1\nla ||| the ||| 1 1 1 1\n",
		"text.es":   "la casa\n",
		"text.en":   "the house\n",
		"mine.csv":  "spa,eng\ncasa,home\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		args, stdin string
		status      int
		want        string
	}{
		{"pack rules.tsv -o r.bin", "", 0, "4 rules in"},
		{"dump r.bin", "", 0, table},
		{"apply r.bin", "وَين، المستشفي؟\r\n\nعمري خمسة وعشرين سنه\nاكو ماي", 0, "Where is the hospital?\n\nI am 25\nthere is [ماي]\n"},
		{"apply --explain r.bin", "اكو ٣\n", 0, "there is 3\tاكو = there is\t3 = 3\n"},
		{"pack twice.tsv -o none.bin", "", 1, `twice.tsv:6: "اكو" counts as the same as "أكو", which has the translation "there is" on line 5`},
		{"pack rules.tsv -o rules.tsv", "", 2, "would overwrite the input"},
		{"apply rules.tsv", "", 1, "rules.tsv: this is not a packed rule file"},
		{"extract table --text text.es --dev text.es --plot p.svg --rules mine.csv -o e.bin", "", 0, "coverage 100.0% of words"},
		{"apply e.bin", "La casa\n", 0, "the home\n"},
		{"extract table --text text.es --budget 20 -o none.bin", "", 1, "more than the budget of 20"},
		{"extract table --text text.es --budget lots -o none.bin", "", 2, "such as 32KiB"},
		{"extract missing --text text.es -o none.bin", "", 1, "missing: no such file"},
	} {
		if status, out := runRules(c.stdin, strings.Fields(c.args)...); status != c.status || !strings.Contains(out, c.want) {
			t.Errorf("%s: got status %d and %q, want %d and %q", c.args, status, out, c.status, c.want)
		}
	}
	if _, err := os.Stat("none.bin"); err == nil {
		t.Error("a command that failed left a file")
	}
}
