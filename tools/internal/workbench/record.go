package workbench

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"time"

	"dragoman/tools/internal/packbuild"
	"dragoman/tools/internal/packsrc"
)

const (
	// takesFile is a speech manifest of the recordings whose speakers agreed to their use in adaptation.
	takesFile = packsrc.RecordingsFolder + "/takes.tsv"
	// framesPerPhone is about how long a phone lasts.
	framesPerPhone = 8
)

var takeColumns = []string{"audio", "speaker", "text", "consent"}

func (w *Workbench) promptFile(name string) string {
	return packsrc.RecordingsFolder + "/" + w.settings.Guest + "/" + name + ".wav"
}

// digest names the content of a file. It is empty for none.
func digest(data []byte) string {
	if data == nil {
		return ""
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}

type promptsRequest struct {
	Who string `json:"who"`
}

type promptsReply struct {
	Prompts  []prompt `json:"prompts"`
	All      int      `json:"all"`
	Recorded int      `json:"recorded"`
}

type prompt struct {
	Name      string   `json:"name"`
	Text      string   `json:"text"`
	Meaning   string   `json:"meaning"`
	ToWoman   bool     `json:"toWoman"`
	Recording string   `json:"recording"` // the digest of the one that the headset has now
	Rarest    []string `json:"rarest"`    // of its phones

	phones []string
}

// prompts returns what a speaker should read next: first what nobody has recorded.
func (w *Workbench) prompts(ctx context.Context, r promptsRequest) (*promptsReply, error) {
	src, err := w.source()
	if err != nil {
		return nil, err
	}
	language, err := w.unadapted(ctx, src)
	if err != nil {
		return nil, err
	}
	takes, err := w.folder.openSheet(takesFile, takeColumns...)
	if err != nil {
		return nil, err
	}
	heard, read := map[string]int{}, map[string]bool{}
	for _, phone := range language.Acoustic.Phones {
		heard[phone.Name] = phone.Frames
	}
	for row := range takes.rows {
		text := takes.get(row, "text")
		read[text] = read[text] || takes.get(row, "speaker") == r.Who
		for _, phone := range phonesOf(language, text) {
			heard[phone] += framesPerPhone
		}
	}
	reply := &promptsReply{}
	var synthetic, recorded []prompt
	for _, p := range src.Prompts() {
		data, err := w.folder.read(w.promptFile(p.Name))
		if err != nil {
			return nil, err
		}
		candidate := prompt{Name: p.Name, Text: p.Text, Meaning: p.Meaning, ToWoman: p.ToWoman, Recording: digest(data), phones: phonesOf(language, p.Text)}
		reply.All++
		if data == nil {
			synthetic = append(synthetic, candidate)
		} else if reply.Recorded++; !read[p.Text] {
			recorded = append(recorded, candidate)
		}
	}
	reply.Prompts = coverRarest(synthetic, heard, batchSize)
	reply.Prompts = append(reply.Prompts, coverRarest(recorded, heard, batchSize-len(reply.Prompts))...)
	return reply, nil
}

func phonesOf(language *packbuild.Language, text string) (phones []string) {
	for _, word := range language.Lexicon.Spoken(text) {
		if found, err := language.Lexicon.Pronounce(word); err == nil {
			phones = append(phones, found[0]...)
		}
	}
	return phones
}

// coverRarest takes up to n prompts, each time the one that adds most, in
// proportion, to what has been heard of its phones. It counts them as heard.
func coverRarest(candidates []prompt, heard map[string]int, n int) []prompt {
	chosen := []prompt{}
	for len(chosen) < n && len(candidates) > 0 {
		best, bestGain := 0, 0.0
		for i, p := range candidates {
			gain := 0.0
			for _, phone := range p.phones {
				gain += 1 / float64(heard[phone]+framesPerPhone)
			}
			if gain > bestGain {
				best, bestGain = i, gain
			}
		}
		p := candidates[best]
		p.Rarest = slices.Compact(slices.Sorted(slices.Values(p.phones)))
		slices.SortStableFunc(p.Rarest, func(a, b string) int { return heard[a] - heard[b] })
		p.Rarest = append([]string{}, p.Rarest[:min(len(p.Rarest), 3)]...)
		for _, phone := range p.phones {
			heard[phone] += framesPerPhone
		}
		chosen, candidates = append(chosen, p), slices.Delete(candidates, best, best+1)
	}
	return chosen
}

type recordingRequest struct {
	Who      string `json:"who"`
	Prompt   prompt `json:"prompt"`
	WAV      []byte `json:"wav"`
	AsPrompt bool   `json:"asPrompt"` // the headset is to play it
	Consent  bool   `json:"consent"`  // the recognizer may be adapted on it
}

// minPeak is 40 dB below full scale. A recording that stays under it holds no usable speech.
const minPeak = 328

func (w *Workbench) saveRecording(_ context.Context, r recordingRequest) (nothing, error) {
	samples, err := decodeWAV(r.WAV)
	switch err := errors.Join(err, named(&r.Who)); {
	case err != nil:
		return nothing{}, err
	case !r.AsPrompt && !r.Consent:
		return nothing{}, errors.New("tick at least one use for the recording")
	case !slices.ContainsFunc(samples, func(s int16) bool { return s > minPeak }):
		return nothing{}, errors.New("the recording is silent; check the microphone and record it again")
	}
	wav, err := encodeWAV(samples)
	if err != nil {
		return nothing{}, err
	}
	w.editing.Lock()
	defer w.editing.Unlock()
	src, err := w.source()
	if err != nil {
		return nothing{}, err
	}
	if !slices.ContainsFunc(src.Prompts(), func(p packsrc.Prompt) bool { return p.Name == r.Prompt.Name && p.Text == r.Prompt.Text }) {
		return nothing{}, conflictf("this prompt's words were changed elsewhere. Skip it.")
	}
	if r.AsPrompt {
		name := w.promptFile(r.Prompt.Name)
		now, err := w.folder.read(name)
		if err != nil {
			return nothing{}, err
		}
		if digest(now) != r.Prompt.Recording && digest(now) != digest(wav) {
			return nothing{}, conflictf("this prompt has just been recorded elsewhere. Skip it.")
		}
		if err := w.folder.write(name, wav); err != nil {
			return nothing{}, err
		}
	}
	if !r.Consent {
		return nothing{}, nil
	}
	return nothing{}, w.addTake(r.Who, r.Prompt.Text, wav)
}

// addTake writes the recording before the row that points to it.
func (w *Workbench) addTake(speaker, text string, wav []byte) error {
	s, err := w.folder.openSheet(takesFile, takeColumns...)
	if err != nil {
		return err
	}
	audio := "takes/" + digest(wav) + ".wav"
	if err := w.folder.write(packsrc.RecordingsFolder+"/"+audio, wav); err != nil {
		return err
	}
	row := s.find(func(row int) bool { return s.get(row, "audio") == audio })
	s.set(row, "audio", audio)
	s.set(row, "speaker", speaker)
	s.set(row, "text", text)
	s.set(row, "consent", time.Now().Format(time.DateOnly))
	return w.folder.save(s)
}

// setRecordingAside stops the headset from playing words that have been corrected, and keeps the file.
func (w *Workbench) setRecordingAside(name string) error {
	data, err := w.folder.read(w.promptFile(name))
	if data == nil {
		return err
	}
	return w.folder.move(w.promptFile(name), packsrc.RecordingsFolder+"/outdated/"+name+"-"+digest(data)+".wav")
}
