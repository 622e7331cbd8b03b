package asr_test

import (
	"fmt"
	"log"
	"os"

	"dragoman/asr"
	"dragoman/internal/pcm"
)

func Example() {
	file, err := os.ReadFile("testdata/cards.asr") // from `dragoman asr build`
	if err != nil {
		log.Fatal(err)
	}
	model, err := asr.Open(file)
	if err != nil {
		log.Fatal(err)
	}
	samples, err := pcm.ReadFile("testdata/synthetic-king.wav") // any 16 kHz mono samples
	if err != nil {
		log.Fatal(err)
	}
	recognizer := asr.NewRecognizer(model)
	recognizer.Write(samples)
	for _, word := range recognizer.End().Words {
		fmt.Println(word.Text)
	}
	// Output:
	// king
	// of
	// hearts
}
