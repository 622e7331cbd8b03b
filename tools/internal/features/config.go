// Package features is the host's side of the front end. It computes the tables
// that the firmware's integer front end runs on, and runs that same front end
// over recordings for the trainers.
package features

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dragoman/internal/mfcc"
)

// Config describes the front end that an acoustic model was trained with.
type Config struct {
	LowHz, HighHz float64
	Filters       int
	Lifter        int
	Transform     string // "dct", "htk" or "legacy", as in CMUSphinx
	RemoveNoise   bool
	// Prior is the mean cepstrum of speech that is assumed before any is heard.
	Prior [mfcc.Cepstra]float32
}

// Default returns the front end of CMUSphinx's current models, which suits new ones too.
func Default() Config {
	return Config{LowHz: 130, HighHz: 6800, Filters: 25, Lifter: 22, Transform: "dct", RemoveNoise: true,
		Prior: [mfcc.Cepstra]float32{50}}
}

// fixedParams are the CMUSphinx settings that our front end does not vary, with their allowed values.
var fixedParams = map[string][]string{
	"-feat":     {"1s_c_d_dd"},
	"-svspec":   {"0-12/13-25/26-38"},
	"-agc":      {"none"},
	"-varnorm":  {"no"},
	"-cmn":      {"batch", "current", "live", "prior"},
	"-samprate": {"16000", "16000.0"},
	"-nfft":     {"512"},
	"-ncep":     {"13"},
	"-frate":    {"100"},
	"-alpha":    {"0.97"},
	"-doublebw": {"no"},
}

// ParseSphinxParams reads the text of a CMUSphinx feat.params file.
func ParseSphinxParams(text string) (Config, error) {
	c := Config{LowHz: 133.33334, HighHz: 6855.4976, Filters: 40, Transform: "legacy", RemoveNoise: true}
	fields := strings.Fields(text)
	if len(fields)%2 != 0 {
		return c, fmt.Errorf("%q has no value", fields[len(fields)-1])
	}
	for pair := range slices.Chunk(fields, 2) {
		if err := c.set(pair[0], pair[1]); err != nil {
			return c, fmt.Errorf("%s %s: %w", pair[0], pair[1], err)
		}
	}
	if c.Prior[0] == 0 {
		c.Prior[0] = Default().Prior[0]
		if c.Transform == "legacy" {
			c.Prior[0] /= 5
		}
	}
	_, err := c.Tables(1)
	return c, err
}

func (c *Config) set(name, value string) (err error) {
	switch name {
	case "-lowerf":
		c.LowHz, err = strconv.ParseFloat(value, 64)
	case "-upperf":
		c.HighHz, err = strconv.ParseFloat(value, 64)
	case "-nfilt":
		c.Filters, err = strconv.Atoi(value)
	case "-lifter":
		c.Lifter, err = strconv.Atoi(value)
	case "-transform":
		c.Transform = value
	case "-remove_noise":
		c.RemoveNoise = value == "yes" || value == "true"
	case "-cmninit":
		for i, item := range strings.Split(value, ",") {
			mean, err := strconv.ParseFloat(item, 32)
			if err != nil || i >= len(c.Prior) {
				return fmt.Errorf("expected at most %d numbers", len(c.Prior))
			}
			c.Prior[i] = float32(mean)
		}
	default:
		if allowed, ok := fixedParams[name]; ok && !slices.Contains(allowed, value) {
			return fmt.Errorf("only %s is supported", allowed[0])
		}
	}
	return err
}
