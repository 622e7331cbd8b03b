package endtoend

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"dragoman/tools/internal/cli"
	"dragoman/tools/internal/packtest"
)

type outcome struct {
	status         int
	stdout, stderr string
}

// A program runs one command line.
type program func(t *testing.T, stdin string, args ...string) outcome

var programs = map[string]program{"host": host, "ARM": arm}

func host(_ *testing.T, stdin string, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	status := cli.Main(args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func arm(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := packtest.OnARM(t, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func (o outcome) ok(t *testing.T) string {
	t.Helper()
	if o.status != 0 {
		t.Fatalf("exit status %d: %s", o.status, o.stderr)
	}
	return o.stdout
}

type record struct {
	File, Heard, Translation, Command string
	Confidence                        int
	Accepted                          bool
}

func (o outcome) records(t *testing.T) (records []record) {
	t.Helper()
	for line := range strings.Lines(o.ok(t)) {
		var r record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		records = append(records, r)
	}
	return records
}
