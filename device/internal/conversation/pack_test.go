package conversation

import (
	"testing"

	"dragoman/device"
	"dragoman/packs"
)

// The pack's own voices stand in for people here. Real speech is for the tests of the board.
func TestATurnAllocatesNothing(t *testing.T) {
	pack, err := device.ParsePack(packs.DefaultName, packs.Default())
	if err != nil {
		t.Fatal(err)
	}
	var ticks []Tick
	for _, side := range []device.Side{wearer, guest} {
		voice, err := pack.NewSpeaker(side)
		if err != nil {
			t.Fatal(err)
		}
		voice.Pause(1000)
		voice.SayPhrase(1, device.Man)
		voice.Pause(7000)
		for {
			var tick Tick
			if n, _ := voice.Read(tick.Heard[side][:]); n == 0 {
				break
			}
			ticks = append(ticks, tick)
		}
	}
	var turns [2]int
	c, err := New(pack, Settings{OnTurn: func(turn *Turn) { turns[turn.Side]++ }})
	if err != nil {
		t.Fatal(err)
	}
	var sound Sound
	exchange := func() {
		for i := range ticks {
			if ticks[i].Played = (Cue{}); c.Speak(&sound) {
				ticks[i].Played = sound.Cue
			}
			c.Hear(&ticks[i])
		}
	}
	if n := testing.AllocsPerRun(1, exchange); n > 0 || turns != [2]int{2, 2} {
		t.Errorf("%v allocations in the second exchange; turns by side: %v", n, turns)
	}
}
