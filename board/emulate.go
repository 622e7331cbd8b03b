package board

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"dragoman/board/internal/slots"
	"dragoman/internal/atomicfile"
	"dragoman/internal/pcm"
)

const (
	emulator      = "qemu-system-arm"
	emulatedBoard = "versatile"

	// LeadIn is the silence that both microphones get first, while the ready tone sounds.
	LeadIn = time.Second
	// leadOut lets the last turn end. The firmware then finishes what it has to say.
	leadOut = time.Second
	// stickTime lets the board find a USB stick.
	stickTime = 8 * time.Second
	// The file that feeds a microphone repeats its end, so it goes on in silence for this long.
	padding = 10 * time.Minute
)

// An Emulation is one start of an image on the emulated board: an ARM926 with
// 32 MB, two sound cards and a clock that counts 125 M instructions a second.
type Emulation struct {
	Image         string
	Wearer, Guest []int16 // what the microphones hear, at 16 kHz
	Update        string  // a bundle to offer on a USB stick, if any
	Keep          bool    // write what the board stored back to Image
	// Progress is told how many bytes of sound have been played.
	Progress Progress
}

// An Outcome is what the board did.
type Outcome struct {
	Inner, Outer []int16 // from the moment it listened, so LeadIn comes first
	Turns        []byte  // an object of JSON a line
	Report       Report
	Console      []byte
}

// A Report holds what was measured inside the board.
type Report struct {
	BootMS      int    `json:"boot_ms"`     // from power-on until both cards were heard
	PeakRSSKB   int    `json:"peak_rss_kb"` // the firmware's, as the kernel counted it
	Overruns    int    `json:"overruns"`    // of microphones and speakers alike
	Faults      int    `json:"faults"`
	AudioMS     int    `json:"audio_ms"`
	CPUMS       int    `json:"cpu_ms"`       // the firmware's, with the kernel's work for it
	AnonymousKB []int  `json:"anonymous_kb"` // the firmware's private memory, every five seconds
	AvailableKB int    `json:"available_kb"` // what the kernel had to spare at the last of those
	Slot        string `json:"slot"`
	Release     string `json:"release"`
}

// ErrReset means that the board restarted before the run was over.
var ErrReset = errors.New("the board reset")

// Run starts the board and plays it the sound. With ErrReset it returns the Outcome too.
func (e *Emulation) Run(ctx context.Context) (*Outcome, error) {
	if _, err := exec.LookPath(emulator); err != nil {
		return nil, fmt.Errorf("%s is not installed; Debian has it under that name", emulator)
	}
	dir, err := os.MkdirTemp("", "dragoman-board")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	size, err := e.prepare(dir)
	if err != nil {
		return nil, err
	}
	length := LeadIn + time.Duration(max(len(e.Wearer), len(e.Guest)))*time.Second/pcm.Rate + leadOut
	if e.Update != "" {
		length = max(length, stickTime)
	}
	if err := e.execute(ctx, dir, length); err != nil {
		return nil, err
	}
	outcome, finished, err := collect(dir)
	if err != nil {
		return nil, err
	}
	if e.Keep {
		if err := copyBack(filepath.Join(dir, "card"), e.Image, size); err != nil {
			return nil, err
		}
	}
	if !finished {
		return outcome, fmt.Errorf("%s: %w; its console ends: %s", e.Image, ErrReset, lastLine(outcome.Console))
	}
	return outcome, nil
}

// prepare fills dir with the board's files, and returns the size of the image.
func (e *Emulation) prepare(dir string) (size int64, err error) {
	disk, image, err := openDisk(e.Image, false)
	if err != nil {
		return 0, err
	}
	defer image.Close()
	if disk.Config.Board != emulatedBoard {
		return 0, fmt.Errorf("%s: made for the board %q, and only %q is emulated", e.Image, disk.Config.Board, emulatedBoard)
	}
	if info, err := image.Stat(); err != nil || !info.Mode().IsRegular() {
		return 0, cmp.Or(err, fmt.Errorf("%s: not a file; copy a card to one first", e.Image))
	}
	// create extends a file with zeros to the length that grow chooses.
	create := func(name string, content io.Reader, grow func(n int64) int64) {
		if err != nil {
			return
		}
		var f *os.File
		if f, err = os.Create(filepath.Join(dir, name)); err == nil {
			n, errCopy := io.Copy(f, content)
			err = errors.Join(errCopy, f.Truncate(grow(n)), f.Close())
		}
	}
	exact := func(n int64) int64 { return n }
	create("kernel", disk.Section(slots.Boot), exact)
	create("card", image, func(n int64) int64 { // QEMU's SD cards come in powers of two
		size = n
		return 1 << bits.Len64(uint64(n-1))
	})
	var alsa strings.Builder
	for side, samples := range map[string][]int16{"wearer": e.Wearer, "guest": e.Guest} {
		raw, _ := binary.Append(make([]byte, rawBytes(LeadIn)), binary.LittleEndian, samples)
		create(side+".in", bytes.NewReader(raw), func(n int64) int64 { return n + rawBytes(padding) })
		fmt.Fprintf(&alsa, "pcm.%s_in { type file; slave.pcm { type null }; file %q; infile \"%[1]s.in\"; format raw }\n", side, os.DevNull)
		fmt.Fprintf(&alsa, "pcm.%s_out { type file; slave.pcm { type null }; file \"%[1]s.out\"; format raw }\n", side)
	}
	create("alsa.conf", strings.NewReader(alsa.String()), exact)
	if e.Update != "" && err == nil {
		bundle, errOpen := os.Open(e.Update)
		if errOpen != nil {
			return 0, errOpen
		}
		defer bundle.Close()
		err = os.Mkdir(filepath.Join(dir, "stick"), 0o700)
		create("stick/dragoman.update", bundle, exact)
	}
	return size, err
}

// rawBytes returns the size of d of mono sound.
func rawBytes(d time.Duration) int64 { return d.Milliseconds() * pcm.Rate / 1000 * 2 }

func (e *Emulation) arguments(length time.Duration) []string {
	// Buffers as long as the timer's period are what paces the sound. With one
	// output channel QEMU would double the amplitude.
	const pacing = "timer-period=10000,in.try-poll=off,out.try-poll=off,in.frequency=16000,out.frequency=16000," +
		"in.channels=1,out.channels=2,in.buffer-length=10000,out.buffer-length=10000,in.period-length=5000,out.period-length=5000"
	// The card is SD because QEMU serves it within the instruction that asks. A
	// disk that answers later would let a busy host's delays into the board's time.
	args := strings.Fields(`-M versatilepb -m 32 -icount shift=3,sleep=off -no-reboot
		-nic none -display none -monitor none -serial file:console -serial file:probe -kernel kernel
		-audiodev none,id=mute -global pl041.audiodev=mute -device i6300esb
		-drive file=card,if=none,id=card,format=raw,cache=unsafe -device sdhci-pci,id=sdhci -device sd-card,drive=card,bus=/versatile_pci/pci/sdhci/sd-bus`)
	for _, side := range []string{"wearer", "guest"} {
		args = append(args, "-audiodev", fmt.Sprintf("alsa,id=%s,in.dev=%[1]s_in,out.dev=%[1]s_out,%s", side, pacing),
			"-device", fmt.Sprintf("intel-hda,id=%s-hda", side),
			"-device", fmt.Sprintf("hda-duplex,bus=%s-hda.0,audiodev=%[1]s,mixer=off", side))
	}
	if e.Update != "" {
		args = append(args, strings.Fields("-usb -drive file=fat:stick,if=none,id=stick,format=raw,readonly=on -device usb-storage,drive=stick")...)
	}
	// The counter is the Versatile's SYS_24MHZ register, which runs from power-on.
	return append(args, "-append", fmt.Sprintf("console=ttyAMA0 DRAGOMAN_PROBE=/dev/ttyAMA1 DRAGOMAN_FOR=%dms "+
		"DRAGOMAN_COUNTER=0x1000005c DRAGOMAN_COUNTER_HZ=24000000", length.Milliseconds()))
}

func (e *Emulation) execute(ctx context.Context, dir string, length time.Duration) error {
	// A board that hangs is reset by its watchdog. This limit is for one that has none.
	limit := 10*time.Minute + 30*length
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("%s: the board had not finished after %v", e.Image, limit))
	defer cancel()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, emulator, e.arguments(length)...)
	cmd.Dir, cmd.Stderr = dir, &complaints
	cmd.Env = append(os.Environ(), "ALSA_CONFIG_PATH="+filepath.Join(dir, "alsa.conf"))
	if err := cmd.Start(); err != nil {
		return err
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	ticks := time.Tick(200 * time.Millisecond)
	for stopped := error(nil); ; {
		select {
		case err := <-ended:
			if err != nil {
				return cmp.Or(stopped, context.Cause(ctx), fmt.Errorf("%s: %w: %s", emulator, err, lastLine(complaints.Bytes())))
			}
			return nil
		case <-ticks:
			info, err := os.Stat(filepath.Join(dir, "wearer.out"))
			if err == nil && e.Progress != nil {
				if err := e.Progress("running", min(info.Size()/2, rawBytes(length)), rawBytes(length)); err != nil {
					stopped = err
					cancel()
				}
			}
		}
	}
}

// collect reads what the board left in dir, and whether its firmware came to a proper end.
func collect(dir string) (o *Outcome, finished bool, err error) {
	read := func(name string) []byte {
		data, errRead := os.ReadFile(filepath.Join(dir, name))
		if !errors.Is(errRead, os.ErrNotExist) { // a speaker that never played has no file
			err = cmp.Or(err, errRead)
		}
		return data
	}
	o = &Outcome{Inner: leftChannel(read("wearer.out")), Outer: leftChannel(read("guest.out"))}
	o.Console = bytes.ReplaceAll(read("console"), []byte("\r"), nil)
	o.Report.AnonymousKB = []int{}
	for line := range bytes.Lines(read("probe")) {
		var fields map[string]json.RawMessage
		if json.Unmarshal(line, &fields) != nil {
			continue // cut off by a reset
		}
		if fields["heard"] != nil {
			o.Turns = append(append(o.Turns, bytes.TrimSpace(line)...), '\n')
			continue
		}
		// Each other line holds some fields of the report.
		samples := o.Report.AnonymousKB
		o.Report.AnonymousKB = nil
		err = cmp.Or(err, json.Unmarshal(line, &o.Report))
		o.Report.AnonymousKB = append(samples, o.Report.AnonymousKB...)
		finished = fields["overruns"] != nil || finished && fields["boot_ms"] == nil
	}
	return o, finished, err
}

func leftChannel(stereo []byte) []int16 {
	mono := make([]int16, len(stereo)/4)
	for i := range mono {
		mono[i] = int16(binary.LittleEndian.Uint16(stereo[4*i:]))
	}
	return mono
}

func copyBack(card, image string, size int64) error {
	f, err := os.Open(card)
	if err != nil {
		return err
	}
	defer f.Close()
	return atomicfile.Write(image, func(w io.Writer) error {
		_, err := io.CopyN(w, f, size)
		return err
	})
}

func lastLine(text []byte) string {
	// The kernel's last words are the same after any failure.
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	for len(lines) > 1 && strings.Contains(lines[len(lines)-1], "reboot: ") {
		lines = lines[:len(lines)-1]
	}
	return lines[len(lines)-1]
}
