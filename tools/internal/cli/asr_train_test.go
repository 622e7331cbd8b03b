package cli

import (
	"os"
	"strings"
	"testing"

	"dragoman/internal/testenv"
)

func TestFromRecordingsToRecognizer(t *testing.T) {
	const english = "/usr/share/pocketsphinx/model/en-us"
	cards := testenv.Installed(t, "/usr/share/pocketsphinx/test/data/cards")
	testenv.Installed(t, english)
	inToyFolder(t, map[string]string{
		"cards.dict":  "ten T EH N\nof AH V\nclubs K L AH B Z\nfour F AO R\nqueen K W IY N\nseven S EH V AH N\nfive F AY V\n",
		"phrases.txt": "ten of clubs\nfour queen of clubs\nseven of clubs\n",
		"cards.tsv": "audio\ttext\n" + cards + "/001.wav\tTen of clubs.\n" + cards + "/002.wav\tfour queen of clubs\n" +
			cards + "/003.wav\tseven of clubs\n" + cards + "/004.wav\tqueen of clubs\n", // the last is "five five"
		"stress.dict": "ten K W IY1 N\nqueen T EH1 N\n",
		"swapped.txt": "Ten of clubs\nQueen of clubs\n",
		"joker.txt":   "ten\n\nten joker\n",
		"wide.toml":   "beam = 5000\n",
		"joker.tsv":   "audio\ttext\n" + cards + "/001.wav\tjoker\n",
	})
	report, _ := expectExit(t, 0, "asr align --am "+english+" --dict cards.dict -o clips cards.tsv", "")
	if strings.Count(report, "\tok\t") != 3 || !strings.Contains(strings.Split(report, "\n")[4], "\tmismatch\t") {
		t.Fatalf("the report is\n%s", report)
	}
	for _, learn := range []string{"train --tying sctm", "adapt --am m.am --augment 1"} {
		expectExit(t, 0, "asr "+learn+" --dict cards.dict -o m.am clips/manifest.tsv", "")
		expectExit(t, 0, "asr build --am m.am --dict cards.dict --phrases phrases.txt -o m.asr", "")
		if got, _ := expectExit(t, 0, "recognize --model m.asr "+cards+"/002.wav", ""); got != "four queen of clubs\n" {
			t.Errorf("after %s it hears %q", learn, got)
		}
	}
	expectExit(t, 0, "asr build --lang eng --dict stress.dict --phrases swapped.txt -o m.asr", "")
	if got, _ := expectExit(t, 0, "recognize --model m.asr "+cards+"/001.wav", ""); got != "queen of clubs\n" {
		t.Errorf("with two of the pack's words swapped by --dict, it hears %q", got)
	}

	for _, c := range []struct {
		status     int
		line, want string
	}{
		{1, "asr train --dict cards.dict -o bad.am joker.tsv", `joker.tsv:2: "joker" has no pronunciation`},
		{1, "asr build --am m.am --dict cards.dict --phrases joker.txt -o bad.am", `joker.txt:3: "joker" has no pronunciation`},
		{1, "asr build --am m.am --dict cards.dict --phrases phrases.txt --tuning wide.toml -o bad.am", "wide.toml: beam is 5000"},
		{1, "asr adapt --am cards.dict --dict cards.dict -o bad.am cards.tsv", "cards.dict: it is neither"},
		{1, "asr train --dict cards.dict -o absent/bad.am cards.tsv", "absent/bad.am: cannot write"},
		{1, "asr align --am m.am --dict cards.dict -o clips cards.tsv", "clips: it exists already"},
		{2, "asr train --dict cards.dict --tying none -o bad.am cards.tsv", "ptm, stm or sctm"},
		{2, "asr adapt --dict cards.dict -o bad.am cards.tsv", "--am"},
	} {
		if _, message := expectExit(t, c.status, c.line, ""); !strings.Contains(message, c.want) {
			t.Errorf("%s: %s", c.line, message)
		}
	}
	if _, err := os.Stat("bad.am"); err == nil {
		t.Error("a failure left a model")
	}
}
