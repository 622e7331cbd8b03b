package journal

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"

	"dragoman/internal/container"
	"dragoman/internal/record"
)

// maxText bounds each text of a turn, so that three fit a record. The longest
// turn is 15 seconds, which is about 500 bytes of Arabic.
const maxText = 1280

// A Turn is one entry of the log.
type Turn struct {
	Speaker      string `msgpack:"speaker" json:"speaker"` // "wearer" or "guest"
	From         string `msgpack:"from" json:"from"`
	Heard        string `msgpack:"heard" json:"heard"`
	Translation  string `msgpack:"translation" json:"translation"`
	Untranslated string `msgpack:"untranslated" json:"untranslated"` // words with no rule, between spaces
	Confidence   int    `msgpack:"confidence" json:"confidence"`
	Accepted     bool   `msgpack:"accepted" json:"accepted"`
}

// encode is written out because the library's reflection allocates.
func (t *Turn) encode(e *msgpack.Encoder) error {
	text := func(key, value string, limit int) error {
		return errors.Join(e.EncodeString(key), e.EncodeString(clip(value, limit)))
	}
	return errors.Join(e.EncodeMapLen(7),
		text("speaker", t.Speaker, 16), text("from", t.From, 16), text("heard", t.Heard, maxText),
		text("translation", t.Translation, maxText), text("untranslated", t.Untranslated, maxText),
		e.EncodeString("confidence"), e.EncodeInt(int64(t.Confidence)),
		e.EncodeString("accepted"), e.EncodeBool(t.Accepted))
}

func clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	for limit > 0 && !utf8.RuneStart(s[limit]) {
		limit--
	}
	return s[:limit]
}

// Read returns the turns of the journal in r, oldest first. A torn one is left out.
func Read(r io.ReaderAt) ([]Turn, error) {
	if err := recognize(r); err != nil {
		return nil, err
	}
	type entry struct {
		sequence uint64
		turn     Turn
	}
	var entries []entry
	err := scan(r, func(_ int64, sequence uint64, payload []byte) error {
		entries = append(entries, entry{sequence: sequence})
		return container.Unmarshal(payload, &entries[len(entries)-1].turn)
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.sequence, b.sequence) })
	turns := make([]Turn, len(entries))
	for i, e := range entries {
		turns[i] = e.turn
	}
	return turns, nil
}

// Erase overwrites the log of a journal that is size bytes long, and keeps its settings.
func Erase(disk record.Disk, size int64) error {
	if err := recognize(disk); err != nil {
		return err
	}
	_, err := disk.WriteAt(make([]byte, max(0, min(size, Size)-logStart)), logStart)
	return err
}

// scan visits the whole records of the log in the order in which they lie.
func scan(r io.ReaderAt, visit func(at int64, sequence uint64, payload []byte) error) error {
	const stride = 8 * record.MaxSize
	window := make([]byte, stride+record.MaxSize)
	for base := int64(logStart); base < Size; base += stride {
		n, err := r.ReadAt(window, base)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if n == 0 {
			break
		}
		for i := 0; i < min(n, stride); i += sector {
			sequence, payload, err := turnFormat.Parse(window[i:n])
			if err == nil {
				err = visit(base+int64(i), sequence, payload)
			}
			if err != nil && !errors.Is(err, record.ErrAbsent) {
				return err
			}
		}
	}
	return nil
}
