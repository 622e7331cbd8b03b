package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/process"
)

// said returns the WAV file that the built-in pack makes of a text.
func said(t *testing.T, input string, args ...string) []byte {
	t.Helper()
	var out, log bytes.Buffer
	if status := Main(append([]string{"say", "-o", "-"}, args...), strings.NewReader(input), &out, &log); status != 0 || out.Len() < pcm.Rate/2 {
		t.Fatalf("say %q: status %d, %d bytes, %s", args, status, out.Len(), &log)
	}
	return out.Bytes()
}

func TestSayReadsAsAPersonWould(t *testing.T) {
	for written, spoken := range map[string]string{
		"10": "ten", "1st": "first", "12:01": "twelve oh one", "٢٥": "twenty five", "5am": "five a.m", "CAFÉ": "cafe",
	} {
		if !bytes.Equal(said(t, "", "--lang", "eng", written), said(t, spoken+"\r\n", "-")) {
			t.Errorf("%q does not sound like %q", written, spoken)
		}
	}
	if bytes.Equal(said(t, "", "13"), said(t, "", "30")) {
		t.Error("13 sounds like 30")
	}
	if !bytes.Equal(said(t, "", "--lang", "acm", "good_morning"), said(t, "", "--lang", "acm", "صَباح الخير!")) {
		t.Error("a prompt's id and its text sound different")
	}
}

func TestSayRefusesAndLeavesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.wav")
	for _, c := range []struct {
		lang, text string
		status     int
		want       string
	}{
		{"eng", "bring ماي now", process.Failed, `"ماي" has no pronunciation`},
		{"eng", " ?! ", process.Failed, "no word to say"},
		{"eng", strings.Repeat("go ", 30000), process.Failed, "limit of 64 KiB"},
		{"acm", "no such prompt", process.Failed, "neither the text nor the id"},
		{"fra", "bonjour", process.WrongUsage, "speaks eng and acm"},
	} {
		var log strings.Builder
		status := Main([]string{"say", "--lang", c.lang, "-o", path, c.text}, nil, &log, &log)
		if _, err := os.Stat(path); status != c.status || !strings.Contains(log.String(), c.want) || strings.Count(log.String(), "\n") != 1 || err == nil {
			t.Errorf("%.20q: status %d, %q, file %v", c.text, status, &log, err == nil)
		}
	}
}
