// Turns starts up as the firmware does, and then translates and speaks a clip a given number of times.
//
//	turns PACK wearer|guest CLIP TIMES
package main

import (
	"os"
	"slices"
	"strconv"

	"dragoman/device"
	"dragoman/internal/pcm"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func main() {
	from, listener := device.Guest, device.Wearer
	if os.Args[2] == "wearer" {
		from, listener = listener, from
	}
	pack := must(device.OpenPack(os.Args[1]))
	translator, speaker := must(pack.NewTranslator(from)), must(pack.NewSpeaker(listener))
	clip, sound := must(pcm.ReadFile(os.Args[3])), make([]int16, 320)
	resampler, resampled := must(pcm.NewResampler(pcm.Rate, 44100)), make([]int16, 0, 1000)
	for range must(strconv.Atoi(os.Args[4])) {
		translator.Begin()
		for piece := range slices.Chunk(clip, 320) {
			translator.Write(piece)
		}
		result := translator.End()
		speaker.SayResult(result, device.Man)
		for n, err := speaker.Read(sound); err == nil; n, err = speaker.Read(sound) {
			resampler.Append(resampled, sound[:n])
		}
		must(os.Stdout.Write(result.Translation))
	}
}
