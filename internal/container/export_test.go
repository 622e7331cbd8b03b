package container

import (
	"bytes"
	"encoding/binary"
)

// What the fuzzer needs. It is outside the package because its helpers import this one.
var (
	Sample = sample
	Golden = golden
)

type SampleMeta = sampleMeta

// Resealed mends the header's checksum, which lets damage reach the manifest's reader.
func Resealed(data []byte) []byte {
	if _, length, err := sample.header(data); err == nil {
		data = bytes.Clone(data)
		binary.LittleEndian.PutUint32(data[atChecksum:], checksum(data[atFileSize:padded(headerSize+length)]))
	}
	return data
}
