package voicefile

// A Unit is a prompt, a phrase or a word that is played whole.
type Unit struct {
	Start, Length int // on the tape; a length of 0 is only the start of a longer phrase
	// Recorded is set if a person said it. A synthetic phrase has the tune of a
	// whole clause, and is used only as one.
	Recorded bool
	// Continues is set if some longer phrase starts with these words.
	Continues bool
}

const (
	unitRecorded = 1 << iota
	unitContinues
)

// Encode returns the unit as a table's value.
func (u Unit) Encode() []byte {
	value := []byte{0}
	if u.Recorded {
		value[0] |= unitRecorded
	}
	if u.Continues {
		value[0] |= unitContinues
	}
	if u.Length == 0 {
		return value
	}
	return le.AppendUint32(le.AppendUint32(value, uint32(u.Start)), uint32(u.Length))
}

// Unit looks a key up in Prompts or Units. It returns the zero Unit if there is none.
func (r *Reader) Unit(s Section, key []byte) (u Unit) {
	value, _ := r.Lookup(s, key)
	if len(value) > 0 {
		u.Recorded, u.Continues = value[0]&unitRecorded != 0, value[0]&unitContinues != 0
	}
	if len(value) >= 9 {
		u.Start, u.Length = int(min(maxSize, le.Uint32(value[1:]))), int(min(maxSize, le.Uint32(value[5:])))
	}
	return u
}
