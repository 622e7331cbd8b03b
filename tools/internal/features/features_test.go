package features

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"dragoman/internal/damage"
	"dragoman/internal/mfcc"
	"dragoman/internal/testenv"
)

func realSpeech(t *testing.T) []int16 {
	data, err := os.ReadFile(testenv.Installed(t, "/usr/share/pocketsphinx/test/data/goforward.raw"))
	if err != nil {
		t.Fatal(err)
	}
	pcm := make([]int16, len(data)/2)
	if _, err := binary.Decode(data, binary.LittleEndian, pcm); err != nil {
		t.Fatal(err)
	}
	return pcm
}

// referenceBands is the textbook mel filter bank, in floating point.
func referenceBands(pcm []int16) (frames [][25]float64) {
	fft := fourier.NewFFT(512)
	edge := func(e int) float64 {
		low, high := 2595*math.Log10(1+130.0/700), 2595*math.Log10(1+6800.0/700)
		return math.Round(700*(math.Pow(10, (low+(high-low)*float64(e)/26)/2595)-1)/31.25) * 31.25
	}
	for start := 0; start+410 <= len(pcm); start += 160 {
		x := make([]float64, 512)
		for i := range 410 {
			x[i] = (float64(pcm[start+i]) - 0.97*float64(pcm[max(start+i-1, 0)])) * (0.54 - 0.46*math.Cos(2*math.Pi*float64(i)/409))
		}
		var bands [25]float64
		for k, z := range fft.Coefficients(nil, x) {
			hiss := 162.6 * (1.9409 - 1.94*math.Cos(math.Pi*float64(k)/256))
			for b := range bands {
				hz, l, c, r := float64(k)*31.25, edge(b), edge(b+1), edge(b+2)
				bands[b] += max(min((hz-l)/(c-l), (r-hz)/(r-c)), 0) * 2 / (r - l) * (real(z)*real(z) + imag(z)*imag(z) + hiss)
			}
		}
		frames = append(frames, bands)
	}
	return frames
}

func referenceSuppression(frames [][25]float64) {
	envelope := func(e *float64, x float64) {
		if x < *e {
			*e = (*e + x) / 2
		} else {
			*e += 0.005 * (x - *e)
		}
	}
	var power, noise, floor, peak, gain [25]float64
	for b, x := range frames[0] {
		power[b], noise[b], floor[b] = x, x/20, x/20
	}
	for f := range frames {
		for b, x := range frames[f] {
			power[b] = 0.7*power[b] + 0.3*x
			envelope(&noise[b], power[b])
			clean := max(power[b]-noise[b], 0)
			envelope(&floor[b], clean)
			peak[b] = max(0.85*peak[b], clean)
			if clean < 0.85*peak[b] {
				clean = 0.2 * peak[b]
			}
			gain[b] = min(max(max(clean, floor[b])/power[b], 0.05), 20)
		}
		for b := range gain {
			near, sum := gain[max(b-4, 0):min(b+5, 25)], 0.0
			for _, g := range near {
				sum += g
			}
			frames[f][b] *= sum / float64(len(near))
		}
	}
}

func TestFixedPointFollowsFloatReference(t *testing.T) {
	for _, c := range []struct {
		name      string
		gain      float64
		suppress  bool
		tolerance float64 // of the deltas' RMS
	}{
		{"plain", 1, false, 0.005},
		{"faint", 0.02, false, 0.01},
		{"clipped", 40, false, 0.005},
		{"suppressed", 1, true, 0.03},
	} {
		pcm := realSpeech(t)
		for i, x := range pcm {
			pcm[i] = int16(min(max(float64(x)*c.gain, -32768), 32767))
		}
		bands := referenceBands(pcm)
		if c.suppress {
			referenceSuppression(bands)
		}
		cepstrum := func(f, i int) (sum float64) {
			for b, energy := range bands[f] {
				sum += math.Log(energy) * math.Cos(math.Pi*float64(i)*(float64(b)+0.5)/25)
			}
			return sum * math.Sqrt(float64(min(i+1, 2))/25) * (1 + 11*math.Sin(math.Pi*float64(i)/22))
		}
		config := Default()
		config.RemoveNoise = c.suppress
		got := NewExtractor(config).Utterance(pcm)
		if len(got) != len(bands) {
			t.Fatalf("%s: %d frames, want %d", c.name, len(got), len(bands))
		}
		// Deltas do not depend on the running mean. Nor do the last cepstra
		// relative to one another, as they are flushed together.
		var signal, deviation float64
		compare := func(got float32, want float64) {
			signal, deviation = signal+want*want, deviation+math.Pow(float64(got)-want, 2)
		}
		for f := 3; f < len(got)-3; f++ {
			for i := range mfcc.Cepstra {
				compare(got[f][13+i], cepstrum(f+2, i)-cepstrum(f-2, i))
				compare(got[f][26+i], cepstrum(f+3, i)-cepstrum(f-1, i)-cepstrum(f+1, i)+cepstrum(f-3, i))
				if last := len(got) - 1; f > last-15 {
					compare(got[f][i]-got[last][i], cepstrum(f, i)-cepstrum(last, i))
				}
			}
		}
		if ratio := math.Sqrt(deviation / signal); ratio > c.tolerance {
			t.Errorf("%s: features differ from the reference by %.2f%%", c.name, 100*ratio)
		}
	}
}

func TestResetForgetsAndSessionRemembers(t *testing.T) {
	pcm := realSpeech(t)
	e := NewExtractor(Default())
	first, second := e.Utterance(pcm), e.Utterance(pcm)
	e.Reset()
	if reflect.DeepEqual(first, second) || !reflect.DeepEqual(first, e.Utterance(pcm)) {
		t.Error("a session should change the features, and Reset should restore them")
	}
}

const usualParams = "-lowerf 130\n-upperf 6800\n-nfilt 25\n-transform dct\n-lifter 22\n-model ptm\n-cmninit 41,-5\n"

func TestParseSphinxParams(t *testing.T) {
	want := Default()
	want.Prior = [13]float32{41, -5}
	for _, text := range []string{
		usualParams, want.SphinxParams(), "\ufeff" + strings.ReplaceAll(usualParams, "\n", "\r\n"),
		"# from SphinxTrain\n" + usualParams + "-samprate 16000.00 # Hz\n-remove_noise Yes\n-agc \"none\"\n",
	} {
		if c, err := ParseSphinxParams("p", []byte(text)); err != nil || c != want {
			t.Errorf("%q: got %+v, %v", text, c, err)
		}
	}
	for text, cause := range map[string]string{
		"\n-samprate 8000": "p:2: -samprate 8000: only 16000", "-nfilt 400": "400 mel bands", "-nfilt": "no value", "-upperf NaN": "do not fit",
		"": "no settings", "-wlen 0.05": "only 0.025625", "-lda matrix": "no such setting", "-remove_noise maybe": "yes or no", "-cmninit NaN": "13 numbers",
	} {
		if _, err := ParseSphinxParams("p", []byte(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", text, err, cause)
		}
	}
}

// FuzzParams checks that a front end which is accepted can be saved, and runs under every warp.
func FuzzParams(f *testing.F) {
	f.Add([]byte(usualParams))
	f.Add([]byte("-lowerf 7000 -upperf 8000 -nfilt 28 -transform htk"))
	f.Fuzz(func(t *testing.T, text []byte) {
		var c Config
		var err error
		if damage.Within(t, 100*len(text)+2<<20, func() { c, err = ParseSphinxParams("p", text) }); err != nil {
			return
		}
		if again, err := ParseSphinxParams("p", []byte(c.SphinxParams())); err != nil || again != c {
			t.Errorf("%+v came back as %+v, %v", c, again, err)
		}
		e := NewExtractor(c)
		for _, warp := range []float64{0.7, 1, 1.3} {
			if e.SetWarp(warp); len(e.Utterance(make([]int16, 1000))) != 4 {
				t.Error("1,000 samples do not give 4 frames")
			}
		}
	})
}

func TestALongRecordingCanBeStopped(t *testing.T) {
	steps, stop := 0, errors.New("stop")
	_, err := NewExtractor(Default()).Recording(make([]int16, 60*mfcc.SampleRate), func() error {
		if steps++; steps == 2 {
			return stop
		}
		return nil
	})
	if !errors.Is(err, stop) || steps != 2 {
		t.Errorf("%v after %d seconds", err, steps)
	}
}
