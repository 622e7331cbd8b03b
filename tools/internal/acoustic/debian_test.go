package acoustic

import (
	"bytes"
	"math"
	"testing"

	"dragoman/internal/testenv"
)

const debianModel = "/usr/share/pocketsphinx/model/en-us"

func mustLoad(t *testing.T, path string) *Model {
	t.Helper()
	m, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The expected senones are rows of the models' definitions in text form.
func TestImportPublishedModels(t *testing.T) {
	for _, c := range []struct {
		name               string
		path               func(*testing.T) string
		phones, senones    int
		phone, left, right string
		pos                Position
		want               [States]int
	}{
		{"binary", func(t *testing.T) string { return testenv.Installed(t, debianModel) }, 42, 5126, "AA", "AA", "AA", Single, [States]int{158, 181, 210}},
		{"text", func(t *testing.T) string { return testenv.Shared(t, "data", "es-sphinx-model") }, 26, 4078, "a", "SIL", "b", Begin, [States]int{315, 447, 575}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := mustLoad(t, c.path(t))
			if len(m.Phones) != c.phones || len(m.Codebooks) != c.phones || len(m.Senones) != c.senones {
				t.Fatalf("%d phones, %d codebooks, %d senones", len(m.Phones), len(m.Codebooks), len(m.Senones))
			}
			if got := m.HMM(m.PhoneIndex(c.phone), m.PhoneIndex(c.left), m.PhoneIndex(c.right), c.pos); got.Senones != c.want {
				t.Errorf("senones %v, want %v", got.Senones, c.want)
			}
			for phone := range m.Phones {
				for state := range States {
					for _, s := range m.SenonesOf(phone, state) {
						if m.Senones[s].Codebook != phone {
							t.Fatalf("senone %d of %s uses codebook %d", s, m.Phones[phone].Name, m.Senones[s].Codebook)
						}
					}
				}
			}
		})
	}
}

func TestCompactFileKeepsTheEnglishModel(t *testing.T) {
	m := mustLoad(t, testenv.Installed(t, debianModel))
	data, err := m.Encode()
	if err != nil {
		t.Fatal(err)
	}
	if t.Logf("%d bytes", len(data)); len(data) > 2e6 {
		t.Errorf("the file is over 2 MB")
	}
	back, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	if back.Front != m.Front || back.HMM(5, 9, 20, End) != m.HMM(5, 9, 20, End) {
		t.Error("the front end or the tying changed")
	}
	var meanError, n float64
	for stream := range Streams {
		got := back.streamGaussians(stream)
		for i, g := range m.streamGaussians(stream) {
			for d := range Dims {
				if ratio := got[i].Var[d] / g.Var[d]; ratio < 0.97 || ratio > 1.03 {
					t.Fatalf("variance %g became %g", g.Var[d], got[i].Var[d])
				}
				meanError, n = meanError+math.Pow(float64(got[i].Mean[d]-g.Mean[d]), 2)/float64(max(g.Var[d], 1)), n+1
			}
		}
		for s, senone := range m.Senones {
			for g, w := range senone.Weights[stream] {
				if ratio := back.Senones[s].Weights[stream][g] / w; w > 1e-6 && (ratio < 0.8 || ratio > 1.25) {
					t.Fatalf("weight %g changed by a factor of %g", w, ratio)
				}
			}
		}
	}
	if rms := math.Sqrt(meanError / n); rms > 0.02 {
		t.Errorf("means moved by %.3f standard deviations", rms)
	}
	if again, _ := back.Encode(); !bytes.Equal(again, data) {
		t.Error("a decoded model encodes differently")
	}
}
