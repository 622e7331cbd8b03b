package tts_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"

	"dragoman/tts"
)

func Example() {
	file, err := os.Open("testdata/v1.voice")
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		log.Fatal(err)
	}
	voice, err := tts.Open(file, info.Size())
	if err != nil {
		log.Fatal(err)
	}
	speaker := tts.NewSpeaker(voice)
	speaker.Say([]byte("Word, name 17 [unknown]."))

	samples := 0
	block := make([]int16, 320) // 20 ms, as a sound card would take it
	for {
		n, err := speaker.Read(block)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		samples += n
	}
	fmt.Printf("about %d s of speech\n", (samples+8000)/16000)
	// Output: about 1 s of speech
}

func ExampleSpeaker_Tone() {
	speaker := tts.NewSpeaker(nil) // tones need no voice
	speaker.Tone(tts.Ready)
	n, _ := speaker.Read(make([]int16, 16000))
	fmt.Println(n/16, "ms")
	// Output: 230 ms
}
