package board

import (
	"bytes"
	"crypto/ed25519"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dragoman/board/internal/slots"
	"dragoman/internal/scene"
	"dragoman/tts"
)

func TestTheBoardBootsAfterACutAtEachWrite(t *testing.T) {
	t.Parallel()
	image := realImage(t)
	before := imageBytes(image)
	card := &memoryCard{data: bytes.Clone(before)}
	must(applyTo(card, must(MakeBundle(testKey, "versatile", "new", image.Firmware, nil))))
	last := len(card.history)/2 - 1 // each write is followed by a sync
	boot(t, card)                   // the board's own two writes

	// The test on the host tries each write missing, torn and whole. Here it is torn.
	variant := 0
	card.eachCut(before, func(write int, cut *memoryCard) {
		if variant++; variant%3 != 2 {
			return
		}
		path := save(t, "card", cut.data)
		defer os.Remove(path)
		o, err := (&Emulation{Image: path}).Run(t.Context())
		want := map[bool]string{false: "old", true: "new"}[write > last]
		if err != nil || o.Report.Release != want || count(o.Inner, tts.Ready) != 1 {
			t.Fatalf("cut at write %d of %d: want release %s listening; error %v", write, last+3, want, err)
		}
	})
}

func TestAnUpdateFromAStick(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	dragoman(t, "board", "update", "keygen", "-o", in("release"))
	dragoman(t, "board", "image", "--profile", "profiles/versatile", "--parts", built(t, ""), "--pack", built(t, "cards.pack"), "--key", in("release.pub"), "-o", in("card"))
	dragoman(t, "board", "update", "make", "--key", in("release.key"), "--board", "versatile", "--release", "2", "--pack", built(t, "cards.pack"), "-o", in("bundle"))

	o := emulate(t, Emulation{Image: in("card"), Update: in("bundle"), Keep: true}, new(scene.Scene))
	if summary := dragoman(t, "board", "inspect", in("card")); o.Report.Slot != "B" || !strings.Contains(summary, "slot B  active, release 2") {
		t.Fatalf("after the update it ran slot %s, and the card holds:\n%s", o.Report.Slot, summary)
	}
	if o = emulate(t, Emulation{Image: in("card"), Update: in("bundle")}, new(scene.Scene)); o.Report.Slot != "B" || bytes.Contains(o.Console, []byte("applying")) {
		t.Error("a stick that is left in is applied again, or the new slot was not kept")
	}
}

func TestTheBoardRefusesAForeignStick(t *testing.T) {
	t.Parallel()
	image := saveImage(t, realImage(t))
	bundle := save(t, "bundle", must(MakeBundle(ed25519.NewKeyFromSeed(make([]byte, 32)), "versatile", "new", []byte("x"), nil)))
	o := emulate(t, Emulation{Image: image, Update: bundle, Keep: true}, new(scene.Scene))
	if !bytes.Contains(o.Console, []byte("update refused: not signed")) || count(o.Inner, tts.Fault) != 1 || must(Inspect(image)).Slots[1].Status != "empty" {
		t.Error("want the refusal on the console, the fault tone, and the idle slot untouched")
	}
}

func TestASlotThatFailsItsSelfTestRollsBack(t *testing.T) {
	damaged := part(t, "cards.pack")
	damaged[len(damaged)/2]++
	for name, parts := range map[string][2][]byte{
		"a damaged pack":             {nil, damaged},
		"a firmware that cannot run": {[]byte("not a program"), nil},
		"a firmware that exits":      {part(t, "init"), nil},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			image := saveImage(t, realImage(t))
			must(0, Apply(save(t, "bundle", must(MakeBundle(testKey, "versatile", "new", parts[0], parts[1]))), image, quietly))
			o := emulate(t, Emulation{Image: image, Keep: true}, new(scene.Scene))
			want := [2]SlotSummary{{true, "good", "old"}, {false, "failed", "new"}}
			if got := must(Inspect(image)).Slots; got != want || o.Report.Release != "old" || count(o.Inner, tts.Fault) != 1 {
				t.Errorf("slots = %v; want %v, and the fault tone from the old release", got, want)
			}
		})
	}
}

func TestADamagedActiveSlotGivesWayToTheOther(t *testing.T) {
	t.Parallel()
	image := realImage(t)
	card := &memoryCard{data: imageBytes(image)}
	disk := must(applyTo(card, must(MakeBundle(testKey, "versatile", "new", image.Firmware, nil))))
	boot(t, card)
	clear(card.data[disk.Partitions[slots.SlotB].Offset:][:4096])
	if o := emulate(t, Emulation{Image: save(t, "card", card.data)}, new(scene.Scene)); o.Report.Release != "old" {
		t.Error("the old release is not running")
	}
}
