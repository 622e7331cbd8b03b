package voice

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// run returns what a synthesizer prints. Both report some failures only on standard error.
func run(ctx context.Context, input, program string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	var log bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &log
	out, err := cmd.Output()
	complaint, _, _ := strings.Cut(strings.TrimSpace(log.String()), "\n")
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("new speech needs %s, which is not installed; install the packages flite and espeak-ng, or add a recording", program)
	case err != nil, complaint != "" && len(out) == 0:
		return nil, fmt.Errorf("%s failed: %s", program, cmp.Or(complaint, fmt.Sprint(err)))
	}
	return out, nil
}
