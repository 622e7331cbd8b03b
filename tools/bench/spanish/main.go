// Command spanish serves `make bench-spanish`, which adapts, builds and measures
// packs/spa-eng with the ordinary commands. It does the two steps that are not
// such commands:
//
//	spanish prompts DIR        splits Debian's telephone prompts, and decodes them into DIR
//	spanish score TABLE JSONL  scores the output of `translate --json` against DIR/test.tsv
package main

import (
	"errors"
	"fmt"
	"os"
)

func main() {
	err := errors.New("usage: spanish prompts DIR | spanish score TABLE JSONL")
	switch args := os.Args[1:]; {
	case len(args) == 2 && args[0] == "prompts":
		err = writePrompts(args[1])
	case len(args) == 3 && args[0] == "score":
		err = score(os.Stdout, args[1], args[2])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "spanish:", err)
		os.Exit(1)
	}
}
