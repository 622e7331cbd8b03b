// Board measures the headset on real speech: on the emulated board, or with
// -soak for hours on this machine's build of the firmware.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"time"

	"dragoman/board"
	"dragoman/internal/pcm"
	"dragoman/internal/scene"
	"dragoman/tools/internal/audioio"
	"dragoman/tools/internal/progress"
	"dragoman/tools/internal/textio"
)

func main() {
	log.SetFlags(0)
	speech := flag.String("speech", "", "the folder of decoded corpora")
	image := flag.String("image", "", "the image to measure")
	length := flag.Duration("soak", 0, "run this much sound through -firmware instead")
	firmware := flag.String("firmware", "", "dragomand, built for this machine")
	pack := flag.String("pack", "", "its pack")
	flag.Parse()

	ctx := progress.To(context.Background(), os.Stderr)
	s, err := stage(ctx, *speech)
	if err == nil && *length > 0 {
		err = soak(ctx, s, *length, *firmware, *pack)
	} else if err == nil {
		err = measure(ctx, s, *image)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// A script is a scene, and when each of the guest's turns ends in it.
type script struct {
	scene.Scene
	ends []time.Duration
}

// stage has one woman say fixed phrases, and many speakers of Arabic answer with words and with sentences.
func stage(ctx context.Context, speech string) (*script, error) {
	phrases := []string{"hello", "auth-thankyou", "im-sorry", "goodbye"}
	var replies [2][]string
	for i, manifest := range []string{"ar-speech-commands/test.tsv", "ar-common-voice/manifest.tsv"} {
		table, err := textio.ReadTable(filepath.Join(speech, manifest), "audio")
		if err != nil {
			return nil, err
		}
		for n := range 3 * len(phrases) {
			row := table.Rows[n*(len(table.Rows)-1)/(3*len(phrases))]
			replies[i] = append(replies[i], filepath.Join(speech, filepath.Dir(manifest), row.Get("audio")))
		}
	}
	s := new(script)
	for n := range replies[0] {
		if n%3 == 0 {
			phrase, err := audioio.ReadFile(ctx, "/usr/share/asterisk/sounds/en_US_f_Allison/"+phrases[n/3]+".g722")
			if err != nil {
				return nil, err
			}
			s.Say(scene.Wearer, phrase, 5*time.Second)
		}
		for _, paths := range replies {
			reply, err := pcm.ReadFile(paths[n])
			if err != nil {
				return nil, err
			}
			// The pause has room for a request to repeat.
			s.ends = append(s.ends, s.Say(scene.Guest, reply, 6*time.Second))
		}
	}
	return s, nil
}

func measure(ctx context.Context, s *script, image string) error {
	progress.Printf(ctx, "playing %v of conversation to the emulated board", s.Length().Round(time.Second))
	o, err := (&board.Emulation{Image: image, Wearer: s.Microphones[scene.Wearer], Guest: s.Microphones[scene.Guest]}).Run(ctx)
	if err != nil {
		return err
	}
	var reported, inFiles []int
	for line := range bytes.Lines(o.Turns) {
		var turn struct {
			From      string
			Accepted  bool
			LatencyMS int `json:"latency_ms"`
		}
		if err := json.Unmarshal(line, &turn); err != nil {
			return err
		}
		if turn.From != "eng" && turn.Accepted {
			reported = append(reported, turn.LatencyMS)
		}
	}
	sounds := scene.Sounds(o.Inner)
	for _, end := range s.ends {
		end += board.LeadIn
		at := slices.IndexFunc(sounds, func(sound scene.Sound) bool { return sound.Start > end })
		if at >= 0 && sounds[at].Start < end+5*time.Second {
			inFiles = append(inFiles, int((sounds[at].Start - end).Milliseconds()))
		}
	}
	r := o.Report
	fmt.Printf("listening after power-on          %d ms\n", r.BootMS)
	fmt.Printf("latency of English, as reported   %s\n", spread(reported))
	fmt.Printf("latency of any answer, in files   %s\n", spread(inFiles))
	fmt.Printf("peak RSS                          %d kB\n", r.PeakRSSKB)
	fmt.Printf("memory still available            %d kB\n", r.AvailableKB)
	fmt.Printf("overruns                          %d in %d s\n", r.Overruns, r.AudioMS/1000)
	fmt.Printf("processor in use                  %d%%\n", 100*r.CPUMS/r.AudioMS)
	return nil
}

func spread(ms []int) string {
	if len(ms) == 0 {
		return "no turns"
	}
	slices.Sort(ms)
	return fmt.Sprintf("median %d ms, worst %d ms, of %d turns", ms[len(ms)/2], ms[len(ms)-1], len(ms))
}
