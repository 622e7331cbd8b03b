package board_test

import (
	"crypto/ed25519"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"dragoman/board"
)

func Example() {
	public, private, _ := ed25519.GenerateKey(nil)
	image := board.Image{
		Profile: board.Profile{Name: "demo", CPU: "armv5", Wearer: "wearer", Guest: "guest", SlotMiB: 1},
		Kernel:  []byte("..."), Init: []byte("..."), Firmware: []byte("..."), Pack: []byte("..."),
		Release: "1", Key: public,
	}
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	card, err := os.Create(filepath.Join(dir, "card"))
	check(err)
	_, err = image.WriteTo(card)
	check(err)
	check(card.Close())

	bundle, err := board.MakeBundle(private, "demo", "2", nil, []byte("a better pack"))
	check(err)
	update := filepath.Join(dir, "dragoman.update")
	check(os.WriteFile(update, bundle, 0o644))
	check(board.Apply(update, card.Name(), func(string, int64, int64) error { return nil }))

	summary, err := board.Inspect(card.Name())
	check(err)
	fmt.Printf("%+v\n", summary.Slots)
	// Output: [{Active:true Status:good Release:1} {Active:false Status:on trial Release:2}]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
