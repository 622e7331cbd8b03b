package packaging

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"dragoman/internal/pcm"
	"dragoman/internal/testenv"
)

const version = "9.8.7"

func run(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	var log strings.Builder
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &log)
	}
	return string(out)
}

func runMake(t *testing.T, args ...string) {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, "make"), args...)
	cmd.Dir = testenv.Root(t)
	run(t, cmd)
}

func unpack(t *testing.T, deb string) (root string) {
	t.Helper()
	root = t.TempDir()
	run(t, exec.Command(testenv.Tool(t, "dpkg-deb"), "--extract", deb, root))
	return root
}

// translates runs an installed program in an empty folder, with no home and no other program to be found.
func translates(t *testing.T, program []string, options ...string) {
	t.Helper()
	dir := t.TempDir()
	installed := func(args ...string) string {
		cmd := exec.Command(program[0], append(program[1:], args...)...)
		cmd.Dir, cmd.Env = dir, []string{"PATH=" + dir}
		return run(t, cmd)
	}
	clip, err := os.ReadFile(testenv.Root(t, "docs", "samples", "synthetic-wearer.wav"))
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "in.wav"), clip, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	out := installed(append(append([]string{"translate"}, options...), "--from", "eng", "--json", "-o", "out.wav", "in.wav")...)
	if speech, err := pcm.ReadFile(filepath.Join(dir, "out.wav")); !strings.Contains(out, `"accepted":true`) || len(speech) < pcm.Rate/2 {
		t.Errorf("%s printed %s and spoke %d samples, %v", program, out, len(speech), err)
	}
}

func TestInstall(t *testing.T) {
	prefix := filepath.Join(t.TempDir(), "my programs")
	runMake(t, "install", "PREFIX="+prefix)
	translates(t, []string{prefix + "/bin/dragoman"})
	translates(t, []string{prefix + "/bin/dragomand"}, "--pack", prefix+"/share/dragoman/acm-eng.pack")
	script := prefix + "/share/bash-completion/completions/dragoman"
	if out := run(t, exec.Command("bash", "-c", `. "$0" && complete -p dragoman`, script)); !strings.Contains(out, "-F") {
		t.Errorf("bash completes dragoman with %q", out)
	}
	runMake(t, "uninstall", "PREFIX="+prefix)
	if left := run(t, exec.Command("find", prefix, "-type", "f")); left != "" {
		t.Errorf("uninstall leaves %s", left)
	}
}

func TestHostPackage(t *testing.T) {
	dist, base := t.TempDir(), "dragoman_"+version+"_"+runtime.GOARCH
	testenv.Tool(t, "dpkg-deb")
	runMake(t, "dist-host", "DIST="+dist, "VERSION="+version, "HOST_ARCHES="+runtime.GOARCH)
	translates(t, []string{unpack(t, filepath.Join(dist, base+".deb")) + "/usr/bin/dragoman"})
	run(t, exec.Command("tar", "-xzf", filepath.Join(dist, base+".tar.gz"), "-C", dist))
	if out := run(t, exec.Command(filepath.Join(dist, base, "bin", "dragoman"), "--version")); !strings.Contains(out, version) {
		t.Errorf("the archive's program is %s", out)
	}
}

func TestFirmwarePackage(t *testing.T) {
	dist, qemu := t.TempDir(), testenv.Tool(t, "qemu-arm")
	testenv.Tool(t, "arm-linux-gnueabi-gcc")
	runMake(t, "dist-firmware", "DIST="+dist, "VERSION="+version, "FIRMWARE_ARCHES=armel")
	root := unpack(t, filepath.Join(dist, "dragomand_"+version+"_armel.deb"))
	program := []string{qemu, "-cpu", "arm926", root + "/usr/bin/dragomand"}
	translates(t, program, "--pack", root+"/usr/share/dragoman/acm-eng.pack")

	// The service's own command line, with the package's settings, must hold a conversation.
	script := `root=$1; shift; . "$root/etc/default/dragomand"; PACK=$root$PACK
		OPTIONS="--journal=$root/journal --json -o $root/heard --wearer-wav $0"
		eval "exec \"\$@\" $(sed -n 's|^ExecStart=/usr/bin/dragomand||p' "$root/usr/lib/systemd/system/dragomand.service")"`
	clip := testenv.Root(t, "docs", "samples", "synthetic-wearer.wav")
	if out := run(t, exec.Command("sh", append([]string{"-c", script, clip, root}, program...)...)); !strings.Contains(out, `"accepted":true`) {
		t.Errorf("the service's command printed %q", out)
	}
}
