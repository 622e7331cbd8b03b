package slots

import (
	"crypto/ed25519"
	"encoding/hex"
	"fmt"
	"io"
	"strings"
)

// ConfigFile is the name of the Config in the root file system.
const ConfigFile = "board.conf"

const (
	configMagic   = "dragoman-board"
	configVersion = "1"
	maxConfig     = 16 << 10
)

// Config is what init knows about its board. No update changes it.
type Config struct {
	Board     string
	Key       ed25519.PublicKey // nil if the board takes no updates
	Watchdog  string            // a device; empty if there is none
	Arguments []string          // for `dragomand run`
}

// Encode returns the content of ConfigFile. No value may hold a line break.
func (c Config) Encode() []byte {
	out := fmt.Appendf(nil, "%s=%s\nboard=%s\nkey=%x\nwatchdog=%s\n", configMagic, configVersion, c.Board, []byte(c.Key), c.Watchdog)
	for _, argument := range c.Arguments {
		out = fmt.Appendf(out, "argument=%s\n", argument)
	}
	return out
}

func readConfig(r io.Reader) (Config, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxConfig))
	if err != nil {
		return Config{}, err
	}
	var c Config
	version := "none"
	for line := range strings.SplitSeq(string(data), "\n") {
		switch name, value, _ := strings.Cut(line, "="); name {
		case configMagic:
			version = value
		case "board":
			c.Board = value
		case "key":
			if key, err := hex.DecodeString(value); err == nil && len(key) == ed25519.PublicKeySize {
				c.Key = key
			}
		case "watchdog":
			c.Watchdog = value
		case "argument":
			c.Arguments = append(c.Arguments, value)
		}
	}
	if version != configVersion {
		return Config{}, fmt.Errorf("%s has format version %.8s, and this program reads version %s", ConfigFile, version, configVersion)
	}
	return c, nil
}
