package plot

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSave(t *testing.T) {
	rising := Line{"rising", []float64{4, 32, 512}, []float64{1, 2, 3}}
	for _, c := range []struct {
		name string
		line Line
		want string // in the file; empty if Save must fail and write nothing
	}{
		{"a.svg", rising, ">rising<"},
		{"a.PNG", rising, "\x89PNG"},
		{"a.gif", rising, ""},
		{"zero.svg", Line{"", []float64{0}, []float64{1}}, ""},
		{"nan.svg", Line{"", []float64{1}, []float64{math.NaN()}}, ""},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		err := Save(path, Chart{LogX: true, Lines: []Line{c.line}})
		data, _ := os.ReadFile(path)
		if (err != nil) != (c.want == "") || (err != nil) != (data == nil) || !strings.Contains(string(data), c.want) {
			t.Errorf("%s: error %v and %d bytes; want %q", c.name, err, len(data), c.want)
		}
	}
}
