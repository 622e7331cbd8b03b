package conversation

import "dragoman/internal/endpoint"

const (
	// Only playback within vowels of its loudest is compared, because a leak favours some sounds over others.
	vowels = 8 * endpoint.DB
	// What is left of that favour, and of timing, stays under proof.
	proof = 15 * endpoint.DB
)

// overlap tells a guest who talks on, while the wearer listens, from earpieces
// that have begun to leak. An echo is never faint while the playback is loud, at
// the right lag. So if at every lag the microphone was once faint under loud
// playback, no echo can account for its peak.
type overlap struct {
	bounds [maxEcho]endpoint.Level // by lag: the least of microphone less playback
	tried  [maxEcho]bool
	played endpoint.Level // the loudest playback that could be in it
	peak   endpoint.Level // the loudest that the microphone held meanwhile
}

// compare takes the ambient microphone's level over a Block of the guest's turn.
func (e *echo) compare(level endpoint.Level) {
	loud := e.loud[wearer]
	if loud == 0 {
		return
	}
	o, levels := &e.overlap, e.levels[wearer][:e.window]
	o.played, o.peak = max(o.played, loud), max(o.peak, level)
	for lag, at := 0, e.at; lag+1 < e.window; lag++ {
		newer := levels[at]
		if at--; at < 0 {
			at = e.window - 1
		}
		// The lesser of two Blocks, since the true lag falls between them.
		if played := min(newer, levels[at]); played >= loud-vowels && (!o.tried[lag] || level-played < o.bounds[lag]) {
			o.bounds[lag], o.tried[lag] = level-played, true
		}
	}
}

// provesVoice reports whether the turn held more than an echo of the earpieces.
func (o *overlap) provesVoice() (proved bool) {
	for lag, bound := range o.bounds {
		if o.tried[lag] {
			if o.peak < o.played+bound+proof {
				return false
			}
			proved = true
		}
	}
	return proved
}
