package device_test

import (
	"fmt"
	"log"

	"dragoman/device"
	"dragoman/internal/pcm"
)

func Example() {
	pack, err := device.OpenPack("testdata/v1.pack") // its guest names playing cards
	if err != nil {
		log.Fatal(err)
	}
	defer pack.Close()
	translator, err := pack.NewTranslator(device.Guest)
	if err != nil {
		log.Fatal(err)
	}
	samples, err := pcm.ReadFile("../asr/testdata/synthetic-king.wav") // any 16 kHz mono samples
	if err != nil {
		log.Fatal(err)
	}
	translator.Write(samples)
	turn := translator.End()
	fmt.Printf("%s: %s\n", turn.Heard, turn.Translation)
	// Output: king of hearts: lord red
}
