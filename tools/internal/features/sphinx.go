package features

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dragoman/internal/mfcc"
	"dragoman/tools/internal/textio"
)

// fixedParams are the CMUSphinx settings that our front end does not vary, with their allowed values.
var fixedParams = map[string][]string{
	"-feat":          {"1s_c_d_dd"},
	"-svspec":        {"0-12/13-25/26-38"},
	"-agc":           {"none"},
	"-varnorm":       {"no"},
	"-cmn":           {"batch", "current", "live", "prior"},
	"-samprate":      {"16000"},
	"-nfft":          {"512", "0"}, // 0 asks for the least that holds the window
	"-ncep":          {"13"},
	"-ceplen":        {"13"},
	"-frate":         {"100"},
	"-wlen":          {"0.025625", "0.0256", "0.025"},
	"-alpha":         {"0.97"},
	"-doublebw":      {"no"},
	"-unit_area":     {"yes"},
	"-logspec":       {"no"},
	"-smoothspec":    {"no"},
	"-round_filters": {"yes", "no"}, // which moves an edge by half a bin at most
}

// ignoredParams leave the features of speech as they are, or nearly.
var ignoredParams = strings.Fields(`-model -dither -seed -remove_dc -remove_silence -agcthresh -warp_type -input_endian -verbose
	-vad_prespeech -vad_postspeech -vad_startspeech -vad_threshold`)

// ParseSphinxParams reads a CMUSphinx feat.params file. Its errors begin with name.
func ParseSphinxParams(name string, data []byte) (Config, error) {
	c := Config{LowHz: 133.33334, HighHz: 6855.4976, Filters: 40, Transform: "legacy", RemoveNoise: true}
	empty := true
	err := textio.EachLine(bytes.NewReader(data), name, func(_ int, line string) error {
		line, _, _ = strings.Cut(line, "#")
		for pair := range slices.Chunk(strings.Fields(line), 2) {
			if empty = false; len(pair) < 2 {
				return fmt.Errorf("%q has no value", pair[0])
			}
			if err := c.set(strings.ToLower(pair[0]), plainValue(pair[1])); err != nil {
				return fmt.Errorf("%s %s: %w", pair[0], pair[1], err)
			}
		}
		return nil
	})
	if err != nil {
		return c, err
	} else if empty {
		return c, fmt.Errorf("%s: it has no settings", name)
	}
	if c.Prior[0] == 0 {
		c.Prior[0] = Default().Prior[0]
		if c.Transform == "legacy" {
			c.Prior[0] /= 5
		}
	}
	if _, err := c.Tables(1); err != nil {
		return c, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// plainValue gives one spelling to a number, a yes or a no.
func plainValue(value string) string {
	value = strings.ToLower(strings.Trim(value, `"'`))
	if number, err := strconv.ParseFloat(value, 64); err == nil && math.Abs(number) < 1e6 {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return cmp.Or(map[string]string{"true": "yes", "false": "no"}[value], value)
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
		c.RemoveNoise = value == "yes"
		return oneOf(value, "yes", "no")
	case "-cmninit":
		return c.setPrior(value)
	default:
		if allowed, fixed := fixedParams[name]; fixed {
			return oneOf(value, allowed...)
		} else if !slices.Contains(ignoredParams, name) {
			return errors.New("the front end has no such setting")
		}
	}
	if err != nil {
		return errors.New("expected a number")
	}
	return nil
}

func oneOf(value string, allowed ...string) error {
	if !slices.Contains(allowed, value) {
		return fmt.Errorf("only %s is supported", strings.Join(allowed, " or "))
	}
	return nil
}

func (c *Config) setPrior(list string) error {
	const limit = math.MaxInt16 >> mfcc.CoefficientBits
	for i, item := range strings.SplitN(list, ",", len(c.Prior)+1) {
		mean, err := strconv.ParseFloat(item, 32)
		if err != nil || i == len(c.Prior) || !(math.Abs(mean) <= limit) {
			return fmt.Errorf("expected at most %d numbers, from -%d to %[2]d", len(c.Prior), limit)
		}
		c.Prior[i] = float32(mean)
	}
	return nil
}

// SphinxParams is the inverse of ParseSphinxParams.
func (c Config) SphinxParams() string {
	prior := strings.ReplaceAll(strings.Trim(fmt.Sprint(c.Prior), "[]"), " ", ",")
	return fmt.Sprintf("-lowerf %g -upperf %g -nfilt %d -lifter %d -transform %s -remove_noise %t -cmninit %s",
		c.LowHz, c.HighHz, c.Filters, c.Lifter, c.Transform, c.RemoveNoise, prior)
}
