package audioio

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
)

func speech(t *testing.T) (path string, samples []int16) {
	t.Helper()
	path = testenv.Installed(t, "/usr/share/pocketsphinx/test/data/cards/001.wav")
	samples, err := pcm.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, samples
}

func output(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	out, err := exec.Command(testenv.Tool(t, program), args...).Output()
	if err != nil {
		t.Fatalf("%s %q: %v", program, args, err)
	}
	return out
}

func fromPipe(t *testing.T, data []byte) ([]int16, error) {
	t.Helper()
	s, err := Open(t.Context(), "-", bytes.NewBuffer(data))
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.ReadAll()
}

// signalToNoise is infinite for equal sounds.
func signalToNoise(want, got []int16) float64 {
	signal, noise := 1e-9, 0.0
	for i, v := range want[:min(len(want), len(got))] {
		signal += float64(v) * float64(v)
		noise += (float64(v) - float64(got[i])) * (float64(v) - float64(got[i]))
	}
	return 10 * math.Log10(signal/noise)
}

var exact = math.Inf(1)

func TestFilesAsSoxSavesThem(t *testing.T) {
	source, want := speech(t)
	for _, c := range []struct {
		format, effect string
		decibels       float64
	}{
		{"-b 24", "", exact}, {"-b 32", "", exact}, {"-e float -b 32", "", exact}, {"-e float -b 64", "", exact},
		{"-B", "", exact}, {"-c 2", "", exact}, {"", "remix 0 1", exact}, {"-b 24", "remix 1 0", exact},
		{"-b 8", "", 25}, {"-e mu-law", "", 30}, {"-e a-law", "", 30},
		{"-r 8000", "", 8}, {"-r 22050", "", 28}, {"-r 44100 -c 2", "", 28}, {"-r 48000", "", 28}, {"-r 96000 -b 24", "", 28},
	} {
		path := filepath.Join(t.TempDir(), "in.wav")
		output(t, "sox", slices.Concat([]string{"-D", source}, strings.Fields(c.format), []string{path}, strings.Fields(c.effect))...)
		got, err := ReadFile(t.Context(), path)
		if err != nil || len(got) < len(want)-1 || len(got) > len(want)+1 || signalToNoise(want, got) < c.decibels {
			t.Errorf("%+v: %d samples of %d, at %.0f dB, %v", c, len(got), len(want), signalToNoise(want, got), err)
		}
	}
}

func TestPipes(t *testing.T) {
	source, want := speech(t)
	for name, data := range map[string][]byte{
		"sox":         output(t, "sox", "--ignore-length", source, "-t", "wav", "-"),
		"ffmpeg":      output(t, "ffmpeg", "-i", source, "-f", "wav", "-"),
		"ffmpeg RF64": output(t, "ffmpeg", "-i", source, "-rf64", "always", "-f", "wav", "-"),
		"FLAC":        output(t, "sox", source, "-t", "flac", "-"),
	} {
		if got, err := fromPipe(t, data); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %d samples of %d, %v", name, len(got), len(want), err)
		}
	}
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	flac := output(t, "sox", source, "-t", "flac", "-")
	go func() { _ = os.WriteFile(fifo, flac, 0o600) }()
	if got, err := ReadFile(t.Context(), fifo); err != nil || !slices.Equal(got, want) {
		t.Errorf("a named pipe: %d samples of %d, %v", len(got), len(want), err)
	}
}

func TestOtherFormatsGoThroughFFmpeg(t *testing.T) {
	source, want := speech(t)
	dir := t.TempDir()
	// A name may look like an option or an address.
	names := []string{"-take:1.flac", "in.mp3", "in.ogg", "in.m4a"}
	args := []string{"-i", source, "-c:a", "adpcm_ima_wav", filepath.Join(dir, "adpcm.wav")}
	for _, name := range names {
		args = append(args, filepath.Join(dir, name))
	}
	output(t, "ffmpeg", args...)
	t.Chdir(dir)
	for _, name := range append(names, "adpcm.wav") {
		if got, err := ReadFile(t.Context(), name); err != nil || len(got) < len(want)-200 || signalToNoise(want, got) < 10 {
			t.Errorf("%s: %d samples of %d, at %.0f dB, %v", name, len(got), len(want), signalToNoise(want, got), err)
		}
	}
	flac, _ := os.ReadFile(names[0])
	for want, data := range map[string][]byte{
		"standard input: damaged or cut short":                         flac[:len(flac)*3/4],
		"standard input: not a WAV file, and ffmpeg finds no sound in": []byte("word\tphones\n"),
		"standard input: the file is empty":                            nil,
	} {
		if _, err := fromPipe(t, data); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	t.Setenv("PATH", dir)
	if _, err := ReadFile(t.Context(), "in.mp3"); err == nil || !strings.Contains(err.Error(), "in.mp3: not a WAV file") || !strings.Contains(err.Error(), "ffmpeg, which is not installed") {
		t.Errorf("without ffmpeg: %v", err)
	}
}

// TestOtherProjectsFiles compares with a peer's decoding, which then takes our own mixing and resampling.
func TestOtherProjectsFiles(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Shared(t, "data", "wav-formats") + "/*/*.wav")
	if len(paths) < 40 {
		t.Fatalf("only %d files", len(paths))
	}
	refused := map[string]string{
		"test-44100Hz-le-1ch-4bytes-early-eof-no-data.wav": "cut short",
		"test-44100Hz-le-1ch-4bytes-early-eof.wav":         "cut short",
		"test-44100Hz-le-1ch-4bytes-incomplete-chunk.wav":  "cut short",
		"test-8000Hz-le-3ch-5S-24bit-inconsistent.wav":     "do not make frames",
	}
	for _, path := range paths {
		got, err := pcm.ReadFile(path)
		if cause, ok := refused[filepath.Base(path)]; ok || err != nil {
			if !ok || err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: got %v, want %q", path, err, cause)
			}
			continue
		}
		near := func(want []int16, err error) bool {
			return err == nil && slices.EqualFunc(got, want, func(a, b int16) bool { return max(int(a)-int(b), int(b)-int(a)) <= 2 })
		}
		peer := func(program string, args ...string) ([]int16, error) {
			out, _ := exec.Command(testenv.Tool(t, program), args...).Output()
			return fromPipe(t, out)
		}
		if twin, ok := twins[filepath.Base(path)]; ok {
			if !near(pcm.ReadFile(filepath.Join(filepath.Dir(path), twin))) {
				t.Errorf("%s does not sound like %s", path, twin)
			}
		} else if !near(peer("sox", "-D", path, "-L", "-e", "signed", "-b", "16", "-t", "wav", "-")) &&
			!near(peer("ffmpeg", "-i", path, "-c:a", "pcm_s16le", "-f", "wav", "-")) {
			t.Errorf("%s: neither sox nor ffmpeg gives these %d samples", path, len(got))
		}
	}
}

// twins pairs each file that both peers refuse or garble with one that holds the same sound.
var twins = map[string]string{
	// These two put 24 bits at the low end of 4 bytes, for which package pcm has a worked example.
	"pcmwaveformat-24bit-4byte-48kHz-stereo.wav":        "waveformatextensible-24bit-4byte-48kHz-stereo.wav",
	"waveformatextensible-24bit-4byte-48kHz-stereo.wav": "pcmwaveformat-24bit-4byte-48kHz-stereo.wav",
	"test-44100Hz-be-1ch-4bytes.wav":                    "test-44100Hz-le-1ch-4bytes.wav",
	"test-8000Hz-le-3ch-5S-36bit.wav":                   "test-8000Hz-le-3ch-5S-24bit.wav",
	"test-8000Hz-le-3ch-5S-45bit.wav":                   "test-8000Hz-le-3ch-5S-24bit.wav",
	"test-8000Hz-le-3ch-5S-53bit.wav":                   "test-8000Hz-le-3ch-5S-24bit.wav",
}
