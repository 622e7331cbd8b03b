package board

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// A machine is the /proc and /sys that say which disks are in use.
type machine struct{ root fs.FS }

var thisMachine = machine{os.DirFS("/")}

// openIdle opens a file or a disk for writing, unless some part of it is mounted.
func (m machine) openIdle(target string) (*os.File, error) {
	info, err := os.Stat(target)
	if err != nil {
		return nil, err
	}
	flags := os.O_RDWR
	switch {
	case info.Mode().IsRegular():
	case info.Mode().Type() != fs.ModeDevice:
		return nil, fmt.Errorf("%s: neither a file nor a disk", target)
	case runtime.GOOS != "linux":
		return nil, fmt.Errorf("%s: disks are written on Linux only; write a file, then copy it with this system's own tool", target)
	default:
		// The kernel then refuses a disk that is held in any way: by swap, RAID or LVM too.
		flags |= os.O_EXCL
	}
	resolved, err := filepath.Abs(target)
	if err == nil {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err == nil {
		err = m.checkIdle(resolved, info.Mode().IsRegular())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", target, err)
	}
	return os.OpenFile(target, flags, 0)
}

// checkIdle refuses a disk, or a file behind a loop device, that is mounted in whole or in part.
func (m machine) checkIdle(target string, isFile bool) error {
	var disks []string
	if isFile {
		loops, _ := fs.Glob(m.root, "sys/class/block/loop*/loop/backing_file")
		for _, loop := range loops {
			if m.read(loop) == target {
				disks = append(disks, path.Dir(path.Dir(loop)))
			}
		}
	} else {
		disks = []string{"sys/class/block/" + filepath.Base(target)}
		if m.read(disks[0]+"/partition") != "" {
			return fmt.Errorf("it is a partition; name the whole disk")
		}
	}
	for _, disk := range disks {
		numbers, _ := fs.Glob(m.root, disk+"/"+path.Base(disk)+"*/dev")
		for _, number := range append(numbers, disk+"/dev") {
			name := path.Base(path.Dir(number))
			if at := m.mountPoint(m.read(number), "/dev/"+name); at != "" {
				return fmt.Errorf("%s is mounted on %s; unmount it first", name, at)
			}
		}
	}
	return nil
}

// mountPoint looks for a device by number and by name, since btrfs hides the first.
func (m machine) mountPoint(number, node string) string {
	for line := range strings.Lines(m.read("proc/self/mountinfo")) {
		mount, source, _ := strings.Cut(line, " - ")
		a, b := strings.Fields(mount), strings.Fields(source)
		if len(a) > 4 && len(b) > 1 && (a[2] == number || b[1] == node) {
			return strings.ReplaceAll(a[4], `\040`, " ")
		}
	}
	return ""
}

func (m machine) read(name string) string {
	data, _ := fs.ReadFile(m.root, name)
	return strings.TrimSpace(string(data))
}
