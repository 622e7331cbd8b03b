package pcm

import (
	"bytes"
	"slices"
	"testing"
)

func TestWriteWAV(t *testing.T) {
	for _, samples := range [][]int16{nil, {1, -2, 32767}, sine(440, Rate, 5000)} {
		var file bytes.Buffer
		if err := WriteWAV(&file, samples); err != nil {
			t.Fatal(err)
		}
		if want := riff(format(tagInteger, 1, Rate, 16), chunk("data", bytesOf(samples))); !bytes.Equal(file.Bytes(), want) {
			t.Fatalf("%d samples: wrote % .50x, want % .50x", len(samples), file.Bytes(), want)
		}
		if got, err := decodeAll(file.Bytes()); err != nil || !slices.Equal(got, samples) {
			t.Errorf("%d samples came back as %d, %v", len(samples), len(got), err)
		}
	}
}
