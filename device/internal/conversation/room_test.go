package conversation

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"dragoman/device"
	"dragoman/internal/pcm"
	"dragoman/microtrans"
	"dragoman/tts"
)

// In these tests a word is a pitch, and the recognizers accept any word that they
// are given, however faint and whoever said it. So every leak and echo that gets
// past the conversation is translated, and seen.
var words = []string{"stop", "age", "cancel", "repeat", "louder", "quieter", "pause", "resume", "woman", "mumble", "naam", "laa", "gap", "playback"}

func pitch(word string) float64 { return 600 + 200*float64(slices.Index(words, word)) }

const (
	millisecond = pcm.Rate / 1000
	repeatIndex = 100
	delayMS     = 120
)

func fakePhrase(i int) device.Phrase {
	switch {
	case i == repeatIndex:
		return device.Phrase{ID: "please_repeat"}
	case i < 0:
		return device.Phrase{}
	}
	return device.Phrase{ID: words[i], Command: i >= 2 && i <= 8, Expects: map[string]string{"age": "number"}[words[i]]}
}

type fakeTranslator struct {
	side     device.Side
	knows    []string // nil for every word
	loudest  float64
	word     int
	expected []string // at each turn
	samples  int
}

func (f *fakeTranslator) Begin() {
	f.loudest, f.samples, f.expected = 0, 0, append(f.expected, "")
}
func (f *fakeTranslator) Expect(kind string)       { f.expected[len(f.expected)-1] = kind }
func (f *fakeTranslator) Address(device.Addressee) {}

func (f *fakeTranslator) Write(samples []int16) {
	f.samples += len(samples)
	energy, crossings := 0.0, 0
	for i, s := range samples {
		energy += float64(s) * float64(s)
		if i > 0 && (s < 0) != (samples[i-1] < 0) {
			crossings++
		}
	}
	if energy > f.loudest {
		hertz := float64(crossings) / 2 * pcm.Rate / float64(len(samples))
		f.loudest, f.word = energy, min(max(int(math.Round((hertz-600)/200)), 0), len(words)-1)
	}
}

func (f *fakeTranslator) End() *device.Result {
	word := words[f.word]
	r := &device.Result{Heard: []byte(word), Phrase: -1, Accepted: word != "mumble" && (f.knows == nil || slices.Contains(f.knows, word))}
	if r.Accepted {
		r.Translation = []byte(strings.ToUpper(word))
		if f.side == wearer {
			r.Phrase = f.word
		} else if word == "gap" {
			r.Segments = []microtrans.Segment{{Kind: microtrans.Gap, Source: []byte("x")}, {Source: []byte("y")}, {Kind: microtrans.Gap, Source: []byte("z")}}
		}
	}
	return r
}

type fakeSpeaker struct {
	name  string
	said  *[]string
	left  int
	at    int
	fails error
}

func (f *fakeSpeaker) queue(what string, ms int) {
	*f.said, f.left = append(*f.said, f.name+" "+what), ms*millisecond
}
func (f *fakeSpeaker) Say(text []byte) { f.queue(string(text), 1500) }
func (f *fakeSpeaker) Tone(t tts.Tone) {
	f.queue([]string{"(gap)", "(ready)", "(not understood)", "(fault)"}[t], 230)
}
func (f *fakeSpeaker) Reset() { f.left = 0; *f.said = append(*f.said, f.name+" cut off") }

func (f *fakeSpeaker) SayPhrase(i int, to device.Addressee) {
	f.queue(fakePhrase(i).ID+[]string{"", "/f"}[to], 1500)
}

func (f *fakeSpeaker) Read(samples []int16) (int, error) {
	if f.fails != nil {
		return 0, f.fails
	}
	n := min(f.left, len(samples))
	if n == 0 {
		return 0, io.EOF
	}
	for i := range n {
		samples[i] = int16(voice("playback", f.at))
		f.at++
	}
	f.left -= n
	return n, nil
}

// voice is a pitch in syllables: five a second for people, and fewer for the headset.
func voice(word string, sample int) float64 {
	t := float64(sample) / pcm.Rate
	rate := 5.0
	if word == "playback" {
		rate = 3.3
	}
	return 6000 * math.Sin(2*math.Pi*pitch(word)*t) * (0.51 - 0.49*math.Cos(2*math.Pi*rate*t))
}

func gain(dB float64) float64 { return math.Pow(10, dB/20) }

// A line is a word that somebody says for 600 ms, unless ms says otherwise.
type line struct {
	at   int // ms
	side device.Side
	word string
	ms   int
	dB   float64
}

type span struct{ from, to int } // ms

func within(spans []span, ms int) bool {
	return slices.ContainsFunc(spans, func(s span) bool { return s.from <= ms && ms < s.to })
}

// A room carries voices and playback to the microphones.
type room struct {
	Settings
	lines     []line
	seconds   int
	leak      [2]float64 // dB of each side's voice at the other's microphone; zero for -15
	skewMS    int        // by which the guest's card lags the wearer's
	echo      func(ms int, from, mic device.Side) (dB float64)
	noise     float64 // amplitude at both microphones
	button    []span
	missing   []span
	gaps      []span
	knows     [2][]string
	behind    int // Ticks by which the conversation lags
	outerFail error

	said        []string
	turns       []string
	latencies   []int
	volumes     []int
	faults      int
	peak        [2]int16 // of the last utterance
	translators [2]*fakeTranslator
}

func (r *room) run() *room {
	e := engines{phrase: fakePhrase, pleaseRepeat: repeatIndex}
	for side, name := range []string{"inner", "outer"} {
		r.translators[side] = &fakeTranslator{side: device.Side(side), knows: r.knows[side]}
		e.translators[side], e.speakers[side] = r.translators[side], &fakeSpeaker{name: name, said: &r.said}
	}
	e.speakers[guest].(*fakeSpeaker).fails = r.outerFail
	r.DelayMS = delayMS
	r.OnVolume = func(v int) { r.volumes = append(r.volumes, v) }
	r.OnFault = func(error) { r.faults++ }
	r.OnTurn = func(t *Turn) {
		r.turns = append(r.turns, strings.TrimSpace(fmt.Sprintf("%d %s %t %s", t.Side, t.Heard, t.Accepted, t.Untranslated)))
		r.latencies = append(r.latencies, t.LatencyMS)
	}
	c := newConversation(e, r.Settings)

	total := r.seconds * pcm.Rate
	played := [2][]int16{make([]int16, total), make([]int16, total)}
	random := rand.New(rand.NewPCG(1, 2))
	var waiting []Tick
	for at := 0; at < total; at += Block {
		ms := at / millisecond
		tick := Tick{Button: within(r.button, ms), Missing: within(r.missing, ms), Gap: within(r.gaps, ms)}
		for mic := range tick.Heard {
			for i := range Block {
				x := r.air(device.Side(mic), at+i-mic*r.skewMS*millisecond, played)
				tick.Heard[mic][i] = pcm.Clip(int32(x + r.noise*random.NormFloat64()))
			}
		}
		var sound Sound
		if c.Speak(&sound) {
			tick.Played = sound.Cue
			copy(played[sound.To][at:], sound.Samples[:])
			if sound.first {
				r.peak[sound.To] = 0
			}
			r.peak[sound.To] = max(r.peak[sound.To], slices.Max(sound.Samples[:]))
		}
		if waiting = append(waiting, tick); len(waiting) > r.behind {
			c.Hear(&waiting[0])
			waiting = waiting[1:]
		}
	}
	return r
}

func (r *room) air(mic device.Side, at int, played [2][]int16) (x float64) {
	for i := range r.lines {
		l := &r.lines[i]
		length := l.ms
		if length == 0 {
			length = 600
		}
		if i := at - l.at*millisecond; i >= 0 && i < length*millisecond {
			dB := l.dB
			if l.side != mic && !r.OneCard {
				if dB += r.leak[l.side]; r.leak[l.side] == 0 {
					dB -= 15
				}
			}
			x += voice(l.word, i) * gain(dB)
		}
	}
	// The speakers are heard once their buffer has drained and the room has carried the sound.
	if then := at - (delayMS+80)*millisecond; r.echo != nil && then >= 0 {
		for from := range played {
			if s := played[from][then]; s != 0 {
				x += float64(s) * gain(r.echo(at/millisecond, device.Side(from), mic))
			}
		}
	}
	return x
}
