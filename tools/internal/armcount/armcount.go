// Package armcount runs a static ARM program on an emulated ARM926 and counts
// the instructions that it executes, by function. The count leaves out the
// kernel, and does not depend on the host's speed or load. It needs qemu-arm and gcc.
package armcount

import (
	"bytes"
	"cmp"
	"context"
	"debug/elf"
	"debug/gosym"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sort"
)

//go:embed plugin/blocks.c
var pluginSource []byte

// A Profile is the outcome of one run.
type Profile struct {
	Stdout     []byte
	Total      int64
	ByFunction map[string]int64
}

// Run runs program to its end. A nil stdin is empty.
func Run(ctx context.Context, stdin io.Reader, program string, args ...string) (*Profile, error) {
	dir, err := os.MkdirTemp("", "armcount")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	plugin, counts := filepath.Join(dir, "blocks.so"), filepath.Join(dir, "counts")
	if _, err := output(exec.CommandContext(ctx, "gcc", "-O1", "-shared", "-fPIC", "-x", "c", "-o", plugin, "-"), bytes.NewReader(pluginSource)); err != nil {
		return nil, err
	}
	p := &Profile{ByFunction: map[string]int64{}}
	args = append([]string{"-cpu", "arm926", "-plugin", plugin + ",out=" + counts, program}, args...)
	if p.Stdout, err = output(exec.CommandContext(ctx, "qemu-arm", args...), stdin); err != nil {
		return nil, err
	}
	name, err := symbolizer(program)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", program, err)
	}
	lines, err := os.ReadFile(counts)
	if err != nil {
		return nil, err
	}
	for line := range bytes.Lines(lines) {
		var address uint64
		var instructions, runs int64
		if _, err := fmt.Sscan(string(line), &address, &instructions, &runs); err != nil {
			return nil, fmt.Errorf("reading QEMU's counts: %w", err)
		}
		if runs > 0 {
			p.Total += instructions * runs
			p.ByFunction[name(address)] += instructions * runs
		}
	}
	return p, nil
}

func output(cmd *exec.Cmd, stdin io.Reader) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr = stdin, &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %s", cmd.Args[0], err, stderr.Bytes()[max(stderr.Len()-500, 0):])
	}
	return out, nil
}

// symbolizer names the function at an address: from Go's own table, which
// survives stripping, or else from the ELF symbols.
func symbolizer(program string) (func(address uint64) string, error) {
	file, err := elf.Open(program)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var functions []elf.Symbol
	if lines, text := file.Section(".gopclntab"), file.Section(".text"); lines != nil && text != nil {
		data, err := lines.Data()
		if err != nil {
			return nil, err
		}
		table, err := gosym.NewTable(nil, gosym.NewLineTable(data, text.Addr))
		if err != nil {
			return nil, err
		}
		for _, f := range table.Funcs {
			functions = append(functions, elf.Symbol{Name: f.Name, Value: f.Entry, Size: f.End - f.Entry})
		}
	} else {
		symbols, _ := file.Symbols() // a stripped program has none, and all of it is unnamed
		functions = slices.DeleteFunc(symbols, func(s elf.Symbol) bool { return elf.ST_TYPE(s.Info) != elf.STT_FUNC })
		slices.SortFunc(functions, func(a, b elf.Symbol) int { return cmp.Compare(a.Value, b.Value) })
	}
	return func(address uint64) string {
		i := sort.Search(len(functions), func(i int) bool { return functions[i].Value > address }) - 1
		if i < 0 || address >= functions[i].Value+functions[i].Size {
			return "(unnamed)"
		}
		return functions[i].Name
	}, nil
}

// Subtract takes away another run, such as one that only starts up.
func (p *Profile) Subtract(other *Profile) {
	p.Total -= other.Total
	for name, count := range other.ByFunction {
		p.ByFunction[name] -= count
	}
}

// Top returns the names of at most n functions, the costliest first.
func (p *Profile) Top(n int) []string {
	names := slices.SortedFunc(maps.Keys(p.ByFunction), func(a, b string) int {
		return cmp.Or(cmp.Compare(p.ByFunction[b], p.ByFunction[a]), cmp.Compare(a, b))
	})
	return names[:min(n, len(names))]
}
