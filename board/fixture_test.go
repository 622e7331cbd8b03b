package board

import (
	"bytes"
	"crypto/ed25519"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"dragoman/board/internal/erofs"
	"dragoman/board/internal/slots"
	"dragoman/internal/atomicfile"
)

var (
	testKey   = ed25519.NewKeyFromSeed(bytes.Repeat([]byte{1}, ed25519.SeedSize))
	publicKey = testKey.Public().(ed25519.PublicKey)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func quietly(string, int64, int64) error { return nil }

func filler(seed byte, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

// smallImage has the layout of an image and nothing that runs.
func smallImage() *Image {
	return &Image{
		Profile: Profile{Name: "versatile", CPU: "armv5", Wearer: "wearer", Guest: "guest", SlotMiB: 2},
		Kernel:  []byte("kernel"), Init: []byte("init"), ALSA: []byte("alsa"),
		Firmware: filler(1, 300_000), Pack: filler(2, 600_001), Release: "old", Key: publicKey,
	}
}

func imageBytes(m *Image) []byte {
	var out bytes.Buffer
	must(m.WriteTo(&out))
	return out.Bytes()
}

func save(t *testing.T, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func saveImage(t *testing.T, m *Image) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "image")
	if err := atomicfile.Write(path, func(w io.Writer) error { _, err := m.WriteTo(w); return err }); err != nil {
		t.Fatal(err)
	}
	return path
}

// A memoryCard is a Medium that remembers its history, so that power can be cut after the event.
type memoryCard struct {
	data    []byte
	history []operation
	spoil   int64 // a byte that does not take what is written, if not zero
}

// An operation is a write, or a sync if it has no data.
type operation extent

func (c *memoryCard) ReadAt(p []byte, at int64) (int, error) {
	return bytes.NewReader(c.data).ReadAt(p, at)
}

func (c *memoryCard) WriteAt(p []byte, at int64) (int, error) {
	c.history = append(c.history, operation{at, bytes.Clone(p)})
	n := copy(c.data[at:], p)
	if c.spoil != 0 && at <= c.spoil && c.spoil < at+int64(n) {
		c.data[c.spoil]++
	}
	return n, nil
}

func (c *memoryCard) Sync() error {
	c.history = append(c.history, operation{})
	return nil
}

// eachCut calls visit with every card that a power cut could have left of the
// way from before to c: a write may be missing, torn or whole, and any earlier
// one that no sync has followed may be missing. The card is visit's to change.
func (c *memoryCard) eachCut(before []byte, visit func(write int, card *memoryCard)) (writes int) {
	synced := bytes.Clone(before)
	var unsynced []operation
	undo := func(card *memoryCard) {
		for _, op := range card.history {
			copy(card.data[op.offset:], synced[op.offset:][:len(op.data)])
		}
		card.history = nil
	}
	card := &memoryCard{data: bytes.Clone(before)}
	for _, op := range c.history {
		if op.data == nil {
			for _, op := range unsynced {
				copy(synced[op.offset:], op.data)
				copy(card.data[op.offset:], op.data)
			}
			unsynced = nil
			continue
		}
		for _, landed := range [][]operation{unsynced, nil}[:min(2, len(unsynced)+1)] {
			for _, length := range []int{0, len(op.data) / 2, len(op.data)} {
				for _, earlier := range landed {
					must(card.WriteAt(earlier.data, earlier.offset))
				}
				must(card.WriteAt(op.data[:length], op.offset))
				visit(writes, card)
				undo(card)
			}
		}
		unsynced = append(unsynced, op)
		writes++
	}
	return writes
}

// slotContent returns the firmware and the pack in a slot.
func slotContent(disk *slots.Disk, slot int) (content [2][]byte) {
	for i, name := range []string{slots.FirmwareFile, slots.PackFile} {
		if file, err := erofs.Open(disk.Section(slots.SlotA+slot), name); err == nil {
			content[i] = must(io.ReadAll(file))
		}
	}
	return content
}

func applyTo(card *memoryCard, bundle []byte) (*slots.Disk, error) {
	disk := must(slots.Open(card))
	b, err := disk.Config.OpenBundle(bytes.NewReader(bundle), int64(len(bundle)))
	if err != nil {
		return disk, err
	}
	return disk, disk.Apply(b, quietly)
}
