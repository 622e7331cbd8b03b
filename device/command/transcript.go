package command

import (
	"encoding/json"
	"fmt"
	"sync/atomic"

	"dragoman/device"
	"dragoman/device/internal/conversation"
	"dragoman/device/internal/headset"
	"dragoman/internal/atomicfile"
	"dragoman/internal/container"
	"dragoman/internal/journal"
)

// A transcript passes what happens in a conversation to the output and the journal.
type transcript struct {
	env     Env
	pack    *device.Pack
	journal *journal.Journal // may be nil
	json    bool

	encoder *json.Encoder
	record  turnRecord
	entry   journal.Turn
	line    []byte
	faults  atomic.Int32
}

type turnRecord struct {
	From        string `json:"from"`
	Heard       string `json:"heard"`
	Translation string `json:"translation"`
	Confidence  int    `json:"confidence"`
	Accepted    bool   `json:"accepted"`
	Command     string `json:"command,omitempty"`
	LatencyMS   int    `json:"latency_ms"`
}

func (t *transcript) turn(turn *conversation.Turn) {
	r := &t.record
	*r = turnRecord{t.pack.Language(turn.Side), container.String(turn.Heard), container.String(turn.Translation),
		turn.Confidence, turn.Accepted, turn.Command, turn.LatencyMS}
	// The conversation matters more than its transcript, so a failure to print is passed over.
	if t.json {
		if t.encoder == nil {
			t.encoder = json.NewEncoder(t.env.Stdout)
			t.encoder.SetEscapeHTML(false)
		}
		_ = t.encoder.Encode(r)
	} else {
		outcome := [...]string{" -> ", r.Translation, ""}
		if !r.Accepted {
			outcome = [...]string{" (not understood)", "", ""}
		} else if r.Command != "" {
			outcome = [...]string{" (command: ", r.Command, ")"}
		}
		t.line = t.line[:0]
		for _, piece := range [...]string{r.From, ": ", r.Heard, outcome[0], outcome[1], outcome[2], "\n"} {
			t.line = append(t.line, piece...)
		}
		_, _ = t.env.Stdout.Write(t.line)
	}
	if t.journal != nil {
		t.entry = journal.Turn{Speaker: sideNames[turn.Side], From: r.From, Heard: r.Heard, Translation: r.Translation,
			Untranslated: container.String(turn.Untranslated), Confidence: r.Confidence, Accepted: r.Accepted}
		t.fault(t.journal.Add(&t.entry))
	}
}

func (t *transcript) volume(volume int) {
	if t.journal != nil {
		t.fault(t.journal.SetVolume(volume))
	}
}

func (t *transcript) cards(trouble error) {
	if trouble == nil {
		fmt.Fprintln(t.env.Stderr, "the sound cards are back")
		return
	}
	t.fault(fmt.Errorf("%w; waiting for it", trouble))
}

func (t *transcript) fault(err error) {
	if err != nil {
		t.faults.Add(1)
		fmt.Fprintln(t.env.Stderr, "fault:", err)
	}
}

func (t *transcript) writeReport(path string, h *headset.Headset) error {
	return atomicfile.WriteFile(path, fmt.Appendf(nil, "{\"audio_ms\":%d,\"overruns\":%d,\"faults\":%d}\n",
		h.Heard().Milliseconds(), h.Overruns(), t.faults.Load()))
}

func (t *transcript) close() {
	if t.journal != nil {
		t.fault(t.journal.Close())
	}
}
