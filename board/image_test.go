package board

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/board/internal/slots"
	"dragoman/internal/testenv"
)

// system finds a tool that Debian keeps off an ordinary user's path.
func system(t *testing.T, name string) string {
	if path, err := exec.LookPath("/usr/sbin/" + name); err == nil {
		return path
	}
	return testenv.Tool(t, name)
}

func TestOtherToolsReadTheImage(t *testing.T) {
	image := smallImage()
	data := imageBytes(image)
	if !bytes.Equal(data, imageBytes(smallImage())) || bytes.Contains(data, testKey.Seed()) {
		t.Error("two builds differ, or the private key is in them")
	}
	out, err := exec.Command(system(t, "sfdisk"), "--json", save(t, "image", data)).CombinedOutput()
	var listing struct {
		PartitionTable struct {
			Partitions []struct {
				Start, Size int
				Name        string
			}
		}
	}
	// A complaint about either table would spoil the JSON.
	if err != nil || json.Unmarshal(out, &listing) != nil || len(listing.PartitionTable.Partitions) != len(slots.Names) {
		t.Fatalf("sfdisk: %v\n%s", err, out)
	}
	files := map[string]map[string][]byte{
		"dragoman-root": {"init": image.Init, "alsa.conf": image.ALSA},
		"dragoman-a":    {"dragomand": image.Firmware, "pack": image.Pack},
	}
	for _, p := range listing.PartitionTable.Partitions {
		if files[p.Name] == nil {
			continue
		}
		dir := filepath.Join(t.TempDir(), "files")
		if out, err := exec.Command(system(t, "fsck.erofs"), "--extract="+dir, save(t, "fs", data[p.Start*512:][:p.Size*512])).CombinedOutput(); err != nil {
			t.Fatalf("fsck.erofs on %s: %v\n%s", p.Name, err, out)
		}
		for name, want := range files[p.Name] {
			if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s/%s differs: %v", p.Name, name, err)
			}
		}
		delete(files, p.Name)
	}
	if len(files) > 0 {
		t.Errorf("%d partitions are missing", len(files))
	}
}

func version1(t testing.TB) []byte {
	t.Helper()
	return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile("testdata/v1.img.gz")))))))
}

func TestVersion1ImageStillTakesUpdates(t *testing.T) {
	card := &memoryCard{data: version1(t)}
	must(applyTo(card, must(MakeBundle(testKey, "versatile", "new", nil, []byte("new pack")))))
	if release, content := boot(t, card); release != "new" || string(content[0]) != "firmware" || string(content[1]) != "new pack" {
		t.Errorf("boots %s with %q", release, content)
	}
}

func TestBadProfilesAndParts(t *testing.T) {
	for want, spoil := range map[string]func(*Image){
		"must be 1 to 32 ASCII": func(m *Image) { m.Profile.Name = "my board" },
		`cpu is "arm64"`:        func(m *Image) { m.Profile.CPU = "arm64" },
		"must name a sound":     func(m *Image) { m.Profile.Wearer = "" },
		"line break":            func(m *Image) { m.Profile.Guest = "a\nkey=00" },
		"raise slot_mib":        func(m *Image) { m.Pack = make([]byte, 2<<20) },
	} {
		image := smallImage()
		spoil(image)
		if n, err := image.WriteTo(io.Discard); n > 0 || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("wrote %d bytes with error %v, want %q", n, err, want)
		}
	}
	if CheckProgram([]byte("#!/bin/sh")) == nil || CheckKernel(filler(1, 100)) == nil {
		t.Error("a script passed for a program, or noise for a kernel")
	}
}

// FuzzImage damages the tables of an image: the partitions, the root, its
// configuration, the state and the first slot.
func FuzzImage(f *testing.F) {
	card := &memoryCard{data: version1(f)}
	partitions := must(slots.Open(card)).Partitions
	root, slot := partitions[slots.Root].Offset, partitions[slots.SlotA].Offset
	places := []int64{512, 1024, root + 1024, root + 4096, int64(bytes.Index(card.data, []byte("dragoman-board="))),
		partitions[slots.StatePartition].Offset, slot + 1024, slot + 4096}
	clean, bundle := bytes.Clone(card.data), must(MakeBundle(testKey, "versatile", "new", []byte("x"), nil))
	for i := range places {
		f.Add(uint8(i), uint8(8), []byte{0xff, 0xff})
		f.Add(uint8(i), uint8(200), []byte{0xff, 0xff, 0xff, 0xff})
	}
	f.Fuzz(func(t *testing.T, place, offset uint8, damage []byte) {
		must(card.WriteAt(damage[:min(len(damage), 4096)], places[int(place)%len(places)]+int64(offset)))
		if _, err := slots.Open(card); err == nil {
			if disk, err := applyTo(card, bundle); err == nil && string(slotContent(disk, 1)[1]) != "pack" {
				t.Error("a damaged pack was carried over")
			}
		}
		for _, op := range card.history {
			copy(card.data[op.offset:], clean[op.offset:][:len(op.data)])
		}
		card.history = nil
	})
}
