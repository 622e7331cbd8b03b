// Package board is the host's side of a headset's board: it puts an image
// together, flashes it, updates it and runs it under QEMU.
//
// The scripts folder builds a kernel, the init in ./init and the firmware for
// one of the profiles. An [Image] joins them with a pack. On the board, init
// starts the firmware from one of two slots; [Apply] and init fill the idle one
// from a signed bundle, with the same code.
package board

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"dragoman/board/internal/slots"
)

const (
	defaultSlotMiB = 32 // the largest pack and the firmware
	maxSlotMiB     = 1024
)

// A Profile describes a board. It is the content of profile.toml.
type Profile struct {
	Name      string `toml:"name"`       // updates are made for it
	CPU       string `toml:"cpu"`        // armv5, armv6 or armv7
	Wearer    string `toml:"wearer"`     // a card's name in the profile's alsa.conf
	Guest     string `toml:"guest"`      // empty on a board with one card
	Button    string `toml:"button"`     // an evdev device, for push-to-talk
	Watchdog  string `toml:"watchdog"`   // a watchdog device
	BalanceDB int    `toml:"balance_db"` // see `run --balance`
	SlotMiB   int    `toml:"slot_mib"`   // zero for 32
}

// Check reports the first setting that is missing or out of range.
func (p Profile) Check() error {
	if _, err := slots.NewLabel("name", p.Name); err != nil {
		return err
	}
	switch {
	case p.CPU != "armv5" && p.CPU != "armv6" && p.CPU != "armv7":
		return fmt.Errorf("cpu is %q; it must be armv5, armv6 or armv7", p.CPU)
	case p.Wearer == "":
		return errors.New("wearer must name a sound card")
	case p.BalanceDB < -40 || p.BalanceDB > 40:
		return fmt.Errorf("balance_db is %d; it must be from -40 to 40", p.BalanceDB)
	case p.SlotMiB < 0 || p.SlotMiB > maxSlotMiB:
		return fmt.Errorf("slot_mib is %d; it must be from 1 to %d", p.SlotMiB, maxSlotMiB)
	case strings.ContainsAny(p.Wearer+p.Guest+p.Button+p.Watchdog, "\n\x00"):
		return errors.New("a card or device name holds a line break")
	}
	return nil
}

// arguments returns the flags of `dragomand run` on this board.
func (p Profile) arguments() []string {
	args := []string{"--wait", "--wearer=" + p.Wearer}
	if p.Guest != "" {
		args = append(args, "--guest="+p.Guest)
	}
	if p.Button != "" {
		args = append(args, "--button="+p.Button)
	}
	if p.BalanceDB != 0 {
		args = append(args, "--balance="+strconv.Itoa(p.BalanceDB))
	}
	return args
}
