package board

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"dragoman/board/internal/slots"
)

func agree(int64) error { return nil }

func TestFlashToAFile(t *testing.T) {
	data := imageBytes(smallImage())
	image, stop := save(t, "image", data), errors.New("stop")
	interrupt := func(stage string, _, _ int64) error {
		return map[string]error{"verifying": stop}[stage]
	}
	for _, test := range []struct {
		name, image string
		confirm     func(int64) error
		progress    Progress
		want        string // an error, if any
	}{
		{"agreed", image, agree, quietly, ""},
		{"declined", image, func(int64) error { return stop }, quietly, "stop"},
		{"interrupted", image, agree, interrupt, "stop"},
		{"not an image", save(t, "notes", []byte("notes")), agree, quietly, "notes: not a headset image"},
		{"half an image", save(t, "half", data[:len(data)/2]), agree, quietly, "half: the image is cut short"},
	} {
		target := save(t, "card", []byte("photographs"))
		err := Flash(test.image, target, test.confirm, test.progress)
		want := data
		if test.want != "" {
			want = []byte("photographs")
		}
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: error %v, want %q", test.name, err, test.want)
		}
		if !bytes.Equal(must(os.ReadFile(target)), want) || len(must(os.ReadDir(filepath.Dir(target)))) != 1 {
			t.Errorf("%s: the target is wrong, or something was left beside it", test.name)
		}
	}
	if err := Flash(image, filepath.Join(t.TempDir(), "new"), func(int64) error { return stop }, quietly); err != nil {
		t.Errorf("a new file needs no question: %v", err)
	}
	for target, want := range map[string]string{image: "it is the image itself", t.TempDir(): "neither a file nor a disk"} {
		if err := Flash(image, target, agree, quietly); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestAHalfFlashedCardIsNoImage(t *testing.T) {
	data, other := imageBytes(smallImage()), smallImage()
	other.Release = "other"
	before := imageBytes(other)
	card := &memoryCard{data: bytes.Clone(before)}
	if err := copyImage(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), card, quietly); err != nil {
		t.Fatal(err)
	}
	card.eachCut(before, func(write int, cut *memoryCard) {
		if _, err := slots.Open(cut); err == nil && !bytes.Equal(cut.data, data) && !bytes.Equal(cut.data, before) {
			t.Fatalf("cut at write %d, it passes for an image", write)
		}
	})
}

func TestACardThatDoesNotReadBack(t *testing.T) {
	data := imageBytes(smallImage())
	card := &memoryCard{data: make([]byte, len(data)), spoil: 5<<20 + 1}
	if err := copyImage(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), card, quietly); err == nil || !strings.Contains(err.Error(), "mebibyte 5 does not read back") {
		t.Errorf("error = %v", err)
	}
}

func TestMountedDisksAreRefused(t *testing.T) {
	backing := must(filepath.EvalSymlinks(save(t, "card", []byte("mounted"))))
	root := fstest.MapFS{}
	for name, content := range map[string]string{
		"sdx/dev": "8:0", "sdx/sdx1/dev": "8:1", "sdx/sdx2/dev": "8:2", "sdx2/partition": "2",
		"sdy/dev": "8:16", "sdy/sdy1/dev": "8:17", "sdz/dev": "8:32",
		"mmcblk9/dev": "179:0", "mmcblk9/mmcblk9p1/dev": "179:1",
		"loop3/dev": "7:3", "loop3/loop3p2/dev": "259:1", "loop3/loop/backing_file": backing,
	} {
		root["sys/class/block/"+name] = &fstest.MapFile{Data: []byte(content + "\n")}
	}
	root["proc/self/mountinfo"] = &fstest.MapFile{Data: []byte(`22 1 8:2 / / rw shared:1 - ext4 /dev/root rw
30 22 0:40 / /home rw - btrfs /dev/sdz rw
31 22 179:1 / /media/MY\040CARD rw - vfat /dev/mmcblk9p1 rw
32 22 259:1 / /mnt ro - erofs /dev/loop3p2 ro
`)}
	m := machine{root}
	for name, want := range map[string]string{
		"sdx": "sdx2 is mounted on /;", "sdx2": "it is a partition", "sdz": "sdz is mounted on /home;", "mmcblk9": "mounted on /media/MY CARD;", "sdy": "",
	} {
		if err := m.checkIdle(name, false); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", name, err, want)
		}
	}
	err := m.flash(saveImage(t, smallImage()), backing, agree, quietly)
	if err == nil || !strings.Contains(err.Error(), "loop3p2 is mounted on /mnt") || string(must(os.ReadFile(backing))) != "mounted" {
		t.Errorf("flashing a mounted file: %v", err)
	}
}
