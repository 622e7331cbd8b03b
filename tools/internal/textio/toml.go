package textio

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

const maxSettingsBytes = 1 << 20

var wrongType = regexp.MustCompile(`^cannot decode TOML (\w+) into .* of type (.*)`)

// ReadTOML decodes a settings file into v, and refuses keys that v does not have.
func ReadTOML(path string, v any) error {
	data, err := ReadBytes(path, maxSettingsBytes)
	if err != nil {
		return err
	}
	return ParseTOML(path, data, v)
}

// ParseTOML is ReadTOML for a file that is already in memory.
func ParseTOML(name string, data []byte, v any) error {
	text, err := decode(name, data)
	if err != nil {
		return err
	} else if len(text) > maxSettingsBytes {
		return tooLarge(name, maxSettingsBytes)
	}
	text = strings.ReplaceAll(text, "\u00A0", " ") // as in settings that were copied from a web page
	depth, line := 0, 1
	for _, c := range []byte(text) {
		switch c {
		case '\n':
			line++
		case ']', '}':
			depth = max(depth-1, 0)
		case '[', '{':
			if depth++; depth > maxNesting {
				return fmt.Errorf("%s:%d: brackets nest deeper than the limit of %d", name, line, maxNesting)
			}
		}
	}

	err = toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(v)
	var unknown *toml.StrictMissingError
	var fault *toml.DecodeError
	switch {
	case errors.As(err, &unknown) && len(unknown.Errors) > 0:
		line, _ := unknown.Errors[0].Position()
		return fmt.Errorf("%s:%d: there is no setting %q", name, line, strings.Join(unknown.Errors[0].Key(), "."))
	case errors.As(err, &fault):
		line, _ := fault.Position()
		cause := wrongType.ReplaceAllString(strings.TrimPrefix(fault.Error(), "toml: "), "this setting has the type $2, and its value is a TOML $1")
		if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) && strings.ContainsAny(lines[line-1], "“”‘’") {
			cause += `; use straight quotes (")`
		}
		return fmt.Errorf("%s:%d: %s", name, line, cause)
	case err != nil:
		return fmt.Errorf("%s: %s", name, strings.TrimPrefix(err.Error(), "toml: "))
	}
	return nil
}
