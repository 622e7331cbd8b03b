package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"dragoman/internal/pcm"
	"dragoman/tools/internal/progress"
)

// flatKB is how far memory may rise after the first tenth of a soak. In 8 hours,
// a leak of 100 bytes a turn would exceed it.
const flatKB = 256

// soak plays the scene to the firmware over and over, with the log on. The
// recordings are pipes, since 8 hours of them would take 2 GB.
func soak(ctx context.Context, s *script, length time.Duration, firmware, pack string) error {
	dir, err := os.MkdirTemp("", "soak")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	var turns bytes.Buffer
	cmd := exec.CommandContext(ctx, firmware, "run", "--pack", pack, "--json", "--log", "--journal", filepath.Join(dir, "journal"),
		"--wearer-wav", "/dev/fd/3", "--guest-wav", "/dev/fd/4")
	cmd.Stdout, cmd.Stderr = &turns, os.Stderr
	var pipes [2]*os.File
	for side := range pipes {
		var r *os.File
		if r, pipes[side], err = os.Pipe(); err != nil {
			return err
		}
		cmd.ExtraFiles = append(cmd.ExtraFiles, r)
	}
	if err := cmd.Start(); err != nil {
		return err
	}

	rounds := max(10, int((length+s.Length()-1)/s.Length()))
	stage := progress.Start(ctx, "soaking", rounds)
	var memory []int
	var feeders errgroup.Group
	for side, pipe := range pipes {
		cmd.ExtraFiles[side].Close()
		feeders.Go(func() error {
			defer pipe.Close()
			sound, _ := binary.Append(nil, binary.LittleEndian, s.Microphones[side])
			_, err := pipe.Write(endlessHeader())
			for round := 0; round < rounds && err == nil; round++ {
				if _, err = pipe.Write(sound); side == 0 {
					memory = append(memory, anonymousKB(cmd.Process.Pid))
					stage.Add(1)
				}
			}
			return err
		})
	}
	err = errors.Join(feeders.Wait(), cmd.Wait())
	if stage.Done(); err != nil {
		return err
	}
	warm, count := memory[rounds/10], bytes.Count(turns.Bytes(), []byte("\n"))
	fmt.Printf("%v of sound, %d turns; private memory %d kB after a tenth, %d kB at most, %d kB at the end\n",
		(time.Duration(rounds) * s.Length()).Round(time.Minute), count, warm, slices.Max(memory), memory[rounds-1])
	if warm == 0 || count < rounds || slices.Max(memory[rounds/10:]) > warm+flatKB {
		return fmt.Errorf("memory is not flat, or nothing was heard: %v kB", memory)
	}
	return nil
}

// endlessHeader begins a WAV file whose length is not known.
func endlessHeader() []byte {
	header, _ := binary.Append([]byte("RIFF\xff\xff\xff\xffWAVEfmt "), binary.LittleEndian, []uint32{16, 1 | 1<<16, pcm.Rate, 2 * pcm.Rate, 2 | 16<<16})
	return append(header, "data\xff\xff\xff\xff"...)
}

func anonymousKB(pid int) (n int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("RssAnon:"))
	_, _ = fmt.Sscan(string(rest), &n)
	return n
}
