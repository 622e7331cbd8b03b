package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"

	"dragoman/device/internal/soundcard"
)

// Devices lists the sound cards.
var Devices = Command{
	Usage:   "devices",
	Summary: "List the sound cards that 'run' can use",
	Help: `Each line gives a device's number, its input and output channels, its own
sample rate and its name. A card that another program holds may be left out.`,
	Example: "devices",
	Setup:   func(*flag.FlagSet) Action { return listDevices },
}

func listDevices(_ context.Context, env Env, args []string) error {
	if len(args) > 0 {
		return usagef("devices takes no arguments")
	}
	devices, err := soundcard.List()
	if err != nil {
		return err
	}
	if len(devices) == 0 {
		return errors.New("there are no sound cards, or this user may not open them; on Debian, join the group audio")
	}
	var out strings.Builder
	out.WriteString("card  in  out    rate  name\n")
	for _, d := range devices {
		note := ""
		switch {
		case d.DefaultInput && d.DefaultOutput:
			note = "  (the default)"
		case d.DefaultInput:
			note = "  (the default microphone)"
		case d.DefaultOutput:
			note = "  (the default speaker)"
		}
		fmt.Fprintf(&out, "%4d %3d  %3d  %6d  %s%s\n", d.Index, d.Inputs, d.Outputs, d.Rate, d.Name, note)
	}
	_, err = fmt.Fprint(env.Stdout, out.String())
	return err
}
