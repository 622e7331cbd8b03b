package board

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"dragoman/board/internal/slots"
)

// boot does what init does with a slot that works, and returns that slot's release and content.
func boot(t *testing.T, card *memoryCard) (string, [2][]byte) {
	t.Helper()
	disk, err := slots.Open(card)
	if err != nil {
		t.Fatal(err)
	}
	slot, trial, err := disk.Choose()
	if err == nil && trial {
		err = disk.Keep()
	}
	if err != nil {
		t.Fatal(err)
	}
	return disk.State.Slots[slot].Release.String(), slotContent(disk, slot)
}

func TestAnUpdateCutAtEachWriteLeavesTheOldOrTheNew(t *testing.T) {
	image := smallImage()
	card := &memoryCard{data: imageBytes(image)}
	old, oldRelease := [2][]byte{image.Firmware, image.Pack}, "old"
	// Each update starts from the last, so both slots are overwritten, and with a good release in them.
	for i, parts := range [][2][]byte{{filler(3, 280_000), filler(4, 1_100_000)}, {filler(5, 1000), nil}, {nil, filler(6, 530_000)}} {
		release, want := fmt.Sprint("new", i), old
		for i, part := range parts {
			if part != nil {
				want[i] = part
			}
		}
		bundle := must(MakeBundle(testKey, "versatile", release, parts[0], parts[1]))
		before := bytes.Clone(card.data)
		card.history = nil
		must(applyTo(card, bundle))
		boot(t, card) // its writes are cut too

		seen := map[string]int{}
		writes := card.eachCut(before, func(write int, cut *memoryCard) {
			got, content := boot(t, cut)
			seen[got]++
			if got == oldRelease && reflect.DeepEqual(content, old) {
				must(applyTo(cut, bundle)) // and a second try works
				got, content = boot(t, cut)
			}
			if got != release || !reflect.DeepEqual(content, want) {
				t.Fatalf("%s, cut at write %d: boots %q, with content that is neither release's", release, write, got)
			}
		})
		if writes < 7 || seen[oldRelease] == 0 || seen[release] == 0 {
			t.Errorf("%s: %d writes, after which it booted %v", release, writes, seen)
		}
		old, oldRelease = want, release
	}
}

func TestASlotThatNeverGivesAVerdictIsGivenUp(t *testing.T) {
	card := &memoryCard{data: imageBytes(smallImage())}
	must(applyTo(card, must(MakeBundle(testKey, "versatile", "new", []byte("hangs"), nil))))
	var started []int
	for range 4 {
		slot, _, err := must(slots.Open(card)).Choose()
		started = append(started, must(slot, err))
	}
	if !reflect.DeepEqual(started, []int{1, 1, 0, 0}) || must(slots.Open(card)).State.Slots[1].Status != slots.Failed {
		t.Errorf("started the slots %v", started)
	}
}

func TestBadBundlesAreRefusedBeforeAnyWrite(t *testing.T) {
	good := must(MakeBundle(testKey, "versatile", "new", filler(3, 5000), filler(4, 5000)))
	const signature = 148 // its offset
	edit := func(at int, data ...byte) []byte {
		edited := bytes.Clone(good)
		copy(edited[at:], data)
		return edited
	}
	keyless := smallImage()
	keyless.Key = nil
	for _, test := range []struct {
		name   string
		bundle []byte
		want   string
		image  *Image
	}{
		{"empty", nil, "not an update bundle", nil},
		{"unsigned", edit(signature, make([]byte, 64)...), "not signed with this board's key", nil},
		{"another key", must(MakeBundle(ed25519.NewKeyFromSeed(make([]byte, 32)), "versatile", "new", []byte("x"), nil)), "not signed with this board's key", nil},
		{"another board", must(MakeBundle(testKey, "pi", "new", []byte("x"), nil)), `made for the board "pi", and this is "versatile"`, nil},
		{"renamed", edit(44, 'N'), "altered since", nil},
		{"an altered firmware", edit(1000, 0, 1), "the firmware in the bundle is altered", nil},
		{"an altered pack", edit(len(good)-2, 0, 1), "the pack in the bundle is altered", nil},
		{"cut in its manifest", good[:100], "cut short", nil},
		{"cut in its pack", good[:len(good)-1], "cut short", nil},
		{"extended", append(bytes.Clone(good), 0), "altered", nil},
		{"too large", must(MakeBundle(testKey, "versatile", "new", nil, make([]byte, 2<<20))), "a slot holds 2097152", nil},
		{"an image with no key", good, "takes no updates", keyless},
	} {
		if test.image == nil {
			test.image = smallImage()
		}
		card := &memoryCard{data: imageBytes(test.image)}
		if _, err := applyTo(card, test.bundle); err == nil || !strings.Contains(err.Error(), test.want) || len(card.history) > 0 {
			t.Errorf("%s: error %v after %d writes, want %q", test.name, err, len(card.history), test.want)
		}
	}
}

func TestASlotThatDoesNotReadBackIsNotTried(t *testing.T) {
	card := &memoryCard{data: imageBytes(smallImage())}
	card.spoil = must(slots.Open(card)).Partitions[slots.SlotB].Offset + 500_000
	_, err := applyTo(card, must(MakeBundle(testKey, "versatile", "new", []byte("x"), nil)))
	if release, _ := boot(t, card); err == nil || !strings.Contains(err.Error(), "the pack in the written slot") || release != "old" {
		t.Errorf("error %v, and it boots %s", err, release)
	}
}

func TestApplyToAFile(t *testing.T) {
	image := saveImage(t, smallImage())
	first := save(t, "first", must(MakeBundle(testKey, "versatile", "2", []byte("x"), nil)))
	second := save(t, "second", must(MakeBundle(testKey, "versatile", "3", nil, []byte("y"))))
	if err := Apply(first, image, quietly); err != nil {
		t.Fatal(err)
	}
	applied := must(os.ReadFile(image))
	if err := Apply(first, image, quietly); !errors.Is(err, ErrApplied) {
		t.Errorf("applying it again: %v", err)
	}
	// It would be joined with the old firmware, and release 2 would be lost unseen.
	if err := Apply(second, image, quietly); err == nil || !strings.Contains(err.Error(), "release 2 is waiting for its self-test") {
		t.Errorf("applying another: %v", err)
	}
	want := [2]SlotSummary{{true, "good", "old"}, {false, "on trial", "2"}}
	if got := must(Inspect(image)).Slots; got != want || !bytes.Equal(applied, must(os.ReadFile(image))) {
		t.Errorf("slots = %v, want %v and no further change", got, want)
	}
}
