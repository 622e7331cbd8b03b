package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"dragoman/internal/fileerr"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A lineReader turns a stream into clean lines of UTF-8. It judges the stream by
// the bytes that have arrived, and never waits for more than a line, so that a
// program can converse with it through a pipe.
type lineReader struct {
	name   string
	in     *bufio.Reader
	line   []byte // the present one, without its end
	number int
	err    error

	raw      []byte
	end      byte // of a line; 0 before the stream has been examined
	limit    int
	unicode  bool             // the stream has shown itself to be Unicode
	codePage *charmap.Charmap // or to be in this
}

const bufferSize = 256 << 10

func newLineReader(r io.Reader, name string) *lineReader {
	return &lineReader{name: name, in: bufio.NewReaderSize(r, bufferSize), limit: maxLineBytes}
}

// arrived returns the unread bytes that are at hand, waiting only for the first.
func (l *lineReader) arrived() []byte {
	if first, _ := l.in.Peek(1); len(first) == 1 && (first[0] >= 0xEF || first[0] == 0x1F || first[0] == 0) {
		_, _ = l.in.Peek(4) // a mark may come in pieces
	}
	head, _ := l.in.Peek(l.in.Buffered())
	return head
}

// foreign lists the files that people mistake for text.
var foreign = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or a workbook; save it as text"},
	{"\xD0\xCF\x11\xE0", "an old or encrypted Office file; save it as .xlsx or as text"},
	{"\xFD7zXZ", "compressed with xz; unpack it, or use gzip"},
	{"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it, or use gzip"},
	{"%PDF-", "a PDF document, not text"},
	{"{\\rtf", "rich text; save it as plain text"},
}

// examine unwraps the stream and finds how its lines end.
func (l *lineReader) examine() error {
	head := l.arrived()
	switch {
	case bytes.HasPrefix(head, []byte("\x1F\x8B")):
		unzipped, err := gzip.NewReader(l.in)
		if err != nil {
			return err
		}
		l.in = bufio.NewReaderSize(unzipped, bufferSize)
	case len(head) > 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		l.in = bufio.NewReaderSize(bzip2.NewReader(l.in), bufferSize)
	}
	head = l.arrived()
	for _, f := range foreign {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return errors.New("the file is " + f.what)
		}
	}
	if wide := wideEncoding(head); wide != nil {
		l.in, l.unicode = bufio.NewReaderSize(wide.NewDecoder().Reader(l.in), bufferSize), true
		head = l.arrived()
	} else if l.unicode = bytes.HasPrefix(head, []byte("\uFEFF")); !l.unicode {
		l.codePage = declaredCodePage(head)
	}
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < ' ' {
			controls++
		}
	}
	if controls > 4 && controls*16 > len(head) {
		return errors.New("the file is not text")
	}
	l.end = '\n'
	if cr := bytes.IndexByte(head, '\r'); cr >= 0 && cr < len(head)-1 && bytes.IndexByte(head, '\n') < 0 {
		l.end = '\r'
	}
	if isXML(head) {
		l.limit = MaxFileBytes // it need have no line ends
	}
	return nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks. Without a mark,
// UTF-16 shows in its high bytes, which are nearly all 0 for Latin and 6 for Arabic.
func wideEncoding(head []byte) encoding.Encoding {
	var low [2]int
	for i, b := range head {
		if b < '\t' {
			low[i%2]++
		}
	}
	switch units := len(head) / 2; {
	case bytes.HasPrefix(head, []byte("\xFF\xFE\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\x00\x00\xFE\xFF")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFF\xFE")), units > 1 && 3*low[1] > 2*units && 10*low[0] < units:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(head, []byte("\xFE\xFF")), units > 1 && 3*low[0] > 2*units && 10*low[1] < units:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func (l *lineReader) next() bool {
	if l.end == 0 {
		if err := l.examine(); err != nil {
			return l.fail(err)
		}
	}
	l.raw = l.raw[:0]
	err := bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		part, err = l.in.ReadSlice(l.end)
		if l.raw = append(l.raw, part...); len(l.raw) > l.limit {
			l.err = fmt.Errorf("%s:%d: the line is longer than the limit of %d MiB", l.name, l.number+1, l.limit>>20)
			return false
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return l.fail(err)
	}
	if len(l.raw) == 0 {
		return false
	}
	l.number++
	text, err := l.toUTF8(bytes.TrimRight(l.raw, "\r\n\x1A"))
	if err != nil {
		l.err = fmt.Errorf("%s:%d: %w", l.name, l.number, err)
		return false
	}
	l.line = appendClean(l.line[:0], text)
	return true
}

func (l *lineReader) fail(err error) bool {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the compressed file is cut short")
	}
	l.err = fileerr.Name(l.name, err)
	return false
}
