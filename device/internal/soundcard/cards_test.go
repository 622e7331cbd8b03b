package soundcard

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"dragoman/device"
	"dragoman/device/internal/conversation"
)

// A bench is a sound system whose time passes only while a stream blocks.
type bench struct {
	now     float64 // seconds
	cards   []*card
	notices []error
}

// A card hears a 1 kHz tone on its last channel. It has one rate and one channel count.
type card struct {
	name           string
	rate, channels int
	ppm            float64 // by which its clock is fast
	gone, quiet    bool
	waking         float64 // seconds that it loses each time its output starts
	played         []int16
	longestQueue   float64 // seconds
}

func (b *bench) start() (devices []Device, err error) {
	for i, c := range b.cards {
		if !c.gone {
			devices = append(devices, Device{i, c.name, c.channels, c.channels, c.rate, i == 0, i == 0})
		}
	}
	return devices, nil
}

func (b *bench) stop() {}

func (b *bench) open(d Device, input bool, rate, channels int) (stream, error) {
	if c := b.cards[d.Index]; rate == c.rate && channels == c.channels {
		return &fakeStream{bench: b, card: c, input: input}, nil
	}
	return nil, errors.New("invalid format")
}

type fakeStream struct {
	*bench
	*card
	input   bool
	started float64
	moved   int // frames
}

func (s *fakeStream) speed() float64 { return float64(s.rate) * (1 + s.ppm/1e6) }
func (s *fakeStream) size() int      { return s.rate * bufferBlocks / 50 }
func (s *fakeStream) start() error   { s.started = s.now; return nil }

// close drops what is queued, as PortAudio does.
func (s *fakeStream) close() {
	if queued := (s.size() - s.available()) * s.channels; !s.input && queued > 0 {
		s.played = s.played[:max(0, len(s.played)-queued)]
	}
}

func (s *fakeStream) available() int {
	due := int((s.now-s.started)*s.speed()) - s.moved
	if s.input {
		return due
	}
	return s.size() + due
}

func (s *fakeStream) transfer(frames []int16) (err error) {
	if s.gone {
		return errors.New("no such device")
	}
	if s.moved == 0 && !s.input {
		s.started = s.now
	}
	if s.available() > s.size() {
		s.started, s.moved, err = s.now, 0, errOverrun
	}
	n := len(frames) / s.channels
	s.now += float64(max(0, n-s.available())) / s.speed()
	switch {
	case s.quiet:
	case s.input:
		clear(frames)
		for i := range n {
			frames[(i+1)*s.channels-1] = tone(s.moved+i, s.rate)
		}
	case float64(s.moved) < s.waking*s.speed():
		s.played = append(s.played, make([]int16, len(frames))...)
	default:
		s.played = append(s.played, frames...)
	}
	if s.moved += n; !s.input {
		s.longestQueue = max(s.longestQueue, float64(s.size()-s.available())/s.speed())
	}
	return err
}

func tone(i, rate int) int16 { return int16(10000 * math.Sin(2*math.Pi*1000*float64(i)/float64(rate))) }

func (b *bench) openCards(t *testing.T, wait bool) *Cards {
	t.Helper()
	names := Names{Sides: len(b.cards)}
	for i, c := range b.cards {
		names.Microphones[i], names.Speakers[i] = c.name, c.name
	}
	cards, err := open(b, names, wait, func(err error) { b.notices = append(b.notices, err) }, func(d time.Duration) { b.now += d.Seconds() })
	if err != nil {
		t.Fatal(err)
	}
	return cards
}

// exchange runs for some blocks, playing the tone to a side, or to nobody if that is negative.
func exchange(c *Cards, blocks int, to device.Side) (last conversation.Tick, gaps int) {
	sound := &conversation.Sound{Cue: conversation.Cue{To: to}}
	for i := range sound.Samples {
		sound.Samples[i] = tone(i, 16000)
	}
	if to < 0 {
		sound = nil
	}
	for range blocks {
		if _ = c.Read(&last); last.Gap {
			gaps++
		}
		_ = c.Write(sound)
	}
	return last, gaps
}

// amplitude returns that of the 1 kHz component of one channel.
func amplitude(frames []int16, rate, channels int) float64 {
	var re, im float64
	for i := 0; i < len(frames); i += channels {
		sin, cos := math.Sincos(2 * math.Pi * 1000 * float64(i/channels) / float64(rate))
		re, im = re+cos*float64(frames[i]), im+sin*float64(frames[i])
	}
	return 2 * math.Hypot(re, im) / float64(len(frames)/channels)
}

func TestRatesAndChannelsAreConverted(t *testing.T) {
	for _, form := range [][2]int{{16000, 1}, {16000, 2}, {8000, 1}, {11025, 1}, {44100, 2}, {48000, 2}, {96000, 4}} {
		rate, channels := form[0], form[1]
		b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1}, {name: "b", rate: rate, channels: channels}}}
		cards := b.openCards(t, false)
		tick, _ := exchange(cards, 100, device.Guest)
		played := b.cards[1].played
		heard, said := amplitude(tick.Heard[device.Guest][:], 16000, 1), amplitude(played[len(played)-rate*channels+channels-1:], rate, channels)
		if math.Abs(heard-10000) > 100 || math.Abs(said-10000) > 100 || cards.Overruns() > 0 || slices.Max(b.cards[0].played) > 0 {
			t.Errorf("%d Hz, %d channels: heard %.0f and played %.0f of 10000, with %d overruns", rate, channels, heard, said, cards.Overruns())
		}
	}
}

func TestClocksThatDifferNeitherOverrunNorLag(t *testing.T) {
	for _, ppm := range []float64{-500, 500} {
		b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1, quiet: true}, {name: "b", rate: 16000, channels: 1, ppm: ppm, quiet: true}}}
		cards := b.openCards(t, false)
		exchange(cards, 3600*50, -1) // in which the clocks part by 1.8 s
		if queue := max(b.cards[0].longestQueue, b.cards[1].longestQueue); cards.Overruns() > 0 || queue > Delay.Seconds()+0.07 {
			t.Errorf("%v ppm: %d overruns, and up to %.3f s queued", ppm, cards.Overruns(), queue)
		}
	}
}

func TestAWordIsHeardWholeOnAnOutputThatIsSlowToWakeAndAtTheEnd(t *testing.T) {
	b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1, waking: 0.5}}}
	cards := b.openCards(t, false)
	const word = 15 // blocks
	exchange(cards, 60*50, -1)
	exchange(cards, word, device.Wearer)
	_ = cards.Close()
	// A 1 kHz tone has a peak in each 16 samples.
	if peaks := len(slices.DeleteFunc(b.cards[0].played, func(s int16) bool { return s < 9990 })); peaks != word*block/16 {
		t.Errorf("%d of the word's %d periods were played", peaks, word*block/16)
	}
}

func TestAnOverrunIsSurvived(t *testing.T) {
	b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1}}}
	cards := b.openCards(t, false)
	exchange(cards, 10, -1)
	b.now++
	tick, gaps := exchange(cards, 200, -1)
	if gaps != 1 || cards.Overruns() != 2 || tick.Missing || slices.Max(tick.Heard[0][:]) < 9000 {
		t.Errorf("%d gaps and %d overruns, want one gap and an overrun each way", gaps, cards.Overruns())
	}
}

func TestACardGoesAndComesBack(t *testing.T) {
	for gone := range 2 {
		b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1}, {name: "b", rate: 48000, channels: 2}}}
		cards := b.openCards(t, false)
		exchange(cards, 10, -1)
		b.cards[gone].gone = true
		start := b.now
		if tick, _ := exchange(cards, 250, device.Wearer); !tick.Missing || math.Abs(b.now-start-5) > 0.2 || slices.Max(b.cards[1-gone].played) < 9000 {
			t.Errorf("without card %d: missing is %v, 5 s took %.1f s, or the other card did not play the wearer's tone", gone, tick.Missing, b.now-start)
		}
		b.cards[gone].gone = false
		if tick, _ := exchange(cards, 110, -1); tick.Missing || slices.Max(tick.Heard[gone][:]) < 9000 {
			t.Errorf("card %d is not heard again", gone)
		}
		if len(b.notices) != 2 || !strings.HasPrefix(b.notices[0].Error(), b.cards[gone].name+": ") || b.notices[1] != nil {
			t.Errorf("notices = %v", b.notices)
		}
	}
}

func TestWaitingForTheOnlyCard(t *testing.T) {
	b := &bench{cards: []*card{{name: "a", rate: 16000, channels: 1, gone: true}}}
	cards := b.openCards(t, true)
	if tick, _ := exchange(cards, 50, device.Wearer); !tick.Missing || math.Abs(b.now-1) > 0.01 {
		t.Errorf("missing is %v, and a second took %.2f s", tick.Missing, b.now)
	}
	b.cards[0].gone = false
	if tick, _ := exchange(cards, 60, device.Guest); tick.Missing || slices.Max(b.cards[0].played) < 9000 {
		t.Error("the card is not used for the guest too")
	}
}

func TestFind(t *testing.T) {
	devices := []Device{
		{Index: 0, Name: "HDA Intel: HDMI 2 (hw:0,3)", Outputs: 8},
		{Index: 1, Name: "USB Audio (hw:1,0)", Inputs: 1, Outputs: 2},
		{Index: 2, Name: "USB Headset (hw:2,0)", Inputs: 1, Outputs: 2},
		{Index: 3, Name: "sysdefault", Inputs: 2, Outputs: 2},
		{Index: 4, Name: "default", Inputs: 2, Outputs: 2, DefaultInput: true},
	}
	for name, want := range map[string]string{
		"": "default", "default": "default", "2": "USB Headset", "headset": "USB Headset", "hw:1,0": "USB Audio",
		"usb": `"usb" could be the microphone`, "hdmi": `there is no microphone called "hdmi"`, "0": `there is no microphone called "0"`,
	} {
		d, err := find(devices, name, true)
		if err != nil {
			d.Name = err.Error()
		}
		if !strings.HasPrefix(d.Name, want) {
			t.Errorf("find(%q) = %q, want %q", name, d.Name, want)
		}
	}
}
