package process

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"dragoman/internal/atomicfile"
)

// With this variable set, the test binary is a program that is busy writing a file.
const busyVariable = "DRAGOMAN_TEST_BUSY"

func TestMain(m *testing.M) {
	how := os.Getenv(busyVariable)
	if how == "" {
		os.Exit(m.Run())
	}
	Interruptible("busy")
	err := atomicfile.Write("result", func(w io.Writer) error {
		fmt.Println("ready")
		if how == "stuck" {
			time.Sleep(time.Hour)
		}
		_, err := io.Copy(w, Stdin)
		return err
	})
	fmt.Fprintln(os.Stderr, err)
	os.Exit(Failed)
}

func TestCtrlCLeavesTheOldFileAndNoOther(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulated test binary cannot start itself")
	}
	for _, c := range []struct {
		how, message string
		status       int
	}{
		{"waiting for input", "context canceled\n", Failed}, // so it ended by itself
		{"stuck", "busy: interrupted\n", Interrupted},
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "result"), []byte("old"), 0o644); err != nil {
			t.Fatal(err)
		}
		var message strings.Builder
		cmd := exec.CommandContext(t.Context(), os.Args[0])
		cmd.Dir, cmd.Env, cmd.Stderr = dir, []string{busyVariable + "=" + c.how}, &message
		_, _ = cmd.StdinPipe()
		out, _ := cmd.StdoutPipe()
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		bufio.NewScanner(out).Scan()
		_ = cmd.Process.Signal(os.Interrupt)
		_ = cmd.Wait()
		content, _ := os.ReadFile(filepath.Join(dir, "result"))
		files, _ := os.ReadDir(dir)
		if cmd.ProcessState.ExitCode() != c.status || message.String() != c.message || string(content) != "old" || len(files) != 1 {
			t.Errorf("%s: %v, %q; the file has %q among %v", c.how, cmd.ProcessState, &message, content, files)
		}
	}
}
