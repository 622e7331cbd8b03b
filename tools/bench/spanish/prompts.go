package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"dragoman/internal/atomicfile"
	"dragoman/tools/internal/metric"
	"dragoman/tools/internal/textio"
)

const (
	sounds  = "/usr/share/asterisk/sounds/es_MX_f_Allison"
	scripts = "/usr/share/doc/asterisk-core-sounds-%[1]s/core-sounds-%[1]s.txt.gz"

	maxWords  = 30 // a longer prompt is no turn in a conversation
	testShare = 5  // one text in so many is set aside
)

// A prompt is one recording, with what it says in both languages.
type prompt struct {
	id, spanish, english string
}

func (p prompt) audio() string { return "audio/" + strings.ReplaceAll(p.id, "/", "_") + ".wav" }

// isTest goes by the text, since some texts were recorded twice.
func (p prompt) isTest() bool { return sha256.Sum256([]byte(p.spanish))[0]%testShare == 0 }

// writePrompts writes the manifests train.tsv and test.tsv, each with a column
// eng, and corpus.tsv, which is the training pairs as a pack's corpus has them.
func writePrompts(dir string) error {
	spanish, err := readScript("es")
	if err != nil {
		return err
	}
	english, err := readScript("en")
	if err != nil {
		return err
	}
	prompts := slices.DeleteFunc(pair(spanish, english), func(p prompt) bool {
		_, err := os.Stat(filepath.Join(sounds, p.id+".g722"))
		return err != nil
	})
	if len(prompts) == 0 {
		return fmt.Errorf("%s: no prompts; install asterisk-core-sounds-es-g722", sounds)
	}
	if err := decode(dir, prompts); err != nil {
		return err
	}
	const header = "audio\tspeaker\ttext\teng\n"
	train, test, corpus := bytes.NewBufferString(header), bytes.NewBufferString(header), bytes.NewBufferString("spa\teng\ttopic\n")
	for _, p := range prompts {
		manifest := test
		if !p.isTest() {
			manifest = train
			fmt.Fprintf(corpus, "%s\t%s\ttelephone\n", p.spanish, p.english)
		}
		fmt.Fprintf(manifest, "%s\tallison\t%s\t%s\n", p.audio(), p.spanish, p.english)
	}
	if err := atomicfile.WriteFile(filepath.Join(dir, "corpus.tsv"), corpus.Bytes()); err != nil {
		return err
	}
	if err := atomicfile.WriteFile(filepath.Join(dir, "test.tsv"), test.Bytes()); err != nil {
		return err
	}
	return atomicfile.WriteFile(filepath.Join(dir, "train.tsv"), train.Bytes())
}

func readScript(language string) (map[string]string, error) {
	text, err := textio.ReadText(fmt.Sprintf(scripts, language))
	return parseScript(text), err
}

// parseScript returns the texts of lines "id: text".
func parseScript(script string) map[string]string {
	texts := map[string]string{}
	for line := range strings.Lines(script) {
		if id, text, ok := strings.Cut(line, ":"); ok && !strings.HasPrefix(id, ";") {
			texts[id] = strings.TrimSpace(text)
		}
	}
	return texts
}

// pair returns the prompts that are speech and have a translation, in the order of their names.
func pair(spanish, english map[string]string) (prompts []prompt) {
	for _, id := range slices.Sorted(maps.Keys(spanish)) {
		// The names of letters are not translations of each other.
		if strings.HasPrefix(id, "letters/") || strings.HasPrefix(id, "phonetic/") {
			continue
		}
		if p := (prompt{id, spoken(spanish, id), spoken(english, id)}); p.spanish != "" && p.english != "" {
			prompts = append(prompts, p)
		}
	}
	return prompts
}

// spoken returns a prompt's words, with numerals as the script's own prompts for
// digits say them. It returns "" if the text does not tell what was said.
func spoken(script map[string]string, id string) string {
	if strings.ContainsAny(script[id], "[(<*#") {
		return ""
	}
	words := metric.Words(script[id])
	for i, word := range words {
		if strings.ContainsAny(word, "0123456789") {
			if words[i] = strings.Join(metric.Words(script["digits/"+word]), " "); words[i] == "" {
				return ""
			}
		}
	}
	if len(words) > maxWords {
		return ""
	}
	return strings.Join(words, " ")
}

// decode gives ffmpeg many files at a time, because it takes longer to start than to decode one.
func decode(dir string, prompts []prompt) error {
	if err := os.MkdirAll(filepath.Join(dir, "audio"), 0o755); err != nil {
		return err
	}
	for batch := range slices.Chunk(prompts, 100) {
		args := []string{"-nostdin", "-v", "error", "-y"}
		for _, p := range batch {
			args = append(args, "-f", "g722", "-i", filepath.Join(sounds, p.id+".g722"))
		}
		for i, p := range batch {
			args = append(args, "-map", strconv.Itoa(i), filepath.Join(dir, p.audio()))
		}
		if out, err := exec.Command("ffmpeg", args...).CombinedOutput(); err != nil {
			return fmt.Errorf("ffmpeg: %w: %s", err, bytes.TrimSpace(out))
		}
	}
	return nil
}
