package voicefile

// cachedPages holds the pages that one word's look-ups touch.
const cachedPages = 16

// A Reader fetches parts of a voice without allocating. After a failure it gives
// zeros, which read as silence and empty tables, and Err gives the cause.
// It is not safe for concurrent use.
type Reader struct {
	*File
	err   error
	pages [cachedPages][pageSize]byte
	held  [cachedPages]int // each slot's page plus one, or 0
	next  int              // the slot to be replaced
	block [blockSize]byte
	key   [MaxKey]byte
}

// NewReader returns a Reader with an empty cache.
func (f *File) NewReader() *Reader { return &Reader{File: f} }

// Err returns the first failure since ClearErr.
func (r *Reader) Err() error { return r.err }

// ClearErr lets reading resume, since one bad page leaves the others good.
func (r *Reader) ClearErr() { r.err = nil }

var errOutside = damaged("it points outside itself")

func (r *Reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// Read fills dst from an offset in a section.
func (r *Reader) Read(dst []byte, s Section, at int) {
	if at < 0 || at > r.Size(s)-len(dst) {
		r.fail(errOutside)
	}
	for at += r.starts[s]; len(dst) > 0 && r.err == nil; {
		if page := r.page(at / pageSize); page != nil {
			n := copy(dst, page[at%pageSize:])
			dst, at = dst[n:], at+n
		}
	}
	clear(dst)
}

// Bytes returns a copy of a whole section.
func (r *Reader) Bytes(s Section) []byte {
	data := make([]byte, r.Size(s))
	r.Read(data, s, 0)
	return data
}

// number returns the i-th 32-bit number of a section, each of which is an offset or a count.
func (r *Reader) number(s Section, i int) int {
	var b [4]byte
	r.Read(b[:], s, 4*i)
	return int(min(maxSize, le.Uint32(b[:])))
}

func (r *Reader) page(page int) *[pageSize]byte {
	for slot, held := range &r.held {
		if held == page+1 {
			return &r.pages[slot]
		}
	}
	slot := r.next
	r.next, r.held[slot] = (slot+1)%cachedPages, 0
	if r.err = r.readPage(r.pages[slot][:], page); r.err != nil {
		return nil
	}
	r.held[slot] = page + 1
	return &r.pages[slot]
}
