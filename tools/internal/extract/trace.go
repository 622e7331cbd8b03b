package extract

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// A traceReader reads the two ways in which Moses reports the phrases that it used.
type traceReader struct {
	*Moses
	derivations []derivation
	source      string // of the phrase whose translation comes next
}

// segmentEnd follows each target phrase in the output of -report-segmentation, and gives its source words.
var segmentEnd = regexp.MustCompile(`(?:^|\s)\|(\d+)-(\d+)(?:,[^|]*)?\|`)

func (r *traceReader) readSegments(line string) error {
	if len(r.derivations) >= len(r.text) {
		if strings.TrimSpace(line) == "" {
			return nil
		}
		return fmt.Errorf("the text has only %d sentences; give the text that was decoded", len(r.text))
	}
	words := strings.Fields(r.text[len(r.derivations)])
	var d derivation
	covered, from := 0, 0
	for _, m := range segmentEnd.FindAllStringSubmatchIndex(line, -1) {
		first, _ := strconv.Atoi(line[m[2]:m[3]])
		last, _ := strconv.Atoi(line[m[4]:m[5]])
		if first > last || last >= len(words) || covered >= len(words) {
			covered = -1
			break
		}
		d = r.add(d, strings.Join(words[first:last+1], " "), line[from:m[0]])
		covered, from = covered+last-first+1, m[1]
	}
	if covered != len(words) {
		return fmt.Errorf("the phrases do not fit the %d words of the text's sentence; give the text tokenised as it was decoded", len(words))
	}
	r.derivations = append(r.derivations, d)
	return nil
}

func (r *traceReader) add(d derivation, source, target string) derivation {
	if pair, ok := r.pair(source, target); ok && !strings.Contains(target, "|UNK") {
		d = append(d, pair)
	}
	return d
}

// detailsStart begins each sentence in the file of -translation-details.
const detailsStart = "TRANSLATION HYPOTHESIS DETAILS"

func (r *traceReader) readDetails(line string) error {
	label, value, _ := strings.Cut(strings.TrimSpace(line), ":")
	switch label {
	case detailsStart:
		r.derivations = append(r.derivations, nil)
	case "SOURCE":
		_, r.source, _ = strings.Cut(value, "]")
	case "TRANSLATED AS":
		if r.source == "" || len(r.derivations) == 0 {
			return errors.New("TRANSLATED AS must follow " + detailsStart + " and a SOURCE")
		}
		last := &r.derivations[len(r.derivations)-1]
		*last, r.source = r.add(*last, r.source, value), ""
	}
	return nil
}
