package command

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"dragoman/device"
	"dragoman/internal/atomicfile"
)

// Translate translates recordings or lines of text.
var Translate = Command{
	Usage:   "translate [--pack FILE] --from CODE [--json] [-o OUT.wav] (IN.wav... | --text)",
	Summary: "Translate recordings, or lines of text",
	Help: `The wearer's language is matched to the pack's fixed phrases; the guest's is
recognised freely and translated by its rules. Each recording or line gives one
line, which is empty if it was not understood. A word without a rule prints as
[word] and sounds as a tone. A recording of more than 20 seconds is cut into
turns at its pauses. "-" is standard input.`,
	Example: `translate --from acm -o english.wav guest.wav
translate --from eng --addressee woman --json wearer.wav
translate --from acm --expect number age.wav
translate --from acm --text < sentences.txt`,
	Setup: func(flags *flag.FlagSet) Action {
		var o translateOptions
		flags.StringVar(&o.pack, "pack", "", "the language pack, a `FILE` from 'dragoman pack build'")
		flags.StringVar(&o.from, "from", "", "the `CODE` of the language that is spoken")
		flags.StringVar(&o.output, "o", "", "also speak the translations into this WAV `FILE`")
		flags.StringVar(&o.addressee, "addressee", "man", "`WHO` the guest is: man or woman")
		flags.StringVar(&o.expect, "expect", "", "lean toward a `KIND` of reply from the guest; 'dragoman pack inspect' lists them")
		flags.BoolVar(&o.json, "json", false, "print an object a line: file, heard, translation, confidence, accepted")
		flags.BoolVar(&o.text, "text", false, "translate the lines of standard input")
		flags.BoolVar(&o.session, "session", false, sessionHelp)
		return o.run
	},
}

type translateOptions struct {
	pack, from, output, addressee, expect string
	json, text, session                   bool
}

var addressees = map[string]device.Addressee{"man": device.Man, "woman": device.Woman}

func (o *translateOptions) run(ctx context.Context, env Env, paths []string) error {
	if err := o.check(paths); err != nil {
		return err
	}
	pack, err := env.OpenPack(o.pack)
	if err != nil {
		return err
	}
	defer pack.Close()
	from, listener, err := o.sides(pack)
	if err != nil {
		return err
	}
	if err := pack.Verify(); err != nil {
		return err
	}
	j := &translation{translateOptions: o, env: env, phrases: pack, to: addressees[o.addressee]}
	if j.translator, err = pack.NewTranslator(from); err != nil {
		return err
	}
	j.translator.Address(j.to)
	if o.output != "" {
		if j.speech.speaker, err = pack.NewSpeaker(listener); err != nil {
			return err
		}
	}
	if o.text {
		return j.lines(ctx)
	}
	return j.recordings(ctx, paths)
}

func (o *translateOptions) check(paths []string) error {
	_, known := addressees[o.addressee]
	switch {
	case o.from == "":
		return usagef("--from is required")
	case !known:
		return usagef("--addressee is man or woman, not %q", o.addressee)
	case o.text && len(paths) > 0:
		return usagef("--text reads standard input and takes no other arguments")
	case !o.text && len(paths) == 0:
		return usagef("name at least one recording, or give --text")
	case o.output == "-":
		return usagef("standard output carries the text, so -o needs a file")
	}
	if o.output == "" {
		return nil
	}
	err := atomicfile.Check(o.output, append(paths, o.pack)...)
	if errors.Is(err, atomicfile.ErrIsInput) {
		return usagef("-o %v", err)
	}
	return err
}

func (o *translateOptions) sides(pack *device.Pack) (from, listener device.Side, err error) {
	guest, wearer := pack.Language(device.Guest), pack.Language(device.Wearer)
	switch code := strings.ToLower(o.from); {
	case code != guest && code != wearer:
		return 0, 0, usagef("the pack %s translates from %s or %s, not from %q", pack.Name(), guest, wearer, o.from)
	case code == wearer && o.expect != "":
		return 0, 0, usagef("--expect is for the guest's replies, so it goes with --from %s", guest)
	case code == wearer:
		return device.Wearer, device.Guest, nil
	case o.expect != "" && !slices.Contains(pack.Replies(), o.expect):
		return 0, 0, usagef("the pack %s has no reply of the kind %q, only of these: %s", pack.Name(), o.expect, strings.Join(pack.Replies(), ", "))
	}
	return device.Guest, device.Wearer, nil
}

// A translation is one run of the command.
type translation struct {
	*translateOptions
	env        Env
	phrases    *device.Pack
	translator *device.Translator
	to         device.Addressee
	speech     speech
}

// A record is the outcome of a recording or a line.
type record struct {
	File        string `json:"file"`
	Heard       string `json:"heard"`
	Translation string `json:"translation"`
	Confidence  int    `json:"confidence"`
	Accepted    bool   `json:"accepted"`
	Command     string `json:"command,omitempty"`
}

// lostTurn stands for a refused turn among accepted ones, so that nothing is dropped unseen.
const lostTurn = "[...]"

func (j *translation) recordings(ctx context.Context, paths []string) error {
	recordings := cutter{env: j.env, to: j.translator, session: j.session, begun: func() { j.translator.Expect(j.expect) }}
	// Lines are held back, so that a bad recording leaves no partial output.
	var out, notes bytes.Buffer
	for _, path := range paths {
		rec := record{File: path}
		if err := recordings.play(ctx, path, func() error { return j.addTurn(&rec, j.translator.End()) }); err != nil {
			return err
		}
		j.speech.endRecord(rec.Accepted)
		if !j.json {
			fmt.Fprintf(&notes, "%s: %s\n", path, rec.describe())
		}
		if err := j.print(&out, rec); err != nil {
			return err
		}
	}
	if err := j.speech.save(j.output); err != nil {
		return err
	}
	_, _ = notes.WriteTo(j.env.Stderr)
	_, err := out.WriteTo(j.env.Stdout)
	return err
}

func (j *translation) lines(ctx context.Context) error {
	err := j.env.EachLine(func(number int, line string) error {
		rec := record{File: "-"}
		if err := j.addTurn(&rec, j.translator.Text(strings.TrimSpace(strings.TrimPrefix(line, "\ufeff")))); err != nil {
			return err
		}
		j.speech.endRecord(rec.Accepted)
		switch {
		case j.json:
		case rec.Command != "":
			fmt.Fprintf(j.env.Stderr, "line %d: this is the headset's command %q\n", number, rec.Command)
		case !rec.Accepted && rec.Heard != "" && strings.EqualFold(j.from, j.phrases.Language(device.Wearer)):
			fmt.Fprintf(j.env.Stderr, "line %d: this is not in the phrasebook\n", number)
		}
		if err := j.print(j.env.Stdout, rec); err != nil {
			return err
		}
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	return j.speech.save(j.output)
}

// addTurn adds a turn to its record, whose confidence is that of its weakest turn.
func (j *translation) addTurn(rec *record, turn *device.Result) error {
	if rec.Heard == "" || len(turn.Heard) > 0 && turn.Confidence < rec.Confidence {
		rec.Confidence = turn.Confidence
	}
	if len(turn.Heard) == 0 {
		return nil
	}
	translated := string(turn.Translation)
	if !turn.Accepted {
		translated = lostTurn
	}
	rec.Heard = strings.TrimSpace(rec.Heard + " " + string(turn.Heard))
	rec.Translation = strings.TrimSpace(rec.Translation + " " + translated)
	rec.Accepted = rec.Accepted || turn.Accepted
	if phrase := j.phrases.Phrase(turn.Phrase); phrase.Command {
		rec.Command = phrase.ID
		return nil
	}
	return j.speech.add(turn, j.to)
}

func (j *translation) print(w io.Writer, rec record) error {
	if !rec.Accepted {
		rec.Translation = ""
	}
	if !j.json {
		_, err := fmt.Fprintln(w, rec.Translation)
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(rec)
}

func (rec *record) describe() string {
	switch {
	case rec.Heard == "":
		return "heard no words"
	case !rec.Accepted:
		return fmt.Sprintf(`not understood; the best guess was "%s" (confidence %d)`, rec.Heard, rec.Confidence)
	case rec.Command != "":
		return fmt.Sprintf(`heard "%s" (confidence %d), the headset's command %q`, rec.Heard, rec.Confidence, rec.Command)
	}
	return fmt.Sprintf(`heard "%s" (confidence %d)`, rec.Heard, rec.Confidence)
}
