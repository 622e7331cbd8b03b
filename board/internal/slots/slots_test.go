package slots

import (
	"bytes"
	"crypto/ed25519"
	"os"
	"strings"
	"testing"

	"dragoman/internal/damage"
)

// The golden bundle was signed with the key whose seed is all zeros.
var goldenConfig = Config{Board: "versatile", Key: ed25519.NewKeyFromSeed(make([]byte, 32)).Public().(ed25519.PublicKey)}

func golden(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/v1.update")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestVersion1StillOpens(t *testing.T) {
	data := golden(t)
	b, err := goldenConfig.OpenBundle(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if b.Release.String() != "1.0" || b.parts != [2]Part{NewPart([]byte("firmware")), NewPart([]byte("pack"))} {
		t.Errorf("bundle = %+v", b)
	}
	data[8] = 2
	if _, err := goldenConfig.OpenBundle(bytes.NewReader(data), int64(len(data))); err == nil || !strings.Contains(err.Error(), "version 2, and this program reads version 1") {
		t.Errorf("error = %v", err)
	}
}

func FuzzOpenBundle(f *testing.F) {
	signed := golden(f)
	for data := range damage.Copies(signed, 200) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		damage.Within(t, 128<<10, func() {
			if _, err := goldenConfig.OpenBundle(bytes.NewReader(data), int64(len(data))); err == nil && !bytes.HasPrefix(data, signed[:len(signed)-len("firmwarepack")]) {
				t.Error("a manifest that nobody signed was accepted")
			}
		})
	})
}
