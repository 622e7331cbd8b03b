package voice

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"dragoman/internal/pcm"
	"dragoman/internal/voicefile"
)

// phoneNames is flite's phone set: the pause, the vowels, the consonants. It is
// that of the CMU dictionary, with a phone of its own for the unstressed ah.
var phoneNames = strings.Fields(`pau ax ah aa ae ao aw ay eh er ey ih iy ow oy uh uw
	b ch d g jh k p t dh f hh l m n ng r s sh th v w y z zh`)

const (
	schwa, strut voicefile.Phone = 1, 2
	firstStop                    = 17
	lastStop                     = 24
)

func isVowel(p voicefile.Phone) bool {
	return p != voicefile.Pause && p%voicefile.MaxPhones < firstStop
}
func isStop(p voicefile.Phone) bool { return p >= firstStop && p <= lastStop }

// parsePhone reads a name in either case, with or without a stress digit.
func parsePhone(name string) (voicefile.Phone, bool) {
	i := slices.Index(phoneNames, strings.ToLower(strings.TrimRight(name, "012")))
	p := voicefile.Phone(max(0, i))
	if isVowel(p) && strings.ContainsAny(name, "12") {
		p |= voicefile.Stressed
	}
	return p, i >= 0
}

// spell writes phones as flite reads them.
func spell(phones []voicefile.Phone) string {
	names := make([]string, len(phones))
	for i, p := range phones {
		if names[i] = phoneNames[p%voicefile.MaxPhones]; isVowel(p) {
			names[i] += strconv.Itoa(int(p / voicefile.Stressed))
		}
	}
	return strings.Join(names, " ")
}

// Of the pause before and after speech, this much belongs to a diphone.
const (
	pauseBefore = 24 * millisecond
	pauseAfter  = 48 * millisecond
)

var installedVoices = sync.OnceValue(func() []string {
	out, _ := run(context.Background(), "", "flite", "-lv")
	_, names, _ := strings.Cut(string(out), ":")
	return strings.Fields(names)
})

// flite runs flite with extra words in its lexicon, and notes the phones that it said in e.
func flite(ctx context.Context, e *entry, voice, lexicon string, args ...string) ([]int16, error) {
	// Given another name, flite would fetch it as an address, or quietly use its default.
	if known := installedVoices(); len(known) > 0 && !slices.Contains(known, voice) {
		return nil, fmt.Errorf("flite has no voice %q; it has %s", voice, strings.Join(known, ", "))
	}
	dir, err := os.MkdirTemp("", "dragoman-flite-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	lexiconPath, wavPath := filepath.Join(dir, "lexicon"), filepath.Join(dir, "speech.wav")
	if err := os.WriteFile(lexiconPath, []byte(lexicon), 0o600); err != nil {
		return nil, err
	}
	out, err := run(ctx, "", "flite", append([]string{"-voice", voice, "-add_lex", lexiconPath, "-psdur", "-o", wavPath}, args...)...)
	if err != nil {
		return nil, err
	}
	samples, err := pcm.ReadFile(wavPath)
	if err != nil {
		return nil, fmt.Errorf("flite wrote no sound: %w", err)
	}
	e.Phones, e.Ends = nil, nil
	for field := range strings.FieldsSeq(string(out)) {
		name, time, _ := strings.Cut(field, ":")
		phone, known := parsePhone(name)
		seconds, err := strconv.ParseFloat(time, 64)
		if !known || err != nil {
			return nil, fmt.Errorf("flite's voice %s said %q, which is not a phone of its English with a time", voice, field)
		}
		e.Phones, e.Ends = append(e.Phones, phone), append(e.Ends, min(len(samples), int(seconds*pcm.Rate)))
	}
	n := len(e.Ends)
	if n < 3 || e.Phones[0] != voicefile.Pause || e.Phones[n-1] != voicefile.Pause || len(samples) > maxClip {
		return nil, fmt.Errorf("flite's reading of %.60q is empty, or longer than %d seconds", args[len(args)-1], maxSeconds)
	}
	from, to := e.Ends[0]-pauseBefore-voicefile.Margin, e.Ends[n-2]+pauseAfter+voicefile.Margin
	cut := make([]int16, to-from)
	copy(cut[max(0, -from):], samples[max(0, from):])
	for i := range e.Ends {
		e.Ends[i] = min(to, e.Ends[i]) - from
	}
	return level(cut), nil
}

// textClip has flite read a text, each word with the phones that the voice will ask for.
func textClip(voice string, t text, phones [][]voicefile.Phone) *clip {
	c := &clip{budget: fliteBudget}
	c.Hash = hashOf("flite", voice, t.punctuated(), phones, c.budget)
	for i, word := range t.words {
		var edges voicefile.Place
		if i == 0 || t.breaks[i-1] != voicefile.NoBreak {
			edges |= voicefile.FirstWord
		}
		if t.breaks[i] != voicefile.NoBreak {
			edges |= voicefile.LastWord
		}
		c.slots = voicefile.AppendSlots(c.slots, []byte(word), phones[i], edges)
	}
	read := func(ctx context.Context, e *entry, t text) ([]int16, error) {
		var lexicon strings.Builder
		for i, word := range t.words {
			fmt.Fprintf(&lexicon, "%s : %s\n", word, spell(phones[i]))
		}
		return flite(ctx, e, voice, lexicon.String(), "-t", t.punctuated())
	}
	c.produce = func(ctx context.Context, e *entry) ([]int16, error) {
		if !strings.ContainsRune(t.key(), voicefile.LetterMark) {
			if samples, err := read(ctx, e, t); err != nil || e.said(c.slots) {
				return samples, err
			}
		}
		// Flite has its own ideas about abbreviations, but none about made-up names.
		disguised := text{breaks: t.breaks, question: t.question}
		for i := range t.words {
			disguised.words = append(disguised.words, fmt.Sprintf("ba%ca%ca", 'b'+i/24%24, 'b'+i%24))
		}
		samples, err := read(ctx, e, disguised)
		if err == nil && !e.said(c.slots) {
			err = fmt.Errorf("flite does not read %q with the pronunciations that it is given", t.key())
		}
		return samples, err
	}
	return c
}

// said reports whether the clip has the phones of slots, pauses aside. Flite may
// change a vowel to suit the next word.
func (e *entry) said(slots []voicefile.Slot) bool {
	spoken := slices.DeleteFunc(slices.Clone(e.Phones), func(p voicefile.Phone) bool { return p == voicefile.Pause })
	return slices.EqualFunc(spoken, slots, func(p voicefile.Phone, s voicefile.Slot) bool {
		return p == s.Phone || isVowel(p) && isVowel(s.Phone)
	})
}

// phoneClip has flite say a run of phones that is no word.
func phoneClip(voice string, phones []voicefile.Phone) *clip {
	c := &clip{budget: fliteBudget}
	c.Hash = hashOf("flite phones", voice, phones, c.budget)
	for _, p := range phones {
		if p != voicefile.Pause {
			c.slots = append(c.slots, voicefile.Slot{Phone: p, Place: p / voicefile.Stressed * voicefile.InStress})
		}
	}
	c.produce = func(ctx context.Context, e *entry) ([]int16, error) {
		return flite(ctx, e, voice, "", "-p", "pau "+spell(phones)+" pau")
	}
	return c
}
