package mfcc

import "dragoman/internal/fixed"

// All lengths and weights here count frames.
const (
	ringSize = 256
	reach    = 3 // of the second deltas, on each side

	// An utterance's first frames are held until holdSpeech frames of speech have
	// been heard, or the speaker has paused for pause, or holdLimit are waiting.
	// The search is faster than speech, so it catches up at catchUp frames for each new one.
	holdSpeech = 120
	holdLimit  = 200
	pause      = 30
	catchUp    = 3

	lead     = 16 // before a loud frame, sound is not silence; every frame waits this long
	trail    = 24 // nor after one
	meanEdge = 4  // frames this near a loud one count towards the mean

	priorWeight     = 40 // of the model's mean cepstrum
	priorGainWeight = 4  // of its first coefficient, which a volume knob sets
	sessionWeight   = 300
	meanMemory      = 1500 // older speech fades from the mean
)

// Levels are mean log band energies; one nat is 4.3 dB.
const (
	loudOverFloor = fixed.LogOne * 7 / 8
	loudUnderPeak = fixed.LogOne * 8
	floorRise     = 1 // a frame, 1.7 dB a second
	peakFall      = 1
)

// normaliser subtracts the channel's mean cepstrum, adds deltas and marks silence.
type normaliser struct {
	cepstra [ringSize][Cepstra]Coefficient
	levels  [ringSize]fixed.Log
	// Frames count from the start of the utterance: next <= counted <= head.
	next    int // the first not delivered
	counted int // the first not considered for the mean
	head    int // the first not received

	floor, peak fixed.Log // of the level, in this utterance
	loudCount   int       // loud frames received
	lastLoud    int       // the last of them
	held        bool
	audibleTo   int // frames before this one are not silent
	scanned     int // frames before this one are reflected in audibleTo

	channel channel
	frame   Frame
}

func (n *normaliser) reset(prior *[Cepstra]Coefficient) { n.channel.reset(prior) }

func (n *normaliser) begin() {
	n.next, n.counted, n.head, n.scanned, n.audibleTo = 0, 0, 0, 0, 0
	n.loudCount, n.lastLoud, n.held = 0, 0, true
	n.channel.begin()
}

func (n *normaliser) add(cepstrum *[Cepstra]Coefficient, level fixed.Log, sink Sink) {
	if n.head == 0 {
		n.floor, n.peak = level, level
	} else {
		level = (level + n.levels[uint8(n.head-1)]) >> 1
	}
	n.floor, n.peak = min(n.floor+floorRise, level), max(n.peak-peakFall, level)
	n.cepstra[uint8(n.head)], n.levels[uint8(n.head)] = *cepstrum, level
	if level > n.speechLevel() {
		n.loudCount, n.lastLoud = n.loudCount+1, n.head
	}
	n.head++

	paused := n.loudCount >= pause && n.head-n.lastLoud > pause
	if n.loudCount >= holdSpeech || paused {
		n.held = false
	}
	wait := lead + reach
	if n.held {
		wait = holdLimit
	}
	for range catchUp {
		if n.head-n.next > wait {
			n.count(n.head - meanEdge)
			n.deliver(sink)
		}
	}
}

func (n *normaliser) flush(sink Sink) {
	n.count(n.head)
	for n.next < n.head {
		n.deliver(sink)
	}
}

// speechLevel is the level above which a frame is taken to be the speaker's voice.
func (n *normaliser) speechLevel() fixed.Log {
	return max(n.floor+loudOverFloor, n.peak-loudUnderPeak)
}

// count adds the speech among the frames before end to the channel estimate.
func (n *normaliser) count(end int) {
	if n.counted >= end {
		return
	}
	threshold := n.speechLevel()
	for ; n.counted < end; n.counted++ {
		for t := max(n.counted-meanEdge, 0); t < min(n.counted+meanEdge+1, n.head); t++ {
			if n.levels[uint8(t)] > threshold {
				n.channel.add(&n.cepstra[uint8(n.counted)])
				break
			}
		}
	}
	n.channel.estimate()
}

func (n *normaliser) deliver(sink Sink) {
	for ; n.scanned < min(n.next+lead+1, n.head); n.scanned++ {
		if n.levels[uint8(n.scanned)] > n.floor+loudOverFloor {
			n.audibleTo = n.scanned + trail
		}
	}
	n.frame.Silent = n.next >= n.audibleTo

	at := func(offset int) *[Cepstra]Coefficient {
		return &n.cepstra[uint8(min(max(n.next+offset, 0), n.head-1))]
	}
	back3, back2, back1, now, on1, on2, on3 := at(-3), at(-2), at(-1), at(0), at(1), at(2), at(3)
	f := &n.frame.Features
	for i := range Cepstra {
		f[0][i] = saturate(int32(now[i]) - n.channel.mean[i])
		f[1][i] = saturate(int32(on2[i]) - int32(back2[i]))
		f[2][i] = saturate(int32(on3[i]) - int32(back1[i]) - int32(on1[i]) + int32(back3[i]))
	}
	n.next++
	sink.Frame(&n.frame)
}
