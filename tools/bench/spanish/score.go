package main

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"

	"dragoman/tools/internal/languages"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/textio"
)

// A turn is a line of `translate --json`.
type turn struct {
	File, Heard, Translation string
	Accepted                 bool
}

// score prints one line of figures. A refused turn counts in WER by its best
// words, and in BLEU as silence, which is what the wearer would get.
func score(w io.Writer, table, results string) error {
	references, err := textio.ReadTable(table, "audio", "text", "eng")
	if err != nil {
		return err
	}
	turns := map[string]turn{}
	err = textio.EachFileLine(results, func(_ int, line string) error {
		var t turn
		if err := json.Unmarshal([]byte(line), &t); err != nil {
			return fmt.Errorf("%s: %w", results, err)
		}
		turns[filepath.Base(t.File)] = t
		return nil
	})
	if err != nil {
		return err
	}
	var (
		wer        metric.Errors
		said, want []string
		accepted   int
		english    = languages.Find("eng")
	)
	for _, row := range references.Rows {
		t, ok := turns[filepath.Base(row.Get("audio"))]
		if !ok {
			return row.Errorf("%s has no result for it", results)
		}
		wer.Add(metric.WER(unaccented(t.Heard), unaccented(row.Get("text"))))
		if t.Accepted {
			accepted++
		} else {
			t.Translation = ""
		}
		// The translator writes numbers in digits, and the references have words.
		said, want = append(said, strings.Join(english.Spoken(t.Translation), " ")), append(want, row.Get("eng"))
	}
	_, err = fmt.Fprintf(w, "%d prompts, %d words: WER %.1f%%, %d accepted, BLEU %.1f\n",
		len(want), wer.Words, wer.Score(), accepted, metric.CorpusBLEU(said, want))
	return err
}

// unaccented returns words without accents, which Debian's script mostly leaves out.
func unaccented(text string) []string {
	return metric.Words(strings.NewReplacer("\u0301", "", "\u0303", "", "\u0308", "").Replace(norm.NFD.String(text)))
}
