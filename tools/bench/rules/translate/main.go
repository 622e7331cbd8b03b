// Translate is the ARM program whose instructions the rules benchmark counts. It
// opens a rule file, and translates standard input's lines if it is given a second argument.
package main

import (
	"bytes"
	"io"
	"log"
	"os"

	"dragoman/microtrans"
	"dragoman/rules"
)

func main() {
	data, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	table, err := rules.Open(data)
	if err != nil {
		log.Fatal(err)
	}
	text, err := io.ReadAll(os.Stdin)
	if err != nil {
		log.Fatal(err)
	}
	translator := microtrans.New(table)
	if len(os.Args) > 2 {
		for line := range bytes.Lines(text) {
			translator.Translate(line)
		}
	}
}
