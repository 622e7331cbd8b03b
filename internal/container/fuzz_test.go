package container_test

import (
	"testing"

	"dragoman/internal/container"
	"dragoman/internal/damage"
)

func FuzzParse(f *testing.F) {
	for data := range damage.Copies(container.Golden(f), 500) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		damage.Bounded(t, len(data), 100, func() { // one byte can stand for an empty entry
			file, err := container.Sample.Parse(container.Resealed(data))
			if err != nil {
				return
			}
			_, _ = file.Meta(new(container.SampleMeta)), file.Verify()
			for _, e := range file.Entries() {
				if section, err := file.Unverified(e.Name); err != nil || len(section) != int(e.Size) {
					t.Errorf("section %q: %d of %d bytes, %v", e.Name, len(section), e.Size, err)
				}
			}
		})
	})
}
