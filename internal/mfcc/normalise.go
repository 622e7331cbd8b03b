package mfcc

import "dragoman/internal/fixed"

// All lengths and weights here count frames.
const (
	ringSize = 256
	reach    = 3 // of the second deltas, on each side

	// An utterance's first frames are held until Tables.Hold loud frames have been heard,
	// or the speaker has said a short word and paused, or holdLimit are waiting. The search
	// is faster than speech, so it catches up: by catchUp frames for each new one, or at once in a pause.
	holdLimit = 200
	shortWord = 14
	pause     = 18
	catchUp   = 3

	lead     = 16 // before a loud frame, sound is not silence; every frame waits this long
	trail    = 24 // nor after one
	meanEdge = 4  // frames this near a loud one count towards the mean

	// The speaker is estimated anew after every batch of frames.
	batch      = 16
	judgeEvery = 8 // neighbouring frames say the same about the warp
)

// Levels are mean log band energies; one nat is 4.3 dB.
const (
	loudOverFloor   = fixed.LogOne * 7 / 8
	loudUnderPeak   = fixed.LogOne * 8
	voicedUnderPeak = fixed.LogOne * 5
	floorRise       = 1 // a frame, 1.7 dB a second
	peakFall        = 1
)

// normaliser holds frames until the speaker is known well enough, then turns
// them into cepstra, subtracts the mean, adds deltas and marks silence.
type normaliser struct {
	tables *Tables
	sink   Sink

	bands  [ringSize]bands
	levels [ringSize]fixed.Log
	voiced [ringSize]bool
	// Frames count from the start of the utterance.
	head        int // the first not received
	counted     int // the first not considered for the speaker's estimate
	transformed int // the first not in cepstra
	next        int // the first not delivered
	cepstra     [8][Cepstra]int32

	floor, peak fixed.Log // of the level, in this utterance
	loudCount   int       // loud frames received
	lastLoud    int       // the last of them
	held        bool
	audibleTo   int // frames before this one are not silent
	scanned     int // frames before this one are reflected in audibleTo

	speaker speaker
	frame   Frame
}

func (n *normaliser) begin() {
	n.head, n.counted, n.transformed, n.next, n.scanned, n.audibleTo = 0, 0, 0, 0, 0, 0
	n.loudCount, n.lastLoud, n.held = 0, 0, true
	n.speaker.begin()
}

func (n *normaliser) add(logs []fixed.Log, level fixed.Log, voiced bool) {
	if n.head == 0 {
		n.floor, n.peak = level, level
	} else {
		level = (level + n.levels[uint8(n.head-1)]) >> 1
	}
	n.floor, n.peak = min(n.floor+floorRise, level), max(n.peak-peakFall, level)
	n.levels[uint8(n.head)], n.voiced[uint8(n.head)] = level, voiced
	stored := n.bands[uint8(n.head)][:len(logs)]
	for b, value := range logs {
		stored[b] = int16(value)
	}
	if level > n.speechLevel() {
		n.loudCount, n.lastLoud = n.loudCount+1, n.head
	}
	n.head++

	paused := n.loudCount >= shortWord && n.head-n.lastLoud > pause
	if n.loudCount >= int(n.tables.Hold) || paused {
		n.held = false
	}
	wait := lead + reach
	if n.held {
		wait = holdLimit
	}
	for i := 0; (i < catchUp || paused) && n.head-n.next > wait; i++ {
		if n.head-meanEdge-n.counted >= batch {
			n.count(n.head - meanEdge)
		}
		n.deliver()
	}
}

func (n *normaliser) flush() {
	n.count(n.head)
	for n.next < n.head {
		n.deliver()
	}
}

// speechLevel is the level above which a frame is taken to be the speaker's voice.
func (n *normaliser) speechLevel() fixed.Log {
	return max(n.floor+loudOverFloor, n.peak-loudUnderPeak)
}

// count brings the speech among the frames before end into the speaker's estimate.
func (n *normaliser) count(end int) {
	threshold, from, heard := n.speechLevel(), n.counted, false
	for ; n.counted < end; n.counted++ {
		for t := max(n.counted-meanEdge, 0); t < min(n.counted+meanEdge+1, n.head); t++ {
			if n.levels[uint8(t)] > threshold {
				n.speaker.hear(&n.bands[uint8(n.counted)])
				heard = true
				break
			}
		}
	}
	if !heard {
		return
	}
	n.speaker.compare()
	n.speaker.estimateMeans()
	if n.tables.Warps == 1 {
		return
	}
	threshold = max(threshold, n.peak-voicedUnderPeak)
	for t := from; t < end; t++ {
		if t%judgeEvery == 0 && n.levels[uint8(t)] > threshold {
			n.speaker.judge(&n.bands[uint8(t)], n.sink, &n.frame.Features[0])
		}
	}
	n.speaker.chooseWarp()
}

func (n *normaliser) deliver() {
	for ; n.scanned < min(n.next+lead+1, n.head); n.scanned++ {
		if n.levels[uint8(n.scanned)] > n.floor+loudOverFloor {
			n.audibleTo = n.scanned + trail
		}
	}
	n.frame.Silent = n.next >= n.audibleTo
	n.frame.Voiced = n.voiced[uint8(n.next)] && n.levels[uint8(n.next)] > n.floor+loudOverFloor

	for ; n.transformed < min(n.next+reach+1, n.head); n.transformed++ {
		n.tables.cepstrum(&n.cepstra[n.transformed&7], n.speaker.warp, &n.bands[uint8(n.transformed)])
	}
	at := func(offset int) *[Cepstra]int32 { return &n.cepstra[min(max(n.next+offset, 0), n.head-1)&7] }
	back3, back2, back1, now, on1, on2, on3 := at(-3), at(-2), at(-1), at(0), at(1), at(2), at(3)
	f, mean := &n.frame.Features, &n.speaker.means[n.speaker.warp]
	for i := range Cepstra {
		f[0][i] = saturate(now[i] - mean[i])
		f[1][i] = saturate(on2[i] - back2[i])
		f[2][i] = saturate(on3[i] - back1[i] - on1[i] + back3[i])
	}
	n.next++
	n.sink.Frame(&n.frame)
}
