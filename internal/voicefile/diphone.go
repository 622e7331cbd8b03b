package voicefile

import "unsafe"

// A Place is the set of traits that a phone has where it stands.
type Place = byte

// The traits.
const (
	InStress Place = 1 << iota // a stressed vowel
	WordStart
	WordEnd
	LastWord  // of its clause
	FirstWord // of its clause
)

// A Slot is one phone of an utterance, said or to be said.
type Slot struct {
	Phone Phone
	Place Place
	Word  byte // a hash of its word; 0 in a pause or a made-up word
}

// AppendSlots appends the phones of a word. Its edges say whether it starts or ends a clause.
func AppendSlots(dst []Slot, word []byte, phones []Phone, edges Place) []Slot {
	hash := uint32(2166136261) // FNV-1a
	for _, c := range word {
		hash = (hash ^ uint32(c)) * 16777619
	}
	for i, phone := range phones {
		s := Slot{phone, edges, max(1, byte(hash>>8^hash>>24))}
		if phone&Stressed != 0 {
			s.Place |= InStress
		}
		if i == 0 {
			s.Place |= WordStart
		}
		if i == len(phones)-1 {
			s.Place |= WordEnd
		}
		dst = append(dst, s)
	}
	return dst
}

// A Timbre describes the sound at a cut, scaled so that a step of any part is about as audible.
// Its first part is the pitch, 0 where there is none; then come the level and six cepstra.
type Timbre [8]uint8

// A Diphone is a stretch of the tape from the middle of one phone to the middle
// of the next. It is made of bytes alone, so records are used as they are read.
type Diphone struct {
	start         [4]byte
	length        [2]byte
	Before, After Phone // the phones around the pair
	Places        [2]Place
	Words         [2]byte
	Head, Tail    Timbre
}

// Margin is the number of samples on each side of a diphone that belong to the
// same recording, for a join to slide and fade in.
const Margin = 192

const diphoneSize = int(unsafe.Sizeof(Diphone{}))

// Start returns the diphone's position on the tape.
func (d *Diphone) Start() int { return int(le.Uint32(d.start[:]) & maxSize) }

// Length returns its number of samples.
func (d *Diphone) Length() int { return int(le.Uint16(d.length[:])) }

// SetSpan sets Start and Length.
func (d *Diphone) SetSpan(start, length int) {
	le.PutUint32(d.start[:], uint32(start))
	le.PutUint16(d.length[:], uint16(length))
}

func diphoneBytes(d []Diphone) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(d))), len(d)*diphoneSize)
}

// SetDiphones stores the instances of each pair of phones, given at first*Phones+second.
func (c *Contents) SetDiphones(pairs [][]Diphone) {
	directory, records := le.AppendUint32(nil, 0), []byte(nil)
	for _, instances := range pairs {
		records = append(records, diphoneBytes(instances)...)
		directory = le.AppendUint32(directory, uint32(len(records)/diphoneSize))
	}
	c.Sections[Directory], c.Sections[Diphones] = directory, records
}

// Instances returns the range of records that hold a pair of phones.
func (r *Reader) Instances(first, second Phone) (from, to int) {
	pair := int(first%MaxPhones)*int(r.Phones) + int(second%MaxPhones)
	from, to = r.number(Directory, pair), r.number(Directory, pair+1)
	if from >= to || to > r.Size(Diphones)/diphoneSize {
		r.fail(errOutside)
		return 0, 0
	}
	return from, to
}

// ReadDiphones fills dst with the records from a number on.
func (r *Reader) ReadDiphones(dst []Diphone, from int) {
	r.Read(diphoneBytes(dst), Diphones, from*diphoneSize)
}
