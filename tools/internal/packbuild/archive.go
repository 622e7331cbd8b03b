package packbuild

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"dragoman/internal/packfile"
	"dragoman/tools/internal/lexicon"
)

// The host's text sections are ZIP archives, which are small and can be read as a folder.

// maxInflation bounds how much larger than its archive the content may be. Text shrinks about fourfold.
const maxInflation = 100

const dictionaryName = "dictionary.txt"

func encodeArchive(files map[string][]byte) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		w, err := archive.Create(name)
		if err == nil {
			_, err = w.Write(files[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}

func openArchive(data []byte) (*zip.Reader, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, packfile.Format.Malformed("its pronunciations: %v", err)
	}
	for _, file := range archive.File {
		if file.UncompressedSize64 > maxInflation*uint64(len(data)) {
			return nil, packfile.Format.Malformed("%s is larger than any real table", file.Name)
		}
	}
	return archive, nil
}

func encodeDictionary(entries []lexicon.Entry) ([]byte, error) {
	var text bytes.Buffer
	for _, e := range entries {
		text.WriteString(e.Word + "\t" + strings.Join(e.Phones, " ") + "\n")
	}
	return encodeArchive(map[string][]byte{dictionaryName: text.Bytes()})
}

func decodeDictionary(data []byte) (entries []lexicon.Entry, err error) {
	archive, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	text, err := fs.ReadFile(archive, dictionaryName)
	if err != nil {
		return nil, packfile.Format.Malformed("its dictionary: %v", errors.Unwrap(err))
	}
	for line := range strings.Lines(string(text)) {
		word, phones, _ := strings.Cut(line, "\t")
		entries = append(entries, lexicon.Entry{Word: word, Phones: strings.Fields(phones)})
	}
	return entries, nil
}
