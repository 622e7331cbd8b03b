package cli

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"dragoman/tools/internal/toy"
)

func TestUntidyCorpusLinesStayInStep(t *testing.T) {
	var tidy strings.Builder
	for _, pair := range toy.Corpus("qaa", 100, 1).Pairs {
		fmt.Fprintf(&tidy, "%s ||| %s\n", pair.Source, pair.Target)
	}
	// The last three lines are the same pair.
	const untidy = "ana |||\n||| nounz\n\x01 ||| \x02\nana aqa|||qualityz nounz\nana   aqa |||  qualityz  nounz \nana\x01aqa\x7f ||| qualityz\x0b\x0cnounz\n"
	inToyFolder(t, map[string]string{"corpus": untidy + tidy.String(), "pool": "ana\n"})
	for _, flags := range []string{"", "--tokenized", "--model 1", "--model 4", "--posteriors"} {
		out, _ := expectExit(t, 0, "align corpus "+flags, "")
		lines := strings.Split(strings.TrimSuffix(out, "\n"), "\n")
		if len(lines) != 106 || strings.Join(lines[:3], "") != "" || !strings.Contains(lines[3], "0-1") ||
			lines[4] != lines[3] || lines[5] != lines[3] || strings.Contains(out, "NaN") {
			t.Errorf("align %s: %d lines, which start %q", flags, len(lines), lines[:min(len(lines), 6)])
		}
	}
	questions, _ := expectExit(t, 0, "select links corpus -n 1000", "")
	for pair := range 6 {
		if got, want := strings.Count(questions, fmt.Sprintf("\n%d\t", pair)), pair/3*2; got != want {
			t.Errorf("pair %d has %d questions, want %d", pair, got, want)
		}
	}
	_, report := expectExit(t, 0, "smt train corpus --from qaa --to qtt --dev corpus --bias weighted -o s", "")
	for line := 1; line <= 6; line++ {
		if reported := strings.Contains(report, fmt.Sprintf("corpus:%d: a side has no words", line)); reported != (line <= 3) {
			t.Errorf("about line %d, the report is %q", line, report)
		}
	}
	expectExit(t, 0, "rules extract s --text corpus -o r", "")
	const lines, want = "\nana   aqa\n\x01\nana\x01aqa\n", "\nqualityz nounz\n\nqualityz nounz\n"
	for _, command := range []string{"smt translate s", "rules apply r"} {
		if got, _ := expectExit(t, 0, command, lines); got != want {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
	for _, command := range []string{"smt translate --nbest 3 s", "smt eval corpus s"} {
		if out, report := expectExit(t, 0, command, lines); strings.Contains(out+report, "NaN") || strings.Contains(out+report, "Inf") {
			t.Errorf("%s: got %s%s", command, out, report)
		}
	}
}

const iraqiPairs = "وين البيت\twhere is the house\nالبيت كبير\tthe house is big\nعندي 3 كتب\tI have 3 books\n" +
	"وين الكتاب\twhere is the book\nالكتاب كبير\tthe book is big\nعندي بيت\tI have a house\n"

// eachPair writes iraqiPairs with a format for each.
func eachPair(format string) (text string) {
	for line := range strings.Lines(iraqiPairs) {
		source, target, _ := strings.Cut(strings.TrimSpace(line), "\t")
		text += fmt.Sprintf(format, source, target)
	}
	return text
}

func TestEveryFormOfACorpusGivesTheSameResults(t *testing.T) {
	const table = "acm\teng\n" + iraqiPairs
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(table))
	_ = w.Close()
	book, row := excelize.NewFile(), 0
	for line := range strings.Lines(table) {
		row++
		cells := strings.Split(strings.TrimSpace(line), "\t")
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", row), &cells)
	}
	workbook, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	respelled := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(table) }
	forms := map[string]string{
		"c.tsv.gz": zipped.String(),
		"c.xlsx":   workbook.String(),
		"c.tmx": `<tmx><header srclang="ar-IQ"/><body>` +
			eachPair(`<tu><tuv xml:lang="ar-IQ"><seg>%s</seg></tuv><tuv xml:lang="en"><seg>%s</seg></tuv></tu>`) + "</body></tmx>",
		"bars":         eachPair("%s|||%s\n"),
		"headless":     iraqiPairs,
		"twins":        "",
		"vowels":       respelled("ب", "بَ", "ت", "تٌّ"),
		"tatweel":      respelled("ي", "يــ"),
		"presentation": respelled("ب", "\uFE92", "ك", "\uFEDB", "ي", "\uFEF4"),
		"persian":      respelled("ك", "ک", "ي", "ی"),
		"marks":        respelled("وين", "\u200fوين\u200e", "عندي", "\u202bعندي\u202c"),
		"digits":       respelled("3 ك", "٣ ك"),
	}
	inToyFolder(t, map[string]string{"c.tsv": table, "twins.acm": eachPair("%[1]s\n"), "twins.eng": eachPair("%[2]s\n"),
		"pool": "وين البيت\nوين السوق\nعندي 3 كتب\nالكتاب صغير\n"})
	results := func(path string) (all []string) {
		for _, command := range []string{
			"align --posteriors % $", "select links -n 5 % $", "select sentences --seed % $ --dev % --pool pool -n 9",
			"smt train % $ --dev % -o s", "smt translate --nbest 2 s", "smt eval % s",
			"rules extract s --text % $ -o r", "rules dump r", "rules pack % $ -o r", "rules apply r",
		} {
			line := strings.NewReplacer("%", path, "$", "--from acm --to eng").Replace(command)
			out, _ := expectExit(t, 0, line, "وين البيت\nعندي 3 كتب\n")
			all = append(all, command+": "+strings.ReplaceAll(out, path+":", ""))
		}
		return all
	}
	want := results("c.tsv")
	for path, content := range forms {
		if content != "" {
			if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		for i, got := range results(path) {
			if got != want[i] {
				t.Errorf("%s: got %s\nwant %s", path, got, want[i])
			}
		}
	}
}

func TestTextPreparedForOtherToolkitsGivesTheSameModel(t *testing.T) {
	inToyFolder(t, map[string]string{"plain": "a b\nb <unk>\n", "marked": "<s> a b </s>\n<s> b <UNK> </s>\n"})
	for _, flags := range []string{"", "--tokenized"} {
		for _, text := range []string{"plain", "marked"} {
			expectExit(t, 0, fmt.Sprintf("lm estimate %s %s -o m", flags, text), "")
			// The words are a, b and the three reserved ones.
			if model, _ := os.ReadFile("m"); !bytes.Contains(model, []byte("ngram 1=5\nngram 2=6\n")) {
				t.Errorf("%s %s gives\n%s", flags, text, model)
			}
		}
	}
}

func TestInputsThatDoNotSuitTheSystemAreNamed(t *testing.T) {
	inToyFolder(t, map[string]string{"upper": "NOUNZ VERBZ\n", "french.tsv": "fra\teng\noui\tyes\n"})
	expectExit(t, 0, "lm estimate --tokenized upper -o m", "")
	if _, report := expectExit(t, 0, "smt train train.tsv --lm m -o s", ""); !strings.Contains(report, "lacks most words") {
		t.Errorf("a model in capitals gives %q", report)
	}
	if _, report := expectExit(t, 1, "rules extract s --text train.tsv --rules french.tsv -o r", ""); !strings.Contains(report, "french.tsv: the rules are from fra to eng") {
		t.Errorf("rules of other languages give %q", report)
	}
}

func TestTrainingObeysAnswersAboutTokens(t *testing.T) {
	inToyFolder(t, map[string]string{"c.tsv": "qaa\tqtt\n¡ a b\tx , y\n", "known.tsv": "pair\tsource\ttargets\n0\t1\t2\n0\t2\t0\n"})
	expectExit(t, 0, "smt train c.tsv --tokenized --known known.tsv -o s", "")
	if got, _ := expectExit(t, 0, "smt translate s", "a\nb\n"); got != "y\nx\n" {
		t.Errorf("got %q", got)
	}
}
