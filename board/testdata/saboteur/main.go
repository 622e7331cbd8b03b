// Saboteur stands in for a board's init. It starts the real one, which a test has
// appended to it, and beside that carries out the test's script: on each line, the
// milliseconds since the cards were started, and an action.
package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

func check(err error) {
	if err != nil {
		log.Fatal("saboteur: ", err)
	}
}

func main() {
	if len(os.Args) == 3 && os.Args[1] == "act" {
		act(os.Args[2])
		return
	}
	// The file is this program, the real init, the script, and the lengths of those two.
	self, err := os.ReadFile("/init")
	check(err)
	end := len(self) - 8
	script := end - int(binary.LittleEndian.Uint32(self[end+4:]))
	check(os.WriteFile("/dev/init", self[script-int(binary.LittleEndian.Uint32(self[end:])):script], 0o755))
	_, err = syscall.ForkExec("/init", []string{"/init", "act", string(self[script:end])}, &syscall.ProcAttr{Files: []uintptr{0, 1, 2}})
	check(err)
	check(syscall.Exec("/dev/init", []string{"/init"}, os.Environ()))
}

const driver = "/sys/bus/pci/drivers/snd_hda_intel/"

func act(script string) {
	for status := []byte(nil); !bytes.Contains(status, []byte("RUNNING")); time.Sleep(20 * time.Millisecond) {
		status, _ = os.ReadFile("/proc/asound/card1/pcm0p/sub0/status")
	}
	start := time.Now()
	card, err := filepath.EvalSymlinks("/sys/class/sound/card1/device")
	check(err)
	for line := range strings.Lines(script) {
		var ms int
		var action string
		_, err := fmt.Sscan(line, &ms, &action)
		check(err)
		time.Sleep(time.Duration(ms)*time.Millisecond - time.Since(start))
		switch action {
		case "unplug":
			check(os.WriteFile(driver+"unbind", []byte(filepath.Base(card)), 0))
		case "plug":
			check(os.WriteFile(driver+"bind", []byte(filepath.Base(card)), 0))
		case "freeze":
			check(syscall.Kill(firmware(), syscall.SIGSTOP))
		case "thaw":
			check(syscall.Kill(firmware(), syscall.SIGCONT))
		case "kill":
			check(syscall.Kill(firmware(), syscall.SIGKILL))
		case "hang":
			hang(firmware())
		case "press":
			key(1)
		case "release":
			key(0)
		default:
			log.Fatal("saboteur: what is ", action)
		}
	}
}

func firmware() int {
	names, _ := filepath.Glob("/proc/*/comm")
	for _, name := range names {
		if comm, _ := os.ReadFile(name); string(comm) == "dragomand\n" {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(name)))
			return pid
		}
	}
	log.Fatal("saboteur: no firmware")
	return 0
}

// hang stops the firmware's worker, the one thread that has lowered its priority, until it is killed.
func hang(pid int) {
	runtime.LockOSThread()
	tasks, _ := os.ReadDir(fmt.Sprintf("/proc/%d/task", pid))
	for _, task := range tasks {
		tid, _ := strconv.Atoi(task.Name())
		// The system call gives 20 less the nice value.
		if priority, _ := syscall.Getpriority(syscall.PRIO_PROCESS, tid); priority < 20 {
			check(syscall.PtraceAttach(tid))
			for {
				if _, err := syscall.Wait4(tid, nil, syscall.WALL, nil); err == syscall.ECHILD {
					return
				}
			}
		}
	}
	log.Fatal("saboteur: no worker")
}

// key injects the space bar and a report that closes the packet.
func key(value uint32) {
	const evKey, space = 1, 57
	events, _ := binary.Append(nil, binary.LittleEndian, [8]uint32{2: evKey | space<<16, 3: value})
	check(os.WriteFile("/dev/input/event0", events, 0))
}
