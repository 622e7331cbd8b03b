package armcount

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"dragoman/internal/testenv"
)

func TestCountsALoopOfKnownLength(t *testing.T) {
	testenv.Tool(t, "qemu-arm")
	testenv.Tool(t, "gcc")
	program := filepath.Join(t.TempDir(), "spin")
	build := exec.Command("go", "build", "-ldflags=-s", "-o", program, "./testdata/spin")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm", "GOARM=5", "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	p, err := Run(t.Context(), nil, program)
	if err != nil {
		t.Fatal(err)
	}
	// One load, 2^22 turns of two instructions, and a return.
	if got := p.ByFunction["main.spin"]; got != 2+2<<22 || p.Top(1)[0] != "main.spin" || p.Total <= got {
		t.Errorf("main.spin ran %d instructions of %d; the costliest is %v", got, p.Total, p.Top(1))
	}
}
