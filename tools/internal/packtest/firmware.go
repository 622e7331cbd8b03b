package packtest

import (
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"sync"
	"testing"

	"dragoman/internal/testenv"
)

var programs sync.Map // the paths of what has been built

// BuildForARM builds a main package for ARMv5TE, with its symbols, and returns the program's path.
func BuildForARM(t testing.TB, pkg string) string {
	t.Helper()
	// Test binaries run side by side, so each has a copy of its own.
	program := testenv.Root(t, "build", "test", filepath.Base(os.Args[0]), path.Base(pkg))
	if _, done := programs.Load(program); !done {
		cmd := exec.Command("go", "build", "-o", program, pkg)
		cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm", "GOARM=5", "CGO_ENABLED=0")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("building %s: %v\n%s", pkg, err, out)
		}
		programs.Store(program, nil)
	}
	return program
}

// OnARM returns a command that runs the firmware on an emulated ARM926.
func OnARM(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	qemu, firmware := testenv.Tool(t, "qemu-arm"), BuildForARM(t, "dragoman/device/dragomand")
	return exec.CommandContext(t.Context(), qemu, append([]string{"-cpu", "arm926", firmware}, args...)...)
}
